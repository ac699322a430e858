"""Design and planning: whether a specification can be built, and the calculators."""

from proctorlab.design.borrow import borrow_volume
from proctorlab.design.buildability import Buildability, check_specification
from proctorlab.design.classifying import classify_soil
from proctorlab.design.densities import layer_settlement, relative_density, saturation_table
from proctorlab.design.earthwork import fill_volume, tests_required, water_to_add
from proctorlab.design.field_checks import field_test, hilf
from proctorlab.design.laboratory import (
    compaction_energy,
    oversize_correction,
    prepare_specimens,
    rammer_passes,
)
from proctorlab.design.phases import phase_relations
from proctorlab.design.plant import choose_plant
from proctorlab.design.preload import preloading
from proctorlab.design.stabilisation import binder_dose, blend_soils, choose_treatment
from proctorlab.design.tamping import dynamic_compaction
from proctorlab.design.typical import (
    estimate_from_limits,
    likely_groups,
    typical_gs,
    typical_values,
)
from proctorlab.design.vibro import vibroflotation
from proctorlab.design.working import Calculation

__all__ = [
    "Buildability",
    "Calculation",
    "binder_dose",
    "blend_soils",
    "borrow_volume",
    "check_specification",
    "choose_plant",
    "choose_treatment",
    "classify_soil",
    "compaction_energy",
    "dynamic_compaction",
    "estimate_from_limits",
    "field_test",
    "fill_volume",
    "hilf",
    "layer_settlement",
    "likely_groups",
    "oversize_correction",
    "phase_relations",
    "preloading",
    "prepare_specimens",
    "rammer_passes",
    "relative_density",
    "saturation_table",
    "tests_required",
    "typical_gs",
    "typical_values",
    "vibroflotation",
    "water_to_add",
]
