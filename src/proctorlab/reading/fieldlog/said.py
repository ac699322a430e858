"""What one cell says of a test's terms, under a column's heading or beside a label."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from proctorlab import soils
from proctorlab.errors import InputError
from proctorlab.field.records import Reference
from proctorlab.field.specification import NO_REQUIREMENTS
from proctorlab.field.statements import DRY_LIMIT, LIMITS, PEAK, WET_LIMIT, Statement
from proctorlab.field.terms import oversize_in, zone_with
from proctorlab.lab.method_names import recognise_method, spelling
from proctorlab.numerals import Mark, split_numeral
from proctorlab.reading.cells.grid import Cell, is_blank, is_formula_error, is_number, text_of
from proctorlab.reading.fieldlog.fields import FIELD_LOG, TERM_OF_FIELD
from proctorlab.reading.meaning.grammar import About, Parsed, Term, parse
from proctorlab.reading.meaning.schema import Match
from proctorlab.reading.tables.table import infer_unit, read_number
from proctorlab.reading.worksheet.describe import named_sieve
from proctorlab.sample.tins import require_gs, require_water
from proctorlab.units import Unit, check_density

_ABOUT: dict[str, About] = {
    "required": "compaction",
    "required_density": "compaction",
    "effort": "compaction",
    "water_limits": "water",
    "max_air_voids": "air",
    "peak_effort": "effort",
    **dict.fromkeys(("mdd", "corrected_mdd"), "peak"),
}
_ONE_SIDE = {"min_water": "min", "max_water": "max", "max_compaction": "max"}
_NOTHING = re.compile(r"(?i)no|nil|any|n/?r|not (?:req|app|spec)\w*\.?|no (?:spec|req|limit)\w*\.?")
_NO_STONES = re.compile(r"(?i)no|n|nil|trace|tr\.?|< ?[0-5] ?%?")
_ASSUMED = re.compile(r"(?i)^#|^~|\(?\b(?:assumed|estimated|est\.?|asumido|supuesto)\)?")
_CURVE_NAME = re.compile(
    r"(?i)\b(?:proctor|curve|sample|material|mat\.?|soil|mdd|omc) ?(?:no\.? ?|#|id )?"
    r"(?P<after>(?![dt]-?(?:698|1557|99|180))[a-z]{1,4}-?\d{1,4}[a-z]?|\d{1,2}[a-z]?|(?-i:[A-Z]))"
    r"(?![\w%/]|[.,]\d| ?%)"
    r"|(?:^|(?<=[( ]))(?P<alone>(?![dt]-?(?:698|1557|99|180)|t-?310|d-?\d{4})"
    r"(?:[a-z]{1,3}-\d{1,3}|[pcms]\d{1,2})[a-z]?)(?=[ :)=,]|$)"
)


class Said(NamedTuple):
    terms: tuple[Term, ...] = ()
    fault: str = ""
    """Why it was not understood, or not all of it."""
    rest: frozenset[str] = frozenset()
    unit: Unit | None = None
    inferred: bool = False
    """Whether the unit was not written."""


def curve_in(text: str) -> tuple[str, str]:
    """The name of a curve within some text, and the text without it."""
    if (found := _CURVE_NAME.search(text[:300])) is None:
        return "", text
    start, end = found.span("after" if found["after"] else "alone")
    return text[start:end], f"{text[:start]} {text[end:]}"


def checked(terms: tuple[Term, ...]) -> str:
    """What is impossible about these terms, if anything."""
    try:
        for term, value in terms:
            one = (Statement(term, value),)
            zone_with(NO_REQUIREMENTS, one)
            if term.endswith("omc"):
                require_water(term, float(value))
            elif term.endswith("gs"):
                require_gs(term, float(value))
            elif term.endswith("mdd"):
                Reference(max_dry_density_Mg_m3=float(value))
            elif term.startswith("oversize") and term != "oversize_basis":
                oversize_in((*one, Statement("oversize", 10.0)))
    except InputError as error:
        return str(error)
    return ""


@lru_cache(maxsize=8192)
def read_terms(match: Match, heading: str, cell: Cell, mark: Mark | None) -> Said:
    name, text = match.field.name, text_of(cell)
    if is_blank(cell) or (name != "oversize" and _NOTHING.fullmatch(text)):
        return Said()
    if name == "curve" and match.strays < 0 and is_number(cell):
        return Said((("curve", text),))
    if name == "curve" and (peak := _curve(text, heading)):
        return peak
    try:
        said = _plain(match, heading, cell, mark) or _worded(match, text)
    except InputError as error:
        return Said(fault=str(error))
    if fault := checked(said.terms):
        return Said(fault=fault)
    return said._replace(terms=(*said.terms, *_from_heading(name, heading, said.terms)))


def _curve(text: str, heading: str) -> Said | None:
    """Under "Proctor" may stand a name, a peak, a method, or all three."""
    name, rest = curve_in(text)
    numbered = re.search(r"(?i)no\b|#|\bid\b|ref|num|sample", heading)
    figure = re.fullmatch(r"\d+[.,]\d+", text) or (
        re.search(r"(?i)std|stand|mod", heading) and is_number(text)
    )
    worded = re.search(r"\d ?(?:@|at\b|pcf|[a-zA-Z]+/)|\d[.,]\d+ ?[/(]", text) or (
        figure and not numbered
    )
    parsed = parse(rest, "peak") if worded else parse(text, "effort")
    if parsed.terms and not parsed.numbers_left and (worded or not (parsed.rest or name)):
        named = (("curve", name),) if name else ()
        terms = (*named, *parsed.terms, *_from_heading("mdd", heading, parsed.terms))
        return Said(terms, checked(terms), unit=parsed.unit)
    return Said((("curve", text),))


def _plain(match: Match, heading: str, cell: Cell, mark: Mark | None) -> Said | None:
    """A figure, or a word, that is just what its heading says."""
    field, text = match.field, text_of(cell)
    name, term = field.name, TERM_OF_FIELD[field.name]
    if name == "uscs":
        symbol = soils.uscs_symbol_or_none(text)
        return Said(((term, symbol),) if symbol else ())
    if name in ("oversize_basis", "required_plant"):
        return Said(((term, text),))
    if name.endswith("effort") and match.strays < 0 and (method := recognise_method(text)):
        return Said(((term, spelling(method)),))
    if name == "oversize" and _NO_STONES.fullmatch(text):
        return Said(((term, 0.0),))
    if name in ("gs", "oversize_gs", "assumed_gs") and isinstance(cell, str):
        term = "assumed_gs" if name == "gs" and _ASSUMED.search(text) else term
        if not is_formula_error(cell):
            cell = re.sub(r"\s*[A-Za-z(].*", "", _ASSUMED.sub("", text)).strip() or cell
    if name == "water_limits" and (side := re.search(r"\(([-+])\)", heading)) and is_number(cell):
        one_side = FIELD_LOG.fields["min_water" if side[1] == "-" else "max_water"]
        return _plain(replace(match, field=one_side), heading, cell, mark)
    if name == "water_limits" and is_number(cell) and re.search(r"(?i)±|\+ ?/? ?-|tol", heading):
        return _worded(match, f"±{text}")
    worded = (
        name in (*_ABOUT, *_ONE_SIDE)
        and ("/" in split_numeral(text)[0] or not is_number(cell))
        and not is_formula_error(cell)
    )
    if field.kind == "text" or worded:
        return None
    if name in ("required", "required_density") and parse(text).unit:
        return _worded(match, text)
    value, unit = read_number(
        cell, "percent" if name == "required_density" and "%" in text else field.kind, mark
    )
    if value is None or (value == 0 and term in (*PEAK, "gs", "min_compaction_pct")):
        return Said()  # What a formula leaves where it has nothing to work on.
    if unit and unit.kind == "percent" and name == "required_density":
        return Said((("min_compaction_pct", value),))
    written = unit or match.unit
    used = written or infer_unit(field, [value])
    if field.kind == "density":
        check_density(value, used)
    value = used.to_inner(value)
    if field.kind == "percent" and unit is None and match.strays >= 0:
        term, value = _as_meant(name, term, value, text, heading)
    value = round(value * 1000, 2) if name == "oversize_sieve" else value
    is_density = field.kind == "density"
    return Said(
        ((term, value),), unit=used if is_density else None, inferred=is_density and not written
    )


def _as_meant(name: str, term: str, value: float, text: str, heading: str) -> tuple[str, float]:
    if name in ("min_water", "max_water"):
        lower = name == "min_water"
        side = r"(?i)below|under|\(-\)| -$|minus" if lower else r"(?i)above|over|\(\+\)| \+$|plus"
        if re.search(side, heading) and abs(value) <= 10:
            return (DRY_LIMIT[0], -abs(value) + 0.0) if lower else (WET_LIMIT[0], value)
        if value >= 60:
            return (DRY_LIMIT if lower else WET_LIMIT)[2], value
        if 0 < value < 0.6 and not re.search(r"(?i)opt|omc", heading) and text[0] != "+":
            return term, round(100 * value, 9)
        if value <= 0 or text[0] == "+" or (value < 5 and not lower):
            return (DRY_LIMIT if lower else WET_LIMIT)[0], value
        if value < 5:
            if "dry" not in heading.casefold():
                raise InputError("It could be dry or wet of the optimum. Give it a sign.")
            return DRY_LIMIT[0], -value
    if name == "oversize" and 0 < value < 1:
        raise InputError(
            f"It could be a percentage or a fraction. Write {value:g} % or {100 * value:g} %."
        )
    is_fraction = 0 < value <= (1.25 if "compaction" in term else 0.99)
    return term, round(100 * value, 9) if is_fraction and term not in (
        *DRY_LIMIT,
        *WET_LIMIT,
    ) else value


def _worded(match: Match, text: str) -> Said:
    name = match.field.name
    about = _ABOUT.get(name) or ("compaction" if name == "max_compaction" else "water")
    parsed = parse(text, about, match.unit if about == "peak" else None)
    if name in _ONE_SIDE and (parsed.numbers_left or len(parsed.terms) < 2):
        parsed = parse(f"{_ONE_SIDE[name]} {text}", about)
    terms = parsed.terms
    if name == "corrected_mdd":
        terms = tuple((f"corrected_{t}" if t in ("mdd", "omc") else t, v) for t, v in terms)
    if name == "peak_effort" and not terms and not parsed.numbers_left:
        return Said(rest=frozenset(word for word in parsed.rest if len(word) > 1))
    fault = "" if is_whole(parsed) and terms else "It is not a form of words that is known."
    return Said(terms, fault, parsed.rest, parsed.unit)


def is_whole(parsed: Parsed) -> bool:
    """Whether nothing is left that sounds like a term: no number, and no word of the water."""
    found = {term for term, _ in parsed.terms}
    of_water = found & {*DRY_LIMIT, *WET_LIMIT, "omc", "corrected_omc"}
    unmet = parsed.demanded and bool(found & {*LIMITS}) and parsed.topics & {"opt", "water"}
    return not parsed.numbers_left and not (unmet and not of_water)


def _from_heading(name: str, heading: str, own: tuple[Term, ...]) -> tuple[Term, ...]:
    """The effort in "Modified Proctor MDD", or the sieve in "Retained on No. 4"."""
    found = {term for term, _ in own}
    if "oversize" in found and (sieve := named_sieve(heading)):
        return (("oversize_sieve", sieve),)
    term = "peak_effort" if found & {"mdd", "corrected_mdd"} else "effort"
    if term in found or not found & {"mdd", "corrected_mdd", "min_compaction_pct"}:
        return ()
    return tuple((term, v) for t, v in parse(heading, "effort").terms if t.endswith("effort"))
