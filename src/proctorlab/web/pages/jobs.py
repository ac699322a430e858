"""The list of jobs; starting one; restoring one."""

from collections.abc import AsyncIterator
from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Depends, Request
from fastapi.responses import Response
from starlette.datastructures import UploadFile

from proctorlab.errors import InputError
from proctorlab.project.database import FileError
from proctorlab.project.revisions import MissingError
from proctorlab.reading.cells.source import Source
from proctorlab.units import unit_named
from proctorlab.web import rights
from proctorlab.web.firm_visit import AtFirm, FirmVisit
from proctorlab.web.forms import Form, Posted
from proctorlab.web.settings_form import ABOUT_THE_JOB, UNITS
from proctorlab.web.sites import root_of
from proctorlab.web.visit import with_name_kept


def _needs_many(visit: AtFirm) -> None:
    if not visit.folder.has_many:
        raise MissingError("proctorlab was started on one job. For a list, start it on a folder.")


router = APIRouter(dependencies=[Depends(_needs_many)])


@router.get("/jobs")
def listing(visit: AtFirm) -> Response:
    jobs = [job for job in visit.folder.summaries() if rights.may_see(visit.user, job.name)]
    wanted = visit.query("search").casefold()
    shown = [
        j for j in jobs if wanted in f"{j.title} {j.name} {j.job_number} {j.client}".casefold()
    ]
    try:
        trouble, unnamed = "", not visit.firm.details.name
    except FileError as error:
        trouble, unnamed = str(error), False
    return visit.page(
        "jobs", jobs=shown, total=len(jobs), trouble=trouble, unnamed=unnamed, root_of=root_of
    )


def _start_page(visit: FirmVisit, form: Form) -> Response:
    return visit.page("job_start", form.status, form=form, about=ABOUT_THE_JOB, units=UNITS)


@router.get("/start")
def ask_for_job(visit: AtFirm) -> Response:
    return _start_page(visit, Form({"units": visit.firm.details.units, "who": visit.who}))


@router.post("/start")
def start(visit: AtFirm, form: Posted) -> Response:
    with form.checking({"job": "job"}):
        settings = visit.firm.details.for_new_job(form.text("job"))
        settings = replace(
            settings,
            units=unit_named(form["units"] or settings.units, "density").symbol,
            job_number=form.text("job_number"),
            site=form.text("site"),
            client=form.text("client"),
            contact=form.text("contact"),
            contractor=form.text("contractor"),
        )
        if not form.errors:
            who = "" if visit.signed_in else form.text("who")[:80]
            name = visit.folder.start(settings, who or visit.who)
            response = visit.go(f"{root_of(name)}/", "The job is started.")
            return with_name_kept(response, who) if who else response
    return _start_page(visit, form)


async def _uploaded(request: Request) -> AsyncIterator[tuple[Form, UploadFile | None]]:
    """Unlike any other form's, this file stays on disk."""
    async with request.form(max_files=1, max_fields=4) as data:
        job, file = data.get("job"), data.get("file")
        form = Form({"job": job if isinstance(job, str) else ""})
        yield form, file if isinstance(file, UploadFile) and file.filename else None


@router.get("/restore")
def ask_for_backup(visit: AtFirm) -> Response:
    return visit.page("job_restore", form=Form())


@router.post("/restore")
def restore(
    visit: AtFirm, sent: Annotated[tuple[Form, UploadFile | None], Depends(_uploaded)]
) -> Response:
    form, upload = sent
    with form.checking({"file": "file"}):
        if upload is None:
            raise InputError("Choose a backup or a JSON archive.", field="file")
        called = Source(upload.filename or "", b"")
        title = form.text("job") or called.stem
        if not form.errors:
            name = visit.folder.restore(title, upload.file, called.file_name)
            return visit.go(f"{root_of(name)}/", f"Restored as a new job, in {name}.proctorlab.")
    return visit.page("job_restore", form.status, form=form)
