"""What a log would change in a job: the new copies of each test, and what they come to."""

import sqlite3
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from proctorlab.field.records import FieldTest
from proctorlab.project.copies import Copy, come_to, file_of
from proctorlab.project.corrections import corrected_by, overruled_by
from proctorlab.project.known_tests import Comparison, Match, Sending, next_log
from proctorlab.project.revisions import settings_of
from proctorlab.project.stored import StoredTest
from proctorlab.project.void_lines import VoidLines
from proctorlab.reading.fieldlog.disputes import is_dispute
from proctorlab.reading.fieldlog.joining import essence_of
from proctorlab.reading.fieldlog.sameness import is_close, is_remnant, same_readings
from proctorlab.reading.fieldlog.sheet import FieldSheet

_MOST_ALIKE = 3
"""A running log that is saved under a new name each day must not add a copy each day."""
_AN_EXPORT = "an export"


class Line(NamedTuple):
    """A test that is new, or whose copies have changed."""

    test: FieldTest
    copies: list[Copy]
    fingerprint: str | None
    """None if the file no longer has its line."""
    record: int | None = None
    before: StoredTest | None = None
    corrects: bool = False
    """Whether it takes anything away from a copy that the job had."""

    def named(self, name: str) -> "Line":
        copies = [own._replace(test=replace(own.test, id=name)) for own in self.copies]
        return self._replace(test=replace(self.test, id=name), copies=copies)


@dataclass(slots=True)
class LogChanges:
    """The lists of text hold the names of tests."""

    lines: list[Line] = field(default_factory=list)
    unchanged: int = 0
    void: list[Copy] = field(default_factory=list)
    """Void lines with no readings, of tests that the job does not have."""
    left_behind: dict[int, FieldTest] = field(default_factory=dict)
    """By record: tests that the file may replace."""
    deleted: list[str] = field(default_factory=list)
    """Lines that were imported once, and whose tests have since been deleted or corrected."""
    dropped: list[str] = field(default_factory=list)
    lacking: dict[int, FieldTest] = field(default_factory=dict)
    reverted: list[str] = field(default_factory=list)
    """Lines that are as they were before a correction."""
    disputed: list[str] = field(default_factory=list)
    overruled: list[str] = field(default_factory=list)


def changes_from(db: sqlite3.Connection, log: FieldSheet, sending: Sending) -> LogChanges:
    """Nothing is saved."""
    return _Planner(db, log, sending).plan()


class _Planner:
    def __init__(self, db: sqlite3.Connection, log: FieldSheet, sending: Sending) -> None:
        self._log, self._sending, self._unit = log, sending, settings_of(db).unit
        self._known, self._found = Comparison(db, log, sending), LogChanges()
        self._void = VoidLines(db)
        self._number = min(self._known.own_logs(), default=next_log(db))

    def plan(self) -> LogChanges:
        known, found = self._known, self._found
        for match in known.matches:
            if match.left_out:
                found.deleted.append(match.test.id)
            elif match.record:
                self._take_in(match, match.record)
            elif match.test.readings or match.test not in self._log.withdrawn:
                copies = [self._copy(match.test), *self._void.of(match.test)]
                test = come_to(copies, self._unit) if len(copies) > 1 else match.test
                found.lines.append(Line(test, copies, match.fingerprint))
            elif match.test.date:
                found.void.append(self._copy(match.test))
        dropped, gone = known.dropped(), known.stood_for()
        for record, own in dropped.items():
            self._drop(record, own, record in gone)
        found.left_behind |= {record: known.stored(record).test for record in sorted(gone)}
        lacking = (r for r in known.lacking() if r not in gone and r not in dropped)
        found.lacking = {record: known.stored(record).test for record in lacking}
        return found

    def _copy(self, test: FieldTest) -> Copy:
        blank = test.origin in self._log.linking and not (test.retest_of or self._known.is_export)
        return Copy(test, self._number, unlinked=blank and bool(test.readings))

    def _take_in(self, match: Match, record: int) -> None:
        before, old, found = self._known.stored(record), self._known.copies(record), self._found
        line, own = match.test, match.own
        line = line if line.id == before.test.id else replace(line, id=before.test.id)
        replacing = self._sending.replacing and not self._known.is_export
        copies = list(old)
        if match.unchanged and not replacing:
            copies = [copy._replace(dropped=False) if copy is own else copy for copy in old]
            found.deleted += [line.id] * bool(own and own.was)
        elif self._known.is_export:
            copies = [] if match.unchanged else self._with_export(line, before, old)
        elif own:
            new = self._copy(corrected_by(line, own.test, self._log.fields))
            if essence_of(new.test) == essence_of(own.test) and own.test.origin:
                new = new._replace(test=own.test, log=own.log or new.log)
            found.reverted += [line.id] * (match.was_seen and not same_readings(line, own.test))
            line, copies = new.test, [new if copy is own else copy for copy in old]
        elif len(old) < _MOST_ALIKE or _alike(line, old) < _MOST_ALIKE:
            copies.append(self._copy(line))
        if replacing:
            standing, copies = copies, self._overruling(line, copies)
            found.overruled += [line.id] * (copies != standing)
        test = before.offered or before.test
        if copies and copies != old:
            corrects = any(copy.test not in [c.test for c in copies] for copy in old)
            was, test = test, come_to(copies, self._unit)
            found.lines.append(Line(test, copies, match.fingerprint, record, before, corrects))
            found.unchanged += was is test or essence_of(was) == essence_of(test)
        else:
            found.unchanged += not (own and own.was)
        found.disputed += [test.id] * any(map(is_dispute, test.findings))

    def _overruling(self, line: FieldTest, copies: list[Copy]) -> list[Copy]:
        """Files that come together are all said to be right, so none overrules another."""
        result = []
        for copy in copies:
            file = file_of(copy.test)
            if copy.test is line or (file != file_of(line) and file in self._sending.files):
                result.append(copy)
            else:
                left = copy.overruled(overruled_by(line, copy.test, self._log.fields))
                unlinked = copy.unlinked and not line.retest_of
                result.append(left._replace(dropped=False, unlinked=unlinked))
        return result

    def _with_export(self, line: FieldTest, before: StoredTest, old: list[Copy]) -> list[Copy]:
        """An export repeats what the job settled, so only what has been typed into it is a copy."""
        test, terms = before.test, {s.term: s.value for s in before.issued.terms}
        codes = {finding.code for finding in test.findings}
        added = FieldTest(
            id=test.id,
            readings={},
            stated=tuple(s for s in line.stated if not is_close(s.value, terms.get(s.term, ""))),
            findings=tuple(f for f in line.findings if f.code not in codes and not is_dispute(f)),
            remarks="" if line.remarks in test.remarks else line.remarks,
            origin=_AN_EXPORT,
        )
        is_new = (added.stated or added.findings or added.remarks) and Copy(added) not in old
        return [*old, Copy(added)] if is_new else old

    def _drop(self, record: int, own: list[Copy], is_stood_for: bool) -> None:
        before, old, found = self._known.stored(record), self._known.copies(record), self._found
        others = [copy for copy in old if copy not in own]
        has_it = (
            c.test.readings and not (c.was and is_remnant(c.test)) for c in others if not c.dropped
        )
        stays = not is_stood_for and any(has_it)
        if not stays:
            found.left_behind[record] = before.test
            if self._sending.replacing:
                return
        found.dropped.append(before.test.id)
        copies = [copy._replace(dropped=True) if copy in own else copy for copy in old]
        if copies != old:
            found.lines.append(Line(come_to(copies, self._unit), copies, None, record, before))


def _alike(line: FieldTest, copies: list[Copy]) -> int:
    return [essence_of(copy.test) for copy in copies if not copy.dropped].count(essence_of(line))
