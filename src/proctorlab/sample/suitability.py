"""Whether a sample is of the material that a specification allows."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from proctorlab.errors import listed
from proctorlab.sample.grading import Grading
from proctorlab.sample.groups import Group
from proctorlab.sample.material import Material, band_in, groups_in
from proctorlab.sample.results import SampleResult
from proctorlab.sample.sieves import name_of

Verdict = Literal["pass", "fail", "undecided"]
_NEAR_SIEVE = 1.07
"""Within this, as 19 and 20 mm are, the line between two sieves will do."""


class Check(NamedTuple):
    what: str
    required: str
    found: str
    verdict: Verdict


def _range_words(least: float | None, most: float | None, unit: str = "") -> str:
    if least and most is not None:
        return (f"{least:g}" if least == most else f"{least:g} to {most:g}") + unit
    return f"at least {least:g}{unit}" if least else f"at most {most:g}{unit}"


def _within(
    what: str, least: float | None, most: float | None, span: tuple[float, float] | None, unit: str
) -> Iterator[Check]:
    """`span` is the least and most that the sample can have."""
    if not least and most is None:
        return
    required = _range_words(least, most, unit)
    if span is None:
        yield Check(what, required, "not known", "undecided")
        return
    (low, high), top = (round(own, 1) for own in span), 1e9 if most is None else most
    found = f"{low:g}{unit}" if low == high else f"between {low:g} and {high:g}{unit}"
    fails, passes = high < (least or 0) or low > top, (least or 0) <= low and high <= top
    yield Check(what, required, found, "fail" if fails else "pass" if passes else "undecided")


def _span(grading: Grading | None, size: float) -> tuple[float, float] | None:
    if grading is None:
        return None
    is_near = any(1 / _NEAR_SIEVE < own / size < _NEAR_SIEVE for own, _ in grading.points)
    passing = grading.passing(size) if is_near else None
    return grading.between(size) if passing is None else (passing, passing)


def _exactly(value: float | None) -> tuple[float, float] | None:
    return None if value is None else (value, value)


def _of_groups(allowed: list[str], *groups: Group) -> Check:
    """One system's group is enough. A dual symbol is allowed if both of its parts are."""
    verdicts, found = [], []
    for group, is_aashto in zip(groups, (False, True), strict=True):
        if any(own.startswith("A-") == is_aashto for own in allowed):
            fits = {own in allowed or {*own.split("-")} <= {*allowed} for own in group.possible}
            verdicts.append(fits.pop() if len(fits) == 1 else None)
            found.append(
                listed(group.possible, "or") if 0 < len(group.possible) <= 4 else "not known"
            )
    verdict: Verdict = "pass" if True in verdicts else "undecided" if None in verdicts else "fail"
    return Check("Group", listed(allowed, "or", 30), "; ".join(found), verdict)


def checks_of(result: SampleResult, limits: Material, us: bool = False) -> list[Check]:
    grading, plasticity, checks = result.grading, result.plasticity, list[Check]()
    if size := limits.max_particle_mm:
        checks += _within(f"Passing {name_of(size, us)}", 100, 100, _span(grading, size), " %")
    finest = 0.063 if result.is_british else 0.075
    fines = _exactly(result.fractions.fines) or _span(grading, finest)
    what = f"Fines, passing {name_of(finest, us and not result.is_british)}"
    checks += _within(what, limits.min_fines_pct, limits.max_fines_pct, fines, " %")
    if plasticity.is_non_plastic and not plasticity.liquid_limit and limits.max_liquid_limit:
        required = _range_words(None, limits.max_liquid_limit)
        checks.append(Check("Liquid limit", required, "not plastic", "pass"))
    else:
        liquid = _exactly(plasticity.liquid_limit)
        checks += _within("Liquid limit", None, limits.max_liquid_limit, liquid, "")
    least, most = limits.min_plasticity_index, limits.max_plasticity_index
    checks += _within("Plasticity index", least, most, _exactly(plasticity.plasticity_index), "")
    if allowed := groups_in(limits.groups):
        checks.append(_of_groups(allowed, result.uscs, result.aashto))
    for size, least, most in band_in(limits.grading):
        checks += _within(f"Passing {name_of(size, us)}", least, most, _span(grading, size), " %")
    return checks


def suitability(result: SampleResult, checks: list[Check]) -> str:
    """What was not understood, or does not add up, never helps a sample to be suitable."""
    verdicts = {check.verdict for check in checks}
    if "fail" in verdicts:
        return "unsuitable"
    return "suitable" if verdicts == {"pass"} and result.status == "ok" else "undecided"
