"""A sheet that holds a form several times is cut into a sheet for each, so that none can mix."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product

from proctorlab.reading.cells.grid import Cell, Sheet, text_of
from proctorlab.reading.tables.copies import Spot, label_in

_MOST_COPIES = 200


def cut(sheet: Sheet, copies: Sequence[Sequence[Spot]]) -> list[Sheet]:
    """`copies` has the labels and boxes of each. A sheet whose copies overlap stays whole."""
    if not 1 < len(copies) <= _MOST_COPIES:
        return [sheet]
    bands = _bands([[row for row, _ in own] for own in copies])
    strips = _bands([[at for _, at in own] for own in copies])
    if len(bands) * len(strips) < len(copies):
        return [sheet]
    titles = {label_in(cells) for cells in sheet.rows[: bands[0].start]}
    tops = [0, *(_top(sheet, titles, above, own) for above, own in pairwise(bands))]
    width = len(sheet.rows[0])
    used = next(at for at in range(width) if any(text_of(cells[at]) for cells in sheet.rows))
    lead = strips[0].start - used
    lefts = [0, *(max(own.start - lead, left.stop) for left, own in pairwise(strips))]
    parts = (
        _within(sheet, range(*rows), range(*columns))
        for rows, columns in product(pairwise([*tops, len(sheet.rows)]), pairwise([*lefts, width]))
    )
    filled = [part for part in parts if any(map(any, part.rows))]
    return [
        replace(part, name=f"{sheet.name} (form {number})" if sheet.name else f"form {number}")
        for number, part in enumerate(filled, 1)
    ]


def _bands(places: list[list[int]]) -> list[range]:
    """What the copies take up along one axis, with those that overlap joined."""
    bands: list[range] = []
    for own in sorted(places, key=min):
        if bands and min(own) < bands[-1].stop:
            bands[-1] = range(bands[-1].start, max(bands[-1].stop, max(own) + 1))
        else:
            bands.append(range(min(own), max(own) + 1))
    return bands


def _top(sheet: Sheet, titles: set[str], above: range, own: range) -> int:
    """A copy starts with whatever stands over the first one."""
    top = own.start
    while top > above.stop and _is_a_title(sheet.rows[top - 1], titles):
        top -= 1
    return top


def _is_a_title(cells: list[Cell], titles: set[str]) -> bool:
    return not any(map(text_of, cells)) or label_in(cells) in titles - {""}


def _within(sheet: Sheet, rows: range, columns: range) -> Sheet:
    """Each cell keeps its address."""
    before: list[Cell] = [""] * columns.start
    blank: list[Cell] = [""] * columns.stop

    def inside(spots: Iterable[Spot]) -> Iterator[Spot]:
        return (spot for spot in spots if spot[0] in rows and spot[1] in columns)

    own = (
        before + cells[columns.start : columns.stop] for cells in sheet.rows[rows.start : rows.stop]
    )
    return replace(
        sheet,
        rows=[*[blank] * rows.start, *own],
        merged=tuple(
            (down, range(across.start, min(across.stop, columns.stop)))
            for down, across in sheet.merged
            if down.start in rows and down.stop <= rows.stop and across.start in columns
        ),
        struck=frozenset(inside(sheet.struck)),
        comments={spot: sheet.comments[spot] for spot in inside(sheet.comments)},
    )
