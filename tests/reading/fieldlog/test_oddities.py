"""Oddities of real logs: calibrations, failed formulas, several sheets, AGS exports."""

import openpyxl
import pytest
from logs import check
from pytest import approx
from support import EXAMPLES, ags_errors, run, run_json

HEAD = "Test;Dry density (Mg/m3);Water content (%);MDD;OMC"
NEEDED = ("--min-compaction", "95")


def judged(text, *flags):
    return run_json("field", "-", *flags, stdin=text)["tests"]


def verdicts(tests):
    return [test["verdict"] for test in tests]


def codes(item):
    return [finding["code"] for finding in item["findings"]]


def test_limits_that_are_not_understood_pass_nothing_unless_others_are_given():
    log = f"{HEAD};Water limits\n1;1.75;16;1.8;15;as drawing\n2;1.75;16;1.8;15;none"
    assert verdicts(judged(log, *NEEDED)) == ["undecided", "pass"]
    assert verdicts(judged(log, *NEEDED, "--water-to", "2")) == ["pass", "pass"]


def test_a_retest_is_held_to_its_originals_limits():
    log = f"{HEAD};Water limits;Retest of\n1;1.72;19;1.8;15;±2;\n2;1.72;19;1.8;15;;1"
    assert verdicts(judged(log + "\n3;1.72;19;1.8;15;;2", *NEEDED)) == ["fail"] * 3


def test_limits_given_as_water_contents_do_not_move_with_another_optimum():
    log = f"{HEAD};Water limits\n1;1.72;17.5;1.8;15;13 to 17\n2;1.72;13.5;1.8;15;13 to 17"
    assert verdicts(judged(log, *NEEDED)) == ["fail", "pass"]
    assert verdicts(judged(log, *NEEDED, "--mdd", "1.8", "--omc", "17")) == ["fail", "pass"]


def test_an_ags_export_keeps_the_logs_own_terms(tmp_path):
    log = (
        f"{HEAD};Gs;Water limits;Required (%)\n1;1.70;19.5;1.76;18;2.85;;95\n"
        "2;1.70;21;1.76;18;2.7;±2;95\n3;1.70;19.5;1.76;18;2.7;;98\n4;1.70;19.5;1.76;18;2.7;;95"
    )
    there = judged(log, "--max-air-voids", "5", "--export", tmp_path / "a.ags")
    back = judged(
        (tmp_path / "a.ags").read_bytes(), "--max-air-voids", "5", "--mdd", "1.76", "--omc", "18"
    )
    assert verdicts(there) == verdicts(back) == ["fail", "fail", "fail", "pass"]


def test_a_blank_jar_is_not_filled_from_the_calibration():
    log = (
        "Jar + sand before (g):,6800\nSand in cone (g):,1600\nSand density (g/cm3):,1.50\n\n"
        "Test,Sand bottle,Jar + sand before (g),Jar + sand after (g),Wet soil from hole (g),Water "
        "(%)\n"
        "1,2,7000,3000,2950,12\n2,2,,3000,2950,12"
    )
    assert verdicts(judged(log, "--mdd", "1.85", *NEEDED)) == ["fail", "undecided"]


def test_a_failed_formula_matters_only_if_its_value_is_needed():
    log = "Test,Wet density (Mg/m3),Water (%),Dry density (Mg/m3)\n1,1.98,10,#REF!\n2,,10,#REF!"
    tests = judged(log, "--mdd", "1.8", *NEEDED)
    assert verdicts(tests) == ["pass", "undecided"] and "D3" in tests[1]["findings"][0]["message"]


def test_each_sheet_is_judged_by_its_own_table_of_curves(tmp_path):
    book = openpyxl.Workbook()
    for name, mdd in (("Mon", 1.9), ("Tue", 1.8), ("Wed", None)):
        sheet = book.create_sheet(name)
        for row in (["Curve", "MDD (Mg/m3)", "OMC (%)"], ["A", mdd, 14], []) if mdd else ():
            sheet.append(row)
        sheet.append(["Test", "Curve", "Dry density (Mg/m3)", "Water content (%)"])
        sheet.append([name, "A", 1.75, 14])
    book.save(tmp_path / "log.xlsx")
    # 1.75 is 92.1 % of 1.9 and 97.2 % of 1.8; Wednesday could mean either.
    tests = run_json("field", tmp_path / "log.xlsx", *NEEDED)["tests"]
    assert verdicts(tests) == ["fail", "pass", "undecided"]


@pytest.mark.parametrize("peak", [(), ("--mdd", "1.8")])
def test_air_voids_use_the_logs_gs(peak):
    log = "Test,Dry density (Mg/m3),Water content (%),Gs\n1,1.80,15,2.85\n2,1.80,15,2.70"
    tests = judged(log, "--max-air-voids", "8", *peak)
    expected = [100 * (1 - 1.8 / gs - 0.27) for gs in (2.85, 2.7)]
    assert [test["air_voids_pct"] for test in tests] == approx(expected, abs=0.05)
    assert verdicts(tests) == ["fail", "pass"]


def test_an_assumed_gs_is_said_even_with_no_curve():
    log = "Test,Dry density (Mg/m3),Water content (%)\n1,1.80,15"
    assert "gs-assumed" in codes(run_json("field", "-", "--max-air-voids", "8", stdin=log))


def test_two_curves_of_one_name_judge_nothing(saved):
    curves = [
        saved(f"Sample,w (%),Dry density\nB1,10,1.6\nB1,12,{top}\nB1,14,1.6", f"{top}.csv")
        for top in (1.7, 1.8)
    ]
    log = "Test,Curve,Dry density (Mg/m3),Water content (%)\n1,B1,1.65,12"
    assert verdicts(judged(log, *NEEDED, "--curves", curves[0], "--curves", curves[1])) == [
        "undecided"
    ]


def test_a_formula_that_was_never_calculated_is_not_a_blank(tmp_path):
    book = openpyxl.Workbook()
    book.active.append([*HEAD.split(";"), "Oversize (%)"])
    book.active.append([1, 1.75, 14, 1.8, 15, "=10*2"])
    book.active.append([2, 1.75, 14, 1.8, 15, 0])
    book.save(tmp_path / "log.xlsx")
    tests = run_json("field", tmp_path / "log.xlsx", *NEEDED)["tests"]
    assert verdicts(tests) == ["undecided", "pass"]
    assert "F2" in tests[0]["findings"][0]["message"]


@pytest.mark.parametrize("place", ["12' Lt", "12 ft Lt", "wet well", "dry pond"])
def test_words_that_start_a_line_are_not_headings(place):
    lines = [f"{n},{n}+50,{place},{120 + n}.0,12.{n},P" for n in range(1, 6)]
    log = "\n".join(["Test #,Sta.,Offset,WD,%M,P/F", *lines])
    tests = judged(log, "--mdd", "112 pcf", *NEEDED)
    expected = [100 * (120 + n) / (1.12 + n / 1000) / 112 for n in range(1, 6)]
    assert [test["relative_compaction_pct"] for test in tests] == approx(expected, abs=0.06)
    assert "belongs to a field log" in " ".join(run("curve", "-", stdin=log).stdout.split())


IS_2720 = (
    "Weight of cylinder + sand before pouring W1 (g),7500\n"
    "Mean weight of sand in cone W2 (g),410\n"
    "Weight of cylinder + sand after pouring into calibrating container W3 (g),5390\n"
    "Volume of calibrating container (ml),1178\n"
)
IN_TURN = (
    "Mass of cylinder + sand W1 (g),7500\n"
    "Mass of cylinder + sand after filling cone W2 (g),7090\n"
    "Mass of cylinder + sand after filling cone and calibrating can W3 (g),4980\n"
    "Volume of calibrating can (cc),1178\n"
    "Mass of cylinder + sand before pouring in hole (g),7500\n"
)
HOLE = (
    "Weight of cylinder + sand after pouring into hole (g),5380{0}\n"
    "Weight of wet soil from hole (g),2450{1}\nWater content (%),12.1{2}"
)


@pytest.mark.parametrize(
    "sheet",
    [
        f"Test No,1\n{IS_2720}{HOLE.format('', '', '')}",
        f"Test No,1\n{IN_TURN}{HOLE.format('', '', '')}",
        f"{IS_2720}\nTest No,1,2\n{HOLE.format(',5400', ',2310', ',11.5')}",
    ],
)
def test_sand_replacement_calibrations_as_they_are_written(sheet):
    test = judged(sheet, "--mdd", "1.9", *NEEDED)[0]
    hole = (7500 - 5380 - 410) / (1700 / 1178)
    assert test["dry_density_Mg_m3"] == approx(2450 / hole / 1.121, abs=0.001)


def test_an_ags_export_keeps_voids_and_retests_of_namesakes(tmp_path):
    log = (
        f"{HEAD};Date;Retest of;Remarks\n1;1.75;15;1.8;15;2026-01-01;;\n"
        "1;1.6;15;1.8;15;2026-01-02;;\n2;1.75;15;1.8;15;2026-01-02;1;\n"
        "3;1.75;15;1.8;15;2026-01-02;;void"
    )
    run("field", "-", *NEEDED, "--project", " ", "--export", tmp_path / "a.ags", stdin=log)
    assert not ags_errors(tmp_path / "a.ags")
    back = run_json("field", tmp_path / "a.ags", "--mdd", "1.8", *NEEDED)["tests"]
    assert verdicts(back) == ["pass", "fail", "pass", "undecided"]
    assert back[1]["closed_by"] == "2"
    stony = run_json("field", tmp_path / "a.ags", "--mdd", "1.8", *NEEDED, "--oversize", "20")
    assert stony["tests"][0]["verdict"] == "fail"


def test_an_ags_export_keeps_a_curves_oversize(tmp_path):
    sheet = EXAMPLES / "us-points.csv"
    run("curve", sheet, "--export", tmp_path / "a.ags")
    log = "Test,Dry density (pcf),Water content (%)\n1,122,9"
    [one], [other] = (judged(log, "--curves", c, *NEEDED) for c in (sheet, tmp_path / "a.ags"))
    assert one["fraction"] == other["fraction"] == "whole soil"
    assert one["relative_compaction_pct"] == approx(other["relative_compaction_pct"], abs=0.1)


def test_a_peak_written_in_one_cell():
    log = "Test,Dry density (pcf),Moisture (%),Proctor (pcf @ %)\n1,114,11,120.0 @ 12.5%\n2,114,11,"
    found = [
        (t["relative_compaction_pct"], t["water_from_optimum_pct"]) for t in judged(log, *NEEDED)
    ]
    assert found == [(approx(95), approx(-1.5))] * 2


TESTS = "Test,Dry density (pcf),Moisture (%)\n1,115.2,12\n2,110.4,12"


@pytest.mark.parametrize(
    "block",
    [
        "95% of Max Dry Density,114.0 pcf",
        "Target dry density (95% MDD): 114.0",
        "Required density (95% of MDD),114",
    ],
)
def test_a_density_that_is_a_share_of_the_peak_is_no_peak(block):
    check(f"{block}\n\n{TESTS}", "pass calm, fail")


@pytest.mark.parametrize(
    "block",
    [
        "MDD:,120\nRequired:,[ ] 90%,[X] 95%,[ ] 98%",
        'MDD:,120\nSpecification,"Min 95% Standard, moisture ratio 85% to 115%"\nOMC:,12',
        "FIELD DENSITY IS:2720 Part-28\nBS 1377-9:1990 cl 2.5\nMDD:,120\nRequired:,95",
    ],
)
def test_heading_blocks(block):
    check(f"{block}\n\n{TESTS}", "pass 96.0 calm, fail 92.0")


def test_curves_side_by_side_under_their_names():
    block = ",Proctor A,Proctor B\nMDD (pcf),120,112\nOMC (%),12,14\nRequired (%),95,98"
    check(
        f"{block}\n\nTest,Proctor,Dry density (pcf),Moisture (%)\n1,A,115.2,12\n2,B,107.52,14",
        "pass 96.0, fail 96.0",
    )


def test_a_table_of_coded_requirements():
    key = "Spec,Description,Min. compaction\nA,Trench,90%\nB,Footings,98%"
    check(
        f"MDD:,120\n\nTest,Spec,Dry density (pcf),Moisture (%)\n1,A,110,12\n2,B,116,12\n\n{key}",
        "pass, fail",
    )


@pytest.mark.parametrize(
    ("heading", "first", "second", "remark"),
    [
        ("Offset", "RT 5", "RT 1", ""),
        ("Qx", "12", "17", "Retest of 1"),
        ("Weather", "Fine", "Fine", "Retest of test 1 Report 14"),
    ],
)
def test_what_closes_no_failure(heading, first, second, remark):
    lines = f"1,110,12,{first},\n2,116,12,{second},{remark}"
    check(
        f"Test,Dry density (pcf),Moisture (%),{heading},Remarks\n{lines}",
        "fail open, pass",
        "--mdd 120pcf --min-compaction 95",
    )


def test_a_canals_reduced_distance_is_no_density():
    check(
        "Test,RD,Dry density (kg/m3),Wet density (kg/m3),Moisture (%)\n1,1250,1800,2016,12",
        "pass calm",
        "--mdd 1.85 --min-compaction 95",
    )


def test_numbered_curves_under_the_tests():
    tests = "Test,Location,Soil type,Moisture (%),Dry density (pcf)\n1,A,1,11,115.2\n2,B,2,9,115.2"
    curves = "Soil type,Description,MDD (pcf),OMC (%)\n1,Silty sand,120,11\n2,Gravel,128,8"
    check(f"{tests}\n\n{curves}", "pass 96.0, fail 90.0", "--min-compaction 95")


def test_a_retest_beside_its_test_has_its_own_date():
    log = """MDD (pcf),118
Required,95
Test,Date,Dry Density,Moisture,Retest Date,Retest Dry Density,Retest Moisture
1,4/20/2026,110.0,12.0,4/21/2026,113.5,12.2
"""
    tests = check(log, "fail closed, pass")
    assert [test["date"] for test in tests] == ["2026-04-20", "2026-04-21"]


def test_a_gauges_running_number_numbers_the_tests():
    log = "NDG ref,Dry density (pcf),Moisture (%)\nN7,116,12\nN8,116,12\nN9,110,12"
    tests = check(log, "pass, pass, fail", "--mdd 120pcf --min-compaction 95")
    assert [test["id"] for test in tests] == ["N7", "N8", "N9"]


def test_a_clause_of_a_standard_is_no_term():
    log = "Sand replacement BS 1377-9 2.2\n\nTest,Dry density (Mg/m3),MC (%)\n1,2.18,5.5"
    check(log, "pass calm", "--mdd 2.24 --min-compaction 95")
