"""A water content from its three weighings."""

from dataclasses import dataclass

from proctorlab import phase
from proctorlab.errors import InputError
from proctorlab.numerals import require_positive, require_range


def require_water(field: str, water_pct: float | None) -> None:
    require_range(field, "The water content in percent", water_pct, 0, phase.GREATEST_WATER_PCT)


def require_gs(field: str, gs: float | None) -> None:
    require_range(field, "The specific gravity", gs, phase.LEAST_GS, phase.GREATEST_GS)


@dataclass(frozen=True, slots=True, kw_only=True)
class Tin:
    """A water-content sample. The wet and dry masses include the tin."""

    tare_g: float
    wet_g: float
    dry_g: float

    def __post_init__(self) -> None:
        require_positive("tare_g", "The mass of the tin", self.tare_g, or_zero=True)
        require_positive("wet_g", "The wet mass", self.wet_g)
        require_positive("dry_g", "The dry mass", self.dry_g)
        if self.dry_g > self.wet_g:
            raise InputError(
                "The dry mass is more than the wet mass. Check whether the two were swapped.",
                field="dry_g",
            )
        if self.tare_g >= self.dry_g:
            raise InputError(
                "The tin weighs as much as tin and dry soil together, or more. Check both masses.",
                field="tare_g",
            )
        if self.water_content_pct > phase.GREATEST_WATER_PCT:
            raise InputError(
                f"The tin's masses give {self.water_content_pct:.0f} % water. Check the wet and "
                f"the dry mass for a slipped decimal mark.",
                field="wet_g",
            )

    @property
    def water_content_pct(self) -> float:
        return 100 * (self.wet_g - self.dry_g) / (self.dry_g - self.tare_g)
