"""What a pass may hide, and what only shows across a job."""

import random
from datetime import date, timedelta

import pytest
from pytest import approx
from support import run, run_json

PEAK = ("--mdd", "110 pcf", "--omc", "16", "--gs", "2.7", "--min-compaction", "90")
HEAD = "Test,Dry density (pcf),Moisture (%)"


def judged(text, *flags):
    return run_json("field", "-", *(flags or PEAK), stdin=text)


def doubts(item):
    return {own["code"]: own["severity"] for own in item["findings"] if own["code"] != "gs-assumed"}


def message(item, code):
    return next(own["message"] for own in item["findings"] if own["code"] == code)


# With Gs 2.7, 104 pcf is a void ratio of 0.621, and 110 pcf of 0.532.
@pytest.mark.parametrize(
    ("line", "flags", "wanted"),
    [
        ("104,17", (), {}),
        ("104,22", (), {"wet-fill": "warning"}),
        ("100,20.5", (), {"wet-fill": "warning"}),
        ("110,19", (), {"wet-fill": "warning"}),
        ("110,19", ("--water-to", "4"), {"wet-fill": "note"}),
        ("100,20.5", ("--water-to", "5"), {}),
        ("104,10", (), {"dry-fill": "warning"}),
        ("104,10", ("--water-from", "-7"), {}),
    ],
)
def test_fill_that_passes_far_from_its_optimum(line, flags, wanted):
    [test] = judged(f"{HEAD}\n1,{line}", *PEAK, *flags)["tests"]
    assert (test["verdict"], doubts(test)) == ("pass", wanted)


def test_pumping_is_shown_beside_the_verdict_and_closes_nothing():
    text = f"{HEAD},Remarks,Retest of\n1,95,17,,\n2,104,22,Slight pumping,1"
    failure, retest = judged(text)["tests"]
    assert retest["verdict"] == "pass" and "pumping" in doubts(retest) and failure["open"]
    [row] = [
        own for own in run("field", "-", *PEAK, stdin=text).stdout.split("\n") if "95.7" in own
    ]
    assert "pass" in row and "Slight pumping" in row  # 22 × 2.7 / 0.621 = 95.7 % saturated


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("{head}\n{lines}", ("--min-saturation", "85")),
        ("{head}\n{lines}", ("--requirement", "saturation at least 85%")),
        ('Requirement:,"90%; Sr ≥ 85%"\n{head}\n{lines}', ()),
        ("Degree of saturation:,85% min\n{head}\n{lines}", ()),
    ],
)
def test_a_least_saturation(text, flags, tmp_path):
    text = text.format(head=HEAD, lines="1,104,19.6\n2,104,19.4")  # 85.3 and 84.4 %
    tests = judged(text, *PEAK, *flags)["tests"]
    assert [test["verdict"] for test in tests] == ["pass", "fail"]
    assert "needs 85 %" in message(tests[1], "add-water")
    run("field", "-", *PEAK, *flags, "--export", tmp_path / "out.csv", stdin=text)
    again = run_json("field", tmp_path / "out.csv")["tests"]
    assert [test["verdict"] for test in again] == ["pass", "fail"]


@pytest.mark.parametrize(("method", "cause"), [("Nuclear", "stone"), ("Sand cone", "squeezed")])
def test_too_high_to_believe_names_its_methods_causes(method, cause):
    text = f"Test,Method,Dry density (pcf),Moisture (%)\n1,{method},143,3"
    flags = ("--mdd", "130 pcf", "--omc", "7", "--curve-method", "d1557", "--min-compaction", "95")
    [test] = judged(text, *flags)["tests"]
    assert test["verdict"] == "undecided" and cause in message(test, "suspect-curve")


def test_a_peak_denser_than_its_solids_passes_nothing():
    text = "Test,Dry density (kg/m3),Moisture (%),MDD (kg/m3)\n1,2600,1.2,2900"
    [test] = judged(text, "--min-compaction", "85")["tests"]
    assert test["verdict"] == "undecided"


@pytest.mark.parametrize(
    ("columns", "cells", "code"),
    [
        ("Probe depth (in),Lift thickness (in)", "8,6", "probe-too-deep"),
        ("Probe depth (in),Lift thickness (mm)", "6,150", ""),
        ("Probe depth,Lift thickness (mm)", "300,200", "probe-too-deep"),
        ("Distance to wall (ft)", "1.5", "near-a-wall"),
        ("Distance to wall (m)", "2", ""),
        ("Distance to wall (m),Trench offset (counts)", "2,40", "near-a-wall"),
        ("Remarks", "12 in from wall", "near-a-wall"),
    ],
)
def test_where_the_gauge_stood(columns, cells, code):
    [test] = judged(f"{HEAD},{columns}\n1,104,16,{cells}")["tests"]
    assert (test["verdict"], doubts(test)) == ("pass", {code: "warning"} if code else {})


def test_a_gauge_against_the_cone_and_the_oven():
    lines = ["Test,Station,Method,Wet density (Mg/m3),Moisture (%),Oven moisture (%)"]
    for at, (cone, oven) in enumerate(((1.99, 12), (2.0, 12.2), (2.01, 11.8)), start=1):
        lines += [f"{at},{at}+00,Nuclear,2.05,14,{oven}", f"{at}A,{at}+00,Sand cone,{cone},12,"]
    log = judged("\n".join(lines), "--mdd", "1.85", "--omc", "13", "--min-compaction", "90")
    water, density = log["gauge_biases"]
    assert (density["offset_Mg_m3"], density["scatter_Mg_m3"]) == approx((-0.05, 0.01))
    # K = 1000 (12 − 14) / 114
    assert (water["offset_pct"], water["scatter_pct"], water["k"]) == approx(
        (-2, 0.2, -17.544), abs=1e-3
    )
    assert sum("look better" in own["message"] for own in log["findings"]) == 1


def test_the_offset_to_set_is_the_whole_of_it():
    lines = "\n".join(
        f"{at},Nuclear,120,15.5,{oven},-1" for at, oven in enumerate((13.9, 14, 14.1))
    )
    log = judged(
        f"Test,Method,Wet density (pcf),Moisture (%),Oven moisture (%),Moisture offset (%)\n{lines}"
    )
    assert "-1.5 points (K -13.0), in place of the log's" in message(log, "gauge-bias")


def test_advice_leads_to_a_least_saturation():
    # At 104 pcf, 85 % saturation is 19.5 % water.
    limits = ("--min-saturation", "85", "--water-from", "0", "--water-to", "5")
    wet, dry = judged(f"{HEAD}\n1,104,22\n2,104,15", *PEAK, *limits)["tests"]
    assert "better to 19.7 %" in message(wet, "dry-out") and "to 19.7 %" in message(
        dry, "add-water"
    )


def test_a_wet_limit_makes_up_for_water_with_density():
    # 85 % saturated at 18 % water is 2.7 / (1 + 0.18 × 2.7 / 0.85) = 1.718 Mg/m³, or 107.2 pcf.
    [test] = judged(f"{HEAD}\n1,104,16", *PEAK, "--min-saturation", "85", "--water-to", "2")[
        "tests"
    ]
    assert "at 107.3 pcf" in message(test, "add-water") and "18.0 %" in message(test, "add-water")


def test_a_retest_by_sand_cone_is_no_pair():
    text = "Test,Station,Method,Wet density (pcf),Moisture (%),Retest of\n"
    assert not judged(f"{text}1,1+00,Nuclear,110,16,\n2,1+00,Sand cone,125,16,1")["gauge_biases"]


def job_of(later):
    chance, lines = random.Random(3), [f"{HEAD},Date"]
    for at in range(60):
        dry, water = (106, 16) if at < 36 else later
        day = date(2026, 3, 2) + timedelta(at // 6)
        lines.append(f"{at + 1},{chance.gauss(dry, 1):.1f},{chance.gauss(water, 0.6):.1f},{day}")
    return "\n".join(lines)


# The first two are 73 % saturated, as the job began. The third is a wet week.
@pytest.mark.parametrize(
    ("later", "drifts"),
    [((112, 13.7), True), ((101, 18.1), True), ((102, 20.5), False), ((106, 16), False)],
)
def test_drift_is_told_from_weather(later, drifts):
    assert ("drift" in doubts(judged(job_of(later)))) == drifts


def test_drift_shows_in_a_project(tmp_path, saved):
    job = tmp_path / "job.proctorlab"
    run("project", "create", job)
    run(
        "project",
        "import",
        job,
        saved(f"MDD (pcf),110\nOMC,16\nRequired,90%\n{job_of((112, 13.7))}"),
    )
    assert "drift" in doubts(run_json("project", "list", job))


def test_a_water_verdict_that_turns_within_the_range_of_the_optimum(saved):
    points = "\n".join(f"{w},{1.75 - 0.00125 * (w - 15) ** 2}" for w in (9, 12, 15, 18, 21))
    curve = saved(f"Water content (%),Dry density (Mg/m3)\n{points}")  # Flat from 13 to 17 %.
    text = "Test,Dry density (Mg/m3),Moisture (%)\n1,1.7,15\n2,1.7,17.5\n3,1.7,18.5\n4,1.65,21"
    limits = ("--min-compaction", "90", "--water-from", "-3", "--water-to", "3")
    tests = judged(text, "--curves", curve, *limits)["tests"]
    assert [test["verdict"] for test in tests] == ["pass", "pass", "fail", "fail"]
    assert ["optimum-in-doubt" in doubts(test) for test in tests] == [False, True, True, False]
