from decimal import Decimal

import pint
import pytest

from proctorlab import InputError, convert
from proctorlab.numerals import figures, round_to
from proctorlab.units import UNITS, find_unit, parse_quantity

REGISTRY = pint.UnitRegistry()
INNER = {
    "density": "g/cm**3", "mass": "g", "volume": "cm**3", "length": "m", "area": "m**2",
    "energy": "J", "energy per volume": "kJ/m**3", "pressure": "kPa", "time": "day",
    "energy per area": "kJ/m**2", "mass per area": "kg/m**2", "water per volume": "L/m**3",
    "speed": "m/s", "consolidation": "m**2/s", "flow": "m**3/s",
}  # fmt: skip
IN_PINT = {
    "pcf": "lb/ft**3", "kN/m³": "kN/m**3/g_0", "N/m³": "N/m**3/g_0", "N": "N/g_0", "kN": "kN/g_0",
    "US gal/yd³": "gallon/yd**3",
    "US ton": "short_ton", "US gal": "gallon", "psf": "lbf/ft**2", "acre": "43560 ft**2",
}  # fmt: skip


@pytest.mark.parametrize("unit", [u for u in UNITS if u.kind in INNER], ids=lambda u: u.symbol)
def test_factor_agrees_with_pint(unit):
    expected = REGISTRY.Quantity(IN_PINT.get(unit.symbol, unit.symbol)).to(INNER[unit.kind])
    assert unit.factor == pytest.approx(expected.magnitude, rel=1e-9)


def test_no_spelling_names_two_units():
    for unit in UNITS[1:]:
        for spelling in (unit.symbol, *unit.other_spellings.split()):
            assert find_unit(spelling) is unit, spelling


def test_temperature():
    assert convert(230, source="°F", target="°C") == pytest.approx(110)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("118.5 pcf", 1.8982), ("18.9kN/m3", 1.9273), ("1,85 Mg/m**3", 1.85), ("1850", 1.85),
        ("1 850 kg m-3", 1.85), ("118.5", 1.8982), ("1.85 g/cc", 1.85), ("118.5 lb/cu ft", 1.8982),
    ],
)  # fmt: skip
def test_density_as_typed(text, expected):
    assert parse_quantity(text, "density")[0] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("115 kN/m3", "suit pcf"), ("30", "kN/m³ or pcf"), ("1,850 kg/m3", "could mean"),
        ("nan", "not a number"), ("1e999", "far outside"), ("18 kg", "not a unit of density"),
        ("1.8.5", "not a number"), ("1.8²", "not a number"), ("12/5", "not a plain number"),
    ],
)  # fmt: skip
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_quantity(text, "density")


def test_mould_volume_as_a_fraction():
    assert parse_quantity("1/30 ft³", "volume")[0] == pytest.approx(943.9, abs=0.05)


@pytest.mark.parametrize(
    ("value", "step", "expected"),
    [(94.5, 1, "94"), (95.5, 1, "96"), (94.95, 0.1, "95.0"), (0.1 + 0.2, 0.1, "0.3"),
     (18.39, 0.02, "18.40"), (1896, 10, "1900"), (-0.04, 0.1, "0.0"), (2.675, 0.01, "2.68")],
)  # fmt: skip
def test_halves_round_to_even_in_decimal(value, step, expected):
    assert str(round_to(value, step)) == str(Decimal(expected))


def test_figures():
    assert [figures(v) for v in (16502.3, 1751, 0.03382, 2.5, 1.8e-8)] == [
        "16,502", "1751", "0.03382", "2.5", "1.8e-08",
    ]  # fmt: skip
