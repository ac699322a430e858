"""Calculators for dynamic compaction and vibroflotation."""

import math
from typing import Annotated, Literal, NamedTuple

from proctorlab import phase
from proctorlab.design.calculator import Input, calculator, need, one_of, rounded_up, void_ratio
from proctorlab.design.working import Calculation, Work
from proctorlab.errors import InputError
from proctorlab.units import GRAVITY

GROUP = "Ground improvement"
Pattern = Literal["triangular", "square"]
AREA_PER_SPACING_SQUARED = {"triangular": math.sqrt(3) / 2, "square": 1.0}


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
_BACKFILL_RATINGS = (
    (10, "excellent"),
    (20, "good"),
    (30, "fair"),
    (50, "poor"),
    (math.inf, "unsuitable"),
)


@calculator(
    "dynamic-compaction",
    "Dynamic compaction",
    GROUP,
    source="Leonards and others (1980); FHWA (Lukas 1995); Mayne and others (1984)",
    example=(
        "--tamper 18.2 --depth 8.2 --soil landfill --unit-energy 850 --spacing 3 --passes 2 "
        "--ironing-depth 1.5 --distance 30"
    ),
)
def dynamic_compaction(
    *,
    tamper_t: Annotated[float, Input("W", "mass of the tamper", 0.5, 200)],
    drop_m: Annotated[float | None, Input("H", "drop", 1, 60)] = None,
    depth_m: Annotated[float | None, Input("D", "or the depth to improve", 0.5, 40)] = None,
    soil: Annotated[
        Literal["cohesionless", "silty", "clay", "landfill"], Input("", "ground")
    ] = "cohesionless",
    factor: Annotated[
        float | None, Input("n", "depth factor, in place of the ground's", 0.2, 1)
    ] = None,
    tamper_diameter_m: Annotated[float | None, Input("d", "diameter of the tamper", 0.3, 6)] = None,
    tamper_height_m: Annotated[float | None, Input("ht", "height of the tamper", 0.2, 5)] = None,
    spacing_m: Annotated[float | None, Input("s", "spacing of the square grid", 0.5, 20)] = None,
    passes: Annotated[int, Input("P", "passes", 1, 10)] = 1,
    unit_energy_kJ_m3: Annotated[
        float | None, Input("Eu", "energy per volume, in place of the ground's")
    ] = None,
    ironing_depth_m: Annotated[
        float | None, Input("di", "depth of the ironing pass", None, 5)
    ] = None,
    ironing_energy_kJ_m3: Annotated[
        float | None, Input("Ei", "energy per volume for ironing")
    ] = None,
    distance_m: Annotated[float | None, Input("x", "distance to the nearest building", 1)] = None,
) -> Calculation:
    """Dynamic compaction: depth or drop, grid, drops, crater and vibration."""
    one_of("Give the drop or the depth to improve, but not both.", drop_m=drop_m, depth_m=depth_m)
    work = Work(empirical="tampers of about 2 to 20 t or more, falling 6 to 30 m")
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
    if not 6 <= drop_m <= 30 or tamper_t < 2:
        work.warn(
            "out-of-range",
            "{W} falling {H} is outside usual practice. Take another tamper, or another method.",
        )
    if soil == "clay":
        work.warn(
            "unsuited-soil",
            "Saturated clay does not compact under tamping; fine soil needs days between passes.",
        )
    if tamper_diameter_m and spacing_m is None:
        spacing_m = work.result("spacing_m", "Grid spacing", "s = 2 × d", 2 * tamper_diameter_m)
    if tamper_diameter_m and spacing_m and not 1.5 <= spacing_m / tamper_diameter_m <= 2.5:
        work.warn("out-of-range", "The spacing is usually 1.5 to 2.5 tamper diameters.")
    if spacing_m:
        usual = ground.unit_energy_kJ_m3
        energy = unit_energy_kJ_m3 or work.step(
            "unit_energy_kJ_m3",
            "Energy per volume",
            f"Eu = the middle for {soil} ground",
            sum(need(usual, "unit_energy_kJ_m3", "There is no usual energy for clay. Give one."))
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
        if ironing >= applied:
            raise InputError(
                "Ironing would take all of the energy. Check its depth.", field="ironing_depth_m"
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
                "the limit "
                "that applies, and monitor.",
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


@calculator(
    "vibroflotation",
    "Vibroflotation",
    GROUP,
    source="Brown (1977); FHWA GEC 13, as others report it",
    example=(
        "--fines 6 --depth 5 --area 2000 --void-ratio 0.673 --min-void-ratio 0.456 "
        "--max-void-ratio 0.950 --relative-density 75"
    ),
)
def vibroflotation(
    *,
    fines_pct: Annotated[float | None, Input("", "fines in the ground", 0, 100)] = None,
    clay_pct: Annotated[float | None, Input("", "clay in the ground", 0, 100)] = None,
    d50_mm: Annotated[float | None, Input("D50", "D50 of the backfill")] = None,
    d20_mm: Annotated[float | None, Input("D20", "D20 of the backfill")] = None,
    d10_mm: Annotated[float | None, Input("D10", "D10 of the backfill")] = None,
    depth_m: Annotated[float | None, Input("h", "depth to treat", None, 60)] = None,
    area_m2: Annotated[float | None, Input("A", "area to treat")] = None,
    void_ratio: Annotated[float | None, void_ratio("e0", "void ratio now")] = None,
    min_void_ratio: Annotated[float | None, void_ratio("emin", "densest void ratio")] = None,
    max_void_ratio: Annotated[float | None, void_ratio("emax", "loosest void ratio")] = None,
    relative_density_pct: Annotated[
        float | None, Input("Dr", "relative density wanted", 10, 100)
    ] = None,
    spacing_m: Annotated[float | None, Input("s", "spacing of the probes", 0.5, 10)] = None,
    column_diameter_m: Annotated[
        float | None, Input("d", "or the diameter of the backfill columns", 0.2, 3)
    ] = None,
    subsidence_m: Annotated[float, Input("Sa", "subsidence allowed", 0)] = 0,
    pattern: Annotated[Pattern, Input("", "grid")] = "triangular",
) -> Calculation:
    """Whether vibroflotation suits, and its spacing, probes and backfill."""
    if not any((fines_pct is not None, clay_pct is not None, d10_mm, void_ratio, area_m2)):
        raise InputError(
            "Give the fines, the backfill's grain sizes, the void ratios or the area.",
            field="fines_pct",
        )
    work = Work(empirical="loose cohesionless soil to 23 m deep, with probes 1.5 to 4 m apart")
    if fines_pct is not None or clay_pct is not None:
        fines, clay = fines_pct or 0, clay_pct or 0
        rating = (
            "unsuitable"
            if fines > 15 or clay > 3
            else "marginal"
            if fines > 12 or clay > 2
            else "suitable"
        )
        work.say("suitability", "The ground is", rating)
        if rating != "suitable":
            work.warn(
                "unsuited-soil",
                "Fines over 12 to 15 %, or clay over 2 to 3 %, damp the vibration. Consider stone "
                "columns or preloading.",
            )
    if d10_mm or d20_mm or d50_mm:
        if not (d10_mm and d20_mm and d50_mm and d10_mm <= d20_mm <= d50_mm):
            raise InputError(
                "Give D10, D20 and D50, each at least as large as the one before.", field="d10_mm"
            )
        number = work.result(
            "suitability_number",
            "Suitability number",
            "SN = 1.7 × √(3 / D50² + 1 / D20² + 1 / D10²)",
            1.7 * math.sqrt(3 / d50_mm**2 + 1 / d20_mm**2 + 1 / d10_mm**2),
            metric=True,
        )
        work.say(
            "backfill_rating",
            "As backfill it is",
            next(word for most, word in _BACKFILL_RATINGS if number <= most),
        )
    if depth_m and depth_m > 23:
        work.warn("out-of-range", "{h} is deeper than the usual 23 m.")
    loss = None
    if void_ratio or column_diameter_m:
        if not (
            void_ratio
            and min_void_ratio
            and max_void_ratio
            and relative_density_pct
            and depth_m
            and min_void_ratio < max_void_ratio
        ):
            raise InputError(
                "Give the depth, the relative density wanted, and the void ratio now, at its "
                "densest and at its loosest.",
                field="void_ratio",
            )
        final = work.step(
            "final_void_ratio",
            "Void ratio wanted",
            "e1 = emax − Dr × (emax − emin)",
            max_void_ratio - relative_density_pct / 100 * (max_void_ratio - min_void_ratio),
        )
        loss = work.result(
            "subsidence_m",
            "Subsidence with no backfill",
            "S = h × (e0 − e1) / (1 + e0)",
            phase.settlement(depth_m, void_ratio, final),
        )
        if loss <= 0:
            raise InputError(
                "The ground is already as dense as is wanted.", field="relative_density_pct"
            )
    share = AREA_PER_SPACING_SQUARED[pattern]
    if column_diameter_m and loss and depth_m:
        if spacing_m or loss <= subsidence_m:
            raise InputError(
                "The columns' diameter sets the spacing, so leave that out; and allow less "
                "subsidence than the ground would give.",
                field="spacing_m",
            )
        constant = round(math.sqrt(math.pi / 4 / share), 2)
        spacing_m = work.result(
            "spacing_m",
            "Spacing",
            f"s = {constant} × d × √(h / (S − Sa))",
            constant * column_diameter_m * math.sqrt(depth_m / (loss - subsidence_m)),
        )
    if area_m2:
        spacing_m = spacing_m or work.result("spacing_m", "Spacing", "s = the usual", 3)
        each = work.step(
            "probe_area_m2", "Area to each probe", f"a = {share:.3g} × s²", share * spacing_m**2
        )
        work.result("probes", "Probes", "N = A / a rounded up", rounded_up(area_m2 / each))
        if loss and loss > subsidence_m:
            work.result(
                "backfill_m3",
                "Backfill, compacted",
                "Vb = A × (S − Sa)",
                area_m2 * (loss - subsidence_m),
            )
    if spacing_m and not 1.5 <= spacing_m <= 4:
        work.warn(
            "out-of-range",
            "A spacing of {s} is outside the usual 1.5 to 4 m; a probe treats 1.2 to 1.5 m around "
            "it.",
        )
    return work.done()
