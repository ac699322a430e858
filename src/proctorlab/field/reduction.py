"""From a field test's readings to its density and water content."""

from typing import NamedTuple, cast

from proctorlab import phase
from proctorlab.errors import InputError, listed, quoted
from proctorlab.field.corrections import corrected
from proctorlab.field.needle import from_needle
from proctorlab.field.readings import READINGS, Readings, TestMethod, Values, difference_of, need
from proctorlab.field.sand import sand_hole_cm3, with_full_cylinder
from proctorlab.field.specification import NO_REQUIREMENTS, Zone
from proctorlab.findings import Finding
from proctorlab.lab.curve import Curve
from proctorlab.lab.oversize import Oversize
from proctorlab.lab.specimens import density_of_weighing
from proctorlab.numerals import require_positive, require_range
from proctorlab.sample.tins import Tin, require_water
from proctorlab.units import (
    BY_SYMBOL,
    GREATEST_DENSITY,
    LEAST_DENSITY,
    Unit,
    require_density,
)

# The reading that shows which method a test used.
_TELLTALES: dict[str, TestMethod] = {
    **dict.fromkeys(("sand_after_g", "sand_used_g", "sand_in_hole_g"), "sand-cone"),
    "cutter_and_soil_g": "core-cutter",
    "balloon_second_cm3": "balloon",
    **dict.fromkeys(("needle_force_g", "needle_kPa"), "needle"),
    **dict.fromkeys(("water_density_Mg_m3", "second_bulk_density_Mg_m3"), "nuclear"),
}
_GAUGE_CONSTANTS = frozenset(
    {"density_count", "moisture_count", "gauge_k", "water_offset_pct"}
    | {"density_offset_Mg_m3", "density_factor"}
)
ROLLING_READINGS = frozenset({"passes", "lift_thickness_m"})
_OWN_FIGURE_SHARE = 0.005
_GAUGE_DISAGREES_PCT = 1.0


class Measured(NamedTuple):
    method: TestMethod | None
    dry_density_Mg_m3: float
    water_content_pct: float | None
    """None only where a dry density was given alone."""
    hole_cm3: float | None
    findings: list[Finding]
    own_dry_density_Mg_m3: float | None = None
    """The log's own figure, where it differs from what its readings give."""
    of_the_fines: bool = False
    """Whether the log has already taken the oversize out of these values."""


def method_of(values: Values) -> TestMethod | None:
    method = next((_TELLTALES[key] for key in values if key in _TELLTALES), None)
    if method == "sand-cone" and "calibration_after_can_g" in values:
        return "sand-replacement"
    if method is None and "soil_g" in values:
        return "core-cutter" if "volume_cm3" not in values and _has_cutter(values) else None
    return method or (None if _GAUGE_CONSTANTS.isdisjoint(values) else "nuclear")


def _has_cutter(values: Values) -> bool:
    return "cutter_volume_cm3" in values or "cutter_diameter_m" in values


def reduce(
    readings: Readings,
    method: TestMethod | None,
    zone: Zone,
    curve: Curve | None,
    unit: Unit,
    stones: Oversize | None = None,
) -> Measured:
    """`curve` calibrates a Proctor needle; `unit` is for the messages."""
    values = cast(Values, readings)
    if is_reduced(values) and method != "needle":
        water = values["water_pct"]
        dry = values.get("dry_density_Mg_m3") or phase.dry_density(
            values["bulk_density_Mg_m3"], water
        )
        return Measured(method, dry, water, None, [])
    _check_each(values)
    findings: list[Finding] = []
    method = method or method_of(values)
    values, of_the_fines = corrected(
        values, stones, lambda own: _reduce(own, method, zone, curve, unit)[1:3], findings, unit
    )
    measured = _reduce(values, method, zone, curve, unit)
    return measured._replace(findings=findings + measured.findings, of_the_fines=of_the_fines)


def check_readings(readings: Readings, method: TestMethod | None) -> None:
    """Refuse what is wrong whatever the curve and zone, so that its cell or box can be named."""
    keys = readings.keys()
    only_rolling = keys and keys <= ROLLING_READINGS
    if not only_rolling and keys.isdisjoint({"needle_kPa", "needle_force_g"}):
        reduce(readings, method, NO_REQUIREMENTS, None, BY_SYMBOL["Mg/m³"])


def is_reduced(values: Values) -> bool:
    """Just a sound density and water content, as most lines of most logs are."""
    density = values.get("dry_density_Mg_m3") or values.get("bulk_density_Mg_m3", 0)
    return (
        len(values) == 2
        and 0 < values.get("water_pct", 0) < 100
        and LEAST_DENSITY <= density <= GREATEST_DENSITY
    )


def _check_each(values: Values) -> None:
    for key, value in values.items():
        if key not in READINGS:
            raise InputError(
                f"{quoted(key)} is not a known reading. Use {listed(list(READINGS), 'or', 99)}."
            )
        if not 0 < value < 1e12 and not (READINGS[key].signed and abs(value) < 1000):
            require_positive(
                key, f"The {READINGS[key].title}", value, or_zero=READINGS[key].kind != "density"
            )


def _reduce(
    values: Values, method: TestMethod | None, zone: Zone, curve: Curve | None, unit: Unit
) -> Measured:
    if "soil_and_container_g" in values:
        values = {**values, "soil_g": difference_of(values, "soil_and_container_g", "container_g")}
    method = method or method_of(values)
    findings: list[Finding] = []
    values = with_full_cylinder(values, findings)
    stated_dry = values.get("dry_density_Mg_m3")
    require_density("dry_density_Mg_m3", stated_dry)
    bulk, hole = _bulk_density(values, method, zone, findings, unit)
    water = _water(values, bulk, stated_dry)
    if method == "needle" and (water is None or not (bulk or stated_dry)):
        water, inferred_dry = from_needle(
            values, curve, findings, needs_density=not (bulk or stated_dry)
        )
        stated_dry = stated_dry or (None if bulk else inferred_dry)
    if bulk is None and stated_dry is None:
        raise InputError(
            "There is no density, nor the readings to work one out. Fill them in, or map their "
            "columns with --column.",
            field="bulk_density_Mg_m3",
        )
    if bulk is not None and stated_dry is not None and stated_dry > bulk and hole is None:
        raise InputError(
            "The dry density is over the wet. Check whether they were swapped.",
            field="dry_density_Mg_m3",
        )
    final_water = _settled_water(values, water, method, zone, findings)
    require_water("water_pct", final_water)
    wet = bulk or phase.bulk_density(stated_dry or 0, water or 0)
    offset = _density_offset(values, wet) if method == "nuclear" and hole is None else 0
    if offset:
        message = f"The gauge's wet density was offset by {unit.show(offset)}."
        findings.append(Finding("gauge-offset", "note", message))
    if bulk is None:
        assert stated_dry is not None
        if water is None or (final_water == water and not offset):
            return Measured(method, stated_dry + offset, final_water, hole, findings)
        bulk = phase.bulk_density(stated_dry, water)
    if final_water is None:
        raise InputError(
            "The water content is missing, so the dry density is not known. Fill it in.",
            field="water_pct",
        )
    dry = phase.dry_density(bulk + offset, final_water)
    # The log may have worked its dry density out before the offsets and the oven, or after.
    as_read = dry if water is None else phase.dry_density(bulk, water)
    if "carbide_pct" in values and "water_pct" in values and final_water == water:
        # Two water contents, and nothing to say which governs: a pass needs both.
        by_dial = phase.dry_density(
            bulk + offset, _water({"carbide_pct": values["carbide_pct"]}, None, None) or 0
        )
        return Measured(method, dry, final_water, hole, findings, by_dial)
    if stated_dry is None or abs(stated_dry - as_read) <= _OWN_FIGURE_SHARE * as_read:
        return Measured(method, dry, final_water, hole, findings)
    differs = _check_own("dry", stated_dry, dry, findings, unit)
    return Measured(method, dry, final_water, hole, findings, stated_dry if differs else None)


def _density_offset(values: Values, wet: float) -> float:
    factor = values.get("density_factor", 1)
    if not 0.8 < factor < 1.2:
        message = f"A density correction factor of {factor:g} is not near 1. Check it."
        raise InputError(message, field="density_factor")
    return values.get("density_offset_Mg_m3", 0) + (factor - 1) * wet


def _soil_and_volume(values: Values, method: TestMethod | None) -> tuple[float, float] | None:
    raw = next((_TELLTALES[key] for key in values if key in _TELLTALES), None)
    if raw == "sand-cone":
        return need(values, "soil_g"), sand_hole_cm3(values)
    if raw == "balloon":
        # Some instruments read up as the water goes out, and some down.
        return need(values, "soil_g"), abs(
            need(values, "balloon_first_cm3") - values["balloon_second_cm3"]
        )
    if raw == "core-cutter":
        soil = difference_of(values, "cutter_and_soil_g", "cutter_g")
    elif "soil_g" in values:
        soil = values["soil_g"]
    else:
        return None
    if "volume_cm3" in values:
        return soil, values["volume_cm3"]
    if (
        method == "core-cutter"
        and "cutter_diameter_m" in values
        and "cutter_volume_cm3" not in values
    ):
        return soil, phase.cylinder_volume_cm3(
            values["cutter_diameter_m"], need(values, "cutter_height_m")
        )
    if method != "core-cutter" and not {"bulk_density_Mg_m3", "dry_density_Mg_m3"}.isdisjoint(
        values
    ):
        return None
    return soil, need(values, "cutter_volume_cm3" if method == "core-cutter" else "volume_cm3")


def _bulk_density(
    values: Values, method: TestMethod | None, zone: Zone, findings: list[Finding], unit: Unit
) -> tuple[float | None, float | None]:
    stated = values.get("bulk_density_Mg_m3")
    require_density("bulk_density_Mg_m3", stated)
    weighed = _soil_and_volume(values, method)
    if weighed is not None:
        require_positive("volume_cm3", "The volume", weighed[1])
        bulk = density_of_weighing(
            "soil_g" if "soil_g" in values else "cutter_and_soil_g", *weighed
        )
        if stated is not None:
            _check_own("wet", stated, bulk, findings, unit)
        return bulk, weighed[1]
    second = values.get("second_bulk_density_Mg_m3")
    if stated is None or second is None:
        return stated, None
    require_density("second_bulk_density_Mg_m3", second)
    if abs(stated - second) > zone.gauge_repeat_tolerance_Mg_m3:
        message = (
            f"The two wet densities differ by {unit.show(abs(stated - second))}; their mean was "
            "used. Seat the gauge again, clear of stones and voids."
        )
        findings.append(Finding("gauge-repeat", "warning", message))
    return (stated + second) / 2, None


def _check_own(which: str, stated: float, ours: float, findings: list[Finding], unit: Unit) -> bool:
    if differs := abs(stated - ours) > _OWN_FIGURE_SHARE * ours:
        message = (
            f"The log gives a {which} density of {unit.show(stated)}, but its readings give "
            f"{unit.show(ours)}, which was used. Check them."
        )
        findings.append(Finding("differs-from-sheet", "warning", message))
    return differs


def _water(values: Values, bulk: float | None, dry: float | None) -> float | None:
    """The water content as it was read on site, before any offset or oven check."""
    if "water_pct" in values:
        require_water("water_pct", values["water_pct"])
        return (values["water_pct"] + values.get("second_water_pct", values["water_pct"])) / 2
    if "carbide_pct" in values:
        dial = values["carbide_pct"]
        require_range("carbide_pct", "The carbide tester's dial", dial, 0, 60)
        return 100 * dial / (100 - dial)
    if "water_density_Mg_m3" in values and (bulk or dry):
        per_volume = values["water_density_Mg_m3"]
        if not 0 <= per_volume <= (most := 0.66 * (bulk or 1)):
            raise InputError(
                f"The water per volume is {per_volume:g} Mg/m³, but must lie between 0 and "
                f"{most:g} Mg/m³. Check the figure.",
                field="water_density_Mg_m3",
            )
        return 100 * per_volume / (bulk - per_volume if bulk else dry or 1)
    if bulk is not None and dry is not None and "tin_dry_g" not in values:
        return 100 * (bulk / dry - 1)
    return None


def oven_water(values: Values) -> float | None:
    if "tin_dry_g" not in values and "tin_wet_g" not in values:
        require_water("oven_water_pct", values.get("oven_water_pct"))
        return values.get("oven_water_pct")
    masses = {"tare_g": "tin_g", "wet_g": "tin_wet_g", "dry_g": "tin_dry_g"}
    try:
        return Tin(
            **{argument: need(values, key) for argument, key in masses.items()}
        ).water_content_pct
    except InputError as error:
        raise InputError(str(error), field=masses.get(error.field or "", error.field)) from None


def gauge_water_offset(values: Values, water: float) -> float:
    """In points, whether the log gives it so or as K."""
    return values.get("water_offset_pct", 0) + values.get("gauge_k", 0) * (100 + water) / 1000


def _settled_water(
    values: Values,
    water: float | None,
    method: TestMethod | None,
    zone: Zone,
    findings: list[Finding],
) -> float | None:
    if "corrected_water_pct" in values:
        return values["corrected_water_pct"]
    if water is not None and method == "nuclear":
        offset = gauge_water_offset(values, water)
        if offset:
            message = f"The gauge's {water:.1f} % water was offset to {water + offset:.1f} %."
            findings.append(Finding("gauge-offset", "note", message))
            water += offset
    oven = oven_water(values)
    if oven is None or water is None:
        return water if oven is None else oven
    if method == "nuclear" and abs(oven - water) <= zone.gauge_water_tolerance_pct + 1e-9:
        return water
    if abs(oven - water) >= 0.1:
        large = abs(oven - water) > _GAUGE_DISAGREES_PCT and method == "nuclear"
        cure = " Iron, mica or organic matter can mislead a gauge: set a moisture offset."
        message = (
            f"The water content by drying, {oven:.1f} %, replaces the {water:.1f} % given beside "
            f"it."
        )
        findings.append(Finding("oven-override", "note", message + cure * large))
    return oven
