"""The volume of a hole, from the sand that fills it."""

from proctorlab.errors import InputError
from proctorlab.field.readings import Values, difference_of, need
from proctorlab.numerals import require_positive, require_range


def _calibration(values: Values) -> tuple[float, float]:
    """The mass of sand that the cone holds, and the sand's density."""
    if "calibration_after_can_g" not in values or "sand_density_Mg_m3" in values:
        cone = (
            values.get("cone_sand_g", 0)
            if "sand_in_hole_g" in values
            else need(values, "cone_sand_g")
        )
        density = need(values, "sand_density_Mg_m3")
    else:
        cone = difference_of(values, "calibration_full_g", "calibration_after_cone_g")
        in_can = difference_of(values, "calibration_after_cone_g", "calibration_after_can_g") - cone
        require_positive("can_volume_cm3", "The can's volume", need(values, "can_volume_cm3"))
        density = in_can / values["can_volume_cm3"]
    require_range("sand_density_Mg_m3", "The sand's density, in Mg/m³,", density, 1.1, 2.0)
    return cone, density


def sand_hole_cm3(values: Values) -> float:
    cone, density = _calibration(values)
    if "sand_after_g" in values:
        used = difference_of(values, "sand_before_g", "sand_after_g")
    elif "sand_used_g" in values:
        used = values["sand_used_g"]
    else:
        used = values["sand_in_hole_g"] + cone
    if used <= cone:
        raise InputError(
            "No more sand was used than fills the cone. Check both masses.", field="cone_sand_g"
        )
    return (used - cone) / density
