"""Issuing, outdating, revising, and the register."""

import hashlib
import json
import random
from datetime import date

import pytest
from jobs import HEAD, LINES, MONDAY, SPECIFICATION, TUESDAY, WEDNESDAY, Job, curve_sheet
from support import run

from proctorlab.project import index, papers, register
from proctorlab.project.database import Database


@pytest.fixture
def job(tmp_path):
    return Job(tmp_path)


@pytest.fixture
def issued(job):
    for day in (MONDAY, TUESDAY, WEDNESDAY):
        job.issue("--day", day)
    return job


def outdated(job):
    return [status.split("/")[0] for status in job.statuses() if status.endswith("outdated")]


def test_an_issued_report_comes_back_byte_for_byte_whatever_happens_later(job):
    first = job.issue("--day", MONDAY)
    assert (first["number"], first["revision"]) == ("D-0001", 0)
    text = job.text("--number", "D-0001")
    assert "Authorized by A. Lee" in text and "End of report D-0001" in text
    assert "DRAFT" not in text and "DRAFT" in job.text("--day", MONDAY)
    job.send("lab.csv", curve_sheet(124), "--replace")
    job.do("rejudge", "--apply")
    job.issue("--day", MONDAY, "--reason", "The curve was corrected.")
    sent = job.pdf("--number", "d-0001", "--revision", 0).read_bytes()
    assert hashlib.sha256(sent).hexdigest() == first["sha256"]


def test_each_kind_has_its_own_numbers(job):
    which = (("--day", TUESDAY), ("--curve", "c1"), ("--day", MONDAY), ("--final",))
    assert [job.issue(*own)["number"] for own in which] == ["D-0001", "C-0001", "D-0002", "F-0001"]


def test_a_revision_needs_a_reason_says_what_changed_and_cites_the_one_before(job):
    job.issue("--day", MONDAY)
    job.send("lab.csv", curve_sheet(124), "--replace")
    assert job.statuses() == ["D-0001/0 outdated"]
    job.do("rejudge", "--apply")
    refused = job.run("issue", "--day", MONDAY, "--who", "A. Lee")
    assert refused.exit_code == 2 and "--reason" in refused.stderr
    assert job.issue("--day", MONDAY, "--reason", "The mold was mis-weighed.")["revision"] == 1
    assert job.statuses() == ["D-0001/0 superseded", "D-0001/1 current"]
    text = job.text("--number", "D-0001")
    assert "replaces D-0001 revision 0" in text and "The mold was mis-weighed." in text
    # 115.2 / 124 = 92.9 %
    assert "Test 1: MDD 120.0 to 124.0; Compaction 96.0 to 92.9; Verdict pass to fail" in text


def test_a_report_issued_before_its_tests_are_judged_again_says_so(job):
    job.send("lab.csv", curve_sheet(124), "--replace")
    job.issue("--day", MONDAY)
    assert "Judged again, it would be: fail" in job.text("--number", "D-0001")


@pytest.mark.parametrize(
    ("line", "touched"),
    [
        ("7,2026-03-19,Pad E,C1,110,12,", []),
        ("7,2026-03-19,Pad C,C1,116,12,3", []),
        (f"7,{TUESDAY},Pad E,C1,116,12,", ["D-0002"]),
        (f"7,{TUESDAY},Pad E,C1,110,12,", ["D-0002", "D-0003"]),
        (f"7,{TUESDAY},Pad C,C1,116,12,3", ["D-0002", "D-0003"]),
        ("7,2026-03-13,Pad E,C1,110,12,", ["D-0001", "D-0002", "D-0003"]),
    ],
)
def test_a_late_test_outdates_just_the_days_that_would_read_otherwise(issued, line, touched):
    issued.log(line, name="late.csv")
    assert outdated(issued) == touched


def test_what_changes_nothing_outdates_nothing(issued):
    issued.issue("--final")
    issued.issue("--curve", "C1")
    issued.log(*LINES)
    issued.log(*LINES, name="the same again.csv")
    issued.send("lab.csv", curve_sheet())
    issued.do("rejudge", "--apply")
    assert outdated(issued) == []


def test_a_specification_outdates_only_where_a_result_would_differ(issued, monkeypatch):
    monkeypatch.setattr(index, "_TESTS_AT_A_TIME", 2)
    issued.send("spec.toml", SPECIFICATION.replace("95", "96.5"), "--reason", "Addendum 2")
    # Test 1, at 96.0 %, turns, and the failures need more. The third day's tests pass as before.
    assert outdated(issued) == ["D-0001", "D-0002"]
    assert issued.listed("reports")["reports"][0]["outdated_by"] == "Addendum 2"
    assert issued.listed("history")["changes"][0]["reason"] == "Addendum 2"


def test_a_diary_changes_an_issued_day_only_with_a_reason(issued):
    refused = issued.run("diary", MONDAY, "--weather", "Rain")
    assert refused.exit_code == 2 and "D-0001" in refused.stderr and outdated(issued) == []
    assert "D-0001" in issued.do("diary", MONDAY, "--weather", "Rain", "--reason", "Left out")
    assert outdated(issued) == ["D-0001"]


def test_the_final_report_is_outdated_by_any_further_test_or_decision(job):
    job.issue("--final")
    job.decide("accept", "3")
    assert outdated(job) == ["F-0001"]
    job.issue("--final", "--reason", "Test 3 was accepted.")
    job.log("7,2026-03-19,Pad E,C1,116,12,", name="more.csv")
    assert outdated(job) == ["F-0001"]


def test_a_pdf_is_known_by_its_bytes(issued, tmp_path):
    pdf = issued.pdf("--number", "D-0002")
    assert "This is D-0002" in issued.do("verify", pdf)
    pdf.write_bytes(pdf.read_bytes() + b" ")
    assert issued.run("verify", pdf).exit_code == 1
    assert issued.run("verify", issued.pdf("--day", TUESDAY)).exit_code == 1


def test_an_archive_keeps_reports_decisions_and_diaries_and_refuses_an_altered_one(
    issued, tmp_path
):
    issued.decide("accept", "3")
    issued.do("diary", TUESDAY, "--narrative", "Placed two lifts.", "--reason", "Left out")
    issued.issue("--day", TUESDAY, "--reason", "Narrative added")
    issued.log(f"7,{WEDNESDAY},Pad E,C1,116,12,", name="late.csv")
    before = [issued.listed(what) for what in ("tests", "reports", "review", "history")]
    sent = issued.pdf("--number", "D-0002", "--revision", 0).read_bytes()
    issued.do("export", archive := tmp_path / "all.json")
    issued.path = tmp_path / "again.proctorlab"
    issued.do("import", archive)
    assert [issued.listed(what) for what in ("tests", "reports", "review", "history")] == before
    assert issued.pdf("--number", "D-0002", "--revision", 0).read_bytes() == sent
    content = json.loads(archive.read_bytes())
    content["documents"][0] = "QUJD"
    archive.write_text(json.dumps(content))
    assert "altered" in run("project", "import", tmp_path / "bad.proctorlab", archive).stderr


def test_the_queue_puts_doubts_first_and_drops_what_is_issued(job):
    def queue():
        return [(own["name"], own["doubts"]) for own in job.listed("review")["review"]]

    assert queue()[0] == (MONDAY, ["1 failed test still open"]) and len(queue()) == 4
    job.issue("--day", MONDAY)
    job.issue("--curve", "C1")
    assert [name for name, _ in queue()] == [TUESDAY, WEDNESDAY]


@pytest.mark.parametrize("seed", range(4))
def test_a_report_is_current_only_while_a_fresh_one_would_say_the_same(tmp_path, seed):
    chance, days = random.Random(seed), (MONDAY, TUESDAY, WEDNESDAY)
    job = Job(tmp_path)
    for day in days:
        job.issue("--day", day)
    for step in range(2):
        original = chance.choice(["", "", "2", "3"])
        place = {"2": "Pad B", "3": "Pad C"}.get(original, "Pad E")
        dry, day = chance.choice([110, 116]), chance.choice([*days[1:], "2026-03-19"])
        job.log(f"{7 + step},{day},{place},C1,{dry},12,{original}", name=f"{step}.csv")
    stale = outdated(job)
    for number, day in enumerate(days, 1):
        changes = job.issue("--day", day, "--reason", "Checked")["changes"]
        assert changes == ["No result has changed."] or f"D-000{number}" in stale, changes


def test_a_curve_that_replaces_another_revises_its_report(job):
    job.issue("--curve", "C1")
    job.send("lab.csv", curve_sheet(121), "--replace")
    assert job.listed("review")["review"][0]["outdated"] == "C-0001"
    assert job.run("issue", "--curve", "C1", "--who", "A. Lee").exit_code == 2
    revised = job.issue("--curve", "C1", "--reason", "Wrong mould")
    assert "120.0 pcf at 12.0 % to 121.0 pcf at 12.0 %" in revised["changes"][0]
    assert job.statuses() == ["C-0001/0 superseded", "C-0001/1 current"]


def test_a_day_is_typed_in_the_order_of_the_job(job):
    assert job.issue("--day", "03/04/2026")["day"] == "2026-03-04"


@pytest.mark.parametrize("seed", range(12))
def test_a_current_report_always_states_what_its_draft_would(tmp_path, seed):
    chance, days = random.Random(seed), (MONDAY, TUESDAY, WEDNESDAY)
    rules = SPECIFICATION + 'test_every = "100 m3"\nplaced = "900 m3"\n'
    job, lines = Job(tmp_path, (), rules), {}

    def write(number):
        day = days[min(number // 3, 2)]
        again = chance.randrange(1, number) if number > 2 and chance.random() < 0.4 else ""
        density = chance.choice((111, 112, 116, 117))
        lines[number] = f"{number},{day},Pad,C1,{density},12,{again},L{chance.randrange(2)}"

    def send():
        job.send("log.csv", "\n".join([f"{HEAD},Lot", *lines.values()]), "--replace")
        job.do("rejudge", "--apply")

    for number in range(1, 9):
        write(number)
    send()
    for day in days:
        job.issue("--day", day)
    number, change = chance.randrange(1, 7), chance.randrange(5)
    if change == 0:
        job.decide("void", str(number))
    elif change == 1:
        job.send("spec.toml", f"{rules}lot_k = 1.5")
    elif change == 2:
        job.log(f"20,{days[number % 3]},Pad,C1,116,12,{chance.choice(('', number))}", name="b.csv")
    else:
        write(number)
        send()
    with Database.open(job.path).reading() as db:
        for _, report, _ in register.entries(db, "status = 'current'"):
            stated = json.loads(register.document(db, report.facts))
            del stated["Job"]
            assert stated == papers.daily(db, date.fromisoformat(report.subject)).facts


def test_a_new_quantity_placed_outdates_the_final_report(tmp_path):
    rules = SPECIFICATION + 'test_every = "100 m3"\nplaced = "{} m3"\n'
    job = Job(tmp_path, specification=rules.format(200))
    job.issue("--day", MONDAY)
    job.issue("--final")
    job.send("spec.toml", rules.format(900))
    assert outdated(job) == ["F-0001"]


def test_a_row_that_a_calculator_would_judge_otherwise_gives_more_digits(tmp_path):
    # 113.945 / 120 is 94.95 %, which passes; but it is shown as 113.9, which gives 94.9 %.
    job = Job(tmp_path, [f"1,{MONDAY},Pad,C1,113.945,12,", f"2,{MONDAY},Pad,C1,113.93,12,"])
    assert job.text("--day", MONDAY).count("Unrounded, dry / MDD is 113.945 / 120.000") == 1
