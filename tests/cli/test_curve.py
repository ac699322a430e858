import os
import subprocess
import sys

import pytest
from support import EXAMPLES, pdf_pages, run, run_json

WORKSHEET = EXAMPLES / "worksheet.csv"
PASTED = "w\tDry density (pcf)\n10\t106\n12\t112\n14\t115\n16\t112\n18\t106\n"
RISING = "w,DD\n8,17.0\n10,17.5\n12,18.0\n14,18.48\n"


def test_json_is_in_inner_units():
    result = run_json("curve", "-", "--gs", "2.7", stdin=PASTED)
    [curve] = result["curves"]
    assert (result["schema"], curve["status"], curve["reported"], curve["findings"]) == (
        1,
        "ok",
        None,
        [],
    )
    assert curve["max_dry_density_Mg_m3"] == pytest.approx(115 / 62.428, rel=1e-5)
    # S = w Gs/e = 10 × 2.7/(2.7 × 62.428/106 − 1)
    assert curve["points"][0]["saturation_pct"] == pytest.approx(45.75, abs=0.01)


def test_the_result_comes_first_in_the_users_units():
    lines = run("curve", "-", stdin=PASTED).stdout.splitlines()
    assert "OK" in lines[0] and "115.0 pcf" in lines[2] and "14.0 %" in lines[3]
    assert "18.07 kN/m³" in run("curve", "-", "--units", "kN/m3", stdin=PASTED).stdout
    assert "116 pcf" in run("curve", "-", "--density-step", "2", stdin=PASTED).stdout


def test_exit_codes(saved):
    assert run("curve", saved(RISING)).exit_code == 0
    assert run("curve", saved(RISING), "--strict").exit_code == 1
    assert run("curve", WORKSHEET, "--strict").exit_code == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.csv"], "no such file"),
        ([WORKSHEET, "--gs", "27"], "--gs"),
        ([WORKSHEET, "--method", "d699"], "not a known method"),
        ([WORKSHEET, "--uscs", "XX"], "not a USCS group"),
        ([WORKSHEET, "--units", "kg"], "not a unit of density"),
        ([WORKSHEET, "--exclude", "9"], "has no point"),
        ([WORKSHEET, "--plot", "a.gif"], ".svg or .png"),
        ([WORKSHEET, "--column", "Z=water"], "headings are"),
        ([WORKSHEET, "--export", WORKSHEET], "being read"),
    ],
)
def test_unusable_input_gives_one_message(arguments, cause):
    result = run("curve", *arguments, "--json")
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert cause in result.stderr


def test_a_folder_worst_first_with_every_output(saved, tmp_path):
    saved(PASTED, "a.tsv"), saved(RISING, "b.csv"), saved("", "c.csv"), saved("x", "~$a.xlsx")
    out = tmp_path / "out"
    result = run(
        "curve",
        tmp_path,
        "--report",
        out / "all.pdf",
        "--plot",
        out / "{id}.svg",
        "--export",
        out / "all.xlsx",
    )
    rows = [line.split()[:3] for line in result.stdout.splitlines()[3:6]]
    assert rows == [["b", "b.csv", "invalid"], ["c", "c.csv", "invalid"], ["a", "a.tsv", "ok"]]
    assert len(pdf_pages(out / "all.pdf")) == 3
    assert sorted(path.name for path in out.glob("*.svg")) == ["a.svg", "b.svg"]
    assert run_json("curve", out / "all.xlsx")["curves"][0][
        "max_dry_density_Mg_m3"
    ] == pytest.approx(1.8421, abs=1e-4)


def test_an_ascii_console():
    command = [sys.executable, "-m", "proctorlab", "curve", str(WORKSHEET)]
    result = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}, check=True
    )
    assert b"Mg/m3" in result.stdout


def test_a_plain_run_imports_nothing_heavy():
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "proctorlab",
        "curve",
        str(WORKSHEET),
        "--json",
    ]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "proctorlab.lab.curve" in imports
    assert [
        name for name in ("numpy", "matplotlib", "typst", "fastapi", "fieldlog") if name in imports
    ] == []


POINTS = "w (%),Dry density\n8,1.75\n10,1.83\n12,1.88\n14,1.83\n16,1.75"


def test_stones_that_were_in_the_mould_are_not_counted_twice():
    flags = ("--oversize", "20", "--oversize-sieve", "4.75mm")
    for method, corrected in (("d698-a", True), ("d698-c", False)):
        output = run("curve", "-", "--method", method, *flags, stdin=POINTS).stdout
        # 1 / (0.8 / 1.88 + 0.2 / 2.6)
        assert ("1.990" in output, "[oversize-sieve]" in output) == (corrected, not corrected)
    log = "Test,Dry density (Mg/m3),Water (%)\n1,1.95,10"
    basis = ("--mdd", "1.88", "--curve-method", "d698-c", "--min-compaction", "95")
    assert run_json("field", "-", *basis, *flags, stdin=log)["tests"][0]["verdict"] == "undecided"


def test_blows_tell_curves_apart_and_are_reported_as_they_were():
    lines = [
        f"{blows},{water},{density + blows / 500:.3f}"
        for blows in (15, 25)
        for water, density in ((10, 1.7), (12, 1.8), (14, 1.7))
    ]
    sheet = "\n".join(["Method,d698-a", "Blows,w (%),Dry density", *lines])
    curves = run_json("curve", "-", stdin=sheet)["curves"]
    peaks = {curve["id"]: curve["max_dry_density_Mg_m3"] for curve in curves}
    assert peaks == pytest.approx({"15 blows": 1.83, "25 blows": 1.85})
    assert "3 layers × 15 blows" in run("curve", "-", "--only", "15", stdin=sheet).stdout


def test_a_failing_single_field_test_can_stop_a_script():
    test = ("calc", "field-test", "--dry-density", "1.7", "--water", "12", "--min-compaction", "95")
    assert [run(*test, "--mdd", mdd, "--strict").exit_code for mdd in (1.75, 1.9)] == [0, 1]
