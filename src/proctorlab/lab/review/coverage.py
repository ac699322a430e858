"""Steps 1 to 3: are there enough points, in the right places, to read a peak?"""

from itertools import pairwise

from proctorlab.findings import Finding, Severity
from proctorlab.lab.review.subject import NEEDS_PEAK, Outcome, Subject

LEAST_POINTS = 4
STEP_PCT = 2.0
_WIDE_BESIDE_PEAK_PCT = 4.0
_READING_PCT = 0.05
"""Half the last place of a water content: a gap shown as 2.0 is not over 2."""
_MIXING_PCT = 0.25
"""How closely a technician can hit the water content aimed at."""
_CLEAR_OF_OPTIMUM_PCT = 0.5
_CLEAR_FALL_MG_M3 = 0.03
_FLAT_MG_M3 = 0.02


def next_water_pct(subject: Subject) -> float | None:
    """Where to put the next specimen when the points show no peak."""
    waters, densities = subject.waters, subject.densities
    if subject.fitted is not None or len(waters) < 2:
        return None
    highest = max(densities)
    if densities[-1] >= highest:
        return waters[-1] + STEP_PCT
    if densities[0] >= highest:
        return max(waters[0] - STEP_PCT, 0)
    return None


def check_peak(subject: Subject) -> Outcome:
    count = len(subject.waters)
    found = []
    if count < LEAST_POINTS:
        message = (
            f"There {'is only 1 point' if count == 1 else f'are only {count} points'} at "
            f"different water contents; a curve needs at least {LEAST_POINTS}. Compact more "
            f"specimens, about {STEP_PCT:g} points of water apart."
        )
        found.append(Finding("too-few-points", "invalid" if count < 3 else "warning", message))
    if count >= 3 and subject.fitted is None:
        severity: Severity = "warning" if subject.peak else "invalid"
        found.append(Finding("no-peak", severity, _why_no_peak(subject)))
    elif count >= 3 and max(subject.densities) - min(subject.densities) < _FLAT_MG_M3:
        message = (
            f"All points lie within {subject.unit.show(_FLAT_MG_M3)} of each other, too flat to "
            "fix an optimum. Test a wider range of water; a free-draining soil may have no peak."
        )
        found.append(Finding("shape", "warning", message))
    return found


def _why_no_peak(subject: Subject) -> str:
    following = next_water_pct(subject)
    if following is None:
        return (
            f"The {subject.test.fit} fit has no peak within the tested range, although the "
            "points have one. Use the smooth fit."
        )
    if following > subject.waters[-1]:
        return (
            f"The density has not begun to fall at the wettest point (w {subject.waters[-1]:.1f} "
            f"%), so the points show no maximum. Compact a wetter specimen, near {following:.0f} %."
        )
    return (
        f"The driest point (w {subject.waters[0]:.1f} %) is the densest, so the points show no "
        f"maximum. Compact a drier specimen, near {following:.0f} %."
        + (" Clean sand can be densest when dry: use relative density." if following < 3 else "")
    )


def check_spacing(subject: Subject) -> Outcome:
    if len(subject.waters) < 2:
        return "needs two points"
    widest = STEP_PCT + (_READING_PCT if subject.rules == "scs" else _MIXING_PCT)
    wide = [(a, b) for a, b in pairwise(subject.waters) if b - a > widest]
    if not wide:
        return []
    beside = []
    if subject.peak is not None:
        optimum = subject.peak.optimum_water_content_pct
        clear = _CLEAR_OF_OPTIMUM_PCT
        beside = [(a, b) for a, b in wide if a - clear <= optimum <= b + clear]
    dry, wet = max(beside or wide, key=lambda gap: gap[1] - gap[0])
    serious = bool(beside) and wet - dry >= _WIDE_BESIDE_PEAK_PCT - _READING_PCT
    place = ", beside the peak" if beside else ", away from the peak" if subject.peak else ""
    others = f" {len(wide)} gaps are over {STEP_PCT:g} points." if len(wide) > 1 else ""
    message = (
        f"There is a gap of {wet - dry:.1f} points between w {dry:.1f} and {wet:.1f} %{place}."
        f"{others} A specimen near {(dry + wet) / 2:.1f} % would "
        f"{'fix the optimum better' if beside else 'fill it'}."
    )
    return [Finding("wide-spacing", subject.grade(serious), message)]


def check_bracketing(subject: Subject) -> Outcome:
    if subject.peak is None:
        return NEEDS_PEAK
    optimum, waters = subject.peak.optimum_water_content_pct, subject.waters
    drier = sum(water <= optimum - _CLEAR_OF_OPTIMUM_PCT for water in waters)
    wetter = sum(water >= optimum + _CLEAR_OF_OPTIMUM_PCT for water in waters)
    found = []
    for side, count, end, step in (("dry", drier, 0, -STEP_PCT), ("wet", wetter, -1, STEP_PCT)):
        if count >= 2:
            continue
        # One point well down the slope still proves the peak; one barely below it does not.
        fall = subject.peak.max_dry_density_Mg_m3 - subject.densities[end]
        serious = count == 0 or fall < _CLEAR_FALL_MG_M3
        far = abs(waters[end] - optimum) > 1.5 * STEP_PCT
        suggestion = (waters[end] + optimum) / 2 if far else max(waters[end] + step, 0)
        weak = f", and it is only {subject.unit.show(max(fall, 0))} below the peak"
        message = (
            f"{'Only one point lies' if count else 'No point lies'} clearly {side} of the optimum"
            f"{weak if serious and count else ''}; two are needed. Compact a specimen near "
            f"{suggestion:.1f} %."
        )
        found.append(Finding("not-bracketed", subject.grade(serious), message))
    return found
