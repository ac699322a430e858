"""A job in given units, and its pages as a person reads them."""

import re
from html import unescape
from html.parser import HTMLParser

from firms import visitor
from support import EXAMPLES

from proctorlab.project import queries
from proctorlab.project.creating import create
from proctorlab.project.stored import Settings
from proctorlab.web.app import create_app


class Boxes(HTMLParser):
    """What a browser would send for a page's boxes."""

    def __init__(self, page):
        super().__init__()
        self.values, self.marked, self._select = {}, [], None
        self.feed(page.text)

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.marked += [found["name"]] if "aria-invalid" in found else []
        if tag == "select":
            self._select = found["name"]
        elif tag == "datalist":
            self._select = None
        elif (
            tag == "option"
            and self._select
            and ("selected" in found or self._select not in self.values)
        ):
            self.values[self._select] = found.get("value", "")
        elif (
            tag == "input"
            and "name" in found
            and (found.get("type") not in ("checkbox", "radio") or "checked" in found)
        ):
            self.values[found["name"]] = found.get("value") or ""


def submit(client, page, to, /, **typed):
    return client.post(to, data=Boxes(client.get(page)).values | typed)


def upload(client, name, content=None):
    return client.post("/import", files={"file": (name, content or (EXAMPLES / name).read_bytes())})


class Job:
    def __init__(self, folder, units):
        self.path = folder / "job.proctorlab"
        self.database = create(self.path, Settings(job="Ring road", units=units), "A. Lee")
        self.client = visitor(create_app(self.database))

    def take(self, name, text=None):
        page = upload(self.client, name, text and text.encode())
        return self.client.post(page.url.path, data={"action": "save"})

    def submit(self, page, to, /, **typed):
        return submit(self.client, page, to, **typed)

    def save(self, page, to, /, **typed):
        saved = self.submit(page, to, **typed)
        assert "Saved." in saved.text, re.findall(r'class="error".*', saved.text) or read(saved)
        return saved.url.path

    def boxes(self, page):
        return Boxes(self.client.get(page)).values

    def read(self, page):
        return read(self.client.get(page))

    def records(self, table):
        with self.database.reading() as db:
            return [row[0] for row in db.execute(f"SELECT record FROM {table} ORDER BY record")]

    @property
    def revisions(self):
        with self.database.reading() as db:
            return queries.count(db, "revisions")


def read(page):
    assert page.status_code < 500
    spoken = re.findall(r'(?:aria-label|placeholder|alt)="([^"]*)"', page.text)
    return " ".join(unescape(" ".join([re.sub(r"<[^>]*>", " ", page.text), *spoken])).split())
