"""The daily and final reports, as a client reads them."""

import re

import pytest
from jobs import LINES, MONDAY, SPECIFICATION, TUESDAY, WEDNESDAY, Job
from support import pdf_pages, run

PLACE = "Retaining wall 4 backfill behind the north-east return beside the transformer pad"


@pytest.fixture
def job(tmp_path):
    return Job(tmp_path)


def test_a_day_states_its_own_position(tmp_path):
    job = Job(tmp_path, specification=SPECIFICATION + 'test_every = "100 m3"\nplaced = "400 m3"')
    monday, tuesday, wednesday = (job.text("--day", day) for day in (MONDAY, TUESDAY, WEDNESDAY))
    assert "2 failures open" in monday and "3 tests made, 4 required" in monday
    assert "retest" not in monday.casefold()
    assert "2 failures open" in tuesday and "Retest 4 on 03/17/2026: fail, 94.5 %" in tuesday
    assert "1 failure open" in wednesday and "4 tests made, 4 required" in wednesday


def test_a_log_by_itself_gives_the_same_day(job, tmp_path):
    files = ("--curves", tmp_path / "lab.csv", "--spec", tmp_path / "spec.toml")
    run("field", tmp_path / "log.csv", *files, "--report", tmp_path / "a.pdf", "--day", MONDAY)
    text = pdf_pages(tmp_path / "a.pdf")[0]
    assert "2 failures open" in text and "retest" not in text.casefold() and "DRAFT" not in text


def test_a_row_can_be_checked_with_a_calculator(tmp_path):
    job = Job(tmp_path, ())
    head = "Test,Date,Location,Curve,Method,Probe depth (in),Wet density (pcf),Moisture (%)"
    head += ",Oversize (%),Oversize Gs,Oversize moisture (%)"
    job.send("log.csv", f"{head}\n1,{MONDAY},Pad,C1,Nuclear,6,134.2,10,20,2.6,2", "--as", "field")
    # 134.2 / 1.10 = 122.0; 1 / (0.8 / 120 + 0.2 / (2.6 × 62.4)) = 126.6; 122.0 / 126.6 = 96.4 %
    text = job.text("--day", MONDAY)
    assert re.search(r"Nuclear 6 in 134\.2 10\.0 122\.0 C1 126\.6 10\.0 .* 96\.4 pass", text)
    assert "MDD corrected for 20 % oversize; uncorrected 120.0 pcf" in text


@pytest.mark.parametrize("paper_of", ["pcf", "Mg/m3"])
def test_ten_tests_with_everything_fit_one_page(tmp_path, paper_of):
    details = ("job-number", "site", "contact", "contractor", "laboratory", "address")
    flags = [f"--{name}=The {name} of this job" for name in details] + ["--units", paper_of]
    lines = [f"{n},{MONDAY},{PLACE},C1,{110 if n < 4 else 116},12," for n in range(1, 11)]
    job = Job(tmp_path, lines, flags=flags)
    diary = (
        "--weather",
        "Clear, 60 F",
        "--technician",
        "B. Ray",
        "--narrative",
        "Placed fill. " * 25,
    )
    job.do("diary", MONDAY, *diary, "--gauge=G1", "--density-count=2510", "--moisture-count=640")
    job.issue("--day", MONDAY)
    [page] = pdf_pages(job.pdf("--number", "D-0001"))
    assert page.count("transformer pad") == 10
    for words in ("Acme Homes", "The job-number", "The contractor", "Clear, 60 F", "B. Ray"):
        assert words in page
    assert "Gauge G1 Standard counts: density 2510, moisture 640" in page


def test_a_day_with_no_tests(job):
    job.do("diary", "2026-03-19", "--narrative", "Rained off.")
    job.issue("--day", "2026-03-19")
    text = job.text("--number", "D-0001")
    assert "No tests were made" in text and "Rained off." in text and "1 failure open" in text


def test_a_count_is_judged_at_once_and_a_day_without_one_is_noted(tmp_path):
    job = Job(tmp_path, ())
    count = ("--gauge=G1", "--moisture-count=640")
    job.do("diary", MONDAY, *count, "--density-count=2500")
    # 2400 is 4 % under 2500.
    assert "-4.0 %" in job.do("diary", TUESDAY, *count, "--density-count=2400")
    lines = [f"{n},{day},Pad,Nuclear,116,12" for n, day in enumerate((MONDAY, TUESDAY, WEDNESDAY))]
    head = "Test,Date,Location,Method,Dry density (pcf),Moisture (%)"
    job.send("log.csv", "\n".join([head, *lines]), "--as", "field")
    assert [test["verdict"] for test in job.listed()["tests"]] == ["pass", "undecided", "pass"]
    assert "No standard count is recorded" in job.text("--day", WEDNESDAY)


def test_the_final_report_accounts_for_every_failure(job):
    text = job.text("--final")
    assert "1 failure still open" in text and "2 failures in all" in text
    assert "Closed by retest 6 on 03/18/2026, 98.0 %" in text and "Retest 4 on 03/17/2026" in text
    job.log(*LINES[:2], LINES[2].replace("111.6", "116.1"), *LINES[3:])
    job.do("rejudge", "--apply", "--reason", "Digits swapped in the log")
    text = job.text("--final")
    assert "Nothing is open" in text
    assert re.search(
        r"Test 3 Then: fail, 93\.0 %.* Now: pass, 96\.8 %.*Digits swapped in the log", text
    )


def test_no_report_carries_our_own_talk(tmp_path):
    job = Job(tmp_path, ())
    job.send(
        "lab.csv",
        "Sample,Water (%),Dry density (pcf)\nC1,6,110\nC1,9,118\nC1,12,120\nC1,14,118",
        "--replace",
    )
    head = "Test,Date,Curve,Dry density (pcf),Moisture (%),Quota"
    job.send("log.csv", f"{head}\n1,{MONDAY},C1,116,12,98", "--as", "field")
    for text in (job.text("--day", MONDAY), job.text("--final"), job.text(), job.text("--curves")):
        assert not re.search(r"--\w|Read its review|not-bracketed|not-understood", text), text
