"""Soil compaction testing and earthwork quality control."""

from proctorlab.api.curves import chart, export_curves, read_curves, write_report
from proctorlab.api.field import (
    export_log,
    read_field_tests,
    read_specification,
    write_field_report,
)
from proctorlab.errors import InputError
from proctorlab.findings import Finding
from proctorlab.units import convert

__version__ = "0.1.0"
__all__ = [
    "Finding",
    "InputError",
    "chart",
    "convert",
    "export_curves",
    "export_log",
    "read_curves",
    "read_field_tests",
    "read_specification",
    "write_field_report",
    "write_report",
]
