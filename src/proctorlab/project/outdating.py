"""Every change passes through here, so that none can slip under an issued report.

What a change touched is caught by triggers, and not left to each way of changing to report.
"""

import sqlite3
import time
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date

from proctorlab.errors import listed, quoted
from proctorlab.project import changes, decisions, index, queries, register
from proctorlab.project.database import Database
from proctorlab.project.judging import Bench
from proctorlab.project.revisions import append, revision_of, stored_test
from proctorlab.project.stored import StoredDecision, decode, encode
from proctorlab.reports.client_words import own_words

# Longer than the longest that SQLite sleeps while another process waits to write.
_PAUSE_SECONDS = 0.11
_REJUDGED_AT_A_TIME = 500
_NEVER = "9999"
_STATE = "revision, day, verdict, closed_day, follows, decided, after"
_OF_A_TEST = f"SELECT record, {_STATE} FROM tests LEFT JOIN pending USING (record) WHERE record"
_NOT_YET = "NOT EXISTS (SELECT 1 FROM was WHERE record = {0}.record)"
_NOTE = f"INSERT INTO was {_OF_A_TEST} = {{0}}.record AND {_NOT_YET}"
_TRIGGERS = (
    ("BEFORE UPDATE ON tests", _NOTE.format("old")),
    ("BEFORE DELETE ON tests", _NOTE.format("old")),
    ("BEFORE INSERT ON pending", _NOTE.format("new")),
    ("BEFORE DELETE ON pending", _NOTE.format("old")),
    (
        "AFTER INSERT ON tests",
        f"INSERT INTO was (record) SELECT new.record WHERE {_NOT_YET.format('new')}",
    ),
)


class ReasonNeededError(Exception):
    """Nothing was saved. It is no `InputError`, since a form has no box to mark for it."""


@contextmanager
def changing(
    database: Database, who: str, reason: str = "", told: list[str] | None = None
) -> Iterator[sqlite3.Connection]:
    """`told` is given the numbers of the reports that the change has outdated."""
    told = [] if told is None else told
    with database.writing() as db:
        behind = queries.count(db, "stale")
        with _watched(db, who, reason, told):
            yield db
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
    database: Database, records: Sequence[int], who: str, reason: str, told: list[str]
) -> int:
    """Issue new verdicts, a few at a time. Returns how many."""
    done, records = 0, sorted(records)
    if len(records) > _REJUDGED_AT_A_TIME and not reason:
        with database.reading() as db:
            _refuse_wide(db)
    for start in range(0, len(records), _REJUDGED_AT_A_TIME):
        time.sleep(_PAUSE_SECONDS * bool(start))
        with changing(database, who, reason, told) as db:
            done += changes.rejudge(db, records[start : start + _REJUDGED_AT_A_TIME], who)
    return done


def _refuse_wide(db: sqlite3.Connection) -> None:
    """Which reports a wide change touches is known only once part of it has been saved."""
    if queries.count(db, "reports", "kind != 'curve'"):
        raise ReasonNeededError("This may change what has been issued in the job's reports.")


@contextmanager
def _watched(db: sqlite3.Connection, who: str, reason: str, told: list[str]) -> Iterator[None]:
    start = db.execute("SELECT max(rowid) FROM revisions").fetchone()[0]
    if has_reports := bool(db.execute("SELECT 1 FROM reports").fetchone()):
        db.execute(f"CREATE TEMP TABLE was (record INTEGER PRIMARY KEY, {_STATE})")
        for number, (when, statement) in enumerate(_TRIGGERS):
            db.execute(f"CREATE TEMP TRIGGER watch_{number} {when} BEGIN {statement}; END")
    yield
    touched = _touched_reports(db, start) if has_reports else []
    if not reason:
        _refuse([entry.report.number for entry in touched])
        _refuse_eased(db, start)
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


def _refuse_eased(db: sqlite3.Connection, start: int) -> None:
    query = (
        "SELECT record, revisions.revision, tests.name, verdict FROM revisions JOIN tests "
        "USING (record) WHERE revisions.rowid > ? AND action = 'edited' AND verdict != 'fail'"
    )
    for record, revision, name, verdict in db.execute(query, (start,)).fetchall():
        if stored_test(db, record, revision - 1).issued.verdict == "fail":
            now = "a pass" if verdict == "pass" else "undecided"
            raise ReasonNeededError(f"Test {quoted(name)} failed, and this would make it {now}.")


def _touched_reports(db: sqlite3.Connection, start: int) -> list[register.Entry]:
    query = "SELECT subject FROM reports WHERE kind = 'daily' AND status != 'superseded' ORDER BY 1"
    days, is_any = _touched_days(db, [row[0] for row in db.execute(query)])
    curves: set[int] = set()
    query = "SELECT record, kind, name, data FROM revisions WHERE rowid > ? AND kind != 'test'"
    for record, kind, name, data in db.execute(query, (start,)).fetchall():
        days |= {name} if kind == "day" else set()
        curves |= {record} if kind == "curve" else set()
        if kind == "decision":
            curves |= {about for about, _ in decode(data, StoredDecision).about}
    subjects = [*(("daily", day) for day in days), *(("curve", str(own)) for own in curves)]
    found = [entry for subject in subjects if (entry := register.latest(db, *subject))]
    # Once work has gone on after a final report, each further test needs no reason.
    return found + register.entries(db, "kind = 'final' AND status = 'current' AND ?", is_any)


def _touched_days(db: sqlite3.Connection, issued: list[str]) -> tuple[set[str], bool]:
    """Those of the issued days that would now read otherwise; and whether anything at all would."""
    bench, days, is_any = Bench(db), set[str](), False
    for was in db.execute("SELECT * FROM was").fetchall():
        now = db.execute(f"{_OF_A_TEST} = ?", (was["record"],)).fetchone()
        states = [state for state in (was, now) if state and state["revision"]]
        own = {state["day"] for state in states}
        if len(states) == 2:
            newly_doubted = now["after"] not in (None, was["after"])
            same = was["revision"] == now["revision"] or _reads_alike(db, bench, was, now)
            withdrawn = was["decided"] != now["decided"] != "accepted"
            own = own if newly_doubted or withdrawn or not same else set()
            is_any |= was["decided"] != now["decided"]
        before, after = (_days_open(db, state, issued) for state in (was, now))
        days |= own | {issued[at] for at in set(before).symmetric_difference(after)}
        is_any |= bool(own)
    return days.intersection(issued), is_any


def _reads_alike(db: sqlite3.Connection, bench: Bench, *states: sqlite3.Row) -> bool:
    results = (bench.result(stored_test(db, own["record"], own["revision"])) for own in states)
    was, now = (own_words(result, bench.unit) for result in results)
    return was == now


def _days_open(db: sqlite3.Connection, state: sqlite3.Row | None, issued: list[str]) -> range:
    """The issued days that ended with it open. An acceptance leaves the days before it true."""
    if state is None or state["verdict"] in (None, "pass"):
        return range(0)
    last = _NEVER if state["closed_day"] is None else state["closed_day"]
    if state["decided"]:
        stored = stored_test(db, state["record"], state["revision"])
        made = decisions.of_test(db, state["record"], stored)
        day = decisions.decision_in(made).day if made else date.today()
        last = min(last, str(day)) if state["decided"] == "accepted" else ""
    return range(bisect_left(issued, state["day"]), bisect_left(issued, last))
