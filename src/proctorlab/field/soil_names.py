"""Whether two descriptions are of one soil."""

import re
from functools import lru_cache

_KINDS = re.compile(
    r"(?i)\b(clay|silt|sand|gravel|rock|chalk|shale|caliche|till|loam|loess|peat|marl|aggregate|"
    r"limestone|sandstone|mudstone|laterite|arcilla|argila|argile|limo|limon|silte|arena|areia|"
    r"sable|grava|gravier|cascalho|schluff|kies|lehm)s?\b"
)
_ASIDES = re.compile(r"(?i)\b(?:with|w/|some|trace|con|com|avec|mit)\b.*")


@lru_cache(maxsize=4096)
def soil_kinds(description: str) -> frozenset[str]:
    """`clay` from "Brown sandy CLAY with gravel"."""
    return frozenset(kind.casefold() for kind in _KINDS.findall(_ASIDES.sub("", description[:200])))


@lru_cache(maxsize=4096)
def _words(description: str) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", _ASIDES.sub("", description[:200]).casefold()))


def are_same_soil(one: str, other: str) -> bool:
    """One is the other, or the other at more length: "Clay" and "Brown clay with gravel"."""
    first, second = _words(one), _words(other)
    if first == second or not (first and second):
        return first == second
    return soil_kinds(one) == soil_kinds(other) != frozenset() and (
        first <= second or second <= first
    )


def are_other_soils(one: str, other: str) -> bool:
    """Only where both say what they are, and have nothing in common."""
    kinds = soil_kinds(one), soil_kinds(other)
    return all(kinds) and kinds[0].isdisjoint(kinds[1])
