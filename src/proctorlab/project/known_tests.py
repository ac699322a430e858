"""Which tests in a file the job already has. Logs grow, are corrected, and are sent again.

A line takes a test's place only if it is in that test's own file, or the user says that it may.
In doubt both are kept, and the user is told.
"""

import re
import sqlite3
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple, cast

from proctorlab.field.names import is_unnumbered, logged_key, number_in
from proctorlab.field.places import how_apart, same_spot, spot_of, tests_apart
from proctorlab.field.readings import Values
from proctorlab.field.records import UNNAMED, FieldTest
from proctorlab.field.soil_names import are_same_soil
from proctorlab.field.specification import name_key
from proctorlab.project.copies import corrected_by, is_close, is_its_result, joined_with
from proctorlab.project.revisions import stored_test
from proctorlab.project.stored import StoredTest, fingerprint
from proctorlab.reading.fieldlog.sheet import FieldSheet

_MOST_NAMESAKES = 50
_NAMESAKES = f"""
    SELECT record FROM tests WHERE number_key = ? AND day = ?
    ORDER BY record DESC LIMIT {_MOST_NAMESAKES}
"""
_NUMBERED = "SELECT record FROM tests WHERE number_key = ? ORDER BY record DESC LIMIT 3"
_SEEN = """
    SELECT record, revision, (
        SELECT fingerprint FROM revisions WHERE record = seen.record AND fingerprint IS NOT NULL
        ORDER BY revision DESC LIMIT 1
    ) AS latest, record IN (SELECT record FROM tests) AS is_there
    FROM revisions AS seen WHERE fingerprint = ? ORDER BY is_there DESC, record DESC
"""
_TIME = re.compile(r"(?i)\b(?:time|hora|shift)\b")


class Line(NamedTuple):
    """A line of a log that has something new in it."""

    test: FieldTest
    fingerprint: str
    record: int | None = None
    before: StoredTest | None = None
    """The job's copy, if it has one."""


class Compared(NamedTuple):
    lines: list[Line]
    left_behind: dict[int, FieldTest]
    """By record: tests that may be from an earlier copy of the log, and that no line is."""
    deleted: list[str]
    """Lines that were imported once, and whose tests have since been deleted or corrected."""


def compared(
    db: sqlite3.Connection, log: FieldSheet, newest: int, replacing: bool = False
) -> Compared:
    """Records after `newest` came in the same import, so no line can be a correction of them."""
    if not db.execute("SELECT 1 FROM revisions WHERE kind = 'test'").fetchone():
        return Compared(_fingerprinted(log.tests), {}, [])
    return _Comparison(db, log, newest, replacing).result()


class _Comparison:
    def __init__(
        self, db: sqlite3.Connection, log: FieldSheet, newest: int, replacing: bool
    ) -> None:
        self._db, self._log, self._newest, self._replacing = db, log, newest, replacing
        self._stored = cache(lambda record: stored_test(db, record))
        self._taken: set[int] = set()
        """The records that some line has been found to be."""
        self._unchanged: frozenset[int] = frozenset()
        """Those of them whose readings are as they were."""
        self._deleted: list[str] = []

    def result(self) -> Compared:
        log = self._log
        lines = list(self._unseen(_fingerprinted([*log.tests, *log.withdrawn])))
        resent = bool(self._taken)
        # In a log that is sent again, the same readings may have had their place put right.
        lines = [self._found(n, self._copy_of(n, _same_readings, resent, resent)) for n in lines]
        self._unchanged = frozenset(self._taken)
        lines = self._with_corrections([line for line in lines if not self._is_superseded(line)])
        numbered = self._by_number_alone() if self._unchanged else {}
        for at, line in enumerate(lines if len(numbered) <= len(self._unchanged) else ()):
            record = None if line.record else numbered.get(logged_key(line.test.id))
            own = record and self._is_own(line.test, self._stored(record).test)
            if record and own and self._is_put_right(line.test, record):
                lines[at] = self._found(line, record)
        left_behind = [*numbered.values(), *self._dropped(), *self._on_another_day()]
        lines = [
            line._replace(test=self._merged(line.test, line.before)) if line.before else line
            for line in lines
            if line.before or line.test not in log.withdrawn
        ]
        return Compared(
            [n for n in lines if not n.before or n.test != (n.before.offered or n.before.test)],
            {r: self._stored(r).test for r in sorted(left_behind) if r not in self._taken},
            self._deleted,
        )

    def _is_own(self, test: FieldTest, old: FieldTest) -> bool:
        """Whether the line is in a newer copy of the file that the test came from."""
        is_export = "_origin" in self._log.fields
        return not is_export and (self._replacing or old.origin in ("", test.origin))

    def _merged(self, test: FieldTest, stored: StoredTest) -> FieldTest:
        merge = corrected_by if self._is_own(test, stored.test) else joined_with
        return merge(test, stored, self._log.fields)

    def _found(self, line: Line, record: int | None) -> Line:
        if record is None:
            return line
        self._taken.add(record)
        return line._replace(record=record, before=self._stored(record))

    def _is_free(self, record: int) -> bool:
        return record not in self._taken and record <= self._newest

    def _unseen(self, lines: list[Line]) -> Iterator[Line]:
        for line in lines:
            row = self._db.execute(_SEEN, (line.fingerprint,)).fetchone()
            if row is None or (self._replacing and not row["is_there"]):
                yield line
            elif not row["is_there"]:
                self._deleted.append(line.test.id)
            elif row["latest"] == line.fingerprint and not self._replacing:
                self._taken.add(row["record"])
            else:
                yield from self._once_again(line, row["record"], row["revision"])

    def _once_again(self, line: Line, record: int, revision: int) -> Iterator[Line]:
        """The test was once as this line has it."""
        stored = self._stored(record)
        if self._is_own(line.test, stored.test) or _same_readings(line.test, stored):
            yield self._found(line, record)
        elif (
            stored.issued.verdict
            == "pass"
            != stored_test(self._db, record, revision).issued.verdict
        ):
            yield line
        else:
            self._taken.add(record)
            self._deleted.append(line.test.id)

    def _is_superseded(self, line: Line) -> bool:
        """It is in an export, of a test that has been corrected since."""
        if line.record or "_origin" not in self._log.fields:
            return False
        record = self._copy_of(line, lambda new, old: new.origin == old.test.origin, True, False)
        self._deleted += [line.test.id] * bool(record)
        self._taken |= {record} if record else set()
        return bool(record)

    def _copy_of(
        self,
        line: Line,
        fits: Callable[[FieldTest, StoredTest], bool],
        resent: bool,
        may_move: bool,
    ) -> int | None:
        test, key = line.test, (number_in(line.test.id), str(line.test.date or ""))
        for (record,) in () if line.record else self._db.execute(_NAMESAKES, key).fetchall():
            old = self._stored(record).test
            if record in self._taken or logged_key(test.id) != logged_key(old.id):
                continue
            at_its_spot = spot_of(test.place) == spot_of(old.place) or not (
                old.origin and spot_of(test.place)
            )
            placed = at_its_spot and not how_apart(test.place, old.place)
            known_by = test.date or resent or old.origin in ("", test.origin)
            if (
                known_by
                and (placed or (may_move and test.date and self._is_own(test, old)))
                and fits(test, self._stored(record))
            ):
                return int(record)
        return None

    def _with_corrections(self, lines: list[Line]) -> list[Line]:
        """Other readings under one number and date are a correction, if more than that says so."""
        found = {
            at: self._copy_of(line, _may_correct, True, False) for at, line in enumerate(lines)
        }
        records = {
            at: record
            for at, record in found.items()
            if record and record <= self._newest and not self._has_moved(lines[at].test, record)
            if self._is_own(lines[at].test, self._stored(record).test)
            or not lines[at].test.readings
        }
        mostly_alike = len(records) <= len(self._unchanged)
        for at, record in records.items():
            test, old = lines[at].test, self._stored(record).test
            # With no line alike, it may as well be the afternoon's log, which starts again at 1.
            in_part = test.origin == old.origin and _shares_a_reading(test, old)
            plainly = same_spot(test.place, old.place) and (in_part or self._replacing)
            if (mostly_alike or plainly) and record not in self._taken:
                lines[at] = self._found(lines[at], record)
        return lines

    @cached_property
    def _numbers_by_readings(self) -> dict[tuple[object, ...], set[str]]:
        found: dict[tuple[object, ...], set[str]] = {}
        for test in self._log.tests:
            found.setdefault(_measurement(test), set()).add(logged_key(test.id))
        return found

    @cached_property
    def _of_its_days(self) -> dict[int, FieldTest]:
        """Those that no line is an unchanged copy of."""
        days = sorted({str(test.date or "") for test in self._log.tests})
        query = "SELECT record FROM tests WHERE day = ? AND record <= ?"
        rows = (row for day in days for row in self._db.execute(query, (day, self._newest)))
        return {r: self._stored(r).test for (r,) in list(rows) if r not in self._unchanged}

    @cached_property
    def _renumbered(self) -> set[int]:
        """Tests whose readings the log now has under a number that is new to them."""
        kept = {logged_key(self._stored(r).test.id) for r in self._unchanged if self._of_its_days}
        return {
            record
            for record, old in self._of_its_days.items()
            if self._numbers_by_readings.get(_measurement(old), set()) - {logged_key(old.id)} - kept
        }

    def _has_moved(self, test: FieldTest, record: int) -> bool:
        return record in self._renumbered or _measurement(test) in self._moved_readings

    @cached_property
    def _moved_readings(self) -> set[tuple[object, ...]]:
        return {_measurement(self._of_its_days[record]) for record in self._renumbered}

    @cached_property
    def _origins(self) -> set[str]:
        """The files that the log's unchanged lines first came in."""
        return {self._stored(record).test.origin for record in self._unchanged}

    def _by_number_alone(self) -> dict[str, int]:
        """What an earlier copy had under each number, if the log's numbers never start again."""
        keys = [logged_key(test.id) for test in self._log.tests]
        found: dict[str, int] = {}
        for test, key in zip(self._log.tests, keys, strict=True):
            for record in self._numbered_like(test) if not is_unnumbered(test.id) else ():
                old = self._stored(record).test
                if old.origin in self._origins and not _by_another(test, old):
                    if key in found or (key == keys[0] and not self._is_put_right(test, record)):
                        return {}
                    found[key] = record
        return found if len(set(keys)) == len(keys) else {}

    def _numbered_like(self, test: FieldTest) -> list[int]:
        rows = self._db.execute(_NUMBERED, (number_in(test.id),)).fetchall()
        free = (record for (record,) in rows if self._is_free(record))
        return [r for r in free if logged_key(self._stored(r).test.id) == logged_key(test.id)]

    def _is_put_right(self, test: FieldTest, record: int) -> bool:
        """Its date may have been corrected, or all else; a number alone shows nothing."""
        stored = self._stored(record)
        on_its_day = test.date == stored.test.date and not self._has_moved(test, record)
        return on_its_day or _same_readings(test, stored)

    def _dropped(self) -> Iterator[int]:
        """Tests of the log's own days that some line may stand for, or that its last copy had."""
        free = {r: old for r, old in self._of_its_days.items() if old.origin and self._is_free(r)}
        own = {test.origin for test in self._log.tests}
        lines = {(logged_key(test.id), test.date): test for test in self._log.tests if free}
        # A file that quotes a line or two of a log is no copy of it.
        of_its_logs = [record for record, old in free.items() if old.origin in self._origins]
        yield from of_its_logs if 2 * len(of_its_logs) <= len(self._taken) else ()
        for record, old in free.items():
            test = lines.get((logged_key(old.id), old.date))
            fits = (_may_correct, _same_readings)
            namesake = test and any(own(test, self._stored(record)) for own in fits)
            if old.origin in own or namesake or record in self._renumbered:
                yield record

    def _on_another_day(self) -> list[int]:
        """A whole log, with nothing changed but its date."""
        found = []
        for test in self._log.tests:
            stored = {record: self._stored(record) for record in self._numbered_like(test)}
            alike = [
                record
                for record, old in stored.items()
                if _same_readings(test, old) and same_spot(test.place, old.test.place)
            ]
            if not alike:
                return []
            found += alike
        return found


def _measurement(test: FieldTest) -> tuple[object, ...]:
    return test.date, spot_of(test.place), *sorted(test.readings.items())


def _fingerprinted(log: Sequence[FieldTest]) -> list[Line]:
    """A line with no number is known by what it says, since its row may change."""
    lines: dict[str, Line] = {}
    repeats: Counter[str] = Counter()
    for test in log:
        if is_unnumbered(test.id):
            repeats[mark := fingerprint(replace(test, id=""))] += 1
            mark = fingerprint(replace(test, id=str(repeats[mark])))
        else:
            mark = fingerprint(test)
        lines.setdefault(mark, Line(test, mark))
    return list(lines.values())


def _by_another(test: FieldTest, old: FieldTest) -> bool:
    """Two technicians number their tests alike."""
    pairs = (test.technician, old.technician), (test.gauge, old.gauge)
    return any(a and b and name_key(a) != name_key(b) for a, b in pairs)


def _retests_its_number(test: FieldTest) -> bool:
    return test.may_retest == UNNAMED or logged_key(test.retest_of) == logged_key(test.id)


def _may_correct(test: FieldTest, stored: StoredTest) -> bool:
    old = stored.test
    known = test.date or (test.is_void and not test.readings and test.origin == old.origin)
    # Format 1 did not keep where a test came from.
    from_a_log = old.origin or stored.issued.is_of_format_1
    times = ({v for k, v in own.kept if _TIME.search(k)} for own in (test, old))
    another = (
        is_unnumbered(test.id)
        or _retests_its_number(test) != _retests_its_number(old)
        or _by_another(test, old)
        or tests_apart(test, old)
        or (test.material and old.material and not are_same_soil(test.material, old.material))
        or len(set(filter(None, map(frozenset, times)))) > 1
    )
    return bool(known and from_a_log) and not another


def _shares_a_reading(test: FieldTest, old: FieldTest) -> bool:
    return not test.readings or not test.readings.items().isdisjoint(old.readings.items())


def _same_readings(test: FieldTest, stored: StoredTest) -> bool:
    ours, theirs = (cast(Values, own.readings) for own in (test, stored.test))
    shared = ours.keys() & theirs.keys()
    weighed = any("density_Mg" in key or key.endswith("soil_g") for key in shared)
    same = weighed and all(is_close(ours[key], theirs[key]) for key in shared)
    # The same readings at one named spot are one test, whoever it is now put down to.
    another = _by_another(test, stored.test) and not spot_of(test.place)
    return (same or is_its_result(test, stored)) and not another


def was_edited(db: sqlite3.Connection, record: int) -> bool:
    query = "SELECT 1 FROM revisions WHERE record = ? AND action IN ('created', 'edited')"
    return db.execute(query, (record,)).fetchone() is not None
