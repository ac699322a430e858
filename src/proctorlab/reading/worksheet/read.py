"""What reading one table of a worksheet gives."""

from collections.abc import Iterable
from typing import NamedTuple

from proctorlab.findings import Finding
from proctorlab.lab.records import CompactionTest
from proctorlab.reading.meaning.arithmetic.curves import Points
from proctorlab.reading.meaning.arithmetic.search import FIRST_ROWS
from proctorlab.reading.tables.table import Column, Table
from proctorlab.units import BY_SYMBOL

UNREADABLE = "unreadable"
# What a report's rounding does to the bench sheet's figures.
_SAME_WATER_PCT, _SAME_DENSITY_MG_M3 = 0.11, 0.0065
_PCF = BY_SYMBOL["pcf"].factor


class Read(NamedTuple):
    table: Table
    tests: list[CompactionTest]


def unreadable(name: str, source: str, problem: str) -> CompactionTest:
    """A test that could not be read, kept so that it is listed with the rest."""
    return CompactionTest(
        id=name, specimens=(), source=source, findings=(Finding(UNREADABLE, "invalid", problem),)
    )


def is_unreadable(test: CompactionTest) -> bool:
    return bool(test.findings) and test.findings[0].code == UNREADABLE


def points_of(test: CompactionTest) -> Points:
    return sorted(specimen.reduce() for specimen in test.specimens)


def spots_of(table: Table, columns: Iterable[Column]) -> set[tuple[int, int]]:
    """By row and column, their cells, as far down as a sheet is searched."""
    return {table.cell_of(c, at) for c in columns for at in range(min(len(c.cells), FIRST_ROWS))}


def are_among(shown: Points, points: Points) -> bool:
    """Whether they are some of these points, as a report may have rounded them."""
    in_whole_pcf = all(abs(pcf - round(pcf)) < 1e-6 for pcf in (d / _PCF for _, d in shown))
    allowed = _SAME_DENSITY_MG_M3 + 0.002 * in_whole_pcf
    return all(
        any(abs(w - water) <= _rounding(water) and abs(d - density) <= allowed for w, d in points)
        for water, density in shown
    )


def _rounding(water: float) -> float:
    steps = (step for step in (1, 0.5) if round(water, 6) % step == 0)
    return max(_SAME_WATER_PCT, 0.52 * next(steps, 0))


def has_points_of(test: CompactionTest, other: CompactionTest) -> bool:
    return are_among(points_of(other), points_of(test))


def have_same_points(one: CompactionTest, other: CompactionTest) -> bool:
    alike = has_points_of(one, other) or has_points_of(other, one)
    return alike and len(one.specimens) == len(other.specimens)
