"""`proctorlab field`"""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from proctorlab.api import field as job
from proctorlab.api.field import read_references
from proctorlab.cli import options, terminal
from proctorlab.cli.field_view import show_log
from proctorlab.errors import InputError
from proctorlab.field.earning import NOT_UNDERSTOOD
from proctorlab.field.log import judge_all
from proctorlab.field.records import Reference
from proctorlab.field.specification import Specification
from proctorlab.field.statements import LIMITS, METHOD
from proctorlab.lab.method_names import method_named
from proctorlab.reading.cells.dates import read_date
from proctorlab.reading.cells.sheets import reading_note
from proctorlab.reading.cells.source import from_path
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.fieldlog.sheet import FieldSheet, is_unread
from proctorlab.reading.specification import SETTINGS, arguments_of, read_specification, zone_from
from proctorlab.reading.tables.details import flag_of
from proctorlab.units import Unit, unit_named
from proctorlab.writing.field import summary_json, tests_json
from proctorlab.writing.output import EXPORT_KINDS

_DETAILS = [
    FIELD_LOG.fields[name]
    for name in (
        "gs",
        "uscs",
        "oversize",
        "oversize_gs",
        "oversize_water",
        "oversize_sieve",
        "sand_density",
        "cone_sand",
        "water_offset",
        "gauge_k",
        "project",
    )
]
_EXISTING = click.Path(exists=True, path_type=Path)


@click.command("field")
@click.argument("files", nargs=-1)
@click.option("--mdd", metavar="Q", help="Maximum dry density.")
@click.option("--omc", metavar="N", help="Optimum water content, %.")
@click.option("--min-density", metavar="Q", help="Minimum dry density, for relative density.")
@click.option("--curve-method", metavar="KEY", help="The test that gave the MDD, such as d698.")
@click.option(
    "--curves",
    multiple=True,
    type=_EXISTING,
    help="Laboratory worksheets or control strips, in place of --mdd and --omc.",
)
@click.option("--spec", type=_EXISTING, metavar="FILE.toml", help="A specification with zones.")
@options.together(
    *(
        click.option(
            flag_of(s.key),
            s.key,
            metavar=options.metavar(s.kind or "text"),
            help=f"{s.title}{s.hint and ': '}{s.hint}.",
        )
        for s in SETTINGS
    )
)
@options.report_flags
@click.option("--day", metavar="YYYY-MM-DD", help="Make the report a daily one, for this date.")
@click.option("--laboratory", default="", help="Name for the report.")
@options.export_flag
@options.json_flag
@options.units_flag
@options.terms_flag
@click.option("--strict", is_flag=True, help="Exit with 1 if a failure is open or a lot fails.")
@options.dates_flag
@options.reading_flags
@options.detail_flags(_DETAILS)
def command(**flags: Any) -> None:
    """Judge field density tests, and say what to do about each failure.

    FILES are CSV, xlsx, xls, ods or AGS logs, folders of them, or - for pasted cells.

    \b
    proctorlab field log.xlsx --mdd "118.5 pcf" --omc 13 --min-compaction 95
    proctorlab field log.xlsx --curves lab.xlsx --spec spec.toml --report summary.pdf
    """
    inputs = options.inputs_from(flags["files"])
    for name, kinds in (("report", ["pdf"]), ("export", EXPORT_KINDS)):
        options.check_output(flags[name], kinds, [*inputs, *flags["curves"]])
    specification = _specification(flags)
    day = read_date(flags["day"], flags["dates"]) if flags["day"] else None
    given = {field.name: flags[field.name] for field in _DETAILS}
    reading = options.read_options_from(given, flags)
    with options.bulk_work():
        sheet = options.asking(
            inputs,
            reading,
            partial(
                job.load_field_sheet,
                terminal.tracked("Reading", inputs, 5) if len(inputs) > 1 else inputs,
            ),
        )
        options.save_layout(flags, inputs, "field", reading)
        references, unit = _references(flags)
        _check_basis(sheet, references, specification)
        units = unit_named(flags["units"], "density") if flags["units"] else sheet.unit or unit
        shown_in = units or unit_named("Mg/m³", "density")
        log = judge_all(sheet.tests, references, specification, shown_in, _flags_by_term(flags))
    log = replace(log, findings=(*log.findings, *map(reading_note, dict.fromkeys(sheet.notes))))
    if flags["report"]:
        paperwork = {name: flags[name] for name in ("laboratory", "logo", "paper")}
        job.write_field_report(log, flags["report"], day=day, project=sheet.project, **paperwork)
    if flags["export"]:
        job.export_log(log, flags["export"], project=sheet.project)
    if flags["as_json"]:
        terminal.print_json(
            summary_json(log) | {"columns": list(map(dict, sheet.columns))},
            "tests",
            tests_json(log),
        )
        if unread := sum(map(is_unread, sheet.tests)):
            terminal.tell(f"{unread} of the lines could not be read; their findings say why.")
    else:
        show_log(log, sheet.columns, terms=flags["terms"])
    for path in filter(None, (flags["report"], flags["export"])):
        terminal.tell(f"Wrote {path}")
    if flags["strict"] and (log.open_results or any(lot.verdict == "fail" for lot in log.lots)):
        raise click.exceptions.Exit(1)


def _specification(flags: dict[str, Any]) -> Specification:
    settings = {s.key: flags[s.key] for s in SETTINGS if flags[s.key] is not None}
    if flags["spec"]:
        return read_specification(from_path(flags["spec"]), settings)
    try:
        return Specification(zones=(zone_from("", settings),))
    except InputError as error:
        raise InputError(f"{flag_of(error.field or '')}: {error}") from None


def _flags_by_term(flags: dict[str, Any]) -> dict[str, str]:
    found = {term: flag_of(term) for term in ("mdd", "omc", "min_density")}
    for key in (setting.key for setting in SETTINGS):
        found |= dict.fromkeys(arguments_of({key: flags[key]}), flag_of(key))
    return found | {"peak_effort": "--curve-method"}


def _references(flags: dict[str, Any]) -> tuple[list[Reference], Unit | None]:
    if flags["curves"]:
        if flags["mdd"] or flags["omc"]:
            raise InputError("Give either --curves, or --mdd and --omc, not both.")
        details = {"gs": flags["gs"], "uscs": flags["uscs"], "method": flags["curve_method"]}
        return read_references(flags["curves"], details)
    if not flags["mdd"]:
        if flags["omc"]:
            raise InputError("--omc needs --mdd with it.")
        return [], None
    mdd, unit = options.quantity("--mdd", flags["mdd"], "density")
    reference = Reference(
        max_dry_density_Mg_m3=mdd,
        optimum_water_content_pct=flags["omc"]
        and options.quantity("--omc", flags["omc"], "percent")[0],
        min_dry_density_Mg_m3=flags["min_density"]
        and options.quantity("--min-density", flags["min_density"], "density")[0],
        method=method_named(flags["curve_method"]) if flags["curve_method"] else None,
    )
    return [reference], unit


def _check_basis(
    sheet: FieldSheet, references: list[Reference], specification: Specification
) -> None:
    """Refuse at once what would leave every test undecided."""
    zones = specification.zones
    stated = {s.term for own in {id(t.stated): t.stated for t in sheet.tests}.values() for s in own}
    has_peak = references or stated & {"mdd", "corrected_mdd"}
    if stated.isdisjoint((*LIMITS, *METHOD)) and not any(zone.requires_anything for zone in zones):
        problem = (
            "Nothing is required of the tests. Give --min-compaction, or --spec. To work out a "
            "density without judging it, use: proctorlab calc field-test."
        )
    elif not has_peak and ("min_compaction_pct" in stated or all(z.needs_reference for z in zones)):
        problem = "There is nothing to compare the tests with. Give --mdd and --omc, or --curves."
    else:
        return
    # Where something was not understood, the tests are listed with it, since it may be the cause.
    if not any(f.code in NOT_UNDERSTOOD for test in sheet.tests for f in test.findings):
        raise InputError(problem)
