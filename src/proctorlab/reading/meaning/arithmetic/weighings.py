"""From a density or a water content back to the masses that it was worked from."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations
from operator import add, mul
from typing import NamedTuple

from proctorlab.reading.meaning.arithmetic.figures import (
    Figure,
    Figures,
    mean_of,
    misfit,
    scaled,
    slips,
    usual,
    water_of,
    worked,
)
from proctorlab.reading.meaning.arithmetic.series import Series
from proctorlab.units import BY_SYMBOL, Unit

_MASS_UNITS = tuple(BY_SYMBOL[symbol] for symbol in ("g", "kg", "lb"))
_VOLUME_UNITS = tuple(BY_SYMBOL[symbol] for symbol in ("cm³", "ft³", "m³", "L", "in³"))
_MOULD_CM3 = (250, 10500)
_TINS_AGREE_PCT = 1.5
_MOST_TRIPLES = 12
_ROWS_OF_TINS = 16
_CONSTANT_SHARE = 0.002


class Named(NamedTuple):
    name: str
    series: Series
    """Of one cell, for a value that is given once."""
    unit: Unit | None = None


def _each(series: Series, count: int) -> Figures:
    """A value given once is used as it stands, so a short one such as 2.1 has no more leeway."""
    if len(series.positions) > 1 or not (once := series.figures[0]):
        return series.figures
    return [Figure(once.value, min(once.slack, _CONSTANT_SHARE * once.value))] * count


def _is_steady(figures: Figures, share: float) -> bool:
    middle = usual(figures)
    return sum(abs(figure.value / middle - 1) > share for figure in figures if figure) < 2


class Moulds:
    """The masses and volumes beside some points that could be those of their mould."""

    def __init__(self, beside: Sequence[Series], constants: Sequence[Series], count: int) -> None:
        varying = [series for series in beside if len(set(series.figures) - {None}) > 1]
        varying = [series for series in varying if not _is_a_count(series)]
        self._masses = [series for series in varying if _is_steady(series.figures, 0.3)]
        steady = [series for series in self._masses if _is_steady(series.figures, 0.12)]
        # The same at every point, though its row runs on into a table at the side.
        level = [
            Series.of(series.run, series.positions[:1])
            for series in beside
            if len(set(series.figures)) == 1 and len(set(series.run.values.values())) > 1
        ]
        self._fixed = [(series, _each(series, count)) for series in (*constants, *level, *steady)]
        self._volumes = [
            (Named("mould_volume", series, unit), scaled(figures, unit.factor), size)
            for series, figures in self._fixed
            for unit in _VOLUME_UNITS
            if _MOULD_CM3[0] <= (size := unit.to_inner(usual(figures))) <= _MOULD_CM3[1]
        ]

    def weighing(self, bulk: Figures, taken: Sequence[Series]) -> list[Named]:
        """The soil's mass and the mould's volume and, if they are shown, the mould's masses."""
        free = [series for series in self._masses if not _overlaps(series, taken)]
        for soil in free:
            if found := self._volume(soil.figures, bulk, [*taken, soil]):
                volume, unit = found
                tared = (named for gross in free for named in self._tare(gross, soil, unit))
                return [Named("wet_mass", soil, unit), volume, *next(tared, ())]
        for gross in free:
            whole = usual(gross.figures)
            for mould, figures in self._fixed:
                if 0.15 * whole < usual(figures) < 0.85 * whole and len(mould.positions) == 1:
                    net = worked(Figure.__sub__, gross.figures, figures)
                    if found := self._volume(net, bulk, [*taken, gross, mould]):
                        return [found[0], *_with_mould(gross, mould, found[1])]
        return []

    def in_proportion(self, bulk: Figures, taken: Sequence[Series]) -> Series | None:
        """The soil's mass, where the sheet multiplies it by a factor and gives no volume."""
        for soil in (series for series in self._masses if not _overlaps(series, taken)):
            ours = scaled(bulk, usual(worked(Figure.__truediv__, soil.figures, bulk)))
            if slips(mean_of, soil.figures, ours, least=4) == []:
                return soil
        return None

    def _volume(
        self, soil: Figures, bulk: Figures, taken: Sequence[Series]
    ) -> tuple[Named, Unit] | None:
        ratios = worked(Figure.__truediv__, soil, bulk)
        if (ratio := usual(ratios)) <= 0 or not _is_steady(ratios, 0.12):
            return None
        for unit in _MASS_UNITS:
            for volume, figures, size in self._volumes:
                near = abs(unit.to_inner(ratio) / size - 1) < 0.05
                fits = near and slips(mul, scaled(soil, unit.factor), bulk, figures) is not None
                if fits and not _overlaps(volume.series, taken):
                    return volume, unit
        return None

    def _tare(self, gross: Series, soil: Series, unit: Unit) -> Iterator[tuple[Named, Named]]:
        tare = usual(gross.figures) - usual(soil.figures)
        for mould, figures in self._fixed if tare > 0 else ():
            near = abs(usual(figures) / tare - 1) < 0.1 and mould.run not in (soil.run, gross.run)
            if near and slips(add, gross.figures, soil.figures, figures) is not None:
                yield _with_mould(gross, mould, unit)


def _with_mould(gross: Series, mould: Series, unit: Unit) -> tuple[Named, Named]:
    return Named("mould_and_soil", gross, unit), Named("mould_mass", mould, unit)


def _overlaps(series: Series, others: Sequence[Series]) -> bool:
    first = set(map(series.run.spot, series.positions[:3]))
    return any(not first.isdisjoint(map(o.run.spot, o.positions[:6])) for o in others)


def _on_the_wet_mass(wet: Figure, dry: Figure, tin: Figure) -> Figure:
    return ((wet - dry) / (wet - tin)).times(100)


def tins_behind(water: Figures, beside: Sequence[Series], least: int = 3) -> list[Named]:
    """The masses of each tin, if these give the water content or their mean does.

    A sheet that divides by the wet mass is in error, and its tins are what will show that.
    """
    for formula in (water_of, _on_the_wet_mass):
        triples = _triples(water, beside, formula, least)
        for count in (3, 2, 1):
            means = {
                tins: worked(mean_of, *(worked(formula, *(s.figures for s in tin)) for tin in tins))
                for tins in combinations(triples, count)
                if _are_apart([series for tin in tins for series in tin]) and _are_alike(tins)
            }
            fitting = [
                t for t, own in means.items() if slips(mean_of, water, own, least=least) is not None
            ]
            if fitting:
                best = min(
                    fitting, key=lambda tins: (means[tins].count(None), misfit(water, means[tins]))
                )
                names = ("tin_wet", "tin_dry", "tin")
                return [Named(*pair) for tin in best for pair in zip(names, tin, strict=True)]
    return []


def _are_apart(found: Sequence[Series]) -> bool:
    return not any(_overlaps(series, found[:at]) for at, series in enumerate(found))


def _are_alike(tins: Sequence[Sequence[Series]]) -> bool:
    """A point's tins are laid out in one way, and close together. Others are another test's."""
    shapes = {tuple(series.run.line - tin[0].run.line for series in tin) for tin in tins}
    tops = [tin[0].run.top for tin in tins]
    return len(shapes) == 1 and max(tops) - min(tops) <= _ROWS_OF_TINS


def _loosely(formula: Callable[..., Figure], *masses: Figure) -> Figure:
    found = formula(*masses)
    return Figure(found.value, min(_TINS_AGREE_PCT, 0.1 * found.value))


def _is_a_count(series: Series) -> bool:
    """A second block of points counts on from the first."""
    values = [figure.value for figure in series.figures if figure]
    is_small = len(values) > 1 and values[0] in range(1, 13)
    return is_small and all(value == values[0] + at for at, value in enumerate(values))


def _triples(
    water: Figures, beside: Sequence[Series], formula: Callable[..., Figure], least: int
) -> list[tuple[Series, Series, Series]]:
    sized = [(usual(series.figures), series) for series in beside if not _is_a_count(series)]
    most, loosely = 1 + usual(water) / 50, partial(_loosely, formula)
    exact = [figure and Figure(figure.value) for figure in water]
    found = []
    for heavier, wet in sized:
        in_line = [(size, series) for size, series in sized if series.positions == wet.positions]
        for lighter, dry in (pair for pair in in_line if pair[0] < heavier < most * pair[0]):
            for tin in (series for size, series in in_line if size < lighter):
                masses = wet.figures, dry.figures, tin.figures
                if slips(loosely, exact, *masses, least=least) is not None:
                    # The same tins may serve the next test, further down and with fewer points.
                    gaps = sum(figure is None for figure in tin.figures)
                    apart = abs(tin.run.line - dry.run.line) + abs(wet.run.line - dry.run.line)
                    rank = (gaps, misfit(water, worked(formula, *masses)), apart)
                    found.append((rank, (wet, dry, tin)))
    return [triple for _, triple in sorted(found, key=lambda own: own[0])[:_MOST_TRIPLES]]
