"""Find a file's tables, and give each the details that go with it."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from itertools import product

from proctorlab.errors import InputError, listed, quoted
from proctorlab.reading.cells.grid import Cell, Sheet, address, is_blank, is_number, text_of
from proctorlab.reading.cells.source import ReadOptions
from proctorlab.reading.meaning.schema import IGNORED, Match, Schema
from proctorlab.reading.tables.copies import Copies, footer_rows
from proctorlab.reading.tables.labels import FURNITURE, find_details, merged_widths
from proctorlab.reading.tables.layout_across import find_tables_across
from proctorlab.reading.tables.layout_cycles import find_tables_in_cycles
from proctorlab.reading.tables.layout_down import (
    LONGEST_PREAMBLE,
    QUANTITIES,
    find_tables_down,
)
from proctorlab.reading.tables.lines import Matcher
from proctorlab.reading.tables.mapping import CellMapping, value_spot
from proctorlab.reading.tables.panels import only, panels_of
from proctorlab.reading.tables.table import Column, Detail, Table

TITLE = "_title"
"""The field that takes a sheet's free text, if the schema has it."""
UNTICKED = re.compile(r"[☐□○]|\[ ?\]|\( \)")


def find_tables(
    sheets: list[Sheet],
    schema: Schema,
    options: ReadOptions,
    plainer: Callable[[Sheet], Sheet],
    parts: Callable[[Table, Sheet], list[Table]],
    reckoned: Mapping[str, list[Table]],
) -> list[Table]:
    """`plainer` rewrites what the user has not named, and `parts` gives the tests within a table.

    `reckoned` are tables found in another way.
    """
    matcher = Matcher.of(schema, options)
    tables: list[Table] = []
    covers = []
    mapping, taught = CellMapping(matcher.by_hand), []
    for sheet in sheets:
        sheet, details = without_taught_cells(sheet, mapping) if mapping else (sheet, [])
        taught.append(details)
        sheet, known = plainer(sheet), reckoned.get(sheet.name, [])
        if found := _in_panels(sheet, matcher, known) or _with_details(sheet, matcher, known):
            tables += [part for table in found for part in parts(table, sheet)]
        else:
            covers.append(sheet)
    _attach_covers(covers, tables, schema)
    _attach_taught(sheets, taught, tables)
    check_mapping(matcher, tables, mapping.found)
    return tables


def _attach_taught(sheets: list[Sheet], taught: list[list[Detail]], tables: list[Table]) -> None:
    """They outrank the words. Those on a sheet with no table serve the sheets that lack them."""
    names = {table.sheet for table in tables}
    on_covers = [
        d for s, own in zip(sheets, taught, strict=True) if s.name not in names for d in own
    ]
    for sheet, details in zip(sheets, taught, strict=True):
        own = [table for table in tables if table.sheet == sheet.name]
        copies, fields = Copies(sheet, own), {detail.match.field.name for detail in details}
        details = details + [d for d in on_covers if d.match.field.name not in fields]
        fields = {detail.match.field.name for detail in details}
        for table in own if details else ():
            others = [d for d in table.details if d.match.field.name not in fields]
            table.details = copies.nearest(details, table) + others
        copies.heed_blank_boxes()


def _with_details(sheet: Sheet, matcher: Matcher, reckoned: list[Table]) -> list[Table]:
    tables = reckoned or find_tables_in_cycles(sheet, matcher.on(sheet.name))
    tables = tables or tables_on(sheet, matcher)
    for table in (table for table in tables if not (reckoned or table.across)):
        _leave_off_panels(table)
    if tables:
        _attach_surroundings(sheet, tables, matcher.schema)
    return tables


def _in_panels(sheet: Sheet, matcher: Matcher, reckoned: list[Table]) -> list[Table]:
    """Each form by itself. What only the first states, other than of its sample, holds for all."""
    panels = [
        (only(sheet, columns), [table for table in reckoned if table.lines[0] in columns])
        for columns in panels_of(sheet)
    ]
    each = [own if reckoned else tables_on(panel, matcher) for panel, own in panels]
    filled = [(panel, own) for (panel, _), own in zip(panels, each, strict=True) if own]
    if len(filled) < 2 or not all(t.across for own in (reckoned, *each) for t in own):
        return []
    for panel, own in filled:
        _attach_surroundings(panel, own, matcher.schema)
    first, *others = (own for _, own in filled)
    for table in (table for own in others for table in own):
        nearest = min(first, key=lambda other: abs(other.rows.start - table.rows.start))
        stated = set(map(_subject, table.details))
        table.details[:0] = [
            detail
            for detail in nearest.details
            if _subject(detail) not in stated
            and not _is_result(detail)
            and not detail.match.field.name.startswith(("sample", "oversize"))
        ]
    return [table for _, own in filled for table in own]


def _subject(detail: Detail) -> tuple[str, int]:
    name = detail.match.field.name
    return name, detail.row if name == TITLE else 0


def without_taught_cells(sheet: Sheet, mapping: CellMapping) -> tuple[Sheet, list[Detail]]:
    """The details that the user has named; and the sheet without them, or what is dismissed."""
    details, gone = [], set[tuple[int, int]]()
    for rows, columns, match in mapping.on(sheet):
        if match.field.reading:
            continue  # A heading such as "W1" is no cell's address.
        if match.field.name == IGNORED:
            gone.update(product(rows, columns))
        else:
            row, at = value_spot(sheet, rows[0], columns[0], match)
            cells = tuple(dict.fromkeys([(rows[0], columns[0]), (row, at)]))
            gone.update(cells)
            if not is_blank(sheet.rows[row][at]):
                details.append(
                    Detail(match, sheet.rows[row][at], address(row, at), row, at, "", cells)
                )
    touched = {row for row, _ in gone}
    rows_left = [
        ["" if (row, at) in gone else cell for at, cell in enumerate(cells)]
        if row in touched
        else cells
        for row, cells in enumerate(sheet.rows)
    ]
    return replace(sheet, rows=rows_left), details


def tables_on(sheet: Sheet, matcher: Matcher) -> list[Table]:
    matcher = matcher.on(sheet.name)
    across = find_tables_across(sheet, matcher)
    if len({c.name for c in _readings(across) if c.match and c.match.meanings & QUANTITIES}) > 1:
        return across
    down = find_tables_down(sheet, matcher)
    # The words that start a line, such as "12 ft Lt" or "wet well", can pass for a heading.
    if across and not _are_lines_of(down, across):
        return across
    if any(table.lines for table in down):
        return down
    single = find_tables_across(sheet, matcher, least_lines=1)
    return single if len(_readings(single)) > 2 or not down else down


def _readings(tables: list[Table]) -> list[Column]:
    return [c for table in tables for c in table.columns if c.match and c.match.field.reading]


def _are_lines_of(down: list[Table], across: list[Table]) -> bool:
    """Whether the rows taken for headed readings lie under headings that explain more."""
    lines = {line for table in down for line in table.lines}
    kinds_down, kinds_across = (len({c.name for c in _readings(t)}) for t in (down, across))
    return kinds_down >= kinds_across and all(c.position in lines for c in _readings(across))


def _outside(sheet: Sheet, tables: list[Table]) -> tuple[dict[int, list[Cell]], list[int]]:
    """The filled rows with the tables' own cells blanked, and the rows too far on to look at."""
    width = len(sheet.rows[0])
    owned: dict[int, range] = {}
    for table in tables:
        if table.across:
            reach = range(max(table.lines, default=0) + 1)
            owned.update(dict.fromkeys((column.position for column in table.columns), reach))
        else:
            reach = range(table.columns[0].position, _last_position(table) + 1)
            heading_rows = range(table.rows.start, min(table.lines, default=table.rows.stop))
            apart = (row for column in table.columns for row, _ in column.spots or ())
            owned.update(dict.fromkeys([*heading_rows, *table.lines, *apart], reach))
    rows: dict[int, list[Cell]] = {}
    beyond = []
    run = 0
    for row, cells in enumerate(sheet.rows):
        own = owned.get(row)
        if own is not None:
            run = 0
            if len(own) == width:
                continue
            cells = ["" if at in own else cell for at, cell in enumerate(cells)]
        if any(map(text_of, cells)):
            run += 1
            if run > LONGEST_PREAMBLE or len(rows) > LONGEST_PREAMBLE * (len(tables) + 1):
                beyond.append(row)
            else:
                rows[row] = list(map(_bare, cells))
    return rows, beyond


def _bare(cell: Cell) -> Cell:
    """Without a form's furniture: an empty box, an item's number, the colon before a value."""
    if not isinstance(cell, str):
        return cell
    return "" if UNTICKED.match(text_of(cell)) else FURNITURE.sub("", cell)


def _last_position(table: Table) -> int:
    """A panel of details beside the table is parted from it by a column with no heading."""
    last = max(c.position for c in table.columns if c.match and c.match.field.reading)
    positions = {column.position for column in table.columns}
    while last + 1 in positions:
        last += 1
    return last


def _leave_off_panels(table: Table) -> None:
    table.columns = _without_side_table(table.columns)
    last = _last_position(table)
    table.columns = [
        column for column in table.columns if column.position <= last or _is_full(column.cells)
    ]
    table.columns = table.columns[_first_index(table) :]


def _attach_surroundings(sheet: Sheet, tables: list[Table], schema: Schema) -> None:
    rows, beyond = _outside(sheet, tables)
    details, rest = find_details(schema, rows, merged_widths(sheet))
    # "Gs 2.60, Gs 2.70, Gs 2.80" along a row head the lines of a chart.
    in_row = Counter(d.row for d in details if d.match.field.name == "gs" and len(d.cells) == 1)
    details = [d for d in details if not (d.match.field.name == "gs" and in_row[d.row] > 1)]
    details = [detail for detail in details if not _is_the_next_label(detail)]
    stops, footers = [table.rows.stop for table in tables], footer_rows(sheet, tables)

    def owner(row: int, is_result: bool = False) -> int:
        """Details stand above their table or beside it; its results stand below."""
        index = min(bisect_left(stops, row + 1), len(tables) - 1)
        is_below = is_result or row in footers
        return index - 1 if is_below and index and row < tables[index].rows.start else index

    results_below = not any(_is_result(d) and d.row < tables[0].rows.start for d in details)
    counts = Counter(detail.match.field.name for detail in details)
    for table in tables if counts["gs"] else ():
        # Its label may add that it is only assumed.
        table.details = [detail for detail in table.details if detail.match.field.name != "gs"]
    reckoned = {detail.match.field.name for table in tables for detail in table.details}
    for detail in (d for d in details if d.match.field.name not in reckoned):
        name = detail.match.field.name
        at_an_end = detail.row < stops[0] or detail.row >= stops[-1]
        shared = counts[name] == 1 and at_an_end and name != "sample" and not _is_result(detail)
        for table in (
            tables if shared else [tables[owner(detail.row, results_below and _is_result(detail))]]
        ):
            table.details.append(detail)
    unread: dict[int, list[tuple[int, int, str]]] = {}
    for row, column, text in rest:
        unread.setdefault(owner(row), []).append((row, column, text))
    for index, texts in unread.items():
        _attach_text(tables[index], texts, schema)
    if beyond:
        tables[-1].notes.append(f"Rows {beyond[0] + 1} to {beyond[-1] + 1} were not read.")


def _is_the_next_label(detail: Detail) -> bool:
    """Where a box for a Gs was left blank, the words beyond it are not its value."""
    is_apart = bool(detail.cells) and detail.column > detail.cells[0][1] + 1
    is_words = not re.search(r"\d", text_of(detail.value))
    return detail.match.field.name in ("gs", "oversize_gs") and is_apart and is_words


def _without_side_table(columns: list[Column]) -> list[Column]:
    """Leave off a helper table, as for the ZAV line, that stands beyond a blank column."""
    for index in range(2, len(columns)):
        own, beyond = columns[:index], columns[index:]
        apart = beyond[0].position > own[-1].position + 1
        if apart and any(c.match and "aside" in c.match.meanings for c in beyond):
            names = [
                {c.name for c in part if c.match and c.match.field.reading}
                for part in (own, beyond)
            ]
            if names[1] < names[0]:
                return own
    return columns


def _is_full(cells: list[Cell]) -> bool:
    """Filled like a column of the table, not like a panel of labels and their values."""
    texts = [text_of(cell) for cell in cells[:50]]
    return all(texts) and not any(text.endswith(":") for text in texts)


def _first_index(table: Table) -> int:
    """Leave off a panel of details to the left of the table."""
    first = next(i for i, c in enumerate(table.columns) if c.match and c.match.field.reading)
    while first and (
        table.columns[first - 1].position == table.columns[first].position - 1
        or (
            len(set(table.columns[first - 1].cells)) < len(table.lines)
            and _is_full(table.columns[first - 1].cells)
        )
    ):
        first -= 1
    return first


def _is_result(detail: Detail) -> bool:
    return detail.match.field.name.startswith("reported_")


def _attach_text(table: Table, texts: list[tuple[int, int, str]], schema: Schema) -> None:
    above = [found for found in texts if found[0] < table.rows.start and not is_number(found[2])]
    figures = {(row, at - 1) for row, at, text in texts if is_number(text)}
    figures |= {(detail.row, detail.column - 1) for detail in table.details}
    table.title = next((text for *spot, text in above[::-1] if tuple(spot) not in figures), "")
    if TITLE in schema.fields:
        title = Match(schema.fields[TITLE])
        table.details += [Detail(title, text, f"row {row + 1}", row, at) for row, at, text in above]
    by_row: dict[int, list[str]] = {}
    for row, _, text in texts:
        by_row.setdefault(row, []).append(text)
    # A title needs no mention; anything with a number in it might have been meant as data.
    mentioned = [
        f"row {row + 1} {quoted(' '.join(parts), 40)}"
        for row, parts in by_row.items()
        if (row >= table.rows.start or any(map(is_number, parts)))
        and not all(
            is_number(part) for part in parts[:1] if len(parts) == 1 and row < table.rows.stop
        )
    ]
    if mentioned:
        table.notes.append(f"Not read as data: {listed(mentioned, most=6)}.")


def _attach_covers(covers: list[Sheet], tables: list[Table], schema: Schema) -> None:
    """A sheet with no table may hold details for all the others."""
    shared: list[Detail] = []
    for sheet in covers:
        rows = _outside(sheet, [])[0]
        # A listing of many samples holds no detail that is true of them all.
        is_listing = any(sum(map(is_number, cells)) > 3 for cells in rows.values())
        details = [] if is_listing else find_details(schema, rows)[0]
        details = [
            d for d in details if d.match.field.kind == "text" or re.search(r"\d", text_of(d.value))
        ]
        counts = Counter(detail.match.field.name for detail in details)
        shared += [
            replace(detail, place=f"sheet {quoted(sheet.name)}, {detail.place}")
            for detail in details
            if counts[detail.match.field.name] == 1
            and (
                len(tables) == 1 or not (_is_result(detail) or detail.match.field.name == "sample")
            )
        ]
    names = listed([quoted(sheet.name) for sheet in covers])
    for table in tables if covers else []:
        own = {detail.match.field.name for detail in table.details}
        taken = [detail for detail in shared if detail.match.field.name not in own]
        table.details += taken
        used = f"; {listed([d.match.field.title for d in taken])} came from there" if taken else ""
        table.notes.append(f"No table of readings was found on sheet {names}{used}.")


def check_mapping(matcher: Matcher, tables: list[Table], others: Collection[str] = ()) -> None:
    """`others` are keys that were found to name a label or a cell."""
    used = {
        key
        for table in tables
        for column in table.columns
        for key in matcher.keys(column.heading, column.position, table.across)
    }
    if tables and (
        unused := [
            quoted(key)
            for key in matcher.by_hand
            if key not in used and key not in others and not re.search(r"[!|]", key)
        ]
    ):
        headings = listed([quoted(column.heading) for column in tables[0].columns])
        raise InputError(f"--column names {listed(unused)}, but the headings are {headings}.")
