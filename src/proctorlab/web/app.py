"""Put the pages together."""

import tempfile
import threading
from collections.abc import Collection
from functools import cache
from pathlib import Path

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import Response
from starlette.exceptions import HTTPException
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from proctorlab.errors import InputError
from proctorlab.project.creating import create_demonstration
from proctorlab.project.database import Database, FileError
from proctorlab.project.revisions import ConflictError, MissingError
from proctorlab.web.guard import Guard
from proctorlab.web.pages import (
    calculators,
    curves,
    field,
    history,
    imports,
    outside_curves,
    overview,
    settings,
    sign_in,
    specification,
)
from proctorlab.web.sessions import Sessions
from proctorlab.web.visit import Site, render

DEMONSTRATION = "/demo"
_STATUSES = {MissingError: 404, ConflictError: 409, FileError: 503}


def _problem(request: Request, error: Exception) -> Response:
    status, message = _STATUSES.get(type(error), 422), str(error)
    if isinstance(error, HTTPException):
        status, message = (
            error.status_code,
            "There is no such page." if error.status_code == 404 else error.detail,
        )
    elif isinstance(error, RequestValidationError):
        status, message = 404, "There is no such page."
    return render("problem", status, message=message, root=request.app.state.site.root)


def _pages(site: Site) -> FastAPI:
    app = FastAPI(openapi_url=None, docs_url=None, redoc_url=None)
    app.state.site = site
    # Before the curves, whose /curves/{record} would take its address.
    app.include_router(outside_curves.router)
    for module in (overview, imports, curves, field, specification, calculators, history, settings):
        app.include_router(module.router)
    for kind in (InputError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, _problem)
    return app


def create_app(
    database: Database, sessions: Sessions | None = None, hosts: Collection[str] = ()
) -> ASGIApp:
    """With `sessions`, everyone must sign in, and the app may be reached from other computers."""
    making = threading.Lock()

    @cache
    def scratch() -> tuple[Database, tempfile.TemporaryDirectory[str]]:
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        return create_demonstration(Path(folder.name) / "demonstration.proctorlab"), folder

    def demonstration() -> Database:
        """Kept in a file of its own, so that made-up tests never mix with real ones."""
        with making:
            return scratch()[0]

    app = _pages(Site(lambda: database))
    if sessions:
        app.state.sessions = sessions
        app.include_router(sign_in.router)
    app.mount("/static", StaticFiles(directory=Path(__file__).parent / "static"))
    app.mount(DEMONSTRATION, _pages(Site(demonstration, DEMONSTRATION)))
    return Guard(app, sessions, hosts)
