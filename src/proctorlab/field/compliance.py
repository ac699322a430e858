"""What was measured, held against one basis."""

from typing import NamedTuple

from proctorlab.errors import InputError
from proctorlab.field.basis import Basis
from proctorlab.field.reduction import Measured
from proctorlab.field.results import State, Verdict
from proctorlab.field.specification import NO_REQUIREMENTS
from proctorlab.field.state import state_of
from proctorlab.field.verdicts import judge_density, judge_water
from proctorlab.findings import Finding


class Outcome(NamedTuple):
    state: State
    density: Verdict | None
    water: Verdict | None


def assess(measured: Measured, basis: Basis, findings: list[Finding]) -> Outcome:
    rules = basis.zone or NO_REQUIREMENTS
    reference = basis.reference if basis.usable else None
    state = state_of(measured, reference, basis.soil, basis.oversize, rules, findings)
    return Outcome(
        state, judge_density(state, rules, findings), judge_water(state, rules, findings)
    )


def complies(measured: Measured, basis: Basis) -> bool:
    """Whether every limit is met. Whether the test can be believed is another matter."""
    try:
        _, density, water = assess(measured, basis, [])
    except InputError:
        return False
    return basis.zone is not None and {density, water} <= {"pass", None}
