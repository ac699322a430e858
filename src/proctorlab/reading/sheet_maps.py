"""What became of each cell of a file, for showing it and for saving its layout."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from proctorlab.errors import InputError, quoted
from proctorlab.reading.ags.groups import is_ags
from proctorlab.reading.cells.grid import Sheet, cell_name, text_of
from proctorlab.reading.cells.sheets import open_source, sheets_of
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.fieldlog.reader import best_reading
from proctorlab.reading.layouts.fitting import Spot, is_words, with_layout
from proctorlab.reading.layouts.record import Holds
from proctorlab.reading.meaning.schema import IGNORED
from proctorlab.reading.tables.layout import TITLE
from proctorlab.reading.tables.ledger import Ledger, Use
from proctorlab.reading.tables.reckoned import BY_ARITHMETIC
from proctorlab.reading.tables.table import Column, Detail, Table
from proctorlab.reading.worksheet.read import Read
from proctorlab.reading.worksheet.reader import read_sheets

_MOST_LISTED = 60
_HEADING_ROWS = 8


@dataclass(slots=True)
class SheetMap:
    ledger: Ledger
    tables: list[Table] = field(default_factory=list)
    details: list[Detail] = field(default_factory=list)

    @property
    def sheet(self) -> Sheet:
        return self.ledger.sheet

    def meanings(self) -> list[tuple[str, str]]:
        """Of the first table's columns, and of the details."""
        found = [
            (table.label(column), column.match.field.title + BY_ARITHMETIC * column.match.reckoned)
            for table in self.tables[:1]
            for column in table.columns[:_MOST_LISTED]
            if column.match and column.name != IGNORED
        ]
        details = (d for d in self.details[:_MOST_LISTED] if d.row >= 0)
        return found + list(
            dict.fromkeys(
                (f"cell {cell_name(d.row, d.column)}", d.match.field.title) for d in details
            )
        )

    def heading_cells(self, table: Table, column: Column) -> Iterator[Spot]:
        """Those whose words are in its heading, the nearest to its figures first."""
        if not column.cells:
            return
        row, at = table.cell_of(column, 0)
        above = ((other, at) for other in range(row - 1, max(row - _HEADING_ROWS, 0) - 1, -1))
        for spot in ((row, other) for other in range(at - 1, -1, -1)) if table.across else above:
            cell = self.sheet.rows[spot[0]][spot[1]]
            if is_words(cell) and text_of(cell).strip("()") in column.heading:
                yield spot


def sheets_in(source: Source, options: ReadOptions) -> list[Sheet]:
    """None for an AGS file, or one that cannot be opened."""
    with suppress(InputError):
        content, _ = open_source(source, options)
        if not (isinstance(content, str) and is_ags(content)):
            return sheets_of(content)
    return []


def sheet_maps(source: Source, holds: Holds, options: ReadOptions) -> list[SheetMap]:
    sheets = sheets_in(source, options)
    with suppress(InputError):
        sheets, options, _ = with_layout(sheets, options, holds)
        if holds == "curves":
            found = read_sheets(source, sheets, options, [])
            return [_of_worksheet(sheet, found) for sheet in sheets]
        pages, _ = best_reading(source, sheets, options)
        return [SheetMap(page.ledger, page.tables, page.details) for page in pages]
    return [SheetMap(Ledger(sheet)) for sheet in sheets]


def _use_of(meaning: str, column: Column) -> Use:
    if meaning.startswith("not used"):
        return "kept" if column.match and column.match.strays < 0 else "unread"
    return "checked" if "as a check" in meaning else "used"


def _of_worksheet(sheet: Sheet, found: list[Read]) -> SheetMap:
    own = SheetMap(Ledger(sheet))
    for table, tests in found:
        is_here = table.sheet == sheet.name
        for detail in table.details:
            elsewhere = detail.place.startswith("sheet ")
            if detail.place.startswith(f"sheet {quoted(sheet.name)},") or (
                is_here and not elsewhere
            ):
                is_title = detail.match.field.name == TITLE
                own.ledger.enter(
                    detail.cells or [(detail.row, detail.column)], "kept" if is_title else "used"
                )
                own.details += [detail] * (not is_title)
        own.tables += [table] * is_here
        meanings = dict(next((test.columns for test in tests if test.columns), ()))
        for column in table.columns if is_here else ():
            meaning = meanings.get(
                table.label(column), column.match.field.title if column.match else "not used"
            )
            spots = [table.cell_of(column, index) for index in range(len(column.cells))]
            own.ledger.enter([*spots, *own.heading_cells(table, column)], _use_of(meaning, column))
    return own
