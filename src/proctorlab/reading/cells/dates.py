"""Dates in any usual spelling. Day and month are never swapped by guess."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Literal

from proctorlab.errors import InputError, quoted
from proctorlab.reading.cells.grid import Cell, text_of

Order = Literal["dmy", "mdy"]

_MONTHS = (
    "jan ene janv", "feb fev", "mar mrz mae", "apr abr avr", "may mai", "jun juin", "jul juil",
    "aug ago aou", "sep set", "oct out okt", "nov", "dec dic dez",
)  # fmt: skip
_MONTH_BY_START = {
    start: number for number, starts in enumerate(_MONTHS, start=1) for start in starts.split()
}
_TIME = re.compile(r"(?i)[T\s,]+\d{1,2}:\d\d.*$")
_EXCEL_EPOCH = date(1899, 12, 30)


def _parts(cell: Cell) -> tuple[list[str], int | None]:
    """The numbers in a date, and its month if that is a word."""
    text = unicodedata.normalize("NFKD", _TIME.sub("", text_of(cell)[:80])).casefold()
    words = re.findall(r"[a-z]{3,}", text.encode("ascii", "ignore").decode())
    # The last, because Tuesday is "mardi" and "martes".
    months = [
        m for word in words if (m := _MONTH_BY_START.get(word[:4]) or _MONTH_BY_START.get(word[:3]))
    ]
    return re.findall(r"\d+", text), months[-1] if months else None


def _day_and_month(cell: Cell) -> tuple[int, int] | None:
    numbers, month = _parts(cell)
    if month is None and len(numbers) == 3 and len(numbers[0]) <= 2:
        return int(numbers[0]), int(numbers[1])
    return None


def order_of(cells: Iterable[Cell]) -> Order | None:
    """Day first or month first, as the dates prove. Asks if it matters and they do not."""
    pairs = {cell: pair for cell in dict.fromkeys(cells) if (pair := _day_and_month(cell))}
    day_first = next((cell for cell, (a, b) in pairs.items() if b <= 12 < a <= 31), None)
    month_first = next((cell for cell, (a, b) in pairs.items() if a <= 12 < b <= 31), None)
    doubtful = next(
        (cell for cell, (a, b) in pairs.items() if a != b and 0 < min(a, b) <= max(a, b) <= 12),
        None,
    )
    if (day_first is None) != (month_first is None):
        return "dmy" if month_first is None else "mdy"
    if doubtful is None:
        return None
    mixed = f", and the others are mixed ({day_first}, {month_first})" if day_first else ""
    raise InputError(
        f"The date {quoted(doubtful)} could have the day or the month first{mixed}. Say which "
        "with --dates dmy or --dates mdy.",
        field="dates",
    )


def read_date(cell: Cell, order: Order | None) -> date:
    numbers, month = _parts(cell)
    try:
        if month is None and re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text_of(cell)):
            return _EXCEL_EPOCH + timedelta(int(numbers[0]))
        if len(numbers) == 1 and len(numbers[0]) == 8:
            numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
        values = list(map(int, numbers))
        if month is not None:
            day, year = values[::-1] if len(numbers[0]) == 4 else values
        elif len(numbers[0]) == 4:
            year, month, day = values
        else:
            day, month, year = values
            if month > 12 or (order == "mdy" and day <= 12):
                day, month = month, day
        found = date(year + (0 if year > 99 else 2000 if year < 70 else 1900), month, day)
        if 1900 < found.year < 2200:
            return found
    except (ValueError, IndexError, OverflowError):
        pass
    raise InputError(f"{quoted(text_of(cell))} is not a whole date. Write it as 2026-03-12.")
