"""What a phone would send to a small job, and pictures to go with it."""

import base64
import secrets
from io import BytesIO

from firms import visitor
from jobs import MONDAY
from PIL import Image

from proctorlab.project.database import Database
from proctorlab.web.app import create_app


def picture(size=(800, 400), kind="PNG", **options):
    Image.new("RGB", size, "ivory").save(file := BytesIO(), kind, **options)
    return file.getvalue()


class Phone:
    def __init__(self, job):
        self.client = visitor(create_app(Database.open(job.path)))
        self.job = self.pack()["job"]

    def pack(self):
        return self.client.get("/field/pack.json").json()

    def entry(self, name="1", dry="115.2", photos=(), values=(), **more):
        boxes = {"name": name, "date": MONDAY, "method": "nuclear", "units": "pcf", "curve": "C1"}
        return {
            "id": secrets.token_hex(16),
            "job": self.job,
            "kind": "test",
            "values": boxes | {"dry_density": dry, "water": "12"} | dict(values),
            "photos": [base64.b64encode(photo).decode() for photo in photos],
        } | more

    def send(self, entry):
        return self.client.post("/field/entries", json=entry).json()
