"""Calculators for what to expect of a soil before it is tested."""

from typing import Annotated, Literal

from proctorlab import soils
from proctorlab.design import usual
from proctorlab.design.calculator import calculator, check_saturation, need, one_of
from proctorlab.design.inputs import Input, density, water
from proctorlab.design.usual import Usual
from proctorlab.design.working import Calculation, Work
from proctorlab.errors import InputError, listed
from proctorlab.lab import estimates
from proctorlab.units import PCF

GROUP = "Estimates"
_BEYOND_THE_RULE = "That is outside the range of the rule, so its error is not known."
_MINERALS = Usual(2.3, 5.3)

# As embankment, subgrade and base. After US Army Corps of Engineers charts; not confirmed.
_USCS_RATINGS = {
    "GW": ("very stable", "excellent", "good"),
    "GP": ("reasonably stable", "good to excellent", "poor to fair"),
    "GM": ("reasonably stable", "good to excellent", "poor to fair"),
    "GC": ("reasonably stable", "good", "poor to fair"),
    "SW": ("very stable", "good", "poor to fair"),
    "SP": ("stable when dense", "fair to good", "poor"),
    "SM": ("stable when dense", "fair to good", "poor"),
    "SC": ("reasonably stable", "fair", "poor or unsuitable"),
    "ML": ("poor; needs close control", "poor to fair", "unsuitable"),
    "CL": ("stable", "poor to fair", "unsuitable"),
    "OL": ("unsuitable", "poor", "unsuitable"),
    "MH": ("poor", "poor", "unsuitable"),
    "CH": ("fair; may swell", "poor to very poor", "unsuitable"),
    "OH": ("unsuitable", "very poor", "unsuitable"),
    "PT": ("unsuitable", "unsuitable", "unsuitable"),
}
# As embankment, by the start of the group's name. Krebs and Walker (1971).
_AASHTO_RATINGS = {
    "A-1": "good to excellent",
    "A-2": "fair to excellent",
    "A-3": "fair to good",
    "A-4": "poor to good",
    "A-5": "unsatisfactory",
    "A-6": "poor to good",
    "A-7-5": "unsatisfactory",
    "A-7-6": "poor to fair",
}
_GS_RANGES = {
    "quartz sand or gravel": (soils.TYPICAL_GS["sand or gravel"],) * 2,
    "silt": (soils.TYPICAL_GS["silt"],) * 2,
    "clay (take 2.70)": (2.60, soils.GREATEST_ORDINARY_GS),
    "micaceous or iron-rich soil": (2.75, soils.GREATEST_IRON_RICH_GS),
    "gypsum": (2.32, 2.32),
    "kaolinite": (2.6, 2.6),
    "chlorite": (2.6, 3.0),
    "montmorillonite": (2.65, 2.8),
    "quartz": (2.66, 2.66),
    "talc": (2.7, 2.7),
    "calcite": (2.72, 2.72),
    "illite": (2.8, 2.8),
    "muscovite": (2.8, 2.9),
    "dolomite": (2.87, 2.87),
    "biotite": (3.0, 3.1),
    "hornblende": (3.2, 3.5),
    "limonite": (3.8, 3.8),
    "hydrous hematite": (4.3, 4.3),
    "magnetite": (5.17, 5.17),
    "hematite": (5.2, 5.2),
}


def _formula(coefficients: tuple[float, float, float]) -> str:
    constant, per_ll, per_pi = coefficients
    return f"{constant:g} {per_ll:+g} × LL {per_pi:+g} × PI".replace("+", "+ ").replace("-", "− ")


@calculator(
    "estimate",
    "Estimate from Atterberg limits",
    GROUP,
    source=f"Navy DM-7 and SCS Fort Worth, in {soils.SCS}",
    example="--ll 42 --pi 21",
    results={"*_mdd_Mg_m3": usual.DRY, "*_omc_pct": usual.OPTIMUM},
)
def estimate_from_limits(
    *,
    ll: Annotated[
        float,
        Input(
            "LL",
            "liquid limit",
            10,
            130,
            Usual(estimates.LEAST_LIQUID_LIMIT, estimates.GREATEST_LIQUID_LIMIT, _BEYOND_THE_RULE),
        ),
    ],
    pi: Annotated[
        float,
        Input(
            "PI",
            "plasticity index",
            0,
            110,
            Usual(estimates.LEAST_PLASTICITY_INDEX, 80, _BEYOND_THE_RULE),
        ),
    ],
    effort: Annotated[Literal["standard", "modified", "both"], Input("", "effort")] = "both",
    force: Annotated[bool, Input("", "estimate even outside the range of the rule")] = False,
) -> Calculation:
    """Estimate MDD and OMC from the Atterberg limits."""
    if pi >= ll:
        raise InputError(
            "The plasticity index must be under the liquid limit. Check both.", field="pi"
        )
    work = Work(empirical=f"{estimates.RANGE_OF_USE}, and little sand")
    if not (force or estimates.in_range(ll, pi)):
        raise InputError(
            f"The estimate holds only for {estimates.RANGE_OF_USE}. Test the soil, or insist "
            f"with --force.",
            field="ll",
        )
    if pi > 0.9 * (ll - 8):
        work.warn(
            "out-of-range",
            "These limits plot above the U-line, where natural soils do not. Check them.",
        )
    for name, correlation in estimates.CORRELATIONS.items():
        if effort in (name, "both"):
            mdd, omc = correlation.estimate(ll, pi)
            work.step(
                f"{name}_mdd_pcf",
                f"MDD in pcf, {name}",
                f"γ{name[0]} = {_formula(correlation.mdd_pcf)}",
                mdd / PCF,
            )
            work.result(f"{name}_mdd_Mg_m3", f"MDD, {name} effort", f"ρ{name[0]}", mdd)
            work.result(
                f"{name}_omc_pct",
                f"OMC, {name} effort",
                f"w{name[0]} = ({_formula(correlation.omc_pct)}) %",
                omc,
            )
    work.step("mean_error_Mg_m3", "", "a", 0.07)
    work.step("usual_error_Mg_m3", "", "b", 0.12)
    work.note(
        "known-error",
        "On 82 published soils the standard-effort estimate ran {a} low and 1.2 points wet on "
        "average; nine in ten "
        "were within {b} and 2.7 points. The error at modified effort has not been measured.",
    )
    return work.done()


@calculator(
    "typical",
    "Typical values",
    GROUP,
    source=f"{soils.SCS}; Krebs and Walker (1971); NAVFAC DM 7.2",
    example="--uscs CL",
    results={"mdd_*_Mg_m3": usual.DRY, "omc_*_pct": usual.OPTIMUM},
)
def typical_values(
    *,
    uscs: Annotated[str | None, Input("", "USCS group")] = None,
    aashto: Annotated[str | None, Input("", "or the AASHTO group")] = None,
) -> Calculation:
    """The usual peak of a soil group, and how it rates as fill."""
    one_of("Give a USCS group or an AASHTO group.", uscs=uscs, aashto=aashto)
    work = Work(empirical="standard effort, with no oversize")
    group = soils.uscs_symbol(uscs) if uscs else soils.aashto_symbol(aashto or "")
    typical = soils.typical_of(group) if uscs else soils.AASHTO[group]
    if typical:
        for key, ends in (("mdd_{}_Mg_m3", typical.mdd_Mg_m3), ("omc_{}_pct", typical.omc_pct)):
            for end, value in zip(("low", "high"), ends, strict=True):
                work.result(key.format(end), f"{key[:3].upper()}, {end} end", "", value)
        work.say("table", "Source of the ranges", typical.source)
    if uscs:
        ratings = need(_USCS_RATINGS.get(group[:2]), "uscs", "That group is not in the table.")
        for use, rating in zip(("embankment", "subgrade", "base"), ratings, strict=True):
            work.say(use, f"As {use}", rating)
        work.note(
            "unconfirmed",
            f"The ratings are those of {group[:2]}, and are not confirmed against their source.",
        )
    else:
        work.say(
            "embankment",
            "As embankment",
            next(r for start, r in _AASHTO_RATINGS.items() if group.startswith(start)),
        )
    return work.done()


@calculator(
    "groups",
    "Likely soil groups",
    GROUP,
    source=f"{soils.SCS}; Krebs and Walker (1971)",
    example="--mdd 104.8pcf --omc 20.7",
)
def likely_groups(
    *,
    mdd_Mg_m3: Annotated[float, density("MDD", "maximum dry density")],
    omc_pct: Annotated[float, water("OMC", "optimum water content", usual.OPTIMUM)],
) -> Calculation:
    """The soil groups whose usual ranges hold a peak."""
    work = Work(empirical="standard effort with no gravel, so a heavier test may match none")
    check_saturation(work, mdd_Mg_m3, omc_pct)
    for key, table in (("uscs", soils.USCS), ("aashto", soils.AASHTO)):
        work.say(
            key,
            f"{key.upper()} groups",
            listed(soils.groups_holding(table, mdd_Mg_m3, omc_pct)) or "none",
        )
    others = [
        g
        for g, typical in soils.USCS.items()
        if not typical.confirmed and not any(typical.excess(mdd_Mg_m3, omc_pct))
    ]
    if others:
        work.note(
            "unconfirmed",
            f"By ranges that are not confirmed against their source, it could also be "
            f"{listed(others, 'or')}.",
        )
    return work.done()


@calculator(
    "gs",
    "Typical specific gravity",
    GROUP,
    source=soils.SCS,
    example="--uscs SM",
    results={"gs": usual.SOLIDS},
    table={"low": _MINERALS, "high": _MINERALS},
)
def typical_gs(*, uscs: Annotated[str | None, Input("", "USCS group")] = None) -> Calculation:
    """Usual specific gravities of soils and minerals."""
    work = Work(empirical="inorganic soil; a Gs taken from here must be shown as assumed")
    if uscs:
        group = soils.uscs_symbol(uscs)
        if group[0] in "OP":
            raise InputError(
                "Organic soil has no usual Gs: it may be far under 2.6. Measure it.", field="uscs"
            )
        work.result("gs", f"Gs to assume for {group}", "", soils.assumed_gs(group))
    return work.done(
        {"material": "Material", "low": "From", "high": "To"},
        [(name, *ends) for name, ends in _GS_RANGES.items()],
    )
