"""The readings that a field test can have, described once for files, forms and flags."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypedDict

from proctorlab.errors import InputError
from proctorlab.units import Kind

TestMethod = Literal["sand-cone", "sand-replacement", "core-cutter", "balloon", "nuclear", "needle"]
Values = Mapping[str, float]
"""Readings, looked up by a key that is only known at run time."""

METHOD_TITLES: dict[TestMethod, str] = {
    "nuclear": "Nuclear gauge",
    "sand-cone": "Sand cone",
    "sand-replacement": "Sand replacement",
    "core-cutter": "Core cutter or drive cylinder",
    "balloon": "Rubber balloon",
    "needle": "Proctor needle",
}


class Readings(TypedDict, total=False):
    """Whatever was read, raw or reduced. Each key ends in its unit.

    Give a density and `water_pct`, or the raw readings of one method. The guide to field tests
    lists what each method needs.
    """

    dry_density_Mg_m3: float
    bulk_density_Mg_m3: float
    water_pct: float
    tin_g: float
    tin_wet_g: float
    tin_dry_g: float
    carbide_pct: float
    oven_water_pct: float
    soil_g: float
    soil_and_container_g: float
    container_g: float
    volume_cm3: float
    sand_before_g: float
    sand_after_g: float
    sand_used_g: float
    sand_in_hole_g: float
    cone_sand_g: float
    sand_density_Mg_m3: float
    calibration_full_g: float
    calibration_after_cone_g: float
    calibration_after_can_g: float
    calibration_sand_g: float
    can_volume_cm3: float
    cutter_g: float
    cutter_and_soil_g: float
    cutter_volume_cm3: float
    cutter_diameter_m: float
    cutter_height_m: float
    balloon_first_cm3: float
    balloon_second_cm3: float
    second_bulk_density_Mg_m3: float
    second_water_pct: float
    water_density_Mg_m3: float
    water_offset_pct: float
    gauge_k: float
    density_count: float
    moisture_count: float
    factory_density_count: float
    factory_moisture_count: float
    needle_force_g: float
    needle_area_m2: float
    needle_kPa: float
    largest_particle_m: float
    fines_water_pct: float
    corrected_water_pct: float
    corrected_bulk_density_Mg_m3: float
    corrected_dry_density_Mg_m3: float
    density_offset_Mg_m3: float
    density_factor: float
    days_since_calibration: float
    lift_thickness_m: float
    passes: float


@dataclass(frozen=True, slots=True)
class Reading:
    key: str
    title: str
    kind: Kind
    methods: tuple[TestMethod, ...] = ()
    """The methods that have this reading; none means any."""
    constant: bool = False
    """Whether it belongs to the apparatus, and so may be given once for a whole log."""
    signed: bool = False

    @property
    def name(self) -> str:
        """The key without its unit, as --column takes it."""
        for suffix in ("_Mg_m3", "_cm3", "_pct", "_kPa", "_m2", "_g", "_m"):
            if self.key.endswith(suffix):
                return self.key.removesuffix(suffix)
        return self.key


_SAND: tuple[TestMethod, ...] = ("sand-cone", "sand-replacement")
_POURING: tuple[TestMethod, ...] = ("sand-replacement",)
_CUTTER: tuple[TestMethod, ...] = ("core-cutter",)
_GAUGE: tuple[TestMethod, ...] = ("nuclear",)
_NEEDLE: tuple[TestMethod, ...] = ("needle",)

READINGS = {
    reading.key: reading
    for reading in (
        Reading("bulk_density_Mg_m3", "wet density", "density"),
        Reading("dry_density_Mg_m3", "dry density", "density"),
        Reading("sand_before_g", "jar and sand, before", "mass", _SAND),
        Reading("sand_after_g", "jar and sand, after", "mass", _SAND),
        Reading("sand_used_g", "sand used", "mass", _SAND),
        Reading("sand_in_hole_g", "sand in the hole", "mass", _SAND),
        Reading("cone_sand_g", "sand in the cone", "mass", _SAND, True),
        Reading("sand_density_Mg_m3", "density of the sand", "density", _SAND, True),
        Reading("calibration_full_g", "calibration: cylinder full", "mass", _POURING, True),
        Reading("calibration_after_cone_g", "calibration: after the cone", "mass", _POURING, True),
        Reading("calibration_after_can_g", "calibration: after the can", "mass", _POURING, True),
        Reading("calibration_sand_g", "calibration: sand in the can", "mass", _POURING, True),
        Reading("can_volume_cm3", "calibration: volume of the can", "volume", _POURING, True),
        Reading("cutter_and_soil_g", "cutter and soil", "mass", _CUTTER),
        Reading("cutter_g", "empty cutter", "mass", _CUTTER, True),
        Reading("cutter_volume_cm3", "volume of the cutter", "volume", _CUTTER, True),
        Reading("cutter_diameter_m", "diameter of the cutter", "length", _CUTTER, True),
        Reading("cutter_height_m", "height of the cutter", "length", _CUTTER, True),
        Reading("balloon_first_cm3", "first balloon reading", "volume", ("balloon",)),
        Reading("balloon_second_cm3", "second balloon reading", "volume", ("balloon",)),
        Reading("soil_g", "wet soil from the hole", "mass"),
        Reading("soil_and_container_g", "or that soil with its container", "mass"),
        Reading("container_g", "the container alone", "mass", constant=True),
        Reading("volume_cm3", "volume of the hole", "volume"),
        Reading("needle_force_g", "force on the needle", "mass", _NEEDLE),
        Reading("needle_area_m2", "area of the needle's tip", "area", _NEEDLE, True),
        Reading("needle_kPa", "needle's resistance", "pressure", _NEEDLE),
        Reading("water_pct", "water content", "percent"),
        Reading("tin_g", "empty tin", "mass", constant=True),
        Reading("tin_wet_g", "tin and wet soil", "mass"),
        Reading("tin_dry_g", "tin and dry soil", "mass"),
        Reading("carbide_pct", "carbide tester's dial, on wet mass", "percent"),
        Reading("oven_water_pct", "water content by oven", "percent"),
        Reading("fines_water_pct", "water content of the fines alone", "percent"),
        Reading("corrected_water_pct", "corrected water content", "percent"),
        Reading("corrected_bulk_density_Mg_m3", "corrected wet density", "density"),
        Reading("corrected_dry_density_Mg_m3", "corrected dry density", "density"),
        Reading("density_offset_Mg_m3", "density offset", "density", _GAUGE, True, True),
        Reading("density_factor", "density correction factor", "number", _GAUGE, True),
        Reading("second_bulk_density_Mg_m3", "second wet density", "density", _GAUGE),
        Reading("second_water_pct", "second water content", "percent", _GAUGE),
        Reading("water_density_Mg_m3", "water per volume, M", "density", _GAUGE),
        Reading("water_offset_pct", "moisture offset, in points", "percent", _GAUGE, True, True),
        Reading("gauge_k", "moisture offset, K", "number", _GAUGE, True, True),
        Reading("density_count", "density standard count", "number", _GAUGE, True),
        Reading("moisture_count", "moisture standard count", "number", _GAUGE, True),
        Reading("factory_density_count", "factory density count", "number", _GAUGE, True),
        Reading("factory_moisture_count", "factory moisture count", "number", _GAUGE, True),
        Reading("days_since_calibration", "days since the factory counts", "number", _GAUGE),
        Reading("largest_particle_m", "largest particle", "length", constant=True),
        Reading("lift_thickness_m", "lift thickness", "length"),
        Reading("passes", "roller passes", "number"),
    )
}
COUNTS = (*(key for key in READINGS if key.endswith("_count")), "days_since_calibration")


def need(values: Values, key: str) -> float:
    if key not in values:
        raise InputError(f'The reading "{READINGS[key].title}" is missing. Fill it in.', field=key)
    return values[key]


def difference_of(values: Values, larger: str, smaller: str) -> float:
    difference = need(values, larger) - need(values, smaller)
    if difference <= 0:
        raise InputError(
            f'"{READINGS[smaller].title}" must be less than "{READINGS[larger].title}". Check '
            f"both, and their units.",
            field=smaller,
        )
    return difference
