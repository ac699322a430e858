"""The firm's gauges and moulds."""

from dataclasses import replace
from datetime import date

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.errors import InputError
from proctorlab.firm.records import Firm, Gauge, Mould, mark_of, named, swapped
from proctorlab.units import BY_SYMBOL, Unit
from proctorlab.web.firm_visit import AtFirm, FirmVisit, being_edited
from proctorlab.web.forms import Form, Posted, as_typed, bench_unit

router = APIRouter(prefix="/firm")
_COUNT = BY_SYMBOL[""]
_COUNTS = (1, 1e6)
# From a miniature mould to one for rockfill: wide, but a slip of the unit falls outside.
_MOULD_G, _MOULD_CM3 = (50, 500_000), (20, 200_000)


def _figure(
    form: Form, name: str, unit: Unit, limits: tuple[float, float], before: float | None
) -> float | None:
    """A box left as it was shown keeps its stored value, which may have more digits."""
    if before is not None and form[name] == as_typed(before, unit):
        return before
    value = form.number(name, unit)
    if value is not None and not limits[0] <= value <= limits[1]:
        least, most = (unit.show(limit) for limit in limits)
        form.errors[name] = f"This must be from {least} to {most}. Check the figure and its unit."
    return value


def _gauges_page(visit: FirmVisit, form: Form) -> Response:
    return visit.page("firm_gauges", form.status, form=form, gauges=visit.firm.gauges, count=_COUNT)


@router.get("/gauges")
def gauges(visit: AtFirm) -> Response:
    form = Form()
    if gauge := named(visit.firm.gauges, visit.query("name")):
        form.values = {
            "was": gauge.name,
            "seen": mark_of(gauge),
            "name": gauge.name,
            "make": gauge.make,
            "serial": gauge.serial,
            "calibrated": gauge.calibrated.isoformat(),
            "density_count": as_typed(gauge.factory_density_count),
            "moisture_count": as_typed(gauge.factory_moisture_count),
        }
    return _gauges_page(visit, form)


def _gauge(form: Form) -> Gauge:
    density, moisture = (
        _figure(form, name, _COUNT, _COUNTS, None) for name in ("density_count", "moisture_count")
    )
    try:
        calibrated = date.fromisoformat(form["calibrated"])
    except ValueError:
        raise InputError("Enter the date, as 2026-03-16.", field="calibrated") from None
    if not date(1950, 1, 1) <= calibrated <= date.today():
        raise InputError(
            "Enter the day of its last calibration, not the day it is due.", field="calibrated"
        )
    return Gauge(
        name=form.text("name"),
        make=form.text("make"),
        serial=form.text("serial"),
        calibrated=calibrated,
        factory_density_count=density,
        factory_moisture_count=moisture,
    )


@router.post("/gauges")
def save_gauge(visit: AtFirm, form: Posted) -> Response:
    with form.checking():
        new = None if form["remove"] else _gauge(form)

        def edit(firm: Firm) -> Firm:
            return replace(firm, gauges=swapped(firm.gauges, being_edited(form, firm.gauges), new))

        if not form.errors:
            visit.change(edit)
            return visit.go("/firm/gauges", "Saved." if new else "Removed.")
    return _gauges_page(visit, form)


def _mould_units(visit: FirmVisit, form: Form) -> tuple[Unit, Unit]:
    density = form.density_unit(visit.firm.details.unit)
    form.values["units"] = density.symbol
    return bench_unit("mass", density), bench_unit("volume", density)


def _moulds_page(visit: FirmVisit, form: Form) -> Response:
    mass, volume = _mould_units(visit, form)
    return visit.page(
        "firm_moulds",
        form.status,
        form=form,
        moulds=visit.firm.moulds,
        mass=mass,
        volume=volume,
        as_typed=as_typed,
    )


@router.get("/moulds")
def moulds(visit: AtFirm) -> Response:
    form = Form()
    if mould := named(visit.firm.moulds, visit.query("name")):
        mass, volume = _mould_units(visit, form)
        form.values |= {
            "was": mould.name,
            "seen": mark_of(mould),
            "name": mould.name,
            "mass": as_typed(mould.mass_g, mass),
            "volume": as_typed(mould.volume_cm3, volume),
        }
    return _moulds_page(visit, form)


def _mould(visit: FirmVisit, form: Form) -> Mould:
    old, units = named(visit.firm.moulds, form["was"]), _mould_units(visit, form)
    mass = _figure(form, "mass", units[0], _MOULD_G, old.mass_g if old else None)
    volume = _figure(form, "volume", units[1], _MOULD_CM3, old.volume_cm3 if old else None)
    if mass is None or volume is None:
        name = "mass" if mass is None else "volume"
        raise InputError(f"Enter the empty mould's {name}.", field=name)
    return Mould(name=form.text("name"), mass_g=mass, volume_cm3=volume)


@router.post("/moulds")
def save_mould(visit: AtFirm, form: Posted) -> Response:
    with form.checking():
        new = None if form["remove"] else _mould(visit, form)

        def edit(firm: Firm) -> Firm:
            return replace(firm, moulds=swapped(firm.moulds, being_edited(form, firm.moulds), new))

        if not form.errors:
            visit.change(edit)
            return visit.go("/firm/moulds", "Saved." if new else "Removed.")
    return _moulds_page(visit, form)
