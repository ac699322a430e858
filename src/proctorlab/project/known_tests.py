"""Which of the job's tests each line of a log is. In doubt it is none, and both are kept."""

import sqlite3
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, cached_property
from typing import NamedTuple

from proctorlab.field.names import is_unnumbered, logged_key, number_in
from proctorlab.field.places import how_apart, same_spot, spot_of
from proctorlab.field.records import FieldTest
from proctorlab.project.copies import Copy, copies_of, file_of, mark_of
from proctorlab.project.revisions import stored_test
from proctorlab.project.stored import StoredTest, fingerprint
from proctorlab.reading.fieldlog.sameness import (
    by_another,
    is_close,
    is_disputed,
    is_repeat,
    same_readings,
    shares_a_reading,
    told_apart,
)
from proctorlab.reading.fieldlog.sheet import FieldSheet

_NAMESAKES = "SELECT record FROM tests WHERE number_key = ? AND day = ? ORDER BY 1 DESC LIMIT 50"
_NUMBERED = "SELECT record FROM tests WHERE number_key = ? ORDER BY record DESC LIMIT 3"
_SEEN = """
    SELECT record, (
        SELECT fingerprint FROM revisions WHERE record = seen.record AND fingerprint IS NOT NULL
        ORDER BY revision DESC LIMIT 1
    ) AS latest, record IN (SELECT record FROM tests) AS is_there
    FROM revisions AS seen WHERE fingerprint = ? ORDER BY is_there DESC, record DESC
"""
_LATEST_LINES = 2000
_MAY_BE_OF_LOG = (
    "SELECT record FROM tests JOIN revisions USING (record, revision) WHERE instr(data, ?)"
)


_Fits = Callable[[FieldTest, StoredTest, int], bool]
"""Of a line, and a stored test with its record."""


class Sending(NamedTuple):
    """One import. Nothing in it can correct another of its own files."""

    newest_record: int
    first_log: int
    files: frozenset[str]
    replacing: bool


@dataclass(slots=True)
class Match:
    """A line, and what the job has of it."""

    test: FieldTest
    fingerprint: str
    record: int | None = None
    own: Copy | None = None
    """The copy that an earlier sending of this file left."""
    unchanged: bool = False
    was_seen: bool = False
    left_out: bool = False
    """Its test has since been deleted or, for a line of an export, corrected."""


def next_log(db: sqlite3.Connection) -> int:
    """A number that no file has yet."""
    return int(db.execute("SELECT max(rowid) + 1 FROM revisions").fetchone()[0])


class Comparison:
    def __init__(self, db: sqlite3.Connection, log: FieldSheet, sending: Sending) -> None:
        self._db, self._log, self._sending = db, log, sending
        self.is_export = "_origin" in log.fields
        self.stored = cache(lambda record: stored_test(db, record))
        self.copies = cache(lambda record: copies_of(self.stored(record)))
        self.matches = _fingerprinted([*log.tests, *log.withdrawn])
        self._taken: set[int] = set()
        """The records that some line has been found to be."""
        self._alike: frozenset[int] = frozenset()
        """Those of them whose readings are as the line has them."""
        self._is_first = not db.execute("SELECT 1 FROM tests").fetchone() and not (
            db.execute("SELECT 1 FROM revisions WHERE action = 'deleted'").fetchone()
        )
        if not self._is_first:
            self._match()

    def _match(self) -> None:
        """The surest evidence first, so that a weaker match never takes a stronger one's test."""
        seen = {
            match.fingerprint: row
            for match in self.matches
            if (row := self._db.execute(_SEEN, (match.fingerprint,)).fetchone())
        }
        for match in self._open():
            if (row := seen.get(match.fingerprint)) and row["is_there"]:
                match.was_seen = True
                self._take_if_unchanged(match, row["record"], row["latest"])
        resent = bool(self._taken)
        for match in self._open():
            self._take(match, self._namesake(match.test, self._repeats(resent)))
        self._alike = frozenset(self._taken)
        for match in self._open():
            row = seen.get(match.fingerprint)
            if self.is_export and (record := self._namesake(match.test, _is_exported_from)):
                self._taken.add(record)
                match.left_out = True
            elif row and not row["is_there"]:
                match.left_out = not self._sending.replacing
            elif row and row["record"] not in self._taken:
                self._take(match, row["record"])
        if not self.is_export:
            self._match_other_readings()

    def _open(self) -> list[Match]:
        return [match for match in self.matches if not (match.record or match.left_out)]

    def _take(self, match: Match, record: int | None, *, as_own: bool = True) -> None:
        if record:
            self._taken.add(record)
            own = self._own_copies(match.test, record) if as_own else []
            match.record = record
            if len(own) > 1:
                own.sort(key=lambda copy: not same_readings(match.test, copy.test))
            match.own = own[0] if own else None

    def _take_if_unchanged(self, match: Match, record: int, latest: str) -> None:
        if record in self._taken:
            return
        if self.stored(record).copies is None and latest == match.fingerprint:
            self._take(match, record)
            match.unchanged = True
        elif same := [copy for copy in self.copies(record) if copy.was_read_as(match.test)]:
            self._take(match, record)
            match.own = next(
                (c for c in self._own_copies(match.test, record) if c in same), match.own
            )
            match.unchanged = self.is_export or match.own in same

    def _own_copies(self, test: FieldTest, record: int) -> list[Copy]:
        """A test that was typed in, or kept by format 1, has no file of its own."""
        return [
            copy
            for copy in reversed(self.copies(record))
            if file_of(copy.test) in ("", file_of(test))
            and (copy.log or 0) < self._sending.first_log
            and not self.is_export
        ]

    def _namesake(self, test: FieldTest, fits: _Fits) -> int | None:
        rows = self._db.execute(_NAMESAKES, (number_in(test.id), str(test.date or "")))
        records = [r for (r,) in rows if r not in self._taken and self._is_called(r, test)]
        # Where two fit, the one that this file already has a line for.
        records.sort(key=lambda record: not self._own_copies(test, record))
        return next((int(r) for r in records if fits(test, self.stored(r), r)), None)

    def _is_called(self, record: int, test: FieldTest) -> bool:
        return logged_key(self.stored(record).test.id) == logged_key(test.id)

    def _repeats(self, resent: bool) -> _Fits:
        def fits(test: FieldTest, stored: StoredTest, record: int) -> bool:
            old = stored.test
            if not test.date:
                known = resent or file_of(old) in ("", file_of(test))
                placed = spot_of(test.place) in ("", spot_of(old.place)) or not old.origin
                if not (known and placed) or how_apart(test.place, old.place):
                    return False
            lines = (old, *(copy.test for copy in self.copies(record)))
            return _is_its_result(test, stored) or any(is_repeat(test, own) for own in lines)

        return fits

    def _may_correct(self, test: FieldTest, stored: StoredTest, record: int) -> bool:
        old = stored.test
        known = test.date or (test.is_void and not test.readings and test.origin == old.origin)
        # Format 1 did not keep where a test came from.
        from_a_log = old.origin or stored.issued.is_of_format_1
        lines = [copy.test for copy in self._own_copies(test, record)] or [old]
        return bool(known and from_a_log) and not all(told_apart(test, own) for own in lines)

    def _corrects(self, test: FieldTest, stored: StoredTest, record: int) -> bool:
        placed = spot_of(test.place) in ("", spot_of(stored.test.place)) or not stored.test.origin
        return (
            bool(self._sending.replacing or self._own_copies(test, record))
            and placed
            and record <= self._sending.newest_record
            and self._may_correct(test, stored, record)
            and not self._has_moved(test, record)
        )

    def _disputes(self, test: FieldTest, stored: StoredTest, record: int) -> bool:
        lines = (copy.test for copy in self.copies(record))
        disputed = any(is_disputed(test, own) for own in lines)
        return bool(test.date) and disputed and not self._has_moved(test, record)

    def _match_other_readings(self) -> None:
        found = [(m, r) for m in self._open() if (r := self._namesake(m.test, self._corrects))]
        # With no line alike, it may as well be the afternoon's log, which starts again at 1.
        mostly_alike = len(found) <= len(self._alike)
        for match, record in found:
            test, old = match.test, self.stored(record).test
            own = [copy.test for copy in self._own_copies(test, record) if copy.test.origin]
            in_part = any(shares_a_reading(test, line) for line in own) or not test.readings
            plainly = same_spot(test.place, old.place) and (in_part or self._sending.replacing)
            if (mostly_alike or plainly) and record not in self._taken:
                self._take(match, record)
        numbered = self._numbered if len(self._numbered) <= len(self._alike) else {}
        for match in self._open():
            record = numbered.get(logged_key(match.test.id), 0)
            if not record or record in self._taken:
                continue
            own_file = self._sending.replacing or self._own_copies(match.test, record)
            if own_file and self._is_put_right(match.test, record):
                self._take(match, record)
        logs = self.own_logs()
        for match in self._open():
            self._take(match, self._namesake(match.test, self._disputes))
            if match.own and match.own.log not in logs:
                match.own = None

    def own_logs(self) -> set[int]:
        """The numbers of the files of its name that it has a line in common with."""
        own = [match.own for match in self.matches if match.own]
        for record in self._renumbered if self._log.tests and not self._is_first else ():
            own += self._own_copies(self._log.tests[0], record)
        return {copy.log for copy in own if copy.log}

    @cached_property
    def _numbers_by_readings(self) -> dict[tuple[object, ...], set[str]]:
        found: dict[tuple[object, ...], set[str]] = {}
        for test in self._log.tests:
            found.setdefault(_measurement(test), set()).add(logged_key(test.id))
        return found

    @cached_property
    def _of_its_days(self) -> dict[int, FieldTest]:
        """Those whose readings no line has under their own number."""
        days = sorted({str(test.date or "") for test in self._log.tests})
        query, newest = (
            "SELECT record FROM tests WHERE day = ? AND record <= ?",
            self._sending.newest_record,
        )
        rows = (row for day in days for row in self._db.execute(query, (day, newest)))
        return {r: self.stored(r).test for (r,) in list(rows) if r not in self._alike}

    @cached_property
    def _renumbered(self) -> set[int]:
        """Tests whose readings the log now has under a number that is new to them."""
        # Two tests of one file may well have had the same readings all along.
        kept: dict[int | None, set[str]] = {}
        for record in self._alike if self._of_its_days else ():
            for copy in self.copies(record):
                kept.setdefault(copy.log, set()).add(logged_key(copy.test.id))
        return {
            record
            for record, old in self._of_its_days.items()
            for number in self._numbers_by_readings.get(_measurement(old), ())
            if number != logged_key(old.id)
            and not any(number in kept.get(copy.log, ()) for copy in self.copies(record))
        }

    def _has_moved(self, test: FieldTest, record: int) -> bool:
        return record in self._renumbered or _measurement(test) in self._moved_readings

    @cached_property
    def _moved_readings(self) -> set[tuple[object, ...]]:
        return {_measurement(self._of_its_days[record]) for record in self._renumbered}

    @cached_property
    def _kin(self) -> set[int | None]:
        """The files, of any name, that it repeats lines of."""
        return {copy.log for record in self._alike for copy in self.copies(record)}

    def _is_of_kin(self, record: int) -> bool:
        return any(copy.log in self._kin and copy.test.origin for copy in self.copies(record))

    @cached_property
    def _numbered(self) -> dict[str, int]:
        """What an earlier copy had under each number, if the log's numbers never start again."""
        keys = [logged_key(test.id) for test in self._log.tests]
        found: dict[str, int] = {}
        for match in self.matches if self._alike and len(set(keys)) == len(keys) else ():
            test, key = match.test, logged_key(match.test.id)
            for record in self._numbered_like(test) if not is_unnumbered(test.id) else ():
                if self._is_of_kin(record) and not by_another(test, self.stored(record).test):
                    if key in found or (key == keys[0] and not self._is_put_right(test, record)):
                        return {}
                    found[key] = record
        return found

    def _free(self, records: Iterable[int]) -> list[int]:
        return [r for r in records if r not in self._taken and r <= self._sending.newest_record]

    def _numbered_like(self, test: FieldTest) -> list[int]:
        rows = self._db.execute(_NUMBERED, (number_in(test.id),)).fetchall()
        return [r for r in self._free(r for (r,) in rows) if self._is_called(r, test)]

    def _is_put_right(self, test: FieldTest, record: int) -> bool:
        """Its date may have been corrected, or all else; a number alone shows nothing."""
        old = self.stored(record).test
        return (test.date == old.date and not self._has_moved(test, record)) or is_repeat(test, old)

    def dropped(self) -> dict[int, list[Copy]]:
        """By record, the copies of lines that the file used to have."""
        logs, found = self.own_logs(), {}
        files = {file_of(match.test) for match in self.matches}
        for log in logs:
            rows = self._db.execute(_MAY_BE_OF_LOG, (f'"log":{log}',)).fetchall()
            for record in self._free(record for (record,) in rows):
                own = (copy for copy in self.copies(record) if copy.log in logs)
                found[record] = [copy for copy in own if file_of(copy.test) in files]
        return {record: own for record, own in sorted(found.items()) if own}

    def stood_for(self) -> set[int]:
        """Tests that no line is, but that some line may stand for."""
        if self._is_first or self.is_export:
            return set()
        lines = {(logged_key(match.test.id), match.test.date): match.test for match in self.matches}
        found = {*self._numbered.values(), *self._renumbered, *self._on_another_day()}
        for record, old in self._of_its_days.items():
            test = lines.get((logged_key(old.id), old.date))
            if test and self._may_correct(test, self.stored(record), record):
                found.add(record)
        return {record for record in self._free(found) if self.stored(record).test.origin}

    def lacking(self) -> list[int]:
        """If it is mostly another file over again: what that has on these days, and it has not."""
        others = [
            r for r in self._free(self._of_its_days if self._alike else ()) if self._is_of_kin(r)
        ]
        repeats = sum(bool(match.record and not match.own) for match in self.matches)
        return others if 2 * len(others) <= repeats else []

    def _on_another_day(self) -> Iterator[int]:
        """A day's tests, most of which it has over again with nothing changed but their date."""
        days: dict[tuple[date | None, date | None], dict[int, bool]] = {}
        lines = Counter(test.date for test in self._log.tests[-_LATEST_LINES:])
        for test in self._log.tests[-_LATEST_LINES:]:
            for record in self._numbered_like(test):
                old = self.stored(record).test
                if old.date != test.date and same_spot(test.place, old.place):
                    days.setdefault((test.date, old.date), {})[record] = is_repeat(test, old)
        for test_days, repeats in days.items():
            if 2 * sum(repeats.values()) >= lines[test_days[0]]:
                yield from repeats


def _is_exported_from(test: FieldTest, stored: StoredTest, record: int) -> bool:
    return any(test.origin == copy.test.origin for copy in copies_of(stored))


def _is_its_result(test: FieldTest, stored: StoredTest) -> bool:
    """An export holds what the readings came to."""
    issued, readings = stored.issued, test.readings
    return (
        (test.origin, test.line) == (stored.test.origin, stored.test.line)
        and is_close(readings.get("dry_density_Mg_m3", 0), issued.measured_density_Mg_m3 or -1)
        and is_close(readings.get("water_pct", 0), issued.measured_water_pct or 0)
    )


def _measurement(test: FieldTest) -> tuple[object, ...]:
    return test.date, spot_of(test.place), *sorted(test.readings.items())


def _fingerprinted(log: Sequence[FieldTest]) -> list[Match]:
    """A line with no number is known by what it says, since its row may change."""
    lines: dict[str, Match] = {}
    repeats: Counter[str] = Counter()
    for test in log:
        if is_unnumbered(test.id):
            repeats[mark := mark_of(test)] += 1
            mark = fingerprint(replace(test, id=str(repeats[mark])))
        else:
            mark = fingerprint(test)
        lines.setdefault(mark, Match(test, mark))
    return list(lines.values())
