"""Sieves by their names (ASTM E11), and their names by their sizes."""

import re
from fractions import Fraction

from proctorlab.errors import InputError, quoted

BY_NUMBER = {
    4: 4.75, 5: 4.0, 6: 3.35, 7: 2.8, 8: 2.36, 10: 2.0, 12: 1.7, 14: 1.4, 16: 1.18, 18: 1.0,
    20: 0.85, 25: 0.71, 30: 0.6, 35: 0.5, 40: 0.425, 45: 0.355, 50: 0.3, 60: 0.25, 70: 0.212,
    80: 0.18, 100: 0.15, 120: 0.125, 140: 0.106, 170: 0.09, 200: 0.075, 230: 0.063, 270: 0.053,
    325: 0.045, 400: 0.038,
}  # fmt: skip
_BY_INCHES = {
    "12": 300, "8": 200, "6": 150, "5": 125, "4": 100, "3 1/2": 90, "3": 75, "2 1/2": 63, "2": 50,
    "1 3/4": 45, "1 1/2": 37.5, "1 1/4": 31.5, "1": 25, "7/8": 22.4, "3/4": 19, "5/8": 16,
    "1/2": 12.5, "3/8": 9.5, "5/16": 8, "1/4": 6.3,
}  # fmt: skip
_INCHES = {sum(map(Fraction, name.split())): mm for name, mm in _BY_INCHES.items()}
_NAMES = {mm: f"No. {number}" for number, mm in BY_NUMBER.items()}
_NAMES |= {mm: f"{name} in" for name, mm in _BY_INCHES.items()}

_FIGURE = r"(?<![\d.,/])(\d{1,4}(?:[.,]\d+)?|\.\d+)"
_METRIC = re.compile(rf"(?i){_FIGURE} ?(mm|[µμu]m?|mic\w*)\b")
_NUMBER = re.compile(r"(?i)(?:\b(?:no|n[°º]|num\w*|mesh)\W{0,2}|# ?)(\d{1,3})\b(?![.,/]\d)")
_IN_INCHES = re.compile(
    r"(?i)(?<![\d.,/])(?:(?:(\d)[ -])?(\d/\d\d?)(?![\d/])"
    r"|(\d\d?(?:\.\d+)?|\.\d+) ?(?:\"|''|”|″|-?in))"
)
_VULGAR = str.maketrans({"½": " 1/2", "¼": " 1/4", "¾": " 3/4", "⅜": " 3/8", "⅝": " 5/8"})


def size_named(text: str) -> float | None:
    """In mm, from "No. 4", "3/4 in" or "425 µm" anywhere in some text. A bare figure is none."""
    text = " ".join(text[:200].translate(_VULGAR).split())
    if found := _NUMBER.search(text):
        return BY_NUMBER.get(int(found[1]))
    if found := _METRIC.search(text):
        return float(found[1].replace(",", ".")) / (1 if found[2].lower() == "mm" else 1000) or None
    if (found := _IN_INCHES.search(text)) and not (found[2] or "").endswith("/0"):
        inches = sum(Fraction(part) for part in found.groups() if part)
        return float(_INCHES.get(inches, 0 if found[2] else 25.4 * inches)) or None
    return None


def size_typed(text: str) -> float:
    """As `size_named`, but a bare figure is in mm."""
    if size := size_named(text) or size_named(f"{text} mm" * bool(re.fullmatch(_FIGURE, text))):
        return size
    raise InputError(
        f"{quoted(text)} is not a known sieve. Write it like 4.75 mm, 425 um, No. 4 or 3/4 in."
    )


def name_of(size_mm: float, us: bool = False) -> str:
    return (us and _NAMES.get(size_mm)) or f"{size_mm:.4g} mm"


def usual_sieves(us: bool) -> list[str]:
    """For a blank form."""
    astm = (75, 37.5, 25, 19, 9.5, 4.75, 2, 0.85, 0.425, 0.25, 0.15, 0.075)
    british = (63, 37.5, 20, 10, 6.3, 5, 2, 1.18, 0.6, 0.425, 0.3, 0.15, 0.063)
    return [name_of(size, us) for size in (astm if us else british)]
