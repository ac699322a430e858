"""A test keeps each file's own copy of its line, and is what those come to when joined.

A file that is sent again changes only its own copy. Only a person overrules another file's.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from proctorlab.field.closure import CLOSES_NOTHING
from proctorlab.field.records import FieldTest
from proctorlab.findings import Finding
from proctorlab.project.corrections import within
from proctorlab.project.stored import StoredCopy, StoredTest, fingerprint
from proctorlab.reading.fieldlog.joining import essence_of, joined
from proctorlab.units import Unit


class Copy(NamedTuple):
    """A `StoredCopy` with its line filled in."""

    test: FieldTest
    log: int | None = None
    was: str | None = None
    dropped: bool = False
    unlinked: bool = False

    def was_read_as(self, line: FieldTest) -> bool:
        return (not self.was and self.test == line) or self._mark() == mark_of(line)

    def _mark(self) -> str:
        return self.was or mark_of(self.test)

    def overruled(self, test: FieldTest) -> "Copy":
        """It remembers what it said, so that its file, unchanged, does not say so again."""
        same = essence_of(test) == essence_of(self.test)
        return self._replace(test=test, was=self.was if same else self._mark())


def mark_of(test: FieldTest) -> str:
    """A job may have had to rename the test."""
    return fingerprint(replace(test, id=""))


def file_of(test: FieldTest) -> str:
    return test.origin.partition(', sheet "')[0]


def copies_of(stored: StoredTest) -> list[Copy]:
    test = stored.offered or stored.test
    return [
        Copy(own.test or test, own.log, own.was, bool(own.dropped), bool(own.unlinked))
        for own in stored.copies or (StoredCopy(),)
    ]


def packed(copies: Sequence[Copy], test: FieldTest) -> tuple[StoredCopy, ...]:
    """For storing beside `test`. Most tests have one copy, which is not written twice."""
    return tuple(
        StoredCopy(
            test=None if own.test is test or own.test == test else own.test,
            log=own.log,
            was=own.was,
            dropped=own.dropped or None,
            unlinked=own.unlinked or None,
        )
        for own in copies
    )


def come_to(copies: Sequence[Copy], unit: Unit) -> FieldTest:
    unlinked = {own.test.origin for own in copies if own.unlinked}
    test = joined([own.test for own in copies], unit, unlinked)
    if files := sorted(file_of(own.test) for own in copies if own.dropped):
        return _with(test, *map(_no_longer_in, files))
    return test


def _no_longer_in(file: str) -> Finding:
    message = (
        f"{file} no longer has this test, so as a retest it closes nothing. If it stands, put its "
        "line back, or import a file that has it as replacing the other (--replace)."
    )
    return Finding(CLOSES_NOTHING, "warning", message)


def _with(test: FieldTest, *findings: Finding) -> FieldTest:
    return replace(test, findings=tuple(dict.fromkeys((*test.findings, *findings))))


def after_edit(before: StoredTest, test: FieldTest) -> tuple[StoredCopy, ...]:
    """The edit takes the place of one copy, and overrules the rest."""
    first, *others = sorted(copies_of(before), key=lambda own: own.test.origin != test.origin)
    # The copy's flag gives this finding, and must be able to take it away.
    dropped = {_no_longer_in(file_of(own.test)) for own in (first, *others) if own.dropped}
    edited = replace(test, findings=tuple(f for f in test.findings if f not in dropped))
    copies = [
        first.overruled(edited),
        *(own.overruled(replace(within(own.test, edited), id=test.id)) for own in others),
    ]
    return packed(
        [own._replace(unlinked=own.unlinked and not test.retest_of) for own in copies], test
    )


def held(stored: StoredTest, finding: Finding) -> tuple[FieldTest, tuple[StoredCopy, ...]]:
    """The test and its copies, with a finding that stays until their lines are changed."""
    test = _with(stored.test, finding)
    return test, packed(
        [own.overruled(_with(own.test, finding)) for own in copies_of(stored)], test
    )
