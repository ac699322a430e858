"""Compaction methods: apparatus, energy, the soil they suit and how they report."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from proctorlab.errors import InputError, quoted
from proctorlab.numerals import require_positive, round_to
from proctorlab.units import CUBIC_FOOT_CM3, FOOT_M, GRAVITY, INCH_M, POUND_G, Unit

Effort = Literal["standard", "modified", "vibratory", "other"]

NOMINAL_ENERGY_KJ_M3: dict[Effort, float] = {"standard": 600.0, "modified": 2700.0}
ANY_WATER_PCT = 1000.0


def compaction_energy(
    rammer_g: float, drop_m: float, layers: float, blows: float, volume_cm3: float
) -> float:
    """Energy given to a specimen, in kJ/m³."""
    return rammer_g * GRAVITY * drop_m * layers * blows / volume_cm3


@dataclass(frozen=True, slots=True, kw_only=True)
class Precision:
    """The steps to which a peak is rounded on a report."""

    density_steps: tuple[tuple[str, float], ...] = ()
    """Steps by unit symbol, for units in which they differ from the usual."""
    water_steps: tuple[tuple[float, float], ...] = ((ANY_WATER_PCT, 0.1),)
    """Pairs of (water content up to which it holds, step)."""

    def density(self, density_Mg_m3: float, unit: Unit) -> Decimal:
        usual = {"pcf": 0.1, "kN/m³": 0.1, "kg/m³": 10, "N/m³": 100}.get(unit.symbol, 0.01)
        step = dict(self.density_steps).get(unit.symbol, usual)
        return round_to(unit.from_inner(density_Mg_m3), step)

    def water(self, water_pct: float) -> Decimal:
        return round_to(water_pct, next(s for up_to, s in self.water_steps if water_pct < up_to))


def _to_the_kilogram(kilonewtons: float) -> Precision:
    metric = tuple((symbol, 0.001) for symbol in ("Mg/m³", "t/m³", "g/cm³"))
    return Precision(density_steps=(*metric, ("kg/m³", 1), ("kN/m³", kilonewtons)))


FINE_PRECISION = _to_the_kilogram(0.01)
_ASTM = _to_the_kilogram(0.02)
_BS = Precision(water_steps=((9.95, 0.1), (ANY_WATER_PCT, 1)))
_IS = Precision(water_steps=((5, 0.2), (10, 0.5), (ANY_WATER_PCT, 1)))
_AS = Precision(water_steps=((ANY_WATER_PCT, 0.5),))
_EN = Precision()


@dataclass(frozen=True, slots=True, kw_only=True)
class Method:
    """A named method, or the user's own apparatus. Whatever is not known is None."""

    name: str
    key: str = "own"
    effort: Effort = "other"
    rammer_g: float | None = None
    drop_m: float | None = None
    layers: int | None = None
    blows: int | None = None
    """Blows on each layer."""
    mould_volume_cm3: float | None = None
    mould_diameter_m: float | None = None
    sieve_mm: float | None = None
    """The tested fraction passes this sieve."""
    most_retained_pct: float | None = None
    precision: Precision = FINE_PRECISION
    unconfirmed: str = ""
    """The figures that were not checked against the standard, so claim no conformance."""

    def __post_init__(self) -> None:
        for field in ("rammer_g", "drop_m", "layers", "blows", "mould_volume_cm3"):
            require_positive(field, f"The method's {field}", getattr(self, field))

    @property
    def energy_kJ_m3(self) -> float | None:
        if self.rammer_g and self.drop_m and self.layers and self.blows and self.mould_volume_cm3:
            return compaction_energy(
                self.rammer_g, self.drop_m, self.layers, self.blows, self.mould_volume_cm3
            )
        if self.key in ("bs-light", "bs-heavy"):
            # The round figures are ASTM's. BS's two moulds are within 0.4 % of each other.
            return METHODS[f"{self.key}-1l"].energy_kJ_m3
        return NOMINAL_ENERGY_KJ_M3.get(self.effort)


def effort_of_energy(energy_kJ_m3: float | None) -> Effort:
    """Standard or modified within a tenth of their nominal energies."""
    for effort, nominal in NOMINAL_ENERGY_KJ_M3.items():
        if energy_kJ_m3 is not None and abs(energy_kJ_m3 / nominal - 1) <= 0.1:
            return effort
    return "other"


def is_of_known_effort(method: Method) -> bool:
    return method.effort != "other" or method.key != "own" or method.energy_kJ_m3 is not None


def same_effort(one: Method, other: Method) -> bool:
    """Efforts that have no name are told apart by their energies."""
    if one.effort != "other" or other.effort != "other":
        return one.effort == other.effort
    energy, others = one.energy_kJ_m3, other.energy_kJ_m3
    return bool(energy and others and abs(energy / others - 1) <= 0.05)


# Suffix of the key, of the name; blows, mould cm³ and diameter m, sieve mm, most retained %.
_Mould = tuple[str, str, int, float, float | None, float | None, float | None]

# By the mould's volume in cm³.
_ALSO_UNCONFIRMED: dict[float, str] = {
    2250: "; sources give 55 or 56 blows for this mould",
    2758: "; this volume gives a quarter less energy than the small mould's",
}


def _series(general: Method, moulds: list[_Mould]) -> Iterator[Method]:
    """A method with its mould not stated, then with each of its moulds."""
    yield general
    for key, name, blows, volume, diameter, sieve, retained in moulds:
        yield replace(
            general,
            key=f"{general.key}-{key}",
            name=f"{general.name}, {name}",
            blows=blows,
            mould_volume_cm3=volume,
            mould_diameter_m=diameter,
            sieve_mm=sieve,
            most_retained_pct=retained,
            unconfirmed=general.unconfirmed + _ALSO_UNCONFIRMED.get(volume, ""),
        )


_FOUR_INCH = (CUBIC_FOOT_CM3 / 30, 4 * INCH_M)
_SIX_INCH = (CUBIC_FOOT_CM3 * 0.075, 6 * INCH_M)
_ASTM_MOULDS: list[_Mould] = [
    ("a", "Method A", 25, *_FOUR_INCH, 4.75, 25),
    ("b", "Method B", 25, *_FOUR_INCH, 9.5, 25),
    ("c", "Method C", 56, *_SIX_INCH, 19, 30),
]
_AASHTO_MOULDS: list[_Mould] = [
    ("a", "Method A", 25, *_FOUR_INCH, 4.75, 40),
    ("b", "Method B", 56, *_SIX_INCH, 4.75, 40),
    ("c", "Method C", 25, *_FOUR_INCH, 19, 30),
    ("d", "Method D", 56, *_SIX_INCH, 19, 30),
]
_BS_MOULDS: list[_Mould] = [
    ("1l", "1 litre mould", 27, 1000, 0.105, 20, 5),
    ("cbr", "CBR mould", 62, 2305, 0.152, 37.5, 10),
]
_EN_MOULDS: list[_Mould] = [
    ("a", "mould A", 25, 942, 0.100, None, 25),
    ("b", "mould B", 56, 2121, 0.150, None, 25),
]
_IS_MOULDS: list[_Mould] = [
    ("1000", "1000 cm³ mould", 25, 1000, 0.100, 19, None),
    ("2250", "2250 cm³ mould", 56, 2250, 0.150, 37.5, None),
]
_AS_MOULDS: list[_Mould] = [
    ("a", "mould A", 25, 1000, 0.105, 19, 20),
    ("b", "mould B", 60, 2400, 0.152, 37.5, 20),
]
_NF_MOULDS: list[_Mould] = [
    ("933", "Proctor mould", 25, 933, None, None, None),
    ("cbr", "CBR mould", 56, 2758, None, None, None),
]
_NBR_SMALL: list[_Mould] = [("1000", "1000 cm³ mould", 26, 1000, None, None, None)]
_NBR_LARGE: list[_Mould] = [("2085", "2085 cm³ mould", 55, 2085, None, None, None)]

# Moulds, precision, and what is unconfirmed. Each family's source is the standard that it names.
_Family = tuple[list[_Mould], Precision, str]
_OF_ASTM: _Family = (_ASTM_MOULDS, _ASTM, "rounding in SI units")
_OF_AASHTO: _Family = (_AASHTO_MOULDS, FINE_PRECISION, "layers, blows and rounding")
_OF_BS: _Family = (_BS_MOULDS, _BS, "gravel limits, CBR mould volume and heavy rammer's drop")
_OF_EN: _Family = (_EN_MOULDS, _EN, "apparatus and rounding")
_OF_IS: _Family = (_IS_MOULDS, _IS, "sieves and rounding of the optimum")
_OF_AS: _Family = (_AS_MOULDS, _AS, "rammer, large mould and rounding")
# These are known only from teaching pages and makers' notes.
_SECOND_HAND = "apparatus and rounding"
_OF_NF: _Family = (_NF_MOULDS, FINE_PRECISION, _SECOND_HAND)
_OF_NBR_NORMAL: _Family = (_NBR_SMALL, FINE_PRECISION, _SECOND_HAND)
_OF_NBR_MODIFIED: _Family = (_NBR_LARGE, FINE_PRECISION, _SECOND_HAND)
_OF_INV: _Family = (_ASTM_MOULDS, FINE_PRECISION, "apparatus, gravel limits and rounding")

_LIGHT_US = (5.5 * POUND_G, FOOT_M, 3)
_HEAVY_US = (10 * POUND_G, 1.5 * FOOT_M, 5)

# Key, name, effort; rammer g, drop m, layers; family.
_RAMMERS: list[tuple[str, str, Effort, float, float, int, _Family]] = [
    ("d698", "ASTM D698", "standard", *_LIGHT_US, _OF_ASTM),
    ("d1557", "ASTM D1557", "modified", *_HEAVY_US, _OF_ASTM),
    ("t99", "AASHTO T 99", "standard", *_LIGHT_US, _OF_AASHTO),
    ("t180", "AASHTO T 180", "modified", *_HEAVY_US, _OF_AASHTO),
    ("bs-light", "BS 1377, 2.5 kg rammer", "standard", 2500, 0.300, 3, _OF_BS),
    ("bs-heavy", "BS 1377, 4.5 kg rammer", "modified", 4500, 0.450, 5, _OF_BS),
    ("en-standard", "EN 13286-2 standard", "standard", 2500, 0.305, 3, _OF_EN),
    ("en-modified", "EN 13286-2 modified", "modified", 4500, 0.457, 5, _OF_EN),
    ("is-light", "IS 2720-7 (light)", "standard", 2600, 0.310, 3, _OF_IS),
    ("is-heavy", "IS 2720-8 (heavy)", "modified", 4900, 0.450, 5, _OF_IS),
    ("as-standard", "AS 1289.5.1.1", "standard", 2700, 0.300, 3, _OF_AS),
    ("as-modified", "AS 1289.5.2.1", "modified", 4900, 0.450, 5, _OF_AS),
    ("nf-normal", "NF P94-093 normal", "standard", 2490, 0.305, 3, _OF_NF),
    ("nf-modified", "NF P94-093 modified", "modified", 4535, 0.457, 5, _OF_NF),
    ("nbr-normal", "NBR 7182 normal", "standard", 2500, 0.305, 3, _OF_NBR_NORMAL),
    ("nbr-modified", "NBR 7182 modified", "modified", 4536, 0.457, 5, _OF_NBR_MODIFIED),
    ("inv-e141", "INV E-141", "standard", *_LIGHT_US, _OF_INV),
]

# Methods of one mould, or of none that is known.
# Key, name, effort; rammer g, drop m, layers, blows, mould cm³.
_Apparatus = tuple[float | None, float | None, int | None, int | None, float | None]
_NOT_SEEN: _Apparatus = (None, None, None, None, None)
_SINGLE: list[tuple[str, str, Effort, _Apparatus]] = [
    ("inv-e142", "INV E-142", "modified", _NOT_SEEN),
    ("nbr-intermediate", "NBR 7182 intermediate", "other", (4536, 0.457, 5, 26, 2085)),
    ("din-standard", "DIN 18127 standard", "standard", (2500, 0.300, None, 25, None)),
    ("din-modified", "DIN 18127 modified", "modified", (4500, 0.450, None, 25, None)),
    ("une-103500", "UNE 103500", "standard", _NOT_SEEN),
    ("une-103501", "UNE 103501", "modified", _NOT_SEEN),
    # 13.26 ft·lb/in³ in a mould of 6 × 8 in is 200 drops of 15 ft·lb.
    ("tex-113-e", "Tex-113-E", "other", (10 * POUND_G, 1.5 * FOOT_M, 4, 50, 3706.7)),
    ("west-african", "West African Standard", "other", (4500, 0.457, 5, 10, 1000)),
]


def _all_methods() -> Iterator[Method]:
    for key, name, effort, rammer, drop, layers, (moulds, precision, unconfirmed) in _RAMMERS:
        general = Method(
            key=key,
            name=name,
            effort=effort,
            rammer_g=rammer,
            drop_m=drop,
            layers=layers,
            precision=precision,
            unconfirmed=unconfirmed,
        )
        yield from _series(general, moulds)
        if key.startswith("en-"):
            heavy = replace(general, rammer_g=15000, drop_m=0.6, layers=3)
            blows = 22 if effort == "standard" else 98
            yield list(_series(heavy, [("c", "mould C", blows, 9817, 0.250, None, 25)]))[-1]
    for key, name, effort, apparatus in _SINGLE:
        yield Method(
            key=key,
            name=name,
            effort=effort,
            rammer_g=apparatus[0],
            drop_m=apparatus[1],
            layers=apparatus[2],
            blows=apparatus[3],
            mould_volume_cm3=apparatus[4],
            unconfirmed=_SECOND_HAND,
        )
    yield Method(key="standard", name="Standard Proctor", effort="standard")
    yield Method(key="modified", name="Modified Proctor", effort="modified")
    yield Method(key="vibrating", name="Vibrating hammer", effort="vibratory")
    yield Method(
        key="bs-vibrating",
        name="BS 1377, vibrating hammer",
        effort="vibratory",
        layers=3,
        mould_diameter_m=0.152,
        sieve_mm=37.5,
        most_retained_pct=10,
        precision=_BS,
        unconfirmed="apparatus and gravel limits",
    )
    # A spring tamper kneads the soil, so there is no energy to state.
    yield Method(
        key="harvard",
        name="Harvard miniature",
        mould_volume_cm3=CUBIC_FOOT_CM3 / 454,
        mould_diameter_m=0.0333,
        unconfirmed="apparatus",
    )
    yield Method(
        key="jodhpur",
        name="Jodhpur mini compactor",
        effort="standard",
        rammer_g=2500,
        drop_m=0.250,
        layers=2,
        blows=15,
        mould_volume_cm3=300,
        mould_diameter_m=0.0798,
        unconfirmed="apparatus",
    )


METHODS = {method.key: method for method in _all_methods()}


def method_with_key(key: str) -> Method:
    if key not in METHODS:
        raise InputError(
            f"{quoted(key)} is not a known method. Use a key such as d698-a, t180-d, "
            "bs-light-1l or is-heavy-1000; `proctorlab methods` lists them all.",
            field="method",
        )
    return METHODS[key]


def with_mould(method: Method, volume_cm3: float) -> Method:
    """The variant of a general method that has this mould, if exactly one has."""
    fitting = [
        variant
        for variant in METHODS.values()
        if variant.key.startswith(method.key + "-")
        and variant.mould_volume_cm3
        and abs(volume_cm3 / variant.mould_volume_cm3 - 1) < 0.1
    ]
    return fitting[0] if len(fitting) == 1 else method
