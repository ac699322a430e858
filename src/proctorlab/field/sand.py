"""The volume of a hole, from the sand that fills it."""

from proctorlab.errors import InputError
from proctorlab.field.readings import READINGS, Values, difference_of, need
from proctorlab.findings import Finding
from proctorlab.numerals import require_positive

_OTHER_CALIBRATIONS = ("sand_density_Mg_m3", "calibration_after_can_g")
_LEAST_IN_CONE_G = 50
_POURED_MG_M3 = (1.1, 2.0)
# A cone's worth of sand counted once too often, or too seldom, falls outside this.
_CALIBRATED_MG_M3 = (1.25, 1.75)


def _calibration(values: Values) -> tuple[float, float]:
    """The mass of sand that the cone holds, and the sand's density."""
    in_turn = "calibration_after_cone_g" in values
    if in_turn and "cone_sand_g" not in values:
        cone = difference_of(values, "calibration_full_g", "calibration_after_cone_g")
    elif "sand_in_hole_g" in values and "calibration_after_can_g" not in values:
        cone = values.get("cone_sand_g", 0)
    else:
        cone = need(values, "cone_sand_g")
    if 0 < cone < _LEAST_IN_CONE_G:
        raise InputError(
            f"No cone holds as little as {cone:.3g} g of sand. Give the sand's mass, not the "
            "cone's volume, and check its unit.",
            field="cone_sand_g",
        )
    if "calibration_sand_g" in values and values.keys().isdisjoint(_OTHER_CALIBRATIONS):
        require_positive("can_volume_cm3", "The can's volume", need(values, "can_volume_cm3"))
        values = {
            **values,
            "sand_density_Mg_m3": values["calibration_sand_g"] / values["can_volume_cm3"],
        }
    if "calibration_after_can_g" not in values or "sand_density_Mg_m3" in values:
        density = need(values, "sand_density_Mg_m3")
        if not _POURED_MG_M3[0] <= density <= _POURED_MG_M3[1]:
            raise InputError(
                f"The sand's density is {density:g} Mg/m³, but must lie between "
                f"{_POURED_MG_M3[0]:g} and {_POURED_MG_M3[1]:g} Mg/m³. Check the figure.",
                field="sand_density_Mg_m3",
            )
        return cone, density
    # IS 2720-28 weighs the cone's sand by itself, and fills the can from a full cylinder.
    start = "calibration_after_cone_g" if in_turn else "calibration_full_g"
    in_can = difference_of(values, start, "calibration_after_can_g") - cone
    require_positive("can_volume_cm3", "The can's volume", need(values, "can_volume_cm3"))
    density = in_can / values["can_volume_cm3"]
    if not _CALIBRATED_MG_M3[0] <= density <= _CALIBRATED_MG_M3[1]:
        raise InputError(
            f"The calibration gives sand of {density:.2f} Mg/m³, which is unlikely. It was taken "
            f'that the can was filled next after "{READINGS[start].title}". Check the masses, or '
            "give the sand's density instead.",
            field="calibration_after_can_g",
        )
    return cone, density


def with_full_cylinder(values: Values, findings: list[Finding]) -> Values:
    """The cylinder is usually filled to one mass, which is then written only once."""
    needed = ["sand_before_g"] * ("sand_after_g" in values)
    needed += ["calibration_full_g"] * ("calibration_after_can_g" in values)
    full = values.get("calibration_full_g") or values.get("sand_before_g")
    if not full or all(key in values for key in needed):
        return values
    message = "The sand was given one full mass, which was taken to hold for every pour."
    findings.append(Finding("reading", "note", message))
    return {**dict.fromkeys(needed, full), **values}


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
