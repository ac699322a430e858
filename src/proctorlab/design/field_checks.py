"""Calculators for the field: one density test, and Hilf's rapid method."""

from collections.abc import Sequence
from typing import Annotated, cast

from proctorlab import phase
from proctorlab.design import usual
from proctorlab.design.calculator import calculator, check_saturation
from proctorlab.design.inputs import GS, Input, density, water
from proctorlab.design.usual import Usual
from proctorlab.design.working import Calculation, Work
from proctorlab.errors import InputError
from proctorlab.field.log import judge
from proctorlab.field.readings import Readings
from proctorlab.field.records import FieldTest, Reference
from proctorlab.field.reduction import reduce
from proctorlab.field.specification import Zone
from proctorlab.lab.hilf import hilf_peak
from proctorlab.lab.records import Soil
from proctorlab.lab.review.saturation import SATURATED_PCT
from proctorlab.units import BY_SYMBOL

GROUP = "Field"


@calculator(
    "field-test",
    "Single field test",
    GROUP,
    source="ASTM D1556, D2937, D2167 and D6938",
    example=(
        "--sand-used 4890g --cone-sand 1600g --sand-density 98pcf --soil-mass 4440g --water 13.7 "
        "--mdd 118.5pcf --min-compaction 95"
    ),
    results={
        "relative_compaction_pct": usual.COMPACTION,
        "water_from_optimum_pct": Usual(-10, 10),
        "saturation_pct": usual.SATURATION,
    },
)
def field_test(
    *,
    water_pct: Annotated[float, water("w", "water content")],
    bulk_density_Mg_m3: Annotated[float | None, density("ρ", "wet density", usual.WET)] = None,
    dry_density_Mg_m3: Annotated[float | None, density("ρd", "dry density")] = None,
    soil_mass_g: Annotated[
        float | None, Input("M", "wet soil from the hole or cutter", usual=Usual(150, 60_000))
    ] = None,
    volume_cm3: Annotated[
        float | None, Input("V", "volume of the hole or cutter", usual=Usual(100, 30_000))
    ] = None,
    sand_used_g: Annotated[float | None, Input("Mu", "sand used", usual=Usual(300, 60_000))] = None,
    cone_sand_g: Annotated[
        float | None, Input("Mc", "sand in the cone", 0, usual=Usual(100, 15_000, or_zero=True))
    ] = None,
    sand_density_Mg_m3: Annotated[
        float | None, density("ρs", "density of the sand", Usual(1.2, 1.75))
    ] = None,
    mdd_Mg_m3: Annotated[float | None, density("MDD", "maximum dry density")] = None,
    omc_pct: Annotated[float | None, water("OMC", "optimum water content", usual.OPTIMUM)] = None,
    gs: Annotated[float | None, GS] = None,
    min_compaction_pct: Annotated[
        float | None, Input("", "least relative compaction", 50, 120, usual.REQUIRED_COMPACTION)
    ] = None,
    water_from_pct: Annotated[
        float | None, Input("", "driest water, from optimum", -10, 10, Usual(-5, 3))
    ] = None,
    water_to_pct: Annotated[
        float | None, Input("", "wettest water, from optimum", -10, 10, Usual(-2, 6))
    ] = None,
) -> Calculation:
    """Reduce and judge a single field density test.

    Give a density; or the soil's mass with a volume; or the soil's mass with the sand readings.
    """
    values = {
        "water_pct": water_pct,
        "bulk_density_Mg_m3": bulk_density_Mg_m3,
        "dry_density_Mg_m3": dry_density_Mg_m3,
        "soil_g": soil_mass_g,
        "volume_cm3": volume_cm3,
        "sand_used_g": sand_used_g,
        "cone_sand_g": cone_sand_g,
        "sand_density_Mg_m3": sand_density_Mg_m3,
    }
    readings = cast(Readings, {key: value for key, value in values.items() if value is not None})
    zone = Zone(
        min_compaction_pct=min_compaction_pct,
        water_from_pct=water_from_pct,
        water_to_pct=water_to_pct,
    )
    measured = reduce(readings, None, zone, None, BY_SYMBOL["Mg/m³"])
    work, dry = Work(), measured.dry_density_Mg_m3
    if sand_used_g and measured.hole_cm3:
        work.result("volume_cm3", "Volume of the hole", "V = (Mu − Mc) / ρs", measured.hole_cm3)
    if measured.hole_cm3:
        work.result(
            "bulk_density_Mg_m3", "Wet density", "ρ = M / V", phase.bulk_density(dry, water_pct)
        )
    if measured.hole_cm3 or bulk_density_Mg_m3:
        work.result("dry_density_Mg_m3", "Dry density", "ρd = ρ / (1 + w)", dry)
    soil = Soil(gs=gs)
    if mdd_Mg_m3 and phase.saturation_pct(mdd_Mg_m3, omc_pct or 0, soil.used_gs) > SATURATED_PCT:
        fault = "denser than its solids" if mdd_Mg_m3 >= soil.used_gs else "beyond saturation"
        raise InputError(
            f"The peak is {fault} for Gs {soil.gs_text}, which is impossible. Check it, and give "
            f"the soil's own Gs.",
            field="mdd_Mg_m3",
        )
    references = (
        [Reference(max_dry_density_Mg_m3=mdd_Mg_m3, optimum_water_content_pct=omc_pct, soil=soil)]
        if mdd_Mg_m3
        else []
    )
    [result] = judge(
        [FieldTest(id="", readings=readings, soil=soil)], references=references, specification=zone
    ).results
    assert result.state is not None
    if result.state.relative_compaction_pct:
        work.result(
            "relative_compaction_pct",
            "Relative compaction",
            "RC = ρd / MDD",
            result.state.relative_compaction_pct,
        )
    if result.state.water_from_optimum_pct is not None:
        work.result(
            "water_from_optimum_pct",
            "Water, from optimum",
            "Δw = w − OMC",
            result.state.water_from_optimum_pct,
        )
    if gs is None:
        work.step("gs", "Specific gravity", "Gs = assumed", soil.used_gs)
    if dry < soil.used_gs:
        work.result(
            "saturation_pct",
            "Saturation",
            "S = w × Gs / (Gs × ρw / ρd − 1)",
            result.state.saturation_pct or 0,
        )
    if zone.requires_anything:
        work.say("verdict", "Verdict", result.verdict)
    work.report([finding for finding in result.findings if finding.code != "no-requirement"])
    return work.done()


@calculator(
    "hilf",
    "Hilf's rapid method",
    GROUP,
    source="Hilf's rapid method, ASTM D5080",
    example=(
        "--field-density 1.920 --added-water '0; 2; 4' --wet-densities '1.950; 2.040; 2.050' "
        "--water 15"
    ),
    results={
        "relative_compaction_pct": usual.COMPACTION,
        "energy_ratio_pct": Usual(75, 112),
        "dry_of_optimum_pct": Usual(
            -6, 6, "So far from optimum the method is rough. Run a full test."
        ),
        "omc_pct": usual.OPTIMUM,
        "mdd_Mg_m3": usual.DRY,
    },
)
def hilf(
    *,
    field_density_Mg_m3: Annotated[float, density("ρf", "wet density of the fill", usual.WET)],
    added_water_pct: Annotated[
        Sequence[float],
        Input("z", "water added to each specimen, of its wet mass", -20, 20, Usual(-6, 8)),
    ],
    wet_densities_Mg_m3: Annotated[
        Sequence[float], density("ρ", "wet density of each specimen", usual.WET)
    ],
    water_pct: Annotated[
        float | None, water("wf", "water content of the fill, measured or estimated")
    ] = None,
) -> Calculation:
    """Relative compaction within the hour, with no oven drying.

    Compact three specimens of the fill: as it is, and wetter or drier (negative). The method is
    meant for soil with over 15 % fines, at standard effort.
    """
    peak = hilf_peak(added_water_pct, wet_densities_Mg_m3)
    work = Work()
    for number, converted in enumerate(peak.converted_Mg_m3, start=1):
        work.step(
            f"converted_{number}_Mg_m3",
            f"Converted density {number}",
            f"c{number} = ρ{number} / (1 + z{number})",
            converted,
        )
    work.step(
        "peak_added_pct", "Added water at the peak", "zm = the top of the parabola", peak.added_pct
    )
    work.step(
        "peak_Mg_m3", "Peak converted density", "cm = the top of the parabola", peak.density_Mg_m3
    )
    work.result(
        "relative_compaction_pct",
        "Relative compaction",
        "D = ρf / cm",
        100 * field_density_Mg_m3 / peak.density_Mg_m3,
    )
    if 0 in added_water_pct:
        index = added_water_pct.index(0)
        work.result(
            "energy_ratio_pct",
            "Compaction at field water",
            f"C = ρf / ρ{index + 1}",
            100 * field_density_Mg_m3 / wet_densities_Mg_m3[index],
        )
    if water_pct is None:
        side = "dry" if peak.added_pct > 0 else "wet"
        work.note(
            "incomplete",
            f"The fill is {side} of optimum. Give its water content, even an estimate, to learn "
            f"how far.",
        )
    else:
        short = work.result(
            "dry_of_optimum_pct",
            "Dry of optimum by (negative is wet)",
            "Δw = zm × (1 + wf)",
            peak.added_pct * (1 + water_pct / 100),
        )
        work.result("omc_pct", "Optimum water content", "OMC = wf + Δw", water_pct + short)
        mdd = work.result(
            "mdd_Mg_m3",
            "Maximum dry density",
            "MDD = cm / (1 + wf)",
            phase.dry_density(peak.density_Mg_m3, water_pct),
        )
        check_saturation(work, mdd, water_pct + short)
    return work.done()
