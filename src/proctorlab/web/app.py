"""Put the pages together."""

import tempfile
import threading
from collections.abc import Callable, Collection, Iterable
from functools import cache
from pathlib import Path

from fastapi import APIRouter, Depends, FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import RedirectResponse, Response
from starlette.exceptions import HTTPException
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Receive, Scope, Send

from proctorlab.errors import InputError
from proctorlab.firm.folder import Folder, NoSuchJobError, name_of
from proctorlab.project.creating import create_demonstration
from proctorlab.project.database import Database, FileError
from proctorlab.project.outdating import ReasonNeededError
from proctorlab.project.revisions import ConflictError, MissingError
from proctorlab.web import rights
from proctorlab.web.guard import Guard
from proctorlab.web.pages import (
    calculators,
    copying,
    curves,
    days,
    decisions,
    equipment,
    field,
    firm,
    history,
    imports,
    jobs,
    outside_curves,
    overview,
    people,
    phone,
    plan,
    reports,
    samples,
    settings,
    sign_in,
    specification,
)
from proctorlab.web.sessions import Sessions
from proctorlab.web.sites import DEMONSTRATION, Site
from proctorlab.web.visit import Visit, render

_STATUSES = {
    rights.ForbiddenError: 403,
    MissingError: 404,
    NoSuchJobError: 404,
    ConflictError: 409,
    FileError: 503,
}
# Some come before the curves, which would take "copy" for a curve's number.
JOB_PAGES = (
    overview,
    imports,
    copying,
    outside_curves,
    curves,
    samples,
    field,
    specification,
    calculators,
    history,
    settings,
    reports,
    days,
    decisions,
    phone,
    plan,
)
FIRM_PAGES = (jobs, firm, people, equipment)


def _problem(request: Request, error: Exception) -> Response:
    status, message = _STATUSES.get(type(error), 422), str(error)
    if isinstance(error, HTTPException):
        status, message = (
            error.status_code,
            "There is no such page." if error.status_code == 404 else error.detail,
        )
    elif isinstance(error, RequestValidationError):
        status, message = 404, "There is no such page."
    # The way out must not lead back into a job that cannot be opened.
    root = "" if isinstance(error, NoSuchJobError | FileError) else request.scope["site"].root
    return render("problem", status, message=message, root=root)


def _reason_needed(request: Request, error: Exception) -> Response:
    return Visit(request).ask_why(str(error))


def _elsewhere(_: Request, error: Exception) -> Response:
    assert isinstance(error, rights.Elsewhere)
    return RedirectResponse(error.address, 303)


def _pages(routers: Iterable[APIRouter]) -> FastAPI:
    app = FastAPI(
        openapi_url=None, docs_url=None, redoc_url=None, dependencies=[Depends(rights.check)]
    )
    for router in routers:
        app.include_router(router)
    for kind in (InputError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, _problem)
    app.add_exception_handler(ReasonNeededError, _reason_needed)
    app.add_exception_handler(rights.Elsewhere, _elsewhere)
    return app


def _at(site_of: Callable[[Scope], Site], app: ASGIApp) -> ASGIApp:
    """One set of pages serves every job; each request is told which job is its own."""

    async def placed(scope: Scope, receive: Receive, send: Send) -> None:
        scope["site"] = site_of(scope)
        await app(scope, receive, send)

    return placed


def create_app(
    database: Database,
    sessions: Sessions | None = None,
    hosts: Collection[str] = (),
    reachable_at: Collection[str] = (),
) -> ASGIApp:
    """One job, at the root.

    With `sessions`, everyone must sign in, and the app may be reached from other computers.
    """
    return _app(
        Folder(database.path.parent, database),
        name_of(database.path),
        sessions,
        hosts,
        reachable_at,
    )


def create_firm_app(
    folder: Path,
    sessions: Sessions | None = None,
    hosts: Collection[str] = (),
    root_job: str = "",
    reachable_at: Collection[str] = (),
) -> ASGIApp:
    """Every job in a folder. The pages of `root_job`, but for its overview, are at the root too."""
    return _app(Folder(folder), root_job, sessions, hosts, reachable_at)


def _app(
    folder: Folder,
    root_job: str,
    sessions: Sessions | None,
    hosts: Collection[str],
    reachable_at: Collection[str],
) -> ASGIApp:
    making = threading.Lock()

    @cache
    def scratch() -> tuple[Database, tempfile.TemporaryDirectory[str]]:
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        return create_demonstration(Path(folder.name) / "demonstration.proctorlab"), folder

    def demonstration() -> Database:
        """Kept in a file of its own, so that made-up tests never mix with real ones."""
        with making:
            return scratch()[0]

    of_a_job, first = [module.router for module in JOB_PAGES], APIRouter()
    if folder.has_many:
        first.add_api_route("/", jobs.listing)
    if sessions:
        first.include_router(sign_in.router)
    app = _pages([first, *(module.router for module in FIRM_PAGES), *of_a_job])
    app.state.sessions = sessions
    app.mount("/static", StaticFiles(directory=Path(__file__).parent / "static"))
    job = _pages(of_a_job)
    app.mount(DEMONSTRATION, _at(lambda _: Site(demonstration, DEMONSTRATION), job))
    if folder.has_many:
        app.mount("/jobs/{job}", _at(lambda s: Site.of(folder, s["path_params"]["job"]), job))
    return Guard(
        _at(lambda _: Site.of(folder, root_job, ""), app),
        sessions,
        hosts,
        folder.store,
        reachable_at,
    )
