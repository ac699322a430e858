"""The calculator for vibroflotation."""

import math
from typing import Annotated, Literal

from proctorlab import phase
from proctorlab.design.calculator import (
    IMPROVEMENT,
    Input,
    calculator,
    rounded_up,
    void_ratio,
)
from proctorlab.design.working import Calculation, Work
from proctorlab.errors import InputError

Pattern = Literal["triangular", "square"]
AREA_PER_SPACING_SQUARED = {"triangular": math.sqrt(3) / 2, "square": 1.0}
_BACKFILL_RATINGS = (
    (10, "excellent"),
    (20, "good"),
    (30, "fair"),
    (50, "poor"),
    (math.inf, "unsuitable"),
)


@calculator(
    "vibroflotation",
    "Vibroflotation",
    IMPROVEMENT,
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
