"""What a file holds, and how its columns would be read, before anything is done with it."""

import re
from dataclasses import dataclass
from typing import Literal

from proctorlab.errors import InputError
from proctorlab.reading.ags.groups import is_ags
from proctorlab.reading.cells.grid import Cell, column_letter, is_number, text_of
from proctorlab.reading.cells.sheets import open_source, sheets_of
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.fieldlog.kinds import kinds_of_sheets
from proctorlab.reading.fieldlog.reader import find_pages
from proctorlab.reading.meaning.schema import IGNORED, Schema
from proctorlab.reading.worksheet.reader import read_sheets

Content = Literal["curves", "field", "specification"]

_MOST_COLUMNS_SHOWN = 80


def contents_of(source: Source, options: ReadOptions) -> dict[Content, frozenset[str]]:
    """What it holds, each with the sheets that are not of that kind. Asks if it cannot tell."""
    everything: frozenset[str] = frozenset()
    if source.name.lower().endswith(".toml"):
        return {"specification": everything}
    try:
        content, _ = open_source(source, options)
        if isinstance(content, str) and is_ags(content):
            groups: dict[Content, str] = {"curves": "CMP[GT]", "field": "IDEN"}
            return {
                kind: everything
                for kind, name in groups.items()
                if re.search(rf'(?m)^"?(\*\*|GROUP"?,"?){name}\b', content)
            } or {"curves": everything}
        kinds = kinds_of_sheets(sheets_of(content), options)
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


@dataclass(frozen=True, slots=True)
class ColumnPreview:
    key: str
    """Its letter or, where the lines run across the sheet, its row."""
    heading: str
    meaning: str
    samples: str


def _samples(cells: list[Cell]) -> str:
    return "; ".join([text[:20] for cell in cells[:20] if (text := text_of(cell))][:3])


def preview_columns(source: Source, schema: Schema, options: ReadOptions) -> list[ColumnPreview]:
    """The first table's columns or, if none is found, the sheet's own. Empty for an AGS file."""
    try:
        content, _ = open_source(source, options)
        if isinstance(content, str) and is_ags(content):
            return []
        sheets = sheets_of(content)
        tables = (
            [table for page in find_pages(sheets, options) for table in page.tables]
            if schema is FIELD_LOG
            else [own.table for own in read_sheets(source, sheets, options, [])]
        )
    except InputError:
        return []
    if tables:
        table = tables[0]
        return [
            ColumnPreview(
                table.key(c),
                c.heading,
                schema.fields[c.name if c.match else IGNORED].title,
                _samples(c.cells),
            )
            for c in table.columns[:_MOST_COLUMNS_SHOWN]
        ]
    rows = sheets[0].rows[:40]
    first = next((i for i, row in enumerate(rows) if sum(map(is_number, row)) > 1), len(rows))
    return [
        ColumnPreview(
            column_letter(at),
            text_of(rows[first - 1][at]) if first else "",
            "not used",
            _samples([row[at] for row in rows[first:]]),
        )
        for at in range(min(len(rows[0]), _MOST_COLUMNS_SHOWN))
    ]
