"""From a test's readings to its reviewed curve."""

from dataclasses import dataclass, replace
from operator import attrgetter
from typing import NamedTuple

from proctorlab import phase
from proctorlab.errors import InputError, quoted
from proctorlab.findings import Finding, Status, status_of, worst_first
from proctorlab.lab.equipment import check_equipment, delivered_energy
from proctorlab.lab.fits import FITS, Shape, merge_replicates, optimum_range
from proctorlab.lab.methods import ANY_WATER_PCT, FINE_PRECISION, Effort, Precision
from proctorlab.lab.records import CompactionTest, OutsideResult, Peak
from proctorlab.lab.review import crosschecks
from proctorlab.lab.review.coverage import next_water_pct
from proctorlab.lab.review.outside import check_outside
from proctorlab.lab.review.procedure import check_procedure
from proctorlab.lab.review.slips import with_its_slip
from proctorlab.lab.review.steps import Step, review
from proctorlab.lab.review.subject import Rules, Subject
from proctorlab.lab.sampled import with_its_sample
from proctorlab.lab.specimens import Point, point_of
from proctorlab.numerals import require_range
from proctorlab.units import GREATEST_DENSITY, LEAST_DENSITY, Unit, unit_named


class Window(NamedTuple):
    """The water contents at which the curve reaches a share of MDD.

    An open end is the last point tested: the curve still held the share there.
    """

    share_pct: float
    from_pct: float
    to_pct: float
    open_dry: bool
    open_wet: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Curve:
    """A reviewed compaction curve. Look at `status` before using its peak."""

    test: CompactionTest
    status: Status
    findings: tuple[Finding, ...]
    """Worst first."""
    peak: Peak | None = None
    """For the fraction that was tested."""
    corrected: Peak | None = None
    """For the whole soil, where there is oversize within the correction's limits."""
    points: tuple[Point, ...] = ()
    """Driest first, with those that were left out."""
    steps: tuple[Step, ...] = ()
    next_water_content_pct: float | None = None
    """With no peak, where to put the next specimen."""
    shape: Shape | None = None
    rules: Rules = "general"
    share_pct: float = 95.0
    optimum_range_pct: tuple[float, float] | None = None
    """The optimums that its points support, for the fraction that was tested."""

    @property
    def id(self) -> str:
        return self.test.id

    @property
    def max_dry_density_Mg_m3(self) -> float | None:
        return self.peak.max_dry_density_Mg_m3 if self.peak else None

    @property
    def optimum_water_content_pct(self) -> float | None:
        return self.peak.optimum_water_content_pct if self.peak else None

    @property
    def gs(self) -> float:
        return self.test.soil.used_gs

    @property
    def unit(self) -> Unit:
        return unit_named(self.test.density_unit, "density")

    @property
    def effort(self) -> Effort | None:
        return self.test.method.effort if self.test.method else None

    @property
    def precision(self) -> Precision:
        test = self.test
        precision = test.method.precision if test.method else FINE_PRECISION
        if test.density_step:
            precision = replace(precision, density_steps=((self.unit.symbol, test.density_step),))
        if test.water_step:
            precision = replace(precision, water_steps=((ANY_WATER_PCT, test.water_step),))
        return precision

    @property
    def saturation_at_optimum_pct(self) -> float | None:
        if self.peak is None:
            return None
        return phase.saturation_pct(
            self.peak.max_dry_density_Mg_m3, self.peak.optimum_water_content_pct, self.gs
        )

    @property
    def energy_kJ_m3(self) -> float | None:
        """The energy delivered, where the equipment was measured; otherwise the nominal."""
        method, equipment = self.test.method, self.test.equipment
        if method is None:
            return None
        return (equipment and delivered_energy(method, equipment)) or method.energy_kJ_m3

    @property
    def window(self) -> Window | None:
        """The range of water content that reaches `share_pct` of MDD."""
        if self.peak is None or self.shape is None:
            return None
        level = self.peak.max_dry_density_Mg_m3 * self.share_pct / 100
        optimum, knots = self.peak.optimum_water_content_pct, self.shape.knots
        if not knots[0] <= optimum <= knots[-1] or self.shape.density_at(optimum) < level:
            return None
        dry, wet = self.shape.span_above(level, optimum)
        return Window(
            self.share_pct,
            knots[0] if dry is None else dry,
            knots[-1] if wet is None else wet,
            dry is None,
            wet is None,
        )

    def with_findings(self, *more: Finding) -> "Curve":
        findings = worst_first((*self.findings, *more))
        return replace(self, findings=findings, status=status_of(findings))


def analyse(test: CompactionTest, *, rules: Rules = "general", share_pct: float = 95.0) -> Curve:
    """Reduce a test, find its peak and review it.

    `rules="scs"` applies the SCS limits as written; the default grades them.
    """
    if rules not in ("general", "scs"):
        raise InputError(
            f"{quoted(rules)} is not a known set of rules. Use general or scs.", field="rules"
        )
    if test.fit not in FITS:
        raise InputError(
            f"{quoted(test.fit)} is not a known fit. Use {', '.join(FITS)}.", field="fit"
        )
    require_range("share_pct", "The share of MDD", share_pct, 50, 100)
    if test.sample:
        test = with_its_sample(test)
    if test.outside:
        return _as_reported(test, test.outside)
    if not test.specimens and status_of(test.findings) == "invalid":
        return Curve(test=test, status="invalid", findings=worst_first(test.findings), rules=rules)
    gs = test.soil.used_gs
    points = [
        point_of(specimen, specimen.label or str(number), gs)
        for number, specimen in enumerate(test.specimens, start=1)
    ]
    points.sort(key=attrgetter("water_content_pct", "dry_density_Mg_m3"))
    subject = _fit(test, [point for point in points if not point.specimen.left_out], rules)
    steps, findings = review(subject)
    # What the reader doubted comes first, since it may explain the rest.
    findings[:0] = (f for f in test.findings if f.severity != "note")
    findings += _beside_the_steps(subject, [point for point in points if point.specimen.left_out])
    findings = with_its_slip(subject, findings)
    findings += (f for f in test.findings if f.severity == "note")
    return Curve(
        test=test,
        status=status_of(findings),
        findings=worst_first(findings),
        peak=subject.peak,
        corrected=_corrected(test, subject.peak),
        points=tuple(points),
        steps=steps,
        next_water_content_pct=next_water_pct(subject),
        shape=subject.shape,
        rules=rules,
        share_pct=share_pct,
        optimum_range_pct=subject.optimum_range,
    )


def _as_reported(test: CompactionTest, outside: OutsideResult) -> Curve:
    findings = worst_first(check_outside(test, outside, unit_named(test.density_unit, "density")))
    return Curve(
        test=test,
        status=status_of(findings),
        findings=findings,
        peak=outside.peak,
        corrected=outside.corrected or _corrected(test, outside.peak),
    )


def _fit(test: CompactionTest, points: list[Point], rules: Rules) -> Subject:
    waters, densities = merge_replicates(
        [point.water_content_pct for point in points],
        [point.dry_density_Mg_m3 for point in points],
    )
    shape = fitted = span = None
    fit = FITS[test.fit]
    if len(waters) >= fit.least_points:
        shape = fit.draw(waters, densities)
        # No fit may invent a peak that the points themselves do not show.
        top = shape.top() if max(densities) > max(densities[0], densities[-1]) + 1e-9 else None
        if top is not None and LEAST_DENSITY <= top[1] <= GREATEST_DENSITY:
            fitted = Peak(optimum_water_content_pct=top[0], max_dry_density_Mg_m3=top[1])
            span = optimum_range(shape, top[1], waters[densities.index(max(densities))])
    unit = unit_named(test.density_unit, "density")
    peak = test.hand_peak or fitted
    parabola = FITS["parabola"].draw(waters, densities) if len(waters) > 2 else None
    gs = test.soil.used_gs
    return Subject(
        test, points, waters, densities, shape, fitted, peak, gs, unit, rules, parabola, span
    )


def _corrected(test: CompactionTest, peak: Peak | None) -> Peak | None:
    oversize = test.soil.oversize
    if peak is None or oversize is None or not oversize.retained_pct:
        return None
    if not oversize.can_be_corrected_for(test.method.sieve_mm if test.method else None):
        return None
    density, water = oversize.to_whole(peak.max_dry_density_Mg_m3, peak.optimum_water_content_pct)
    return Peak(max_dry_density_Mg_m3=density, optimum_water_content_pct=water)


def _beside_the_steps(subject: Subject, left_out: list[Point]) -> list[Finding]:
    test = subject.test
    found = [
        *crosschecks.check_choices(subject, left_out),
        *crosschecks.check_fits(subject),
        *crosschecks.check_reported(subject),
        *crosschecks.check_tins(subject),
        *crosschecks.check_replicates(subject),
        *check_procedure(test),
    ]
    if not subject.points:
        message = "The test is incomplete: it has no points. Ask for its readings."
        found.append(Finding("too-few-points", "invalid", message))
    elif test.soil.gs is None:
        message = (
            f"No Gs was given, so {subject.gs:.2f} is assumed. MDD and OMC do not depend on it."
        )
        found.append(Finding("gs-assumed", "note", message))
    if subject.peak and test.soil.oversize and test.soil.oversize.retained_pct:
        found += test.soil.oversize.findings()
        found += test.soil.oversize.sieve_findings(test.method.sieve_mm if test.method else None)
    if test.method and test.equipment:
        found += check_equipment(test.method, test.equipment, us=subject.unit.us)
    return found
