"""Lines of a table that are no tests: unused lines of a form, averages, and rows of limits."""

import re

from proctorlab.reading.cells.grid import (
    Cell,
    Sheet,
    is_blank,
    is_formula_error,
    is_number,
    text_of,
)
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.meaning.remarks import VOID, is_summary, stated_verdict
from proctorlab.reading.tables.labels import is_label
from proctorlab.reading.tables.ledger import Ledger
from proctorlab.reading.tables.table import Table

LIMITS_ROW = re.compile(
    r"(?i)\W*(?:(?:min|max)\w*\W+)?(?:spec\w*|req\w*|limits?|criteri\w+|target|allow\w+)"
    r"(?:\W+(?:min\w*|max\w*|limits?|req\w*|range|values?))?\W*"
)


PEAK_ROW = re.compile(
    r"(?i)\W*(?:lab\w* )?(?:proctor|mdd(?: ?/ ?omc)?|lab\w*|optimum)(?: values?)?\W*"
)


def is_line_with_no_readings(table: Table, cells: list[Cell]) -> bool:
    """An unused line of a form: a number, a date, what its formulas make of nothing."""
    filled = [(c, cells[c.position]) for c in table.columns if text_of(cells[c.position])]
    for column, cell in filled:
        if is_blank(cell) or is_formula_error(cell):
            continue
        if column.match and column.match.field.reading and not _is_nothing(cell):
            return bool(VOID.search(text_of(cell).casefold())) and _is_numbered(table, cells)
    if _is_numbered(table, cells):
        return True
    # With no number of its own, a row that holds a term states it for the lines below.
    lines_own = {cell for column, _ in filled for cell in column.cells[-1:]}
    return bool(filled) and all(
        is_blank(cell) or is_formula_error(cell) or _is_nothing(cell) or cell in lines_own
        for _, cell in filled
    )


def _is_nothing(cell: Cell) -> bool:
    return re.fullmatch(r"-[\d.,]+%?|0(?:[.,]0*)?%?", text_of(cell)) is not None


def _is_numbered(table: Table, cells: list[Cell]) -> bool:
    name = next((text_of(cells[column.position]) for column in table.named("test")), "")
    return re.fullmatch(r"[#A-Za-z]{0,6}[ -]?\d[\w.-]{0,12}", name) is not None and not is_label(
        FIELD_LOG, name
    )


def was_tested(table: Table, cells: list[Cell]) -> bool:
    """A verdict, a compaction or a "void" with no readings behind it must not go missing."""
    verdicts = (text_of(cells[column.position]) for column in table.named("verdict"))
    figures = [cells[column.position] for column in table.named("compaction")]
    blank_form = any(is_formula_error(cell) or _is_nothing(cell) for cell in figures)
    marked = any(VOID.search(text_of(cells[c.position]).casefold()) for c in table.columns)
    judged = any(map(stated_verdict, verdicts)) or any(map(is_number, figures))
    return _is_numbered(table, cells) and (marked or (judged and not blank_form))


def set_lines(table: Table, lines: list[int], sheet: Sheet) -> None:
    indexes = {line: index for index, line in enumerate(table.lines)}
    faults = {table.lines[index]: fault for index, fault in table.faults.items()}
    table.lines = lines
    table.faults = {index: faults[line] for index, line in enumerate(lines) if line in faults}
    for column in table.columns:
        own, at = column.cells, column.position
        column.cells = [own[indexes[n]] if n in indexes else sheet.rows[n][at] for n in lines]


def _names_one_test(name: str) -> bool:
    of_several = re.match(r"(?i)lot|lift|\d+ ?(?:-|to) ?\d+$", name)
    return re.search(r"\d", name) is not None and not of_several


def set_aside_summaries(table: Table, ledger: Ledger) -> None:
    """Averages are no tests. Nor is a row of limits, which is left to be read as a note."""
    names = next((column.cells for column in table.named("test")), None)
    worded = [c for c in table.columns if not (c.match and c.match.field.kind != "text")]
    aside: set[int] = set()
    for column in (c for c in worded if c.name not in ("technician", "kept", "verdict")):
        texts = (c for c in set(column.cells) if isinstance(c, str) and not c[-3:].isdigit())
        marks = {text for text in texts if is_summary(text) or LIMITS_ROW.fullmatch(text)}
        if column is table.columns[0] and column.name != "method":
            marks |= {c for c in set(column.cells) if isinstance(c, str) and PEAK_ROW.fullmatch(c)}
        if names is None and column is not table.columns[0]:
            # In a log with no test numbers, these may well be a person or a place.
            marks = {t for t in marks if not re.fullmatch(r"(?i)min|max|low", text_of(t))}
        for index, cell in enumerate(column.cells) if marks else ():
            name = text_of(names[index]) if names and names is not column.cells else ""
            if cell in marks and not _names_one_test(name):
                aside.add(index)
    if not aside:
        return
    lines = [table.lines[index] for index in sorted(aside)]
    ledger.release(table, lines)
    set_lines(table, [line for i, line in enumerate(table.lines) if i not in aside], ledger.sheet)
    if table.across:
        ledger.enter(((c.position, line) for c in table.columns for line in lines), "checked")
