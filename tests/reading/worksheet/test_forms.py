"""Laboratories' own forms and whole workbooks. The points peak at 1.86 Mg/m³ and 13 %."""

import pytest
import xlsxwriter
from logs import check, shortfalls
from made_up_worksheets import as_csv
from support import run, run_json, said

from proctorlab import read_curves

POINTS = [(9.0, 1.74), (11.1, 1.82), (13.0, 1.86), (15.1, 1.82), (17.0, 1.75)]
HEAD = ["Water content (%)", "Dry density (g/cm3)"]
PLAIN = [HEAD, *POINTS]
LOG = [["Test", *HEAD], [1, 9, 1.95], [2, 9.4, 1.88]]


@pytest.fixture
def workbook(tmp_path):
    def workbook(sheets, hidden=(), merges=()):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for merge in merges:
                    sheet.merge_range(merge, "")
                for row, cells in enumerate(rows):
                    sheet.write_row(row, 0, cells)
                if name in hidden:
                    sheet.hide()
        return tmp_path / "book.xlsx"

    return workbook


def peaks(curves):
    return [(round(c.max_dry_density_Mg_m3, 2), round(c.optimum_water_content_pct)) for c in curves]


def test_a_test_comes_out_once_with_what_each_sheet_adds(workbook):
    bench = [["Mould + soil (g)", "Mould (g)", "Mould volume (cm3)", HEAD[0]]]
    bench += [[4000 + round(10 * dry * (100 + water)), 4000, 1000, water] for water, dry in POINTS]
    report = [["Sample:", "B7"], ["Gs:", 2.66], [], *PLAIN]
    [curve] = read_curves(workbook({"Report": report, "Bench": bench, "Chart": PLAIN}))
    assert (curve.id, curve.gs, curve.points[0].specimen.mass_g) == ("B7", 2.66, 5897)


@pytest.mark.parametrize("names", [("TP1", "TP2"), ("A", "B")])
def test_sheets_named_as_samples_are_two_tests(workbook, names):
    assert len(read_curves(workbook(dict.fromkeys(names, PLAIN)))) == 2


def test_working_sheets_are_listed_and_are_no_tests(workbook):
    sheets = {
        "Proctor": PLAIN,
        "Tins": [["Tin + wet soil (g)", "Tin + dry soil (g)", "Tin (g)"], [130.2, 121, 20.1]],
        "Line": [HEAD, *([w, round(2.7 / (1 + 0.027 * w), 3)] for w in (12, 14, 16, 18))],
        "Fit": [HEAD, *([9 + n / 2, 1.86 - (n / 2 - 4) ** 2 / 140] for n in range(17))],
        "U": [[*HEAD, HEAD[1]], *([*point, 0.004] for point in POINTS)],
    }
    [curve] = read_curves(workbook(sheets))
    assert all(f'"{name}"' in said(curve) for name in ("Tins", "Line", "Fit", "U"))


def test_a_second_test_with_a_fault_is_still_reported(workbook):
    faulty = [HEAD, [8, 1.9], [10, "1.9x"], [12, 2.0], [14, 1.95]]
    assert [c.status for c in read_curves(workbook({"One": PLAIN, "Two": faulty}))] == [
        "ok",
        "invalid",
    ]


def test_a_hidden_sheet_that_holds_a_test_is_mentioned(workbook):
    cover = [["Project", "Dam"]]
    assert (
        '"Old" is hidden' in run("curve", workbook({"Cover": cover, "Old": PLAIN}, ["Old"])).stderr
    )
    assert '"Old" is hidden' in run("field", workbook({"Cover": cover, "Old": LOG}, ["Old"])).stderr
    other = [HEAD, *((water, dry + 0.1) for water, dry in POINTS)]
    for old, is_mentioned in ((other, True), (PLAIN, False)):
        [curve] = read_curves(workbook({"New": PLAIN, "Old": old}, ["Old"]))
        assert ('"Old" is hidden' in said(curve)) == is_mentioned


@pytest.mark.parametrize("grouped", [True, False])
def test_a_test_to_each_row(saved, grouped):
    order = (
        [(k, n) for k in (0, 1) for n in range(5)]
        if grouped
        else [(k, n) for n in range(5) for k in (0, 1)]
    )
    rows = [["Sample", *(f"{('w', 'Dry density ')[k]}{n + 1}" for k, n in order)]]
    for step, name in enumerate("ABCD"):
        rows.append([name, *(POINTS[n][k] + (2 * step, -0.05 * step)[k] for k, n in order)])
    rows[-1][-1] = rows[-1][5 if grouped else -2] = ""
    curves = read_curves(saved(as_csv(rows)))
    assert [curve.id for curve in curves] == list("ABCD")
    assert peaks(curves) == [(1.86, 13), (1.81, 15), (1.76, 17), (1.71, 19)]


def test_curves_stacked_with_no_name(saved):
    second = [(water - 2, dry + 0.12) for water, dry in POINTS]
    assert peaks(read_curves(saved(as_csv([*PLAIN, *second])))) == [(1.86, 13), (1.98, 11)]
    filling_in = [(10, 1.78), (12, 1.845), (14, 1.845), (16, 1.79)]
    assert len(read_curves(saved(as_csv([*PLAIN, *filling_in])))) == 1


def test_headings_merged_over_four_rows(workbook):
    rows = [["Water content", "Dry density"], [], [], [], ["%", "g/cm3"], *POINTS]
    assert peaks(read_curves(workbook({"Form": rows}, merges=["A1:A4", "B1:B4"]))) == [(1.86, 13)]


def test_values_under_their_labels(saved):
    above = [["Sample", "Order no.", "Box"], ["S-9", 204, "12a"], []]
    below = [[], ["", "Maximum dry density"], ["", 1.87], ["", "Optimum moisture"], ["", 13.5]]
    [curve] = read_curves(saved(as_csv([*above, *PLAIN, *below])))
    assert (curve.id, curve.test.reported.max_dry_density_Mg_m3) == ("S-9", 1.87)


def test_a_weighing_as_read_and_as_corrected(saved):
    masses = [round(10 * dry * (100 + water)) for water, dry in POINTS]
    rows = [
        ["Wet soil mass (g)", *(m for mass in masses for m in (mass + 3, mass))],
        ["Mould volume (cm3)", *[1000] * 10],
        [HEAD[0], *(w for water, _ in POINTS for w in ("", water))],
    ]
    [curve] = read_curves(saved(as_csv(rows)))
    assert [point.specimen.mass_g for point in curve.points] == masses


@pytest.mark.parametrize(
    ("shares", "method", "wanted"),
    [
        ((12, 20, 24), "C", 12),
        ((12, 20, 24), "B", 20),
        ((12, 8, 4), "B", 20),
        ((12, 8, 4), "A", 24),
    ],
)
@pytest.mark.parametrize("block", [True, False])
def test_of_several_sieves_the_methods_own_counts(saved, shares, method, wanted, block):
    sieves = zip(("3/4 in", "3/8 in", "No. 4"), shares, strict=True)
    rows = (
        [["Scalp fraction"], *sieves] if block else [[f"Retained on {s} (%)", n] for s, n in sieves]
    )
    [curve] = read_curves(saved(as_csv([["Method", f"D1557 {method}"], *rows, [], *PLAIN])))
    assert curve.test.soil.oversize.retained_pct == wanted


def test_several_sieves_and_no_method_is_asked_about():
    text = as_csv([["Retained on 3/4 in (%)", 12], ["Retained on No. 4 (%)", 30], [], *PLAIN])
    assert "depends on the method" in run("curve", "-", stdin=text).stderr


@pytest.mark.parametrize("colon", [":", ""])
def test_a_detail_that_sounds_like_a_heading(saved, colon):
    rows = [[f"Preparation method{colon}", "moist"], [f"Gs{colon}", 2.8], [], *PLAIN]
    assert read_curves(saved(as_csv(rows)))[0].gs == 2.8


def test_exported_points_are_corrected_for_oversize_as_they_were(saved, tmp_path):
    first = run_json(
        "curve",
        saved(as_csv([["Oversize (%)", 12], ["Oversize Gs", 2.6], [], *PLAIN])),
        "--export",
        tmp_path / "x.xlsx",
    )
    [again] = run_json("curve", tmp_path / "x.xlsx")["curves"]
    # 1 / (0.88 / 1.86 + 0.12 / 2.6)
    assert again["corrected"]["max_dry_density_Mg_m3"] == pytest.approx(1.926, abs=0.004)
    assert again["corrected"] == pytest.approx(first["curves"][0]["corrected"])


def test_a_logs_working_sheet_is_no_test(workbook):
    working = [
        ["Quantity", 1, 2],
        [HEAD[1], 1.95, 1.88],
        [HEAD[0], 9, 9.4],
        [HEAD[1], 0.004, 0.004],
    ]
    tests = run_json(
        "field", workbook({"Log": LOG, "U": working}), "--mdd", 2, "--min-compaction", 95
    )["tests"]
    assert not shortfalls(tests, "pass 97.5, fail 94.0")


def test_one_test_with_a_scratch_copy_beside_it():
    rows = [["Test no.", 1, "", "Check"]]
    rows += [[name, n, "", name, n] for name, n in (("Wet density", 2.04), ("Dry density", 1.889))]
    check(as_csv([*rows, ["Moisture (%)", 8]]), "fail 94.4", "--mdd 2 --min-compaction 95")


def test_tests_named_in_a_row_of_another_heading():
    rows = [["Item", "Ensayo 1", "Ensayo 2"], [HEAD[1], 1.95, 1.88], [HEAD[0], 9, 9.4]]
    tests = check(as_csv(rows), "pass, fail", "--mdd 2 --min-compaction 95")
    assert [test["id"] for test in tests] == ["Ensayo 1", "Ensayo 2"]


def test_a_dry_density_beside_the_optimum_is_the_peak():
    block = [["Dry density (g/cm3):", 2.0], ["Optimum moisture (%):", 9], []]
    check(as_csv([*block, *LOG]), "pass 97.5, fail 94.0", "--min-compaction 95")


def test_sand_that_was_weighed_in_a_mould():
    head = "Sand in cone (g),Wet soil from hole (g),Moisture (%),Sand used (g),"
    head += "Sand to fill the mould (g),Mould volume (cm3)"
    # 1500 g in 1000 cm³; a hole of 3000 / 1.5 cm³; 4180 / 2000 / 1.1 = 1.9
    check(f"{head}\n1500,4180,10,4500,1500,1000", "pass 95.0", "--mdd 2 --min-compaction 95")


def test_a_test_takes_the_one_curve_of_its_pit_and_depth(saved, tmp_path):
    rows = [["Sample", "Location", "Depth", *HEAD]]
    for name, depth, more in (("B1", "0.5 m", 0), ("B2", "1.5 m", 0.1)):
        rows += [[name, "TP1", depth, water, dry + more] for water, dry in POINTS]
    curves = saved(as_csv(rows), "lab.csv")
    lines = [
        [n, "TP1", depth, 13, 1.8, 95] for n, depth in enumerate(("0.50 m", "1.50 m", "2.50 m"), 1)
    ]
    log = saved(as_csv([["Test", "Location", "Depth", *HEAD, "Required (%)"], *lines]), "log.csv")
    run("project", "create", job := tmp_path / "job.proctorlab")
    run("project", "import", job, curves, log)
    for result in (run_json("field", log, "--curves", curves), run_json("project", "list", job)):
        assert not shortfalls(result["tests"], "pass 96.8, fail 91.8, undecided")


def across(points, first=1):
    numbers = range(first, first + len(points))
    return [["Point", *numbers], *([head, *own] for head, *own in zip(HEAD, *points, strict=True))]


def test_points_that_go_on_in_a_second_block_are_one_test(workbook):
    rows = [["Sample:", "B7"], *across(POINTS[:3]), [], *across(POINTS[3:], 4)]
    [curve] = read_curves(workbook({"Form": rows}))
    assert (curve.id, len(curve.points), peaks([curve])) == ("B7", 5, [(1.86, 13)])


def test_two_whole_curves_in_a_row_stay_two(workbook):
    wetter = [(water + 9, dry - 0.25) for water, dry in POINTS]
    assert len(read_curves(workbook({"Form": [*across(POINTS), [], *across(wetter, 6)]}))) == 2


def test_field_tests_in_the_same_workbook_are_no_curve(workbook):
    log = [[*HEAD, "% Compaction"], *([w + 1, d - 0.05, 96] for w, d in POINTS)]
    assert peaks(read_curves(workbook({"Proctor": PLAIN, "Site": log}))) == [(1.86, 13)]


def test_an_item_of_the_specification_is_no_method(workbook):
    rows = [["Tex-113-E"], ["Spec item:", 247], [], *PLAIN]
    assert "113" in read_curves(workbook({"Form": rows}))[0].test.method.name


def test_a_helper_table_beside_the_form_is_left_alone(workbook):
    helper = [["w", "Gs 2.60", "Gs 2.70"], [10, 2.063, 2.126], [12, 1.982, 2.039]]
    rows = [[*own, "", "", "", "", *more] for own, more in zip(across(POINTS), helper, strict=True)]
    [curve] = read_curves(workbook({"Form": [["Gs:", 2.66], [], *rows]}))
    assert (curve.gs, peaks([curve])) == (2.66, [(1.86, 13)])


def test_a_value_beside_a_label_that_is_merged_over_many_columns(workbook):
    rows = [["Specific gravity", *[""] * 9, 2.66], [], *PLAIN]
    assert read_curves(workbook({"Form": rows}, merges=["A1:J1"]))[0].gs == 2.66
