"""Calculators for blending, cement and lime, and the choice of a treatment."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Literal

from proctorlab import soils
from proctorlab.design import usual
from proctorlab.design.calculator import IMPROVEMENT, calculator, need
from proctorlab.design.inputs import Input, density
from proctorlab.design.usual import Usual
from proctorlab.design.working import Calculation, Work
from proctorlab.errors import InputError

# Percent of dry soil for a first trial. UFC 3-250-11 (2020).
_CEMENT_PCT = {
    group: dose
    for dose, groups in (
        (5, "GW SW"),
        (6, "GP GW-GC GW-GM SW-SC SW-SM"),
        (7, "GC GM GP-GC GP-GM GC-GM SC SM SP-SC SP-SM SC-SM SP"),
        (9, "CL ML MH CL-ML"),
        (11, "CH"),
    )
    for group in groups.split()
}
_MOST_LIME_PCT = 8

Ground = Literal["clean-sand", "silty-sand", "silt", "soft-clay", "plastic-clay", "waste-fill"]
Purpose = Literal[
    "densify",
    "settlement",
    "strengthen",
    "swelling",
    "dust",
    "separate",
    "filter",
    "reinforce",
    "drain",
    "seal",
]
_ANY = "clean-sand silty-sand silt soft-clay plastic-clay waste-fill"

# Treatment, the purposes and the ground that it suits, and why. In order of preference.
_TREATMENTS = (
    (
        "vibroflotation",
        "densify settlement",
        "clean-sand",
        "Packs loose cohesionless soil to 23 m deep; sand is fed in to make up the volume.",
    ),
    (
        "dynamic compaction",
        "densify settlement",
        "clean-sand silty-sand waste-fill",
        "Reaches deep from the surface; saturated silty ground needs days between passes.",
    ),
    (
        "preloading with vertical drains",
        "densify settlement strengthen",
        "silt soft-clay",
        "Squeezes water out before building. Takes months; years without drains.",
    ),
    (
        "lime",
        "strengthen swelling",
        "plastic-clay soft-clay",
        "Lowers plasticity. Mix, cure some days, remix and compact.",
    ),
    (
        "blending",
        "strengthen",
        "clean-sand silty-sand silt",
        "Coarse and fine soils mixed to a good grading pack tighter than either.",
    ),
    (
        "cement",
        "strengthen",
        "clean-sand silty-sand silt plastic-clay",
        "About 7 % in sandy soil to 14 % in clayey, placed near optimum.",
    ),
    ("calcium chloride", "swelling", "plastic-clay", "An alternative to lime for expansive clay."),
    ("sodium or calcium chloride", "dust", _ANY, "Holds water in the surface."),
    (
        "grouting",
        "strengthen seal settlement",
        "clean-sand silty-sand waste-fill",
        "Works where the ground cannot be disturbed.",
    ),
    ("geogrid", "reinforce", _ANY, "Interlocks with the fill and takes tension."),
    ("geotextile", "separate filter reinforce", _ANY, "Lets water through and holds soil back."),
    ("geonet", "drain", _ANY, "Carries water within its own plane."),
    ("geomembrane", "seal", _ANY, "A barrier to water and gas."),
)


def _passing(symbol: str, title: str) -> Input:
    return Input(symbol, title, 0, 100, usual.SHARE)


@calculator(
    "blend",
    "Blending two soils",
    IMPROVEMENT,
    source="The blend's grading is the two gradings weighted by dry mass",
    example=(
        "--sieves '19; 4.75; 0.425; 0.075' --soil-a '95; 40; 10; 2' --soil-b '100; 98; 70; 40' "
        "--band-low '90; 45; 15; 5' --band-high '100; 70; 35; 15'"
    ),
    results={"*share_pct": usual.SHARE},
    table={"sieve_mm": Usual(0.002, 150), "*_pct": usual.SHARE},
)
def blend_soils(
    *,
    sieves_mm: Annotated[Sequence[float], Input("", "sieves", usual=Usual(0.002, 150))],
    soil_a_pct: Annotated[Sequence[float], _passing("A", "soil A, passing each sieve")],
    soil_b_pct: Annotated[Sequence[float], _passing("B", "soil B, passing each sieve")],
    band_low_pct: Annotated[Sequence[float], _passing("lo", "least that may pass")],
    band_high_pct: Annotated[Sequence[float], _passing("hi", "most that may pass")],
) -> Calculation:
    """The shares in which two soils blend to a grading band."""
    if (
        len(
            {
                len(values)
                for values in (sieves_mm, soil_a_pct, soil_b_pct, band_low_pct, band_high_pct)
            }
        )
        > 1
    ):
        raise InputError(
            "Give each soil and each limit one value for every sieve.", field="sieves_mm"
        )
    rows = list(zip(sieves_mm, soil_a_pct, soil_b_pct, band_low_pct, band_high_pct, strict=True))
    if any(low > high for *_, low, high in rows) or any(
        f[1] > c[1] or f[2] > c[2] or f[3] > c[4] for f, c in pairwise(sorted(rows))
    ):
        raise InputError(
            "Less must pass a finer sieve, and the band's low side must be under its high. Check "
            "that these are percentages passing.",
            field="soil_a_pct",
        )

    def blended(share: float) -> list[float]:
        return [share * a + (1 - share) * b for _, a, b, _, _ in rows]

    def worst_excess(share: float) -> float:
        return max(
            max(low - p, p - high) for p, (*_, low, high) in zip(blended(share), rows, strict=True)
        )

    # Each bound on the share of A: its value, and how it was found.
    lows, highs = [(0.0, "0")], [(1.0, "1")]
    for index, (_, a, b, low, high) in enumerate(rows):
        n = str(index + 1) * (len(rows) > 1)
        if a != b:
            ends = sorted(
                ((limit - b) / (a - b), f"({name}{n} − B{n}) / (A{n} − B{n})")
                for name, limit in (("lo", low), ("hi", high))
            )
            lows, highs = [*lows, ends[0]], [*highs, ends[1]]
    (least, least_formula), (most, most_formula) = max(lows), min(highs)
    share, work = (least + most) / 2, Work()
    if least <= most + 1e-9 and worst_excess(share) <= 1e-7:
        work.result("least_share_pct", "Soil A, at least", f"x1 = {least_formula}", 100 * least)
        work.result("most_share_pct", "Soil A, at most", f"x2 = {most_formula}", 100 * most)
        work.result("share_pct", "Soil A, by dry mass", "x = (x1 + x2) / 2", 100 * share)
    else:
        share = min((step / 1000 for step in range(1001)), key=worst_excess)
        work.say("blend", "Blend", "none fits the band")
        work.result(
            "nearest_share_pct",
            "Soil A in the nearest blend",
            "x = the share that strays least",
            100 * share,
        )
        work.warn(
            "no-blend",
            f"The nearest blend is still {worst_excess(share):.1f} points outside the band. Add a "
            f"third soil.",
        )
    columns = {
        "sieve_mm": "Sieve",
        "passing_pct": "Blend",
        "low_pct": "Least",
        "high_pct": "Most",
        "fits": "In the band",
    }
    table = [
        (s, p, low, high, "yes" if low - 1e-7 <= p <= high + 1e-7 else "no")
        for p, (s, _, _, low, high) in zip(blended(share), rows, strict=True)
    ]
    return work.done(columns, table)


@calculator(
    "binder",
    "Cement or lime",
    IMPROVEMENT,
    source="UFC 3-250-11 (2020)",
    example="--binder cement --uscs SM --dry-density 1.8 --depth 300 --area 5000",
    results={"spread_kg_m2": Usual(2, 100), "binder_t": Usual(0.05, 100_000)},
)
def binder_dose(
    *,
    binder: Annotated[Literal["cement", "lime"], Input("", "binder")] = "cement",
    uscs: Annotated[str | None, Input("", "USCS group, for a first trial of cement")] = None,
    dose_pct: Annotated[
        float | None, Input("p", "dose, of the dry soil", 0.5, 25, Usual(1, 16))
    ] = None,
    dry_density_Mg_m3: Annotated[float | None, density("ρd", "dry density of the soil")] = None,
    depth_mm: Annotated[
        float | None, Input("t", "depth treated", 20, 2000, Usual(100, 500))
    ] = None,
    area_m2: Annotated[float | None, Input("A", "area treated", usual=usual.SITE_M2)] = None,
) -> Calculation:
    """A first dose of cement or lime, and its spread rate."""
    work = Work(empirical="inorganic soil; settle the dose by strength tests")
    group = soils.uscs_symbol(uscs) if uscs else ""
    if group[:1] in ("O", "P"):
        raise InputError(
            "Organic matter keeps cement and lime from setting. Remove the soil, or test it.",
            field="uscs",
        )
    if binder == "lime":
        work.note(
            "lime",
            "1 to 3 % of lime dries and modifies a soil. To stabilise it, try the least dose that "
            "brings it to pH 12.4 (ASTM D6276).",
        )
        if group and group[1] != "C" and group[0] != "C" and group != "MH":
            work.warn(
                "unsuited-soil", "Lime needs clay to react with; cement suits this soil better."
            )
        if dose_pct and dose_pct > _MOST_LIME_PCT:
            work.warn(
                "out-of-range",
                f"Soil can seldom use over {_MOST_LIME_PCT} % of lime. Check the dose.",
            )
        dose_pct = dose_pct or work.result(
            "dose_pct", "Dose, to modify the soil", "p = the most for modifying", 3
        )
    elif dose_pct is None:
        dose = need(
            _CEMENT_PCT.get(group) or _CEMENT_PCT.get(group[:2]),
            "uscs",
            "Give the USCS group, or the dose.",
        )
        dose_pct = work.result(
            "dose_pct", "Dose, first trial", "p = that for the soil's group", dose
        )
        if group == "CH":
            work.warn(
                "unsuited-soil", "Cement mixes badly into fat clay. Treat it with lime first."
            )
        work.note("cement", "Textbooks quote more: about 7 % for sandy soil to 14 % for clayey.")
    if dry_density_Mg_m3 or depth_mm or area_m2:
        dry = need(
            dry_density_Mg_m3, "dry_density_Mg_m3", "The spread rate needs the soil's dry density."
        )
        rate = work.result(
            "spread_kg_m2",
            "Spread rate",
            "q = p × ρd × t",
            dose_pct / 100 * dry * need(depth_mm, "depth_mm", "The spread rate needs the depth."),
        )
        if area_m2:
            work.result(
                "binder_t", f"{binder.capitalize()} in all", "M = q × A", rate * area_m2 / 1000
            )
    return work.done()


@calculator(
    "treatment",
    "Choice of treatment",
    IMPROVEMENT,
    source="Usual practice, as soil mechanics textbooks give it",
    example="--soil soft-clay --purpose settlement",
)
def choose_treatment(
    *,
    soil: Annotated[Ground, Input("", "ground")],
    purpose: Annotated[Purpose, Input("", "purpose")],
) -> Calculation:
    """The treatments or geosynthetics that suit a soil and a purpose."""
    suited = [
        (name, why)
        for name, purposes, grounds, why in _TREATMENTS
        if purpose in purposes.split() and soil in grounds.split()
    ]
    work = Work(empirical="a first shortlist, before site investigation")
    work.say(
        "treatment",
        "First choice",
        suited[0][0] if suited else "none of those listed; consider removing or bridging the soil",
    )
    return work.done({"treatment": "Treatment", "why": "Why"}, suited)
