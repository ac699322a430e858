"""The firm's details, and the layouts that its jobs share."""

from dataclasses import replace

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.errors import InputError, listed
from proctorlab.firm.layouts import without_layout
from proctorlab.firm.records import Details, Firm, mark_of
from proctorlab.project import changes
from proctorlab.project.revisions import SETTINGS, revision_of, settings_of
from proctorlab.units import unit_named
from proctorlab.web.firm_visit import AtFirm, FirmVisit, require_unchanged
from proctorlab.web.forms import Form, Posted
from proctorlab.web.settings_form import PAPER, PAPERS, UNITS, logo_from

router = APIRouter(prefix="/firm")
_MOST_LOGO_BYTES = 2_000_000


def _page(visit: FirmVisit, form: Form) -> Response:
    return visit.page("firm", form.status, form=form, units=UNITS, paper=PAPER)


@router.get("")
def show(visit: AtFirm) -> Response:
    own = visit.firm.details
    values = {"name": own.name, "address": own.address, "units": own.units}
    return _page(visit, Form(values | {"paper": own.paper or "", "seen": mark_of(own)}))


def _update_jobs(visit: FirmVisit, details: Details, before: Details) -> str:
    """Each job holds its own copy, so that it is whole by itself. Returns what to tell the user."""
    updated, missed = 0, []
    for name in visit.folder.names():
        try:
            job = visit.job(name)
            if details.put_in(job.settings, before) != job.settings:
                with job.changing() as db:
                    settings = details.put_in(settings_of(db), before)
                    changes.save_settings(db, settings, job.who, revision_of(db, SETTINGS).revision)
                updated += 1
        except InputError:
            missed.append(name)
    said = f"Saved, and copied into {updated:,} job{'s' * (updated != 1)}." if updated else "Saved."
    return said + f" Not copied into {listed(missed)}, which could not be opened." * bool(missed)


@router.post("")
def save(visit: AtFirm, form: Posted) -> Response:
    with form.checking({"logo": "logo"}):
        if "logo" in form.files and len(form.files["logo"].data) > _MOST_LOGO_BYTES:
            raise InputError("Every job gets a copy, so keep the logo under 2 MB.", field="logo")
        details = Details(
            name=form.text("name"),
            address=form.text("address"),
            logo=logo_from(form, visit.firm.details.logo),
            units=unit_named(form["units"], "density").symbol,
            paper=PAPERS.get(form["paper"]),
        )

        def edit(firm: Firm) -> Firm:
            require_unchanged(form, firm.details)
            return replace(firm, details=details)

        if not form.errors:
            return visit.go("/firm", _update_jobs(visit, details, visit.change(edit).details))
    return _page(visit, form)


@router.get("/layouts")
def layouts(visit: AtFirm) -> Response:
    return visit.page("firm_layouts", layouts=visit.firm.layouts)


@router.post("/layouts")
def forget_layout(visit: AtFirm, form: Posted) -> Response:
    visit.change(lambda firm: without_layout(firm, firm.layouts.get(form.values.get("name", ""))))
    return visit.go("/firm/layouts", "The layout is forgotten. Jobs that used it keep their copy.")
