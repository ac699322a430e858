"""Judge one field test against its curve and its zone's requirements."""

from collections.abc import Sequence

from proctorlab.errors import InputError
from proctorlab.field import plausibility
from proctorlab.field.advice import advise
from proctorlab.field.basis import Bases
from proctorlab.field.records import FieldTest, Reference
from proctorlab.field.reduction import ROLLING_READINGS, reduce
from proctorlab.field.results import Result, State, Verdict, undecided
from proctorlab.field.specification import NO_REQUIREMENTS, Specification, Zone
from proctorlab.field.state import gs_of, state_of
from proctorlab.field.suitability import check_suitability
from proctorlab.field.verdicts import judge_density, judge_method, judge_water
from proctorlab.findings import Finding, worst_first
from proctorlab.units import Unit

_STATED_WITHIN_PCT = 0.6


class Judge:
    """Judges tests one at a time, by a job's curves and specification."""

    def __init__(
        self,
        references: Sequence[Reference],
        specification: Specification,
        unit: Unit,
        rivals: plausibility.Rivals | None = None,
    ) -> None:
        self._bases, self._unit = Bases(references, specification, unit), unit
        self._rivals = plausibility.Rivals(references) if len(references) > 1 else rivals

    def __call__(self, test: FieldTest, extra: Sequence[Finding] = ()) -> Result:
        """`extra` is what the rest of the log says of this test, such as a failed gauge count."""
        findings = [*test.findings, *extra]
        if not test.readings and findings:
            return Result(test=test, verdict="undecided", findings=worst_first(findings))
        zone, reference, soil, usable, about_basis = self._bases.of(test)
        findings += about_basis
        rules = zone or NO_REQUIREMENTS
        least = rules.min_compaction_pct or test.min_compaction_pct
        method_verdict = (
            judge_method(test, rules, findings, self._unit) if rules.prescribes_method else None
        )
        if test.findings and not rules.limits_water:
            findings = [
                undecided(f.code, f.message) if f.code == "unread-limits" else f for f in findings
            ]
        needs_density = least or rules.needs_reference or rules.max_air_voids_pct
        state = density = water = measured = None
        try:
            if needs_density or not method_verdict or test.readings.keys() - ROLLING_READINGS:
                measured = reduce(
                    test.readings,
                    test.method,
                    rules,
                    reference.curve if reference else None,
                    self._unit,
                )
                findings += measured.findings
                state = state_of(
                    test, measured, reference if usable else None, soil, rules, findings
                )
        except InputError as error:
            findings.append(undecided("unreadable", str(error)))
        if state is not None and measured is not None:
            density, water = (
                judge_density(state, rules, least, findings),
                judge_water(state, rules, findings),
            )
            if test.findings and self._limits_would_shift(test, state, rules):
                message = (
                    "The log's water limits go with its own OMC, but another optimum applies. "
                    "Give them as points from the optimum."
                )
                findings.append(undecided("water-range", message))
                water = "undecided"
            if measured.method:
                findings += check_suitability(test, measured, soil, state.saturation_pct)
            if reference and state.relative_compaction_pct is not None:
                self._question(test, state, reference, least, findings)
            if "fail" in (density, water) and not any(f.severity == "invalid" for f in findings):
                findings.append(
                    advise(
                        state,
                        rules,
                        least,
                        gs_of(state, test, soil),
                        density != "fail",
                        water != "fail",
                        self._unit,
                    )
                )
        if zone is not None and not (needs_density or method_verdict):
            findings.append(
                undecided(
                    "no-requirement",
                    "Nothing is required of this test. State the least compaction.",
                )
            )
        verdict: Verdict = "pass"
        if findings and any(finding.severity == "invalid" for finding in findings):
            # What cannot be believed cannot pass in part, either.
            verdict = "undecided"
            density, water = ("undecided" if v == "pass" else v for v in (density, water))
        verdict = "fail" if "fail" in (density, water, method_verdict) else verdict
        if test.stated_verdict not in (None, verdict) and verdict != "undecided":
            message = (
                f"The log says {test.stated_verdict}, but the verdict here is {verdict}. Check "
                f"that the requirements are the same."
            )
            findings.append(Finding("differs-from-sheet", "warning", message))
        return Result(
            test=test,
            verdict=verdict,
            findings=worst_first(findings) if len(findings) > 1 else tuple(findings),
            state=state,
            density_verdict=density,
            water_verdict=water,
            method_verdict=method_verdict,
            measured=measured,
            reference=reference,
            zone=zone,
        )

    @staticmethod
    def _limits_would_shift(test: FieldTest, state: State, rules: Zone) -> bool:
        """Whether limits given as water contents are in force about some other optimum."""
        own = test.reference and test.reference.optimum_water_content_pct
        return (
            any(finding.code == "water-range" for finding in test.findings)
            and test.water_limits_pct == (rules.water_from_pct, rules.water_to_pct)
            and abs((own or 0) - (state.optimum_water_content_pct or 0)) > 0.05
        )

    def _question(
        self,
        test: FieldTest,
        state: State,
        reference: Reference,
        least: float | None,
        findings: list[Finding],
    ) -> None:
        assert state.relative_compaction_pct is not None
        typed_dry = (
            "dry_density_Mg_m3" in test.readings and "bulk_density_Mg_m3" not in test.readings
        )
        if suspect := plausibility.water_as_fraction(state) or plausibility.suspect_compaction(
            state.relative_compaction_pct,
            reference,
            least,
            state.water_content_pct if typed_dry else None,
        ):
            findings.append(suspect)
        if self._rivals and (better := self._rivals.better(state, reference)):
            findings.append(better)
        stated = test.stated_compaction_pct
        if stated and abs(stated - state.relative_compaction_pct) > _STATED_WITHIN_PCT:
            message = (
                f"The log gives {stated:g} % compaction, but its readings give "
                f"{state.relative_compaction_pct:.1f} %."
            )
            findings.append(Finding("differs-from-sheet", "warning", message))
        if test.min_compaction_pct and test.min_compaction_pct != least:
            message = (
                f"The log requires {test.min_compaction_pct:g} %, but the {least:g} % of the "
                f"specification was used."
            )
            short = (least or 0) <= state.relative_compaction_pct < test.min_compaction_pct
            findings.append(
                Finding("differs-from-sheet", "invalid" if short else "warning", message)
            )
