"""The Proctor needle, read against the laboratory's calibration."""

from itertools import pairwise

from proctorlab.errors import InputError
from proctorlab.field.readings import Values, need
from proctorlab.findings import Finding
from proctorlab.lab.curve import Curve
from proctorlab.numerals import require_positive
from proctorlab.units import (
    GRAVITY,
)


def _resistance_kPa(force_g: float, area_m2: float) -> float:
    return force_g * GRAVITY / 1e6 / area_m2


def from_needle(
    values: Values, curve: Curve | None, findings: list[Finding], *, needs_density: bool
) -> tuple[float, float]:
    resistance = values.get("needle_kPa")
    if resistance is None:
        require_positive("needle_area_m2", "The tip's area", need(values, "needle_area_m2"))
        resistance = _resistance_kPa(need(values, "needle_force_g"), values["needle_area_m2"])
    points = curve.points if curve else ()
    calibration = [
        (p.water_content_pct, r)
        for p in points
        if (r := p.specimen.needle_kPa) and not p.specimen.left_out
    ]
    if curve is None or curve.shape is None or len(calibration) < 3:
        raise InputError(
            "A needle test needs a curve whose worksheet has the needle's resistance for at least "
            "three specimens."
        )
    waters = {
        round(dry + (wet - dry) * (firm - resistance) / (firm - soft), 6)
        for (dry, firm), (wet, soft) in pairwise(calibration)
        if min(firm, soft) <= resistance <= max(firm, soft) and firm != soft
    }
    if len(waters) != 1:
        fault = "matches more than one water content on" if waters else "is outside"
        raise InputError(
            f"A resistance of {resistance:.0f} kPa {fault} the calibration. Use another method."
        )
    water = waters.pop()
    if needs_density:
        message = (
            "The needle gives the water content; the density is the laboratory curve's at that "
            "water content, and was not measured in the fill. Confirm it by another method."
        )
        findings.append(Finding("needle-estimate", "warning", message))
    return water, curve.shape.density_at(water)
