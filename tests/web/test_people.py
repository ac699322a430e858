"""Accounts, passwords, and the shared passphrase beside them."""

import pytest
from firms import NAMES, PASSPHRASE, PASSWORD, add_people, boxes, send, sign_in, signed_in, visitor

from proctorlab.firm import passwords
from proctorlab.firm.records import named
from proctorlab.firm.store import Store
from proctorlab.project.database import Database
from proctorlab.web.app import create_app, create_firm_app
from proctorlab.web.sessions import Sessions

NEW = {"password": "a new lift of fill", "again": "a new lift of fill"}
TOM, EVE = "/firm/people?name=Tom Ash", "/firm/people?name=Eve Ng"


@pytest.fixture
def app(folder):
    add_people(folder)
    return create_firm_app(folder, Sessions(PASSPHRASE))


def is_signed_in(client):
    return client.get("/account").url.path == "/account"


def test_hashes_are_salted_and_accents_match_however_they_were_typed():
    first, second = (passwords.hashed("caf\u00e9 by the site gate") for _ in range(2))
    assert first != second and first.startswith("scrypt$32768$8$3$")
    assert passwords.matches("cafe\u0301 by the site gate", first)
    assert not passwords.matches("cafe by the site gate", first)
    assert not passwords.matches("", "damaged")


def test_the_first_account_is_made_at_ones_own_computer_and_is_an_engineers(office, folder):
    refused = send(office, "/firm/people", name="Tom", role="technician", **NEW)
    assert "first account must be an engineer" in refused.text and boxes(refused)["name"] == "Tom"
    assert NEW["password"] not in refused.text
    assert "12 to 200" in send(office, "/firm/people", name="Eve", password="a", again="a").text
    assert "differ" in send(office, "/firm/people", name="Eve", **NEW | {"again": "b"}).text
    assert not Store(folder).path.exists()
    assert send(office, "/firm/people", name="Eve", **NEW).status_code == 200
    assert "already listed" in send(office, "/firm/people", name="e.v.e", **NEW).text
    assert NEW["password"] not in Store(folder).path.read_text()
    assert office.get("/firm").status_code == 200
    network = create_firm_app(folder, Sessions())
    assert sign_in(visitor(network), "Anyone", "").status_code == 401
    assert "as <strong>Eve<" in signed_in(network, " EVE", NEW["password"]).get("/account").text


def test_the_passphrase_has_every_right_until_there_is_an_account(folder):
    app = create_firm_app(folder, Sessions(PASSPHRASE))
    maker, other, namesake = (signed_in(app, name, PASSPHRASE) for name in ("A", "B", "eve"))
    assert other.get("/firm").status_code == 200
    assert "signed in to that account" in send(maker, "/firm/people", name="Eve", **NEW).text
    assert [client.get("/firm").status_code for client in (maker, other)] == [200, 403]
    assert other.get("/jobs/quarry/tests/new").status_code == 200 and not is_signed_in(namesake)


@pytest.mark.parametrize("name", ["Eve Ng", "eve  ng.", "Eve\u200b Ng", "Ｅve Ng"])
def test_the_passphrase_never_signs_in_under_an_accounts_name(app, name):
    assert sign_in(visitor(app), name, PASSPHRASE).status_code == 401


def test_the_passphrase_is_no_ones_password(app, folder):
    eve = signed_in(app, "Eve Ng")
    assert "cannot be used" in send(eve, TOM, password=PASSPHRASE, again=PASSPHRASE).text
    same = create_firm_app(folder, Sessions(PASSWORD))
    assert sign_in(visitor(same), "Eve Ng").status_code == 401


def test_refusals_do_not_tell_who_has_an_account_and_are_throttled(app, monkeypatch):
    send(signed_in(app, "Eve Ng"), TOM, disabled="yes")
    hashes, scrypt = [], passwords._scrypt
    monkeypatch.setattr(passwords, "_scrypt", lambda *a: hashes.append(a[2:]) or scrypt(*a))
    tries = (("Eve Ng", "wrong"), ("No One", "wrong"), ("Tom Ash", PASSWORD))
    pages = {sign_in(visitor(app), name, secret).text.replace(name, "") for name, secret in tries}
    assert len(pages) == 1 and hashes == [passwords.COST] * 3
    assert [sign_in(visitor(app), "Eve Ng", "x").status_code for _ in range(3)] == [401, 401, 429]
    assert sign_in(visitor(app), "Eve Ng").status_code == 429


def test_changes_to_an_account_reach_someone_who_is_signed_in(app):
    eve, tom = signed_in(app, "Eve Ng"), signed_in(app, "Tom Ash")
    for role, status in (("engineer", 200), ("technician", 403)):
        send(eve, TOM, role=role)
        assert tom.get("/firm").status_code == status
    send(eve, TOM, disabled="yes")
    assert not is_signed_in(tom)
    send(eve, TOM, disabled="")
    assert not is_signed_in(tom)
    tom = signed_in(app, "Tom Ash")
    send(eve, TOM, **NEW)
    assert not is_signed_in(tom) and sign_in(tom, "Tom Ash").status_code == 401
    tom = signed_in(app, "Tom Ash", NEW["password"])
    send(eve, TOM, remove="yes")
    assert not is_signed_in(tom)


def test_changing_ones_own_password(app):
    here, there = (signed_in(app, NAMES["client"]) for _ in range(2))
    assert "not your password" in here.post("/account", data=NEW | {"current": "x"}).text
    assert "is changed" in here.post("/account", data=NEW | {"current": PASSWORD}).text
    assert is_signed_in(here) and not is_signed_in(there)
    signed_in(app, NAMES["client"], NEW["password"])
    said = [here.post("/account", data=NEW | {"current": "x"}).text for _ in range(4)]
    assert ["Too many" in text for text in said] == [False, False, False, True]


@pytest.mark.parametrize("change", [{"remove": "yes"}, {"disabled": "yes"}, {"role": "client"}])
def test_the_last_engineer_stays(app, change):
    eve = signed_in(app, "Eve Ng")
    assert "last engineer" in send(eve, EVE, **change).text
    send(eve, TOM, role="engineer")
    assert send(eve, EVE, **change).status_code == 200
    assert "Name of the firm" not in eve.get("/firm").text


def test_a_stale_form_does_not_undo_a_disabling(app, folder):
    eve = signed_in(app, "Eve Ng")
    stale = boxes(eve.get(TOM))
    send(eve, TOM, disabled="yes")
    assert "Someone changed this" in eve.post("/firm/people", data=stale).text
    assert named(Store(folder).read().people, "Tom Ash").disabled


def test_grants(app, folder):
    eve, cy = signed_in(app, "Eve Ng"), signed_in(app, "Cy Lee")
    # Served by itself, one job neither shows nor drops the grants to another.
    one = signed_in(create_app(Database.open(folder / "quarry.proctorlab"), Sessions()), "Eve Ng")
    page = send(one, "/firm/people?name=Cy Lee", **{"job-quarry": "yes"})
    assert "ring-road" not in page.text and "Hilltop" in cy.get("/jobs").text
    assert named(Store(folder).read().people, "Cy Lee").jobs == ("quarry", "ring-road")
    (folder / "quarry.proctorlab").unlink()
    send(eve, "/start", job="Quarry")
    assert cy.get("/jobs/quarry/").status_code == 404


def test_with_a_damaged_store_no_one_has_any_right(app, folder):
    shared = signed_in(app, "Site office", PASSPHRASE)
    Store(folder).path.write_text("{")
    assert {shared.get(path).status_code for path in ("/firm", "/jobs", "/sign-in")} == {503}
