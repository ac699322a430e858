"""The job's settings, and its backup."""

import tempfile
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.firm.layouts import with_layouts, without_layout
from proctorlab.project import changes
from proctorlab.project.revisions import SETTINGS, MissingError, revision_of
from proctorlab.reading.cells.source import Source
from proctorlab.units import unit_named
from proctorlab.web.forms import Form, Posted
from proctorlab.web.settings_form import ABOUT_THE_JOB, PAPER, PAPERS, UNITS, logo_from
from proctorlab.web.visit import Visit, Visiting, with_name_kept

router = APIRouter(prefix="/settings")
_TEXTS = ("address", *(box.name for box in ABOUT_THE_JOB))


def _page(visit: Visit, form: Form) -> Response:
    return visit.page(
        "settings", form.status, form=form, units=UNITS, paper=PAPER, about=ABOUT_THE_JOB
    )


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
        **{name: getattr(own, name) for name in _TEXTS},
    }
    return _page(visit, Form(values | {"who": visit.who, "revision": str(revision)}))


@router.post("")
def save(visit: Visiting, form: Posted) -> Response:
    texts: dict[str, Any] = {name: form.text(name) for name in _TEXTS if name in form.values}
    with form.checking({"logo": "logo"}):
        settings = replace(
            visit.settings,
            job=form.text("job"),
            units=unit_named(form["units"], "density").symbol,
            paper=PAPERS.get(form["paper"]),
            laboratory=form.text("laboratory"),
            logo=logo_from(form, visit.settings.logo),
            **texts,
        )
        if not form.errors:
            with visit.changing() as db:
                changes.save_settings(db, settings, visit.who, form.whole("revision"))
            return with_name_kept(visit.go("/settings", "Saved."), form.text("who"))
    return _page(visit, form)


@router.get("/layout")
def layout(visit: Visiting, name: str = "") -> Response:
    if (text := (visit.settings.layouts or {}).get(name)) is None:
        raise MissingError("The job has no such layout.")
    return visit.download(text.encode(), name, "toml")


@router.post("/layout")
def forget_or_share_layout(visit: Visiting, form: Posted) -> Response:
    name, folder = form["share"] or form["name"], visit.site.folder
    text = (visit.settings.layouts or {}).get(name)
    if form["share"]:
        if text is None or folder is None:
            raise MissingError("The job has no such layout to share.")
        folder.store.change(lambda firm: with_layouts(firm, [Source(name, text.encode())]))
        return visit.go("/settings", "The firm's other jobs now know the layout.")
    # Or the firm's copy would go on reading the form here.
    if folder and text in visit.firm.layouts.values():
        folder.store.change(lambda firm: without_layout(firm, text))
    with visit.changing() as db:
        changes.save_layout(db, name, None, visit.who)
    return visit.go("/settings", "The layout is forgotten.")


@router.get("/backup")
def backup(visit: Visiting) -> Response:
    with tempfile.TemporaryDirectory() as folder:
        visit.database.back_up(copy := Path(folder) / "copy")
        return visit.download(
            copy.read_bytes(), f"{visit.database.path.stem} {date.today()}", "proctorlab"
        )
