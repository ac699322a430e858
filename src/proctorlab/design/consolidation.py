"""Rates of consolidation: Terzaghi's for vertical flow, and Hansbo's for flow to drains."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean

SECONDS_IN_A_DAY = 86_400
EARLY_TIME_FACTOR = 0.217
CLOSE_DRAINS = 10
"""Under this ratio of diameters, the short form of the drain factor is too low."""
_LOAD_STEPS = 100


def vertical_degree(time_factor: float) -> float:
    if time_factor <= EARLY_TIME_FACTOR:
        return 2 * math.sqrt(time_factor / math.pi)
    return 1 - math.pow(10, -(time_factor + 0.085) / 0.933)


def spacing_factor(ratio: float) -> float:
    if ratio >= CLOSE_DRAINS:
        return math.log(ratio) - 0.75
    return ratio**2 * math.log(ratio) / (ratio**2 - 1) - (3 * ratio**2 - 1) / (4 * ratio**2)


@dataclass(frozen=True, slots=True)
class Layer:
    drainage_path_m: float
    cv_m2_s: float
    ch_m2_s: float
    drain_diameter_m: float
    hindrance: float
    """What smear and the drain's own resistance add to the drain factor."""

    def vertical_factor(self, days: float) -> float:
        return self.cv_m2_s * days * SECONDS_IN_A_DAY / self.drainage_path_m**2

    def radial_factor(self, days: float, influence_m: float) -> float:
        return self.ch_m2_s * days * SECONDS_IN_A_DAY / influence_m**2

    def drain_factor(self, influence_m: float) -> float:
        return spacing_factor(influence_m / self.drain_diameter_m) + self.hindrance

    def radial_degree(self, days: float, influence_m: float) -> float:
        return 1 - math.exp(
            -8 * self.radial_factor(days, influence_m) / self.drain_factor(influence_m)
        )

    def degree(self, days: float, influence_m: float | None = None) -> float:
        """From 0 to 1. `influence_m` is the diameter of ground that one drain serves."""
        radial = self.radial_degree(days, influence_m) if influence_m else 0
        return 1 - (1 - vertical_degree(self.vertical_factor(days))) * (1 - radial)

    def ramp_degree(self, days: float, loading_days: float, influence_m: float | None) -> float:
        """Under a load placed steadily: the sum of many small loads, each of its own age."""
        if not loading_days:
            return self.degree(days, influence_m)
        placing = min(days, loading_days)
        ages = (days - placing * (step + 0.5) / _LOAD_STEPS for step in range(_LOAD_STEPS))
        return placing / loading_days * fmean(self.degree(age, influence_m) for age in ages)

    def days_to(self, degree: float, influence_m: float | None = None) -> float:
        return boundary(lambda days: self.degree(days, influence_m) < degree, 1e-6, 1e12)


def boundary(holds: Callable[[float], bool], low: float, high: float) -> float:
    """The greatest value up to which a condition holds, by halving on a log scale."""
    for _ in range(80):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low
