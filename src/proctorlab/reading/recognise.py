"""What a file holds, before anything is done with it."""

import re
from typing import Literal

from proctorlab.errors import InputError
from proctorlab.reading.ags.groups import is_ags
from proctorlab.reading.cells.sheets import open_source, sheets_of
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.fieldlog.kinds import kinds_of_sheets
from proctorlab.reading.layouts.fitting import first_to_fit
from proctorlab.reading.layouts.record import is_layout, read_layout

Content = Literal["curves", "field", "specification", "layout"]


def contents_of(source: Source, options: ReadOptions) -> dict[Content, frozenset[str]]:
    """What it holds, each with the sheets that are not of that kind. Asks if it cannot tell."""
    everything: frozenset[str] = frozenset()
    if source.name.lower().endswith(".toml"):
        return {"layout" if is_layout(source) else "specification": everything}
    try:
        content, _ = open_source(source, options)
        if isinstance(content, str) and is_ags(content):
            groups: dict[Content, str] = {"curves": "CMP[GT]", "field": "IDEN"}
            return {
                kind: everything
                for kind, name in groups.items()
                if re.search(rf'(?m)^"?(\*\*|GROUP"?,"?){name}\b', content)
            } or {"curves": everything}
        sheets = sheets_of(content)
        if fitting := first_to_fit(sheets, (*options.layouts, *options.remembered)):
            return {read_layout(fitting).holds: everything}
        kinds = kinds_of_sheets(sheets, options)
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
