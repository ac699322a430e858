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
from proctorlab.field.specification import Specification, name_key
from proctorlab.field.terms import curve_named
from proctorlab.findings import Finding
from proctorlab.lab.curve import analyse
from proctorlab.lab.records import CompactionTest
from proctorlab.project import changes, index
from proctorlab.project.copies import what_differs
from proctorlab.project.judging import Bench
from proctorlab.project.known_tests import Line, compared, was_edited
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
from proctorlab.reading.curves import read_tests
from proctorlab.reading.field import read_field_sheet
from proctorlab.reading.fieldlog.sheet import FieldSheet, is_unread
from proctorlab.reading.layouts.record import layout_text, read_layout
from proctorlab.reading.recognise import Content
from proctorlab.reading.specification import read_specification
from proctorlab.reading.worksheet.reader import is_unreadable
from proctorlab.reports.field_words import verdict_words
from proctorlab.units import Unit

_LONGEST_NAME = 160
_WANTING = ("no-curve", "no-zone", "no-requirement")


@dataclass(slots=True)
class Batch:
    """What some files hold, read but not yet saved."""

    curves: list[CompactionTest] = field(default_factory=list)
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
            tests = read_tests(source, replace(options, passed_over=contents["curves"]))
            self.curves += [
                replace(t, source=source.file_name) for t in tests if not is_unreadable(t)
            ]
            self.problems += [test.findings[0].message for test in tests if is_unreadable(test)]
        if "field" in contents:
            own = {} if "curves" in contents else options.given
            sheet = read_field_sheet(source, replace(options, given=own))
            self.logs.append(replace(sheet, tests=[t for t in sheet.tests if not is_unread(t)]))
            self.problems += [test.findings[0].message for test in sheet.tests if is_unread(test)]
            self.notes += sheet.notes


@dataclass(slots=True)
class Imported:
    curves: int = 0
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

    def __str__(self) -> str:
        added = [
            f"{n:,} {what}{'s' * (n != 1)}"
            for n, what in (
                (self.curves, "curve"),
                (self.tests, "field test"),
                (self.layouts, "layout"),
            )
            if n
        ]
        parts = [
            f"Added {listed(added + ['the specification'] * self.specification) or 'nothing'}."
        ]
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
    """If `replacing`, the files are newer copies, and what is left of the older ones is deleted."""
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
        latest = revision_of(db, SPECIFICATION).revision
        outcome.specification = changes.save_specification(
            db, batch.specification, who, latest, "imported"
        )
        zones = {name_key(zone.name) for zone in batch.specification.zones}
        gone = (z.name for z in specification_of(db, latest).zones if name_key(z.name) not in zones)
        outcome.replaced += [f"zone {quoted(name)}" for name in gone if name]
    _settle(db, _earlier_curves(db, batch.curves), replacing, who, outcome)
    curve_names = _import_curves(db, batch.curves, replacing, who, outcome)
    if outcome.curves or outcome.specification or outcome.replaced:
        changes.judge_again(db, _waiting_for_terms(db), who)
    newest, in_doubt = _newest(db), Bench(db).names_in_doubt
    for log in batch.logs:
        tied = [
            replace(t, curve=_curve_meant(t, curve_names, in_doubt))
            for t in log.tests
            if curve_names
        ]
        log = replace(log, tests=tied or log.tests)
        lines, left_behind, deleted = compared(db, log, newest, replacing)
        outcome.already_there += max(len(log.tests) - len(lines) - len(deleted), 0)
        outcome.deleted += [f"test {quoted(name)}" for name in deleted]
        if replacing:
            _hold_their_retests(db, left_behind, log, who)
        _settle(db, list(left_behind), replacing, who, outcome)
        _import_lines(db, lines, who, outcome)
    outcome.turned = [
        f"test {name} from {before[record][1]} to {verdict}"
        for record, (name, verdict) in (_verdicts(db).items() if before else ())
        if record in before and before[record][1] != verdict
    ]
    return outcome


def may_replace(db: sqlite3.Connection, batch: Batch) -> list[str]:
    """What `replacing` would delete, for a page to ask about before anything is saved."""
    tests = (record for log in batch.logs for record in compared(db, log, _newest(db)).left_behind)
    return [
        _title(revision_of(db, record)) for record in (*_earlier_curves(db, batch.curves), *tests)
    ]


def _newest(db: sqlite3.Connection) -> int:
    return int(db.execute("SELECT max(record) FROM revisions").fetchone()[0])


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
            stored = stored_test(db, retest)
            if new and new.readings != old.readings and retest not in replaced:
                message = (
                    f"This retest closes nothing: the number {quoted(old.id)} has since gone to "
                    "another test. Correct its log, and import that again."
                )
                findings = (*stored.test.findings, Finding(CLOSES_NOTHING, "warning", message))
                arrival = Arrival(replace(stored.test, findings=findings), retest, stored)
                changes.store_tests(db, [arrival], who, "re-judged")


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
    return [
        record
        for record, issued in _pending(db, "verdict != 'pass'").items()
        if any(f.code in _WANTING for f in issued.findings)
    ]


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
            stored = StoredCurve(test=replace(test, id=name))
            index.index_curve(
                db, append(db, None, "curve", name, "imported", who, encode(stored), mark)
            )
            outcome.curves += 1
        else:
            name = _with_its_name_back(db, known, test.id, who) if replacing else known.name
            outcome.already_there += 1
        now_called.setdefault(name_key(test.id), set()).add(name)
    if outcome.curves:
        where = "curve IS NULL OR curve NOT IN (SELECT record FROM curves)"
        index.refresh_pending(db, "1" if had_one else where)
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
    if record is None and test.detail("LOCA_ID"):
        # An AGS export holds a curve to fewer digits than the job does.
        query = "SELECT record FROM curves WHERE name_key = ?"
        for (own,) in db.execute(query, (name_key(test.id),)):
            if essence_of_curve(Bench(db).reference(own, None)) == essence_of_curve(
                Reference.of(analyse(test))
            ):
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
    for (test, _, record, before), now in zip(lines, judged, strict=True):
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
                or was_edited(db, record)
            ):
                waiting.add(record)
    return waiting


def _import_lines(
    db: sqlite3.Connection,
    lines: list[Line],
    who: str,
    outcome: Imported,
) -> None:
    claimed: set[str] = set()
    for at, (test, _, record, _) in enumerate(lines):
        if record is None:
            name = _free_name(db, "tests", test.id, str(test.date or ""), claimed, outcome)
            test = test if name == test.id else replace(test, id=name)
            outcome.tests += 1
        lines[at] = lines[at]._replace(test=test)
    # A line that is as the job has it takes back the copy that was waiting.
    for line in (line for line in lines if line.before and line.test == line.before.test):
        changes.offer(db, line.record or 0, None, who, line.fingerprint)
        index.refresh_pending(db, "record = ?", line.record)
    lines = [line for line in lines if not line.before or line.test != line.before.test]
    waiting, unit = _must_wait(db, lines), settings_of(db).unit
    for line in (line for line in lines if line.record in waiting):
        changes.offer(db, line.record or 0, line.test, who, line.fingerprint)
    lines = [line for line in lines if line.record not in waiting]
    arrivals = [Arrival(line.test, line.record, line.before) for line in lines]
    updated = [line.record for line in lines if line.record]
    outcome.updated += [
        _what_changed(line.test, line.before, unit) for line in lines if line.before
    ]
    outcome.waiting += len(waiting)
    with changes.heeding_counts(db, [line.test for line in lines]) as days:
        changes.store_tests(db, arrivals, who, "imported", [line.fingerprint for line in lines])
    # Counts that arrive late tell on their days just as if they had come first.
    late = [
        record
        for gauge, day in days
        for record, issued in _pending(db, "day = ? AND gauge = ?", str(day or ""), gauge).items()
        if not issued.is_of_format_1
    ]
    changes.judge_again(db, late, who, keep_revisions=True)
    bench = Bench(db)
    for record in (*late, *updated, *waiting):
        index.refresh_pending(db, "record = ?", record, bench=bench)
