"""Judge a project's tests by given revisions of its curves and specification."""

import json
import math
import sqlite3
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import cache, cached_property

from proctorlab.field.acceptance import Judge
from proctorlab.field.gauge import GaugeDay, check_standard_counts, gauge_findings
from proctorlab.field.plausibility import Rivals
from proctorlab.field.records import FieldTest, Reference
from proctorlab.field.reduction import Measured
from proctorlab.field.results import Result
from proctorlab.field.specification import Specification, name_key
from proctorlab.findings import Finding
from proctorlab.lab.methods import Method
from proctorlab.project.revisions import SPECIFICATION, revision_of, settings_of, specification_of
from proctorlab.project.stored import Issued, StoredTest, analysed


class Bench:
    """Lives for one transaction, and remembers what it has looked up."""

    def __init__(self, db: sqlite3.Connection, arriving: Iterable[FieldTest] = ()) -> None:
        """`arriving` are tests not yet stored, whose standard counts must be heeded too."""
        self._db, self._arriving = db, arriving
        self.unit = settings_of(db).unit
        self.specification = cache(self._specification)
        self.reference = cache(self._reference)
        self._judge = cache(self._new_judge)

    def _specification(self, revision: int | None) -> Specification:
        return specification_of(self._db, revision)

    def _reference(self, record: int, revision: int | None) -> Reference:
        return Reference.of(
            analysed(revision_of(self._db, record, revision).data, self.unit.symbol)
        )

    @cached_property
    def _curves(self) -> dict[int, sqlite3.Row]:
        return {row["record"]: row for row in self._db.execute("SELECT * FROM curves")}

    @cached_property
    def _by_name(self) -> dict[str, int]:
        return {row["name_key"]: record for record, row in self._curves.items()}

    @cached_property
    def _rivals(self) -> Rivals:
        methods = cache(lambda effort: effort and Method(name="", effort=effort))
        return Rivals(
            Reference(
                id=row["name"],
                max_dry_density_Mg_m3=row["mdd"],
                optimum_water_content_pct=row["omc"],
                method=methods(row["effort"]),
            )
            for row in self._curves.values()
            if row["status"] != "invalid"
        )

    @cached_property
    def _latest_specification(self) -> int:
        return revision_of(self._db, SPECIFICATION).revision

    @cached_property
    def counts(self) -> dict[GaugeDay, list[Finding]]:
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
        return check_standard_counts([*stored, *self._arriving])

    def _new_judge(
        self, curve: int | None, curve_revision: int | None, specification: int
    ) -> Judge:
        references = [self.reference(curve, curve_revision)] if curve else []
        return Judge(references, self.specification(specification), self.unit, rivals=self._rivals)

    def issue(self, test: FieldTest, curve: int | None = None) -> Issued:
        """Judge by the latest revisions. `curve` is the record that the test is tied to, if any."""
        if curve not in self._curves:
            only = next(iter(self._curves)) if len(self._curves) == 1 and not test.curve else None
            curve = self._by_name.get(name_key(test.curve), only)
        return self._issue(
            test,
            curve,
            self._curves[curve]["revision"] if curve else None,
            self._latest_specification,
        )

    def issue_edited(self, test: FieldTest, before: StoredTest) -> Issued:
        """An edit keeps the revisions that judged the test, unless it changes the curve or zone."""
        old, issued = before.test, before.issued
        same_curve = name_key(test.curve) == name_key(old.curve)
        if same_curve and name_key(test.zone) == name_key(old.zone):
            return self._issue(
                test, issued.curve, issued.curve_revision, issued.specification_revision
            )
        return self.issue(test, issued.curve if same_curve else None)

    def _issue(
        self, test: FieldTest, curve: int | None, curve_revision: int | None, specification: int
    ) -> Issued:
        # The tie is to the record, so it survives a change of the curve's name.
        tied = replace(test, curve="") if curve and test.curve else test
        result = self._judge(curve, curve_revision, specification)(
            tied, gauge_findings(test, self.counts)
        )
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
            zone=result.zone.name if result.zone else test.zone,
            curve=curve,
            curve_revision=curve_revision,
            specification_revision=specification,
        )

    def result(self, stored: StoredTest) -> Result:
        """The verdict as it was issued. Nothing is judged again."""
        test, issued = stored.test, stored.issued
        density = issued.measured_density_Mg_m3
        return Result(
            test=test,
            verdict=issued.verdict,
            findings=issued.findings,
            state=issued.state,
            density_verdict=issued.density_verdict,
            water_verdict=issued.water_verdict,
            method_verdict=issued.method_verdict,
            measured=Measured(issued.method, density, issued.measured_water_pct, None, [])
            if density
            else None,
            reference=self.reference(issued.curve, issued.curve_revision)
            if issued.curve
            else test.reference,
            zone=self.specification(issued.specification_revision).zone_for(test.zone),
        )
