"""The entry of one field test: a test as a form, and back."""

import re
import sqlite3
from dataclasses import replace
from typing import Any, cast

from proctorlab.errors import capitalised
from proctorlab.field.earning import set_aside
from proctorlab.field.gauge_siting import probe_depth, with_probe_depth
from proctorlab.field.readings import METHOD_TITLES, READINGS, Reading, Readings, TestMethod
from proctorlab.field.records import FieldTest, Place
from proctorlab.field.reduction import check_readings
from proctorlab.field.statements import OVERSIZE
from proctorlab.field.terms import with_fields_filled
from proctorlab.lab.oversize import Oversize
from proctorlab.project import changes
from proctorlab.reading.fieldlog.fields import PLACE_TEXTS, TEXTS
from proctorlab.reading.fieldlog.typed import with_remark
from proctorlab.reports.dialect import Dialect
from proctorlab.units import BY_SYMBOL, Unit
from proctorlab.web.forms import Box, Form, as_typed, bench_unit

_PLAIN, _PERCENT = BY_SYMBOL[""], BY_SYMBOL["%"]
_TEXTS = (*TEXTS, "retest_of")
_OVERSIZE = {
    "oversize": "retained_pct",
    "oversize_gs": "gs",
    "oversize_water": "water_content_pct",
    "oversize_sieve": "sieve_mm",
}
_SAND = ("sand_before", "sand_after", "cone_sand", "sand_density", "soil")

# The readings that each method shows first; the others that it can have are under "More".
_USUAL: dict[TestMethod, tuple[str, ...]] = {
    "nuclear": ("bulk_density", "dry_density", "water"),
    "sand-cone": (*_SAND, "water"),
    "sand-replacement": (*_SAND, "water"),
    "core-cutter": ("cutter_and_soil", "cutter", "cutter_volume", "water"),
    "balloon": ("balloon_first", "balloon_second", "soil", "water"),
    "needle": ("needle_force", "needle_area"),
}


class FieldForm:
    def __init__(self, form: Form, unit: Unit) -> None:
        self.form = form
        self.unit = form.density_unit(unit)
        self._ours = Dialect(self.unit.us).words
        self.method = next((name for name in METHOD_TITLES if name == form["method"]), None)
        for reading in () if form["record"] else READINGS.values():
            # Carried over from a test by another method.
            if reading.constant and not self._applies(reading):
                form.values.pop(reading.name, None)
                form.values.pop(f"unit:{reading.name}", None)

    def _box(self, reading: Reading) -> Box:
        unit = (
            BY_SYMBOL["g"]
            if reading.name.startswith("tin")
            else bench_unit(reading.kind, self.unit)
        )
        return Box(
            reading.name,
            self._ours(capitalised(reading.title)),
            self.form.unit_of(reading.name, unit),
        )

    def _applies(self, reading: Reading) -> bool:
        return not reading.methods or self.method in (None, *reading.methods)

    def readings(self, usual: bool) -> list[Box]:
        first = _USUAL[self.method or "nuclear"]
        shown = (r for r in READINGS.values() if self._applies(r) or self.form[r.name])
        return [self._box(reading) for reading in shown if (reading.name in first) == usual]

    def oversize_boxes(self) -> list[Box]:
        labels = ("Oversize", "Its specific gravity", "Its water content", "Its sieve")
        units = (_PERCENT, _PLAIN, _PERCENT, BY_SYMBOL["mm"])
        return list(map(Box, _OVERSIZE, map(self._ours, labels), units))

    @classmethod
    def of(cls, test: FieldTest, unit: Unit) -> "FieldForm":
        test = with_fields_filled(test)
        entry = cls(
            Form({"name": test.id, "method": test.method or "", "date": str(test.date or "")}), unit
        )
        values = entry.form.values
        values |= {name: getattr(test, name) for name in (*_TEXTS, "remarks")} | {
            name: getattr(test.place, name) for name in PLACE_TEXTS
        }
        values["probe_depth"] = probe_depth(test)
        values |= {
            name: "" if value is None else f"{value:.12g}"
            for name, value in (("easting", test.place.easting), ("northing", test.place.northing))
        }
        values |= {
            name: as_typed(getattr(test.oversize, argument, None))
            for name, argument in _OVERSIZE.items()
        }
        for key, value in cast(dict[str, float], test.readings).items():
            box = entry._box(READINGS[key])
            entry.form.show(box.name, value, box.unit or _PLAIN)
        return entry

    def read(self, base: FieldTest | None) -> FieldTest | None:
        """The test as typed; None if the form has faults. What it does not show is kept."""
        form = self.form
        shown, old = (
            (FieldForm.of(base, self.unit).form, cast(dict[str, float], base.readings))
            if base
            else (Form(), {})
        )
        form.keep_from(shown)

        def text(name: str) -> str:
            """What was not touched stays as it was imported, however long or oddly spaced."""
            return shown.values.get(name, "") if form.is_as(shown, [name]) else form.text(name)

        def coordinate(name: str) -> float | None:
            same = base and form.is_as(shown, [name])
            return getattr(base.place, name) if base and same else form.number(name, _PLAIN)

        readings: dict[str, float] = {}
        for key, reading in READINGS.items():
            value = form.number(reading.name, self._box(reading).unit or _PLAIN)
            readings |= {} if value is None else {key: value}
        day, stones = form.day("date", self.unit), None
        retained, gs, water, sieve = (
            form.number(box.name, box.unit or _PLAIN) for box in self.oversize_boxes()
        )
        with form.checking(
            {
                "retained_pct": "oversize",
                "oversize_water_pct": "oversize_water",
                "sieve_mm": "oversize_sieve",
            }
        ):
            stones = (
                None
                if retained is None
                else Oversize(
                    retained_pct=retained,
                    gs=gs,
                    water_content_pct=water,
                    sieve_mm=sieve and round(sieve * 1000, 2),
                )
            )
        texts: dict[str, Any] = {name: text(name) for name in _TEXTS}
        place = Place(
            easting=coordinate("easting"),
            northing=coordinate("northing"),
            **{name: text(name) for name in PLACE_TEXTS},
        )
        test = base or FieldTest(id="", readings={})
        if readings != old:
            # What the log said of the old readings no longer applies.
            test = replace(
                test,
                stated_compaction_pct=None,
                stated_from_optimum_pct=None,
                stated_air_voids_pct=None,
                stated_verdict=None,
                findings=tuple(f for f in test.findings if f.code not in ("reading", "unreadable")),
            )
        if "probe_depth" in form.values and not form.is_as(shown, ["probe_depth"]):
            test = with_probe_depth(test, form.text("probe_depth"))
        test = set_aside(test) if form["set_aside"] else test
        # A box that only shows what the log stated is left to the log.
        if base and texts["curve"] in (shown["curve"], "") and not base.curve:
            texts["curve"] = ""
        if base and all(form[name] == shown[name] for name in _OVERSIZE):
            stones = base.oversize
        else:
            test = replace(test, stated=tuple(s for s in test.stated if s.term not in OVERSIZE))
        test = replace(
            test,
            id=text("name"),
            readings=cast(Readings, readings),
            method=self.method,
            date=day,
            place=place,
            oversize=stones,
            **texts,
        )
        if "remarks" in form.values and not form.is_as(shown, ["remarks"]):
            test = with_remark(test, form.text("remarks"))
        if not form.errors:
            with form.checking({key: reading.name for key, reading in READINGS.items()}):
                check_readings(test.readings, test.method)
        return None if form.errors else test


def carried_over(test: FieldTest, *, retest: bool) -> FieldTest:
    """What the next test has in common with this one: a retest also shares its place."""
    readings = cast(dict[str, float], test.readings)
    constants = {
        k: v
        for k, v in readings.items()
        if READINGS[k].constant and k not in ("tin_g", "density_count", "moisture_count")
    }
    return FieldTest(
        id="",
        readings=cast(Readings, constants),
        method=test.method,
        place=test.place if retest else Place(lift=test.place.lift),
        technician=test.technician,
        curve=test.curve,
        zone=test.zone,
        lot=test.lot,
        gauge=test.gauge,
        plant=test.plant,
        kept=with_probe_depth(replace(test, kept=()), probe_depth(test)).kept,
        retest_of=test.id if retest else "",
        oversize=test.oversize if retest else None,
    )


def next_name(db: sqlite3.Connection, last: str) -> str:
    """The last name with its number stepped on, to the first that is free."""
    stem, digits = match.groups() if (match := re.fullmatch(r"(.*?)(\d{1,9})", last)) else ("", "0")
    for number in range(int(digits) + 1, int(digits) + 1000):
        if not changes.is_taken(db, "tests", name := f"{stem}{number:0{len(digits)}}"):
            return name
    return ""
