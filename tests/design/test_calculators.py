"""What must hold of every calculator."""

import math
import random
import re
import shlex
from itertools import combinations

import pint
import pytest
from support import run, run_json

from proctorlab import InputError, design
from proctorlab.design import phase_solver
from proctorlab.design.calculator import CALCULATORS
from proctorlab.design.catalogue import example_values, run_typed
from proctorlab.design.working import METRIC, Display, split_key

REGISTRY = pint.UnitRegistry()
FUNCTIONS = {
    "sqrt": lambda x: x**0.5,
    "ln": math.log,
    "log10": math.log10,
    "exp": math.exp,
    "π": math.pi,
    "g": REGISTRY("g_0"),
}


def evaluated(calculation, line):
    """A line's formula worked out by pint from the symbols, or None if it is in words."""
    names = dict(FUNCTIONS)
    for symbol, known in calculation._symbols().items():
        if not isinstance(known.value, str):
            unit = split_key(known.key)[1].symbol
            names[symbol] = (
                known.value / 100
                if unit == "%"
                else known.value
                if line.metric or not unit
                else known.value * REGISTRY(unit)
            )
    text = line.formula.translate(
        {ord(a): b for a, b in zip("×−√²^%", ("*", "-", "sqrt", "**2", "**", "*0.01"), strict=True)}
    )
    if not text or re.search(r"the |rounded|assumed|that |taken", text):
        return None
    unit = split_key(line.key)[1].symbol
    value = REGISTRY.Quantity(eval(text, {}, names))
    return (
        value.m_as("") * (100 if unit == "%" else 1)
        if line.metric or unit in ("", "%")
        else value.m_as(unit)
    )


def assert_every_figure_has_a_range(calculation):
    shown = [*calculation.given, *(line for line in calculation.lines if line.is_result)]
    assert not [line.key for line in shown if not isinstance(line.value, str) and not line.usual]
    for row in calculation.rows:
        for column, value in zip(calculation.columns, row, strict=True):
            assert column.usual or isinstance(value, str), column.key


def assert_working_is_true(calculation):
    assert_every_figure_has_a_range(calculation)
    for line in calculation.lines:
        if (value := evaluated(calculation, line)) is not None:
            assert value == pytest.approx(line.value, rel=1e-3, abs=1e-6), line


@pytest.mark.parametrize("name", CALCULATORS)
def test_the_example_runs_and_its_working_is_true(name):
    calculator = CALCULATORS[name]
    assert_working_is_true(run_typed(calculator, example_values(calculator))[0])
    arguments = ["calc", name, *shlex.split(calculator.example)]
    result = run_json(*arguments)
    assert result["source"] and (result["results"] or result["table"])
    assert "Source: " in run(*arguments).stdout and name in run("calc").stdout
    assert calculator.function.__name__ in design.__all__


@pytest.mark.parametrize("name", CALCULATORS)
def test_any_input_gives_a_true_result_or_our_own_error(name):
    calculator, chance = CALCULATORS[name], random.Random(name)
    example = example_values(calculator)
    for _ in range(150):
        typed = dict(example)
        for parameter in chance.sample(
            calculator.parameters, min(chance.randint(1, 3), len(calculator.parameters))
        ):
            typed[parameter.key] = chance.choice(
                [*parameter.choices, ""]
                if parameter.choices
                else ["", "", "0", "-1", "0.5", "2", "15", "1e9", "1e-9", "CL"]
            )
        try:
            calculation, display = run_typed(calculator, typed)
        except InputError:
            continue
        assert calculation.working(display) is not None and str(calculation)
        if "1e" not in " ".join(value for key, value in typed.items() if value != example.get(key)):
            assert_working_is_true(calculation)


STATE = {
    "gs": 2.7,
    "water_pct": 12,
    "dry_density_Mg_m3": 1.8,
    "bulk_density_Mg_m3": 2.016,
    "void_ratio": 0.5,
    "porosity_pct": 100 / 3,
    "saturation_pct": 64.8,
    "air_content_pct": 35.2,
    "air_voids_pct": 35.2 / 3,
    "saturated_density_Mg_m3": 1.8 + 1 / 3,
}


def test_any_three_phase_quantities_give_the_same_soil():
    complete = 0
    for keys in combinations(STATE, 3):
        if len(phase_solver.determined_by({key: STATE[key] for key in keys})) == 3:
            continue
        result = design.phase_relations(**{key: STATE[key] for key in keys})
        assert {key: result[key] for key in STATE if key in result.values} == pytest.approx(
            {key: STATE[key] for key in STATE if key in result.values}
        )
        assert_working_is_true(result)
        complete += not result.findings
    assert complete > 80


def test_units_do_not_change_the_answer_and_are_shown_as_given():
    us = [
        "calc",
        "borrow",
        "--fill-volume",
        "1000 yd3",
        "--fill-density",
        "115 pcf",
        "--borrow-density",
        "100 pcf",
    ]
    assert run_json(*us)["results"]["borrow_volume_m3"] == pytest.approx(1150 * 0.764555)
    shown = " ".join(run(*us).stdout.split())
    assert "Vb = Vf × ρf / ρb = 1000 yd³ × 115 pcf / 100 pcf = 1150 yd³" in shown
    assert "needs its unit" in run(*us[:3], "1000", *us[4:]).stderr


def test_an_empirical_formula_keeps_its_own_units():
    [_, (_, text)] = design.dynamic_compaction(tamper_t=20, drop_m=10).working(Display(us=True))
    assert text == "D = n × √(W × H) = 0.5 × √(20 × 10) = 7.071 m = 23.2 ft"
    assert METRIC.show("depth_m", 7.0711) == "7.071 m"


def test_negative_values_and_fractions():
    flags = ["--field-density", 1.92, "--added-water", "-2;0;2", "--wet-densities", "1.9;2.0;2.01"]
    assert run_json("calc", "hilf", *flags)["results"]["energy_ratio_pct"] == pytest.approx(96)
    assert (
        "not 80 %"
        in run("calc", "phase", "--saturation", 0.8, "--gs", 2.7, "--void-ratio", 1).stdout
    )


def test_a_comma_in_a_list_is_not_guessed():
    assert "one number or several" in run("calc", "zav", "--gs", "2.7", "--water", "10,15").stderr
    assert len(run_json("calc", "zav", "--gs", "2.7", "--water", "10,15,20")["table"]) == 3


@pytest.mark.parametrize(
    ("typed", "total"),
    [
        ("1,00,000", 1e5),
        ("1,250,000", 1_250_000),
        ("1200,800,950", 2950),
        ("100;200", 300),
        ("1,25,500 m3", 125_500),
        ("1,250.5 m3", 1250.5),
        ("12,500 yd3", 12_500 * 0.764555),
        ("12,500; 3,000 yd3", 15_500 * 0.764555),
    ],
)
def test_commas_that_can_mean_only_one_thing(typed, total):
    ratios = ("--fill-void-ratio", "0.6", "--borrow-void-ratio", "0.9")
    answer = run_json("calc", "borrow", "--fill-volume", typed, *ratios)
    assert answer["results"]["borrow_volume_m3"] == pytest.approx(total * 1.9 / 1.6)


@pytest.mark.parametrize("typed", ["1,25,500", "1,250.5", "100,200,300", "15,500 yd3,12,500 yd3"])
def test_commas_that_could_group_digits_or_part_zones(typed):
    assert "one number or several" in run("calc", "borrow", "--fill-volume", typed).stderr
    assert run("calc", "zav", "--gs", "2.7", "--saturation", "80,90,100").exit_code == 0


def test_one_number_serves_for_a_list_and_text_does_not():
    ratios = {"fill_void_ratio": 0.6, "borrow_void_ratio": 0.9}
    answer = design.borrow_volume(fill_volume_m3=1600, **ratios)
    assert answer.values["borrow_volume_m3"] == pytest.approx(1900)
    with pytest.raises(InputError, match="must be a number"):
        design.borrow_volume(fill_volume_m3="1600", **ratios)
