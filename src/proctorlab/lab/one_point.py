"""One-point Proctor: a peak from one specimen and the job's own family of curves (AASHTO T 272).

Each curve of the family is asked how far its peak lies from the place where it is as saturated
as the specimen, and curves of like density count most. The more they disagree, the more the
answer leans towards the middle of the range in which the method has the specimen compacted.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from proctorlab import phase
from proctorlab.errors import InputError, listed
from proctorlab.findings import Finding, Status, first_sentence, status_of, worst_first
from proctorlab.lab.curve import Curve
from proctorlab.lab.efforts import MORE_EFFORT
from proctorlab.lab.fits import Shape
from proctorlab.lab.records import Peak
from proctorlab.lab.review.saturation import SATURATED_PCT
from proctorlab.numerals import require_range
from proctorlab.sample.tins import require_gs, require_water
from proctorlab.units import PCF, require_density

LEAST_CURVES = 3
ON_THE_CURVE_MG_M3 = 2 * PCF
"""Recalled from AASHTO T 272, and not confirmed."""
DRIEST_SHARE = 0.8
"""The specimen must lie between this share of the optimum and the optimum."""
MEASURED_ERROR_MG_M3, MEASURED_ERROR_PCT = 0.017, 0.54
"""Mean absolute errors on public laboratory files, from benchmarks/one_point.py."""
_MIDDLE_SHARE, _SPREAD_OF_SHARE = 0.875, 0.06
_ALIKE_MG_M3 = 0.08
_OUTSIDE_FAMILY_MG_M3 = 0.03
_MOST_CHECKED = 40
_LARGE_MOULD_CM3 = 1500


@dataclass(frozen=True, slots=True, kw_only=True)
class OnePoint:
    peak: Peak | None
    """None if the specimen was too dry or too wet to tell."""
    status: Status
    findings: tuple[Finding, ...]
    family_size: int
    density_error_Mg_m3: float
    water_error_pct: float
    """Mean absolute errors: on this family if `error_from_family`, else on public files."""
    error_from_family: bool
    nearest: str = ""
    """The curve that the specimen lies closest to."""
    above_nearest_Mg_m3: float = 0.0
    """Negative if it lies under that curve."""
    of_one_curve: bool = False
    """Whether the peak is that curve's own, as it is with too few for a family."""


@dataclass(frozen=True, slots=True)
class _Member:
    shape: Shape
    mdd: float
    omc: float
    gs: float

    def density_at(self, water: float) -> float:
        """On the dry side, carried straight on beyond the driest point."""
        driest = self.shape.knots[0]
        if water >= driest:
            return self.shape.density_at(min(water, self.shape.knots[-1]))
        first = self.shape.density_at(driest)
        return first - (self.mdd - first) / (self.omc - driest) * (driest - water)

    def water_at(self, saturation: float) -> float:
        dry, wet = self.omc / 2, self.omc * 1.25
        for _ in range(20):
            water = (dry + wet) / 2
            if phase.saturation_pct(max(self.density_at(water), 0.1), water, self.gs) < saturation:
                dry = water
            else:
                wet = water
        return dry


def _weighted_median(values: Sequence[float], weights: Sequence[float]) -> float:
    half, passed = sum(weights) / 2, 0.0
    earlier = None
    for value, weight in sorted(zip(values, weights, strict=True)):
        middle = passed + weight / 2
        if middle >= half:
            before, at = earlier or (value, middle - 1)
            return before + (value - before) * (half - at) / (middle - at)
        earlier, passed = (value, middle), passed + weight
    return max(values)


def _predict(
    family: Sequence[_Member], water: float, density: float, gs: float
) -> tuple[float, float, float]:
    """MDD, OMC, and the OMC that the family alone suggests."""
    saturation = phase.saturation_pct(density, water, gs)
    places = [member.water_at(saturation) for member in family]
    weights = [
        1 / (1 + ((member.density_at(place) - density) / _ALIKE_MG_M3) ** 2)
        for member, place in zip(family, places, strict=True)
    ]
    gaps = [member.omc - place for member, place in zip(family, places, strict=True)]
    gap = _weighted_median(gaps, weights)
    scatter = fmean([(other - gap) ** 2 for other in gaps], weights)
    trust = 1 / (1 + scatter / (_SPREAD_OF_SHARE * max(water, 1)) ** 2 / 2)
    allowed = min(max(gap, 0), water / DRIEST_SHARE - water)
    settled = trust * allowed + (1 - trust) * (water / _MIDDLE_SHARE - water)
    rises = [member.mdd - member.density_at(member.omc - settled) for member in family]
    return density + _weighted_median(rises, weights), water + settled, water + gap


def _members(curves: Sequence[Curve]) -> list[tuple[Curve, _Member]]:
    return [
        (
            curve,
            _Member(
                curve.shape, peak.max_dry_density_Mg_m3, peak.optimum_water_content_pct, curve.gs
            ),
        )
        for curve in curves
        if curve.shape
        and (peak := curve.peak)
        and curve.status != "invalid"
        and peak.optimum_water_content_pct > curve.shape.knots[0]
    ]


def _own_errors(members: list[tuple[Curve, _Member]]) -> list[tuple[float, float]]:
    """Predict each curve from the others, by each of its points that the method would accept."""
    errors = []
    for curve, member in members[:_MOST_CHECKED] if len(members) > LEAST_CURVES else ():
        others = [other for _, other in members if other is not member]
        for point in curve.points:
            if DRIEST_SHARE <= point.water_content_pct / member.omc <= 0.95:
                mdd, omc, _ = _predict(
                    others, point.water_content_pct, point.dry_density_Mg_m3, member.gs
                )
                errors.append((abs(mdd - member.mdd), abs(omc - member.omc)))
    return errors


def estimate_peak(
    family: Sequence[Curve], water_pct: float, density_Mg_m3: float, gs: float
) -> tuple[float, float]:
    """The bare estimate of MDD and OMC, with none of the checks."""
    return _predict([member for _, member in _members(family)], water_pct, density_Mg_m3, gs)[:2]


def one_point(
    *,
    family: Sequence[Curve],
    water_content_pct: float,
    dry_density_Mg_m3: float,
    gs: float | None = None,
    within_Mg_m3: float = ON_THE_CURVE_MG_M3,
) -> OnePoint:
    """Estimate a soil's peak from one specimen compacted as the family's curves were.

    Without `gs`, the family's middle value is taken. With under three curves, the nearest applies
    if the specimen is within `within_Mg_m3` of it.
    """
    require_water("water_content_pct", water_content_pct)
    require_density("dry_density_Mg_m3", dry_density_Mg_m3)
    require_gs("gs", gs)
    require_range(
        "within_Mg_m3", "The distance from the curve, in Mg/m³,", within_Mg_m3, 0.001, 0.1
    )
    # A curve given twice is still one curve.
    members = list({curve.test.specimens: (curve, m) for curve, m in _members(family)}.values())
    energies = [energy for curve, _ in members if (energy := curve.energy_kJ_m3)]
    efforts = sorted({curve.effort or "not stated" for curve, _ in members})
    if len(efforts) > 1:
        raise InputError(
            f"A family has one effort, but these curves have {listed(efforts)}. Choose one.",
            field="family",
        )
    if energies and max(energies) > MORE_EFFORT * min(energies):
        raise InputError(
            f"A family has one effort, but these curves had from {min(energies):,.0f} to "
            f"{max(energies):,.0f} kJ/m³. Choose those of one.",
            field="family",
        )
    if not members:
        raise InputError("There is no valid curve. Run a full test first.", field="family")
    gs = gs or sorted(member.gs for _, member in members)[len(members) // 2]
    water, density = water_content_pct, dry_density_Mg_m3
    # Wet limbs run together, so only a curve whose dry side it is on can be told from the rest.
    usable = [own for own in members if water <= 1.04 * own[1].omc] or members
    nearest, member = min(usable, key=lambda own: abs(density - own[1].density_at(water)))
    above, is_alone = density - member.density_at(water), len(members) < LEAST_CURVES
    if is_alone:
        mdd, omc = member.mdd, member.omc
        findings = _doubts([(nearest, member)], water, density, gs, mdd, omc, is_certain=True)
    else:
        mdd, omc, unsettled = _predict([m for _, m in members], water, density, gs)
        findings = _doubts(members, water, density, gs, mdd, unsettled, is_certain=False)
    if is_alone and abs(above) > within_Mg_m3:
        message = (
            f"The specimen is {nearest.unit.show(abs(above))} {'above' if above > 0 else 'under'} "
            f"curve {nearest.id}, and may be {nearest.unit.show(within_Mg_m3)} from it at most. "
            "That curve is not this soil's: run a full test."
        )
        findings.insert(0, Finding("off-the-curve", "invalid", message))
    findings += _of_several_methods([curve for curve, _ in members])
    errors = _own_errors(members)
    own = len(errors) >= 8
    status = status_of(findings)
    return OnePoint(
        peak=None
        if status == "invalid"
        else Peak(max_dry_density_Mg_m3=mdd, optimum_water_content_pct=omc),
        status=status,
        findings=worst_first(findings),
        family_size=len(members),
        density_error_Mg_m3=fmean(error[0] for error in errors) if own else MEASURED_ERROR_MG_M3,
        water_error_pct=fmean(error[1] for error in errors) if own else MEASURED_ERROR_PCT,
        error_from_family=own,
        nearest=nearest.id,
        above_nearest_Mg_m3=above,
        of_one_curve=is_alone,
    )


def _of_several_methods(curves: list[Curve]) -> list[Finding]:
    """At one effort, another mould or sieve still gives another peak."""
    methods = {method.name: method for curve in curves if (method := curve.test.method)}
    sieves = {round(own.sieve_mm / 5) for own in methods.values() if own.sieve_mm}
    moulds = {size > _LARGE_MOULD_CM3 for own in methods.values() if (size := own.mould_volume_cm3)}
    if len(methods) < 2:
        return []
    message = f"A family is of one method, but these curves are by {listed(list(methods))}. "
    if len(sieves) > 1 or len(moulds) > 1:
        cure = "Their moulds or sieves differ. Keep only those made as the specimen was."
        return [Finding("mixed-methods", "warning", message + cure)]
    return [Finding("mixed-methods", "note", f"{message}Their effort, mould and sieve are alike.")]


def _doubts(
    members: list[tuple[Curve, _Member]],
    water: float,
    density: float,
    gs: float,
    mdd: float,
    omc: float,
    *,
    is_certain: bool,
) -> list[Finding]:
    """`is_certain` where the optimum is a curve's own, and no estimate."""
    if phase.saturation_pct(density, water, gs) > SATURATED_PCT:
        message = (
            f"The specimen lies beyond the zero air voids line for Gs {gs:.2f}. Check its "
            f"weighings."
        )
        return [Finding("beyond-saturation", "invalid", message)]
    found = []
    share = water / omc if omc > 0 else 2
    if not DRIEST_SHARE <= round(share, 2) <= 1:
        message = (
            f"The specimen {'is' if is_certain else 'seems to be'} too "
            f"{'wet' if share > 1 else 'dry'}: the method needs 80 to 100 % of the optimum. "
            f"Compact another near {omc * 0.9:.1f} % water."
        )
        # Where the share is itself an estimate, only a clear miss withholds the result.
        is_near = 0.72 < share < 1.04 and not is_certain
        found.append(Finding("one-point-range", "warning" if is_near else "invalid", message))
    densities, unit = [member.mdd for _, member in members], members[0][0].unit
    if not min(densities) - _OUTSIDE_FAMILY_MG_M3 <= mdd <= max(densities) + _OUTSIDE_FAMILY_MG_M3:
        message = (
            f"The soil lies outside the family, whose peaks run from {unit.number(min(densities))} "
            f"to {unit.show(max(densities))}. Run a full test on it."
        )
        found.append(Finding("outside-family", "warning", message))
    if is_certain and (own := members[0][0]).status == "warning":
        message = f"Curve {own.id} has warnings. {first_sentence(own.findings[0].message)}"
        found.append(Finding("suspect-curve", "warning", message))
    elif doubted := [curve.id for curve, _ in members if curve.status == "warning"]:
        message = f"Some curves of the family have warnings: {listed(doubted, most=6)}."
        found.append(Finding("suspect-curve", "note", message))
    return found
