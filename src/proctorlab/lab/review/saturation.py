"""Steps 4 and 5: where the curve lies against the zero air voids line."""

import re

from proctorlab import phase, soils
from proctorlab.errors import capitalised
from proctorlab.findings import Finding, Severity
from proctorlab.lab.review.subject import NEEDS_PEAK, Outcome, Subject, labels_of, name_points

USUAL_AT_OPTIMUM_PCT = (75.0, 90.0)
SATURATED_PCT = 100.05
"""Saturation that shows as over 100 to one decimal."""
_LOW_FOR_FINE_SOIL_PCT, _LOW_FOR_ANY_SOIL_PCT = 70.0, 50.0
_LEAST_WET_SIDE_PCT = {"scs": 85.0, "general": 80.0}
_DIVERGING_PCT, _FALSE_PEAK_PCT = 3.0, 45.0
_LITTLE_LOW_GS = 0.15
_LIGHTEST_ORDINARY_GS = 2.60
_SAND = re.compile(r"(?i)\bsand\b")
_NEEDS_GS = "needs the specific gravity (Gs)"


def _low_is_serious(subject: Subject, saturation: float) -> bool:
    """The usual range comes from fine soil at standard effort, and counts for less elsewhere."""
    uscs = subject.test.soil.uscs
    if soils.is_clean_coarse(uscs) or subject.effort == "vibratory":
        return False
    if soils.is_fine_grained(uscs) and subject.effort in (None, "standard"):
        return saturation < _LOW_FOR_FINE_SOIL_PCT
    return saturation < _LOW_FOR_ANY_SOIL_PCT


def _cause_of_low(subject: Subject, density: float, water: float, wanted: float) -> str:
    if soils.is_clean_coarse(subject.test.soil.uscs):
        return "That is usual in clean sand or gravel, which drains as it is compacted."
    if subject.gs <= _LIGHTEST_ORDINARY_GS:
        return "Check Gs, the mould's mass and volume, and the water contents."
    lighter = phase.saturation_pct(density, water, _LIGHTEST_ORDINARY_GS)
    if lighter >= wanted:
        return f"A Gs of {_LIGHTEST_ORDINARY_GS:.2f} would give {lighter:.1f} %: check Gs."
    return (
        f"Even a Gs of {_LIGHTEST_ORDINARY_GS:.2f} gives only {lighter:.1f} %, so Gs alone is not "
        "the cause. Unless the soil drains, check the mould's mass and volume and the drying."
    )


def _false_dry_peak(subject: Subject, density: float, saturation: float) -> Finding | None:
    """Damp sand has a hump of its own, well dry of the true one."""
    soil, wettest = subject.test.soil, subject.points[-1].saturation_pct
    in_words = not soil.uscs and _SAND.search(subject.test.detail("description"))
    is_sand = (soil.uscs or "").startswith("S") or soil.aashto == "A-3" or in_words
    if not is_sand or saturation >= _FALSE_PEAK_PCT or wettest >= _LOW_FOR_FINE_SOIL_PCT:
        return None
    message = (
        f"The peak is only {saturation:.0f} % saturated, and the wettest point {wettest:.0f} %. "
        "Sand often has a false peak on the dry side, and a higher one beyond. Compact wetter "
        f"specimens, up to about {phase.water_at_saturation(density, subject.gs, 85):.0f} %. If "
        "water runs out of the mould, use relative density instead."
    )
    return Finding("false-peak", "warning", message)


def check_optimum(subject: Subject) -> Outcome:
    if subject.peak is None:
        return NEEDS_PEAK
    density, water = subject.peak.max_dry_density_Mg_m3, subject.peak.optimum_water_content_pct
    saturation = phase.saturation_pct(density, water, subject.gs)
    low, high = USUAL_AT_OPTIMUM_PCT
    soil = subject.test.soil
    if low <= round(saturation, 1) <= high:
        return [] if soil.gs else _NEEDS_GS
    if saturation < low:
        serious, cause = (
            _low_is_serious(subject, saturation),
            _cause_of_low(subject, density, water, low),
        )
    else:
        serious = saturation > SATURATED_PCT
        cause = "Gs may be higher than that, or the mould's volume larger than recorded."
    amount = f"{saturation:.1f} %" if saturation < 1000 else "far over 100 %"
    message = (
        f"Saturation at optimum is {amount} with Gs {soil.gs_text}; {low:g} to {high:g} % is "
        f"usual. {cause}"
    )
    found = Finding("optimum-saturation", subject.grade(serious), message)
    return [*filter(None, [_false_dry_peak(subject, density, saturation)]), found]


def check_wet_side(subject: Subject) -> Outcome:
    if any(point.saturation_pct > SATURATED_PCT for point in subject.points):
        return [_beyond_saturation(subject)]
    peak, soil = subject.peak, subject.test.soil
    if peak is None:
        return NEEDS_PEAK
    wettest = subject.points[-1]
    if wettest.water_content_pct <= peak.optimum_water_content_pct:
        return "needs a point wet of optimum"
    least = _LEAST_WET_SIDE_PCT[subject.rules]
    if wettest.saturation_pct >= least:
        return [] if soil.gs else _NEEDS_GS
    at_optimum = phase.saturation_pct(
        peak.max_dry_density_Mg_m3, peak.optimum_water_content_pct, subject.gs
    )
    diverges = wettest.saturation_pct < at_optimum - _DIVERGING_PCT
    serious = _low_is_serious(subject, wettest.saturation_pct)
    course = "It should be near 90 %."
    if diverges:
        serious = not soils.is_clean_coarse(soil.uscs)
        course = (
            f"That is down from {at_optimum:.1f} % at optimum: the wet side is not parallel to "
            "the zero air voids line, as when water drains out or soil is lost before weighing."
        )
    cause = _cause_of_low(subject, wettest.dry_density_Mg_m3, wettest.water_content_pct, 90)
    message = (
        f"The wettest {name_points([wettest])} is only {wettest.saturation_pct:.1f} % saturated. "
        f"{course} {cause}"
    )
    return [Finding("wet-side", subject.grade(serious), message)]


def _beyond_saturation(subject: Subject) -> Finding:
    beyond = [point for point in subject.points if point.saturation_pct > SATURATED_PCT]
    needed = max(phase.least_gs(p.dry_density_Mg_m3, p.water_content_pct) for p in beyond)
    # To two places, it must not read as the very Gs that failed.
    needed, soil = max(needed, subject.gs + 0.01), subject.test.soil
    believable = needed <= max(soils.GREATEST_ORDINARY_GS, subject.gs + _LITTLE_LOW_GS)
    excusable = believable and not soil.gs_measured and subject.rules == "general"
    severity: Severity = "warning" if excusable else "invalid"
    weighings = "the mould's mass and volume and the water contents"
    if not believable and all(p.specimen.dry_density_Mg_m3 for p in beyond):
        weighings = "that the densities are dry and not wet, and the water contents"
    if needed > phase.GREATEST_GS:
        cure = f"No mineral is heavy enough to explain that. Check {weighings}."
    elif believable and soil.gs_measured:
        cure = f"It would take a Gs of {needed:.2f}. Check {weighings}, then measure Gs again."
    elif believable:
        cure = f"A Gs of {needed:.2f} would clear the line, which is believable. Measure Gs."
    else:
        rare = needed <= soils.GREATEST_IRON_RICH_GS
        cure = (
            f"It would take a Gs of {needed:.2f}, which no ordinary soil has"
            f"{' (only an iron-rich or micaceous one)' if rare else ''}. Check {weighings}."
        )
    names = name_points(beyond)
    message = (
        f"{capitalised(names)} {'lie' if len(beyond) > 1 else 'lies'} beyond the zero "
        f"air voids line for Gs {soil.gs_text}, which is impossible. {cure}"
    )
    return Finding("beyond-saturation", severity, message, labels_of(beyond))
