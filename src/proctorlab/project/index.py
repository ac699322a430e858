"""Keep the derived tables in step with the revisions."""

import json
import sqlite3
from collections.abc import Iterable
from datetime import date

from proctorlab.field.records import FieldTest, Place
from proctorlab.field.retests import link_retests
from proctorlab.field.specification import name_key
from proctorlab.project.judging import Bench
from proctorlab.project.revisions import Revision
from proctorlab.project.stored import StoredTest, analysed, decode
from proctorlab.reports.field_words import verdict_words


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
        f"INSERT INTO curves VALUES ({', '.join('?' * 11)})", (*row, *peak, method, about, search)
    )


def index_test(db: sqlite3.Connection, revision: Revision, stored: StoredTest) -> None:
    """Follow with `relink`, once all of a change's tests are in."""
    if revision.revision > 1:
        db.execute("DELETE FROM tests WHERE record = ?", (revision.record,))
        db.execute("DELETE FROM pending WHERE record = ?", (revision.record,))
    if revision.deleted:
        return
    test, issued = stored.test, stored.issued
    believed = not any(finding.severity == "invalid" for finding in issued.findings)
    counts = {key: value for key, value in test.readings.items() if key.endswith("_count")}
    plan, x, y = test.place.on_plan() or (None, None, None)
    row = (
        revision.record,
        revision.revision,
        test.id,
        name_key(test.id),
        str(test.date or ""),
        issued.zone,
        test.lot,
        test.lot,
        issued.curve,
        name_key(test.curve),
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
        " ".join([test.id, str(test.place), test.technician, test.curve]).casefold(),
    )
    db.execute(f"INSERT INTO tests VALUES ({', '.join('?' * len(row))})", row)


def _place(row: sqlite3.Row) -> Place:
    """Enough of a test's place to put it on the plan."""
    if row["plan"] == "stations":
        return Place(
            station=f"{row['x'] // 100:.0f}+{row['x'] % 100:05.2f}", offset=f"{-row['y']:.2f}"
        )
    return Place(easting=row["x"], northing=row["y"])


def relink(db: sqlite3.Connection, changed: Iterable[FieldTest]) -> None:
    """Work out retests and closures again, for every test connected to these."""
    waiting = {name_key(name) for test in changed for name in (test.id, test.retest_of) if name}
    seen: set[str] = set()
    rows: dict[int, sqlite3.Row] = {}
    query = """
        SELECT * FROM tests WHERE name_key = :key
        UNION ALL SELECT * FROM tests WHERE retest_key = :key AND retest_key != ''
    """
    while waiting:
        seen.add(key := waiting.pop())
        for row in db.execute(query, {"key": key}):
            rows[row["record"]] = row
            waiting.update(
                name for name in (row["name_key"], row["retest_key"]) if name and name not in seen
            )
    ordered = [rows[record] for record in sorted(rows)]
    tests = [
        FieldTest(
            id=r["name"],
            readings={},
            date=date.fromisoformat(r["day"]) if r["day"] else None,
            place=_place(r),
            zone=r["zone"],
            lot=r["own_lot"],
            retest_of=r["retest_key"],
        )
        for r in ordered
    ]
    links = link_retests(tests, [row["verdict"] for row in ordered])
    for index, (row, lot) in enumerate(zip(ordered, links.lots(tests), strict=True)):
        closer, fault = links.closed_by.get(index), links.faults.get(index)
        state = (
            lot,
            int(index in links.superseded),
            None if closer is None else tests[closer].id,
            fault.message if fault else None,
        )
        if state != (row["lot"], row["superseded"], row["closed_by"], row["link_fault"]):
            db.execute(
                "UPDATE tests SET lot = ?, superseded = ?, closed_by = ?, link_fault = ? WHERE "
                "record = ?",
                (*state, row["record"]),
            )


def refresh_pending(
    db: sqlite3.Connection, where: str, *values: object, bench: Bench | None = None
) -> None:
    """Note which of these tests the latest curves and specification would judge otherwise."""
    bench = bench or Bench(db)
    query = f"SELECT record, data FROM tests JOIN revisions USING (record, revision) WHERE {where}"
    for record, data in db.execute(query, values).fetchall():
        stored = decode(data, StoredTest)
        old, new = stored.issued, bench.issue(stored.test, stored.issued.curve)
        before, after = (
            verdict_words(bench.result(StoredTest(test=stored.test, issued=issued)))
            for issued in (old, new)
        )
        if before == after:
            db.execute("DELETE FROM pending WHERE record = ?", (record,))
        else:
            db.execute(
                "REPLACE INTO pending VALUES (?, ?, ?, ?)",
                (record, old.verdict != new.verdict, before, after),
            )
