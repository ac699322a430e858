"""Keep the derived tables in step with the revisions."""

import json
import sqlite3
from collections.abc import Iterable

from proctorlab.field.closure import close_failures, objection
from proctorlab.field.decisions import Diary
from proctorlab.field.gauge import is_by_gauge
from proctorlab.field.readings import COUNTS
from proctorlab.field.records import FieldTest
from proctorlab.field.results import ADVICE_CODES, Result
from proctorlab.field.retests import link_retests, makes_a_claim
from proctorlab.field.specification import name_key
from proctorlab.field.statements import word
from proctorlab.findings import Finding
from proctorlab.project import decisions, marks, samples
from proctorlab.project.corrections import what_differs
from proctorlab.project.judging import Bench
from proctorlab.project.originals import claimed_keys, connected, own_keys
from proctorlab.project.register import index_report
from proctorlab.project.revisions import Revision, stored_test
from proctorlab.project.stored import StoredTest, analysed, decode, encode
from proctorlab.reports.client_words import required_words
from proctorlab.reports.field_words import verdict_words

_LINKED = (
    "lot, superseded, closed_by, link_fault, retest_of, retest_key, original, closed_day, follows"
)
_TESTS_AT_A_TIME = 500
_CURVE_COLUMNS = (
    "record, revision, name, name_key, status, mdd, omc, effort, method, description, search, "
    "sample_keys"
)


def index_curve(db: sqlite3.Connection, revision: Revision) -> None:
    db.execute("DELETE FROM curves WHERE record = ?", (revision.record,))
    if revision.deleted:
        return
    curve = analysed(revision.data, "Mg/m³")
    test, method = curve.test, curve.test.method.name if curve.test.method else ""
    about = ", ".join(filter(None, (test.soil.uscs, test.detail("description"))))
    search = " ".join(
        [test.id, method, about, test.detail("location"), test.detail("sample")]
    ).casefold()
    row = (revision.record, revision.revision, test.id, name_key(test.id), curve.status)
    peak = (curve.max_dry_density_Mg_m3, curve.optimum_water_content_pct, curve.effort)
    db.execute(
        f"INSERT INTO curves ({_CURVE_COLUMNS}) VALUES ({', '.join('?' * 12)})",
        (*row, *peak, method, about, search, samples.keys_of(test)),
    )


def index_day(db: sqlite3.Connection, revision: Revision) -> None:
    counts = decode(revision.data, Diary).counts
    row = (revision.record, revision.name, encode(counts) if counts else None)
    db.execute("REPLACE INTO days VALUES (?, ?, ?)", row)


def decided(db: sqlite3.Connection, record: int, stored: StoredTest) -> str:
    made = decisions.of_test(db, record, stored)
    return decisions.decision_in(made).kind if made else ""


def _is_a_doubt(finding: Finding) -> bool:
    return finding.severity != "note" and finding.code not in ADVICE_CODES


def index_test(
    db: sqlite3.Connection, revision: Revision, stored: StoredTest, *, restoring: bool = False
) -> None:
    """Follow with `relink`, once all of a change's tests are in."""
    if revision.revision > 1:
        for table in ("tests", "pending", "claims"):
            db.execute(f"DELETE FROM {table} WHERE record = ?", (revision.record,))
    if revision.deleted:
        return
    test, issued = stored.test, stored.issued
    believed = not any(finding.severity == "invalid" for finding in issued.findings)
    counts = {key: value for key, value in test.readings.items() if key in COUNTS}
    curve = word(issued.terms, "curve") or test.curve
    plan, x, y = test.place.on_plan() or (None, None, None)
    row = (
        revision.record,
        revision.revision,
        test.id,
        name_key(test.id),
        str(test.date or ""),
        issued.zone,
        test.lot,
        "" if test.is_void else test.lot,
        issued.curve,
        name_key(curve or test.material),
        issued.verdict,
        issued.figures.get("relative_compaction_pct") if believed else None,
        name_key(test.retest_of),
        0,
        None,
        None,
        test.gauge,
        json.dumps(counts) if counts else None,
        plan,
        x,
        y,
        " ".join([test.id, str(test.place), test.technician, curve, test.remarks]).casefold(),
        *own_keys(test),
        test.retest_of,
        None,
        revision.action == "imported" and not (issued.terms or stored.offered or test.origin),
        None,
        None,
        decided(db, revision.record, stored) if revision.revision > 1 or restoring else "",
        issued.verdict == "undecided" or any(map(_is_a_doubt, issued.findings)),
        is_by_gauge(test, surely=True),
        test.place.along(),
        test.place.lift_number(),
    )
    db.execute(f"INSERT INTO tests VALUES ({', '.join('?' * len(row))})", row)
    db.executemany(
        "INSERT INTO claims VALUES (?, ?)", ((key, revision.record) for key in claimed_keys(test))
    )


def relink(db: sqlite3.Connection, changed: Iterable[FieldTest]) -> None:
    """Work out retests and closures again, for every test connected to these."""
    stored, bench = connected(db, changed), Bench(db)
    records, results = list(stored), list(map(bench.result, stored.values()))
    links = link_retests([r.test for r in results], [r.verdict for r in results])
    closures = close_failures(results, links)
    for index, (record, result) in enumerate(zip(records, results, strict=True)):
        test, originals = result.test, links.originals.get(index, [])
        closer, fault = closures.closed_by.get(index), closures.faults.get(index)
        claim = "" if index in links.no_retests else test.retest_of
        named = ", ".join(results[at].test.id for at in originals) or claim
        state = (
            "" if test.is_void else test.lot or closures.lots.get(index, ""),
            int(index in closures.superseded),
            None if closer is None else results[closer].test.id,
            fault.message if fault and fault.severity != "note" else None,
            named,
            name_key(named),
            records[originals[0]] if originals else None,
            None if closer is None else str(results[closer].test.date or ""),
            records[closures.follows[index]] if index in closures.follows else None,
        )
        slots = ", ".join("?" * len(state))
        db.execute(
            f"UPDATE tests SET ({_LINKED}) = ({slots}) WHERE record = ? AND "
            f"({_LINKED}) IS NOT ({slots})",
            (*state, record, *state),
        )


def count_curves(db: sqlite3.Connection) -> int:
    return int(db.execute("SELECT count(*) FROM peaks").fetchone()[0])


def refresh_pending(
    db: sqlite3.Connection, where: str, *values: object, bench: Bench | None = None
) -> None:
    """Note which of these tests would now be judged otherwise."""
    bench = bench or Bench(db)
    query = (
        "SELECT record, data, original FROM tests JOIN revisions USING (record, revision) "
        f"WHERE {where}"
    )
    for record, data, linked in db.execute(query, values).fetchall():
        stored = decode(data, StoredTest)
        original = bench.result(stored_test(db, linked)) if linked else None
        test = stored.offered or stored.test
        now = StoredTest(test=test, issued=bench.issue(test, original, stored))
        old, new = bench.result(stored), bench.result(now)
        closing = [_closing_words(result, original) for result in (old, new)]
        before, after = verdict_words(old) + closing[0], verdict_words(new) + closing[1]
        # What a failure needs is what its retest is held to. A pass that still passes may stand.
        is_revised = stored.issued.specification_revision != now.issued.specification_revision
        if is_revised and old.verdict != "pass" and old.zone and new.zone:
            was, is_now = (required_words(zone, bench.unit) for zone in (old.zone, new.zone))
            if was != is_now:
                before, after = f"{before}; needs {was}", f"{after}; needs {is_now}"
        if stored.offered:
            changed = what_differs(test, stored.test, bench.unit)
            several = len(stored.copies or ()) > 1
            source = "its logs now have" if several else f"{test.origin or 'a log'} now has"
            after += f"; as {source} it" + f": {changed}" * bool(changed)
        if before == after:
            db.execute("DELETE FROM pending WHERE record = ?", (record,))
        else:
            flips = old.verdict != new.verdict or closing[0] != closing[1]
            db.execute("REPLACE INTO pending VALUES (?, ?, ?, ?)", (record, flips, before, after))


def refresh_widely(db: sqlite3.Connection, where: str, *values: object) -> None:
    """As `refresh_pending`, but in a large job the rest is left for `refresh_some`."""
    cause = "(SELECT max(rowid) FROM revisions)"
    db.execute(f"REPLACE INTO stale SELECT record, {cause} FROM tests WHERE {where}", values)
    refresh_some(db)


def refresh_some(db: sqlite3.Connection) -> int:
    """Returns how many are left."""
    some = f"record IN (SELECT record FROM stale ORDER BY record DESC LIMIT {_TESTS_AT_A_TIME})"
    refresh_pending(db, some)
    db.execute(f"DELETE FROM stale WHERE {some}")
    return int(db.execute("SELECT count(*) FROM stale").fetchone()[0])


def _closing_words(result: Result, original: Result | None) -> str:
    failed = original and original.verdict != "pass" and result.verdict == "pass"
    return (
        f"; does not close {original.test.id}"
        if original and failed and objection(result, original)
        else ""
    )


_DERIVED = "curves tests pending claims days decisions reports stale drawings marks samples".split()
_INDEXERS = {
    "day": index_day,
    "decision": decisions.index_decision,
    "report": index_report,
    "drawing": marks.index_drawing,
    "marks": marks.index_marks,
    "sample": samples.index_sample,
}


def rebuild(db: sqlite3.Connection) -> None:
    """Derive every table afresh. No verdict changes: those that would are listed as pending."""
    for table in _DERIVED:
        db.execute(f"DELETE FROM {table}")
    query = f"SELECT * FROM revisions WHERE kind IN {tuple(_INDEXERS)} ORDER BY rowid"
    for revision in map(Revision._make, db.execute(query).fetchall()):
        _INDEXERS[revision.kind](db, revision)
    query = "SELECT *, max(revision) FROM revisions GROUP BY record ORDER BY record"
    claimants = []
    for revision in (Revision._make(row[:-1]) for row in db.execute(query).fetchall()):
        if revision.kind == "curve":
            index_curve(db, revision)
        elif revision.kind == "test":
            stored = decode(revision.data, StoredTest)
            index_test(db, revision, stored, restoring=True)
            claimants += [stored.test] * makes_a_claim(stored.test)
    relink(db, claimants)
    refresh_pending(db, "1")
