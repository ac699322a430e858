import re
from decimal import Decimal

import pint
import pytest

from proctorlab import InputError, convert
from proctorlab.numerals import figures, round_to, slope_value
from proctorlab.units import UNITS, USUAL_DENSITY_UNITS, check_density, find_unit, parse_quantity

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
    "long ton": "long_ton", "kip": "kip/g_0", "ksf": "kip/ft**2", "tsf": "2000 lbf/ft**2",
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


@pytest.mark.parametrize(
    ("text", "says", "never"),
    [
        ("224.5 kg/m3", "write 2245", "pcf"), ("18.5 Mg/m3", "kN/m³.*write 1.85", "pcf"),
        ("1185 pcf", "write 118.5", "kN"), ("1850 g/cc", "suit kg/m³", "slipped"),
        ("35 Mg/m3", "Check the figure", "suit|slipped"),
    ],
)  # fmt: skip
def test_the_hint_for_an_impossible_density(text, says, never):
    with pytest.raises(InputError, match=says) as caught:
        parse_quantity(text, "density")
    assert not re.search(never, str(caught.value))


@pytest.mark.parametrize("unit", USUAL_DENSITY_UNITS, ids=lambda u: u.symbol)
def test_every_hint_leads_to_a_soil_lighter_than_quartz(unit):
    hinted = []
    for value in (round(10 ** (step / 50), 3) for step in range(-100, 250)):
        try:
            check_density(value, unit)
        except InputError as error:
            hinted += [f"{value} {other}" for other in re.findall(r"suit (\S+):", str(error))]
            hinted += [f"{n} {unit.symbol}" for n in re.findall(r"write (\S+)\.", str(error))]
    assert hinted and all(0.8 < parse_quantity(text, "density")[0] <= 2.65 for text in hinted)


@pytest.mark.parametrize(
    ("text", "bare", "cubic_metres"),
    [
        ("15,000 yd3", None, 11468.3), ("15,000", "yd³", 11468.3), ("1,5 yd3", None, 1.14683),
        ("1,250,000 m3", None, 1_250_000), ("1,250.5 m3", None, 1250.5),
    ],
)  # fmt: skip
def test_a_thousands_comma_where_it_can_be_nothing_else(text, bare, cubic_metres):
    assert parse_quantity(text, "volume", bare)[0] / 1e6 == pytest.approx(cubic_metres, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("15,000 m3", "volume", "15000 or 15.000"), ("20 tons", "mass", "US ton.*tonne.*long ton"),
        ("2 ton/ft2", "pressure", "ambiguous.*tsf"),
    ],
)  # fmt: skip
def test_what_reads_two_ways_is_not_guessed(text, kind, cause):
    with pytest.raises(InputError, match=cause):
        parse_quantity(text, kind)


def test_slopes():
    written = ("2", "2:1", "2H:1V", "1V:2H", "1 in 2", "1v : 2h", "2 to 1", "4:2", "2,0:1")
    assert {slope_value(text) for text in written} == {2}
    assert [slope_value(text) for text in ("1:1", "0.5H:1V", "1H:2V")] == [1, 0.5, 0.5]
    for text in ("1:2", "1/2", "2:0", "2H:1H", "2H", "steep", "26°", "2:1:1"):
        with pytest.raises(InputError):
            slope_value(text)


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
