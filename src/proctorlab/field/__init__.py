"""Field control: density tests, specifications, verdicts and lots."""

from proctorlab.field.log import Log, judge
from proctorlab.field.readings import Readings
from proctorlab.field.records import FieldTest, Place, Reference
from proctorlab.field.results import Result
from proctorlab.field.specification import Specification, Zone

__all__ = [
    "FieldTest",
    "Log",
    "Place",
    "Readings",
    "Reference",
    "Result",
    "Specification",
    "Zone",
    "judge",
]
