"""One request's view of the firm, for the pages that belong to no job."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import Depends, Request
from fastapi.responses import HTMLResponse, RedirectResponse

from proctorlab.errors import InputError
from proctorlab.firm.folder import Folder
from proctorlab.firm.records import Firm, Named, mark_of, named
from proctorlab.reports.dialect import Dialect
from proctorlab.web import rights
from proctorlab.web.forms import Form
from proctorlab.web.sessions import Sessions, User
from proctorlab.web.sites import Site
from proctorlab.web.visit import Visit, message_of, redirect, render, who_is


class FirmVisit:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.folder: Folder = request.scope["site"].folder
        self.user: User = request.scope["user"]
        self.sessions: Sessions | None = request.app.state.sessions
        self.who, self.message = who_is(request), message_of(request)

    @property
    def firm(self) -> Firm:
        return self.folder.store.read()

    @property
    def dialect(self) -> Dialect:
        return Dialect.of(self.folder.store.read_or_blank().details.unit)

    @property
    def signed_in(self) -> bool:
        return self.sessions is not None

    def may(self, level: rights.Level) -> bool:
        return rights.may(self.user, level)

    def may_open(self, path: str) -> bool:
        return rights.may_open(self.user, path)

    def change(self, edit: Callable[[Firm], Firm]) -> Firm:
        """Returns the firm as it was before."""
        return self.folder.store.change(edit)

    def job(self, name: str) -> Visit:
        """The same person's visit to one of the jobs."""
        return Visit(Request({**self.request.scope, "site": Site.of(self.folder, name)}))

    def query(self, name: str) -> str:
        return self.request.query_params.get(name, "").strip()

    def page(self, template: str, status: int = 200, **context: Any) -> HTMLResponse:
        return render(template, status, visit=self, **context)

    def go(self, path: str, message: str = "") -> RedirectResponse:
        return redirect(path, message)


AtFirm = Annotated[FirmVisit, Depends(FirmVisit)]


def require_unchanged(form: Form, record: object) -> None:
    """As in a job, the second of two people to save is told, and keeps what they typed."""
    if form["seen"] != mark_of(record):
        form.values["seen"] = mark_of(record)
        raise InputError(
            "Someone changed this after you opened it, so nothing was saved. Save again to put "
            "yours in its place."
        )


def being_edited(form: Form, things: tuple[Named, ...]) -> Named | None:
    """What the form was opened on; None if it adds another."""
    if not form["was"]:
        return None
    if (found := named(things, form["was"])) is None:
        form.values["was"] = ""
        raise InputError("Someone removed this after you opened it. Save again to add it anew.")
    require_unchanged(form, found)
    return found
