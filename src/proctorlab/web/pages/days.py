"""A day: its diary and standard counts, its tests, and its report."""

from datetime import date

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.errors import InputError
from proctorlab.field.decisions import Diary, GaugeCount
from proctorlab.project import diaries, queries, review
from proctorlab.project.issuing import Subject
from proctorlab.project.judging import Bench
from proctorlab.project.revisions import MissingError
from proctorlab.reading.cells.dates import read_date
from proctorlab.reports.daily_report import gauge_words
from proctorlab.units import BY_SYMBOL
from proctorlab.web.diary_form import count_in
from proctorlab.web.forms import Form, Posted, as_typed
from proctorlab.web.pages.reports import issuing_panel
from proctorlab.web.visit import PAGE_SIZE, Visit, Visiting

router = APIRouter(prefix="/days")
_TEXTS = ("weather", "technician", "contractor")
_MOST_GAUGES = 12


def _day(text: str) -> date:
    try:
        return read_date(text, None)
    except InputError:
        raise MissingError("There is no such day.") from None


@router.get("")
def choose(visit: Visiting) -> Response:
    return visit.go(f"/days/{_day(visit.query('day')) if visit.query('day') else date.today()}")


def _form_of(diary: Diary, revision: int) -> Form:
    values = {name: getattr(diary, name) for name in (*_TEXTS, "narrative")}
    for number, count in enumerate(diary.counts):
        values[f"gauge-{number}"] = count.gauge
        values[f"density-{number}"] = as_typed(count.density)
        values[f"moisture-{number}"] = as_typed(count.moisture)
    return Form(values | {"revision": str(revision), "gauges": str(len(diary.counts) + 1)})


def _page(visit: Visit, day: date, form: Form | None = None) -> Response:
    with visit.database.reading() as db:
        diary, saved = diaries.diary_of(db, day), diaries.latest(db, day)
        chosen = queries.TestFilter(first_day=str(day), last_day=str(day))
        entries, total = queries.test_entries(db, chosen, PAGE_SIZE)
        bench, doubts = Bench(db), [d for own in review.days(db, day) for d in own.doubts]
        tests = [entry.result.test for entry in entries]
        gauges = list(gauge_words(diary, tests, bench.counts, visit.unit.us))
        faults = [
            finding
            for (gauge, when), found in bench.counts.items()
            for finding in found
            if when == day and finding.severity != "note"
        ]
        panel = issuing_panel(db, Subject("daily", str(day)))
    form = form or _form_of(diary, saved.revision if saved else 0)
    return visit.page(
        "day",
        form.status,
        day=day,
        form=form,
        rows=range(min(max(form.whole("gauges"), 1), _MOST_GAUGES)),
        plain=BY_SYMBOL[""],
        known=[*dict.fromkeys([*(g.name for g in visit.firm.gauges), *(t.gauge for t in tests)])],
        entries=entries[::-1],
        total=total,
        doubts=doubts,
        gauges=gauges,
        faults=list(dict.fromkeys(faults)),
        panel=panel,
    )


@router.get("/{day}")
def show(visit: Visiting, day: str) -> Response:
    return _page(visit, _day(day))


def _count(visit: Visit, form: Form, number: int, before: Diary) -> GaugeCount | None:
    count = count_in(form, number, visit.firm, before)
    if count is None and form[f"gauge-{number}"]:
        form.errors.setdefault(f"density-{number}", "Enter the count, or clear the gauge.")
    return count


@router.post("/{day}")
def save(visit: Visiting, day: str, form: Posted) -> Response:
    with visit.database.reading() as db:
        before = diaries.diary_of(db, _day(day))
    rows = range(min(form.whole("gauges"), _MOST_GAUGES))
    diary = Diary(
        day=before.day,
        narrative=form["narrative"].replace("\r\n", "\n"),
        counts=tuple(filter(None, (_count(visit, form, number, before) for number in rows))),
        weather=form.text("weather"),
        technician=form.text("technician"),
        contractor=form.text("contractor"),
    )
    with form.checking():
        if not form.errors:
            with visit.changing() as db:
                diaries.save_diary(db, diary, visit.who, form.whole("revision"))
            return visit.go(f"/days/{diary.day}", "Saved.")
    return _page(visit, diary.day, form)
