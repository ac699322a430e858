"""A form is taught on the import page, by clicks on its cells."""

from proctorlab.project import queries

POINTS = "9.0\t1.74\n11.1\t1.82\n13.0\t1.86\n15.1\t1.82\n17.0\t1.75"
FORM = f"Näyte:\tK4\n\nKosteus\t<b>Tiheys</b>\n{POINTS}"


def peak_of(database, name):
    with database.reading() as db:
        [curve] = [curve for curve in queries.curves(db) if curve.id == name]
    return round(curve.max_dry_density_Mg_m3, 2)


def test_pasted_numbers_get_a_question(client, database):
    page = client.post("/import", data={"cells": POINTS})
    assert "Is column A" in page.text and "--column" not in page.text
    page = client.post(page.url, data={"answer": "wet"})
    assert 'name="cell-B" value="bulk_density"' in page.text
    client.post(page.url, data={"cell-A": "water", "cell-B": "dry_density", "action": "save"})
    assert peak_of(database, "Pasted cells") == 1.86


def test_a_click_says_what_a_cell_is_and_can_be_forgotten(client):
    page = client.post("/import", data={"cells": FORM})
    assert "&lt;b&gt;Tiheys" in page.text and "<b>Tiheys" not in page.text
    assert "Cell B1: K4" in client.post(page.url, data={"pick": "0 0 1"}).text
    said = {"picked": "0 0 1", "scope": "cell", "meaning": "sample"}
    assert 'name="cell-B1" value="sample"' in client.post(page.url, data=said).text
    assert "cell-B1" not in client.post(page.url, data={"cell-B1": "sample", "forget": "B1"}).text
    assert "Cell " not in client.post(page.url, data={"pick": "0 999 1"}).text


def test_a_form_that_is_remembered_needs_no_teaching(client, database):
    page = client.post("/import", data={"cells": FORM})
    said = {"cell-A": "water", "cell-B": "dry_density", "cell-B1": "sample"}
    assert "Kosteus" in client.post(page.url, data=said | {"action": "layout"}).text
    client.post(page.url, data=said | {"action": "save", "remember": "yes"})
    second = "\n" + FORM.replace("K4", "K5").replace("\t1.8", "\t1.9").replace("\t1.7", "\t1.8")
    client.post(client.post("/import", data={"cells": second}).url, data={"action": "save"})
    assert peak_of(database, "K5") == 1.96
    assert "Kosteus" in client.get("/settings/layout", params={"name": "Pasted cells"}).text
    assert client.get("/history").status_code == 200
    client.post("/settings/layout", data={"name": "Pasted cells"})
    assert "What are these numbers?" in client.post("/import", data={"cells": second}).text
