"""Pasted cells and dropped files: read, shown, corrected, and only then saved."""

import re
from dataclasses import dataclass, replace
from typing import cast, get_args

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.api.files import read_options
from proctorlab.errors import InputError, listed
from proctorlab.field.earning import not_understood
from proctorlab.firm.layouts import borrowed_for, free_name, with_layouts
from proctorlab.lab.curve import analyse
from proctorlab.lab.methods import METHODS
from proctorlab.project import changes
from proctorlab.project.importing import Batch, import_batch, may_replace
from proctorlab.project.judging import Bench
from proctorlab.project.originals import Arrival, judged_together
from proctorlab.project.outputs import letterhead_of
from proctorlab.project.revisions import MissingError
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.fieldlog.doubts import asked_about
from proctorlab.reading.layouts.record import Holds, read_layout, schema_of
from proctorlab.reading.meaning.schema import IGNORED
from proctorlab.reading.recognise import Content, contents_of
from proctorlab.reading.sheet_maps import SheetMap, sheet_maps, sheets_in
from proctorlab.reading.tables.ledger import Ledger
from proctorlab.reading.tables.refusal import question_about
from proctorlab.reading.teaching import layout_of
from proctorlab.reports.curve_chart import curve_chart
from proctorlab.reports.curve_report import curve_report
from proctorlab.reports.sample_words import summary_grid
from proctorlab.sample.results import reduce
from proctorlab.web import rights
from proctorlab.web.forms import Box, Form, Posted
from proctorlab.web.pages.phone import import_queue
from proctorlab.web.phone_entries import is_queue
from proctorlab.web.sheet_view import TAUGHT, USES, lesson_words, take_lesson, view_of
from proctorlab.web.visit import PAGE_SIZE, Shelf, Visit, Visiting, inline

router = APIRouter()
_WAITING = Shelf[Source](8)
_MOST_REVIEWED = 500
_MOST_JUDGED = 2000
_MOST_DOUBTS = 30
_OR_A_FLAG = re.compile(r",? or (?:\w+ ){1,8}?--[a-z-]+(?:(?!\. [A-Z]|\.$).)*")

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
    "layout": (),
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
    borrowed: tuple[Source, ...] = ()
    """The firm's layouts that fit the file, which the job does not have yet."""


@router.get("/import")
def ask(visit: Visiting) -> Response:
    return visit.page("start", form=Form())


@router.post("/import")
def receive(visit: Visiting, form: Posted) -> Response:
    pasted = Source("Pasted cells", form.values.get("cells", "").encode(errors="replace"))
    if "file" not in form.files and not form["cells"]:
        form.errors["cells"] = "Paste some cells, or choose a file."
        return visit.page("start", form.status, form=form)
    if "file" in form.files and is_queue(form.files["file"].data):
        return import_queue(visit, form.files["file"].data)
    return visit.go(f"/import/{_WAITING.put(form.files.get('file', pasted))}")


def _read(visit: Visit, key: str, form: Form) -> _Reading:
    source = _WAITING.get(key)
    if source is None:
        raise MissingError("That upload is no longer held. Choose the file again.")
    chosen = form["content"] in get_args(Holds)
    borrowed = borrowed_for(source, visit.settings, visit.firm)
    known = ReadOptions(remembered=(*visit.settings.remembered, *borrowed))
    try:
        held = (
            {cast(Content, form["content"]): frozenset[str]()}
            if chosen
            else contents_of(source, known)
        )
    except InputError:
        form.errors["content"] = (
            "These could be the points of a curve, or field tests. Choose which."
        )
        return _Reading(source, ["field"], ReadOptions(), Batch())
    contents = list(held)
    reading = _Reading(source, contents, ReadOptions(), Batch(), borrowed)
    columns = _taught(form, source, contents) if contents[0] in get_args(Holds) else {}
    with form.checking():
        details = {
            box.name: form.text(box.name) or None
            for box in _DETAILS[contents[0]]
            if len(contents) == 1
        }
        reading.options = read_options(
            details, columns, form["decimal"] or None, None, form["dates"] or None
        )
        reading.options = replace(reading.options, remembered=known.remembered)
        reading.batch.read(source, held, reading.options)
    return reading


def _taught(form: Form, source: Source, contents: list[Content]) -> dict[str, str]:
    """All that the user has said of the file's cells. It is kept in the form."""
    if form["mapped"] not in ("", contents[0]) or len(contents) > 1:
        # What was said of one kind of file means nothing for the other.
        for name in [name for name in form.values if name.startswith((TAUGHT, "column-"))]:
            del form.values[name]
    for name in [name for name in form.values if name.startswith("column-") and form[name]]:
        key = name.removeprefix("column-")
        form.values[TAUGHT + key] = f"{form[name]}:{form[f'unit-{key}']}".rstrip(":")
    if form["answer"] or form["meaning"] or form["forget"]:
        sheets = sheets_in(source, ReadOptions())
        take_lesson(form, [SheetMap(Ledger(sheet)) for sheet in sheets])
        question = question_about(sheets) if form["answer"] else None
        for key, field in question.answered(form["answer"] == "dry").items() if question else ():
            form.values[TAUGHT + key] = field
    names = (name for name in form.values if name.startswith(TAUGHT) and form[name])
    return {name.removeprefix(TAUGHT): form[name] for name in names}


def _plainly(message: str) -> str:
    """A page has no flags; the grid does their work."""
    message = _OR_A_FLAG.sub("", message)
    sentences = re.split(r"(?<=[.?]) (?=[A-Z])", message)
    kept = [text for text in sentences if " --" not in text and not text.endswith("?")]
    return " ".join(
        kept + ["Click the sheet below to say what its figures are."] * (kept != sentences)
    )


def _preview(visit: Visit, key: str, form: Form, reading: _Reading) -> Response:
    batch, content = reading.batch, reading.contents[0]
    holds: Holds = "field" if content == "field" else "curves"
    titles = {
        name: field.title for name, field in schema_of(holds).fields.items() if name[0] != "_"
    }
    curves = [analyse(test) for test in batch.curves[:_MOST_REVIEWED]]
    tests = [test for log in batch.logs for test in log.tests]
    with visit.database.reading() as db:
        bench = Bench(db, tests)
        shown = [Arrival(test) for test in tests[:_MOST_JUDGED]]
        results = list(map(bench.result, judged_together(db, bench, shown)[0][:PAGE_SIZE]))
        earlier, overruled = may_replace(db, batch)
    unread = not_understood(test.findings for test in tests)[:_MOST_DOUBTS]
    is_mapped = content in get_args(Holds) and (batch.curves or batch.problems or not batch.samples)
    maps = sheet_maps(reading.source, holds, reading.options) if is_mapped else []
    taught = [
        (
            key,
            lesson_words(key),
            titles.get(said.partition(":")[0], said)
            + "".join(f", {u}" for u in said.split(":")[1:]),
        )
        for key, said in reading.options.columns.items()
    ]
    is_stuck = maps and not (
        batch.curves or batch.samples or tests or taught or "content" in form.errors
    )
    question = question_about([own.sheet for own in maps]) if is_stuck else None
    status = form.status
    form.errors = {
        name: _plainly(text) for name, text in form.errors.items() if name or not question
    }
    return visit.page(
        "import",
        status,
        key=key,
        form=form,
        reading=reading,
        batch=batch,
        curves=curves,
        samples=summary_grid(list(map(reduce, batch.samples[:_MOST_REVIEWED]))),
        chart=inline(curve_chart(curves, inches=(5.2, 4.0), titled=False))
        if len(curves) == 1 and curves[0].points
        else None,
        results=results,
        earlier=listed(earlier),
        overruled=listed(overruled),
        doubts=[(*asked_about(finding), times) for finding, times in unread],
        test_count=len(tests),
        problems=[] if question else list(map(_plainly, batch.problems[:10])),
        question=question,
        view=view_of(form, maps),
        taught=taught,
        reckoned=any(
            c.match and c.match.reckoned for own in maps for t in own.tables[:5] for c in t.columns
        ),
        uses=USES,
        fields=sorted(
            ((n, t) for n, t in titles.items() if n != IGNORED), key=lambda pair: pair[1].casefold()
        ),
        boxes=(*_HOW, *_DETAILS[content]),
    )


def _to_copy(reading: _Reading) -> list[Source]:
    """The firm's layouts that were used, unless the form has just been taught afresh."""
    used = [own for own in reading.borrowed if read_layout(own).holds in reading.contents]
    return [] if reading.batch.layouts else used


def _share(visit: Visit, layouts: list[Source]) -> str:
    """The import is saved by now, so a fault here is only something more to say."""
    try:
        if layouts and visit.site.folder:
            visit.site.folder.store.change(lambda firm: with_layouts(firm, layouts))
    except InputError as error:
        return f" The firm's other jobs did not get the layout: {error}"
    return ""


@router.get("/import/{key}")
def show(visit: Visiting, key: str) -> Response:
    form = Form()
    return _preview(visit, key, form, _read(visit, key, form))


@router.post("/import/{key}")
def correct_or_save(visit: Visiting, key: str, form: Posted) -> Response:
    reading = _read(visit, key, form)
    batch = reading.batch
    if form["action"] == "report" and batch.curves:
        pdf = curve_report([analyse(test) for test in batch.curves], letterhead_of(visit.settings))
        return visit.download(pdf, reading.source.stem, "pdf")
    holds: Holds = "field" if batch.logs else "curves"
    if form["action"] == "layout" and not form.errors:
        with form.checking():
            text = layout_of(reading.source, holds, reading.options)
            return visit.download(text.encode(), f"{reading.source.stem} layout", "toml")
    if form["action"] == "save" and not form.errors:
        if batch.specification:
            rights.require(visit.user, "engineer")
        with form.checking():
            if form["remember"]:
                text = layout_of(reading.source, holds, reading.options)
                name = free_name(reading.source.stem, visit.settings.layouts or {})
                batch.layouts.append(Source(name, text.encode()))
            with visit.changing() as db:
                for layout in _to_copy(reading):
                    changes.save_layout(db, layout.name, layout.data.decode(), visit.who)
                outcome = import_batch(
                    db,
                    batch,
                    visit.who,
                    skip_unreadable=bool(form["skip"]),
                    replacing=bool(form["replace"]),
                )
            return visit.go(
                "/tests"
                if batch.logs
                else "/curves"
                if batch.curves
                else "/samples"
                if batch.samples
                else "/settings"
                if batch.layouts
                else "/specification",
                str(outcome).replace(" (--replace)", "") + _share(visit, batch.layouts),
            )
    return _preview(visit, key, form, reading)
