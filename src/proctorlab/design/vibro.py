"""The calculator for vibroflotation."""

import math
from typing import Annotated, Literal

from proctorlab import phase
from proctorlab.design import usual
from proctorlab.design.calculator import IMPROVEMENT, calculator, rounded_up
from proctorlab.design.inputs import Input, void_ratio
from proctorlab.design.usual import Usual
from proctorlab.design.working import Calculation, Work
from proctorlab.errors import InputError

Pattern = Literal["triangular", "square"]
AREA_PER_SPACING_SQUARED = {"triangular": math.sqrt(3) / 2, "square": 1.0}
# The most fines, and the most clay.
_GROUND_RATINGS = ((12, 2, "suitable"), (15, 3, "marginal"), (100, 100, "unsuitable"))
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
        "--fines 6 --clay 1 --depth 5 --area 2000 --void-ratio 0.673 --min-void-ratio 0.456 "
        "--max-void-ratio 0.950 --relative-density 75"
    ),
    results={
        "suitability_number": Usual(0, 100),
        "present_relative_density_pct": usual.RELATIVE_DENSITY,
        "subsidence_m": Usual(0.01, 3),
        "probes": Usual(2, 200_000),
        "backfill_m3": Usual(1, 2e6),
    },
)
def vibroflotation(
    *,
    fines_pct: Annotated[
        float | None, Input("", "fines in the ground", 0, 100, Usual(0, 35))
    ] = None,
    clay_pct: Annotated[float | None, Input("", "clay in the ground", 0, 100, Usual(0, 15))] = None,
    d50_mm: Annotated[
        float | None, Input("D50", "D50 of the backfill", usual=Usual(0.2, 50))
    ] = None,
    d20_mm: Annotated[
        float | None, Input("D20", "D20 of the backfill", usual=Usual(0.05, 40))
    ] = None,
    d10_mm: Annotated[
        float | None, Input("D10", "D10 of the backfill", usual=Usual(0.03, 30))
    ] = None,
    depth_m: Annotated[float | None, Input("h", "depth to treat", None, 60, Usual(2, 23))] = None,
    area_m2: Annotated[float | None, Input("A", "area to treat", usual=usual.SITE_M2)] = None,
    void_ratio: Annotated[
        float | None, void_ratio("e0", "void ratio now", usual.SAND_VOID_RATIO)
    ] = None,
    min_void_ratio: Annotated[
        float | None, void_ratio("emin", "densest void ratio", usual.SAND_VOID_RATIO)
    ] = None,
    max_void_ratio: Annotated[
        float | None, void_ratio("emax", "loosest void ratio", usual.SAND_VOID_RATIO)
    ] = None,
    relative_density_pct: Annotated[
        float | None,
        Input(
            "Dr",
            "relative density wanted",
            10,
            100,
            Usual(50, 90, "Probes seldom reach more, and less is seldom worth having."),
        ),
    ] = None,
    spacing_m: Annotated[
        float | None,
        Input(
            "s",
            "spacing of the probes",
            0.5,
            10,
            Usual(1.5, 4, "A probe treats 1.2 to 1.5 m around it."),
        ),
    ] = None,
    column_diameter_m: Annotated[
        float | None, Input("d", "or the diameter of the backfill columns", 0.2, 3, Usual(0.5, 1.5))
    ] = None,
    subsidence_m: Annotated[float, Input("Sa", "subsidence allowed", 0, usual=Usual(0, 2))] = 0,
    pattern: Annotated[Pattern, Input("", "grid")] = "triangular",
) -> Calculation:
    """Whether vibroflotation suits, and its spacing, probes and backfill."""
    if not any((fines_pct is not None, clay_pct is not None, d10_mm, void_ratio, area_m2)):
        raise InputError(
            "Give the fines, the backfill's grain sizes, the void ratios or the area.",
            field="fines_pct",
        )
    work = Work(empirical="loose cohesionless soil to 23 m deep, with probes 1.5 to 4 m apart")
    if fines_pct is not None or clay_pct is not None or void_ratio or area_m2:
        _rate_ground(work, fines_pct, clay_pct)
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
    loss = None
    if void_ratio or column_diameter_m:
        if not (
            void_ratio and min_void_ratio and max_void_ratio and relative_density_pct and depth_m
        ):
            raise InputError(
                "Give the depth, the relative density wanted, and the void ratio now, at its "
                "densest and at its loosest.",
                field="void_ratio",
            )
        if min_void_ratio >= max_void_ratio:
            raise InputError(
                "The densest void ratio must be under the loosest. Were the two swapped?",
                field="min_void_ratio",
            )
        work.step(
            "present_relative_density_pct",
            "Relative density now",
            "Dr0 = (emax − e0) / (emax − emin)",
            100 * (max_void_ratio - void_ratio) / (max_void_ratio - min_void_ratio),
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
    return work.done()


def _rate_ground(work: Work, fines: float | None, clay: float | None) -> None:
    if fines is not None and clay is not None and clay > fines:
        raise InputError("The clay is part of the fines, so cannot exceed them.", field="clay_pct")
    rating = next(
        word
        for most_fines, most_clay, word in _GROUND_RATINGS
        if (fines or 0) <= most_fines and (clay or 0) <= most_clay
    )
    # Clay alone can rule the ground out, but never in.
    is_open = fines is None and rating != "unsuitable"
    work.say("suitability", "The ground is", None if is_open else rating)
    if is_open:
        work.warn(
            "incomplete",
            "Without the fines, nothing shows that the ground suits vibroflotation. Give them.",
        )
    if rating != "suitable":
        work.warn(
            "unsuited-soil",
            "Fines over 12 to 15 %, or clay over 2 to 3 %, damp the vibration. Consider stone "
            "columns or preloading.",
        )
    elif clay is None and (fines or 0) > _GROUND_RATINGS[0][1]:
        work.note("incomplete", "That holds only if the clay is 2 % or less. Give it, to be sure.")
