"""Copying a curve from another of the firm's jobs."""

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.errors import InputError
from proctorlab.firm.copying import curve_to_copy
from proctorlab.firm.folder import Folder
from proctorlab.project import changes, queries
from proctorlab.project.revisions import MissingError
from proctorlab.web.forms import Form, Posted
from proctorlab.web.visit import PAGE_SIZE, Visit, Visiting

router = APIRouter(prefix="/curves/copy")


def _folder(visit: Visit) -> Folder:
    if visit.site.folder is None or not visit.site.folder.has_many:
        raise MissingError("There are no other jobs here to copy from.")
    return visit.site.folder


def _page(visit: Visit, form: Form) -> Response:
    folder, job = _folder(visit), visit.request.query_params.get("job", "")
    others = [own for own in folder.summaries() if own.can_open and own.name != visit.site.job]
    titles = [own.title for own in others]
    jobs = [(o.name, o.title + f" ({o.name})" * (titles.count(o.title) > 1)) for o in others]
    form.values |= {"job": job, "search": visit.query("search")}
    rows, total = None, 0
    if job:
        with form.checking(default="job"), folder.open(job).reading() as db:
            rows, total = queries.curve_rows(db, form["search"], PAGE_SIZE, visit.offset)
    return visit.page(
        "curve_copy", form.status, form=form, jobs=jobs, rows=rows, pages=visit.pages(total)
    )


@router.get("")
def choose(visit: Visiting) -> Response:
    return _page(visit, Form())


@router.post("")
def copy(visit: Visiting, form: Posted) -> Response:
    folder, job = _folder(visit), visit.request.query_params.get("job", "")
    with form.checking({"name": "name"}):
        if not form.whole("record"):
            raise InputError("Choose the curve to copy.")
        with folder.open(job).reading() as source:
            stored = curve_to_copy(source, job, form.whole("record"), form.text("name"))
        if not form.errors:
            with visit.changing() as db:
                record = changes.save_curve(db, stored, visit.who)
            return visit.go(f"/curves/{record}", "Copied.")
    return _page(visit, form)
