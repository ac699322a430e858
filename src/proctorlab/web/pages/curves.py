"""The list of curves, the worksheet, and curves compared."""

from dataclasses import replace
from typing import Any

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.errors import InputError, capitalised
from proctorlab.firm.copying import COPIED_FROM
from proctorlab.firm.records import named
from proctorlab.lab.curve import analyse
from proctorlab.lab.fits import FITS
from proctorlab.lab.one_point import one_point
from proctorlab.project import changes, outputs, queries, samples
from proctorlab.project.revisions import Revision, revision_of
from proctorlab.project.stored import StoredCurve, decode
from proctorlab.reports.curve_chart import MOST_ON_ONE_CHART, curve_chart
from proctorlab.units import BY_SYMBOL
from proctorlab.web.forms import Form, Posted, as_typed, bench_unit
from proctorlab.web.visit import PAGE_SIZE, Visit, Visiting, inline
from proctorlab.web.worksheet_form import STAGES, Worksheet

router = APIRouter(prefix="/curves")
_FITS = tuple((name, capitalised(fit.title)) for name, fit in FITS.items())


@router.get("")
def listing(visit: Visiting) -> Response:
    with visit.database.reading() as db:
        rows, total = queries.curve_rows(db, visit.query("search"), PAGE_SIZE, visit.offset)
        records = sorted(row["record"] for row in rows)
        curves = dict(zip(records, queries.curves(db, records), strict=True))
    audited = any(curve.test.reported for curve in curves.values())
    return visit.page("curves", rows=rows, curves=curves, audited=audited, pages=visit.pages(total))


def _ticked(visit: Visit) -> list[int]:
    texts = visit.request.query_params.getlist("id")[:PAGE_SIZE]
    return [int(text) for text in texts if text.isdecimal() and len(text) < 13]


@router.get("/report.pdf")
def report_of_several(visit: Visiting) -> Response:
    """The ticked curves, or else all of them."""
    return visit.download(
        outputs.curves_pdf(visit.database, _ticked(visit) or None), "curves", "pdf"
    )


@router.get("/compare")
def compare(visit: Visiting) -> Response:
    chosen = _ticked(visit)
    if not 1 <= len(chosen) <= MOST_ON_ONE_CHART:
        return visit.go("/curves", f"Tick the curves to compare, {MOST_ON_ONE_CHART} at most.")
    with visit.database.reading() as db:
        family = queries.curves(db, chosen)
    form, estimate = Form({name: visit.query(name) for name in ("water", "density")}), None
    water, density = form.number("water", BY_SYMBOL["%"]), form.number("density", visit.unit)
    if water is not None and density is not None:
        with form.checking({"water_content_pct": "water"}):
            estimate = one_point(family=family, water_content_pct=water, dry_density_Mg_m3=density)
    chart = inline(curve_chart(family, saturation_lines=[80], inches=(5.6, 4.5), titled=False))
    return visit.page(
        "compare",
        form.status,
        family=family,
        chosen=chosen,
        chart=chart,
        form=form,
        estimate=estimate,
    )


def _saved(
    visit: Visit, record: int, revision: int | None = None
) -> tuple[Revision | None, StoredCurve | None]:
    if not record:
        return None, None
    with visit.database.reading() as db:
        found = revision_of(db, record, revision, "curve")
    return found, decode(found.data, StoredCurve)


def _live(
    visit: Visit, stored: StoredCurve | None, sheet: Worksheet, base: StoredCurve | None = None
) -> dict[str, Any]:
    """The curve and its review, as they stand."""
    if stored is None or not stored.test.specimens:
        return {"curve": None, "chart": None}
    with visit.database.reading() as db:
        test = samples.with_the_jobs_sample(db, stored.test, base)
    curve = analyse(replace(test, density_unit=sheet.unit.symbol, density_step=None))
    return {"curve": curve, "chart": inline(curve_chart([curve], inches=(4.1, 3.5), titled=False))}


def _worksheet(
    visit: Visit, sheet: Worksheet, revision: Revision | None, stored: StoredCurve | None
) -> Response:
    form = sheet.form
    return visit.page(
        "worksheet",
        form.status,
        sheet=sheet,
        form=form,
        saved=revision,
        stages=STAGES,
        fits=_FITS,
        copied_from=stored and stored.test.detail(COPIED_FROM),
        **_live(visit, stored, sheet),
    )


@router.get("/new")
def blank(visit: Visiting) -> Response:
    form = Form()
    if mould := named(visit.firm.moulds, visit.query("mould")):
        form.values["mould_mass"] = as_typed(mould.mass_g, bench_unit("mass", visit.unit))
        form.values["mould_volume"] = as_typed(mould.volume_cm3, bench_unit("volume", visit.unit))
    return _worksheet(visit, Worksheet(form, visit.unit), None, None)


@router.get("/{record}")
def show(visit: Visiting, record: int) -> Response:
    revision, stored = _saved(visit, record or -1)
    assert revision is not None and stored is not None
    if stored.test.outside:
        return visit.go(f"/curves/outside/{record}", visit.message or "")
    sheet = Worksheet.of(stored, visit.unit)
    sheet.form.values["revision"] = str(revision.revision)
    return _worksheet(visit, sheet, revision, stored)


@router.post("/preview")
def preview(visit: Visiting, form: Posted) -> Response:
    sheet = Worksheet(form, visit.unit)
    base = _saved(visit, form.whole("record"), form.whole("revision"))[1]
    return visit.page("curve_live", form=form, **_live(visit, sheet.read(base), sheet, base))


@router.post("/save")
def save(visit: Visiting, form: Posted) -> Response:
    record = form.whole("record")
    revision, base = _saved(visit, record, form.whole("revision"))
    if form["add"] in ("columns", "tins"):
        form.values[form["add"]] = str(form.whole(form["add"]) + 1)
    adding, sheet = form.values.pop("add", ""), Worksheet(form, visit.unit)
    stored = sheet.read(base)
    if stored is not None and not adding:
        with form.checking():
            if not stored.test.specimens and not stored.unfinished:
                raise InputError("Enter at least one reading before you save.")
            with visit.changing() as db:
                record = changes.save_curve(
                    db, stored, visit.who, (record, form.whole("revision")) if record else None
                )
            return visit.go(f"/curves/{record}", "Saved.")
    return _worksheet(visit, sheet, revision, stored)


@router.get("/{record}/report.pdf")
def report(visit: Visiting, record: int) -> Response:
    revision, _ = _saved(visit, record or -1)
    return visit.download(
        outputs.curves_pdf(visit.database, [record]), revision.name if revision else "", "pdf"
    )
