"""Judge a project's tests by given revisions of its curves and specification."""

import json
import math
import sqlite3
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import cache, cached_property

from proctorlab.field.acceptance import Judge
from proctorlab.field.basis import Bases, basis_from
from proctorlab.field.decisions import GaugeCount
from proctorlab.field.gauge import GaugeDay, check_standard_counts, gauge_findings
from proctorlab.field.log import as_retest_of
from proctorlab.field.names import uncounted
from proctorlab.field.pits import Pit, curve_of_pit, curves_by_pit
from proctorlab.field.plausibility import OtherCurves
from proctorlab.field.records import FieldTest, Reference, essence_of_curve
from proctorlab.field.reduction import Measured
from proctorlab.field.results import Result
from proctorlab.field.specification import Specification, Zone, name_key
from proctorlab.field.statements import Statements, word
from proctorlab.field.terms import curve_named, statements_of, zone_with
from proctorlab.findings import Finding
from proctorlab.lab.methods import Method
from proctorlab.project.revisions import SPECIFICATION, revision_of, settings_of, specification_of
from proctorlab.project.stored import Issued, StoredTest, analysed, decode
from proctorlab.sample.records import Sample
from proctorlab.sample.results import reduce


def _as_in_format_1(zone: Zone, test: FieldTest) -> Zone:
    """It kept no terms, and took a log's own limits where the specification set none."""
    own = (
        statement
        for statement in statements_of(test)
        if not (zone.limits_water if "water" in statement.term else zone.min_compaction_pct)
    )
    return zone_with(zone, tuple(own))


class Bench:
    """Lives for one transaction, and remembers what it has looked up."""

    def __init__(self, db: sqlite3.Connection, arriving: Iterable[FieldTest] = ()) -> None:
        """`arriving` are tests not yet stored, whose standard counts must be heeded too."""
        self._db, self._arriving = db, arriving
        self.unit = settings_of(db).unit
        self.specification = cache(self._specification)
        self.reference = cache(self._reference)
        self._judge = cache(self._new_judge)
        self._basis = cache(self._new_basis)

    def _specification(self, revision: int | None) -> Specification:
        return specification_of(self._db, revision)

    def _reference(self, record: int, revision: int | None) -> Reference:
        saved = revision_of(self._db, record, revision)
        if saved.kind == "curve":
            return Reference.of(analysed(saved.data, self.unit.symbol))
        target = Reference.of_sample(reduce(decode(saved.data, Sample)))
        name = self._curves[record]["name"] if record in self._curves else saved.name
        return replace(target or Reference(max_dry_density_Mg_m3=None), id=name)

    @cached_property
    def _curves(self) -> dict[int, sqlite3.Row]:
        return {row["record"]: row for row in self._db.execute("SELECT * FROM peaks")}

    @cached_property
    def _by_name(self) -> dict[str, int]:
        return {row["name_key"]: record for record, row in self._curves.items()}

    @cached_property
    def names_in_doubt(self) -> set[str]:
        """Names that several peaks came under. A log that gives one may mean any of them."""
        records: dict[str, list[int]] = {}
        for record, row in self._curves.items():
            records.setdefault(name_key(uncounted(row["name"])), []).append(record)
        return {
            name
            for name, own in records.items()
            if len(own) > 1
            and len({essence_of_curve(self.reference(r, None)) for r in own[:50]}) > 1
        }

    @cached_property
    def _by_pit(self) -> dict[Pit, list[str]]:
        return curves_by_pit(self.reference(record, None) for record in self._curves)

    @cached_property
    def _others(self) -> OtherCurves:
        methods = cache(lambda effort: effort and Method(name="", effort=effort))
        return OtherCurves(
            Reference(
                id=row["name"],
                max_dry_density_Mg_m3=row["mdd"],
                optimum_water_content_pct=row["omc"],
                method=methods(row["effort"]),
            )
            for row in self._curves.values()
            if row["status"] != "invalid" and row["omc"]
        )

    @cached_property
    def _latest_specification(self) -> int:
        return revision_of(self._db, SPECIFICATION).revision

    @cached_property
    def _in_diaries(self) -> dict[date, tuple[GaugeCount, ...]]:
        rows = self._db.execute("SELECT day, counts FROM days WHERE counts IS NOT NULL")
        return {date.fromisoformat(day): decode(own, tuple[GaugeCount, ...]) for day, own in rows}

    @cached_property
    def counted(self) -> list[FieldTest]:
        """A diary's count is the last word on its day."""
        query = (
            "SELECT gauge, day, counts, max(record) FROM tests WHERE counts IS NOT NULL GROUP BY "
            "gauge, day, counts ORDER BY max(record)"
        )
        stored = [
            FieldTest(
                id="",
                gauge=gauge,
                date=date.fromisoformat(day) if day else None,
                readings=json.loads(counts),
            )
            for gauge, day, counts, _ in self._db.execute(query)
        ]
        in_diaries = (own.as_test(day) for day, each in self._in_diaries.items() for own in each)
        return [*stored, *self._arriving, *in_diaries]

    @cached_property
    def counts(self) -> dict[GaugeDay, list[Finding]]:
        return check_standard_counts(self.counted)

    def _new_judge(
        self, curve: int | None, curve_revision: int | None, specification: int, in_doubt: bool
    ) -> Judge:
        references = [self.reference(curve, curve_revision)] if curve else []
        # The tie is to the record, so it survives a change of the curve's name.
        doubted = self.names_in_doubt if in_doubt else ()
        bases = Bases(references, self.specification(specification), tied=True, in_doubt=doubted)
        return Judge(bases, self.unit, self._others)

    def issue(
        self,
        test: FieldTest,
        original: Result | None = None,
        before: StoredTest | None = None,
        *,
        keep_revisions: bool = False,
    ) -> Issued:
        """Judge by the latest revisions or, unless the curve or zone is another, by `before`'s."""
        held = as_retest_of(original, test) if original else test
        name, curve = name_key(curve_named(held)), None
        chosen = test.curve or not test.origin or (original and original.test.curve)
        in_doubt = not chosen and (name or name_key(held.material)) in self.names_in_doubt
        if before and name == name_key(word(before.issued.terms, "curve") or before.test.curve):
            old = before.issued
            same_zone = name_key(held.zone) == name_key(word(old.terms, "zone") or before.test.zone)
            if keep_revisions and same_zone:
                in_doubt &= any(finding.code == "no-curve" for finding in old.findings)
                judge = old.curve, old.curve_revision, old.specification_revision
                kept = self._issue(held, *judge, in_doubt)
                if kept.verdict != "pass" or old.verdict == "pass":
                    return kept
                # A new pass must be earned by today's terms too.
                latest = self.issue(test, original, before)
                return kept if latest.verdict == "pass" else latest
            curve = old.curve if name or not test.origin else None
        if curve not in self._curves:
            only = next(iter(self._curves)) if len(self._curves) == 1 and not name else None
            curve = self._by_name.get(name or name_key(held.material), only)
            if curve is None and not name and held.place.depth:
                curve = self._by_name.get(name_key(curve_of_pit(self._by_pit, held)))
            if curve is None and test.origin and test.curve:
                # The copy that it was tied to has been replaced.
                curve = self._by_name.get(name_key(uncounted(test.curve)))
        revision = self._curves[curve]["revision"] if curve else None
        return self._issue(held, curve, revision, self._latest_specification, in_doubt)

    def _issue(
        self,
        test: FieldTest,
        curve: int | None,
        curve_revision: int | None,
        specification: int,
        in_doubt: bool,
    ) -> Issued:
        judge = self._judge(curve, curve_revision, specification, in_doubt)
        result = judge(test, gauge_findings(test, self.counts))
        measured, state = result.measured, result.state._asdict() if result.state else {}
        return Issued(
            verdict=result.verdict,
            density_verdict=result.density_verdict,
            water_verdict=result.water_verdict,
            method_verdict=result.method_verdict,
            figures={name: value for name, value in state.items() if value not in (None, math.inf)},
            findings=result.findings,
            method=result.method,
            measured_density_Mg_m3=measured.dry_density_Mg_m3 if measured else None,
            measured_water_pct=measured.water_content_pct if measured else None,
            of_the_fines=(measured and measured.of_the_fines) or None,
            zone=result.zone.name if result.zone else test.zone,
            curve=curve,
            curve_revision=curve_revision,
            specification_revision=specification,
            terms=result.terms,
            rivals=result.rivals or None,
        )

    def _new_basis(
        self, terms: Statements, zone: str, specification: int, known: tuple[int, int | None] | None
    ) -> tuple[Zone | None, Reference | None]:
        own = self.specification(specification).zone_for(word(terms, "zone") or zone)
        basis = basis_from(terms, own, self.reference(*known) if known else None)
        return basis.zone, basis.reference

    def result(self, stored: StoredTest) -> Result:
        """The verdict as it was issued. Nothing is judged again."""
        test, issued = stored.test, stored.issued
        density, known = issued.measured_density_Mg_m3, issued.curve
        zone, reference = self._basis(
            issued.terms,
            test.zone,
            issued.specification_revision,
            (known, issued.curve_revision) if known else None,
        )
        zone = _as_in_format_1(zone, test) if zone and not issued.terms else zone
        water, of_the_fines = issued.measured_water_pct, bool(issued.of_the_fines)
        return Result(
            test=test,
            verdict=issued.verdict,
            findings=issued.findings,
            state=issued.state,
            density_verdict=issued.density_verdict,
            water_verdict=issued.water_verdict,
            method_verdict=issued.method_verdict,
            measured=Measured(issued.method, density, water, None, [], None, of_the_fines)
            if density
            else None,
            reference=reference or test.reference,
            zone=zone,
            terms=issued.terms,
            rivals=issued.rivals or (),
        )
