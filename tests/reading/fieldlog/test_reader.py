from datetime import date

import openpyxl
import pytest
from support import EXAMPLES, PCF, ags_errors, pdf_pages, run, run_json

from proctorlab import InputError, read_field_tests, read_specification
from proctorlab.reading.cells.dates import order_of, read_date
from proctorlab.reading.fieldlog.fields import FIELD_LOG

PEAK = ("--mdd", "112 pcf", "--omc", "15", "--min-compaction", "95")
JOB = ("--curves", EXAMPLES / "worksheet.csv", "--spec", EXAMPLES / "specification.toml")
HEADINGS = {
    "test": "Test No.|ID|Test #|Ensayo",
    "bulk_density": "WD|Wet density (pcf)|Field wet density|In-place wet density",
    "dry_density": "DD|Field dry density|Dry unit wt",
    "water": "%M|Moisture (%)|Gauge moisture %|Field MC|Speedy moisture, dry basis",
    "water_density": "Moisture (pcf)",
    "oven_water": "Oven moisture (%)|Oven w (%)",
    "carbide": "Speedy dial reading",
    "mdd": "Max dry density|MDD|PR|Proctor density (pcf)|Lab density",
    "omc": "Optimum moisture|OMC",
    "compaction": "% Compaction|Relative compaction|%PR|% of MDD|Degree of compaction",
    "required": "Required compaction (%)|Spec %|Min. compaction|Min. Comp. Req'd",
    "curve": "Curve|Proctor No.|Proctor ID|Mat No.",
    "material": "Material|Soil description",
    "water_limits": "MC Spec|Moisture range",
    "sand_before": "Initial weight of jar + sand|Wt of sand + cylinder before pouring",
    "sand_after": "Jar + sand after (lb)|Final mass of apparatus",
    "sand_used": "Sand used (g)|Sand to fill hole and cone",
    "cone_sand": "Sand in cone and plate (g)",
    "sand_density": "Bulk density of sand",
    "soil": "Wet soil from hole (g)|Mass of excavated soil",
    "volume": "Volume of hole",
    "cutter_and_soil": "Core cutter + soil (g)",
    "cutter": "Weight of core cutter",
    "balloon_first": "Initial volume reading",
    "density_count": "Density standard count|DS",
    "gauge_k": "K|K factor",
    "_retest": "Retest of|Re-test of no.",
    "lift_thickness": "Lift thickness (mm)",
    "lift": "Lift|Layer no.",
    "station": "Sta.|Chainage (m)",
    "verdict": "Pass/Fail|Result",
}


@pytest.mark.parametrize(
    ("heading", "field"), [(h, field) for field, all_ in HEADINGS.items() for h in all_.split("|")]
)
def test_heading(heading, field):
    assert FIELD_LOG.match(heading).field.name == field


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-14",
        "2026/3/14",
        "14.03.2026",
        "3/14/26",
        "14-Mar-26",
        "March 14th, 2026",
        "14 de marzo de 2026",
        "14. März 2026",
        "20260314",
        46095.0,
        "2026-03-14T09:30:00Z",
        "Sat 14 Mar 2026 2:15 PM",
    ],
)
def test_date_spellings(text):
    assert read_date(text, order_of([text])) == date(2026, 3, 14)


def test_a_doubtful_date_is_settled_by_its_column_or_asked_about(saved):
    def days(other, **options):
        return read_field_tests(
            saved(f"Date,DD,w\n03/04/2026,110,14\n{other},110,14\n"), **options
        )[0].date

    assert (days("13/04/2026"), days("04/13/2026")) == (date(2026, 4, 3), date(2026, 3, 4))
    assert days("05/04/2026", dates="mdy") == date(2026, 3, 4)
    with pytest.raises(InputError, match="--dates"):
        days("05/04/2026")


def test_a_bad_row_is_reported_and_the_others_judged(saved):
    log = saved(
        "Test,Wet density (pcf),w\n1,126,14\n2,l26,14\n3,126,\n4,19.8,14\n5,118,14\n6,126,0.14\n"
    )
    tests = run_json("field", log, *PEAK)["tests"]
    assert [test["verdict"] for test in tests] == ["pass", *["undecided"] * 3, "fail", "undecided"]
    assert tests[0]["relative_compaction_pct"] == pytest.approx(100 * 126 / 1.14 / 112)
    for test, cause in zip(tests[1:4], ("cell B3", "cell C4", "suit kN/m³"), strict=True):
        assert cause in test["findings"][0]["message"]


def test_names_that_read_like_labels_do_not_cost_a_line(saved):
    log = saved(
        "Location,Tester,Material,DD,w\nEast wall,Max,Gravel,110,14\nRock,Min,Sand,110,14\n"
    )
    assert [test.place.location for test in read_field_tests(log)] == ["East wall", "Rock"]


PASS_THEN_FAIL = {
    "laboratory_columns": (
        "Test,DD,Moisture (%),Lab density,Lab moisture (%)\n1,108,15,112,15\n2,108,15,118,15\n"
    ),
    "a_line_of_limits_over_the_headings": (
        "Moisture requirement:,±2% of optimum\n\nTest "
        "No.,DD,Moisture,MDD,OMC\n1,108,15,112,15\n2,108,12,112,15\n"
    ),
    "limits_in_a_column": (
        "Test,DD,w,MDD,OMC,Moisture spec\n1,108,15,112,15,-2 to +2\n2,108,12,112,15,-2 to +2\n"
    ),
    "peak_written_once": "Test,DD,w,PR\n1,108,15,112\n2,108,15,118\n3,108,15,\n",
    "table_of_peaks_below": (
        "Test,Proctor No.,DD,w\n1,P-1,108,15\n2,P-2,108,15\n\nProctor No.,Soil,Max dry "
        "density,Optimum moisture\nP-1,Clay,112,15\nP-2,Sand,118,12\n"
    ),
    "soil_in_a_bag": (
        "Test,Wet soil + bag (g),Bag (g),Volume of hole (cm3),w,MDD "
        "(g/cm3)\n1,2030,30,1000,10,1.9\n2,2000,30,1000,10,1.9\n"
    ),
    "corrected_peak": "Test,DD,w,MDD,Corrected MDD\n1,108,15,112,\n2,108,15,112,118\n",
}


@pytest.mark.parametrize("name", PASS_THEN_FAIL)
def test_forms_of_log(saved, name):
    tests = run_json("field", saved(PASS_THEN_FAIL[name]), "--min-compaction", 95)["tests"]
    assert tests[0]["verdict"] == "pass" and {test["verdict"] for test in tests[1:]} == {"fail"}


@pytest.mark.parametrize(
    "lines",
    [
        "Remarks\n2,100,14,\n2R,110,14,",
        "Remarks\n2,100,14,\n3,110,14,Retest of #2",
        "Retest no.\n2,100,14,3\n3,110,14,",
    ],
)
def test_retests_as_people_write_them(saved, lines):
    assert run_json("field", saved(f"Test,DD,w,{lines}\n"), *PEAK)["open_failures"] == []


@pytest.mark.parametrize("line", ["110,14,,VOID - bad reading", "130,7,,", "110,14,120,"])
def test_doubtful_lines_do_not_pass(saved, line):
    assert (
        run_json("field", saved(f"Test,DD,w,MDD,Remarks\n1,{line}\n"), *PEAK)["tests"][0]["verdict"]
        == "undecided"
    )


def test_what_the_log_requires_or_weighs_is_not_passed_over(saved):
    [test] = run_json("field", saved("Test,DD,w,Spec\n1,108,14,98% min\n"), *PEAK)["tests"]
    assert test["verdict"] == "undecided" and "at least 98 %" in test["findings"][0]["message"]
    assert (
        "mass of stones"
        in run("field", saved("Test,DD,w,Gravel (g)\n1,108,14,530\n"), *PEAK).stderr
    )


def test_mixed_units_are_refused(saved):
    result = run(
        "field",
        saved("Test,Dry unit weight (kN/m3),w\n1,115,14\n"),
        "--mdd",
        "19.0",
        "--min-compaction",
        95,
    )
    assert result.exit_code == 2 and "suit pcf" in result.stderr


def test_sand_cone_form_across_the_page(saved):
    form = (
        "Sand density (pcf),98.0\nSand in cone (g),319\nTest no.,A,B\nLocation,North pad,South "
        "pad\n"
        "Sand used (g),867,867\nWet soil from hole (g),747,700\nMoisture content (%),13.7,13.7\n"
    )
    tests = run_json("field", saved(form), "--mdd", "118.5 pcf", "--min-compaction", 95)["tests"]
    assert [(t["id"], t["place"], t["verdict"]) for t in tests] == [
        ("A", "North pad", "pass"),
        ("B", "South pad", "fail"),
    ]
    assert tests[0]["dry_density_Mg_m3"] / PCF == pytest.approx(117.5, abs=0.05)


def test_a_log_that_carries_its_own_peaks_and_results(saved):
    log = saved(
        "Test,DD,%M,MDD,OMC,Required %,% "
        "Compaction\n1,108,14,112,15,95,96.4\n2,108,12,120,11,95,97\n"
    )
    first, second = run_json("field", log)["tests"]
    assert (first["verdict"], first["findings"], second["verdict"]) == ("pass", [], "fail")
    assert "gives 97 %" in second["findings"][0]["message"]


def test_example_job_with_every_output(tmp_path):
    log = EXAMPLES / "field-log.csv"
    result = run_json(
        "field", log, *JOB, "--export", tmp_path / "a.ags", "--report", tmp_path / "a.pdf"
    )
    assert result["open_failures"] == ["6", "8", "11"]
    # (7420 − 3610 − 1540)/1.52 = 1493.4 cm³; 2948/1493.4/1.151 = 1.715
    assert result["tests"][2]["dry_density_Mg_m3"] == pytest.approx(1.715, abs=5e-4)
    text = " ".join(pdf_pages(tmp_path / "a.pdf"))
    for words in (
        "3 still open",
        "Closed by retest 5",
        "Acceptance zone",
        "Compaction over time",
        "Mean − k s",
    ):
        assert words in text
    assert ags_errors(tmp_path / "a.ags") == {}
    again = run_json("field", tmp_path / "a.ags", *JOB)
    assert again["open_failures"] == result["open_failures"]
    for before, after in zip(result["tests"], again["tests"], strict=True):
        assert after["relative_compaction_pct"] == pytest.approx(
            before["relative_compaction_pct"], abs=0.04
        )
    assert (
        run(
            "field",
            log,
            *JOB,
            "--strict",
            "--day",
            "2026-03-16",
            "--report",
            tmp_path / "b.pdf",
            "--export",
            tmp_path / "a.xlsx",
        ).exit_code
        == 1
    )
    daily = " ".join(pdf_pages(tmp_path / "b.pdf"))
    assert "Daily" in daily and "0+320" not in daily
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["Tests"]["L5"].value == 93.1


def test_the_blank_log_reads_back(tmp_path):
    run("template", "field", tmp_path / "a.xlsx", "--units", "pcf")
    assert "no readings" in run("field", tmp_path / "a.xlsx", *PEAK).stderr
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    for cell, value in {"A9": "T1", "B9": date(2026, 3, 4), "L9": 126, "N9": 14}.items():
        book.active[cell] = value
    book.save(tmp_path / "a.xlsx")
    [test] = run_json("field", tmp_path / "a.xlsx", *PEAK)["tests"]
    assert (test["id"], test["date"], test["verdict"]) == ("T1", "2026-03-04", "pass")


def test_specification_file(saved):
    text = 'water_to = 2\n[[zone]]\nname = "core"\nmin_compaction = 98\ntest_every = "2400 yd3"\n'
    [zone] = read_specification(saved(text.encode("utf-16"), "a.toml")).zones
    assert (zone.name, zone.water_to_pct, zone.test_every_m3) == (
        "core",
        2,
        pytest.approx(1834.9, abs=0.1),
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("min_compation = 95", "no such setting"),
        ("min_compaction = 0.95", "between 50"),
        ("max_lift = 200", "needs a unit"),
        ("min_compaction = ", "Write lines"),
        ("rounding = 1", "nothing is required"),
        ("zones = 3", "start each zone"),
        ("min_compaction = 95\nwater_from = 13\nwater_to = 17", "points from the optimum"),
    ],
)
def test_bad_specification(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_specification(saved(text, "a.toml"))
