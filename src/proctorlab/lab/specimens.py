"""One compacted specimen: from weighings to water content and density."""

from dataclasses import dataclass
from typing import NamedTuple

from proctorlab import phase
from proctorlab.errors import InputError
from proctorlab.numerals import require_positive
from proctorlab.sample.tins import Tin, require_water
from proctorlab.units import GREATEST_DENSITY, LEAST_DENSITY, require_density


def mean_water_pct(tins: tuple[Tin, ...]) -> float:
    return sum(tin.water_content_pct for tin in tins) / len(tins)


def density_of_weighing(field: str, soil_g: float, volume_cm3: float) -> float:
    """Mass over volume, refused if no soil could have that density."""
    density = soil_g / volume_cm3
    if not LEAST_DENSITY <= density <= GREATEST_DENSITY:
        raise InputError(
            f"{soil_g:g} g of soil in {volume_cm3:g} cm³ is {density:.3g} Mg/m³, which no soil "
            "has. Check the masses, the volume and their units.",
            field=field,
        )
    return density


@dataclass(frozen=True, slots=True, kw_only=True)
class Specimen:
    """A specimen's readings, at whichever stage they were recorded.

    Give the water content or its `tins`; and the dry density, the bulk density, or `mass_g`
    with `volume_cm3`. Where `mass_g` includes the mould, give `mould_g` too.
    """

    label: str = ""
    water_content_pct: float | None = None
    tins: tuple[Tin, ...] = ()
    dry_density_Mg_m3: float | None = None
    bulk_density_Mg_m3: float | None = None
    mass_g: float | None = None
    mould_g: float = 0.0
    volume_cm3: float | None = None
    needle_kPa: float | None = None
    """The Proctor needle's resistance, to calibrate it for the field."""
    left_out: bool = False
    """Shown on the chart and the report, but not used for the curve."""

    def reduce(self) -> tuple[float, float]:
        """The water content in percent and the dry density in Mg/m³."""
        water = self._water_pct()
        dry, bulk, mass = self.dry_density_Mg_m3, self.bulk_density_Mg_m3, self.mass_g
        if (dry is None) + (bulk is None) + (mass is None) != 2:
            raise InputError(
                "A specimen needs one, and only one, of dry density, bulk density or mass.",
                field="mass_g",
            )
        if dry is not None:
            require_density("dry_density_Mg_m3", dry)
            return water, dry
        if bulk is None:
            bulk = self._weighed_density()
        require_density("bulk_density_Mg_m3", bulk)
        return water, phase.dry_density(bulk, water)

    def _water_pct(self) -> float:
        if (self.water_content_pct is None) == (not self.tins):
            raise InputError(
                "A specimen needs either its water content or its tins' masses.",
                field="water_content_pct",
            )
        if self.water_content_pct is None:
            return mean_water_pct(self.tins)
        require_water("water_content_pct", self.water_content_pct)
        return self.water_content_pct

    def _weighed_density(self) -> float:
        if self.mass_g is None or self.volume_cm3 is None:
            raise InputError("A weighed specimen needs its volume.", field="volume_cm3")
        require_positive("mass_g", "The specimen's mass", self.mass_g)
        require_positive("mould_g", "The mould's mass", self.mould_g, or_zero=True)
        require_positive("volume_cm3", "The volume", self.volume_cm3)
        if self.mould_g >= self.mass_g:
            raise InputError(
                "Mould and soil together weigh no more than the empty mould. Check both masses "
                "and their units.",
                field="mass_g",
            )
        return density_of_weighing("mass_g", self.mass_g - self.mould_g, self.volume_cm3)


class Point(NamedTuple):
    """A reduced specimen. Saturation is infinite if the density leaves no voids at this Gs."""

    label: str
    water_content_pct: float
    dry_density_Mg_m3: float
    bulk_density_Mg_m3: float
    void_ratio: float
    saturation_pct: float
    air_voids_pct: float
    specimen: Specimen


def point_of(specimen: Specimen, label: str, gs: float) -> Point:
    try:
        water, dry = specimen.reduce()
    except InputError as error:
        raise InputError(f"Specimen {label}: {error}", field=error.field) from None
    return Point(
        label,
        water,
        dry,
        phase.bulk_density(dry, water),
        phase.void_ratio(dry, gs),
        phase.saturation_pct(dry, water, gs),
        phase.air_voids_pct(dry, water, gs),
        specimen,
    )
