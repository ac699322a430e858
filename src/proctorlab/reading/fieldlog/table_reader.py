"""One table's lines to field tests. A blank stays blank, and what is not used is kept."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields, make_dataclass
from datetime import date
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar, cast

from proctorlab.errors import InputError, listed, quoted
from proctorlab.field.places import placed_by
from proctorlab.field.readings import READINGS, Readings, need
from proctorlab.field.records import NOWHERE, FieldTest, Place
from proctorlab.field.reduction import check_readings, is_reduced
from proctorlab.field.statements import Statements
from proctorlab.findings import Finding
from proctorlab.numerals import Mark
from proctorlab.reading.cells import dates
from proctorlab.reading.cells.grid import Cell, is_blank, text_of
from proctorlab.reading.fieldlog import leftovers
from proctorlab.reading.fieldlog.around.notes import Note
from proctorlab.reading.fieldlog.around.scope import Scope
from proctorlab.reading.fieldlog.around.whereabouts import HEADING_PLACE, place_in
from proctorlab.reading.fieldlog.claims import Claim, claims_of
from proctorlab.reading.fieldlog.fields import KEY_OF_NAME, OWN_RESULTS, PLACE_TEXTS
from proctorlab.reading.fieldlog.headed_limits import broken_limits
from proctorlab.reading.fieldlog.hilf import worked_peaks
from proctorlab.reading.fieldlog.numbers import NumberColumns
from proctorlab.reading.fieldlog.own_export import COORDINATES_IN, held_back_in
from proctorlab.reading.fieldlog.reaches import depth_mark, marked, soil_mark
from proctorlab.reading.fieldlog.sheet import FieldSheet
from proctorlab.reading.fieldlog.terms.lines import Lines, LineTerms, own_terms_only, terms_of_lines
from proctorlab.reading.fieldlog.terms.own import OwnTerms
from proctorlab.reading.fieldlog.wording import LineWords, verdicts_of
from proctorlab.reading.meaning.remarks import test_method
from proctorlab.reading.tables.details import Details
from proctorlab.reading.tables.ledger import Ledger, Use
from proctorlab.reading.tables.mapping import CellMapping
from proctorlab.reading.tables.reckoned import BY_ARITHMETIC, reckoning_note
from proctorlab.reading.tables.table import Column, Detail, Table
from proctorlab.units import BY_SYMBOL, Unit

_T = TypeVar("_T")
_NO_CLAIM = Claim()
_FEET = re.compile(r"(?i)\b(?:us ?)?(?:ft|feet)\b")
# A frozen record takes four times as long to fill in, which is an eighth of a long log's time.
# So this twin, with the same slots, is filled in, and then becomes one.
_Draft = cast(
    type[FieldTest],
    make_dataclass(
        "_Draft",
        [(own.name, own.type, field(default=own.default)) for own in fields(FieldTest)],
        slots=True,
        kw_only=True,
    ),
)


_NEED_THE_TIN = ("container_g", "tin_dry_g")


@dataclass(frozen=True, slots=True)
class Setting:
    """What a table is read in."""

    ledger: Ledger
    scope: Scope
    mapping: CellMapping
    footnotes: dict[int, list[Note]]
    given: list[Detail]
    given_terms: Statements
    order: dates.Order | None
    origin: str
    where: str
    """The origin, with the file's folder, for an error."""
    own_export: bool = False
    placed: leftovers.Kept = ()
    """Where its tests were made, by the names of its file and sheet."""


class _Line(NamedTuple):
    name: str
    readings: tuple[float | None, ...]
    day: date | None
    place: Place
    method: str
    technician: str
    zone: str
    lot: str
    gauge: str
    plant: str
    remarks: str
    kept: tuple[tuple[str, str], ...]
    terms: LineTerms
    verdict: str | None
    compaction: float | None
    from_optimum: float | None
    air_voids: float | None
    origin: str


class TableReader:
    def __init__(self, table: Table, setting: Setting, mark: Mark) -> None:
        self._table, self._setting, self._count = table, setting, len(table.lines)
        span = range(table.columns[0].position, table.columns[-1].position + 1)
        around = [
            (setting.scope.details_at(at, span), own) for at, own in setting.scope.stretches(table)
        ]
        self._stretches = [(Details([setting.given, own], mark), lines) for own, lines in around]
        self._over = {
            lines.start: [detail for detail in own if detail.match.field.name == HEADING_PLACE]
            for own, lines in around
        }
        self._numbers = NumberColumns(table, mark)
        worked = dict(worked_peaks(table, self._numbers))
        self._terms = OwnTerms(table, mark, worked)
        self._words = LineWords(setting.ledger.sheet, table, setting.mapping, setting.own_export)
        self._findings = {index: list(own) for index, own in table.slips.items()}
        for index, finding in () if setting.own_export else broken_limits(table, mark):
            self._findings.setdefault(index, []).append(finding)
        self._notes: list[str] = []
        self._blanked: set[int] = set()
        for column, sources in worked.items():
            self._notes.append(
                f"Each {column.name.upper()} was worked out from {table.label(column)} and the "
                "test's own water content."
            )
            for source in sources:
                setting.ledger.enter_column(source, "used")

    def _take(self, name: str, use: Use = "used") -> list[Column]:
        columns = self._table.named(name)
        for column in columns:
            self._setting.ledger.enter_column(column, use)
        return columns

    def _given_once(self, read: Callable[[Details], _T]) -> list[_T]:
        found: list[_T] = []
        for details, lines in self._stretches:
            found += [read(details)] * len(lines)
        return found

    def _texts(self, name: str) -> list[str]:
        """Each line's text, or else the one given for all the lines."""
        defaults, columns = self._given_once(lambda details: details.text(name)), self._take(name)
        if not columns or self._stretches[0][0].typed(name):
            return defaults
        each = []
        for column in columns:
            texts = {cell: text_of(cell) for cell in set(column.cells)}
            texts |= {cell: "" for cell, text in texts.items() if len(text) < 5 and is_blank(text)}
            each.append([texts[cell] for cell in column.cells])
        own = (
            each[0]
            if len(each) == 1
            else [
                ("; " if name in ("remark", "note") else ", ").join(filter(None, parts))
                for parts in zip(*each, strict=True)
            ]
        )
        return [a or b for a, b in zip(own, defaults, strict=True)] if any(defaults) else own

    def _figures(self, name: str) -> list[float | None]:
        defaults, values = (
            self._given_once(lambda d: d.number(name)),
            self._numbers.values.get(name),
        )
        if name in self._numbers.columns:
            use: Use = "checked" if name in OWN_RESULTS else "used"
            self._setting.ledger.enter_column(self._numbers.columns[name], use)
        if values is None or self._stretches[0][0].typed(name):
            return defaults
        if name in KEY_OF_NAME and READINGS[KEY_OF_NAME[name]].constant and not any(defaults):
            # A calibration written once holds for the whole log; a count only for its own day.
            filled = set(values) - {None}
            if len(filled) == 1 and not name.endswith("count") and name != "tin":
                return [filled.pop()] * self._count
        if all(default is None for default in defaults):
            return values
        return [b if a is None else a for a, b in zip(values, defaults, strict=True)]

    def _dates(self, name: str) -> list[date | None]:
        column = next(iter(self._take(name)), None)
        defaults = self._given_once(lambda details: details.text(name))
        read: dict[Cell, date | InputError] = {}
        days: list[date | None] = []
        last: Cell = ""
        for index, cell in enumerate(column.cells if column else defaults):
            if cell not in read and is_blank(cell):
                starts = index == 0 or defaults[index] != defaults[index - 1]
                cell = defaults[index] if starts or not last else last
                if cell and cell != defaults[index] and not self._setting.own_export:
                    self._notes.append("A blank date was taken to be the same as the one above it.")
                cell = "" if self._setting.own_export else cell
            last = cell
            if cell and cell not in read:
                try:
                    read[cell] = dates.read_date(cell, self._setting.order)
                except InputError as error:
                    read[cell] = error
            found = read.get(cell)
            if isinstance(found, InputError):
                place = (
                    self._table.place(column, index)
                    if column
                    else self._stretches[0][0].place(name)
                )
                self._findings.setdefault(index, []).append(
                    Finding("reading", "warning", f"{place}: {found}")
                )
            days.append(found if isinstance(found, date) else None)
        return days

    def _is_given(self, name: str) -> bool:
        return bool(self._table.named(name)) or any(name in d for d, _ in self._stretches)

    def _places(self) -> tuple[list[Place], dict[str, list[Any]]]:
        parts: dict[str, list[Any]] = {n: self._texts(n) for n in PLACE_TEXTS if self._is_given(n)}
        if any(re.search(r"(?i)\bkm\b", column.heading) for column in self._table.named("station")):
            parts["station"] = list(map(cache(_from_kilometres), parts["station"]))
        if "easting" in self._numbers.values and "northing" in self._numbers.values:
            parts |= {name: self._figures(name) for name in ("easting", "northing")}
        place = cache(lambda *values: Place(**dict(zip(parts, values, strict=True))))
        return list(map(place, *parts.values())) if parts else [NOWHERE] * self._count, parts

    def _readings(self, days: list[date | None]) -> dict[str, list[float | None]]:
        readings = {
            key: self._figures(name) for name, key in KEY_OF_NAME.items() if self._is_given(name)
        }
        if "soil_and_container_g" in readings and readings.keys().isdisjoint(_NEED_THE_TIN):
            # With no water sample weighed, the one tare is that of the soil from the hole.
            readings = {k.replace("tin_g", "container_g"): own for k, own in readings.items()}
        if self._is_given("calibrated") and any(key.startswith("factory") for key in readings):
            readings["days_since_calibration"] = [
                float(max((day - then).days, 0)) if day and then else None
                for day, then in zip(days, self._dates("calibrated"), strict=True)
            ]
        self._take("calibrated", "kept")
        return readings

    def _lines(self) -> tuple[list[str], list[_Line], dict[int, Claim]]:
        table, setting, words = self._table, self._setting, self._words
        for index, notes in setting.footnotes.items():
            for note in notes:
                words.add_footnote(index, note)
        names, days, zones = self._texts("test"), self._dates("date"), self._texts("zone")
        readings, (places, parts) = self._readings(days), self._places()
        claims = claims_of(table, names, days, words.lines, setting.order, setting.own_export)
        # A group or a class is all that some logs say of the soil.
        materials = self._texts("material" if self._is_given("material") else "uscs")
        described = self._is_given("material")
        where = [parts[name] for name in ("location", "lift", "elevation") if name in parts]
        where += [[text] * self._count for _, text in setting.placed[-1:]]
        if setting.scope.conditions() or words.lines:
            numbered = {n: own for n, own in parts.items() if n in ("station", "lift", "elevation")}
            numbered |= {n: self._texts(n) for n in ("lot", "zone") if self._is_given(n)}
            where += [list(map(cache(partial(marked, n)), own)) for n, own in numbered.items()]
            where.append(list(map(cache(soil_mark), materials)))
            for column in (c for name in ("depth", "elevation", "lift") for c in table.named(name)):
                where.append(list(map(cache(partial(depth_mark, column.heading)), column.cells)))
            where += [self._texts("section")] if self._is_given("section") else []
        retests = {index for index, claim in claims.items() if claim.retest_of}
        known = Lines(
            self._terms.lines(),
            materials,
            zones,
            [zones, materials, *where],
            words.lines,
            retests,
            parts.get("location") or [""] * self._count,
        )
        if setting.own_export:
            terms = own_terms_only(known, setting.given_terms)
        else:
            terms = terms_of_lines(table, setting.scope, known, setting.given_terms)
        if not described and any(materials):
            terms = [own._replace(material="") for own in terms]
        for column in self._terms.columns:
            setting.ledger.enter_column(column, "used")
        self._take("original_date", "checked")
        for name in ("retest_of", "retested_by", "_retest"):
            self._take(name)
        self._take("verdict", "checked")
        self._take("project", "used")
        remarks = self._texts("note" if table.named("note") else "remark")
        if setting.footnotes:
            remarks = list(remarks)
            for index, notes in setting.footnotes.items():
                remarks[index] = "; ".join(filter(None, (remarks[index], *(n.text for n in notes))))
        for index, text in (
            enumerate(self._texts("_held_back")) if table.named("_held_back") else ()
        ):
            self._findings.setdefault(index, []).extend(held_back_in(text))
        texts = [self._texts(name) for name in ("method", "technician")]
        texts += [zones, *(self._texts(name) for name in ("lot", "gauge", "plant")), remarks]
        own = [self._figures(name) for name in OWN_RESULTS]
        origins = self._texts("_origin")
        # Last, since what is left is whatever nothing above has taken.
        kept = leftovers.account_for(table, setting.ledger, self._numbers, self._findings)
        if any(_FEET.search(column.heading) for column in table.named("easting")):
            kept = [(*own, (COORDINATES_IN, "ft")) for own in kept]
        if any(over := self._stood_under()):
            kept = list(map(tuple.__add__, kept, over))
        values = zip(*readings.values(), strict=True) if readings else [()] * self._count
        verdicts = verdicts_of(table, bool(table.named("_origin") or table.named("_held_back")))
        lines = map(
            _Line, names, values, days, places, *texts, kept, terms, verdicts, *own, origins
        )
        return list(readings), list(lines), claims

    def _stood_under(self) -> list[leftovers.Kept]:
        """What stands over each line and tells where it was made, or only parts it from others."""
        found: list[leftovers.Kept] = []
        for details, lines in self._stretches:
            own = {placed_by(d.label): text_of(d.value) for d in self._over[lines.start]}
            if text := details.text("section"):
                own[placed_by("section") if place_in(text) else "Section"] = text
            found += [(*self._setting.placed, *own.items())] * len(lines)
        return found

    def _tests(self) -> Iterator[FieldTest]:
        keys, lines, claims = self._lines()
        setting, words = self._setting, self._words.lines
        for index, line in enumerate(lines):
            readings = {k: v for k, v in zip(keys, line.readings, strict=True) if v is not None}
            claim, method = claims.get(index, _NO_CLAIM), test_method(line.method)
            findings = line.terms.findings
            if claim.findings or index in words or index in self._findings:
                said = words[index].findings if index in words else ()
                findings = (*said, *findings, *claim.findings, *self._findings.get(index, ()))
            problem = self._numbers.faults.get(index)
            if not (readings or setting.own_export) and any(f.code == "void" for f in findings):
                self._blanked.add(index)
            if not (problem or is_reduced(readings)):
                problem = self._refusal(cast(Readings, readings), line, index)
            if problem:
                readings = {}
                if not any(finding.code in ("void", "unreadable") for finding in findings):
                    findings = (
                        Finding("unreadable", "invalid", f"{setting.where}, {problem}"),
                        *findings,
                    )
            origin, number = (
                _origin(line.origin)
                if line.origin
                else (setting.origin, self._table.lines[index] + 1)
            )
            test = _Draft(
                id=line.name or self._table.line_place(index),
                readings=cast(Readings, readings),
                method=method,
                date=line.day,
                place=line.place,
                technician=line.technician,
                zone=line.zone,
                lot=line.lot,
                gauge=line.gauge,
                plant=line.plant,
                retest_of=claim.retest_of,
                retested_by=claim.retested_by,
                may_retest=claim.may_retest,
                stated=line.terms.stated,
                material=line.terms.material,
                stated_compaction_pct=line.compaction,
                stated_from_optimum_pct=line.from_optimum,
                stated_air_voids_pct=line.air_voids,
                stated_verdict=line.verdict,
                remarks=line.remarks,
                kept=line.kept,
                findings=findings,
                origin=origin,
                line=number,
            )
            object.__setattr__(test, "__class__", FieldTest)
            yield test

    def _refusal(self, readings: Readings, line: _Line, index: int) -> str:
        numbers = self._numbers
        try:
            if "sand_before" in numbers.values and "sand_after_g" in readings:
                # Where it has a column, the jar is not always filled to one mass.
                need(cast(dict[str, float], readings), "sand_before_g")
            check_readings(readings, test_method(line.method))
        except InputError as error:
            name = READINGS[error.field].name if error.field in READINGS else ""
            column = numbers.columns.get(name)
            place = self._table.place(column, index) if column else self._table.line_place(index)
            return numbers.uncomputed.get(index) or f"{place}: {error}"
        return ""

    def read(self) -> FieldSheet:
        tests, table = list(self._tests()), self._table
        withdrawn = [tests[index] for index in sorted(self._blanked)]
        if withdrawn:
            tests = [test for index, test in enumerate(tests) if index not in self._blanked]
            said = (quoted(t.id) + f" ({quoted(t.remarks)})" * bool(t.remarks) for t in withdrawn)
            names = listed(list(said), most=20)
            self._notes.append(f"Void lines with no readings were skipped: {names}.")
        details = [details for details, _ in self._stretches]
        notes = [
            *table.notes,
            *filter(None, [reckoning_note(table)]),
            *self._numbers.notes,
            *self._terms.notes,
            *self._notes,
        ]
        notes += [note for own in details for note in own.notes]
        notes += [
            f"The test method {quoted(text)} is not known, so was not checked against the soil."
            for text in list(dict.fromkeys(self._texts("method")))[:5]
            if text and not test_method(text)
        ]
        project = next(filter(None, self._texts("project")), "")
        return FieldSheet(
            tests,
            list(dict.fromkeys(notes)),
            [self._understood()],
            self._unit(),
            project,
            self._numbers.has_failed_formulas,
            withdrawn,
            {column.name for column in table.columns},
        )

    def _unit(self) -> Unit | None:
        units = self._stretches[0][0].units | self._numbers.units
        for name in ("dry_density", "bulk_density", "corrected_dry_density"):
            if name in units:
                return units[name]
        us = BY_SYMBOL["pcf"] if any(unit.us for unit in units.values()) else None
        return next(iter(self._terms.units.values()), None) or units.get("sand_density") or us

    def _understood(self) -> tuple[tuple[str, str], ...]:
        understood = []
        for column in self._table.columns:
            unit = self._terms.units.get(column) or self._numbers.units.get(column.name)
            use = self._setting.ledger.column_use(column)
            meaning = "kept as text" if use == "kept" else "not used"
            if column.match and use in ("used", "checked"):
                meaning = column.match.field.title + (
                    f", {unit.symbol}" if unit and unit.symbol else ""
                )
            meaning += BY_ARITHMETIC * bool(column.match and column.match.reckoned)
            understood.append((self._table.label(column), meaning))
        return tuple(understood)


def _from_kilometres(text: str) -> str:
    found = re.fullmatch(r"(\d{1,4})(?:[.,](\d{1,3}))?", text)
    return f"{found[1]}+{found[2] or '':0<3}" if found else text


def _origin(text: str) -> tuple[str, int]:
    found = re.fullmatch(r"(.*), line (\d{1,9})", text)
    return (found[1], int(found[2])) if found else (text, 0)
