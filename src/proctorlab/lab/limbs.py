"""What real curves look like, as a chance: how well one more point would suit some others.

Plotted as the volume of air in 100 g of dry soil, a curve is two straight limbs and a bend. The dry
limb falls; the wet one runs level, beside the zero air voids line. For each place that the bend
might be, the limbs are fitted by Bayesian least squares, with long tails. The figures below are
those of public laboratory files, widened: see docs/methods.md.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

Spot = tuple[float, float]
"""A water content in percent, and a dry density in Mg/m³."""

# The air on the wet limb in cm³, then each limb's gain of air for a point of water from the bend.
_USUAL = (1.8, 0.04, 1.7)
_SPREAD = (1.4, 0.16, 0.4)
_SCATTER, _AT_GAP_PCT = 0.4, 2.5
_BEND_GAPS = 0.15
_TAILS = 10
_PLACES = [step / 12 for step in range(-8, 9)]
"""Of the bend, from the middle of the points, in shares of their span."""
_OFF_CENTRE = 0.1
_UNEVEN, _UNEVEN_TAILS = 0.3, 3
_NEGLIGIBLE = 1e-3


class _Bend(NamedTuple):
    water: float
    weight: float
    misfit: float
    limbs: tuple[float, float, float]
    doubt: tuple[float, float, float, float, float, float]
    """The limbs' covariance, by its upper triangle."""


class Limbs:
    """The curves that might pass through these points."""

    def __init__(self, spots: Sequence[Spot], gs: float, gap_pct: float) -> None:
        self._waters, self._solids = [water for water, _ in spots], 100 / gs
        self._width, self._noise = _BEND_GAPS * gap_pct, _SCATTER**2 * gap_pct / _AT_GAP_PCT
        self._power = -(_TAILS + len(spots) + 1) / 2
        airs = [(water, 100 / density - self._solids - water) for water, density in spots]
        middle, span = sum(self._waters) / len(spots), gap_pct * len(spots)
        bends = [self._fitted(airs, middle + place * span) for place in _PLACES]
        chances = [own.weight * own.misfit ** (self._power + 0.5) for own in bends]
        least = _NEGLIGIBLE * max(chances)
        self._bends = [own for own, chance in zip(bends, chances, strict=True) if chance >= least]

    def _fitted(self, airs: list[tuple[float, float]], bend: float) -> _Bend:
        noise, (level, wet, dry) = self._noise, _USUAL
        a, d, f = (noise / spread**2 for spread in _SPREAD)
        b = c = e = x = y = z = squares = 0.0
        for water, air in airs:
            wetter = (math.hypot(water - bend, self._width) + water - bend) / 2
            drier = wetter - water + bend
            rest = air - level - wet * wetter - dry * drier
            a, b, c = a + 1, b + wetter, c + drier
            d, e, f = d + wetter * wetter, e + wetter * drier, f + drier * drier
            x, y, z = x + rest, y + rest * wetter, z + rest * drier
            squares += rest * rest
        minors = (
            *(d * f - e * e, c * e - b * f, b * e - c * d),
            *(a * f - c * c, b * c - a * e, a * d - b * b),
        )
        size = a * minors[0] + b * minors[1] + c * minors[2]
        a, b, c, d, e, f = (own / size for own in minors)
        p, q, r = a * x + b * y + c * z, b * x + d * y + e * z, c * x + e * y + f * z
        misfit = _TAILS + (squares - p * x - q * y - r * z) / noise
        limbs = level + p, wet + q, dry + r
        return _Bend(bend, size**-0.5, misfit, limbs, (a, b, c, d, e, f))

    def chance_of(self, water: float, density: float) -> float:
        """Of all the points with this one, up to a constant factor."""
        waters = sorted([*self._waters, water])
        middle, span = sum(waters) / len(waters), max(waters[-1] - waters[0], 0.1)
        air, total = 100 / density - self._solids - water, 0.0
        for bend, weight, misfit, (level, wet, dry), (a, b, c, d, e, f) in self._bends:
            wetter = (math.hypot(water - bend, self._width) + water - bend) / 2
            drier = wetter - water + bend
            doubt = 1 + a + wetter * (2 * b + d * wetter + 2 * e * drier)
            doubt += drier * (2 * c + f * drier)
            off = (air - level - wet * wetter - dry * drier) ** 2 / doubt / self._noise
            centred = (1 + ((bend - middle) / span / _OFF_CENTRE) ** 2 / 3) ** -2
            total += weight * centred * doubt**-0.5 * (misfit + off) ** self._power
        return total * _evenness(waters) / span


def _evenness(waters: list[float]) -> float:
    """Technicians add water in about equal steps."""
    count = len(waters) - 1
    gap = max(waters[-1] - waters[0], 0.1) / count
    uneven = sum(((b - a) / gap - 1) ** 2 for a, b in pairwise(waters)) / _UNEVEN**2
    usual = math.exp(-2 * math.log(gap / _AT_GAP_PCT) ** 2)
    power = -(_UNEVEN_TAILS + count - 1) / 2
    return float(usual * gap**-count * (_UNEVEN_TAILS + uneven) ** power)
