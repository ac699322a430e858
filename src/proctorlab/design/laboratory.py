"""Calculators for the laboratory: energy, preparing specimens, and oversize."""

from typing import Annotated, Literal

from proctorlab import phase, soils
from proctorlab.design import usual
from proctorlab.design.calculator import calculator, check_saturation, need, one_of, rounded_up
from proctorlab.design.inputs import Input, density, water
from proctorlab.design.usual import Usual
from proctorlab.design.working import Calculation, Work
from proctorlab.errors import InputError
from proctorlab.lab import equipment
from proctorlab.lab.method_names import method_named
from proctorlab.lab.methods import Method
from proctorlab.lab.oversize import Oversize

GROUP = "Laboratory"
METHOD = Input("", "method, such as d698-a")
# IS practice starts this far under the expected optimum.
_START_BELOW_PCT = {"sandy": 7, "clayey": 10}


@calculator(
    "energy",
    "Compaction energy",
    GROUP,
    source=f"Tolerances: {soils.SCS}",
    example="--method d698-a --rammer '5.49 lb'",
    results={
        "energy_kJ_m3": usual.ENERGY_KJ_M3,
        "nominal_energy_kJ_m3": usual.ENERGY_KJ_M3,
        "difference_pct": Usual(
            -20, 20, "This is hardly the same test. Check the method and the figures."
        ),
    },
)
def compaction_energy(
    *,
    method: Annotated[str | None, METHOD] = None,
    rammer_kg: Annotated[
        float | None, Input("m", "mass of the rammer", 0.1, 50, Usual(2, 16))
    ] = None,
    drop_mm: Annotated[float | None, Input("h", "drop", 10, 2000, Usual(250, 650))] = None,
    layers: Annotated[int | None, Input("L", "number of layers", 1, 20, Usual(3, 5))] = None,
    blows: Annotated[int | None, Input("N", "blows on each layer", 1, 500, Usual(10, 130))] = None,
    mould_volume_cm3: Annotated[
        float | None, Input("V", "volume of the mould", 20, 50_000, Usual(900, 10_000))
    ] = None,
    overfill_mm: Annotated[
        float | None, Input("o", "height of soil above the mould", -50, 50, Usual(0, 15))
    ] = None,
) -> Calculation:
    """Compaction energy, and whether the equipment is within tolerance.

    Name a method and give what was measured, or describe your own apparatus in full.
    """
    named = method_named(method) if method else Method(name="own apparatus")
    work = Work()
    own = (
        ("rammer_kg", "m", rammer_kg, named.rammer_g, 0.001),
        ("drop_mm", "h", drop_mm, named.drop_m, 1000),
        ("layers", "L", layers, named.layers, 1),
        ("blows", "N", blows, named.blows, 1),
        ("mould_volume_cm3", "V", mould_volume_cm3, named.mould_volume_cm3, 1),
    )
    for key, symbol, measured, nominal, scale in own:
        if measured is None:
            what = (
                key.removesuffix("_kg").removesuffix("_mm").removesuffix("_cm3").replace("_", " ")
            )
            value = need(
                nominal, key, f"Give the {what}, or name a method and its mould, such as d698-a."
            )
            work.step(key, what.capitalize(), f"{symbol} = the method's", value * scale)
    measured_equipment = equipment.Equipment(
        rammer_g=rammer_kg and rammer_kg * 1000,
        drop_m=drop_mm and drop_mm / 1000,
        layers=layers,
        blows=blows,
        mould_volume_cm3=mould_volume_cm3,
        overfill_m=overfill_mm and overfill_mm / 1000,
    )
    volume = "V"
    if overfill_mm and overfill_mm > 0:
        height = equipment.mould_height_m(named, mould_volume_cm3 or named.mould_volume_cm3 or 0)
        work.step("mould_height_mm", "Height of the mould", "H = the method's", height * 1000)
        volume = "(V × (1 + o / H))"
    energy = equipment.delivered_energy(named, measured_equipment) or 0
    work.result("energy_kJ_m3", "Energy", f"E = m × g × h × L × N / {volume}", energy)
    if named.energy_kJ_m3 and any(
        (rammer_kg, drop_mm, layers, blows, mould_volume_cm3, overfill_mm)
    ):
        work.result(
            "nominal_energy_kJ_m3", "Nominal energy", "En = the method's", named.energy_kJ_m3
        )
        work.result(
            "difference_pct",
            "Difference",
            "d = E / En − 1",
            100 * (energy / named.energy_kJ_m3 - 1),
        )
        faults = equipment.check_equipment(named, measured_equipment, us=equipment.is_us(named))
        work.say("tolerance", "Equipment", "out of tolerance" if faults else "within tolerance")
        work.report(faults)
    return work.done()


@calculator(
    "prepare",
    "Preparing specimens",
    GROUP,
    source=f"{soils.SCS}; IS 2720 practice",
    example="--soil-mass 2500 --water 4 --omc 15",
    results={"dry_mass_g": Usual(1200, 25_000), "total_mass_g": Usual(6000, 200_000)},
    table={
        "specimen": Usual(1, 12),
        "water_pct": Usual(0, 60),
        "added_g": Usual(-5000, 5000),
        "mixed_g": Usual(1200, 30_000),
    },
)
def prepare_specimens(
    *,
    soil_mass_g: Annotated[
        float,
        Input("M", "mass of soil for each specimen, as it is now", 50, usual=Usual(1500, 25_000)),
    ],
    water_pct: Annotated[float, water("w", "water content now")],
    omc_pct: Annotated[float, Input("OMC", "expected optimum", 2, 100, usual.OPTIMUM)],
    count: Annotated[int, Input("n", "number of specimens", 4, 12, Usual(4, 8))] = 5,
    step_pct: Annotated[float, Input("Δ", "step between specimens", 0.5, 5, Usual(1, 4))] = 2,
    start: Annotated[
        Literal["centred", "sandy", "clayey"], Input("", "where to start")
    ] = "centred",
) -> Calculation:
    """The water to add to each specimen of a series.

    The series is centred on the optimum, or starts 7 points (sandy) or 10 points (clayey) under
    it, as in IS practice.
    """
    work = Work()
    below = _START_BELOW_PCT.get(start, step_pct * (count - 1) / 2)
    formula = "OMC − Δ × (n − 1) / 2" if start == "centred" else f"OMC − {below} %"
    first = work.step("first_water_pct", "Driest specimen", f"w1 = {formula}", omc_pct - below)
    if first < 0:
        raise InputError(
            "The driest specimen would be under 0 % water. Start nearer the optimum, or take fewer "
            "specimens.",
            field="count" if start == "centred" else "start",
        )
    dry = work.result(
        "dry_mass_g",
        "Dry soil in each",
        "Ms = M / (1 + w)",
        phase.dry_density(soil_mass_g, water_pct),
    )
    work.result("total_mass_g", "Soil needed in all", "Mt = M × n", soil_mass_g * count)
    targets = [first + step_pct * index for index in range(count)]
    added = [phase.water_to_add(dry, water_pct, target) for target in targets]
    work.step("first_added_g", "Water for the first", "Mw = Ms × (w1 − w)", added[0])
    if added[0] < 0:
        work.warn(
            "too-wet",
            "A negative amount means drying that specimen to the mass shown. Air-dry the soil "
            "first.",
        )
    if sum(target > omc_pct for target in targets) < 2:
        work.warn(
            "not-bracketed", "Fewer than two specimens are wet of the expected optimum. Add more."
        )
    columns = {
        "specimen": "Specimen",
        "water_pct": "Water content",
        "added_g": "Water to add",
        "mixed_g": "Mass when mixed",
    }
    return work.done(
        columns, [[i + 1, targets[i], added[i], soil_mass_g + added[i]] for i in range(count)]
    )


@calculator(
    "oversize",
    "Oversize correction",
    GROUP,
    source="ASTM D4718, as in UFC 3-220-20, equations 3-6 and 3-7",
    example=(
        "--dry-density '1880 kg/m3' --water 13.2 --oversize 27 --oversize-gs 2.697 "
        "--oversize-water 2.1"
    ),
    results={"corrected_density_Mg_m3": usual.DRY, "corrected_water_pct": usual.WATER},
)
def oversize_correction(
    *,
    dry_density_Mg_m3: Annotated[float, density("ρd", "dry density")],
    water_pct: Annotated[float, water("w", "water content")],
    oversize_pct: Annotated[float, Input("Pc", "oversize, of the dry mass", 0, 99, Usual(0, 40))],
    oversize_gs: Annotated[
        float | None,
        Input("Gc", "bulk specific gravity of the oversize", 1.1, 5.5, Usual(2.2, 3.0)),
    ] = None,
    oversize_water_pct: Annotated[
        float | None,
        water(
            "wc",
            "water content of the oversize",
            Usual(0, 8, "Only porous stone holds so much. Check it."),
        ),
    ] = None,
    sieve_mm: Annotated[float, Input("", "sieve that retains it", 2, 75, Usual(4, 40))] = 4.75,
    to: Annotated[Literal["whole", "fine"], Input("", "correct to which fraction")] = "whole",
) -> Calculation:
    """Correct for oversize, in either direction.

    To the whole soil corrects a laboratory peak; to the fine fraction corrects a field test.
    """
    stones = Oversize(
        retained_pct=oversize_pct,
        gs=oversize_gs,
        water_content_pct=oversize_water_pct,
        sieve_mm=sieve_mm,
    )
    if not stones.within_limit:
        raise InputError(stones.findings()[0].message, field="oversize_pct")
    work = Work()
    work.report(stones.findings())
    if oversize_gs is None:
        work.step("oversize_gs", "Specific gravity of the oversize", "Gc = assumed", stones.used_gs)
    if oversize_water_pct is None:
        work.step(
            "oversize_water_pct", "Water in the oversize", "wc = assumed", stones.used_water_pct
        )
    if to == "whole":
        dry, moisture = stones.to_whole(dry_density_Mg_m3, water_pct)
        what, formulas = (
            "whole soil",
            ("1 / ((1 − Pc) / ρd + Pc / (Gc × ρw))", "(1 − Pc) × w + Pc × wc"),
        )
    else:
        dry, moisture = stones.to_fine(dry_density_Mg_m3, water_pct)
        what, formulas = (
            "fine fraction",
            ("ρd × (1 − Pc) / (1 − ρd × Pc / (Gc × ρw))", "(w − Pc × wc) / (1 − Pc)"),
        )
    check_saturation(work, *((dry_density_Mg_m3, water_pct) if to == "whole" else (dry, moisture)))
    work.result("corrected_density_Mg_m3", f"Dry density of the {what}", f"ρc = {formulas[0]}", dry)
    work.result(
        "corrected_water_pct", f"Water content of the {what}", f"wk = {formulas[1]}", moisture
    )
    return work.done()


@calculator(
    "passes",
    "Rammer passes",
    "Earthwork",
    source="Equal energy in the lift and in the laboratory mould",
    example=(
        "--method is-heavy-1000 --lift 250 --foot-area 0.05 --drop-energy '50 kgf m' --overlap 40"
    ),
    results={"passes": Usual(2, 60, "Take another rammer, or another thickness of lift.")},
)
def rammer_passes(
    *,
    lift_mm: Annotated[float, Input("t", "thickness of the lift", 20, 2000, Usual(50, 400))],
    foot_area_m2: Annotated[
        float, Input("A", "area of the rammer's foot", None, 10, Usual(0.005, 0.5))
    ],
    drop_energy_J: Annotated[float, Input("Ed", "energy of one drop", usual=Usual(20, 2000))],
    overlap_pct: Annotated[
        float, Input("o", "extra energy from overlap", 0, 200, Usual(0, 100, as_factor=True))
    ] = 0,
    method: Annotated[str | None, METHOD] = None,
    energy_kJ_m3: Annotated[
        float | None, Input("E", "or the energy to match", usual=usual.ENERGY_KJ_M3)
    ] = None,
) -> Calculation:
    """Passes of a field rammer that match a laboratory energy."""
    one_of(
        "Give the method or the energy to match, but not both.",
        method=method,
        energy_kJ_m3=energy_kJ_m3,
    )
    work = Work(empirical="hand rammers on thin lifts; confirm by a trial")
    if energy_kJ_m3 is None:
        nominal = need(
            method_named(method or "").energy_kJ_m3,
            "method",
            "That method has no set energy. Give the energy.",
        )
        energy_kJ_m3 = work.step("energy_kJ_m3", "Energy to match", "E = the method's", nominal)
    exact = energy_kJ_m3 * foot_area_m2 * lift_mm / (drop_energy_J * (1 + overlap_pct / 100))
    work.step("exact_passes", "Passes, unrounded", "x = E × A × t / (Ed × (1 + o))", exact)
    work.result("passes", "Passes", "N = x rounded up", rounded_up(exact))
    return work.done()
