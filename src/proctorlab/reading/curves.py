"""Compaction tests from a file of any supported kind."""

from contextlib import suppress
from dataclasses import replace

from proctorlab.errors import InputError
from proctorlab.lab.records import CompactionTest
from proctorlab.reading.ags.compaction import read_compaction
from proctorlab.reading.ags.groups import is_ags
from proctorlab.reading.cells.grid import Sheet
from proctorlab.reading.cells.sheets import (
    hidden_sheets,
    open_source,
    reading_note,
    sheets_of,
    unhide,
)
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.layouts.fitting import with_layout
from proctorlab.reading.worksheet.read import has_points_of, is_unreadable, unreadable
from proctorlab.reading.worksheet.reader import read_worksheet

EXPORTED_SHEETS = {"Summary", "Points", "Findings"}


def read_tests(source: Source, options: ReadOptions) -> list[CompactionTest]:
    """Every test in the file. One that cannot be read is listed, with the reason."""
    try:
        content, notes = open_source(source, options)
        if isinstance(content, str) and is_ags(content):
            return read_compaction(source, content, options)
        hidden = hidden_sheets(source, notes)
        try:
            sheets = [s for s in sheets_of(content) if s.name not in options.passed_over]
            if {sheet.name for sheet in sheets} >= EXPORTED_SHEETS:
                sheets = [sheet for sheet in sheets if sheet.name in ("Summary", "Points")]
            sheets, options, said = with_layout(sheets, options, "curves")
            notes += said
            tests = read_worksheet(source, sheets, options, notes)
            if all(map(is_unreadable, tests)) and any(n.severity == "warning" for n in said):
                raise InputError(tests[0].findings[0].message.removeprefix(f"{source.name}: "))
        except InputError as error:
            raise InputError(
                " ".join(
                    filter(
                        None,
                        (
                            _out_of_sight(source, hidden, []),
                            *(n.message for n in notes if n.severity == "warning"),
                            str(error),
                        ),
                    )
                ),
                field=error.field,
            ) from None
    except InputError as error:
        raise InputError(f"{source.name}: {error}", field=error.field) from None
    if not (message := _out_of_sight(source, hidden, tests)):
        return tests
    if all(map(is_unreadable, tests)):
        return [unreadable(t.id, t.source, f"{t.findings[0].message} {message}") for t in tests]
    return [replace(test, findings=(*test.findings, reading_note(message))) for test in tests]


def _out_of_sight(source: Source, hidden: list[Sheet], shown: list[CompactionTest]) -> str:
    """Of hidden sheets that hold a test which no visible one repeats."""
    names = []
    for sheet in hidden:
        with suppress(InputError):
            tests = read_worksheet(source, [sheet], ReadOptions(), [])
            new = (t for t in tests[:20] if not any(has_points_of(own, t) for own in shown[:50]))
            names += [sheet.name] * any(test.specimens for test in new)
    return unhide(names)
