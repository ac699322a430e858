"""One request's view of the job: its file, its settings, who is asking, and how to answer."""

import base64
import re
import secrets
import sqlite3
from collections import OrderedDict
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Generic, TypeVar
from urllib.parse import quote, unquote, urlencode

from fastapi import Depends, Request
from fastapi.responses import HTMLResponse, RedirectResponse, Response
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from proctorlab.errors import listed
from proctorlab.firm.records import Firm
from proctorlab.project import queries
from proctorlab.project.creating import login_name
from proctorlab.project.names import given_names
from proctorlab.project.outdating import changing
from proctorlab.project.revisions import settings_of
from proctorlab.reports import calculation_words, curve_words, field_words, spec_words
from proctorlab.reports.dialect import AS_WRITTEN, Dialect
from proctorlab.web import rights, wording
from proctorlab.web.american import American
from proctorlab.web.sites import DEMONSTRATION, Site, root_of

if TYPE_CHECKING:
    from proctorlab.reports.figure import Chart

_T = TypeVar("_T")

NAME_COOKIE = "proctorlab_name"
PAGE_SIZE = 50
_LONGEST_REASON = 500
_MEDIA_TYPES = {"pdf": "application/pdf", "json": "application/json"}


def inline(chart: "Chart") -> str:
    """A chart as an image's address. As an image, nothing in it can act on the page."""
    return "data:image/svg+xml;base64," + base64.b64encode(chart.svg().encode()).decode()


_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_TEMPLATES.globals.update(
    curve_words=curve_words,
    field_words=field_words,
    spec_words=spec_words,
    calculation_words=calculation_words,
)
_TEMPLATES.filters.update(wording.FILTERS, thousands="{:,}".format)
_AMERICAN = _TEMPLATES.overlay(extensions=[American])


def compile_templates() -> None:
    for name in _TEMPLATES.list_templates():
        _TEMPLATES.get_template(name)
        _AMERICAN.get_template(name)


def render(template: str, status: int = 200, **context: Any) -> HTMLResponse:
    dialect = context.get("dialect") or getattr(context.get("visit"), "dialect", AS_WRITTEN)
    page = (_AMERICAN if dialect.us else _TEMPLATES).get_template(f"{template}.html")
    with wording.speaking(dialect):
        return HTMLResponse(page.render(context), status)


class Shelf(Generic[_T]):
    """Keeps the latest few things between one request and the next, each under a secret key."""

    def __init__(self, most: int) -> None:
        self._most, self._things = most, OrderedDict[str, _T]()

    def put(self, thing: _T) -> str:
        key = secrets.token_urlsafe(12)
        self._things[key] = thing
        while len(self._things) > self._most:
            self._things.popitem(last=False)
        return key

    def get(self, key: str) -> _T | None:
        return self._things.get(key)


_MESSAGES = Shelf[str](500)


def redirect(address: str, message: str = "") -> RedirectResponse:
    said = f"{'&' if '?' in address else '?'}said={_MESSAGES.put(message)}" if message else ""
    return RedirectResponse(address + said, 303)


def message_of(request: Request) -> str | None:
    return _MESSAGES.get(request.query_params.get("said", ""))


def who_is(request: Request) -> str:
    return (
        request.scope.get("who")
        or unquote(request.cookies.get(NAME_COOKIE, ""))[:80]
        or login_name()
    )


def with_name_kept(response: Response, name: str) -> Response:
    """Where no one signs in, the browser remembers who is using it."""
    response.set_cookie(
        NAME_COOKIE, quote(name[:80]), 365 * 86_400, httponly=True, samesite="strict"
    )
    return response


class Visit:
    def __init__(self, request: Request) -> None:
        site: Site = request.scope["site"]
        self.site, self.user = site, request.scope["user"]
        self.request, self.root, self.database = request, site.root, site.database()
        with self.database.reading() as db:
            self.settings = settings_of(db)
        self.unit = self.settings.unit
        self.outdated: list[str] = []
        """The reports that this request has outdated."""

    @property
    def signed_in(self) -> bool:
        return bool(self.request.scope.get("who"))

    @property
    def who(self) -> str:
        return who_is(self.request)

    def may(self, level: rights.Level) -> bool:
        return rights.may(self.user, level)

    def may_open(self, path: str) -> bool:
        return rights.may_open(self.user, path)

    @cached_property
    def firm(self) -> Firm:
        return self.site.folder.store.read_or_blank() if self.site.folder else Firm()

    @property
    def is_demonstration(self) -> bool:
        return self.root == DEMONSTRATION

    @property
    def has_other_jobs(self) -> bool:
        return self.site.folder is not None and self.site.folder.has_many

    @property
    def home(self) -> str:
        """The overview. Where there are many jobs, the root's is taken by their list."""
        return f"{root_of(self.site.job) if self.has_other_jobs else self.root}/"

    @property
    def section(self) -> str:
        return str(self.request.scope["route"].path).split("/")[1]

    @property
    def message(self) -> str | None:
        return message_of(self.request)

    @cached_property
    def pending(self) -> int:
        with self.database.reading() as db:
            return queries.count(db, "pending")

    @cached_property
    def unchecked(self) -> int:
        """Tests that a wide change has not yet been tried on."""
        with self.database.reading() as db:
            return queries.count(db, "stale")

    @property
    def dialect(self) -> Dialect:
        return Dialect.of(self.unit, lambda: self._names)

    @cached_property
    def _names(self) -> list[str]:
        with self.database.reading() as db:
            return given_names(db)

    @property
    def why(self) -> str:
        """The reason that came with the form, if one was asked for."""
        return " ".join(self._posted.get("why", "").split())[:_LONGEST_REASON]

    @property
    def _posted(self) -> dict[str, str]:
        return dict(self.request.scope.get("posted", {}))

    def changing(self, reason: str = "") -> AbstractContextManager[sqlite3.Connection]:
        """Every page changes the job through this."""
        return changing(
            self.database, self.who, reason or self.why, self.outdated, asking=self.is_asked
        )

    @property
    def is_asked(self) -> bool:
        """Our own forms say so. A program that posts to the same address need give no reason."""
        return "ask" in self._posted

    def ask_why(self, problem: str, box: str = "why") -> HTMLResponse:
        """A page that sends the same form again, with a reason."""
        action = self.request.scope["raw_path"].decode("latin-1").partition("?")[0]
        return self.page("why", 422, problem=problem, box=box, values=self._posted, action=action)

    def query(self, name: str) -> str:
        return self.request.query_params.get(name, "").strip()

    def number(self, name: str) -> int:
        """A whole number from the address; 0 if there is none."""
        return int(self.query(name)) if re.fullmatch(r"[0-9]{1,12}", self.query(name)) else 0

    @property
    def offset(self) -> int:
        return max(self.number("page") - 1, 0) * PAGE_SIZE

    def pages(self, total: int) -> dict[str, Any]:
        """What the pager shows."""
        page, others = (
            self.offset // PAGE_SIZE + 1,
            [
                (k, v)
                for k, v in self.request.query_params.multi_items()
                if k not in ("page", "said")
            ],
        )

        def link(to: int) -> str:
            return "?" + urlencode([*others, ("page", to)])

        last = min(self.offset + PAGE_SIZE, total)
        return {
            "first": self.offset + 1,
            "last": last,
            "total": total,
            "newer": page > 1 and link(page - 1),
            "older": last < total and link(page + 1),
        }

    def page(self, template: str, status: int = 200, **context: Any) -> HTMLResponse:
        return render(template, status, visit=self, root=self.root, unit=self.unit, **context)

    def go(self, path: str, message: str = "") -> RedirectResponse:
        if self.outdated:
            message += f" Now outdated: {listed(sorted(self.outdated), most=8)}."
        return redirect(self.home if path == "/" else self.root + path, message)

    def download(self, data: bytes, name: str, suffix: str) -> Response:
        stem = re.sub(r"[^\w .()-]+", "_", name)[:80].strip(" .") or "proctorlab"
        disposition = f"attachment; filename*=UTF-8''{quote(stem)}.{suffix}"
        return Response(
            data,
            media_type=_MEDIA_TYPES.get(suffix, "application/octet-stream"),
            headers={"Content-Disposition": disposition},
        )


def picture(chart: "Chart | None") -> Response:
    return Response(chart.svg(), media_type="image/svg+xml") if chart else Response(status_code=404)


Visiting = Annotated[Visit, Depends(Visit)]
