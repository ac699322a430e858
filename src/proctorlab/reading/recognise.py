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
from proctorlab.reading.meaning.schema import IGNORED, Schema
from proctorlab.reading.tables.layout import find_tables
from proctorlab.reading.tables.table import Table

Content = Literal["curves", "field", "specification"]

_ONLY_IN_THE_FIELD = frozenset(
    [
        "station",
        "lift",
        "lot",
        "zone",
        "elevation",
        "easting",
        "retest_of",
        "compaction",
        "required",
        "sand_after",
        "sand_used",
        "balloon_second",
        "passes",
    ]
)
_MOST_COLUMNS_SHOWN = 80


def contents_of(source: Source, options: ReadOptions) -> list[Content]:
    """A worksheet, unless something in it belongs only to a field log."""
    if source.name.lower().endswith(".toml"):
        return ["specification"]
    try:
        content, _ = open_source(source, options)
        if isinstance(content, str) and is_ags(content):
            groups: dict[Content, str] = {"curves": "CMP[GT]", "field": "IDEN"}
            return [
                kind
                for kind, name in groups.items()
                if re.search(rf'(?m)^"?(\*\*|GROUP"?,"?){name}\b', content)
            ] or ["curves"]
        tables = find_tables(sheets_of(content), FIELD_LOG, ReadOptions())
    except InputError:
        return ["curves"]
    names = {column.name for table in tables for column in table.columns}
    places = any(
        len(set(c.cells)) > len(c.cells) / 2
        for t in tables
        for n in ("location", "date")
        for c in t.named(n)
    )
    judged = {"test", "curve"} <= names or any(map(_compares_each_line, tables))
    return ["field" if places or judged or names & _ONLY_IN_THE_FIELD else "curves"]


def _compares_each_line(table: Table) -> bool:
    """Lines with their own numbers and an MDD, and not ever wetter as a curve's points are."""
    if not table.named("mdd"):
        return False
    waters = [text_of(cell) for column in table.named("water")[:1] for cell in column.cells]
    figures = [float(found[0]) for text in waters if (found := re.match(r"\d+(\.\d+)?", text))]
    is_series = len(figures) > 2 and figures == sorted(set(figures))
    numbered = any(len(set(column.cells)) == len(column.cells) for column in table.named("test"))
    return numbered and not is_series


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
        tables = find_tables(sheets, schema, options)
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
