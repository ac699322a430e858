"""Statistics of a lot, and the number of tests that a quantity of fill needs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from proctorlab.field.results import Verdict
from proctorlab.field.specification import Zone
from proctorlab.numerals import rounded_to

# Least number of tests, and k. Transport for NSW, specification Q6, Table L.3, as a third party
# reports it. Other authorities use other values, so a specification should state its own.
_K_BY_COUNT = (
    (20, 0.95),
    (15, 0.90),
    (10, 0.83),
    (9, 0.81),
    (8, 0.78),
    (7, 0.75),
    (6, 0.72),
    (5, 0.67),
    (4, 0.62),
    (3, 0.52),
)
LEAST_FOR_STATISTICS = 3


def percent_within_limit(quality_index: float, count: int) -> float:
    """The estimated share of a lot on the good side of one limit, for three or more tests.

    This is 100 (1 − I_x(a, a)) with a = n/2 − 1. As a is a whole or a half number, the incomplete
    beta function follows from its first value by a recurrence.
    """
    x = min(max(0.5 - quality_index * math.sqrt(count) / (2 * (count - 1)), 0), 1)
    product = x * (1 - x)
    if count % 2:
        a, beta, term = 0.5, 2 / math.pi * math.asin(math.sqrt(x)), 2 / math.pi * math.sqrt(product)
    else:
        a, beta, term = 1.0, x, product
    while a < count / 2 - 1:
        beta += term * (2 * x - 1)
        term *= product * (4 * a + 2) / (a + 1)
        a += 1
    return min(max(100 * (1 - beta), 0), 100)


def deviation(values: Sequence[float]) -> float:
    mean = fmean(values)
    return math.sqrt(math.fsum((value - mean) ** 2 for value in values) / (len(values) - 1))


def percent_within_limits(
    values: Sequence[float], low: float | None, high: float | None, *, by_table: bool = False
) -> float:
    """`by_table` takes each side up to the next whole percent, as the FAA's table does."""
    mean, spread = fmean(values), deviation(values)
    total = 100.0
    for margin in (None if low is None else mean - low, None if high is None else high - mean):
        if margin is not None:
            index = margin / spread if spread > 1e-9 else math.copysign(math.inf, margin + 1e-9)
            side = percent_within_limit(index, len(values))
            total += (math.ceil(side - 1e-9) if by_table else side) - 100
    return max(total, 0)


def tests_required(quantity: float, test_every: float) -> int:
    return math.ceil(quantity / test_every - 1e-9)


@dataclass(frozen=True, slots=True, kw_only=True)
class Lot:
    """Relative compaction over a lot. A test that was retested gives way to its retest."""

    name: str
    zone: str
    count: int
    undecided: int
    lowest_pct: float | None
    mean_pct: float | None
    deviation_pct: float | None
    k: float | None
    characteristic_pct: float | None
    """Mean − k s; with under three tests, the lowest."""
    within_limits_pct: float | None
    within_limits_by_table_pct: float | None
    rounding: float
    verdict: Verdict | None
    """None unless the specification has a rule for lots."""
    min_compaction_pct: float | None = None
    """The specification's as it now stands, by which the lot is judged."""


def lot_of(name: str, zone: Zone, values: Sequence[float], undecided: int) -> Lot:
    count, least, most = len(values), zone.min_compaction_pct, zone.max_compaction_pct
    enough = count >= LEAST_FOR_STATISTICS
    spread = deviation(values) if count > 1 else None
    k = next(
        (zone.lot_k if zone.lot_k is not None else k for n, k in _K_BY_COUNT if count >= n), None
    )
    characteristic = (
        fmean(values) - k * spread
        if k is not None and spread is not None
        else min(values, default=None)
    )
    by_table = (
        percent_within_limits(values, least, most, by_table=True) if enough and least else None
    )
    met = []
    if zone.lot_k is not None:
        met.append(
            None
            if characteristic is None or not least
            else rounded_to(characteristic, zone.rounding) >= least - 1e-9
        )
    if zone.min_lot_mean_pct:
        mean = rounded_to(fmean(values), zone.rounding) if values else None
        met.append(None if mean is None else mean >= zone.min_lot_mean_pct - 1e-9)
    if zone.min_within_limits_pct:
        met.append(None if by_table is None else by_table >= zone.min_within_limits_pct)
    complete = not undecided and count >= (zone.min_tests_per_lot or 1) and None not in met
    verdict: Verdict = "fail" if False in met else "pass" if complete else "undecided"
    return Lot(
        name=name,
        zone=zone.name,
        count=count,
        undecided=undecided,
        lowest_pct=min(values, default=None),
        mean_pct=fmean(values) if values else None,
        deviation_pct=spread,
        k=k,
        characteristic_pct=characteristic,
        within_limits_pct=percent_within_limits(values, least, most) if enough and least else None,
        within_limits_by_table_pct=by_table,
        rounding=zone.rounding,
        verdict=verdict if met or count < (zone.min_tests_per_lot or 0) else None,
        min_compaction_pct=least,
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Frequency:
    """Tests made against tests required. Retests and undecided tests do not count."""

    zone: str
    made: int
    required: int

    @property
    def met(self) -> bool:
        return self.made >= self.required


def frequency_of(zone: Zone, made: int) -> Frequency | None:
    for placed, every in (
        (zone.placed_m3, zone.test_every_m3),
        (zone.placed_m2, zone.test_every_m2),
    ):
        if placed is not None and every:
            return Frequency(zone=zone.name, made=made, required=tests_required(placed, every))
    return None
