"""A job of format 1, made from lenient/log.csv, whose verdicts today's rules would not all give."""

import shutil
from pathlib import Path

import pytest
from support import pdf_pages, run, run_json

FOLDER = Path(__file__).parent / "lenient"
AS_ISSUED = ["fail", "pass", "fail", "pass", "pass", "pass", "fail"]


@pytest.fixture
def job(tmp_path):
    return shutil.copyfile(FOLDER / "1.proctorlab", tmp_path / "job.proctorlab")


def state(job):
    result = run_json("project", "list", job)
    return [test["verdict"] for test in result["tests"]], result["open_failures"]


def test_nothing_changes_until_it_is_judged_again(job):
    assert state(job) == (AS_ISSUED, ["7"])
    listed = run("project", "rejudge", job).stdout
    assert "does not close 1" in listed and "does not close 3" in listed and "2 tests" in listed
    assert "Import their logs again" in " ".join(listed.split())
    assert state(job) == (AS_ISSUED, ["7"])
    run("project", "rejudge", job, "--apply")
    assert state(job) == (AS_ISSUED, ["1", "3", "7"])


def test_its_log_imported_again_adds_no_test(job):
    said = " ".join(run("project", "import", job, FOLDER / "log.csv").stdout.split())
    assert "Added" not in said and state(job) == (AS_ISSUED, ["7"])
    run("project", "rejudge", job, "--apply")
    # Format 1 did not read the column in which the log fails test 5.
    assert state(job) == ([*AS_ISSUED[:4], "undecided", "pass", "fail"], ["1", "3", "5", "7"])
    assert "7 had been imported before" in run("project", "import", job, FOLDER / "log.csv").stdout


def test_a_new_retest_is_held_to_an_old_failures_terms(job, saved):
    log = "Test,Date,Dry density (pcf),Moisture (%),Retest of\n8,2026-03-18,115.2,{},7"
    run("project", "import", job, saved(log.format(14.5)))
    assert state(job) == ([*AS_ISSUED, "fail"], ["7", "8"])


def test_a_report_gives_the_limits_that_its_log_stated(job, tmp_path):
    run("project", "report", job, tmp_path / "day.pdf", "--day", "2026-03-17")
    assert "at least 95 %" in " ".join(pdf_pages(tmp_path / "day.pdf")[0].split())
