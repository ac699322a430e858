"""Field tests: the log, quick entry, one test, and judging again."""

import sqlite3
from dataclasses import fields, replace
from datetime import date

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.field.earning import can_be_set_aside
from proctorlab.field.readings import METHOD_TITLES
from proctorlab.field.records import FieldTest
from proctorlab.field.results import Result
from proctorlab.field.terms import with_fields_filled
from proctorlab.project import changes, decisions, diaries, marks, queries
from proctorlab.project.judging import Bench
from proctorlab.project.originals import Arrival, judged_together
from proctorlab.project.outdating import catch_up, rejudge_in_turn
from proctorlab.project.revisions import revision_of, specification_of, stored_test
from proctorlab.project.stored import StoredTest, decode
from proctorlab.reports.field_charts import acceptance_chart
from proctorlab.web.field_form import FieldForm, carried_over, next_name
from proctorlab.web.forms import Form, Posted
from proctorlab.web.visit import PAGE_SIZE, Visit, Visiting, inline

router = APIRouter()
_METHODS = (*METHOD_TITLES.items(), ("", "Not stated"))


def _zones(db: sqlite3.Connection) -> list[str]:
    return [zone.name for zone in specification_of(db).zones]


@router.get("/tests")
def log(visit: Visiting) -> Response:
    form = Form({field.name: visit.query(field.name) for field in fields(queries.TestFilter)})
    with visit.database.reading() as db:
        entries, total = queries.test_entries(
            db, queries.TestFilter(**form.values), PAGE_SIZE, visit.offset
        )
        zones = [name for name in _zones(db) if name]
        curves = queries.peak_names(db)
    pages = visit.pages(total)
    return visit.page("tests", entries=entries, pages=pages, form=form, zones=zones, curves=curves)


def _entry_page(visit: Visit, entry: FieldForm, result: Result | None = None) -> Response:
    with visit.database.reading() as db:
        curves, zones = queries.peak_names(db), _zones(db)
    return visit.page(
        "test_entry",
        entry.form.status,
        entry=entry,
        form=entry.form,
        methods=_METHODS,
        curves=curves,
        zones=zones,
        result=result,
        doubted=result and can_be_set_aside(result.test),
    )


@router.get("/tests/new")
def blank(visit: Visiting) -> Response:
    with visit.database.reading() as db:
        last = db.execute("SELECT record, name FROM tests ORDER BY record DESC LIMIT 1").fetchone()
        model = visit.number("retest") or visit.number("after") or (last and last["record"])
        test = FieldTest(id="", readings={}, method="nuclear")
        if model:
            stored = stored_test(db, model)
            tied = db.execute(
                "SELECT name FROM peaks WHERE record = ?", (stored.issued.curve,)
            ).fetchone()
            filled = with_fields_filled(stored.test)
            source = replace(
                filled, curve=tied[0] if tied else filled.curve, zone=stored.issued.zone
            )
            test = carried_over(source, retest=bool(visit.number("retest")))
        # "Next test" goes on with the same day's sheet, which may be another's or yesterday's.
        goes_on = stored.test if model and visit.number("after") else None
        test = replace(
            test,
            id=next_name(db, last["name"] if last else ""),
            date=(goes_on and goes_on.date) or date.today(),
            technician=(goes_on and goes_on.technician) or visit.who,
        )
        if len(counts := diaries.diary_of(db, test.date or date.today()).counts) == 1:
            test = replace(test, gauge=counts[0].gauge or test.gauge)
    return _entry_page(visit, FieldForm.of(test, visit.unit))


@router.get("/tests/{record}/edit")
def edit(visit: Visiting, record: int) -> Response:
    with visit.database.reading() as db:
        revision = revision_of(db, record, kind="test")
        stored = decode(revision.data, StoredTest)
        result = Bench(db).result(stored)
    entry = FieldForm.of(stored.test, visit.unit)
    entry.form.values |= {"record": str(record), "revision": str(revision.revision)}
    return _entry_page(visit, entry, result)


def _judged(visit: Visit, entry: FieldForm) -> Result | None:
    with visit.database.reading() as db:
        record = entry.form.whole("record")
        base = stored_test(db, record, entry.form.whole("revision")) if record else None
        test = entry.read(base.test if base else None)
        if test is None:
            return None
        bench = Bench(db, [test])
        [stored], _ = judged_together(db, bench, [Arrival(test, record or None, base)])
        return bench.result(stored)


@router.post("/tests/preview")
def preview(visit: Visiting, form: Posted) -> Response:
    result = _judged(visit, FieldForm(form, visit.unit))
    # A box not yet reached is no fault while the user is still typing.
    form.errors = {name: text for name, text in form.errors.items() if form[name]}
    return visit.page("test_live", form=form, result=result)


@router.post("/tests/readings")
def readings_for_method(visit: Visiting, form: Posted) -> Response:
    return visit.page("test_readings", form=form, entry=FieldForm(form, visit.unit))


@router.post("/tests/save")
def save(visit: Visiting, form: Posted) -> Response:
    entry, record = FieldForm(form, visit.unit), form.whole("record")
    result = _judged(visit, entry)
    if result is not None:
        with form.checking():
            with visit.changing() as db:
                record = changes.save_test(
                    db, result.test, visit.who, (record, form.whole("revision")) if record else None
                )
            return visit.go(f"/tests/{record}", "Saved.")
    return _entry_page(visit, entry, result)


@router.get("/tests/{record}")
def show(visit: Visiting, record: int) -> Response:
    with visit.database.reading() as db:
        revision = revision_of(db, record, kind="test")
        stored = decode(revision.data, StoredTest)
        result = Bench(db).result(stored)
        row = db.execute(
            "SELECT closed_by, link_fault, retest_of FROM tests WHERE record = ?", (record,)
        ).fetchone()
        made = None if revision.deleted else decisions.of_test(db, record, stored)
        attached, drawings = marks.marks_of(db, record), marks.drawings_of(db)
        pending = db.execute("SELECT after FROM pending WHERE record = ?", (record,)).fetchone()
    result = queries.as_linked(result, row["retest_of"]) if row else result
    chart = (
        result.reference
        and result.zone
        and acceptance_chart([result], result.reference, result.zone, visit.unit, (4.6, 3.8))
    )
    return visit.page(
        "test",
        saved=revision,
        issued=stored.issued,
        result=result,
        entry=FieldForm.of(stored.test, visit.unit),
        closed_by=row and row["closed_by"],
        link_fault=row and row["link_fault"],
        decision=made and decisions.decision_in(made),
        would_be=pending and pending[0],
        chart=inline(chart) if chart else None,
        methods=METHOD_TITLES,
        marks=attached,
        drawings=drawings,
    )


@router.get("/rejudge")
def pending(visit: Visiting) -> Response:
    with visit.database.reading() as db:
        rows, turning = (
            queries.pending_rows(db, PAGE_SIZE, visit.offset),
            queries.count(db, "pending", "flips = 1"),
        )
        reminder = queries.imported_by_format_1(db)
    return visit.page(
        "rejudge", reminder=reminder, rows=rows, turning=turning, pages=visit.pages(visit.pending)
    )


@router.post("/rejudge")
def rejudge(visit: Visiting, form: Posted) -> Response:
    ticked = [form.whole(name) for name in form.values if name.startswith("test-")]
    catch_up(visit.database, visit.outdated)
    if not (ticked or form["all"]):
        return visit.go("/rejudge", "Tick the tests to judge again.")
    if form["all"]:
        with visit.database.reading() as db:
            ticked = [row[0] for row in db.execute("SELECT record FROM pending")]
    count = rejudge_in_turn(
        visit.database, ticked, visit.who, visit.why, visit.outdated, asking=visit.is_asked
    )
    return visit.go("/rejudge", f"{count:,} judged again. The earlier verdicts are in the history.")
