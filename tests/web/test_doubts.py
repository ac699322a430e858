"""What was not understood is asked about on the import page, and shown with its test."""

from proctorlab.project import queries
from proctorlab.project.revisions import specification_of

LOG = (
    "Quota:,98\n\nTest,Zone,Dry density (pcf),Moisture (%),MDD,OMC,Effort,Weather,Remarks\n"
    "X1,embankment,115.2,12,120,12,D698,Drizzle,<b>North</b> end"
)


def last(database):
    with database.reading() as db:
        [entry], _ = queries.test_entries(db, queries.TestFilter(), 1)
    return entry


def test_a_doubt_is_settled_before_saving(client, database):
    page = client.post("/import", data={"cells": LOG})
    assert "Not understood" in page.text and 'name="cell-A1:B1"' in page.text
    assert "--column" not in page.text
    client.post(page.url, data={"cell-A1:B1": "ignore", "action": "save"})
    entry = last(database)
    shown = client.get(f"/tests/{entry.record}").text
    assert entry.result.verdict == "pass" and "Drizzle" in shown and "&lt;b&gt;North" in shown
    assert "its own line, column E" in shown and "the specification, zone embankment" in shown


def test_a_doubt_outlives_an_edit_until_it_is_set_aside(client, database):
    page = client.post("/import", data={"cells": LOG})
    client.post(page.url, data={"action": "save"})
    record = last(database).record
    typed = {"record": record, "name": "X1", "zone": "embankment", "units": "pcf", "water": "12"}
    client.post("/tests/save", data=typed | {"revision": 1, "dry_density": "116"})
    assert last(database).result.verdict == "undecided"
    client.post("/tests/save", data=typed | {"revision": 2, "dry_density": "116", "set_aside": "y"})
    result = last(database).result
    assert result.verdict == "pass" and "Quota" in dict(result.test.kept)["Checked and set aside"]


def test_a_file_that_could_be_either_is_asked_about(client, database):
    cells = "Test,Dry density (Mg/m3),Water content (%)\n1,1.7,10\n2,1.8,12\n3,1.7,14"
    page = client.post("/import", data={"cells": cells})
    assert "Choose which" in page.text and "Save to the job" not in page.text
    assert "3 field tests" in client.post(page.url, data={"content": "field"}).text


def test_a_zone_in_words(client, database):
    typed = {"name": "liner", "revision": 2, "requirement": "95-100% Std, 10 to 14"}
    client.post("/specification/zone", data=typed)
    with database.reading() as db:
        zone = specification_of(db).zones[-1]
    assert (zone.max_compaction_pct, zone.min_water_pct, zone.effort.key) == (100, 10, "standard")


def test_a_remark_in_the_form_voids_a_test_until_it_is_removed(client, database):
    page = client.post("/import", data={"cells": LOG.partition("\n\n")[2]})
    client.post(page.url, data={"action": "save"})
    record = last(database).record
    assert 'name="remarks"' in client.get(f"/tests/{record}/edit").text
    typed = {"record": record, "name": "X1", "zone": "embankment", "units": "pcf", "water": "12"}
    for revision, (remark, verdict) in enumerate((("VOID", "undecided"), ("", "pass")), 1):
        changed = {"revision": revision, "dry_density": "115.2", "remarks": remark}
        client.post("/tests/save", data=typed | changed)
        result = last(database).result
        assert (result.test.remarks, result.verdict) == (remark, verdict)
