"""An engineer's decisions. Each is of one result, and lapses with it; a void stays its result."""

import hashlib
import sqlite3
from collections.abc import Iterable
from dataclasses import replace

from proctorlab.field.decisions import Decision
from proctorlab.field.records import FieldTest
from proctorlab.findings import Finding
from proctorlab.project.revisions import Revision, revision_of
from proctorlab.project.stored import StoredDecision, StoredTest, analysed, decode, encode

VOIDED = Finding("void", "invalid", "An engineer has voided this test, so it closes nothing.")


def unvoided(test: FieldTest) -> FieldTest:
    return replace(test, findings=tuple(own for own in test.findings if own != VOIDED))


def _digest(*said: object) -> str:
    return hashlib.sha256(encode(said).encode()).hexdigest()[:16]


def result_of_test(stored: StoredTest) -> str:
    if stored.test.is_void:
        return _digest("void")
    issued, test = stored.issued, stored.test
    limits = [statement[:2] for statement in issued.terms]
    return _digest(issued.verdict, issued.figures, issued.zone, limits, test.place)


def result_of_curve(curve_data: str) -> str:
    """In one unit, since the messages quote figures."""
    curve = analysed(curve_data, "Mg/m³")
    return _digest(curve.max_dry_density_Mg_m3, [f.code for f in curve.findings])


def index_decision(db: sqlite3.Connection, revision: Revision) -> None:
    db.execute("DELETE FROM decisions WHERE record = ?", (revision.record,))
    if not revision.deleted:
        stored = decode(revision.data, StoredDecision)
        rows = [(about, result, revision.record) for about, result in stored.about]
        db.executemany("INSERT INTO decisions VALUES (?, ?, ?)", rows)


def standing(db: sqlite3.Connection, about: int, result: str) -> Revision | None:
    query = "SELECT max(record) FROM decisions WHERE about = ? AND result = ?"
    record = db.execute(query, (about, result)).fetchone()[0]
    return revision_of(db, record) if record else None


def decision_in(revision: Revision) -> Decision:
    return decode(revision.data, StoredDecision).decision


def of_test(db: sqlite3.Connection, record: int, stored: StoredTest) -> Revision | None:
    known = db.execute("SELECT 1 FROM decisions WHERE about = ?", (record,)).fetchone()
    return standing(db, record, result_of_test(stored)) if known else None


def of_tests(
    db: sqlite3.Connection, tests: Iterable[tuple[int, StoredTest]]
) -> dict[int, Decision]:
    """By each test's place among these."""
    decided = {row[0] for row in db.execute("SELECT about FROM decisions")}
    return {
        at: decision_in(revision)
        for at, (record, stored) in enumerate(tests if decided else ())
        if record in decided and (revision := of_test(db, record, stored))
    }


def of_curve(db: sqlite3.Connection, record: int) -> Revision | None:
    return standing(db, record, result_of_curve(revision_of(db, record).data))


def acknowledged(db: sqlite3.Connection) -> dict[str, Decision]:
    """By the curve's name."""
    query = "SELECT record, name FROM curves WHERE record IN (SELECT about FROM decisions)"
    return {
        name: decision_in(revision)
        for record, name in db.execute(query).fetchall()
        if (revision := of_curve(db, record))
    }
