"""A form that stands several times across a sheet, each time with its own labels."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from proctorlab.reading.cells.grid import Cell, Sheet, is_number, text_of
from proctorlab.reading.tables.layout_down import LONGEST_PREAMBLE

_LEAST_FIGURES = 3


def _label_again(cells: list[Cell]) -> tuple[str, tuple[int, ...]] | None:
    """The row's first label and each place where it stands, if figures follow it every time."""
    label = next((c for c in cells if isinstance(c, str) and c.strip() and not is_number(c)), None)
    if label is None or cells.count(label) < 2:
        return None
    places = [at for at, cell in enumerate(cells) if cell == label]
    figures = (sum(map(is_number, cells[a:b])) for a, b in pairwise([*places, len(cells)]))
    filled = sum(count >= _LEAST_FIGURES for count in figures)
    return (text_of(label), tuple(places)) if filled > 1 else None


def panels_of(sheet: Sheet) -> list[range]:
    """The columns of each. Empty if the form stands only once."""
    labels = set(filter(None, map(_label_again, sheet.rows[:LONGEST_PREAMBLE])))
    for places, count in Counter(places for _, places in labels).most_common(1):
        if count > 1:
            return [range(*ends) for ends in pairwise([0, *places[1:], len(sheet.rows[0])])]
    return []


def only(sheet: Sheet, columns: range) -> Sheet:
    """With all other columns blank, so that each cell keeps its address."""
    before: list[Cell] = [""] * columns.start
    rows = [before + cells[columns.start : columns.stop] for cells in sheet.rows]
    merged = tuple(own for own in sheet.merged if own[1].stop <= columns.stop)
    return replace(sheet, rows=rows, merged=merged)
