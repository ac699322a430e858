"""The specification problems of USDA SCS Module 5 Part E."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import (
    EXAMPLES,
    PCF,
    curve_of,
    finding,
    pdf_pages,
    points,
    published,
    run,
    run_json,
    said,
)

from proctorlab.design import check_specification
from proctorlab.field import Reference
from proctorlab.lab import Oversize, Soil


def check(mdd, omc, gs, least, dry=None, wet=None, borrow=None):
    reference = Reference(
        max_dry_density_Mg_m3=mdd * PCF, optimum_water_content_pct=omc, soil=Soil(gs=gs)
    )
    return check_specification(
        reference=reference,
        min_compaction_pct=least,
        water_from_pct=dry,
        water_to_pct=wet,
        borrow_water_pct=borrow,
        units="pcf",
    )


@pytest.mark.parametrize(
    ("problem", "verdict", "ends", "change"),
    [
        ((105.0, 18.0, 2.70, 95, -2, 3, 9.3), "practical", (16.0, 21.0), 6.7),
        ((99.5, 19.5, 2.70, 95, 0, None, 28.5), "practical", (19.5, 26.1), -2.4),
        ((116.0, 13.0, 2.66, 98, -1, 4, 14), "tight", (12.0, 15.6), 0),
        ((110.0, 16.5, 2.70, 95, 2, None, 26.3), "too-narrow", (18.5, 20.4), -5.9),
        ((110.0, 16.5, 2.70, 95, 2, None, 15.2), "too-narrow", (18.5, 20.4), 3.3),
    ],
)
def test_workable_range(problem, verdict, ends, change):
    result = check(*problem)
    assert result.verdict == verdict
    assert (result.workable_from_pct, result.workable_to_pct, result.water_change_pct) == points(
        (*ends, change)
    )


def test_what_the_borrow_needs():
    dry = check(105.0, 18.0, 2.70, 95, -2, 3, 9.3)
    assert "21.6 US gal per yd³" in said(dry)
    assert dry.water_to_add_L_m3 == published(180.4 * 0.45359 / 0.764555)
    assert "98 % saturated" in said(check(99.5, 19.5, 2.70, 95, 0, None, 28.5))


def test_unattainable():
    result = check(86.0, 28.0, 2.59, 110, -3, 1)
    assert (result.verdict, result.workable_to_pct, result.wettest_workable_pct) == (
        "unattainable",
        None,
        points(24.6),
    )
    assert "no less than 25.0" in finding(result, "unattainable").message


@given(st.integers(80, 260), st.integers(90, 105), st.integers(-3, 3), st.integers(0, 6))
def test_each_way_out_is_practical(tenths, least, dry, width):
    omc = tenths / 10
    soil = (2.7 / (1 + 2.7 * omc / 82) / PCF, omc, 2.7)
    result = check(*soil, least, dry, dry + width)
    assert (result.verdict == "practical") == (not finding(result, "way-out"))
    if result.highest_compaction_pct:
        assert check(*soil, result.highest_compaction_pct, dry, dry + width).verdict == "practical"
        assert (
            check(*soil, result.highest_compaction_pct + 0.4, dry, dry + width).verdict
            != "practical"
        )
    if result.shifted_range:
        assert check(*soil, least, *result.shifted_range).verdict == "practical"


def test_command(tmp_path):
    limits = ["--min-compaction", 98, "--water-from", -1, "--water-to", 4]
    result = run_json("spec", "--mdd", "116 pcf", "--omc", 13, "--gs", 2.66, *limits)
    assert (result["verdict"], result["workable_to_pct"]) == ("tight", points(15.6))
    assert (
        run(
            "spec",
            "--curves",
            EXAMPLES / "worksheet.csv",
            *limits,
            "--borrow-water",
            21,
            "--report",
            tmp_path / "a.pdf",
        ).exit_code
        == 0
    )
    [page] = pdf_pages(tmp_path / "a.pdf")
    assert all(
        text in page for text in ("Can be built", "S = 90 %", "Borrow, 21 %", "Laboratory curve")
    )
    assert "impossible" in run("spec", "--mdd", 2.1, "--omc", 20, "--gs", 2.7, *limits).stderr


def test_the_whole_fills_figures_are_given_where_there_is_oversize():
    stones = Oversize(retained_pct=20, gs=2.6, water_content_pct=2)
    curve = curve_of([10, 12, 14], [1.8, 1.9, 1.8], gs=2.7, oversize=stones)
    result = check_specification(
        reference=curve, min_compaction_pct=95, water_from_pct=-2, water_to_pct=2
    )
    # 0.95 / (0.8 / 1.9 + 0.2 / 2.6), and 0.8 × (10 to 14) + 0.2 × 2.
    assert "1.908 Mg/m³, at 8.4 to 11.6 %" in finding(result, "fine-fraction").message


def test_a_dry_limit_beyond_the_driest_point_needs_more_effort():
    curve = curve_of([10, 12, 14], [1.8, 1.9, 1.8], gs=2.7)
    result = check_specification(reference=curve, min_compaction_pct=99, water_from_pct=-5)
    assert finding(result, "more-effort")


def test_water_given_as_a_fraction_is_questioned():
    assert finding(check(116, 13, 2.66, 95, borrow=0.18), "fraction")
