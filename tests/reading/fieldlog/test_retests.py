"""Retests as logs write them. Against 120 pcf, 110 fails, and 115.2 is 96 %."""

import pytest
from logs import check
from support import run_json

JOB = "--mdd 120pcf --omc 12 --min-compaction 95"
READ = "Dry density (pcf),Moisture (%)"
GOOD, BAD = "115.2,12", "110,12"


@pytest.mark.parametrize(
    ("heading", "first", "second", "name"),
    [
        *(("Remarks", "", "", name) for name in ("4R", "4-R1", "4RT", "R4", "4 (retest)", "4A")),
        *(("Remarks", "", text, "9") for text in ("Retest of #4", "RT of test no. 004", "Retest")),
        ("Remarks", "", "Retest of 3/16 test #4 after 2 more passes", "9"),
        ("Remarks", "Failed; see retest 9", "", "9"),
        ("Remarks", "", "Retest", "4"),
        ("Retest of", "", "#4", "9"),
        ("Original test", "", "4", "9"),
        ("Retest no.", "9", "", "9"),
        ("Retest", "9", "4", "9"),
        ("Retested by", "9", "", "9"),
        ("Retest?", "N", "Y", "9"),
        ("Retest #", "", "1", "4A"),
    ],
)
def test_ways_to_name_the_original(heading, first, second, name):
    lines = (
        f"1,3/16/2026,Pad B,{BAD},\n4,3/16/2026,Pad A,{BAD},{first}\n"
        f"{name},3/17/2026,Pad A,{GOOD},{second}"
    )
    tests = check(
        f"Test,Date,Location,{READ},{heading}\n{lines}", "fail open, fail closed, pass calm", JOB
    )
    assert [test["retest_of"] for test in tests] == [None, None, "4"]


@pytest.mark.parametrize(
    ("names", "places"),
    [("1 1L 1R", "CL L R"), ("1 2 1A", "A B B"), ("1 2 R1", "A A B")],
)
def test_names_that_only_look_like_retests(names, places):
    lines = zip(names.split(), places.split(), (BAD, GOOD, GOOD), strict=True)
    check(f"Test,Location,{READ}\n" + "\n".join(map(",".join, lines)), "fail open, pass, pass", JOB)


@pytest.mark.parametrize(
    ("heading", "one", "other", "closes"),
    [
        ("Location", "Building pad NE", "Storm trench", False),
        ("Location", "Lot 7", "Lot 8", False),
        ("Location", "Building pad NE", "Bldg pad northeast - reworked", True),
        ("Location", "Lot 7", "Retest of #1", True),
        ("Location", "Building 1 lift 1", "Building 1 lift 2", False),
        ("Location", "Lot 1 lift 2", "Lot 2 lift 1", False),
        ("Location", "Sta 50+50", "Sta 12+50", False),
        ("Location", "Rt shoulder", "Lt shoulder", False),
        ("Side", "LHS", "RHS", False),
        ("Lot", "7", "8", False),
        ("Zone", "Embankment", "Trench", False),
        ("Latitude", "51.5010", "51.5250", False),
        ("Latitude", "51.5010", "51.5011", True),
        ("Chainage (km)", "12.35", "14.9", False),
        ("Elev", "FG - 2", "FG", False),
        ("Lift", "Subgrade 1", "Base 1", False),
        ("Lift", "Lift 1", "1st", True),
        ("Lift", "1", "4", False),
        ("Elev", "101.0", "95.0", False),
        ("Elev", "101.0", "101.1", True),
        ("Station", "10+00", "14+00", False),
        ("Station", "10+00", "10+05", True),
    ],
)
def test_a_retest_elsewhere_closes_nothing(heading, one, other, closes):
    log = f"Test,{heading},{READ},Retest of\n1,{one},{BAD},\n2,{other},{GOOD},1"
    check(log, "fail closed, pass calm" if closes else "fail open, pass warned", JOB)


@pytest.mark.parametrize(
    ("lines", "wanted"),
    [
        ("1,125,,95,{G},\n2,120,,95,{G},\n3,,,95,{G},1", "fail open, pass, fail 92.2"),
        ("1,120,,98,{G},\n2,120,,90,{G},\n3,120,,,{G},1", "fail open, pass, fail"),
        ("1,120,20,95,{G},\n2,120,,95,{G},1", "fail open, fail 91"),
        ("1,120,,98,{G},\n2,120,,95,{G},1", "fail open, pass warned"),
        ("1,125,,95,{G},\n2,120,,95,{G},1", "fail open, pass warned"),
        ("1,120,,95,{B},\n2,120,,90,{G},1", "fail closed, pass calm"),
        ("1,120,,98,{B},\n2,120,,95,{B},1\n3,120,,,{G},2", "fail open, fail closed, pass warned"),
        ("1,120,,9S,{G},\n2,120,,95,{G},1", "undecided open, pass warned"),
    ],
)
def test_a_retest_is_held_to_its_originals_terms(lines, wanted):
    check(f"Test,MDD,Rock (%),Spec,{READ},Retest of\n" + lines.format(G=GOOD, B=BAD), wanted)


def test_the_original_outranks_the_heading():
    log = (
        f"Required compaction:,90\n\nTest,MDD,Spec,{READ},Retest of\n1,120,98,{BAD},\n"
        f"2,120,,{GOOD},1"
    )
    check(log, "fail open, fail")


@pytest.mark.parametrize(
    ("place", "remark", "wanted"),
    [
        ("Pad B", "Retest of #2", "fail closed, fail open"),
        ("", "Retest of #2 from 3/16", "fail closed, fail open"),
        ("Trench", "Retest of #2", "fail open, fail closed"),
        ("", "Retest of #2", "fail open, fail open"),
    ],
)
def test_numbers_that_recur(place, remark, wanted):
    lines = (
        f"2,3/16/2026,Pad B,{BAD},\n2,3/17/2026,Trench,{BAD},\n1,3/18/2026,{place},{GOOD},{remark}"
    )
    check(f"Test,Date,Location,{READ},Remarks\n{lines}", f"{wanted}, pass", JOB)


def test_chains():
    names = {"1": BAD, "1R": GOOD, "1R2": BAD, "2": BAD, "2R": BAD, "2RR": GOOD}
    wanted = ["fail closed", "pass", "fail open", "fail closed", "fail closed", "pass"]
    lines = [f"{name},{readings}" for name, readings in names.items()]
    for way in (1, -1):
        check(f"Test,{READ}\n" + "\n".join(lines[::way]), ", ".join(wanted[::way]), JOB)


def test_one_retest_for_two_failures_and_a_line_that_names_two_originals():
    head = f"Test,{READ},Remarks\n1,{BAD},\n2,{BAD},"
    check(f"{head}\n3,{GOOD},Retest of tests 1 and 2", "fail closed, fail closed, pass", JOB)
    check(f"{head}\n1R,{GOOD},Retest of #2", "fail open, fail open, pass warned", JOB)
    check(f"{head}\n3,{GOOD},Retest", "fail open, fail open, pass warned", JOB)


@pytest.mark.parametrize(
    "remark", ["Not a retest of #1", "Retest of #1 pending", "Retest of #1 not done - covered"]
)
def test_a_retest_that_was_not_made(remark):
    check(f"Test,{READ},Remarks\n1,{BAD},\n2,{GOOD},{remark}", "fail open, 96", JOB)


def test_a_count_of_attempts_is_no_tests_number():
    log = f"Test,{READ},Retest no.\n1,{BAD},\n2,{BAD},\n2,{GOOD},1"
    check(log, "fail open, fail closed, pass", JOB)


def test_a_retest_does_not_close_a_later_test_of_its_day():
    lines = f"1,3/17/2026,Pad A,{GOOD},Retest of #3\n3,3/17/2026,Pad A,{BAD},"
    check(f"Test,Date,Location,{READ},Remarks\n{lines}", "pass warned, fail open", JOB)


def test_letters_across_one_section_are_no_retests():
    lines = f"4,200,CL,{BAD}\n4A,200,3m L,{GOOD}\n4B,200,3m R,{GOOD}"
    check(f"Test,Chainage,Offset,{READ}\n{lines}", "fail open, pass, pass", JOB)


@pytest.mark.parametrize(
    "remark",
    [
        "Contractor to rework area of test 1 for retest",
        "Retest of last week's failed test",
        "Contractor to retest #1",
        "Rework and retest #1",
    ],
)
def test_words_that_are_no_retest_of_this_failure(remark):
    lines = f"1,3/16/2026,Pad,{BAD},\n2,3/17/2026,Pad,{GOOD},{remark}"
    check(f"Test,Date,Location,{READ},Remarks\n{lines}", "fail open, 96", JOB)


@pytest.mark.parametrize("water", ["moisture", "water content"])
def test_a_retest_on_the_line_of_its_original(water):
    head = f"Test,{READ},Retest dry density (pcf),Retest {water} (%)"
    check(f"{head}\n1,{BAD},,\n2,{BAD},{GOOD}", "fail open, fail closed, pass 96", JOB)


def test_a_retest_with_no_result_leaves_the_failure_in_its_lot():
    head = "MDD:,120\nRequired:,95\n\nTest,Lot,Dry density (pcf),Moisture (%),Retest of,Remarks\n"
    lines = "1,A,116.4,12,,\n2,A,108,12,,\n3,A,116.4,12,2,Gauge not seated"
    [lot] = run_json("field", "-", stdin=head + lines)["lots"]
    assert (lot["lowest_pct"], lot["undecided"]) == (pytest.approx(90), 1)
