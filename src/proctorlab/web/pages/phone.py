"""The field page, which works with no signal; what it sends; and how a phone finds it."""

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Annotated
from urllib.parse import urlsplit

import segno
from fastapi import APIRouter, Depends, Request
from fastapi.responses import JSONResponse, Response

from proctorlab.web import phone_entries
from proctorlab.web.guard import is_loopback
from proctorlab.web.phone_pack import pack_of
from proctorlab.web.visit import Visit, Visiting

router = APIRouter()
_WEB = Path(__file__).parent.parent
_KEPT = ("base.css", "parts.css", "mark.svg", "mark.png", "plan_view.js", "field/*")


@cache
def _static_files() -> tuple[list[str], str]:
    """Those that the page needs, and a mark that changes when any of them does."""
    files = sorted(file for pattern in _KEPT for file in (_WEB / "static").glob(pattern))
    contents = b"".join(file.read_bytes() for file in (*files, _WEB / "templates" / "field.html"))
    addresses = [f"/{file.relative_to(_WEB).as_posix()}" for file in files]
    return addresses, hashlib.sha256(contents).hexdigest()[:12]


async def _body(request: Request) -> bytes:
    return await request.body()


@router.get("/field/")
def field_page(visit: Visiting) -> Response:
    return visit.page("field")


@router.get("/field/worker.js")
def worker(visit: Visiting) -> Response:
    files, version = _static_files()
    settings = json.dumps({"files": files, "version": f"{version}-{visit.unit.us:d}"})
    script = f"const SETTINGS = {settings};\n{(_WEB / 'static' / 'worker.js').read_text('utf-8')}"
    return Response(script, media_type="text/javascript")


@router.get("/field/manifest.json")
def manifest(visit: Visiting) -> Response:
    name = visit.settings.job or "proctorlab"
    return JSONResponse(
        {
            "name": f"{name}: field tests",
            "short_name": name[:20],
            "start_url": "./",
            "scope": "/",
            "display": "standalone",
            "theme_color": "#15263a",
            "background_color": "#ffffff",
            "icons": [{"src": "/static/mark.png", "sizes": "512x512", "type": "image/png"}],
        },
        media_type="application/manifest+json",
    )


@router.get("/field/pack.json")
def pack(visit: Visiting) -> Response:
    return JSONResponse(pack_of(visit))


@router.post("/field/entries")
def receive(visit: Visiting, body: Annotated[bytes, Depends(_body)]) -> Response:
    reply = phone_entries.receive(visit, body)
    return JSONResponse(reply, 200 if reply["state"] == "saved" else 422)


def import_queue(visit: Visit, data: bytes) -> Response:
    replies = [phone_entries.receive(visit, entry) for entry in phone_entries.entries_in(data)]
    return visit.page("queue", replies=replies)


@router.get("/phone")
def how_to_reach(visit: Visiting) -> Response:
    request, origins = visit.request, list(visit.request.scope["reachable_at"])
    if not is_loopback(urlsplit(f"//{request.headers['host']}").hostname or ""):
        # Behind a proxy, only the browser knows whether the way in is encrypted.
        is_secure = request.headers.get("referer", "").startswith("https:")
        origins = [f"{'https' if is_secure else request.url.scheme}://{request.headers['host']}"]
    addresses = [f"{origin}{visit.root}/field/" for origin in origins]
    codes = [(own, segno.make_qr(own).svg_data_uri(scale=6, light="white")) for own in addresses]
    return visit.page("phone", codes=codes)
