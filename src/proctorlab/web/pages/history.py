"""The history of changes, deleting, and undoing it."""

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.project import changes, history
from proctorlab.web.forms import Posted
from proctorlab.web.visit import PAGE_SIZE, Visiting

router = APIRouter()


@router.get("/history")
def listing(visit: Visiting) -> Response:
    with visit.database.reading() as db:
        found, total = history.changes(
            db,
            PAGE_SIZE,
            visit.offset,
            record=visit.number("record"),
            deleted=bool(visit.query("deleted")),
        )
    return visit.page("history", changes=found, pages=visit.pages(total))


@router.post("/history/{record}")
def delete_or_restore(visit: Visiting, record: int, form: Posted) -> Response:
    with visit.changing() as db:
        revision = changes.set_deleted(
            db, (record, form.whole("revision")), bool(form["delete"]), visit.who
        )
    under = "/plan" * (revision.kind == "drawing")
    return visit.go(f"{under}/{revision.kind}s/{record}", "" if revision.deleted else "Restored.")
