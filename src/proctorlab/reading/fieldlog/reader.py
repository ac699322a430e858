"""A field log's sheets to field tests."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import islice

from proctorlab.errors import InputError, listed, quoted
from proctorlab.field.statements import Statement, Statements
from proctorlab.numerals import Mark
from proctorlab.reading.cells import dates
from proctorlab.reading.cells.grid import Cell, Sheet
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.fieldlog import own_export
from proctorlab.reading.fieldlog.around.footnotes import Footnotes, sort_notes, take_marks
from proctorlab.reading.fieldlog.around.notes import Notebook
from proctorlab.reading.fieldlog.around.scope import Scope
from proctorlab.reading.fieldlog.around.steps import read_surroundings
from proctorlab.reading.fieldlog.around.whereabouts import by_its_names
from proctorlab.reading.fieldlog.columns import settle_curve_names, settle_meanings
from proctorlab.reading.fieldlog.continued import lines_like, take_in_water
from proctorlab.reading.fieldlog.fields import FIELD_LOG, TERM_OF_FIELD
from proctorlab.reading.fieldlog.locate import log_tables
from proctorlab.reading.fieldlog.reckoning import Reckoner, forget_weighings
from proctorlab.reading.fieldlog.repeats import each_once
from proctorlab.reading.fieldlog.said import read_terms
from proctorlab.reading.fieldlog.sheet import FieldSheet, is_unread, unread_test
from proctorlab.reading.fieldlog.table_reader import Setting, TableReader
from proctorlab.reading.fieldlog.weighings import settle_readings
from proctorlab.reading.meaning.arithmetic.figures import Figure, figures_of
from proctorlab.reading.meaning.schema import IGNORED
from proctorlab.reading.tables.copies import footer_rows
from proctorlab.reading.tables.decimal_mark import settle_decimal_mark
from proctorlab.reading.tables.details import given_details
from proctorlab.reading.tables.layout import check_mapping, tables_on
from proctorlab.reading.tables.ledger import Ledger
from proctorlab.reading.tables.lines import Matcher
from proctorlab.reading.tables.mapping import CellMapping
from proctorlab.reading.tables.refusal import no_table
from proctorlab.reading.tables.table import Detail, Table, numerals_in, proven_mark
from proctorlab.units import Unit

_ROWS_OF_CONSTANTS = 60
_OFFSETS = {"water_offset", "gauge_k", "density_offset", "density_factor"}


@dataclass(slots=True)
class Page:
    """A sheet, its tables of tests, and what stands around them."""

    ledger: Ledger
    tables: list[Table]
    own_export: bool = False
    finished: bool = False
    """Whether its readings already hold any offsets, as an export's do."""
    unexplained: bool = False
    """Whether neither the words nor the arithmetic can make anything of its weighings."""
    refused: bool = False
    """Whether, once read, some table of it gave no test."""
    said: list[str] = field(default_factory=list)
    details: list[Detail] = field(default_factory=list)
    unit: Unit | None = None
    footnotes: Footnotes = field(default_factory=dict)
    scope: Scope = field(default_factory=lambda: Scope((), ()))


def find_pages(
    sheets: list[Sheet], options: ReadOptions, doubted: Collection[str] = ()
) -> list[Page]:
    """On the sheets that are `doubted`, the arithmetic is asked what the weighings are."""
    matcher = Matcher.of(FIELD_LOG, options)
    ours = any(map(own_export.is_own_export, sheets))
    pages = []
    for sheet in sheets:
        ledger = Ledger(sheet)
        if ours and own_export.is_own_export(sheet):
            pages.append(export_page(ledger, own_export.export_table(sheet, matcher)))
        elif not (ours and sheet.name in own_export.OTHER_SHEETS):
            pages.append(Page(ledger, log_tables(ledger, matcher) or _going_on(ledger, pages)))
    mapping, is_a_log = CellMapping(matcher.by_hand), any(page.tables for page in pages)
    for page in (page for page in pages if is_a_log and not page.own_export):
        marks = [take_marks(table) for table in page.tables]
        for table in page.tables:
            settle_meanings(table)
        figures = [
            c
            for table in page.tables[:1]
            for own in table.columns
            for c in own.cells[:200]
            if own.match and own.match.field.kind != "text"
        ]
        mark = options.decimal or proven_mark(numerals_in(figures))
        for table in page.tables:
            constants = cache(partial(_constants, page.ledger, mark or "."))
            forgotten = forget_weighings(table) if page.ledger.sheet.name in doubted else []
            Reckoner(table, mark or ".", constants).name_columns()
            page.unexplained |= {column.name for column in forgotten} == {IGNORED}
        book = Notebook(page.ledger, page.tables, mapping, mark)
        read_surroundings(book)
        page.said, page.unit, page.details = book.said, book.unit, book.details
        notes, page.footnotes = sort_notes(book, marks)
        page.scope = Scope(notes, page.tables, footer_rows(page.ledger.sheet, page.tables))
    for page in pages:
        page.scope.others = [p.scope for p in pages if p is not page and p.scope.is_shared]
    check_mapping(matcher, [table for page in pages for table in page.tables], mapping.found)
    return pages


def _going_on(ledger: Ledger, before: list[Page]) -> list[Table]:
    above = [table for page in before[-1:] for table in page.tables[-1:]]
    tables = [own for table in above if (own := lines_like(table, ledger.sheet))]
    for table in tables:
        ledger.add_table(table, ())
    return tables


def _constants(ledger: Ledger, mark: Mark) -> list[Figure]:
    loose = islice(ledger.loose(), _ROWS_OF_CONSTANTS)
    cells = dict.fromkeys(ledger.sheet.rows[row][at] for row, own in loose for at in own)
    return [figure for cell in cells for figure in figures_of([cell], mark) if figure][
        :_ROWS_OF_CONSTANTS
    ]


def export_page(ledger: Ledger, table: Table) -> Page:
    ledger.add_table(table, ())
    settle_meanings(table)
    return Page(ledger, [table], own_export=True, finished=True, scope=Scope((), [table]))


def best_reading(
    source: Source, sheets: list[Sheet], options: ReadOptions
) -> tuple[list[Page], FieldSheet]:
    """By the words; or, where those lead to no test, by the sheet's own working."""
    pages = find_pages(sheets, options)
    log = read_pages(source, pages, options)
    if doubted := {page.ledger.sheet.name for page in pages if page.refused}:
        again = find_pages(sheets, options, doubted)
        other = read_pages(source, again, options)
        if not any(page.refused or page.unexplained for page in again):
            return again, other
    return pages, log


def read_log(source: Source, sheets: list[Sheet], options: ReadOptions) -> FieldSheet:
    pages, log = best_reading(source, sheets, options)
    if not any(page.tables for page in pages):
        matcher = Matcher.of(FIELD_LOG, options)
        if any(not table.lines for sheet in sheets for table in tables_on(sheet, matcher)):
            raise InputError("There are headings but no readings under them. Fill them in.")
        raise no_table(sheets, FIELD_LOG, "a density and a water content, or a method's readings")
    if not log.tests:
        raise InputError("There are headings but no tests under them. Fill them in.")
    if covers := [quoted(page.ledger.sheet.name) for page in pages if not page.tables]:
        log.notes.append(f"No tests were found on sheet {listed(covers)}; its notes hold for all.")
    return log


def read_pages(source: Source, pages: Sequence[Page], options: ReadOptions) -> FieldSheet:
    given = given_details(FIELD_LOG, options.given)
    order, log = options.dates or _order_of_dates(pages), FieldSheet()
    read: list[tuple[Table, FieldSheet]] = []
    mapping, terms = CellMapping(Matcher.of(FIELD_LOG, options).by_hand), _given_terms(options)
    several = sum(bool(page.tables) for page in pages) > 1
    for page in pages:
        sheet = page.ledger.sheet
        passed_over = _OFFSETS & options.given.keys() if page.finished else set()
        log.notes += [
            f"The {FIELD_LOG.fields[name].title} was not applied: the file holds finished values."
            for name in sorted(passed_over)
        ]
        on_sheet = f", sheet {quoted(sheet.name)}" if sheet.name else ""
        for at, table in enumerate(page.tables):
            setting = Setting(
                page.ledger,
                page.scope,
                mapping,
                page.footnotes.get(at, {}),
                [
                    detail
                    for detail in given
                    if detail.match.field.name not in (*TERM_OF_FIELD, *passed_over)
                ],
                terms,
                order,
                source.file_name + on_sheet,
                source.name + on_sheet,
                page.own_export,
                () if page.own_export else tuple(by_its_names(source.stem, sheet.name, several)),
            )
            try:
                read.append((table, _read_table(table, setting, options)))
            except InputError as error:
                unread = unread_test(sheet.name or source.stem, f"{setting.where}: {error}")
                read.append((table, FieldSheet([unread])))
            page.refused |= all(map(is_unread, read[-1][1].tests))
    take_in_water(read)
    for own in each_once(read):
        log.extend(own)
    for page in pages:
        log.notes += page.said
        log.unit = log.unit or page.unit
    return log


def _order_of_dates(pages: Sequence[Page]) -> dates.Order | None:
    """One file is written one way, so any sheet's dates can settle another's."""
    written: list[Cell] = []
    for page in pages:
        written += [
            cell for t in page.tables for column in t.named("date") for cell in column.cells
        ]
        runs = page.scope.details.get("date", {})
        written += [note.detail.value for notes in runs.values() for note in notes if note.detail]
    return dates.order_of(written)


def _given_terms(options: ReadOptions) -> Statements:
    found = []
    for detail in given_details(FIELD_LOG, options.given):
        if (name := detail.match.field.name) in TERM_OF_FIELD:
            said = read_terms(FIELD_LOG.by_hand(name), "", detail.value, None)
            if said.fault or not said.terms:
                fault = said.fault or f"{quoted(detail.value)} is no {detail.match.field.title}."
                raise InputError(f"{detail.place}: {fault}", field=name)
            found += [Statement(*term, "flag", detail.place) for term in said.terms]
    return tuple(found)


def _read_table(table: Table, setting: Setting, options: ReadOptions) -> FieldSheet:
    table.details = setting.scope.details_at(setting.scope.position(table, 0), range(0))
    settle_readings(table)
    settle_curve_names(table, setting.scope.lists)

    def faults(log: FieldSheet) -> int:
        unread = cache(lambda findings: any(f.code == "not-understood" for f in findings))
        return sum(is_unread(test) or unread(test.findings) for test in log.tests)

    def essence(log: FieldSheet) -> list[object]:
        return [(test.readings, test.stated) for test in log.tests]

    log, note = settle_decimal_mark(
        table,
        options.decimal,
        lambda mark: TableReader(table, setting, mark).read(),
        faults,
        lambda one, other: essence(one) == essence(other),
    )
    log.notes += [note] if note else []
    return log
