"""Terms in running text: a footnote, a line of a heading block, a remark.

A figure in such text is taken to matter unless it is plainly something else.
"""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from proctorlab.field.soil_names import soil_kinds
from proctorlab.field.statements import LIMITS, PEAK, Source
from proctorlab.reading.fieldlog.doubts import is_like_a_term
from proctorlab.reading.fieldlog.harmless import BEARING, hides_a_term, is_harmless
from proctorlab.reading.fieldlog.reaches import reaches_in
from proctorlab.reading.fieldlog.said import checked, curve_in, is_whole
from proctorlab.reading.meaning.grammar import LONGEST_TEXT, Parsed, Term, parse
from proctorlab.reading.meaning.headings import understand
from proctorlab.reading.meaning.words import of_remarks
from proctorlab.units import Unit

Level = Literal["", "unknown", "bears"]

_SENTENCES = re.compile(r"(?<=[a-z%)]{2}\.) +(?=[A-Z][a-z]+ [a-z])|\n")
_CLAUSES = re.compile(
    r"(?i)(;|,(?!\d)| and | but |(?= except| unless)|(?<=%) ?/ ?|(?<=[a-z%)]\.) |"
    r" (?=\(\d+ ?% [a-z]))"
)
_WORKS = frozenset(
    f"{of_remarks.EVERYDAY['works']} subgrade formation base subbase capping gsb wmm wbm".split()
)
_OR = re.compile(r"(?i),(?!\d)|&|\b(?:and|or)\b")
_ENDS_IN_WORDS = re.compile(r"(?i)[a-z]{3}\W*$")
_STARTS_WITH_WORDS = re.compile(r"(?i)\W*[a-z]{3}")
_REPORTS = re.compile(
    r"(?i)\b(?:averag|avg|mean\b|lowest|highest|rate\b|achieved|got\b|was\b|were\b|previous|total|"
    r"number of|no\. of|failed at|passed at)"
)
_MARKER = re.compile(
    r"(?i)^\W*?(?:note ?\(?\d{1,2}\)?\W|\(?\d{1,2}[.)](?!\d)|\([a-z]\)|as per [^\W\d]{2,9}:)"
)
_LETTERED = re.compile(r"([A-Z])(?: ?[-–=:]|\.) ")
_OF_TERMS = frozenset({"opt", "mdd", "corr", "must", "dr", "water", "rock", "gs"})
_OF_READINGS = re.compile(
    r"(?i)\b(?:oven|offset|bias|add|subtract|deduct|reads?|speedy|microwave|correct\w+)\b|\bpcf\b"
)
_MOST_PARTS = 40


class Clause(NamedTuple):
    terms: tuple[Term, ...]
    source: Source
    """`heading` if it holds without more ado."""
    places: tuple[frozenset[str], ...] = ()
    """Words that say where it holds; any one set will do."""
    curve: str = ""
    material: str = ""
    unit: Unit | None = None


def _pieces(sentence: str, of_water: bool) -> list[str]:
    """In "Fill 90 %; subgrade and base 95 %", the subgrade goes with the base's figure."""

    def has_terms(piece: str) -> bool:
        plain = reaches_in(piece)[0]
        return bool(parse(plain).terms or (of_water and parse(f"moisture {plain}").terms))

    split = _CLAUSES.split(sentence, _MOST_PARTS)
    pieces, joints = split[::2], ["", *split[1::2], ""]
    stated = [at for at, piece in enumerate(pieces) if has_terms(piece)]
    found = dict(enumerate(pieces))
    for at, piece in enumerate(pieces):
        if at in stated or not (parse(piece).rest or reaches_in(piece)[1]):
            continue
        before = [n for n in stated if n < at and _are_listed(joints[n + 1 : at + 1])][-1:]
        after = [n for n in stated if n > at and _are_listed(joints[at + 1 : n + 1])][:1]
        if before and after:
            # It goes on a list that ends the piece before, or starts the piece after.
            sides = before * bool(_ENDS_IN_WORDS.search(pieces[before[0]]))
            sides += after * bool(_STARTS_WITH_WORDS.match(pieces[after[0]]))
            before, after = sides or before + after, []
        for n in before + after:
            found[n] = f"{found[n]} and {piece}" if n < at else f"{piece} and {found[n]}"
            found.pop(at, None)
    return list(found.values())


def _are_listed(joints: list[str]) -> bool:
    return all(joint.strip().casefold() in (",", "and") for joint in joints)


def _names_a_place(words: frozenset[str]) -> bool:
    return any(word in _WORKS or word.removesuffix("s") in _WORKS for word in words)


def _places_in(text: str, rest: frozenset[str]) -> tuple[frozenset[str], ...]:
    """ "Pads and roads" are two places, but "sand and gravel" is one fill."""
    reaches = {word for word in rest if "=" in word}
    listed = (rest.intersection(re.findall(r"\w+", own.casefold())) for own in _OR.split(text))
    each = [own for own in listed if own]
    if len(each) < 2:
        return (rest,) * bool(rest)
    if any(word.startswith(("depth", "cohesion")) for word in reaches):
        # It may be of just one of them. No line has this word, so the note may mean any.
        return (rest - reaches | {"somewhere"},)
    are_places = all(_names_a_place(own) and not soil_kinds(" ".join(own)) for own in each)
    is_whole = rest == reaches.union(*each)
    return tuple(own | reaches for own in each) if are_places and is_whole else (rest,)


def _parts(text: str) -> list[str]:
    """Whole sentences, unless one gives a term two values: "98 % under slabs, 95 % elsewhere"."""
    parts = []
    for sentence in _SENTENCES.split(text, _MOST_PARTS):
        names = [term for term, _ in parse(reaches_in(sentence)[0]).terms]
        repeats = len(set(names)) < len(names) or len(sentence) > LONGEST_TEXT
        must = "required " if repeats and parse(sentence[:LONGEST_TEXT]).demanded else ""
        # A piece goes on about the sentence's subject: "Moisture: sand ±2, clay 0 to +4".
        of_water = repeats and any("water" in name for name in names)
        for piece in _pieces(sentence, of_water) if repeats else [sentence]:
            is_lost = of_water and not parse(piece).terms and parse(f"moisture {piece}").terms
            parts.append(
                must * ("%" in piece and "@" not in piece) + "moisture " * bool(is_lost) + piece
            )
    return parts


def _loses_a_limit(text: str, parts: list[str]) -> bool:
    """Whether the whole text has one that none of its parts has."""
    found = {term for part in parts for term in parse(reaches_in(part)[0]).terms}
    whole = parse(reaches_in(text)[0]).terms if len(parts) > 1 else ()
    return any(term[0] in LIMITS and term[0] != "effort" and term not in found for term in whole)


def _clause(text: str, parsed: Parsed, curve: str) -> Clause | None:
    found, rest = {term for term, _ in parsed.terms}, parsed.rest
    if found & {"mdd", "corrected_mdd"}:
        # What is left beside a peak describes its soil.
        soil = " ".join(word for word in re.findall(r"[^\W\d]+", text) if word.casefold() in rest)
        material = soil if soil_kinds(soil) else ""
        reaches = frozenset(word for word in rest if "=" in word and not (curve or material))
        source: Source = "possible" if reaches else "heading"
        return Clause(
            parsed.terms, source, (reaches,) * bool(reaches), curve, material, parsed.unit
        )
    if found <= {*PEAK, "effort"}:
        return Clause(parsed.terms, "heading", (), curve)
    source = "heading" if not rest else "possible" if parsed.demanded else "hint"
    if not parsed.demanded and found & {*LIMITS}:
        even = all(isinstance(value, str) or value % 0.5 == 0 for _, value in parsed.terms)
        if _REPORTS.search(text) or not even:
            return None  # It tells of a result.
        source = source if parsed.topics & {"rc", "mdd", "water"} else "hint"
    return Clause(parsed.terms, source, _places_in(text, rest), curve, "", parsed.unit)


def _bears(text: str, parsed: Parsed, strictly: bool) -> bool:
    """Whether what the grammar left of this text may be a term, or a change to a reading."""
    has_terms = any(term != "peak_effort" for term, _ in parsed.terms)
    if not parsed.numbers_left:
        return not is_whole(parsed)
    if has_terms or strictly or _OF_READINGS.search(text):
        return True
    if (
        _REPORTS.search(text)
        and not parsed.demanded
        and not parsed.topics & {"mdd", "rock", "corr"}
    ):
        return False
    of_water = "water" in parsed.topics and not re.search(
        r"(?i)\b(?:moist|water content|m/?c\b)", text
    )
    topics = parsed.topics - {"water"} if of_water and not parsed.demanded else parsed.topics
    bounded = parsed.demanded and ("air" in topics or "%" in text or not parsed.rest)
    return bounded or bool(topics & _OF_TERMS) or any(map(is_like_a_term, parsed.numbers))


@lru_cache(maxsize=4096)
def terms_in(text: str, strictly: bool = False) -> tuple[tuple[Clause, ...], bool]:
    """The clauses, and whether something is left that may bear on a verdict.

    `strictly`, any figure that is left does.
    """
    lettered = _LETTERED.match(text)
    parts = _parts(body := _MARKER.sub("", text[lettered.end() if lettered else 0 :]))
    clauses, bears = [], _loses_a_limit(body, parts)
    for part in parts:
        curve, nameless = curve_in(part)
        placeless, reaches = reaches_in(nameless)
        # With no term beside it, the figure of "top lift 98" may be the term.
        nameless, reaches = (
            (placeless, reaches) if parse(placeless).terms else (nameless, frozenset())
        )
        parsed = parse(nameless)
        parsed = parsed._replace(rest=parsed.rest | reaches)
        if parsed.terms and checked(parsed.terms):
            bears = True
            continue
        curve = curve or (lettered[1] if lettered and "mdd" in dict(parsed.terms) else "")
        if parsed.terms and (clause := _clause(nameless, parsed, curve)):
            clauses.append(clause)
        else:
            parsed = parsed._replace(terms=())
        bears = bears or _bears(nameless, parsed, strictly)
    return tuple(clauses), bears


def clauses_of(text: str, cells: list[str]) -> tuple[tuple[Clause, ...], Level]:
    """The terms in a phrase that stands apart from the tests, and how much the rest matters."""
    label, colon, value = re.sub(r"(?<=\d):(?=\d)|(?<=\bIS):", "h", text).partition(":")
    if not colon and len(cells) > 1:
        label, value = cells[0], " ".join(cells[1:])
    value = value.strip()
    clauses, bears = terms_in(text)
    said = parse(value)
    matters = said.demanded or said.unit or said.topics or hides_a_term(label, value)
    if value and is_harmless(label, None) and not matters:
        return (), ""
    if clauses or bears:
        return clauses, "bears" if bears else ""
    meanings = understand(label).meanings if value else frozenset()
    if _REPORTS.search(label):
        # Earlier standard counts are what today's must be held against.
        return (), "unknown" if re.match(r"(?i)prev|last", label) and re.match(
            r"\d{3,4}$", value
        ) else ""
    if not parse(value or text).numbers and not any(map(is_like_a_term, (value, *cells[1:]))):
        if re.search(r"(?i)(?:moisture|water).*(?:spec|req|limit|range)", label) and value:
            return (), "bears"
        return (), "unknown" if value and colon and not meanings and len(label) < 30 else ""
    if meanings & BEARING or any(map(is_like_a_term, (value or text, *cells[1:]))):
        return (), "bears"
    is_title = not value and len(re.findall(r"[^\W\d]{2,}", text)) > 1 and "%" not in text
    return (), "" if is_title or meanings - {"number", "percent"} else "unknown"
