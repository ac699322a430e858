"""Judge one field test against its curve and its zone's requirements."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from proctorlab.errors import InputError, listed, quoted
from proctorlab.field import plausibility
from proctorlab.field.advice import advise
from proctorlab.field.records import FieldTest, Reference
from proctorlab.field.reduction import ROLLING_READINGS, reduce
from proctorlab.field.results import Result, State, Verdict, undecided
from proctorlab.field.specification import Specification, Zone, name_key
from proctorlab.field.state import gs_of, state_of
from proctorlab.field.suitability import check_suitability
from proctorlab.field.verdicts import judge_density, judge_method, judge_water
from proctorlab.findings import Finding, worst_first
from proctorlab.lab.records import Soil
from proctorlab.units import Unit

_NO_REQUIREMENTS = Zone()
_STATED_WITHIN_PCT = 0.6
_OTHER_SOIL_SHARE = 0.02


class _Basis(NamedTuple):
    """What a test is judged by. `usable` is false if the reference can give no verdict."""

    zone: Zone | None
    reference: Reference | None
    soil: Soil
    usable: bool
    findings: tuple[Finding, ...]


def _names_in_doubt(references: Sequence[Reference]) -> set[str]:
    """Names that several different peaks had, even if reading has since numbered them."""
    peaks: dict[str, set[tuple[float | None, float | None]]] = {}
    for reference in references:
        numbered = reference.curve and any(f.code == "same-name" for f in reference.curve.findings)
        name = reference.id.rpartition(" (")[0] if numbered else reference.id
        peak = (reference.max_dry_density_Mg_m3, reference.optimum_water_content_pct)
        peaks.setdefault(name_key(name), set()).add(peak)
    return {name for name, own in peaks.items() if len(own) > 1}


class Judge:
    """Judges tests one at a time, by a job's curves and specification."""

    def __init__(
        self,
        references: Sequence[Reference],
        specification: Specification,
        unit: Unit,
        rivals: plausibility.Rivals | None = None,
    ) -> None:
        self._references, self._specification, self._unit = references, specification, unit
        self._by_name = {name_key(reference.id): reference for reference in references}
        self._namesakes = _names_in_doubt(references)
        self._rivals = plausibility.Rivals(references) if len(references) > 1 else rivals
        self._bases: dict[tuple[object, ...], _Basis] = {}

    def __call__(self, test: FieldTest, extra: Sequence[Finding] = ()) -> Result:
        """`extra` is what the rest of the log says of this test, such as a failed gauge count."""
        findings = [*test.findings, *extra]
        if not test.readings and findings:
            return Result(test=test, verdict="undecided", findings=worst_first(findings))
        key = (
            test.zone,
            test.curve,
            test.reference,
            test.soil,
            not test.min_compaction_pct,
            test.water_limits_pct,
        )
        if key not in self._bases:
            self._bases[key] = self._basis(test)
        zone, reference, soil, usable, about_basis = self._bases[key]
        findings += about_basis
        rules = zone or _NO_REQUIREMENTS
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

    def _basis(self, test: FieldTest) -> _Basis:
        findings = []
        zone = self._specification.zone_for(test.zone)
        if zone is None:
            zones = listed(
                [quoted(zone.name) for zone in self._specification.zones if zone.name], "or"
            )
            fault = (
                f"The specification has no zone {quoted(test.zone)}"
                if test.zone
                else "The test names no zone"
            )
            findings.append(undecided("no-zone", f"{fault}. Enter {zones}."))
        elif test.water_limits_pct and not zone.limits_water:
            zone = replace(
                zone, water_from_pct=test.water_limits_pct[0], water_to_pct=test.water_limits_pct[1]
            )
        elif test.water_limits_pct not in (None, (zone.water_from_pct, zone.water_to_pct)):
            message = "The log's water limits differ from the specification's, which were used."
            findings.append(Finding("differs-from-sheet", "warning", message))
        reference = self._reference(test)
        if zone is not None and not (zone.needs_reference or test.min_compaction_pct):
            return _Basis(zone, reference, test.soil_with(reference), True, ())
        faults = self._reference_faults(test, reference, zone or _NO_REQUIREMENTS)
        usable = not any(fault.severity == "invalid" for fault in faults)
        return _Basis(zone, reference, test.soil_with(reference), usable, (*findings, *faults))

    def _reference(self, test: FieldTest) -> Reference | None:
        if named := self._by_name.get(name_key(test.curve)) if test.curve else None:
            return named
        if len(self._references) == 1 and not (test.curve and self._references[0].id):
            return self._references[0]
        return test.reference

    def _reference_faults(
        self, test: FieldTest, reference: Reference | None, zone: Zone
    ) -> list[Finding]:
        if test.curve and name_key(test.curve) in self._namesakes:
            message = f"Several curves are called {quoted(test.curve)}. Rename all but one."
            return [undecided("no-curve", message)]
        if reference is None:
            known = listed([quoted(other.id) for other in self._references[:20]], "or")
            fault = (
                f"There is no curve {quoted(test.curve)}"
                if test.curve
                else "The test names no curve"
            )
            return [
                undecided(
                    "no-curve",
                    f"{fault}. {f'Enter {known}' if known else 'Name a curve, or give its MDD'}.",
                )
            ]
        name = f"Curve {reference.id}" if reference.id else "The reference"
        if reference.max_dry_density_Mg_m3 is None:
            return [
                undecided(
                    "no-curve", f"{name} is invalid, so it can judge nothing. Mend or repeat it."
                )
            ]
        found = []
        if zone.effort and zone.effort.effort != "other":
            if reference.method is None:
                message = (
                    f"The specification refers to {zone.effort.name}, but the curve's method is "
                    f"not stated. Confirm it."
                )
                found.append(Finding("effort-unknown", "warning", message))
            elif reference.method.effort != zone.effort.effort:
                message = (
                    f"The specification refers to {zone.effort.name}, but the curve is by "
                    f"{reference.method.name}, "
                    "another effort. Percentages do not convert: use a curve of the specified "
                    "effort."
                )
                found.append(undecided("wrong-effort", message))
        own = test.reference.max_dry_density_Mg_m3 if test.reference else None
        if own and abs(own / reference.max_dry_density_Mg_m3 - 1) > 0.005:
            used = self._unit.show(reference.max_dry_density_Mg_m3)
            message = (
                f"The log gives an MDD of {self._unit.show(own)}, but {used} was used. Check which "
                f"is this soil's."
            )
            other_soil = abs(own / reference.max_dry_density_Mg_m3 - 1) > _OTHER_SOIL_SHARE
            found.append(
                Finding("differs-from-sheet", "invalid" if other_soil else "warning", message)
            )
        return found
