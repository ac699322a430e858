"""Whether a test's method suits the soil."""

from collections.abc import Iterator

from proctorlab import soils
from proctorlab.field.readings import METHOD_TITLES
from proctorlab.field.records import FieldTest
from proctorlab.field.reduction import Measured
from proctorlab.findings import Finding
from proctorlab.lab.oversize import NEEDED_ABOVE_PCT, Oversize
from proctorlab.lab.records import Soil

# Largest particle in mm, and the least hole in cm³. After AASHTO T 191, but not confirmed
# against it, so these only ever warn.
_LEAST_HOLES = ((4.75, 710), (12.5, 1415), (25, 2125), (50, 2830))
_LARGEST_FOR_SAND_MM = 38  # ASTM D1556
_LARGEST_HOLE_CM3 = 60_000
_NEARLY_SATURATED_PCT = 95


def check_suitability(
    test: FieldTest,
    measured: Measured,
    soil: Soil,
    oversize: Oversize | None,
    saturation_pct: float | None,
) -> Iterator[Finding]:
    method, uscs = measured.method, soil.uscs or ""
    largest_mm = test.readings.get("largest_particle_m", 0) * 1000
    oversize = oversize or soil.oversize
    stony = oversize is not None and oversize.retained_pct > NEEDED_ABOVE_PCT
    gravelly = uscs.startswith("G") or stony or largest_mm > 4.76
    organic = uscs[:1] in ("O", "P")
    reason = ""
    if method in ("sand-cone", "sand-replacement", "balloon"):
        if largest_mm > _LARGEST_FOR_SAND_MM and method != "sand-replacement":
            reason = f"particles over {_LARGEST_FOR_SAND_MM} mm; use a test pit"
        elif organic or (saturation_pct or 0) > _NEARLY_SATURATED_PCT:
            is_coarse = gravelly or soils.is_clean_coarse(soil.uscs)
            instead = "a gauge or a lined pit" if is_coarse else "a core cutter"
            reason = f"organic or nearly saturated soil, in which the hole closes; use {instead}"
        elif method == "balloon" and uscs.startswith("G"):
            reason = "gravel, which the membrane cannot follow; use sand"
        least = next((hole for size, hole in _LEAST_HOLES if largest_mm <= size + 0.01), 2830)
        if measured.hole_cm3 is not None and measured.hole_cm3 < least:
            message = (
                f"The hole, {measured.hole_cm3:.0f} cm³, is small: a slight error in it moves the "
                f"density a lot. Dig at least {least} cm³."
            )
            yield Finding("small-hole", "warning", message)
        if (measured.hole_cm3 or 0) > _LARGEST_HOLE_CM3:
            message = (
                f"These readings make a hole of {(measured.hole_cm3 or 0) / 1000:,.0f} litres, "
                "which is a test pit. Check the units of the masses."
            )
            yield Finding("large-hole", "warning", message)
    elif method in ("core-cutter", "needle") and (gravelly or soils.is_clean_coarse(soil.uscs)):
        reason = "sand or gravel; use sand replacement or a gauge"
    elif (
        method == "nuclear"
        and organic
        and {"oven_water_pct", "tin_dry_g"}.isdisjoint(test.readings)
    ):
        reason = "organic soil, in which it reads too wet; take the water content by oven"
    if method and reason:
        yield Finding(
            "unsuited-method", "warning", f"{METHOD_TITLES[method]} does not suit {reason}."
        )
    if "carbide_pct" in test.readings and gravelly:
        message = "The carbide tester does not suit coarse soil; take the water content by oven."
        yield Finding("unsuited-method", "warning", message)
