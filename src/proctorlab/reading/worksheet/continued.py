"""A test with more points than its form has room for goes on in a second block."""

from collections.abc import Sequence
from dataclasses import replace

from proctorlab.lab.records import CompactionTest
from proctorlab.reading.cells.grid import Sheet, is_number
from proctorlab.reading.meaning.arithmetic.curves import is_hump
from proctorlab.reading.meaning.arithmetic.figures import value_of
from proctorlab.reading.tables.table import Table
from proctorlab.reading.worksheet.read import points_of

_FARTHEST_COPY = 20
_WIDEST_GAP_PCT = 5
_LARGEST_STEP_MG_M3 = 0.13


def goes_on(first: tuple[Table, CompactionTest], second: tuple[Table, CompactionTest]) -> bool:
    """Its numbers or its water carry on from the other's, and the two make one curve."""
    (table, test), (other, more) = first, second
    above, below = (
        {c.heading for c in own.columns if c.match and c.match.field.reading}
        for own in (table, other)
    )
    # By their arithmetic, two blocks of one form may each find a row that the other does not.
    is_alike = len(above & below) > len(above ^ below)
    if table is other or not is_alike or table.sheet != other.sheet:
        return False
    if more.detail("sample") not in ("", test.detail("sample")):
        return False
    if len({own.method.effort for own in (test, more) if own.method} - {"other"}) > 1:
        return False
    ours, theirs = points_of(test), points_of(more)
    if is_hump(ours) and is_hump(theirs):
        return False
    last, next_one = test.specimens[-1].label, more.specimens[0].label
    counts_on = last.isdecimal() and next_one.isdecimal() and int(next_one) == int(last) + 1
    (water, density), (wetter, onward) = ours[-1], theirs[0]
    follows = 0 < wetter - water < _WIDEST_GAP_PCT and abs(onward - density) < _LARGEST_STEP_MG_M3
    return (counts_on or follows) and is_hump(sorted(ours + theirs))


def with_its_rest(test: CompactionTest, more: CompactionTest) -> CompactionTest:
    specimens = (*test.specimens, *more.specimens)
    if len({specimen.label for specimen in specimens}) < len(specimens):
        specimens = tuple(replace(own, label=str(n)) for n, own in enumerate(specimens, 1))
    doubts = (finding for finding in more.findings if finding not in test.findings)
    return replace(test, specimens=specimens, findings=(*test.findings, *doubts))


def short_copy(sheet: Sheet, table: Table, found: Sequence[Table]) -> Table | None:
    """The same labels again just below, with too few points for their arithmetic to show."""
    readings = [c.position for c in table.columns if c.match and c.match.field.reading]
    if not table.across or any(column.spots for column in table.columns):
        return None
    first = table.lines[0]
    labels = [sheet.rows[row][:first] for row in readings]
    shifts = range(readings[-1] - readings[0] + 1, len(table.rows) + _FARTHEST_COPY)
    for shift in (s for s in shifts if table.rows.stop + s <= len(sheet.rows)):
        rows = [sheet.rows[row + shift] for row in readings]
        if [cells[:first] for cells in rows] != labels or not all(map(any, labels)):
            continue
        lines = [at for at in table.lines if all(is_number(cells[at]) for cells in rows)]
        lines = [at for at in lines if all(value_of(cells[at], ".") != 0 for cells in rows)]
        if not lines or any(readings[0] + shift in other.rows for other in found):
            return None
        columns = [
            replace(c, position=row, cells=[sheet.rows[row][at] for at in lines])
            for c in table.columns
            if sheet.rows[row := c.position + shift][:first] == sheet.rows[c.position][:first]
        ]
        span = range(columns[0].position, columns[-1].position + 1)
        return Table(sheet.name, columns, lines, span, True, details=list(table.details))
    return None
