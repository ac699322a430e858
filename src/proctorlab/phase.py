"""Phase relations. Densities are in Mg/m³, so the density of water is 1 and drops out."""

import math

LEAST_GS, GREATEST_GS = 1.1, 5.5
GREATEST_WATER_PCT = 200.0
WORKABLE_SATURATION_PCT = 90.0
"""Rolling will hardly take a soil beyond this saturation (USDA SCS, Module 5 Part E)."""


def dry_density(bulk_density: float, water_pct: float) -> float:
    return bulk_density / (1 + water_pct / 100)


def bulk_density(dry_density: float, water_pct: float) -> float:
    return dry_density * (1 + water_pct / 100)


def void_ratio(dry_density: float, gs: float) -> float:
    return gs / dry_density - 1


def dry_density_at_void_ratio(void_ratio: float, gs: float) -> float:
    return gs / (1 + void_ratio)


def saturation_pct(dry_density: float, water_pct: float, gs: float) -> float:
    """Water over void volume. Infinite where the density leaves no voids at all."""
    voids = void_ratio(dry_density, gs)
    return water_pct * gs / voids if voids > 0 else math.inf


def air_voids_pct(dry_density: float, water_pct: float, gs: float) -> float:
    """Air over total volume. Not the same as air content, which is 100 − saturation."""
    return 100 * (1 - dry_density * (1 / gs + water_pct / 100))


def density_at_saturation(water_pct: float, gs: float, saturation_pct: float = 100) -> float:
    """Dry density on a line of constant saturation; at 100 % it is the zero air voids line."""
    return gs / (1 + water_pct * gs / saturation_pct)


def density_at_air_voids(water_pct: float, gs: float, air_voids_pct: float) -> float:
    return (1 - air_voids_pct / 100) * density_at_saturation(water_pct, gs)


def water_at_saturation(dry_density: float, gs: float, saturation_pct: float = 100) -> float:
    """The water content, in percent, that brings this density to the given saturation."""
    return saturation_pct * (1 / dry_density - 1 / gs)


def wettest_workable_pct(dry_density: float, gs: float) -> float:
    """The most water with which a soil can still be rolled to this density."""
    return water_at_saturation(dry_density, gs, WORKABLE_SATURATION_PCT)


def water_to_add(dry_mass: float, from_pct: float, to_pct: float) -> float:
    """The mass of water, in the unit of `dry_mass`. Negative if the soil must dry."""
    return dry_mass * (to_pct - from_pct) / 100


def relative_density_pct(dry_density: float, loosest: float, densest: float) -> float:
    """From dry densities; the same as (emax − e)/(emax − emin)."""
    return 100 * densest / dry_density * (dry_density - loosest) / (densest - loosest)


def settlement(thickness: float, void_ratio: float, final_void_ratio: float) -> float:
    return thickness * (void_ratio - final_void_ratio) / (1 + void_ratio)


def least_gs(dry_density: float, water_pct: float) -> float:
    """The Gs at which this state is just saturated. Infinite if the water alone overfills it."""
    solids_volume = 1 / dry_density - water_pct / 100
    return 1 / solids_volume if solids_volume > 0 else math.inf


def cylinder_volume_cm3(diameter_m: float, height_m: float) -> float:
    return math.pi / 4 * diameter_m**2 * height_m * 1e6
