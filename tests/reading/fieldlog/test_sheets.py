"""What other tables and sheets add to a log. Against 120 pcf, 115.2 is 96 %."""

import pytest
from logs import check, shortfalls
from support import run_json
from workbooks import write_workbook

HEAD = ["Test", "Wet density (pcf)", "Moisture (%)"]
JOB = ("--mdd", "120pcf", "--min-compaction", 95)


def judged(tmp_path, sheets, wanted):
    tests = run_json("field", write_workbook(tmp_path / "log.xlsx", sheets), *JOB)["tests"]
    assert not shortfalls(tests, wanted)


@pytest.mark.parametrize(
    ("sides", "figures"),
    [
        ("Moisture below opt,Moisture above opt", "1,3"),
        ("Moisture -,Moisture +", "1,3"),
        ("Dry of opt,Wet of opt", "-1,+3"),
    ],
)
def test_limits_of_water_in_two_columns_of_a_table_of_curves(sides, figures):
    lines = "\n".join(f"{n},C1,115.2,{water}" for n, water in enumerate((11, 10.5, 15, 15.5), 1))
    curves = f"Curve,MDD,OMC,Min % Comp,{sides}\nC1,120,12,95,{figures}"
    check(f"{curves}\n\nTest,Curve,Dry density (pcf),Moisture\n{lines}", "pass, fail, pass, fail")


def test_another_figure_of_water_beside_a_curve_is_not_overlooked():
    curves = "Curve,MDD,OMC,Min % Comp,Moisture deviation\nC1,120,12,95,1"
    check(f"{curves}\n\nTest,Curve,Dry density (pcf),Moisture\n1,C1,115.2,15", "undecided")


def test_a_line_may_mean_the_revision_of_its_curve():
    curves = "Curve,MDD (pcf),Required\nC1,120,95\nC1 Rev 1,124,95"
    check(f"{curves}\n\nTest,Curve,Dry density (pcf),Moisture\n1,C1,115.2,12", "undecided")


def test_a_second_page_with_no_headings(tmp_path):
    first = [HEAD, [1, 129, 12], [2, 130, 12]]
    judged(tmp_path, {"Page 1": first, "Page 2": [[3, 123.2, 12]]}, "pass, pass, fail 91.7")


@pytest.mark.parametrize(
    ("heading", "wanted"),
    [("Oven moisture (%)", "pass 96, fail 91.9"), ("Moisture", "pass, undecided, open, open")],
)
def test_water_contents_on_a_sheet_of_their_own(tmp_path, heading, wanted):
    log, oven = [HEAD, [1, 129, 12], [2, 129, 12]], [["Test", heading], [1, 12], [2, 17]]
    judged(tmp_path, {"Field": log, "Bench": oven}, wanted)
