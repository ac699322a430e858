"""A field log's tables to field tests."""

from collections.abc import Callable
from functools import cache, partial

from proctorlab.errors import InputError, quoted
from proctorlab.numerals import Mark
from proctorlab.reading.cells import dates
from proctorlab.reading.cells.grid import Sheet
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.fieldlog.columns import settle_columns
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.fieldlog.peaks import ListedPeaks
from proctorlab.reading.fieldlog.sheet import FieldSheet, is_unread, unread_test
from proctorlab.reading.fieldlog.table_reader import TableReader
from proctorlab.reading.tables.decimal_mark import settle_decimal_mark
from proctorlab.reading.tables.layout import find_tables, no_table
from proctorlab.reading.tables.table import Table


def read_log(source: Source, sheets: list[Sheet], options: ReadOptions) -> FieldSheet:
    tables = find_tables(sheets, FIELD_LOG, options)
    if not tables:
        raise no_table(sheets, FIELD_LOG, "a density and a water content, or a method's readings")
    if not any(table.lines for table in tables):
        raise InputError("There are headings but no readings under them. Fill them in.")
    # One file is written one way, so any sheet's dates can settle another's.
    written = [cell for table in tables for column in table.named("date") for cell in column.cells]
    written += [d.value for table in tables for d in table.details if d.match.field.name == "date"]
    order = options.dates or dates.order_of(written)
    log, listed = FieldSheet(), cache(partial(ListedPeaks, sheets))
    for table in (table for table in tables if table.lines):
        where = source.name + (f", sheet {quoted(table.sheet)}" if table.sheet else "")
        try:
            log.extend(_read_table(table, listed, options, where, order))
        except InputError as error:
            log.tests.append(unread_test(table.sheet or source.stem, f"{where}: {error}"))
    return log


def _read_table(
    table: Table,
    listed: Callable[[Mark], ListedPeaks],
    options: ReadOptions,
    where: str,
    order: dates.Order | None,
) -> FieldSheet:
    settle_columns(table)

    def read(mark: Mark) -> FieldSheet:
        peaks = listed(mark) if table.named("curve") and not table.named("mdd") else None
        return TableReader(table, options, where, order, mark, peaks).read()

    log, note = settle_decimal_mark(
        table,
        options.decimal,
        read,
        lambda log: sum(map(is_unread, log.tests)),
        lambda one, other: [t.readings for t in one.tests] == [t.readings for t in other.tests],
    )
    log.notes += [note] if note else []
    return log
