"""Which peak each test is judged by, and the readings that are held against it.

114.0 pcf is 103.6 % of 110, 95.0 % of 120, and 91.2 % of 125.
"""

import pytest
from logs import check
from pytest import approx
from support import PCF

NEEDED = "--min-compaction 95"
READ = "Dry density (pcf),Moisture (%)"
NAMED = f"Test,Proctor No.,{READ}\n1,P-1,114,11\n2,P-2,114,11\n3,P-3,114,11"


@pytest.mark.parametrize(
    "heading",
    ["Corrected MDD", "Adjusted Max Dry Density (pcf)", "Rock Corr. Proctor", "MDD with rock"],
)
def test_a_corrected_peak_outranks_the_plain_one_and_our_own_correction(heading):
    log = f"Test,MDD,OMC,Rock (%),{heading},{READ}\n1,120,12,10,125,114,11\n2,120,12,,125,114,11"
    check(log + "\n3,120,12,,,114,11", "fail 91.2, fail 91.2, pass 95", NEEDED)
    check(log, "fail 91.2, fail 91.2", f"{NEEDED} --mdd 120pcf --omc 12")
    check(log, "fail 91.2, fail 91.2", f"{NEEDED} --mdd 125pcf --omc 11")


@pytest.mark.parametrize(
    "block",
    [
        "Proctor No.,Max Dry Density,Optimum\nP-1,120,12\nP-2,125,10",
        "Curve,Soil,Dry density (pcf),Moisture (%)\nP-1,Clay,120,12\nP-2,Sand,125,10",
        "Proctor No.,MDD,OMC,Corrected MDD,% Rock\nP-1,120,12,,\nP-2,118,12,125,18",
        "Proctor No.,P-1,P-2\nMax dry density (pcf),120,125\nOptimum moisture (%),12,10",
        "Proctor No.:,P-1,MDD:,120,OMC:,12\nProctor No.:,P-2,MDD:,125,OMC:,10",
        "Curve:,P-1\nMDD:,120\nOMC:,12\nCurve:,P-2\nMDD:,125\nOMC:,10",
        "Curve:,P-1,,Curve:,P-2\nMDD:,120,,MDD:,125\nOMC:,12,,OMC:,10",
        "P-1: 120.0 pcf @ 12.0%\nP-2: 125.0 pcf @ 10.0%",
        "Proctor P-1:,120.0 @ 12\nProctor P-2:,125.0 @ 10",
        "MDD (P-1):,120\nMDD (P-2):,125",
        ",Soil,Maximum Dry Density (Lbs/CuFt),Optimum Moisture\nP1,clay,120,12\nP2,sand,125,10",
    ],
)
@pytest.mark.parametrize("layout", ["{0}\n\n{1}", "{1}\n\n{0}"])
def test_each_test_takes_the_curve_that_it_names(block, layout):
    check(layout.format(block, NAMED), "pass 95 calm, fail 91.2, undecided", NEEDED)


def test_a_table_of_curves_beside_the_tests():
    lines = "1,P-2,114,11,,P-1,120,12\n2,P-1,114,11,,P-2,125,10"
    check(f"Test,Curve,{READ},,Curve,MDD,OMC\n{lines}", "fail 91.2, pass 95 calm", NEEDED)


def test_limits_in_the_table_of_curves():
    block = "Curve,MDD,OMC,Moisture Range,Spec\nP-1,120,14,12-16,95\nP-2,125,10,8-12,90"
    check(f"{block}\n\n{NAMED}", "fail 95, pass 91.2 calm, undecided")


def test_materials_by_number_or_by_description():
    block = "No.,Material,MDD,OMC\n3.,Brown clay,120,12\n4.,Gray sand,125,10"
    check(
        f"{block}\n\nMat No.,Test No.,{READ}\n3,7,114,11\n4,8,114,11", "pass 95, fail 91.2", NEEDED
    )
    lines = "1,Brown clay,114,11\n2,gray sand,114,11\n3,Red gravel,114,11"
    check(f"{block}\n\nTest,Soil,{READ}\n{lines}", "pass 95, fail 91.2, undecided", NEEDED)


@pytest.mark.parametrize(
    "block",
    [
        "Standard Proctor:,120.0 pcf @ 12.0%",
        "Proctor: 120 @ 12",
        "Max dry density 120.0 pcf at 12% moisture",
        "Proctor No.:,P-7\nMDD:,120\nOMC:,12",
        "Proctor No.,MDD,OMC\nP-7,120,12",
        "Proctor value:,120.0,pcf\nOptimum:,12",
    ],
)
def test_one_peak_for_the_sheet(block):
    [test] = check(f"{block}\n\nTest,{READ}\n1,114,11", "pass 95 calm", NEEDED)
    assert test["water_from_optimum_pct"] == approx(-1)


@pytest.mark.parametrize(
    ("log", "wanted"),
    [
        (f"Curve:,P-1,MDD:,120\n\n{NAMED}", "pass, undecided, undecided"),
        (f"MDD:,120\n\n{NAMED}", "undecided, undecided, undecided"),
        (
            f"Test,Soil,MDD,{READ}\n1,Clay,120,114,11\n2,Clay,,114,11\n3,Sand,,114,11",
            "pass, pass, undecided",
        ),
        (
            f"Test,Curve,MDD,{READ}\n1,A,120,114,11\n2,B,125,114,11\n3,A,,114,11\n4,,,114,11\n5,C,,114,11",
            "pass, fail, pass 95, pass 95, undecided",
        ),
        (
            f"Soil:,Brown clay\nMDD:,120\n\nTest,Soil,{READ}\n1,Brown clay,114,11\n"
            "2,Gray sand,114,11",
            "pass, undecided",
        ),
        (
            f"MDD:,120\n\nTest,{READ},Remarks\n1,114,11,\n2,114,11,New borrow source\n3,114,11,",
            "pass, undecided, undecided",
        ),
        (
            f"MDD:,120\n\nTest,{READ}\n1,114,11\nMaterial changed to gray sand\n2,114,11",
            "pass, undecided",
        ),
        (
            f"MDD:,120\n\nTest,{READ}\n1,114,11\nNew Proctor: 125.0 pcf @ 10%\n2,114,11",
            "pass 95, fail 91.2",
        ),
        (
            f"MDD:,120\n\nTest,{READ}\n1,114,11\n\nMDD:,125\n\nTest,{READ}\n2,114,11",
            "pass 95 calm, fail 91.2",
        ),
        (
            f"Test,{READ}\n1,114,11\nMDD:,120\n\nTest,{READ}\n2,114,11\nMDD:,125",
            "pass 95 calm, fail 91.2",
        ),
        (
            f'Test,MDD,{READ}\n1,125,114,11\n2,"""",114,11\n3,12O,114,11',
            "fail 91.2, fail 91.2, undecided",
        ),
    ],
)
def test_a_peak_is_never_borrowed_across_a_change(log, wanted):
    check(log, wanted, NEEDED)


def test_statements_that_disagree_leave_undecided_only_what_turns_on_them():
    lines = "1,114,11\n2,120,11\n3,110,11"
    check(f"MDD:,120\nMDD:,125\n\nTest,{READ}\n{lines}", "undecided, pass warned, fail", NEEDED)
    log = f"MDD:,125\n\nTest,{READ}\n{lines}"
    check(log, "undecided 95, pass 100 warned, fail", f"{NEEDED} --mdd 120pcf")
    log = f"Test,MDD,OMC,{READ},Moisture spec\n1,120,10,114,14,±2"
    check(log, "undecided", f"{NEEDED} --mdd 120pcf --omc 13")


def test_the_peak_of_the_effort_that_is_required():
    log = (
        f"Test,Standard MDD,Modified MDD,{READ},Spec\n1,120,125,114,11,95% Std\n"
        "2,120,125,114,11,95% Mod"
    )
    check(log, "pass 95, fail 91.2")


def test_corrected_readings_take_the_place_of_the_gauges():
    # 127.68 / 1.12 = 114.0, and / 1.14 = 112.0
    head = "Test,MDD,Wet density (pcf),Gauge moisture (%),Corrected moisture (%)"
    check(f"{head}\n1,120,127.68,12,14\n2,120,127.68,12,", "fail 93.3, pass 95 calm", NEEDED)
    check(f"{head},Corrected dry density\n1,120,127.68,12,14,112.0", "fail 93.3", NEEDED)
    check(f"Test,MDD,{READ},Corrected dry density\n1,120,114,12,112.0", "fail 93.3", NEEDED)


def test_a_density_from_which_the_rock_is_already_taken_is_not_corrected_again():
    log = f"Test,MDD,{READ},% Rock,Corrected dry density\n1,120,121.5,10,20,114.3"
    [test] = check(log, "pass 95.25", NEEDED)
    assert test["fraction"] == "fine fraction"


def test_gauge_offsets():
    # (2000 + 45) / 1.13 = 1809.7
    head = (
        "Test,Wet density (kg/m3),Density correction (kg/m3),Moisture (%),Moisture correction (%)"
    )
    check(
        f"{head}\n1,2000,45,14,-1\n2,2000,-45,14,-1",
        "pass 96.26, fail 92.03",
        f"{NEEDED} --mdd 1.88",
    )


def test_water_of_the_fines():
    # 0.75 × 12 + 0.25 × 2 = 9.5 %
    head = "Test,Wet density (pcf),Moisture of fines (%),Moisture of rock (%),Retained on No. 4 (%)"
    [test] = check(f"{head}\n1,135,12,2,25", "pass", f"{NEEDED} --mdd 118pcf --omc 12")
    assert test["water_content_pct"] == approx(9.5)
    assert test["dry_density_Mg_m3"] == approx(135 / 1.095 * PCF, rel=1e-5)


def test_no_fill_holds_no_water():
    check("Test,Wet density (pcf),Moisture (%)\n1,116,0", "undecided", f"{NEEDED} --mdd 120pcf")


def test_standard_counts_fall_with_the_source():
    # 2800 × 2^(-245/11023) = 2757.2, and 1 % either side is 2729.6 to 2784.8.
    def log(count):
        lines = f"1,2025-01-01,114,11,2800\n2,2025-09-03,114,11,{count}"
        return f"MDD:,120\n\nTest,Date,{READ},Density standard count\n{lines}"

    for count, verdict in (
        (2729, "undecided"),
        (2730, "pass"),
        (2784, "pass"),
        (2786, "undecided"),
    ):
        check(log(count), f"pass, {verdict}", NEEDED)
    block = (
        "Factory density count:,2800\nCalibration date:,2025-01-01\nDensity Std:,2735\n"
        "Moisture Std:,640"
    )
    check(f"MDD:,120\n{block}\n\nTest,Date,{READ}\n1,2025-09-03,114,11", "pass calm", NEEDED)


@pytest.mark.parametrize(
    "block",
    [
        "MDD:,120,Corrected:,125\nOMC:,12,Corrected:,10",
        ",Uncorrected,Corrected\nMax dry density (pcf),120,125\nOptimum moisture (%),12,10",
    ],
)
def test_a_corrected_peak_in_the_heading_block(block):
    check(f"{block}\n\nTest,{READ}\n1,114,11", "fail 91.2", NEEDED)


@pytest.mark.parametrize(("heading", "soils"), [("USCS", "CL GW"), ("Layer", "Subgrade Base")])
def test_other_signs_of_another_soil(heading, soils):
    first, second = soils.split()
    check(
        f"Test,{heading},MDD,{READ}\n1,{first},120,114,11\n2,{second},,120,9",
        "pass, undecided",
        NEEDED,
    )


@pytest.mark.parametrize("note", ["125.0 with rock", "superseded by 1A", "98% required"])
def test_the_notes_in_a_table_of_curves(note):
    log = f"Curve,MDD,OMC,Notes\nP-1,120,12,{note}\n\nTest,Curve,{READ}\n1,P-1,114,11"
    check(log, "undecided", NEEDED)


@pytest.mark.parametrize(
    ("fines", "stones"),
    [
        ("Moisture -#4 (%)", "Moisture +#4 (%)"),
        ("MC of fraction passing 20mm (%)", "MC of oversize (%)"),
    ],
)
def test_water_on_each_side_of_the_sieve(fines, stones):
    # 2.08 / (1 + 0.8 × 0.13 + 0.2 × 0.02) is 1.877; 1 / (0.8 / 1.9 + 0.2 / 2.65) is 2.014.
    log = f"Test,Wet density (Mg/m3),{fines},{stones},Oversize (%)\n1,2.08,13,2,20"
    check(log, "fail 93.2", f"{NEEDED} --mdd 1.9 --omc 13 --oversize-gs 2.65")


@pytest.mark.parametrize(("heading", "value"), [("Oven moisture (%)", 12), ("Moisture offset", 2)])
def test_a_dry_density_corrected_for_water_is_not_that_of_the_fines(heading, value):
    # 130 / 1.12 is 116.07, which is 91.4 % of 127.
    head = f"Wet density (pcf),Moisture (%),{heading},Corrected dry density,Rock,MDD,Corrected MDD"
    check(f"{head}\n130,10,{value},116.1,20,120,127", "fail 91.4", NEEDED)


def test_a_moisture_offset_holds_beside_a_corrected_density():
    head = "Wet density (pcf),Moisture (%),Moisture offset,Corrected dry density,Moisture limits"
    check(f"{head}\n133,12,3,115.7,±2", "fail 96.4", f"{NEEDED} --mdd 120pcf --omc 12")


@pytest.mark.parametrize("value", ["0.975", "-3.25"])
def test_a_density_factor_is_told_from_an_offset_by_its_size(value):
    # 126.75 / 1.12 is 113.17.
    log = f"Gauge wet density (pcf),Moisture (%),Density correction factor\n130,12,{value}"
    check(log, "fail 94.3", f"{NEEDED} --mdd 120pcf")


@pytest.mark.parametrize(
    "lines",
    [
        "1,114,11,120,\nClass 6F2 capping\n2,114,11,,",
        "1,114,11,120,\n2,114,11,,Switched to imported crushed base",
        "1,114,11,120,Brown sandy clay\n2,114,11,,Grey gravel",
    ],
)
def test_words_that_tell_of_another_fill(lines):
    check(f"Test,{READ},MDD,Remarks\n{lines}", "pass, undecided", NEEDED)


def test_other_words_between_the_lines_are_kept_with_those_below():
    log = f"Test,{READ},MDD\n1,114,11,120\nNorth wing\n2,114,11,"
    tests = check(log, "pass, pass calm", NEEDED)
    assert [test["kept"] for test in tests] == [{}, {"Place (section)": "North wing"}]


@pytest.mark.parametrize(("heading", "marks"), [("Valid (Y/N)", "YN"), ("Void?", "NY")])
def test_a_column_that_asks_whether_a_line_counts(heading, marks):
    log = f"Test,{READ},MDD,{heading}\n1,114,11,120,{marks[0]}\n2,114,11,120,{marks[1]}"
    check(log, "pass calm, undecided", NEEDED)


def test_a_column_of_shares_of_the_peak_is_no_peak():
    top = "MDD:,112.0 pcf\nRequired:,95\n\nTest,Dry density (pcf),Moisture (%),PR\n"
    check(f"{top}1,105.3,14,94.0", "fail 94.0")
    check(f"{top}1,108.6,14,97.0\n2,104.7,13,93.5", "pass 97.0 calm, fail 93.5")
    check(f"{top}1,105.3,14,108.0", "pass 97.5 warned")


def test_far_over_its_own_peak_a_line_must_meet_the_headings_too():
    top = "MDD:,112.0 pcf\nRequired:,95\n\nTest,Dry density (pcf),Moisture (%),MDD (pcf)\n"
    check(f"{top}1,105.3,14,100.0", "undecided")


def test_where_each_line_has_its_own_peak_a_blank_borrows_none():
    head = "Required:,95\n\nTest,Dry density (pcf),Moisture (%),MDD (pcf)\n"
    each = "1,115.2,12,120\n2,119,12,124\n3,110.4,12,115\n"
    check(f"{head}{each}4,110.4,12,\n5,110.5,12,", "pass, pass, pass, undecided, undecided")
    where_it_changes = "1,115.2,12,120\n2,115.3,12,\n3,110.4,12,115\n4,110.5,12,"
    check(head + where_it_changes, "pass, pass 96.1, pass, pass 96.1")


def test_labels_with_no_colon_are_not_part_of_the_headings_under_them():
    head = "Project,Wattle Grove\nSpecification,98% Std\n"
    check(f"{head}Test,{READ},MDD (pcf)\n1,118,11,120\n2,116,11,120", "pass, fail")


HILF = "Spec:,95% / ±2%\n\nTest,Field wet density (t/m3),Moisture (%),Peak converted wet density "
HILF += "(t/m3),Moisture variation (%)\n"


def test_hilf_ratios_are_of_wet_densities():
    lines = "1,2.00,18.2,2.04,0.5 dry\n2,1.90,17,2.03,1 wet\n3,1.99,15,2.02,3.0 dry\n4,2,15,2.02,0"
    tests = check(HILF + lines, "pass, fail, fail, pass")
    wanted = [200 / 2.04, 190 / 2.03, 199 / 2.02, 200 / 2.02]
    assert [t["relative_compaction_pct"] for t in tests] == pytest.approx(wanted)
    assert [t["water_from_optimum_pct"] for t in tests] == pytest.approx([-0.5, 1, -3, 0])


def test_a_variation_with_only_a_sign_or_none_gives_no_optimum():
    check(f"{HILF}1,2.00,18,2.04,+0.5\n2,2.00,18,2.04,-1", "undecided, undecided")
    check(f"{HILF}1,2.00,18,2.04,0.5 dry\n2,2.00,19,2.04,", "pass, undecided")
    check(f"{HILF}1,2.00,18,2.04,0.5 dry\n2,2.00,19,,0.5 dry", "pass, undecided")


@pytest.mark.parametrize(
    ("spec", "heading", "depths", "wanted"),
    [
        ("90% below 3 ft; 95% in upper 3 ft", "Depth below grade (ft)", "6 2", "pass, fail"),
        ("90% below 3 ft; 95% in upper 3 ft", "Depth below grade (m)", "1 0.9", "pass, fail"),
        (
            "90% below 3 ft; 95% in upper 3 ft",
            "Depth below grade (ft)",
            "3 ?",
            "undecided, undecided",
        ),
        ("90% below 3 ft; 95% in upper 3 ft", "Depth (ft)", "6 2", "undecided, undecided"),
        ("90%; top 12 in 95%", "Elevation", "-2' FSG", "pass, fail"),
        ("90%; top 12 in of subgrade 95%", "Elevation", "-2' -3'", "undecided, undecided"),
    ],
)
def test_limits_by_depth_need_a_depth_below_grade(spec, heading, depths, wanted):
    lines = "".join(f"{n},{depth},110.4,11\n" for n, depth in enumerate(depths.split(), 1))
    check(f"MDD:,120\nRequired compaction:,{spec}\n\nTest,{heading},{READ}\n{lines}", wanted)


def test_limits_for_cohesive_and_granular_soils():
    lines = "".join(
        f"{n},{soil},116,10,120,12,95\n"
        for n, soil in enumerate(("Lean clay (CL)", "Sand (SP)", "Clayey sand"), 1)
    )
    notes = "Cohesive soils shall be placed at 0 to +4% of optimum moisture.\n"
    notes += "Granular soils shall be placed at -3 to +3% of optimum moisture."
    check(f"Test,Soil,{READ},MDD,OMC,Required %\n{lines}\n{notes}", "fail, pass, undecided")


def test_the_ticked_box_in_a_cell_is_the_requirement():
    lines = f"Test,{READ}\n1,118,11\n2,116,11"
    check(f"MDD:,120\nCompaction required:,☐ 90%  ☒ 98%  ☐ 100%\n\n{lines}", "pass, fail")


def test_water_limits_under_a_minus_and_a_plus():
    head = f"Test,{READ},MDD,OMC,Required %,Spec moisture -,Spec moisture +\n"
    check(f"{head}1,116,11,120,12,95,0,4\n2,116,11,120,12,95,2,2", "fail, pass")


def test_a_switch_of_soil_takes_its_peak_down_the_page():
    lines = '1,104,18,\n2,104.5,15,"Switched to import fill, Proctor 113.5 @ 14.5"\n3,109,14,'
    tests = check(f"MDD:,106\n\nTest,{READ},Notes\n{lines}", "pass, fail, pass", NEEDED)
    assert tests[2]["relative_compaction_pct"] == pytest.approx(10900 / 113.5)
