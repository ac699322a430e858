"""A method is never restated as another: not on a curve, in an export, or in a requirement."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import finding, pdf_pages, published, run, run_json, said

from proctorlab import InputError, export_curves, read_curves, write_report
from proctorlab.field import Zone
from proctorlab.lab import Method, method_named
from proctorlab.lab.method_names import method_spelled, recognise_method, spelling
from proctorlab.units import BY_SYMBOL
from proctorlab.web import zone_form

POINTS = "w (%),Dry density (Mg/m3)\n8,1.86\n10,1.93\n12,1.97\n14,1.92\n16,1.84\n"
LOG = "Test,Dry density (Mg/m3),Water (%)\n1,1.93,12\n"
UNKNOWN = "other"


@pytest.mark.parametrize(
    ("name", "effort"),
    [
        ("NZS 4402:1986 Test 4.1.1", UNKNOWN),
        ("NZS 4402 standard compaction", "standard"),
        ("New Zealand Standard 4402", UNKNOWN),
        ("ASTM D7382", UNKNOWN),
        ("ASTM D7382 vibrating hammer", "vibratory"),
        ("ASTM D558 standard effort", "standard"),
        ("BS EN 13286-4 vibrating hammer", "vibratory"),
        ("BS 1924 4.5 kg rammer", "modified"),
        ("IS 2720 Part 14 vibratory", "vibratory"),
        ("AS 1289.5.7.1 standard", "standard"),
        ("Reduced standard Proctor", UNKNOWN),
        ("ASTM D698 reduced", UNKNOWN),
        ("Standard Proctor with 15 blows", UNKNOWN),
        ("4.5 kg rammer with 3 layers", UNKNOWN),
        ("MTC E 115", UNKNOWN),
        ("Proctor modificado MTC E-115", "modified"),
        ("MTC E 115 / ASTM D 1557", "modified"),
        ("Nigerian Standard", UNKNOWN),
        ("Kenya Standard", UNKNOWN),
        ("Mod AASHTO", "modified"),
        ("ГОСТ standard Proctor", "standard"),
        ("4.5 kg rammer", "modified"),
        ("BS 1377 clauses 3.3/3.4/3.5/3.6", UNKNOWN),
        ("BS 1377 clause 3.3 4.5 kg rammer", UNKNOWN),
        ("BS light / West African", UNKNOWN),
    ],
)
def test_the_sheets_own_name_stands(read, name, effort):
    [curve] = read(f"Method:,{name}\n{POINTS}")
    assert (curve.test.method.name, curve.effort) == (name, effort)
    assert ("is not known" in said(curve)) == (effort == UNKNOWN)
    assert (curve.energy_kJ_m3 is None) == (effort in (UNKNOWN, "vibratory"))


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("West African Standard (BS 1377)", "west-african"),
        ("Proctor Normal NBR 7182", "nbr-normal"),
        ("NBR 7182/2016, energia intermediária", "nbr-intermediate"),
        ("NF P 94-093 Proctor modifié, moule CBR", "nf-modified-cbr"),
        ("DIN 18127 einfache Proctordichte", "din-standard"),
        ("I.N.V. E-142-13", "inv-e142"),
        ("INV E-141 método B", "inv-e141-b"),
        ("UNE 103501:94", "une-103501"),
        ("TxDOT Tex-113-E", "tex-113-e"),
        ("BS EN 13286-2 modified", "en-modified"),
        ("BS1377: Part 4: 1990: 3.3/3.4/3.5/3.6 4.5kg rammer", "bs-heavy"),
        ("BS1377-4 cl 3.3/4", "bs-light"),
        ("BS 1377-2:2022, Clause 11.3", "bs-light-1l"),
        ("BS 1377-2:2022, Clause 11.4, 4.5 kg rammer", "bs-heavy"),
        ("BS heavy", "bs-heavy"),
        ("D698/1557, 10 lb rammer", "d1557"),
        ("Standard: AASHTO T180", "t180"),
        ("AASHTO T 99 Method A/B/C", "t99"),
        ("ASTM D1557 Standard Test Methods for Compaction Using Modified Effort", "d1557"),
        ("Vibrating hammer", "vibrating"),
    ],
)
def test_methods_that_we_hold(name, key):
    assert recognise_method(name).key == key


def test_a_later_clause_of_the_2022_edition_is_marked():
    assert "2022" in method_named("BS 1377-2:2022 clause 11.6").unconfirmed
    assert "2022" not in method_named("BS 1377-2:2022 clause 11.3").unconfirmed


@given(
    st.text("BCFGHJKMQRSWXZ", min_size=3, max_size=5),
    st.integers(3000, 7000),
    st.sampled_from(["{} standard Proctor", "Modified Proctor ({})", "{}, 2.5 kg", "{} vibro"]),
)
def test_any_other_standard_keeps_its_name(body, number, wording):
    name = wording.format(f"{body} {number}")
    method = recognise_method(name)
    assert (method.key, method.name) == ("own", name)
    assert method_spelled(spelling(method)) == method


@pytest.mark.parametrize(
    ("top", "name", "effort"),
    [
        ("Standard Proctor test by Acme\nJob 4402", "Standard Proctor", "standard"),
        ("Proctor Normal\nDNER-ME 129", "Proctor Normal DNER-ME 129", "standard"),
        ("Compaction test to NZS 4402", "Compaction test to NZS 4402", UNKNOWN),
        ("Reduced Proctor test", "Reduced Proctor test", UNKNOWN),
        ("Compaction (West African Standard)", "West African Standard", "other"),
        ("Compaction to ASTM D698\nMethod:,B", "ASTM D698, Method B", "standard"),
        ("Compaction to ASTM D698\nMethod:,MTC E 115", "MTC E 115", UNKNOWN),
        ("Standard Proctor test\nMethod:,Reduced", "Reduced", UNKNOWN),
        ("Modified Proctor test\nMethod:,MTC E 115", "MTC E 115", "modified"),
        ("Method:,BS 1377 3.3/3.6\nRammer (kg):,4.5", "BS 1377, 4.5 kg rammer", "modified"),
        ("Method:,NZS 4402\nRammer (kg):,2.5", "NZS 4402", "standard"),
        ("Method:,NZS 4402\nRammer (kg):,4.5\nBlows:,10", "NZS 4402", UNKNOWN),
    ],
)
def test_titles_and_apparatus(read, top, name, effort):
    [curve] = read(f"{top}\nSample:,7\n\n{POINTS}")
    assert (curve.test.method.name, curve.effort) == (name, effort)


def test_a_title_with_a_number_names_no_method(read):
    assert read(f"Proctor BH 101\n{POINTS}")[0].test.method is None


def test_the_apparatus_outranks_the_words(read):
    top = "Method:,XS 5 standard\nRammer (kg):,4.5\nDrop (mm):,457\nLayers:,5\nBlows:,10\n"
    [curve] = read(f"{top}Mould volume (cm3):,1000\n{POINTS}")
    assert (curve.effort, curve.energy_kJ_m3) == ("other", published(4.5 * 9.81 * 0.457 * 50))


def test_every_output_has_the_name(saved, tmp_path):
    sheet = saved(f"Method:,MTC E 115\n{POINTS}")
    [shown] = run_json("curve", sheet)["curves"]
    assert (shown["method"], shown["method_name"], shown["effort"]) == ("own", "MTC E 115", None)
    write_report(read_curves(sheet), tmp_path / "out.pdf")
    assert "MTC E 115; effort not known" in pdf_pages(tmp_path / "out.pdf")[0]
    for kind in ("xlsx", "ags"):
        export_curves(read_curves(sheet), tmp_path / f"out.{kind}")
        assert read_curves(tmp_path / f"out.{kind}")[0].test.method == Method(name="MTC E 115")


def test_a_typed_standard_is_taken_but_a_requirement_needs_its_effort(read):
    assert read(POINTS, method="NZS 4402")[0].test.method.name == "NZS 4402"
    with pytest.raises(InputError, match="not a known method"):
        method_named("NZS 4402")


@pytest.mark.parametrize(
    ("required", "curve", "verdict"),
    [
        ("95% Std", "NZS 4402 standard compaction", "pass"),
        ("95% Mod", "NZS 4402 standard compaction", "undecided"),
        ("95% Std", "MTC E 115", "undecided"),
        ("95% Std", "West African Standard", "undecided"),
        ("95% West African Standard", "West African Standard", "pass"),
        ("95% West African Standard", "ASTM D698", "undecided"),
        ("95% West African Standard", "NBR 7182 intermediate", "undecided"),
    ],
)
def test_field_tests_heed_the_effort_and_keep_the_name(saved, tmp_path, required, curve, verdict):
    sheet, out = saved(f"Method:,{curve}\n{POINTS}"), tmp_path / "out.csv"
    flags = ("--curves", sheet, "--requirement", required, "--export", out)
    [there] = run_json("field", "-", *flags, stdin=LOG)["tests"]
    [back] = run_json("field", out)["tests"]
    assert (there["verdict"], back["verdict"]) == (verdict, verdict)
    for test in (there, back):
        [term] = (t["value"] for t in test["terms"] if t["term"] == "peak_effort")
        assert method_spelled(term).name == curve


def test_a_specification_keeps_the_name():
    flags = ("--mdd", "1.97", "--min-compaction", "95", "--effort", "NZS 4402 heavy")
    assert "95 % of NZS 4402 heavy" in run("field", "-", *flags, stdin=LOG).stdout
    zone = Zone(min_compaction_pct=95, effort=method_named("NZS 4402 heavy"))
    unit = BY_SYMBOL["Mg/m³"]
    assert zone_form.read_zone(zone_form.form_of(zone, unit), unit, None).effort == zone.effort


def test_a_soil_too_coarse_for_either_british_mould(read):
    flags = {"method": "bs-light-cbr", "oversize": "45", "oversize_sieve": "20 mm"}
    assert "zone X" in finding(read(POINTS, **flags)[0], "wrong-method").message
    assert finding(read(POINTS, **flags, oversize_limit="50")[0], "wrong-method") is None
