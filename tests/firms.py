"""A firm to test with: its accounts, and what a browser would send for its forms."""

import asyncio
import html
import re

from starlette.testclient import TestClient

from proctorlab.firm import passwords
from proctorlab.firm.people import new_stamp
from proctorlab.firm.records import Firm, Person
from proctorlab.firm.store import Store
from proctorlab.project.database import Database
from proctorlab.project.revisions import settings_of

PASSWORD = "six passes of the roller"
PASSPHRASE = "sheepsfoot on clay"
NAMES = {"engineer": "Eve Ng", "technician": "Tom Ash", "client": "Cy Lee"}


def add_people(folder, granted=("ring-road",)):
    stored = passwords.hashed(PASSWORD)
    people = tuple(
        Person(
            name=name,
            role=role,
            password=stored,
            stamp=new_stamp(),
            jobs=granted * (role == "client"),
        )
        for role, name in NAMES.items()
    )
    Store(folder).change(lambda _: Firm(people=people))


def visitor(app, address="http://127.0.0.1:8350"):
    """On the server's own kind of loop. Under wine, the usual one has slept through a call."""
    loop = {"loop_factory": asyncio.SelectorEventLoop}
    return TestClient(app, base_url=address, backend_options=loop)


def sign_in(client, name, password=PASSWORD):
    data = {"name": name, "passphrase": password}
    return client.post("/sign-in", data=data, follow_redirects=False)


def signed_in(app, name, password=PASSWORD):
    client = visitor(app)
    assert sign_in(client, name, password).status_code == 303
    return client


def boxes(page):
    """The text boxes, hidden values, ticks and choices of a page."""
    found = {}
    for tag in re.findall(r"<input [^>]*>", page.text):
        own = dict(re.findall(r'(\w+)="([^"]*)"', tag))
        if own.get("type") not in ("checkbox", "radio", "file") or " checked" in tag:
            found[own["name"]] = own.get("value", "")
    for name, options in re.findall(r'<select [^>]*?name="(\w+)"(.*?)</select>', page.text, re.S):
        chosen = re.search(r'value="([^"]*)" selected', options)
        found[name] = (chosen or re.search(r'value="([^"]*)"', options))[1]
    return {html.unescape(name): html.unescape(value) for name, value in found.items()}


def send(client, address, /, files=None, **typed):
    data = boxes(client.get(address)) | typed
    return client.post(address.partition("?")[0], data=data, files=files)


def settings_in(path):
    with Database.open(path).reading() as db:
        return settings_of(db)
