"""Reviewing, deciding and issuing in the app, and the reasons that it asks for."""

import html
import re

import pytest
from firms import visitor
from jobs import MONDAY, SPECIFICATION, TUESDAY, Job

from proctorlab.project.database import Database
from proctorlab.web.app import create_app

FIRST, FAILED, OTHER_FAILED = 4, 5, 6


@pytest.fixture
def job(tmp_path):
    return Job(tmp_path)


@pytest.fixture
def client(job):
    return visitor(create_app(Database.open(job.path)))


def hidden(page):
    pairs = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', page.text)
    return {html.unescape(name): html.unescape(value) for name, value in pairs}


def issue(client, page, **more):
    return client.post("/reports/issue", data=hidden(client.get(page)) | more)


def edit(client, record, **values):
    typed = {"record": record, "revision": 1, "date": MONDAY, "curve": "C1", "water": 12}
    return client.post("/tests/save", data=typed | values)


def verdicts(job):
    return [test["verdict"] for test in job.listed()["tests"]][:3]


def test_a_failure_becomes_a_pass_only_with_a_reason(client, job):
    asked = edit(client, OTHER_FAILED, name="3", dry_density=116.1, location='Pad "C" <b>')
    assert asked.status_code == 422 and "would make it a pass" in asked.text
    assert verdicts(job) == ["pass", "fail", "fail"]
    client.post("/tests/save", data=hidden(asked) | {"why": "Digits swapped"})
    assert verdicts(job) == ["pass", "fail", "pass"]
    assert job.listed()["tests"][2]["place"] == 'Pad "C" <b>'
    assert "Reason: Digits swapped" in client.get("/history").text


@pytest.mark.parametrize(
    ("path", "data"),
    [
        (f"/history/{FIRST}", {"revision": 1, "delete": "yes"}),
        ("/history/3", {"revision": 1, "delete": "yes"}),
        ("/tests/edit", {f"test-{FIRST}": FIRST, "new_lot": "L9"}),
        (f"/days/{MONDAY}", {"weather": "Rain", "revision": 0}),
        ("/specification/zone", {"number": 1, "revision": 2, "min_compaction": 97}),
        ("/tests/save", {"name": "9", "date": MONDAY, "dry_density": 116, "water": 12}),
    ],
)
def test_every_way_under_an_issued_report_asks_why_and_outdates_it(client, job, path, data):
    assert "D-0001 is issued" in issue(client, f"/days/{MONDAY}").text
    history, asked = job.listed("history"), client.post(path, data=data)
    assert asked.status_code == 422 and "D-0001" in asked.text and job.listed("history") == history
    assert "Now outdated: D-0001" in client.post(path, data=hidden(asked) | {"why": "Slip"}).text
    assert job.statuses() == ["D-0001/0 outdated"] and "D-0001" in client.get("/review").text


def test_only_what_was_reviewed_is_issued(client, job):
    seen = hidden(client.get(f"/days/{MONDAY}"))
    edit(client, FIRST, name="1", dry_density=115.0)
    assert "changed since you opened it" in client.post("/reports/issue", data=seen).text
    assert job.statuses() == []


def test_a_second_click_does_not_issue_a_revision(client, job):
    issue(client, "/review/final")
    again = hidden(client.get("/review/final")) | {"reason": "New client"}
    for _ in range(2):
        client.post("/reports/issue", data=again)
    assert job.statuses() == ["F-0001/0 superseded", "F-0001/1 current"]


def test_the_register_gives_a_report_back_and_knows_it_again(client):
    issue(client, "/review/curves/3")
    sent = client.get("/reports/C-0001/0.pdf").content
    assert "This is C-0001" in client.post("/reports", files={"pdf": ("a.pdf", sent)}).text
    draft = client.get("/curves/3/report.pdf").content
    assert "none of the job" in client.post("/reports", files={"pdf": ("a.pdf", draft)}).text
    assert client.get("/reports/C-0001/1.pdf").status_code == 404


def test_a_decision_needs_its_reason(client, job):
    data = {"kind": "accepted", "revision": 1}
    assert client.post(f"/decide/{OTHER_FAILED}", data=data).status_code == 422
    page = client.post(f"/decide/{OTHER_FAILED}", data=data | {"reason": "Landscaping only"}).text
    assert "Landscaping only" in page and "No open failures" in client.get("/").text
    assert verdicts(job) == ["pass", "fail", "fail"]


def test_many_tests_take_another_curve_and_lot_at_once(client, job):
    from jobs import curve_sheet

    job.send("second.csv", curve_sheet(124).replace("C1", "C2"))
    data = {
        "all": "yes",
        "first_day": MONDAY,
        "last_day": MONDAY,
        "new_curve": "C2",
        "new_lot": "L1",
    }
    assert "3 changed" in client.post("/tests/edit", data=data).text
    tests = job.listed()["tests"]
    # 115.2 / 124 = 92.9 %
    assert tests[0]["relative_compaction_pct"] == pytest.approx(92.9, abs=0.05)
    assert [test["lot"] for test in tests[:5]] == ["L1", "L1", "L1", "", ""]
    assert client.post("/tests/edit", data=data | {"new_curve": "C9"}).status_code == 422


def test_a_count_is_judged_as_it_is_saved_and_a_bad_one_loses_nothing(client):
    def count(day, density, **more):
        boxes = {"gauges": 1, "gauge-0": "G1", "density-0": density, "moisture-0": 640}
        return client.post(f"/days/{day}", data=boxes | more)

    count(MONDAY, 2500)
    refused = count(TUESDAY, "25OO", narrative="Two lifts placed.")
    assert refused.status_code == 422 and "Two lifts placed." in refused.text
    assert "-4.0 %" in count(TUESDAY, 2400).text
    assert "Within limits" in count(TUESDAY, 2495, revision=1).text


def test_the_apps_own_forms_ask_why_a_failure_goes_away(client, job):
    ask = {"ask": hidden(client.get(f"/tests/{OTHER_FAILED}"))["ask"]}
    deleted = client.post(f"/history/{OTHER_FAILED}", data=ask | {"revision": 1, "delete": "yes"})
    assert "would delete it" in deleted.text
    relinked = edit(client, 8, name="5", date=TUESDAY, dry_density=116.4, retest_of="3", **ask)
    assert "which failure" in relinked.text
    client.post("/specification/zone", data={"number": 1, "revision": 2, "min_compaction": 90})
    asked = client.post("/rejudge", data=hidden(client.get("/rejudge")) | {"all": "yes"})
    assert "would make it a pass" in asked.text and verdicts(job) == ["pass", "fail", "fail"]
    client.post("/rejudge", data=hidden(asked) | {"why": "Addendum 2"})
    assert verdicts(job) == ["pass"] * 3


def test_a_failure_cannot_become_a_pass_in_two_steps(client, job):
    failed = {"name": "3", "dry_density": 111.6, "why": "Hit a rock"}
    assert "a remark cannot void it" in edit(client, OTHER_FAILED, **failed, remarks="VOID").text
    edit(client, OTHER_FAILED, **failed, curve="")
    asked = edit(client, OTHER_FAILED, name="3", dry_density=116.1, curve="C1", revision=2)
    assert "would make it a pass" in asked.text


def test_a_correction_earns_a_pass_only_by_the_latest_limit_too(client, job):
    job.send("spec.toml", SPECIFICATION.replace("95", "97"), "--reason", "Addendum")
    assert "needs ≥ 97 %" in " ".join(job.do("rejudge").split())
    edit(client, OTHER_FAILED, name="3", dry_density=115.2, why="Mistyped")  # 96.0 %
    assert verdicts(job)[2] == "fail"


def test_a_void_outlasts_a_change_of_readings(client, job):
    job.decide("void", "3")
    edit(client, OTHER_FAILED, name="3", dry_density=101.6, revision=2, why="Mistyped")
    assert verdicts(job)[2] == "undecided" and "Voided by A. Lee" in job.text("--final")
    job.decide("void", "3", "--withdraw")
    assert verdicts(job)[2] == "fail" and "3" in job.listed()["open_failures"]
