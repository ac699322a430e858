"""Can a specification be built? After USDA SCS Module 5 Part E (1988)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from proctorlab import phase, soils
from proctorlab.design import usual
from proctorlab.errors import InputError
from proctorlab.field.advice import TOO_DRY_TO_ROLL_PCT, water_per_volume
from proctorlab.field.records import Reference
from proctorlab.field.specification import require_compaction, require_water_limits
from proctorlab.findings import Finding, worst_first
from proctorlab.lab.curve import Curve
from proctorlab.lab.oversize import NEEDED_ABOVE_PCT
from proctorlab.lab.review.saturation import SATURATED_PCT
from proctorlab.numerals import rounded_to
from proctorlab.sample.tins import require_water
from proctorlab.units import Unit, unit_named

Buildable = Literal["practical", "tight", "too-narrow", "unattainable"]

PRACTICAL_WIDTH_PCT = 4.0
_TIGHT_WIDTH_PCT = 3.0
_DRIEST_CLAY_OMC_PCT = 9.0
_SIDES = {
    "dry": "Dry of optimum, a clay fill is flocculated: stiff, brittle and strong as placed, with "
    "low pore pressure, but more permeable, and it swells more when wetted.",
    "wet": "Wet of optimum, a clay fill is dispersed: ductile and less permeable, and it swells "
    "less; but it is weaker, shrinks more, and builds up pore pressure, so that more rolling does "
    "harm.",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Buildability:
    verdict: Buildable
    workable_from_pct: float | None
    workable_to_pct: float | None
    """Both are None if nothing is workable; the first alone if the dry side is open."""
    wettest_workable_pct: float
    required_density_Mg_m3: float
    specified_from_pct: float | None
    specified_to_pct: float | None
    water_change_pct: float | None = None
    """Points of water to add to the borrow; negative if it must dry."""
    highest_compaction_pct: float | None = None
    shifted_range: tuple[float, float] | None = None
    """The nearest changes that would make it practical; the range is in points from optimum."""
    findings: tuple[Finding, ...] = ()
    reference: Reference
    min_compaction_pct: float
    borrow_water_pct: float | None
    unit: Unit

    @property
    def water_to_add_L_m3(self) -> float | None:
        """Per volume of compacted fill; None unless the borrow is too dry."""
        change = self.water_change_pct or 0
        return (
            1000 * phase.water_to_add(self.required_density_Mg_m3, 0, change)
            if change > 0
            else None
        )


def _verdict(dry: float | None, wet: float) -> Buildable:
    """From the ends as they are shown, so that the figures agree with the word."""
    width = rounded_to(wet, 0.1) - rounded_to(dry or 0, 0.1) + 1e-9
    if width < 0:
        return "unattainable"
    return (
        "practical"
        if width >= PRACTICAL_WIDTH_PCT
        else "tight"
        if width >= _TIGHT_WIDTH_PCT
        else "too-narrow"
    )


def check_specification(
    *,
    reference: Reference | Curve,
    min_compaction_pct: float,
    water_from_pct: float | None = None,
    water_to_pct: float | None = None,
    borrow_water_pct: float | None = None,
    units: str = "Mg/m³",
) -> Buildability:
    """Find the range of water in which the required density can be reached.

    The water limits are in points from optimum. `units` is for the messages.
    """
    reference = Reference.of(reference) if isinstance(reference, Curve) else reference
    mdd, omc, gs = (
        reference.max_dry_density_Mg_m3,
        reference.optimum_water_content_pct,
        reference.soil.used_gs,
    )
    if mdd is None or omc is None:
        raise InputError(
            "There is no valid peak to check the specification against. Review the curve first.",
            field="reference",
        )
    require_compaction("min_compaction_pct", min_compaction_pct)
    require_water_limits(water_from_pct, water_to_pct)
    require_water("borrow_water_pct", borrow_water_pct)
    if phase.saturation_pct(mdd, omc, gs) > SATURATED_PCT:
        raise InputError(
            f"The peak itself lies beyond the zero air voids line for Gs {reference.soil.gs_text}, "
            f"which is impossible. Check MDD, OMC and Gs.",
            field="gs",
        )
    required = mdd * min_compaction_pct / 100
    wettest = phase.wettest_workable_pct(required, gs)
    dry = None if water_from_pct is None else max(omc + water_from_pct, 0)
    limit = None if water_to_pct is None else omc + water_to_pct
    wet = wettest if limit is None else min(limit, wettest)
    verdict = _verdict(dry, wet)
    result = Buildability(
        verdict=verdict,
        workable_from_pct=None if verdict == "unattainable" else dry,
        workable_to_pct=None if verdict == "unattainable" else max(wet, dry or 0),
        wettest_workable_pct=wettest,
        required_density_Mg_m3=required,
        specified_from_pct=dry,
        specified_to_pct=limit,
        reference=reference,
        min_compaction_pct=min_compaction_pct,
        borrow_water_pct=borrow_water_pct,
        unit=unit_named(units, "density"),
    )
    if verdict != "practical":
        result = _with_ways_out(result, mdd, omc, wet)
    if borrow_water_pct is not None and result.workable_to_pct is not None:
        driest = omc - TOO_DRY_TO_ROLL_PCT if dry is None else dry
        nearest = min(max(borrow_water_pct, driest), result.workable_to_pct)
        result = replace(result, water_change_pct=nearest - borrow_water_pct)
    return replace(
        result,
        findings=worst_first(
            [
                *_unusual(result, omc, (water_from_pct, water_to_pct)),
                *_about_range(result, omc),
                *_about_borrow(result),
                *_about_soil(result, omc),
                *_about_oversize(result, mdd, omc),
                *_about_fractions(result, omc),
            ]
        ),
    )


def _down_to_a_tenth(value: float) -> float:
    return math.floor(value * 10 + 1e-9) / 10


def _with_ways_out(result: Buildability, mdd: float, omc: float, wet: float) -> Buildability:
    dry, limit = result.specified_from_pct or 0, result.specified_to_pct
    highest = shifted = None
    if limit is None or _verdict(dry, limit) == "practical":
        reachable = phase.density_at_saturation(
            dry + PRACTICAL_WIDTH_PCT, result.reference.soil.used_gs, phase.WORKABLE_SATURATION_PCT
        )
        highest = _down_to_a_tenth(100 * reachable / mdd)
    top = _down_to_a_tenth(wet - omc)
    if wet >= PRACTICAL_WIDTH_PCT and top - PRACTICAL_WIDTH_PCT >= -10:
        shifted = (round(top - PRACTICAL_WIDTH_PCT, 1), top)
    return replace(result, highest_compaction_pct=highest, shifted_range=shifted)


def _unusual(
    result: Buildability, omc: float, limits: tuple[float | None, float | None]
) -> Iterator[Finding]:
    dry, wet = limits
    figures = (
        ("The optimum, in percent,", omc, usual.OPTIMUM),
        ("Gs", result.reference.soil.used_gs, usual.SOLIDS),
        ("The compaction, in percent,", result.min_compaction_pct, usual.REQUIRED_COMPACTION),
        ("The dry limit, in points from optimum,", dry, usual.Usual(-5, 4)),
        ("The wet limit, in points from optimum,", wet, usual.Usual(-2, 6)),
    )
    for title, value, span in figures:
        if value is not None and not span.holds(value):
            message = f"{title} is {value:.3g}, outside the usual {span.low:g} to {span.high:g}."
            yield Finding("out-of-range", "warning", f"{message} Check it before you rely on this.")


def _about_range(result: Buildability, omc: float) -> Iterator[Finding]:
    cut = (
        f"At {result.unit.show(result.required_density_Mg_m3)} the soil is "
        f"{phase.WORKABLE_SATURATION_PCT:g} % saturated with "
        f"{max(result.wettest_workable_pct, 0):.1f} % water, and will hardly compact any wetter"
    )
    dry, wet = result.specified_from_pct or 0, result.workable_to_pct
    if wet is None:
        yield Finding(
            "unattainable",
            "invalid",
            f"{cut}; but the specification allows no less than {dry:.1f} %.",
        )
    elif result.verdict != "practical":
        cause = (
            cut
            if wet != result.specified_to_pct
            else "The specified range is itself narrow (a dry limit is written as -2)"
        )
        width = rounded_to(wet, 0.1) - rounded_to(dry, 0.1)
        yield Finding(
            result.verdict,
            "warning",
            f"{cause}. That leaves {width:.1f} points to work in; {PRACTICAL_WIDTH_PCT:g} are "
            f"needed.",
        )
    ways = []
    if result.highest_compaction_pct:
        ways.append(f"lower the compaction to {result.highest_compaction_pct:g} %")
    if result.shifted_range:
        ways.append(
            f"allow water from {result.shifted_range[0]:+.1f} to {result.shifted_range[1]:+.1f} of "
            f"optimum"
        )
    if ways:
        yield Finding(
            "way-out",
            "note",
            f"To make it practical, {', or '.join(ways)}. The designer must agree that the fill "
            f"will still do its job.",
        )
    if result.specified_from_pct is None and wet is not None:
        message = (
            "No dry limit is set, but dry soil needs more effort to reach the density, and may "
            "settle when wetted."
        )
        yield Finding("open-dry-side", "warning" if wet < omc else "note", message)
    if result.min_compaction_pct > 100:
        yield Finding(
            "over-maximum",
            "warning",
            "Over 100 % takes more effort than the laboratory test gave. Prove it by a trial fill.",
        )


def _about_borrow(result: Buildability) -> Iterator[Finding]:
    change, natural, required = (
        result.water_change_pct,
        result.borrow_water_pct,
        result.required_density_Mg_m3,
    )
    if change is None or natural is None:
        return
    if abs(change) < 0.05:
        yield Finding(
            "borrow-water", "note", f"The borrow, at {natural:.1f} %, can be placed as it is."
        )
    elif change > 0:
        message = (
            f"The borrow is too dry. Add at least {change:.1f} points: "
            f"{water_per_volume(required, change, result.unit)} of fill, "
            "and more for evaporation. Plastic clay takes water slowly, so wet it in the pit."
        )
        yield Finding("add-water", "warning", message)
    else:
        saturation = phase.saturation_pct(required, natural, result.reference.soil.used_gs)
        state = (
            f"would be {saturation:.0f} % saturated"
            if saturation <= 100
            else "holds more water than there is room for"
        )
        message = (
            f"The borrow is too wet: at the required density it {state}. Dry it by at least "
            f"{-change:.1f} points. Plastic clay dries slowly; drain the pit, or wait for a drier "
            "season."
        )
        yield Finding("dry-out", "warning", message)


def _about_oversize(result: Buildability, mdd: float, omc: float) -> Iterator[Finding]:
    stones, curve = result.reference.soil.oversize, result.reference.curve
    if stones is None or not stones.retained_pct:
        return
    message = (
        f"These figures, and the borrow's water content, are for the soil without its "
        f"{stones.retained_pct:.3g} % oversize."
    )
    if curve.corrected if curve else stones.within_limit:
        required = stones.to_whole(mdd, omc)[0] * result.min_compaction_pct / 100
        message += f" The whole fill needs {result.unit.show(required)}"
        if result.workable_to_pct is not None:
            ends = (result.workable_from_pct, result.workable_to_pct)
            whole = [f"{stones.to_whole(mdd, end)[1]:.1f}" for end in ends if end is not None]
            message += f", at {'up to ' * (len(whole) == 1)}{' to '.join(whole)} % water"
        message += "."
    yield Finding(
        "fine-fraction", "warning" if stones.retained_pct > NEEDED_ABOVE_PCT else "note", message
    )


def _about_fractions(result: Buildability, omc: float) -> Iterator[Finding]:
    for what, value in (("optimum", omc), ("borrow's water content", result.borrow_water_pct)):
        if value and value < 1:
            message = f"The {what} was taken as {value:g} %, not {value * 100:g} %."
            yield Finding("fraction", "warning", message)


def _about_soil(result: Buildability, omc: float) -> Iterator[Finding]:
    dry, wet, curve = result.workable_from_pct, result.workable_to_pct, result.reference.curve
    uscs = result.reference.soil.uscs
    may_be_clay = (
        soils.is_fine_grained(uscs) or uscs in ("SC", "GC") if uscs else omc >= _DRIEST_CLAY_OMC_PCT
    )
    if wet is not None and may_be_clay:
        for side in ["dry"] * (dry is None or dry < omc) + ["wet"] * (wet > omc):
            yield Finding(f"{side}-of-optimum", "note", _SIDES[side])
    if curve and curve.shape and dry is not None and dry < omc:
        short = (
            curve.shape.density_at(max(dry, curve.shape.knots[0])) < result.required_density_Mg_m3
        )
        if short and result.min_compaction_pct <= 100:
            yield Finding(
                "more-effort",
                "note",
                f"At {dry:.1f} % the curve is under the required density, so the dry end needs "
                f"more effort than the test gave.",
            )
    if curve and curve.status == "warning":
        yield Finding("suspect-curve", "warning", "The curve has warnings. Read its review.")
    if not result.reference.soil.gs_measured:
        yield Finding(
            "gs-assumed",
            "note",
            f"The wettest workable water content rests on Gs {result.reference.soil.gs_text}.",
        )
