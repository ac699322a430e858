"""What is not understood never helps a test to pass. 115.2 pcf is 96 % of 120."""

import pytest
from logs import check, shortfalls
from support import pdf_pages, run, run_json
from workbooks import write_workbook

from proctorlab.reading.cells.source import ReadOptions
from proctorlab.reading.cells.text import split_cells
from proctorlab.reading.fieldlog.reader import find_pages

HEAD = "Test,Dry density (pcf),Moisture (%),MDD,OMC,Spec"
GOOD = "115.2,12,120,12,95"
BAD = "110,12,120,12,95"


@pytest.mark.parametrize(
    ("heading", "cell", "wanted"),
    [
        ("Quota", "98", "undecided"),
        ("", "126.1", "undecided"),
        ("Band", "10-11", "undecided"),
        ("Trench correction", "3", "undecided"),
        ("QA", "FAIL", "undecided"),
        ("Zyx", "D1557", "undecided"),
        ("Zyx", "7", "pass warned"),
        ("Zyx", "blue", "pass warned"),
        ("Time", "10:30", "pass calm"),
        ("Air temp (F)", "95", "pass calm"),
        ("Weather", "Sunny", "pass calm"),
        ("Photo No.", "101", "pass calm"),
        ("Probe depth (in)", "6", "pass calm"),
        ("Checked by", "QA", "pass calm"),
    ],
)
def test_a_column_that_is_not_used(heading, cell, wanted):
    log = f"{HEAD},{heading},Lot\n1,{GOOD},{cell},A\n2,{GOOD},,A\n3,{BAD},{cell},A"
    first, *_ = check(log, f"{wanted}, pass calm, fail")
    if cell != "FAIL":
        assert cell in (*first["kept"].values(), first["remarks"])
    check(log, "pass calm, pass calm, fail", "--column G=ignore")


def test_the_finding_names_the_cell_and_its_cure_works():
    log = f"Quota:,98\n\n{HEAD}\n1,{GOOD}\n2,{GOOD}"
    result = run_json("field", "-", stdin=log)
    [said] = result["not_understood"]
    assert said["tests"] == 2 and "A1" in said["message"] and "A1:B1=ignore" in said["message"]
    check(log, "pass calm, pass calm", "--column A1:B1=ignore")
    check(log.replace(",95", ","), "fail, fail", "--column Quota=required")
    text = " ".join(run("field", "-", stdin=log).stdout.split())
    assert text.count("Quota") == 1 and text.index("Quota") < text.index("Required")


def test_unknown_text_is_only_noted_where_the_logs_verdicts_all_agree():
    log = f"{HEAD},Zyx,P/F\n1,{GOOD},7,P\n2,{BAD},7,"
    check(log + "F", "pass calm, fail")
    check(log + "P", "pass warned, fail")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("P/F", "F"),
        ("Result", "Too wet"),
        ("Status", "Hold"),
        ("Meets spec?", "No"),
        ("Retest required?", "Yes"),
        ("% Compaction", "94.8"),
        ("Remarks", "Failed proof roll"),
        ("Remarks", "Rework and retest"),
    ],
)
def test_the_logs_own_word_holds_back_a_pass(heading, cell):
    check(f"{HEAD},{heading}\n1,{GOOD},{cell}", "undecided open")


def test_a_dry_density_that_its_readings_do_not_bear_out():
    # 129 / 1.12 = 115.2
    log = "Test,Wet density (pcf),Dry density (pcf),Moisture (%),MDD,Spec\n1,129,{},12,120,95"
    check(log.format(112), "undecided")
    check(log.format(117), "pass warned")


@pytest.mark.parametrize("mark", ["VOID", "voided - gauge on rock", "Do not use", "Cancelled"])
@pytest.mark.parametrize("heading", ["Remarks", "P/F", "Location", "Checked by", "Zyx"])
def test_a_void_line_is_no_test(heading, mark):
    log = f"{HEAD},Retest of,{heading}\n1,{BAD},,\n2,{GOOD},1,{mark}\n3,{BAD},,{mark}"
    check(log, "fail open, undecided, undecided")


def test_a_footnote_can_void_a_test():
    check(f"{HEAD}\n1,{GOOD}\n2,{GOOD}\n\nNote: test 2 is void.", "pass calm, undecided")
    check(f"{HEAD}\n1,{GOOD}\n\nAll tests above are invalid", "undecided")
    check(f"{HEAD}\n1,{GOOD}\n\nKey: P = Pass; F = Fail; V = Void", "pass calm")


@pytest.mark.parametrize(
    "row",
    [
        "Lot 1 Avg,,115,12",
        "Daily average,,115,12,120",
        ",Mean,115,12",
        "Std. dev.,,1.2,0.3",
        "Min,,110,12",
    ],
)
def test_averages_are_no_tests(row):
    head = HEAD.replace("Test,", "Test,Location,")
    check(f"{head}\n1,A,{GOOD}\n{row}\n2,A,{BAD}\n{row}", "pass calm, fail")


def test_a_failure_with_no_readings_is_not_lost_but_an_empty_line_is_passed_over():
    check(f"{HEAD},P/F\n1,{GOOD},P\n2,,,120,12,95,F\n3,,,120,12,95,", "pass calm, undecided open")


def test_a_form_that_runs_across_the_page():
    form = (
        "Test no.,1,2,3\nLocation,A,B,C\nDry density (pcf),115.2,115.2,115.2\n"
        "Moisture (%),12,12,12\n"
        "MDD,120,,\nSpec,95,98,95\nRemarks,,,void"
    )
    check(form, "pass 96 calm, fail 96, undecided")


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_what_only_a_workbook_can_show(tmp_path, suffix):
    head = ["Test", "Dry density (pcf)", "Moisture (%)", "MDD", "Rock", "Spec"]
    rows = [head, [1, 115.2, 10, 120, "20%", "95%"], [2, 115.2, 10, 120, "", "95%"]]
    rows += [[name, 115.2, 12, 120, 0, "95%"] for name in ("1R", "2R", 3)]
    path = tmp_path / f"log.{suffix}"
    write_workbook(path, {"S": rows}, merged=[(1, 4, 2, 4)], struck=[(3, 0)], hidden_rows=[4])
    # With 20 % rock the peak is 1 / (0.8/120 + 0.2/162.3) = 126.6 pcf.
    wanted = "fail 91 open, fail 91 open, undecided, undecided, pass calm"
    assert not shortfalls(run_json("field", path)["tests"], wanted)


def test_other_sheets(tmp_path):
    def rows(text):
        return [line.split(",") for line in text.split("\n")]

    sheets = {
        "Cover": rows("Client:,Acme\nRequired compaction:,95%"),
        "Curves": rows("Curve,MDD,OMC\nA,120,12\nB,125,10"),
        "Lab": rows(
            "Proctor test\nPoint,Moisture (%),Dry density (pcf)\n1,10,116\n2,12,120\n3,14,117"
        ),
        "Log": rows(
            "Test,Lift,Curve,Dry density (pcf),Moisture (%)\n1,1,A,115.2,12\n2,1,B,115.2,12"
        ),
    }
    write_workbook(tmp_path / "a.xlsx", sheets)
    assert not shortfalls(run_json("field", tmp_path / "a.xlsx")["tests"], "pass 96 calm, fail")


def test_a_full_heading_block_draws_no_warning():
    block = (
        "ACME Testing Inc.\n1200 Main Street; Springfield IL 62701\nPhone: (217) 555-0100\n"
        "FIELD DENSITY TEST REPORT (ASTM D6938)\n"
        "Project:,Elm St Phase 2,,Project No.:,26-114\nClient:,City of Elm,,Report No.:,98\n"
        "Date:,3/16/2026,,Weather:,Clear 95 F\nTechnician:,J. Ortiz,,Contractor:,Digco\n"
        "Gauge:,Troxler 3440,,Serial No.:,28123\nDensity Std:,2810,,Moisture Std:,640\n"
    )
    foot = "Reviewed by:,A. Chen PE\nTotal tests:,1\nPage 1 of 1"
    check(f"{block}\n{HEAD}\n1,{GOOD}\n\n{foot}", "pass calm")


def test_the_ledger_leaves_unread_only_what_no_one_took():
    sheet = split_cells(f"Client:,Acme,,Quota:,98\nMDD:,120\n\n{HEAD}\n1,{GOOD}\nAverage,115.2,12")
    [page] = find_pages([sheet], ReadOptions())
    assert list(page.ledger.loose()) == [(0, [3, 4])]
    assert [page.ledger.use_of(*cell) for cell in ((0, 1), (1, 1), (5, 1))] == [
        "kept",
        "used",
        "checked",
    ]


def test_remarks_kept_cells_and_sources_are_shown(tmp_path):
    log = f"Moisture:,±2\n\n{HEAD},Weather,Remarks\n1,{GOOD},Drizzle,North end"
    shown = run("field", "-", "--terms", "--report", tmp_path / "a.pdf", stdin=log).stdout
    for text in (shown, pdf_pages(tmp_path / "a.pdf")[0]):
        assert "North end" in text and "Weather: Drizzle" in text
    assert 'its own line, column F "Spec"' in shown and "cell A1" in shown
    [test] = run_json("field", "-", "--min-compaction", "90", stdin=log)["tests"]
    assert {
        "term": "min_compaction_pct",
        "value": 90,
        "source": "flag",
        "where": "--min-compaction",
    } in test["terms"]


@pytest.mark.parametrize(
    "remark",
    [
        *("use 123.0", "top lift 98", "oven came back 14.0", "approx 25% plus 3/4 rock"),
        *("Contractor to rework", "Re-roll", "DNM", "wrong proctor used", "proctor pending"),
    ],
)
def test_a_remark_that_may_bear_on_the_verdict(remark):
    check(f"{HEAD},Remarks\n1,{GOOD},{remark}", "undecided")


@pytest.mark.parametrize(
    "remark", ["Lot 101", "beside MH-102", "reworked and rerolled", "elev 101.5", "95F and windy"]
)
def test_a_remark_that_plainly_does_not(remark):
    check(f"{HEAD},Remarks\n1,{GOOD},{remark}", "pass calm")


@pytest.mark.parametrize(
    "note",
    [
        "Per RFI 14 subgrade raised to 98",
        "Add 3.0 to all gauge moistures",
        "Gauge reads 3 pcf high",
        "Oven moisture for test 1 was 14.0%",
        "Shear vane:,85 kPa min",
        "Daily standardization:,FAILED",
        "Material:,Clayey gravel (25% +3/4)",
    ],
)
def test_a_note_that_may_bear_on_the_verdict(note):
    check(f"{HEAD}\n1,{GOOD}\n\n{note}", "undecided")


@pytest.mark.parametrize(
    ("heading", "cell"), [("Min. CBR (%)", "85"), ("Sand cone check", "109.8")]
)
def test_a_column_that_only_looks_like_one_of_ours(heading, cell):
    check(f"{HEAD},{heading}\n1,{GOOD},{cell}", "undecided")


def test_marks_codes_and_remarks_that_run_on():
    check(f"{HEAD}\n1,{GOOD}*\n2,{GOOD}\n\n* plus 2 under footings", "undecided, pass calm")
    key = "A. Complies\nB. Recompaction required\nC. 100% required"
    check(f"{HEAD},Comments\n1,{GOOD},B\n2,{GOOD},A\n\n{key}", "undecided, pass calm")
    lines = f"1,{GOOD},top lift so\n,,,,,,98% required\n2,{GOOD},"
    check(f"{HEAD},Remarks\n{lines}", "undecided, pass calm")
    check(f"{HEAD},Pass,Fail\n1,{GOOD},,X\n2,{GOOD},X,", "undecided, pass calm")


def test_a_sheets_name_counts(tmp_path):
    rows = [HEAD.split(","), [1, 115.2, 12, 120, 12, 95]]
    write_workbook(tmp_path / "a.xlsx", {"Fill": rows, "Subgrade 98%": rows, "VOID": rows})
    wanted = "pass calm, undecided, undecided"
    assert not shortfalls(run_json("field", tmp_path / "a.xlsx")["tests"], wanted)


def test_a_struck_point_of_a_curve_is_not_used_in_silence(tmp_path):
    points = [[10, 1.7], [12, 1.8], [13, 1.95], [14, 1.85], [16, 1.8], [18, 1.7]]
    rows = [["Water content (%)", "Dry density (Mg/m3)"], *points]
    path = write_workbook(tmp_path / "lab.xlsx", {"Lab": rows}, struck=[(3, 0), (3, 1)])
    [curve] = run_json("curve", path)["curves"]
    assert sum("is struck out" in finding["message"] for finding in curve["findings"]) == 1


def test_a_one_point_beside_a_test_is_no_second_test():
    more = "Check point dry density (pcf),Check point moisture (%)"
    check(f"{HEAD},{more}\n1,{GOOD},119,11\n2,110,12,120,12,95,118,11", "pass 96.0 calm, fail 91.7")
    more = "Blob dry density (pcf),Blob moisture (%)"
    check(f"{HEAD},{more}\n1,110,12,120,12,95,118,11", "fail 91.7")


def test_a_blank_limit_is_in_doubt_in_another_part_of_the_works():
    lines = "1,112,12,120,12,90,Lawn area\n2,112,12,120,12,,{}\n3,116,12,120,12,95,Building pad"
    check(f"{HEAD},Location\n{lines.format('Building pad')}", "pass, undecided, pass")
    check(f"{HEAD},Location\n{lines.format('Lawn, north end')}", "pass, pass, pass")


def test_trouble_told_in_an_unknown_column_holds_back_a_pass():
    check(f"{HEAD},Misc\n1,{GOOD},gauge dropped", "undecided")


def test_an_average_in_any_language_is_no_test_though_a_late_test_follows():
    lines = [f"{n},{density},12,120,12,95" for n, density in ((1, 115), (2, 116), (3, 120))]
    log = "\n".join([HEAD, *lines, "Gemiddelde,117,12,120,12,95", "4,110,12,120,12,95"])
    check(log, "pass, pass, pass, fail")


def test_a_peak_or_a_limit_that_may_apply_is_told_of_even_where_it_holds_nothing_back():
    head = "MDD (pcf),112,Required,95%\n\nTest,Dry density (pcf),Moisture (%),Remarks"
    log = f'{head}\n1,109,12,\n2,110,12,"New borrow nearby, Proctor 118.4 @ 12.1"\n3,114,12,'
    last = run_json("field", "-", stdin=log)["tests"][-1]
    assert last["verdict"] == "pass" and "and not MDD 118.4" in str(last["findings"])
    lines = "1,116,12,120,12,95,Pad\n2,110,12,120,12,,Lawn\n3,110,12,120,12,90,Lawn"
    tests = run_json("field", "-", stdin=f"{HEAD},Location\n{lines}")["tests"]
    assert tests[1]["verdict"] == "fail" and "at least 90 %" in str(tests[1]["findings"])


@pytest.mark.parametrize(
    "limits", ["Sand -2 to +2, clay 0 to +4", "-2 to +2 for sand; 0 to +4 for clay"]
)
def test_each_soil_keeps_its_own_range_of_water(limits):
    lines = "1,116,10.5,120,12,95,Sand\n2,116,10.5,120,12,95,Clay"
    check(f'Moisture:,"{limits}"\n\n{HEAD},Material\n{lines}', "pass, fail")


def test_a_sections_limit_ends_with_it():
    head = "Test,Dry density (pcf),Moisture (%),MDD (pcf)"
    parts = "BUILDING PAD - 98% required\n1,118,12,120\nLANDSCAPE BERM - 90% required\n2,110,12,120"
    check(f"{head}\n{parts}\nPARKING LOT\n3,110,12,120", "pass, pass, undecided")


def test_a_blank_among_peaks_that_are_on_every_line_may_be_the_next():
    lines = "1,110,12,112,12,95\n2,110,12,112,12,95\n3,110,12,,,95\n4,116,12,120,12,95"
    check(f"{HEAD}\n{lines}", "pass, pass, undecided, pass")
