"""A worksheet's tests: by its words and, where those fall short, by its arithmetic."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from proctorlab.errors import InputError, quoted
from proctorlab.findings import Finding
from proctorlab.lab.records import CompactionTest
from proctorlab.reading.cells.grid import Sheet
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.tables.layout import without_taught_cells
from proctorlab.reading.tables.lines import Matcher
from proctorlab.reading.tables.mapping import CellMapping
from proctorlab.reading.tables.refusal import how_to_name, no_table
from proctorlab.reading.tables.table import Table
from proctorlab.reading.worksheet.fields import WORKSHEET
from proctorlab.reading.worksheet.read import Read, is_unreadable, unreadable
from proctorlab.reading.worksheet.table_reader import NAME_IT, TableReader
from proctorlab.reading.worksheet.tables import worksheet_tables
from proctorlab.reading.worksheet.unused import unused_blocks, unused_warning
from proctorlab.reading.worksheet.witnesses import better_of, reckoned_tables, words_suffice
from proctorlab.reading.worksheet.workbook import tests_of_workbook

__all__ = ["is_unreadable", "read_sheets", "read_worksheet", "unreadable"]


def read_worksheet(
    source: Source, sheets: list[Sheet], options: ReadOptions, notes: list[Finding]
) -> list[CompactionTest]:
    if not (found := read_sheets(source, sheets, options, notes)):
        needs = "the water content (or the tins' masses) and a density (or the mould's masses)"
        raise no_table(sheets, WORKSHEET, needs)
    tests = tests_of_workbook(found)
    if all(map(is_unreadable, tests)) and tests[0].findings[0].message.endswith(NAME_IT):
        message = tests[0].findings[0].message.removesuffix(NAME_IT) + how_to_name(sheets)
        tests[0] = unreadable(tests[0].id, tests[0].source, message)
    elif doubts := unused_warning(_undismissed(sheets, options), found):
        at = next((at for at, test in enumerate(tests) if not is_unreadable(test)), None)
        if at is not None:
            tests[at] = replace(tests[at], findings=(*doubts, *tests[at].findings))
    return tests


def _undismissed(sheets: list[Sheet], options: ReadOptions) -> list[Sheet]:
    mapping = CellMapping(Matcher.of(WORKSHEET, options).by_hand)
    return [without_taught_cells(sheet, mapping)[0] for sheet in sheets] if mapping else sheets


def read_sheets(
    source: Source, sheets: list[Sheet], options: ReadOptions, notes: list[Finding]
) -> list[Read]:
    def read(reckoned: Mapping[str, list[Table]]) -> dict[str, list[Read]]:
        return _read_tables(source, worksheet_tables(sheets, options, reckoned), options, notes)

    matcher, worded = Matcher.of(WORKSHEET, options), read({})
    every = [table for own in worded.values() for table in own]
    reckoned = {
        sheet.name: tables
        for sheet in sheets
        if (not words_suffice(worded.get(sheet.name, [])) or any(unused_blocks(sheet, every)))
        and (tables := reckoned_tables(sheet, matcher.on(sheet.name)))
    }
    found = read(reckoned) if reckoned else worded
    chosen = (
        better_of(worded.get(name, []), own) if name in reckoned else own
        for name, own in found.items()
    )
    return [table for own in chosen for table in own]


def _read_tables(
    source: Source, tables: list[Table], options: ReadOptions, notes: list[Finding]
) -> dict[str, list[Read]]:
    on_sheet = Counter(table.sheet for table in tables)
    found: dict[str, list[Read]] = {}
    for table in tables:
        name = table.sheet if len(on_sheet) > 1 else source.stem
        if on_sheet[table.sheet] > 1:
            name = table.title[:80] or name
        where = source.name + (f", sheet {quoted(table.sheet)}" if table.sheet else "")
        try:
            tests = TableReader(table, options, source.name, where, name, notes).read()
        except InputError as error:
            tests = [unreadable(name, source.name, f"{where}: {error}")]
        found.setdefault(table.sheet, []).append(Read(table, tests))
    return found
