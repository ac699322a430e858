"""Units, and conversion at the edges.

Inside, everything is a plain float in the unit whose factor is 1 below. Unit weight counts as
density and weight as mass, at standard gravity, as they do in practice.
"""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from proctorlab.errors import InputError, listed, quoted
from proctorlab.numerals import Mark, figures, numeral_value, split_numeral

GRAVITY = 9.80665
POUND_G = 453.59237
INCH_M = 0.0254
FOOT_M = 0.3048
CUBIC_FOOT_CM3 = 30.48**3
CUBIC_METRE_CM3 = 1e6
TONNE_G = 1e6
PCF = POUND_G / CUBIC_FOOT_CM3
_FOOT_POUND_J = FOOT_M * POUND_G / 1000 * GRAVITY
_PSF_KPA = _FOOT_POUND_J / FOOT_M**3 / 1000
_YEAR_DAYS = 365.25

# Wide enough for peat and for iron ore, narrow enough to catch a wrong unit.
LEAST_DENSITY, GREATEST_DENSITY = 0.4, 3.9
# A hint must lead to an ordinary soil: one that is no denser than the quartz it is made of.
_LEAST_HINTED, _GREATEST_HINTED = 0.9, 2.65

Kind = Literal[
    "number",
    "percent",
    "density",
    "mass",
    "volume",
    "length",
    "area",
    "energy",
    "energy per volume",
    "energy per area",
    "mass per area",
    "water per volume",
    "pressure",
    "time",
    "temperature",
    "speed",
    "consolidation",
    "flow",
]


@dataclass(frozen=True, slots=True)
class Unit:
    symbol: str
    kind: Kind
    factor: float
    """The size of this unit in the inner unit of its kind."""
    other_spellings: str = ""
    us: bool = False
    decimals: int | None = None
    zero: float = 0.0

    def to_inner(self, value: float) -> float:
        return (value - self.zero) * self.factor

    def from_inner(self, value: float) -> float:
        return value / self.factor + self.zero

    def number(self, inner: float) -> str:
        """An inner value in this unit, to the usual number of places."""
        value = inner / self.factor + self.zero
        return figures(value) if self.decimals is None else f"{value:.{self.decimals}f}"

    def show(self, inner: float) -> str:
        return f"{self.number(inner)} {self.symbol}".rstrip()


UNITS = (
    Unit("", "number", 1),
    Unit("%", "percent", 1, "pct percent percentage pc porcentaje porcento prozent", decimals=1),
    Unit("Mg/m³", "density", 1, decimals=3),
    Unit("t/m³", "density", 1, "tonne/m3 tonnes/m3 tn/m3 ton/m3", decimals=3),
    Unit(
        "g/cm³",
        "density",
        1,
        "g/cc gm/cc gms/cc gr/cc gm/cm3 gr/cm3 grs/cm3 g/ml gm/ml kg/l kg/dm3",
        decimals=3,
    ),
    Unit("kg/m³", "density", 0.001, "kgf/m3 kg/cum g/l g/dm3", decimals=0),
    Unit("kN/m³", "density", 1 / GRAVITY, "kn/cum", decimals=2),
    Unit("N/m³", "density", 0.001 / GRAVITY, decimals=0),
    Unit("pcf", "density", PCF, "lb/ft3 lbs/ft3 lbf/ft3 lb/cuft lbs/cuft lb/cf lbs/cf", True, 1),
    Unit("g", "mass", 1, "gm gms gr grs gram grams gramme grammes gramos gramas gramm gf"),
    Unit("kg", "mass", 1000, "kgs kgf kilogram kilograms"),
    Unit("t", "mass", TONNE_G, "tonne tonnes metricton metrictons"),
    Unit("N", "mass", 1000 / GRAVITY, "newton newtons"),
    Unit("kN", "mass", 1e6 / GRAVITY),
    Unit("lb", "mass", POUND_G, "lbs lbf lbm pound pounds", True),
    Unit("oz", "mass", POUND_G / 16, "ounce ounces", True),
    Unit("US ton", "mass", POUND_G * 2000, "ustons shortton shorttons", True),
    Unit("long ton", "mass", POUND_G * 2240, "longtons ukton uktons", True),
    Unit("kip", "mass", POUND_G * 1000, "kips", True),
    Unit("cm³", "volume", 1, "cc ccm ml cucm"),
    Unit("mm³", "volume", 0.001),
    Unit("L", "volume", 1000, "litre litres liter liters lt lts dm3"),
    Unit("m³", "volume", CUBIC_METRE_CM3, "cum"),
    Unit("in³", "volume", 2.54**3, "cuin", True),
    Unit("ft³", "volume", CUBIC_FOOT_CM3, "cuft cf cft", True),
    Unit("yd³", "volume", CUBIC_FOOT_CM3 * 27, "cuyd cy", True),
    Unit("US gal", "volume", 231 * 2.54**3, us=True),
    Unit("m", "length", 1, "metre metres meter meters"),
    Unit("cm", "length", 0.01),
    Unit("mm", "length", 0.001),
    Unit("km", "length", 1000),
    Unit("in", "length", INCH_M, 'inch inches "', True),
    Unit("ft", "length", FOOT_M, "feet foot '", True),
    Unit("yd", "length", FOOT_M * 3, "yard yards", True),
    Unit("mile", "length", FOOT_M * 5280, "mi miles", True),
    Unit("m²", "area", 1, "sqm"),
    Unit("cm²", "area", 1e-4),
    Unit("mm²", "area", 1e-6),
    Unit("ha", "area", 1e4, "hectare hectares"),
    Unit("in²", "area", INCH_M**2, "sqin", True),
    Unit("ft²", "area", FOOT_M**2, "sqft sf", True),
    Unit("yd²", "area", 9 * FOOT_M**2, "sqyd sy", True),
    Unit("acre", "area", 43560 * FOOT_M**2, "acres", True),
    Unit("J", "energy", 1, "nm"),
    Unit("kJ", "energy", 1000, "knm"),
    Unit("kgf·m", "energy", GRAVITY, "kgm"),
    Unit("ft·lbf", "energy", _FOOT_POUND_J, "ftlb lbft lbfft", True),
    Unit("kip·ft", "energy", _FOOT_POUND_J * 1000, "ftkip ftkips", True),
    Unit("kJ/m³", "energy per volume", 1, "knm/m3"),
    Unit("MJ/m³", "energy per volume", 1000),
    Unit("ft·lbf/ft³", "energy per volume", _PSF_KPA, "ftlb/ft3", True),
    Unit("kJ/m²", "energy per area", 1),
    Unit("ft·lbf/ft²", "energy per area", _PSF_KPA * FOOT_M, us=True),
    Unit("kg/m²", "mass per area", 1),
    Unit("lb/yd²", "mass per area", POUND_G / 1000 / (9 * FOOT_M**2), us=True),
    Unit("L/m³", "water per volume", 1),
    Unit("US gal/yd³", "water per volume", 1000 * 231 / 36**3, us=True),
    Unit("kPa", "pressure", 1, "kn/m2"),
    Unit("MPa", "pressure", 1000, "n/mm2"),
    Unit("kgf/cm²", "pressure", GRAVITY * 10, "kg/cm2"),
    Unit("tf/m²", "pressure", GRAVITY, "t/m2 tonne/m2 tonnes/m2"),
    Unit("psf", "pressure", _PSF_KPA, "lb/ft2", True),
    Unit("ksf", "pressure", _PSF_KPA * 1000, "kip/ft2 kips/ft2", True),
    Unit("tsf", "pressure", _PSF_KPA * 2000, "uston/ft2 shortton/ft2", True),
    Unit("psi", "pressure", _PSF_KPA * 144, "lb/in2", True),
    Unit("days", "time", 1, "day"),
    Unit("weeks", "time", 7, "week"),
    Unit("months", "time", _YEAR_DAYS / 12, "month"),
    Unit("years", "time", _YEAR_DAYS, "year yr"),
    Unit("°C", "temperature", 1, "degc oc"),
    Unit("°F", "temperature", 5 / 9, "degf", True, zero=32),
    Unit("m/s", "speed", 1),
    Unit("cm/s", "speed", 0.01),
    Unit("mm/s", "speed", 0.001),
    Unit("m/day", "speed", 1 / 86400),
    Unit("m/year", "speed", 1 / 86400 / _YEAR_DAYS, "m/yr"),
    Unit("in/s", "speed", INCH_M, us=True),
    Unit("ft/day", "speed", FOOT_M / 86400, us=True),
    Unit("m²/s", "consolidation", 1),
    Unit("cm²/s", "consolidation", 1e-4),
    Unit("cm²/min", "consolidation", 1e-4 / 60),
    Unit("m²/day", "consolidation", 1 / 86400),
    Unit("m²/month", "consolidation", 12 / 86400 / _YEAR_DAYS, "m2/mo"),
    Unit("m²/year", "consolidation", 1 / 86400 / _YEAR_DAYS, "m2/yr"),
    Unit("ft²/day", "consolidation", FOOT_M**2 / 86400, us=True),
    Unit("ft²/month", "consolidation", 12 * FOOT_M**2 / 86400 / _YEAR_DAYS, "ft2/mo", True),
    Unit("ft²/year", "consolidation", FOOT_M**2 / 86400 / _YEAR_DAYS, "ft2/yr", True),
    Unit("m³/s", "flow", 1),
    Unit("m³/day", "flow", 1 / 86400),
    Unit("m³/year", "flow", 1 / 86400 / _YEAR_DAYS, "m3/yr"),
    Unit("ft³/day", "flow", FOOT_M**3 / 86400, us=True),
)


def _key(spelling: str) -> str:
    """One form for `kN/m³`, `kN m-3`, `kN per m^3` and `kn_m3`."""
    text = unicodedata.normalize("NFKC", spelling).casefold()
    text = re.sub(r"\bper\b", "/", text).replace("cubic", "cu")
    return re.sub(r"[\s^*·.\-−_/]", "", text)


_BY_KEY = {
    _key(spelling): unit
    for unit in UNITS
    for spelling in (unit.symbol, *unit.other_spellings.split())
}
BY_SYMBOL = {unit.symbol: unit for unit in UNITS}
USUAL_DENSITY_UNITS = tuple(BY_SYMBOL[s] for s in ("Mg/m³", "kN/m³", "pcf", "kg/m³"))
# The units that people take readings in.
_READ_IN: dict[Kind, tuple[str, ...]] = {
    "density": ("Mg/m³", "kN/m³", "pcf"),
    "mass": ("g", "lb", "N"),
    "volume": ("cm³", "ft³", "in³", "m³", "yd³"),
    "length": ("mm", "in", "ft"),
    "area": ("mm²", "in²", "m²", "yd²", "ft²", "acre"),
    "pressure": ("kPa", "psi", "kgf/cm²"),
    "temperature": ("°C", "°F"),
}
WHICH_TON = "Write US ton (2000 lb), tonne (1000 kg) or long ton (2240 lb)."
# Spellings that name several units, and how to say which is meant.
_AMBIGUOUS: dict[Kind, tuple[str, str]] = {
    "mass": ("tons?", WHICH_TON),
    "pressure": (
        "tons?(ft2|sqft|sf)|t(ft2|sqft)",
        "Write tsf for 2000 lb on a square foot, or use kPa.",
    ),
}
_SURELY_TYPED_DIGITS, _MOST_TYPED_DIGITS = 4, 8


@lru_cache(maxsize=4096)
def find_unit(spelling: str) -> Unit | None:
    """The unit with this spelling, or None."""
    if spelling.strip() == "Mg":
        return BY_SYMBOL["t"]
    key = _key(spelling)
    return _BY_KEY.get(key) if key else None


def units_of(kind: Kind) -> list[Unit]:
    return [unit for unit in UNITS if unit.kind == kind]


def is_ambiguous(spelling: str, kind: Kind) -> bool:
    """Whether it speaks of a ton without saying which."""
    return kind in _AMBIGUOUS and re.fullmatch(_AMBIGUOUS[kind][0], _key(spelling)) is not None


def unit_named(spelling: str, kind: Kind) -> Unit:
    """The unit with this spelling, which must be of the given kind."""
    unit = find_unit(spelling)
    if unit is not None and unit.kind == kind:
        return unit
    if is_ambiguous(spelling, kind):
        raise InputError(f"There are three kinds of ton. {_AMBIGUOUS[kind][1]}")
    if kind == "number":
        raise InputError(f"A plain number is needed, without {quoted(spelling)}.")
    known = listed([unit.symbol for unit in units_of(kind)], "or")
    raise InputError(f"{quoted(spelling)} is not a unit of {kind}. Use {known}.")


def _digits(value: float) -> int:
    """How many significant figures it takes to write a number, but for a float's noise."""
    return len(f"{abs(value):.11e}".partition("e")[0].replace(".", "").rstrip("0"))


def written_unit(values: Sequence[float], usual: Unit) -> Unit:
    """The unit that these readings were taken in: the one in which they are short numbers.

    Values are stored converted, and 5963 g must not come back as 13.146165 lb.
    """

    def longest(unit: Unit) -> int:
        return max((_digits(unit.from_inner(value)) for value in values), default=0)

    if longest(usual) <= _SURELY_TYPED_DIGITS:
        return usual
    others = (BY_SYMBOL[symbol] for symbol in _READ_IN.get(usual.kind, ()))
    # Of two that are as short, the one that gives a handy number: 944 cm³, but 500 m³.
    size = max(map(abs, values))
    handiest = sorted(others, key=lambda unit: abs(math.log10(size / unit.factor or 1) - 2))
    best = min((usual, *handiest), key=longest)
    return best if longest(best) <= _MOST_TYPED_DIGITS else usual


def written(value: float, unit: Unit, digits: int = 6) -> str:
    """An inner value just as it was typed in this unit; to `digits` figures if it never was."""
    own = unit.from_inner(value)
    return f"{own if _digits(own) <= _MOST_TYPED_DIGITS else float(f'{own:.{digits}g}'):.12g}"


def possible_density_units(values: Sequence[float]) -> list[Unit]:
    """The usual units in which every one of these numbers could be a soil's density."""
    low, high = min(values), max(values)
    return [
        unit
        for unit in USUAL_DENSITY_UNITS
        if low * unit.factor >= LEAST_DENSITY and high * unit.factor <= GREATEST_DENSITY
    ]


def _density_cure(value: float, unit: Unit) -> str:
    """The unit, or the place of the decimal mark, that would make this an ordinary soil."""

    def is_ordinary(inner: float) -> bool:
        return _LEAST_HINTED <= inner <= _GREATEST_HINTED

    others = [other for other in USUAL_DENSITY_UNITS if is_ordinary(other.to_inner(value))]
    cures = [f"It would suit {other.symbol}: correct the unit, or the figure." for other in others]
    for shift in (10, 100, 1000, 0.1, 0.01, 0.001):
        # Where another unit comes to the same density, that hint is enough.
        is_new = not any(math.isclose(other.factor, unit.factor * shift) for other in others)
        if is_new and is_ordinary(unit.to_inner(value * shift)):
            cures.append(f"If the decimal mark has slipped, write {value * shift:g}.")
    return " ".join(cures) or "Check the figure and its unit."


def check_density(value: float, unit: Unit) -> None:
    """Refuse a number that no soil has in this unit, suggesting what was meant."""
    if not LEAST_DENSITY <= unit.to_inner(value) <= GREATEST_DENSITY:
        cure = _density_cure(value, unit)
        raise InputError(f"No soil has a density of {value:g} {unit.symbol}. {cure}")


def require_density(field: str, density_Mg_m3: float | None) -> None:
    """`check_density` for an argument in the inner unit. None passes."""
    if density_Mg_m3 is not None and not LEAST_DENSITY <= density_Mg_m3 <= GREATEST_DENSITY:
        try:
            check_density(density_Mg_m3, BY_SYMBOL["Mg/m³"])
        except InputError as error:
            raise InputError(str(error), field=field) from None


def infer_density_unit(values: Sequence[float]) -> Unit:
    """The only unit in which these numbers can be densities of soil."""
    possible = possible_density_units(values)
    if len(possible) == 1:
        return possible[0]
    span = listed(list(dict.fromkeys([f"{min(values):g}", f"{max(values):g}"])), "to")
    if possible:
        options = listed([unit.symbol for unit in possible], "or")
        raise InputError(f"A density of {span} could be in {options}. State the unit.")
    raise InputError(f"No unit makes {span} a density of soil. Check the figures.")


def unit_written(text: str, kind: Kind) -> Unit | None:
    """The unit of `18.9 kN/m3`, or None for a bare number."""
    numeral, rest = split_numeral(text)
    spelling = rest.strip("()[] ")
    if not numeral or (rest and not (spelling[:1].isalpha() or find_unit(spelling))):
        raise InputError(f"{quoted(text)} is not a number. Enter the figure alone, or with a unit.")
    if re.fullmatch(r"[OoIlSB][\d.,]+", rest):
        raise InputError(f"{quoted(text)} is not a number: it has a letter in place of a digit.")
    try:
        return unit_named(spelling, kind) if spelling else None
    except InputError as error:
        fault = "is ambiguous" if is_ambiguous(spelling, kind) else "is not a number with a unit"
        raise InputError(f"{quoted(text)} {fault}. {error}") from None


def split_quantity(text: str, kind: Kind, mark: Mark | None = None) -> tuple[float, Unit | None]:
    """The number in `18.9 kN/m3` as written, and its unit if it has one."""
    unit = unit_written(text, kind)
    return numeral_value(split_numeral(text)[0], mark or _mark_with(unit)), unit


def _mark_with(unit: Unit | None) -> Mark | None:
    """Nobody writes a decimal comma with feet and pounds, so 15,000 yd³ is fifteen thousand."""
    return "." if unit and unit.us else None


def parse_quantity(text: str, kind: Kind, bare: str | None = None) -> tuple[float, Unit]:
    """A typed quantity as its inner value and the unit that it was given in.

    A number with no unit is in the unit `bare`. Without that, a density takes the only unit
    that is possible, and other kinds are refused.
    """
    unit = unit_written(text, kind) or (None if bare is None else BY_SYMBOL[bare])
    value = numeral_value(split_numeral(text)[0], _mark_with(unit))
    if unit is None:
        choices = units_of(kind)
        if kind == "density":
            unit = infer_density_unit([value])
        elif len(choices) == 1:
            unit = choices[0]
        else:
            known = listed([choice.symbol for choice in choices], "or")
            raise InputError(f"{quoted(text)} needs a unit: {known}.")
    if kind == "density":
        check_density(value, unit)
    return unit.to_inner(value), unit


def convert(value: float, *, source: str, target: str) -> float:
    """Convert between units of one kind: `convert(118.5, source="pcf", target="Mg/m3")`."""
    unit = find_unit(source)
    if unit is None:
        raise InputError(f"{quoted(source)} is not a known unit.", field="source")
    return unit_named(target, unit.kind).from_inner(unit.to_inner(value))
