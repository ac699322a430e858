"""Compaction tests from a file of any supported kind."""

from proctorlab.errors import InputError
from proctorlab.lab.records import CompactionTest
from proctorlab.reading.ags.compaction import read_compaction
from proctorlab.reading.ags.groups import is_ags
from proctorlab.reading.cells.sheets import open_source, sheets_of
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.worksheet.reader import read_worksheet


def read_tests(source: Source, options: ReadOptions) -> list[CompactionTest]:
    """Every test in the file. One that cannot be read is listed, with the reason."""
    try:
        content, notes = open_source(source, options)
        if isinstance(content, str) and is_ags(content):
            return read_compaction(source, content, options)
        sheets = [sheet for sheet in sheets_of(content) if sheet.name not in options.passed_over]
        return read_worksheet(source, sheets, options, notes)
    except InputError as error:
        raise InputError(f"{source.name}: {error}", field=error.field) from None
