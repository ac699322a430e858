"""Every input and result has a usual range, and leaving it warns."""

import ast
import inspect
import math
import re
import shlex

import pytest
from support import EXAMPLES, finding, run, run_json, said

from proctorlab import InputError, design
from proctorlab.design.calculator import CALCULATORS
from proctorlab.design.catalogue import example_values, run_typed

NUMBERS = [
    pytest.param(calculator, parameter, id=f"{name}-{parameter.key}")
    for name, calculator in CALCULATORS.items()
    for parameter in calculator.parameters
    if parameter.form in ("number", "whole")
]
MANUAL = (EXAMPLES.parent / "docs/design.md").read_text("utf-8")


def calc(line):
    return run_json("calc", *shlex.split(line))


def warnings(line):
    found = calc(line)["findings"]
    return [f"{own['code']}: {own['message']}" for own in found if own["severity"] != "note"]


def words(result):
    return " ".join(result.stdout.split())


@pytest.mark.parametrize(("calculator", "parameter"), NUMBERS)
def test_every_numeric_input_has_a_range_that_it_can_reach(calculator, parameter):
    about, default = parameter.about, parameter.default
    assert about.usual and about.usual.low < about.usual.high
    assert about.allows(about.usual.low) and about.allows(about.usual.high)
    assert all(
        map(
            about.usual.holds,
            default if isinstance(default, tuple) else [default] * (default is not None),
        )
    )


@pytest.mark.parametrize(("calculator", "parameter"), NUMBERS)
def test_no_input_leaves_its_range_in_silence(calculator, parameter):
    usual = parameter.about.usual
    for value in (usual.low - abs(usual.low) / 10, usual.high * 1.1):
        if parameter.form == "whole":
            value = math.floor(value) if value < usual.low else math.ceil(value)
        typed = example_values(calculator) | {parameter.key: f"{value:g} {parameter.unit.symbol}"}
        try:
            calculation = run_typed(calculator, typed)[0]
        except InputError:
            continue
        assert usual.holds(value) or any(
            own.code in ("out-of-range", "fraction") and own.message.startswith(parameter.label)
            for own in calculation.findings
        )


@pytest.mark.parametrize("name", CALCULATORS)
def test_every_result_in_the_source_has_a_range(name):
    """Keys that are built as it runs are checked with the working, in test_calculators.py."""
    calculator = CALCULATORS[name]
    module = inspect.getmodule(calculator.function)
    reached, keys = [calculator.function], []
    for function in reached:
        for node in ast.walk(ast.parse(inspect.getsource(function))):
            called = ast.unparse(node.func) if isinstance(node, ast.Call) else ""
            helper = getattr(module, called, None)
            if (
                inspect.isfunction(helper)
                and "design" in helper.__module__
                and helper not in reached
            ):
                reached.append(helper)
            if called == "work.result" and isinstance(node.args[0], ast.Constant):
                keys.append(node.args[0].value)
    assert [key for key in keys if not calculator.usual(key)] == []


@pytest.mark.parametrize(
    "line",
    [f"{name} {calculator.example}" for name, calculator in CALCULATORS.items()]
    + re.findall(r"(?m)^proctorlab calc (\S+ (?!--help).*)", MANUAL),
)
def test_no_documented_example_warns(line):
    assert warnings(line) == []


SAND = "--depth 8 --min-void-ratio 0.45 --max-void-ratio 0.9 --relative-density 75"
BORROW = "borrow --fill-volume 1000 --borrow-density 1.6"


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        # 0.5 × √(150 × 30)
        ("dynamic-compaction --tamper 150 --drop 30", "out-of-range: Depth improved is 33.54 m"),
        ("dynamic-compaction --tamper 20t --drop 120ft", "120 ft, outside the usual 19.7 ft to"),
        # 30/(π/4 × 1.5² × 0.5)
        ("dynamic-compaction --tamper 30 --drop 10 --tamper-diameter 1.5 --tamper-height 0.5",
         "Density of the tamper is 33.95"),
        # (0.9 − 1.2)/0.45
        (f"vibroflotation --fines 5 --void-ratio 1.2 {SAND}", "-66.67 %.*void ratio"),
        ("relative-density --void-ratio 0.3 --min-void-ratio 0.45 --max-void-ratio 0.9", "133.3 %"),
        ("relative-density --dry-density 1.3 --min-density 1.4 --max-density 1.8", "loosest"),
        ("settlement --thickness 5 --void-ratio 0.5 --final-void-ratio 0.6", "heaves"),
        ("phase --saturation 1 --gs 2.68 --void-ratio 0.6", "a fraction: if so, write 100"),
        ("water --dry-density 1.7 --water 0.12 --target-water 15", "a fraction: if so, write 12"),
        ("classify --fines 0.55 --ll 40 --pl 15", "a fraction: if so, write 55"),
        ("oversize --dry-density 1.8 --water 12 --oversize 0.27", "a fraction: if so, write 27"),
        (f"{BORROW} --fill-density 1.8 --swell 1.25", "a factor: if so, write 25"),
        (f"{BORROW} --fill-density 1.8 --swell 0.25", "a fraction: if so, write 25"),
        (f"{BORROW} --fill-density 2.1 --borrow-water 9 --fill-water 20", "beyond-saturation"),
        (f"{BORROW} --mdd 2.75 --compaction 85", "denser than its solids.*assumed"),
        ("groups --mdd 2.9 --omc 10", "denser than its solids"),
        ("groups --mdd 2.1 --omc 25", "beyond-saturation"),
        ("preloading --thickness 6 --cv 4e-8 --ch 1e-8", "ch to cv is 0.25"),
        ("tests --volume 9000 --test-every 2000 --area 3000 --test-area 500", "lift is 3000 mm"),
        ("zav --gs 2.7 --water 70 --saturation 40", "In the table"),
    ],
)  # fmt: skip
def test_what_warns(line, warning):
    assert re.search(warning, " ".join(warnings(line)))


@pytest.mark.parametrize(
    "line",
    [
        "phase --water 0 --gs 2.65 --void-ratio 0.6",
        "phase --saturation 100 --gs 2.7 --water 30",
        "field-test --dry-density 1.8 --water 12 --mdd 1.85 --omc 12 --water-from -0.5",
        "blend --sieves '2; 0.075' --soil-a '40; 0.5' --soil-b '98; 40' --band-low '45; 5' "
        "--band-high '70; 15'",
    ],
)
def test_what_is_ordinary_does_not_warn(line):
    assert warnings(line) == []


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"{BORROW} --mdd 2.7 --compaction 85 --gs 2.65", "--mdd: .*denser than its solids"),
        (f"{BORROW} --mdd 1.8 --compaction 0.95", "The relative compaction.*fraction.*write 95"),
        ("field-test --water 2 --dry-density 2.5 --mdd 2.75", "denser than its solids"),
        ("field-test --water 12 --dry-density 1.9 --mdd 2.0 --omc 20", "beyond saturation"),
        ("vibroflotation --fines 2 --clay 5", "part of the fines"),
        ("classify --fines 3 --gravel 10 --cu 2 --cc 8", "swapped"),
        ("binder --dose 4 --dry-density 1.8 --depth 0.3", "It would suit m:"),
        ("dynamic-compaction --tamper 20t --drop 300ft", "cannot be 300 ft"),
        ("fill --top-width 10 --height 5 --slope 1:2 --length 100", "1V:2H"),
    ],
)
def test_what_is_refused(line, cause):
    result = run("calc", *shlex.split(line))
    assert result.exit_code == 2 and re.search(cause, " ".join(result.stderr.split()))


def test_ranges_are_shown_in_help_and_working():
    assert "usually 6 to 30 m" in words(run("calc", "dynamic-compaction", "--help"))
    line = "dynamic-compaction --tamper 20 --drop 10"
    assert "= 7.071 m (usually 2 to 12 m)" in words(run("calc", *line.split()))
    assert calc(line)["usual"]["inputs"]["drop_m"] == [6, 30]


def test_ground_is_never_suitable_with_its_fines_unknown():
    for given in ({"clay_pct": 1}, {"clay_pct": 2.5}, {"area_m2": 900}):
        result = design.vibroflotation(**given)
        assert result["suitability"] is None and finding(result, "incomplete").severity == "warning"
    assert design.vibroflotation(clay_pct=5)["suitability"] == "unsuitable"
    assert "only if the clay" in said(design.vibroflotation(fines_pct=10))


def test_settlement_includes_only_drains_that_were_given():
    clay = {"thickness_m": 6, "cv_m2_s": 1.8e-8, "ch_m2_s": 4.5e-8, "loading_time_days": 105}
    clay |= {"cc": 0.8, "void_ratio": 1, "stress_kPa": 24.9, "load_kPa": 88.65, "time_days": 178}
    # The published example: 8.31 % without drains and 80.22 % with, of 1.58 m.
    bare, drained = (pytest.approx(share * 1.58, rel=0.005) for share in (0.0831, 0.8022))
    proposed = design.preloading(**clay, target_pct=80)
    assert proposed["settlement_m"] == proposed["settlement_without_drains_m"] == bare
    assert proposed["settlement_with_drains_m"] == drained
    assert "by that time, without drains" in str(proposed) and "at that spacing" in str(proposed)
    given = design.preloading(**clay, spacing_m=1.06 / 1.05)
    assert (given["settlement_m"], given["settlement_without_drains_m"]) == (drained, bare)


@pytest.mark.parametrize(
    ("flags", "tonnes", "taken"),
    [
        ("--tamper '20 ton' --drop 20", 20, "tonnes"),
        ("--tamper 20tons --drop 65.617ft", 18.144, "US tons"),
        ("--tamper '20 long ton' --drop 20m", 20.321, None),
        ("--tamper 40kip --drop 20m", 18.144, None),
    ],
)
def test_a_ton_is_never_guessed_in_silence(flags, tonnes, taken):
    line = f"dynamic-compaction {flags}"
    assert calc(line)["results"]["depth_m"] == pytest.approx(0.5 * (tonnes * 20) ** 0.5, rel=1e-4)
    assert [f"taken as {taken}," in own for own in warnings(line)] == [True] * bool(taken)


def test_a_peak_given_by_flag_is_held_against_its_solids():
    def field(*flags):
        log = "Test,Dry density (kg/m3),Moisture (%)\n1,2135,4.2\n"
        return run("field", "-", "--min-compaction", 70, *flags, stdin=log)

    for flags in (("--mdd", 2.68, "--gs", 2.65), ("--mdd", 2.9)):
        assert "1 undecided" in (said := field(*flags).stdout) and "solids themselves" in said
    assert "1 pass" in field("--mdd", 2.9, "--gs", 3.5).stdout
    assert "2245" in field("--mdd", "224.5kg/m3").stderr
