"""The user's word on cells outside a table: `B2=required`, `A9:F12=ignore`, or a label's text."""

import re
from collections.abc import Iterator
from itertools import pairwise

from proctorlab.reading.cells.grid import Cell, Sheet, column_index, is_number, text_of
from proctorlab.reading.meaning.schema import Match

_ROWS_OF_LABELS = 600
_RANGE = re.compile(r"(?:(.+)!)?([a-z]{1,3})(\d{1,7})(?::([a-z]{1,3})(\d{1,7}))?")


class CellMapping:
    def __init__(self, by_hand: dict[str, Match]) -> None:
        self._by_hand = by_hand
        self._ranges: list[tuple[str, range, range, Match]] = []
        self.found: set[str] = set()
        """The keys that name a cell, or a label that was seen."""
        for key, match in by_hand.items():
            if named := _RANGE.fullmatch(key):
                sheet, left, top, right, bottom = named.groups()
                first, last = (column_index(letters.upper()) for letters in (left, right or left))
                rows = range(int(top) - 1, int(bottom or top))
                self._ranges.append((sheet or "", rows, range(first, last + 1), match))
                self.found.add(key)

    def __bool__(self) -> bool:
        return bool(self._by_hand)

    def on(self, sheet: Sheet) -> Iterator[tuple[range, range, Match]]:
        """The rows and columns of all that it names on a sheet, and what each is."""
        height, width = len(sheet.rows), len(sheet.rows[0])
        for name, rows, columns, match in self._ranges:
            inside = (
                range(rows.start, min(rows.stop, height)),
                range(columns.start, min(columns.stop, width)),
            )
            if name in ("", sheet.name.casefold()) and all(inside) and rows.start >= 0:
                yield *inside, match
        for row, cells in enumerate(sheet.rows[:_ROWS_OF_LABELS]):
            filled = [at for at, cell in enumerate(cells) if cell != ""]
            for at, after in pairwise(filled):
                said = self._by_label(cells[at])
                is_a_detail = (
                    said and not said.field.reading and sum(map(is_number, cells[at:])) < 3
                )
                if (
                    said
                    and is_a_detail
                    and (is_number(cells[after]) or str(cells[at]).endswith(":"))
                ):
                    self.found.update(self._keys_of(cells[at]))
                    yield range(row, row + 1), range(at, after + 1), said

    @staticmethod
    def _keys_of(cell: Cell) -> list[str]:
        text = text_of(cell).casefold()
        # A single letter or a number names a column or a row of the table.
        return [key for key in (text, text.rstrip(" :=")) if len(key) > 2 and not key.isdigit()]

    def _by_label(self, cell: Cell) -> Match | None:
        return next(filter(None, map(self._by_hand.get, self._keys_of(cell))), None)

    def at(self, sheet: str, row: int, column: int) -> Match | None:
        for name, rows, columns, match in self._ranges:
            if name in ("", sheet.casefold()) and row in rows and column in columns:
                return match
        return None

    def of(self, sheet: str, row: int, column: int, cell: Cell) -> Match | None:
        if match := self._by_label(cell):
            self.found.update(self._keys_of(cell))
        return match or self.at(sheet, row, column)


def value_spot(sheet: Sheet, row: int, column: int, match: Match) -> tuple[int, int]:
    """What is said of a label is said of the value beside it."""
    cells, text = sheet.rows[row], text_of(sheet.rows[row][column])
    is_label = text.endswith((":", "=")) or (
        match.field.kind != "text" and text and not is_number(text)
    )
    beside = (at for at in range(column + 1, min(column + 7, len(cells))) if cells[at] != "")
    figures = (at for at in beside if match.field.kind == "text" or is_number(cells[at]))
    return row, next(figures, column) if is_label else column
