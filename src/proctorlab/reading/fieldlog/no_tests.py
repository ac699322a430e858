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
from proctorlab.reading.meaning.remarks import VOID, stated_verdict
from proctorlab.reading.tables.labels import is_label
from proctorlab.reading.tables.table import Table

LIMITS_ROW = re.compile(
    r"(?i)\W*(?:(?:min|max)\w*\W+)?(?:spec\w*|req\w*|limits?|criteri\w+|target|allow\w+)"
    r"(?:\W+(?:min\w*|max\w*|limits?|req\w*|range|values?))?\W*"
)


A_PART = re.compile(r"(?i)(?:lift|layer|lot|plot|phase|zone|area|block|bldg|pad|cell|stage) ")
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
    numbered = re.fullmatch(r"[#A-Za-z]{0,6}[ -]?\d[\w.-]{0,12}", name)
    return bool(numbered) and not (is_label(FIELD_LOG, name) or A_PART.match(name))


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


def says_more(text: str) -> bool:
    """Beside an average may stand that the layer was rejected, which must still be read."""
    return stated_verdict(text) == "fail" or len(text.split()) > 2
