"""A laboratory's record comes in as it was meant, and goes out as it came."""

import pytest
from python_ags4 import AGS4
from support import finding, run_json, said

from proctorlab import export_curves, read_curves

KEYS = {"LOCA_ID": "P2", "SAMP_TOP": "2.50", "SAMP_REF": "7", "SAMP_TYPE": "B"}
POINTS = [("9", "1.70"), ("11", "1.80"), ("13", "1.85"), ("15", "1.80"), ("17", "1.70")]
IDEN = {"LOCA_ID": "P2", "IDEN_DPTH": "2.50", "IDEN_IDEN": "2.05", "IDEN_MC": "13"}
PEAK = ("--mdd", "1.85", "--min-compaction", "95")
VERSIONS = pytest.mark.parametrize("version", [3, 4])


def group(name, rows, version=4, length="m"):
    """Quotes are not doubled, and a heading that ends in * is written without it."""
    headings = [heading.rstrip("*") for heading in rows[0]]
    lengths = ("_TOP", "_DPTH", "_NATE", "_NATN")
    units = [
        length if h.endswith(lengths) else "Mg/m3" if h.endswith(("DDEN", "IDEN", "MAXD")) else ""
        for h in headings
    ]
    if version == 4:
        lines = [["GROUP", name], ["HEADING", *headings], ["UNIT", *units]]
        lines += [["DATA", *row.values()] for row in rows]
    else:
        old = [f"*{heading.replace('LOCA', 'HOLE')}" for heading in headings]
        lines = [[f"**{name.replace('LOCA', 'HOLE')}"], old, ["<UNITS>", *units[1:]]]
        lines += [list(row.values()) for row in rows]
    return "".join('"' + '","'.join(line) + '"\n' for line in lines) + "\n"


def ags(version=4, length="m", point=(), **record):
    keys = {key: record.pop(key, value) for key, value in KEYS.items()}
    points = [
        keys | {"CMPT_TESN": str(n), "CMPT_MC": w, "CMPT_DDEN": d} | dict(point)
        for n, (w, d) in enumerate(POINTS, start=1)
    ]
    head = keys | record | {"CMPG_PDEN": "2.65"}
    return group("CMPG", [head], version, length) + group("CMPT", points, version, length)


def checked(path):
    """Each group's rows, units first, once the checker has nothing to say, even for information."""
    assert not [rule for rule in AGS4.check_file(str(path)) if "Rule" in rule or "FYI" in rule]
    tables = AGS4.AGS4_to_dataframe(str(path))[0]
    return {name: t[t.HEADING != "TYPE"].to_dict("records") for name, t in tables.items()}


@pytest.fixture
def exported(tmp_path):
    def export(curves):
        export_curves(curves, tmp_path / "out.ags")
        return checked(tmp_path / "out.ags")

    return export


RECORD = {
    "SPEC_PREP": "Air dried",
    "CMPG_TYPE": "4.5KG",
    "CMPG_MOLD": "CBR",
    "CMPG_375": "3",
    "CMPG_200": "12.45",
    "CMPG_STAB": "2.5",
    "CMPG_STYP": "Cement",
    "CMPG_METH": "BS1377-4 cl 3.6",
    "CMPG_LAB": "Soils Ltd",
    "CMPG_CRED": "UKAS 9",
    "TEST_STAT": "Checked",
    "SPEC_BASE": "2.80",
    "CMPG_DEV": "One specimen reused",
    "CMPG_ZONE": "4",
}


def test_the_record_shows_in_the_review_and_comes_back_whole(read, exported, tmp_path):
    curves = read(ags(**RECORD, CMPG_REM="Stones crushed", point={"CMPT_REM": "Soft"}))
    assert "One specimen reused" in finding(curves[0], "deviation").message
    assert '2.5 % of "Cement"' in finding(curves[0], "stabilised").message
    first = exported(curves)
    assert RECORD.items() <= first["CMPG"][1].items()
    assert first["CMPG"][1]["CMPG_REM"].startswith("Stones crushed | proctorlab:")
    assert first["CMPT"][1]["CMPT_REM"] == "Soft"
    assert exported(read_curves(tmp_path / "out.ags")) == first


def test_no_deviation_is_not_one(read):
    [curve] = read(ags(CMPG_DEV="None", CMPG_STAB="0.0", CMPG_STYP="N/A"))
    assert (finding(curve, "deviation"), finding(curve, "stabilised")) == (None, None)


def test_what_the_user_corrects_is_exported(read, exported):
    row = exported(read(ags(**RECORD), method="is-heavy-1000"))["CMPG"][1]
    assert (row["CMPG_TYPE"], row["CMPG_MOLD"]) == ("", "")
    assert row["CMPG_METH"].startswith("IS 2720-8")


@pytest.mark.parametrize(
    ("named", "kind", "remark", "name", "effort"),
    [
        ("NZS 4402 Test 4.1.1", "2.5KG", "", "NZS 4402 Test 4.1.1", "standard"),
        ("BS EN 13286-4", "VIBRO", "", "BS EN 13286-4", "vibratory"),
        ("MTC E 115", "", "", "MTC E 115", "other"),
        ("Reduced Proctor", "2.5KG", "", "Reduced Proctor", "other"),
        ("West African Standard", "4.5KG", "", "West African Standard", "other"),
        ("Standard Proctor", "2.5KG", "", "Standard Proctor", "standard"),
        ("", "NZS 4402 heavy", "", "NZS 4402 heavy", "modified"),
        ("", "2.5KG", "Tested to NZS 4402. Dried.", "Tested to NZS 4402", "standard"),
        ("", "2.5", "Water to ISO 17892", "BS 1377, 2.5 kg rammer, 1 litre mould", "standard"),
        ("N/A", "", "4.5kg rammer", "BS 1377, 4.5 kg rammer, 1 litre mould", "modified"),
        ("BS 1377 3.3/3.5", "4.5KG", "", "BS 1377, 4.5 kg rammer, 1 litre mould", "modified"),
        ("BS 1377-2 11.3", "", "", "BS 1377, 2.5 kg rammer, 1 litre mould", "standard"),
        ("BS 1377-2 11.6", "2.5KG", "", "BS 1377, 2.5 kg rammer, 1 litre mould", "standard"),
    ],
)
def test_the_method(read, exported, named, kind, remark, name, effort):
    [curve] = read(ags(CMPG_METH=named, CMPG_TYPE=kind, CMPG_MOLD="1 LITRE", CMPG_REM=remark))
    assert (curve.test.method.name, curve.effort) == (name, effort)
    assert finding(curve, "method-conflict") is None
    row = exported([curve])["CMPG"][1]
    assert (row["CMPG_METH"], row["CMPG_TYPE"]) == (named, kind)


@pytest.mark.parametrize(
    ("named", "kind", "effort"),
    [
        ("BS 1377-4 clause 3.5", "2.5KG", "other"),
        ("ASTM D698", "4.5KG", "other"),
        ("West African Standard", "2.5KG", "other"),
        ("BS 1377-4 clause 3.4", "2.5KG", "standard"),
    ],
)
def test_headings_that_disagree(read, named, kind, effort):
    text = ags(CMPG_METH=named, CMPG_TYPE=kind, CMPG_MOLD="1 LITRE")
    [curve] = read(text)
    assert (finding(curve, "method-conflict").severity, curve.effort) == ("warning", effort)
    assert finding(read(text, method="d698")[0], "method-conflict") is None


@pytest.mark.parametrize(
    ("record", "result"),
    [
        ({"CMPG_ZONE": "X"}, "failed"),
        ({"CMPG_200": "45"}, "failed"),
        ({"CMPG_200": "30"}, "passed"),
    ],
)
def test_zone_x(read, record, result):
    [curve] = read(ags(CMPG_TYPE="2.5KG", CMPG_MOLD="CBR", CMPG_375="4", **record))
    assert curve.steps[7].result == result


def test_joined_and_standard_codes(read, exported):
    codes = exported(read(ags(SAMP_TYPE="LB+D+Q", CMPG_TYPE="VIBRO")))["ABBR"][1:]
    assert {row["ABBR_CODE"] for row in codes} == {"LB", "D", "Q", "VIBRO"}


@VERSIONS
def test_a_sample_in_feet(read, exported, version):
    feet = read(ags(version, "ft"))
    assert (feet[0].id, feet[0].test.detail("depth")) == ("P2 2.50 ft B7", "2.50 ft")
    assert [row["SAMP_TOP"] for row in exported(feet)["CMPG"]] == ["ft", "2.50"]
    both = exported([*feet, *read(ags())])
    assert [row["SAMP_TOP"] for row in both["SAMP"]] == ["m", "0.76", "2.50"]


@VERSIONS
def test_a_field_test_in_feet(saved, tmp_path, version):
    spot = {"LOCA_ID": "P2", "LOCA_NATE": "1000.00", "LOCA_NATN": "2000.00"}
    text = group("LOCA", [spot], version, "ft")
    text += group("IDEN", [IDEN | {"IDEN_METH": "ASTM D1556"}], version, "ft")
    source = saved(text, "in.ags")
    for out in (tmp_path / "once.ags", tmp_path / "twice.ags"):
        [test] = run_json("field", source, *PEAK, "--export", out)["tests"]
        assert "depth 2.50 ft" in test["place"] and test["verdict"] == "pass"
        groups, source = checked(out), out
        assert [row["IDEN_DPTH"] for row in groups["IDEN"]] == ["ft", "2.50"]
        assert [row["LOCA_NATE"] for row in groups["LOCA"]] == ["ft", "1000.00"]
        assert groups["IDEN"][1]["IDEN_METH"] == "ASTM D1556"


@pytest.mark.parametrize(
    ("heading", "density", "unit"),
    [("Easting (ft)", "1.8", "ft"), ("Easting", "112 pcf", ""), ("Easting", "1.8", "m")],
)
def test_a_logs_coordinates(tmp_path, heading, density, unit):
    log = f"Test,Dry density,Water (%),{heading},Northing\n1,{density},13,1000,2000"
    run_json("field", "-", *PEAK, "--export", tmp_path / "out.ags", stdin=log)
    assert checked(tmp_path / "out.ags")["LOCA"][0]["LOCA_NATE"] == unit


@VERSIONS
@pytest.mark.parametrize(
    "remark",
    ['Passing 3/4" sieve, dry', 'Passing 3/4"', '"Wet', '3/4", 3/8" and 6", dry', 'A "soft" clay'],
)
def test_a_stray_quote_in_a_remark(read, version, remark):
    [curve] = read(ags(version, CMPG_REM=remark, CMPG_MAXD="1.85", CMPG_MCOP="13"))
    assert (curve.test.detail("CMPG_REM"), curve.gs, curve.status) == (remark, 2.65, "ok")
    assert curve.test.reported.max_dry_density_Mg_m3 == 1.85
    assert "stray quote in CMPG_REM" in said(curve)


@VERSIONS
def test_a_stray_quote_anywhere_changes_no_figure(read, version):
    text = ags(version, CMPG_REM="Dry", CMPG_MAXD="1.85", CMPG_MCOP="13")
    for at in (at for at, mark in enumerate(text) if mark == '"'):
        [curve] = read(f'{text[:at]}"{text[at:]}')
        found = [(p.water_content_pct, p.dry_density_Mg_m3) for p in curve.points]
        assert found == [(float(w), float(d)) for w, d in POINTS], text[:at]
        assert (curve.gs, curve.test.reported.optimum_water_content_pct) == (2.65, 13), text[:at]


def test_a_stray_quote_in_a_remark_of_two_lines(read):
    [curve] = read(ags(CMPG_REM='Under 3/4" only\nand dried'))
    assert (curve.test.detail("CMPG_REM"), curve.gs) == ('Under 3/4" only and dried', 2.65)


@VERSIONS
@pytest.mark.parametrize(
    ("twice", "status"),
    [
        ({"point": {"CMPT_DDEN*": "1.60"}}, "warning"),
        ({"point": {"CMPT_MC*": ""}}, "ok"),
        ({"CMPG_PDEN*": "2.650"}, "ok"),
        ({"CMPG_PDEN*": ""}, "ok"),
        ({"CMPG_TYPE": "2.5KG", "CMPG_TYPE*": "4.5KG"}, "warning"),
    ],
)
def test_a_heading_given_twice(read, version, twice, status):
    [curve] = read(ags(version, **twice))
    assert (curve.status, curve.gs, curve.max_dry_density_Mg_m3) == (status, 2.65, 1.85)
    assert said(curve).count("is given more than once") == 1


@VERSIONS
def test_two_densities_for_one_field_test_earn_no_pass(saved, version):
    rows = [IDEN | {"IDEN_IDEN*": other} for other in ("1.80", "2.05")]
    tests = run_json("field", saved(group("IDEN", rows, version), "in.ags"), *PEAK)["tests"]
    assert [test["verdict"] for test in tests] == ["undecided", "pass"]


def test_a_blank_heading_shifts_nothing(read):
    assert read(ags(**{"": "x"}))[0].gs == 2.65
