"""A worksheet's tables to compaction tests."""

import re
from collections import Counter
from dataclasses import replace

from proctorlab.errors import InputError, listed, quoted
from proctorlab.findings import Finding
from proctorlab.lab.records import MOST_POINTS, CompactionTest, check_point_count
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import Cell, Sheet, is_blank, is_number, text_of
from proctorlab.reading.cells.sheets import reading_note
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.meaning.schema import IGNORED
from proctorlab.reading.tables.decimal_mark import settle_decimal_mark
from proctorlab.reading.tables.details import Details, given_details
from proctorlab.reading.tables.layout import find_tables, no_table
from proctorlab.reading.tables.table import Column, Detail, Table
from proctorlab.reading.worksheet.describe import Description, describe
from proctorlab.reading.worksheet.fields import WORKSHEET
from proctorlab.reading.worksheet.grouping import (
    doubts,
    field_log_sign,
    filled_down,
    group_lines,
    settle_identifiers,
    struck_out,
)
from proctorlab.reading.worksheet.specimens import SpecimenColumns
from proctorlab.reading.worksheet.water import rename, settle_tin_columns
from proctorlab.reading.worksheet.weighing import PER_SPECIMEN

UNREADABLE = "unreadable"
_WATER = ("water", "tin_dry", "dry_mass")
_DENSITY = ("dry_density", "bulk_density", "_density", "mould_and_soil", "wet_mass")
_NOT_DETAILS = (IGNORED, "specimen", "exclude", "remark", "needle", "tin", "sample")


def unreadable(name: str, source: str, problem: str) -> CompactionTest:
    """A test that could not be read, kept so that it is listed with the rest."""
    return CompactionTest(
        id=name, specimens=(), source=source, findings=(Finding(UNREADABLE, "invalid", problem),)
    )


def is_unreadable(test: CompactionTest) -> bool:
    return bool(test.findings) and test.findings[0].code == UNREADABLE


def read_worksheet(
    source: Source, sheets: list[Sheet], options: ReadOptions, notes: list[Finding]
) -> list[CompactionTest]:
    tables = _usable(_joined(find_tables(sheets, WORKSHEET, options)))
    if not tables:
        needs = "the water content (or the tins' masses) and a density (or the mould's masses)"
        raise no_table(sheets, WORKSHEET, needs)
    several_sheets = len({table.sheet for table in tables}) > 1
    on_sheet = Counter(table.sheet for table in tables)
    tests = []
    for table in tables:
        name = table.sheet if several_sheets else source.stem
        if on_sheet[table.sheet] > 1:
            name = table.title[:80] or name
        where = source.name + (f", sheet {quoted(table.sheet)}" if table.sheet else "")
        try:
            tests += _TableReader(table, options, source.name, where, name, notes).read()
        except InputError as error:
            tests.append(unreadable(name, source.name, f"{where}: {error}"))
    return tests


def _has(table: Table, names: tuple[str, ...]) -> bool:
    return any(column.name in names for column in table.columns)


def _joined(tables: list[Table]) -> list[Table]:
    """Join a table of densities to a table of water contents under it, line by line."""
    joined: list[Table] = []
    for table in tables:
        last = joined[-1] if joined else None
        if (
            last
            and last.sheet == table.sheet
            and not table.across
            and _complete_each_other(last, table)
        ):
            shift = table.lines[0] - last.lines[0]
            extra = [c for c in table.columns if c.name not in ("sample", "specimen")]
            last.columns += [replace(column, shift=shift) for column in extra]
            last.details += [detail for detail in table.details if detail not in last.details]
            last.notes += [*table.notes, "Two tables were joined line by line."]
        else:
            joined.append(table)
    return joined


def _complete_each_other(one: Table, other: Table) -> bool:
    labels = [
        [list(map(text_of, c.cells)) for c in t.columns if c.name in ("sample", "specimen")]
        for t in (one, other)
    ]
    density = tuple(name for name in _DENSITY if name != "wet_mass")
    return (
        len(one.lines) == len(other.lines) > 0
        and _has(one, _WATER) != _has(other, _WATER)
        and _has(other if _has(one, _WATER) else one, _DENSITY)
        and not _has(one if _has(one, _WATER) else other, density)
        and (not all(labels) or labels[0] == labels[1])
    )


def _is_test(table: Table) -> bool:
    """Whether a table has all that a test needs, and is not one for plotting the ZAV line."""
    for_plotting = re.search(r"(?i)zero air|\bzav|saturation (line|curve)", table.title)
    return bool(table.lines) and _has(table, _WATER) and _has(table, _DENSITY) and not for_plotting


def _usable(tables: list[Table]) -> list[Table]:
    """Leave out blank forms, and side tables on a sheet that has a full one."""
    full = {id(table) for table in tables if _is_test(table)}
    sheets = {table.sheet for table in tables if id(table) in full}
    kept = [t for t in tables if not full or id(t) in full or (t.lines and t.sheet not in sheets)]
    kept_ids = set(map(id, kept))
    if skipped := [t for t in tables if id(t) not in kept_ids]:
        places = [
            f"row {t.rows.start + 1}" + (f" of sheet {quoted(t.sheet)}" if t.sheet else "")
            for t in skipped
        ]
        kept[0].notes.append(
            f"Headings with no full set of readings were passed over at {listed(places)}."
        )
    return kept


class _TableReader:
    def __init__(
        self,
        table: Table,
        options: ReadOptions,
        source: str,
        where: str,
        name: str,
        notes: list[Finding],
    ) -> None:
        self._table, self._options, self._notes = table, options, notes
        self._source, self._where, self._name = source, where, name
        self._given = given_details(WORKSHEET, options.given)

    def read(self) -> list[CompactionTest]:
        self._settle_columns()
        self._groups = group_lines(self._table)
        self._samples = next(map(filled_down, self._table.named("sample")), [])
        tests, note = settle_decimal_mark(
            self._table,
            self._options.decimal,
            self._read_with,
            lambda tests: sum(map(is_unreadable, tests)),
            _same_points,
        )
        if note is None:
            return tests
        return [
            t if is_unreadable(t) else replace(t, findings=(*t.findings, reading_note(note)))
            for t in tests
        ]

    def _settle_columns(self) -> None:
        table = self._table
        if not table.lines:
            raise InputError(
                f"There are headings in row {table.rows.start + 1} but no readings under them. "
                f"Fill them in."
            )
        settle_identifiers(table)
        settle_tin_columns(table, WORKSHEET)
        for column in table.named("_mould"):
            is_mass = (
                not table.named("mould_mass")
                and table.named("mould_and_soil")
                and is_number(column.cells[0])
            )
            known = any(
                detail.match.field.name == "mould_mass" for detail in (*table.details, *self._given)
            )
            rename(column, WORKSHEET, "mould_mass" if is_mass and not known else IGNORED)
        for column in table.named("_density"):
            if not _has(table, ("dry_density", "bulk_density", "mould_and_soil", "wet_mass")):
                raise table.wet_or_dry(column)
            rename(column, WORKSHEET, IGNORED)
        for names, needed in (
            (_WATER, "water content (or the tins' masses)"),
            (_DENSITY, "density (or the mould's masses)"),
        ):
            if not _has(table, names):
                headings = listed([quoted(column.heading) for column in table.columns])
                raise InputError(
                    f"There is no column for the {needed} among {headings} (row "
                    f"{table.rows.start + 1}). Add or rename one, or map it with --column."
                )

    def _read_with(self, mark: Mark) -> list[CompactionTest]:
        table = self._table
        columns = SpecimenColumns(table, mark, Details([self._given, table.details], mark))
        if not columns.water.used or not columns.has_density:
            raise InputError(
                "The columns do not give both a water content and a density. They were read as: "
                f"{'; '.join(f'{a} = {b}' for a, b in self._understood(columns))}. Rename them, or "
                f"use --column."
            )
        understood = self._understood(columns)
        notes = (*self._notes, *field_log_sign(table), *map(reading_note, table.notes))
        per_test = [
            c
            for c in table.columns
            if c.match and not c.match.field.reading and c.name not in _NOT_DETAILS
        ]
        described: dict[
            tuple[Cell | None, ...], tuple[Details, Description, tuple[Finding, ...]]
        ] = {}
        tests = []
        for key, indices in self._groups.items():
            name = " ".join(filter(None, key))
            try:
                own = self._own_details(per_test, indices)
                signature = tuple(detail.value if detail else None for detail in own)
                if signature not in described:
                    details = Details([self._given, filter(None, own), table.details], mark)
                    description = describe(details)
                    described[signature] = (
                        details,
                        description,
                        (*notes, *map(reading_note, dict.fromkeys(details.notes))),
                    )
                details, description, shared = described[signature]
                if len(indices) > 4 * MOST_POINTS:
                    check_point_count(len(indices))
                reduced = columns.read(indices, details, description)
                if len(reduced.specimens) == 1:
                    raise InputError(
                        f"{table.line_place(indices[0])} is the only point, and a curve needs at "
                        "least 4. Add the other specimens."
                    )
                findings = [
                    *reduced.findings,
                    *struck_out(table, indices),
                    *doubts(table, indices, [s.label for s in reduced.specimens]),
                ]
                assert reduced.unit is not None
                tests.append(
                    CompactionTest(
                        id=self._id(name, details),
                        specimens=tuple(reduced.specimens),
                        method=description.method,
                        soil=description.soil,
                        equipment=description.equipment,
                        reported=description.reported,
                        density_unit=reduced.unit.symbol,
                        details=(*self._sample(indices[0]), *description.texts),
                        source=self._source,
                        columns=understood,
                        findings=(*dict.fromkeys([*shared, *findings]),) if findings else shared,
                    )
                )
            except InputError as error:
                name = self._id(name, Details([self._given, table.details], mark))
                tests.append(unreadable(name, self._source, f"{self._where}, {error}"))
        return tests

    def _id(self, key: str, details: Details) -> str:
        if len(self._groups) > 1:
            return key or self._name
        return (
            (details.text("sample") if details.typed("sample") else key)
            or details.text("sample")
            or self._name
        )

    def _sample(self, index: int) -> list[tuple[str, str]]:
        return [("sample", self._samples[index])] if self._samples else []

    def _own_details(self, columns: list[Column], indices: list[int]) -> list[Detail | None]:
        """For each column such as Gs, the value that it gives this test."""
        found: list[Detail | None] = []
        for column in columns:
            assert column.match is not None
            filled = {
                cell: index
                for index in reversed(indices)
                if not is_blank(cell := column.cells[index])
            }
            first = min(filled.values(), default=None)
            numeric = column.match.field.kind != "text"
            varies = numeric and len({text_of(cell).rstrip("0") for cell in filled}) > 1
            if varies and column.name in ("gs", "oversize", "ll", "pi", "layers", "blows"):
                raise InputError(
                    f"{self._table.place(column, max(filled.values()))}: The "
                    f"{column.match.field.title} changes within one test. Make it the same, or "
                    "tell the tests apart in a "
                    '"Sample" column.'
                )
            if (
                first is None
                or varies
                or (column.name in PER_SPECIMEN and column.name != "mould_volume")
            ):
                found.append(None)
            else:
                found.append(
                    Detail(column.match, column.cells[first], self._table.place(column, first))
                )
        return found

    def _understood(self, columns: SpecimenColumns) -> tuple[tuple[str, str], ...]:
        roles = columns.roles()
        understood = []
        for column in self._table.columns:
            match = column.match
            meaning = "not used"
            if match and (not match.field.reading or id(column) in roles):
                unit = f", {match.unit.symbol}" if match.unit else ""
                meaning = f"{match.field.title}{unit}{roles.get(id(column), '')}"
            understood.append((self._table.label(column), meaning))
        return tuple(understood)


def _same_points(one: list[CompactionTest], other: list[CompactionTest]) -> bool:
    points = (
        [value for test in tests for s in test.specimens for value in s.reduce()]
        for tests in (one, other)
    )
    return all(abs(a - b) < 1e-9 for a, b in zip(*points, strict=False))
