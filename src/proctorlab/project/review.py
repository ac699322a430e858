"""What awaits an engineer's review: all that has no current report, doubts first."""

import sqlite3
from datetime import date
from typing import NamedTuple

from proctorlab.errors import listed
from proctorlab.field.specification import name_key
from proctorlab.project import decisions, register
from proctorlab.project.issuing import Subject
from proctorlab.project.judging import Bench
from proctorlab.reports.field_paper import counted

_OF_EACH_DAY = """
    SELECT day, count(*) AS tests, sum(doubted AND decided = '') AS doubted,
        max(by_gauge) AS by_gauge,
        sum(verdict = 'fail' AND closed_day IS NULL AND decided = '') AS failed
    FROM tests INDEXED BY tests_for_review WHERE day != '' {0} GROUP BY day
"""


class Waiting(NamedTuple):
    subject: Subject
    name: str
    size: str
    doubts: list[str]
    outdated: str
    """The number of the report that it has had, if any."""

    @property
    def doubt_words(self) -> str:
        return listed(self.doubts, most=9)


def queue(db: sqlite3.Connection) -> list[Waiting]:
    query = "SELECT kind, subject, number, status FROM reports WHERE status != 'superseded'"
    issued = {Subject(*row[:2]): (row[2], row[3]) for row in db.execute(query)}
    found = [
        own._replace(outdated=issued.get(own.subject, (own.outdated,))[0])
        for own in (*_curves(db), *_samples(db), *days(db))
        if issued.get(own.subject, ("", ""))[1] != "current"
    ]
    waiting = {own.subject for own in found}
    found += [
        Waiting(subject, subject.key or "Final report", "", [], number)
        for subject, (number, status) in issued.items()
        if status == "outdated" and subject not in waiting and subject.kind in ("daily", "final")
    ]
    return sorted(found, key=lambda own: (not own.outdated, not own.doubts, -len(own.doubts)))


def _curves(db: sqlite3.Connection) -> list[Waiting]:
    acknowledged = decisions.acknowledged(db)
    replaced = {name: own.report.number for name, own in register.of_deleted_curves(db).items()}
    doubts = {"warning": ["warnings to read"], "invalid": ["invalid", "it can judge nothing"]}
    return [
        Waiting(
            Subject("curve", str(record)),
            name,
            about,
            [] if name in acknowledged else doubts.get(status, []),
            replaced.get(name_key(name), ""),
        )
        for record, name, status, about in db.execute(
            "SELECT record, name, status, description FROM curves ORDER BY record"
        )
    ]


def _samples(db: sqlite3.Connection) -> list[Waiting]:
    """Those from an AGS file are another laboratory's to report, until one has been issued here."""
    query = (
        "SELECT record, name, status, description FROM samples WHERE NOT from_ags "
        "OR record IN (SELECT subject FROM reports WHERE kind = 'sample') ORDER BY record"
    )
    doubts = {"warning": ["warnings to read"], "invalid": ["a test that could not be used"]}
    return [
        Waiting(Subject("sample", str(record)), name, about, doubts.get(status, []), "")
        for record, name, status, about in db.execute(query)
    ]


def days(db: sqlite3.Connection, only: date | None = None) -> list[Waiting]:
    where, values = ("AND day = ?", [str(only)]) if only else ("", [])
    rows = {row["day"]: row for row in db.execute(_OF_EACH_DAY.format(where), values)}
    diaries = {row[0] for row in db.execute(f"SELECT day FROM days WHERE 1 {where}", values)}
    query = (
        f"SELECT day, count(*) FROM pending JOIN tests USING (record) WHERE 1 {where} GROUP BY 1"
    )
    pending = dict(map(tuple, db.execute(query, values)))
    bench = Bench(db)
    counted_on = {str(test.date) for test in bench.counted}
    failed_on = {
        str(day) for (_, day), own in bench.counts.items() if any(f.severity != "note" for f in own)
    }
    found = []
    for day in sorted(rows.keys() | diaries):
        _, tests, doubted, by_gauge, failed = rows.get(day) or (day, 0, 0, 0, 0)
        doubts = (
            (day in failed_on, "a standard count out of limits"),
            (day in pending, f"{counted(pending.get(day, 0), 'test')} to judge again"),
            (doubted, f"{counted(doubted, 'test')} in doubt"),
            (failed, f"{counted(failed, 'failed test')} still open"),
            (by_gauge and day not in counted_on, "no standard count"),
        )
        said = [words for holds, words in doubts if holds]
        found.append(Waiting(Subject("daily", day), day, counted(tests, "test"), said, ""))
    return found
