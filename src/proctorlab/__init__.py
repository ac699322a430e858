"""Soil compaction testing and earthwork quality control."""

from proctorlab.api import chart, export_curves, read_curves, write_report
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
    "read_curves",
    "write_report",
]
