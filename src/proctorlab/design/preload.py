"""The calculator for preloading, with and without vertical drains."""

import math
from typing import Annotated, Literal

from proctorlab import phase
from proctorlab.design import usual
from proctorlab.design.calculator import IMPROVEMENT, calculator, need
from proctorlab.design.consolidation import (
    CLOSE_DRAINS,
    EARLY_TIME_FACTOR,
    Layer,
    boundary,
    vertical_degree,
)
from proctorlab.design.inputs import Input, void_ratio
from proctorlab.design.usual import Usual
from proctorlab.design.vibro import Pattern
from proctorlab.design.working import Calculation, Work
from proctorlab.errors import InputError

_INFLUENCE_PER_SPACING = {"triangular": 1.05, "square": 1.128}
_LEAST_RATIO = 3
_SHORTCUT_ERROR = 0.02
"""Counting time from the middle of loading may overstate the degree by this much."""
_SUMMED = "the sum over each small step of load"


@calculator(
    "preloading",
    "Preloading and drains",
    IMPROVEMENT,
    source="Terzaghi; Barron and Hansbo, as in UFC 3-220-10, chapter 5",
    example=(
        "--thickness 6 --drainage single --cv 1.8e-8 --ch 4.5e-8 --time 178 --loading-time 105 "
        "--spacing 1 --smear-diameter-ratio 2 --smear-permeability-ratio 2 --cc 0.8 "
        "--void-ratio 1.0 --stress 24.9 --load 88.65"
    ),
    results={
        "final_settlement_m": usual.SETTLEMENT_M,
        "strain_pct": usual.STRAIN,
        "settlement_without_drains_m": usual.SETTLEMENT_M,
        "settlement_with_drains_m": usual.SETTLEMENT_M,
        "time_without_drains_days": Usual(7, 365_000, "Check cv and its unit."),
        "time_with_drains_days": Usual(3, 1500, "Check ch, its unit and the spacing."),
        "*degree_pct": usual.SHARE,
        "anisotropy": Usual(
            1, 10, "Clay drains at least as fast along its layers as across them. Check cv and ch."
        ),
    },
)
def preloading(
    *,
    thickness_m: Annotated[
        float, Input("H", "thickness of the soft layer", None, 200, Usual(1, 40))
    ],
    drainage: Annotated[
        Literal["single", "double"], Input("", "drainage at one face or both")
    ] = "single",
    cc: Annotated[float | None, Input("Cc", "compression index", None, 15, Usual(0.05, 2))] = None,
    void_ratio: Annotated[float | None, void_ratio("e0", "void ratio", Usual(0.5, 4))] = None,
    stress_kPa: Annotated[
        float | None, Input("σ0", "effective stress at mid-depth", usual=Usual(5, 400))
    ] = None,
    load_kPa: Annotated[
        float | None, Input("Δσ", "stress added by the preload", usual=Usual(10, 400))
    ] = None,
    cv_m2_s: Annotated[
        float | None, Input("cv", "coefficient of consolidation", 1e-11, 1e-3, Usual(3e-9, 3e-6))
    ] = None,
    ch_m2_s: Annotated[
        float | None, Input("ch", "coefficient for horizontal flow", 1e-11, 1e-3, Usual(3e-9, 1e-5))
    ] = None,
    time_days: Annotated[
        float | None,
        Input("t", "time, or deadline, from the start of loading", usual=Usual(14, 18_000)),
    ] = None,
    loading_time_days: Annotated[
        float, Input("tc", "time taken to place the load", 0, usual=Usual(0, 730))
    ] = 0,
    target_pct: Annotated[float, Input("Ut", "consolidation wanted", 10, 99, Usual(50, 95))] = 90,
    spacing_m: Annotated[
        float | None,
        Input(
            "s",
            "spacing of the drains",
            None,
            20,
            Usual(
                0.9,
                4,
                "Closer drains disturb most of the ground between them, and gain less than "
                "this; wider ones do little.",
            ),
        ),
    ] = None,
    pattern: Annotated[Pattern, Input("", "grid")] = "triangular",
    drain_diameter_mm: Annotated[
        float, Input("dw", "equivalent diameter of a drain", 20, 1000, Usual(40, 600))
    ] = 52,
    smear_diameter_ratio: Annotated[
        float, Input("rs", "diameter of the smeared zone over the drain's", 1, 10, Usual(1, 6))
    ] = 1,
    smear_permeability_ratio: Annotated[
        float, Input("rk", "permeability over that of the smeared zone", 1, 20, Usual(1, 10))
    ] = 1,
    kh_m_s: Annotated[
        float | None,
        Input(
            "kh", "horizontal permeability, for the drain's resistance", usual=Usual(1e-11, 1e-6)
        ),
    ] = None,
    discharge_m3_s: Annotated[
        float | None, Input("qw", "discharge capacity of a drain", usual=Usual(3e-7, 5e-4))
    ] = None,
) -> Calculation:
    """Settlement and time under a preload, with and without drains.

    With a time and no spacing, it gives the settlement without drains, and also the spacing of
    drains that would meet that deadline.
    """
    work = Work(
        empirical="normally consolidated silt and clay; no creep, and no use in granular soil"
    )
    final = None
    if cc or void_ratio or stress_kPa or load_kPa or cv_m2_s is None:
        if not (cc and void_ratio and stress_kPa and load_kPa):
            raise InputError(
                "Settlement needs Cc, the void ratio, the stress and the load; time needs cv.",
                field="cc",
            )
        fall = cc * math.log10(1 + load_kPa / stress_kPa)
        if fall >= void_ratio:
            raise InputError(
                "That load would leave a negative void ratio. Check Cc and the stresses.",
                field="cc",
            )
        final = work.result(
            "final_settlement_m",
            "Final settlement",
            "Sf = Cc × H / (1 + e0) × log10((σ0 + Δσ) / σ0)",
            phase.settlement(thickness_m, void_ratio, void_ratio - fall),
        )
        work.step("strain_pct", "Strain", "ε = Sf / H", 100 * final / thickness_m)
    if cv_m2_s is None:
        if time_days or spacing_m:
            raise InputError("Time and drains need cv.", field="cv_m2_s")
        return work.done()
    single = drainage == "single"
    path = work.step(
        "drainage_path_m",
        "Drainage path",
        f"Hd = H{'' if single else ' / 2'}",
        thickness_m / (1 if single else 2),
    )
    ch = ch_m2_s or work.step("ch_m2_s", "Horizontal coefficient, assumed", "ch = cv", cv_m2_s)
    if ch_m2_s:
        work.step("anisotropy", "Ratio of ch to cv", "r = ch / cv", ch / cv_m2_s)
    hindrance = _hindrance(
        work, path, smear_diameter_ratio, smear_permeability_ratio, kh_m_s, discharge_m3_s
    )
    layer, target, lag = (
        Layer(path, cv_m2_s, ch, drain_diameter_mm / 1000, hindrance),
        target_pct / 100,
        loading_time_days / 2,
    )
    _time_to(work, layer, target, loading_time_days, None)
    days, drains_given = None, spacing_m is not None
    if time_days:
        if time_days < loading_time_days:
            raise InputError("The time must be after the load is all placed.", field="time_days")
        days = work.step(
            "effective_time_days",
            "Time from the middle of loading",
            "te = t − tc / 2",
            time_days - lag,
        )
        factor = work.step(
            "vertical_time_factor", "Time factor", "Tv = cv × te / Hd²", layer.vertical_factor(days)
        )
        formula = (
            "2 × √(Tv / π)" if factor <= EARLY_TIME_FACTOR else "1 − 10^(−(Tv + 0.085) / 0.933)"
        )
        work.result(
            "vertical_degree_pct",
            "Consolidation without drains",
            f"Uv = {formula}",
            100 * vertical_degree(factor),
        )
        spacing_m = spacing_m or _spacing_for(
            work, layer, time_days, loading_time_days, target, _INFLUENCE_PER_SPACING[pattern]
        )
    influence = (
        _with_drains(work, layer, spacing_m, _INFLUENCE_PER_SPACING[pattern], days)
        if spacing_m
        else None
    )
    if influence:
        _time_to(work, layer, target, loading_time_days, influence)
        if smear_diameter_ratio * layer.drain_diameter_m > influence:
            work.warn(
                "out-of-range",
                "The smeared zone is wider than the {de} that a drain serves, so the formula does "
                "not hold. Check the smear, and the spacing.",
            )
    if time_days and days:
        for served in dict.fromkeys((None, influence)):
            _check_shortcut(work, layer, time_days, loading_time_days, served, served == influence)
    if final and days:
        settled = work.result(
            "settlement_without_drains_m",
            "Settlement by that time, without drains",
            "Sv = Uv × Sf",
            final * layer.degree(days),
        )
        if influence:
            drained = work.result(
                "settlement_with_drains_m",
                f"Settlement by that time, with drains{' at that spacing' * (not drains_given)}",
                "Sd = U × Sf",
                final * layer.degree(days, influence),
            )
            settled = drained if drains_given else settled
        # For programs: the ground as it was described, with no drains that were only proposed.
        work.step("settlement_m", "Settlement by that time", "St", settled)
    return work.done()


def _check_shortcut(
    work: Work, layer: Layer, days: float, loading: float, influence: float | None, is_last: bool
) -> None:
    summed = layer.ramp_degree(days, loading, influence)
    if layer.degree(days - loading / 2, influence) - summed > _SHORTCUT_ERROR:
        key, symbol = ("ramp_degree_pct", "Ur") if is_last else ("vertical_ramp_degree_pct", "Uvr")
        which = "with drains" if influence else "without drains"
        work.result(
            key, f"Consolidation {which}, load by load", f"{symbol} = {_SUMMED}", 100 * summed
        )
        work.warn(
            "slow-loading",
            f"So soon after loading, counting time from its middle overstates the consolidation "
            f"and the settlement {which}. Summed load by load, it is {{{symbol}}}.",
        )


def _time_to(
    work: Work, layer: Layer, target: float, loading: float, influence: float | None
) -> None:
    key, symbol = ("with", "t1") if influence else ("without", "t0")
    days = loading / 2 + layer.days_to(target, influence)
    formula = f"tc / 2 + the time at which {'both flows give' if influence else 'Uv reaches'} Ut"
    if layer.ramp_degree(days, loading, influence) < target - _SHORTCUT_ERROR:
        days = boundary(lambda t: layer.ramp_degree(t, loading, influence) < target, days, 1e12)
        formula = f"the time at which {_SUMMED} gives Ut"
    work.result(
        f"time_{key}_drains_days",
        f"Time to the target, {key} drains",
        f"{symbol} = {formula}",
        days,
    )


def _hindrance(
    work: Work,
    path: float,
    diameters: float,
    permeabilities: float,
    kh: float | None,
    discharge: float | None,
) -> float:
    smear = work.step(
        "smear_factor",
        "Smear",
        "Fs = (rk − 1) × ln(rs)",
        (permeabilities - 1) * math.log(diameters),
    )
    if kh is None and discharge is None:
        return smear + work.step("well_factor", "The drain's resistance", "Fr = taken as none", 0)
    ratio = need(kh, "kh_m_s", "The drain's resistance needs kh too.") / need(
        discharge, "discharge_m3_s", "The drain's resistance needs its discharge too."
    )
    return smear + work.step(
        "well_factor",
        "The drain's resistance, at mid-path",
        "Fr = π × 0.75 × Hd² × kh / qw",
        math.pi * 0.75 * path**2 * ratio,
    )


def _spacing_for(
    work: Work, layer: Layer, deadline: float, loading: float, target: float, per_spacing: float
) -> float | None:
    def shortcut(influence: float | None) -> bool:
        return layer.degree(deadline - loading / 2, influence) >= target

    def summed(influence: float | None, allowance: float = 0) -> bool:
        return layer.ramp_degree(deadline, loading, influence) >= target - allowance

    if shortcut(None) and summed(None, _SHORTCUT_ERROR):
        work.say("drains", "Drains", "not needed to meet the deadline")
        return None
    closest = 1.1 * _LEAST_RATIO * layer.drain_diameter_m
    holds = summed(boundary(shortcut, closest, 100), _SHORTCUT_ERROR)
    meets = shortcut if holds else summed
    if not meets(closest):
        work.say("drains", "Drains", "no spacing meets the deadline")
        work.warn(
            "deadline",
            "No spacing of drains reaches {Ut} in {t}. Allow more time, or add a surcharge.",
        )
        return None
    widest = boundary(meets, closest, 100) / per_spacing
    return work.result(
        "spacing_m",
        "Spacing that meets the deadline",
        f"s = the widest at which {'both flows give' if holds else f'{_SUMMED} gives'} Ut",
        math.floor(widest * 100) / 100,
    )


def _with_drains(
    work: Work, layer: Layer, spacing: float, per_spacing: float, days: float | None
) -> float:
    influence = work.step(
        "influence_m",
        "Diameter that a drain serves",
        f"de = {per_spacing} × s",
        per_spacing * spacing,
    )
    ratio = work.step(
        "diameter_ratio", "Ratio of diameters", "n = de / dw", influence / layer.drain_diameter_m
    )
    if ratio < _LEAST_RATIO:
        raise InputError(
            "The drains would all but touch. Check the spacing and the diameter.", field="spacing_m"
        )
    if not layer.hindrance:
        work.warn(
            "no-smear",
            "No smear was allowed for, which is optimistic: installing a drain always disturbs the "
            "clay around it.",
        )
    formula = (
        "ln(n) − 0.75"
        if ratio >= CLOSE_DRAINS
        else "n² × ln(n) / (n² − 1) − (3 × n² − 1) / (4 × n²)"
    )
    work.step(
        "drain_factor", "Drain factor", f"F = {formula} + Fs + Fr", layer.drain_factor(influence)
    )
    if days:
        work.step(
            "radial_time_factor",
            "Radial time factor",
            "Th = ch × te / de²",
            layer.radial_factor(days, influence),
        )
        work.step(
            "radial_degree_pct",
            "Consolidation by the drains",
            "Uh = 1 − exp(−8 × Th / F)",
            100 * layer.radial_degree(days, influence),
        )
        work.result(
            "degree_pct",
            "Consolidation with drains",
            "U = 1 − (1 − Uv) × (1 − Uh)",
            100 * layer.degree(days, influence),
        )
    return influence
