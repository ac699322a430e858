"""The nuclear gauge's daily standard counts (Troxler 3400-B manual)."""

import datetime
import math
from collections.abc import Iterable
from statistics import fmean
from typing import cast

from proctorlab.field.records import FieldTest
from proctorlab.field.reduction import method_of
from proctorlab.findings import Finding

_TOLERANCE_PCT = {"density": 1.0, "moisture": 2.0}
_DAYS_COMPARED = 4
# The half-lives of the two sources: caesium-137, 30.2 years, and americium-241, 432 years.
_HALF_LIFE_DAYS = {"density": 11_023, "moisture": 157_788}

GaugeDay = tuple[str, datetime.date | None]


def check_standard_counts(tests: Iterable[FieldTest]) -> dict[GaugeDay, list[Finding]]:
    """Hold each day's counts against the mean of the gauge's last four.

    Until there are four, the factory's count stands in, or else the days there are. Each is
    first lowered by the decay of the source since it was taken.
    """
    counted = [t for t in tests if "density_count" in t.readings or "moisture_count" in t.readings]
    counted.sort(key=lambda test: test.date or datetime.date.max)
    findings: dict[GaugeDay, list[Finding]] = {}
    for kind, tolerance in _TOLERANCE_PCT.items():
        days: dict[GaugeDay, tuple[float, float | None]] = {}
        for test in counted:
            readings = cast(dict[str, float], test.readings)
            if readings.get(f"{kind}_count", 0) > 0:
                # A count taken again on the same day replaces the first.
                factory, age = (
                    readings.get(f"factory_{kind}_count"),
                    readings.get("days_since_calibration", 0),
                )
                days[test.gauge, test.date] = (
                    readings[f"{kind}_count"],
                    factory and _decayed(kind, factory, age),
                )
        histories: dict[str, list[tuple[datetime.date | None, float]]] = {}
        failing: set[str] = set()
        for day, (count, factory) in days.items():
            gauge, today = day
            history = histories.setdefault(gauge, [])
            before = [
                _decayed(kind, earlier, (today - then).days if today and then else 0)
                for then, earlier in history[-_DAYS_COMPARED:]
            ]
            if found := _check(kind, tolerance, count, before, factory):
                findings.setdefault(day, []).append(found)
            failed = found is not None and found.severity == "invalid"
            # One wild count must not condemn the good days after it; a lasting shift is kept.
            if not failed or gauge in failing:
                history.append((today, count))
            (failing.add if failed else failing.discard)(gauge)
    return findings


def _decayed(kind: str, count: float, days: float) -> float:
    return count * math.exp2(-days / _HALF_LIFE_DAYS[kind])


def gauge_findings(test: FieldTest, counts: dict[GaugeDay, list[Finding]]) -> list[Finding]:
    """What the day's counts say of a test, which need not repeat them on its own line."""
    return counts.get((test.gauge, test.date), []) if is_by_gauge(test) else []


def is_by_gauge(test: FieldTest, *, surely: bool = False) -> bool:
    """A test of no stated method may be, unless its soil was weighed."""
    method = test.method or method_of(cast(dict[str, float], test.readings))
    may_be = method is None and "soil_g" not in test.readings and (test.gauge or not surely)
    return method == "nuclear" or bool(may_be)


def _check(
    kind: str, tolerance: float, count: float, history: list[float], factory: float | None
) -> Finding | None:
    if factory and len(history) < _DAYS_COMPARED:
        expected, source = factory, "the factory count"
    elif history:
        expected, source = fmean(history), "the mean of the days before"
    else:
        message = (
            f"The {kind} standard count was not checked: there is no earlier or factory count."
        )
        return Finding("standard-count", "note", message)
    source += " after the source's decay" * (kind == "density")
    drift = 100 * (count / expected - 1)
    if abs(drift) <= tolerance + 1e-9:
        return None
    message = (
        f"The day's {kind} standard count, {count:g}, is {drift:+.1f} % from {source}, "
        f"{expected:.0f}; ±{tolerance:g} % is allowed. Count again, clear of walls and other "
        "gauges, and repeat the day's tests."
    )
    return Finding("standard-count", "invalid", message)
