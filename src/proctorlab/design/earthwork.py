"""Calculators for quantities of fill, water and tests."""

from typing import Annotated

from proctorlab import phase
from proctorlab.design import usual
from proctorlab.design.calculator import calculator, check_saturation, one_of
from proctorlab.design.inputs import Input, density, water
from proctorlab.design.usual import Usual
from proctorlab.design.working import Calculation, Work
from proctorlab.errors import InputError
from proctorlab.field import lots

GROUP = "Earthwork"
SOLIDS_CONSERVED = "The mass of solids is the same in the borrow pit, the truck and the fill"
_LITRES_IN_A_TONNE = 1000
_SLOPE = Usual(1, 10, "It is so much across to 1 up, and 0 is a wall. Check it.", or_zero=True)


@calculator(
    "fill",
    "Volume of fill",
    GROUP,
    source="A prism of trapezoidal section, on level ground",
    example="--top-width 10.5 --height 5 --slope 2:1 --length 1.5km",
    results={
        "base_width_m": Usual(1, 600),
        "section_m2": Usual(0.5, 20_000),
        "fill_volume_m3": usual.EARTHWORK_M3,
    },
)
def fill_volume(
    *,
    top_width_m: Annotated[
        float, Input("b", "width at the top", 0, usual=Usual(1, 300, or_zero=True))
    ],
    height_m: Annotated[float, Input("h", "height", usual=Usual(0.2, 60))],
    slope: Annotated[
        float,
        Input("s", "side slope, across to 1 up, such as 2 or 2:1", 0, 50, _SLOPE, is_slope=True),
    ],
    length_m: Annotated[float, Input("L", "length", usual=Usual(3, 50_000))],
    other_slope: Annotated[
        float | None,
        Input("s2", "slope of the other side, if it differs", 0, 50, _SLOPE, is_slope=True),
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
    results={
        "water_L_m3": Usual(
            -250, 250, "So large a change is seldom practical. Check both water contents."
        ),
        "water_to_add_L": usual.WATER_TO_ADD_L,
    },
)
def water_to_add(
    *,
    water_pct: Annotated[float, water("w", "water content now")],
    target_water_pct: Annotated[float, water("wt", "water content wanted", usual.OPTIMUM)],
    dry_density_Mg_m3: Annotated[float | None, density("ρd", "dry density")] = None,
    bulk_density_Mg_m3: Annotated[
        float | None, density("ρ", "or the bulk density now", usual.WET)
    ] = None,
    volume_m3: Annotated[
        float | None, Input("V", "volume at that density", usual=Usual(0.001, 2e7))
    ] = None,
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
    check_saturation(work, dry, max(target_water_pct, water_pct))
    if volume_m3:
        record_water(work, "q × V", tonnes * volume_m3)
    return work.done()


@calculator(
    "tests",
    "Number of tests",
    GROUP,
    source="The contract's own frequency",
    example="--volume 50000yd3 --test-every 2400yd3",
    results={
        "tests": Usual(1, 20_000),
        "lift_mm": Usual(
            50, 1000, "The volume, the area and the number of lifts disagree. Check them."
        ),
    },
)
def tests_required(
    *,
    volume_m3: Annotated[
        float | None, Input("V", "volume of fill", usual=usual.EARTHWORK_M3)
    ] = None,
    test_every_m3: Annotated[
        float | None, Input("v", "volume to one test", usual=Usual(20, 10_000))
    ] = None,
    area_m2: Annotated[float | None, Input("A", "area of a lift", usual=usual.SITE_M2)] = None,
    test_area_m2: Annotated[
        float | None, Input("a", "area to one test", usual=Usual(20, 10_000))
    ] = None,
    lifts: Annotated[int, Input("n", "number of lifts", 1, 10_000, Usual(1, 400))] = 1,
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
    if volume_m3 and area_m2:
        work.step(
            "lift_mm", "Thickness of a lift", "t = V / (A × n)", 1000 * volume_m3 / area_m2 / lifts
        )
    work.result(
        "tests", "Tests required", "N = the greatest, with one to each lift at least", max(counts)
    )
    work.note("frequency", "Contracts usually ask for more beside structures. Retests come on top.")
    return work.done()
