"""Whether the mark in a numeral such as 1,850 is a decimal or a thousands mark."""

import math
from collections.abc import Callable
from typing import TypeVar, cast

from proctorlab.errors import InputError, quoted
from proctorlab.numerals import Mark, reads_either_way
from proctorlab.reading.tables.table import Table, numerals_in, proven_mark

_T = TypeVar("_T")


def settle_decimal_mark(
    table: Table,
    given: Mark | None,
    read: Callable[[Mark], _T],
    count_faults: Callable[[_T], int],
    same: Callable[[_T, _T], bool],
) -> tuple[_T, str | None]:
    """Read a table, deciding whether the mark in 1,850 is decimal or thousands. Returns a note.

    The table's other numbers decide if they can; then whichever reading is physically possible.
    """
    if given:
        return read(given), None
    cells = [
        c
        for column in table.columns
        if column.match and column.match.field.kind != "text"
        for c in column.cells
    ]
    cells += [detail.value for detail in table.details if detail.match.field.kind != "text"]
    commas = any("," in cell for cell in cells if isinstance(cell, str))
    proven = proven_mark(numerals_in(cells)) if commas else None

    def attempt(mark: Mark) -> tuple[float, _T | InputError]:
        try:
            return count_faults(result := read(mark)), result
        except InputError as error:
            return math.inf, error

    mark: Mark = proven or "."
    faults, result = attempt(mark)
    note = None
    doubtful = (
        sorted(filter(reads_either_way, numerals_in(cells)))
        if faults or (commas and not proven)
        else []
    )
    with_comma = next((numeral for numeral in doubtful if "," in numeral), "")
    if doubtful and (faults or with_comma):
        other_mark: Mark = "," if mark == "." else "."
        other_faults, other = attempt(other_mark)
        if other_faults < faults:
            result, note = other, _note(with_comma or doubtful[0], other_mark)
        elif with_comma and not proven:
            if not other_faults and not same(cast(_T, result), cast(_T, other)):
                raise InputError(
                    f"The comma in {quoted(with_comma)} could be a decimal mark or a thousands "
                    "mark. Say which with --decimal comma or --decimal point."
                )
            note = _note(with_comma, mark)
    if isinstance(result, InputError):
        raise result
    return result, note


def _note(numeral: str, mark: Mark) -> str:
    role = "decimal" if mark in numeral else "thousands"
    return f"The mark in numbers such as {numeral} was read as a {role} mark."
