"""Bring files into a project: all of them, or nothing."""

import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from proctorlab.errors import InputError, listed, quoted
from proctorlab.field.records import FieldTest
from proctorlab.field.specification import Specification, name_key
from proctorlab.lab.records import CompactionTest
from proctorlab.project import changes, index
from proctorlab.project.judging import Bench
from proctorlab.project.originals import arriving
from proctorlab.project.revisions import SPECIFICATION, append, revision_of
from proctorlab.project.stored import StoredCurve, encode, fingerprint
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.curves import read_tests
from proctorlab.reading.field import read_field_sheet
from proctorlab.reading.fieldlog.sheet import is_unread
from proctorlab.reading.recognise import Content
from proctorlab.reading.specification import read_specification
from proctorlab.reading.worksheet.reader import is_unreadable

_LONGEST_NAME = 160


@dataclass(slots=True)
class Batch:
    """What some files hold, read but not yet saved."""

    curves: list[CompactionTest] = field(default_factory=list)
    logs: list[list[FieldTest]] = field(default_factory=list)
    specification: Specification | None = None
    problems: list[str] = field(default_factory=list)
    """Tests that could not be read."""
    notes: list[str] = field(default_factory=list)
    columns: tuple[tuple[str, str], ...] = ()
    """How the last file's columns were understood."""

    def read(self, source: Source, contents: Sequence[Content], options: ReadOptions) -> None:
        if "specification" in contents:
            self.specification = read_specification(source, {})
        if "curves" in contents:
            tests = read_tests(source, options)
            self.curves += [
                replace(t, source=source.file_name) for t in tests if not is_unreadable(t)
            ]
            self.problems += [test.findings[0].message for test in tests if is_unreadable(test)]
            self.columns = next((test.columns for test in tests if test.columns), ())
        if "field" in contents:
            sheet = read_field_sheet(source, options)
            self.logs.append([test for test in sheet.tests if not is_unread(test)])
            self.problems += [test.findings[0].message for test in sheet.tests if is_unread(test)]
            self.notes += sheet.notes
            self.columns = next(iter(sheet.columns), ())


@dataclass(slots=True)
class Imported:
    curves: int = 0
    tests: int = 0
    specification: bool = False
    already_there: int = 0
    skipped: int = 0
    renamed: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        added = [
            f"{n:,} {what}{'s' * (n != 1)}"
            for n, what in ((self.curves, "curve"), (self.tests, "field test"))
            if n
        ]
        parts = [
            f"Added {listed(added + ['the specification'] * self.specification) or 'nothing'}."
        ]
        parts += [f"{self.already_there:,} had been imported before."] * bool(self.already_there)
        parts += [f"{self.skipped:,} could not be read and were skipped."] * bool(self.skipped)
        if self.renamed:
            parts.append(
                f"Names already in use, with other readings, were changed: "
                f"{listed(self.renamed, most=5)}. Delete the old ones if these replace them."
            )
        return " ".join(parts)


def import_batch(
    db: sqlite3.Connection, batch: Batch, who: str, *, skip_unreadable: bool = False
) -> Imported:
    if batch.problems and not skip_unreadable:
        more = f" {len(batch.problems) - 1:,} more could not be read either." * (
            len(batch.problems) > 1
        )
        raise InputError(
            f"Nothing was imported. {batch.problems[0]}{more} Mend the file, or choose to skip "
            f"what is unreadable."
        )
    outcome = Imported(skipped=len(batch.problems))
    if batch.specification:
        latest = revision_of(db, SPECIFICATION).revision
        outcome.specification = changes.save_specification(
            db, batch.specification, who, latest, "imported"
        )
    curve_names = _import_curves(db, batch.curves, who, outcome)
    for log in batch.logs:
        _import_log(db, log, curve_names, who, outcome)
    return outcome


def _import_curves(
    db: sqlite3.Connection, tests: list[CompactionTest], who: str, outcome: Imported
) -> dict[str, set[str]]:
    """Returns, for each name in the files, what its curves are called in the job."""
    now_called: dict[str, set[str]] = {}
    for test in tests:
        name = _imported_as(db, mark := fingerprint(test))
        if name is None:
            name = _free_name(db, "curves", test.id, "", set(), outcome)
            stored = StoredCurve(test=replace(test, id=name))
            index.index_curve(
                db, append(db, None, "curve", name, "imported", who, encode(stored), mark)
            )
            outcome.curves += 1
        else:
            outcome.already_there += 1
        now_called.setdefault(name_key(test.id), set()).add(name)
    if outcome.curves:
        index.refresh_pending(db, "curve IS NULL OR curve NOT IN (SELECT record FROM curves)")
    return now_called


def _imported_as(db: sqlite3.Connection, mark: str) -> str | None:
    row = db.execute("SELECT record FROM revisions WHERE fingerprint = ?", (mark,)).fetchone()
    return revision_of(db, row[0]).name if row else None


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


def _curve_meant(test: FieldTest, curve_names: dict[str, set[str]]) -> str:
    """A log that comes with its curves means those, whatever they had to be called."""
    name, *others = curve_names.get(name_key(test.curve), [test.curve])
    if others:
        raise InputError(
            f"Nothing was imported. Several curves are called {quoted(test.curve)}, which test "
            f"{quoted(test.id)} names. Rename all but one."
        )
    return test.curve if name_key(name) == name_key(test.curve) else name


def _import_log(
    db: sqlite3.Connection,
    log: list[FieldTest],
    curve_names: dict[str, set[str]],
    who: str,
    outcome: Imported,
) -> None:
    fresh: dict[str, FieldTest] = {}
    for test in log:
        if (mark := fingerprint(test)) in fresh or _imported_as(db, mark):
            outcome.already_there += 1
        else:
            curve = _curve_meant(test, curve_names)
            fresh[mark] = test if curve == test.curve else replace(test, curve=curve)
    tests, saved = list(fresh.values()), []
    claimed: set[str] = set()
    names = [_free_name(db, "tests", t.id, str(t.date or ""), claimed, outcome) for t in tests]
    with changes.heeding_counts(db, tests):
        for mark, stored in zip(fresh, arriving(db, Bench(db, tests), tests, names), strict=True):
            revision = append(
                db, None, "test", stored.test.id, "imported", who, encode(stored), mark
            )
            index.index_test(db, revision, stored)
            saved.append(stored.test)
    index.relink(db, saved)
    outcome.tests += len(saved)
