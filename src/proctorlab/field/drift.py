"""Signs across a job that a curve no longer stands for the fill. See docs/measurements.md."""

import math
from collections.abc import Iterator, Sequence
from datetime import date
from statistics import fmean, median, variance
from typing import NamedTuple

from proctorlab.field.results import Result
from proctorlab.findings import Finding

_FIRST, _LATEST, _LEAST_DAYS = 40, 12, 4
_LEAST_COMPACTION_PCT, _LEAST_WATER_PCT, _MOST_SATURATION_PCT = 3.3, 1.2, 4.5
_STANDARD_ERRORS = 3.5
_TOO_GOOD_PCT = {"standard": 104.0}
_TOO_GOOD_AT_ANY_OTHER_EFFORT_PCT = 102.5


class _Shot(NamedTuple):
    day: date
    compaction: float
    from_optimum: float
    saturation: float
    result: Result


def check_drift(results: Sequence[Result]) -> Iterator[Finding]:
    """Each curve's latest tests against its first, in each zone. Retests are not at random."""
    series: dict[tuple[object, ...], list[_Shot]] = {}
    for result in results:
        state, test, reference = result.state, result.test, result.reference
        if not (state and reference) or test.retest_of or test.is_void:
            continue
        figures = state.relative_compaction_pct, state.water_from_optimum_pct, state.saturation_pct
        if figures[0] and figures[1] is not None and figures[2] and figures[2] < 110:
            key = result.curve_name, reference.max_dry_density_Mg_m3, result.zone_name
            shot = _Shot(test.date or date.min, figures[0], figures[1], figures[2], result)
            series.setdefault(key, []).append(shot)
    for shots in series.values():
        shots.sort(key=lambda shot: shot.day)
        if len(shots) >= _LATEST and (sign := _sign_of_change(shots)):
            last = shots[-1].result
            curve = f"curve {last.curve_name}" if last.curve_name else "this peak"
            zone = f" in zone {last.zone_name}" * bool(last.zone_name)
            message = (
                f"The latest tests by {curve}{zone} {sign} Check with a one-point test, and make a "
                "new curve if it is off the old one."
            )
            yield Finding("drift", "warning", message)


def _latest(shots: list[_Shot]) -> list[_Shot]:
    """Over several days, so that one day's weather is not taken for a change."""
    count, days = 0, set[date]()
    for shot in reversed(shots):
        if count >= _LATEST and (len(days) >= _LEAST_DAYS or days == {date.min}):
            break
        count += 1
        days.add(shot.day)
    # Where many tests are made in a day, the job may have had no more days than that.
    return shots[-max(min(count, len(shots) // 2), _LATEST) :]


def _sign_of_change(shots: list[_Shot]) -> str:
    latest, first = _latest(shots), shots[:_FIRST]
    first = first[: len(shots) - len(latest)]
    now = [shot.compaction for shot in latest]
    if len(first) >= _LATEST:
        then = [shot.compaction for shot in first]
        denser = fmean(now) - fmean(then)
        wetter = fmean(s.from_optimum for s in latest) - fmean(s.from_optimum for s in first)
        fuller = fmean(s.saturation for s in latest) - fmean(s.saturation for s in first)
        error = math.sqrt(variance(now) / len(now) + variance(then) / len(then))
        # Weather and rolling change the saturation. Another soil moves along the line of optimums.
        if (
            abs(denser) >= max(_LEAST_COMPACTION_PCT, _STANDARD_ERRORS * error)
            and -math.copysign(1, denser) * wetter >= _LEAST_WATER_PCT
            and abs(fuller) <= _MOST_SATURATION_PCT
        ):
            return (
                f"average {fmean(now):.1f} % against {fmean(then):.1f} % at first, and are "
                f"{abs(wetter):.1f} points {'wetter' if wetter > 0 else 'drier'} at much the same "
                "saturation. The borrow may have changed."
            )
    reference = latest[-1].result.reference
    effort = reference.method.effort if reference and reference.method else "standard"
    if median(now) > _TOO_GOOD_PCT.get(effort, _TOO_GOOD_AT_ANY_OTHER_EFFORT_PCT):
        return (
            f"are mostly at {median(now):.0f} % or more, so the fill may have outgrown the curve."
        )
    return ""
