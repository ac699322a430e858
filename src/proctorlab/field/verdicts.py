"""Each requirement of a zone, met or not. Figures are rounded as they are shown."""

from proctorlab.errors import listed, quoted
from proctorlab.field.records import FieldTest, Reference
from proctorlab.field.results import State, Verdict, undecided
from proctorlab.field.specification import Zone, limits_about_optimum, limits_water_in_points
from proctorlab.findings import Finding
from proctorlab.numerals import rounded_to
from proctorlab.units import BY_SYMBOL, Unit

_NOISE = 1e-9
_MOST_POINTS = 6.5


def _within(value: float | None, step: float, low: float | None, high: float | None) -> Verdict:
    if value is None:
        return "undecided"
    shown = rounded_to(value, step)
    inside = (low is None or shown >= low - _NOISE) and (high is None or shown <= high + _NOISE)
    return "pass" if inside else "fail"


def judge_density(state: State, zone: Zone, findings: list[Finding]) -> Verdict | None:
    verdicts = []
    least, most = zone.min_compaction_pct, zone.max_compaction_pct
    if least or most:
        verdicts.append(_within(state.relative_compaction_pct, zone.rounding, least, most))
    if zone.min_dry_density_Mg_m3:
        share = 100 * state.dry_density_Mg_m3 / zone.min_dry_density_Mg_m3
        verdicts.append(_within(share, 0.1, 100, None))
    if zone.min_relative_density_pct:
        verdicts.append(
            _within(state.relative_density_pct, zone.rounding, zone.min_relative_density_pct, None)
        )
        if state.relative_density_pct is None and state.relative_compaction_pct is not None:
            findings.append(
                undecided(
                    "incomplete", "Relative density needs the soil's minimum dry density. Give it."
                )
            )
    if zone.max_air_voids_pct:
        verdicts.append(_within(state.air_voids_pct, zone.rounding, None, zone.max_air_voids_pct))
        if state.air_voids_pct is None:
            findings.append(
                undecided("incomplete", "Air voids need the water content. Fill it in.")
            )
    if zone.min_saturation_pct:
        verdicts.append(_within(state.saturation_pct, zone.rounding, zone.min_saturation_pct, None))
        if state.saturation_pct is None:
            message = "The saturation needs the water content. Fill it in."
            findings.append(undecided("incomplete", message))
    return _worst(verdicts)


def turns_within_the_optimums(
    state: State, zone: Zone, reference: Reference, verdict: Verdict
) -> Finding | None:
    """Whether another fair reading of a flat top would give the water another verdict."""
    curve, optimum = reference.curve, state.optimum_water_content_pct
    own, water = reference.optimum_water_content_pct, state.water_content_pct
    if not (curve and curve.optimum_range_pct and own and optimum and water):
        return None
    # With oversize, the range shrinks as the optimum does.
    span = [optimum + (end - own) * min(optimum / own, 1) for end in curve.optimum_range_pct]
    others = (
        state._replace(optimum_water_content_pct=end, water_from_optimum_pct=water - end)
        for end in span
    )
    if all(judge_water(other, zone, []) == verdict for other in others):
        return None
    message = (
        f"The water {'passes' if verdict == 'pass' else 'fails'} by an optimum of {optimum:.1f} %, "
        f"but the curve supports any from {span[0]:.1f} to {span[1]:.1f} %, and some of those "
        f"would {'fail' if verdict == 'pass' else 'pass'} it. The verdict stands."
    )
    return Finding("optimum-in-doubt", "note", message)


def judge_water(state: State, zone: Zone, findings: list[Finding]) -> Verdict | None:
    if not zone.limits_water:
        return None
    water, optimum, step = (
        state.water_content_pct,
        state.optimum_water_content_pct,
        zone.water_rounding,
    )
    if water is None:
        findings.append(undecided("incomplete", "The water content is missing. Fill it in."))
        return "undecided"
    if optimum is not None and limits_water_in_points(zone):
        return _within(water - optimum, step, zone.water_from_pct, zone.water_to_pct)
    verdicts = []
    if not (zone.min_water_pct is zone.max_water_pct is None):
        verdicts.append(_judge_water_content(water, optimum, zone, findings))
    if limits_about_optimum(zone) and optimum is None:
        if state.max_dry_density_Mg_m3 is not None:
            message = "The water limits need the optimum water content. Give it."
            findings.append(undecided("incomplete", message))
        verdicts.append("undecided")
    elif limits_about_optimum(zone) and optimum is not None:
        dry, wet = zone.water_limits_about(optimum)
        dry, wet = (
            (dry if zone.min_water_pct is None else None),
            (wet if zone.max_water_pct is None else None),
        )
        verdicts.append(_within(state.water_from_optimum_pct, step, dry, wet))
    return _worst(verdicts)


def _judge_water_content(
    water: float, optimum: float | None, zone: Zone, findings: list[Finding]
) -> Verdict:
    least, most = zone.min_water_pct, zone.max_water_pct
    # "1 to 3" beside an optimum of 15 must be points from it, but on which side?
    if optimum and most is not None and most < min(optimum / 2, _MOST_POINTS):
        message = (
            f"The water limits reach only {most:g} %, far under the optimum of {optimum:.1f} %. If "
            'they are points from the optimum, give their signs, as in "+1 to +3".'
        )
        findings.append(undecided("water-range", message))
        return "undecided"
    return _within(water, zone.water_rounding, least, most)


def _worst(verdicts: list[Verdict]) -> Verdict | None:
    if len(verdicts) < 2:
        return verdicts[0] if verdicts else None
    return "fail" if "fail" in verdicts else "undecided" if "undecided" in verdicts else "pass"


def judge_method(test: FieldTest, zone: Zone, findings: list[Finding], unit: Unit) -> Verdict:
    lift, passes = test.readings.get("lift_thickness_m"), test.readings.get("passes")
    length = BY_SYMBOL["in" if unit.us else "mm"]
    faults = []
    if (
        zone.plant
        and test.plant
        and not set(zone.plant.casefold().split()) <= set(test.plant.casefold().split())
    ):
        faults.append(f"The plant was {quoted(test.plant)}: roll again with {quoted(zone.plant)}.")
    if zone.max_lift_m and lift and lift > zone.max_lift_m + _NOISE:
        faults.append(
            f"The lift was {length.show(lift)}: trim it to {length.show(zone.max_lift_m)} and roll "
            f"again."
        )
    if zone.min_passes and passes is not None and passes < zone.min_passes:
        faults.append(
            f"It had {passes:g} of {zone.min_passes:g} passes: give it "
            f"{zone.min_passes - passes:g} more."
        )
    asked = (
        ("plant", zone.plant, test.plant),
        ("lift thickness", zone.max_lift_m, lift and lift > 0),
        ("passes", zone.min_passes, passes is not None),
    )
    missing = [what for what, required, given in asked if required and not given]
    if faults:
        findings.append(Finding("follow-method", "warning", " ".join(faults)))
    elif missing:
        findings.append(
            undecided(
                "incomplete", f"The method specification needs the {listed(missing)}. Fill it in."
            )
        )
    return "fail" if faults else "undecided" if missing else "pass"
