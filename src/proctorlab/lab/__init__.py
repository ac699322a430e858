"""The laboratory test: specimens, methods, the curve and its review."""

from proctorlab.lab.curve import Curve, analyse
from proctorlab.lab.efforts import compare_efforts
from proctorlab.lab.equipment import Equipment
from proctorlab.lab.method_names import method_named
from proctorlab.lab.methods import Method
from proctorlab.lab.one_point import OnePoint, one_point
from proctorlab.lab.oversize import Oversize
from proctorlab.lab.records import CompactionTest, OutsideResult, Peak, Soil
from proctorlab.lab.specimens import Specimen
from proctorlab.sample.tins import Tin

__all__ = [
    "CompactionTest",
    "Curve",
    "Equipment",
    "Method",
    "OnePoint",
    "OutsideResult",
    "Oversize",
    "Peak",
    "Soil",
    "Specimen",
    "Tin",
    "analyse",
    "compare_efforts",
    "method_named",
    "one_point",
]
