"""Requirements, wherever a log writes them.

Against 120.0 pcf at 12 %: 112.8 is 94 %, 115.2 is 96 %, 118.8 is 99 % and 122.4 is 102 %.
"""

import pytest
from logs import check
from support import run

from proctorlab import read_specification
from proctorlab.reading.meaning.grammar import parse

HEAD = "Test,Dry density (pcf),Moisture (%),MDD (pcf),OMC (%)"
LINES = "1,115.2,12,120,12\n2,112.8,12,120,12\n3,115.2,15,120,12"
TABLE = f"{HEAD}\n{LINES}"


def terms(text, about):
    parsed = parse(text, about)
    return None if parsed.numbers_left else {k.removesuffix("_pct"): v for k, v in parsed.terms}


@pytest.mark.parametrize(
    "text",
    [
        "95+",
        "≥95",
        ">= 95 %",
        "95 min",
        "Min. 95%",
        "not less than 95%",
        "95% or greater",
        "95% of MDD",
        "95% of maximum",
        "ninety-five (95) percent",
    ],
)
def test_ways_to_say_95(text):
    assert terms(text, "compaction") == {"min_compaction": 95}


@pytest.mark.parametrize(
    ("text", "more"),
    [
        ("95–100", {"max_compaction": 100}),
        ("95% min 100% max", {"max_compaction": 100}),
        ("min 95, max 100", {"max_compaction": 100}),
        ("95% Std", {"effort": "standard"}),
        ("95 % MPMDD", {"effort": "modified"}),
        ("95% T-180", {"effort": "t180"}),
        ("95% / ±2%", {"water_from": -2, "water_to": 2}),
        ("95/-1 to +3", {"water_from": -1, "water_to": 3}),
        ("95% at or above optimum", {"water_from": 0}),
        ("95% & ≤5% air voids", {"max_air_voids": 5}),
        ("95 / 10-14", {"min_water": 10, "max_water": 14}),
    ],
)
def test_95_and_more(text, more):
    assert terms(text, "compaction") == {"min_compaction": 95} | more


@pytest.mark.parametrize(
    ("texts", "names", "values"),
    [
        (
            "±2|OMC +/- 2%|within 2% of optimum|-2 - +2|-2,0 a +2,0|OMC-2 to OMC+2",
            "points",
            (-2, 2),
        ),
        ("Optimum ±2 percent|±2% of opt. MC|2% dry to 2% wet|-2%/+2%", "points", (-2, 2)),
        ("+3/-1|+3 -1|Opt -1/+3|1% below to 3% above optimum", "points", (-1, 3)),
        ("opt to +3|0-3|opt +0 to +3|optimum to 3% above|OMC to OMC+3", "points", (0, 3)),
        ("-3 to -1|1 to 3 dry of optimum", "points", (-3, -1)),
        ("14 to 18|14-18%|16 ± 2|between 14 and 18|14 min 18 max", "contents", (14, 18)),
        ("±20% of optimum|80-120% of OMC|0.8 to 1.2 x OMC", "share", (80, 120)),
    ],
)
def test_water_limits(texts, names, values):
    keys = {
        "points": ("water_from", "water_to"),
        "contents": ("min_water", "max_water"),
        "share": ("min_water_share", "max_water_share"),
    }[names]
    for text in texts.split("|"):
        assert terms(text, "water") == dict(zip(keys, values, strict=True)), text


@pytest.mark.parametrize("text", ["6 to OMC", "-3-1", "2", "opt+2", "±7", "see note 4 to 6"])
def test_water_limits_that_could_mean_two_things(text):
    assert terms(text, "water") is None


@pytest.mark.parametrize(
    "block",
    [
        "Required compaction:,95%\nMoisture:,±2% of optimum",
        "Spec:,95% / ±2",
        "Specification: 95% of ASTM D698 at optimum +/- 2%",
        "Compaction,95% min\nMoisture limits,-2 to +2",
        "Min. compaction,95,Moisture range,10-14",
        "Project,Required compaction (%),Moisture tolerance\nDam,95,±2",
        "Minimum compaction (%):,95,,Min moisture:,10,,Max moisture:,14",
        "All fill shall be compacted to at least 95 percent within 2 points of optimum.",
        "Compaction required = 95%; moisture spec = OMC ±2",
    ],
)
@pytest.mark.parametrize("layout", ["{0}\n\n{1}", "{0}\n{1}", "{1}\n\n{0}"])
def test_limits_around_the_table(block, layout):
    check(layout.format(block, TABLE), "pass 96 calm, fail 94, fail 96")


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Spec,Moisture Spec", "95,±2"),
        ("Requirement", "95% / 10-14"),
        ("Req'd %,Min Moisture,Max Moisture", "95,10,14"),
        ("Spec Min,Moisture Lower Limit,Moisture Upper Limit", "95,-2,+2"),
        ("Target compaction,Moisture tolerance (±)", "0.95,2"),
        ("Min % Comp,Allowable moisture range", "95,80-120% of OMC"),
        ("Required dry density (pcf),Moisture limits", "114.0,opt-2 to opt+2"),
        ("Remarks", "95% required at ±2% of optimum"),
    ],
)
def test_limits_in_columns(headings, cells):
    lines = "\n".join(f"{line},{cells}" for line in LINES.split("\n"))
    check(f"{HEAD},{headings}\n{lines}", "pass 96 calm, fail 94, fail 96")


def test_limits_in_the_headings_or_in_a_row_under_them():
    lines = "1,115.2,12,120,12,96\n2,112.8,12,120,12,94\n3,115.2,15,120,12,96"
    head = "Test,Dry density (pcf),Moisture % (OMC ±2),MDD,OMC,% Compaction (95 min)"
    check(f"{head}\n{lines}", "pass calm, fail, fail")
    check(f"{HEAD},% Compaction\nSpec,,10-14,,,95\n{lines}", "pass calm, fail, fail")
    check(f"{HEAD},% Compaction\n{lines}\nRequired,,±2,,,≥95", "pass calm, fail, fail")


def test_an_upper_limit():
    table = f"{HEAD}\n1,118.8,12,120,12\n2,122.4,11,120,12"
    for log, flags in (
        (f"Compaction:,95% min 100% max\n\n{table}", ""),
        (table, "--min-compaction 95-100"),
        (table, "--min-compaction 95 --max-compaction 100"),
        (table, "--requirement '95 to 100%'"),
    ):
        over = check(log, "pass 99, fail 102", flags)[1]
        assert [f["code"] for f in over["findings"]] == ["over-compacted"]


def test_air_voids():
    # 100 (1 - 1.77/2.7 - 0.12 × 1.77) = 13.2 %
    head = "Test,Dry density (Mg/m3),w (%),MDD,Gs,Air voids (%),Spec,Max air voids (%)"
    check(f"{head}\n1,1.77,12,1.85,2.7,13.2,95,5\n2,1.77,12,1.85,2.7,13.2,95,15", "fail, pass calm")


def test_a_placeholder_turns_off_only_its_own_line():
    log = f"{HEAD},Spec\n1,115.2,12,120,12,98\n2,115.2,12,120,12,95\n3,115.2,12,120,12,N/A"
    check(log, "fail, pass, undecided")
    check(log, "undecided, pass, pass calm", "--min-compaction 95")


def test_a_blank_takes_the_heading_before_the_line_above():
    table = f"{HEAD},Spec\n1,112.8,12,120,12,90\n2,112.8,12,120,12,"
    check(f"Required compaction:,95\n\n{table}", "pass warned, fail")
    check(table, "pass, pass")
    check(f"{HEAD},Zone,Spec\n1,112.8,12,120,12,A,90\n2,112.8,12,120,12,B,", "pass, undecided")


def test_the_effort():
    log = f"{HEAD},Proctor method\n1,115.2,12,120,12,D698\n2,115.2,12,120,12,Modified"
    check(log, "undecided, pass calm", "--min-compaction 95 --effort d1557")
    check(log, "pass calm, undecided", "--min-compaction '95% Std'")
    check(f"Spec:,95% ASTM D1557\n\n{log}", "undecided, pass calm")


@pytest.mark.parametrize(
    ("first", "note", "wanted"),
    [
        ("1*", "* 98% required in the top 12 in.", "fail, pass calm, pass calm"),
        ("1", "Test 1 requires 98% compaction", "fail, pass calm, pass calm"),
        ("1", "Note: tests 1-2 shall be 98% minimum", "fail, fail, pass calm"),
        ("1", "Building pad: 98%", "fail, pass calm, pass calm"),
        ("1", "The top 12 in. shall be compacted to 98%.", "undecided, undecided, pass calm"),
        (
            "1",
            "Results apply only to the locations tested. Tested per ASTM D6938.",
            "pass calm, pass calm, pass calm",
        ),
        (
            "1",
            "Average compaction:,97.0\nMinimum compaction:,96.0",
            "pass calm, pass calm, pass calm",
        ),
    ],
)
def test_footnotes(first, note, wanted):
    lines = (
        f"{first},115.2,12,120,12,Building pad NE\n2,115.2,12,120,12,Yard\n3,118.8,12,120,12,Yard"
    )
    check(f"Required compaction:,95\n\n{HEAD},Location\n{lines}\n\n{note}", wanted)


def test_limits_listed_by_area_or_set_between_the_lines():
    lines = "1,115.2,12,120,12,Pavement\n2,115.2,12,120,12,Trench 4"
    check(
        f"Area,Required compaction\nPavement,98\nTrench,95\n\n{HEAD},Location\n{lines}",
        "fail, pass calm",
    )
    check(f"Spec:,98% under pavement; 95% in trenches\n\n{HEAD},Location\n{lines}", "fail, pass")
    between = "1,115.2,12,120,12\n98% compaction required\n2,115.2,12,120,12"
    check(f"Required compaction:,95\n\n{HEAD}\n{between}", "pass calm, fail")


@pytest.mark.parametrize(
    ("remark", "wanted"),
    [
        ("98% required under footing", "undecided"),
        ("spec is 98", "undecided"),
        ("had 2 more passes at north end", "pass calm"),
        ("Air void 4.1%", "pass calm"),
        ("6 in lift; added 2 loads of water", "pass calm"),
        ("moisture must be 3", "undecided"),
    ],
)
def test_numbers_in_remarks(remark, wanted):
    check(f"{HEAD},Spec,Remarks\n1,115.2,12,120,12,95,{remark}", wanted)


def test_water_limits_alone_in_a_log_pass_nothing():
    check(f"{HEAD},Moisture spec\n1,100,12,120,12,±2", "undecided")


def test_a_specification_file_takes_words(saved):
    text = 'min_compaction = "95 / ±2"\n[zones.a]\n[zones.b]\nrequirement = "98-102% Mod, 10 to 14"'
    first, second = read_specification(saved(text, "a.toml")).zones
    assert (first.min_compaction_pct, first.water_from_pct, first.water_to_pct) == (95, -2, 2)
    assert (second.max_compaction_pct, second.effort.effort) == (102, "modified")
    assert (second.water_from_pct, second.min_water_pct, second.max_water_pct) == (None, 10, 14)
    assert (
        "not understood" in run("field", "-", "--min-compaction", "95 in pads", stdin=TABLE).stderr
    )


def test_limits_by_area_beside_the_tests_are_not_each_lines_own():
    lines = "1,115.2,12,120,12,Roadway,,Landscape,90\n2,115.2,12,120,12,Landscape,,Roadway,98"
    for key in ("Area", "Material"):
        check(f"{HEAD},Location,,{key},Min %\n{lines}", "fail, pass calm")


def test_sections_with_their_own_limits():
    line = "115.2,12,120,12"
    check(f"{HEAD}\nFill - 95% required\n1,{line}\nSubgrade - 98% required\n2,{line}", "pass, fail")


def test_two_blocks_of_a_form_across_the_page_keep_their_own_limits():
    block = (
        "Test,{}\nDry density (pcf),115.2,115.2\nMoisture (%),12,12\nMDD,120,120\nOMC,12,12\n"
        "Spec,{}"
    )
    check(
        f"{block.format('1,2', '95,95')}\n\n{block.format('3,4', '98,98')}",
        "pass, pass, fail, fail",
    )


@pytest.mark.parametrize(
    "note", ["Clay is placed wet of optimum", "Moisture must not be below optimum"]
)
def test_a_limit_with_no_figure(note):
    [test] = check(f"{HEAD}\n1,115.2,10.5,120,12\n\n{note}", "96", "--min-compaction 95")
    assert test["verdict"] != "pass"


def test_a_minimum_dry_density_is_never_taken_for_an_index_and_forgotten():
    head = "Minimum dry density,1.72 Mg/m3\nMaximum air voids,10%\nParticle density,2.65\n"
    # 1.96 / 1.16 = 1.690
    check(f"{head}Test,Bulk density (Mg/m3),MC (%)\n1,2.05,15\n2,1.96,16", "pass, undecided")


def test_a_column_of_efforts_alone_is_of_the_peak():
    head = "Test,Dry density (t/m3),Moisture (%),MDD (t/m3),Lab compaction,Spec"
    lines = "1,2.10,8,2.12,Standard,95% Modified\n2,2.24,6,2.26,Modified,98% Modified"
    check(f"{head}\n{lines}", "undecided, pass 99.1")


def test_a_limit_after_the_key_to_a_star_is_for_every_line():
    head = "Test,Dry density (pcf),Moisture (%),MDD (pcf),Rel. Comp. (%)"
    key = "* Denotes failing test. Minimum relative compaction is 90%."
    check(f"{head}\n1,112,11,122,92\n2,107.2,10,122,88*\n\n{key}", "pass, fail")


@pytest.mark.parametrize(
    ("spec", "places"),
    [
        ("Fill 90%; subgrade and base 95%", ("Fill", "Subgrade", "Base")),
        ("General fill 90%; building pads and roadways 95%", ("Lawn", "Building pad 3", "Roadway")),
        ("90% general fill, 95% under footings and slabs", ("Lawn", "Footing A", "Slab B")),
        ("Embankment 90%, subgrade, GSB & WMM 95%", ("Embankment", "Subgrade", "WMM")),
        (
            "95% under pads, roads and sidewalks, 90% in landscape",
            ("Landscape", "Road", "Sidewalk"),
        ),
    ],
)
def test_a_limit_for_several_places_holds_for_each(spec, places):
    lines = "".join(f"{n},{place},111.6,12\n" for n, place in enumerate(places, 1))
    head = f'MDD:,120\nRequired compaction:,"{spec}"\n\nTest,Location,Dry density (pcf),Moisture\n'
    check(head + lines, "pass, fail, fail")


def test_a_limit_for_pavements_may_be_meant_for_a_parking_lot():
    places = ("Pavement", "Parking lot", "Lawn")
    lines = "".join(f"{n},{place},111.6,12\n" for n, place in enumerate(places, 1))
    head = "MDD:,120\nSpec:,90%; 95% under pavements\n\nTest,Location,Dry density (pcf),Moisture\n"
    check(head + lines, "fail, undecided, pass")


def test_limits_by_numbered_zone():
    head = "MDD:,120\nZone 1 core:,min 98%\nZone 3 shell:,min 95%\n\n"
    lines = "Test,Zone,Lift,Dry density (pcf),Moisture\n1,1,3,116,12\n2,3,1,116,12"
    check(head + lines, "fail, pass")


def test_a_peak_and_a_limit_beside_the_name_that_the_lines_use():
    head = 'Granular A:,"SPMDD 2210 kg/m3, 100% required"\nNative:,"SPMDD 1890 kg/m3, 95% required"'
    lines = "1,Native,1820,12\n2,Granular A,2195,6\n3,Granular B,2195,6"
    check(f"{head}\n\nTest,Material,Dry density (kg/m3),Moisture\n{lines}", "pass, fail, undecided")
