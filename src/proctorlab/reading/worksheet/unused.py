"""Figures that no test used, yet lie on a compaction curve. They must not vanish unremarked."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from proctorlab import phase
from proctorlab.errors import listed, quoted
from proctorlab.findings import Finding
from proctorlab.lab.records import CompactionTest
from proctorlab.reading.cells.grid import Sheet, cell_name
from proctorlab.reading.meaning.arithmetic.curves import Points, could_be_soil, first_curve, is_hump
from proctorlab.reading.meaning.arithmetic.figures import (
    as_density,
    as_water,
    density_unit,
    value_of,
)
from proctorlab.reading.meaning.arithmetic.search import (
    FIRST_COLUMNS,
    FIRST_ROWS,
    densities_in,
    first_runs,
)
from proctorlab.reading.meaning.arithmetic.series import Series, Spot
from proctorlab.reading.tables.reckoned import mark_of
from proctorlab.reading.tables.table import Column, Table
from proctorlab.reading.worksheet.lookalikes import are_corrected, is_for_plotting
from proctorlab.reading.worksheet.read import Read, are_among, is_unreadable, points_of, spots_of

_LEAST_POINTS = 4
_MOST_COMPARED = 200
_MOST_NAMED = 5
_ON_THE_CURVE_MG_M3 = 0.012


class Block(NamedTuple):
    water: Series
    density: Series


def unused_blocks(sheet: Sheet, found: Sequence[Read]) -> Iterator[Block]:
    """`found` is all that was read in the workbook, since a sheet may repeat another's points."""
    used = {spot for own in found if own.table.sheet == sheet.name for spot in _spots(own)}
    if not _has_densities_left(sheet, used):
        return
    nearest_first = sorted(found, key=lambda own: own.table.sheet != sheet.name)
    tests = [t for own in nearest_first for t in own.tests[:_MOST_COMPARED] if not is_unreadable(t)]
    runs = first_runs(sheet.rows, mark_of(sheet))
    left = (dry.series for dry in densities_in(runs, ()) if used.isdisjoint(dry.series.spots))
    for density in left:
        figures = as_density(density.figures) or []
        paired = [
            (series, first_curve(water, figures))
            for series in runs.beside(density.run, density.positions)
            if series.positions == density.positions and (water := as_water(series.figures))
        ]
        if any(len(own) >= _LEAST_POINTS and is_for_plotting(own) for _, own in paired):
            continue
        each = [pair for pair in paired if _could_be_a_curve(pair[1])]
        if each and not any(_is_told(points, tests[:_MOST_COMPARED]) for _, points in each):
            yield Block(each[0][0], density)


def _spots(read: Read) -> set[Spot]:
    """Those that were read, or that are known to be something else, or are a test's working."""
    table = read.table
    is_plain = not any(map(table.named, ("bulk_density", "mould_and_soil", "wet_mass", "tin_dry")))
    may_hide_one = is_plain and not all(map(is_unreadable, read.tests))
    columns = (c for c in table.columns if not (may_hide_one and _is_left_over(table, c)))
    if table.rows.start >= FIRST_ROWS:
        return set()
    between = product(table.rows, table.lines) if table.across and not may_hide_one else ()
    return spots_of(table, columns).union(between)


def _is_left_over(table: Table, column: Column) -> bool:
    if column.match is None or column.name != "dry_density":
        return column.match is None
    return column is not table.only("dry_density") and column.match.strays >= 0


def _has_densities_left(sheet: Sheet, used: set[Spot]) -> bool:
    """The quick way to clear a sheet that holds nothing but its table."""
    left = (
        value_of(cell, ".") or value_of(cell, ",")
        for row, cells in enumerate(sheet.rows[:FIRST_ROWS])
        for at, cell in enumerate(cells[:FIRST_COLUMNS])
        if cell != "" and (row, at) not in used
    )
    return len({value for value in left if value and density_unit(value)}) >= _LEAST_POINTS - 1


def _could_be_a_curve(points: Points) -> bool:
    is_a_count = all(water == at for at, (water, _) in enumerate(points, 1))
    return not is_a_count and is_hump(points) and could_be_soil(points, bulk_too=True)


def _is_told(points: Points, tests: list[CompactionTest]) -> bool:
    """Whether they are some test's own: dry, wet, corrected, fitted, or the tests' peaks."""
    points = sorted(points)
    tops = [max(density for _, density in points_of(test)) for test in tests]
    if is_for_plotting(points) or all(
        any(abs(density - top) < _ON_THE_CURVE_MG_M3 for top in tops) for _, density in points
    ):
        return True
    dried = [(water, phase.dry_density(density, water)) for water, density in points]
    for test in tests:
        own = points_of(test)
        if are_among(points, own) or are_among(dried, own) or _lie_along(points, own):
            return True
        if are_corrected(points, own, test.soil.oversize):
            return True
    return False


def _lie_along(points: Points, own: Points) -> bool:
    """Near the parabola through the three nearest of the test's points, wherever it has any."""
    own = sorted(dict(own).items())
    inside = [point for point in points if own[0][0] - 0.5 <= point[0] <= own[-1][0] + 0.5]
    if len(own) < 3 or len(inside) < 3:
        return False
    for water, density in inside:
        a, b, c = sorted(own, key=lambda point: abs(point[0] - water))[:3]
        fitted = sum(
            one[1] * (water - p[0]) * (water - q[0]) / ((one[0] - p[0]) * (one[0] - q[0]))
            for one, p, q in ((a, b, c), (b, c, a), (c, a, b))
        )
        if abs(fitted - density) > _ON_THE_CURVE_MG_M3:
            return False
    return True


def unused_warning(sheets: Sequence[Sheet], found: Sequence[Read]) -> list[Finding]:
    places = [
        f"{_range(block.density)} against {_range(block.water)}"
        + f" on sheet {quoted(sheet.name)}" * bool(sheet.name)
        for sheet in sheets
        for block in unused_blocks(sheet, found)
    ]
    message = (
        f"Figures that no test used lie on a compaction curve: {listed(places, most=_MOST_NAMED)}. "
        'If they are a test, head them "Dry density" and "Water content" on a sheet of their own.'
    )
    return [Finding("reading", "warning", message)] if places else []


def _range(series: Series) -> str:
    spots = series.spots
    return f"{cell_name(*spots[0])}:{cell_name(*spots[-1])}"
