"""A sheet of cells, whatever file it came from."""

from dataclasses import dataclass, field
from functools import cached_property

from proctorlab.numerals import split_numeral
from proctorlab.units import find_unit

Cell = str | float
"""Text, or a number that a workbook stored as one. An empty cell is the empty string."""

_PLACEHOLDERS = frozenset(
    {"", "-", "--", "---", "–", "—", "n/a", "n.a.", "na", "null", "nan", "none"}
)


@dataclass(frozen=True)
class Sheet:
    name: str
    """Empty for a text file."""
    rows: list[list[Cell]]
    """All of one length."""
    comma_separated: bool = False
    merged: tuple[tuple[range, range], ...] = ()
    """The rows and columns of each merged range. Its value is in its first cell only."""
    struck: frozenset[tuple[int, int]] = frozenset()
    """By row and column, the filled cells that are struck through, wholly or in part."""
    hidden_rows: frozenset[int] = frozenset()
    """Hidden by hand. Rows that a filter hides are not among them."""
    hidden_columns: frozenset[int] = frozenset()
    comments: dict[tuple[int, int], str] = field(default_factory=dict)

    @cached_property
    def spans(self) -> dict[int, list[range]]:
        """By row, the columns of each merge that starts there and runs across."""
        found: dict[int, list[range]] = {}
        for rows, columns in self.merged:
            if len(columns) > 1:
                found.setdefault(rows.start, []).append(columns)
        return found

    @cached_property
    def tall(self) -> dict[int, int]:
        """By row, where the tallest merge that starts there and runs down has ended."""
        merges = sorted((rows.start, rows.stop) for rows, _ in self.merged if len(rows) > 1)
        return dict(merges)


def column_letter(index: int) -> str:
    letters = ""
    while index >= 0:
        letters, index = chr(65 + index % 26) + letters, index // 26 - 1
    return letters


def column_index(letters: str) -> int:
    index = 0
    for letter in letters:
        index = index * 26 + ord(letter) - 64
    return index - 1


def address(row: int, column: int) -> str:
    """Where a cell is, for a message. Both arguments count from 0."""
    return f"row {row + 1}, column {column_letter(column)} (cell {column_letter(column)}{row + 1})"


def cell_name(row: int, column: int) -> str:
    return f"{column_letter(column)}{row + 1}"


def text_of(cell: Cell) -> str:
    return " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.12g}"


def is_blank(cell: Cell) -> bool:
    """Empty, or a mark that people type for "nothing"."""
    return isinstance(cell, str) and cell.strip().casefold() in _PLACEHOLDERS


def is_formula_error(cell: Cell) -> bool:
    """Not a number such as "#4" or "#57 stone"."""
    is_marked = isinstance(cell, str) and cell.startswith(("#", "Err:"))
    return is_marked and not str(cell)[1:].lstrip()[:1].isdigit()


def is_number(cell: Cell) -> bool:
    """A number, with or without a unit."""
    if not isinstance(cell, str):
        return True
    numeral, rest = split_numeral(cell)
    return bool(numeral) and (not rest or find_unit(rest.strip("()[] ")) is not None)
