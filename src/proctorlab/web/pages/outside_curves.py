"""Another laboratory's curve, entered by its peak alone."""

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.project import changes
from proctorlab.project.revisions import MissingError, Revision, revision_of
from proctorlab.project.stored import StoredCurve, analysed, decode
from proctorlab.web.forms import Form, Posted
from proctorlab.web.outside_form import OutsideForm
from proctorlab.web.visit import Visit, Visiting

router = APIRouter(prefix="/curves/outside")


def _saved(visit: Visit, record: int, revision: int | None = None) -> tuple[Revision, StoredCurve]:
    with visit.database.reading() as db:
        found = revision_of(db, record, revision, "curve")
    stored = decode(found.data, StoredCurve)
    if stored.test.outside is None:
        raise MissingError("This curve has a worksheet of its own. Open it from Curves.")
    return found, stored


def _page(visit: Visit, entry: OutsideForm, saved: Revision | None) -> Response:
    curve = analysed(saved.data, visit.unit.symbol) if saved else None
    form = entry.form
    return visit.page(
        "outside_curve", form.status, entry=entry, form=form, saved=saved, curve=curve
    )


@router.get("")
def blank(visit: Visiting) -> Response:
    return _page(visit, OutsideForm(Form(), visit.unit), None)


@router.get("/{record}")
def show(visit: Visiting, record: int) -> Response:
    saved, stored = _saved(visit, record)
    entry = OutsideForm.of(stored.test, visit.unit)
    entry.form.values |= {"record": str(record), "revision": str(saved.revision)}
    return _page(visit, entry, saved)


@router.post("")
def save(visit: Visiting, form: Posted) -> Response:
    seen = (form.whole("record"), form.whole("revision")) if form.whole("record") else None
    saved, base = _saved(visit, *seen) if seen else (None, None)
    entry = OutsideForm(form, visit.unit)
    if test := entry.read(base.test if base else None):
        with form.checking():
            with visit.changing() as db:
                record = changes.save_curve(db, StoredCurve(test=test), visit.who, seen)
            return visit.go(f"/curves/outside/{record}", "Saved.")
    return _page(visit, entry, saved)
