"""A table from series that the arithmetic found, with whatever else stands on its lines."""

from collections.abc import Sequence

from proctorlab.errors import listed
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import Cell, Sheet, address, is_number, text_of
from proctorlab.reading.meaning.arithmetic.series import numbers_the_columns
from proctorlab.reading.meaning.arithmetic.weighings import Named
from proctorlab.reading.meaning.headings import understand
from proctorlab.reading.meaning.schema import Match, Schema
from proctorlab.reading.tables.lines import Matcher
from proctorlab.reading.tables.table import Column, Detail, Table, numerals_in, proven_mark
from proctorlab.units import Unit

BY_ARITHMETIC = "; known by its arithmetic"
_HEADING_ROWS = 6
_CELLS_FOR_THE_MARK = 5000


def mark_of(sheet: Sheet) -> Mark:
    cells = [cell for row in sheet.rows[:300] for cell in row if cell != ""][:_CELLS_FOR_THE_MARK]
    return proven_mark(numerals_in([cell for cell in cells if is_number(cell)])) or "."


def reckoned_match(schema: Schema, name: str, unit: Unit | None, heading: str) -> Match:
    """The heading's own name for a unit is kept, if it is of the size that was found."""
    written = understand(heading).unit
    same = written and unit and (written.kind, written.factor) == (unit.kind, unit.factor)
    return Match(schema.fields[name], written if same else unit, reckoned=True)


def reckoning_note(table: Table) -> str:
    """Said whenever a column was known by its arithmetic."""
    known = [
        f"{table.label(column)} as "
        + ("working" if column.match.field.kind == "text" else f"the {column.match.field.title}")
        for column in table.columns
        if column.match and column.match.reckoned
    ]
    names = listed(list(dict.fromkeys(known)), most=12)
    return f"Known by the sheet's arithmetic, not by its words: {names}." if known else ""


def _heading_rows(sheet: Sheet, first: int, positions: Sequence[int]) -> range:
    """Those over a table's first line that have words above most of its figures."""
    found = []
    for row in range(first - 1, max(first - _HEADING_ROWS, 0) - 1, -1):
        if numbers_the_columns(sheet.rows[row]):
            continue
        cells = [sheet.rows[row][at] for at in positions]
        words = [cell for cell in cells if text_of(cell) and not is_number(cell)]
        numbers = [text_of(cell) for cell in cells if is_number(cell)]
        if any(len(text) > 2 for text in numbers) or any(str(c).endswith(":") for c in words):
            break
        if len(words) > 1:
            found.append(row)
        elif found and (
            words or len(found) > 1 or any(len(str(c)) > 8 for c in sheet.rows[found[-1]])
        ):
            break
    return range(min(found, default=first), first)


def heading_of(sheet: Sheet, across: bool, line: int, start: int, positions: Sequence[int]) -> str:
    if across:
        cells: list[Cell] = []
        for cell in reversed(sheet.rows[line][:start]):
            if is_number(cell) and cells:
                break
            cells += [cell] if text_of(cell) and not is_number(cell) else []
        cells.reverse()
    else:
        cells = [sheet.rows[row][line] for row in _heading_rows(sheet, start, positions)]
    return " ".join(text for cell in cells if not is_number(cell) and (text := text_of(cell)))


def reckoned_table(sheet: Sheet, named: Sequence[Named], matcher: Matcher) -> Table:
    first = named[0].series
    across, lines = first.run.across, list(first.positions)
    along = [own for own in named if len(own.series.positions) > 1]
    positions = sorted({own.series.run.line for own in along})
    columns = []
    for name, series, unit in along:
        block = [o.series.run.line for o in along if abs(o.series.run.top - series.run.top) < 3]
        start = min(o.series.positions[0] for o in along if o.series.run is series.run)
        heading = heading_of(sheet, across, series.run.line, start, block)
        match = reckoned_match(matcher.schema, name, unit, heading)
        cells = [sheet.rows[row][at] for row, at in series.spots]
        places = None if list(series.positions) == lines else series.spots
        columns.append(Column(heading, match, series.run.line, cells, places))
    taken = {spot for own in along for spot in own.series.spots[:1]}
    for position in _positions_around(sheet, across, positions, lines):
        spots = [(position, line) if across else (line, position) for line in lines]
        if spots[0] not in taken and any(sheet.rows[row][at] != "" for row, at in spots):
            heading = heading_of(sheet, across, position, lines[0], positions)
            cells = [sheet.rows[row][at] for row, at in spots]
            columns.append(
                Column(heading, matcher.match(heading, position, across), position, cells)
            )
    columns.sort(key=lambda column: column.position)
    rows = [spot[0] for own in along for spot in own.series.spots]
    top = columns[0].position if across else _heading_rows(sheet, min(rows), positions).start
    stop = (columns[-1].position if across else max(rows)) + 1
    table = Table(sheet.name, columns, lines, range(top, stop), across, struck=sheet.struck)
    table.details = [_detail(sheet, own, matcher.schema) for own in named if own not in along]
    return table


def _positions_around(sheet: Sheet, across: bool, known: list[int], lines: list[int]) -> range:
    """From the first that is known to the last, and on while the lines are mostly filled."""

    def is_filled(position: int) -> bool:
        inside = 0 <= position < (len(sheet.rows) if across else len(sheet.rows[0]))
        sample = lines[:50] if inside else []
        cells = [sheet.rows[position][n] if across else sheet.rows[n][position] for n in sample]
        labelled = any(str(cell).endswith(":") for cell in cells)
        return not labelled and sum(cell != "" for cell in cells) > (
            len(sample) / 2 if across else 0
        )

    first, last = known[0], known[-1]
    while is_filled(first - 1):
        first -= 1
    while is_filled(last + 1):
        last += 1
    return range(first, last + 1)


def _detail(sheet: Sheet, named: Named, schema: Schema) -> Detail:
    [(row, at)] = named.series.spots
    match = reckoned_match(schema, named.name, named.unit, "")
    return Detail(match, sheet.rows[row][at], address(row, at), row, at, "", ((row, at),))
