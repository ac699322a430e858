"""One table's lines to field tests."""

from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import Any, cast

from proctorlab import soils
from proctorlab.errors import InputError, quoted
from proctorlab.field.readings import READINGS, Readings, need
from proctorlab.field.records import NOWHERE, FieldTest, Place, Reference
from proctorlab.field.reduction import check_readings, is_reduced
from proctorlab.field.specification import require_compaction
from proctorlab.findings import Finding
from proctorlab.lab.oversize import Oversize
from proctorlab.lab.records import UNKNOWN_SOIL, Soil
from proctorlab.numerals import Mark
from proctorlab.reading.cells import dates
from proctorlab.reading.cells.grid import Cell, is_blank, text_of
from proctorlab.reading.cells.source import ReadOptions
from proctorlab.reading.fieldlog import annotations
from proctorlab.reading.fieldlog.columns import NumberColumns
from proctorlab.reading.fieldlog.fields import FIELD_LOG, KEY_OF_NAME, PLACE_TEXTS, TEXTS
from proctorlab.reading.fieldlog.peaks import ListedPeaks
from proctorlab.reading.fieldlog.sheet import FieldSheet, unread_test
from proctorlab.reading.tables.details import Details, given_details
from proctorlab.reading.tables.table import Table
from proctorlab.reading.worksheet.describe import named_sieve, soil_group
from proctorlab.reading.worksheet.fields import OVERSIZE_FIELDS
from proctorlab.reading.worksheet.grouping import STRUCK_OUT
from proctorlab.units import BY_SYMBOL, Unit

_NAME_OF_ARGUMENT = {
    "retained_pct": "oversize",
    "max_dry_density_Mg_m3": "mdd",
    "optimum_water_content_pct": "omc",
}


class TableReader:
    def __init__(
        self,
        table: Table,
        options: ReadOptions,
        where: str,
        order: dates.Order | None,
        mark: Mark,
        listed: ListedPeaks | None,
    ) -> None:
        self._table, self._where, self._order, self._listed = table, where, order, listed
        self._details = Details([given_details(FIELD_LOG, options.given), table.details], mark)
        self._numbers = NumberColumns(table, mark)
        self._count = len(table.lines)
        self._group = soil_group(self._details, "uscs", soils.uscs_symbol)
        self._reference = cache(self._new_reference)
        self._soil = cache(self._new_soil)
        self._oversize = cache(self._new_oversize)

    def _texts(self, name: str) -> list[str]:
        """Each line's text, or else the one given for the whole log."""
        default, column = self._details.text(name), next(iter(self._table.named(name)), None)
        if column is None or self._details.typed(name):
            return [default] * self._count
        texts = {cell: text_of(cell) for cell in set(column.cells)}
        texts |= {cell: default for cell, text in texts.items() if len(text) < 5 and is_blank(text)}
        return [texts[cell] for cell in column.cells]

    def _figures(self, name: str) -> list[float | None]:
        default, values = self._details.number(name), self._numbers.values.get(name)
        if values is None or self._details.typed(name):
            return [default] * self._count
        if default is None and name in KEY_OF_NAME and READINGS[KEY_OF_NAME[name]].constant:
            # A calibration written once holds for the whole log; a count only for its own day.
            filled = set(values) - {None}
            if len(filled) == 1 and None in values and not name.endswith("count") and name != "tin":
                default = filled.pop()
        return (
            values if default is None else [default if value is None else value for value in values]
        )

    def _dates(self) -> tuple[list[date | None], dict[int, list[Finding]]]:
        column = next(iter(self._table.named("date")), None)
        cells: list[Cell] = column.cells if column else [self._details.text("date")] * self._count
        read: dict[Cell, date | InputError] = {}
        days: list[date | None] = []
        faults = {}
        last: Cell = self._details.text("date")
        for index, cell in enumerate(cells):
            if cell not in read and (is_blank(cell) or cell == '"'):
                if last and column and not self._details.text("date"):
                    self._details.notes.append(
                        "A blank date was taken to be the same as the one above it."
                    )
                cell = last
            last = cell
            if cell and cell not in read:
                try:
                    read[cell] = dates.read_date(cell, self._order)
                except InputError as error:
                    read[cell] = error
            found = read.get(cell)
            if isinstance(found, InputError):
                place = self._table.place(column, index) if column else self._details.place("date")
                faults[index] = [Finding("reading", "warning", f"{place}: {found}")]
            days.append(found if isinstance(found, date) else None)
        return days, faults

    def _places(self) -> list[Place]:
        names = [n for n in PLACE_TEXTS if self._table.named(n) or n in self._details]
        columns: list[list[Any]] = [self._texts(name) for name in names]
        if "easting" in self._numbers.values and "northing" in self._numbers.values:
            names += ["easting", "northing"]
            columns += [self._figures("easting"), self._figures("northing")]
        place = cache(lambda *values: Place(**dict(zip(names, values, strict=True))))
        return list(map(place, *columns)) if names else [NOWHERE] * self._count

    def _new_soil(self, gs: float | None, uscs: str) -> Soil | None:
        group = soils.uscs_symbol_or_none(uscs) or self._group
        return (
            Soil(gs=gs, gs_assumed=self._details.assumed("gs"), uscs=group) if gs or group else None
        )

    @staticmethod
    def _new_reference(
        curve: str, mdd: float | None, omc: float | None, loosest: float | None, soil: Soil | None
    ) -> Reference | None:
        if mdd is None:
            return None
        return Reference(
            id=curve,
            max_dry_density_Mg_m3=mdd,
            optimum_water_content_pct=omc * 100 if omc and omc < 1 else omc,
            min_dry_density_Mg_m3=loosest,
            soil=soil or UNKNOWN_SOIL,
        )

    def _new_oversize(
        self, retained: float | None, gs: float | None, water: float | None, sieve: float | None
    ) -> Oversize | None:
        if retained is None:
            return None
        column = self._numbers.columns.get("oversize")
        label = column.heading if column else self._details.place("oversize")
        sieve_mm = round(sieve * 1000, 2) if sieve else named_sieve(label)
        return Oversize(retained_pct=retained, gs=gs, water_content_pct=water, sieve_mm=sieve_mm)

    def _peaks(self) -> Iterator[tuple[str, float | None, float | None, float | None]]:
        figures = map(self._figures, ("mdd", "omc", "min_density"))
        for curve, mdd, omc, loosest in zip(self._texts("curve"), *figures, strict=True):
            if curve and self._listed:
                peaks = self._listed.of(curve, self._table.sheet)
                mdd, omc = next(iter(peaks)) if len(peaks) == 1 else (None, None)
                if len(peaks) > 1:
                    self._details.notes.append(
                        f"Curve {quoted(curve)} is listed with different peaks, so none was used."
                    )
            yield curve, mdd, omc, loosest

    def _water_limits(self, findings: dict[int, list[Finding]]) -> list[tuple[float, float] | None]:
        texts = self._texts("water_limits")
        limits: list[tuple[float, float] | None] = [None] * self._count
        for index, (_, mdd, omc, _) in enumerate(self._peaks() if any(texts) else ()):
            if not annotations.states_limits(text := texts[index]):
                continue
            limits[index] = annotations.water_limits(text, omc if mdd else None)
            if limits[index] is None:
                message = (
                    f"The log's water limits, {quoted(text)}, were not understood. Write them as "
                    'points from the optimum, such as "-2 to +2".'
                )
                findings.setdefault(index, []).append(Finding("unread-limits", "warning", message))
            elif annotations.gives_water_contents(text):
                message = (
                    f"The limits {quoted(text)} were read as water contents, about the log's OMC."
                )
                findings.setdefault(index, []).append(Finding("water-range", "note", message))
        return limits

    def _remarked(self, remarks: list[str], findings: dict[int, list[Finding]]) -> None:
        for index, remark in enumerate(remarks):
            if remark and STRUCK_OUT.search(remark):
                message = (
                    f"The log's remark is {quoted(remark)}, so the test is not accepted. Retest, "
                    f"or remove the remark."
                )
                findings.setdefault(index, []).append(Finding("reading", "invalid", message))

    def _tests(self) -> Iterator[FieldTest]:
        table, numbers = self._table, self._numbers
        present = [name for name in KEY_OF_NAME if name in numbers.values or name in self._details]
        keys = [KEY_OF_NAME[name] for name in present]
        names, remarks = self._texts("test"), self._texts("remark")
        days, findings = self._dates()
        self._remarked(remarks, findings)
        originals = annotations.originals(table, names, self._texts("retest_of"), remarks)
        limits = self._water_limits(findings)
        rows = zip(
            zip(*map(self._figures, present), strict=True) if present else [()] * self._count,
            zip(names, limits, *map(self._texts, ("method", "verdict", *TEXTS)), strict=True),
            originals,
            self._peaks(),
            zip(self._figures("gs"), self._texts("uscs"), strict=True),
            zip(*(self._figures(field.name) for field in OVERSIZE_FIELDS), strict=True),
            zip(
                days,
                self._places(),
                self._figures("required"),
                self._figures("compaction"),
                strict=True,
            ),
            strict=True,
        )
        for index, (
            values,
            words,
            original,
            peak,
            (gs, uscs),
            stones,
            (day, place, required, own),
        ) in enumerate(rows):
            name, limit, method, verdict, technician, curve, zone, lot, gauge, plant = words
            name = name or table.line_place(index)
            readings = {
                key: value for key, value in zip(keys, values, strict=True) if value is not None
            }
            problem = numbers.faults.get(index)
            try:
                require_compaction("required", required)
                soil = self._soil(gs, uscs)
                test = FieldTest(
                    id=name,
                    readings=cast(Readings, readings),
                    method=annotations.test_method(method),
                    date=day,
                    place=place,
                    technician=technician,
                    curve=curve,
                    zone=zone,
                    lot=lot,
                    retest_of=original,
                    gauge=gauge,
                    plant=plant,
                    oversize=self._oversize(*stones),
                    soil=soil,
                    reference=self._reference(*peak, soil),
                    min_compaction_pct=required,
                    water_limits_pct=limit,
                    stated_compaction_pct=own,
                    stated_verdict=annotations.stated_verdict(verdict),
                    findings=tuple(findings.get(index, ())),
                )
                if not is_reduced(readings):
                    if "sand_before" in numbers.values and "sand_after_g" in readings:
                        # Where it has a column, the jar is not always filled to one mass.
                        need(readings, "sand_before_g")
                    check_readings(test.readings, test.method)
            except InputError as error:
                problem = problem or numbers.uncomputed.get(index) or self._located(error, index)
            if problem:
                test = unread_test(
                    name,
                    f"{self._where}, {problem}",
                    date=day,
                    place=place,
                    zone=zone,
                    lot=lot,
                    curve=curve,
                )
            yield test

    def read(self) -> FieldSheet:
        table, numbers, details = self._table, self._numbers, self._details
        tests = list(self._tests())
        unknown = [
            quoted(text)
            for text in dict.fromkeys(self._texts("method"))
            if text and not annotations.test_method(text)
        ]
        details.notes += [
            f"The test method {text} is not a known one, so it was not checked against the soil."
            for text in unknown[:5]
        ]
        return FieldSheet(
            tests,
            list(dict.fromkeys([*table.notes, *numbers.notes, *details.notes])),
            [self._understood()],
            self._unit(),
            details.text("project"),
        )

    def _located(self, error: InputError, index: int) -> str:
        name = (
            READINGS[error.field].name
            if error.field in READINGS
            else _NAME_OF_ARGUMENT.get(error.field or "", error.field)
        )
        column = self._numbers.columns.get(name or "")
        place = self._table.place(column, index) if column else self._table.line_place(index)
        return f"{place}: {error}"

    def _unit(self) -> Unit | None:
        units = self._numbers.units | self._details.units
        for name in ("dry_density", "bulk_density", "mdd", "sand_density"):
            if name in units:
                return units[name]
        return BY_SYMBOL["pcf"] if any(unit.us for unit in units.values()) else None

    def _understood(self) -> tuple[tuple[str, str], ...]:
        understood = []
        for column in self._table.columns:
            match, unit = column.match, self._numbers.units.get(column.name)
            used = match and (
                match.field.kind == "text" or self._numbers.columns.get(column.name) is column
            )
            meaning = (
                match.field.title + (f", {unit.symbol}" if unit and unit.symbol else "")
                if match and used
                else "not used"
            )
            understood.append((self._table.label(column), meaning))
        return tuple(understood)
