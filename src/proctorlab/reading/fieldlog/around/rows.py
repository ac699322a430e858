"""Rows under a log's own headings that are no tests: averages, limits, or a peak by itself."""

import re
from bisect import bisect_right

from proctorlab.errors import quoted
from proctorlab.reading.cells.grid import Cell, address, is_number, text_of
from proctorlab.reading.fieldlog.around.notes import Grid, Notebook, figure_in
from proctorlab.reading.fieldlog.fields import FIELD_LOG, TERM_OF_FIELD
from proctorlab.reading.fieldlog.no_tests import LIMITS_ROW, PEAK_ROW, says_more
from proctorlab.reading.meaning.grammar import parse
from proctorlab.reading.meaning.remarks import is_summary
from proctorlab.reading.meaning.schema import Match
from proctorlab.reading.tables.table import Column, Detail, Table

_NEAR_THE_FOOT = 3
# What a figure under each column is, in a row of limits: with no bound named, a least and a most.
_LIMITS = {
    "compaction": ("required", "required", "max_compaction"),
    "water": ("water_limits", "min_water", "max_water"),
    "from_optimum": ("water_limits", "water_from", "water_to"),
    "air_voids": ("max_air_voids", "", "max_air_voids"),
    "dry_density": ("required_density", "required_density", ""),
}
_PEAK = {"dry_density": "mdd", "water": "omc"}


def read_rows(book: Notebook, grid: Grid) -> None:
    tables = [table for table in book.tables if not table.across]
    starts = [table.rows.start for table in tables]
    for row, cells in grid.items():
        if at := bisect_right(starts, row):
            _read_row(book, tables[at - 1], row, cells)


def _read_row(book: Notebook, table: Table, row: int, cells: dict[int, Cell]) -> None:
    columns = [column for column in table.columns if column.position in cells]
    figures = [c for c in columns if _is_numeric(c) and figure_in(cells[c.position]) is not None]
    words = {
        column.position: text_of(cell)
        for column in columns
        if column not in figures and not is_number(cell := cells[column.position])
    }
    at = next((at for at, word in words.items() if _names_the_row(word)), None)
    label = "" if at is None else words.pop(at)
    if not (figures and is_summary(label)) and any(
        len(word) > 3 and parse(word).topics for word in words.values()
    ):
        return  # Labels and their values, which only happen to stand under the table.
    if label and is_summary(label) and not _is_limit(label, figures, cells):
        # What is said beside an average, such as that the layer was rejected, is still to be read.
        said = [at for at, word in words.items() if says_more(word)]
        book.ledger.enter(((row, c.position) for c in columns if c.position not in said), "checked")
        book.said.append(f"Row {row + 1}, {quoted(label)}, is not a test, and was skipped.")
        return
    bound = 2 if re.search(r"(?i)max", label) else 1 if re.search(r"(?i)min", label) else 0
    names = [_LIMITS[c.name][bound] if label and c.name in _LIMITS else c.name for c in figures]
    if PEAK_ROW.fullmatch(label):
        if label.endswith(":") or not any(column.name == "dry_density" for column in figures):
            return  # A label, with its value beside it.
        names = [_PEAK.get(column.name, column.name) for column in figures]
    elif "target" in label.casefold():
        aims = [c.name == "water" and is_number(cells[c.position]) for c in figures]
        names = ["omc" if aim else name for aim, name in zip(aims, names, strict=True)]
    near = row <= table.lines[-1] + _NEAR_THE_FOOT
    if near and figures and (label or not words) and all(n in TERM_OF_FIELD for n in names):
        for name, column in zip(names, figures, strict=True):
            match = Match(FIELD_LOG.fields[name], column.match.unit if column.match else None)
            spot = (row, column.position)
            book.add_detail(
                Detail(match, cells[column.position], address(*spot), *spot, "", (spot,))
            )
        book.ledger.enter([] if at is None else [(row, at)], "used")


def _names_the_row(text: str) -> bool:
    return is_summary(text) or bool(LIMITS_ROW.fullmatch(text) or PEAK_ROW.fullmatch(text))


def _is_numeric(column: Column) -> bool:
    is_term = column.name in TERM_OF_FIELD
    return is_term or (column.match is not None and column.match.field.kind != "text")


def _is_limit(label: str, columns: list[Column], cells: dict[int, Cell]) -> bool:
    """Whether "Minimum" gives what is allowed, since no line has that figure."""
    return (
        bool(columns)
        and re.match(r"(?i)\W*m(?:in|ax)", label) is not None
        and all(column.name in ("compaction", "water", "air_voids") for column in columns)
        and all(figure_in(cells[c.position]) not in set(map(figure_in, c.cells)) for c in columns)
    )
