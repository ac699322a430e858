"""What to do about a failed test."""

from dataclasses import replace

from proctorlab import phase
from proctorlab.field.results import State
from proctorlab.field.specification import Zone
from proctorlab.field.verdicts import judge_density
from proctorlab.findings import Finding
from proctorlab.numerals import figures
from proctorlab.units import BY_SYMBOL, Unit

TOO_DRY_TO_ROLL_PCT = 3.0


def water_per_volume(dry_density: float, points: float, unit: Unit) -> str:
    """The water that raises a fill by so many points, in the user's measure."""
    litres = 1000 * phase.water_to_add(dry_density, 0, points)
    if unit.us:
        return f"{figures(BY_SYMBOL['US gal/yd³'].from_inner(litres), 3)} US gal per yd³"
    return f"{figures(litres, 3)} litres per m³"


def _saturated_at(state: State, zone: Zone, gs: float) -> tuple[float, float]:
    """The water content and density that meet a least saturation with the least rolling."""
    least, optimum = zone.min_saturation_pct or 0, state.optimum_water_content_pct or 0
    required = (state.max_dry_density_Mg_m3 or 0) * (zone.min_compaction_pct or 0) / 100
    density = max(required, state.dry_density_Mg_m3)
    water, limit = (
        phase.water_at_saturation(density, gs, least) + 0.2,
        zone.water_limits_about(optimum)[1],
    )
    if limit is None or water <= optimum + limit:
        return water, density
    return optimum + limit, max(
        density, phase.density_at_saturation(optimum + limit, gs, least + 0.2)
    )


def advise(state: State, zone: Zone, gs: float, dense: bool, water_ok: bool, unit: Unit) -> Finding:
    least, own, water = zone.min_saturation_pct, state.saturation_pct, state.water_content_pct
    if not (least and own and water):
        return _cure(state, zone, gs, dense, water_ok, unit)
    wanted, density = _saturated_at(state, zone, gs)
    dense = judge_density(state, replace(zone, min_saturation_pct=None), []) != "fail"
    aim = f"{wanted:.1f} % water at {unit.show(density)}"
    if not (dense and water_ok):
        cure = _cure(state, zone, gs, dense, water_ok, unit, wanted)
        return replace(cure, message=f"{cure.message} To be {least:g} % saturated, aim for {aim}.")
    said = f"The fill is {own:.1f} % saturated, and needs {least:g} %. Aim for {aim}"
    if wanted - water < 0.15:
        return Finding("roll-again", "warning", f"{said}: roll it denser, and retest.")
    more = water_per_volume(density, wanted - water, unit)
    return Finding("add-water", "warning", f"{said}: add {more}, rework and retest.")


def _cure(
    state: State,
    zone: Zone,
    gs: float,
    dense: bool,
    water_ok: bool,
    unit: Unit,
    saturating: float = 0.0,
) -> Finding:
    """`saturating` is the water content that a least saturation calls for."""
    water, optimum = state.water_content_pct, state.optimum_water_content_pct
    compaction, most = state.relative_compaction_pct, zone.max_compaction_pct
    if compaction and most and compaction > most and not dense:
        message = (
            f"The fill is over the upper limit of {most:g} %. Loosen it, roll it more lightly and "
            "retest."
        )
        return Finding("over-compacted", "warning", message)
    if water is None or optimum is None or state.max_dry_density_Mg_m3 is None:
        if water is not None and not water_ok:
            too_dry = water < (zone.min_water_pct or 0)
            message = (
                f"The fill is too {'dry. Wet' if too_dry else 'wet. Dry'} it, roll and retest."
            )
            return Finding("add-water" if too_dry else "dry-out", "warning", message)
        if (state.saturation_pct or 0) >= phase.WORKABLE_SATURATION_PCT:
            return Finding(
                "dry-out",
                "warning",
                "The fill is nearly saturated, so more rolling will not help. Dry it, roll and "
                "retest.",
            )
        return Finding("roll-again", "warning", "The density is short. Roll again and retest.")
    required = state.max_dry_density_Mg_m3 * (zone.min_compaction_pct or 0) / 100
    dry_limit, wet_limit = zone.water_limits_about(optimum)
    workable = phase.wettest_workable_pct(
        max(required, state.dry_density_Mg_m3 if not dense else 0) or 0.4, gs
    )
    driest = optimum + (-TOO_DRY_TO_ROLL_PCT if dry_limit is None else dry_limit)
    wettest = workable if wet_limit is None else optimum + wet_limit
    wettest = wettest if dense else min(wettest, workable)
    too_wet = water > wettest + (0.05 if water_ok else 0)
    if too_wet and not dense and workable < driest and dry_limit is not None:
        message = (
            f"At this density the soil can hold only {workable:.1f} % water, yet the specification "
            f"asks for {driest:.1f} % or more. More rolling will not help: ask the engineer."
        )
        return Finding("dry-out", "warning", message)
    if too_wet:
        reason = "The density passes, but the fill is too wet."
        if not dense:
            reason = "The fill is too wet."
            if water > workable:
                reason = (
                    f"The fill is {state.saturation_pct:.0f} % saturated, too wet to reach the "
                    f"density: more rolling will not help."
                )
        aim = max(min(max(optimum, saturating), wettest), driest)
        better = f", and better to {aim:.1f} %" if aim < wettest - 0.5 else ""
        message = (
            f"{reason} Dry it by at least {max(water - wettest, 0.1):.1f} points, to {wettest:.1f} "
            f"%{better}; then roll and retest."
        )
        return Finding("dry-out", "warning", message)
    if water < driest and (not water_ok or dry_limit is None):
        aim = min(max(optimum, driest + 0.5, saturating), max(wettest, driest))
        message = (
            f"{'The density passes, but the' if dense else 'The'} fill is too dry. Add "
            f"{water_per_volume(max(required, state.dry_density_Mg_m3), aim - water, unit)} "
            f"({aim - water:.1f} points, to {aim:.1f} %), mix it in, rework and retest."
        )
        return Finding("add-water", "warning", message)
    has_range = dry_limit is not None or wet_limit is not None
    message = "The moisture is in range, but the" if has_range else "The"
    message += " density is short. Roll again and retest."
    if water > wettest - 1 and water > optimum + 2:
        message = (
            f"The density is short. Roll again; if that gains little, dry the fill towards "
            f"{max(optimum, saturating):.1f} %."
        )
    return Finding("roll-again", "warning", message)
