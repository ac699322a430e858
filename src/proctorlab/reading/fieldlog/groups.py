"""Several lines that are one test: a second tin, or readings at one spot over their mean."""

from collections.abc import Collection, Iterator
from statistics import fmean

from proctorlab.errors import listed
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import Cell, Sheet, is_blank, text_of
from proctorlab.reading.fieldlog.columns import call
from proctorlab.reading.fieldlog.fields import OWN_RESULTS, PLACE_TEXTS
from proctorlab.reading.fieldlog.no_tests import set_lines
from proctorlab.reading.meaning.arithmetic.figures import value_of
from proctorlab.reading.tables.ledger import Ledger
from proctorlab.reading.tables.reckoned import mark_of
from proctorlab.reading.tables.table import Column, Table

_TINS = ("tin", "tin_wet", "tin_dry", "_tin", "_tin_and_soil", "dry_mass", "water_mass")
_OF_THE_WATER = (*_TINS, "water", "oven_water")
_MOST_READINGS = 6


def _has(columns: list[Column], index: int) -> bool:
    return any(not is_blank(column.cells[index]) for column in columns)


def _second_tins(table: Table, sheet: Sheet) -> list[range]:
    """The test's own cells are merged over its lines; or blank after the first, in every test."""
    readings = [c for c in table.columns if c.match and c.match.field.reading]
    weighed = [c for c in readings if c.name not in _OF_THE_WATER]
    if not weighed or not (sheet.merged or "" in weighed[0].cells):
        return []
    own = [*weighed, *(c for name in ("test", *PLACE_TEXTS) for c in table.named(name))]
    covered = {
        (row, at)
        for rows, across in sheet.merged
        if 1 < len(across if table.across else rows) <= _MOST_READINGS
        for row in (rows[:1] if table.across else rows[1:])
        for at in (across[1:] if table.across else across[:1])
    }

    def is_merged(index: int) -> bool:
        return 2 * sum(table.cell_of(c, index) in covered for c in weighed) > len(weighed)

    starts = [i for i in range(len(table.lines)) if _has(own, i) and not is_merged(i)]
    groups = list(map(range, starts, [*starts[1:], len(table.lines)]))
    regular = len(groups) > 1 and len(set(map(len, groups))) == 1
    return [
        group
        for group in groups
        if 1 < len(group) <= _MOST_READINGS and (regular or is_merged(group[-1]))
    ]


def _over_their_means(table: Table, means: Collection[int]) -> Iterator[range]:
    """Each ends with its mean. A mean under lines that have numbers or places is a lot's."""
    names, places = table.named("test"), [c for name in PLACE_TEXTS for c in table.named(name)]

    def goes_on(index: int) -> bool:
        own = (*names, *places)
        return all(is_blank(c.cells[index]) or c.cells[index] == c.cells[index - 1] for c in own)

    for mean in sorted(means) if names else ():
        start = mean - 1
        while start > 0 and start - 1 not in means and goes_on(start):
            start -= 1
        if 1 < mean - start <= _MOST_READINGS and _has(names, start) and start not in means:
            yield range(start, mean + 1)


def _one_cell(column: Column, cells: list[Cell], mean: Cell | None, mark: Mark) -> Cell:
    filled = list(dict.fromkeys(cell for cell in cells if not is_blank(cell)))
    if mean is not None and column.name in (*OWN_RESULTS, "verdict"):
        return mean
    if mean is not None and column.name in ("remark", "kept"):
        filled += [mean] * (not is_blank(mean) and value_of(mean, mark) is None)
    values = [value_of(cell, mark) for cell in cells if not is_blank(cell)]
    if len(filled) < 2:
        return filled[0] if filled else (mean or "") if column.name != "test" else ""
    if column.match and column.match.field.reading and all(values):
        return fmean(filter(None, values))
    return "; ".join(map(text_of, filled))


def join_groups(table: Table, ledger: Ledger, means: Collection[int]) -> set[int]:
    """Returns the lines, among `means`, that were the mean of one test's readings."""
    groups = list(_over_their_means(table, means)) or _second_tins(table, ledger.sheet)
    if not groups:
        return set()
    mark = mark_of(ledger.sheet)
    if table.named("water") and groups[0][-1] not in means:
        for column in (column for name in _TINS for column in table.named(name)):
            call(column, "kept")
    for group in groups:
        has_mean = group[-1] in means
        for column in table.columns:
            cells = column.cells[group.start : group.stop - has_mean]
            mean = column.cells[group[-1]] if has_mean else None
            counts = list(map(text_of, cells)) == [str(n + 1) for n in range(len(cells))]
            if counts and not (column.match and column.match.field.kind != "text"):
                call(column, "kept")
            column.cells[group.start] = _one_cell(column, cells, mean, mark)
    firsts = listed([table.line_place(group.start) for group in groups])
    table.notes.append(f"The mean of several readings was taken for the test in {firsts}.")
    gone = {table.lines[index] for group in groups for index in group[1:]}
    set_lines(table, [line for line in table.lines if line not in gone], ledger.sheet)
    return gone
