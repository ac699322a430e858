"""Field tests from a file of any supported kind."""

from proctorlab.errors import InputError, listed, quoted
from proctorlab.reading.ags.density import read_densities
from proctorlab.reading.ags.groups import is_ags
from proctorlab.reading.cells.sheets import hidden_sheets, open_source, sheets_of, unhide
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.fieldlog.kinds import kinds_of_sheets
from proctorlab.reading.fieldlog.reader import read_log
from proctorlab.reading.fieldlog.sheet import FieldSheet, is_unread
from proctorlab.reading.layouts.fitting import with_layout


def read_field_sheet(source: Source, options: ReadOptions) -> FieldSheet:
    """Every test in the file. One that cannot be read is listed, with the reason."""
    hidden = ""
    try:
        content, notes = open_source(source, options)
        if isinstance(content, str) and is_ags(content):
            return read_densities(source, content, options)
        kinds = kinds_of_sheets(hidden_sheets(source, notes), ReadOptions())
        hidden = unhide([name for name, kind in kinds.items() if kind != "curves"])
        sheets = [own for own in sheets_of(content) if own.name not in options.passed_over]
        sheets, options, said = with_layout(sheets, options, "field")
        notes += said
        hidden = " ".join([*(n.message for n in said if n.severity == "warning"), hidden]).strip()
        # A laboratory's worksheet in the same workbook has densities and water contents too.
        kinds = kinds_of_sheets(sheets, ReadOptions()) if len(sheets) > 1 else {}
        curves = [n for n, kind in kinds.items() if kind == "curves"] * ("field" in kinds.values())
        sheet = read_log(source, [s for s in sheets if s.name not in curves], options)
    except InputError as error:
        raise InputError(f"{source.name}: {error} {hidden}".strip(), field=error.field) from None
    if all(map(is_unread, sheet.tests)) and any(n.severity == "warning" for n in said):
        raise InputError(f"{sheet.tests[0].findings[0].message} {hidden}")
    if curves:
        names = listed([quoted(name) for name in curves])
        sheet.notes.append(f"Sheet {names} holds a laboratory's curve, and was not read as a log.")
    sheet.notes += [*(n.message for n in notes if n.severity == "note"), *filter(None, [hidden])]
    return sheet
