"""Calculators that follow from the phase relations: relative density, settlement, lines."""

from collections.abc import Sequence
from typing import Annotated

from proctorlab import phase
from proctorlab.design import usual
from proctorlab.design.calculator import calculator
from proctorlab.design.inputs import GS, Input, density, void_ratio, water
from proctorlab.design.phases import DEFINITIONS, GROUP
from proctorlab.design.usual import Usual
from proctorlab.design.working import Calculation, Work
from proctorlab.errors import InputError


@calculator(
    "relative-density",
    "Relative density",
    GROUP,
    source="UFC 3-220-20, equation 3-5",
    example="--void-ratio 0.50 --max-void-ratio 0.75 --min-void-ratio 0.35",
    results={
        "relative_density_pct": usual.RELATIVE_DENSITY,
        "relative_compaction_pct": Usual(65, 105),
    },
)
def relative_density(
    *,
    void_ratio: Annotated[
        float | None, void_ratio("e", "void ratio", usual.SAND_VOID_RATIO)
    ] = None,
    max_void_ratio: Annotated[
        float | None, void_ratio("emax", "loosest void ratio", usual.SAND_VOID_RATIO)
    ] = None,
    min_void_ratio: Annotated[
        float | None, void_ratio("emin", "densest void ratio", usual.SAND_VOID_RATIO)
    ] = None,
    dry_density_Mg_m3: Annotated[float | None, density("ρd", "dry density")] = None,
    min_density_Mg_m3: Annotated[float | None, density("ρmin", "loosest dry density")] = None,
    max_density_Mg_m3: Annotated[float | None, density("ρmax", "densest dry density")] = None,
) -> Calculation:
    """Relative density and relative compaction of a clean sand.

    Give three void ratios, or three dry densities.
    """
    ratios, densities = (
        (void_ratio, max_void_ratio, min_void_ratio),
        (dry_density_Mg_m3, min_density_Mg_m3, max_density_Mg_m3),
    )
    if not (all(ratios) and not any(densities)) and not (all(densities) and not any(ratios)):
        raise InputError(
            "Give all three void ratios, or all three dry densities.", field="void_ratio"
        )
    # Gs cancels, so any value turns void ratios into densities.
    own, loosest, densest = [phase.dry_density_at_void_ratio(e, 1) for e in ratios if e] or [
        d for d in densities if d
    ]
    if loosest >= densest:
        raise InputError(
            "The loosest state must be looser than the densest. Check whether they were swapped."
        )
    formulas = (
        ("(emax − e) / (emax − emin)", "(1 + emin) / (1 + e)")
        if void_ratio
        else ("ρmax / ρd × (ρd − ρmin) / (ρmax − ρmin)", "ρd / ρmax")
    )
    work = Work()
    work.result(
        "relative_density_pct",
        "Relative density",
        f"Dr = {formulas[0]}",
        phase.relative_density_pct(own, loosest, densest),
    )
    work.result(
        "relative_compaction_pct", "Relative compaction", f"RC = {formulas[1]}", 100 * own / densest
    )
    return work.done()


@calculator(
    "settlement",
    "Settlement of a layer",
    GROUP,
    source=DEFINITIONS,
    example="--thickness 5 --void-ratio 0.673 --final-void-ratio 0.580",
    results={
        "settlement_m": Usual(
            0,
            4,
            "If it is negative, the void ratio rises and the layer heaves: were the two swapped?",
        ),
        "strain_pct": usual.STRAIN,
    },
)
def layer_settlement(
    *,
    thickness_m: Annotated[float, Input("H", "thickness of the layer", usual=usual.LAYER_M)],
    void_ratio: Annotated[float, void_ratio("e0", "void ratio before")],
    final_void_ratio: Annotated[float, void_ratio("e1", "void ratio after")],
) -> Calculation:
    """How far a layer settles as its void ratio falls."""
    work = Work()
    settlement = work.result(
        "settlement_m",
        "Settlement",
        "s = H × (e0 − e1) / (1 + e0)",
        phase.settlement(thickness_m, void_ratio, final_void_ratio),
    )
    work.step("strain_pct", "Strain", "ε = s / H", 100 * settlement / thickness_m)
    return work.done()


@calculator(
    "zav",
    "Zero air voids and other lines",
    GROUP,
    source=DEFINITIONS,
    example="--gs 2.65 --saturation 90 --air-voids 10",
    table={"*_Mg_m3": Usual(0.6, 3.3)},
)
def saturation_table(
    *,
    gs: Annotated[float, GS],
    water_pct: Annotated[Sequence[float], water("w", "water contents")] = (5, 10, 15, 20, 25, 30),
    saturation_pct: Annotated[
        Sequence[float], Input("S", "lines of saturation", 1, 100, Usual(40, 100))
    ] = (),
    air_voids_pct: Annotated[
        Sequence[float], Input("na", "lines of air voids", 0, 60, Usual(0, 25))
    ] = (),
) -> Calculation:
    """Dry densities on the zero air voids, saturation and air-void lines.

    A line of 10 % air voids is not one of 90 % saturation: the first counts air against the
    whole volume, the second against the voids.
    """
    columns = {"water_pct": "Water content", "zero_air_voids_Mg_m3": "Zero air voids"}
    saturations, airs = dict.fromkeys(saturation_pct), dict.fromkeys(air_voids_pct)
    columns |= {f"saturation_{s}_Mg_m3": f"S = {s:g} %" for s in saturations}
    columns |= {f"air_voids_{a}_Mg_m3": f"{a:g} % air voids" for a in airs}
    rows = [
        [
            w,
            phase.density_at_saturation(w, gs),
            *(phase.density_at_saturation(w, gs, s) for s in saturations),
            *(phase.density_at_air_voids(w, gs, a) for a in airs),
        ]
        for w in water_pct
    ]
    work = Work()
    w, s, na = (
        symbol + "1" * (len(values) > 1)
        for symbol, values in (("w", water_pct), ("S", saturation_pct), ("na", air_voids_pct))
    )
    work.step(
        "zero_air_voids_Mg_m3",
        "First row, zero air voids",
        f"ρzav = Gs × ρw / (1 + {w} × Gs)",
        rows[0][1],
    )
    if saturations:
        work.step(
            "at_saturation_Mg_m3",
            "First row, saturation",
            f"ρd = Gs × ρw / (1 + {w} × Gs / {s})",
            rows[0][2],
        )
    if airs:
        work.step(
            "at_air_voids_Mg_m3",
            "First row, air voids",
            f"ρd = (1 − {na}) × ρzav",
            rows[0][2 + len(saturations)],
        )
    return work.done(columns, rows)
