"""The user's word on cells outside a table: `B2=required`, `A9:F12=ignore`, or a label's text."""

import re

from proctorlab.reading.cells.grid import Cell, column_index, text_of
from proctorlab.reading.meaning.schema import Match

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

    def at(self, sheet: str, row: int, column: int) -> Match | None:
        for name, rows, columns, match in self._ranges:
            if name in ("", sheet.casefold()) and row in rows and column in columns:
                return match
        return None

    def of(self, sheet: str, row: int, column: int, cell: Cell) -> Match | None:
        text = text_of(cell).casefold()
        for key in (text, text.rstrip(" :=")):
            # A single letter or a number names a column or a row of the table.
            if key in self._by_hand and len(key) > 2 and not key.isdigit():
                self.found.add(key)
                return self._by_hand[key]
        return self.at(sheet, row, column)
