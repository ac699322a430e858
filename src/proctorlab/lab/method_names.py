"""Recognise a method from the way a worksheet names it."""

import re
import unicodedata
from functools import lru_cache

from proctorlab.lab.methods import METHODS, Method, method_with_key

_LIGHT = r"standard|\bstd\b|estandar|normal|light|einfach|\b2[.,][567] ?kg|^2[.,]5$|5\.5 ?lb"
_HEAVY = r"modifi|\bmod\b|heavy|\b4[.,](?:5|54|9) ?kg|^4[.,]5$|\b10 ?lb"

# Pattern, then the keys for light and heavy effort. The first pattern that matches decides.
_STANDARDS = (
    (r"d[ -]?698", "d698", "d698"),
    (r"d[ -]?1557", "d1557", "d1557"),
    (r"\bt[ -]?99(?!\d)", "t99", "t99"),
    (r"\bt[ -]?180(?!\d)", "t180", "t180"),
    (r"2720\W*(?:part|pt)?\W*(?:8|viii)\b", "is-heavy", "is-heavy"),
    (r"2720\W*(?:part|pt)?\W*(?:7|vii)\b", "is-light", "is-light"),
    (r"1289\W*5\.1\.1", "as-standard", "as-standard"),
    (r"1289\W*5\.2\.1", "as-modified", "as-modified"),
    (r"harvard", "harvard", "harvard"),
    (r"jodhpur", "jodhpur", "jodhpur"),
    (r"vibrat|vibro|1377.*\b3\.7\b", "bs-vibrating", "bs-vibrating"),
    (r"1377.*\b3\.[34]\b", "bs-light", "bs-light"),
    (r"1377.*\b3\.[56]\b", "bs-heavy", "bs-heavy"),
    (r"1377|\bbs\b|british", "bs-light", "bs-heavy"),
    (r"13286|^en\b", "en-standard", "en-modified"),
    (r"2720|^is\b|\bis[ -](?:light|heavy)", "is-light", "is-heavy"),
    (r"1289|^as\b", "as-standard", "as-modified"),
    (r"astm", "d698", "d1557"),
    (r"", "standard", "modified"),
)
_LETTER = re.compile(
    r"(?:method|metodo|methode|procedure|proc|mou?ld|698|1557|99|180)(?:-\d+(?:e\d)?)?"
    r"(?: ?\(\d+\))?\W*([a-d])\b|\W([a-d])\W*$"
)
_MOULD_WORDS = (
    ("cbr", r"cbr|1377.*\b3\.[46]\b"),
    ("1l", r"\b1 ?l\b|litre|liter|1377.*\b3\.[35]\b"),
    ("2250", "2250"),
    ("1000", "1000"),
)


@lru_cache(maxsize=1024)
def recognise_method(text: str) -> Method | None:
    """The method that this text names, as exactly as it names it. None if it is unclear."""
    decomposed = unicodedata.normalize("NFKD", text[:300].casefold().replace("–", "-"))
    plain = decomposed.encode("ascii", "ignore").decode().replace("_", " ").strip()
    if plain in METHODS:
        return METHODS[plain]
    named = {light for pattern, light, _ in _STANDARDS[:4] if re.search(pattern, plain)}
    if len({METHODS[key].effort for key in named}) > 1:
        return None
    light, heavy = next(row[1:] for row in _STANDARDS if re.search(row[0], plain))
    if light != heavy:
        # "British Standard" and "standard test method" say nothing of the effort.
        effort_words = re.sub(r"(british|indian|australian) standard|standard test", "", plain)
        is_light, is_heavy = re.search(_LIGHT, effort_words), re.search(_HEAVY, effort_words)
        if bool(is_light) == bool(is_heavy):
            return None
        light = heavy if is_heavy else light
    suffixes = [suffix for suffix, pattern in _MOULD_WORDS if re.search(pattern, plain)]
    if letter := _LETTER.search(plain):
        suffixes.append(letter[1] or letter[2])
    keys = [f"{light}-{suffix}" for suffix in suffixes]
    return METHODS[next((key for key in keys if key in METHODS), light)]


def method_named(name: str) -> Method:
    """The method with this key (`d698-a`) or usual name (`ASTM D698 Method A`)."""
    return recognise_method(name) or method_with_key(name)
