"""Forms that hold several tests, repeat one, or offer a choice of method."""

import pytest
import xlsxwriter
from support import said

from proctorlab import read_curves

HEAD = ["Water content (%)", "Dry density (g/cm3)"]
STEPS = (-4.1, -2.05, 0, 2.1, 4.05)


def hump(top, optimum):
    """Points on a parabola."""
    return [(round(optimum + step, 2), round(top - 0.005 * step**2, 4)) for step in STEPS]


LIGHT, HEAVY = hump(1.74, 16.3), hump(1.90, 12.2)


def bench(points):
    """A worksheet's rows, in a mould of 1000 cm³ and 4200 g."""
    soil = [round(10 * dry * (100 + water)) for water, dry in points]
    tins = [(21.3 + at * at / 3, 140 + 17 * (at % 3) + at) for at in range(len(points))]
    wet = [tin + dry * (1 + w / 100) for (tin, dry), (w, _) in zip(tins, points, strict=True)]
    return [
        ["Point", *range(1, len(points) + 1)],
        ["Mould + soil (g)", *(4200 + mass for mass in soil)],
        ["Mould mass (g)", *[4200] * len(points)],
        ["Mould volume (cm3)", *[1000] * len(points)],
        ["Wet density (g/cm3)", *(mass / 1000 for mass in soil)],
        ["Tin mass (g)", *(round(tin, 2) for tin, _ in tins)],
        ["Tin + wet soil (g)", *(round(mass, 2) for mass in wet)],
        ["Tin + dry soil (g)", *(round(tin + dry, 2) for tin, dry in tins)],
        [HEAD[0], *(water for water, _ in points)],
        [HEAD[1], *(dry for _, dry in points)],
    ]


def wordless(rows):
    return [[f"qzx{chr(97 + at)}k", *cells[1:]] for at, cells in enumerate(rows)]


def beside(left, right, at):
    left, right = (own + [[]] * (len(left) + len(right) - len(own)) for own in (left, right))
    return [[*a, *[""] * (at - len(a)), *b] for a, b in zip(left, right, strict=True)]


@pytest.fixture
def read(tmp_path):
    def read(rows=None, **sheets):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
            for name, own in ({"Form": rows} if rows else sheets).items():
                sheet = book.add_worksheet(name)
                for row, cells in enumerate(own):
                    sheet.write_row(row, 0, cells)
        return read_curves(tmp_path / "book.xlsx")

    return read


def tops(curves):
    return [round(curve.max_dry_density_Mg_m3, 2) for curve in curves]


def efforts(curves):
    return [curve.test.method and curve.test.method.effort for curve in curves]


def doubts(curve):
    return " ".join(f.message for f in curve.findings if (f.code, f.severity) == WARNED)


WARNED = ("reading", "warning")


def with_water_added(names):
    """The soil held 2.4 % already, and the sheet also divides by the water added alone."""
    lines = []
    for water, dry in LIGHT:
        bulk, added = dry * (1 + water / 100), 100 * ((100 + water) / 102.4 - 1)
        soil = round(bulk * 2085)
        lines.append([added, 4890 + soil, soil, bulk, bulk / (1 + added / 100), water, dry])
    rows = [[round(figure, 4) for figure in line] for line in lines]
    return [["qq", 2085], ["zz", 4890], [], names, *rows]


def test_the_words_choose_between_two_sets_of_points(read):
    names = ["% água adicionada", "aa", "bb", "cc", "Densidade convertida", "hh", "Densidade seca"]
    [curve] = read(with_water_added(names))
    assert tops([curve]) == [1.74] and not doubts(curve)


def test_two_sets_of_points_that_nothing_chooses_between_are_both_named(read):
    [curve] = read(with_water_added([f"qz{letter}" for letter in "abcdefg"]))
    assert tops([curve]) == [1.74]
    assert "column E" in doubts(curve) and "column G" in doubts(curve)


@pytest.mark.parametrize("words", [list, wordless])
def test_unit_weights_worked_with_ten_for_g(read, words):
    rows = bench(LIGHT)
    for at, name in ((4, "Wet"), (9, "Dry")):
        rows[at] = [f"{name} unit weight (kN/m3)", *(round(10 * d, 2) for d in rows[at][1:])]
    [curve] = read(words(rows))
    assert tops([curve]) == [1.74] and "g as 10" in doubts(curve)


@pytest.mark.parametrize("words", [list, wordless])
@pytest.mark.parametrize("at", [6, 7, 16])
def test_forms_side_by_side(read, words, at):
    left = [["Standard Proctor"], *words(bench(LIGHT)), [], ["Gs", 2.68]]
    curves = read(beside(left, [["Modified Proctor"], *words(bench(HEAVY))], at))
    assert (tops(curves), efforts(curves)) == ([1.74, 1.9], ["standard", "modified"])
    assert [curve.gs for curve in curves] == [2.68, 2.68]


@pytest.mark.parametrize("words", [list, wordless])
@pytest.mark.parametrize("lead", [1, 3])
def test_efforts_over_groups_of_columns(read, words, lead):
    names = [*[""] * lead, "Standard", "", "", "", "", "Modified"]
    rows = [a + b[1:] for a, b in zip(bench(LIGHT), bench(HEAVY), strict=True)]
    curves = read([names, *words(rows)])
    assert (tops(curves), efforts(curves)) == ([1.74, 1.9], ["standard", "modified"])


MIXES = [[w, d, round(d - 0.05, 4), round(d - 0.11, 4)] for w, d in LIGHT]
NAMES = ["Control", "3% lime", "6% lime"]


@pytest.mark.parametrize(
    "rows",
    [
        [HEAD, ["", *NAMES], *MIXES],
        [[*HEAD, HEAD[1], HEAD[1]], ["", *NAMES], *MIXES],
        [[HEAD[0], *(f"{HEAD[1]} {name}" for name in ("clay", "silty clay", "loam"))], *MIXES],
        list(zip([HEAD[0], *(f"{HEAD[1]} {name}" for name in "XYZ")], *MIXES, strict=True)),
    ],
)
def test_one_water_column_for_several_mixes(read, rows):
    assert tops(read(rows)) == [1.74, 1.69, 1.63]


def test_a_wet_density_under_the_same_heading_is_no_mix(read):
    lines = [[w, d, round(d * (1 + w / 100), 3)] for w, d in LIGHT]
    [curve] = read([HEAD, ["", "aa", "bb"], *lines])
    assert tops([curve]) == [1.74] and not doubts(curve)


@pytest.mark.parametrize(
    ("sheets", "place"),
    [
        ({"A": beside([HEAD, *LIGHT], [["xx", "yy"], *HEAVY], 5)}, "G2:G6"),
        ({"A": [HEAD, *LIGHT], "B": [["xx", "yy"], *HEAVY]}, 'B2:B6 against A2:A6 on sheet "B"'),
        ({"A": [[*HEAD, "Lime"], *(line[:3] for line in MIXES)]}, "C2:C6"),
        ({"A": [*bench(LIGHT), [], [], ["xx", "yy"], *HEAVY]}, "B14:B18"),
    ],
)
def test_points_that_no_test_used_draw_a_warning(read, sheets, place):
    [curve] = read(**sheets)
    assert place in doubts(curve)


def test_a_chart_of_the_same_test_draws_none(read):
    fitted = [[12 + n / 2, 1.74 - 0.005 * (n / 2 - 4.3) ** 2] for n in range(17)]
    [curve] = read(Form=bench(LIGHT), Chart=beside([["x", "y"], *fitted], LIGHT, 4))
    assert not doubts(curve)


def test_a_worded_test_and_a_wordless_one_on_one_sheet(read):
    assert tops(read([HEAD, *LIGHT, [], [], [], *beside([], wordless(bench(HEAVY)), 4)])) == [
        1.74,
        1.9,
    ]


def test_a_regression_table_on_the_rows_of_the_form(read):
    sums = [["X", "Y", "X2", "XY"], *([w, d, w * w, w * d] for w, d in LIGHT)]
    [curve] = read([["Modified Proctor"], *beside(wordless(bench(LIGHT)), sums, 8)])
    assert efforts([curve]) == ["modified"] and curve.points[0].specimen.mass_g


def test_a_report_that_rounds_to_half_a_point(read):
    report = [HEAD, *([round(2 * w) / 2, round(d, 2)] for w, d in LIGHT)]
    [curve] = read(Bench=bench(LIGHT), Report=report)
    assert curve.points[0].specimen.tins


@pytest.mark.parametrize("stated_on", ["Bench", "Report"])
def test_a_report_of_the_points_corrected_for_oversize(read, stated_on):
    whole = [[round(0.8 * w + 0.4, 1), round(1 / (0.8 / d + 0.2 / 2.6), 3)] for w, d in LIGHT]
    sheets = {"Report": [HEAD, *whole], "Bench": bench(LIGHT)}
    sheets[stated_on] = [["Oversize (%)", 20], [], *sheets[stated_on]]
    [curve] = read(**sheets)
    assert tops([curve]) == [1.74] and curve.test.soil.oversize.retained_pct == 20


def test_another_soil_is_no_corrected_copy(read):
    assert len(read(One=[["Oversize (%)", 20], [], *bench(LIGHT)], Two=[HEAD, *HEAVY])) == 2


def test_the_moulds_of_a_bearing_test_are_no_curve(read):
    moulds = [(16.2, 1.74), (16.4, 1.66), (16.1, 1.57)]
    [curve] = read(Proctor=bench(LIGHT), CBR=bench(moulds))
    assert '"CBR"' in said(curve)
    assert len(read(Proctor=bench(LIGHT), CBR=bench(HEAVY))) == 2


@pytest.mark.parametrize(
    ("rows", "effort"),
    [
        ([["Test type (S = standard, M = modified)", "M"]], "modified"),
        ([["Test type (1 = standard; 2 = modified)", 1]], "standard"),
        ([["Effort (Standard/Modified):", "M"]], "modified"),
        ([["Effort (Standard/Modified):", "Standard"]], "standard"),
        ([["Test type (S = standard, M = modified)"]], None),
        ([["Test method:", "☐ AASHTO T 99", "", "☒ AASHTO T 180"]], "modified"),
        ([["Effort: ☒ Standard ☐ Modified"]], "standard"),
        ([["Energia:", "Normal ( ) Modificada (X)"]], "modified"),
        (
            [["Energia", "Normal", "(  )", "Intermediária", "( )", "Modificada", "( X )"]],
            "modified",
        ),
        ([["Method", "[ ]", "Standard", "[x]", "Modified"]], "modified"),
        ([["AASHTO T 99", "X", "", "AASHTO T 180"]], "standard"),
        ([["AASHTO T 99", "", "AASHTO T 180", "X"]], "modified"),
        ([["X", "ASTM D698", "", "ASTM D1557"]], "standard"),
        ([["", "ASTM D698"], ["X", "ASTM D1557"]], "modified"),
        ([["ASTM D698", "X"], ["ASTM D1557"]], "standard"),
        ([["Method", "", "Standard", "X", "Modified"]], None),
        ([["Method", "Standard", "Modified"]], None),
        ([["Method", "☐ Standard", "☐ Modified"]], None),
        ([["PRUEBA: AASHTO ESTÁNDAR"]], "standard"),
        ([["STANDART PROKTOR DENEYİ (TS 1900-1)"]], "standard"),
        ([["击实方法", "重型 II-1"]], "modified"),
        ([["Test method BS 1377 : Part 4 : 1990 : 3.5"]], "modified"),
    ],
)
def test_the_method_is_the_one_that_was_chosen(read, rows, effort):
    assert efforts(read([*rows, [], *bench(LIGHT)]))[0] in (effort, effort or "other")


def test_a_cross_that_leaves_a_point_out_is_no_tick(read):
    lines = [["Standard", "x" * (at == 0), *point] for at, point in enumerate(LIGHT)]
    [curve] = read([["Method", "Leave out", *HEAD], *lines])
    assert curve.test.specimens[0].left_out


def test_numbered_labels_over_their_values(read):
    top = [
        ["1. PROJECT", "2. SAMPLE NUMBER", "3. SPECIFIC GRAVITY"],
        ["Apron", "5-C-1", 2.66],
        ["4. LAYERS/BLOWS PER LAYER", "5. WEIGHT OF TAMPER (lb)", "6. HEIGHT OF DROP (in)"],
        ["5 / 27", 10, 18],
    ]
    [curve] = read([*top, [], *bench(LIGHT)])
    assert (curve.id, curve.gs, efforts([curve])) == ("5-C-1", 2.66, ["modified"])


@pytest.mark.parametrize(
    "stated",
    [["Berat jenis", ": 2,62"], ["Gs", ":", 2.62], ["Özgül ağırlık", 2.62], ["土粒比重", 2.62]],
)
def test_gs_in_other_words(read, stated):
    assert read([stated, [], *bench(LIGHT)])[0].gs == 2.62


def test_gs_by_the_line_of_zero_air_voids(read):
    line = ["", *(round(2.62 / (1 + 0.0262 * water), 3) for water, _ in LIGHT)]
    [curve] = read([["qq", 2.5, "", "zz", 2.62], [], *wordless([*bench(LIGHT), line])])
    assert curve.gs == 2.62 and "cell E1" in said(curve)


@pytest.mark.parametrize(
    "labels",
    [
        ["Überkornanteil ü [%]", "Korndichte Überkorn [g/cm³]", "Wassergehalt Überkorn [%]"],
        ["% retenido", "Gs fracción gruesa", "Humedad fracción gruesa (%)"],
    ],
)
def test_oversize_in_other_words(read, labels):
    [curve] = read([*zip(labels, (15, 2.55, 1.5), strict=True), [], *bench(LIGHT)])
    stones = curve.test.soil.oversize
    assert (stones.retained_pct, stones.gs, stones.water_content_pct) == (15, 2.55, 1.5)


def test_a_row_that_numbers_the_columns(read):
    names, *lines = zip(*wordless(bench(LIGHT)), strict=True)
    assert tops(read([names, range(1, len(names) + 1), *lines])) == [1.74]


def test_a_register_with_numbered_points_under_two_headings(read):
    top = [["Lab No", HEAD[0], "", "", "", "", HEAD[1]], ["", *[1, 2, 3, 4, 5] * 2]]
    lines = [
        [name, *(w for w, _ in own), *(d for _, d in own)]
        for name, own in (("L1", LIGHT), ("L2", HEAVY))
    ]
    curves = read([*top, *lines])
    assert ([curve.id for curve in curves], tops(curves)) == (["L1", "L2"], [1.74, 1.9])


def test_replicates_in_blocks_are_curves_of_their_own(read):
    lines = [[n, w / 100, d + n / 100] for n in (1, 2) for w, d in LIGHT]
    assert tops(read([["replicate", "w_g_g", "rho_d_Mg_m3"], *lines])) == [1.75, 1.76]


def test_a_volume_per_inch_is_not_the_moulds(read):
    rows = bench(LIGHT)
    rows.insert(3, ["Volume per linear in.", *[0.0164] * 5])
    assert read(rows)[0].test.equipment.mould_volume_cm3 == 1000


def test_stacked_forms_keep_their_own_tins(read):
    soils = [hump(1.74 + at / 25, 15 - at * 0.45) for at in range(4)]
    curves = read([row for own in soils for row in [*wordless(bench(own)), *[[]] * 9]])
    assert tops(curves) == [1.74, 1.78, 1.82, 1.86]
    assert {len(point.specimen.tins) for curve in curves for point in curve.points} == {1}


def test_a_mould_factor_in_place_of_a_volume(read):
    rows = bench(LIGHT)
    rows[3:5] = [["", *(round((gross - 4200) * 2.315) for gross in rows[1][1:])]]
    assert tops(read(wordless([rows[0], *rows[3:]]))) == [1.74]


def test_a_short_figure_nearby_is_not_taken_for_the_volume(read):
    rows = bench(LIGHT)
    rows[1] = ["", *(round((gross - 4200) * 2.07) for gross in rows[1][1:])]
    [curve] = read([["qq", 2.1], [], *wordless([*rows[:2], *rows[4:]])])
    assert tops([curve]) == [1.74]


def test_a_blank_gs_before_a_label_that_we_do_not_know(read):
    [curve] = read([["Berat jenis", "", "", "Cuaca", "cerah"], [], *bench(LIGHT)])
    assert curve.test.soil.gs is None


def curves_in(tmp_path, text):
    (tmp_path / "sheet.csv").write_text(text, "utf-8")
    return read_curves(tmp_path / "sheet.csv")


@pytest.mark.parametrize("heading", ["Optimum", "Peak", "Resultado"])
def test_a_result_beside_numbered_points_is_no_point(tmp_path, heading):
    rows = [f"Sample,Point,1,2,3,4,5,{heading}"]
    for name, points, peak in (("A", LIGHT, "16.4"), ("B", HEAVY, "12.3")):
        rows += [f"{name},{HEAD[0]},{','.join(str(w) for w, _ in points)},{peak}"]
        rows += [f",{HEAD[1]},{','.join(str(d) for _, d in points)},1.95"]
    assert [len(curve.points) for curve in curves_in(tmp_path, "\n".join(rows))] == [5, 5]


@pytest.mark.parametrize("label", ["Bulk SG of +#4", "Gs of +3/4 in", "Specific gravity (+No. 4)"])
def test_the_stones_gs_is_not_the_soils(tmp_path, label):
    rows = ["Gs,2.72", "% Retained #4,12", f"{label},2.45", ",".join(HEAD)]
    [curve] = curves_in(tmp_path, "\n".join([*rows, *(f"{w},{d}" for w, d in LIGHT)]))
    assert (curve.test.soil.gs, curve.test.soil.oversize.gs) == (2.72, 2.45)


def test_a_register_of_raw_weighings_has_a_test_to_each_row(tmp_path):
    kinds = ("Mold+Soil", "Tare", "Wet+Tare", "Dry+Tare")
    head = ",".join(f"Pt{n} {kind} (g)" for n in range(1, 6) for kind in kinds)
    rows = [f"Sample ID,Mold mass (g),Mold volume (cm3),{head}"]
    for name, points in (("P-1", LIGHT), ("P-2", HEAVY)):
        cells = (
            f"{4200 + 10 * d * (100 + w):.0f},{20 + w},{120 + 2 * w},{120 + w}" for w, d in points
        )
        rows.append(f"{name},4200,1000,{','.join(cells)}")
    peaks = [c.max_dry_density_Mg_m3 for c in curves_in(tmp_path, "\n".join(rows))]
    assert peaks == pytest.approx([1.74, 1.90], abs=0.002)
