"""Samples from sheets and AGS files, and what curves and specifications make of them."""

import openpyxl
import pytest
from pytest import approx
from support import EXAMPLES, ags_errors, pdf_pages, run, run_json
from workbooks import write_workbook

SIEVES = "Total dry mass (g),1000\nSieve,Mass retained (g)\n3/4 in,0\nNo. 4,200\nNo. 10,100\n"
SIEVES += "No. 40,200\nNo. 200,200\n"
SOIL = f"Sample,S1\nLiquid limit,40\nPlastic limit,15\nSpecific gravity,2.72\n{SIEVES}"
POINTS = "Water content (%),Dry density (Mg/m3)\n9,1.80\n11,1.88\n13,1.9\n15,1.85\n17,1.78\n"


def one(text, *flags):
    [sample] = run_json("sample", "-", *flags, stdin=text)["samples"]
    return sample


def every(text):
    return run_json("sample", "-", stdin=text)["samples"]


def codes(result, severity=None):
    return [f["code"] for f in result["findings"] if severity in (None, f["severity"])]


def rows(text):
    return [line.split(",") for line in text.splitlines()]


def test_the_example():
    sample = run_json("sample", EXAMPLES / "sample.csv")["samples"][0]
    # 50 g of 1250 is on No. 4, and 562.5 g on No. 200.
    wanted = {"gravel_pct": 4, "sand_pct": 41, "fines_pct": 55, "liquid_limit": 34}
    assert {key: sample[key] for key in wanted} == approx(wanted)
    assert (sample["uscs"], sample["aashto"], sample["status"]) == ("CL", "A-6", "ok")


@pytest.mark.parametrize(
    "text",
    [
        SIEVES,
        "Dry mass (kg),1\nSize (mm),Cumulative mass (kg)\n19,0\n"
        "4.75,0.2\n2,0.3\n0.425,0.5\n0.075,0.7",
        "Sieve (mm);% passing\n19;100\n4,75;80\n2;70\n0,425;50\n0,075;30",
        "Sieve No.,Percent retained\n3/4 in,0\n4,20\n10,10\n40,20\n200,20",
        "Sieve size (mm),19,4.75,2,0.425,0.075\nPercent passing,100,80,70,50,30",
        'Sample,"3/4""",No. 4,No. 10,No. 40,No. 200\nA,100,80,70,50,30',
        "Dry mass (g),1000\nSieve,Sieve mass (g),Sieve + soil (g)\n19 mm,500,500\n4.75 mm,450,650\n"
        "2 mm,400,500\n425 um,380,580\n75 um,300,500",
    ],
)
def test_one_grading_in_many_forms(text):
    sample = one(text)
    assert [own["passing_pct"] for own in sample["grading"]] == approx([100, 80, 70, 50, 30])
    assert sample["status"] == "ok"


def test_a_summary_has_a_sample_to_each_row():
    text = "Sample,Gravel (%),Fines (%),LL,PL\nA,8,55,40,15\nB,0,30,NP,NP\nC,5,x,30,20"
    found = run_json("sample", "-", stdin=text)["samples"]
    assert [own["uscs"] for own in found] == ["CL", "SM", None]
    assert "C4" in found[2]["findings"][0]["message"] and found[2]["status"] == "invalid"


def test_a_bad_cell_is_named_and_spoils_only_its_own_test():
    sample = one(SOIL.replace("No. 10,100", "No. 10,1OO"))
    assert sample["status"] == "invalid" and "B9" in sample["findings"][0]["message"]
    assert (sample["fines_pct"], sample["liquid_limit"]) == (None, 40)


def test_a_mass_that_is_not_understood_is_a_warning():
    assert "reading" in codes(one(f"Riffle factor,4\n{SOIL}"), "warning")


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_curve_takes_what_it_lacks_from_the_sheets_beside_it(tmp_path, kind):
    sheets = {"Sieves": rows(SOIL), "Proctor": rows(f"Sample,S1\nMethod,d698-a\n{POINTS}")}
    [curve] = run_json("curve", write_workbook(tmp_path / f"lab.{kind}", sheets))["curves"]
    # With stones of Gs 2.60: 1 / (0.8 / 1.9 + 0.2 / 2.6)
    assert curve["corrected"]["max_dry_density_Mg_m3"] == approx(2.008, abs=0.003)
    assert "from-sample" in codes(curve) and "gs-assumed" not in codes(curve)


def test_a_worksheet_that_disagrees_with_its_sample_is_told_so(tmp_path):
    (tmp_path / "soil.csv").write_text(SOIL)
    for name, is_told in (("S1", True), ("S2", False)):
        (tmp_path / "lab.csv").write_text(f"Sample,{name}\nSpecific gravity,2.60\n{POINTS}")
        [curve] = run_json("curve", tmp_path)["curves"]
        assert ("differs-from-sample" in codes(curve, "warning")) == is_told


def test_the_grading_chooses_the_method():
    allowed = {
        own["method"]: own["allowed"] for own in one(SIEVES.replace("4,200", "4,260"))["methods"]
    }
    assert (allowed["d698-a"], allowed["d698-c"], allowed["t99-a"]) == (False, True, True)


@pytest.mark.parametrize(
    ("limit", "verdict"),
    [
        ("max_fines = 30", "suitable"),
        ("max_fines = 29", "unsuitable"),
        ('max_particle = "3/4 in"\nmax_ll = 40\nmin_pi = 25', "suitable"),
        ('max_particle = "No. 4"', "unsuitable"),
        ('groups = "GW, SC"', "suitable"),
        ('groups = "A-1, A-2-4"', "unsuitable"),
        ('grading = "No. 4: 70-90; No. 200: 20-30"', "suitable"),
        ('grading = "No. 20: 55-65"', "undecided"),
    ],
)
def test_suitability(tmp_path, limit, verdict):
    (spec := tmp_path / "spec.toml").write_text(limit)
    assert one(SOIL, "--spec", spec)["suitability"][0]["verdict"] == verdict
    assert (
        one(f"Riffle factor,4\n{SOIL}", "--spec", spec)["suitability"][0]["verdict"] != "suitable"
    )


@pytest.mark.parametrize("kind", ["ags", "xlsx", "csv"])
def test_an_export_reads_back(tmp_path, kind):
    out = tmp_path / f"out.{kind}"
    run("sample", EXAMPLES / "sample.csv", EXAMPLES / "worksheet.csv", "--export", out)
    [sample] = run_json("sample", out)["samples"]
    assert (sample["uscs"], sample["liquid_limit"], round(sample["gs"], 2)) == ("CL", 34, 2.71)
    assert sample["status"] == "ok"
    if kind == "ags":
        assert not ags_errors(out) and len(sample["curves"]) == 1 and len(sample["grading"]) == 7


def test_ags3_and_what_passes_425_microns():
    keys = '"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE"'
    limits = (
        f'"**CLSS"\n{keys},"*CLSS_LL","*CLSS_PL","*CLSS_425"\n"BH1","1.0","1","B","40","15","90"'
    )
    assert (one(limits)["plasticity_index"], one(limits)["fines_pct"]) == (25, None)
    pairs = ((20, 100), (5, 95), (2, 92), (0.425, 90), (0.15, 70), (0.063, 60))
    points = "\n".join(f'"BH1","1.00","1","B","{size}","{share}"' for size, share in pairs)
    sample = one(f'{limits}\n\n"**GRAD"\n{keys},"*GRAD_SIZE","*GRAD_PERP"\n{points}')
    assert (sample["fines_pct"], sample["gravel_pct"], sample["uscs"]) == (60, 8, "CL")


def test_the_blank_form_reads_back(tmp_path):
    run("template", "sample", path := tmp_path / "form.xlsx", "--units", "pcf")
    book = openpyxl.load_workbook(path)

    def fill(title, details=(), lines=()):
        sheet = book[title]
        labels = {cell.value: cell.row for cell in sheet["A"]}
        for label, value in dict(details).items():
            sheet.cell(labels[label], 2, value)
        top = max(row[0].row for row in sheet.iter_rows() if row[1].font.b)
        for row, line in enumerate(lines, top + 1):
            for column, value in enumerate(line, 1):
                sheet.cell(row, column, value)

    fill("Sieve analysis", {"Sample": "S1", "Total dry mass (g)": 1000, "No. 4": 0, "No. 200": 400})
    fill("Liquid limit", lines=[(25, None, None, None, 10, 38, 30)])
    fill("Plastic limit", lines=[(10, 22, 20)])
    fill("Specific gravity", lines=[(54, 340, 374, 20)])
    book.save(path)
    [sample] = run_json("sample", path)["samples"]
    found = [sample[key] for key in ("fines_pct", "liquid_limit", "plastic_limit", "gs")]
    assert found == approx([60, 40, 20, 2.7]) and (sample["id"], sample["status"]) == ("S1", "ok")


def test_the_report_has_the_groups_and_the_curve(tmp_path):
    files = [EXAMPLES / name for name in ("sample.csv", "worksheet.csv", "control-strip.csv")]
    run("sample", *files, "--report", tmp_path / "a.pdf")
    text = " ".join(pdf_pages(tmp_path / "a.pdf"))
    assert all(
        own in text for own in ("sandy lean clay", "Compaction test BP2-B4", "Control strip")
    )


def test_field_tests_are_judged_by_a_strip():
    log, strip = EXAMPLES / "strip-log.csv", ("--curves", EXAMPLES / "control-strip.csv")
    found = run_json("field", log, *strip, "--min-compaction", 95, "--min-lot-mean", 98.7)
    # The target is 137.1 pcf, and the lot's mean 135.18.
    assert found["tests"][0]["relative_compaction_pct"] == approx(100 * 135.2 / 137.1)
    assert {own["verdict"] for own in found["tests"]} == {"pass"}
    assert found["lots"][0]["verdict"] == "fail"
    by_proctor = run_json("field", log, *strip, "--min-compaction", 95, "--effort", "d698")
    assert {own["verdict"] for own in by_proctor["tests"]} == {"undecided"}


def test_index_densities_serve_a_relative_density(tmp_path):
    text = "Sample,S1\nMinimum index density (Mg/m3),1.5\nMaximum index density (Mg/m3),1.8"
    (lab := tmp_path / "sand.csv").write_text(text)
    log = "Test,Dry density (Mg/m3),Moisture (%)\n1,1.72,8\n2,1.68,8"
    tests = run_json("field", "-", "--curves", lab, "--min-relative-density", 70, stdin=log)[
        "tests"
    ]
    # 1.8 (1.72 − 1.5) / (1.72 × 0.3) = 76.7 %, and 64.3 % for the other.
    assert [own["verdict"] for own in tests] == ["pass", "fail"]


def test_a_grading_alone_lets_the_peak_be_held_against_its_groups(tmp_path):
    (tmp_path / "soil.csv").write_text(f"Sample,S1\n{SIEVES}")
    light = POINTS.replace("1.8", "1.3").replace("1.9", "1.4").replace("1.7", "1.2")
    (tmp_path / "lab.csv").write_text(f"Sample,S1\nMethod,d698-c\n{light}")
    [curve] = run_json("curve", tmp_path)["curves"]
    assert "usual range for SC, SC-SM or SM" in str(curve["findings"])


WASHED = "Tare (g),200\nDry soil + tare before wash (g),1200\nDry soil + tare after wash (g),900\n"
RIFFLED = "Initial dry mass (g),10000\nSieve,Mass retained (g)\n19 mm,0\n4.75 mm,2000\n"
RIFFLED += "Passing 4.75 mm,8000\nRiffled,800\n2 mm,100\n425 µm,200\n75 µm,200"
SIDE_BY_SIDE = (
    "Total dry mass (g),10000,,Dry mass (g),800\nSieve,Retained (g),,Sieve,Retained (g)\n"
)
SIDE_BY_SIDE += "3/4 in,0,,No. 10,100\nNo. 4,2000,,No. 40,200\n,,,No. 200,200"


@pytest.mark.parametrize("text", [WASHED + SIEVES.partition("\n")[2], RIFFLED, SIDE_BY_SIDE])
def test_tares_and_splits_as_laboratories_write_them(text):
    test_one_grading_in_many_forms(text)


def test_the_tin_of_another_test_is_no_plastic_limit():
    tin = "Tin (g),10\nTin + wet soil (g),{}\nTin + dry soil (g),20"
    for title in ("Field moisture content", "Organic matter"):
        assert (
            one(f"Plastic limit\n{tin.format(22)}\n\n{title}\n{tin.format(24)}")["plastic_limit"]
            == 20
        )


def test_summaries_with_two_rows_of_headings_or_a_column_to_each_sample():
    down = "Sample,Limits,,Grain size (%),,,MDD (g/cc)\n,LL,PL,Gravel,Sand,Fines,\n"
    down += "A-1,40,15,8,37,55,1.9\nA-2,60,25,0,10,90,1.6"
    across = (
        "Sample,A-1,A-2\nSieve (mm),% Passing,% Passing\n19,100,100\n4.75,92,100\n0.075,55,90\n"
    )
    across += "Liquid limit,40,60\nPlastic limit,15,25"
    for text in (down, across):
        found = run_json("sample", "-", stdin=text)["samples"]
        assert [(own["id"], own["uscs"], own["cc"]) for own in found] == [
            ("A-1", "CL", None),
            ("A-2", "CH", None),
        ]


def test_a_column_to_each_state():
    stones = (
        "Oversize\nSieve used,3/4 in\n\n,Retained,Passing\nWet mass (lb),10.2,44\nMoisture (%),2,10"
    )
    assert one(stones)["oversize_pct"] == approx(20)
    sand = one("Relative density\n,Loose,Dense\nMass of sand (g),4200,4200\nVolume (cm3),2800,2400")
    assert (sand["min_index_density_Mg_m3"], sand["max_index_density_Mg_m3"]) == approx((1.5, 1.75))


def test_astm_fractions_come_back_from_ags_as_they_were(tmp_path):
    for text in (SOIL, "Sample,S1\nGravel (%),20\nFines (%),30\nLiquid limit,40\nPlastic limit,15"):
        run("sample", "-", "--export", out := tmp_path / "out.ags", stdin=text)
        [sample] = run_json("sample", out)["samples"]
        assert (sample["gravel_pct"], sample["fines_pct"], sample["uscs"]) == (20, 30, "SC")


def test_a_worksheet_with_a_pan_and_a_sieve_on_it_is_still_a_curve(tmp_path):
    sheet = "Sample,{}\n% Passing No. 200,60\n\nTrial,1,2,3,4\n"
    sheet += "Wet density (g/cm3),1.98,2.1,2.15,2.1\n"
    sheet += "Pan + wet (g),130,132,134,136\nPan + dry (g),120,120,120,120\nPan (g),20,20,20,20"
    book = write_workbook(tmp_path / "a.xlsx", {name: rows(sheet.format(name)) for name in "AB"})
    assert [len(own["points"]) for own in run_json("curve", book)["curves"]] == [4, 4]


@pytest.mark.parametrize("kind", ["xlsx", "ags"])
def test_a_doubt_comes_back_with_an_export(tmp_path, kind):
    # 40 g of the 1000 g is missing.
    run("sample", "-", "--export", out := tmp_path / f"out.{kind}", stdin=f"{SOIL}Pan,260")
    [sample] = run_json("sample", out)["samples"]
    assert sample["status"] == "warning" and "4.0 %" in sample["findings"][0]["message"]
    assert ags_errors(out) == {} if kind == "ags" else sample["liquid_limit"] == 40


def test_a_list_goes_on_past_samples_with_no_results():
    text = "Sample,LL,PL,Gs\n" + "".join(
        f"B{n},40,20,2.7\n" if n in (5, 9) else f"B{n},,,\n" for n in range(1, 10)
    )
    assert [own["id"] for own in run_json("sample", "-", stdin=text)["samples"]] == ["B5", "B9"]


def test_oversize_and_index_densities_come_back_from_a_workbook(tmp_path):
    text = "Sample,S1\nOversize sieve,No. 4\nDry mass of oversize (g),2000\n"
    text += "Dry mass of undersize (g),8000\nMinimum index density (Mg/m3),1.5\n"
    text += "Maximum index density (Mg/m3),1.8\nBulk specific gravity of oversize,2.5"
    run("sample", "-", "--export", out := tmp_path / "out.xlsx", stdin=text)
    [sample] = run_json("sample", out)["samples"]
    names = ("oversize_pct", "oversize_gs", "min_index_density_Mg_m3", "max_index_density_Mg_m3")
    assert [sample[name] for name in names] == approx([20, 2.5, 1.5, 1.8])
    assert sample["status"] == "ok"


@pytest.mark.parametrize("kind", ["xlsx", "csv", "ags"])
@pytest.mark.parametrize(
    ("text", "group"),
    [
        ("Fines (%),90\nLiquid limit,65\nPlastic limit,35\nOven-dried liquid limit,44", "OH"),
        ("Gravel (%),10\nSand (%),87\nFines (%),3\nCu,7\nCc,2", "SW"),
    ],
)
def test_an_export_keeps_what_a_group_rests_on_and_makes_up_nothing(tmp_path, kind, text, group):
    run("sample", "-", "--export", out := tmp_path / f"out.{kind}", stdin=f"Sample,S1\n{text}")
    [sample] = run_json("sample", out)["samples"]
    assert (sample["uscs"], sample["grading"], sample["status"]) == (group, [], "ok")


def test_a_title_that_names_a_sieve_is_no_line_of_the_table_above():
    text = "Total dry mass (g),1000\nSieve,Mass retained (g)\n3/4 in,0\nNo. 4,200\n\n"
    text += "Fine fraction (minus No. 4)\nDry mass of subsample (g),400\nSieve,Mass retained (g)\n"
    sample = one(f"{text}No. 40,100\nNo. 200,100")
    assert sample["fines_pct"] == approx(40) and "incomplete" not in codes(sample)


@pytest.mark.parametrize(
    "text",
    [
        "Plasticity index\n,LL 1,LL 2,LL 3,PL 1,PL 2,Natural\nBlows,30,25,20\n"
        "Tare (g),10,10,10,10,10,10\nWet + tare (g),23.9,24,24.1,22,22,21\n"
        "Dry + tare (g),20,20,20,20,20,20",
        "Liquid limit,40\n\nPlastic limit\nTest no,1,2\nMoisture content (%),19.8,20.2",
        "Atterberg limits\nTest,Blows,Tare (g),Wet + tare (g),Dry + tare (g)\nLL,25,10,24,20\n"
        "LL,25,10,24,20\nPL,,10,22,20\nPL,,10,22,20\nPassing #200 (%),67",
    ],
)
def test_limits_among_other_things(text):
    sample = one(f"Sample,S1\n{text}")
    assert (sample["liquid_limit"], sample["plastic_limit"], sample["status"]) == (40, 20, "ok")


def test_one_temperature_is_for_every_flask():
    trials = "Trial,1,2\nDry soil (g),50,50\nFlask + water (g),700,700\n"
    trials += "Flask + soil + water (g),731.25,731.25"
    # Water is 0.99652 at 27 °C and 0.99821 at 20.
    wanted = 50 / 18.75 * 0.99652 / 0.99821
    assert one(f"Specific gravity\nTemperature (°C),27\n{trials}")["gs"] == approx(wanted, abs=2e-4)


@pytest.mark.parametrize("title", ["", "Gradation, percent passing\n"])
@pytest.mark.parametrize("none", ["NV", "NP"])
def test_limits_under_a_column_to_each_sample_are_each_its_own(none, title):
    text = f"{title}Sieve,Pit A,Pit B,Pit C\nNo. 4,52,99,91\nNo. 40,20,68,64\nNo. 200,7,3,31\n"
    samples = every(f"{text}Liquid Limit,21,{none},38\nPlasticity Index,3,NP,17")
    assert [own["liquid_limit"] for own in samples] == [21, None, 38]
    assert [own["aashto"] for own in samples][1:] == ["A-3", "A-2-6"]


def test_one_samples_limits_are_not_spread_over_the_rest_in_silence():
    text = "Sieve,Pit A,Pit B\nNo. 4,52,99\nNo. 40,20,68\nNo. 200,7,3\nLiquid Limit,,38"
    assert [own["liquid_limit"] for own in every(text)] == [None, 38]
    listed = "Liquid limit,38\n\nSample,No. 4,No. 40,No. 200\nA,52,20,7\nB,99,68,3"
    assert [own["status"] for own in every(listed)] == ["warning"] * 2


def test_index_densities_under_their_own_titles():
    text = (
        "Sample,S1\nMaximum and minimum index density\nMold volume (ft3),0.1\nMold weight (lb),8\n"
    )
    trials = "\n{} density\nTrial,1,2\nWeight of mold + soil (lb),{},{}\n"
    sample = one(text + trials.format("Minimum", 17.4, 17.6) + trials.format("Maximum", 19, 19.2))
    assert sample["max_index_density_Mg_m3"] == approx(111 / 62.428, abs=1e-3)


@pytest.mark.parametrize(
    "trials",
    [
        "Trial,1,2\nMass of dry soil (g),4320,4500\nVolume after vibration (cm3),2400,2500",
        "Trial,Mass of dry soil (g),Volume (cm3)\n1,4320,2400\n2,4500,2500",
    ],
)
def test_each_index_trial_has_its_own_volume(trials):
    sample = one(f"Sample,S1\nMinimum index density (Mg/m3),1.5\n\nMaximum index density\n{trials}")
    assert (sample["max_index_density_Mg_m3"], sample["status"]) == (approx(1.8), "ok")


@pytest.mark.parametrize(
    "text",
    [
        "Tare (g),200\nWet soil + tare (g),760\nDry soil + tare (g),700\n"
        "Dry soil + tare after wash (g),600\n\nSieve,Retained (g)\n3/4 in,0\nNo. 4,100\n"
        "No. 200,300",
        "Weight of soil taken (gm),500\nSieve,Retained (g)\n3/4 in,0\nNo. 4,100\nNo. 200,300\n"
        "Pan,10\nWashed through No. 200,90",
        "Total dry weight (g),5000\nSplit on sieve,No. 4\n"
        "Dry weight of minus No. 4 portion before wash (g),400\n"
        "Dry weight of minus No. 4 portion after wash (g),300\n\n"
        "Sieve,Retained (g)\n3/4 in,0\nNo. 4,1000\nNo. 200,300",
    ],
)
def test_ways_of_recording_a_wash(text):
    sample = one(f"Sieve analysis\nSample,S1\n{text}")
    assert (sample["gravel_pct"], sample["fines_pct"]) == approx((20, 20))
    assert sample["status"] == "ok"


def test_a_summary_with_two_rows_of_headings():
    text = "Boring,Sample,Atterberg Limits,,,Percent Passing,,,\n,,LL,PL,PI,#4,#10,#40,#200\n"
    samples = every(f"{text}B-1,S-1,62,25,37,100,99,95,88\nB-2,S-1,NP,NP,NP,98,95,80,24")
    assert [(own["id"], own["uscs"]) for own in samples] == [("B-1 S-1", "CH"), ("B-2 S-1", "SM")]


def test_a_flasks_soil_is_dried_in_a_dish():
    trials = "Trial,1,2\nFlask + water (g),700,700\nFlask + soil + water (g),731.25,731.25\n"
    trials += (
        "Temperature (°C),20,20\nMass of dish (g),200,210\nMass of dish + dry soil (g),250,260"
    )
    assert one(f"Specific gravity\n{trials}")["gs"] == approx(50 / 18.75)


@pytest.mark.parametrize("flags", [(), ("--replace",)])
def test_samples_of_one_name_from_two_boreholes_stay_two(saved, tmp_path, flags):
    head = "Borehole,{}\nSample ref,U4\nDepth (m),{}\n"
    limits = saved(head.format("BH2", 2.5) + "Liquid limit,40\nPlastic limit,15", "a.csv")
    grading = saved(head.format("BH5", 6) + SIEVES, "b.csv")
    more = saved(head.format("BH 5", "6.0") + "Liquid limit,30\nPlastic limit,20", "c.csv")
    curve = saved(head.format("BH5", 6) + POINTS, "d.csv")
    together = run_json("sample", limits, grading, more)["samples"]
    run("project", "create", job := tmp_path / "job.proctorlab")
    for files in ([limits], [grading], [more], [curve], [limits, grading, more]):
        assert run("project", "import", job, *files, *flags).exit_code == 0
    in_the_job = run_json("project", "list", job, "samples")["samples"]
    for samples in (together, in_the_job):
        found = sorted(
            (own["liquid_limit"], own["fines_pct"] and round(own["fines_pct"])) for own in samples
        )
        assert found == [(30, 30), (40, None)]
    assert [own["id"] for own in in_the_job if own["curves"]] == ["BH5 U4"]
