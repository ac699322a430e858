"""The review queue, issuing, and the register of issued reports."""

import io
import sqlite3
from datetime import date
from typing import Any

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.errors import InputError
from proctorlab.project import decisions, issuing, outputs, queries, register, review
from proctorlab.project.issuing import Subject
from proctorlab.project.revisions import MissingError, revision_of
from proctorlab.reading.cells.dates import read_date
from proctorlab.reports.curve_chart import curve_chart
from proctorlab.reports.pdf import report_title
from proctorlab.web.forms import Form, Posted
from proctorlab.web.visit import PAGE_SIZE, Visit, Visiting, inline

router = APIRouter()
_PAGES = {
    "daily": "/days/",
    "curve": "/review/curves/",
    "sample": "/samples/",
    "final": "/review/final",
}


def issuing_panel(db: sqlite3.Connection, subject: Subject) -> dict[str, Any]:
    """What the page of a day, a curve, a sample or the final report needs, to issue it."""
    return {
        "subject": subject,
        "seen": issuing.state_of(db, subject),
        "issued": register.to_revise(db, *subject),
    }


def page_of(subject: Subject) -> str:
    return _PAGES[subject.kind] + subject.key


def _register(visit: Visit, form: Form, answer: tuple[str, str] | None = None) -> Response:
    with visit.database.reading() as db:
        entries = register.entries(db, limit=PAGE_SIZE, offset=visit.offset)
        total = queries.count(db, "reports")
    return visit.page(
        "reports",
        form.status,
        entries=entries,
        pages=visit.pages(total),
        form=form,
        answer=answer,
        title_of=lambda report: register.title_of(report, visit.dialect),
        page_of=lambda report: page_of(Subject(report.kind, report.subject)),
    )


@router.get("/reports")
def listing(visit: Visiting) -> Response:
    return _register(visit, Form())


@router.post("/reports")
def verify(visit: Visiting, form: Posted) -> Response:
    if "pdf" not in form.files:
        form.errors["pdf"] = "Choose the PDF to check."
        return _register(visit, form)
    with visit.database.reading() as db:
        entry = register.recognised(db, io.BytesIO(form.files["pdf"].data))
    tone = "invalid" if entry is None else "ok" if entry.status == "current" else "warning"
    return _register(visit, form, (tone, register.recognition_words(entry, visit.dialect)))


@router.get("/reports/{number}/{revision}.pdf")
def as_sent(visit: Visiting, number: str, revision: int) -> Response:
    with visit.database.reading() as db:
        report = register.numbered(db, number, revision).report
        pdf = register.document(db, report.sha256)
    return visit.download(pdf, report_title(report.number, report.revision), "pdf")


@router.get("/review")
def queue(visit: Visiting) -> Response:
    with visit.database.reading() as db:
        waiting = review.queue(db)
    return visit.page(
        "review",
        waiting=waiting[visit.offset : visit.offset + PAGE_SIZE],
        pages=visit.pages(len(waiting)),
        page_of=page_of,
        today=date.today(),
    )


@router.get("/review/final")
def final(visit: Visiting) -> Response:
    with visit.database.reading() as db:
        panel, still_open = issuing_panel(db, Subject("final")), queries.open_items(db, PAGE_SIZE)
        totals = queries.totals(db)
        settled = f"verdict != 'pass' AND follows IS NULL AND NOT {queries.OPEN_ITEM}"
        accepted = queries.count(db, "tests", f"decided = 'accepted' AND {settled}")
    return visit.page("final", panel=panel, still_open=still_open, totals=totals, accepted=accepted)


@router.get("/review/final.pdf")
def final_draft(visit: Visiting) -> Response:
    pdf = outputs.field_pdf(visit.database, None, final=True)
    return visit.download(pdf, f"{visit.settings.job} final DRAFT", "pdf")


@router.get("/review/curves/{record}")
def curve(visit: Visiting, record: int) -> Response:
    with visit.database.reading() as db:
        saved = revision_of(db, record, kind="curve")
        if saved.deleted:
            return visit.go(f"/curves/{record}")
        [own], made = queries.curves(db, [record]), decisions.of_curve(db, record)
        panel = issuing_panel(db, Subject("curve", str(record)))
    decision = made and decisions.decision_in(made)
    chart = (own.points or own.peak) and inline(curve_chart([own], inches=(5.2, 4.0), titled=False))
    return visit.page(
        "curve_review", saved=saved, curve=own, chart=chart, decision=decision, panel=panel
    )


def _subject(form: Form) -> Subject:
    if form["kind"] == "daily":
        return Subject("daily", str(read_date(form["key"], None)))
    if form["kind"] == "curve":
        return Subject("curve", str(form.whole("key")))
    if form["kind"] == "sample":
        return Subject("sample", str(form.whole("key")))
    if form["kind"] == "final":
        return Subject("final")
    raise MissingError("There is no such report.")


@router.post("/reports/issue")
def issue(visit: Visiting, form: Posted) -> Response:
    subject, reason = _subject(form), form.text("reason")
    try:
        if form.errors:
            raise InputError(form.errors["reason"], field="reason")
        report = issuing.issue(visit.database, subject, visit.who, reason, form["seen"]).report
    except InputError as error:
        if error.field != "reason":
            raise
        return visit.ask_why(str(error), "reason")
    return visit.go(page_of(subject), f"{report_title(report.number, report.revision)} is issued.")
