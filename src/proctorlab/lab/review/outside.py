"""Another laboratory's peak. With no points it cannot be reviewed, only seen to be possible."""

from collections.abc import Iterator

from proctorlab import phase, soils
from proctorlab.errors import quoted
from proctorlab.findings import Finding
from proctorlab.lab.records import CompactionTest, OutsideResult, Peak
from proctorlab.lab.review.saturation import SATURATED_PCT
from proctorlab.units import Unit

_LEAST_SATURATION_PCT = 50.0
_LEAST_OPTIMUM_PCT = 1.0
# Enough for another Gs of the stones, and for the report's rounding.
_CORRECTIONS_AGREE_MG_M3, _CORRECTIONS_AGREE_PCT = 0.03, 1.5


def check_outside(test: CompactionTest, outside: OutsideResult, unit: Unit) -> Iterator[Finding]:
    yield from _against_saturation(test, outside.peak, unit)
    if (water := outside.peak.optimum_water_content_pct) < _LEAST_OPTIMUM_PCT:
        message = (
            f"No soil has an optimum of {water:g} %. If it is a fraction, write {100 * water:g}."
        )
        yield Finding("fraction", "invalid", message)
    if outside.corrected:
        yield from _against_our_correction(test, outside.peak, outside.corrected, unit)
    elif (stones := test.soil.oversize) and stones.retained_pct:
        yield from stones.findings()
        yield from stones.sieve_findings(test.method.sieve_mm if test.method else None)
    message = (
        f"The peak is as {quoted(outside.laboratory)} reported it. Its points were not seen, so "
        "the curve has not been reviewed."
    )
    yield Finding("outside-curve", "note", message)


def _against_saturation(test: CompactionTest, peak: Peak, unit: Unit) -> Iterator[Finding]:
    soil, density, water = test.soil, peak.max_dry_density_Mg_m3, peak.optimum_water_content_pct
    saturation = phase.saturation_pct(density, water, soil.used_gs)
    shown = f"{unit.show(density)} at {water:.1f} %"
    cure = "Check both figures, and the density's unit, against their report"
    if saturation > SATURATED_PCT:
        needed = phase.least_gs(density, water)
        believable = not soil.gs_measured and needed <= soils.GREATEST_ORDINARY_GS
        cure += f"; a Gs of {needed:.2f} would explain it, so ask for theirs" * believable
        message = f"{shown} lies beyond the zero air voids line for Gs {soil.gs_text}. {cure}."
        yield Finding("beyond-saturation", "warning" if believable else "invalid", message)
    elif saturation < _LEAST_SATURATION_PCT and not soils.is_clean_coarse(soil.uscs):
        message = (
            f"{shown} is only {saturation:.0f} % saturated, which is unusual but for clean sand "
            f"or gravel. A low maximum flatters every field test. {cure}."
        )
        yield Finding("optimum-saturation", "warning", message)


def _against_our_correction(
    test: CompactionTest, peak: Peak, corrected: Peak, unit: Unit
) -> Iterator[Finding]:
    stones, theirs = test.soil.oversize, corrected.max_dry_density_Mg_m3
    if stones is None or not stones.retained_pct:
        message = "A corrected peak needs the share of oversize that it was corrected for."
        yield Finding("outside-correction", "invalid", message)
        return
    density, water = stones.to_whole(peak.max_dry_density_Mg_m3, peak.optimum_water_content_pct)
    if theirs < peak.max_dry_density_Mg_m3 < density:
        message = (
            "The corrected maximum is under the one as tested, but stones make a soil denser. "
            "Check whether the two were swapped."
        )
        yield Finding("outside-correction", "invalid", message)
    elif (
        abs(theirs - density) > _CORRECTIONS_AGREE_MG_M3
        or abs(corrected.optimum_water_content_pct - water) > _CORRECTIONS_AGREE_PCT
    ):
        message = (
            f"Their corrected peak is {unit.show(theirs)} at "
            f"{corrected.optimum_water_content_pct:.1f} %, but {stones.retained_pct:.3g} % "
            f"oversize of Gs {stones.used_gs:.2f} gives {unit.show(density)} at {water:.1f} %. "
            "Check the figures against their report."
        )
        yield Finding("outside-correction", "warning", message)
    if not stones.within_limit:
        yield from stones.findings()
