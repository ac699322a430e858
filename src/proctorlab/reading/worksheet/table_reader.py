"""One of a worksheet's tables to compaction tests."""

from dataclasses import replace

from proctorlab.errors import InputError, listed, quoted
from proctorlab.findings import Finding
from proctorlab.lab.records import MOST_POINTS, CompactionTest, check_point_count
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import Cell, is_blank, is_number, text_of
from proctorlab.reading.cells.sheets import reading_note
from proctorlab.reading.cells.source import ReadOptions
from proctorlab.reading.meaning.schema import IGNORED
from proctorlab.reading.tables.decimal_mark import settle_decimal_mark
from proctorlab.reading.tables.details import Details, given_details
from proctorlab.reading.tables.reckoned import BY_ARITHMETIC
from proctorlab.reading.tables.table import Column, Detail, Table
from proctorlab.reading.worksheet.describe import Description, describe
from proctorlab.reading.worksheet.fields import WORKSHEET
from proctorlab.reading.worksheet.grouping import (
    doubts,
    filled_down,
    group_lines,
    leave_off_the_foot,
    settle_identifiers,
    struck_out,
)
from proctorlab.reading.worksheet.lookalikes import doubt_of_its_kind
from proctorlab.reading.worksheet.read import is_unreadable, unreadable
from proctorlab.reading.worksheet.shapes import join_paired_lines
from proctorlab.reading.worksheet.specimens import Reduced, SpecimenColumns
from proctorlab.reading.worksheet.stacked import stacked_curves
from proctorlab.reading.worksheet.tables import DENSITY, WATER, has
from proctorlab.reading.worksheet.water import rename, settle_tin_columns
from proctorlab.reading.worksheet.weighing import PER_SPECIMEN

NAME_IT = "Add or rename one, or map it with --column."
_STACKED = reading_note("The water starts again, so the table was read as several curves.")
_NOT_DETAILS = (IGNORED, "specimen", "exclude", "remark", "needle", "tin", "sample")


class TableReader:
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
        self._stacked: set[str] = set()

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
        leave_off_the_foot(table)
        join_paired_lines(table)
        settle_identifiers(table)
        settle_tin_columns(table, WORKSHEET)
        for column in table.named("description"):
            # "Soil" over figures is a step of the working.
            figures = [cell for cell in column.cells if not is_blank(cell)]
            if len(set(figures)) > 3 and all(
                is_number(c) and not text_of(c).isdigit() for c in figures
            ):
                rename(column, WORKSHEET, IGNORED)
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
        stated = any(detail.match.field.name == "mould_volume" for detail in table.details)
        for column in table.named("mould_volume") if stated else ():
            if column.match and column.match.strays > 0 and "mould" not in column.match.meanings:
                rename(column, WORKSHEET, IGNORED)  # Water added, say, known only by its unit.
        for column in table.named("_density"):
            if not has(table, ("dry_density", "bulk_density", "mould_and_soil", "wet_mass")):
                raise table.wet_or_dry(column)
            rename(column, WORKSHEET, IGNORED)
        for names, needed in (
            (WATER, "water content (or the tins' masses)"),
            (DENSITY, "density (or the mould's masses)"),
        ):
            if not has(table, names):
                headings = listed([quoted(column.heading) for column in table.columns])
                raise InputError(
                    f"There is no column for the {needed} among {headings} (row "
                    f"{table.rows.start + 1}). {NAME_IT}"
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
        notes = (
            *self._notes,
            *table.doubts,
            *doubt_of_its_kind(table),
            *map(reading_note, table.notes),
        )
        per_test = [
            c
            for c in table.columns
            if c.match and not c.match.field.reading and c.name not in _NOT_DETAILS
        ]
        described: dict[
            tuple[Cell | None, ...], tuple[Details, Description, tuple[Finding, ...]]
        ] = {}
        tests = []
        waiting = [(" ".join(filter(None, key)), own) for key, own in self._groups.items()][::-1]
        while waiting:
            name, indices = waiting.pop()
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
                reduced = columns.read(indices, details, description)
                if parts := stacked_curves(reduced.specimens):
                    waiting += self._named(parts, reduced, self._id(name, details))[::-1]
                    continue
                if len(indices) > 4 * MOST_POINTS:
                    check_point_count(len(indices))
                if len(reduced.specimens) == 1:
                    raise InputError(
                        f"{table.line_place(indices[0])} is the only point, and a curve needs at "
                        "least 4. Add the other specimens."
                    )
                findings = [
                    *reduced.findings,
                    *[_STACKED] * (name in self._stacked),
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
                        reported_mdd_Mg_m3=(
                            None if description.reported else description.reported_mdd_Mg_m3
                        ),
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

    def _named(
        self, parts: list[range], reduced: Reduced, name: str
    ) -> list[tuple[str, list[int]]]:
        """By a column that has one value for each curve, whatever its heading; or by number."""
        lines = [[index for at in part for index in reduced.lines[at]] for part in parts]
        labels = (
            [{own[index] for index in indices} for indices in lines]
            for own in map(filled_down, self._table.named(IGNORED))
        )
        apart = (
            own for own in labels if len(set().union(*own) - {""}) == sum(map(len, own)) == len(own)
        )
        names = [own.pop() for own in next(apart, ())]
        names = [f"{name}, {own}" for own in names] if len(self._groups) > 1 else names
        names = names or [f"{name}, curve {number}" for number in range(1, len(parts) + 1)]
        self._stacked.update(names)
        return list(zip(names, lines, strict=True))

    def _id(self, key: str, details: Details) -> str:
        if len(self._groups) > 1 or key in self._stacked:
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
            if match and (not match.field.reading or id(column) in roles or match.reckoned):
                unit = f", {match.unit.symbol}" if match.unit else ""
                role = roles.get(id(column), ", used as a check" * match.field.reading)
                meaning = f"{match.field.title}{unit}{role}{BY_ARITHMETIC * match.reckoned}"
            understood.append((self._table.label(column), meaning))
        return tuple(understood)


def _same_points(one: list[CompactionTest], other: list[CompactionTest]) -> bool:
    points = (
        [value for test in tests for s in test.specimens for value in s.reduce()]
        for tests in (one, other)
    )
    return all(abs(a - b) < 1e-9 for a, b in zip(*points, strict=False))
