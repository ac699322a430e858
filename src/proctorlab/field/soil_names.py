"""Whether two descriptions are of one soil."""

import re
from functools import lru_cache

_KINDS = re.compile(
    r"(?i)\b(clay|silt|sand|gravel|rock|chalk|shale|caliche|till|loam|loess|peat|marl|aggregate|"
    r"limestone|sandstone|mudstone|laterite|arcilla|argila|argile|limo|limon|silte|arena|areia|"
    r"sable|grava|gravier|cascalho|schluff|kies|lehm)s?\b"
)
_FILLS = re.compile(
    r"(?i)\b(?:\w+rock|fill|backfill|borrow|import\w*|native|select|capping|sub-?base|"
    r"base(?: course)?|"
    r"road ?base|crush\w+|granular|cohesive|stone|topsoil|millings|recycled|screenings|scalpings|"
    r"hardcore|murram|moorum|gsb|wmm|abc|(?:class|type) ?\d\w{0,2}|[16][a-fn]\d)\b"
)
_MADE = re.compile(
    r"(?i)\b(?:import(?:ed)?\b|crushed|crusher|recycled|millings|aggregate|capping|sub-?base|"
    r"base (?:course|rock)|road ?base|(?:lime|cement)[ -](?:treat|stabili|modif)|gsb|wmm|"
    r"(?-i:ABC?)\b(?!-)|rca\b|dga\b|select\b|topsoil(?! (?:was )?(?:strip|remov))|bedding|"
    r"pit[ -]run|class \d|type [1-3]\b|6f\d|[gc]bc\b|gab\b|ctb\b|granular [ab]\b|"
    r"(?-i:CA)[ -]?\d\d?\b|\d\d(?-i:AA)\b)"
)
_IN_FULL = {
    "brn": "brown",
    "br": "brown",
    "gry": "gray",
    "grey": "gray",
    "lt": "light",
    "dk": "dark",
}
_TEXTURES = frozenset({"sandy", "silty", "clayey", "gravelly", "lean", "fat", "organic", "crushed"})
_LOOKS = re.compile(
    r"(?i)\b(?:light|dark|brown|grey|gray|red|tan|black|yellow|orange|white|\w+ish|lean|fat|fine|"
    r"coarse|sandy|silty|clayey|gravelly|stiff|soft|poorly|well|graded|crushed|imported|native)\b"
)
_ASIDES = re.compile(r"(?i)\b(?:with|w/|some|trace|con|com|avec|mit)\b.*")


@lru_cache(maxsize=4096)
def soil_kinds(description: str) -> frozenset[str]:
    """`clay` from "Brown sandy CLAY with gravel"."""
    return frozenset(kind.casefold() for kind in _KINDS.findall(_ASIDES.sub("", description[:200])))


def names_a_fill(text: str) -> bool:
    """A kind of soil, or a material by its trade name: "Class 6F2 capping"."""
    return bool(soil_kinds(text) or _FILLS.search(re.sub(r"(?i)\bno \w+", "", text[:200])))


def made_fills(text: str) -> frozenset[str]:
    """Words for a fill that is made or brought in, unless the test is only said to be under it."""
    plain = re.sub(r"(?i)\b(?:for|before|prior to|under|below|beneath|no)\b[^,;.]*", "", text[:200])
    return frozenset(found.casefold()[:5] for found in _MADE.findall(plain))


def describes_a_soil(text: str) -> bool:
    """Whether it is a soil's description and nothing else: "Grey silty sand"."""
    main = _ASIDES.sub("", text[:200])
    rest = _KINDS.sub("", _LOOKS.sub("", main))
    return bool(_KINDS.search(main) and _LOOKS.search(main)) and not re.search(r"\w", rest)


@lru_cache(maxsize=4096)
def _words(description: str) -> frozenset[str]:
    plain = re.sub(
        r"(?<=[a-z]{3}) \([a-z-]{2,5}\)", "", _ASIDES.sub("", description[:200]).casefold()
    )
    return frozenset(_IN_FULL.get(word, word) for word in re.findall(r"\w+", plain))


def are_same_soil(one: str, other: str) -> bool:
    """One is the other, or the other at more length: "Clay" and "Brown clay with gravel"."""
    first, second = _words(one), _words(other)
    if first == second or not (first and second):
        return first == second
    return soil_kinds(one) == soil_kinds(other) != frozenset() and (
        first <= second or second <= first
    )


def are_one_soil(one: str, other: str) -> bool:
    """Stricter, for two lines of one log, where "Clay" and "Sandy clay" are meant to differ."""
    return are_same_soil(one, other) and _TEXTURES.isdisjoint(_words(one) ^ _words(other))


def are_other_soils(one: str, other: str) -> bool:
    """Only where both say what they are, and have nothing in common."""
    return any(
        kinds(one) and kinds(other) and kinds(one).isdisjoint(kinds(other))
        for kinds in (soil_kinds, _courses)
    )


@lru_cache(maxsize=4096)
def _courses(description: str) -> frozenset[str]:
    plain = re.sub(r"sub[ -]", "sub", description[:200].casefold())
    return frozenset(re.findall(r"\b(?:subgrade|subbase|base|capping|embankment|bedding)\b", plain))
