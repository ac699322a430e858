"""Judge one field test against its curve and its zone's requirements."""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import Any

from proctorlab.errors import InputError
from proctorlab.field import earning, plausibility
from proctorlab.field.advice import advise
from proctorlab.field.basis import Alternative, Bases, Basis
from proctorlab.field.compliance import assess, complies
from proctorlab.field.gauge_siting import check_siting
from proctorlab.field.records import FieldTest
from proctorlab.field.reduction import ROLLING_READINGS, Measured, reduce
from proctorlab.field.results import Result, State, Verdict, undecided
from proctorlab.field.specification import NO_REQUIREMENTS, limits_density, limits_state
from proctorlab.field.state import gs_of, stones_of
from proctorlab.field.statements import LIMITS, OF_THE_JOB, group_of
from proctorlab.field.suitability import check_suitability
from proctorlab.field.verdicts import judge_method, turns_within_the_optimums
from proctorlab.field.wetness import check_wetness
from proctorlab.findings import Finding, worst_first
from proctorlab.units import Unit

WATER_ALONE = Finding("water-alone", "note", "Only the water content is specified.")
"""How an export tells that it has left out no limit of density."""
_JUDGED_BY = attrgetter(
    "method",
    "plant",
    "findings",
    "origin",
    "stated_verdict",
    "stated_compaction_pct",
    "stated_from_optimum_pct",
    "stated_air_voids_pct",
)
"""With its readings and its basis, all of a test that its verdict may rest on."""


class Judge:
    """Judges tests one at a time, by a job's curves and specification."""

    def __init__(self, bases: Bases, unit: Unit, others: plausibility.OtherCurves | None) -> None:
        self._bases, self._unit, self._others = bases, unit, others
        self._judged: dict[tuple[object, ...], tuple[Any, ...]] = {}

    def __call__(self, test: FieldTest, extra: Sequence[Finding] = ()) -> Result:
        """`extra` is what the rest of the log says of this test, such as a failed gauge count."""
        basis = self._bases.of(test)
        if test.kept or test.remarks or test.place.location:
            extra = (*extra, *check_siting(test, self._unit))
        # Readings have few digits, so in a long log most tests are like some earlier one.
        key = (id(basis), _JUDGED_BY(test), *test.readings.items(), *extra)
        if (judged := self._judged.get(key)) is None:
            judged = self._judged[key] = self._judge(test, basis, extra)[1:]
        return Result(test, *judged)

    def _judge(self, test: FieldTest, basis: Basis, extra: Sequence[Finding]) -> Result:
        findings = [*test.findings, *extra]
        if not test.readings and findings:
            return _result(test, "undecided", findings, basis)
        rules = basis.zone or NO_REQUIREMENTS
        method_verdict = (
            judge_method(test, rules, findings, self._unit) if rules.prescribes_method else None
        )
        state = density = water = measured = None
        try:
            if limits_state(rules) or not method_verdict or test.readings.keys() - ROLLING_READINGS:
                curve = basis.reference.curve if basis.reference else None
                stones = stones_of(basis.oversize, basis.soil)
                measured = reduce(test.readings, test.method, rules, curve, self._unit, stones)
                basis = _among_equals(measured, basis) if basis.rivals else basis
                findings += measured.findings
                state, density, water = assess(measured, basis, findings)
        except InputError as error:
            findings.append(undecided("unreadable", str(error)))
        findings += basis.findings
        if basis.zone is not None and not (
            limits_density(rules) or method_verdict or _asked(test, basis)
        ):
            findings.append(_nothing_required(test))
        fails = "fail" in (density, water, method_verdict)
        if state is not None and measured is not None:
            self._question(test, measured, state, basis, findings)
            findings += self._cautions(state, basis, water, fails)
        would_pass = not fails and not any(
            f.severity == "invalid" and f.code not in earning.DOUBTS for f in findings
        )
        if test.findings:
            findings = [earning.weighed(f, basis.terms, would_pass) for f in findings]
        if state is not None and measured is not None:
            if basis.rivals:
                findings += earning.rival_findings(measured, basis, would_pass, self._unit)
            if earning.has_own_figures(test, measured):
                findings += earning.own_figure_findings(
                    test, measured, state, basis, would_pass, self._unit
                )
            if "fail" in (density, water) and not _any_invalid(findings):
                gs = gs_of(state, basis.oversize, basis.soil)
                zone = basis.zone or NO_REQUIREMENTS
                dense, water_ok = density != "fail", water != "fail"
                findings.append(advise(state, zone, gs, dense, water_ok, self._unit))
        held = bool(findings) and _any_invalid(findings)
        verdict: Verdict = "fail" if fails else "undecided" if held else "pass"
        if test.findings and test.is_void:
            verdict, density, water, method_verdict = "undecided", None, None, None
        if test.stated_verdict and (
            said := earning.own_verdict_finding(test.stated_verdict, verdict, state)
        ):
            findings.append(said)
            held, verdict = (True, "undecided") if verdict == "pass" else (held, verdict)
        if held:
            # What cannot be believed cannot pass in part, either.
            density, water = ("undecided" if v == "pass" else v for v in (density, water))
        return _result(
            test, verdict, findings, basis, state, density, water, method_verdict, measured
        )

    def _cautions(
        self, state: State, basis: Basis, water: Verdict | None, fails: bool
    ) -> Iterator[Finding]:
        """None of these changes a verdict."""
        zone, reference = basis.zone or NO_REQUIREMENTS, basis.reference
        if not fails and (caution := check_wetness(state, zone, reference, self._unit)):
            yield caution
        if water and water != "undecided" and reference and reference.curve:
            yield from filter(None, [turns_within_the_optimums(state, zone, reference, water)])

    def _question(
        self,
        test: FieldTest,
        measured: Measured,
        state: State,
        basis: Basis,
        findings: list[Finding],
    ) -> None:
        if measured.method:
            findings += check_suitability(
                test, measured, basis.soil, basis.oversize, state.saturation_pct
            )
        if too_dense := plausibility.peak_denser_than_its_solids(basis.reference, basis.soil):
            findings.append(too_dense)
        if state.water_content_pct == 0:
            findings.append(plausibility.NO_WATER)
        reference = basis.reference
        if reference is None or state.relative_compaction_pct is None:
            return
        typed_dry = (
            "dry_density_Mg_m3" in test.readings and "bulk_density_Mg_m3" not in test.readings
        )
        if suspect := plausibility.water_as_fraction(state) or plausibility.suspect_compaction(
            state.relative_compaction_pct,
            reference,
            basis.zone.min_compaction_pct if basis.zone else None,
            state.water_content_pct if typed_dry else None,
            measured.method,
        ):
            findings.append(suspect)
        source = next((s.source for s in basis.terms if s.term == "mdd"), None)
        if source in ("above", "heading", "possible"):
            findings += plausibility.another_soil(state, carried_down=source == "above")
        if self._others and (better := self._others.better(state, reference)):
            findings.append(better)


def _asked(test: FieldTest, basis: Basis) -> bool:
    """Whether the job itself asks for limits of water alone. In a log, that is half a story."""
    return (
        any(s.source in OF_THE_JOB and s.term in LIMITS for s in basis.terms)
        or bool(test.water_limits_pct and not test.origin)
        or WATER_ALONE in test.findings
    )


def _any_invalid(findings: list[Finding]) -> bool:
    return any(finding.severity == "invalid" for finding in findings)


def _among_equals(measured: Measured, basis: Basis) -> Basis:
    """Of two statements of one rank, a test fails only by both. Of two peaks, none flatters it."""
    equals = [rival for rival in basis.rivals if rival.force == "equal"]
    passes = bool(equals) and complies(measured, basis)
    agreeing = [rival for rival in equals if complies(measured, rival.basis) == passes]
    if len(agreeing) == len(equals):
        higher = (rival for rival in equals if _peak_of(rival.basis) > _peak_of(basis))
        chosen = max(higher, key=lambda rival: _peak_of(rival.basis), default=None)
    else:
        chosen = None if passes else next(rival for rival in equals if rival not in agreeing)
    if chosen is None:
        return basis
    group = group_of(chosen.statements[0].term)
    ours = tuple(s for s in basis.terms if group_of(s.term) == group)
    others = (other for other in basis.rivals if other is not chosen)
    return chosen.basis._replace(rivals=(Alternative(ours, "equal", basis), *others))


def _peak_of(basis: Basis) -> float:
    return (basis.reference and basis.reference.max_dry_density_Mg_m3) or 0


def _result(
    test: FieldTest,
    verdict: Verdict,
    findings: list[Finding],
    basis: Basis,
    state: State | None = None,
    density: Verdict | None = None,
    water: Verdict | None = None,
    method: Verdict | None = None,
    measured: Measured | None = None,
) -> Result:
    return Result(
        test,
        verdict,
        worst_first(dict.fromkeys(findings)) if len(findings) > 1 else tuple(findings),
        state,
        density,
        water,
        method,
        measured,
        basis.reference,
        basis.zone,
        basis.terms,
        tuple(r.statements for r in basis.rivals if r.force != "weak") if basis.rivals else (),
    )


def _nothing_required(test: FieldTest) -> Finding:
    near = next((s for s in test.stated if s.term == "min_compaction_pct"), None)
    unsure = f" The {near.value:g} % in {near.where} may not be meant for it." if near else ""
    message = f"Nothing is required of this test.{unsure} State the least compaction."
    return undecided("no-requirement", message)
