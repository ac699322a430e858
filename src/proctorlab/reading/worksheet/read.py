"""What reading one table of a worksheet gives."""

from typing import NamedTuple

from proctorlab.findings import Finding
from proctorlab.lab.records import CompactionTest
from proctorlab.reading.tables.table import Table

UNREADABLE = "unreadable"
# What a report's rounding does to the bench sheet's figures.
_SAME_WATER_PCT, _SAME_DENSITY_MG_M3 = 0.11, 0.0065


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


def points_of(test: CompactionTest) -> list[tuple[float, float]]:
    return sorted(specimen.reduce() for specimen in test.specimens)


def is_among(point: tuple[float, float], points: list[tuple[float, float]]) -> bool:
    in_whole_points = 0.5 * (point[0] % 1 == 0)
    return any(
        abs(water - point[0]) <= max(_SAME_WATER_PCT, in_whole_points)
        and abs(density - point[1]) <= _SAME_DENSITY_MG_M3
        for water, density in points
    )


def has_points_of(test: CompactionTest, other: CompactionTest) -> bool:
    points = points_of(test)
    return all(is_among(point, points) for point in points_of(other))


def have_same_points(one: CompactionTest, other: CompactionTest) -> bool:
    alike = has_points_of(one, other) or has_points_of(other, one)
    return alike and len(one.specimens) == len(other.specimens)
