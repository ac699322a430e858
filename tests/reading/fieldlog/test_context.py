"""What stands over a line, and lines that are not one test each. The peak is 120 pcf at 12 %."""

import pytest
import xlsxwriter
from logs import check, shortfalls
from support import run, run_json

TERMS = "MDD (pcf):,120\nOMC (%):,12\nRequired compaction (%):,95\n"
HEAD = "Test,Date,Location,Dry density (pcf),Moisture (%),Remarks\n"
FAILS = "1,2026-03-16,NE corner,110.4,12,\n"
RETEST = "2,2026-03-17,NE corner,116.4,12,Retest\n"
OPEN, CLOSED = "fail 92 open, pass 97", "fail 92 closed, pass 97 calm"


def book(path, sheets, merges=()):
    with xlsxwriter.Workbook(path, {"strings_to_numbers": True}) as workbook:
        for name, text in sheets.items():
            sheet = workbook.add_worksheet(name)
            for merge in merges:
                sheet.merge_range(merge, "")
            for row, line in enumerate(text.splitlines()):
                sheet.write_row(row, 0, line.split(","))
    return path


def holds(wanted, *arguments):
    assert not shortfalls(run_json("field", *arguments)["tests"], wanted)


@pytest.mark.parametrize(
    ("first", "second", "wanted"),
    [
        ("Location:,Building A", "Location:,Building B", OPEN),
        ("Street:,Oak", "Street:,Elm", OPEN),
        ("Area tested: North pad", "Area tested: South pad", OPEN),
        ("Area tested:,North pad", "Area tested:,North pad and access road", CLOSED),
        ("Location:,Building A", "Location:,Bldg A", CLOSED),
        ("Weather:,Sunny", "Weather:,Cloudy", CLOSED),
        ("Report no.:,14", "Report no.:,15", CLOSED),
    ],
)
def test_a_heading_block_tells_where_its_lines_are(tmp_path, first, second, wanted):
    days = {"Day 1": f"{first}\n{TERMS}{HEAD}{FAILS}", "Day 2": f"{second}\n{TERMS}{HEAD}{RETEST}"}
    holds(wanted, book(tmp_path / "log.xlsx", days))
    run("field", tmp_path / "log.xlsx", "--export", tmp_path / "out.xlsx")
    holds(wanted.removesuffix(" calm"), tmp_path / "out.xlsx")


@pytest.mark.parametrize(
    ("first", "second", "wanted"),
    [
        ("Lift 1", "Lift 3", OPEN),
        ("Lot 7", "Lot 8", OPEN),
        ("Oak Street", "Elm Court", OPEN),
        ("Hillcrest", "Ridgeway", OPEN),
        ("Week 1", "Week 2", CLOSED),
        ("Monday", "Tuesday", CLOSED),
    ],
)
def test_so_do_sheets_and_rows_between_the_lines(tmp_path, first, second, wanted):
    sheets = {first: TERMS + HEAD + FAILS, second: TERMS + HEAD + RETEST}
    holds(wanted, book(tmp_path / "log.xlsx", sheets))
    check(f"{TERMS}{HEAD}{first}\n{FAILS}{second}\n{RETEST}", wanted)


@pytest.mark.parametrize(
    ("names", "wanted"), [(("Lot 7", "Lot 8"), OPEN), (("Lot 7 day 1", "Lot 7 day 2"), CLOSED)]
)
def test_so_does_the_name_of_a_file(tmp_path, names, wanted):
    files = [tmp_path / f"{name}.csv" for name in names]
    for file, line in zip(files, (FAILS, RETEST), strict=True):
        file.write_text(TERMS + HEAD + line)
    holds(wanted, *files)


@pytest.mark.parametrize(
    ("heading", "first", "second", "wanted"),
    [
        ("Probe depth (in)", 12, 6, OPEN),
        ("Remarks", "Left lane", "Right lane", OPEN),
        ("Remarks", "", "After rerolling", CLOSED),
    ],
)
def test_a_lettered_number_is_no_retest_if_its_line_says_otherwise(heading, first, second, wanted):
    head = f"Test,Date,Location,Dry density (pcf),Moisture (%),{heading}\n"
    lines = f"1,2026-03-16,Pad,110.4,12,{first}\n1A,2026-03-16,Pad,116.4,12,{second}\n"
    check(TERMS + head + lines, wanted)


@pytest.mark.parametrize(("time", "wanted"), [("08:00", OPEN), ("1:30", CLOSED)])
def test_a_retest_in_another_file_must_come_later_in_the_day(tmp_path, time, wanted):
    head = f"{TERMS}Test,Date,Time,Dry density (pcf),Moisture (%)\n"
    (tmp_path / "a.csv").write_text(f"{head}1,2026-03-16,11:00,110.4,12\n")
    (tmp_path / "b.csv").write_text(f"{head}1R,2026-03-16,{time},116.4,12\n")
    holds(wanted, tmp_path / "a.csv", tmp_path / "b.csv")


@pytest.mark.parametrize(("day", "wanted"), [("2026-03-09", OPEN), ("2026-03-16", CLOSED)])
def test_the_date_of_the_original_is_heeded(day, wanted):
    head = "Test,Date,Dry density (pcf),Moisture (%),Retest of,Date of failed test\n"
    check(f"{TERMS}{head}1,2026-03-16,110.4,12,,\n2,2026-03-17,116.4,12,1,{day}\n", wanted)


def test_readings_over_their_mean_are_one_test():
    lines = "Test,Location,Reading,Dry density (pcf),Moisture (%)\n"
    lines += "1,Pad,1,115.2,12\n,,2,110.4,12\n,,Mean,112.8,12\n"
    lines += "2,Road,1,115.2,12\n,,2,117.6,12\n,,Mean,116.4,12\n"
    check(TERMS + lines, "fail 94, pass 97 calm")


def test_cells_merged_over_two_tins_are_one_test(tmp_path):
    lines = "Test,Wet density (pcf),Moisture (%)\n1,129.024,11.8\n,,12.2\n2,123.648,11.5\n,,12.5\n"
    merges = ["A5:A6", "B5:B6", "A7:A8", "B7:B8"]
    holds("pass 96, fail 92", book(tmp_path / "log.xlsx", {"Log": TERMS + lines}, merges))


def test_a_line_that_lacks_its_density_is_no_second_tin():
    lines = "Dry density (pcf),Moisture (%)\n115.2,12\n,16\n116.4,12\n117.6,12\n"
    check(TERMS + lines, "pass 96, undecided, pass 97, pass 98")


def test_statistics_are_known_by_their_figures_in_any_language():
    lines = "Test,Dry density (pcf),Moisture (%)\n1,115.2,11\n2,110.4,12\n3,117.6,13\n"
    check(f"{TERMS}{lines}Ortalama,114.4,12\nEn az,110.4,11\n", "pass 96 calm, fail 92, pass 98")


def test_a_place_called_median_is_a_test():
    lines = "Location,Dry density (pcf),Moisture (%)\nLane,115.2,12\nVerge,117.6,12\n"
    check(f"{TERMS}{lines}Median,110.4,12\n", "pass, pass, fail 92")


@pytest.mark.parametrize(
    "foot",
    ["Average,,,116.4,12,Layer rejected by the engineer", "Summary:,Area failed its proof roll"],
)
def test_words_beside_an_average_are_read(foot):
    check(f"{TERMS}{HEAD}1,2026-03-16,Pad,116.4,12,\n{foot}\n", "undecided")


def test_all_of_the_proctor_density_is_the_peak():
    head = "Test,Dry density (pcf),Moisture (%),100 % Proctor density (pcf),Required (%)\n"
    check(f"{head}1,116.4,12,120,95\n", "pass 97")


def test_a_certificate_that_repeats_the_worksheet_adds_no_tests(tmp_path):
    bench = "Test,Dry density (pcf),Moisture (%)\n1,115.23,11.84\n2,110.41,12.37\n3,117.62,13.05\n"
    head = "Location,Dry density (pcf),Moisture (%),Remarks\n"
    sheets = {
        "Worksheet": TERMS + bench,
        "Certificate": f"{head}Plot 5,115,12,\nPlot 6,110,12,\nPlot 7,118,13,Cobbles\n",
    }
    holds("pass 96, fail 92, undecided 98", book(tmp_path / "log.xlsx", sheets))


def test_weighings_that_the_words_confuse_are_followed_by_arithmetic():
    rows = "Test,1,2,3\nVolume of hole (cm3),2100,2250,1980\nVolume lost (cm3),100,130,80\n"
    rows += "Volume net (cm3),2000,2120,1900\nWet soil (g),4256,4321,4170\n"
    rows += "Wet density (g/cm3),2.128,2.0382,2.1947\nMoisture (%),12,12,12\n"
    rows += "Dry density (g/cm3),1.9,1.8198,1.9596\n"
    check(rows, "pass 95, fail 91, pass 98", "--mdd 2.0 --omc 12 --min-compaction 94")


def test_a_struck_row_in_a_table_of_curves_is_passed_over(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "log.xlsx") as workbook:
        log, curves = workbook.add_worksheet("Log"), workbook.add_worksheet("Proctors")
        log.write_row(0, 0, ["Test", "Curve", "Dry density (pcf)", "Moisture (%)", "Spec (%)"])
        log.write_row(1, 0, [1, "P-2", 112.8, 12, 95])
        curves.write_row(0, 0, ["Curve", "MDD (pcf)", "OMC (%)"])
        curves.write_row(1, 0, ["P-1", 107, 17])
        curves.write_row(2, 0, ["P-2", 115, 13], workbook.add_format({"font_strikeout": True}))
        curves.write_row(3, 0, ["P-2", 120, 12])
    holds("fail 94", tmp_path / "log.xlsx")


def test_a_named_curve_of_another_soil_draws_a_warning(tmp_path):
    points = "8,114\n10,118.5\n12,120\n14,118.5\n16,114\n"
    curve = f"Sample,C1\nDescription,Brown clay\nGs,2.8\n\nMoisture (%),Dry density (pcf)\n{points}"
    (tmp_path / "c.csv").write_text(curve)
    lines = "Test,Curve,Soil,Dry density (pcf),Moisture (%)\n"
    lines += "1,C1,Clay,116.4,12\n2,C1,Crushed limestone,116.4,12\n"
    check(lines, "pass calm, pass warned", f"--curves '{tmp_path / 'c.csv'}' --min-compaction 95")


@pytest.mark.parametrize(
    ("lines", "wanted"),
    [
        ("127.46,11,13,120\n128.8,11,12,120", "fail 94, pass 95.8"),  # By oven.
        ("127.46,11,13,120\n128.8,12,13,120", "pass 95.7, pass 95.8"),  # The optimum.
        ("127.46,11,13,120", "undecided"),
    ],
)
def test_the_laboratorys_water_is_the_optimum_only_if_it_goes_with_the_peak(lines, wanted):
    head = "Wet density (pcf),Gauge moisture (%),Lab moisture (%),MDD (pcf)"
    check(f"{head}\n{lines}\n", wanted, "--min-compaction 95")


def test_a_limit_in_brackets_is_for_its_own_place():
    lines = "Test,Location,Dry density (pcf),Moisture (%)\n1,Pad,115.2,12\n2,Road,115.2,12\n\n"
    check(f"MDD (pcf):,120\n{lines}95% compaction required (98% in pad)\n", "fail, pass")


def test_each_side_of_the_water_may_have_its_own_label():
    lines = "Test,Dry density (pcf),Moisture (%)\n1,116.4,10.5\n2,116.4,15.5\n"
    check(f"{TERMS}Moisture tolerance (-),1\nMoisture tolerance (+),4\n{lines}", "fail, pass calm")


@pytest.mark.parametrize(("dry", "wanted"), [(116.4, "pass 97"), (114.72, "pass 95.6")])
def test_the_logs_own_working_shows_which_mass_a_carbide_tester_reads_on(dry, wanted):
    lines = f"Test,Wet density (pcf),Speedy moisture (%),Dry density (pcf)\n1,130.368,12,{dry}\n"
    check(TERMS + lines, f"{wanted} calm")


@pytest.mark.parametrize(
    ("heading", "cells", "wanted"),
    [
        ("Air voids % (max 5)", (3.7, 12.9), "pass calm, fail"),
        ("Air Voids % (Spec <5%)", (3.7, 12.9), "pass calm, fail"),
        ("Saturation % (min 85)", (88.9, 62.3), "pass calm, undecided"),
        ("Lift thickness mm (250 max)", (200, 400), "pass, undecided"),
    ],
)
def test_a_limit_in_a_heading_binds_its_column(heading, cells, wanted):
    lines = f"Test,Dry density (Mg/m3),MC (%),{heading}\n1,1.795,16.6,{cells[0]}\n"
    check(f"{lines}2,1.776,12,{cells[1]}\n", wanted, "--mdd 1.85 --gs 2.7 --min-compaction 95")


def test_a_density_in_a_heading_is_required():
    lines = "Test,Dry density Mg/m3 (min 1.79),MC (%)\n1,1.795,15\n2,1.776,12\n"
    check(lines, "pass, fail", "--mdd 1.85 --min-compaction 95")


def test_a_sections_limit_is_for_its_own_lines():
    line = "{},2026-03-16,Here,{},12,\n".format
    lines = f"{line(1, 115.2)}Pad (98%)\n{line(2, 115.2)}Lawn (90%)\n{line(3, 110.4)}"
    lines += f"Road\n{line(4, 110.4)}{line(5, 115.2)}"
    check(TERMS + HEAD + lines, "pass, fail, pass, undecided, pass")


def test_a_place_that_is_the_same_as_another_tests():
    check(TERMS + HEAD + FAILS + RETEST.replace("NE corner", "Same as #1"), CLOSED)
