"""Specific gravities, the share of oversize, and index densities."""

from statistics import fmean
from typing import NamedTuple

from proctorlab import phase, soils
from proctorlab.findings import Finding
from proctorlab.sample.records import Flask, Sample
from proctorlab.units import GREATEST_DENSITY, LEAST_DENSITY

# These are working figures, and claim no conformance.
_FLASKS_WITHIN = 0.03
_LEAST_ORDINARY_GS = 2.5
_MOST_ORDINARY_ABSORPTION_PCT = 10
_MOST_FINES_FOR_AN_INDEX_PCT = 15


class Stones(NamedTuple):
    retained_pct: float | None = None
    water_pct: float | None = None
    gs: float | None = None
    """Bulk, oven-dry."""
    absorption_pct: float | None = None


def water_density(celsius: float) -> float:
    """In g/cm³ (Tanaka and others, Metrologia 38, 2001)."""
    fall = (celsius - 3.983035) ** 2 * (celsius + 301.797) / (522528.9 * (celsius + 69.34881))
    return 0.99997495 * (1 - fall)


def flask_gs(flask: Flask) -> float | None:
    """Against water at 20 °C, if the temperature is known. Nil if the masses cannot be."""
    soil, with_water = flask.soil_g, flask.with_water_g
    water = water_density(flask.temperature_C) if flask.temperature_C else None
    if soil is None and flask.with_soil_g and flask.flask_g:
        soil = flask.with_soil_g - flask.flask_g
    if with_water is None and flask.flask_g and flask.volume_cm3:
        with_water = flask.flask_g + flask.volume_cm3 * (water or 1)
    if soil is None or with_water is None or flask.with_both_g is None:
        return flask.gs
    displaced = soil + with_water - flask.with_both_g
    return soil / displaced * (water / water_density(20) if water else 1) if displaced > 0 else 0


def gs_of(sample: Sample, found: list[Finding]) -> float | None:
    values = [gs for flask in sample.flasks if (gs := flask_gs(flask)) is not None]
    if len(values) < len(sample.flasks):
        message = (
            "A flask is incomplete, and was not used. It needs the dry soil, the flask with water, "
            "and the flask with both."
        )
        found.append(Finding("incomplete", "warning", message))
    if not all(phase.LEAST_GS <= own <= phase.GREATEST_GS for own in values):
        message = "A flask's masses give a Gs that no soil has. Check which mass is which."
        found.append(Finding("gs-trials", "invalid", message))
        return None
    if not values:
        return sample.gs
    gs = fmean(values)
    if max(values) - min(values) > _FLASKS_WITHIN + 1e-9:
        message = (
            f"The flasks give Gs from {min(values):.3f} to {max(values):.3f}, and their mean was "
            "used. Air left in a flask lowers it: repeat the test."
        )
        found.append(Finding("gs-trials", "warning", message))
    if not _LEAST_ORDINARY_GS <= gs <= soils.GREATEST_ORDINARY_GS + 0.1:
        message = f"Gs {gs:.2f} is unusual, unless the soil is organic or rich in iron. Check it."
        found.append(Finding("gs-trials", "warning", message))
    if any(flask.with_both_g and flask.temperature_C is None for flask in sample.flasks):
        found.append(
            Finding("gs-trials", "note", "With no temperature, Gs is not corrected to 20 °C.")
        )
    pairs = [(sample.gs, gs), *((flask.gs, flask_gs(flask)) for flask in sample.flasks)]
    for given, ours in pairs:
        if given and ours and abs(given - ours) > _FLASKS_WITHIN / 2:
            message = f"The sheet gives Gs {given:g}, but its masses give {ours:.3f}. Check them."
            found.append(Finding("differs-from-sheet", "warning", message))
    return gs


def _dried(dry: float | None, wet: float | None, water_pct: float | None) -> float | None:
    if dry is not None or wet is None or water_pct is None:
        return dry
    return wet / (1 + water_pct / 100)


def stones_of(sample: Sample, found: list[Finding]) -> Stones:
    def refuse(message: str) -> Stones:
        found.append(Finding("oversize-weighings", "invalid", message))
        return Stones()

    wet, water = sample.oversize_wet_g, sample.oversize_water_pct
    coarse = _dried(sample.oversize_dry_g, wet, water)
    fine = _dried(sample.undersize_dry_g, sample.undersize_wet_g, sample.undersize_water_pct)
    if (wet or 1e99) < (coarse or 0) or (sample.undersize_wet_g or 1e99) < (fine or 0):
        return refuse("A dry mass of the oversize, or of what passes, is more than its wet mass.")
    if wet and coarse and water is None:
        water = 100 * (wet / coarse - 1)
    share = 100 * coarse / (coarse + fine) if coarse is not None and fine else None
    if share is None and (wet or coarse or fine or sample.undersize_wet_g):
        message = (
            "The share of oversize needs the mass retained and the mass passing: each dry, or wet "
            "with its water content."
        )
        found.append(Finding("incomplete", "warning", message))
    if share is not None and abs((sample.oversize_pct or share) - share) > 1:
        message = f"The sheet gives {sample.oversize_pct:g} % oversize, but its masses {share:.1f}."
        found.append(Finding("differs-from-sheet", "warning", f"{message} Check them."))
    share = sample.oversize_pct if share is None else share
    dry, soaked, submerged = sample.stones_dry_g, sample.stones_ssd_g, sample.stones_submerged_g
    if not (dry and soaked and submerged):
        if dry or soaked or submerged:
            message = "The stones' Gs needs them weighed oven-dry, surface-dry and in water."
            found.append(Finding("incomplete", "warning", message))
        return Stones(share, water, sample.stones_gs, sample.absorption_pct)
    if not submerged < dry <= soaked or not 1 <= dry / (soaked - submerged) <= phase.GREATEST_GS:
        return refuse("Stones weigh least in water, and most when surface-dry. Check the masses.")
    gs, absorption = dry / (soaked - submerged), 100 * (soaked / dry - 1)
    if absorption > _MOST_ORDINARY_ABSORPTION_PCT or abs((sample.stones_gs or gs) - gs) > 0.02:
        message = (
            f"The stones' masses give Gs {gs:.2f} and {absorption:.1f} % absorption, which is "
            "unusual or is not what the sheet gives. Check them."
        )
        found.append(Finding("oversize-weighings", "warning", message))
    return Stones(share, water, gs, absorption)


def index_densities(
    sample: Sample, fines_pct: float | None, found: list[Finding]
) -> tuple[float | None, float | None]:
    """The minimum and the maximum. One specimen may serve both, in one mould."""
    loose, dense = sample.min_density_Mg_m3, sample.max_density_Mg_m3
    if sample.loose_g and sample.loose_cm3:
        loose = sample.loose_g / sample.loose_cm3
    if sample.dense_g or sample.dense_cm3:
        mass, volume = sample.dense_g or sample.loose_g, sample.dense_cm3 or sample.loose_cm3
        dense = mass / volume if mass and volume else dense
    pairs = ((loose, sample.min_density_Mg_m3), (dense, sample.max_density_Mg_m3))
    ends = [own for own in (loose, dense) if own]
    if not all(LEAST_DENSITY <= own <= GREATEST_DENSITY for own in ends) or (
        loose and dense and loose >= dense
    ):
        message = "These index densities cannot be. Check their masses, volumes and units."
        found.append(Finding("index-density", "invalid", message))
        return None, None
    if any(ours and given and abs(ours / given - 1) > 0.005 for ours, given in pairs):
        message = "The sheet's index densities differ from their masses, which were used."
        found.append(Finding("differs-from-sheet", "warning", message))
    if len(ends) < 2 and (ends or sample.loose_g or sample.dense_g):
        message = "Relative density needs both the minimum and the maximum index density."
        found.append(Finding("incomplete", "warning", message))
    if ends and (fines_pct or 0) > _MOST_FINES_FOR_AN_INDEX_PCT:
        message = (
            f"Index densities are for soil that drains freely, and this has {fines_pct:.0f} % "
            "fines. Use a compaction test."
        )
        found.append(Finding("index-density", "warning", message))
    return loose, dense
