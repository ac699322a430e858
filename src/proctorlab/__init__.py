"""Soil compaction testing and earthwork quality control."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from proctorlab.errors import InputError
from proctorlab.findings import Finding
from proctorlab.units import convert

if TYPE_CHECKING:
    from proctorlab.api.curves import chart, export_curves, read_curves, write_report
    from proctorlab.api.field import (
        export_log,
        read_field_tests,
        read_specification,
        write_field_report,
    )
    from proctorlab.api.samples import read_samples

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
    "read_samples",
    "read_specification",
    "write_field_report",
    "write_report",
]


def __getattr__(name: str) -> object:
    """Loaded when first asked for, so that reducing a curve does not wait for the field logs."""
    for part in ("curves", "field", "samples") if name in __all__ else ():
        if hasattr(module := import_module(f"{__name__}.api.{part}"), name):
            return getattr(module, name)
    if not name.startswith("_") and find_spec(f"{__name__}.{name}"):
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
