"""The overview, its charts, lots, reports and exports."""

from datetime import date

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.field.log import job_checks
from proctorlab.findings import worst_first
from proctorlab.project import marks, outputs, plans, queries
from proctorlab.project.revisions import MissingError, specification_of
from proctorlab.reading.cells.dates import Order, read_date
from proctorlab.reports.field_charts import MOST_MARKS, trend_chart
from proctorlab.web.forms import Form
from proctorlab.web.visit import PAGE_SIZE, Visiting, picture

router = APIRouter()
_SHOWN = 8
_CHART_INCHES = (4.8, 3.0)


@router.get("/")
def overview(visit: Visiting) -> Response:
    with visit.database.reading() as db:
        totals, curves = queries.totals(db), queries.count(db, "curves")
        if not totals.verdicts and not curves:
            return visit.page("start", form=Form())
        still_open, open_count = queries.open_items(db, _SHOWN)
        lots, lot_count = queries.lots(db, _SHOWN)
        latest_day = db.execute("SELECT max(day) FROM tests").fetchone()[0]
        has_trend, drawing = (
            bool(queries.recent_compaction(db, 1)),
            next(iter(marks.drawings_of(db)), None),
        )
        plan = plans.plan_of(db, drawing)
        _, across = job_checks(queries.recent_results(db), visit.unit)
    return visit.page(
        "overview",
        totals=totals,
        curves=curves,
        still_open=still_open,
        open_count=open_count,
        lots=lots,
        lot_count=lot_count,
        latest_day=latest_day or date.today(),
        has_trend=has_trend,
        plan=plan,
        across=worst_first(across)[:_SHOWN],
        most_marks=MOST_MARKS - 1,
    )


@router.get("/trend.svg")
def trend(visit: Visiting) -> Response:
    with visit.database.reading() as db:
        tests, zones = queries.recent_compaction(db, MOST_MARKS - 1), specification_of(db).zones
    return picture(trend_chart(tests, zones, _CHART_INCHES, dialect=visit.dialect))


@router.get("/lots")
def lots(visit: Visiting) -> Response:
    with visit.database.reading() as db:
        found, total = queries.lots(db, PAGE_SIZE, visit.offset)
    return visit.page("lots", lots=found, pages=visit.pages(total))


@router.get("/report.pdf")
def report(visit: Visiting) -> Response:
    order: Order | None = "mdy" if visit.settings.unit.us else None
    day = read_date(visit.query("day"), order) if visit.query("day") else None
    return visit.download(
        outputs.field_pdf(visit.database, day),
        f"{visit.settings.job} {day or 'summary'} DRAFT",
        "pdf",
    )


@router.get("/export.{kind}")
def export(visit: Visiting, kind: str) -> Response:
    if kind not in outputs.EXPORT_KINDS:
        raise MissingError("There is no such export.")
    return visit.download(outputs.export(visit.database, kind), visit.settings.job, kind)
