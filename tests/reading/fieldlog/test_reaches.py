"""Terms that hold only at numbered places. Against 120 pcf, 110.4 is 92 % and 115.2 is 96 %."""

import pytest
from logs import check

JOB = "--mdd 120pcf"


def log(heading, *places, dry=110.4):
    lines = (f"{number},{place},{dry},12" for number, place in enumerate(places, 1))
    return "\n".join([f"Test,{heading},Dry density (pcf),Moisture (%)", *lines])


@pytest.mark.parametrize(
    ("note", "heading", "places"),
    [
        ("Sta 10+00 to 15+00: 90%", "Location", ("Sta 8+00", "Sta 12+50", "Sta 17+00")),
        ("90% between Sta 10+00 and Sta 15+00", "Station", ("8+00", "15+00", "17+00")),
        ("Ch 0+500 - 1+000:,90%", "Chainage", ("0+200", "700", "1+001")),
        ("Lots 10 to 14:,90%", "Location", ("Lot 3", "Lot 12", "Lot 20")),
        ('"Lots 4, 12 and 13: 90%"', "Lot", ("3", "12", "20")),
        ("Lot 5: 90%", "Location", ("Lot 3 lift 5", "Lot 5 lift 3", "Lot 55")),
        ("Lifts 2-3: 90%", "Lift", ("1", "2", "4")),
        ("El. 100 to 105: 90%", "Elevation", ("99.5", "102.5", "106")),
    ],
)
def test_an_easier_limit_holds_only_within_its_reach(note, heading, places):
    check(f"Required compaction:,95%\n{note}\n\n{log(heading, *places)}", "fail, pass, fail", JOB)


@pytest.mark.parametrize("note", ["From Sta 10+00", "Beyond Sta 10+00", "Sta 10+00 onwards"])
def test_a_reach_with_one_end_eases_nothing_and_may_bind_any_line(note):
    table = log("Station", "8+00", "10+00", "12+00")
    check(f"Required compaction:,95%\n{note}: 90%\n\n{table}", "fail, fail, fail", JOB)
    check(
        f"Required compaction:,90%\n{note}: 95%\n\n{table}", "undecided, undecided, undecided", JOB
    )


def test_a_line_that_does_not_say_where_it_is_may_be_within_a_stricter_reach():
    table = log("Location", "Lot 3", "Lot 7", "North pad", dry=115.2)
    check(f"Required compaction:,95%\nLots 5 to 9:,98%\n\n{table}", "pass, fail, undecided", JOB)


@pytest.mark.parametrize(
    ("peaks", "heading", "places"),
    [
        ("Lots,MDD (pcf)\n1-10,120\n11-20,128", "Location", ("Lot 4", "Lot 14", "Lot 30")),
        (
            "From chainage,To chainage,MDD (pcf)\n0+000,0+500,120\n0+500,1+000,128",
            "Chainage",
            ("0+200", "0+700", "1+200"),
        ),
    ],
)
def test_peaks_listed_by_reach(peaks, heading, places):
    table = log(heading, *places, dry=115.2)
    check(f"Required compaction:,95%\n\n{peaks}\n\n{table}", "pass 96, fail 90, undecided")


def test_a_sub_base_is_not_the_subgrade():
    layers = "Layer,Required compaction (%),MDD (pcf)\nSubgrade,95,120\nGSB,98,128"
    table = log("Layer", "Sub-grade", "Granular Sub Base", "GSB", dry=115.2)
    check(f"{layers}\n\n{table}", "pass 96, fail 90, fail 90")


def test_a_row_between_the_lines_says_which_limit_is_theirs():
    head, first, second = log("Station", "1+00", "2+00", dry=115.2).split("\n")
    limits = 'Required compaction:,"Embankment 95%, Subgrade 97%"'
    check(f"{limits}\n{head}\nEMBANKMENT\n{first}\nSUBGRADE\n{second}", "pass, fail", JOB)


def test_granular_a_is_not_granular_b():
    table = log("Material", "Gran. B", "Granular A", dry=115.2)
    peaks = "Granular A MDD (pcf):,128\n", "Granular B MDD (pcf):,120\n"
    check(f"{''.join(peaks)}Required:,95%\n\n{table}", "pass 96, fail 90")
    check(f"{peaks[1]}Required:,95%\n\n{table}", "pass 96, undecided")


def test_of_two_peaks_that_agree_on_the_verdict_the_higher_is_shown():
    peaks = "Curve,MDD (pcf),Required\nC1,116,95\nC1,120,95"
    check(f"{peaks}\n\n{log('Curve', 'C1', dry=115.2)}", "pass 96 warned")


def test_a_peak_carried_down_to_a_fill_that_cannot_be_that_soil():
    head = "Test,Dry density (pcf),Moisture (%),MDD (pcf),OMC (%),Required"
    check(f"{head}\n1,108,15,112,15,95\n2,109,15,,,\n3,116,6,,,", "pass, pass, undecided")


def test_a_limit_in_the_negative_tells_of_no_failure():
    limit = "Degree of compaction shall not be less than 95%"
    check(f"{limit}\n\n{log('Lot', '1', dry=115.2)}", "pass calm", JOB)


def test_a_title_just_over_the_headings_is_no_part_of_them():
    lines = "Test,Location,Dry density (pcf),Moisture (%),Rm\n1,Pad,115.2,12,FAILED"
    check(f"Site log\n{lines}", "undecided", f"{JOB} --min-compaction 95")


def test_a_pan_weighed_once_for_every_hole():
    lines = "Test,Hole volume (ft3),Wet soil + pan (lb),Moisture (%)\n1,0.05,6.85,12"
    # (6.85 − 0.35) / 0.05 / 1.12 = 116.07 pcf
    check(f"Pan tare (lb):,0.35\nRequired:,95%\n\n{lines}", "pass 96.7", JOB)
