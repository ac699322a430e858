"""What was said about a test's terms, and by whom."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, get_args

Source = Literal[
    "flag",
    "specification",
    "curve",
    "line",
    "original",
    "table",
    "heading",
    "above",
    "possible",
    "hint",
]
ORDER: tuple[Source, ...] = get_args(Source)
"""The first to state a term governs it. `possible` is a note that may not mean this test. A `hint`
may not be a term at all, so it never governs; but a pass must meet it."""
OF_THE_JOB: tuple[Source, ...] = ("flag", "specification", "curve")

PEAK = ("mdd", "omc", "min_density", "corrected_mdd", "corrected_omc", "peak_effort")
DRY_LIMIT = ("water_from_pct", "min_water_pct", "min_water_share_pct")
WET_LIMIT = ("water_to_pct", "max_water_pct", "max_water_share_pct")
LIMITS = (
    "min_compaction_pct",
    "max_compaction_pct",
    "min_dry_density_Mg_m3",
    "min_relative_density_pct",
    "max_air_voids_pct",
    "min_saturation_pct",
    *DRY_LIMIT,
    *WET_LIMIT,
)
METHOD = ("plant", "max_lift_m", "min_passes")
REQUIREMENTS = (*LIMITS, *METHOD, "effort", "rounding", "water_rounding", "oversize_basis")
"""Each is the name of a field of `Zone`."""
OVERSIZE = ("oversize", "oversize_gs", "oversize_water", "oversize_sieve")
OF_THE_SOIL = (
    *PEAK,
    *OVERSIZE,
    "gs",
    "assumed_gs",
    "uscs",
    "min_dry_density_Mg_m3",
    "min_water_pct",
    "max_water_pct",
)
"""Terms that do not carry over to another curve or soil."""

_TOGETHER = (PEAK, DRY_LIMIT, WET_LIMIT, ("gs", "assumed_gs"))
_GROUP_OF = {term: group for group in _TOGETHER for term in group}


class Statement(NamedTuple):
    """One term, in inner units. An effort is a method's key, and a sieve is in mm."""

    term: str
    value: float | str
    source: Source = "line"
    where: str = ""


Statements = tuple[Statement, ...]


def group_of(term: str) -> tuple[str, ...]:
    """The terms that are settled as one, since each is another way to say the same."""
    return _GROUP_OF.get(term) or (term,)


def figure(statements: Iterable[Statement], term: str) -> float | None:
    for statement in statements:
        if statement.term == term:
            return float(statement.value)
    return None


def word(statements: Iterable[Statement], term: str) -> str:
    for statement in statements:
        if statement.term == term:
            return str(statement.value)
    return ""


def restated(statements: Iterable[Statement], source: Source, where: str = "") -> Statements:
    return tuple(Statement(s.term, s.value, source, where or s.where) for s in statements)


def overlaid(statements: Statements, others: Statements) -> Statements:
    """With the others in place of whatever spoke of the same things."""
    groups = {group_of(other.term) for other in others}
    return (*(s for s in statements if group_of(s.term) not in groups), *others)
