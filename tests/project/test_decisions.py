"""What an engineer may decide, and what that never does."""

from datetime import date

import pytest
from jobs import HEAD, LINES, MONDAY, SPECIFICATION, Job, curve_sheet


@pytest.fixture
def job(tmp_path):
    return Job(tmp_path, LINES[:5])


def state(job):
    listed = job.listed()
    return [test["verdict"] for test in listed["tests"]], listed["open_items"]


VERDICTS = ["pass", "fail", "fail", "fail", "pass"]


def test_a_failure_and_its_failed_retest_are_one_item(job):
    assert state(job) == (VERDICTS, [["2", "4"], ["3"]])


def test_an_accepted_failure_is_closed_with_its_retests_and_is_never_a_pass(job):
    job.decide("accept", "4")
    assert state(job) == (VERDICTS, [["3"]])
    for text in (job.text("--day", MONDAY), job.text("--final"), job.text()):
        assert "Accepted by A. Lee on" in text and "Deep fill" in text
    assert "Pass 1 Fail 2" in job.text("--day", MONDAY)
    job.decide("accept", "2", "--withdraw")
    assert state(job) == (VERDICTS, [["2", "4"], ["3"]])


def test_an_acceptance_lapses_when_the_result_changes(job):
    job.decide("accept", "3")
    job.log(*LINES[:2], LINES[2].replace("111.6", "101.6"), *LINES[3:5])
    assert state(job)[1] == [["2", "4"], ["3"]]


def test_a_later_failed_retest_is_not_covered_by_an_acceptance(job):
    job.decide("accept", "3")
    job.log("9,2026-03-20,Pad C,C1,108,12,3", name="later.csv")
    assert state(job)[1] == [["2", "4"], ["3", "9"]]
    assert "That does not cover test 9." in job.text("--final")
    assert "2 failures in all" in job.text("--final")
    assert "2 failures open" in job.text("--day", "2026-03-20")
    job.decide("accept", "3")
    assert state(job)[1] == [["2", "4"]]


def test_a_voided_retest_closes_nothing_and_stays_void_when_its_log_comes_again(tmp_path):
    job = Job(tmp_path)
    assert state(job)[1] == [["3"]]
    job.decide("void", "6")
    job.log(*LINES)
    job.do("rejudge", "--apply")
    assert state(job) == ([*VERDICTS, "undecided"], [["2", "4"], ["3"]])
    assert "Voided by A. Lee" in job.text("--final")
    job.log(*LINES[:5], LINES[5].replace("117.6", "117.8"))
    job.do("rejudge", "--apply")
    assert state(job) == ([*VERDICTS, "undecided"], [["2", "4"], ["3"]])
    job.decide("void", "6", "--withdraw")
    assert state(job) == ([*VERDICTS, "pass"], [["3"]])


@pytest.mark.parametrize(
    ("verb", "name", "said"),
    [
        ("accept", "1", "not an open failure"),
        ("accept", "99", "no test"),
        ("acknowledge", "C1", "no warning"),
    ],
)
def test_what_cannot_be_decided(job, verb, name, said):
    result = job.run("decide", f"--{verb}", name, "--who", "A. Lee", "--reason", "x")
    assert result.exit_code == 2 and said in result.stderr


def test_an_acknowledged_warning_is_still_printed_with_its_reason(tmp_path):
    job = Job(tmp_path, ())
    job.send("lab.csv", "\n".join(curve_sheet().split("\n")[:-1]), "--replace")
    job.log(*LINES)
    job.decide("acknowledge", "C1")
    for text in (job.text("--curves"), job.text("--day", MONDAY)):
        assert "Warnings acknowledged by A. Lee" in text and "wet of the optimum" in text
    assert {"kind": "curve", "name": "C1", "doubts": [], "outdated": None} in job.listed("review")[
        "review"
    ]


def test_a_report_that_cites_an_acknowledgement_is_outdated_when_that_is_taken_back(tmp_path):
    job = Job(tmp_path, ())
    job.send("lab.csv", "\n".join(curve_sheet().split("\n")[:-1]), "--replace")
    job.log(*LINES)
    job.decide("acknowledge", "C1")
    job.issue("--day", MONDAY)
    job.issue("--final")
    job.decide("acknowledge", "C1", "--withdraw")
    assert sorted(job.statuses()) == ["D-0001/0 outdated", "F-0001/0 outdated"]


def test_a_failure_that_was_accepted_later_was_open_on_its_day(tmp_path):
    job = Job(tmp_path)
    job.decide("accept", "3")
    # Tests 2 and 3 failed on Monday, and test 6 closes 2 on Wednesday.
    assert "2 failures open at the end" in (monday := job.text("--day", "2026-03-16"))
    assert "Accepted by A. Lee" in monday
    assert "1 failure open at the end" in job.text("--day", "2026-03-18")
    assert "No failures open" in job.text("--day", str(date.today()))


def test_a_lot_is_whole_on_the_day_of_a_voided_retest(tmp_path):
    job = Job(tmp_path, ())
    lines = [
        f"{n},2026-03-16,Pad {n},C1,{dry},12,,A" for n, dry in enumerate((116.4, 117.6, 110.4), 1)
    ]
    job.send("a.csv", "\n".join([f"{HEAD},Lot", *lines, "4,2026-03-17,Pad 3,C1,116,12,3,"]))
    job.decide("void", "4")
    # 97, 98 and 92 % have a mean of 95.7.
    assert "A 3 92.0 95.7 3.21 0.52 94.0 95 " in job.text("--day", "2026-03-17")


def test_the_final_report_gives_every_limit_that_was_used(tmp_path):
    job = Job(tmp_path)
    job.send("spec.toml", SPECIFICATION.replace("95", "93"))
    job.do("rejudge", "--apply")
    text = job.text("--final")
    assert "at least 95 %" in text and "at least 93 %" in text
    assert "Then: fail, 93.0 % at 12.0 % (required ≥ 95 %" in text


def test_one_count_can_be_corrected_alone(tmp_path):
    job, day = Job(tmp_path), ("diary", "2026-03-16", "--gauge", "G1")
    job.do(*day, "--density-count", 2500, "--moisture-count", 640)
    assert "density 2510, moisture 640" in job.do(*day, "--density-count", 2510)


def test_a_void_retest_is_no_further_failure(tmp_path):
    job = Job(tmp_path)
    job.decide("void", "4")
    assert "2 failures in all" in (text := job.text("--final")) and "Of those, 1 passed" in text


def test_an_acceptance_taken_back_leaves_its_day_as_it_was(job):
    job.issue("--day", MONDAY)
    job.decide("accept", "3")
    job.decide("accept", "3", "--withdraw")
    assert job.statuses() == ["D-0001/0 current"]


def test_a_retest_must_meet_its_own_reports_peak_too(tmp_path):
    job = Job(tmp_path, (), "min_compaction = 95")
    job.send("other.csv", curve_sheet(100).replace("C1", "C2"))
    head = "Test,Date,Location,Dry density (pcf),Moisture (%),Retest of"
    job.send("one.csv", f"MDD (pcf),115\n{head}\n1,2026-04-20,Lot 1,106,12,", "--as", "field")
    # 111 is 96.5 % of 115, and 93.3 % of 119.
    job.send("two.csv", f"MDD (pcf),119\n{head}\n2,2026-04-21,Lot 1,111,12,1", "--as", "field")
    assert all(test["open"] for test in job.listed()["tests"])


def test_a_lot_that_is_short_of_tests_is_outstanding_and_no_spot_counts_twice(tmp_path):
    job = Job(tmp_path, (), f"{SPECIFICATION}min_tests_per_lot = 3")
    head = "Test,Date,Location,Lot,Dry density (pcf),Moisture (%),Retest of"
    lines = ("1,2026-06-11,Pad A,L,116,12,", "2,2026-06-11,Pad B,L,110,12,")
    job.send("log.csv", "\n".join([head, *lines, "3,2026-06-10,Pad B,L,116,12,2"]), "--as", "field")
    assert [lot["count"] for lot in job.listed()["lots"]] == [2]
    job.decide("accept", "2")
    assert "1 lot failed or undecided" in job.text("--final")
