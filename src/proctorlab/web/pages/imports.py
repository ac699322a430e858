"""Pasted cells and dropped files: read, shown, corrected, and only then saved."""

from dataclasses import dataclass, replace
from typing import cast, get_args

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.api.files import read_options
from proctorlab.errors import InputError, listed
from proctorlab.field.earning import not_understood
from proctorlab.lab.curve import analyse
from proctorlab.lab.methods import METHODS
from proctorlab.project.importing import Batch, import_batch, may_replace
from proctorlab.project.judging import Bench
from proctorlab.project.originals import Arrival, judged_together
from proctorlab.project.outputs import letterhead_of
from proctorlab.project.revisions import MissingError
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.fieldlog.doubts import asked_about
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.recognise import Content, contents_of, preview_columns
from proctorlab.reading.worksheet.fields import WORKSHEET
from proctorlab.reports.curve_chart import curve_chart
from proctorlab.reports.curve_report import curve_report
from proctorlab.web.forms import Box, Form, Posted
from proctorlab.web.visit import PAGE_SIZE, Shelf, Visit, Visiting, inline

router = APIRouter()
_WAITING = Shelf[Source](8)
_MOST_REVIEWED = 500
_MOST_JUDGED = 2000
_MOST_DOUBTS = 30

_CONTENTS = (
    ("", "Find out from the file"),
    ("curves", "Laboratory tests"),
    ("field", "Field tests"),
)
_DETAILS: dict[Content, tuple[Box, ...]] = {
    "curves": (
        Box(
            "method",
            "Method",
            choices=(("", "As in the file"), *((m.key, m.name) for m in METHODS.values())),
        ),
        Box("gs", "Specific gravity, Gs"),
        Box("mould_mass", "Mould mass", hint="with its unit"),
        Box("mould_volume", "Mould volume", hint="with its unit"),
    ),
    "field": (Box("curve", "Curve for every test"), Box("zone", "Zone for every test")),
    "specification": (),
}
_HOW = (
    Box("content", "The file holds", choices=_CONTENTS),
    Box(
        "decimal",
        "Decimal mark",
        choices=(("", "Find out"), (".", "Point: 1.85"), (",", "Comma: 1,85")),
    ),
    Box("dates", "Dates", choices=(("", "Find out"), ("dmy", "Day first"), ("mdy", "Month first"))),
)


@dataclass(slots=True)
class _Reading:
    source: Source
    contents: list[Content]
    options: ReadOptions
    batch: Batch


@router.get("/import")
def ask(visit: Visiting) -> Response:
    return visit.page("start", form=Form())


@router.post("/import")
def receive(visit: Visiting, form: Posted) -> Response:
    pasted = Source("Pasted cells", form.values.get("cells", "").encode(errors="replace"))
    if "file" not in form.files and not form["cells"]:
        form.errors["cells"] = "Paste some cells, or choose a file."
        return visit.page("start", form.status, form=form)
    return visit.go(f"/import/{_WAITING.put(form.files.get('file', pasted))}")


def _read(key: str, form: Form) -> _Reading:
    source = _WAITING.get(key)
    if source is None:
        raise MissingError("That upload is no longer held. Choose the file again.")
    chosen = form["content"] in get_args(Content)
    try:
        held = (
            {cast(Content, form["content"]): frozenset[str]()}
            if chosen
            else contents_of(source, ReadOptions())
        )
    except InputError:
        form.errors["content"] = (
            "These could be the points of a curve, or field tests. Choose which."
        )
        return _Reading(source, ["field"], ReadOptions(), Batch())
    contents = list(held)
    reading = _Reading(source, contents, ReadOptions(), Batch())
    # Columns chosen for one kind of file mean nothing for the other.
    columns = {
        name.removeprefix("column-"): f"{form[name]}:{form['unit' + name.removeprefix('column')]}"
        for name in form.values
        if name.startswith("column-") and form[name] and form["mapped"] == contents[0]
    }
    columns |= {
        name.removeprefix("cell-"): form[name]
        for name in form.values
        if name.startswith("cell-") and form[name] and contents == ["field"]
        if name.removeprefix("cell-") not in columns
    }
    with form.checking():
        details = {
            box.name: form.text(box.name) or None
            for box in _DETAILS[contents[0]]
            if len(contents) == 1
        }
        reading.options = read_options(
            details, columns, form["decimal"] or None, None, form["dates"] or None
        )
        reading.batch.read(source, held, reading.options)
    return reading


def _preview(visit: Visit, key: str, form: Form, reading: _Reading) -> Response:
    batch, content = reading.batch, reading.contents[0]
    schema = FIELD_LOG if content == "field" else WORKSHEET
    curves = [analyse(test) for test in batch.curves[:_MOST_REVIEWED]]
    tests = [test for log in batch.logs for test in log.tests]
    with visit.database.reading() as db:
        bench = Bench(db, tests)
        shown = [Arrival(test) for test in tests[:_MOST_JUDGED]]
        results = list(map(bench.result, judged_together(db, bench, shown)[0][:PAGE_SIZE]))
        earlier = may_replace(db, batch)
    unread = not_understood(test.findings for test in tests)[:_MOST_DOUBTS]
    columns = (
        []
        if content == "specification"
        else preview_columns(reading.source, schema, reading.options)
    )
    # What the reader made of a column, once it got that far, is surer than its heading alone.
    final = {label.split()[1]: meaning for label, meaning in batch.columns}
    return visit.page(
        "import",
        form.status,
        key=key,
        form=form,
        reading=reading,
        batch=batch,
        curves=curves,
        chart=inline(curve_chart(curves, inches=(5.2, 4.0), titled=False))
        if len(curves) == 1 and curves[0].points
        else None,
        results=results,
        earlier=listed(earlier),
        doubts=[(*asked_about(finding), count) for finding, count in unread],
        test_count=len(tests),
        columns=[
            replace(column, meaning=final.get(column.key, column.meaning)) for column in columns
        ],
        fields=[(name, field.title) for name, field in schema.fields.items() if name[0] != "_"],
        boxes=(*_HOW, *_DETAILS[content]),
    )


@router.get("/import/{key}")
def show(visit: Visiting, key: str) -> Response:
    form = Form()
    return _preview(visit, key, form, _read(key, form))


@router.post("/import/{key}")
def correct_or_save(visit: Visiting, key: str, form: Posted) -> Response:
    reading = _read(key, form)
    batch = reading.batch
    if form["action"] == "report" and batch.curves:
        pdf = curve_report([analyse(test) for test in batch.curves], letterhead_of(visit.settings))
        return visit.download(pdf, reading.source.stem, "pdf")
    if form["action"] == "save" and not form.errors:
        with form.checking():
            with visit.database.writing() as db:
                outcome = import_batch(
                    db,
                    batch,
                    visit.who,
                    skip_unreadable=bool(form["skip"]),
                    replacing=bool(form["replace"]),
                )
            return visit.go(
                "/tests" if batch.logs else "/curves" if batch.curves else "/specification",
                str(outcome).replace(" (--replace)", ""),
            )
    return _preview(visit, key, form, reading)
