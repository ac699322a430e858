import random
import re

import pytest
from on_screen import Boxes, submit, upload

from proctorlab.design.calculator import CALCULATORS
from proctorlab.project import queries
from proctorlab.project.revisions import revision_of, specification_of
from proctorlab.project.stored import StoredCurve, decode


def test_every_link_leads_to_a_page(client):
    waiting, seen = {"/", "/lots", "/rejudge", "/demo/"}, set()
    while waiting:
        path = waiting.pop()
        seen.add(re.sub(r"\d+", "0", path))
        page = client.get(path)
        assert page.status_code == 200, path
        if "html" in page.headers["content-type"] and not path.startswith("/demo"):
            links = re.findall(r'(?:href|src)="([^"#]+)"', page.text)
            assert not [link for link in links if link.startswith(("http", "//"))]
            waiting |= {link for link in links if link[0] == "/"}
        waiting = {link for link in waiting if re.sub(r"\d+", "0", link) not in seen}
    assert len(seen) > 50


@pytest.mark.parametrize("units", ["Mg/m³", "pcf"])
def test_every_calculator_gives_its_example_the_same_in_any_units(client, units):
    submit(client, "/settings", "/settings", units=units)
    for name in CALCULATORS:
        page = client.get(f"/calculators/{name}?example=yes")
        assert page.status_code == 200 and "Source:" in page.text, name
    assert "<dd>5170</dd>" in client.get("/calculators/borrow?example=yes").text


@pytest.mark.parametrize(("units", "span"), [("Mg/m³", "6 to 30 m"), ("pcf", "19.7 to 98.4 ft")])
def test_a_calculator_shows_its_ranges_and_warns(client, units, span):
    submit(client, "/settings", "/settings", units=units)
    page = "/calculators/dynamic-compaction"
    assert f"usually {span}" in client.get(page).text
    answer = client.get(f"{page}?run=yes&tamper_t=150&drop_m=25").text
    assert f"(usually {span})" in answer and "outside the usual" in answer


@pytest.mark.parametrize("units", ["Mg/m³", "pcf"])
def test_opening_and_saving_changes_nothing(client, database, units):
    submit(client, "/settings", "/settings", units=units)
    for name in ("worksheet.csv", "us-points.csv", "field-log.csv"):
        client.post(upload(client, name).url.path, data={"action": "save"})
    with database.reading() as db:
        before = queries.count(db, "revisions")
        curves, last = (
            [row["record"] for row in queries.curve_rows(db)[0]],
            db.execute("SELECT max(record) FROM tests").fetchone()[0],
        )
    pages = [submit(client, f"/curves/{record}", "/curves/save") for record in curves]
    pages += [
        submit(client, f"/tests/{record}/edit", "/tests/save")
        for record in range(last - 14, last + 1)
        if record not in curves
    ]
    pages.append(submit(client, "/specification/zone?number=1", "/specification/zone"))
    assert all("Saved." in page.text for page in pages)
    with database.reading() as db:
        assert queries.count(db, "revisions") == before


@pytest.mark.parametrize(
    ("page", "to", "box", "text"),
    [
        ("/curves/3", "/curves/save", "dry_g1-2", "999"),
        ("/curves/3", "/curves/save", "mass-3", "6l52"),
        ("/curves/3", "/curves/save", "gs", "27"),
        ("/curves/3", "/curves/save", "mould_volume", ""),
        ("/curves/3", "/curves/save", "name", "BP1-2"),
        ("/tests/9/edit", "/tests/save", "bulk_density", "125"),
        ("/tests/9/edit", "/tests/save", "water", ""),
        ("/tests/9/edit", "/tests/save", "date", "yesterday"),
        ("/tests/9/edit", "/tests/save", "oversize", "120"),
        ("/specification/zone?number=1", "/specification/zone", "min_compaction", "0.95"),
        ("/specification/zone?number=1", "/specification/zone", "name", "Subgrade"),
    ],
)
def test_a_refused_form_keeps_what_was_typed_and_marks_the_box(client, page, to, box, text):
    sent = Boxes(client.get(page)).values | {box: text}
    response = client.post(to, data=sent)
    assert (response.status_code, Boxes(response).marked) == (422, [box])
    assert Boxes(response).values.items() >= {k: v for k, v in sent.items() if v}.items()


def test_two_people_editing_get_a_conflict(client, database):
    opened = Boxes(client.get("/curves/3")).values
    assert client.post("/curves/save", data=opened | {"gs": "2.72"}).status_code == 200
    second = client.post("/curves/save", data=opened | {"gs": "2.68"})
    assert (second.status_code, Boxes(second).values["gs"]) == (
        409,
        "2.68",
    ) and "See their change" in second.text
    with database.reading() as db:
        assert decode(revision_of(db, 3).data, StoredCurve).test.soil.gs == 2.72
    assert client.post("/curves/save", data=Boxes(second).values).status_code == 200


def test_a_worksheet_can_be_saved_while_its_tins_are_in_the_oven(client):
    typed = {
        "name": "Wet",
        "mould_mass": "4000",
        "mould_volume": "1000",
        "mass-1": "5870",
        "tare_g1-1": "20",
        "wet_g1-1": "130",
    }
    page = submit(client, "/curves/new", "/curves/save", **typed)
    assert Boxes(page).values.items() >= typed.items()
    assert (
        'data-dry="1.700"'
        in submit(client, page.url.path, "/curves/save", **{"dry_g1-1": "120"}).text
    )


def test_a_hand_peak_needs_a_reason(client):
    assert Boxes(
        submit(client, "/curves/3", "/curves/save", peak_density="1.78", peak_water="15")
    ).marked == ["reason"]


def test_columns_are_corrected_before_anything_is_saved(client, database):
    page = upload(client, "odd.csv", b"x,y\n10,106\n12,112\n14,115\n16,112\n")
    assert page.status_code == 422 and "Save to the job" not in page.text
    mapping = Boxes(page).values | {"column-A": "water", "column-B": "dry_density", "unit-B": "pcf"}
    assert "115.0 pcf" in client.post(page.url.path, data=mapping).text
    with database.reading() as db:
        assert queries.count(db, "curves") == 4
    assert "Added 1 curve" in client.post(page.url.path, data=mapping | {"action": "save"}).text
    assert "Added nothing" in client.post(page.url.path, data=mapping | {"action": "save"}).text


def test_the_demonstration_never_touches_the_job(client, database):
    submit(
        client, "/demo/specification/zone?number=1", "/demo/specification/zone", min_compaction="99"
    )
    assert "at least 99 %" in client.get("/demo/specification").text
    with database.reading() as db:
        assert specification_of(db).zones[0].min_compaction_pct == 95


def test_a_logo_that_cannot_be_drawn_is_refused_at_once(client):
    page = client.post(
        "/settings", data={"units": "pcf", "revision": 1}, files={"logo": ("a.svg", b"<svg broken")}
    )
    assert Boxes(page).marked == ["logo"]


@pytest.mark.parametrize(
    ("page", "to"),
    [
        ("/curves/3", "/curves/save"),
        ("/tests/9/edit", "/tests/save"),
        ("/specification/zone?number=1", "/specification/zone"),
        ("/settings", "/settings"),
        ("/specification/check?zone=1", None),
        ("/tests", None),
    ],
)
def test_nothing_typed_breaks_a_page(client, page, to):
    chance = random.Random(page)
    junk = [
        "",
        "0",
        "-1",
        "0.5",
        "3",
        "1e14",
        "1e-14",
        "9" * 30,
        "abc",
        "1,850",
        "²",
        "\0",
        "2 kg",
        "x" * 900,
    ]
    for _ in range(40):
        values = Boxes(client.get(page)).values
        values |= {name: chance.choice(junk) for name in chance.sample(sorted(values), 2)}
        response = (
            client.post(to, data=values)
            if to
            else client.get(page.partition("?")[0], params=values)
        )
        assert response.status_code in (200, 404, 409, 422)
    assert client.get("/").status_code == client.get("/history").status_code == 200


def latest_test(database):
    with database.reading() as db:
        [entry], _ = queries.test_entries(db, queries.TestFilter(), 1)
    return entry


def test_a_retest_is_held_to_what_its_originals_log_required(client, database):
    log = "Test,Zone,Curve,Dry density (Mg/m3),Water (%),MDD,OMC,Required (%),Oversize (%)\n"
    log += "X1,embankment,own,1.74,15,1.80,15,98,0"
    client.post(upload(client, "log.csv", log.encode()).url.path, data={"action": "save"})
    original = latest_test(database)
    submit(
        client,
        f"/tests/new?retest={original.record}",
        "/tests/save",
        dry_density="1.74",
        water="15",
    )
    retest = latest_test(database).result
    # 96.7 % meets the zone's 95, but not the log's 98.
    assert (retest.test.retest_of, retest.verdict) == ("X1", "undecided")
    assert retest.state.relative_compaction_pct == pytest.approx(96.67, abs=0.01)


def test_another_methods_calibration_is_not_carried_into_a_test(client, database):
    typed = {"bulk_density": "2.0", "water": "16", "cone_sand": "1650", "sand_density": "1.5"}
    submit(client, "/tests/new", "/tests/save", method="nuclear", name="X2", **typed)
    assert latest_test(database).result.test.readings == {"bulk_density_Mg_m3": 2, "water_pct": 16}


def test_the_list_of_curves_keeps_the_laboratorys_peak(client):
    sheet = b"MDD:,1.95\nOMC:,12\n\nw (%),Dry density\n10,1.7\n12,1.8\n14,1.85\n16,1.8\n18,1.7"
    client.post(upload(client, "audit.csv", sheet).url.path, data={"action": "save"})
    assert re.search(r"1\.950.*?differs", client.get("/curves").text, re.DOTALL)
    assert client.get("/curves/report.pdf?id=3&id=4").content.startswith(b"%PDF")
