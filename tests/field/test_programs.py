"""A program may set, change or empty the fields that hold a test's terms."""

from dataclasses import replace

import pytest

from proctorlab import read_field_tests
from proctorlab.field import FieldTest, Reference, Zone, judge
from proctorlab.lab import Oversize, Soil

TEST = FieldTest(id="1", readings={"dry_density_Mg_m3": 1.85, "water_pct": 12})
PEAK = Reference(max_dry_density_Mg_m3=1.9, optimum_water_content_pct=12)


def verdicts(*tests, **limits):
    return [result.verdict for result in judge(tests, specification=Zone(**limits)).results]


@pytest.mark.parametrize("repeated", [True, False])
def test_a_retest_keeps_the_stones_of_its_peaks_soil(repeated):
    # 1.85 is 97.4 % of 1.9, and 92 % of that peak with a fifth of stones.
    stony = replace(PEAK, soil=Soil(gs=2.7, oversize=Oversize(retained_pct=20)))
    retest = replace(TEST, id="2", retest_of="1", reference=stony if repeated else None)
    assert verdicts(replace(TEST, reference=stony), retest, min_compaction_pct=95) == ["fail"] * 2


@pytest.mark.parametrize(
    ("emptied", "verdict"),
    [
        (["reference"], "undecided"),
        (["oversize"], "undecided"),
        (["min_compaction_pct"], "fail"),
        (["oversize", "min_compaction_pct"], "pass"),
    ],
)
def test_a_field_that_is_emptied_withdraws_what_the_file_said(saved, emptied, verdict):
    log = "Dry density (Mg/m3),Moisture (%),MDD,Required (%),Oversize (%)\n1.85,12,1.9,98,20"
    [test] = read_field_tests(saved(log, "log.csv"))
    assert verdicts(replace(test, **dict.fromkeys(emptied)), min_compaction_pct=95) == [verdict]


def test_a_program_may_ask_for_limits_of_water_alone():
    assert verdicts(replace(TEST, reference=PEAK, water_limits_pct=(-2, 2))) == ["pass"]
