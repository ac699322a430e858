"""What an engineer may decide, and what that never does."""

import pytest
from jobs import LINES, MONDAY, Job, curve_sheet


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
    assert state(job)[1] == [["2", "4"], ["9"]]


def test_a_voided_retest_closes_nothing_and_stays_void_when_its_log_comes_again(tmp_path):
    job = Job(tmp_path)
    assert state(job)[1] == [["3"]]
    job.decide("void", "6")
    job.log(*LINES)
    job.do("rejudge", "--apply")
    assert state(job) == ([*VERDICTS, "undecided"], [["2", "4"], ["3"]])
    assert "Voided by A. Lee" in job.text("--final")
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
