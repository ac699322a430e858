"""Every change passes through here, so that none can slip under an issued report."""

import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from proctorlab.errors import listed, quoted
from proctorlab.project import changes, index, queries, register
from proctorlab.project.database import Database
from proctorlab.project.revisions import append, revision_of, stored_test
from proctorlab.project.stored import encode
from proctorlab.project.touched import touched_reports, watch

# Longer than the longest that SQLite sleeps while another process waits to write.
_PAUSE_SECONDS = 0.11
_REJUDGED_AT_A_TIME = 500


class ReasonNeededError(Exception):
    """Nothing was saved. It is no `InputError`, since a form has no box to mark for it."""


@contextmanager
def changing(
    database: Database,
    who: str,
    reason: str = "",
    told: list[str] | None = None,
    *,
    asking: bool = False,
) -> Iterator[sqlite3.Connection]:
    """`told` is given the numbers of the reports that the change has outdated.

    If `asking`, a person is there to say why a failure is deleted, judged again or relinked.
    """
    told = [] if told is None else told
    with database.writing() as db:
        behind = queries.count(db, "stale")
        start = db.execute("SELECT max(rowid) FROM revisions").fetchone()[0]
        with _watched(db, who, reason, told):
            yield db
            if not reason:
                _refuse_eased(db, start, asking)
            if (is_long := queries.count(db, "stale") > behind) and not reason:
                _refuse_wide(db)
    if is_long:
        catch_up(database, told)


def catch_up(database: Database, told: list[str] | None = None) -> None:
    """Work out what a wide change means, a few tests at a time, so that others can write."""
    told = [] if told is None else told
    with database.reading() as db:
        left = queries.count(db, "stale")
    while left:
        time.sleep(_PAUSE_SECONDS)
        with database.writing() as db:
            who, reason = db.execute(
                "SELECT who, reason FROM revisions WHERE rowid = (SELECT max(cause) FROM stale)"
            ).fetchone() or ("", "")
            with _watched(db, who, reason or "A curve or the specification changed.", told):
                left = index.refresh_some(db)


def rejudge_in_turn(
    database: Database,
    records: Sequence[int],
    who: str,
    reason: str,
    told: list[str],
    *,
    asking: bool = False,
) -> int:
    """Issue new verdicts, a few at a time. Returns how many."""
    done, records = 0, sorted(records)
    if len(records) > _REJUDGED_AT_A_TIME and not reason:
        with database.reading() as db:
            _refuse_wide(db)
            if asking and queries.count(
                db, "pending JOIN tests USING (record)", "verdict = 'fail' AND flips"
            ):
                raise ReasonNeededError("Some tests that failed would no longer do so.")
    for start in range(0, len(records), _REJUDGED_AT_A_TIME):
        time.sleep(_PAUSE_SECONDS * bool(start))
        with changing(database, who, reason, told, asking=asking) as db:
            done += changes.rejudge(db, records[start : start + _REJUDGED_AT_A_TIME], who)
    return done


def _refuse_wide(db: sqlite3.Connection) -> None:
    """Which reports a wide change touches is known only once part of it has been saved."""
    if queries.count(db, "reports", "kind IN ('daily', 'final')"):
        raise ReasonNeededError("This may change what has been issued in the job's reports.")


@contextmanager
def _watched(db: sqlite3.Connection, who: str, reason: str, told: list[str]) -> Iterator[None]:
    start = db.execute("SELECT max(rowid) FROM revisions").fetchone()[0]
    if has_reports := bool(db.execute("SELECT 1 FROM reports").fetchone()):
        watch(db)
    yield
    touched = touched_reports(db, start) if has_reports else []
    if not reason:
        _refuse([entry.report.number for entry in touched])
    for entry in (entry for entry in touched if entry.status == "current"):
        previous = revision_of(db, entry.record)
        data = encode(replace(entry.report, outdated=reason))
        register.index_report(
            db, append(db, previous, "report", previous.name, "outdated", who, data)
        )
        told.append(entry.report.number)
    if reason:
        db.execute("UPDATE revisions SET reason = ? WHERE rowid > ?", (reason, start))


def _refuse(numbers: list[str]) -> None:
    if numbers:
        names = listed(sorted(set(numbers)), most=5)
        raise ReasonNeededError(f"This changes what has been issued in {names}.")


def _has_failed(db: sqlite3.Connection, record: int, revision: int) -> bool:
    """Whether its last verdict up to then, other than undecided, was a failure."""
    verdicts = (stored_test(db, record, own).issued.verdict for own in range(revision, 0, -1))
    return next((verdict for verdict in verdicts if verdict != "undecided"), "") == "fail"


def _refuse_eased(db: sqlite3.Connection, start: int, asking: bool) -> None:
    query = (
        "SELECT record, revisions.revision, revisions.name, verdict, original "
        "FROM revisions LEFT JOIN tests USING (record) WHERE revisions.rowid > ? AND kind = 'test' "
        "AND (action = 'edited' OR (? AND action IN ('deleted', 're-judged'))) "
        "AND verdict IS NOT 'fail'"
    )
    for record, revision, name, verdict, original in db.execute(query, (start, asking)).fetchall():
        was, test = stored_test(db, record, revision - 1), stored_test(db, record, revision).test
        if was.issued.verdict == "fail" or (
            verdict == "pass" and _has_failed(db, record, revision - 1)
        ):
            now = {"pass": "make it a pass", None: "delete it"}.get(verdict, "make it undecided")
            raise ReasonNeededError(f"Test {quoted(name)} failed, and this would {now}.")
        relinked = (was.test.retest_of, was.test.place) != (test.retest_of, test.place)
        if asking and relinked and original and verdict == "pass":
            raise ReasonNeededError(f"This changes which failure test {quoted(name)} stands for.")
