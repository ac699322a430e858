"""One made-up test, written in many ways.

Its 1000 cm³ specimens weigh 1870, 2016, 2109, 2088 and 2006 g at 10, 12, 14, 16 and 18 % water,
so their dry densities are 1.70, 1.80, 1.85, 1.80 and 1.70 Mg/m³.
"""

import pytest
from support import finding, said

from proctorlab import InputError, read_curves

WATERS, DENSITIES = [10, 12, 14, 16, 18], [1.70, 1.80, 1.85, 1.80, 1.70]
SOIL = [1870, 2016, 2109, 2088, 2006]


def lines(pattern):
    values = zip(WATERS, DENSITIES, SOIL, strict=True)
    return "".join(
        pattern.format(
            n=n, w=w, d=d, s=s, g=s + 4000, kg=s / 1000, pcf=d * 62.428, wet=120 + w, low=d - 0.1
        )
        + "\n"
        for n, (w, d, s) in enumerate(values, start=1)
    )


def across(label, pattern, separator=","):
    return separator.join([label, *lines(pattern).split("\n")[:-1]]) + "\n"


PLAIN = "Water content (%),Dry density (Mg/m3)\n" + lines("{w},{d}")
MOULD = "Mould mass (g),4000\nMould volume (cm3),1000\n"
WEIGHED = "Point,Mould + soil (g),Tin (g),Tin + wet (g),Tin + dry (g)\n"

SAME_TEST = {
    "plain": PLAIN,
    "title_and_footer": "Proctor test\n\n" + PLAIN + "\nTested by:,AB\nPage 1 of 1\n",
    "results_under": PLAIN + "Average,14,1.77\nMDD,1.85\nOMC,14\n",
    "title_that_reads_like_a_heading": "Dry density\nPoint,w,DD\n" + lines("{n},{w},{d}"),
    "a_name_that_reads_like_a_heading": "Sample ID,Bulk 1\n"
    + MOULD
    + "\n"
    + WEIGHED
    + lines("{n},{g},20,{wet},120"),
    "two_details_over_the_headings": "Sample: G\nMold volume: 1000 cc\nPt,w,Wet soil in mold (g)\n"
    + lines("{n},{w},{s}"),
    "a_number_ends_a_label": "Volume of mold No. 2,1000\nw,Wet soil (g)\n" + lines("{w},{s}"),
    "zav_table_beside": "w,Dry density,,w,ZAV density\n" + lines("{w},{d},,{n},2.0"),
    "unused_slot_with_formulas": "w,Mould + soil (g),Mould (g),Wet soil (g),Volume (cc)\n"
    + lines("{w},{g},4000,{s},1000")
    + "#DIV/0!,,4000,-4000,1000\n",
    "gross_masses_twice": MOULD
    + across("Masse totale humide (g)", "{g}")
    + across("Masse totale humide (g)", "{wet}")
    + across("Masse totale sèche (g)", "120")
    + across("Tare (g)", "20"),
    "blank_rows": PLAIN.replace("\n", "\n,\n"),
    "units_row": "w,Dry density\n%,pcf\n" + lines("{w},{pcf}"),
    "three_heading_rows": "Water,Dry\ncontent,density\n(%),(pcf)\n" + lines("{w},{pcf}"),
    "spanning_heading": "Point,Density (Mg/m3),,Water\n,Wet,Dry,%\n" + lines("{n},{kg},{d},{w}"),
    "units_in_cells": "Moisture,Dry density\n" + lines("{w} %,{pcf} pcf"),
    "no_units": "moisture,dry density\n" + lines("{w},{pcf}"),
    "decimal_commas": "Wassergehalt;Trockendichte\n" + lines("{w}.0;{d:.3f}").replace(".", ","),
    "doubtful_commas": "w;Dry density (g/cm3)\n" + lines("{w};{d:.3f}").replace(".", ","),
    "thousands_commas": "w,Bulk density (kg/m3)\n" + lines('{w},"{s:,}"'),
    "thousands_points": "w;Bulk density (kg/m3)\n" + lines("{w};{kg:.3f}"),
    "tabs": PLAIN.replace(",", "\t"),
    "spaces": "w (%)   Dry density (pcf)\n" + lines("{w} {pcf:.2f}"),
    "declared_separator": "sep=|\n" + PLAIN.replace(",", "|"),
    "whole_lines_quoted": "".join(f'"{line}"\n' for line in PLAIN.splitlines()),
    "sample_numbers_the_points": "Sample,w,Dry density\n" + lines("{n},{w},{d}"),
    "decoy_columns": "Water added (%),w,ZAV density,Dry density\n" + lines("{n},{w},2.0,{d}"),
    "two_units": "w,Dry density (Mg/m3),Dry density (pcf)\n" + lines("{w},{d},{pcf}"),
    "zav_table_under": PLAIN + "\nWater content (%),ZAV density\n10,2.13\n20,1.75\n",
    "unused_rows": "No,w,Dry density\n" + lines("{n},{w},{d}") + "6,,#DIV/0!\n7,,\n",
    "weighed": MOULD + WEIGHED + lines("{n},{g},20,{wet},120"),
    "details_beside": WEIGHED.strip()
    + ",,Mould mass:,4 kg\n"
    + lines("{n},{g},20,{wet},120").replace("\n", ",,Volume:,1 litre\n", 1),
    "details_in_one_cell": "Mould mass = 4000 g\nVolume of mould: 1000 cc\n"
    + WEIGHED
    + lines("{n},{g},20,{wet},120"),
    "details_over_values": "Sample,Mould mass (g),Volume (cm3)\nA,4000,1000\n\n"
    + WEIGHED
    + lines("{n},{g},20,{wet},120"),
    "mould_dimensions": "Mould diameter,100 mm\nMould height,127.324 mm\nw,Wet soil (g)\n"
    + lines("{w},{s}"),
    "no_mass_units": "Volume,1000\nMould mass,4\nw,Mould + soil\n"
    + lines("{w},{kg}").replace(",1.", ",5.").replace(",2.", ",6."),
    "second_tin_beside": MOULD
    + "Mould + soil,Tin 1,Tin 1 + wet,Tin 1 + dry,Tin 2,Tin 2 + wet,Tin 2 + dry\n"
    + lines("{g},20.0,{wet}.2,120,20.0,{wet},120.165"),
    "second_tin_under": MOULD + WEIGHED + lines("{n},{g},20,{wet},120\n,,20,{wet},120"),
    "tin_not_named": MOULD
    + "Mould + soil (g),Tare (g),Wet (g),Dry (g)\n"
    + lines("{g},20,{wet},120"),
    "two_tables": MOULD
    + "Point,Mould + soil (g)\n"
    + lines("{n},{g}")
    + "\nPoint,Tin (g),Tin + wet (g),Tin + dry (g)\n"
    + lines("{n},20,{wet},120"),
    "across": across("Moisture (%)", "{w}") + across("Dry density", "{d}"),
    "across_paper_form": "Compaction test\nProject:,Dam,,Sample no:,7\n"
    + across(",Trial no.,", "{n}")
    + across("1,Wt. of mold + soil,g", "{g}")
    + "2,Wt. of mold,g,4000\n"
    + across("3,Wt. of wet soil,g", "{s}")
    + "4,Volume of mold,cm3,1000\n\n,Moisture determination\n"
    + across("5,Can no.,", "A{n}")
    + across("6,Can + wet soil,g", "{wet}")
    + across("7,Can + dry soil,g", "120")
    + across("8,Wt. of can,g", "20")
    + across("9,Wt. of water,g", "{w}")
    + across("10,Wt. of dry soil,g", "100")
    + across("11,Moisture content,%", "{w}")
    + across("12,Dry density,g/cm3", "{d}"),
    "across_two_tins": MOULD
    + across("Molde + suelo húmedo (g)", "{g},")
    + across("Tara (g)", "20,20")
    + across("Tara + suelo húmedo (g)", "{wet},{wet}")
    + across("Tara + suelo seco (g)", "120,120"),
    "across_with_mean": across("Point", "{n}").strip()
    + ",Average\n"
    + across("w", "{w}").strip()
    + ",14\n"
    + across("DD", "{d}").strip()
    + ",1.77\n",
}


def assert_is_the_test(curve, tolerance=0.06):
    assert [p.water_content_pct for p in curve.points] == pytest.approx(WATERS, abs=tolerance)
    assert [p.dry_density_Mg_m3 for p in curve.points] == pytest.approx(DENSITIES, abs=0.001)


@pytest.mark.parametrize("name", SAME_TEST)
def test_layout(read, name):
    [curve] = read(SAME_TEST[name])
    assert_is_the_test(curve)
    assert curve.status == "ok", said(curve)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850"]
)
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encodings(read, encoding, newline):
    text = "Muestra:,Peña 3\nHumedad,Densidad húmeda (g/cm³)\n" + lines("{w},{kg}")
    [curve] = read(text.replace("\n", newline).encode(encoding))
    assert_is_the_test(curve)
    assert (curve.id, curve.unit.symbol) == ("Peña 3", "g/cm³")


TWO_TESTS = {
    "sample_column": "Sample,w,Dry density\n" + lines("A,{w},{d}") + lines("B,{w},{low}"),
    "interleaved": "Sample,w,Dry density\n" + lines("A,{w},{d}\nB,{w},{low}"),
    "merged_cells": "Sample,w,Dry density\nA" + lines(",{w},{d}") + "B" + lines(",{w},{low}"),
    "by_soil": "Soil,w,Dry density\n" + lines("A,{w},{d}") + lines("B,{w},{low}"),
    "stacked": "Sample:,A\nw,Dry density\n"
    + lines("{w},{d}")
    + "\nSample:,B\nw,Dry density\n"
    + lines("{w},{low}"),
    "side_by_side": "A,,,B\nw,Dry density,,w,Dry density\n" + lines("{w},{d},,{w},{low}"),
    "stacked_across": "".join(
        f"Sample,{name}\n" + across("w", "{w}") + across("DD", density) + "\n"
        for name, density in (("A", "{d}"), ("B", "{low}"))
    ),
}


@pytest.mark.parametrize("name", TWO_TESTS)
def test_several_tests(read, name):
    curves = read(TWO_TESTS[name])
    assert [curve.id for curve in curves] == ["A", "B"]
    assert [curve.max_dry_density_Mg_m3 for curve in curves] == pytest.approx([1.85, 1.75])


def test_stacked_tests_keep_their_own_gs_and_results(read):
    first, second = read("Gs,2.60\n" + PLAIN + "MDD,1.85\nOMC,14\n\nGs,2.75\n" + PLAIN)
    assert (first.gs, second.gs) == (2.60, 2.75)
    assert first.test.reported.max_dry_density_Mg_m3 == 1.85 and second.test.reported is None


def test_side_by_side_tests_keep_their_own_details(read):
    first, second = read(
        "Sample:,A,,Sample:,B\nGs,2.60,,Gs,2.75\nw,DD,,w,DD\n" + lines("{w},{d},,{w},{low}")
    )
    assert [(first.id, first.gs), (second.id, second.gs)] == [("A", 2.60), ("B", 2.75)]


def test_a_sieve_in_a_label_is_not_its_value(read):
    oversize = read("% retained on No. 4,12\n" + PLAIN)[0].test.soil.oversize
    assert (oversize.retained_pct, oversize.sieve_mm) == (12, 4.75)


@pytest.mark.parametrize(
    ("top", "key"),
    [
        ("☐ Standard (ASTM D698),☒ Modified (ASTM D1557)", "d1557"),
        ("Compaction (IS:2720 Part-8)", "is-heavy"),
    ],
)
def test_method_from_the_title(read, top, key):
    [curve] = read(f"{top}\nSample no.,7\n{PLAIN}")
    assert (curve.id, curve.test.method.key) == ("7", key)


def test_a_point_marked_void_is_not_used_quietly(read):
    [curve] = read("w,DD,Remarks\n" + lines("{w},{d},").replace("1.85,", "1.85,VOID spilled"))
    assert curve.status == "warning" and "cell C4" in said(curve)


def test_tests_that_may_have_been_merged_are_flagged(read):
    [curve] = read("Batch,w,Dry density\n" + lines("A,{w},{d}") + lines("B,{w}.5,{d}"))
    assert "come in blocks" in said(curve) and curve.status == "warning"


def test_one_odd_method_cell_does_not_cost_a_point(read):
    rows = lines("A,D698,{w},{d}").replace("D698,12", "D698 *,12") + lines("A,D1557,{w},{d}")
    assert [len(curve.points) for curve in read("Sample,Method,w,Dry density\n" + rows)] == [5, 5]


def test_one_bad_test_does_not_stop_the_others(read):
    bad, good = read(TWO_TESTS["sample_column"].replace("A,12,", "A,l2,"))
    assert bad.status == "invalid" and "cell B3" in said(bad)
    assert good.max_dry_density_Mg_m3 == pytest.approx(1.75)


def test_each_specimen_with_its_own_height(read):
    # A 50 mm circle is 19.635 cm².
    rows = "".join(
        f"{w},{s / 1000 * 19.635 * h / 10},{h}\n"
        for w, s, h in zip(WATERS, SOIL, (40, 38, 37, 39, 41), strict=True)
    )
    [curve] = read("Diameter (mm),50\nw,Specimen mass (g),Height (mm)\n" + rows)
    assert_is_the_test(curve)


def test_own_apparatus(read):
    [curve] = read(PLAIN, rammer="2.5 kg", drop="300 mm", layers=3, blows=27, mould_volume="1 L")
    assert (curve.energy_kJ_m3, curve.effort) == (pytest.approx(595.75, abs=0.01), "standard")


def test_the_sheets_own_figures_are_checked(read):
    text = (
        MOULD
        + "w,Mould + soil (g),Dry density (Mg/m3)\n"
        + lines("{w},{g},{d}").replace("1.85", "1.88")
    )
    [curve] = read(text)
    assert_is_the_test(curve)
    assert "cell C6" in finding(curve, "differs-from-sheet").message


def test_columns_mapped_by_hand(read):
    assert_is_the_test(
        read("x,y\n" + lines("{w},{pcf}"), columns={"x": "water", "B": "dry_density:pcf"})[0]
    )
    assert_is_the_test(read(lines("{w},{d}"), columns={"A": "water", "B": "dry_density"})[0])


def test_a_flag_replaces_the_sheets_value_and_says_so(read):
    [curve] = read("Gs,2.60\n" + PLAIN, gs=2.75)
    assert curve.gs == 2.75 and "in place of the file's" in said(curve)


@pytest.mark.parametrize(
    "line", ["Gs (assumed),2.65", "Gs,2.65 assumed", "Gs,2.65,assumed", "Particle density,#2.65"]
)
def test_assumed_gs(read, line):
    soil = read(f"{line}\n{PLAIN}")[0].test.soil
    assert (soil.gs, soil.gs_assumed) == (2.65, True)


BAD = {
    "negative_mass": (SAME_TEST["weighed"].replace("6016", "-6016"), "cell B5.*negative"),
    "dry_heavier_than_wet": (
        SAME_TEST["weighed"].replace("132,120", "120,132"),
        "cell E5.*swapped",
    ),
    "text_in_a_number": (PLAIN.replace("1.85", "1.8S"), 'cell B4.*"1.8S" is not a number'),
    "text_line_among_data": (PLAIN.replace("14,1.85", "l4,l.85"), "cell A4"),
    "text_in_the_first_line": (PLAIN.replace("10,1.7", "1O,l.7"), "cell A2.*not a number"),
    "missing_value": (PLAIN.replace("1.85", ""), "cell B4.*missing"),
    "formula_error": (PLAIN.replace("1.85", "#DIV/0!"), "cell B4.*#DIV/0!"),
    "not_a_number": (PLAIN.replace("1.85", "inf"), "cell B4"),
    "one_point": ("w,Dry density\n12,1.8\n", "row 2 is the only point"),
    "one_point_across": ("w,12\nDry density,1.8\n", "column B is the only point"),
    "empty": ("\n \n", "empty"),
    "pcf_as_kn": ("w,Dry unit weight (kN/m3)\n" + lines("{w},{pcf:.1f}"), "cell B2.*suit pcf"),
    "wet_or_dry": ("w,Density\n" + lines("{w},{d}"), "wet or the dry"),
    "no_mould": (WEIGHED + lines("{n},{g},20,{wet},120"), "--mould-mass"),
    "no_volume": ("w,Wet soil (g)\n" + lines("{w},{s}"), "--mould-volume"),
    "split_decimal_comma": (PLAIN.replace("12,1.8", "12,1,8"), "row 3: There are more values"),
    "open_quote": (PLAIN.replace("12,", '"12,'), "Row 3.*quotation mark"),
    "two_gs": ("Gs,2.60\nSpecific gravity,2.75\n" + PLAIN, "given twice"),
    "bad_gs": ("Gs,27\n" + PLAIN, "cell B1.*between"),
    "missing_mass_is_no_second_tin": (
        MOULD + "w,Mould + soil (g)\n" + lines("{w},{g}").replace("6109", ""),
        "cell B6.*missing",
    ),
    "too_many_points": ("w,Dry density\n" + "12,1.8\n" * 201, "at most 200"),
    "too_many_columns": ("," * 3000 + "1\n", "limit is 2,000"),
    "binary": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", "not a worksheet"),
    "broken_workbook": (b"PK\x03\x04 and no more", "damaged"),
}


@pytest.mark.parametrize("name", BAD)
def test_bad_input_names_the_cell_and_the_cause(read, name):
    content, message = BAD[name]
    with pytest.raises(InputError, match=f"sheet.csv.*{message}"):
        read(content)


@pytest.mark.parametrize(
    "sheet",
    [
        "Point,Water content (%),Dry density (pcf)\n"
        "Dry 1,10,105\nDry 2,12,109\nOptimum,14,111.5\nWet 1,16,109\nWet 2,18,105",
        "Item,Wet 1,Wet 2,Optimum,Dry 1,Dry 2\n"
        "Water content (%),18,16,14,12,10\nDry density (pcf),105,109,111.5,109,105",
    ],
)
def test_specimens_named_for_their_side_of_the_optimum(read, sheet):
    [curve] = read(sheet)
    assert len(curve.points) == 5 and curve.optimum_water_content_pct == pytest.approx(14)


def test_details_with_a_column_of_remarks_beside_them(read):
    [curve] = read(
        "Sample,Fill 3,Remarks\nMethod,ASTM D1557 Method B,checked\nGs,2.68,checked\n\n"
        "w (%),Dry density\n8,1.9\n10,2.0\n12,1.9"
    )
    assert (curve.id, curve.test.method.key, curve.gs) == ("Fill 3", "d1557-b", 2.68)


def test_the_german_for_sample_is_no_gauges_probe(read):
    points = "A,10,1.7\nA,12,1.8\nA,14,1.85\nA,16,1.8\nA,18,1.7"
    [german] = read(f"Probe,Wassergehalt (%),Trockendichte\n{points}")
    [gauge] = read(f"Probe depth,Water content (%),Dry density\n{points}")
    assert (german.status, gauge.status) == ("ok", "warning")


@pytest.mark.parametrize("soil", ["Silty gravel with sand", "Sand and gravel", "Gravel"])
def test_a_soils_description_is_no_label(soil, saved):
    points = "Water content (%),Dry density (Mg/m3)\n10,1.70\n12,1.80\n14,1.85\n16,1.80\n18,1.70"
    [curve] = read_curves(saved(f"Sample,S1\nDescription,{soil}\n\n{points}", "a.csv"))
    assert curve.test.detail("description") == soil


@pytest.mark.parametrize("name", ["G5/117", "G7", "GS-1"])
def test_a_samples_name_is_no_label(name, saved):
    points = "Water content (%),Dry density (Mg/m3)\n10,1.70\n12,1.80\n14,1.85\n16,1.80\n18,1.70"
    top = f"Sample no,{name}\nHygroscopic moisture (%),2.6"
    [curve] = read_curves(saved(f"{top}\n\n{points}", "a.csv"))
    assert (curve.id, curve.test.soil.gs) == (name, None)
