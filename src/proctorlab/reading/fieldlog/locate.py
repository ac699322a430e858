"""A sheet's tables of field tests, with every column and line that belongs to them."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace

from proctorlab.errors import listed, quoted
from proctorlab.field.names import number_in
from proctorlab.reading.cells.grid import (
    Cell,
    Sheet,
    is_formula_error,
    is_number,
    text_of,
)
from proctorlab.reading.fieldlog.fields import FIELD_LOG, TERM_OF_FIELD
from proctorlab.reading.fieldlog.no_tests import (
    is_line_with_no_readings,
    set_lines,
    was_tested,
)
from proctorlab.reading.fieldlog.reckoning import reckoned_logs
from proctorlab.reading.fieldlog.summaries import set_aside_summaries, take_in_means
from proctorlab.reading.meaning.schema import IGNORED
from proctorlab.reading.tables.labels import label_match
from proctorlab.reading.tables.layout import tables_on
from proctorlab.reading.tables.layout_down import split_side_by_side
from proctorlab.reading.tables.ledger import Ledger
from proctorlab.reading.tables.lines import Matcher
from proctorlab.reading.tables.mapping import CellMapping, value_spot
from proctorlab.reading.tables.table import Column, Table

_DITTO = frozenset(
    {
        '"',
        "''",
        "〃",
        "”",
        "“",
        "ditto",
        "do",
        "do.",
        "-do-",
        "same",
        "same as above",
        "as above",
        "↓",
    }
)
_SAME_AS = re.compile(r"(?i)(?:same as|as|see) (?:test ?)?(?:no\.? ?|#)?([a-z]{0,4}-?\d\w{0,6})\.?")
_WATER_ALONE = frozenset({"water", "tin_wet", "tin_dry", "oven_water", "corrected_water"})
_OF_A_PLACE = ("date", "station", "location", "lift", "elevation")
_PER_LINE = ("remark", "verdict", "_retest", "oversize", "corrected_mdd", "corrected_omc")


def log_tables(ledger: Ledger, matcher: Matcher) -> list[Table]:
    sheet, matcher = ledger.sheet, matcher.on(ledger.sheet.name)
    headed = tables_on(sheet, matcher)
    if not any(table.lines and _has_a_density(table) for table in headed):
        headed = reckoned_logs(sheet, matcher) or headed
    for table in headed if matcher.by_hand else ():
        _leave_out_details(table, sheet, CellMapping(matcher.by_hand))
    found = [table for table in headed if table.lines]
    tests = [table for table in found if not _lists_curves(table, found)]
    starts = [table.rows.start for table in headed] + [len(sheet.rows)]
    tables, floor = [], 0
    for table in tests:
        if table.across:
            # The last rows of one block are not the first of the next.
            table.columns = [column for column in table.columns if column.position >= floor]
            table.rows = range(table.columns[0].position, table.rows.stop)
            headings = _complete_across(sheet, table, matcher, floor)
            floor = table.rows.stop
        else:
            stop = starts[bisect_left(starts, table.rows.start + 1)]
            headings = _complete_down(ledger, table, matcher, stop)
            if matcher.by_hand:
                _leave_off_named_panel(table, sheet, CellMapping(matcher.by_hand))
        for part in [table] if table.across else _parts(table, sheet):
            take_in_means(part, sheet)
            ledger.add_table(part, headings)
            set_aside_summaries(part, ledger)
            _fill_merges_and_dittos(sheet, part)
            tables += [part] * bool(part.lines)
    return tables


def _leave_out_details(table: Table, sheet: Sheet, mapping: CellMapping) -> None:
    """A figure that the user has called the MDD is no reading, whatever column it stands in."""
    named = {
        (rows[0], at)
        for rows, columns, match in mapping.on(sheet)
        if not match.field.reading and (match.field.name != IGNORED or len(rows) == 1)
        for at in (*columns, value_spot(sheet, rows[0], columns[0], match)[1])
    }
    readings = [column for column in table.columns if _has_readings([column])]
    rows = {
        own[0] for own, _, m in mapping.on(sheet) if not m.field.reading and m.field.name != IGNORED
    }
    lines = [
        line
        for index, line in enumerate(table.lines)
        if table.across
        or line not in rows
        or any(is_number(c.cells[index]) and (line, c.position) not in named for c in readings)
    ]
    if len(lines) < len(table.lines):
        set_lines(table, lines, sheet)
        table.rows = range(table.rows.start, lines[-1] + 1 if lines else table.rows.stop)


def _leave_off_named_panel(table: Table, sheet: Sheet, mapping: CellMapping) -> None:
    """Details that the user has named may stand beside the lines, with their labels."""
    panel = {
        at
        for rows, columns, match in mapping.on(sheet)
        if rows[0] in table.rows and not match.field.reading and match.field.name != IGNORED
        for at in range(columns[0] - 1, value_spot(sheet, rows[0], columns[0], match)[1] + 1)
    }
    table.columns = [c for c in table.columns if c.heading or c.match or c.position not in panel]


def _has_a_density(table: Table) -> bool:
    readings = (c.match.field for c in table.columns if c.match and c.match.field.reading)
    return any(field.kind != "percent" for field in readings)


def _parts(table: Table, sheet: Sheet) -> list[Table]:
    """Tests side by side share the columns before them. A retest shares all that it lacks."""
    parts = split_side_by_side(table, sheet)
    if len(parts) < 2:
        return parts
    retests = [
        part
        for part in parts[1:]
        if all(c.match and "retest" in c.match.meanings for c in part.columns if _has_readings([c]))
    ]
    if not all(_headed_alike(parts[0], p) for p in parts[1:] if all(p is not r for r in retests)):
        return [table]
    indexes = {line: index for index, line in enumerate(table.lines)}
    start = parts[0].columns[0].position
    for part in parts:
        own = {column.name for column in part.columns}
        taken = {column.position for column in part.columns}
        for column in (column for column in table.columns if column.position not in taken):
            of_a_retest = column.match and "retest" in column.match.meanings
            lacking = retests and column.name not in own and not of_a_retest
            if column.position < start or lacking:
                cells = [column.cells[indexes[line]] for line in part.lines]
                if column.name == "test" and any(part is retest for retest in retests):
                    cells = [text_of(cell) and f"{text_of(cell)}R" for cell in cells]
                elif column.name == "date" and any(part is retest for retest in retests):
                    cells = _retest_dates(table, part, indexes) or cells
                part.columns.append(replace(column, cells=cells))
        part.columns.sort(key=lambda column: column.position)
    return parts


def _headed_alike(one: Table, other: Table) -> bool:
    """Readings that are qualified in one set and plain in the other may be of no test at all."""
    qualified = (
        all(c.match and c.match.strays > 0 for c in part.columns if _has_readings([c]))
        for part in (one, other)
    )
    return len(set(qualified)) == 1


def _retest_dates(table: Table, part: Table, indexes: dict[int, int]) -> list[Cell]:
    """From the last column such as "Retest date" that stands before the end of its readings."""
    end = max(column.position for column in part.columns if _has_readings([column]))
    dated = [c for c in table.columns if c.match and {"retest", "date"} <= c.match.meanings]
    own = next((c for c in reversed(dated) if c.position < end), next(iter(dated), None))
    return [own.cells[indexes[line]] for line in part.lines] if own else []


def _lists_curves(table: Table, others: list[Table]) -> bool:
    """A table of peaks may head its columns "Dry density" and "Moisture", as a log does."""
    names = {column.name for column in table.columns}
    readings = {c.name for c in table.columns if c.match and c.match.field.reading}
    if readings <= _WATER_ALONE and "mdd" in names and names.isdisjoint(_OF_A_PLACE):
        return not table.named("test") or len(others) > 1
    return (
        len(others) > 1
        and not names.isdisjoint({"curve", "material"})
        and names.isdisjoint({"test", "bulk_density", "compaction", *_OF_A_PLACE})
        and any(
            other.named("test") and (other.named("curve") or other.named("material"))
            for other in others
        )
    )


def _complete_down(
    ledger: Ledger, table: Table, matcher: Matcher, stop: int
) -> list[tuple[int, int]]:
    """Add columns with no heading, and lines with no readings; leave off panels at the side."""
    sheet = ledger.sheet
    first = min(table.lines, default=table.rows.stop)
    top = [row for row in range(table.rows.start, first) if _is_heading(sheet, table, row)]
    rows, headed = [sheet.rows[row] for row in table.lines], {c.position: c for c in table.columns}
    for at in (at for at in range(len(sheet.rows[0])) if at not in headed):
        if any(row[at] != "" for row in rows):
            headed[at] = Column("", matcher.match("", at), at, [row[at] for row in rows])
    table.columns = _without_panels([headed[at] for at in sorted(headed)])
    positions = [column.position for column in table.columns]
    lines = set(table.lines)
    wrapped = {row: index for index, row in enumerate(table.lines) if row + 1 not in lines}
    empty: list[int] = []
    unread: list[int] = []
    for row in (row for row in range(top[-1] + 1 if top else first, stop) if row not in lines):
        cells = sheet.rows[row]
        if any(cells == sheet.rows[heading] for heading in top):
            ledger.enter(((row, at) for at in positions), "used")
        elif row >= table.rows.stop and sum(map(_is_label_of_figure, cells)) > 1:
            break  # The headings of a table of curves, whose lines may be numbered too.
        elif row - 1 in wrapped and (more := _wrapped_cells(table, cells)):
            wrapped[row] = index = wrapped[row - 1]
            for column in more:
                column.cells[index] = (
                    f"{text_of(column.cells[index])} {text_of(cells[column.position])}".strip()
                )
            ledger.enter(((row, column.position) for column in more), "used")
        elif is_line_with_no_readings(table, cells):
            (unread if was_tested(table, cells) else empty).append(row)
    ledger.enter(((row, at) for row in empty for at in positions), "kept")
    table.notes = [note for note in table.notes if not note.startswith("Rows with no readings")]
    if empty:
        remarks = [column.position for column in table.named("remark")[:1]]
        said = {row: text_of(sheet.rows[row][at]) for row in empty for at in remarks}
        ordered = sorted(empty, key=lambda row: not said.get(row))
        named = (
            f"{row + 1} ({quoted(said[row])})" if said.get(row) else str(row + 1) for row in ordered
        )
        passed = listed(list(named), most=max(6, min(sum(map(bool, said.values())), 50)))
        table.notes.append(f"Rows with no readings were skipped: {passed}.")
    if unread:
        set_lines(table, sorted([*table.lines, *unread]), sheet)
    return [(row, at) for row in top for at, c in headed.items() if c.heading and at in positions]


def _wrapped_cells(table: Table, cells: list[Cell]) -> list[Column]:
    """The columns in which a row only goes on with the words of the line above."""
    filled = [column for column in table.columns if text_of(cells[column.position])]
    goes_on = all(column.name in ("remark", "location") for column in filled)
    return (
        filled
        if goes_on and table.columns[0] not in filled and any(c.name == "remark" for c in filled)
        else []
    )


def _is_heading(sheet: Sheet, table: Table, row: int) -> bool:
    """Its texts are in the headings; or it gives their units or their numbers."""
    texts = [(c, text) for c in table.columns if (text := text_of(sheet.rows[row][c.position]))]
    numbered = [text for _, text in texts] == [str(n + 1) for n in range(len(texts))]
    in_headings = all(text in column.heading for column, text in texts)
    return bool(texts) and (in_headings or (numbered and len(texts) > 3) or row == table.rows.start)


def _without_panels(columns: list[Column]) -> list[Column]:
    blocks: list[list[Column]] = []
    for column in columns:
        if not blocks or column.position > blocks[-1][-1].position + 1:
            blocks.append([])
        blocks[-1].append(column)
    names = {c.name for block in blocks if _has_readings(block) for c in block}

    main = (column for block in blocks if _has_readings(block) for column in block)
    words = (
        {text_of(cell).casefold() for c in main for cell in c.cells[:500]} if blocks[1:] else set()
    )

    def is_panel(block: list[Column]) -> bool:
        own = {column.name for column in block}
        keyed = own & {"curve", "material", "zone"} & names and own & TERM_OF_FIELD.keys() - {
            "curve"
        }
        labelled = any(
            text_of(cell).endswith(":") or (len(block) > 1 and _is_label_of_figure(cell))
            for cell in block[0].cells[:50]
        )
        ends = (
            len(block) > 1
            and own & {"curve", "material"}
            and "mdd" in own
            and block[0].cells[-1:] == [""]
        )
        # Its first column names what the lines' own cells name, such as their areas.
        lists = own & TERM_OF_FIELD.keys() - {"curve"} and any(
            len(text := text_of(cell).casefold()) > 2 and not is_number(cell) and text in words
            for cell in block[0].cells[:50]
        )
        return bool(keyed or labelled or ends or lists) and not _has_readings(block)

    return [column for block in blocks if not is_panel(block) for column in block]


def _has_readings(block: list[Column]) -> bool:
    return any(column.match and column.match.field.reading for column in block)


def _is_label_of_figure(cell: Cell) -> bool:
    match = label_match(FIELD_LOG, cell)
    return match is not None and match.field.kind != "text" and not match.field.reading


def _complete_across(
    sheet: Sheet, table: Table, matcher: Matcher, floor: int
) -> list[tuple[int, int]]:
    """Add the rows that are filled in for some lines only."""
    if not table.lines:
        return []
    start, own = table.lines[0], {column.position for column in table.columns}
    for row in _rows_around(sheet, table):
        cells = [sheet.rows[row][at] for at in table.lines]
        heading = " ".join(filter(None, map(text_of, sheet.rows[row][:start])))
        match = matcher.match(heading, row, across=True)
        first_only = not any(map(text_of, cells[1:]))
        per_line = match is not None and match.field.name in _PER_LINE and row > table.rows.start
        labels = any(text_of(cell).endswith(":") for cell in cells)
        if (
            row not in own
            and row >= floor
            and any(map(text_of, cells))
            and not labels
            and (per_line or not first_only)
        ):
            table.columns.append(Column(heading, match, row, cells))
    table.columns.sort(key=lambda column: column.position)
    table.rows = range(table.columns[0].position, table.columns[-1].position + 1)
    lines = set(table.lines)
    return [
        (column.position, at)
        for column in table.columns
        for at, cell in enumerate(sheet.rows[column.position])
        if at not in lines and _is_the_forms_own(cell, column, at < start)
    ]


def _is_the_forms_own(cell: Cell, column: Column, before: bool) -> bool:
    """Its heading, the number of its row, or what a formula leaves in an unused column."""
    text = text_of(cell)
    if is_number(cell):
        return bool(re.fullmatch(r"\d\d?\.?" if before else "[01]", text))
    return text in column.heading or is_formula_error(cell)


def _rows_around(sheet: Sheet, table: Table) -> Iterator[int]:
    for row in range(table.rows.start - 1, max(table.rows.start - 12, 0) - 1, -1):
        cells = [text_of(sheet.rows[row][at]) for at in table.lines[:3]]
        if len(cells) < 2 or not all(re.search(r"\d", c) for c in cells):
            break
        yield row
    yield from table.rows
    for row in range(table.rows.stop, min(table.rows.stop + 12, len(sheet.rows))):
        if (
            not any(map(text_of, sheet.rows[row][: table.lines[0]]))
            or sheet.rows[row][0] == sheet.rows[table.rows.start][0]
        ):
            return
        yield row


def _fill_merges_and_dittos(sheet: Sheet, table: Table) -> None:
    """A value merged over several lines, or repeated by a ditto mark, is each line's own."""
    columns = {column.position: column for column in table.columns}
    for rows, across in sheet.merged:
        along, position = (across, rows.start) if table.across else (rows, across.start)
        if len(along) > 1 and position in columns:
            first, stop = (bisect_left(table.lines, end) for end in (along.start, along.stop))
            value = sheet.rows[rows.start][across.start]
            if text_of(value) not in columns[position].heading or (
                first < len(table.lines) and table.lines[first] == along.start
            ):
                columns[position].cells[first:stop] = [value] * (stop - first)
    for column in table.columns:
        cells = column.cells
        marks = {c for c in set(cells) if isinstance(c, str) and c.strip().casefold() in _DITTO}
        for index in range(1, len(cells)) if marks and column.name != IGNORED else ():
            if cells[index] in marks:
                cells[index] = cells[index - 1]
    for column in (*table.named("remark"), *table.named("location")):
        _fill_references(column, next((c.cells for c in table.named("test")), []))


def _fill_references(column: Column, names: list[Cell]) -> None:
    """A remark or place such as "same as #2" says all that it does on that test."""
    remarks = column.cells
    refers = {c: found[1] for c in set(remarks) if (found := _SAME_AS.fullmatch(str(c)))}
    lines: dict[str, int] = {}
    for index, name in enumerate(names if refers else ()):
        if (other := lines.get(number_in(refers.get(remarks[index], "?")))) is not None:
            both = f"{remarks[index]}; {remarks[other]}".removesuffix("; ")
            remarks[index] = both if column.name == "remark" else remarks[other] or both
        lines[number_in(text_of(name))] = index
