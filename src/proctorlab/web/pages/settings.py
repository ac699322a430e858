"""The job's settings, and its backup."""

import tempfile
from dataclasses import replace
from datetime import date
from pathlib import Path
from urllib.parse import quote

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.project import changes
from proctorlab.project.revisions import SETTINGS, MissingError, revision_of
from proctorlab.reports.pdf import Paper, check_logo
from proctorlab.units import unit_named, units_of
from proctorlab.web.forms import Form, Posted
from proctorlab.web.visit import NAME_COOKIE, Visit, Visiting

router = APIRouter(prefix="/settings")
_PAPERS: dict[str, Paper] = {"a4": "a4", "letter": "letter"}
_YEAR_SECONDS = 365 * 86_400


def _page(visit: Visit, form: Form) -> Response:
    units = [(unit.symbol, unit.symbol) for unit in units_of("density") if unit.symbol != "N/m³"]
    return visit.page("settings", form.status, form=form, units=units)


@router.get("")
def show(visit: Visiting) -> Response:
    with visit.database.reading() as db:
        revision = revision_of(db, SETTINGS).revision
    own = visit.settings
    values = {
        "job": own.job,
        "units": own.units,
        "paper": own.paper or "",
        "laboratory": own.laboratory,
    }
    return _page(visit, Form(values | {"who": visit.who, "revision": str(revision)}))


@router.post("")
def save(visit: Visiting, form: Posted) -> Response:
    logo = (
        form.files["logo"].data
        if "logo" in form.files
        else None
        if form["no_logo"]
        else visit.settings.logo
    )
    with form.checking({"logo": "logo"}):
        if "logo" in form.files:
            check_logo(logo or b"")
        settings = replace(
            visit.settings,
            job=form.text("job"),
            units=unit_named(form["units"], "density").symbol,
            paper=_PAPERS.get(form["paper"]),
            laboratory=form.text("laboratory"),
            logo=logo,
        )
        if not form.errors:
            with visit.changing() as db:
                changes.save_settings(db, settings, visit.who, form.whole("revision"))
            response = visit.go("/settings", "Saved.")
            response.set_cookie(
                NAME_COOKIE,
                quote(form.text("who")[:80]),
                _YEAR_SECONDS,
                httponly=True,
                samesite="strict",
            )
            return response
    return _page(visit, form)


@router.get("/layout")
def layout(visit: Visiting, name: str = "") -> Response:
    if (text := (visit.settings.layouts or {}).get(name)) is None:
        raise MissingError("The job has no such layout.")
    return visit.download(text.encode(), name, "toml")


@router.post("/layout")
def forget_layout(visit: Visiting, form: Posted) -> Response:
    with visit.changing() as db:
        changes.save_layout(db, form["name"], None, visit.who)
    return visit.go("/settings", "The layout is forgotten.")


@router.get("/backup")
def backup(visit: Visiting) -> Response:
    with tempfile.TemporaryDirectory() as folder:
        visit.database.back_up(copy := Path(folder) / "copy")
        return visit.download(
            copy.read_bytes(), f"{visit.database.path.stem} {date.today()}", "proctorlab"
        )
