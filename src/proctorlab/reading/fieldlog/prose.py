"""Terms in running text: a footnote, a line of a heading block, a remark."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from proctorlab.field.soil_names import soil_kinds
from proctorlab.field.statements import LIMITS, PEAK, Source
from proctorlab.reading.fieldlog.doubts import is_like_a_term
from proctorlab.reading.fieldlog.harmless import BEARING, is_harmless
from proctorlab.reading.fieldlog.said import checked, curve_in, is_whole
from proctorlab.reading.meaning.grammar import LONGEST_TEXT, Parsed, Term, parse, speaks_of_terms
from proctorlab.reading.meaning.headings import understand
from proctorlab.reading.meaning.plain import in_plain_words, with_plain_signs
from proctorlab.units import Unit

Level = Literal["", "unknown", "bears"]

_SENTENCES = re.compile(r"(?<=[a-z%)]{2}\.) +(?=[A-Z][a-z]+ [a-z])|\n")
_CLAUSES = re.compile(r"(?i);|,(?!\d)| and | but |(?= except| unless)|(?<=%) ?/ ?|(?<=[a-z%)]\.) ")
_REPORTS = re.compile(
    r"(?i)\b(?:averag|avg|mean|lowest|highest|rate|achieved|got|was|were|read\w*|result)"
)
_MARKER = re.compile(r"(?i)^\W*?(?:note ?\(?\d{1,2}\)?\W|\(?\d{1,2}[.)](?!\d)|\([a-z]\))")


class Clause(NamedTuple):
    terms: tuple[Term, ...]
    source: Source
    """`heading` if it holds without more ado."""
    qualifier: frozenset[str] = frozenset()
    curve: str = ""
    material: str = ""
    unit: Unit | None = None


def _parts(text: str) -> list[str]:
    """Whole sentences, unless one gives a term two values: "98 % under slabs, 95 % elsewhere"."""
    parts = []
    for sentence in _SENTENCES.split(text)[:40]:
        names = [term for term, _ in parse(sentence).terms]
        repeats = len(set(names)) < len(names) or len(sentence) > LONGEST_TEXT
        pieces = _CLAUSES.split(sentence)[:40] if repeats else [sentence]
        must = "required " if repeats and parse(sentence[:LONGEST_TEXT]).demanded else ""
        parts += [must * ("%" in piece and "@" not in piece) + piece for piece in pieces]
    return parts


def _clause(text: str) -> tuple[Clause | None, Parsed]:
    curve, nameless = curve_in(text)
    parsed = parse(nameless)
    found = {term for term, _ in parsed.terms}
    if not found or checked(parsed.terms):
        return None, parsed._replace(numbers_left=parsed.numbers_left or bool(found))
    rest, source = parsed.rest, "heading"
    if found & {"mdd", "corrected_mdd"}:
        # What is left beside a peak describes its soil.
        soil = " ".join(w for w in re.findall(r"[^\W\d]+", nameless) if w.casefold() in rest)
        return Clause(
            parsed.terms, "heading", frozenset(), curve, soil * bool(soil_kinds(soil)), parsed.unit
        ), parsed
    if found <= {*PEAK, "effort"}:
        return Clause(parsed.terms, "heading", frozenset(), curve), parsed
    if not parsed.demanded and found & {*LIMITS}:
        whole = all(isinstance(value, str) or value % 0.5 == 0 for _, value in parsed.terms)
        if _REPORTS.search(text) or not whole:
            return None, parsed._replace(terms=())
        source = "hint" if rest or not parsed.topics else source
    elif rest:
        source = "possible" if parsed.demanded else "hint"
    return Clause(parsed.terms, source, rest, curve, "", parsed.unit), parsed  # type: ignore[arg-type]


@lru_cache(maxsize=4096)
def _read(text: str) -> tuple[tuple[Clause, ...], bool]:
    """The clauses, and whether something that sounds like a term is left."""
    clauses, unread = [], False
    for part in _parts(_MARKER.sub("", text)):
        clause, parsed = _clause(part)
        clauses += [clause] if clause else []
        has_terms = clause and any(term != "peak_effort" for term, _ in clause.terms)
        rolling = parsed.rest & {"passes", "pass", "loads", "roller", "rolling", "tests", "days"}
        reported = _REPORTS.search(part) and not parsed.demanded
        if not is_whole(parsed) and (has_terms or speaks_of_terms(parsed)):
            unread = unread or not ((rolling or reported) and not has_terms)
    return tuple(clauses), unread


def terms_in_remark(text: str) -> tuple[tuple[Clause, ...], bool]:
    return _read(text) if re.search(r"\d|opt|omc|proctor|modif|standard", text) else ((), False)


def clauses_of(text: str, cells: list[str]) -> tuple[tuple[Clause, ...], Level]:
    """The terms in a phrase that stands apart from the tests, and how much the rest matters."""
    label, colon, value = text.partition(":")
    if not colon and len(cells) > 1:
        label, value = cells[0], " ".join(cells[1:])
    value = value.strip()
    clauses, unread = _read(text)
    if value and is_harmless(label, None) and not parse(value).demanded and not parse(value).unit:
        return tuple(c for c in clauses if c.source == "heading"), ""
    if clauses or unread:
        return clauses, "bears" if unread else ""
    meanings = understand(label).meanings if value else frozenset()
    if _REPORTS.search(label) or re.search(r"(?i)\b(?:total|number of|no\. of)\b", label):
        return (), ""
    plain = in_plain_words(with_plain_signs(value or text))
    if not re.search(r"\d", plain) and not re.search(r"[±≥≤]", text):
        if re.search(r"(?i)(?:moisture|water).*(?:spec|req|limit|range)", label) and value:
            return (), "bears"
        return (), "unknown" if value and colon and not meanings and len(label) < 30 else ""
    if meanings & BEARING or any(map(is_like_a_term, (value or text, *cells[1:]))):
        return (), "bears"
    figures = re.findall(r"(?<![\w.-])\d{1,4}(?:[.,]\d+)?(?![\w-])", plain)
    is_title = (
        not value
        and len(re.findall(r"[^\W\d]{2,}", text)) > 1
        and not any(map(is_like_a_term, figures))
        and "%" not in text
    )
    return (), "" if is_title or meanings - {"number", "percent"} else "unknown"
