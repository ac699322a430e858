"""Numbers as a sheet shows them, each with the doubt that its rounding leaves."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from statistics import median

from proctorlab.errors import InputError
from proctorlab.numerals import Mark, numeral_value, split_numeral
from proctorlab.reading.cells.grid import Cell, is_number
from proctorlab.units import USUAL_DENSITY_UNITS, Unit

# Sheets round their constants too: water is 62.4 pcf, or 9.81 kN/m³.
_CONSTANTS_SHARE = 0.0008
HEAVIEST_GS = 3.3
_SOIL_MG_M3 = (0.85, 2.9)
_LEAST_ODDS = 10
_DIGITS_LOOKED_AT = 30


@dataclass(frozen=True, slots=True)
class Figure:
    value: float
    slack: float = 0.0
    """How far the true value may be from it."""

    def __add__(self, other: "Figure") -> "Figure":
        return Figure(self.value + other.value, self.slack + other.slack)

    def __sub__(self, other: "Figure") -> "Figure":
        return Figure(self.value - other.value, self.slack + other.slack)

    def __mul__(self, other: "Figure") -> "Figure":
        slack = abs(self.value) * other.slack + abs(other.value) * self.slack
        return Figure(self.value * other.value, slack)

    def __truediv__(self, other: "Figure") -> "Figure":
        if other.value <= 2 * other.slack:
            return _NONSENSE
        value = self.value / other.value
        return Figure(value, (self.slack + abs(value) * other.slack) / other.value)

    def times(self, factor: float) -> "Figure":
        return Figure(self.value * factor, self.slack * factor)

    def agrees_with(self, other: "Figure") -> bool:
        allowed = self.slack + other.slack + _CONSTANTS_SHARE * other.value
        # So loose a match would show nothing.
        return abs(self.value - other.value) <= allowed < 0.12 * other.value


_NONSENSE = Figure(-1.0)
Figures = Sequence[Figure | None]


@lru_cache(maxsize=8192)
def value_of(cell: Cell, mark: Mark) -> float | None:
    """None for text, and for the zero or less that a formula makes of an unused slot."""
    try:
        is_text = isinstance(cell, str)
        value = is_number(cell) and (
            numeral_value(split_numeral(str(cell))[0], mark) if is_text else float(cell)
        )
    except InputError:
        return None
    return value if value and 1e-9 < value < 1e9 else None


def slack_of(values: Sequence[float]) -> float:
    """Half the last place that any of them uses, since a sheet drops trailing zeros."""
    sample = values[:_DIGITS_LOOKED_AT]
    places = max(len(f"{value:.10f}".rstrip("0").partition(".")[2]) for value in sample)
    in_tens = len(set(sample)) > 2 and all(value % 10 == 0 for value in sample)
    return 5.0 if in_tens else 0.5 * 0.1**places


def figures_of(cells: Iterable[Cell], mark: Mark) -> list[Figure | None]:
    values = [value_of(cell, mark) for cell in cells]
    slack = slack_of([value for value in values if value] or [1])
    return [Figure(value, slack) if value else None for value in values]


def usual(figures: Figures) -> float:
    return median([figure.value for figure in figures if figure] or [0])


def scaled(figures: Figures, factor: float) -> list[Figure | None]:
    return [figure and figure.times(factor) for figure in figures]


def worked(formula: Callable[..., Figure], *given: Figures) -> list[Figure | None]:
    return [formula(*own) if all(own) else None for own in zip(*given, strict=True)]


def slips(
    formula: Callable[..., Figure], shown: Figures, *given: Figures, least: int = 3
) -> list[int] | None:
    """The lines on which the sheet does not show what the formula gives.

    None if there are too many for the formula to be the sheet's, or too few lines to tell.
    """
    missed, most = [], 1 + len(shown) // 8
    hits = 0
    for index, (theirs, *own) in enumerate(zip(shown, *given, strict=True)):
        if theirs and all(own):
            if formula(*own).agrees_with(theirs):
                hits += 1
            else:
                missed.append(index)
                if len(missed) > most:
                    return None
    enough = hits >= max(least, 3 * len(missed), len(shown) / 2)
    return missed if enough else None


def is_beyond_chance(ours: Figures, shown: Figures, candidates: int) -> bool:
    """Whether so close a match is unlikely to turn up among all the trios of so many series.

    A line tells as much as the figures vary, measured by the doubt in them.
    """
    pairs = [(a, b) for a, b in zip(ours, shown, strict=True) if a and b and a.agrees_with(b)]
    values = [b.value for _, b in pairs]
    spreads = [0.3 * max(values), *[max(values) - min(values)] * (len(pairs) - 1)] if pairs else []
    doubts = (2 * (a.slack + b.slack + _CONSTANTS_SHARE * b.value) for a, b in pairs)
    odds = math.prod(max(spread / doubt, 1) for spread, doubt in zip(spreads, doubts, strict=True))
    return odds > _LEAST_ODDS * candidates**3


def density_unit(value: float) -> Unit | None:
    """The unit in which this could be a soil's density. Their ranges do not overlap."""
    low, high = _SOIL_MG_M3
    return next((unit for unit in USUAL_DENSITY_UNITS if low <= unit.to_inner(value) <= high), None)


def as_water(figures: Figures) -> list[Figure | None] | None:
    """In percent, if they could be water contents."""
    value = usual(figures)
    return (
        scaled(figures, 100) if 0.02 <= value < 0.9 else list(figures) if 2 <= value < 90 else None
    )


def as_density(figures: Figures) -> list[Figure | None] | None:
    """In Mg/m³, if they could be a soil's."""
    unit = density_unit(usual(figures))
    return scaled(figures, unit.factor) if unit else None


def as_compaction(figures: Figures) -> list[Figure | None] | None:
    value = usual(figures)
    return (
        scaled(figures, 100) if 0.7 < value < 1.15 else list(figures) if 70 < value < 115 else None
    )


def misfit(one: Figures, other: Figures) -> float:
    return sum(abs(a.value - b.value) for a, b in zip(one, other, strict=True) if a and b)


def mean_of(*figures: Figure) -> Figure:
    return sum(figures[1:], figures[0]).times(1 / len(figures))


def bulk_of(dry: Figure, water: Figure) -> Figure:
    return dry * (Figure(1) + water.times(0.01))


def water_of(wet: Figure, dry: Figure, tin: Figure) -> Figure:
    return ((wet - dry) / (dry - tin)).times(100)
