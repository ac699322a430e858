"""What a file holds, before anything is done with it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

from proctorlab.errors import InputError
from proctorlab.reading.ags.groups import is_ags
from proctorlab.reading.cells.grid import Sheet
from proctorlab.reading.cells.sheets import open_source, sheets_of
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.fieldlog.kinds import kinds_of_sheets
from proctorlab.reading.fieldlog.own_export import is_own_export
from proctorlab.reading.laboratory import has_signs, is_no_log, sheet_samples
from proctorlab.reading.layouts.fitting import first_to_fit
from proctorlab.reading.layouts.record import is_layout, read_layout

Content = Literal["curves", "field", "specification", "layout"]
_LONGEST_STRIP = 300


def _of_samples(
    source: Source, sheets: Sequence[Sheet], kinds: Mapping[str, str], options: ReadOptions
) -> Iterator[str]:
    """A log may give a grading beside each test, and is a log for all that."""
    if any(map(is_own_export, sheets)):
        return  # Its tests come with their terms; its other sheets are only for reading.
    for sheet in (own for own in sheets if kinds.get(own.name) != "curves" and has_signs(own)):
        if kinds.get(sheet.name) == "field" and len(sheet.rows) > _LONGEST_STRIP:
            continue
        samples, has_a_curve = sheet_samples(source, sheet, options)
        if kinds.get(sheet.name) == "field":
            samples = [own for own in samples if is_no_log(own, sheet)]
        yield from [sheet.name] * bool(samples and not has_a_curve)


def contents_of(source: Source, options: ReadOptions) -> dict[Content, frozenset[str]]:
    """What it holds, each with the sheets that are not of that kind. Asks if it cannot tell."""
    everything: frozenset[str] = frozenset()
    if source.name.lower().endswith(".toml"):
        return {"layout" if is_layout(source) else "specification": everything}
    try:
        content, _ = open_source(source, options)
        if isinstance(content, str) and is_ags(content):
            groups: dict[Content, str] = {
                "curves": "(?:CMP[GT]|GRA[GTD]|LLPL|CLSS)",
                "field": "IDEN",
            }
            return {
                kind: everything
                for kind, name in groups.items()
                if re.search(rf'(?m)^"?(\*\*|GROUP"?,"?){name}\b', content)
            } or {"curves": everything}
        sheets = sheets_of(content)
        if fitting := first_to_fit(sheets, (*options.layouts, *options.remembered)):
            return {read_layout(fitting).holds: everything}
        kinds = kinds_of_sheets(sheets, options)
        kinds |= dict.fromkeys(_of_samples(source, sheets, kinds, options), "curves")
    except InputError:
        return {"curves": everything}  # Reading it will say what is wrong.
    found = set(kinds.values())
    # A sheet that does not say is taken to be like the others, if those are all of one kind.
    if "unclear" in found and len(found) != 2:
        raise InputError(
            f"{source.name} could hold the points of a laboratory curve, or field tests. Say "
            "which, with --as curves or --as field.",
            field="content",
        )
    if {"curves", "field"} <= found:
        curves = frozenset(name for name, kind in kinds.items() if kind == "curves")
        return {"curves": frozenset(kinds) - curves, "field": curves}
    return {"field" if "field" in found else "curves": everything}
