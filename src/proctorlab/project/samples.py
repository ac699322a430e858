"""A job's samples. Each curve keeps a copy of its own, so that its verdicts can be told again."""

import sqlite3
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, count

from proctorlab.field.records import Reference
from proctorlab.field.specification import name_key
from proctorlab.lab.curve import Curve
from proctorlab.lab.records import CompactionTest
from proctorlab.lab.sampled import is_of, is_tied, names_of
from proctorlab.project.revisions import Revision, revision_of, settings_of
from proctorlab.project.stored import StoredCurve, analysed, decode
from proctorlab.sample.joining import are_apart, other_names
from proctorlab.sample.records import Sample
from proctorlab.sample.results import SampleResult, reduce


def sample_in(revision: Revision) -> Sample:
    return decode(revision.data, Sample)


def index_sample(db: sqlite3.Connection, revision: Revision) -> None:
    db.execute("DELETE FROM samples WHERE record = ?", (revision.record,))
    if revision.deleted:
        return
    result = reduce(sample := sample_in(revision))
    target = Reference.of_sample(result)
    about = ", ".join(filter(None, (result.uscs.symbol, sample.detail("description"))))
    row = (revision.record, revision.revision, sample.id, name_key(sample.id), result.status, about)
    effort = target and target.method and target.method.effort
    more = (bool(sample.detail("LOCA_ID")), effort, target and target.max_dry_density_Mg_m3)
    db.execute("INSERT INTO samples VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", (*row, *more))


def keys_of(test: CompactionTest) -> str:
    return "".join(f" {name_key(name)} " for name in names_of(test))


def named(db: sqlite3.Connection, name: str) -> Revision | None:
    row = db.execute("SELECT record FROM samples WHERE name_key = ?", (name_key(name),)).fetchone()
    return revision_of(db, row[0]) if row else None


def place_in_the_job(db: sqlite3.Connection, sample: Sample) -> tuple[Revision | None, Sample]:
    """The job's sample that this adds to; or none, and this one under a name that is free."""
    names = [sample.id, *other_names(sample)]
    for name in dict.fromkeys(filter(None, (*names, sample.detail("sample")))):
        if (known := named(db, name)) and not are_apart(sample_in(known), sample):
            return known, sample
    spare = chain(names, (f"{names[-1]} ({number})" for number in count(2)))
    return None, replace(sample, id=next(name for name in spare if not named(db, name)))


def results_of(
    db: sqlite3.Connection, search: str = "", limit: int = -1, offset: int = 0
) -> dict[int, SampleResult]:
    """The newest first."""
    query = (
        "SELECT record, data FROM samples JOIN revisions USING (record, revision) "
        "WHERE instr(name_key, ?) ORDER BY record DESC LIMIT ? OFFSET ?"
    )
    rows = db.execute(query, (name_key(search), limit, offset))
    return {record: reduce(decode(data, Sample)) for record, data in rows}


def is_a_target(db: sqlite3.Connection, record: int) -> bool:
    query = "SELECT 1 FROM samples WHERE record = ? AND effort IS NOT NULL"
    return db.execute(query, (record,)).fetchone() is not None


def with_the_jobs_sample(
    db: sqlite3.Connection, test: CompactionTest, before: StoredCurve | None = None
) -> CompactionTest:
    """One that came with it stays, if the job has none of its name and it names no other."""
    if before and test.detail("sample") != before.test.detail("sample") and names_of(test):
        test = replace(test, sample=None)
    found = (sample_in(own) for name in names_of(test) if (own := named(db, name)))
    tied = test.sample
    if before and tied and not test.detail("copied_from") and not named(db, tied.id):
        tied = _renamed(db, tied.id) or tied  # While the curve was deleted.
    return replace(test, sample=next((own for own in found if is_of(test, own)), tied))


def _renamed(db: sqlite3.Connection, name: str) -> Sample | None:
    query = "SELECT record FROM samples JOIN revisions USING (record) WHERE revisions.name = ?"
    row = db.execute(query, (name,)).fetchone()
    return sample_in(revision_of(db, row[0])) if row else None


def curves_that_lost(
    db: sqlite3.Connection, restored: Revision
) -> Iterator[tuple[Revision, StoredCurve]]:
    """Those that were of a sample until it was deleted, by whatever name, and have no other."""
    if restored.action != "restored":
        return
    query = (
        "SELECT record, max(revisions.revision) FROM curves JOIN revisions USING (record) "
        "WHERE json_extract(data, '$.test.sample.id') IS NOT NULL GROUP BY record"
    )
    name = revision_of(db, restored.record, restored.revision - 1).name
    for record, last_tied in db.execute(query).fetchall():
        if (latest := revision_of(db, record)).revision > last_tied:
            then = decode(revision_of(db, record, last_tied).data, StoredCurve).test
            now = decode(latest.data, StoredCurve)
            if is_tied(then, name) and then.detail("sample") == now.test.detail("sample"):
                yield latest, now


def curves_naming(db: sqlite3.Connection, *names: str) -> list[tuple[Revision, StoredCurve]]:
    """Those that are, or could be, of a sample of one of these names."""
    query = "SELECT record FROM curves WHERE instr(sample_keys, ?)"
    records = {row[0] for name in names for row in db.execute(query, (f" {name_key(name)} ",))}
    latest = (revision_of(db, record) for record in sorted(records))
    return [(own, decode(own.data, StoredCurve)) for own in latest]


def curves_of(db: sqlite3.Connection, name: str) -> list[Curve]:
    own = (r for r, stored in curves_naming(db, name) if is_tied(stored.test, name))
    return [analysed(revision.data, settings_of(db).unit.symbol) for revision in own]
