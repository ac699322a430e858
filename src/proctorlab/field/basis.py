"""Which zone, curve and soil a field test is judged by, and whether they will serve."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from proctorlab.errors import InputError, listed, quoted
from proctorlab.field.names import uncounted
from proctorlab.field.pits import curve_of_pit, curves_by_pit, pit_note
from proctorlab.field.records import FieldTest, Reference, essence_of_curve
from proctorlab.field.results import undecided
from proctorlab.field.settling import Force, Rival, settle
from proctorlab.field.soil_names import are_other_soils
from proctorlab.field.specification import NO_REQUIREMENTS, Specification, Zone, name_key
from proctorlab.field.statements import (
    OF_THE_JOB,
    PEAK,
    Source,
    Statement,
    Statements,
    figure,
    group_of,
    overlaid,
    word,
)
from proctorlab.field.terms import (
    oversize_in,
    peak_statements,
    reference_with,
    soil_of,
    statements_of,
    zone_statements,
    zone_with,
)
from proctorlab.findings import Finding
from proctorlab.lab.methods import is_of_known_effort, same_effort
from proctorlab.lab.oversize import Oversize
from proctorlab.lab.records import UNKNOWN_SOIL, Soil

_OTHER_SOIL_SHARE = 0.02


class Basis(NamedTuple):
    """What a test is judged by. `usable` is false if the reference can give no verdict."""

    zone: Zone | None
    reference: Reference | None
    soil: Soil
    oversize: Oversize | None
    usable: bool
    terms: Statements
    findings: tuple[Finding, ...] = ()
    rivals: tuple["Alternative", ...] = ()


class Alternative(NamedTuple):
    statements: Statements
    force: Force
    basis: Basis


def basis_from(terms: Statements, zone: Zone | None, known: Reference | None) -> Basis:
    """`zone` and `known` are the job's own, for what statements do not hold."""
    try:
        rules, reference = zone and zone_with(zone, terms), reference_with(known, terms)
        soil, oversize = soil_of(terms, reference), oversize_in(terms)
    except InputError as error:
        fault = undecided("terms-conflict", f"The test's terms do not fit together. {error}")
        return Basis(None, None, UNKNOWN_SOIL, None, False, terms, (fault,))
    faults = tuple(_reference_faults(reference, rules or NO_REQUIREMENTS, terms))
    usable = not any(fault.severity == "invalid" for fault in faults)
    return Basis(rules, reference, soil, oversize, usable, terms, faults)


def _reference_faults(
    reference: Reference | None, zone: Zone, terms: Statements
) -> Iterator[Finding]:
    if reference is None or not zone.needs_reference:
        return
    if reference.max_dry_density_Mg_m3 is None:
        name = f"Curve {reference.id}" if reference.id else "The reference"
        yield undecided(
            "no-curve", f"{name} is invalid, so it can judge nothing. Fix or repeat it."
        )
    elif zone.effort is None or (zone.effort.effort == "other" and not zone.effort.energy_kJ_m3):
        return
    elif reference.method is None:
        # A log that gives both the requirement and the peak is its own witness.
        ours = any(s.source in OF_THE_JOB for s in terms if s.term in ("effort", "mdd"))
        message = (
            f"The specification refers to {zone.effort.name}, but the curve's method is not "
            f"stated. Confirm it."
        )
        yield Finding("effort-unknown", "warning" if ours else "note", message)
    elif not same_effort(reference.method, zone.effort):
        known = is_of_known_effort(reference.method)
        message = (
            f"The specification refers to {zone.effort.name}, but the curve is by "
            f"{reference.method.name}, {'another effort' if known else 'of unknown effort'}. "
            "Percentages do not convert: use a curve of the specified effort."
        )
        yield undecided("wrong-effort", message)


def _names_in_doubt(references: Sequence[Reference]) -> set[str]:
    """Names that several different peaks had, even if reading has since numbered them."""
    peaks: dict[str, set[tuple[object, ...]]] = {}
    for reference in references:
        numbered = reference.curve and any(f.code == "same-name" for f in reference.curve.findings)
        name = uncounted(reference.id) if numbered else reference.id
        peaks.setdefault(name_key(name), set()).add(essence_of_curve(reference))
    return {name for name, own in peaks.items() if len(own) > 1}


class Bases:
    """Finds each test's basis among a job's curves and zones. Most tests share a few."""

    def __init__(
        self,
        references: Sequence[Reference],
        specification: Specification,
        *,
        flags: Mapping[str, str] | None = None,
        tied: bool = False,
        in_doubt: Collection[str] = (),
    ) -> None:
        """`flags` names the flag that gave a term. With `tied`, any name means the one curve.

        `in_doubt` are the keys of names that other curves have come under too.
        """
        self._references, self._specification = references, specification
        self._flags, self._tied = flags or {}, tied
        self._by_name = {name_key(reference.id): reference for reference in references}
        self._namesakes = {*_names_in_doubt(references), *in_doubt}
        self._by_pit = curves_by_pit(references)
        self._found: dict[tuple[object, ...], Basis] = {}

    def of(self, test: FieldTest) -> Basis:
        pit = curve_of_pit(self._by_pit, test) if self._by_pit else ""
        key = (
            pit,
            test.stated,
            test.zone,
            test.curve,
            test.material,
            test.reference,
            test.soil,
            test.oversize,
            test.min_compaction_pct,
            test.water_limits_pct,
            test.filled,
            bool(test.water_limits_pct) and test.findings,
        )
        if (basis := self._found.get(key)) is None:
            basis = self._found[key] = self._basis(test, pit)
        return basis

    def _basis(self, test: FieldTest, pit: str) -> Basis:
        stated = statements_of(test)
        name = word(settle(s for s in stated if s.term == "curve").terms, "curve")
        name = name or test.material * (name_key(test.material) in self._by_name)
        by_pit = bool(pit) and not (name or test.reference or figure(stated, "mdd"))
        name = pit if by_pit else name
        zone, known = self._specification.zone_for(test.zone), self._curve(name)
        if known and known.max_dry_density_Mg_m3 is None:
            stated = tuple(s for s in stated if s.term not in PEAK)
        terms, rivals = settle((*self._of_the_job(zone, known), *stated))
        if test.zone:
            terms += (Statement("zone", test.zone),)
        basis = basis_from(terms, zone, known or test.reference)
        faults = [*self._faults(test, name, basis, zone, known), *[pit_note(pit)] * by_pit]
        if known and known.id and not name:
            rivals = tuple(_against_lone_curve(rival, known) for rival in rivals)
        binding = {group_of(r.statements[0].term): r for r in rivals[::-1] if r.force != "weak"}
        if len(binding) > 1:
            together = tuple(s for rival in binding.values() for s in rival.statements)
            rivals += (Rival(together, "binding"),)
        return basis._replace(
            usable=basis.usable and not any(fault.code == "no-curve" for fault in faults),
            findings=(*faults, *basis.findings),
            rivals=tuple(
                Alternative(said, force, basis_from(overlaid(terms, said), zone, known))
                for said, force in rivals
            ),
        )

    def _curve(self, name: str) -> Reference | None:
        if name and (named := self._by_name.get(name_key(name))):
            return named
        if len(self._references) == 1 and (self._tied or not (name and self._references[0].id)):
            return self._references[0]
        return None

    def _of_the_job(self, zone: Zone | None, known: Reference | None) -> Iterator[Statement]:
        given: Statements = ()
        if zone:
            given += zone_statements(zone, "specification", zone.name and f"zone {zone.name}")
        if known:
            source: Source = "curve" if known.id or known.curve else "flag"
            given += peak_statements(known, source, known.id)
        for statement in given:
            flag = self._flags.get(statement.term)
            of_a_curve = statement.source == "curve"
            yield (
                statement._replace(source="flag", where=flag)
                if flag and not of_a_curve
                else (statement)
            )

    def _faults(
        self, test: FieldTest, name: str, basis: Basis, zone: Zone | None, known: Reference | None
    ) -> Iterator[Finding]:
        if zone is None:
            zones = listed([quoted(z.name) for z in self._specification.zones if z.name], "or")
            fault = (
                f"The specification has no zone {quoted(test.zone)}"
                if test.zone
                else "The test names no zone"
            )
            yield undecided("no-zone", f"{fault}. Enter {zones}.")
        elif basis.zone is None or not basis.zone.needs_reference:
            return
        described = known.curve.test.detail("description") if known and known.curve else ""
        if name and name_key(name) in self._namesakes:
            message = (
                f"Several curves came under the name {quoted(name)}. Keep only the one that is "
                "meant, or rename the others."
            )
        elif basis.reference is None:
            others = listed([quoted(other.id) for other in self._references[:20]], "or")
            soil = f", and no peak is given for {quoted(test.material)}" * bool(test.material)
            fault = (
                f"There is no curve {quoted(name)}" if name else f"The test names no curve{soil}"
            )
            message = (
                f"{fault}. {f'Enter {others}' if others else 'Name a curve, or give its MDD'}."
            )
        elif not name and are_other_soils(test.material, described):
            message = (
                f"The test is in {quoted(test.material)}, but the only curve is for "
                f"{quoted(described)}. Name the curve that it should be judged by."
            )
        else:
            if are_other_soils(test.material, described):
                message = (
                    f"The test is in {quoted(test.material)}, but curve {quoted(name)} is for "
                    f"{quoted(described)}. Check that it is the right curve."
                )
                yield Finding("suspect-curve", "warning", message)
            return
        yield undecided("no-curve", message)


def _against_lone_curve(rival: Rival, known: Reference) -> Rival:
    """A curve that the test never named is no better than a far-off peak that its log gives."""
    own, theirs = figure(rival.statements, "mdd"), known.max_dry_density_Mg_m3
    other_soil = own and theirs and abs(own / theirs - 1) > _OTHER_SOIL_SHARE
    return rival._replace(force="equal") if other_soil and rival.force == "binding" else rival
