"""Which issued reports a change has touched.

Its tests are caught by triggers, and not left to each way of changing to report.
"""

import json
import sqlite3
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from proctorlab.field.siting import Drawing
from proctorlab.field.specification import Specification
from proctorlab.project import decisions, papers, plans, register, samples
from proctorlab.project.judging import Bench
from proctorlab.project.revisions import revision_of, specification_of, stored_test
from proctorlab.project.schema import RECOUNTED
from proctorlab.project.stored import Marks, StoredCurve, StoredDecision, decode
from proctorlab.reports.client_words import own_words
from proctorlab.reports.field_paper import Facts

_MOST_COMPARED = 12
"""Any more days that may have changed are taken to have, since others are waiting to write."""
_NEVER = "9999"
_STATE = (
    "revision, day, zone, lot, retest_key, verdict, original, closed_day, follows, decided, after"
)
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


@dataclass(slots=True)
class _Days:
    """Among those that have been issued."""

    changed: set[str] = field(default_factory=set)
    in_doubt: set[str] = field(default_factory=set)
    """Their lots, frequency or earlier failures may read otherwise."""
    is_any: bool = False
    """Whether anything at all does."""


def watch(db: sqlite3.Connection) -> None:
    db.execute(f"CREATE TEMP TABLE was (record INTEGER PRIMARY KEY, {_STATE})")
    db.execute(RECOUNTED)
    for number, (when, statement) in enumerate(_TRIGGERS):
        db.execute(f"CREATE TEMP TRIGGER watch_{number} {when} BEGIN {statement}; END")


def touched_reports(db: sqlite3.Connection, start: int) -> list[register.Entry]:
    """By all that came after the revision in row `start`."""
    query = "SELECT subject FROM reports WHERE kind = 'daily' AND status != 'superseded' ORDER BY 1"
    issued = [row[0] for row in db.execute(query)]
    days, curves, sampled = _touched_days(db, issued), set[int](), set[int]()
    days.in_doubt.update(row[0] for row in db.execute("SELECT day FROM recounted"))
    query = "SELECT * FROM revisions WHERE rowid > ? AND kind != 'test'"
    for row in db.execute(query, (start,)).fetchall():
        days.changed |= {row["name"]} if row["kind"] == "day" and _is_new(db, row) else set()
        curves |= {row["record"]} if row["kind"] == "curve" else set()
        sampled.update(_samples_touched(db, row))
        if moved := _days_moved(db, row):
            days.changed |= moved
            days.is_any = True
        if row["kind"] == "decision":
            decided = decode(row["data"], StoredDecision)
            curves |= {about for about, _ in decided.about}
            days.is_any |= decided.decision.kind == "acknowledged"
        if _unsays_an_acknowledgement(db, row):
            about = (
                decode(row["data"], StoredDecision).about[0][0]
                if row["kind"] == "decision"
                else row["record"]
            )
            query = "SELECT DISTINCT day FROM tests WHERE curve = ?"
            days.in_doubt |= {own[0] for own in db.execute(query, (about,))}
            days.is_any = True
        if row["kind"] == "specification":
            was, now = (specification_of(db, row["revision"] - back) for back in (1, 0))
            days.in_doubt |= set(issued[bisect_left(issued, str(date.today())) :])
            if _lot_rules(was) != _lot_rules(now):
                query = "SELECT DISTINCT day FROM tests WHERE lot != ''"
                days.in_doubt |= {own[0] for own in db.execute(query)}
            days.is_any = True
    found = _latest(db, "daily", days.changed.intersection(issued)) + _latest(db, "curve", curves)
    found += _latest(db, "sample", sampled)
    doubtful = _latest(db, "daily", days.in_doubt.intersection(issued) - days.changed)
    current = [entry for entry in doubtful if entry.status == "current"]
    found += (e for e in current if len(current) > _MOST_COMPARED or _reads_otherwise(db, e))
    # Once work has gone on after a final report, each further test needs no reason.
    is_any = days.is_any or any(entry.status == "current" for entry in found)
    return found + register.entries(db, "kind = 'final' AND status = 'current' AND ?", is_any)


def _samples_touched(db: sqlite3.Connection, row: sqlite3.Row) -> Iterable[int]:
    """A sample's report gives its curves, and judges it by the specification."""
    if row["kind"] not in ("curve", "specification"):
        return [row["record"]] * (row["kind"] == "sample")
    states = {max(row["revision"] - back, 1) for back in (0, 1)}
    if row["kind"] == "specification":
        zones = (specification_of(db, own).zones for own in states)
        limits = {frozenset((z.name, z.material) for z in own if z.material) for own in zones}
        return [
            own[0] for own in db.execute("SELECT record FROM samples WHERE ?", (len(limits) > 1,))
        ]
    tests = (decode(revision_of(db, row["record"], own).data, StoredCurve).test for own in states)
    return [own.record for t in tests if t.sample and (own := samples.named(db, t.sample.id))]


def _unsays_an_acknowledgement(db: sqlite3.Connection, row: sqlite3.Row) -> bool:
    """It is taken back, or its curve has changed so that it has lapsed."""
    if row["kind"] == "decision":
        kind = decode(row["data"], StoredDecision).decision.kind
        return kind == "acknowledged" and row["action"] == "deleted"
    was_decided = db.execute("SELECT 1 FROM decisions WHERE about = ?", (row["record"],)).fetchone()
    return (
        row["kind"] == "curve" and bool(was_decided) and not decisions.of_curve(db, row["record"])
    )


def _is_new(db: sqlite3.Connection, row: sqlite3.Row) -> bool:
    before = revision_of(db, row["record"], row["revision"] - 1) if row["revision"] > 1 else None
    return before is None or before.data != row["data"]


def _days_moved(db: sqlite3.Connection, row: sqlite3.Row) -> set[str]:
    """Those of tests that have moved on a drawing. A first place belies no report."""
    if row["kind"] not in ("marks", "drawing") or row["action"] != "edited":
        return set()
    before = revision_of(db, row["record"], row["revision"] - 1).data
    if row["kind"] == "marks":
        was, now = decode(before, Marks), decode(row["data"], Marks)
        query = "SELECT day FROM tests WHERE record = ? AND ?"
        return {own[0] for own in db.execute(query, (now.test, was.pin not in (None, now.pin)))}
    return plans.days_moved(db, row["record"], decode(before, Drawing))


def _latest(db: sqlite3.Connection, kind: str, subjects: Iterable[object]) -> list[register.Entry]:
    return [entry for own in subjects if (entry := register.latest(db, kind, str(own)))]


def _lot_rules(specification: Specification) -> set[tuple[object, ...]]:
    return {
        (
            z.name,
            z.min_compaction_pct,
            z.max_compaction_pct,
            z.rounding,
            z.lot_k,
            z.min_tests_per_lot,
            z.min_within_limits_pct,
            z.min_lot_mean_pct,
        )
        for z in specification.zones
    }


def _reads_otherwise(db: sqlite3.Connection, entry: register.Entry) -> bool:
    """The job's own details are no result, and show in the next revision."""
    was: Facts = json.loads(register.document(db, entry.report.facts))
    now = papers.daily(db, date.fromisoformat(entry.report.subject), plan=False).facts
    return was | {"Job": {}} != now | {"Job": {}}


def _touched_days(db: sqlite3.Connection, issued: list[str]) -> _Days:
    bench, days, lots = Bench(db), _Days(), dict[str, str]()
    with_frequency = {
        zone.name for zone in specification_of(db).zones if zone.test_every_m3 or zone.test_every_m2
    }
    for was in db.execute("SELECT * FROM was").fetchall():
        now = db.execute(f"{_OF_A_TEST} = ?", (was["record"],)).fetchone()
        states = [state for state in (was, now) if state and state["revision"]]
        own, differs, relinked = {state["day"] for state in states}, True, False
        if len(states) == 2:
            differs = was["revision"] != now["revision"] and not _reads_alike(db, bench, was, now)
            relinked = was["original"] != now["original"] or was["lot"] != now["lot"]
            newly_doubted = now["after"] not in (None, was["after"])
            withdrawn = was["decided"] != now["decided"] != "accepted"
            days.in_doubt |= own if withdrawn else set()
            own = own if newly_doubted or differs else set()
            days.is_any |= was["decided"] != now["decided"]
        before, after = (set(issued[_days_open(db, state, issued)]) for state in (was, now))
        days.changed |= own | (before ^ after)
        days.is_any |= bool(own) or relinked
        if differs or relinked:
            days.in_doubt |= before | after | {state["day"] for state in states}
            counted = [_counted_as(state) for state in states]
            for state in states:
                lots[state["lot"]] = min(lots.get(state["lot"], _NEVER), state["day"])
                if state["zone"] in with_frequency and counted[:1] != counted[1:]:
                    days.in_doubt.update(issued[bisect_left(issued, state["day"]) :])
    query = "SELECT DISTINCT day FROM tests WHERE lot = ? AND day >= ?"
    for lot, first in lots.items():
        days.in_doubt.update(row[0] for row in (db.execute(query, (lot, first)) if lot else ()))
    return days


def _counted_as(state: sqlite3.Row) -> tuple[object, ...]:
    return state["day"], state["zone"], bool(state["retest_key"]), state["verdict"] == "undecided"


def _reads_alike(db: sqlite3.Connection, bench: Bench, *states: sqlite3.Row) -> bool:
    results = (bench.result(stored_test(db, own["record"], own["revision"])) for own in states)
    was, now = (own_words(result, bench.unit) for result in results)
    return was == now


def _days_open(db: sqlite3.Connection, state: sqlite3.Row | None, issued: list[str]) -> slice:
    """The issued days that ended with it open. An acceptance leaves the days before it true."""
    if state is None or state["verdict"] in (None, "pass"):
        return slice(0)
    last = _NEVER if state["closed_day"] is None else state["closed_day"]
    if state["decided"]:
        stored = stored_test(db, state["record"], state["revision"])
        made = decisions.of_test(db, state["record"], stored)
        day = decisions.decision_in(made).day if made else date.today()
        last = min(last, str(day)) if state["decided"] == "accepted" else ""
    return slice(bisect_left(issued, state["day"]), bisect_left(issued, last))
