"""How far a sheet is searched, so that a big one with no working in it costs little."""

from collections.abc import Callable, Iterator, Sequence, Sized
from itertools import pairwise
from typing import TypeVar

from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import Cell
from proctorlab.reading.meaning.arithmetic.figures import density_unit, usual
from proctorlab.reading.meaning.arithmetic.series import SAMPLED, Run, Runs, Series
from proctorlab.reading.meaning.arithmetic.weighings import Named

_T = TypeVar("_T")
FIRST_ROWS = 300
FIRST_COLUMNS = 100
_MOST_IN_VAIN = 100


def first_runs(rows: Sequence[Sequence[Cell]], mark: Mark) -> Runs:
    return Runs([row[:FIRST_COLUMNS] for row in rows[:FIRST_ROWS]], mark)


def searched(
    rows: Sequence[Sequence[Cell]], mark: Mark, find: Callable[[Runs], list[_T]]
) -> list[_T]:
    """All of a sheet, if its first rows and columns show any working."""
    found = find(first_runs(rows, mark))
    has_more = len(rows) > FIRST_ROWS or len(rows[0]) > FIRST_COLUMNS
    return find(Runs(rows, mark)) if found and has_more else found


def densities_in(runs: Runs, found: Sized) -> Iterator[Named]:
    """The runs that could be dry densities, for as long as `found` goes on growing."""
    in_vain = count = 0
    for run in runs.long:
        middle = usual(Series.of(run, list(run.values)).figures)
        if (unit := density_unit(middle)) and len(points := _points_of(run, middle)) > 2:
            series = Series.of(run, points)
            yield from [Named("dry_density", series, unit)] * (
                density_unit(usual(series.figures)) == unit
            )
            in_vain, count = in_vain + 1 if len(found) == count else 0, len(found)
            if in_vain > _MOST_IN_VAIN:
                return


def _before_a_side_table(run: Run, alike: list[int]) -> list[int]:
    """A wider gap, and then a figure of another size, starts a table that shares the row."""
    own, widest = set(alike), 0
    for before, after in pairwise(run.values):
        if before in own and after in own:
            widest = max(widest, after - before)
        elif before in own and 0 < widest < after - before and alike.index(before) > 2:
            return alike[: alike.index(before) + 1]
    return alike


def _points_of(run: Run, middle: float) -> list[int]:
    """Without whatever stands at its ends that is no density, such as the number of its row."""
    alike = [at for at, value in run.values.items() if 0.6 < value / middle < 1.6]
    alike = _before_a_side_table(run, alike) if run.across else alike
    varies = len({run.values[at] for at in alike[:SAMPLED]}) > 1
    return [at for at in run.values if alike[0] <= at <= alike[-1]] if varies else []
