"""Compaction tests from a file of any supported kind."""

from proctorlab.errors import InputError
from proctorlab.formats.ags.compaction import read_compaction
from proctorlab.formats.ags.groups import is_ags
from proctorlab.formats.sheets import open_source, sheets_of
from proctorlab.formats.source import ReadOptions, Source
from proctorlab.formats.worksheet.reader import read_worksheet
from proctorlab.lab.records import CompactionTest


def read_tests(source: Source, options: ReadOptions) -> list[CompactionTest]:
    """Every test in the file. One that cannot be read is listed, with the reason."""
    try:
        content, notes = open_source(source, options)
        if isinstance(content, str) and is_ags(content):
            return read_compaction(source, content, options)
        return read_worksheet(source, sheets_of(content), options, notes)
    except InputError as error:
        raise InputError(f"{source.name}: {error}", field=error.field) from None
