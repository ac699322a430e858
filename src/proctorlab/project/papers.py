"""The content of a job's reports. Each reads only the tests that it needs."""

import json
import sqlite3
from collections import Counter
from dataclasses import replace
from datetime import date

from proctorlab.field.lots import Frequency, frequency_of
from proctorlab.field.results import Result
from proctorlab.project import decisions, diaries, plans, queries, register, samples
from proctorlab.project.judging import Bench
from proctorlab.project.originals import connected
from proctorlab.project.revisions import (
    SPECIFICATION,
    Revision,
    local_time,
    revision_of,
    settings_of,
    specification_of,
    stored_test,
)
from proctorlab.project.stored import StoredTest
from proctorlab.reports import client_words
from proctorlab.reports.daily_report import MOST_CARRIED, Day, daily_paper
from proctorlab.reports.dialect import Dialect
from proctorlab.reports.field_paper import Paper, basis_pairs, counted
from proctorlab.reports.final_report import Account, final_paper
from proctorlab.reports.pdf import report_title
from proctorlab.sample.results import reduce
from proctorlab.units import Unit

_OPEN_ON_THE_DAY = (
    f"record IN (SELECT coalesce(follows, record) FROM tests WHERE day <= :day AND {plans.IS_OPEN})"
)
_ONE_ON_EACH_BASIS = """
    SELECT max(record) FROM tests JOIN revisions USING (record, revision)
    GROUP BY zone, curve, curve_key, json_extract(data, '$.issued.curve_revision',
        '$.issued.specification_revision', '$.issued.terms')
    LIMIT 3000
"""
_FAILED = """instr(data, '"issued":{"verdict":"fail"')"""


def _with_their_retests(
    db: sqlite3.Connection, tests: dict[int, StoredTest]
) -> dict[int, StoredTest]:
    return connected(db, [stored.test for stored in tests.values()]) | tests


def _accepted_after(db: sqlite3.Connection, day: date) -> list[int]:
    query = "SELECT record FROM tests WHERE verdict != 'pass' AND decided = 'accepted'"
    made = (
        (record, decisions.of_test(db, record, stored_test(db, record)))
        for (record,) in db.execute(query).fetchall()
    )
    return [record for record, own in made if own and decisions.decision_in(own).day > day]


def daily(db: sqlite3.Connection, day: date, *, plan: bool = True) -> Paper:
    when = {"day": str(day), "later": json.dumps(_accepted_after(db, day))}
    where = f"""day = :day
        OR record IN (SELECT record FROM tests WHERE day <= :day AND lot != '' AND lot IN (
            SELECT lot FROM tests WHERE day = :day
            OR record IN (SELECT original FROM tests WHERE day = :day)))
        OR record IN (SELECT record FROM tests WHERE {_OPEN_ON_THE_DAY} AND day != :day
            ORDER BY day DESC, record DESC LIMIT {MOST_CARRIED})"""
    tests = _with_their_retests(db, queries.stored_tests(db, where, when))
    so_far = {record: s for record, s in tests.items() if (s.test.date or day) <= day}
    query = "SELECT name, after FROM tests JOIN pending USING (record) WHERE day = :day"
    position = Day(
        diary=diaries.diary_of(db, day),
        log=queries.log_of(db, so_far),
        open_count=db.execute(
            f"SELECT count(*) FROM tests WHERE {_OPEN_ON_THE_DAY}", when
        ).fetchone()[0],
        frequencies=_frequencies(db, day),
        counts=Bench(db).counts,
        acknowledged=decisions.acknowledged(db),
        would_be=dict(map(tuple, db.execute(query, when))),
    )
    shown = f"day = :day OR (day <= :day AND {plans.IS_OPEN})"
    pictures = plans.on_drawings(db, shown, when) if plan else ()
    return replace(daily_paper(position, settings_of(db).job), plans=pictures)


def _frequencies(db: sqlite3.Connection, day: date) -> list[Frequency]:
    """Against the quantities on record that day or, if none was yet, the first that were."""
    query = (
        "SELECT zone, count(*) FROM tests WHERE day <= ? AND retest_key = '' "
        "AND verdict != 'undecided' GROUP BY zone"
    )
    made = Counter(dict(map(tuple, db.execute(query, (str(day),)))))
    found: dict[str, Frequency] = {}
    query = "SELECT revision, at FROM revisions WHERE record = ? ORDER BY revision"
    for revision, at in db.execute(query, (SPECIFICATION,)).fetchall():
        was_known = local_time(at)[:10] <= str(day)
        for zone in specification_of(db, revision).zones:
            if (own := frequency_of(zone, made[zone.name])) and (
                was_known or zone.name not in found
            ):
                found[zone.name] = own
    return [found[zone.name] for zone in specification_of(db).zones if zone.name in found]


def summary(db: sqlite3.Connection) -> Paper:
    from proctorlab.reports.field_report import summary_paper  # Its charts are slow to load.

    return summary_paper(queries.issued_log(db), settings_of(db).job, decisions.acknowledged(db))


def final(db: sqlite3.Connection) -> Paper:
    failures = _with_their_retests(db, queries.stored_tests(db, "verdict != 'pass'"))
    log, totals = queries.log_of(db, failures), queries.totals(db)
    void = sum(result.test.is_void for result in log.results)
    one_of_each = f"record IN ({_ONE_ON_EACH_BASIS})"
    judged = queries.log_of(db, queries.stored_tests(db, one_of_each))
    first, last = db.execute("SELECT min(day), max(day) FROM tests WHERE day != ''").fetchone()
    account = Account(
        log=log,
        verdicts=totals.verdicts - Counter(undecided=void) + Counter(void=void),
        days=(date.fromisoformat(first), date.fromisoformat(last)) if first else None,
        basis=basis_pairs(judged, judged.results, decisions.acknowledged(db), most=300),
        frequencies=totals.frequencies,
        lots=queries.lots(db, queries.count(db, "tests"))[0][::-1],
        withdrawn=_withdrawn(db),
        reports=_reports(db),
        pending=queries.count(db, "pending"),
    )
    return replace(final_paper(account, settings_of(db).job), plans=plans.of_the_job(db))


def of_sample(db: sqlite3.Connection, record: int) -> Paper:
    from proctorlab.reports.sample_report import sample_paper  # Its charts are slow to load.

    saved, settings = revision_of(db, record, kind="sample"), settings_of(db)
    result, curves = reduce(samples.sample_in(saved)), samples.curves_of(db, saved.name)
    return sample_paper(result, settings.unit, specification_of(db).zones, curves, settings.job)


def _against(result: Result, unit: Unit) -> str:
    row = client_words.row_of(result, unit)
    return (
        f"{row['Verdict']}, {client_words.result_words(result, unit)} (required {row['Required']})"
    )


def _who_and_why(change: Revision, unit: Unit) -> str:
    day = Dialect(unit.us).day(local_time(change.at)[:10])
    why = (
        f": {client_words.sentence(change.reason)}" if change.reason else "; no reason is recorded."
    )
    return f"Changed by {change.who} on {day}{why}"


def _withdrawn(db: sqlite3.Connection) -> list[tuple[str, str]]:
    query = f"""
        SELECT record, max(revision) FROM revisions WHERE kind = 'test' AND action != 'deleted'
        AND record IN (SELECT record FROM revisions WHERE revision > 1) AND {_FAILED}
        AND record NOT IN (SELECT record FROM tests WHERE verdict = 'fail' OR decided = 'voided')
        GROUP BY record
    """
    bench, found = Bench(db), []
    for record, revision in db.execute(query).fetchall():
        was, change = (
            bench.result(stored_test(db, record, revision)),
            revision_of(db, record, revision + 1),
        )
        now = revision_of(db, record)
        result = bench.result(stored_test(db, record))
        since = (revision_of(db, record, own) for own in range(revision + 1, now.revision + 1))
        changes = [own for own in since if own.reason] or [change]
        told = " ".join(dict.fromkeys(_who_and_why(own, bench.unit) for own in changes))
        said = (
            f"Then: {_against(was, bench.unit)}. Now: "
            f"{'deleted' if now.deleted else _against(result, bench.unit)}. "
            f"{told}"
        )
        found.append((f"Test {now.name}", said))
    return found


def _reports(db: sqlite3.Connection) -> list[tuple[str, str]]:
    groups: dict[str, list[str]] = {}
    for entry in register.entries(db, "status != 'superseded' AND kind != 'final'")[::-1]:
        title = report_title(entry.report.number, entry.report.revision)
        groups.setdefault("Current" if entry.status == "current" else "Outdated", []).append(title)
    query = (
        "SELECT count(DISTINCT day) FROM tests WHERE day != '' AND day NOT IN "
        "(SELECT subject FROM reports WHERE kind = 'daily')"
    )
    days = db.execute(query).fetchone()[0]
    lacking = [("Not issued", f"{counted(days, 'day')} of testing")] * bool(days)
    return [(status, ", ".join(titles)) for status, titles in groups.items()] + lacking
