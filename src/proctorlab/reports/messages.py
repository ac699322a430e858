"""Our messages, fitted to where they are shown.

A finding is stored as it was worded, and a check may not know the job's units. So its figures are
converted here, at the edge, as other figures are.
"""

import re
from functools import lru_cache

from proctorlab.numerals import figures
from proctorlab.units import BY_SYMBOL, Unit, units_of

_NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?"
_SPELLED = {"litres per m³": "L/m³", "US gal per yd³": "US gal/yd³", "litres": "L"}
_IN_US = {"cm³": "ft³", "litres": "ft³", "kPa": "psi", "mm": "in", "g": "lb"}
_DENSITIES = [unit.symbol for unit in units_of("density")]
# Patterns are not compiled here, since most commands never use them.
_QUANTITY = (
    # A figure that is refused must be shown as it was given.
    rf'"[^"]*"|No soil has a density of \S+ \S+|\({_NUMBER} mm\)'
    rf"|(?<![\w.])(?:(?P<low>{_NUMBER})(?P<joint> to | and ))?(?P<value>{_NUMBER}) "
    rf"(?P<unit>{'|'.join((*_DENSITIES, *_SPELLED))}"
    r"|cm³(?! mould)|kPa|mm|g(?= of soil in| of sand))(?![\w/])"
)
_US_SIEVES = {"4.75": "No. 4", "9.5": "3/8 in", "19": "3/4 in"}
_METRIC_SIEVES = ("20", "37.5")

_FLAG = r"(?<![\w-])--[a-z][a-z-]+"
_OVERRIDE = rf"^{_FLAG} (.+) (was used in place of)"
_ASIDE = rf" \({_FLAG}[^()]*\)|[,;] or [^,;.]*{_FLAG}[^.]*"
_SENTENCE = r'(?:"[^"]*"|[^.]|\.(?!\s))+(?:\.\s+|$)'


def _wanted(symbol: str, unit: Unit) -> str:
    if symbol in _DENSITIES:
        return unit.symbol
    if " per " in symbol:
        return "US gal per yd³" if unit.us else "litres per m³"
    return _IN_US[symbol] if unit.us else symbol


def _converted(found: re.Match[str], unit: Unit) -> str:
    symbol = found["unit"]
    if not symbol or (wanted := _wanted(symbol, unit)) == symbol:
        return found[0]
    lead = f"{found['low']}{found['joint']}" if found["low"] else ""
    if symbol == "mm" and found["value"] in (*_US_SIEVES, *_METRIC_SIEVES):
        name = _US_SIEVES.get(found["value"])
        return f"{lead}{name} ({found['value']} mm)" if name else found[0]
    source, target = (BY_SYMBOL[_SPELLED.get(own, own)] for own in (symbol, wanted))

    def number(text: str) -> str:
        inner = source.to_inner(float(text.replace(",", "")))
        plain = target.kind in ("density", "length")
        return target.number(inner) if plain else figures(target.from_inner(inner), 3)

    lead = f"{number(found['low'])}{found['joint']}" if lead else ""
    return f"{lead}{number(found['value'])} {wanted}"


@lru_cache(maxsize=4096)
def in_units(message: str, unit: Unit) -> str:
    """With its figures in the units of a job whose densities are in `unit`."""
    return re.sub(_QUANTITY, lambda found: _converted(found, unit), message)


def sieve_words(sieve_mm: float, unit: Unit) -> str:
    size = f"{sieve_mm:g}"
    return _US_SIEVES[size] if unit.us and size in _US_SIEVES else f"{size} mm"


def _names_a_flag(text: str) -> bool:
    return re.search(_FLAG, re.sub(r'"[^"]*"', "", text)) is not None


def without_flag_advice(message: str) -> str:
    """For a reader who has no command line."""
    if not _names_a_flag(message):
        return message
    message = re.sub(_ASIDE, "", re.sub(_OVERRIDE, r"\1, as entered, \2", message))
    first, *rest = re.findall(_SENTENCE, message)
    # The first sentence says what is wrong, so it stays even if it has to name the flag.
    return "".join([first, *(own for own in rest if not _names_a_flag(own))]).rstrip()
