"""Step 6: does the curve have one rounded peak, and if not, which point is at fault?"""

from itertools import accumulate, pairwise

from proctorlab import phase, soils
from proctorlab.findings import Finding
from proctorlab.lab.review.slips import likeliest_slip
from proctorlab.lab.review.subject import Outcome, Subject, labels_of, name_points

_NOTICEABLE_DIP_MG_M3, _SERIOUS_DIP_MG_M3 = 0.0105, 0.0205
_SAG_MG_M3, _SPIKE_MG_M3 = 0.05, 0.06
_SPIKE_SATURATION_PCT = 5.0
_WETTEST_BULKING_PCT = 9.0


def _deepest_dip(densities: list[float]) -> tuple[float, int]:
    """How far a point lies below higher ground on both sides of it, and which point."""
    drier = accumulate(densities, max)
    wetter = reversed(list(accumulate(reversed(densities), max)))
    rims = map(min, drier, wetter)
    return max(
        (rim - density, i) for i, (rim, density) in enumerate(zip(rims, densities, strict=True))
    )


def _heights_over_chord(waters: list[float], densities: list[float]) -> list[float]:
    """For each inner point, its height over the straight line between its neighbours."""
    heights = []
    for i in range(1, len(waters) - 1):
        share = (waters[i] - waters[i - 1]) / (waters[i + 1] - waters[i - 1])
        heights.append(densities[i] - (1 - share) * densities[i - 1] - share * densities[i + 1])
    return heights


def check_form(subject: Subject) -> Outcome:
    waters, densities = subject.waters, subject.densities
    if len(waters) < 4:
        return "needs four points"
    depth, at = _deepest_dip(densities)
    if depth > _NOTICEABLE_DIP_MG_M3:
        if _is_bulking(subject, at):
            message = (
                f"The curve dips near w {waters[at]:.1f} % before it rises. In sand this is "
                "bulking, not an error: a little water holds the grains apart."
            )
            if not subject.test.soil.uscs:
                point = name_points([subject.point_near(waters[at])])
                message += f" If this is no sand, check the weighings of {point}."
            return [Finding("shape", "note", message)]
        fault = f"The curve has two humps, with a dip of {subject.unit.show(depth)} between."
        return [_off_the_curve(subject, at, fault, depth > _SERIOUS_DIP_MG_M3)]
    for i, height in enumerate(_heights_over_chord(waters, densities), start=1):
        if height < -_SAG_MG_M3:
            return [_off_the_curve(subject, i, "The curve has a kink.", serious=True)]
        if height > _SPIKE_MG_M3 and _saturation_drop(subject, i) > _SPIKE_SATURATION_PCT:
            fault = "The curve has a spike: a wetter point is less saturated than this one."
            return [_off_the_curve(subject, i, fault, serious=True)]
    return []


def _saturation_drop(subject: Subject, at: int) -> float:
    here, wetter = (
        phase.saturation_pct(subject.densities[i], subject.waters[i], subject.gs)
        for i in (at, at + 1)
    )
    return here - wetter


def _is_bulking(subject: Subject, at: int) -> bool:
    """The density falls from the driest point to a dip, and has a single hump after it."""
    return (
        subject.waters[at] <= _WETTEST_BULKING_PCT
        and not soils.is_fine_grained(subject.test.soil.uscs)
        and not subject.test.soil.plasticity_index
        and all(a >= b for a, b in pairwise(subject.densities[: at + 1]))
        and _deepest_dip(subject.densities[at:])[0] <= _NOTICEABLE_DIP_MG_M3
    )


def _off_the_curve(subject: Subject, at: int, fault: str, serious: bool) -> Finding:
    if subject.grade(serious) == "note":
        near = name_points([subject.point_near(subject.waters[at])])
        return Finding("shape", "note", f"{fault} It is at {near}, and may be ordinary scatter.")
    slip = likeliest_slip(subject)
    points = slip.points if slip else [subject.point_near(subject.waters[at])]
    advice = slip.advice if slip else "Check its weighings, or repeat the specimen."
    message = f"{fault} The likeliest cause is {name_points(points)}. {advice}"
    return Finding("shape", "warning", message, labels_of(points))
