"""A form that stands several times on a sheet. Each copy's details are its own."""

import pytest
from logs import check
from made_up_worksheets import as_csv
from support import run, run_json, said

import proctorlab
from proctorlab import read_curves

KNOWN = ("Sample", "Mould mass (g)", "Oversize (%)", "Mould + soil (g)", "Water content (%)")
FOREIGN = ("Minta", "Edény", "Kavics", "össz", "víz")
WATERS = (10, 12, 14, 16, 18)


def parts(words, name, top, mould, oversize):
    """Its details and its table, in a mould of 1000 cm³."""
    drys = (top - 0.005 * (water - 14) ** 2 for water in WATERS)
    lines = [[round(mould + 10 * d * (100 + w)), w] for d, w in zip(drys, WATERS, strict=True)]
    details = zip(words, (name, mould, oversize), strict=False)
    return [*map(list, details), []], [list(words[3:]), *lines, []]


def stacked(words, below, *forms):
    pairs = (parts(words, *form) for form in forms)
    return as_csv([row for own in pairs for part in own[:: -1 if below else 1] for row in part])


@pytest.mark.parametrize("blank", ["", "-"])
@pytest.mark.parametrize("below", [False, True])
@pytest.mark.parametrize("words", [KNOWN, FOREIGN])
def test_each_copy_has_its_own_details(saved, tmp_path, words, below, blank):
    forms = ("K4", 1.75, 4200, 10), ("K5", 1.9, 4300, blank), ("K6", 1.82, 4150, 15)
    flags = ["--mould-volume=1000cm3"]
    if words is FOREIGN:
        fields = enumerate(("sample", "mould_mass:g", "oversize"), 8 if below else 1)
        keys = ["A=mould_and_soil:g", "B=water", *(f"B{row}={name}" for row, name in fields)]
        first, layout = saved(stacked(words, below, forms[0]), "1.csv"), tmp_path / "own.toml"
        run("curve", first, *flags, *(f"--column={key}" for key in keys), "--save-layout", layout)
        flags += ["--layout", layout]
    curves = run_json("curve", saved(stacked(words, below, *forms)), *flags)["curves"]
    found = [(c["id"], round(c["max_dry_density_Mg_m3"], 2), bool(c["corrected"])) for c in curves]
    assert found == [("K4", 1.75, True), ("K5", 1.9, False), ("K6", 1.82, True)]


def test_a_value_beside_another_is_not_its_label(saved, tmp_path):
    def form(name, top, mould):
        return [["Minta", "Edény"], [name, mould], [], *parts(FOREIGN, name, top, mould, "")[1]]

    keys = ("A=mould_and_soil:g", "B=water", "A2=sample", "B2=mould_mass:g")
    flags = [f"--column={key}" for key in keys] + ["--save-layout", tmp_path / "own.toml"]
    run("curve", saved(as_csv(form("Agyag", 1.7, 4200))), "--mould-volume=1000cm3", *flags)
    later = saved(as_csv(form("Homok", 1.75, 4200) + form("Iszap", 1.9, 4300)), "later.csv")
    curves = read_curves(later, layout=tmp_path / "own.toml", mould_volume="1000cm3")
    assert [round(curve.max_dry_density_Mg_m3, 2) for curve in curves] == [1.75, 1.9]


def test_a_value_typed_one_cell_over_is_found(saved, tmp_path):
    text = stacked(FOREIGN, False, ("K4", 1.75, 4200, 20))
    keys = ("A=mould_and_soil:g", "B=water", "B1=sample", "B2=mould_mass:g", "B3=oversize")
    flags = [f"--column={key}" for key in keys] + ["--save-layout", tmp_path / "own.toml"]
    run("curve", saved(text), "--mould-volume=1000cm3", *flags)
    later = saved(text.replace("Kavics,20", "Kavics,,20"), "later.csv")
    [curve] = read_curves(later, layout=tmp_path / "own.toml", mould_volume="1000cm3")
    assert curve.test.soil.oversize.retained_pct == 20


def test_a_log_takes_no_peak_from_the_foot_of_a_later_copy():
    def copy(number, mdd):
        return f"Test,Dry density (pcf),Moisture (%)\n{number},115.2,12\n\nMDD (pcf),{mdd}\n\n"

    check(
        copy(1, "") + copy(2, 120) + copy(3, 128),
        "undecided, pass 96, fail 90",
        "--min-compaction 95",
    )


def test_point_numbers_that_start_again_name_no_tests(read):
    lines = (
        f"{name * (n == 1)},{n},{water},{top - 0.005 * (water - 14) ** 2:.3f}"
        for name, top in (("Otw. A", 1.77), ("Otw. B", 1.91))
        for n, water in enumerate(WATERS, 1)
    )
    curves = read("\n".join(["Próbka,Nr,Water (%),Dry density (g/cm3)", *lines]))
    assert [(c.id, round(c.max_dry_density_Mg_m3, 2)) for c in curves] == [
        ("Otw. A", 1.77),
        ("Otw. B", 1.91),
    ]


@pytest.mark.parametrize(
    ("title", "heading", "sign"),
    [
        ("Undisturbed tube samples", "No.", "Undisturbed"),
        ("Borehole 2", "Depth (m)", "Depth"),
        ("Trial embankment", "Passes", "Passes"),
        ("Falling head permeability", "Specimen", "names another test"),
    ],
)
def test_other_tests_that_lie_on_a_curve_are_doubted(read, title, heading, sign):
    lines = (f"{n},{w},{1.8 - 0.005 * (w - 14) ** 2:.3f}" for n, w in enumerate(WATERS, 1))
    [curve] = read("\n".join([title, f"{heading},Water (%),Dry density (g/cm3)", *lines]))
    assert curve.status == "warning" and sign in said(curve)


def taught(saved, tmp_path, command, text, *keys):
    flags = [f"--column={key}" for key in keys] + ["--save-layout", tmp_path / "own.toml"]
    result = run(command, saved(text, "first.csv"), *flags, "--min-compaction=95")
    assert result.exit_code == 0, result.stderr
    return f"--layout {(tmp_path / 'own.toml').as_posix()} --min-compaction 95"


@pytest.mark.parametrize("is_taught", [False, True])
def test_copies_of_a_log_with_no_gap_between_them(saved, tmp_path, is_taught):
    def copy(number, mdd):
        words = ("Sz,nv,vt", "Ref") if is_taught else ("Test,Dry density,Moisture", "MDD")
        return f"{words[0]}\n{number},1.86,12\n{number + 1},1.93,12\n{words[1]},{mdd}\n"

    keys = ("A=test", "B=dry_density", "C=water", "B4=mdd")
    flags = taught(saved, tmp_path, "field", copy(1, 1.9), *keys) if is_taught else ""
    wanted = "fail 93.9, pass 97.5, pass 97.9, pass 101.6"
    check(copy(1, 1.98) + copy(3, 1.9), wanted, flags or "--min-compaction 95")


def test_taught_details_beside_the_lines_of_logs_side_by_side(saved, tmp_path):
    def copy(number, mdd):
        return ["Sz,nv,vt,,,", f"{number},1.86,12,,Ref,{mdd}", f"{number + 1},1.93,12,,,"]

    keys = ("A=test", "B=dry_density", "C=water", "F2=mdd")
    flags = taught(saved, tmp_path, "field", "\n".join(copy(1, 1.9)), *keys)
    both = "\n".join(map(",,".join, zip(copy(1, 1.98), copy(3, 1.9), strict=True)))
    check(both, "fail 93.9, pass 97.5, pass 97.9, pass 101.6", flags)


def test_a_sheet_that_is_not_the_form_is_told_what_differs(saved, tmp_path):
    text = "Sz,nv,vt\n1,1.86,12\n2,1.93,12\nRef,1.9\n"
    taught(saved, tmp_path, "field", text, "A=test", "B=dry_density", "C=water", "B4=mdd")
    result = run("field", "-", "--layout", tmp_path / "own.toml", stdin=text.replace("nv", "ny"))
    assert 'it lacks "nv"' in " ".join(result.stderr.split())


def test_two_rows_to_each_test(read):
    def rows(name, top, waters):
        drys = (f"{top - 0.005 * (water - 14) ** 2:.3f}" for water in waters)
        return f"{name},Water (%),{','.join(map(str, waters))}\n,Dry density,{','.join(drys)}\n"

    tests = ("A", 1.9, WATERS), ("B", 1.8, WATERS[:4]), ("C", 1.7, WATERS)
    curves = read("Sample,Quantity,1,2,3,4,5\n" + "".join(rows(*test) for test in tests))
    found = [(c.id, len(c.points), round(c.max_dry_density_Mg_m3, 2)) for c in curves]
    assert found == [("A", 5, 1.9), ("B", 4, 1.8), ("C", 5, 1.7)]


@pytest.mark.parametrize("words", [("Water (%)", "Bulk density", "Dry density"), FOREIGN])
def test_a_second_block_of_two_points(read, words):
    def block(start, waters):
        drys = [1.8 - 0.004 * (water - 14) ** 2 for water in waters]
        bulks = [dry * (1 + water / 100) for dry, water in zip(drys, waters, strict=True)]
        figures = ([round(figure, 3) for figure in row] for row in (waters, bulks, drys))
        rows = [[word, *row] for word, row in zip(words, figures, strict=False)]
        return [["Nr", *range(start, start + len(waters))], *rows]

    [curve] = read(as_csv(block(1, (8.1, 10.2, 12.1, 14.2, 16.1)) + block(6, (18.3, 20.1))))
    assert (len(curve.points), round(curve.max_dry_density_Mg_m3, 2)) == (7, 1.8)


def test_the_water_that_was_aimed_at_is_not_averaged_in(read):
    lines = (f"{w},{w - 0.8 + w / 100},{1.8 - 0.005 * (w - 14) ** 2:.3f}" for w in WATERS)
    [curve] = read("\n".join(["Teneur en eau visée,Teneur en eau mesurée,Densité sèche", *lines]))
    assert curve.points[0].water_content_pct == pytest.approx(9.3)


def numbered_points(extra=""):
    lines = (f"{n},{w},{1.8 - 0.005 * (w - 14) ** 2:.3f}" for n, w in enumerate(WATERS, 1))
    return "\n".join(["Point,Water (%),Dry density (g/cm3)", *lines, extra])


def test_a_worded_line_under_numbered_points_is_left_out_and_named(read):
    [curve] = read(numbered_points("Veld,14.4,1.83"))
    assert len(curve.points) == 5 and 'left out row 7 "Veld"' in said(curve)


@pytest.mark.parametrize("label", ["Test method", "Tested to"])
def test_what_the_fill_must_reach_is_not_the_method_of_the_test(read, label):
    top = f"Specification,95% of Modified Proctor (ASTM D1557)\n{label},ASTM D698 Method A\n\n"
    assert read(top + numbered_points())[0].test.method.key == "d698-a"


def test_a_method_that_looks_like_a_label(read):
    assert read(f"Method,BS 1377 4.5 kg rammer\n\n{numbered_points()}")[0].effort == "modified"


def test_a_net_dry_mass_does_not_hide_the_tins_behind_a_slip(read):
    waters = (8, 10, 12, 14, 16)
    rows = {
        "Poids total humide (g)": [120 + w for w in waters],
        "Poids total sec (g)": [120] * 5,
        "Poids de la tare (g)": [20] * 5,
        "Poids sec (g)": [100] * 5,
        "Teneur en eau (%)": [8, 10, 13, 14, 16],
        "Densité humide": [1.89, 2.0, 2.07, 2.07, 2.03],
    }
    [curve] = read(as_csv([["Essai", *range(1, 6)], *([k, *v] for k, v in rows.items())]))
    assert curve.points[2].water_content_pct == pytest.approx(12)
    assert "differs-from-sheet" in [finding.code for finding in curve.findings]


@pytest.mark.parametrize("beside", [",,Chainage,12+450 LHS", ",,,,Sampled by,R. K."])
def test_a_label_beside_the_samples_name_names_no_other_test(beside, saved):
    rows = "Trial,1,2,3,4,5\nWater content (%),6,8,10,12,14\nSoil,101.2,88.4,87.1,79.9,98.8\n"
    text = f"Sample No,BA-1{beside}\nLayers,5\n\n{rows}Dry density (g/cc),1.9,1.94,1.96,1.94,1.9"
    [curve] = proctorlab.read_curves(saved(text))
    assert (curve.id, len(curve.points), curve.test.detail("description")) == ("BA-1", 5, "")


@pytest.mark.parametrize(("maximum", "status"), [(1.96, "ok"), (1.86, "warning")])
def test_a_reported_maximum_is_checked_though_it_has_no_optimum(maximum, status, read):
    points = "Water content (%),Dry density (g/cc)\n6,1.9\n8,1.94\n10,1.96\n12,1.94\n14,1.9"
    [curve] = read(f"MDD (g/cc),{maximum}\n{points}")
    assert curve.status == status
