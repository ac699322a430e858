"""Field tests from a file of any supported kind."""

from proctorlab.errors import InputError
from proctorlab.reading.ags.density import read_densities
from proctorlab.reading.ags.groups import is_ags
from proctorlab.reading.cells.sheets import open_source, sheets_of
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.fieldlog.reader import read_log
from proctorlab.reading.fieldlog.sheet import FieldSheet


def read_field_sheet(source: Source, options: ReadOptions) -> FieldSheet:
    """Every test in the file. One that cannot be read is listed, with the reason."""
    try:
        content, notes = open_source(source, options)
        if isinstance(content, str) and is_ags(content):
            return read_densities(source, content, options)
        sheet = read_log(source, sheets_of(content), options)
    except InputError as error:
        raise InputError(f"{source.name}: {error}", field=error.field) from None
    sheet.notes += [note.message for note in notes]
    return sheet
