"""What reading a field log gives."""

from dataclasses import dataclass, field
from typing import Any

from proctorlab.field.records import FieldTest
from proctorlab.findings import Finding
from proctorlab.units import Unit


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

    def extend(self, other: "FieldSheet") -> None:
        self.tests += other.tests
        self.notes += other.notes
        self.columns += other.columns
        self.has_failed_formulas |= other.has_failed_formulas
        self.unit, self.project = self.unit or other.unit, self.project or other.project


def unread_test(name: str, problem: str, **known: Any) -> FieldTest:
    return FieldTest(
        id=name, readings={}, findings=(Finding("unreadable", "invalid", problem),), **known
    )


def is_unread(test: FieldTest) -> bool:
    return not test.readings and not test.is_void
