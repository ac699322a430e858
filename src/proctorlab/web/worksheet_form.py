"""The laboratory worksheet: a stored curve as a form, and back."""

import re
from dataclasses import replace

from proctorlab.errors import InputError, capitalised, listed
from proctorlab.findings import Finding
from proctorlab.lab.fits import FITS
from proctorlab.lab.methods import METHODS
from proctorlab.lab.records import MOST_POINTS, CompactionTest, Peak
from proctorlab.lab.specimens import Specimen
from proctorlab.project.stored import StoredCurve
from proctorlab.reading.cells.dates import read_date
from proctorlab.reading.tables.details import Details, given_details
from proctorlab.reading.worksheet.describe import EQUIPMENT_ARGUMENTS, describe
from proctorlab.reading.worksheet.fields import (
    DATES,
    PROCEDURE_FIELDS,
    REPORT_FIELDS,
    SAMPLE_FIELDS,
    WORKSHEET,
)
from proctorlab.reports.dialect import Dialect
from proctorlab.sample.tins import Tin
from proctorlab.units import BY_SYMBOL, Unit
from proctorlab.web.forms import Box, Form, bench_unit

STAGES = (("mass", "Mould weighings"), ("bulk", "Wet densities"), ("dry", "Dry densities"))
_USUAL_COLUMNS, _MOST_TINS = 6, 12
_GRAMS, _PERCENT = BY_SYMBOL["g"], BY_SYMBOL["%"]
_TIN_ROWS = {"tare_g": "Tin", "wet_g": "Tin + wet soil", "dry_g": "Tin + dry soil"}
_SECTIONS = {
    "test": ("method", "mould_mass", "mould_volume", "gs"),
    "soil": (
        "uscs",
        "aashto",
        "ll",
        "pi",
        "fines",
        "oversize",
        "oversize_gs",
        "oversize_water",
        "oversize_sieve",
    ),
    "sample": tuple(f.name for f in (*REPORT_FIELDS, *SAMPLE_FIELDS) if f.name != "laboratory"),
    "procedure": tuple(field.name for field in PROCEDURE_FIELDS),
    "equipment": tuple(EQUIPMENT_ARGUMENTS),
}
_TEXTS = (*_SECTIONS["sample"], *_SECTIONS["procedure"])
_OTHER_BOXES = ("name", "stage", "fit", "peak_density", "peak_water", "reason")
_DETAIL_BOXES = (
    *(name for names in _SECTIONS.values() for name in names),
    *("gs_assumed", "hydrated_minerals"),
)
_CHOICES = {
    "preparation": ("Moist", "Dry"),
    "rammer_type": ("Manual", "Mechanical"),
    "batches": ("Single sample", "Separate batches"),
}
_HINTS = {
    "tested_at": "if not at the laboratory's address",
    "gs_method": "such as ASTM D854",
    "deviations": "blank if there were none",
    "outside_results": "such as Gs, by Acme Testing",
}
_LABELS = {
    "gs": "Specific gravity, Gs",
    "mould_mass": "Mould mass",
    "mould_volume": "Mould volume",
    "oversize": "Oversize",
}
_ROW_OF_ARGUMENT = {
    "water_content_pct": "water",
    "dry_density_Mg_m3": "dry",
    "bulk_density_Mg_m3": "bulk",
    "mass_g": "mass",
    "mould_g": "mould",
    "volume_cm3": "volume",
}
UNFINISHED = "unfinished"


class Worksheet:
    def __init__(self, form: Form, unit: Unit) -> None:
        self.form = form
        self.unit = form.density_unit(unit)
        self._dialect = Dialect(self.unit.us)
        self.columns = range(1, min(max(form.whole("columns"), _USUAL_COLUMNS), MOST_POINTS) + 1)
        self.tins = range(1, min(max(form.whole("tins"), 1), _MOST_TINS) + 1)
        self.stage = form["stage"] if form["stage"] in dict(STAGES) else "mass"

    def boxes(self, section: str) -> list[Box]:
        return [self._box(name) for name in _SECTIONS[section]]

    def _box(self, name: str) -> Box:
        field = WORKSHEET.fields[name]
        label = _LABELS.get(name) or capitalised(field.title)
        if name == "method":
            return Box(
                name,
                label,
                choices=(
                    ("", "Not stated, or own apparatus"),
                    *((m.key, self._dialect.words(m.name)) for m in METHODS.values()),
                ),
            )
        if name in _CHOICES:
            return Box(name, label, choices=(("", "Not stated"), *((c, c) for c in _CHOICES[name])))
        if field.kind == "text":
            order = "month/day/year" if self.unit.us else "such as 2026-03-12"
            return Box(name, label, hint=order if name in DATES else _HINTS.get(name, ""))
        usual = _GRAMS if name.endswith("balance") else bench_unit(field.kind, self.unit)
        return Box(name, label, self.form.unit_of(name, usual))

    @property
    def peak_unit(self) -> Unit:
        return self.form.unit_of("peak_density", self.unit)

    def rows(self) -> list[tuple[Box, str]]:
        """Each row of the grid, and when it is shown: at a stage, as an extra, or always."""
        mass = bench_unit("mass", self.unit)
        tins = [
            (Box(f"{key}{tin}", label + (f" ({tin})" if tin > 1 else ""), _GRAMS), "")
            for tin in self.tins
            for key, label in _TIN_ROWS.items()
        ]
        rows = [
            (Box("mass", "Mould + wet soil", mass), "mass"),
            (Box("mould", "Own mould mass", mass), "extra"),
            (Box("volume", "Own volume", bench_unit("volume", self.unit)), "extra"),
            (Box("bulk", "Wet density", self.unit), "bulk"),
            (Box("dry", "Dry density", self.unit), "dry"),
            *tins,
            (Box("water", "or water content", _PERCENT), ""),
            (Box("needle", "Needle", bench_unit("pressure", self.unit)), "extra"),
        ]
        return [
            (replace(box, unit=self.form.unit_of(box.name, box.unit or _GRAMS)), when)
            for box, when in rows
        ]

    @classmethod
    def of(cls, stored: StoredCurve, unit: Unit) -> "Worksheet":
        if stored.unfinished:
            return cls(Form(dict(stored.unfinished)), unit)
        test, specimens = stored.test, stored.test.specimens
        stage = (
            "mass"
            if all(s.mass_g for s in specimens)
            else "bulk"
            if all(s.bulk_density_Mg_m3 for s in specimens)
            else "dry"
        )
        tins = max((len(specimen.tins) for specimen in specimens), default=1)
        values = {
            "name": test.id,
            "units": unit.symbol,
            "stage": stage,
            "columns": str(len(specimens) + 1),
            "tins": str(tins),
            "fit": test.fit,
        }
        sheet = cls(Form(values), unit)
        sheet._fill_details(test)
        sheet._fill_grid(specimens)
        return sheet

    def _fill_details(self, test: CompactionTest) -> None:
        soil, stones, method, peak = test.soil, test.soil.oversize, test.method, test.hand_peak
        moulds, volumes = (
            {s.mould_g for s in test.specimens if s.mass_g},
            {s.volume_cm3 for s in test.specimens},
        )
        numbers = {
            name: getattr(test.equipment, argument, None)
            for name, argument in EQUIPMENT_ARGUMENTS.items()
        }
        numbers |= {
            "gs": soil.gs,
            "ll": soil.liquid_limit,
            "pi": soil.plasticity_index,
            "fines": soil.fines_pct,
        }
        numbers |= {"mould_mass": moulds.pop() if len(moulds) == 1 else None}
        numbers |= {
            "mould_volume": (volumes.pop() if len(volumes) == 1 else None)
            or getattr(test.equipment, "mould_volume_cm3", None)
        }
        if stones:
            numbers |= {
                "oversize": stones.retained_pct,
                "oversize_gs": stones.gs,
                "oversize_water": stones.water_content_pct,
            }
            numbers["oversize_sieve"] = stones.sieve_mm and stones.sieve_mm / 1000
        values = self.form.values
        for name, value in numbers.items():
            self.form.show(name, value, self._box(name).unit or _GRAMS)
        values |= {name: test.detail(name) for name in _TEXTS}
        values |= {name: self._dialect.day(test.detail(name)) for name in DATES}
        values |= {
            "uscs": soil.uscs or "",
            "aashto": soil.aashto or "",
            "method": method.key if method and method.key in METHODS else "",
        }
        values |= {"gs_assumed": "yes" * soil.gs_assumed, "reason": test.hand_peak_reason}
        values["hydrated_minerals"] = "yes" * bool(
            test.equipment and test.equipment.hydrated_minerals
        )
        if peak:
            self.form.show("peak_density", peak.max_dry_density_Mg_m3, self.unit)
            self.form.show("peak_water", peak.optimum_water_content_pct, _PERCENT)

    def _fill_grid(self, specimens: tuple[Specimen, ...]) -> None:
        columns = dict(enumerate(map(self._readings, specimens), start=1))
        for box, _ in self.rows():
            cells = {f"{box.name}-{at}": own.get(box.name) for at, own in columns.items()}
            self.form.show_row(box.name, cells, box.unit or _GRAMS)
        for at, specimen in enumerate(specimens, start=1):
            self.form.values |= {
                f"label-{at}": specimen.label,
                f"out-{at}": "yes" * specimen.left_out,
            }

    def _readings(self, specimen: Specimen) -> dict[str, float | None]:
        numbers = {"water": specimen.water_content_pct, "needle": specimen.needle_kPa}
        if self.stage == "mass":
            numbers["mass"] = specimen.mass_g
            numbers["mould"] = None if self.form["mould_mass"] else specimen.mould_g
            numbers["volume"] = None if self.form["mould_volume"] else specimen.volume_cm3
        else:
            numbers[self.stage] = (
                specimen.bulk_density_Mg_m3 if self.stage == "bulk" else specimen.reduce()[1]
            )
        return numbers | {
            f"{key}{n}": getattr(tin, key)
            for n, tin in enumerate(specimen.tins, start=1)
            for key in _TIN_ROWS
        }

    def read(self, base: StoredCurve | None) -> StoredCurve | None:
        """The curve as typed; None if the form has faults. What it does not show is kept."""
        form, before = self.form, base.test if base else CompactionTest(specimens=())
        if before.outside:
            raise InputError("This is another laboratory's curve, and has no worksheet.")
        shown = Worksheet.of(base, self.unit).form if base else Form()
        form.keep_from(shown)
        rows = [box.name for box, _ in self.rows()]
        cells = [f"{row}-{column}" for row in ("label", "out", *rows) for column in self.columns]

        def touched(*names: str) -> bool:
            units = (f"unit:{name.partition('-')[0]}" for name in names)
            return not form.is_as(shown, (*names, *units))

        def changed(*names: str) -> bool:
            return base is None or bool(base.unfinished) or touched(*names)

        if base and not touched(*_OTHER_BOXES, *_DETAIL_BOXES, *cells):
            return base
        test = self._with_details(before) if changed(*_DETAIL_BOXES) else before
        unfinished: list[str] = []
        if changed("stage", "method", "mould_mass", "mould_volume", *cells):
            specimens = [
                s for column in self.columns if (s := self._specimen(column, test, unfinished))
            ]
            note = (
                f"Still incomplete, so not on the curve or not in full: specimen "
                f"{listed(unfinished)}."
            )
            test = replace(
                test,
                specimens=tuple(specimens),
                findings=(Finding(UNFINISHED, "note", note),) * bool(unfinished),
            )
        peak = (
            self._hand_peak()
            if changed("peak_density", "peak_water", "reason")
            else before.hand_peak
        )
        if form.errors:
            return None
        fit = next((name for name in FITS if name == form["fit"]), before.fit)
        test = replace(
            test,
            id=form.text("name"),
            fit=fit,
            hand_peak=peak,
            hand_peak_reason=form.text("reason") if peak else "",
        )
        typed = {
            n: text for n, text in form.values.items() if text and n not in ("record", "revision")
        }
        return StoredCurve(
            test=test, unfinished=typed | {"units": self.unit.symbol} if unfinished else {}
        )

    def _with_details(self, test: CompactionTest) -> CompactionTest:
        form = self.form
        given = {
            box.name: text
            for section in _SECTIONS
            for box in self.boxes(section)
            if (text := form.with_unit(box.name, box.unit))
        }
        given |= {name: self._date(name, test) for name in DATES if form[name]}
        given |= {"hydrated_minerals": form["hydrated_minerals"]}
        with form.checking():
            about = describe(Details([given_details(WORKSHEET, given)], None))
            kept = tuple(pair for pair in test.details if pair[0] not in _TEXTS)
            unlisted = test.method if test.method and test.method.key not in METHODS else None
            # The list shows a method under our name, which must not replace the sheet's own.
            same = about.method and test.method and about.method.key == test.method.key != "own"
            soil = replace(
                about.soil,
                gs_assumed=bool(form["gs"] and (form["gs_assumed"] or about.soil.gs_assumed)),
            )
            return replace(
                test,
                method=test.method if same else about.method or unlisted,
                soil=soil,
                equipment=about.equipment,
                details=(*about.texts, *kept),
            )
        return test

    def _date(self, name: str, test: CompactionTest) -> str:
        """03/04/2026 is stored as the job's own order reads it, whatever the units become."""
        typed = self.form.text(name)
        if typed == self._dialect.day(test.detail(name)):
            return test.detail(name)
        if re.fullmatch(r"\d\d?/\d\d?/\d{2,4}", typed):
            with self.form.checking(default=name):
                return str(read_date(typed, "mdy" if self.unit.us else "dmy"))
        return typed

    def _hand_peak(self) -> Peak | None:
        form = self.form
        density, water = (
            form.number("peak_density", self.peak_unit),
            form.number("peak_water", _PERCENT),
        )
        if density is None and water is None:
            return None
        for name in ("peak_density", "peak_water", "reason"):
            if not form[name]:
                form.errors[name] = (
                    "A peak set by hand needs its density, its water content and a reason."
                )
        with form.checking(
            {"max_dry_density_Mg_m3": "peak_density", "optimum_water_content_pct": "peak_water"}
        ):
            return (
                Peak(max_dry_density_Mg_m3=density, optimum_water_content_pct=water)
                if density and water is not None
                else None
            )
        return None

    def _specimen(
        self, column: int, test: CompactionTest, unfinished: list[str]
    ) -> Specimen | None:
        form, label = self.form, self.form.text(f"label-{column}") or str(column)
        shown = [box for box, when in self.rows() if when in ("", "extra", self.stage)]
        numbers = {
            box.name: form.number(f"{box.name}-{column}", box.unit or _GRAMS) for box in shown
        }
        if all(value is None for value in numbers.values()):
            return None
        tins, partial = [], False
        for n in self.tins:
            masses = {key: mass for key in _TIN_ROWS if (mass := numbers[f"{key}{n}"]) is not None}
            partial |= 0 < len(masses) < len(_TIN_ROWS)
            with form.checking({key: f"{key}{n}-{column}" for key in _TIN_ROWS}):
                tins += [Tin(**masses)] if len(masses) == len(_TIN_ROWS) else []
        usable = numbers[self.stage] is not None and (tins or numbers["water"] is not None)
        unfinished += [label] * (partial or not usable)
        if not usable:
            return None
        with form.checking(
            {argument: f"{row}-{column}" for argument, row in _ROW_OF_ARGUMENT.items()}
        ):
            mould, volume = self._mould(numbers, test) if self.stage == "mass" else (0.0, None)
            specimen = Specimen(
                label=label,
                water_content_pct=None if tins else numbers["water"],
                tins=tuple(tins),
                dry_density_Mg_m3=numbers.get("dry"),
                bulk_density_Mg_m3=numbers.get("bulk"),
                mass_g=numbers.get("mass"),
                mould_g=mould,
                volume_cm3=volume,
                needle_kPa=numbers["needle"],
                left_out=bool(form[f"out-{column}"]),
            )
            specimen.reduce()
            return specimen
        return None

    def _mould(self, numbers: dict[str, float | None], test: CompactionTest) -> tuple[float, float]:
        mass, volume = numbers["mould"], numbers["volume"]
        if mass is None:
            mass = self.form.number("mould_mass", self._box("mould_mass").unit or _GRAMS)
        if volume is None:
            volume = self.form.number("mould_volume", self._box("mould_volume").unit or _GRAMS)
        if mass is None:
            raise InputError(
                "Enter the empty mould's mass; 0 if the soil was weighed alone.", field="mould_mass"
            )
        if volume is None:
            nominal = test.method.mould_volume_cm3 if test.method else None
            usual = (
                f" It is nominally {bench_unit('volume', self.unit).show(nominal)}."
                if nominal
                else ""
            )
            raise InputError(f"Enter the mould's volume.{usual}", field="mould_volume")
        return mass, volume
