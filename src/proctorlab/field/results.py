"""A judged field test."""

from typing import Literal, NamedTuple

from proctorlab.field.readings import TestMethod
from proctorlab.field.records import FieldTest, Reference
from proctorlab.field.reduction import Measured
from proctorlab.field.specification import Zone
from proctorlab.field.statements import Statements, word
from proctorlab.findings import Finding

Verdict = Literal["pass", "fail", "undecided"]
Fraction = Literal["as tested", "whole soil", "fine fraction"]

ADVICE_CODES = ("roll-again", "add-water", "dry-out", "follow-method", "over-compacted")


def undecided(code: str, message: str) -> Finding:
    """A finding that keeps a test from passing."""
    return Finding(code, "invalid", message)


class State(NamedTuple):
    """The fill, and the peak that it is compared with, both for the same `fraction`."""

    dry_density_Mg_m3: float
    water_content_pct: float | None
    saturation_pct: float | None
    air_voids_pct: float | None
    fraction: Fraction = "as tested"
    max_dry_density_Mg_m3: float | None = None
    optimum_water_content_pct: float | None = None
    relative_compaction_pct: float | None = None
    relative_density_pct: float | None = None
    water_from_optimum_pct: float | None = None


class Result(NamedTuple):
    test: FieldTest
    verdict: Verdict
    findings: tuple[Finding, ...]
    """Worst first."""
    state: State | None = None
    """None if the readings could not be reduced."""
    density_verdict: Verdict | None = None
    water_verdict: Verdict | None = None
    method_verdict: Verdict | None = None
    """Each is None where the specification asks nothing of it."""
    measured: Measured | None = None
    """What was in the ground, before any correction for oversize."""
    reference: Reference | None = None
    zone: Zone | None = None
    """The requirements in force, whether from the specification or the log."""
    terms: Statements = ()
    """Each term that it was judged by, with where it came from."""
    rivals: tuple[Statements, ...] = ()
    """Statements that were outranked, but that a pass must meet as well."""

    @property
    def curve_name(self) -> str:
        own = self.reference and self.reference.id
        return own or word(self.terms, "curve") or self.test.curve

    @property
    def zone_name(self) -> str:
        """Its own or, for a retest that names none, its original's."""
        return self.test.zone or word(self.terms, "zone")

    @property
    def method(self) -> TestMethod | None:
        return self.measured.method if self.measured else self.test.method

    @property
    def next_step(self) -> str:
        """What to do about a test that did not pass."""
        if self.verdict == "pass":
            return ""
        return next(
            (f.message for f in self.findings if f.severity == "invalid" or f.code in ADVICE_CODES),
            "",
        )
