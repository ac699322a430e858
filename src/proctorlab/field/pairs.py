"""A gauge beside the oven and the sand cone: its bias, the scatter, and the offset to set."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from statistics import fmean, stdev
from typing import Literal, NamedTuple, cast

from proctorlab import phase
from proctorlab.errors import InputError, quoted
from proctorlab.field.places import same_spot, spot_of, tests_apart
from proctorlab.field.readings import Values
from proctorlab.field.reduction import gauge_water_offset, oven_water
from proctorlab.field.results import Result
from proctorlab.field.specification import name_key
from proctorlab.findings import Finding
from proctorlab.units import Unit

_BY_WEIGHING = ("sand-cone", "sand-replacement", "core-cutter", "balloon")
_LEAST_PAIRS, _MOST_AT_A_SPOT = 3, 8
# Working figures, which claim no conformance.
_MATTERS = {"wet density": 0.032, "water": 1.0}
_STUDENT = (12.71, 4.3, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26)
"""For 95 %, from two pairs up."""


class Bias(NamedTuple):
    gauge: str
    of: Literal["wet density", "water"]
    pairs: int
    offset: float
    """To add to the gauge's reading, in Mg/m³ or points."""
    scatter: float | None
    """The standard deviation of the differences."""
    k: float | None = None
    """The offset of water as a gauge's K."""
    applied: float = 0.0
    """How much of the offset the log applies already."""

    @property
    def doubt(self) -> float:
        """How far the offset itself may be out."""
        student = _STUDENT[self.pairs - 2] if 1 < self.pairs < 11 else 2.1
        return math.inf if self.scatter is None else student * self.scatter / math.sqrt(self.pairs)


class _Reading(NamedTuple):
    value: float
    offset: float


def _wet_and_water(result: Result) -> tuple[float, float] | None:
    own = result.measured
    if own is None or own.water_content_pct is None or result.test.is_void:
        return None
    return phase.bulk_density(own.dry_density_Mg_m3, own.water_content_pct), own.water_content_pct


def _are_paired(shot: Result, check: Result) -> bool:
    """At one spot on one day. A retest has been reworked in between."""
    one, other = shot.test, check.test
    is_named = name_key(other.may_retest) == name_key(one.id) and not spot_of(other.place)
    return (
        not (one.retest_of or other.retest_of)
        and (is_named or same_spot(one.place, other.place))
        and not tests_apart(one, other)
    )


def _pairs(results: Sequence[Result]) -> Iterator[tuple[Result, Result]]:
    checks = [result for result in results if result.method in _BY_WEIGHING]
    shots: dict[object, list[Result]] = {}
    for result in (own for own in results if own.method == "nuclear") if checks else ():
        test = result.test
        shots.setdefault((test.date, spot_of(test.place) or name_key(test.id)), []).append(result)
    for check in checks if shots else ():
        test = check.test
        near = shots.get((test.date, spot_of(test.place) or name_key(test.may_retest)), [])
        fitting = [shot for shot in near[:_MOST_AT_A_SPOT] if _are_paired(shot, check)]
        named = [own for own in fitting if name_key(own.test.id) == name_key(test.may_retest)]
        # Among several shots at one place, there is no telling which was checked.
        if len(fitting := named or fitting) == 1 and len(near) <= _MOST_AT_A_SPOT:
            yield fitting[0], check


def _as_read(shot: Result) -> tuple[_Reading, _Reading] | None:
    """Wet density and water, before the log's own offsets."""
    own, readings = _wet_and_water(shot), cast(Values, shot.test.readings)
    if own is None:
        return None
    water = readings.get("water_pct", own[1])
    water = (water + readings.get("second_water_pct", water)) / 2
    wet = (own[0] - readings.get("density_offset_Mg_m3", 0)) / readings.get("density_factor", 1)
    return _Reading(wet, own[0] - wet), _Reading(water, gauge_water_offset(readings, water))


def _by_oven(shot: Result) -> float | None:
    readings = cast(Values, shot.test.readings)
    if len(readings) > 2 and shot.method in ("nuclear", None) and "water_pct" in readings:
        with suppress(InputError):
            return oven_water(readings)
    return None


def biases(results: Sequence[Result]) -> list[Bias]:
    found: dict[tuple[str, Literal["wet density", "water"]], list[tuple[_Reading, float]]] = {}
    for shot in results:
        if (dried := _by_oven(shot)) is not None and (read := _as_read(shot)):
            found.setdefault((shot.test.gauge, "water"), []).append((read[1], dried))
    for shot, check in _pairs(results):
        if (read := _as_read(shot)) and (weighed := _wet_and_water(check)):
            found.setdefault((shot.test.gauge, "wet density"), []).append((read[0], weighed[0]))
            # The same figure on both lines is one reading, copied.
            if _by_oven(shot) is None and read[1].value != weighed[1]:
                found.setdefault((shot.test.gauge, "water"), []).append((read[1], weighed[1]))
    return [
        Bias(
            gauge,
            of,
            len(pairs),
            fmean(gaps := [true - read.value for read, true in pairs]),
            stdev(gaps) if len(gaps) > 1 else None,
            fmean(1000 * (b - a.value) / (100 + a.value) for a, b in pairs)
            if of == "water"
            else None,
            fmean(read.offset for read, _ in pairs),
        )
        for (gauge, of), pairs in found.items()
    ]


def bias_finding(bias: Bias, unit: Unit) -> Finding:
    def amount(value: float) -> str:
        return f"{abs(value):.1f} points" if bias.of == "water" else unit.show(abs(value))

    gauge = f"gauge {quoted(bias.gauge)}" if bias.gauge else "the gauge"
    ways = (
        ("drier", "wetter")
        if bias.of == "water"
        else ("lower in wet density", "higher in wet density")
    )
    scatter = f", with a scatter of {amount(bias.scatter)}" if bias.scatter is not None else ""
    said = (
        f"In {bias.pairs} paired test{'s' * (bias.pairs > 1)}, {gauge} read {amount(bias.offset)} "
        f"{ways[bias.offset < 0]} than {'the oven' if bias.of == 'water' else 'the hole'}{scatter}."
    )
    offset = f"{'+' if bias.offset > 0 else '-'}{amount(bias.offset)}"
    offset += f" (K {bias.k:+.1f})" if bias.k is not None else ""
    left, has_one = bias.offset - bias.applied, abs(bias.applied) > 1e-9
    matters = abs(left) > _MATTERS[bias.of]
    if bias.pairs < _LEAST_PAIRS:
        cure = f"Make at least {_LEAST_PAIRS} pairs before you set an offset."
    elif abs(left) > bias.doubt + 1e-9:
        instead = "in place of the log's" if has_one else "on top of any that is set in the gauge"
        cure = f"For this soil, use an offset of {offset}, {instead}."
        cure += f" It is good to {amount(bias.doubt)}."
    elif matters := matters or (bias.scatter or 0) > 1.5 * _MATTERS[bias.of]:
        cure = f"The offset would be {offset}, but the pairs disagree too much. Make more."
    else:
        upshot = "the log's offset is right" if has_one else "no offset is needed"
        cure = f"Within their scatter, {upshot}."
    # Too dry, or too dense, it overstates the dry density.
    flatters = abs(left) > _MATTERS[bias.of] and (left > 0) == (bias.of == "water")
    said += " So its tests that were not checked may look better than they are." * flatters
    return Finding("gauge-bias", "warning" if matters else "note", f"{said} {cure}")
