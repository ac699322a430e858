"""Words beside a test, in a cell or a comment. Against 120 pcf, 110 fails and 115.2 is 96 %."""

import random
import zipfile

import pytest
import xlsxwriter
from logs import check, shortfalls
from support import run_json
from workbooks import write_workbook

BLOCK = "Material:,Brown clayey sand\nMDD:,120\nOMC:,12\nRequired compaction:,95\n"
HEAD = "Test,Location,Dry density (pcf),Moisture (%),Remarks"


def log_with(remark, place="Lot 5"):
    return f'{BLOCK}\n{HEAD}\n1,Lot 4,115.2,12,\n2,{place},115.2,12,"{remark}"'


@pytest.mark.parametrize(
    "remark",
    "Not representative|Gauge was not seated|Scratch this one|No Proctor for this material|"
    "Misread|Reading?|Moisture outside specified limits|Class 5 aggregate|Crushed concrete|"
    "Lime treated|Import fill|Material looks different|Started hauling from Smith pit|"
    "Cambio de material|Hole collapsed|Superseded by test 5".split("|"),
)
def test_a_remark_that_doubts_the_test_or_its_soil_holds_it_back(remark):
    check(log_with(remark), "pass calm, undecided")


@pytest.mark.parametrize(
    "remark",
    "No issues with compaction|No pumping observed|Exceeds spec|Sample no S-4|Gauge S/N 123|"
    "Ready for aggregate base|No oversize in sample|Started trench backfill|Other side of pit|"
    "Will retest #1 tomorrow|Backfill to void under slab".split("|"),
)
def test_an_everyday_remark_does_not(remark):
    check(log_with(remark), "pass calm, pass calm")


def test_a_place_that_names_another_course():
    check(log_with("", "Drive aggregate base"), "pass calm, undecided")


@pytest.mark.parametrize("label", ["Revised per RFI 12", "City of Plano", "Per geotech report"])
def test_a_harmless_label_hides_no_limit(label):
    check(f"{BLOCK}{label}:,98%\n\n{HEAD}\n1,Lot 4,115.2,12,", "undecided")


def test_a_code_in_a_column_of_its_own():
    lines = "1,115.2,12,A\n2,115.2,12,C\n\nA - Complies\nC - Moisture outside specified limits"
    check(f"{BLOCK}\nTest,Dry density (pcf),Moisture (%),Code\n{lines}", "pass, undecided")


def test_lifts_that_only_the_remarks_give():
    lines = "1,Lot 4,110,12,2nd lift\n2,Lot 4,115.2,12,Retest of #1 on lift 4"
    check(f"{BLOCK}\n{HEAD}\n{lines}", "fail open, pass warned")


def test_a_retest_on_its_originals_line():
    head = "Test,Location,Dry density (pcf),Moisture (%),Retest dry density (pcf),Retest moisture"
    log = f"{BLOCK}\n{head}\n1,Lot 4,110,12,115.2,12\n2,Lot 5,110,12,,"
    tests = check(log, "fail closed, fail open, pass 96")
    assert [test["place"] for test in tests] == ["Lot 4", "Lot 5", "Lot 4"]


@pytest.mark.parametrize("names", [("116", "124"), ("1.8", "1.9")])
def test_a_curves_number_is_not_its_peak(names):
    table = "Proctor,MDD (pcf),OMC\n{},120,11\n{},135,7\n".format(*names)
    lines = "1,{},115.2,11,95\n2,{},125,6,95".format(*names)
    check(f"{table}\nTest,Proctor,Dry density (pcf),Moisture,Spec\n{lines}", "pass 96, fail 92.6")


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Moisture spec", "no drier than 1 point below optimum"),
        ("Moisture spec", "not less than 1% below optimum"),
        ("Moisture spec", "shall not fall below optimum by more than 1%"),
        ("Moist. Tol. (-),Moist. Tol. (+)", "1,3"),
        ("Allowed Below Opt (%),Allowed Above Opt (%)", "1,3"),
    ],
)
def test_the_dry_side_is_not_taken_for_the_wet(headings, cells):
    lines = f"1,115.2,10.5,{cells}\n2,115.2,13.5,{cells}"
    check(f"{BLOCK}\nTest,Dry density (pcf),Moisture (%),{headings}\n{lines}", "fail, pass")


ROWS = [["Test", "Dry density (pcf)", "Moisture (%)"], [1, 115.2, 12], [2, 115.2, 12]]


def commented_xlsx(path, text):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(ROWS):
            sheet.write_row(row, 0, cells)
        sheet.write_comment(2, 1, text)


def commented_ods(path, text):
    with zipfile.ZipFile(write_workbook(path, {"Log": ROWS})) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    before, cell, after = parts["content.xml"].decode().rpartition('office:value="115.2"')
    assert after.startswith("/>")
    comment = f"<office:annotation><text:p>{text}</text:p></office:annotation></table:table-cell>"
    parts["content.xml"] = f"{before}{cell}>{comment}{after[2:]}"
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data)


@pytest.mark.parametrize(("suffix", "write"), [("xlsx", commented_xlsx), ("ods", commented_ods)])
@pytest.mark.parametrize(
    ("text", "wanted"), [("VOID - on rock", "undecided"), ("By the gate", "pass 96 calm")]
)
def test_a_comment_on_a_cell_is_a_remark(tmp_path, suffix, write, text, wanted):
    write(path := tmp_path / f"log.{suffix}", text)
    tests = run_json("field", path, "--mdd", "120pcf", "--min-compaction", 95)["tests"]
    assert not shortfalls(tests, f"pass calm, {wanted}")
    assert [test["remarks"] for test in tests] == ["", text]


@pytest.mark.parametrize(
    ("remark", "state"),
    [
        ("Retest of #1; next lift up", "open"),
        ("Retest of #1. Taken 100 ft north", "open"),
        ("Retest of #1 once dry", "open"),
        ("Retest of #1, kerfuffle", "open"),
        ("Test 1 paved over before retest", "open"),
        ("Retested #1", "closed"),
        ("Wet spot dug out and relaid; retest of 1", "closed"),
        ("Retest of yesterday's #1", "open"),
        ("Passing retest of #1 after the contractor disced it", "closed"),
        ("Area reworked and retest of #1 passed", "closed"),
    ],
)
def test_a_claim_closes_only_if_its_words_are_known(remark, state):
    check(f"{BLOCK}\n{HEAD}\n1,Pad,110,12,\n2,Pad,115.2,12,{remark}", f"fail {state}, pass")


@pytest.mark.parametrize(
    ("remark", "below"),
    [("Use 125.0 @ 10.5 from here on", "undecided"), ("98% required", "pass 96")],
)
def test_a_remarks_terms_reach_the_lines_below_only_if_it_says_so(remark, below):
    check(f"{log_with(remark)}\n3,Lot 6,115.2,12,", f"pass, fail, {below}")


@pytest.mark.parametrize("banner", ["ABC STONE", "DGA", "Limerock", "#57 stone"])
def test_a_banner_of_another_fill_ends_the_headings_peak(banner):
    check(f"{BLOCK}\n{HEAD}\n1,Lot 4,115.2,12,\n{banner}\n2,Lot 4,122,8,", "pass, undecided")


def test_a_starred_peak_is_for_the_starred_lines_alone():
    lines = "1,Lot 4,111.6,12,\n2*,Lot 5,111.6,12,\n\n* Maximum density revised to 115.0 pcf"
    check(f"MDD:,120\nRequired compaction:,95\n\n{HEAD}\n{lines}", "fail 93, pass 97.04")


def test_a_curve_that_another_replaces_passes_nothing():
    table = "Curve,MDD (pcf),OMC,Notes\nA,120,12,\nB,118,12,Replaces A\n"
    lines = "1,A,115.2,12,95\n2,B,115.2,12,95"
    check(f"{table}\nTest,Curve,Dry density (pcf),Moisture,Spec\n{lines}", "undecided, pass")


def test_a_row_for_the_proctor_is_no_test():
    lines = "1,Lot 4,115.2,12,\nProctor,,120.0,12.0,"
    check(f"Required compaction:,95\n\n{HEAD}\n{lines}", "pass 96")


def test_a_soil_is_not_taken_for_another_whose_name_it_holds():
    table = "Material,MDD (pcf),OMC\nClay,112,15\nSandy clay,120,12\n"
    lines = "1,Clay,111.6,14,95\n2,Sandy clay,111.6,12,95"
    check(f"{table}\nTest,Material,Dry density (pcf),Moisture,Spec\n{lines}", "pass 99.6, fail 93")


def test_a_peak_between_the_lines_ends_that_of_the_headings_soil():
    lines = "1,Lot 4,115.2,12,\nProctor #2: 128.0 pcf at 9.0%\n2,Lot 5,115.2,11,"
    check(f"{BLOCK}\n{HEAD}\n{lines}", "pass 96, fail 90")


def test_max_beside_min_is_a_limit():
    check("Dry density (pcf),Moisture,MDD,Min %,Max %\n118.8,12,120,93,98", "fail 99")


def test_a_semicolon_in_a_cell_does_not_split_a_file_of_commas():
    head = "Test,MDD (pcf),OMC,Dry density (pcf),Moisture,Specification"
    check(f"{head}\n1,120,12,115.2,15,95%; ±2%\n2,120,12,115.2,13,95%; ±2%", "fail, pass")


def test_a_curve_that_a_remark_names_is_not_the_headings_nameless_one():
    check(f"{log_with('Using Proctor #2')}\n3,Lot 6,115.2,12,", "pass, undecided, undecided")


def test_curves_and_their_limits_in_sentences():
    block = "Curve A: 120.0 pcf at 12.0% (95% required)\nCurve B: 118.0 pcf at 12.0% (98% required)"
    lines = "1,A,115.2,12\n2,B,115.2,12"
    check(f"{block}\n\nTest,Curve,Dry density (pcf),Moisture\n{lines}", "pass 96, fail 97.6")


@pytest.mark.parametrize(
    ("remark", "wanted"),
    [
        ("Gauge dropped beforehand", "undecided"),
        ("Soil like porridge", "undecided"),
        ("Spongy underfoot", "undecided"),
        ("Lift too thick", "undecided"),
        ("Like porridge", "pass warned"),
        ("Roller vibrating next to cone", "pass warned"),
        ("To be ripped", "undecided"),
        ("No pumping or rutting noted", "pass calm"),
        ("Witnessed by Okonkwo, Elm Street", "pass calm"),
        ("Rear of Kestrel", "pass calm"),
        ("kestrel, west side", "pass calm"),
        ("Sta 12+50 RT", "pass calm"),
    ],
)
def test_a_remark_is_harmless_only_if_its_words_are_known_to_be(remark, wanted):
    lines = f'1,Kestrel,115.2,12,\n2,Pad,115.2,12,"{remark}"'
    check(f"{BLOCK}\n{HEAD}\n{lines}", f"pass calm, {wanted}")


def test_a_word_that_no_list_has_never_passes_calmly():
    chance = random.Random(7)
    for _ in range(25):
        word = "".join(chance.choices("bcdfgklmnprstvz", k=3)) + "oo" + chance.choice("bgmnp")
        remark = chance.choice(["{}", "Rolled, {}", "{} at north end", "Retest of #1, {}"])
        lines = f'1,Pad,110,12,\n2,Pad,115.2,12,"{remark.format(word)}"'
        check(f"{BLOCK}\n{HEAD}\n{lines}", "fail open, warned")


def test_one_dismissal_serves_every_line_with_that_remark():
    log = f"{HEAD}\n1,A,115.2,12,Gauge dropped\n2,B,115.2,12,Gauge dropped\n3,C,115.2,12,VOID"
    flags = "--mdd 120pcf --min-compaction 95"
    check(log, "undecided, undecided, undecided", flags)
    check(log, "pass calm, pass calm, undecided", f"{flags} --column E2=ignore")


def test_a_remark_on_a_failure_does_not_keep_it_open():
    lines = "1,Pad,110,12,Compaction lowish\n2,Pad,115.2,12,Retest of 1"
    check(f"{BLOCK}\n{HEAD}\n{lines}", "fail closed, pass calm")


@pytest.mark.parametrize(
    ("note", "wanted"),
    [
        ("The pad pumped and rutted during the proof roll.", "undecided"),
        ("The balance was later found to be reading high.", "pass warned"),
        ("Conditions may vary between test locations.", "pass calm"),
        ("The contractor placed fill in the building pad today.", "pass calm"),
    ],
)
def test_a_sentence_under_the_table(note, wanted):
    check(f"{BLOCK}\n{HEAD}\n1,Pad,115.2,12,\n\n{note}", wanted)


def test_a_soil_in_a_remark_that_the_heading_does_not_name():
    lines = "1,A,115.2,12,Sand\n2,B,115.2,12,Fill from stockpile 2"
    check(f"{BLOCK}\n{HEAD}\n{lines}", "pass calm, undecided")


def test_a_retest_of_a_span_of_tests():
    lines = "1,Pad,110,12,\n2,Pad,111,12,\n3,Pad,110,12,\n4,Pad,115.2,12,Retest of 1-3"
    check(f"{BLOCK}\n{HEAD}\n{lines}", "fail closed, fail closed, fail closed, pass")


def test_a_footnote_by_its_letter():
    lines = "1,Pad,115.2,12,\n2 (a),Pad,115.2,12,\n\n(a) 98% required"
    check(f"{BLOCK}\n{HEAD}\n{lines}", "pass, fail")


@pytest.mark.parametrize(
    ("lines", "wanted"),
    [
        (
            "1,Footing 1,118,12,98% required under footings\n2,Footing 2,116,12,\n3,Y,116,12,",
            "pass, undecided, pass calm",
        ),
        (
            "1,A,116,12,\n2,B,116,12,\n3,C,116,12,Tests 2 and 3 to be removed",
            "pass, undecided, undecided",
        ),
        ("1,A,116,12,Cobbles\n2,B,116,12,\n3,C,116,12,Same as #1", "undecided, pass, undecided"),
        ("1,Pad,110,12,\n1R,,116,12,Moved 50 ft north", "fail open, pass warned"),
        ("1,Pad,110,12,\n2,Pad,116,12,Need retest of #1", "fail open, undecided"),
    ],
)
def test_a_remark_that_is_about_other_lines(lines, wanted):
    check(f"{BLOCK}\n{HEAD}\n{lines}", wanted)


def test_letters_mean_what_the_key_says():
    head = HEAD.replace("Remarks", "Result")
    key = "A = Complies\nC = Moisture does not comply"
    check(f"{BLOCK}\n{head}\n1,P,116,12,A\n2,Q,116,12,C\n\n{key}", "pass calm, undecided")
    head, key = HEAD.replace("Remarks", "Spec"), "Spec codes: A = 95%; B = 98%"
    check(f"MDD:,120\n\n{head}\n1,P,116,12,A\n2,Q,116,12,B\n\n{key}", "pass calm, fail")


def test_a_place_that_is_written_otherwise_than_in_its_limit():
    lines = "1,Building pad,118,12,\n2,Bldg pad,116,12,\n3,Bldg NE,116,12,\n4,Yard,116,12,"
    check(f"{BLOCK}\n{HEAD}\n{lines}\n\nBuilding pad: 98% minimum", "pass, fail, undecided, pass")


def test_a_limit_left_blank_by_a_slip_may_be_any_of_the_logs():
    head = "MDD:,120\n\n" + HEAD.replace("Remarks", "Required (%)")
    check(
        f"{head}\n1,A,118,12,98\n2,B,110,12,90\n3,A,114,12,\n4,A,118,12,98",
        "pass, pass, undecided, pass",
    )
    check(
        f"{head}\n1,A,118,12,98\n2,A,118,12,\n3,B,110,12,90\n4,B,110,12,", "pass, pass, pass, pass"
    )


def test_a_log_and_its_reissue_are_read_as_one(saved):
    log = f"{BLOCK}\nDate,{HEAD}\n2026-03-16,1,A,110,12,\n2026-03-17,1R,A,116,12,"
    files = saved(log, "first.csv"), saved(log + "VOID", "second.csv")
    for order in (files, files[::-1]):
        assert not shortfalls(run_json("field", *order)["tests"], "fail open, undecided")


SAYINGS = ("98% MDD required", "Moisture 14 to 16% required", "VOID", "Failed, retest required")
NAMES = "Class|Curve|Gauge|Job|Location|Lot|Roller|Station|Technician|Weather".split("|")


@pytest.mark.parametrize("saying", SAYINGS)
@pytest.mark.parametrize("label", NAMES)
def test_no_label_or_heading_hides_what_stands_under_it(label, saying):
    peak, head = "MDD:,120 pcf\nOMC:,12\n", "Test,Dry density (pcf),Moisture (%)"
    for log in (
        f'{peak}{label}:,"{saying}"\n\n{head}\n1,115.2,12',
        f'{peak}\n{head},{label}\n1,115.2,12,"{saying}"',
    ):
        check(log, "open", "--min-compaction 90")


@pytest.mark.parametrize("saying", SAYINGS)
def test_nor_does_a_table_of_curves(saying):
    curves = f'Curve,Soil,MDD (pcf),OMC (%)\nP-1,"Clay ({saying})",120,12\nP-2,Sand,110,14\n'
    lines = "Test,Curve,Dry density (pcf),Moisture (%)\n1,P-1,115.2,12\n2,P-2,106.7,14"
    check(f"{curves}\n{lines}", "undecided, pass 97.0", "--min-compaction 90")


@pytest.mark.parametrize("remark", ["Previous Proctor was 115.0", "Would pass on MDD 116.0"])
def test_a_peak_that_a_remark_only_mentions_is_not_the_lines(remark):
    check(f"{BLOCK}\n{HEAD}\n1,Lot 4,111.6,12,{remark}", "fail 93.0")


def test_a_new_peak_from_here_on_governs_the_lines_below():
    lines = "1,Lot 1,115.2,12,\n2,Lot 2,109,12,New Proctor 112.0 pcf from here on\n3,Lot 3,109,12,"
    check(f"{BLOCK}\n{HEAD}\n{lines}", "pass 96.0, pass 97.3, pass 97.3")
    check(f"{BLOCK}\n{HEAD}\n{lines}\nMDD:,116 pcf\n4,Lot 4,109,12,", "pass, pass, pass, open")


@pytest.mark.parametrize(
    ("note", "heading", "good", "bad"),
    [
        ("maximum lift thickness 8 in.", "Lift thickness (in)", 8, 14),
        ("200 mm max lifts", "Lift thickness (in)", 7, 8),
        ("Max. loose lift: 8 in", "Lift thickness (in)", 8, 14),
        ("minimum 6 roller passes", "No. of passes", 6, 3),
    ],
)
def test_a_limit_on_rolling_binds_its_column(note, heading, good, bad):
    top = f'"Spec: 95% MDD, {note}"\n\nTest,Dry density (pcf),Moisture (%),MDD (pcf)'
    check(f"{top},{heading}\n1,115.2,12,120,{good}\n2,115.2,12,120,{bad}", "pass calm, fail")
    check(f"{top}\n1,115.2,12,120", "pass warned")


def test_a_bare_retest_on_another_pipe_run_closes_nothing():
    head = "Test,Pipe run,Station,Dry density (pcf),Moisture (%),Remarks"
    for run, wanted in (("SD-4", "fail open, pass"), ("SS-1", "fail closed, pass")):
        check(f"{BLOCK}\n{head}\n1,SS-1,1+00,110,12,\n2,{run},1+00,116,12,Retest", wanted)


def test_a_question_about_the_water_is_a_verdict():
    head = "Test,Dry density (pcf),Moisture (%),Moisture OK?"
    check(f"{BLOCK}\n{head}\n1,115.2,12,Yes\n2,115.2,16,No", "pass, undecided")


def test_terms_right_over_the_headings():
    check(f"Proctor 120.0 pcf,Spec 95%\n{HEAD}\n1,Lot 1,115.2,12,", "pass 96.0 calm")


def test_a_row_with_no_number_and_no_water_is_no_test():
    lines = "1,Lot 1,115.2,12,\n2,Lot 2,116,12,\n,Ny proctor,125,,\n3,Lot 3,115.2,12,"
    check(f"{BLOCK}\n{HEAD}\n{lines}", "pass 96.0, pass, open")


@pytest.mark.parametrize("remark", ["Not tested - rain", "Access blocked"])
def test_the_words_on_a_line_with_no_readings_are_told(remark):
    log = f"{BLOCK}\n{HEAD}\n1,Lot 1,115.2,12,\n2,Lot 2,,,{remark}"
    notes = run_json("field", "-", stdin=log)["findings"]
    assert any(remark in note["message"] for note in notes)


def test_a_new_soil_ends_where_a_line_names_another_curve():
    head = "Test,Curve,Dry density (pcf),Moisture (%),MDD (pcf),Remarks"
    lines = "1,1,115.2,12,120,\n2,2,115.2,12,118,New import material\n3,1,115.2,12,120,"
    assert not check(f"{head}\n{lines}", "pass, 97.6, pass calm", "--min-compaction 95")[2][
        "material"
    ]


HEADED = "MDD (pcf),115\nOMC (%),14\nRequired compaction (%),95\n"


@pytest.mark.parametrize(
    "key", ["DP = Density Pass\nMF = Moisture Fail", "DP: Density Pass  MF: Moisture Fail"]
)
def test_a_logs_own_initials_mean_what_its_key_says(key):
    lines = "Test,Dry density,Moisture,Remarks\n1,111,14,DP\n2,111,17.5,DP/MF\n3,111,14,VOID"
    check(f"{HEADED}{lines}\n\n{key}", "pass calm, undecided, undecided")


@pytest.mark.parametrize(("column", "verdict"), [("Vane (kPa)", "undecided"), ("Time", "pass")])
def test_a_limit_on_a_column_that_is_not_used_holds_back_a_pass(column, verdict):
    lines = f"Test,Dry density,Moisture,{column}\n1,111,14,38\n"
    check(f"{HEADED}{lines}Undrained shear strength to be at least 50 kPa", verdict)


def test_trouble_is_heeded_under_a_harmless_heading_but_weather_is_none():
    lines = "Test,Dry density,Moisture,Photo,Weather\n1,111,14,cobbles,\n2,111,14,7,too wet"
    check(HEADED + lines.replace("too wet", "rain"), "undecided, pass calm")
