"""The nuclear gauge's daily standard counts (Troxler 3400-B manual)."""

import datetime
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from statistics import fmean
from typing import cast

from proctorlab.field.readings import Readings
from proctorlab.field.records import FieldTest
from proctorlab.field.reduction import method_of
from proctorlab.findings import Finding

_TOLERANCE_PCT = {"density": 1.0, "moisture": 2.0}
_DAYS_COMPARED = 4
# The half-lives of the two sources: caesium-137, 30.2 years, and americium-241, 432 years.
_HALF_LIFE_DAYS = {"density": 11_023, "moisture": 157_788}

ANY_GAUGE = "*"
GaugeDay = tuple[str, datetime.date | None]


def check_standard_counts(tests: Iterable[FieldTest]) -> dict[GaugeDay, list[Finding]]:
    """Hold each day's counts against the mean of the gauge's last four.

    Until there are four, the factory's count stands in, or else the days there are. Each is
    first lowered by the decay of the source since it was taken.
    """
    findings: dict[GaugeDay, list[Finding]] = {}
    for day, _, _, found in _checked(tests):
        findings.setdefault(day, []).extend([found] if found else [])
        if found and found.severity == "invalid" and day[1]:
            findings.setdefault((ANY_GAUGE, day[1]), []).append(_of_any_gauge(found))
    return findings


def gauge_key(name: str) -> str:
    """G-1, g1 and #G1 are one gauge."""
    return "".join(filter(str.isalnum, name.lower()))


def _of_any_gauge(fault: Finding) -> Finding:
    return replace(
        fault, message=f"{fault.message} If another gauge was used, name it and enter its counts."
    )


def allowed_counts(tests: Iterable[FieldTest], day: FieldTest) -> dict[str, tuple[float, float]]:
    """The least and most of each count for the gauge and date of `day`. Any, if none is given."""
    gauge = gauge_key(day.gauge)
    own = [test for test in tests if gauge_key(test.gauge) == gauge and test.date and day.date]
    earlier = [test for test in own if str(test.date) < str(day.date)]
    earlier.sort(key=lambda test: str(test.date))
    readings = cast(Readings, {**day.readings, "density_count": 1, "moisture_count": 1})
    return {
        kind: (expected * (1 - share), expected * (1 + share))
        for when, kind, expected, _ in _checked([*earlier[-40:], replace(day, readings=readings)])
        if expected and when == (gauge, day.date)
        for share in [_TOLERANCE_PCT[kind] / 100]
    }


def _checked(
    tests: Iterable[FieldTest],
) -> Iterator[tuple[GaugeDay, str, float | None, Finding | None]]:
    counted = [t for t in tests if "density_count" in t.readings or "moisture_count" in t.readings]
    counted.sort(key=lambda test: test.date or datetime.date.max)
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
                days[gauge_key(test.gauge), test.date] = (
                    readings[f"{kind}_count"],
                    factory and _decayed(kind, factory, age),
                )
        histories: dict[str, list[tuple[datetime.date | None, float]]] = {}
        shifted: dict[str, list[tuple[datetime.date | None, float]]] = {}
        for day, (count, factory) in days.items():
            gauge, today = day
            history = histories.setdefault(gauge, [])
            before = [
                _decayed(kind, earlier, (today - then).days if today and then else 0)
                for then, earlier in history[-_DAYS_COMPARED:]
            ]
            by_factory = factory and len(before) < _DAYS_COMPARED
            expected = factory if by_factory or not before else fmean(before)
            source = "the factory count" if by_factory else "the mean of the days before"
            found = _check(kind, tolerance, count, expected, source)
            yield day, kind, expected, found
            # A count that was out is no measure of later ones, unless the shift proves lasting.
            run = shifted.pop(gauge, [])
            if found is None or found.severity != "invalid":
                history.append((today, count))
                continue
            run = [own for own in run if abs(100 * (count / own[1] - 1)) <= tolerance]
            shifted[gauge] = [*run, (today, count)]
            if len(shifted[gauge]) == _DAYS_COMPARED:
                history += shifted.pop(gauge)


def _decayed(kind: str, count: float, days: float) -> float:
    return count * math.exp2(-days / _HALF_LIFE_DAYS[kind])


def gauge_findings(test: FieldTest, counts: dict[GaugeDay, list[Finding]]) -> list[Finding]:
    """What the day's counts say of a test, which need not repeat them on its own line.

    If its gauge has no count under that name, it may have been any that was counted.
    """
    own = counts.get((gauge_key(test.gauge), test.date), counts.get((ANY_GAUGE, test.date)))
    return own if own and is_by_gauge(test) else []


def is_by_gauge(test: FieldTest, *, surely: bool = False) -> bool:
    """A test of no stated method may be, unless its soil was weighed."""
    method = test.method or method_of(cast(dict[str, float], test.readings))
    may_be = method is None and "soil_g" not in test.readings and (test.gauge or not surely)
    return method == "nuclear" or bool(may_be)


def _check(
    kind: str, tolerance: float, count: float, expected: float | None, source: str
) -> Finding | None:
    if not expected:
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
