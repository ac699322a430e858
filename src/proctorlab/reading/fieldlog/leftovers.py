"""The columns that the ledger shows no reader took: kept with each test, and weighed."""

from functools import cache

from proctorlab.errors import capitalised, listed, quoted
from proctorlab.field.earning import UNKNOWN
from proctorlab.findings import Finding
from proctorlab.reading.cells.grid import cell_name, is_blank, is_formula_error, text_of
from proctorlab.reading.fieldlog import doubts
from proctorlab.reading.fieldlog.columns import is_by_hand, sampled
from proctorlab.reading.fieldlog.fields import KEY_OF_NAME, TERM_OF_FIELD
from proctorlab.reading.fieldlog.numbers import NumberColumns
from proctorlab.reading.fieldlog.strange import is_a_phrase, strange_in
from proctorlab.reading.meaning.grammar import parse
from proctorlab.reading.meaning.headings import understand
from proctorlab.reading.tables.ledger import Ledger
from proctorlab.reading.tables.table import Column, Table, read_numbers

Kept = tuple[tuple[str, str], ...]
_SAME_SHARE = 0.005
_MATTER = ("dry_density", "bulk_density", "water", "mdd", "omc", "required", "oversize")


def account_for(
    table: Table, ledger: Ledger, numbers: NumberColumns, findings: dict[int, list[Finding]]
) -> list[Kept]:
    """Each line's kept cells. What they might have meant goes into `findings`."""

    def doubt(finding: Finding, lines: list[int]) -> None:
        for index in lines:
            findings.setdefault(index, []).append(finding)

    left = ledger.unread_columns(table)
    measured = numbers.values.get("dry_density") or numbers.values.get("bulk_density") or []
    densities = [value for value in measured[:200] if value]
    for column in left:
        lines = [i for i, cell in enumerate(column.cells) if cell != "" and not is_blank(cell)]
        if column.name in numbers.values and column.name in KEY_OF_NAME:
            lines = _disagreeing(table, column, numbers, lines)
        known = column.name in ("kept", "easting", "northing") or is_by_hand(column)
        if known or not lines:
            ledger.enter_column(column, "kept")
        else:
            texts = sampled(column)
            telling = next((t for t in texts if is_a_phrase(t) and strange_in(t).bears), "")
            doubt(doubts.of_column(table, column, texts, densities, telling), lines)
    for column in (c for c in table.columns if c not in left):
        if finding := _half_understood(table, column):
            doubt(finding, list(range(len(table.lines))))
    spoilt = [numbers.columns[name] for name, lines in numbers.passed_over.items() if lines]
    for column in (column for column in spoilt if column.name == "compaction"):
        for index in numbers.passed_over[column.name]:
            if not is_formula_error(column.cells[index]):
                cell = cell_name(*table.cell_of(column, index))
                what = f"Cell {cell}, {quoted(text_of(column.cells[index]))},"
                doubt(doubts.loose(what, table.key(column), True), [index])
    return _kept(table, [column for column in table.columns if column in left or column in spoilt])


def _disagreeing(
    table: Table, column: Column, numbers: NumberColumns, lines: list[int]
) -> list[int]:
    """A second column for one reading is only a check, on the lines where it says the same."""
    used, own = numbers.values[column.name], read_numbers(table, column, numbers.mark)
    factor = (own.unit or numbers.units[column.name]).factor
    return [
        index
        for index in lines
        if abs((own.values[index] or 0) * factor - (used[index] or 0))
        > _SAME_SHARE * (used[index] or 0)
    ]


def _half_understood(table: Table, column: Column) -> Finding | None:
    """A word that we do not know may change what a figure is, as "corrected" does."""
    matters = column.name in _MATTER or (column.name in TERM_OF_FIELD and column.name != "curve")
    if not (matters and column.match and column.match.strays > 0):
        return None
    rest = parse(column.heading, "effort").rest
    words = [word for word in understand(column.heading).strays if word in rest]
    if not words:
        return None
    message = (
        f"{capitalised(table.label(column))} was read as the {column.match.field.title}, though "
        f"{listed([quoted(word) for word in words])} was not understood. If that is right, say so "
        f"(--column {table.key(column)}={column.name})."
    )
    return Finding(UNKNOWN, "warning", message)


def _kept(table: Table, columns: list[Column]) -> list[Kept]:
    if not columns:
        return [()] * len(table.lines)
    titles = [column.heading or f"Column {table.key(column)}" for column in columns]
    titles = [
        t if titles.count(t) == 1 else f"{t} ({table.key(c)})"
        for t, c in zip(titles, columns, strict=True)
    ]
    pair = cache(lambda title, cell: (title, text) if (text := text_of(cell)) else None)
    each = [
        [pair(title, cell) for cell in c.cells] for title, c in zip(titles, columns, strict=True)
    ]
    return [tuple(filter(None, pairs)) for pairs in zip(*each, strict=True)]
