"""Find the points of a compaction test by the working that a sheet shows.

Any net price, tax and gross price obey dry × (1 + w) = bulk. So the points must also be those of
a soil, and either lie on a hump or follow from weighings as well.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from operator import mul
from typing import NamedTuple

from proctorlab import phase
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import Cell
from proctorlab.reading.meaning.arithmetic.figures import (
    HEAVIEST_GS,
    Figures,
    as_density,
    as_water,
    bulk_of,
    density_unit,
    is_beyond_chance,
    mean_of,
    misfit,
    scaled,
    slips,
    usual,
    worked,
)
from proctorlab.reading.meaning.arithmetic.saturation import gs_behind
from proctorlab.reading.meaning.arithmetic.search import densities_in, searched
from proctorlab.reading.meaning.arithmetic.series import Run, Runs, Series
from proctorlab.reading.meaning.arithmetic.weighings import Moulds, Named, tins_behind
from proctorlab.units import GRAVITY

Points = list[tuple[float, float]]

_LIGHTEST_GS = 2.4
_LEAST_POINTS = 4
_LEAST_EVIDENCE = 3
_SAME_WATER_PCT, _SAME_DENSITY_MG_M3 = 0.3, 0.009
_MOST_COMPARED = 20
# Many sheets take a density of 1 Mg/m³ to weigh 10 kN/m³.
_TEN_FOR_G = GRAVITY / 10


class Working(NamedTuple):
    """One test's, or several in a row. The dry density comes first, then the water content."""

    named: list[Named]
    identities: int
    is_curve: bool
    misfit: float
    points: Points
    rivals: tuple["Working", ...] = ()
    """Other points that follow as well from the same weighings."""

    @property
    def merit(self) -> tuple[int, int, bool, float]:
        masses = sum(own.name not in ("water", "gs") for own in self.named)
        return self.identities, masses, self.is_curve, -self.misfit

    @property
    def is_weighed(self) -> bool:
        return any(own.name in ("wet_mass", "mould_and_soil", "tin") for own in self.named)

    def has_points_of(self, other: "Working") -> bool:
        return all(
            any(
                abs(w - water) < _SAME_WATER_PCT and abs(d - density) < _SAME_DENSITY_MG_M3
                for w, d in self.points
            )
            for water, density in other.points
        )


def workings_in(rows: Sequence[Sequence[Cell]], mark: Mark) -> list[Working]:
    """In the order of the sheet."""
    return searched(rows, mark, _workings)


def _workings(runs: Runs) -> list[Working]:
    found: list[Working] = []
    for dry in densities_in(runs, found):
        found += _Search(runs, dry).workings()
    # A sheet may show its densities in two units, or its water to two places.
    kept: list[Working] = []
    taken: dict[tuple[int, int], int] = {}
    for working in sorted(found, key=lambda working: working.merit, reverse=True):
        spots = {
            s
            for named in working.named
            if len(named.series.positions) > 1
            for s in named.series.spots
        }
        if owners := {taken[spot] for spot in spots if spot in taken}:
            best = kept[at := min(owners)]
            if _is_a_rival(working, best):
                kept[at] = best._replace(rivals=(*best.rivals, working))
        elif not any(_is_a_copy(working, other) for other in kept[:_MOST_COMPARED]):
            taken |= dict.fromkeys(spots, len(kept))
            kept.append(working)
    return sorted(kept, key=lambda working: working.named[0].series.spots[0])


def _is_a_rival(working: Working, best: Working) -> bool:
    """Water added and water measured may each have a dry density worked out from them."""
    return (
        working.merit[:3] == best.merit[:3]
        and working.named[0].series.positions == best.named[0].series.positions
        and all(_densities_differ(own, working) for own in (best, *best.rivals))
    )


def _densities_differ(one: Working, other: Working) -> bool:
    pairs = zip(one.points, other.points, strict=False)
    return one.named[0].series.run is not other.named[0].series.run and any(
        abs(ours[1] - theirs[1]) > _SAME_DENSITY_MG_M3 for ours, theirs in pairs
    )


def _is_a_copy(working: Working, other: Working) -> bool:
    """As in the table of X, Y and XY from which a sheet fits its curve."""
    return other.is_weighed and not working.is_weighed and other.has_points_of(working)


class _Search:
    """Takes one run for dry densities, and looks for what would bear that out."""

    def __init__(self, runs: Runs, dry: Named) -> None:
        self._runs, self._dry = runs, dry
        self._densities = as_density(dry.series.figures) or []
        self._beside = runs.beside(dry.series.run, dry.series.positions)

    @cached_property
    def _constants(self) -> list[Series]:
        return self._runs.constants(self._dry.series.run)

    @cached_property
    def _moulds(self) -> Moulds:
        return Moulds(self._beside, self._constants, len(self._densities))

    @cached_property
    def _bulks(self) -> list[tuple[Named, Figures]]:
        units = ((series, density_unit(usual(series.figures))) for series in self._beside)
        return [
            (Named("bulk_density", series, unit), scaled(series.figures, unit.factor))
            for series, unit in units
            if unit and unit.to_inner(usual(series.figures)) > usual(self._densities)
        ]

    def _waters(self) -> Iterator[tuple[list[Series], Figures]]:
        """Each series by itself; and the mean of a point's tins, which not every sheet shows."""
        by_run: dict[Run, list[Series]] = {}
        for series in self._beside:
            if water := as_water(series.figures):
                by_run.setdefault(series.run, []).append(series)
                yield [series], water
        for run, own in by_run.items():
            count = len(run.values) // len(self._dry.series.positions)
            tins = [series for series in own if series.positions[0] in list(run.values)[:count]]
            if len(tins) == count > 1:
                means = worked(mean_of, *(s.figures for s in tins))
                yield tins, as_water(means) or means

    def workings(self) -> Iterator[Working]:
        for shown, water in self._waters():
            points = first_curve(water, self._densities)
            if could_be_soil(points) and (working := self._working(shown, water, points)):
                yield working

    def _working(self, shown: list[Series], water: Figures, points: Points) -> Working | None:
        dry, named = self._densities, [self._dry, *(Named("water", series) for series in shown)]
        bulk: Figures = worked(bulk_of, dry, water)
        found = (
            (own, figures, missed)
            for own, figures in self._bulks
            if (missed := slips(bulk_of, figures, dry, water)) is not None
        )
        stated, theirs, missed = next(found, (None, bulk, []))
        if missed:
            sound = [None if at in missed else figure for at, figure in enumerate(dry)]
            points = first_curve(water, sound)
        is_curve = is_hump(points)
        if not (stated or is_curve):
            return None
        by_volume = (
            s
            for s in self._beside
            if s not in shown
            and (own := as_water(s.figures))
            and slips(mul, own, dry, water) is not None
        )
        third = stated or next((Named("ignore", series) for series in by_volume), None)
        named += [third] if third else []
        used, by_factor = [own.series for own in named], False
        masses = self._moulds.weighing(theirs, used)
        if not masses and self._dry.unit and self._dry.unit.symbol == "kN/m³":
            masses = self._moulds.weighing(scaled(theirs, _TEN_FOR_G), used)
        if not (third or masses):
            if not (soil := self._moulds.in_proportion(bulk, used)):
                return None
            named.append(third := Named("ignore", soil))
            by_factor = True
        named += masses
        tins = tins_behind(
            water, [s for s in self._beside if all(s != own.series for own in named)]
        )
        if by_factor and not tins:
            return None
        identities = bool(third) + bool(masses) + (len(masses) > 3) + bool(tins)
        is_close = not stated or is_beyond_chance(bulk, theirs, len(self._beside))
        if identities + is_curve + is_close < _LEAST_EVIDENCE or not (is_curve or identities > 1):
            return None
        gs = gs_behind(water, self._beside, self._constants)
        whole = _to_their_ends([*named, *tins, *gs])
        return Working(whole, identities, is_curve, misfit(bulk, theirs), points)


def _to_their_ends(named: list[Named]) -> list[Named]:
    """A point is wherever most of the working is, even if its dry density is mistyped or blank."""
    dry = named[0].series
    rest = [own.series for own in named[1:] if len(own.series.positions) > 1]
    shifts = [series.positions[0] - dry.positions[0] for series in rest]
    lined_up = all(
        series.positions == tuple(position + shift for position in dry.positions)
        for series, shift in zip(rest, shifts, strict=True)
    )
    if not lined_up:
        return named
    step = min(after - before for before, after in pairwise(dry.positions))
    first = dry.positions[0] - step

    def is_point(position: int) -> bool:
        shown = sum(position + shift in s.run.values for s, shift in zip(rest, shifts, strict=True))
        own = position in dry.run.values
        in_step = own or (position - first) % step == 0
        return in_step and 2 * (shown + own) > len(rest) + 1

    points = list(
        filter(is_point, range(max(first, -min(0, *shifts)), dry.positions[-1] + step + 1))
    )
    return [
        own._replace(
            series=Series.of(
                own.series.run, [p + own.series.positions[0] - dry.positions[0] for p in points]
            )
        )
        if len(own.series.positions) > 1
        else own
        for own in named
    ]


def first_curve(water: Figures, dry: Figures) -> Points:
    """The points up to where the water starts again, if it does."""
    points = [(w.value, d.value) for w, d in zip(water, dry, strict=True) if w and d]
    again = (at for at, (one, other) in enumerate(pairwise(points), 1) if other[0] < one[0])
    stop = next(again, len(points))
    return points[:stop] if _LEAST_POINTS <= stop <= len(points) - 3 else points


def could_be_soil(points: Points, bulk_too: bool = False) -> bool:
    waters = sorted(water for water, _ in points)
    if len(set(waters)) < 3 or waters[-1] - waters[0] < 2:
        return False
    impossible = sum(
        phase.saturation_pct(phase.dry_density(d, w * bulk_too), w, HEAVIEST_GS) > 100
        for w, d in points
    )
    moist = max(phase.saturation_pct(d, w, _LIGHTEST_GS) for w, d in points) > 25
    return impossible < 2 and moist


def is_hump(points: Points) -> bool:
    """Whether they rise to a top and fall, in the steps and by the amounts that a curve does."""
    if len(points) < _LEAST_POINTS:
        return False
    waters, densities = zip(*sorted(points), strict=True)
    top = max(densities)
    steps = [after - before for before, after in pairwise(waters)]
    rises = "".join(
        "+" if after > before else "-"
        for before, after in pairwise(densities)
        if abs(after / before - 1) > 0.002
    )
    return (
        "+-" in rises
        and "-+" not in rises
        and 0.75 * top < min(densities) < 0.992 * top
        and min(steps) > 0.25
        and max(steps) < max(6.0, 0.3 * waters[-1])
        and phase.saturation_pct(densities[-1], waters[-1], _LIGHTEST_GS) > 45
    )
