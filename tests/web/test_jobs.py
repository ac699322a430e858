"""The list of jobs; starting, restoring and copying between them."""

import os
import re
import shutil
import sqlite3
import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import httpx
import pytest
from firms import add_people, boxes, send, settings_in, signed_in, visitor
from serving import serving

from proctorlab.firm.folder import Folder
from proctorlab.project import queries
from proctorlab.project.database import Database
from proctorlab.web import guard
from proctorlab.web.app import create_app, create_firm_app
from proctorlab.web.sessions import Sessions

FORMATS = Path(__file__).parent.parent / "project" / "formats"
TEST = {"name": "x", "bulk_density": "2", "water": "15"}


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def rows_of(path, table="revisions"):
    with Database.open(path).reading() as db:
        return [tuple(row) for row in db.execute(f"SELECT * FROM {table}")]


def test_looking_changes_nothing_and_no_bad_file_stops_the_list(office, folder):
    shutil.copy(FORMATS / "1.proctorlab", folder / "old.proctorlab")
    whole = (folder / "ring-road.proctorlab").read_bytes()
    (folder / "cut.proctorlab").write_bytes(whole[:5000])
    (folder / "text.proctorlab").write_text("not a job")
    (folder / "newer.proctorlab").write_bytes(whole[:60] + (999).to_bytes(4) + whole[64:])
    before = files_in(folder)
    rows = dict(re.findall(r"<small>([\w-]+)\.proctorlab(.*?)</tr>", office.get("/").text, re.S))
    # Of the demonstration's five failures, two were closed by retests.
    assert "3 open" in rows["ring-road"] and "None" in rows["quarry"]
    assert "earlier" in rows["old"] and "newer proctorlab" in rows["newer"]
    assert "damaged" in rows["cut"] and "damaged" in rows["text"]
    for path in ("/firm", "/firm/people", "/firm/moulds", "/start", "/jobs/quarry/curves/copy"):
        assert office.get(path).status_code == 200
    assert {office.get(f"/jobs/{job}/").status_code for job in ("cut", "text", "newer")} == {503}
    assert files_in(folder) == before
    assert office.get("/jobs/old/").status_code == 200
    assert (folder / "old.proctorlab.format-1.bak").exists()


def test_the_list_follows_changes_and_does_not_wait_for_a_writer(office, folder):
    os.utime(folder / "ring-road.proctorlab", (0, 0))
    assert "3 open" in office.get("/jobs").text
    office.post("/jobs/ring-road/tests/save", data=TEST)
    assert "4 open" in office.get("/jobs").text
    with closing(sqlite3.connect(folder / "ring-road.proctorlab")) as writer:
        writer.execute("BEGIN EXCLUSIVE")
        began = time.monotonic()
        assert "being saved" in office.get("/jobs").text and time.monotonic() - began < 10


def test_a_job_keeps_to_its_own_addresses(office, folder):
    (folder / "ring-road.proctorlab").rename(folder / "A1 #2 50% é.proctorlab")
    root = "/jobs/A1%20%232%2050%25%20%C3%A9"
    assert f'href="{root}/"' in office.get("/").text
    page = office.post(f"{root}/tests/save", data=TEST)
    assert str(page.url).startswith(f"http://127.0.0.1:8350{root}/tests/")
    assert f'href="{root}/tests" aria-current' in page.text
    assert "This is a demonstration" not in page.text
    assert "This is a demonstration" in office.get("/demo/").text
    assert rows_of(folder / "quarry.proctorlab", "tests") == []


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("Ring road, phase 2/3", "ring-road-phase-2-3"),
        ("../../outside", "outside"),
        ("C:\\jobs\\a.", "c-jobs-a"),
        ("NUL", "nul-job"),
        ("com¹", "com1-job"),
        ("<b>Ærø</b>", "b-ærø-b"),
        ("道" * 200, "道" * 50),
    ],
)
def test_starting_a_job(office, folder, title, name):
    page = send(office, "/start", job=title, client="County roads", units="kN/m³")
    assert page.url.path == f"/jobs/{name}/" and "<b>" not in page.text
    own = settings_in(folder / f"{name}.proctorlab")
    assert (own.job, own.client, own.units) == (title, "County roads", "kN/m³")
    assert len(files_in(folder)) == 3 and list(folder.parent.iterdir()) == [folder]


@pytest.mark.parametrize(
    ("title", "said"), [("", "Enter a name"), ("..", "Enter a name"), ("quarry!", "already a job")]
)
def test_a_name_that_will_not_do(office, folder, title, said):
    (folder / "quarry.proctorlab").rename(folder / "QUARRY.proctorlab")
    before, page = files_in(folder), send(office, "/start", job=title, client="County roads")
    assert page.status_code == 422 and said in page.text
    assert boxes(page)["client"] == "County roads" and files_in(folder) == before


def test_an_address_cannot_leave_the_folder(office, folder):
    shutil.copy(folder / "quarry.proctorlab", folder.parent / "outside.proctorlab")
    for name in ("..%2Foutside", "..%5Coutside", "%00"):
        assert office.get(f"/jobs/{name}/tests").status_code == 404
    assert "no such job" in office.get("/jobs/quarry/curves/copy?job=../outside").text


@pytest.mark.parametrize("download", ["settings/backup", "export.json"])
def test_restoring_gives_a_new_job_whatever_the_usual_limit(office, folder, monkeypatch, download):
    monkeypatch.setattr(guard, "MOST_REQUEST_BYTES", 1000)
    files = {"file": ("ring-road.x", office.get(f"/jobs/ring-road/{download}").content)}
    before = files_in(folder)
    assert office.post("/jobs/quarry/import", files=files).status_code == 413
    assert "already a job" in office.post("/restore", files=files).text
    assert files_in(folder) == before
    assert office.post("/restore", files=files, data={"job": "Again"}).url.path == "/jobs/again/"
    assert rows_of(folder / "again.proctorlab") == rows_of(folder / "ring-road.proctorlab")
    assert files_in(folder).keys() == {*before, "again.proctorlab"}


@pytest.mark.parametrize("name", ["1.proctorlab", "1.json"])
def test_format_1_is_restored(office, folder, name):
    page = office.post("/restore", files={"file": (name, (FORMATS / name).read_bytes())})
    assert page.url.path == "/jobs/1/" and rows_of(folder / "1.proctorlab", "tests")
    assert len(files_in(folder)) == 3


def test_what_cannot_be_restored_leaves_nothing(office, folder):
    before = files_in(folder)
    whole = before["ring-road.proctorlab"]
    for content, said in (
        (b"", "not a proctorlab"),
        (b"a,b\n1,2", "not a proctorlab"),
        (b'{"proctorlab_project":2,"revisions":[', "not a sound"),
        (whole[: len(whole) // 2], "damaged"),
        (whole[:-8192] + b"\xff" * 8192, "damaged"),
        (whole[:60] + (999).to_bytes(4) + whole[64:], "newer"),
    ):
        page = office.post("/restore", files={"file": ("mine.bak", content)})
        assert page.status_code == 422 and said in page.text and str(folder) not in page.text
    assert "Choose a backup" in office.post("/restore", data={"job": "a"}).text
    assert files_in(folder) == before


def test_only_an_engineer_may_send_a_large_file(folder, monkeypatch):
    add_people(folder)
    monkeypatch.setattr(guard, "MOST_REQUEST_BYTES", 1000)
    tom = signed_in(create_firm_app(folder, Sessions()), "Tom Ash")
    assert tom.post("/restore", files={"file": ("a", b"1" * 2000)}).status_code == 413


def test_a_copied_curve_keeps_its_data_and_review(office, folder):
    typed = {"peak_density": "1.79", "peak_water": "16", "reason": "Flat top", "out-1": "yes"}
    sheet = boxes(office.get("/jobs/ring-road/curves/3")) | typed
    assert "Saved" in office.post("/jobs/ring-road/curves/save", data=sheet).text
    office.post("/start", data={"job": "Bypass"})
    address = "/jobs/bypass/curves/copy?job=ring-road"
    assert "BP1-1" in office.get(address).text
    page = office.post(address, data={"record": 3})
    note = "Copied from Demonstration job (made-up data), curve BP1-1, revision 2."
    assert note in page.text
    with Folder(folder).open("ring-road").reading() as db:
        [original] = queries.curves(db, [3])
    with Folder(folder).open("bypass").reading() as db:
        [copy] = queries.curves(db)
    assert replace(copy.test, details=copy.test.details[:-1]) == original.test
    assert original.findings and replace(copy, test=original.test) == original
    assert note in office.post("/jobs/bypass/curves/save", data=boxes(page) | {"gs": "2.71"}).text
    assert "already has a curve" in office.post(address, data={"record": 3}).text
    assert "<h1>Pit 1</h1>" in office.post(address, data={"record": 3, "name": "Pit 1"}).text
    assert "no such record" in office.post(address, data={"record": 20}).text


def test_one_job_served_alone_shows_and_changes_no_other(folder):
    client = visitor(create_app(Database.open(folder / "quarry.proctorlab")))
    other = (folder / "ring-road.proctorlab").read_bytes()
    for path in ("/jobs", "/jobs/ring-road/", "/start", "/restore", "/curves/copy?job=ring-road"):
        assert client.get(path).status_code == 404
    assert client.post("/curves/copy?job=ring-road", data={"record": 3}).status_code == 404
    assert "copied into 1 job." in send(client, "/firm", name="Acme").text
    assert (folder / "ring-road.proctorlab").read_bytes() == other


def test_serve_with_no_argument(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    with serving(None) as (_, address), httpx.Client(base_url=address, trust_env=False) as client:
        assert "<h1>Jobs</h1>" in client.get("/").text
        assert client.post("/tests/save", data=TEST).headers["location"].startswith("/tests/3")
        assert 'href="/jobs/my-job/">Overview' in client.get("/tests").text
        assert "1 to 1 of 1" in client.get("/jobs/my-job/tests").text
    assert list(files_in(tmp_path / "proctorlab")) == ["my-job.proctorlab"]


def test_starting_a_job_takes_the_users_name(office):
    send(office, "/start", job="Levee", who="A. Lee")
    assert "A. Lee" in office.get("/jobs/levee/history").text
    assert 'value="A. Lee"' in office.get("/start").text
