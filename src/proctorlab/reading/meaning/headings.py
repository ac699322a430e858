"""A heading as a set of meanings and a unit."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from proctorlab.reading.meaning.vocabulary import FILLER, MEANINGS, PHRASES, SYMBOLS
from proctorlab.units import Unit, find_unit

LONGEST_HEADING = 200
PLUS_SIEVE = re.compile(r"(?i)^\s*%?\s*(?:\+|plus) ?(3/4|3/8|#4|no\.? ?4)(?!\d)")
_SIEVE = r" ?(?:3/[48]|# ?4|no\.? ?4|(?:4[.,]75|5|9[.,]5|19|20|37[.,]5) ?mm)(?!\d)(?: ?in\b|\")?"
# Signs and numbers that carry a meaning, and would be lost among the words.
_MARKS = (
    (re.compile(rf"(?i)(?:\+|>|\bplus){_SIEVE}"), " oversize "),
    (re.compile(rf"(?i)(?:(?<![\w.])[-–−]|<|\bminus|\bpassing){_SIEVE}"), " fines "),
    (re.compile(r"(?i)\b(?:astm ?|aashto ?)?(?:d[ -]?4718|t[ -]?224)\b"), " corrected "),
    (re.compile(r"\bM ?%|% ?M\b"), " moisture % "),
)

_SPELLED_OUT = str.maketrans(
    {"ρ": " rho ", "ϱ": " rho ", "γ": " gamma ", "ɣ": " gamma ", "ω": " omega ", "#": " no "}
    | {"ø": " diameter ", "⌀": " diameter "}
)
_PHRASES = [(re.compile(rf"\b(?:{pattern})\b"), words) for pattern, words in PHRASES]
_UNIT_KINDS = ("percent", "density", "mass", "volume", "length", "area", "temperature", "pressure")
# Alone in running text, these are more often a word or a symbol than a unit.
_DOUBTFUL_UNITS = frozenset({"in", "m", "n", "t", "l", "gr", "pc", "cf", "oc", "mi", "yd", "ha"})
_WEAK_MEANINGS = frozenset({"mean", "number", "percent", "max", "optimum", "test", "tin", "point"})
_WEAK_MEANINGS |= {"gauge", "oven", "second", "offset"}


@dataclass(frozen=True, slots=True)
class Heading:
    meanings: frozenset[str]
    unit: Unit | None
    strays: tuple[str, ...]
    """Words that mean nothing to us."""


@lru_cache(maxsize=8192)
def understand(text: str) -> Heading:
    if len(text) > LONGEST_HEADING:
        return Heading(frozenset(), None, ())
    with suppress(UnicodeError):
        text = text.encode("cp1252").decode("utf-8")  # Undoes "mÂ³".
    text = re.sub(r"\b[Nn]\s?[°º]|\b[Nn]\.º", " no ", text).replace("_", " ")
    text = unicodedata.normalize("NFKC", text)
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    text = PLUS_SIEVE.sub("oversize ", text)
    # German forms give the peak as "100 % der Proctordichte", over 97 and 95 % of it.
    text = re.sub(
        r"(?i)^(\d+) ?% (?:der )?(?=proctordichte)", lambda m: "target " * (m[1] != "100"), text
    )
    text = re.sub(r"\b(k?g)[ /]\1\b", " ", text)  # A ratio of masses is no mass.
    if re.search(
        r"(?i)moist|water|\b[mw]/?c\b|dens|mdd|max|opt|omc|unit w|%M|M ?%|\b(?:gs?|sg)\b|grav", text
    ):
        for mark, word in _MARKS:
            text = mark.sub(word, text)
    unit, text = _take_unit(text)
    # What follows = is a formula; a formula in brackets explains the heading, no more.
    text = re.sub(r"\([^()]*\d[^()]*\)", " ", text.split("=")[0])
    meanings, strays = _meanings(text)
    if unit and unit.kind == "percent" and re.fullmatch(r"(?i)\W*(proctor|pr|m)\W*", text):
        # What gauges print: %PR for compaction and %M for water content.
        meanings = {"moisture" if text.strip(" ()").casefold() == "m" else "compaction"}
    if unit and unit.kind == "density" and text.strip(" ()") == "M":
        meanings = {"moisture"}  # A gauge's water per volume.
    symbol = "".join(word for word in strays if word not in FILLER or word in ("d", "y"))
    by_symbol = SYMBOLS.get(symbol, [])
    if "density" in by_symbol and not meanings & {"wet", "dry", "mass"}:
        meanings.update(by_symbol if meanings <= _WEAK_MEANINGS | {"density"} else ())
    elif "density" in by_symbol and "mass" not in meanings:
        meanings.add("density")
    elif meanings <= _WEAK_MEANINGS and (unit is None or unit.kind in ("percent", *by_symbol)):
        meanings.update(by_symbol)
    if unit is not None:
        meanings.add(unit.kind)
        # A heading that spans several columns may say "density" over a mass.
        meanings -= {"density"} if unit.kind in ("mass", "volume") and len(meanings) > 3 else set()
    unknown = tuple(word for word in strays if len(word) > 2 and word not in FILLER)
    if meanings == {"number"} and symbol:
        meanings = set()  # "T #1" numbers something, but not the lines.
    return Heading(frozenset(meanings), unit, () if by_symbol else unknown)


def _take_unit(text: str) -> tuple[Unit | None, str]:
    for start, end in _unit_places(text):
        unit = find_unit(text[start:end].strip(" .:"))
        if unit is not None and unit.kind in _UNIT_KINDS:
            return unit, f"{text[:start]} {text[end:]}"
    return None, text


def _unit_places(text: str) -> Iterator[tuple[int, int]]:
    """Where a unit could stand, likeliest first: in brackets, at the end, then anywhere."""
    for match in reversed(list(re.finditer(r"[(\[{](?:in |en |em )?([^()\[\]{}]+)[)\]}]", text))):
        # (m2) after "mass" is the symbol of British forms, not square metres.
        if not (re.fullmatch(r"[mM][23]", match[1]) and not re.search(r"(?i)vol|area|quant", text)):
            yield match.span(1)
    words = list(re.finditer(r"%|[^\s,;:()\[\]=%]+", text))[-16:]
    for size in (4, 3, 2, 1):
        for first in range(len(words) - size, -1, -1):
            start, end = words[first].start(), words[first + size - 1].end()
            spelling = text[start:end].casefold().strip(".")
            marked_off = end == words[-1].end() and text[:start].rstrip().endswith(
                (",", "/", " in")
            )
            if spelling in ("m2", "m3") and not re.search(r"(?i)vol|area|quant", text):
                continue
            if spelling == "g" and len(words) == 1:
                continue
            if spelling in _DOUBTFUL_UNITS and not (marked_off or text[start:] in ("N", "m", "in")):
                continue
            if size == 1 or re.search(r"[/3]|per|cu", spelling):
                yield start, end
    if slash := re.search(r"/\s*(\S+)$", text):
        yield slash.span(1)


def _meanings(text: str) -> tuple[set[str], list[str]]:
    text = text.casefold().translate(_SPELLED_OUT)
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    )
    plain = " ".join(re.findall(r"[^\W\d]+", letters))
    for pattern, words in _PHRASES:
        plain = pattern.sub(words, plain)
    meanings: set[str] = set()
    strays = []
    for word in plain.split():
        parts = [word] if word in MEANINGS else _compound(word)
        parts = parts or _compound(re.sub(r"([aou])e", r"\1", word))
        meanings.update(MEANINGS[part] for part in parts if part in MEANINGS)
        if not parts:
            strays.append(word)
    return meanings, strays


@lru_cache(maxsize=4096)
def _compound(word: str) -> list[str]:
    """The known words that make up `trockendichte` or `drydensity`; empty if there are none."""
    if word in MEANINGS or word == "proctor":
        return [word]
    for cut in range(min(len(word) - 2, 16), 2, -1):
        known = word[:cut] in MEANINGS or word[:cut] == "proctor"
        if known and len(word) < 40 and (rest := _compound(word[cut:])):
            return [word[:cut], *rest]
    return []
