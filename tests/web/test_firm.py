"""What a firm enters once, and the file that holds it."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date

import pytest
from firms import boxes, send, settings_in

from proctorlab.firm.records import Gauge, Mould
from proctorlab.firm.store import FILE_NAME, Store

LOGO = b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'
FORM = "Näyte:\tK4\n\nKosteus\tTiheys\n9.0\t1.74\n11.1\t1.82\n13.0\t1.86\n15.1\t1.82\n17.0\t1.75"
TAUGHT = {"cell-A": "water", "cell-B": "dry_density", "cell-B1": "sample", "action": "save"}


def test_details_reach_new_and_old_jobs_but_units_only_new_ones(office, folder):
    (folder / "bad.proctorlab").write_text("x")
    typed = {"name": "Ash & <Co>", "address": "1 Pit Lane", "units": "kN/m³", "paper": "letter"}
    page = send(office, "/firm", files={"logo": ("a.svg", LOGO)}, **typed)
    assert "copied into 2 jobs. Not copied into bad" in page.text and "<Co>" not in page.text
    send(office, "/start", job="New")
    old, new = (settings_in(folder / f"{name}.proctorlab") for name in ("quarry", "new"))
    for own in (old, new):
        assert (own.laboratory, own.address, own.logo) == ("Ash & <Co>", "1 Pit Lane", LOGO)
    assert (old.units, old.paper, new.units, new.paper) == ("pcf", None, "kN/m³", "letter")
    assert "Saved. Not copied" in send(office, "/firm").text


def test_a_blank_clears_only_what_came_from_the_firm(office, folder):
    send(office, "/firm", name="Acme", address="1 Pit Lane")
    own = {"address": "Site hut", "job_number": "J-7", "site": "East", "contact": "Cy"}
    send(office, "/jobs/quarry/settings", files={"logo": ("a.svg", LOGO)}, **own)
    send(office, "/firm", address="")
    quarry = settings_in(folder / "quarry.proctorlab")
    assert {name: getattr(quarry, name) for name in own} == own and quarry.logo == LOGO
    assert settings_in(folder / "ring-road.proctorlab").address == ""


def test_a_bad_logo_or_a_second_editor_loses_nothing(office, folder):
    page = send(office, "/firm", files={"logo": ("a.svg", b"<svg broken")}, name="Acme")
    assert page.status_code == 422 and not Store(folder).path.exists()
    send(office, "/firm", name="First")
    page = office.post("/firm", data=boxes(page))
    assert "Someone changed" in page.text and Store(folder).read().details.name == "First"
    office.post("/firm", data=boxes(page))
    assert Store(folder).read().details.name == "Acme"


def test_gauges(office, folder):
    typed = {"name": "G1", "serial": "3440", "calibrated": "2024-03-01", "density_count": "2710"}
    for fault in ({"calibrated": "soon"}, {"calibrated": "2999-01-01"}, {"density_count": "-4"}):
        page = send(office, "/firm/gauges", **typed | fault)
        assert page.status_code == 422 and boxes(page)["serial"] == "3440"
    send(office, "/firm/gauges", **typed)
    assert "already listed" in send(office, "/firm/gauges", **typed | {"name": "g 1"}).text
    send(office, "/firm/gauges?name=G1", name="Yellow")
    assert Store(folder).read().gauges == (
        Gauge(
            name="Yellow", serial="3440", calibrated=date(2024, 3, 1), factory_density_count=2710
        ),
    )
    send(office, "/firm/gauges?name=Yellow", remove="yes")
    assert Store(folder).read().gauges == ()


def test_a_mould_does_not_drift_and_starts_a_worksheet_in_each_jobs_units(office, folder):
    assert (
        "Check the figure" in send(office, "/firm/moulds", name="M", mass="4.2", volume="944").text
    )
    assert "Enter the empty" in send(office, "/firm/moulds", name="M", mass="4212").text
    send(office, "/firm/moulds", name="M", mass="4212.5", volume="944")
    metric_form = boxes(office.get("/firm/moulds?name=M"))
    send(office, "/firm", units="pcf")
    assert "Saved" in office.post("/firm/moulds", data=metric_form).text
    send(office, "/firm/moulds?name=M", name="M4")
    assert Store(folder).read().moulds == (Mould(name="M4", mass_g=4212.5, volume_cm3=944),)
    send(office, "/firm/moulds", name="US", mass="9.35", volume="0.0333")
    assert boxes(office.get("/firm/moulds?name=US"))["mass"] == "9.35"
    us, metric = (
        boxes(office.get(f"/jobs/{j}/curves/new?mould=US")) for j in ("quarry", "ring-road")
    )
    assert (us["mould_mass"], us["mould_volume"]) == ("9.35", "0.0333")
    assert float(metric["mould_mass"]) == pytest.approx(9.35 * 453.59237)


def test_a_layout_from_one_job_is_known_to_the_next_and_copied_when_used(office, folder):
    def pasted(root, cells=FORM):
        return office.post(f"{root}/import", data={"cells": cells})

    office.post(pasted("/jobs/ring-road").url, data=TAUGHT | {"remember": "yes"})
    plain = "Water content (%)\tDry density (Mg/m3)\n10\t1.7\n12\t1.8\n14\t1.85\n16\t1.8"
    office.post(pasted("/jobs/quarry", plain).url, data={"action": "save"})
    page = pasted("/jobs/quarry")
    assert "<h2>K4</h2>" in page.text and not settings_in(folder / "quarry.proctorlab").layouts
    assert "Added 1 curve" in office.post(page.url, data={"action": "save"}).text
    assert settings_in(folder / "quarry.proctorlab").layouts == Store(folder).read().layouts != {}
    office.post("/firm/layouts", data={"name": "Pasted cells"})
    office.post(pasted("/demo").url, data=TAUGHT | {"remember": "yes"})
    assert not Store(folder).read().layouts and "<h2>K4</h2>" in pasted("/jobs/quarry").text
    office.post("/jobs/quarry/settings/layout", data={"share": "Pasted cells"})
    assert list(Store(folder).read().layouts) == ["Pasted cells"]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"{", "damaged"),
        (b"\xff", "damaged"),
        (b'{"proctorlab_firm": 1, "details": {"units": "feet"}}', "damaged"),
        (b'{"proctorlab_firm": 2, "people": 5}', "newer"),
    ],
)
def test_a_store_that_cannot_be_read_is_left_alone_and_stops_no_job(office, folder, content, said):
    Store(folder).path.write_bytes(content)
    assert said in office.get("/").text and "Hilltop" in office.get("/").text
    assert office.get("/jobs/quarry/curves/new").status_code == 200
    assert said in office.post("/firm/layouts", data={"name": "a"}).text
    assert Store(folder).path.read_bytes() == content


def test_the_store_is_private_whole_and_loses_no_change(tmp_path, monkeypatch):
    def add(name):
        # A store of its own, as another program would have.
        Store(tmp_path).change(lambda firm: replace(firm, layouts=firm.layouts | {name: ""}))

    (left_by_a_crash := tmp_path / f".{FILE_NAME}.part").write_text("{")
    os.utime(left_by_a_crash, (0, 0))
    add("first")
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add, "abcdefghijkl"))
    assert len(Store(tmp_path).read().layouts) == 13
    assert os.name == "nt" or Store(tmp_path).path.stat().st_mode & 0o777 == 0o600

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ValueError, match="nothing was changed"):
        add("last")
    assert len(Store(tmp_path).read().layouts) == 13
    assert [path.name for path in tmp_path.iterdir()] == [FILE_NAME]
