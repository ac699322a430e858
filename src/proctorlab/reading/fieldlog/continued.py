"""Sheets that go on with another's tests: more lines under no headings, or the oven's results."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import cast

from proctorlab.errors import quoted
from proctorlab.field.names import logged_key
from proctorlab.field.readings import Readings
from proctorlab.field.results import undecided
from proctorlab.reading.cells.grid import Cell, Sheet, is_number, text_of
from proctorlab.reading.fieldlog.sheet import FieldSheet, is_unread
from proctorlab.reading.meaning.arithmetic.figures import value_of
from proctorlab.reading.tables.table import Table

_SAME_WATER_PCT = 0.051


def lines_like(above: Table, sheet: Sheet) -> Table | None:
    """Rows with figures of the same size under each of its readings, and in no other column."""
    width = len(sheet.rows[0])
    readings = [c for c in above.columns if c.match and c.match.field.reading]
    usual = {c.position: size for c in readings if (size := value_of(c.cells[-1], "."))}
    if above.across or len(usual) < 2 or max(usual) >= width:
        return None
    headed = {column.position for column in above.columns}

    def is_a_line(cells: list[Cell]) -> bool:
        sizes = ((value_of(cells[at], ".") or 0) / size for at, size in usual.items())
        beyond = any(text_of(cell) for at, cell in enumerate(cells) if at not in headed)
        return all(0.3 < size < 3 for size in sizes) and not beyond

    lines = [row for row, cells in enumerate(sheet.rows) if is_a_line(cells)]
    figured = sum(sum(map(is_number, cells)) > 1 for cells in sheet.rows)
    if not lines or 2 * len(lines) <= figured or _has_headings(sheet, lines[0], list(usual)):
        return None
    columns = [
        replace(c, cells=[sheet.rows[row][c.position] for row in lines])
        for c in above.columns
        if c.position < width
    ]
    note = f"Sheet {quoted(sheet.name)} has no headings, and took those of {quoted(above.sheet)}."
    rows = range(lines[0], lines[-1] + 1)
    return Table(sheet.name, columns, lines, rows, notes=[note], struck=sheet.struck)


def _has_headings(sheet: Sheet, first: int, columns: list[int]) -> bool:
    return any(all(text_of(cells[at]) for at in columns) for cells in sheet.rows[:first])


def take_in_water(read: Sequence[tuple[Table, FieldSheet]]) -> None:
    """A table of test numbers and water alone is about the tests of those numbers."""
    for table, own in read:
        readings = [c for c in table.columns if c.match and c.match.field.reading]
        if [c.name for c in readings] not in (["water"], ["oven_water"]) or not table.named("test"):
            continue
        logs = [log for other, log in read if other is not table]
        numbered: dict[str, list[tuple[FieldSheet, int]]] = {}
        for log, at in _sound(logs):
            numbered.setdefault(logged_key(log.tests[at].id), []).append((log, at))
        by_oven = readings[0].name == "oven_water"
        left = []
        for line, cell in zip(own.tests, readings[0].cells, strict=False):
            meant = [
                (log, at)
                for log, at in numbered.get(logged_key(line.id), ())
                if line.date in (None, log.tests[at].date)
            ]
            water = value_of(cell, ".") or value_of(cell, ",")
            is_plain = (
                by_oven and len(meant) == 1 and not line.remarks and bool(water and water > 1)
            )
            for log, at in meant if water else ():
                _add_water(log, at, water or 0, is_plain, f"{line.origin}, line {line.line}")
            left += [line] * (not (is_plain and len(own.tests) == len(table.lines)))
        own.tests = left


def _sound(logs: Sequence[FieldSheet]) -> Iterator[tuple[FieldSheet, int]]:
    return ((log, at) for log in logs for at, test in enumerate(log.tests) if not is_unread(test))


def _add_water(log: FieldSheet, at: int, water: float, is_plain: bool, where: str) -> None:
    test = log.tests[at]
    readings = cast(dict[str, float], test.readings)
    if is_plain and "oven_water_pct" not in readings:
        log.tests[at] = replace(test, readings=cast(Readings, readings | {"oven_water_pct": water}))
        log.notes.append("Water contents by oven were taken from their own table, by test number.")
    elif (
        abs(readings.get("oven_water_pct", readings.get("water_pct", 0)) - water) > _SAME_WATER_PCT
    ):
        message = (
            f"{where} gives this test's number a water content of {water:g} %. If that is its "
            'own, put it on its line, under "Oven moisture".'
        )
        log.tests[at] = replace(
            test, findings=(*test.findings, undecided("not-understood", message))
        )
