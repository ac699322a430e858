"""The server's side of the field page."""

import json
import re
from datetime import date, timedelta
from io import BytesIO

import pytest
from firms import PASSPHRASE, boxes, sign_in, visitor
from jobs import MONDAY, Job
from phoning import Phone, picture
from PIL import Image
from support import run

from proctorlab.project.database import Database
from proctorlab.web.app import create_app
from proctorlab.web.sessions import Sessions


@pytest.fixture
def job(tmp_path):
    return Job(tmp_path, ())


@pytest.fixture
def phone(job):
    return Phone(job)


def verdicts(job):
    return {test["id"]: test["verdict"] for test in job.listed()["tests"]}


def photos_of(client, record):
    addresses = re.findall(r'src="(\S+\.jpg)"', client.get(f"/tests/{record}").text)
    return [Image.open(BytesIO(client.get(address).content)) for address in addresses]


def test_an_entry_takes_effect_once_and_only_a_later_version_corrects_it(job, phone):
    first = phone.entry(dry="112.8")
    second = first | {"version": 2, "values": first["values"] | {"dry_density": "115.2"}}
    replies = [phone.send(entry) for entry in (first, first, second, first, second)]
    assert [reply["is_new"] for reply in replies] == [True, False, True, False, False]
    assert [reply["compaction"] for reply in replies] == ["94.0 %"] * 2 + ["96.0 %"] * 3
    assert verdicts(job) == {"1": "pass"}


def test_a_retry_brings_back_no_test_that_the_office_has_deleted(job, phone):
    record = phone.send(entry := phone.entry())["record"]
    phone.client.post(f"/history/{record}", data={"revision": 1, "delete": "yes"})
    assert phone.send(entry)["verdict"] == "deleted"
    assert "has changed it since" in phone.send(entry | {"version": 2})["problem"]
    assert verdicts(job) == {}


def test_readings_keep_the_units_in_which_they_were_typed(job, phone):
    # 115.2 pcf is 1845.3 kg/m³.
    assert (
        phone.send(phone.entry(dry="1845.3", values={"units": "kg/m³"}))["compaction"] == "96.0 %"
    )


@pytest.mark.parametrize(
    ("more", "problem"),
    [
        ({"job": "another"}, "another job"),
        ({"photos": [b"not a picture"]}, "not a picture"),
        ({"original": "0" * 32}, "has not arrived"),
        ({"dry": "heavy"}, "heavy"),
        ({"pin": {"drawing": 1, "x": 0.5, "y": 0.5}}, "no such"),
        ({"fix": {"latitude": 95, "longitude": 0}}, "damaged"),
        ({"id": "7"}, "damaged"),
    ],
)
def test_a_refusal_says_why_and_saves_nothing(job, phone, more, problem):
    assert problem in phone.send(phone.entry(**more))["problem"]
    assert verdicts(job) == {}


def test_two_people_start_one_day(job, phone):
    for who, gauge in (("B. Ray", "G1"), ("C. Wu", "G2")):
        values = {"technician": who, "weather": "Dry", "gauge-0": gauge, "density-0": "2500"}
        assert phone.send(phone.entry(kind="day", values=values))["state"] == "saved"
    text = job.text("--day", MONDAY)
    assert all(said in text for said in ("B. Ray; C. Wu", "Gauge G1", "Gauge G2"))
    assert text.count("Dry;") == 0


def test_the_pack_says_which_counts_would_do(job, phone):
    job.do("diary", date.today() - timedelta(1), "--gauge", "G1", "--density-count", 2500)
    [gauge] = phone.pack()["gauges"]
    assert gauge["allowed"][str(date.today())] == {"density": pytest.approx([2475, 2525], abs=0.2)}


def test_a_late_test_outdates_the_report_of_its_day_and_is_not_refused(job, phone):
    job.issue("--day", MONDAY)
    assert phone.send(phone.entry())["state"] == "saved"
    assert job.statuses() == ["D-0001/0 outdated"]


def test_a_photo_is_turned_upright_scaled_down_and_kept_in_the_archive(job, phone, tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    entry = phone.entry(photos=[picture((3200, 2400), "JPEG", exif=exif)])
    record = phone.send(entry)["record"]
    job.do("export", tmp_path / "all.json")
    job.path = tmp_path / "restored.proctorlab"
    job.do("import", tmp_path / "all.json")
    [photo] = photos_of(Phone(job).client, record)
    assert (photo.size, dict(photo.getexif())) == ((1200, 1600), {})
    assert Phone(job).send(entry)["is_new"] is False


def test_a_queue_file_is_taken_once_and_one_bad_entry_stops_no_other(job, phone):
    entries = [phone.entry("1"), {"id": 3}, phone.entry("2", "x"), phone.entry("3", "112")]
    file = json.dumps({"proctorlab_queue": 1, "entries": entries}).encode()
    for said in ("2 added, 0 here already, 2 refused", "0 added, 2 here already, 2 refused"):
        assert said in phone.client.post("/import", files={"file": ("queue.json", file)}).text
    cut = phone.client.post("/import", files={"file": ("queue.json", file[:-9])})
    assert "not a whole queue file" in cut.text
    assert verdicts(job) == {"1": "pass", "3": "fail"}


def test_next_test_keeps_the_technician_and_the_date(phone):
    record = phone.send(phone.entry(values={"technician": "B. Ray"}))["record"]
    shown = boxes(phone.client.get(f"/tests/new?after={record}"))
    assert (shown["technician"], shown["date"], shown["name"]) == ("B. Ray", MONDAY, "2")


def test_the_code_is_of_an_address_that_a_phone_can_reach(job, phone):
    assert "Only this computer" in phone.client.get("/phone").text
    app = create_app(Database.open(job.path), Sessions(PASSPHRASE), (), ["https://192.0.2.7:8350"])
    sign_in(client := visitor(app), "B. Ray", PASSPHRASE)
    assert 'alt="A QR code of https://192.0.2.7:8350/field/"' in client.get("/phone").text


@pytest.mark.parametrize(("then", "to"), [("/field/", "/field/"), ("//example.org/field/", "/")])
def test_signing_in_leads_back_to_the_field_page_alone(job, then, to):
    client = visitor(create_app(Database.open(job.path), Sessions(PASSPHRASE)))
    data = {"name": "B. Ray", "passphrase": PASSPHRASE}
    page = client.post("/sign-in", params={"then": then}, data=data, follow_redirects=False)
    assert page.headers["location"] == to


def test_a_bad_certificate_is_refused_in_words(job, tmp_path):
    (pem := tmp_path / "own.pem").write_text("not a certificate")
    assert "Give both" in run("serve", job.path, "--certificate", pem).stderr
    assert "PEM files" in run("serve", job.path, "--certificate", pem, "--key", pem).stderr


@pytest.mark.parametrize(
    ("there", "is_closed"),
    [
        ({"fix": {"latitude": 51.5002, "longitude": 0, "accuracy_m": 4}}, True),
        ({"fix": {"latitude": 51.5010, "longitude": 0, "accuracy_m": 4}}, False),
        ({"values": {"station": "18+00", "easting": "100", "northing": "200"}}, False),
    ],
)
def test_a_retest_made_elsewhere_closes_nothing(job, phone, there, is_closed):
    place = {"station": "8+00", "easting": "100", "northing": "200"}
    phone.send(
        first := phone.entry("1", "112", values=place, fix={"latitude": 51.5, "longitude": 0})
    )
    assert (
        phone.send(phone.entry("2", original=first["id"], **there))["closes_nothing"] != is_closed
    )
    assert job.listed()["tests"][0]["open"] != is_closed


def test_a_zone_that_has_tests_is_not_renamed_from_under_them(job, phone):
    job.send("spec.toml", "[zones.fill]\nmin_compaction = 95", "--replace")
    phone.send(phone.entry(values={"zone": "fill"}))
    form = boxes(phone.client.get("/specification/zone?number=1")) | {"name": "general"}
    assert "would be left with none" in phone.client.post("/specification/zone", data=form).text


def test_a_retest_sent_late_does_not_close_a_failure_made_after_it(job, phone):
    phone.send(first := phone.entry("1", "112", time="09:00:00"))
    phone.send(phone.entry("2", "112", original=first["id"], time="10:01:00"))
    phone.send(phone.entry("2", original=first["id"], time="10:00:00"))
    assert job.listed()["open_failures"] == ["2"]


def test_a_good_recount_does_not_pass_a_shot_made_under_a_bad_count(job, phone):
    job.do("diary", "2026-03-13", "--gauge", "G1", "--density-count", 2500)

    def count(figure):
        values = {"date": MONDAY, "gauge-0": "G1", "density-0": figure}
        phone.send(phone.entry() | {"kind": "day", "values": values})

    count("2350")
    assert phone.send(phone.entry(values={"gauge": "G1"}))["verdict"] == "undecided"
    count("2495")
    assert phone.send(phone.entry("2", values={"gauge": "G1"}))["verdict"] == "pass"
    job.do("rejudge", "--apply")
    assert [test["verdict"] for test in job.listed()["tests"]] == ["undecided", "pass"]
    assert "out of limits (2350)" in job.text("--day", MONDAY)
