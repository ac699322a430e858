"""What reading a field log gives."""

from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from proctorlab.errors import listed, quoted
from proctorlab.field.names import exact_key
from proctorlab.field.records import FieldTest
from proctorlab.findings import Finding
from proctorlab.reading.fieldlog.joining import joined
from proctorlab.reading.fieldlog.sameness import is_disputed, is_repeat
from proctorlab.units import BY_SYMBOL, Unit

_MOST_NAMESAKES = 50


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
    """Void lines with no readings. They matter only where there is another copy."""
    fields: set[str] = field(default_factory=set)
    """Those that it has columns for, so that a blank in one is meant."""
    linking: set[str] = field(default_factory=set)
    """The origins that have a column for a retest's original."""

    def extend(self, other: "FieldSheet") -> None:
        self.tests += other.tests
        self.withdrawn += other.withdrawn
        self.fields |= other.fields
        if "retest_of" in other.fields:
            self.linking |= other.linking or {test.origin for test in other.tests}
        self.notes += other.notes
        self.columns += other.columns
        self.has_failed_formulas |= other.has_failed_formulas
        self.unit, self.project = self.unit or other.unit, self.project or other.project

    def drop_repeats(self) -> None:
        """A running log, or a summary sheet, repeats the lines of the daily ones."""
        if len({test.origin for test in chain(self.tests, self.withdrawn)}) < 2:
            return
        groups = _grouped(self.tests, self.withdrawn)
        if repeated := [quoted(copies[0].id) for copies in groups if len(copies) > 1]:
            names, unit = listed(repeated, most=5), self.unit or BY_SYMBOL["Mg/m³"]
            self.notes.append(f"Tests that stand in two logs were taken once: {names}.")
            self.tests = [joined(copies, unit, self.linking) for copies in groups]


def _grouped(tests: list[FieldTest], withdrawn: list[FieldTest]) -> list[list[FieldTest]]:
    """Each test's copies, with at most one from any sheet."""
    groups = [[test] for test in chain(tests, withdrawn)]
    namesakes: dict[object, list[list[FieldTest]]] = {}
    for group in groups:
        if (test := group[0]).date and not is_unread(test):
            namesakes.setdefault((exact_key(test.id), test.date), []).append(group)
    for own in (own for own in namesakes.values() if len(own) > 1):
        for fits in (is_repeat, is_disputed):
            own = list(filter(None, own))
            for at, group in enumerate(own):
                for earlier in own[: min(at, _MOST_NAMESAKES)]:
                    apart = {test.origin for test in group}.isdisjoint(t.origin for t in earlier)
                    if apart and any(fits(one, other) for one in group for other in earlier):
                        earlier += group
                        group.clear()
    return list(filter(None, groups[: len(tests)]))


def unread_test(name: str, problem: str, **known: Any) -> FieldTest:
    return FieldTest(
        id=name, readings={}, findings=(Finding("unreadable", "invalid", problem),), **known
    )


def is_unread(test: FieldTest) -> bool:
    return not test.readings and not test.is_void
