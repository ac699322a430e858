"""The calculator for borrow, haul and water."""

from collections.abc import Sequence
from typing import Annotated, Literal

from proctorlab import phase
from proctorlab.design import usual
from proctorlab.design.calculator import calculator, check_saturation, need, one_of, rounded_up
from proctorlab.design.earthwork import GROUP, SOLIDS_CONSERVED, record_water
from proctorlab.design.inputs import GS, Input, density, void_ratio, water
from proctorlab.design.usual import Usual
from proctorlab.design.working import Calculation, Work
from proctorlab.errors import InputError
from proctorlab.lab.review.saturation import SATURATED_PCT

_UNLIKE = "The fill and the borrow are seldom so unlike. Check that both densities are dry."


@calculator(
    "borrow",
    "Borrow and haul",
    GROUP,
    source=SOLIDS_CONSERVED,
    example=(
        "--fill-volume 45000 --fill-density 18kN/m3 --borrow-void-ratio 0.69 --borrow-water 15 "
        "--gs 2.70 --truck-volume 10"
    ),
    results={
        "borrow_volume_m3": usual.EARTHWORK_M3,
        "zone_*_borrow_m3": usual.EARTHWORK_M3,
        "loose_volume_m3": Usual(10, 3e7),
        "shrinkage_of_bank_pct": Usual(-35, 35, _UNLIKE),
        "shrinkage_of_fill_pct": Usual(-30, 60, _UNLIKE),
        "dry_mass_t": Usual(10, 5e7),
        "borrow_saturation_pct": usual.SATURATION,
        "water_to_add_L": usual.WATER_TO_ADD_L,
        "truck_loads": Usual(1, 2e6),
        "water_per_load_kg": Usual(20, 40_000),
    },
)
def borrow_volume(
    *,
    fill_volume_m3: Annotated[
        Sequence[float], Input("Vf", "compacted volume of each zone", usual=usual.EARTHWORK_M3)
    ],
    fill_density_Mg_m3: Annotated[Sequence[float], density("ρf", "dry density of each zone")] = (),
    fill_void_ratio: Annotated[float | None, void_ratio("ef", "or the fill's void ratio")] = None,
    mdd_Mg_m3: Annotated[float | None, density("MDD", "or the maximum dry density")] = None,
    compaction_pct: Annotated[
        float | None,
        Input("RC", "with the relative compaction", 50, 120, usual.REQUIRED_COMPACTION),
    ] = None,
    borrow_density_Mg_m3: Annotated[
        float | None, density("ρb", "dry density of the borrow")
    ] = None,
    borrow_bulk_density_Mg_m3: Annotated[
        float | None, density("ρ", "or its bulk density", usual.WET)
    ] = None,
    borrow_void_ratio: Annotated[float | None, void_ratio("eb", "or its void ratio")] = None,
    borrow_water_pct: Annotated[float | None, water("wb", "natural water content")] = None,
    fill_water_pct: Annotated[float | None, water("wf", "water content wanted in the fill")] = None,
    gs: Annotated[float | None, GS] = None,
    truck_volume_m3: Annotated[
        float | None, Input("Vt", "volume of a truck", usual=Usual(2, 60))
    ] = None,
    truck_basis: Annotated[
        Literal["bank", "loose"], Input("", "how the truck's volume is measured")
    ] = "bank",
    swell_pct: Annotated[
        float | None,
        Input("sw", "swell from bank to loose", 0, 100, Usual(5, 70, or_zero=True, as_factor=True)),
    ] = None,
    truck_payload_t: Annotated[
        float | None, Input("P", "payload of a truck", usual=Usual(3, 110))
    ] = None,
) -> Calculation:
    """Borrow volume, shrinkage, truck loads and water for a fill of one or more zones.

    Bank volume is as the soil lies in the pit, loose is in the truck, and compacted is in the fill.
    """
    one_of(
        "Give one of the fill's dry density, its void ratio, or the MDD.",
        fill_density_Mg_m3=tuple(fill_density_Mg_m3),
        fill_void_ratio=fill_void_ratio,
        mdd_Mg_m3=mdd_Mg_m3,
    )
    one_of(
        "Give one of the borrow's dry density, bulk density or void ratio.",
        borrow_density_Mg_m3=borrow_density_Mg_m3,
        borrow_bulk_density_Mg_m3=borrow_bulk_density_Mg_m3,
        borrow_void_ratio=borrow_void_ratio,
    )
    if len(fill_density_Mg_m3) not in (0, 1, len(fill_volume_m3)):
        raise InputError("Give one dry density, or one for each zone.", field="fill_density_Mg_m3")
    if compaction_pct and not mdd_Mg_m3:
        raise InputError("The relative compaction needs the MDD with it.", field="mdd_Mg_m3")
    work = Work()
    # With two void ratios Gs cancels, and only the masses need it.
    by_ratios = bool(fill_void_ratio and borrow_void_ratio and gs is None)
    solids = 1.0 if by_ratios else gs
    fills = list(fill_density_Mg_m3)
    if mdd_Mg_m3:
        share = need(
            compaction_pct, "compaction_pct", "The MDD needs the relative compaction with it."
        )
        fills = [
            work.step(
                "fill_density_Mg_m3",
                "Dry density of the fill",
                "ρf = RC × MDD",
                mdd_Mg_m3 * share / 100,
            )
        ]
    elif fill_void_ratio:
        fills = [_from_void_ratio(work, "fill", fill_void_ratio, solids, by_ratios)]
    borrow = borrow_density_Mg_m3 or 0
    if borrow_bulk_density_Mg_m3:
        natural = need(
            borrow_water_pct,
            "borrow_water_pct",
            "A bulk density needs the natural water content with it.",
        )
        borrow = work.step(
            "borrow_density_Mg_m3",
            "Dry density of the borrow",
            "ρb = ρ / (1 + wb)",
            phase.dry_density(borrow_bulk_density_Mg_m3, natural),
        )
    elif borrow_void_ratio:
        borrow = _from_void_ratio(work, "borrow", borrow_void_ratio, solids, by_ratios)
    for what, dry, wet in (
        ("fill", max(fills), fill_water_pct),
        ("borrow", borrow, borrow_water_pct),
    ):
        if gs:
            _require_possible(what, dry, wet, gs)
        elif wet and not by_ratios:
            check_saturation(work, dry, wet, f"The {what}'s density")
    bank = _bank_volume(work, fill_volume_m3, fills, borrow, by_ratios)
    if by_ratios and (fill_water_pct is not None or truck_payload_t):
        raise InputError("Water and payload need masses, so give Gs.", field="gs")
    dry_mass = (
        None if by_ratios else work.result("dry_mass_t", "Dry mass", "Ms = Vb × ρb", bank * borrow)
    )
    if gs and borrow_water_pct is not None:
        work.result(
            "borrow_saturation_pct",
            "Saturation of the borrow",
            "Sb = wb × Gs / (Gs × ρw / ρb − 1)",
            phase.saturation_pct(borrow, borrow_water_pct, gs),
        )
    if dry_mass and fill_water_pct is not None:
        natural = need(
            borrow_water_pct,
            "borrow_water_pct",
            "The water to add needs the natural water content.",
        )
        record_water(
            work, "Ms × (wf − wb) / ρw", phase.water_to_add(dry_mass, natural, fill_water_pct)
        )
    _trucks(
        work,
        bank,
        dry_mass,
        borrow_water_pct,
        truck_volume_m3,
        truck_basis == "loose",
        swell_pct,
        truck_payload_t,
    )
    return work.done()


def _from_void_ratio(
    work: Work, which: str, ratio: float, gs: float | None, quietly: bool
) -> float:
    dry = phase.dry_density_at_void_ratio(
        ratio, need(gs, "gs", "A void ratio beside a density needs Gs.")
    )
    equation = f"ρ{which[0]} = Gs × ρw / (1 + e{which[0]})"
    return (
        dry
        if quietly
        else work.step(f"{which}_density_Mg_m3", f"Dry density of the {which}", equation, dry)
    )


def _require_possible(what: str, dry: float, water_pct: float | None, gs: float) -> None:
    if phase.saturation_pct(dry, water_pct or 0, gs) > SATURATED_PCT:
        raise InputError(
            f"The {what} would be over 100 % saturated, which is impossible. Check its density, "
            f"its water content and Gs."
        )


def _bank_volume(
    work: Work, volumes: Sequence[float], fills: list[float], borrow: float, by_ratios: bool
) -> float:
    zoned, banks = len(volumes) > 1, []
    for index, volume in enumerate(volumes):
        n, own = str(index + 1) * zoned, index if len(fills) > 1 else 0
        ratio = "(1 + eb) / (1 + ef)" if by_ratios else f"ρf{n * (len(fills) > 1)} / ρb"
        key, title = (
            (f"zone_{n}_borrow_m3", f"Borrow for zone {n}, bank")
            if zoned
            else ("borrow_volume_m3", "Borrow volume, bank")
        )
        banks.append(
            work.result(key, title, f"Vb{n} = Vf{n} × {ratio}", volume * fills[own] / borrow)
        )
    bank, fill = sum(banks), sum(volumes)
    if zoned:
        numbers = range(1, len(volumes) + 1)
        work.result(
            "borrow_volume_m3",
            "Borrow volume, bank",
            f"Vb = {' + '.join(f'Vb{n}' for n in numbers)}",
            bank,
        )
        work.step(
            "fill_volume_m3",
            "Volume of fill",
            f"Vf = {' + '.join(f'Vf{n}' for n in numbers)}",
            fill,
        )
    work.result(
        "shrinkage_of_bank_pct",
        "Shrinkage, of the bank volume",
        "shb = 1 − Vf / Vb",
        100 * (1 - fill / bank),
    )
    work.result(
        "shrinkage_of_fill_pct",
        "Shrinkage, of the compacted volume",
        "shf = Vb / Vf − 1",
        100 * (bank / fill - 1),
    )
    return bank


def _trucks(
    work: Work,
    bank: float,
    dry_mass: float | None,
    water_pct: float | None,
    volume: float | None,
    loose: bool,
    swell_pct: float | None,
    payload: float | None,
) -> None:
    carried, loads = bank, []
    if swell_pct is not None or (volume and loose):
        swell = need(
            swell_pct, "swell_pct", "A loose truck volume needs the swell from bank to loose."
        )
        bulked = work.result(
            "loose_volume_m3",
            "Volume in the trucks, loose",
            "Vl = Vb × (1 + sw)",
            bank * (1 + swell / 100),
        )
        carried = bulked if loose else bank
    if volume and not loose:
        (work.note if swell_pct is None else work.warn)(
            "truck-basis",
            "The truck's {Vt} was taken as bank measure. If it is the size of the body, set "
            "the basis to loose, with the swell.",
        )
    if volume:
        loads.append(
            work.step(
                "loads_by_volume",
                "Loads, by volume",
                f"nv = {'Vl' if loose else 'Vb'} / Vt",
                carried / volume,
            )
        )
    if payload and dry_mass:
        wet_mass = phase.bulk_density(
            dry_mass,
            need(water_pct, "borrow_water_pct", "A payload needs the natural water content."),
        )
        loads.append(
            work.step(
                "loads_by_mass", "Loads, by mass", "nm = Ms × (1 + wb) / P", wet_mass / payload
            )
        )
    if loads:
        which = "the greater of nv and nm," if len(loads) > 1 else "nv" if volume else "nm"
        count = work.result(
            "truck_loads", "Truck loads", f"N = {which} rounded up", max(rounded_up(max(loads)), 1)
        )
        if dry_mass and water_pct:
            work.result(
                "water_per_load_kg",
                "Water in each load",
                "Mw = Ms × wb / N",
                phase.water_to_add(dry_mass, 0, water_pct) * 1000 / count,
            )
