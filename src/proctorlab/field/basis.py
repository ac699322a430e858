"""Which zone, curve and soil a field test is judged by, and whether they will serve."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from proctorlab.errors import listed, quoted
from proctorlab.field.records import FieldTest, Reference
from proctorlab.field.results import undecided
from proctorlab.field.specification import NO_REQUIREMENTS, Specification, Zone, name_key
from proctorlab.findings import Finding
from proctorlab.lab.records import Soil
from proctorlab.units import Unit

_OTHER_SOIL_SHARE = 0.02


class Basis(NamedTuple):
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


class Bases:
    """Finds each test's basis among a job's curves and zones. Most tests share a few."""

    def __init__(
        self, references: Sequence[Reference], specification: Specification, unit: Unit
    ) -> None:
        self._references, self._specification, self._unit = references, specification, unit
        self._by_name = {name_key(reference.id): reference for reference in references}
        self._namesakes = _names_in_doubt(references)
        self._found: dict[tuple[object, ...], Basis] = {}

    def of(self, test: FieldTest) -> Basis:
        key = (
            test.zone,
            test.curve,
            test.reference,
            test.soil,
            not test.min_compaction_pct,
            test.water_limits_pct,
        )
        if (basis := self._found.get(key)) is None:
            basis = self._found[key] = self._basis(test)
        return basis

    def _basis(self, test: FieldTest) -> Basis:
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
            return Basis(zone, reference, test.soil_with(reference), True, ())
        faults = self._reference_faults(test, reference, zone or NO_REQUIREMENTS)
        usable = not any(fault.severity == "invalid" for fault in faults)
        return Basis(zone, reference, test.soil_with(reference), usable, (*findings, *faults))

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
                    f"{reference.method.name}, another effort. Percentages do not convert: use a "
                    "curve of the specified effort."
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
