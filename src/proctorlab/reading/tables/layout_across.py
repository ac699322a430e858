"""Tables with headings down the side and a line to each column, as on most paper forms."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from proctorlab.errors import listed
from proctorlab.reading.cells.grid import Cell, Sheet, column_letter, is_blank, is_number, text_of
from proctorlab.reading.meaning.arithmetic.figures import value_of
from proctorlab.reading.meaning.schema import Match
from proctorlab.reading.tables.labels import is_label
from proctorlab.reading.tables.layout_down import LONGEST_PREAMBLE
from proctorlab.reading.tables.lines import LineSorter, Matcher
from proctorlab.reading.tables.mapping import CellMapping
from proctorlab.reading.tables.table import Column, Table
from proctorlab.units import find_unit

_FARTHEST_FIRST_VALUE = 12
_ROWS_OVER_READINGS = 8
_WIDEST_GAP = 3


@dataclass(frozen=True, slots=True)
class _Run:
    """A row with the heading of a reading and then numbers."""

    row: int
    first: int
    last: int


def _heading(cells: list[Cell]) -> str:
    texts = [text for cell in cells if (text := text_of(cell)) and not is_number(cell)]
    return " ".join(f"({text})" if i and find_unit(text) else text for i, text in enumerate(texts))


def _is_words(cell: Cell) -> bool:
    return re.fullmatch(r"\D{4,}", text_of(cell)) is not None


def _name_runs(cells: list[Cell]) -> bool:
    """Names stand over every line, or each over a run of them. Labels and values do neither."""
    starts = [at for at, cell in enumerate(cells) if not is_blank(cell)]
    lengths = [after - before for before, after in pairwise([*starts, len(cells)])]
    return min(lengths) > 1 or 2 * lengths.count(1) > len(cells)


def _is_unlike(cells: list[Cell], last: int, start: int) -> bool:
    """Whether the figures beyond a gap are a helper table's, such as one for air voids lines."""
    own, *beyond = (value_of(cell, ".") for cell in (cells[last], *cells[start : start + 2]))
    size = own or next(filter(None, (value_of(c, ".") for c in reversed(cells[:last]))), None)
    return (
        all(beyond)
        and any(size and other and not 0.4 < other / size < 2.5 for other in beyond)
        and len(beyond) > 1
    )


def _run(cells: list[Cell], row: int, matcher: Matcher, least: int, margin: int) -> _Run | None:
    head = cells[: margin + _FARTHEST_FIRST_VALUE]
    start = next(
        (at for at, cell in enumerate(head) if text_of(cell) and not is_number(cell)), None
    )
    if start is None and not matcher.by_hand:
        return None
    first = next((at for at in range(start or 0, len(head)) if is_number(cells[at])), None)
    match = first is not None and matcher.match(_heading(cells[:first]), row, across=True)
    if first is None or not match or not match.field.reading:
        return None
    numbers: list[int] = []
    for at in range(first, len(cells)):
        if is_number(cells[at]):
            if numbers and at - numbers[-1] > _WIDEST_GAP and _is_unlike(cells, numbers[-1], at):
                break
            numbers.append(at)
        elif is_label(matcher.schema, cells[at]):
            break
    return _Run(row, first, numbers[-1]) if len(numbers) >= least else None


def find_tables_across(sheet: Sheet, matcher: Matcher, least_lines: int = 2) -> list[Table]:
    runs: list[_Run] = []
    searched = 0
    columns = enumerate(zip(*sheet.rows[:LONGEST_PREAMBLE], strict=True))
    margin = next((at for at, cells in columns if any(map(text_of, cells))), 0)
    for row, cells in enumerate(sheet.rows):
        run = _run(cells, row, matcher, least_lines, margin)
        runs += [run] if run else []
        searched = 0 if run else searched + any(map(text_of, cells))
        if searched > LONGEST_PREAMBLE:
            break
    if len(runs) < 2:
        return []
    # A lone row far off to the right, such as "mc 0% 5% 10%", heads a helper table.
    reach = sorted(run.last for run in runs)[-2]
    runs = [run for run in runs if run.first <= reach + _WIDEST_GAP or len(runs) == 2]
    first = min(run.first for run in runs)
    tables = []
    floor = 0
    blocks = _blocks(sheet, runs, first)
    ceilings = [*(block[0].row for block in blocks[1:]), len(sheet.rows)]
    for block, ceiling in zip(blocks, ceilings, strict=True):
        if table := _table(sheet, block, range(floor, ceiling), matcher):
            tables.append(table)
            floor = table.rows.stop
    return tables


def _blocks(sheet: Sheet, runs: list[_Run], first: int) -> list[list[_Run]]:
    """Split where the whole form starts again. Only some rows repeat for a second tin."""
    headings = [_heading(sheet.rows[run.row][:first]) for run in runs]
    if min(Counter(headings).values()) < 2 or not any(headings):
        return [runs]
    blocks: list[list[_Run]] = []
    size = len(runs) // min(Counter(headings).values())
    for run, heading in zip(runs, headings, strict=True):
        if not blocks or (heading == headings[0] and len(blocks[-1]) >= size):
            blocks.append([])
        blocks[-1].append(run)
    return blocks


def _table(sheet: Sheet, runs: list[_Run], room: range, matcher: Matcher) -> Table | None:
    span = range(min(run.first for run in runs), max(run.last for run in runs) + 1)
    span = _with_faulty_ends(sheet, runs, span, matcher)
    reading_rows = {run.row for run in runs}
    columns: list[Column] = []
    taught = CellMapping(matcher.by_hand)
    for row in range(
        max(room.start, runs[0].row - _ROWS_OVER_READINGS), min(runs[-1].row + 3, room.stop)
    ):
        cells = sheet.rows[row]
        if row > runs[-1].row and not any(map(text_of, cells)):
            break
        if len(span) == 1 and taught.at(sheet.name, row, span.start):
            continue  # With a single test, a value over the table looks like one of its rows.
        heading, values = _heading(cells[: span.start]), cells[span.start : span.stop]
        after = text_of(cells[span.stop]) if span.stop < len(cells) else ""
        heading += f" ({after.strip('()')})" if heading and find_unit(after.strip("()")) else ""
        match = matcher.match(heading, row, across=True)
        if row > runs[-1].row and room.stop < len(sheet.rows) and _is_above(heading, columns):
            break  # The next block starts here.
        filled = [cell for cell in values if not is_blank(cell)]
        several = len(filled) > 1 and not any(
            is_label(matcher.schema, c) for c in filled[: len(filled) - 1] or filled
        )
        if match and match.field.kind != "text" and not match.field.reading:
            several = several and sum(map(is_number, filled)) > 1
        elif match and match.field.kind == "text" and row < runs[0].row:
            several = (
                several
                and not is_blank(values[0])
                and not any(_is_words(a) and is_number(b) for a, b in pairwise(filled[1:]))
                and (not heading.endswith(":") or len(filled) > 2)
                and (match.field.name == "specimen" or _name_runs(values))
            )
        inside = runs[0].row < row < runs[-1].row
        faulty = inside and match is not None and match.field.reading and bool(filled)
        heads_them = (
            row == runs[0].row - 1
            and len(set(filled)) == len(values) > 1
            and not any(
                is_label(matcher.schema, c) or not re.search(r"\d", text_of(c)) for c in filled
            )
        )
        counts = row == runs[0].row - 1 and list(map(text_of, values[:3])) == ["1", "2", "3"]
        if counts and not (heads_them or match) and "specimen" in matcher.schema.fields:
            # In any language, they number the points, and a word among them heads something else.
            match = Match(matcher.schema.fields["specimen"])
        is_the_one = len(span) == 1 and filled and match and match.strays < 0
        if (
            row in reading_rows
            or faulty
            or heads_them
            or (counts and match)
            or is_the_one
            or (several and (match or inside))
        ):
            columns.append(Column(heading, match, row, values))
    if not any(column.match and column.match.field.reading for column in columns):
        return None
    sorter = LineSorter(matcher.schema, {i: column.match for i, column in enumerate(columns)})
    kinds = [sorter.kind_of([column.cells[i] for column in columns]) for i in range(len(span))]
    for i, kind in enumerate(kinds):
        if kind == "doubtful":
            has_digits = any(text_of(column.cells[i])[:1].isdigit() for column in columns[1:])
            kinds[i] = "data" if has_digits else "footer"
    kept = [i for i, kind in enumerate(kinds) if kind == "data"]
    for column in columns:
        column.cells = [column.cells[i] for i in kept]
    rows = range(columns[0].position, columns[-1].position + 1)
    table = Table(
        sheet.name, columns, [span[i] for i in kept], rows, across=True, struck=sheet.struck
    )
    if skipped := [
        column_letter(span[i]) for i, kind in enumerate(kinds) if kind in ("unused", "footer")
    ]:
        table.notes.append(
            f"Columns that are empty, or hold results, were skipped: {listed(skipped)}."
        )
    return table


def _is_above(heading: str, columns: list[Column]) -> bool:
    return bool(heading) and any(column.heading == heading for column in columns)


def _with_faulty_ends(sheet: Sheet, runs: list[_Run], span: range, matcher: Matcher) -> range:
    """Take in a last column whose every reading is mistyped, so that it is reported."""
    if span.stop < len(sheet.rows[0]):
        cells = [text_of(sheet.rows[run.row][span.stop]) for run in runs]
        if all(cell[:1].isdigit() and not is_label(matcher.schema, cell) for cell in cells):
            return range(span.start, span.stop + 1)
    return span
