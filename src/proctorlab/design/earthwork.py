"""Calculators for quantities of fill, water and tests."""

from typing import Annotated

from proctorlab import phase, soils
from proctorlab.design.calculator import (
    Input,
    calculator,
    density,
    one_of,
    water,
)
from proctorlab.design.working import Calculation, Work
from proctorlab.errors import InputError
from proctorlab.field import lots
from proctorlab.lab.review.saturation import SATURATED_PCT

GROUP = "Earthwork"
SOLIDS_CONSERVED = "The mass of solids is the same in the borrow pit, the truck and the fill"
_LITRES_IN_A_TONNE = 1000


@calculator(
    "fill",
    "Volume of fill",
    GROUP,
    source="A prism of trapezoidal section, on level ground",
    example="--top-width 10.5 --height 5 --slope 2 --length 1.5km",
)
def fill_volume(
    *,
    top_width_m: Annotated[float, Input("b", "width at the top", 0)],
    height_m: Annotated[float, Input("h", "height")],
    slope: Annotated[float, Input("s", "side slope, across to 1 up", 0, 50)],
    length_m: Annotated[float, Input("L", "length")],
    other_slope: Annotated[
        float | None, Input("s2", "slope of the other side, if it differs", 0, 50)
    ] = None,
) -> Calculation:
    """The compacted volume of an embankment, from its section."""
    work = Work()
    sides = ("2 × s", 2 * slope) if other_slope is None else ("(s + s2)", slope + other_slope)
    base = work.result(
        "base_width_m",
        "Width at the base",
        f"B = b + {sides[0]} × h",
        top_width_m + sides[1] * height_m,
    )
    area = work.result(
        "section_m2",
        "Area of the section",
        "A = (b + B) / 2 × h",
        (top_width_m + base) / 2 * height_m,
    )
    work.result("fill_volume_m3", "Volume of fill, compacted", "V = A × L", area * length_m)
    return work.done()


def record_water(work: Work, formula: str, tonnes: float) -> None:
    work.result("water_to_add_L", "Water to add", f"Vw = {formula}", tonnes * _LITRES_IN_A_TONNE)
    if tonnes < 0:
        work.warn(
            "too-wet", "The amount is negative: the soil is too wet, and must lose that much water."
        )


@calculator(
    "water",
    "Water to add",
    GROUP,
    source=SOLIDS_CONSERVED,
    example="--bulk-density 16kN/m3 --water 10.5 --target-water 15",
)
def water_to_add(
    *,
    water_pct: Annotated[float, water("w", "water content now")],
    target_water_pct: Annotated[float, water("wt", "water content wanted")],
    dry_density_Mg_m3: Annotated[float | None, density("ρd", "dry density")] = None,
    bulk_density_Mg_m3: Annotated[float | None, density("ρ", "or the bulk density now")] = None,
    volume_m3: Annotated[float | None, Input("V", "volume at that density")] = None,
) -> Calculation:
    """The water that brings a soil to a given water content."""
    one_of(
        "Give the dry density or the bulk density.",
        dry_density_Mg_m3=dry_density_Mg_m3,
        bulk_density_Mg_m3=bulk_density_Mg_m3,
    )
    work = Work()
    dry = dry_density_Mg_m3 or work.step(
        "dry_density_Mg_m3",
        "Dry density",
        "ρd = ρ / (1 + w)",
        phase.dry_density(bulk_density_Mg_m3 or 0, water_pct),
    )
    tonnes = phase.water_to_add(dry, water_pct, target_water_pct)
    work.result(
        "water_L_m3",
        "Water to add, per volume",
        "q = ρd × (wt − w) / ρw",
        tonnes * _LITRES_IN_A_TONNE,
    )
    if phase.saturation_pct(dry, target_water_pct, soils.GREATEST_ORDINARY_GS) > SATURATED_PCT:
        work.warn(
            "beyond-saturation", "At this density an ordinary soil cannot hold {wt} of water."
        )
    if volume_m3:
        record_water(work, "q × V", tonnes * volume_m3)
    return work.done()


@calculator(
    "tests",
    "Number of tests",
    GROUP,
    source="The contract's own frequency",
    example="--volume 50000yd3 --test-every 2400yd3",
)
def tests_required(
    *,
    volume_m3: Annotated[float | None, Input("V", "volume of fill")] = None,
    test_every_m3: Annotated[float | None, Input("v", "volume to one test")] = None,
    area_m2: Annotated[float | None, Input("A", "area of a lift")] = None,
    test_area_m2: Annotated[float | None, Input("a", "area to one test")] = None,
    lifts: Annotated[int, Input("n", "number of lifts", 1, 10_000)] = 1,
) -> Calculation:
    """The number of field tests that a fill needs, by volume, by area, or the greater."""
    if (
        bool(volume_m3) != bool(test_every_m3)
        or bool(area_m2) != bool(test_area_m2)
        or not (volume_m3 or area_m2)
    ):
        raise InputError(
            "Give a volume with the volume to one test, or an area with the area to one test.",
            field="volume_m3",
        )
    work, counts = Work(), [lifts]
    if volume_m3 and test_every_m3:
        counts.append(lots.tests_required(volume_m3, test_every_m3))
        work.step("tests_by_volume", "By volume", "nv = V / v rounded up", counts[-1])
    if area_m2 and test_area_m2:
        counts.append(lifts * lots.tests_required(area_m2, test_area_m2))
        work.step("tests_by_area", "By area", "na = n × (A / a rounded up)", counts[-1])
    work.result(
        "tests", "Tests required", "N = the greatest, with one to each lift at least", max(counts)
    )
    work.note("frequency", "Contracts usually ask for more beside structures. Retests come on top.")
    return work.done()
