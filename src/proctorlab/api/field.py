"""The field job: read a log, judge it, report it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from proctorlab.api.curves import load_laboratory
from proctorlab.api.files import FileName, first_problem, letterhead, read_options
from proctorlab.disk import path_of
from proctorlab.errors import InputError
from proctorlab.field.log import Log
from proctorlab.field.records import TARGET, FieldTest, Reference
from proctorlab.field.specification import Specification, name_key
from proctorlab.field.terms import with_fields_filled
from proctorlab.lab.curve import analyse
from proctorlab.lab.efforts import compare_by_sample
from proctorlab.numerals import Mark
from proctorlab.reading import specification
from proctorlab.reading.cells.dates import Order
from proctorlab.reading.cells.source import ReadOptions, Source, files_in, from_path
from proctorlab.reading.field import read_field_sheet
from proctorlab.reading.fieldlog.sheet import FieldSheet, is_unread, unread_test
from proctorlab.sample.records import Sample
from proctorlab.sample.results import reduce
from proctorlab.units import BY_SYMBOL, Unit
from proctorlab.writing.ags.density import log_as_ags
from proctorlab.writing.field import log_listings
from proctorlab.writing.output import EXPORT_KINDS, suffix_of, write_file
from proctorlab.writing.spreadsheet import as_csv, as_xlsx

if TYPE_CHECKING:
    from proctorlab.reports.pdf import Paper


def load_field_sheet(inputs: Iterable[Path | Source], options: ReadOptions) -> FieldSheet:
    """The tests in several files. Refused only if none can be read."""
    sheet = FieldSheet()
    for item in inputs:
        try:
            sheet.extend(
                read_field_sheet(item if isinstance(item, Source) else from_path(item), options)
            )
        except InputError as error:
            sheet.tests.append(unread_test(item.stem, str(error)))
    if all(map(is_unread, sheet.tests)) and not sheet.has_failed_formulas:
        problem = first_problem([test.findings[0].message for test in sheet.tests])
        read_as = [f"{label} = {meaning}" for own in sheet.columns[:1] for label, meaning in own]
        raise (
            InputError(f"{problem} It was read as: {'; '.join(read_as[:40])}.")
            if read_as
            else problem
        )
    sheet.drop_repeats()
    return sheet


def read_field_tests(
    *paths: FileName,
    columns: Mapping[str, str] | None = None,
    decimal: Mark | None = None,
    encoding: str | None = None,
    dates: Order | None = None,
    layout: FileName | None = None,
    **details: str | float,
) -> list[FieldTest]:
    """Read field logs or AGS files, ready for `proctorlab.field.judge`.

    `details` supply what holds for every test, such as `sand_density="98 pcf"`. A line that
    cannot be read comes back with an invalid finding, and is judged undecided.
    """
    options = read_options(details, columns, decimal, encoding, dates, layout)
    sheet = load_field_sheet([file for path in paths for file in files_in(path_of(path))], options)
    return [with_fields_filled(test) for test in sheet.tests]


def read_references(
    paths: Iterable[Path], details: Mapping[str, str | None]
) -> tuple[list[Reference], Unit]:
    """Curves; and the targets of control strips and index densities, under their samples' names."""
    files = [file for path in paths for file in files_in(path_of(path))]
    held = load_laboratory(files, read_options(dict(details), None, None, None))
    curves = compare_by_sample(list(map(analyse, held.tests)))
    found, names = list(map(Reference.of, curves)), {name_key(curve.id) for curve in curves}
    targets = [own for sample in held.samples if (own := Reference.of_sample(reduce(sample)))]
    found += (replace(t, id=t.id + TARGET * (name_key(t.id) in names)) for t in targets)
    if not found:
        raise InputError(f"{files[0]} holds no curve, control strip or index densities.")
    unit = curves[0].unit.symbol if curves else (targets[0].sample or Sample()).density_unit
    return found, BY_SYMBOL[unit]


def read_specification(path: FileName) -> Specification:
    """Read a specification from a TOML file."""
    return specification.read_specification(from_path(path_of(path)), {})


def write_field_report(
    log: Log,
    path: FileName,
    *,
    day: date | None = None,
    project: str = "",
    laboratory: str = "",
    logo: FileName | None = None,
    paper: "Paper | None" = None,
) -> None:
    """Write a PDF summary of a log or, with `day`, a daily report."""
    from proctorlab.reports.field_report import field_report

    suffix_of(path_of(path), ("pdf",))
    write_file(
        path_of(path),
        field_report(log, letterhead(laboratory, logo, paper), project=project, day=day),
    )


def export_log(log: Log, path: FileName, *, project: str = "") -> None:
    """Write the tests as CSV; with the lots as xlsx; or as AGS4. The name decides."""
    kind = suffix_of(path_of(path), EXPORT_KINDS)
    if kind == "ags":
        data = log_as_ags(log, project)
    else:
        listings = log_listings(log)
        data = as_csv(listings[0]) if kind == "csv" else as_xlsx(listings)
    write_file(path_of(path), data)
