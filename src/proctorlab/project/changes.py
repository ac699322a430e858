"""Every way to change a project. Each runs inside the caller's write transaction."""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from proctorlab.errors import InputError, quoted
from proctorlab.field.names import uncounted
from proctorlab.field.records import FieldTest
from proctorlab.field.specification import Specification, Zone, name_key
from proctorlab.lab.sampled import is_tied
from proctorlab.project import decisions, index, samples
from proctorlab.project.copies import after_edit
from proctorlab.project.judging import Bench
from proctorlab.project.marks import index_drawing
from proctorlab.project.originals import Arrival, judged_together
from proctorlab.project.revisions import (
    SETTINGS,
    SPECIFICATION,
    Action,
    Revision,
    append,
    being_edited,
    revision_of,
    settings_of,
    specification_of,
    stored_test,
)
from proctorlab.project.schema import RECOUNTED
from proctorlab.project.stored import Settings, StoredCopy, StoredCurve, StoredTest, decode, encode
from proctorlab.sample.records import Sample

Seen = tuple[int, int]
"""A record, and the revision of it that the user was looking at."""

_MOST_LAYOUTS = 50
_LONGEST_NAME = 200


def start(db: sqlite3.Connection, settings: Settings, who: str) -> None:
    append(db, None, "settings", "Settings", "created", who, encode(settings))
    append(
        db,
        None,
        "specification",
        "Specification",
        "created",
        who,
        encode(Specification(zones=(Zone(),))),
    )


def save_settings(db: sqlite3.Connection, settings: Settings, who: str, seen: int) -> None:
    previous = being_edited(db, SETTINGS, seen)
    if encode(settings) != previous.data:
        append(db, previous, "settings", "Settings", "edited", who, encode(settings))


def save_layout(db: sqlite3.Connection, name: str, text: str | None, who: str) -> None:
    """With no text, the layout of that name is forgotten."""
    settings = settings_of(db)
    layouts = {own: kept for own, kept in (settings.layouts or {}).items() if own != name}
    layouts |= {name[:_LONGEST_NAME]: text} if text else {}
    if len(layouts) > _MOST_LAYOUTS:
        raise InputError(f"A job keeps at most {_MOST_LAYOUTS} layouts. Forget one, in Settings.")
    save_settings(
        db, replace(settings, layouts=layouts or None), who, revision_of(db, SETTINGS).revision
    )


def _for_verdicts(specification: Specification) -> list[Zone]:
    """The zones, without what only lots, frequency and samples depend on."""
    return [
        replace(
            zone,
            test_every_m3=None,
            placed_m3=None,
            test_every_m2=None,
            placed_m2=None,
            min_tests_per_lot=None,
            lot_k=None,
            min_within_limits_pct=None,
            min_lot_mean_pct=None,
            material=None,
        )
        for zone in specification.zones
    ]


def save_specification(
    db: sqlite3.Connection,
    specification: Specification,
    who: str,
    seen: int,
    action: Action = "edited",
) -> bool:
    """Returns whether it differs from the one before."""
    previous, old = being_edited(db, SPECIFICATION, seen), specification_of(db)
    if specification == old:
        return False
    append(db, previous, "specification", "Specification", action, who, encode(specification))
    if _for_verdicts(old) != _for_verdicts(specification):
        # Every test: one judged before its zone existed is not indexed under that zone.
        index.refresh_widely(db, "1")
    return True


def is_taken(db: sqlite3.Connection, table: str, name: str, record: int = 0) -> bool:
    query = f"SELECT 1 FROM {table} WHERE name_key = ? AND record != ?"
    return db.execute(query, (name_key(name), record)).fetchone() is not None


def _require_free(db: sqlite3.Connection, table: str, name: str, previous: Revision | None) -> None:
    if not 0 < len(name.strip()) <= _LONGEST_NAME:
        raise InputError(f"It needs a name, of at most {_LONGEST_NAME} letters.", field="name")
    if is_taken(db, table, name, previous.record if previous else 0):
        raise InputError(
            f"The job already has a {table[:-1]} called {quoted(name)}. Rename one of them.",
            field="name",
        )


def _action(previous: Revision | None) -> Action:
    return "created" if previous is None else "restored" if previous.deleted else "edited"


def save_curve(
    db: sqlite3.Connection, stored: StoredCurve, who: str, seen: Seen | None = None
) -> int:
    previous = being_edited(db, *seen, "curve") if seen else None
    _require_free(db, "curves", stored.test.id, previous)
    before = decode(previous.data, StoredCurve) if previous else None
    stored = replace(stored, test=samples.with_the_jobs_sample(db, stored.test, before))
    if previous and not previous.deleted and before == stored:
        return previous.record
    revision = append(db, previous, "curve", stored.test.id, _action(previous), who, encode(stored))
    _curve_changed(db, revision)
    return revision.record


def save_sample(
    db: sqlite3.Connection,
    sample: Sample,
    who: str,
    seen: Seen | None = None,
    mark: str | None = None,
) -> int:
    """`mark` is the fingerprint of what was imported."""
    previous = being_edited(db, *seen, "sample") if seen else None
    _require_free(db, "samples", sample.id, previous)
    if previous and not previous.deleted and samples.sample_in(previous) == sample:
        return previous.record
    action: Action = "imported" if mark else _action(previous)
    revision = append(db, previous, "sample", sample.id, action, who, encode(sample), mark)
    _sample_changed(db, revision)
    return revision.record


def _sample_changed(db: sqlite3.Connection, revision: Revision) -> None:
    """Its curves take it as it now is, and so do the tests that are judged by its target."""
    was_a_target = samples.is_a_target(db, revision.record)
    samples.index_sample(db, revision)
    before = revision_of(db, revision.record, revision.revision - 1).name
    now = None if revision.deleted else samples.sample_in(revision)
    for curve, stored in samples.curves_naming(db, revision.name, before):
        test = replace(stored.test, sample=now) if is_tied(stored.test, before) else stored.test
        save_curve(db, replace(stored, test=test), revision.who, (curve.record, curve.revision))
    for curve, stored in samples.curves_that_lost(db, revision) if now else ():
        test = replace(stored.test, sample=now)
        save_curve(db, replace(stored, test=test), revision.who, (curve.record, curve.revision))
    if was_a_target or samples.is_a_target(db, revision.record):
        _peak_changed(db, revision)


def _curve_changed(db: sqlite3.Connection, revision: Revision) -> None:
    index.index_curve(db, revision)
    _peak_changed(db, revision)


def _peak_changed(db: sqlite3.Connection, revision: Revision) -> None:
    before = revision_of(db, revision.record, revision.revision - 1).name
    names = (revision.name, uncounted(revision.name), uncounted(before))
    where = "curve = ? OR curve IS NULL OR curve_key IN (?, ?, ?)"
    # The only curve serves the tests that name none, until there is a second.
    where += " OR 1" * (index.count_curves(db) <= 2)
    index.refresh_widely(db, where, revision.record, *map(name_key, names))


@contextmanager
def heeding_counts(db: sqlite3.Connection, tests: Sequence[FieldTest]) -> Iterator[list[str]]:
    """A standard count bears on the other tests of its gauge, that day and after.

    The list that it gives is filled, afterwards, with the days that are affected.
    """
    days: list[str] = []
    counted = any(key.endswith("_count") for test in tests for key in test.readings)
    before = Bench(db).counts if counted else {}
    yield days
    bench = Bench(db)
    after = bench.counts if counted else {}
    changed = (key for key in before.keys() | after.keys() if before.get(key) != after.get(key))
    days += sorted({str(day or "") for _, day in changed})
    db.execute(RECOUNTED)
    for day in days:
        db.execute("INSERT INTO recounted VALUES (?)", (day,))
        index.refresh_pending(db, "day = ?", day, bench=bench)


def save_test(
    db: sqlite3.Connection,
    test: FieldTest,
    who: str,
    seen: Seen | None = None,
    mark: str | None = None,
) -> int:
    """`mark` is kept with the revision, so that what was sent is known again."""
    previous = being_edited(db, *seen, "test") if seen else None
    _require_free(db, "tests", test.id, previous)
    before = decode(previous.data, StoredTest) if previous else None
    if previous and before and before.test == test and not (previous.deleted or mark):
        return previous.record
    if before and before.issued.verdict == "fail" and decisions.unvoided(test).is_void:
        raise InputError(
            f"Test {quoted(test.id)} failed, so a remark cannot void it. An engineer can, from its "
            "page.",
            field="remarks",
        )
    copies = after_edit(before, test) if before and before.test != test else None
    arrival = Arrival(test, previous.record if previous else None, before, copies=copies)
    with heeding_counts(db, [test, *([before.test] if before else [])]):
        [record] = store_tests(db, [arrival], who, _action(previous), [mark])
    if before:
        index.refresh_pending(db, "record = ?", record)
    return record


def edit_tests(
    db: sqlite3.Connection, records: Iterable[int], who: str, texts: Mapping[str, str]
) -> int:
    """Give many tests one zone, curve or lot. Returns how many of them that changed."""
    arrivals = []
    for record in sorted(set(records)):
        before = stored_test(db, record)
        test = replace(before.test, **texts)  # type: ignore[arg-type]
        if test != before.test and not revision_of(db, record).deleted:
            arrivals.append(Arrival(test, record, before, copies=after_edit(before, test)))
    bench = Bench(db)
    for record in store_tests(db, arrivals, who, "edited"):
        index.refresh_pending(db, "record = ?", record, bench=bench)
    return len(arrivals)


def _still_void(db: sqlite3.Connection, arrival: Arrival) -> Arrival:
    """No correction lifts an engineer's void."""
    test, record, before = arrival.test, arrival.record, arrival.before
    if not (record and before) or decisions.VOIDED not in before.test.findings:
        return arrival
    if decisions.VOIDED in test.findings or not decisions.of_test(db, record, before):
        return arrival
    return arrival._replace(test=replace(test, findings=(*test.findings, decisions.VOIDED)))


def store_tests(
    db: sqlite3.Connection,
    arrivals: Sequence[Arrival],
    who: str,
    action: Action,
    fingerprints: Sequence[str | None] = (),
    gone: Sequence[FieldTest] = (),
) -> list[int]:
    """Judge and save tests, and with them any retest whose original they turn out to be."""
    arrivals = [_still_void(db, arrival) for arrival in arrivals]
    bench = Bench(db, [arrival.test for arrival in arrivals if action != "re-judged"])
    judged, retests = judged_together(db, bench, arrivals, gone)

    def store(record: int | None, stored: StoredTest, action: Action, mark: str | None) -> int:
        previous = revision_of(db, record) if record else None
        revision = append(db, previous, "test", stored.test.id, action, who, encode(stored), mark)
        index.index_test(db, revision, stored)
        return revision.record

    records = [
        store(arrival.record, stored, action, fingerprints[at] if fingerprints else None)
        for at, (arrival, stored) in enumerate(zip(arrivals, judged, strict=True))
    ]
    for record, stored in retests.items():
        store(record, stored, "re-judged", None)
    before = (arrival.before.test for arrival in arrivals if arrival.before)
    index.relink(db, [*gone, *before, *(s.test for s in (*judged, *retests.values()))])
    for record in retests:
        index.refresh_pending(db, "record = ?", record, bench=bench)
    return records


def offer(
    db: sqlite3.Connection,
    record: int,
    test: FieldTest | None,
    copies: tuple[StoredCopy, ...],
    who: str,
    mark: str | None,
) -> None:
    """Keep a test's copies, and what they come to. The test and its verdict stay as they are."""
    previous = revision_of(db, record)
    stored = replace(decode(previous.data, StoredTest), offered=test, copies=copies)
    revision = append(db, previous, "test", previous.name, "imported", who, encode(stored), mark)
    query = "UPDATE tests SET revision = ?, read_by_format_1 = 0 WHERE record = ?"
    db.execute(query, (revision.revision, record))


def judge_again(
    db: sqlite3.Connection,
    records: Iterable[int],
    who: str,
    *,
    keep_revisions: bool = False,
    as_offered: bool = False,
) -> int:
    stored = {record: stored_test(db, record) for record in sorted(records)}
    arrivals = [
        Arrival(s.offered if s.offered and as_offered else s.test, record, s, keep_revisions)
        for record, s in stored.items()
    ]
    return len(store_tests(db, arrivals, who, "re-judged")) if arrivals else 0


def rejudge(db: sqlite3.Connection, records: Sequence[int] | None, who: str) -> int:
    """Issue new verdicts for these pending tests, or for all of them. Returns how many."""
    pending = {row[0] for row in db.execute("SELECT record FROM pending")}
    return judge_again(
        db, pending if records is None else pending.intersection(records), who, as_offered=True
    )


def set_deleted(db: sqlite3.Connection, seen: Seen, deleted: bool, who: str) -> Revision:
    """Delete a curve, a sample, a test or a drawing, or undo that. Its data stays as it was."""
    previous = being_edited(db, *seen)
    if previous.kind not in ("curve", "sample", "test", "drawing") or previous.deleted == deleted:
        raise InputError(f"This cannot be {'deleted' if deleted else 'restored'}.")
    if not deleted and previous.kind != "drawing":
        _require_free(db, f"{previous.kind}s", previous.name, previous)
    revision = append(
        db,
        previous,
        previous.kind,
        previous.name,
        "deleted" if deleted else "restored",
        who,
        previous.data,
    )
    if revision.kind != "test":
        changed = {"curve": _curve_changed, "sample": _sample_changed, "drawing": index_drawing}
        changed[revision.kind](db, revision)
        if revision.kind == "curve" and not deleted:
            # Its sample may have changed meanwhile.
            save_curve(db, decode(revision.data, StoredCurve), who, revision[:2])
        return revision
    stored = decode(revision.data, StoredTest)
    with heeding_counts(db, [stored.test]):
        index.index_test(db, revision, stored)
    store_tests(db, [], who, "re-judged", gone=[stored.test])
    index.refresh_pending(db, "record = ?", revision.record)
    return revision
