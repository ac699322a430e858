"""The site plan: drawings, their ties, and the tests on them. And a test's pin and photos."""

import sqlite3
from dataclasses import replace

from fastapi import APIRouter
from fastapi.responses import JSONResponse, Response

from proctorlab.errors import InputError
from proctorlab.field.siting import Fix, Pin, Tie
from proctorlab.project import marks, pictures, plans, register
from proctorlab.project.revisions import MissingError, revision_of, specification_of
from proctorlab.reports.plan_charts import lifts_chart, plan_chart
from proctorlab.reports.plan_picture import drawing_svg
from proctorlab.units import BY_SYMBOL
from proctorlab.web.forms import Form, Posted
from proctorlab.web.visit import Visit, Visiting, picture

router = APIRouter()
_PLAIN = BY_SYMBOL[""]
_MOST_PINS, _MOST_LISTED = 20_000, 200
_FILTERS = {
    "first_day": "day >= :first_day",
    "last_day": "day <= :last_day AND day != ''",
    "zone": "zone = :zone",
    "lift": "lift = CAST(:lift AS INTEGER)",
}
_OF_A_TIE = ("x", "y", "easting", "northing", "latitude", "longitude")


def _chosen(visit: Visit) -> tuple[str, dict[str, str]]:
    values = {name: text for name in _FILTERS if (text := visit.query(name))}
    return " AND ".join(_FILTERS[name] for name in values) or "1", values


def _drawing(visit: Visit, db: sqlite3.Connection) -> int | None:
    drawings = marks.drawings_of(db)
    return (
        visit.number("drawing")
        if visit.number("drawing") in drawings
        else next(iter(drawings), None)
    )


def _jpeg(data: bytes) -> Response:
    return Response(data, media_type="image/jpeg")


def _plan_page(visit: Visit, upload: Form) -> Response:
    where, values = _chosen(visit)
    with visit.database.reading() as db:
        drawings, chosen = marks.drawings_of(db), _drawing(visit, db)
        placing = (
            revision_of(db, visit.number("place"), kind="test") if visit.number("place") else None
        )
        return visit.page(
            "plan",
            upload.status,
            upload=upload,
            form=Form(values | {"drawing": str(chosen or "")}),
            drawings=drawings,
            chosen=chosen,
            placing=placing,
            zones=[zone.name for zone in specification_of(db).zones if zone.name],
            plan=None if chosen else plans.plan_of(db, None, where, values),
            lifts=plans.lifts_of(db, where, values),
            untested=[] if "lift" in values else plans.untested_lifts(db, where, values),
            query=visit.request.url.query,
        )


@router.get("/plan")
def show(visit: Visiting) -> Response:
    return _plan_page(visit, Form({"page": "1"}))


@router.get("/plan.svg")
def as_a_picture(visit: Visiting) -> Response:
    with visit.database.reading() as db:
        plan = plans.plan_of(db, chosen := _drawing(visit, db), *_chosen(visit))
        if chosen:
            drawing = marks.drawings_of(db)[chosen]
            svg = drawing_svg(drawing, register.document(db, drawing.preview), plan.spots)
            return Response(svg, media_type="image/svg+xml")
    inches = (7.4, 4.0) if visit.query("wide") else (4.8, 3.0)
    return picture(plan_chart(plan.kind, plan.spots, inches) if plan.spots else None)


@router.get("/plan/lifts.svg")
def lifts(visit: Visiting) -> Response:
    where, values = _chosen(visit)
    with visit.database.reading() as db:
        spots = plans.lifts_of(db, where, values).spots
        untested = [] if "lift" in values else plans.untested_lifts(db, where, values)
    return picture(lifts_chart(spots, untested, (7.4, 3.4)) if spots else None)


@router.get("/plan/pins.json")
def pins(visit: Visiting) -> Response:
    with visit.database.reading() as db:
        most = min(visit.number("most") or _MOST_PINS, _MOST_PINS)
        plan = plans.plan_of(db, _drawing(visit, db), *_chosen(visit), most=most)
    return JSONResponse(
        {
            "pins": [(s.record, s.name, round(s.x, 5), round(s.y, 5), s.look) for s in plan.spots],
            "unplaced": [(s.record, s.name, s.look) for s in plan.unplaced[:_MOST_LISTED]],
            "said": plan.left_out_words,
        }
    )


@router.post("/plan/drawings")
def upload(visit: Visiting, form: Posted) -> Response:
    with form.checking({"page": "page"}, default="file"):
        if "file" not in form.files:
            raise InputError("Choose the drawing.")
        made = pictures.drawing_of(form.files["file"].data, form.whole("page") or 1)
        name = form.text("name")[:100] or form.files["file"].stem
        with visit.changing() as db:
            record = marks.add_drawing(db, name, *made, visit.who)
        return visit.go(f"/plan?drawing={record}", "The drawing is added.")
    return _plan_page(visit, form)


@router.get("/plan/drawings/{record}.jpg")
def drawing_picture(visit: Visiting, record: int) -> Response:
    with visit.database.reading() as db:
        if (drawing := marks.drawings_of(db, deleted_too=True).get(record)) is None:
            raise MissingError("There is no such drawing.")
        return _jpeg(register.document(db, drawing.picture))


def _ties_page(visit: Visit, record: int, form: Form | None = None) -> Response:
    with visit.database.reading() as db:
        saved = revision_of(db, record, kind="drawing")
        drawing = marks.drawings_of(db, deleted_too=True)[record]
    if form is None:
        form = Form({"revision": str(saved.revision)})
        for number, tie in enumerate(drawing.ties):
            degrees = (tie.fix.latitude, tie.fix.longitude) if tie.fix else (None, None)
            figures = (100 * tie.x, 100 * tie.y, *(tie.grid or (None, None)), *degrees)
            for name, value in zip(_OF_A_TIE, figures, strict=True):
                form.values[f"{name}-{number}"] = "" if value is None else f"{value:.12g}"
    return visit.page("drawing", form.status, saved=saved, form=form)


@router.get("/plan/drawings/{record}")
def ties(visit: Visiting, record: int) -> Response:
    return _ties_page(visit, record)


def _pair(form: Form, one: str, other: str) -> tuple[float, float] | None:
    first, second = form.number(one, _PLAIN), form.number(other, _PLAIN)
    if first is None or second is None:
        for name in (one, other) if form[one] or form[other] else ():
            form.errors |= {} if form[name] else {name: "Give both, or neither."}
        return None
    return first, second


def _tie(form: Form, number: int) -> Tie | None:
    at, grid, degrees = (
        _pair(form, f"{one}-{number}", f"{other}-{number}")
        for one, other in zip(_OF_A_TIE[::2], _OF_A_TIE[1::2], strict=True)
    )
    if at is None:
        form.errors |= {f"x-{number}": "Tap the point on the drawing."} if grid or degrees else {}
        return None
    fix = Fix(latitude=degrees[0], longitude=degrees[1]) if degrees else None
    return Tie(x=at[0] / 100, y=at[1] / 100, grid=grid, fix=fix)


@router.post("/plan/drawings/{record}")
def tie(visit: Visiting, record: int, form: Posted) -> Response:
    with form.checking():
        found = tuple(filter(None, (_tie(form, number) for number in range(2))))
        if not form.errors:
            with visit.changing() as db:
                marks.tie_drawing(db, (record, form.whole("revision")), found, visit.who)
            return visit.go(f"/plan?drawing={record}", "Saved.")
    return _ties_page(visit, record, form)


@router.post("/tests/{record}/marks")
def change_marks(visit: Visiting, record: int, form: Posted) -> Response:
    photos = [pictures.photo_of(form.files["photo"].data)] if "photo" in form.files else []
    at = _pair(form, "x", "y")
    if form.errors or (form["drawing"] and not at):
        raise InputError("Tap the drawing where the test was made, then save.")
    with visit.changing() as db:
        own = marks.marks_of(db, record)
        own = replace(own, photos=tuple(key for key in own.photos if key != form["remove"]))
        if at:
            own = replace(own, pin=Pin(drawing=form.whole("drawing"), x=at[0] / 100, y=at[1] / 100))
        marks.save_marks(db, replace(own, pin=None) if form["unpin"] else own, visit.who, photos)
    return visit.go(
        f"/plan?drawing={form.whole('drawing')}" if at else f"/tests/{record}", "Saved."
    )


@router.get("/tests/{record}/photos/{key}.jpg")
def photo(visit: Visiting, record: int, key: str) -> Response:
    with visit.database.reading() as db:
        if key not in marks.marks_of(db, record).photos:
            raise MissingError("There is no such photo.")
        return _jpeg(register.document(db, key))
