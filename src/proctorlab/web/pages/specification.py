"""The specification's zones, and whether each can be built."""

from dataclasses import replace

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.design.buildability import check_specification
from proctorlab.errors import InputError
from proctorlab.field.records import Reference
from proctorlab.field.specification import Specification, Zone, name_key
from proctorlab.lab.records import Soil
from proctorlab.project import changes, queries
from proctorlab.project.outputs import letterhead_of
from proctorlab.project.revisions import SPECIFICATION, MissingError, revision_of, specification_of
from proctorlab.reports.spec_report import spec_chart, spec_report
from proctorlab.units import BY_SYMBOL
from proctorlab.web import zone_form
from proctorlab.web.forms import Form, Posted, as_typed
from proctorlab.web.visit import Visit, Visiting, inline

router = APIRouter(prefix="/specification")
_PERCENT = BY_SYMBOL["%"]
_LIMITS = ("min_compaction", "water_from", "water_to", "borrow_water")
_BOX_OF_ARGUMENT = {f"{name}_pct": name for name in _LIMITS} | {
    "optimum_water_content_pct": "omc",
    "reference": "curve",
}


def _zones(visit: Visit, revision: int | None = None) -> tuple[Specification, list[Zone], int]:
    """The specification, the zones that the user has made, and its revision."""
    with visit.database.reading() as db:
        specification, number = (
            specification_of(db, revision),
            revision_of(db, SPECIFICATION, revision).revision,
        )
    return specification, [zone for zone in specification.zones if zone != Zone()], number


@router.get("")
def zones(visit: Visiting) -> Response:
    return visit.page("specification", zones=_zones(visit)[1])


def _zone_page(visit: Visit, form: Form) -> Response:
    usual, more = zone_form.boxes(visit.unit, form)
    return visit.page("zone", form.status, form=form, usual=usual, more=more)


@router.get("/zone")
def edit(visit: Visiting) -> Response:
    _, made, revision = _zones(visit)
    number = visit.number("number")
    if number > len(made):
        raise MissingError("There is no such zone.")
    form = zone_form.form_of(made[number - 1] if number else Zone(), visit.unit)
    form.values |= {"number": str(number), "revision": str(revision)}
    return _zone_page(visit, form)


def _refuse_orphans(visit: Visit, name: str, new_name: str) -> None:
    with visit.database.reading() as db:
        count = queries.count(db, "tests", "zone = ?", name)
    if count and name and name_key(name) != name_key(new_name):
        raise InputError(
            f"{count:,} tests name this zone, and would be left with none. Add a zone with the new "
            "name, move them to it under Field tests, and then remove this one.",
            field="name",
        )


@router.post("/zone")
def save(visit: Visiting, form: Posted) -> Response:
    specification, made, _ = _zones(visit, form.whole("revision"))
    number = form.whole("number") if form.whole("number") <= len(made) else 0
    zone = (
        None
        if form["remove"]
        else zone_form.read_zone(form, visit.unit, made[number - 1] if number else None)
    )
    with form.checking({"zones": "name"}):
        if zone is not None and not (zone.requires_anything or zone.material):
            raise InputError("A zone must require something.", field="min_compaction")
        if zone and number and visit.is_asked:
            _refuse_orphans(visit, made[number - 1].name, zone.name)
        if not form.errors:
            made[slice(number - 1, number) if number else slice(len(made), None)] = (
                [zone] if zone else []
            )
            with visit.changing() as db:
                changes.save_specification(
                    db,
                    replace(specification, zones=tuple(made) or (Zone(),)),
                    visit.who,
                    form.whole("revision"),
                )
            return visit.go("/specification", "Saved.")
    return _zone_page(visit, form)


def _reference(visit: Visit, form: Form) -> Reference | None:
    mdd, omc, gs = (
        form.number("mdd", visit.unit),
        form.number("omc", _PERCENT),
        form.number("gs", BY_SYMBOL[""]),
    )
    if mdd is not None or omc is not None:
        if mdd is None or omc is None:
            raise InputError(
                "Give both the density and the water content.", field="omc" if mdd else "mdd"
            )
        return Reference(max_dry_density_Mg_m3=mdd, optimum_water_content_pct=omc, soil=Soil(gs=gs))
    with visit.database.reading() as db:
        return next(map(Reference.of, queries.curves(db, [form.whole("curve")])), None)


@router.get("/check")
def check(visit: Visiting) -> Response:
    form = Form({name: visit.query(name) for name in ("curve", "mdd", "omc", "gs", *_LIMITS)})
    chosen = _zones(visit)[1][visit.number("zone") - 1 :][: bool(visit.number("zone"))]
    for zone in chosen:
        form.values |= {name: as_typed(getattr(zone, f"{name}_pct")) for name in _LIMITS[:3]}
    with visit.database.reading() as db:
        curves = [
            (str(row["record"]), row["name"])
            for row in queries.curve_rows(db)[0]
            if row["status"] != "invalid"
        ]
    form.values["curve"] = form["curve"] or (curves[0][0] if curves else "")
    result = None
    with form.checking(_BOX_OF_ARGUMENT):
        reference, (least, dry, wet, borrow) = (
            _reference(visit, form),
            (form.number(name, _PERCENT) for name in _LIMITS),
        )
        for zone in chosen if reference and reference.optimum_water_content_pct else ():
            dry, wet = zone.water_limits_about(
                (reference and reference.optimum_water_content_pct) or 0
            )
            form.values |= {"water_from": as_typed(dry), "water_to": as_typed(wet)}
        if reference and least is not None and not form.errors:
            result = check_specification(
                reference=reference,
                min_compaction_pct=least,
                water_from_pct=dry,
                water_to_pct=wet,
                borrow_water_pct=borrow,
                units=visit.unit.symbol,
            )
    if result and visit.query("report"):
        return visit.download(
            spec_report(result, letterhead_of(visit.settings), visit.settings.job),
            "Specification check",
            "pdf",
        )
    chart = inline(spec_chart(result, (5.2, 4.0), titled=False)) if result else None
    return visit.page(
        "buildability", form.status, form=form, curves=curves, result=result, chart=chart
    )
