"""The list of samples, and a sample's worksheet with its report."""

from typing import Any

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.errors import InputError
from proctorlab.field.specification import name_key
from proctorlab.project import changes, outputs, papers, queries, samples
from proctorlab.project.issuing import Subject
from proctorlab.project.revisions import Revision, revision_of, settings_of, specification_of
from proctorlab.reports import sample_words
from proctorlab.reports.sample_charts import charts_of
from proctorlab.sample.joining import holds_results
from proctorlab.sample.records import Sample
from proctorlab.sample.results import reduce
from proctorlab.web.forms import Form, Posted
from proctorlab.web.pages.reports import issuing_panel
from proctorlab.web.sample_form import SampleSheet
from proctorlab.web.visit import PAGE_SIZE, Visit, Visiting, inline

router = APIRouter(prefix="/samples")
_LINES_ADDED = 4


@router.get("")
def listing(visit: Visiting) -> Response:
    search = visit.query("search")
    with visit.database.reading() as db:
        results = samples.results_of(db, search, PAGE_SIZE, visit.offset)
        total = queries.count(db, "samples", "instr(name_key, ?)", name_key(search))
        grid = sample_words.summary_grid(list(results.values()), specification_of(db).zones)
    return visit.page("samples", records=list(results), grid=grid, pages=visit.pages(total))


def _saved(
    visit: Visit, record: int, revision: int | None = None
) -> tuple[Revision | None, Sample | None]:
    if not record:
        return None, None
    with visit.database.reading() as db:
        found = revision_of(db, record, revision, "sample")
    return found, samples.sample_in(found)


def _live(visit: Visit, sample: Sample | None, sheet: SampleSheet) -> dict[str, Any]:
    if sample is None or not holds_results(sample):
        return {"result": None}
    with visit.database.reading() as db:
        result, zones = reduce(sample), specification_of(db).zones
    return {
        "result": result,
        "words": sample_words,
        "sheet_unit": sheet.unit,
        "sections": sample_words.parts_of(result, sheet.unit, zones),
        "charts": {alt: inline(own) for alt, own in charts_of(result, sheet.unit, zones).items()},
    }


def _worksheet(
    visit: Visit, sheet: SampleSheet, saved: Revision | None, sample: Sample | None
) -> Response:
    with visit.database.reading() as db:
        panel = saved and issuing_panel(db, Subject("sample", str(saved.record)))
        naming = samples.curves_naming(db, saved.name) if saved else []
    return visit.page(
        "sample",
        sheet.form.status,
        sheet=sheet,
        form=sheet.form,
        saved=saved,
        panel=panel,
        curves=[own for own, stored in naming if stored.test.sample],
        is_doubted=bool(
            saved and any(f.severity != "note" for f in samples.sample_in(saved).findings)
        ),
        **_live(visit, sample, sheet),
    )


@router.get("/new")
def blank(visit: Visiting) -> Response:
    return _worksheet(visit, SampleSheet.of(None, visit.unit), None, None)


@router.get("/{record}")
def show(visit: Visiting, record: int) -> Response:
    saved, sample = _saved(visit, record or -1)
    sheet = SampleSheet.of(sample, visit.unit)
    sheet.form.values["revision"] = str(saved and saved.revision)
    return _worksheet(visit, sheet, saved, sample)


def _typed(visit: Visit, form: Form) -> tuple[SampleSheet, Revision | None, Sample | None]:
    sheet = SampleSheet(form, visit.unit)
    saved, base = _saved(visit, form.whole("record"), form.whole("revision"))
    return sheet, saved, sheet.read(base)


@router.post("/preview")
def preview(visit: Visiting, form: Posted) -> Response:
    sheet, _, sample = _typed(visit, form)
    return visit.page("sample_live", form=form, **_live(visit, sample, sheet))


@router.post("/save")
def save(visit: Visiting, form: Posted) -> Response:
    sheet, saved, sample = _typed(visit, form)
    if adding := form.values.pop("add", ""):
        form.values[f"lines_{adding}"] = str(sheet.count(adding) + _LINES_ADDED)
    elif sample is not None:
        with form.checking():
            if not holds_results(sample):
                raise InputError("Enter at least one reading before you save.")
            with visit.changing() as db:
                seen = saved and (saved.record, form.whole("revision"))
                record = changes.save_sample(db, sample, visit.who, seen)
            return visit.go(f"/samples/{record}", "Saved.")
    return _worksheet(visit, sheet, saved, sample)


@router.get("/{record}/report.pdf")
def report(visit: Visiting, record: int) -> Response:
    with visit.database.reading() as db:
        paper, settings = papers.of_sample(db, record), settings_of(db)
    return visit.download(paper.pdf(outputs.letterhead_of(settings)), paper.subtitle, "pdf")
