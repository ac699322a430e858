"""Bring files into a project: all of them, or nothing."""

import sqlite3
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import count

from proctorlab.errors import InputError, listed, quoted
from proctorlab.field.closure import CLOSES_NOTHING
from proctorlab.field.names import logged_key, uncounted
from proctorlab.field.records import FieldTest, Reference, essence_of_curve
from proctorlab.field.retests import makes_a_claim
from proctorlab.field.specification import Specification, Zone, name_key
from proctorlab.field.terms import curve_named
from proctorlab.findings import Finding
from proctorlab.lab.curve import analyse
from proctorlab.lab.records import CompactionTest
from proctorlab.project import changes, index, samples, void_lines
from proctorlab.project.copies import file_of, held, packed
from proctorlab.project.corrections import what_differs
from proctorlab.project.judging import Bench
from proctorlab.project.known_tests import Sending, next_log
from proctorlab.project.log_changes import Line, changes_from
from proctorlab.project.originals import Arrival, judged_together
from proctorlab.project.revisions import (
    SPECIFICATION,
    Revision,
    append,
    revision_of,
    settings_of,
    specification_of,
    stored_test,
)
from proctorlab.project.stored import Issued, StoredCurve, StoredTest, decode, encode, fingerprint
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.field import read_field_sheet
from proctorlab.reading.fieldlog.joining import essence_of
from proctorlab.reading.fieldlog.sheet import FieldSheet, is_unread
from proctorlab.reading.laboratory import read_laboratory, samples_in
from proctorlab.reading.layouts.record import layout_text, read_layout
from proctorlab.reading.recognise import Content
from proctorlab.reading.specification import read_specification
from proctorlab.reading.worksheet.fields import RECORD_NAMES
from proctorlab.reading.worksheet.reader import is_unreadable
from proctorlab.reports.field_words import verdict_words
from proctorlab.sample.joining import brought_up_to_date, merged
from proctorlab.sample.records import Sample
from proctorlab.sample.results import reduce
from proctorlab.units import Unit

_LONGEST_NAME = 160
_WANTING = ("no-curve", "no-zone", "no-requirement")


_ONLY_ITS_TESTS = (
    "Of an exported workbook, only the field tests are taken. To move a whole job, with its "
    "curves and samples, use the JSON archive."
)


@dataclass(slots=True)
class Batch:
    """What some files hold, read but not yet saved."""

    curves: list[CompactionTest] = field(default_factory=list)
    samples: list[Sample] = field(default_factory=list)
    logs: list[FieldSheet] = field(default_factory=list)
    specification: Specification | None = None
    layouts: list[Source] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    """Tests that could not be read."""
    notes: list[str] = field(default_factory=list)

    def read(
        self, source: Source, contents: Mapping[Content, frozenset[str]], options: ReadOptions
    ) -> None:
        """`contents` has the sheets to pass over for each kind."""
        if "layout" in contents:
            self.layouts.append(Source(source.stem, layout_text(read_layout(source)).encode()))
        if "specification" in contents:
            self.specification = read_specification(source, {})
        if "curves" in contents:
            tests, own_samples = read_laboratory(
                source, replace(options, passed_over=contents["curves"])
            )
            self.samples += own_samples
            self.curves += [
                replace(t, source=source.file_name) for t in tests if not is_unreadable(t)
            ]
            self.problems += [test.findings[0].message for test in tests if is_unreadable(test)]
        if "field" in contents:
            own = {} if "curves" in contents else options.given
            lab = replace(options, passed_over=contents.get("curves", frozenset()))
            others = samples_in(source, lab, False)[1] if "curves" in contents else frozenset()
            sheet = read_field_sheet(source, replace(options, given=own, passed_over=others))
            if "_origin" not in sheet.fields:
                sheet.drop_repeats()
            self.logs.append(replace(sheet, tests=[t for t in sheet.tests if not is_unread(t)]))
            self.problems += [test.findings[0].message for test in sheet.tests if is_unread(test)]
            self.notes += sheet.notes
            if "_origin" in sheet.fields and source.name.lower().endswith(".xlsx"):
                self.notes.append(_ONLY_ITS_TESTS)


@dataclass(slots=True)
class Imported:
    curves: int = 0
    samples: int = 0
    tests: int = 0
    layouts: int = 0
    specification: bool = False
    already_there: int = 0
    skipped: int = 0
    renamed: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    """Tests that now have what the file says of them."""
    deleted: list[str] = field(default_factory=list)
    """Tests in the file that the job has since deleted or corrected."""
    waiting: int = 0
    """Newer copies that are kept beside their tests until those are judged again."""
    turned: list[str] = field(default_factory=list)
    """Tests already in the job whose verdicts the import changed."""
    replaced: list[str] = field(default_factory=list)
    """Curves and tests of an earlier copy, which were deleted."""
    left_behind: list[str] = field(default_factory=list)
    """The same, where no one has said that the files replace it."""
    dropped: list[str] = field(default_factory=list)
    """Tests that an earlier copy of the file had, and that the job still has."""
    lacking: list[str] = field(default_factory=list)
    """Tests that a log of another name has among these lines."""
    reverted: list[str] = field(default_factory=list)
    """Tests whose lines are as they were before a correction."""
    disputed: list[str] = field(default_factory=list)
    """Tests whose copies differ."""
    unlike: list[str] = field(default_factory=list)
    """Samples that the job has with other readings."""

    def __str__(self) -> str:
        added = [
            f"{n:,} {what}{'s' * (n != 1)}"
            for n, what in (
                (self.curves, "curve"),
                (self.samples, "sample"),
                (self.tests, "field test"),
                (self.layouts, "layout"),
            )
            if n
        ]
        added += ["the specification"] * self.specification
        parts = [f"Added {listed(added) or 'nothing'}."] * bool(added or not self.updated)
        parts += [f"{self.already_there:,} had been imported before."] * bool(self.already_there)
        parts += [f"{self.skipped:,} could not be read and were skipped."] * bool(self.skipped)
        if self.updated:
            parts.append(f"Brought up to date from the file: {listed(self.updated)}.")
        if self.deleted:
            parts.append(
                f"Left out, as since deleted or corrected: {listed(self.deleted)}. To go back, "
                "import the file again as replacing its earlier copy (--replace)."
            )
        if self.waiting:
            parts.append(
                f"{self.waiting:,} differ from the job's own copies, which stand until you have "
                "them judged again."
            )
        if self.turned:
            parts.append(f"Changed: {listed(self.turned)}.")
        if self.renamed:
            parts.append(f"Names already in use were changed: {listed(self.renamed, most=5)}.")
        if self.replaced:
            parts.append(f"Deleted, as replaced: {listed(self.replaced)}.")
        if self.disputed:
            parts.append(
                f"Copies differ on {listed(self.disputed)}, which cannot pass or be closed until "
                "that is settled. Correct the wrong file and import it again, or import the right "
                "one as replacing the other (--replace)."
            )
        if self.unlike:
            parts.append(
                f"The job has other readings for {listed(self.unlike)}, and keeps them. If the "
                "file's are right, import it again and say so (--replace)."
            )
        if self.dropped:
            parts.append(f"The file no longer has {listed(self.dropped)}.")
        if self.lacking:
            parts.append(
                f"Another log of these days also has {listed(self.lacking)}. If any were "
                "withdrawn, mark them VOID in that log or delete them in the app."
            )
        if self.reverted:
            parts.append(
                f"This may be an old copy: it undoes a correction to {listed(self.reverted)}. If "
                "so, import the newer one again."
            )
        if self.left_behind:
            parts.append(
                f"The job still has {listed(self.left_behind)}, from what may be another copy. "
                "If this one is the newer, and replaces it, import it again and say so (--replace)."
            )
        return " ".join(parts)


def import_batch(
    db: sqlite3.Connection,
    batch: Batch,
    who: str,
    *,
    skip_unreadable: bool = False,
    replacing: bool = False,
) -> Imported:
    """If `replacing`, the files are right where others differ, and what they replace is deleted."""
    if batch.problems and not skip_unreadable:
        more = f" {len(batch.problems) - 1:,} more could not be read either." * (
            len(batch.problems) > 1
        )
        raise InputError(
            f"Nothing was imported. {batch.problems[0]}{more} Fix the file, or choose to skip "
            f"what is unreadable."
        )
    outcome, before = Imported(skipped=len(batch.problems)), _verdicts(db)
    for layout in batch.layouts:
        changes.save_layout(db, layout.name, layout.data.decode(), who)
        outcome.layouts += 1
    if batch.specification:
        _import_specification(db, batch.specification, replacing, who, outcome)
    _import_samples(db, batch.samples, replacing, who, outcome)
    _settle(db, _earlier_curves(db, batch.curves), replacing, who, outcome)
    curve_names = _import_curves(db, batch.curves, replacing, who, outcome)
    if outcome.curves or outcome.samples or outcome.specification or outcome.replaced:
        changes.judge_again(db, _waiting_for_terms(db), who)
    sending, in_doubt = _sending(db, batch, replacing), Bench(db).names_in_doubt
    for log in batch.logs:
        tied = [
            replace(t, curve=_curve_meant(t, curve_names, in_doubt))
            for t in log.tests
            if curve_names
        ]
        log = replace(log, tests=tied or log.tests)
        found = changes_from(db, log, sending)
        outcome.already_there += found.unchanged
        outcome.deleted += map(_test_title, found.deleted)
        outcome.dropped += map(_test_title, found.dropped)
        outcome.lacking += (_test_title(test.id) for test in found.lacking.values())
        outcome.reverted += map(_test_title, found.reverted)
        outcome.disputed += (
            t for t in map(_test_title, found.disputed) if t not in outcome.disputed
        )
        if replacing:
            _hold_their_retests(db, found.left_behind, log, who)
            for record in (r for r, test in found.lacking.items() if makes_a_claim(test)):
                reason = "the file that replaced its log does not have it. Void it, or put it back."
                _hold(db, record, reason, who)
        _settle(db, list(found.left_behind), replacing, who, outcome)
        _import_lines(db, found.lines, who, outcome)
        for copy in found.void:
            void_lines.remember(db, copy, who)
    outcome.turned = [
        f"test {name} from {before[record][1]} to {verdict}"
        for record, (name, verdict) in (_verdicts(db).items() if before else ())
        if record in before and before[record][1] != verdict
    ]
    return outcome


def may_replace(db: sqlite3.Connection, batch: Batch) -> tuple[list[str], list[str]]:
    """What `replacing` would delete, and what it would overrule, for a page to ask about."""
    deleted = [_title(revision_of(db, record)) for record in _earlier_curves(db, batch.curves)]
    if batch.specification:
        deleted += _zone_titles(_zones_left_out(db, batch.specification))
    known = (samples.place_in_the_job(db, sample) for sample in merged(batch.samples))
    overruled = [
        _title(own)
        for own, sample in known
        if own and not brought_up_to_date(samples.sample_in(own), sample, replacing=False)
    ]
    for log in batch.logs:
        asked = changes_from(db, log, _sending(db, batch, False))
        told = changes_from(db, log, _sending(db, batch, True))
        deleted += (_test_title(test.id) for test in told.left_behind.values())
        overruled += map(_test_title, (*asked.disputed, *asked.deleted, *told.overruled))
    return deleted, list(dict.fromkeys(overruled))


def _sending(db: sqlite3.Connection, batch: Batch, replacing: bool) -> Sending:
    newest = db.execute("SELECT max(record) FROM revisions").fetchone()[0]
    files = frozenset(file_of(log.tests[0]) for log in batch.logs if log.tests)
    return Sending(newest, next_log(db), files, replacing)


def _zones_left_out(db: sqlite3.Connection, specification: Specification) -> list[Zone]:
    """A new job's one zone has no name and asks for nothing."""
    names = {name_key(zone.name) for zone in specification.zones}
    zones = specification_of(db).zones
    return [zone for zone in zones if name_key(zone.name) not in names and zone != Zone()]


def _zone_titles(zones: list[Zone]) -> list[str]:
    return [f"zone {quoted(zone.name)}" if zone.name else "the zone with no name" for zone in zones]


def _import_specification(
    db: sqlite3.Connection, new: Specification, replacing: bool, who: str, outcome: Imported
) -> None:
    left_out, old = _zones_left_out(db, new), specification_of(db)
    (outcome.replaced if replacing else outcome.left_behind).extend(_zone_titles(left_out))
    if left_out and not replacing:
        zones = {name_key(z.name): z for z in (*old.zones, *new.zones) if z != Zone()}
        new = Specification(zones=tuple(zones.values()), name=new.name or old.name)
    latest = revision_of(db, SPECIFICATION).revision
    outcome.specification = changes.save_specification(db, new, who, latest, "imported")


def _test_title(name: str) -> str:
    return f"test {quoted(name)}"


def _title(revision: Revision) -> str:
    return f"{revision.kind} {quoted(revision.name)}"


def _settle(
    db: sqlite3.Connection, earlier: list[int], replacing: bool, who: str, outcome: Imported
) -> None:
    """Nothing is deleted on a guess."""
    for revision in (revision_of(db, record) for record in earlier):
        if replacing:
            changes.set_deleted(db, (revision.record, revision.revision), True, who)
        (outcome.replaced if replacing else outcome.left_behind).append(_title(revision))


def _hold_their_retests(
    db: sqlite3.Connection, replaced: dict[int, FieldTest], log: FieldSheet, who: str
) -> None:
    """A retest in another file must not pass to whichever test now has its original's number."""
    lines = {(logged_key(test.id), test.date): test for test in log.tests if replaced}
    for record, old in replaced.items():
        new = lines.get((logged_key(old.id), old.date))
        query = "SELECT record FROM tests WHERE original = ?"
        for (retest,) in db.execute(query, (record,)).fetchall() if new else ():
            if new and new.readings != old.readings and retest not in replaced:
                reason = (
                    f"the number {quoted(old.id)} has since gone to another test. Correct its "
                    "log, and import that again."
                )
                _hold(db, retest, reason, who)


def _hold(db: sqlite3.Connection, retest: int, reason: str, who: str) -> None:
    stored = stored_test(db, retest)
    finding = Finding(CLOSES_NOTHING, "warning", f"This retest closes nothing: {reason}")
    test, copies = held(stored, finding)
    changes.store_tests(db, [Arrival(test, retest, stored, copies=copies)], who, "re-judged")


def _earlier_curves(db: sqlite3.Connection, tests: list[CompactionTest]) -> list[int]:
    """The job's curves that came under the names of these, with other readings."""
    names = {name_key(test.id) for test in tests}
    own = {known.record for test in tests if (known := _imported_as(db, test))}
    return [
        record
        for record, name in (db.execute("SELECT record, name FROM curves") if tests else ())
        if record not in own and not names.isdisjoint(map(name_key, (name, uncounted(name))))
    ]


def _verdicts(db: sqlite3.Connection) -> dict[int, tuple[str, str]]:
    rows = db.execute("SELECT record, name, verdict, closed_by FROM tests")
    return {row[0]: (row[1], row[2] + " (closed)" * bool(row[3])) for row in rows}


def _pending(db: sqlite3.Connection, where: str, *values: object) -> dict[int, Issued]:
    query = (
        "SELECT record, data FROM pending JOIN tests USING (record) "
        f"JOIN revisions USING (record, revision) WHERE {where}"
    )
    return {record: decode(data, StoredTest).issued for record, data in db.execute(query, values)}


def _waiting_for_terms(db: sqlite3.Connection) -> list[int]:
    """Tests that were imported before their curve or specification, and so never had a verdict."""
    if db.execute("SELECT 1 FROM stale").fetchone():
        index.refresh_pending(db, """verdict != 'pass' AND instr(data, '"code":"no-')""")
    return [
        record
        for record, issued in _pending(db, "verdict != 'pass'").items()
        if any(f.code in _WANTING for f in issued.findings)
    ]


def _import_samples(
    db: sqlite3.Connection, new: list[Sample], replacing: bool, who: str, outcome: Imported
) -> None:
    """A sample's tests come on several days, and add to it."""
    for read in merged(new):
        (known, sample), mark = samples.place_in_the_job(db, read), fingerprint(read)
        query = "SELECT 1 FROM revisions JOIN samples USING (record) WHERE fingerprint = ?"
        if known is None and db.execute(query, (mark,)).fetchone():
            outcome.already_there += 1  # It has been renamed since.
            continue
        if known is None:
            changes.save_sample(db, sample, who, mark=mark)
            outcome.samples += 1
            continue
        old = samples.sample_in(known)
        if (both := brought_up_to_date(old, sample, replacing=replacing)) is None:
            outcome.unlike.append(_title(known))
        elif reduce(replace(both, source=old.source)) == reduce(old):
            outcome.already_there += 1
        else:
            changes.save_sample(db, both, who, known[:2], mark)
            outcome.updated.append(_title(known))


def _import_curves(
    db: sqlite3.Connection,
    tests: list[CompactionTest],
    replacing: bool,
    who: str,
    outcome: Imported,
) -> dict[str, set[str]]:
    """Returns, for each name in the files, what its curves are called in the job."""
    now_called: dict[str, set[str]] = {}
    had_one = index.count_curves(db) == 1
    for test in tests:
        known, mark = _imported_as(db, test), fingerprint(test)
        if known is None or (known.deleted and replacing):
            name = _free_name(db, "curves", test.id, "", set(), outcome)
            stored = StoredCurve(test=replace(samples.with_the_jobs_sample(db, test), id=name))
            index.index_curve(
                db, append(db, None, "curve", name, "imported", who, encode(stored), mark)
            )
            outcome.curves += 1
        else:
            name = _with_its_name_back(db, known, test.id, who) if replacing else known.name
            outcome.already_there += 1
        now_called.setdefault(name_key(test.id), set()).add(name)
    if outcome.curves:
        where = "curve IS NULL OR curve NOT IN (SELECT record FROM peaks)"
        index.refresh_widely(db, "1" if had_one else where)
        for name in Bench(db).names_in_doubt & now_called.keys():
            index.refresh_pending(db, "curve_key = ?", name)
    return now_called


def _with_its_name_back(db: sqlite3.Connection, known: Revision, name: str, who: str) -> str:
    """A curve that was numbered beside its earlier copy need be no longer."""
    if uncounted(known.name) != name or changes.is_taken(db, "curves", name):
        return known.name
    stored = decode(known.data, StoredCurve)
    renamed = replace(stored, test=replace(stored.test, id=name))
    changes.save_curve(db, renamed, who, (known.record, known.revision))
    return name


def _imported_as(db: sqlite3.Connection, test: CompactionTest) -> Revision | None:
    query = "SELECT max(record) FROM revisions WHERE fingerprint = ?"
    record = db.execute(query, (fingerprint(test),)).fetchone()[0]
    plain = tuple(pair for pair in test.details if pair[0] not in RECORD_NAMES)
    if record is None and plain != test.details:
        # An earlier proctorlab read the same sheet without these details.
        record = db.execute(query, (fingerprint(replace(test, details=plain)),)).fetchone()[0]
    if record is None and test.detail("LOCA_ID"):
        # An AGS export holds a curve to fewer digits than the job does.
        query = "SELECT record FROM curves WHERE name_key = ?"
        for (own,) in db.execute(query, (name_key(test.id),)):
            theirs = (Reference.of(analyse(t)) for t in (test, replace(test, sample=None)))
            if essence_of_curve(Bench(db).reference(own, None)) in map(essence_of_curve, theirs):
                record = own
    return revision_of(db, record) if record else None


def _free_name(
    db: sqlite3.Connection, table: str, name: str, day: str, claimed: set[str], outcome: Imported
) -> str:
    """Logs often start again at 1 each day, so the date is the first thing to add."""
    base = name[:_LONGEST_NAME]
    dated = f"{base} ({day})" if day else base
    for number in count():
        # Jumping past the names claimed keeps a file of namesakes from taking quadratic time.
        free = (
            (base, dated)[number]
            if number < 2
            else f"{dated} ({number + len(claimed) * (number > 9)})"
        )
        if name_key(free) not in claimed and not changes.is_taken(db, table, free):
            break
    claimed.add(name_key(free))
    outcome.renamed += [f"{quoted(name)} to {quoted(free)}"] * (free != name)
    return free


def _curve_meant(test: FieldTest, curve_names: dict[str, set[str]], in_doubt: set[str]) -> str:
    """A log that comes with its curves means those, whatever they had to be called."""
    named = name_key(curve_named(test))
    name, *others = curve_names.get(named, [test.curve])
    if others:
        raise InputError(
            f"Nothing was imported. Several curves are called {quoted(curve_named(test))}, which "
            f"test {quoted(test.id)} names. Import the log together with the one worksheet that it "
            "means, or rename the others."
        )
    return name if name_key(name) != named or named in in_doubt else test.curve


def _what_changed(new: FieldTest, stored: StoredTest, unit: Unit) -> str:
    changed = what_differs(new, stored.test, unit)
    return f"test {quoted(new.id)}" + f" ({changed})" * bool(changed)


def _must_wait(db: sqlite3.Connection, lines: list[Line]) -> set[int]:
    """A newer copy may tighten a verdict at once. To ease one, or undo an edit, takes a person."""
    if not any(line.record for line in lines):
        return set()
    bench, waiting = Bench(db, [line.test for line in lines]), set()
    judged, _ = judged_together(db, bench, [Arrival(n.test, n.record, n.before) for n in lines])
    for line, now in zip(lines, judged, strict=True):
        test, record, before = line.test, line.record, line.before
        if record and before:
            old, new = before.issued.verdict, now.issued.verdict
            eased = old != new and (new == "pass" or (old == "fail" and not test.is_void))
            differs = verdict_words(bench.result(before)) != verdict_words(bench.result(now))
            relinks = makes_a_claim(test) or makes_a_claim(before.test)
            as_issued = before.issued.is_of_format_1 and (differs or relinks)
            if (
                eased
                or as_issued
                or (
                    before.offered
                    and test.readings == before.offered.readings != before.test.readings
                )
                or ((line.corrects or before.offered) and _was_edited(db, record))
            ):
                waiting.add(record)
    return waiting


def _was_edited(db: sqlite3.Connection, record: int) -> bool:
    query = "SELECT 1 FROM revisions WHERE record = ? AND action IN ('created', 'edited')"
    return db.execute(query, (record,)).fetchone() is not None


def _stands(db: sqlite3.Connection, line: Line) -> bool:
    """Whether the job's test is already what its copies come to."""
    if not (line.record and line.before):
        return False
    old, issued = line.before.test, line.before.issued
    return line.test == old or (
        essence_of(line.test) == essence_of(old)
        and (issued.is_of_format_1 or _was_edited(db, line.record))
    )


def _import_lines(db: sqlite3.Connection, lines: list[Line], who: str, outcome: Imported) -> None:
    claimed: set[str] = set()
    changed, withdrawn = [], []
    for line in lines:
        test, record, before = line.test, line.record, line.before
        if not (record and before):
            name = _free_name(db, "tests", test.id, str(test.date or ""), claimed, outcome)
            changed.append(line if name == test.id else line.named(name))
            outcome.tests += 1
        elif _stands(db, line):
            # That takes back whatever was waiting.
            copies = packed(line.copies, before.test)
            changes.offer(db, record, None, copies, who, line.fingerprint)
            withdrawn += [record] * bool(before.offered)
        else:
            changed.append(line)
    waiting, unit = _must_wait(db, changed), settings_of(db).unit
    for line in (line for line in changed if line.record in waiting):
        copies = packed(line.copies, line.test)
        changes.offer(db, line.record or 0, line.test, copies, who, line.fingerprint)
    lines = [line for line in changed if line.record not in waiting]
    arrivals = [Arrival(n.test, n.record, n.before, copies=packed(n.copies, n.test)) for n in lines]
    updated = [line.record for line in lines if line.record]
    outcome.updated += [
        _what_changed(line.test, line.before, unit)
        for line in lines
        if line.before
        and line.fingerprint
        and essence_of(line.test) != essence_of(line.before.test)
    ]
    outcome.waiting += len(waiting)
    with changes.heeding_counts(db, [line.test for line in lines]) as days:
        changes.store_tests(db, arrivals, who, "imported", [line.fingerprint for line in lines])
    # Counts that arrive late tell on their days just as if they had come first.
    late = [
        record
        for day in days
        for record, issued in _pending(db, "day = ?", day).items()
        if not issued.is_of_format_1
    ]
    changes.judge_again(db, late, who, keep_revisions=True)
    bench = Bench(db)
    for record in (*late, *updated, *waiting, *withdrawn):
        index.refresh_pending(db, "record = ?", record, bench=bench)
