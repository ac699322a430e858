"""What reading a field log gives."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, cast

from proctorlab.errors import listed, quoted
from proctorlab.field.closure import CLOSES_NOTHING
from proctorlab.field.readings import Readings
from proctorlab.field.records import FieldTest
from proctorlab.field.terms import curve_named
from proctorlab.findings import Finding
from proctorlab.units import Unit

_TWO_CURVES = Finding(
    "not-understood", "warning", "Two files name different curves for this test. Correct one."
)
TWO_ORIGINALS = Finding(
    CLOSES_NOTHING,
    "warning",
    "This retest closes nothing: two files differ on what it retests. Correct one.",
)


@dataclass(slots=True)
class FieldSheet:
    """The tests in one or more files, and how they were read."""

    tests: list[FieldTest] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    columns: list[tuple[tuple[str, str], ...]] = field(default_factory=list)
    unit: Unit | None = None
    project: str = ""
    has_failed_formulas: bool = False
    """If so, the file was understood even though none of its lines can be judged."""
    withdrawn: list[FieldTest] = field(default_factory=list)
    """Void lines with no readings. They matter only to a job that has an earlier copy."""
    fields: set[str] = field(default_factory=set)
    """Those that it has columns for, so that a blank in one is meant."""

    def extend(self, other: "FieldSheet") -> None:
        self.tests += other.tests
        self.withdrawn += other.withdrawn
        self.fields |= other.fields
        self.notes += other.notes
        self.columns += other.columns
        self.has_failed_formulas |= other.has_failed_formulas
        self.unit, self.project = self.unit or other.unit, self.project or other.project

    def drop_repeats(self) -> None:
        """A running log, or a summary sheet, repeats the lines of the daily ones."""
        if len({test.origin for test in self.tests}) < 2:
            return
        latest: dict[tuple[object, ...], int] = {}
        repeated = set()
        for index, test in enumerate(self.tests):
            key = (test.id, test.date, test.place, *test.readings.values())
            if (before := latest.get(key)) is not None and _repeats(test, self.tests[before]):
                self.tests[before] = joined(self.tests[before], test)
                repeated.add(index)
            else:
                latest[key] = index
        if repeated:
            names = listed([quoted(self.tests[index].id) for index in sorted(repeated)], most=5)
            self.notes.append(f"Tests that stand in two logs were taken once: {names}.")
            self.tests = [test for index, test in enumerate(self.tests) if index not in repeated]


def essence_of(test: FieldTest) -> FieldTest:
    """All that its line says, less where it stood."""
    return replace(
        test,
        findings=tuple(
            Finding(f.code, f.severity, "") for f in test.findings if f.code != "reading"
        ),
        readings=cast(Readings, dict(sorted(test.readings.items()))),
        stated=tuple(statement._replace(where="") for statement in test.stated),
        origin="",
        line=0,
    )


def _repeats(test: FieldTest, other: FieldTest) -> bool:
    """They have one number, place and set of readings, and perhaps other remarks."""
    people = {test.technician, other.technician} - {""}
    return bool(test.date and test.readings) and test.origin != other.origin and len(people) < 2


def joined(one: FieldTest, other: FieldTest) -> FieldTest:
    """With all that either says, since nothing tells which is the newer."""
    if essence_of(one) == essence_of(other):
        return one
    said = {statement[:3] for statement in one.stated}
    claims = {one.retest_of, other.retest_of} - {""}
    curves = {curve_named(own).casefold() for own in (one, other)} - {""}
    remarks = [text for text in (one.remarks, other.remarks) if text]
    verdicts = {one.stated_verdict, other.stated_verdict}
    blanks = (own.name for own in fields(one) if getattr(one, own.name) in ("", None))
    return replace(
        replace(one, **{name: getattr(other, name) for name in blanks}),
        stated=(*one.stated, *(s for s in other.stated if s[:3] not in said)),
        readings=cast(Readings, {**other.readings, **one.readings}),
        findings=tuple(
            dict.fromkeys(
                (
                    *one.findings,
                    *other.findings,
                    *[TWO_ORIGINALS] * (len(claims) > 1),
                    *[_TWO_CURVES] * (len(curves) > 1),
                )
            )
        ),
        remarks=next((r for r in remarks if all(own in r for own in remarks)), "; ".join(remarks)),
        kept=tuple(dict.fromkeys((*one.kept, *other.kept))),
        stated_verdict=next((v for v in ("fail", "undecided", "pass") if v in verdicts), None),
    )


def unread_test(name: str, problem: str, **known: Any) -> FieldTest:
    return FieldTest(
        id=name, readings={}, findings=(Finding("unreadable", "invalid", problem),), **known
    )


def is_unread(test: FieldTest) -> bool:
    return not test.readings and not test.is_void
