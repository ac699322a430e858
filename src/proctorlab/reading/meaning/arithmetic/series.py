"""Runs of numbers along a sheet's rows and columns, and the ways in which they may line up."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import Cell, is_blank, is_formula_error, is_number, text_of
from proctorlab.reading.meaning.arithmetic.figures import Figure, slack_of, value_of

Spot = tuple[int, int]

SAMPLED = 12
"""So many points show an identity; the rest of a long table need not be searched."""
# Forms on a fine grid leave many columns between two figures, but few rows.
_WIDEST_GAP = {True: 12, False: 3}
_NEAR_ROWS = 60
_MOST_NEAR = 150
_MOST_TINS = 3


@dataclass(frozen=True, eq=False)
class Run:
    """Numbers in one row or column, with no words between them."""

    across: bool
    line: int
    values: dict[int, float]
    """By position along the line."""

    @cached_property
    def slack(self) -> float:
        return slack_of(list(self.values.values()))

    @cached_property
    def top(self) -> int:
        return self.line if self.across else next(iter(self.values))

    def spot(self, position: int) -> Spot:
        return (self.line, position) if self.across else (position, self.line)


class Series(NamedTuple):
    """A run, seen at each of a test's points."""

    run: Run
    positions: tuple[int, ...]
    figures: tuple[Figure | None, ...]
    """Of the first few points only."""

    @classmethod
    def of(cls, run: Run, positions: Sequence[int]) -> "Series":
        values = (run.values.get(position) for position in positions[:SAMPLED])
        return cls(
            run, tuple(positions), tuple(Figure(v, run.slack) if v else None for v in values)
        )

    @property
    def spots(self) -> list[Spot]:
        return list(map(self.run.spot, self.positions))


def _runs_on(cells: Iterable[Cell], across: bool, line: int, mark: Mark) -> Iterator[Run]:
    values: dict[int, float] = {}
    last = 0
    for position, cell in enumerate(cells):
        if cell == "":
            continue
        value = value_of(cell, mark)
        # A mistyped number stays in its run, so that it can be reported.
        is_word = value is None and not (
            is_blank(cell) or is_formula_error(cell) or is_number(cell) or _is_mistyped(cell)
        )
        if values and (is_word or position - last > _WIDEST_GAP[across]):
            yield Run(across, line, values)
            values = {}
        if value:
            values[position] = value
        last = position
    if values:
        yield Run(across, line, values)


def _is_mistyped(cell: Cell) -> bool:
    return 2 * sum(map(str.isdigit, str(cell))) >= len(str(cell)) and str(cell)[0].isdigit()


def numbers_the_columns(cells: Sequence[Cell]) -> bool:
    """A row of 1, 2, 3 and so on, as printed forms have under their headings."""
    texts = (text for cell in cells if cell != "" and (text := text_of(cell).strip("()")))
    count = 0
    for count, text in enumerate(texts, 1):
        if text != str(count):
            return False
    return count > 3


class Runs:
    """All of a sheet's, found by where they stand."""

    def __init__(self, rows: Sequence[Sequence[Cell]], mark: Mark) -> None:
        rows = [[""] * len(row) if numbers_the_columns(row) else row for row in rows]
        lines: dict[bool, Sequence[Sequence[Cell]]] = {
            True: rows,
            False: list(zip(*rows, strict=True)),
        }
        every = [
            run
            for across, own in lines.items()
            for line, cells in enumerate(own)
            for run in _runs_on(cells, across, line, mark)
        ]
        every.sort(key=lambda run: run.top)
        self.long = [run for run in every if len(run.values) > 2]
        self._along = {way: [run for run in self.long if run.across == way] for way in lines}
        self._constants = [run for run in every if len(set(run.values.values())) == 1]

    @staticmethod
    def _near(runs: list[Run], run: Run) -> list[Run]:
        first = bisect_left(runs, run.top - _NEAR_ROWS, key=lambda other: other.top)
        stop = bisect_right(runs, run.top + _NEAR_ROWS, key=lambda other: other.top)
        return sorted(runs[first:stop], key=lambda other: _distance(run, other))[:_MOST_NEAR]

    def beside(self, run: Run, points: Sequence[int]) -> list[Series]:
        """Each way in which a run nearby could have a figure to each of these points."""
        others = (other for other in self._near(self._along[run.across], run) if other is not run)
        return [series for other in others for series in _lined_up(other, points)]

    def constants(self, run: Run) -> list[Series]:
        """Numbers nearby that stand alone, or are the same all along their line."""
        found = {own.spot(next(iter(own.values))): own for own in self._near(self._constants, run)}
        return [Series.of(own, [next(iter(own.values))]) for own in found.values()]


def _distance(run: Run, other: Run) -> tuple[int, int]:
    return abs(other.top - run.top), abs(other.line - run.line)


def _lined_up(run: Run, points: Sequence[int]) -> Iterator[Series]:
    """By place, where a point may take up several cells; or by order, in a block of its own."""
    sample = points[:SAMPLED]
    step = min(after - before for before, after in pairwise(sample))
    ways = [
        tuple(position + shift for position in points)
        for shift in sorted(range(1 - step, step), key=abs)
        if sum(position + shift in run.values for position in sample) >= max(3, 0.6 * len(sample))
    ]
    each, over = divmod(len(run.values), len(points))
    if not over and each <= _MOST_TINS:
        own = tuple(run.values)
        ways += [own[first::each] for first in range(each)]
    return (Series.of(run, positions) for positions in dict.fromkeys(ways))
