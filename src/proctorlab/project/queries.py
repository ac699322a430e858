"""Reading a project: lists, the judged log, and the figures of the overview."""

import sqlite3
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from proctorlab.field.log import RECENT, Log, follow_up, with_job_checks
from proctorlab.field.lots import Frequency, Lot, frequency_of, lot_of
from proctorlab.field.records import Reference
from proctorlab.field.results import Result, Verdict
from proctorlab.field.specification import Zone
from proctorlab.findings import Finding
from proctorlab.lab.curve import Curve
from proctorlab.project import decisions
from proctorlab.project.judging import Bench
from proctorlab.project.revisions import settings_of, specification_of, stored_test
from proctorlab.project.stored import StoredTest, analysed, decode

OPEN = "verdict != 'pass' AND closed_day IS NULL AND decided = ''"
OPEN_ITEM = f"record IN (SELECT coalesce(follows, record) FROM tests WHERE {OPEN})"
"""A failure and its failed retests are one item, which goes by the first, and is open if any is."""
_WITH_DATA = "JOIN revisions USING (record, revision)"


def count(db: sqlite3.Connection, table: str, where: str = "1", *values: object) -> int:
    return int(db.execute(f"SELECT count(*) FROM {table} WHERE {where}", values).fetchone()[0])


def curve_rows(
    db: sqlite3.Connection, search: str = "", limit: int = -1, offset: int = 0
) -> tuple[list[sqlite3.Row], int]:
    """A page of the curves that match, newest first, and how many match."""
    query = "SELECT * FROM curves WHERE instr(search, ?) ORDER BY record DESC LIMIT ? OFFSET ?"
    rows = db.execute(query, (search.casefold(), limit, offset)).fetchall()
    return rows, count(db, "curves", "instr(search, ?)", search.casefold())


def peak_names(db: sqlite3.Connection) -> list[str]:
    """Of the curves and targets that a test can name, newest first."""
    return [row[0] for row in db.execute("SELECT name FROM peaks ORDER BY record DESC")]


def curves(db: sqlite3.Connection, records: list[int] | None = None) -> list[Curve]:
    units = settings_of(db).unit.symbol
    chosen = "1" if records is None else f"record IN ({', '.join('?' * len(records))})"
    rows = db.execute(
        f"SELECT data FROM curves {_WITH_DATA} WHERE {chosen} ORDER BY record", records or ()
    )
    return [analysed(row[0], units) for row in rows]


class Entry(NamedTuple):
    record: int
    result: Result
    closed_by: str | None
    decided: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class TestFilter:
    search: str = ""
    verdict: str = ""
    """pass, fail, undecided, or open."""
    zone: str = ""
    lot: str = ""
    first_day: str = ""
    last_day: str = ""

    def sql(self) -> tuple[str, list[str]]:
        terms = (
            ("instr(search, ?)", self.search.casefold()),
            ("verdict = ?", "" if self.verdict == "open" else self.verdict),
            ("zone = ?", self.zone),
            ("lot = ?", self.lot),
            ("day >= ?", self.first_day),
            ("day <= ? AND day != ''", self.last_day),
        )
        clauses = [clause for clause, value in terms if value] + [OPEN] * (self.verdict == "open")
        return " AND ".join(clauses) or "1", [value for _, value in terms if value]


def as_linked(result: Result, retest_of: str) -> Result:
    """With the job's name for its original in place of whatever its log wrote."""
    same = retest_of == result.test.retest_of
    return result if same else result._replace(test=replace(result.test, retest_of=retest_of))


def test_entries(
    db: sqlite3.Connection, chosen: TestFilter, limit: int, offset: int = 0
) -> tuple[list[Entry], int]:
    """A page of the tests that match, newest first, and how many match."""
    where, values = chosen.sql()
    page = f"SELECT record FROM tests WHERE {where} ORDER BY record DESC LIMIT ? OFFSET ?"
    query = (
        f"SELECT record, data, closed_by, retest_of, decided FROM tests {_WITH_DATA} "
        f"WHERE record IN ({page}) ORDER BY record DESC"
    )
    bench = Bench(db)
    rows = db.execute(query, (*values, limit, offset))
    entries = [
        Entry(
            record, as_linked(bench.result(decode(data, StoredTest)), retest_of), closed_by, decided
        )
        for record, data, closed_by, retest_of, decided in rows
    ]
    return entries, count(db, "tests", where, *values)


def _naming_revisions(bench: Bench, tests: list[StoredTest]) -> list[Result]:
    """Where tests stand judged by several revisions of one curve, each is named with its number."""
    used = {(test.issued.curve, test.issued.curve_revision) for test in tests}
    revisions = Counter(curve for curve, _ in used)
    named: dict[int, Reference] = {}
    results = list(map(bench.result, tests))
    for index, (test, result) in enumerate(zip(tests, results, strict=True)):
        if (own := result.reference) and test.issued.curve and revisions[test.issued.curve] > 1:
            name = f"{own.id} (revision {test.issued.curve_revision})"
            reference = named.get(id(own)) or named.setdefault(id(own), replace(own, id=name))
            results[index] = result._replace(reference=reference)
    return results


def verdicts_of(db: sqlite3.Connection, records: Sequence[int]) -> dict[int, str]:
    query = f"SELECT record, verdict FROM tests WHERE record IN ({', '.join('?' * len(records))})"
    return dict(map(tuple, db.execute(query, records)))


def item_of(db: sqlite3.Connection, record: int) -> list[int]:
    """A failure and its failed retests, given any one of them."""
    first = db.execute("SELECT coalesce(follows, record) FROM tests WHERE record = ?", (record,))
    head = first.fetchone()[0]
    query = "SELECT record FROM tests WHERE follows = ? ORDER BY day, record"
    return [head, *(row[0] for row in db.execute(query, (head,)))]


def open_items(db: sqlite3.Connection, limit: int) -> tuple[list[list[Entry]], int]:
    """The latest few, and how many there are."""
    bench = Bench(db)
    query = f"SELECT record FROM tests WHERE {OPEN_ITEM} ORDER BY day DESC, record DESC LIMIT ?"
    items = [
        [Entry(own, bench.result(stored_test(db, own)), None) for own in item_of(db, record)]
        for (record,) in db.execute(query, (limit,)).fetchall()
    ]
    return items, count(db, "tests", OPEN_ITEM)


def stored_tests(
    db: sqlite3.Connection, where: str, values: Mapping[str, str] | None = None
) -> dict[int, StoredTest]:
    chosen = f"record IN (SELECT record FROM tests WHERE {where})"
    rows = db.execute(f"SELECT record, data FROM tests {_WITH_DATA} WHERE {chosen}", values or {})
    return {record: decode(data, StoredTest) for record, data in rows}


def log_of(db: sqlite3.Connection, tests: Mapping[int, StoredTest]) -> Log:
    """These tests, by their records, with their verdicts as issued."""
    bench, ordered = Bench(db), sorted(tests.items())
    results = _naming_revisions(bench, [stored for _, stored in ordered])
    decided = decisions.of_tests(db, ordered)
    return follow_up(results, specification_of(db), bench.unit, decisions=decided)


def recent_results(db: sqlite3.Connection) -> list[Result]:
    latest = f"record IN (SELECT record FROM tests ORDER BY day DESC LIMIT {RECENT})"
    bench = Bench(db)
    return [bench.result(stored) for _, stored in sorted(stored_tests(db, latest).items())]


def issued_log(db: sqlite3.Connection) -> Log:
    log = log_of(db, stored_tests(db, "1"))
    log = with_job_checks(log, recent_results(db))
    if pending := count(db, "pending"):
        message = (
            f"{pending:,} of the job's tests were judged by a curve, a specification or rules "
            "that have since changed, and would now differ."
        )
        log = replace(log, findings=(Finding("not-rejudged", "warning", message), *log.findings))
    return log


@dataclass(frozen=True, slots=True)
class Totals:
    verdicts: Counter[str]
    first_time: Counter[str]
    """The verdicts of tests that are not retests."""
    frequencies: list[Frequency]


def totals(db: sqlite3.Connection) -> Totals:
    verdicts: Counter[str] = Counter()
    first_time: Counter[str] = Counter()
    made: Counter[str] = Counter()
    query = "SELECT zone, verdict, count(*), sum(retest_key = '') FROM tests GROUP BY zone, verdict"
    for zone, verdict, everything, originals in db.execute(query):
        verdicts[verdict] += everything
        first_time[verdict] += originals
        made[zone] += originals * (verdict != "undecided")
    frequencies = (frequency_of(zone, made[zone.name]) for zone in specification_of(db).zones)
    return Totals(verdicts, first_time, list(filter(None, frequencies)))


def lots(db: sqlite3.Connection, limit: int, offset: int = 0) -> tuple[list[Lot], int]:
    """A page of lots, newest first, and how many there are."""
    names = db.execute(
        "SELECT lot, zone FROM tests WHERE lot > '' GROUP BY lot, zone ORDER BY max(record) DESC"
    ).fetchall()
    specification, found = specification_of(db), []
    for name, zone in names[offset : offset + limit]:
        query = "SELECT compaction FROM tests WHERE lot = ? AND zone = ? AND NOT superseded"
        values = [row[0] for row in db.execute(query, (name, zone))]
        counted = [value for value in values if value is not None]
        found.append(
            lot_of(
                name,
                specification.zone_for(zone) or Zone(name=zone),
                counted,
                len(values) - len(counted),
            )
        )
    return found, len(names)


def recent_compaction(
    db: sqlite3.Connection, most: int
) -> list[tuple[date | None, float, Verdict]]:
    query = (
        "SELECT day, compaction, verdict FROM tests WHERE compaction IS NOT NULL ORDER BY day DESC "
        "LIMIT ?"
    )
    return [
        (date.fromisoformat(day) if day else None, value, verdict)
        for day, value, verdict in db.execute(query, (most,))
    ][::-1]


def imported_by_format_1(db: sqlite3.Connection) -> str:
    """A reminder, if some tests were read when what was not understood was passed over."""
    if not (old := count(db, "tests", "read_by_format_1")):
        return ""
    return (
        f"{old:,} tests were imported by an earlier proctorlab, which did not keep what it could "
        "not read. Import their logs again: any verdict that would differ is then listed here."
    )


def pending_rows(db: sqlite3.Connection, limit: int, offset: int = 0) -> list[sqlite3.Row]:
    """Tests that would now be judged otherwise; first those whose verdict would turn."""
    page = "SELECT * FROM pending ORDER BY flips DESC, record DESC LIMIT ? OFFSET ?"
    query = (
        f"SELECT record, name, day, flips, before, after FROM ({page}) JOIN tests USING (record) "
        f"ORDER BY flips DESC, record DESC"
    )
    return db.execute(query, (limit, offset)).fetchall()
