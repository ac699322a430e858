"""A few rows to each test: one column says what each row holds, and those before it whose it is."""

from itertools import pairwise

from proctorlab.errors import quoted
from proctorlab.reading.cells.grid import Cell, Sheet, address, is_blank, is_number, text_of
from proctorlab.reading.meaning.schema import IGNORED, Match
from proctorlab.reading.tables.lines import Matcher
from proctorlab.reading.tables.table import Column, Detail, Table

_ROWS_SEARCHED = 40
_MOST_LEADING = 8
_LEAST_FIGURES = 3


def find_tables_in_cycles(sheet: Sheet, matcher: Matcher) -> list[Table]:
    for at in range(1, min(_MOST_LEADING, len(sheet.rows[0]) - _LEAST_FIGURES)):
        rows = range(1, min(_ROWS_SEARCHED, len(sheet.rows)))
        top = next((row for row in rows if _reading(sheet, matcher, row, at)), None)
        if top and (tables := _tables(sheet, matcher, top, at)):
            return tables
    return []


def _reading(sheet: Sheet, matcher: Matcher, row: int, at: int) -> Match | None:
    label, *after = sheet.rows[row][at:]
    if not isinstance(label, str) or not label or sum(map(is_number, after)) < _LEAST_FIGURES:
        return None
    match = matcher.match(text_of(label), row, across=True)
    return match if match and match.field.reading else None


def _tables(sheet: Sheet, matcher: Matcher, top: int, at: int) -> list[Table]:
    cells = sheet.rows
    starts = [row for row in range(top, len(cells)) if cells[row][at] == cells[top][at]]
    if len(starts) < 2 or not all(any(map(text_of, cells[row][:at])) for row in starts):
        return []
    headed = {
        other: match
        for other, cell in enumerate(cells[top - 1])
        if other != at
        and (match := matcher.schema.match(text_of(cell)))
        and not match.field.reading
        and match.field.name not in (IGNORED, "specimen")
    }
    if min(headed, default=at) >= at:
        return []
    results = [*(other for other in headed if other > at), *_after_the_points(cells[top - 1], at)]
    stop = min(results, default=len(cells[top]))
    tables = []
    for start, end in pairwise([*starts, min(2 * starts[-1] - starts[-2], len(cells))]):
        readings = {row: m for row in range(start, end) if (m := _reading(sheet, matcher, row, at))}
        if len(readings) < 2:
            return []
        lines = [n for n in range(at + 1, stop) if not all(is_blank(cells[r][n]) for r in readings)]
        columns = [
            Column(text_of(cells[row][at]), match, row, [cells[row][n] for n in lines])
            for row, match in readings.items()
        ]
        table = Table(sheet.name, columns, lines, range(start, max(readings) + 1), across=True)
        table.struck, table.details = sheet.struck, _details(sheet, headed, top - 1, table)
        if stop in results and stop not in headed:
            table.notes.append(
                f"Column {quoted(cells[top - 1][stop])} holds no point, and was skipped."
            )
        tables.append(table)
    return tables


def _after_the_points(headings: list[Cell], at: int) -> list[int]:
    """Where the points are numbered, a column headed by words alone is none of them."""
    texts = {n: text for n, cell in enumerate(headings) if n > at and (text := text_of(cell))}
    is_a_point = {n: len(text) < 3 or any(map(str.isdigit, text)) for n, text in texts.items()}
    points = [n for n in texts if is_a_point[n]]
    return [n for n in texts if not is_a_point[n] and sum(p < n for p in points) >= _LEAST_FIGURES]


def _details(sheet: Sheet, headed: dict[int, Match], headings: int, table: Table) -> list[Detail]:
    return [
        Detail(match, value, f"{address(row, at)}, {quoted(sheet.rows[headings][at])}", row, at)
        for at, match in headed.items()
        for row in table.rows
        if not is_blank(value := sheet.rows[row][at])
    ]
