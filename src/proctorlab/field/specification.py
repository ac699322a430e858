"""What the contract asks of the fill, zone by zone."""

import math
from dataclasses import dataclass
from typing import Literal

from proctorlab.errors import InputError
from proctorlab.field.statements import DRY_LIMIT, WET_LIMIT
from proctorlab.lab.methods import Method
from proctorlab.numerals import require_positive, require_range
from proctorlab.sample.material import Material
from proctorlab.units import require_density

ROUNDING_STEPS = (1.0, 0.5, 0.1, 0.01)


def require_water_limits(from_pct: float | None, to_pct: float | None) -> None:
    for field, limit in (("water_from_pct", from_pct), ("water_to_pct", to_pct)):
        require_range(field, "A water limit, in points from the optimum,", limit, -10, 10)
    if from_pct is not None and to_pct is not None and from_pct > to_pct:
        raise InputError(
            "The dry limit of water is above the wet limit. Swap them.", field="water_from_pct"
        )


def require_compaction(field: str, compaction_pct: float | None) -> None:
    require_range(field, "The relative compaction, in percent,", compaction_pct, 50, 120)


@dataclass(frozen=True, slots=True, kw_only=True)
class Zone:
    """One set of requirements. Whatever is None is not required."""

    name: str = ""
    effort: Method | None = None
    """The test that the percentages refer to."""
    min_compaction_pct: float | None = None
    max_compaction_pct: float | None = None
    min_dry_density_Mg_m3: float | None = None
    min_relative_density_pct: float | None = None
    water_from_pct: float | None = None
    water_to_pct: float | None = None
    """Points from the optimum; negative is dry of it."""
    min_water_pct: float | None = None
    max_water_pct: float | None = None
    """Or water contents."""
    min_water_share_pct: float | None = None
    max_water_share_pct: float | None = None
    """Or percentages of the optimum."""
    max_air_voids_pct: float | None = None
    min_saturation_pct: float | None = None
    """As for a clay liner."""
    rounding: float = 0.1
    """The step to which compaction is rounded before it is compared with its limit."""
    water_rounding: float = 0.1
    oversize_basis: Literal["whole", "fine"] = "whole"
    """`whole` corrects the laboratory's values; `fine` corrects the field's."""
    plant: str = ""
    max_lift_m: float | None = None
    min_passes: float | None = None
    test_every_m3: float | None = None
    placed_m3: float | None = None
    test_every_m2: float | None = None
    placed_m2: float | None = None
    min_tests_per_lot: float | None = None
    lot_k: float | None = None
    """A lot passes if its mean less k deviations reaches the minimum compaction."""
    min_within_limits_pct: float | None = None
    min_lot_mean_pct: float | None = None
    gauge_water_tolerance_pct: float = 0.0
    """The gauge's water content stands if it is this close to the oven's."""
    gauge_repeat_tolerance_Mg_m3: float = 0.05
    material: Material | None = None
    """What a sample must be, to be fit for it."""

    def __post_init__(self) -> None:
        require_compaction("min_compaction_pct", self.min_compaction_pct)
        require_compaction("max_compaction_pct", self.max_compaction_pct)
        require_compaction("min_lot_mean_pct", self.min_lot_mean_pct)
        require_density("min_dry_density_Mg_m3", self.min_dry_density_Mg_m3)
        require_water_limits(self.water_from_pct, self.water_to_pct)
        for field in ("min_water_pct", "max_water_pct"):
            require_range(field, "A limit of water content", getattr(self, field), 0, 100)
        for field in ("min_water_share_pct", "max_water_share_pct"):
            require_range(field, "A percentage of the optimum", getattr(self, field), 40, 160)
        for what in ("compaction_pct", "water_pct", "water_share_pct"):
            if (getattr(self, f"min_{what}") or 0) > (getattr(self, f"max_{what}") or math.inf):
                raise InputError(
                    "The lower limit is above the upper. Swap them.", field=f"min_{what}"
                )
        for end in (DRY_LIMIT, WET_LIMIT):
            if len(given := [field for field in end if getattr(self, field) is not None]) > 1:
                raise InputError("A limit of water is given in two ways. Keep one.", field=given[1])
        if self.water_from_pct and self.water_from_pct == self.water_to_pct:
            raise InputError(
                "The two limits of water are the same. For ±2, give -2 and 2.",
                field="water_from_pct",
            )
        require_range(
            "min_relative_density_pct",
            "The relative density",
            self.min_relative_density_pct,
            10,
            100,
        )
        require_range("max_air_voids_pct", "The air voids limit", self.max_air_voids_pct, 1, 40)
        require_range("min_saturation_pct", "The least saturation", self.min_saturation_pct, 40, 99)
        require_range(
            "min_within_limits_pct",
            "The percent within limits",
            self.min_within_limits_pct,
            10,
            100,
        )
        require_range("lot_k", "The factor k", self.lot_k, 0, 4)
        for field in (
            "max_lift_m",
            "min_passes",
            "test_every_m3",
            "test_every_m2",
            "min_tests_per_lot",
        ):
            require_positive(field, field, getattr(self, field))
        for field in (
            "placed_m3",
            "placed_m2",
            "gauge_water_tolerance_pct",
            "gauge_repeat_tolerance_Mg_m3",
        ):
            require_positive(field, field, getattr(self, field), or_zero=True)
        for field in ("rounding", "water_rounding"):
            if getattr(self, field) not in ROUNDING_STEPS:
                raise InputError("The rounding must be 1, 0.5, 0.1 or 0.01.", field=field)
        if self.oversize_basis not in ("whole", "fine"):
            raise InputError("The oversize basis must be whole or fine.", field="oversize_basis")
        if (self.test_every_m3 and self.placed_m2) or (self.test_every_m2 and self.placed_m3):
            raise InputError(
                "The frequency and the quantity placed must both be volumes, or both areas.",
                field="placed_m3",
            )

    def water_limits_about(self, omc: float) -> tuple[float | None, float | None]:
        """The limits of water as points from this optimum, however they were given."""

        def points(own: float | None, content: float | None, share: float | None) -> float | None:
            content = content if share is None else omc * share / 100
            return own if content is None else round(content - omc, 9)

        return (
            points(self.water_from_pct, self.min_water_pct, self.min_water_share_pct),
            points(self.water_to_pct, self.max_water_pct, self.max_water_share_pct),
        )

    @property
    def limits_water(self) -> bool:
        return limits_about_optimum(self) or not (self.min_water_pct is self.max_water_pct is None)

    @property
    def prescribes_method(self) -> bool:
        return bool(self.plant or self.max_lift_m or self.min_passes)

    @property
    def needs_reference(self) -> bool:
        return bool(
            self.min_compaction_pct
            or self.max_compaction_pct
            or self.min_relative_density_pct
            or limits_about_optimum(self)
        )

    @property
    def requires_anything(self) -> bool:
        return limits_state(self) or self.prescribes_method


def limits_about_optimum(zone: Zone) -> bool:
    return not (
        zone.water_from_pct
        is zone.water_to_pct
        is zone.min_water_share_pct
        is zone.max_water_share_pct
        is None
    )


def limits_water_in_points(zone: Zone) -> bool:
    """And in no other way, as most specifications do."""
    contents = zone.min_water_pct is zone.max_water_pct is None
    return contents and zone.min_water_share_pct is zone.max_water_share_pct is None


def limits_density(zone: Zone) -> bool:
    """Whether loose fill would fail. Limits of water alone cannot show that it was rolled."""
    return bool(
        zone.min_compaction_pct
        or zone.min_dry_density_Mg_m3
        or zone.min_relative_density_pct
        or zone.max_air_voids_pct
    )


def limits_state(zone: Zone) -> bool:
    others = zone.max_compaction_pct or zone.min_saturation_pct
    return limits_density(zone) or zone.limits_water or bool(others)


NO_REQUIREMENTS = Zone()


def name_key(name: str) -> str:
    """Names of zones, curves and tests match whatever their case and spacing."""
    return "".join(name.casefold().split())


@dataclass(frozen=True, slots=True, kw_only=True)
class Specification:
    """A zone with no name holds for every test that names no other."""

    zones: tuple[Zone, ...]
    name: str = ""

    def __post_init__(self) -> None:
        if not self.zones or len({name_key(zone.name) for zone in self.zones}) < len(self.zones):
            raise InputError(
                "A specification needs at least one zone, each with its own name.", field="zones"
            )

    def zone_for(self, name: str) -> Zone | None:
        if len(self.zones) == 1 and not (name and self.zones[0].name):
            return self.zones[0]
        return next((zone for zone in self.zones if name_key(zone.name) == name_key(name)), None)
