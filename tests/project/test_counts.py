"""Standard counts in a job. 2300 is 8 % under 2500, and ±1 % is allowed."""

from datetime import date

import pytest
from jobs import MONDAY, TUESDAY, Job

from proctorlab.firm.records import Firm, Gauge
from proctorlab.firm.store import Store

HEAD = "Test,Date,Gauge,Dry density (pcf),Moisture (%)"


def count(job, day, density, gauge="G1", *flags):
    return job.do("diary", day, "--gauge", gauge, "--density-count", density, *flags)


def verdict_with(job, gauge):
    job.send("log.csv", f"{HEAD}\n1,{TUESDAY},{gauge},116,12", "--as", "field")
    return job.listed()["tests"][0]["verdict"]


@pytest.mark.parametrize(
    ("gauge", "verdict"),
    [(name, "undecided") for name in ("G1", "g1", "#G-1", "", "Troxler 3440")] + [("g 2", "pass")],
)
def test_a_bad_count_holds_back_any_gauge_that_has_no_good_one(tmp_path, gauge, verdict):
    job = Job(tmp_path, ())
    count(job, MONDAY, 2500)
    count(job, TUESDAY, 2300)
    count(job, TUESDAY, 2900, "G2")
    assert verdict_with(job, gauge) == verdict


def test_the_command_line_knows_the_firms_gauges(tmp_path):
    gauge = Gauge(name="G1", calibrated=date(2026, 3, 1), factory_density_count=2500)
    Store(tmp_path).change(lambda _: Firm(gauges=(gauge,)))
    job = Job(tmp_path, ())
    assert "-7.9 % from the factory count" in count(job, TUESDAY, 2300, "g1")
    assert verdict_with(job, "G1") == "undecided"


def test_correcting_a_count_outdates_a_later_day_that_was_held_against_it(tmp_path):
    job = Job(tmp_path, ())
    for day in (MONDAY, TUESDAY):
        count(job, day, 2500)
        job.issue("--day", day)
    count(job, MONDAY, 2600, "G1", "--reason", "Misread")
    assert sorted(job.statuses()) == ["D-0001/0 outdated", "D-0002/0 outdated"]
