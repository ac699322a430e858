"""A form that stands several times on a sheet. Each copy's details are its own."""

import pytest
from logs import check
from made_up_worksheets import as_csv
from support import run, run_json, said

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
