"""The calculator for dynamic compaction."""

import math
from typing import Annotated, Literal, NamedTuple

from proctorlab.design.calculator import IMPROVEMENT, calculator, need, one_of, rounded_up
from proctorlab.design.inputs import Input
from proctorlab.design.usual import Usual
from proctorlab.design.working import Calculation, Work
from proctorlab.errors import InputError
from proctorlab.units import GRAVITY


class _Ground(NamedTuple):
    factors: tuple[float, float]
    unit_energy_kJ_m3: tuple[float, float] | None


# FHWA (Lukas 1995), as others report it. The lower factor is the default.
_GROUNDS = {
    "cohesionless": _Ground((0.5, 0.6), (200, 250)),
    "silty": _Ground((0.35, 0.5), (250, 350)),
    "clay": _Ground((0.35, 0.4), None),
    "landfill": _Ground((0.35, 0.5), (600, 1100)),
}
_PLASTER_MM_S = 13
_OTHER_MEANS = "Take another tamper, or another method."
_DEPTH = Usual(
    2, 12, "The rule comes from jobs within that range, and more energy adds little depth."
)


@calculator(
    "dynamic-compaction",
    "Dynamic compaction",
    IMPROVEMENT,
    source="Leonards and others (1980); FHWA (Lukas 1995); Mayne and others (1984)",
    example=(
        "--tamper 20 --depth 8.2 --soil landfill --unit-energy 850 --spacing 3 --passes 2 "
        "--ironing-depth 1.5 --distance 100"
    ),
    results={
        "drops": Usual(2, 15, "Change the spacing or the number of passes."),
        "crater_m": Usual(0.2, 2.5),
        "vibration_mm_s": Usual(0, 250),
        "spacing_in_diameters": Usual(1.5, 2.5, "Check the spacing against the tamper."),
        "tamper_density_Mg_m3": Usual(
            1.5, 8, "A tamper is of concrete or steel. Check its mass and its size."
        ),
    },
    table={"depth_m": Usual(1, 35), "factor": Usual(0.3, 1)},
)
def dynamic_compaction(
    *,
    tamper_t: Annotated[
        float, Input("W", "mass of the tamper", 0.5, 200, Usual(2, 40, _OTHER_MEANS))
    ],
    drop_m: Annotated[float | None, Input("H", "drop", 1, 60, Usual(6, 30, _OTHER_MEANS))] = None,
    depth_m: Annotated[float | None, Input("D", "or the depth to improve", 0.5, 40, _DEPTH)] = None,
    soil: Annotated[
        Literal["cohesionless", "silty", "clay", "landfill"], Input("", "ground")
    ] = "cohesionless",
    factor: Annotated[
        float | None, Input("n", "depth factor, in place of the ground's", 0.2, 1, Usual(0.3, 0.8))
    ] = None,
    tamper_diameter_m: Annotated[
        float | None, Input("d", "diameter of the tamper", 0.3, 6, Usual(1, 3.5))
    ] = None,
    tamper_height_m: Annotated[
        float | None, Input("ht", "height of the tamper", 0.2, 5, Usual(0.3, 3))
    ] = None,
    spacing_m: Annotated[
        float | None, Input("s", "spacing of the square grid", 0.5, 20, Usual(1.5, 10))
    ] = None,
    passes: Annotated[int, Input("P", "passes", 1, 10, Usual(1, 5))] = 1,
    unit_energy_kJ_m3: Annotated[
        float | None,
        Input("Eu", "energy per volume, in place of the ground's", usual=Usual(200, 1100)),
    ] = None,
    ironing_depth_m: Annotated[
        float | None, Input("di", "depth of the ironing pass", None, 5, Usual(0.3, 2.5))
    ] = None,
    ironing_energy_kJ_m3: Annotated[
        float | None, Input("Ei", "energy per volume for ironing", usual=Usual(200, 1100))
    ] = None,
    distance_m: Annotated[
        float | None,
        Input(
            "x",
            "distance to the nearest building",
            1,
            usual=Usual(
                10, 1000, "The trend was not drawn for such a distance. Measure the vibration."
            ),
        ),
    ] = None,
) -> Calculation:
    """Dynamic compaction: depth or drop, grid, drops, crater and vibration."""
    one_of("Give the drop or the depth to improve, but not both.", drop_m=drop_m, depth_m=depth_m)
    work = Work(empirical="tampers of about 2 to 40 t, falling 6 to 30 m")
    ground = _GROUNDS[soil]
    n = factor or work.step(
        "factor", "Depth factor", f"n = the low end for {soil} ground", ground.factors[0]
    )
    if drop_m is None:
        exact = work.step(
            "exact_drop_m",
            "Drop needed",
            "Hx = (D / n)² / W",
            ((depth_m or 0) / n) ** 2 / tamper_t,
            metric=True,
        )
        drop_m = work.result("drop_m", "Drop", "H = Hx rounded up", rounded_up(exact), metric=True)
    root = math.sqrt(tamper_t * drop_m)
    depth = depth_m or work.result(
        "depth_m", "Depth improved", "D = n × √(W × H)", n * root, metric=True
    )
    if soil == "clay":
        work.warn(
            "unsuited-soil",
            "Saturated clay does not compact under tamping; fine soil needs days between passes.",
        )
    if tamper_diameter_m and spacing_m is None:
        spacing_m = work.result("spacing_m", "Grid spacing", "s = 2 × d", 2 * tamper_diameter_m)
    elif tamper_diameter_m and spacing_m:
        work.step(
            "spacing_in_diameters",
            "Spacing, in tamper diameters",
            "r = s / d",
            spacing_m / tamper_diameter_m,
        )
    if tamper_diameter_m and tamper_height_m:
        work.step(
            "tamper_density_Mg_m3",
            "Density of the tamper",
            "ρt = W / (π / 4 × d² × ht)",
            tamper_t / (math.pi / 4 * tamper_diameter_m**2 * tamper_height_m),
        )
    if spacing_m:
        energies = ground.unit_energy_kJ_m3
        energy = unit_energy_kJ_m3 or work.step(
            "unit_energy_kJ_m3",
            "Energy per volume",
            f"Eu = the middle for {soil} ground",
            sum(need(energies, "unit_energy_kJ_m3", "There is no usual energy for clay. Give one."))
            / 2,
        )
        applied = work.step(
            "applied_energy_kJ_m2", "Energy over the area", "AE = Eu × D", energy * depth
        )
        ironing = 0.0
        if ironing_depth_m:
            light = ironing_energy_kJ_m3 or work.step(
                "ironing_energy_kJ_m3", "Energy for ironing", "Ei = that of a silty cover", 300
            )
            ironing = work.step("ironing_kJ_m2", "Ironing", "IE = Ei × di", light * ironing_depth_m)
        if ironing >= applied or (ironing_depth_m or 0) >= depth:
            raise InputError(
                "Ironing would take all of the energy or the depth. Check its depth.",
                field="ironing_depth_m",
            )
        each = work.step(
            "pass_energy_kJ_m2",
            "Energy of each pass",
            f"PE = {'(AE − IE)' if ironing else 'AE'} / P",
            (applied - ironing) / passes,
        )
        exact = work.step(
            "exact_drops",
            "Drops, unrounded",
            "Nx = PE × s² / (W × g × H)",
            each * spacing_m**2 / (tamper_t * GRAVITY * drop_m),
        )
        drops = work.result(
            "drops", "Drops at each point in a pass", "N = Nx rounded up", rounded_up(exact)
        )
        crater = work.result(
            "crater_m",
            "Depth of crater",
            "dc = 0.028 × N^0.55 × √(W × H)",
            0.028 * drops**0.55 * root,
            metric=True,
        )
        if drops > 10 or (tamper_height_m and crater > tamper_height_m + 0.3):
            work.warn(
                "deep-crater",
                "{N} drops make a crater {dc} deep, and the tamper may stick. Use more passes, and "
                "backfill between them.",
            )
    if distance_m:
        speed = work.result(
            "vibration_mm_s",
            "Peak particle velocity, upper trend",
            "v = 70 × (√(W × H) / x)^1.4",
            70 * (root / distance_m) ** 1.4,
            metric=True,
        )
        if speed > _PLASTER_MM_S:
            work.warn(
                "vibration",
                "{v} may crack plaster, for which about 13 mm/s (0.5 in/s) is often quoted. Check "
                "the limit that applies, and monitor.",
            )
    factors = [
        ("FHWA, low end", ground.factors[0]),
        ("FHWA, high end", ground.factors[1]),
        ("Leonards and others, cohesionless soil", 0.5),
        ("Ménard and Broise, an upper bound", 1.0),
    ]
    return work.done(
        {"source": "Depth by each source", "factor": "n", "depth_m": "Depth"},
        [(name, value, value * root) for name, value in factors],
    )
