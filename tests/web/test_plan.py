"""The drawing runs from E 1000, N 5000 at its bottom left to E 1200, N 5100."""

from io import BytesIO

import pytest
from firms import send
from jobs import MONDAY, TUESDAY, Job
from phoning import Phone, picture
from PIL import Image

from proctorlab.field.siting import Drawing
from proctorlab.reports.plan_picture import Spot, drawing_svg

LOG = f"""Test,Date,Station,Lift,Easting,Northing,Dry density (pcf),Moisture (%),Retest of
1,{MONDAY},1+00,1,1050,5075,116,12,
2,{MONDAY},2+00,1,1100,5050,112,12,
3,{MONDAY},3+00,4,,,112,12,
4,{TUESDAY},2+00,1,1100,5050,116,12,2
5,{TUESDAY},4+00,2,9000,5050,116,12,
"""
TIES = {"x-0": 0, "y-0": 100, "easting-0": 1000, "northing-0": 5000}
TIES |= {"x-1": 100, "y-1": 0, "easting-1": 1200, "northing-1": 5100}


@pytest.fixture
def job(tmp_path):
    job = Job(tmp_path, ())
    job.send("log.csv", LOG, "--as", "field")
    return job


@pytest.fixture
def client(job):
    return Phone(job).client


def upload(client, data, **boxes):
    return client.post("/plan/drawings", files={"file": ("Site.pdf", data)}, data=boxes)


@pytest.fixture
def drawing(client):
    record = int(upload(client, picture()).url.params["drawing"])
    assert send(client, f"/plan/drawings/{record}", **TIES).status_code == 200
    return record


def pins(client, **chosen):
    plan = client.get("/plan/pins.json", params=chosen).json()
    return {name: tuple(rest) for _, name, *rest in plan["pins"]}, plan["said"]


def pin(client, name, drawing, x, **more):
    plan = client.get("/plan/pins.json").json()
    record = next(own[0] for own in (*plan["pins"], *plan["unplaced"]) if own[1] == name)
    data = {"drawing": drawing, "x": x, "y": 50, **more}
    return client.post(f"/tests/{record}/marks", data=data)


def test_tests_fall_into_place_and_the_rest_are_counted(client, drawing):
    assert pins(client) == (
        {"1": (0.25, 0.25, "pass"), "2": (0.5, 0.5, "closed"), "4": (0.5, 0.5, "pass")},
        "Not on this plan: 2 tests. Still open among them: test 3.",
    )
    assert list(pins(client, first_day=TUESDAY, lift=1)[0]) == ["4"]
    pin(client, "3", drawing, 90)
    assert pins(client)[0]["3"] == (0.9, 0.5, "fail")


def test_with_no_drawing_an_open_failure_that_is_left_out_is_named(client):
    for address in ("/", "/plan"):
        assert "Still open among them: test 3." in client.get(address).text


def test_a_lift_with_no_test_or_only_a_void_one_is_named(job, client):
    assert "No test in lift 3." in client.get("/plan").text
    job.decide("void", "5")
    assert "No test in lift 2 or 3." in job.text("--final")


def test_a_page_of_a_pdf_is_a_drawing(client):
    second = Image.new("RGB", (300, 600), "white")
    file = picture(kind="PDF", save_all=True, append_images=[second])
    record = upload(client, file, page=2).url.params["drawing"]
    assert Image.open(BytesIO(client.get(f"/plan/drawings/{record}.jpg").content)).size == (
        2048,
        4096,
    )
    assert "last page is 2" in upload(client, file, page=3).text
    assert "damaged" in upload(client, file[:200]).text
    assert "not a picture" in upload(client, b"<svg/>").text


def test_the_reports_carry_the_plan_as_of_their_day(job, drawing):
    assert "Plan: Site" in job.text("--final")
    assert "Not on this plan: 1 test. Still open among them: test 3." in job.text("--day", MONDAY)
    assert "Not on this plan: 2 tests. Still open among them: test 3." in job.text("--day", TUESDAY)


def test_moving_a_test_outdates_its_report_but_placing_one_does_not(job, client, drawing):
    job.issue("--day", MONDAY)
    pin(client, "3", drawing, 90)
    assert job.statuses() == ["D-0001/0 current"]
    pin(client, "3", drawing, 10)
    assert pins(client)[0]["3"][0] == 0.9
    pin(client, "3", drawing, 10, why="Wrong pad")
    assert job.statuses() == ["D-0001/0 outdated"]
    job.issue("--day", TUESDAY)
    send(client, f"/plan/drawings/{drawing}", why="Resurveyed", **{"easting-1": 1210})
    assert "D-0002/0 outdated" in job.statuses()


def test_the_archive_keeps_the_drawing_and_its_pins(job, client, drawing, tmp_path):
    pin(client, "3", drawing, 90)
    job.do("export", tmp_path / "all.json")
    job.path = tmp_path / "restored.proctorlab"
    job.do("import", tmp_path / "all.json")
    restored, address = Phone(job).client, f"/plan/drawings/{drawing}.jpg"
    assert pins(restored) == pins(client)
    assert restored.get(address).content == client.get(address).content
    assert "drawing" in restored.get("/history").text


def test_names_at_one_spot_do_not_print_over_each_other():
    spots = [
        Spot(n, str(n), 0.5, 0.5, look) for n, look in ((8, "closed"), (10, "closed"), (11, "pass"))
    ]
    drawing = Drawing(name="Site", picture="", preview="", width=800, height=400)
    assert ">8, 10, 11</text>" in drawing_svg(drawing, b"", spots)
