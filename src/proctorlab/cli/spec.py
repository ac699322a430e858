"""`proctorlab spec`"""

from pathlib import Path
from typing import Any

import click

from proctorlab.api.curves import choose, read_curves
from proctorlab.api.files import letterhead
from proctorlab.cli import options, terminal
from proctorlab.design.buildability import Buildability, check_specification
from proctorlab.errors import InputError, listed, quoted
from proctorlab.field.records import Reference
from proctorlab.reading.tables.details import Details, flag_of, given_details
from proctorlab.reading.worksheet.describe import describe
from proctorlab.reading.worksheet.fields import WORKSHEET
from proctorlab.reports import spec_words
from proctorlab.reports.dialect import Dialect
from proctorlab.units import Unit
from proctorlab.writing.curves import findings_json
from proctorlab.writing.output import write_file

_NUMBERS = ("min_compaction", "water_from", "water_to", "borrow_water")


@click.command("spec")
@click.option("--mdd", metavar="Q", help="Maximum dry density.")
@click.option("--omc", metavar="N", help="Optimum water content, %.")
@click.option("--gs", metavar="N", help="Specific gravity of the solids.")
@click.option(
    "--curves",
    type=click.Path(exists=True, path_type=Path),
    help="A worksheet, in place of --mdd and --omc.",
)
@click.option("--only", metavar="ID", help="Which of the worksheet's tests.")
@click.option("--min-compaction", required=True, metavar="N", help="Least relative compaction, %.")
@click.option("--water-from", metavar="N", help="Driest water content, in points from optimum.")
@click.option("--water-to", metavar="N", help="Wettest water content, in points from optimum.")
@click.option("--borrow-water", metavar="N", help="The borrow's natural water content, %.")
@click.option("--plot", type=options.OUT_FILE, metavar="OUT.svg|png", help="Write a chart.")
@options.report_flags
@click.option("--laboratory", default="", help="Name for the report.")
@click.option("--project", default="", help="Project, for the report.")
@options.units_flag
@options.json_flag
@click.option("--strict", is_flag=True, help="Exit with 1 if it is too narrow or unattainable.")
def command(**flags: Any) -> None:
    """Check that a specification can be built, and what the borrow needs.

    \b
    proctorlab spec --mdd 116pcf --omc 13 --gs 2.66 --min-compaction 98 --water-from -1
    proctorlab spec --curves sheet.xlsx --min-compaction 95 --water-from -2 --report spec.pdf
    """
    for name, kinds in (("report", ["pdf"]), ("plot", ["svg", "png"])):
        options.check_output(flags[name], kinds, [])
    reference, unit = _reference(flags)
    numbers = {
        f"{name}_pct": options.quantity(flag_of(name), flags[name], "percent")[0]
        for name in _NUMBERS
        if flags[name] is not None
    }
    result = check_specification(
        reference=reference, units=flags["units"] or unit.symbol, **numbers
    )
    if flags["plot"] or flags["report"]:
        _write_files(result, flags)
    if flags["as_json"]:
        keys = (
            "verdict",
            "workable_from_pct",
            "workable_to_pct",
            "wettest_workable_pct",
            "required_density_Mg_m3",
            "water_change_pct",
            "water_to_add_L_m3",
            "highest_compaction_pct",
            "shifted_range",
        )
        terminal.print_json(
            {key: getattr(result, key) for key in keys}
            | {"findings": findings_json(result.findings)}
        )
    else:
        verdict = terminal.coloured(result.verdict, result.verdict.upper().replace("-", " "))
        dialect = Dialect.of(result.unit, lambda: [result.reference.id])
        terminal.say(f"{verdict}. {dialect.words(spec_words.VERDICT_WORDS[result.verdict])}\n")
        terminal.pairs(
            [
                (dialect.words("Workable water"), spec_words.workable_words(result)),
                *spec_words.facts(result),
            ]
        )
        terminal.say()
        terminal.findings(result.findings, dialect)
    if flags["strict"] and result.verdict in ("too-narrow", "unattainable"):
        raise click.exceptions.Exit(1)


def _reference(flags: dict[str, Any]) -> tuple[Reference, Unit]:
    if flags["curves"] and not (flags["mdd"] or flags["omc"]):
        curves = read_curves(flags["curves"], gs=flags["gs"])
        chosen = choose(curves, [flags["only"]]) if flags["only"] else curves
        if len(chosen) != 1:
            raise InputError(
                f"Choose one test with --only: "
                f"{listed([quoted(curve.id) for curve in curves], 'or')}."
            )
        return Reference.of(chosen[0]), chosen[0].unit
    if flags["curves"] or not (flags["mdd"] and flags["omc"]):
        raise InputError("Give either --mdd and --omc, or --curves.")
    mdd, unit = options.quantity("--mdd", flags["mdd"], "density")
    omc = options.quantity("--omc", flags["omc"], "percent")[0]
    soil = describe(
        Details([given_details(WORKSHEET, {"gs": flags["gs"]} if flags["gs"] else {})], None)
    ).soil
    return Reference(max_dry_density_Mg_m3=mdd, optimum_water_content_pct=omc, soil=soil), unit


def _write_files(result: Buildability, flags: dict[str, Any]) -> None:
    from proctorlab.reports.spec_report import spec_chart, spec_report

    if flags["plot"]:
        spec_chart(result).save(flags["plot"])
    if flags["report"]:
        head = letterhead(flags["laboratory"], flags["logo"], flags["paper"])
        write_file(flags["report"], spec_report(result, head, flags["project"]))
    for path in filter(None, (flags["plot"], flags["report"])):
        terminal.tell(f"Wrote {path}")
