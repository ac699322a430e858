"""The eight steps, in order, and the outcome of each."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal

from proctorlab.findings import Finding
from proctorlab.lab.review import coverage, expectation, form, gravel, saturation
from proctorlab.lab.review.subject import Outcome, Subject

Result = Literal["passed", "failed", "not checked"]

_CHECKS: tuple[tuple[str, Callable[[Subject], Outcome]], ...] = (
    ("A peak can be read", coverage.check_peak),
    ("Spacing of points", coverage.check_spacing),
    ("Points on both sides", coverage.check_bracketing),
    ("Saturation at optimum", saturation.check_optimum),
    ("Wet side and zero air voids", saturation.check_wet_side),
    ("One rounded peak", form.check_form),
    ("Usual for the soil", expectation.check_usual),
    ("Method suits the gravel", gravel.check_method),
)


@dataclass(frozen=True, slots=True)
class Step:
    number: int
    title: str
    result: Result
    remark: str
    """For a step not checked, what would let it be; for one passed, whether it left a note."""


@cache
def _step(number: int, result: Result, remark: str) -> Step:
    return Step(number, _CHECKS[number - 1][0], result, remark)


def review(subject: Subject) -> tuple[tuple[Step, ...], list[Finding]]:
    steps, findings = [], []
    for number, (_, check) in enumerate(_CHECKS, start=1):
        outcome = check(subject) if subject.points else "needs points"
        if isinstance(outcome, str):
            steps.append(_step(number, "not checked", outcome))
        elif not outcome:
            steps.append(_step(number, "passed", ""))
        else:
            findings += outcome
            noted = all(finding.severity == "note" for finding in outcome)
            steps.append(
                _step(number, "passed", "see note") if noted else _step(number, "failed", "")
            )
    return tuple(steps), findings
