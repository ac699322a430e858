"""Accepting a failure, voiding a test, acknowledging a curve's warnings, and taking those back."""

import sqlite3
from dataclasses import replace
from datetime import date

from proctorlab.errors import InputError, quoted
from proctorlab.field.decisions import Decision, DecisionKind
from proctorlab.project import changes, decisions, index, queries
from proctorlab.project.changes import Seen
from proctorlab.project.revisions import Revision, append, being_edited, revision_of, stored_test
from proctorlab.project.stored import StoredDecision, analysed, decode, encode


def decide(db: sqlite3.Connection, seen: Seen, kind: DecisionKind, who: str, reason: str) -> None:
    """To accept a failure is to accept its failed retests too."""
    if not reason.strip():
        raise InputError("Give the reason. The reports will show it.", field="reason")
    subject = being_edited(db, *seen, "curve" if kind == "acknowledged" else "test")
    if subject.deleted:
        raise InputError(f"{quoted(subject.name)} has been deleted.")
    if kind == "acknowledged":
        about = [_curve_to_acknowledge(db, subject)]
    else:
        records = _to_accept(db, subject) if kind == "accepted" else [_void(db, subject, who)]
        about = [(record, decisions.result_of_test(stored_test(db, record))) for record in records]
    decision = Decision(kind=kind, who=who, day=date.today(), reason=reason.strip())
    data = encode(StoredDecision(decision=decision, about=tuple(about)))
    _take_effect(
        db, append(db, None, "decision", f"{subject.kind} {subject.name}", kind, who, data)
    )


def withdraw(db: sqlite3.Connection, record: int, who: str, kind: str) -> None:
    """Take back the decision that stands on a test or a curve."""
    subject = revision_of(db, record)
    if subject.kind == "curve":
        made = decisions.of_curve(db, record)
    else:
        made = decisions.of_test(db, record, stored_test(db, record))
    if made is None or decisions.decision_in(made).kind != kind:
        raise InputError(f"{quoted(subject.name)} does not stand {kind}.")
    _take_effect(db, append(db, made, "decision", made.name, "deleted", who, made.data))
    if kind == "voided":
        test = decisions.unvoided(stored_test(db, record).test)
        changes.save_test(db, test, who, (record, subject.revision))


def _curve_to_acknowledge(db: sqlite3.Connection, curve: Revision) -> tuple[int, str]:
    if analysed(curve.data, "Mg/m³").status != "warning":
        raise InputError(
            f"Curve {quoted(curve.name)} has no warning to acknowledge. One that is invalid must "
            "be corrected."
        )
    if decisions.of_curve(db, curve.record):
        raise InputError(f"The warnings of curve {quoted(curve.name)} are already acknowledged.")
    return curve.record, decisions.result_of_curve(curve.data)


def _to_accept(db: sqlite3.Connection, test: Revision) -> list[int]:
    if stored_test(db, test.record).test.is_void:
        raise InputError(f"Test {quoted(test.name)} is marked void. Confirm that, by voiding it.")
    item = queries.item_of(db, test.record)
    still = [
        own for own in item if queries.count(db, "tests", f"record = ? AND {queries.OPEN}", own)
    ]
    if not still:
        raise InputError(f"Test {quoted(test.name)} is not an open failure.")
    if queries.count(db, "pending", "record = ?", test.record):
        raise InputError(f"Test {quoted(test.name)} would now be judged otherwise. Do that first.")
    return still


def _void(db: sqlite3.Connection, subject: Revision, who: str) -> int:
    if queries.count(db, "tests", "record = ? AND decided = 'voided'", subject.record):
        raise InputError(f"Test {quoted(subject.name)} is already void.")
    test = stored_test(db, subject.record).test
    voided = replace(test, findings=(*test.findings, decisions.VOIDED))
    return changes.save_test(db, voided, who, (subject.record, subject.revision))


def _take_effect(db: sqlite3.Connection, revision: Revision) -> None:
    decisions.index_decision(db, revision)
    subjects = (revision_of(db, about) for about, _ in decode(revision.data, StoredDecision).about)
    tests = {own.record: stored_test(db, own.record) for own in subjects if own.kind == "test"}
    for record, stored in tests.items():
        query = "UPDATE tests SET decided = ? WHERE record = ?"
        db.execute(query, (index.decided(db, record, stored), record))
