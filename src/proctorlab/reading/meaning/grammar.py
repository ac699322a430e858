"""One small grammar for a test's terms, wherever they are written: "95% Mod / ±2%", "118 @ 12".

Each rule takes its words out of the text. What is left over says how far the result can be trusted.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Literal, NamedTuple

from proctorlab.errors import InputError
from proctorlab.lab.method_names import spelling
from proctorlab.reading.meaning.plain import (
    NUMBER,
    in_plain_words,
    with_plain_signs,
    without_efforts,
)
from proctorlab.units import BY_SYMBOL, Unit, check_density, find_unit, infer_density_unit

About = Literal["compaction", "water", "air", "peak", "effort", "anything"]
"""What the heading over the text says that it is."""
Term = tuple[str, float | str]

LONGEST_TEXT = 600
_MOST_POINTS = 5
"""A wider ± than this is no distance from the optimum; from 10 up it is a share of it."""

_N = rf"(?<![\d.]){NUMBER}(?![\d.]*\d)"
_BOUND = r"(?:>=|<=)"
_DENSITY = re.compile(
    rf"({_N}) ?(pcf|(?:lbs?|kg|mg|kn|g|gm|t) ?/ ?(?:c?m ?3|cc|ft ?3|cu\.? ?ft|cf))\b"
)
_LENGTH = rf'(?<![\d./-])({NUMBER})[ -]?(in(?:ch(?:es)?)?\b\.?|"|[mc]?m\b)'
_LIFT = r"(?:(?:loose|compacted) )?(?:lift|layer)s?(?: (?:thickness(?:es)?|depth))?"
_AT_MOST = r"(?:\bmax\w*\.?|<=|(?:shall |must )?not (?:to )?exceed\w*|not? (?:more|thicker) than)"
_THICKEST_LIFT = re.compile(
    rf"(?:{_AT_MOST} +{_LIFT}|\b{_LIFT}[ :]+{_AT_MOST})(?: of|[ :=])*{_LENGTH}"
    rf"|{_AT_MOST} +{_LENGTH} {_LIFT}|{_LENGTH} (?:{_AT_MOST} {_LIFT}|{_LIFT} max\w*\b(?! d))"
    rf"|\b{_LIFT}[ :=]+{_LENGTH} max\w*\b(?! d)"
)
_FEWEST_PASSES = re.compile(
    r"(?:\bmin\w*\.?|at least|>=)(?: of)? +[1-9]\d? (?:roller )?passes\b"
    r"|\b[1-9]\d? (?:roller )?passes min\w*\b(?!\.? ?\d)"
)
_END = rf"(?:opt ?)?[+-]{NUMBER}%?(?: opt\b)?|{_N}%? (?:above|below)(?: opt)?|opt|{_N}%?"
_GRAMMAR_WORDS = frozenset(
    "opt mdd rc water air dr rock gs corr must >= <= >=! <=! within to at , @ % -".split()
)
_OF_TERMS = frozenset("opt mdd rc water dr rock gs corr must >= <= ±".split())


class Parsed(NamedTuple):
    terms: tuple[Term, ...] = ()
    rest: frozenset[str] = frozenset()
    """Words that may limit where the terms hold, such as "under pavements"."""
    numbers_left: bool = False
    demanded: bool = False
    """Whether it says that something is required, and does not just report it."""
    topics: frozenset[str] = frozenset()
    """The grammar's own words in it."""
    unit: Unit | None = None
    numbers: tuple[str, ...] = ()
    """Those that are left."""


class _Parser:
    def __init__(self, text: str, about: About, unit: Unit | None) -> None:
        self.about, self.unit = about, unit
        self.terms: list[Term] = []
        self.densities: list[float] = []
        signs, efforts = without_efforts(with_plain_signs(text), about in ("compaction", "effort"))
        self.efforts = sorted(efforts, key=lambda method: method.key in ("standard", "modified"))
        signs = _FEWEST_PASSES.sub(self._passes, _THICKEST_LIFT.sub(self._lift, signs))
        self.text = in_plain_words(_DENSITY.sub(self._density, signs))
        self.topics = frozenset(re.findall(r"[a-z]+|[<>]=|±", self.text)) & (_OF_TERMS | {"air"})
        self.demanded = about in ("compaction", "water", "air") or bool(
            self.topics & {"must", ">=", "<=", "±"} or "within" in self.text
        )
        self.text = " ".join(re.sub(r"\bmust\b(?: to\b)?|(?<=rc) to\b", " ", self.text).split())

    def _density(self, match: re.Match[str]) -> str:
        if (unit := find_unit(match[2].replace(" ", ""))) is None:
            return match[0]
        try:
            check_density(float(match[1]), unit)
        except InputError:
            return match[0]
        self.unit = self.unit or unit
        self.densities.append(unit.to_inner(float(match[1])))
        return f" dens_{chr(96 + min(len(self.densities), 26))} "

    def _lift(self, match: re.Match[str]) -> str:
        [(number, symbol)] = re.findall(_LENGTH, match[0])
        metres = BY_SYMBOL["in" if symbol[0] in 'i"' else symbol].to_inner(float(number))
        self.terms += [("max_lift_m", metres)] * (metres > 0)
        return " ; must "

    def _passes(self, match: re.Match[str]) -> str:
        self.terms += [("min_passes", float(count)) for count in re.findall(r"\d+", match[0])]
        return " ; must "

    def _inner(self, word: str) -> float | None:
        if word.startswith("dens_"):
            return self.densities[ord(word[-1]) - 97]
        if "." not in word and float(word) < 80:
            return None  # "Proctor 2" is a name.
        try:
            unit = self.unit or infer_density_unit([float(word)])
            check_density(float(word), unit)
        except InputError:
            return None
        self.unit = unit
        return unit.to_inner(float(word))

    def _take(self, pattern: str, rule: Callable[[re.Match[str]], list[Term] | None]) -> None:
        compiled, start = re.compile(pattern), 0
        while match := compiled.search(self.text, start):
            if terms := rule(match):
                self.terms += terms
                self.text = f"{self.text[: match.start()]} ; {self.text[match.end() :]}"
            start = match.start() + 1

    def _has(self, *terms: str) -> bool:
        return any(term in terms for term, _ in self.terms)

    def parse(self) -> Parsed:
        if self.about != "water":
            self._peaks()
            self._soil()
        self._shares()
        self._air_and_relative_density()
        if self.about not in ("water", "air", "peak"):
            self._compaction()
        self._water()
        clashes = len({method.effort for method in self.efforts}) > 1
        if self.efforts and not clashes:
            asked = self._has("min_compaction_pct") or (self.demanded and not self._has("mdd"))
            self.terms.append(("effort" if asked else "peak_effort", spelling(self.efforts[0])))
        words = re.findall(r"[^\W\d]\w*|\d[\d.]*", self.text)
        numbers = [w for w in words if w[0].isdigit() or w.startswith("dens_")]
        if numbers and sum(term.startswith("water_") for term, _ in self.terms) == 1:
            # Half a limit of water, with a figure left over, may well be the wrong half.
            self.terms = [term for term in self.terms if not term[0].startswith("water_")]
        return Parsed(
            tuple(self.terms),
            frozenset(words) - _GRAMMAR_WORDS - set(numbers),
            bool(numbers) or (clashes and self._has("min_compaction_pct")),
            self.demanded,
            self.topics,
            self.unit,
            tuple(numbers),
        )

    def _peaks(self) -> None:
        density = rf"(?P<density>dens_[a-z]|{_N}(?!%))"

        def peak(match: re.Match[str]) -> list[Term] | None:
            parts = match.groupdict()
            marked = parts.get("joint") == "@" or "opt" in match[0] or self.about == "peak"
            at = parts.get("joint") == "at" and "dens_" in match[0] and ">=" not in self.topics
            if not (marked or at or "mdd" in self.topics):
                return None
            word, water = parts["density"], parts.get("water")
            may_be_a_limit = (
                word.isdigit() and int(word) <= 105 and not water and self.about != "peak"
            )
            if may_be_a_limit or (water and not 2 < float(water) < 60):
                return None
            if (mdd := self._inner(word)) is None:
                return None
            prefix = "corrected_" * ("corr" in match[0])
            return [(f"{prefix}mdd", mdd), *([(f"{prefix}omc", float(water))] if water else [])]

        lead = r"(?:corr )?(?:mdd[ ,-]*)*(?:corr )?"
        water = (
            rf"(?:(?:corr )?opt |water )?(?P<water>{_N})%?(?: opt\b| water\b)?(?![%\d.]|-\d| to)"
        )
        self._take(rf"{lead}{density} ?(?:mdd )?(?P<joint>@|at|,|) ?{water}(?: corr$)?", peak)
        self._take(rf"(?:corr )?(?:mdd[ ,-]*)+(?:corr )?{density}(?: corr$)?", peak)
        if self.about == "peak":
            self._take(rf"{lead}{density}(?: corr$)?", peak)
        self._take(
            rf"\bopt ?%? ({_N})%? ({_N})%? corr\b",
            lambda m: [("omc", float(m[1])), ("corrected_omc", float(m[2]))],
        )
        self._take(
            rf"(?<![\d%] )(corr )?opt ({_N})%?(?![%\d.]|-\d| to| above| below)",
            lambda m: [("corrected_omc" if m[1] else "omc", float(m[2]))] * (4 < float(m[2]) < 60),
        )
        if self.demanded and self.about != "peak":
            self._take(r"(?<=% )(?:mdd )?(dens_[a-z])", lambda m: [("mdd", self._inner(m[1]) or 0)])
            self._take(
                r"(?<!<= )dens_[a-z]",
                lambda m: [("min_dry_density_Mg_m3", self._inner(m[0]) or 0)],
            )

    def _soil(self) -> None:
        self._take(
            rf"\bgs ({_N})(?!%)", lambda m: [("gs", float(m[1]))] * (2 <= float(m[1]) <= 3.5)
        )
        if not self.demanded:
            self._take(
                rf"({_N})% rock\b|\brock (?:corr\w* )?({_N})%",
                lambda m: [("oversize", float(m[1] or m[2]))] * (float(m[1] or m[2]) < 80),
            )

    def _shares(self) -> None:
        tail = r"(?: opt\b)?" if self.about == "water" else r" opt\b"

        def between(match: re.Match[str]) -> list[Term] | None:
            low, high = float(match[1]), float(match[2])
            least_high = 80 if "opt" in match[0] and high - low > 10 else 100
            fits = 50 <= low <= 100 and least_high <= high <= 150 and low < high
            return [("min_water_share_pct", low), ("max_water_share_pct", high)] * fits

        self._take(rf"({_N})%?(?: to |-)({_N})%?{tail}(?![+±-])", between)
        bound, share = rf"(?P<bound>{_BOUND})", r"(?P<n>1[0-5]\d)% opt\b"
        for pattern in (rf"{bound} {share}(?![+±-])", rf"{share} {bound}!?$"):
            self._take(
                pattern,
                lambda m: [
                    (f"{'min' if m['bound'] == '>=' else 'max'}_water_share_pct", float(m["n"]))
                ],
            )

    def _air_and_relative_density(self) -> None:
        def air(match: re.Match[str]) -> list[Term] | None:
            fits = self.demanded and 1 <= float(match["n"]) <= 30 and ">=" not in match[0]
            return [("max_air_voids_pct", float(match["n"]))] * fits

        self._take(rf"(?:<= )?air (?:{_BOUND} )?(?P<n>{_N})%?(?: <=!?)?(?![%\d.]|-\d| to)", air)
        self._take(rf"(?:<= )?(?<![+±-])(?P<n>{_N})%? (?:<=!? )?air(?: <=!?)?", air)
        if self.about == "air":
            self._take(rf"^(?:<= )?(?P<n>{_N})%?(?: <=!?)?$", air)
        saturation = r"(?:(?:degree )?(?:of )?saturation|\b(?:sat|sr|dos|s)\b)"
        self._take(
            rf"(?:>= {saturation}|{saturation} (?:must )?>=) (?P<n>{_N})%?(?![%\d.]|-\d| to)"
            rf"|>= (?P<m>{_N})% {saturation}|{saturation} (?P<o>{_N})% >=!?(?! ?\d)",
            lambda m: (
                [("min_saturation_pct", n := float(m["n"] or m["m"] or m["o"]))] * (40 <= n <= 99)
            ),
        )
        self._take(
            rf"\bdr (?:>= )?({_N})%?|({_N})%? (?:>=!? )?dr\b",
            lambda m: (
                [("min_relative_density_pct", float(m[1] or m[2]))]
                * (self.demanded and 30 <= float(m[1] or m[2]) <= 100)
            ),
        )

    def _compaction(self) -> None:
        sure = self.about == "compaction"
        figure = r"(?<![\d.+±])(?:[789]\d|10\d|110)(?:\.\d\d?)?(?![\d.]*\d)"
        if re.search(r"saturat|\b(?:cbr|pwl)\b|passing", self.text) and not self.topics & {
            "rc",
            "mdd",
        }:
            return
        if not (
            sure or "%" in self.text or (self.demanded and self.topics & {"rc", "mdd", "must"})
        ):
            return
        other = (
            r"(?!%? (?:passing|saturat|recycled|complete|confiden|crushed|fines|rock|sand|humid))"
        )

        def span(match: re.Match[str]) -> list[Term] | None:
            low, high = float(match[1]), float(match[2])
            return [("min_compaction_pct", low), ("max_compaction_pct", high)] * (low < high)

        def one(match: re.Match[str]) -> list[Term] | None:
            if "%" in self.text and "%" not in match[0] and not (sure or match["before"]):
                return None
            bound = match["before"] or match["after"] or ""
            # In "95% max dry", or "95% of maximum", the word names the peak.
            upper = bound.startswith("<=") and (bool(match["before"]) or float(match["n"]) >= 100)
            return [("max_compaction_pct" if upper else "min_compaction_pct", float(match["n"]))]

        self._take(rf"({figure})%?(?: to |-)({figure}){other}%?", span)
        # A bound follows its number only if no other number then lacks one: "95 min 100 max".
        trailing = not re.match(rf"[^\d<>]*{_BOUND} [^\d]*\d", self.text)
        before = "(?P<before>)" if trailing else rf"(?:(?P<before>{_BOUND}) (?:(?:rc|mdd) )*)?"
        after = (
            rf"(?: (?:(?:rc|mdd) )*(?P<after>{_BOUND}!?)(?! ?(?:opt|air|"
            r"\d\d?(?:\.\d)?(?!\d)%? (?!<))))?"
        )
        self._take(rf"{before}(?P<n>{figure}){other}%?{after if trailing else '(?P<after>)'}", one)

    def _water(self) -> None:
        named = self.about == "water" or bool(self.topics & {"water", "opt"})
        if not (named or self._has("min_compaction_pct")):
            return

        def around(match: re.Match[str]) -> list[Term] | None:
            middle, half = float(match.groupdict().get("middle") or 0), float(match["half"])
            if middle:
                return [("min_water_pct", middle - half), ("max_water_pct", middle + half)] * (
                    half < middle < 60
                )
            if 10 <= half <= 40:
                return [("min_water_share_pct", 100 - half), ("max_water_share_pct", 100 + half)]
            return [("water_from_pct", -half), ("water_to_pct", half)] * (0 < half <= _MOST_POINTS)

        self._take(rf"(?:(?<![+-])(?P<middle>{_N})%?)?±(?P<half>{NUMBER})%?", around)
        self._take(
            rf"(?P<half>{_N})%? (?:±|above or below|below or above|either side) ?(?=opt|$)", around
        )
        self._take(rf"within (?P<half>{_N})%?(?: opt\b|$| (?=[,;]))(?![+-])", around)
        self._take(rf"(?P<half>{_N})%?±(?= ?opt|$)", around)
        self.text = re.sub(rf"(\+{NUMBER}%?)(?=-\d)", r"\1 , ", self.text)
        self._take(
            rf"(?:>= )?(?<![+±])(?<!(?<![\d%t])-)(?P<one>{_END})(?P<joint> to | , |-| |"
            rf")(?:<= )?(?P<other>{_END})(?![\d.%])",
            self._range,
        )
        leading = rf"(?P<bound>{_BOUND}) (?:water )?(?P<end>{_END})(?![\d.%+-])"
        trailing = rf"(?P<end>{_END}) (?P<bound>{_BOUND})!?"
        for pattern in (trailing, leading) if self.text.endswith("=") else (leading, trailing):
            self._take(pattern, self._one_side)
        if not self._has("water_from_pct", "water_to_pct"):
            self._take(
                r"(?<![\d%] )\b(above|below) opt\b(?![+-])",
                lambda m: [("water_from_pct" if m[1] == "above" else "water_to_pct", 0.0)],
            )

    def _range(self, match: re.Match[str]) -> list[Term] | None:
        (one, signed), (other, other_signed) = _end(match["one"]), _end(match["other"])
        joint = match["joint"].strip()
        if not (signed or other_signed):
            if joint not in ("to", "-") or not one < other < 60:
                return None
            if one == 0 and other <= _MOST_POINTS:
                return [("water_from_pct", 0.0), ("water_to_pct", other)]
            return [("min_water_pct", one), ("max_water_pct", other)]
        if not signed and "below" in match["other"]:
            one = -one
        bare_optimum = "opt" in (match["one"], match["other"])
        unsigned = (one if not signed else other) if signed != other_signed else 0
        if (
            (bare_optimum and unsigned)
            or (not joint and (one * other > 0 or not (signed and other_signed) or bare_optimum))
            or (joint == "-" and not other_signed)
            or (joint == "," and (unsigned or bare_optimum))
        ):
            return None
        dry, wet = sorted((one + 0.0, other + 0.0))
        return [("water_from_pct", dry), ("water_to_pct", wet)] * (-10 <= dry < wet <= 10)

    def _one_side(self, match: re.Match[str]) -> list[Term] | None:
        value, signed = _end(match["end"])
        if "below" in match["end"] and match["bound"] == ">=":
            return None  # "At least 2 below optimum" is used in both senses.
        # "No more than 2 below optimum" limits the dry side.
        lower = (match["bound"] == ">=") != ("below" in match["end"])
        if signed:
            return [("water_from_pct" if lower else "water_to_pct", value)] * (abs(value) <= 10)
        named = self.about == "water" or "water" in self.topics
        return [("min_water_pct" if lower else "max_water_pct", value)] * (named and 3 < value < 60)


def _end(text: str) -> tuple[float, bool]:
    """One end of a range, and whether it is plainly a distance from the optimum."""
    if (found := re.search(rf"[+-]?{NUMBER}", text)) is None:
        return 0.0, True
    value = -float(found[0]) if "below" in text else float(found[0])
    return value + 0.0, found[0][0] in "+-" or "above" in text or "below" in text


@lru_cache(maxsize=4096)
def parse(text: str, about: About = "anything", unit: Unit | None = None) -> Parsed:
    """`unit` is that of a density which has none of its own."""
    if len(text) > LONGEST_TEXT:
        return Parsed(numbers_left=True, topics=frozenset({"must"}), demanded=True)
    return _Parser(text, about, unit).parse()
