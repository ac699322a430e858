"""`proctorlab curve`"""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from proctorlab.api import curves as job
from proctorlab.cli import options, terminal
from proctorlab.disk import is_a_device
from proctorlab.errors import InputError
from proctorlab.lab.curve import Curve
from proctorlab.lab.fits import FITS
from proctorlab.lab.records import CompactionTest, Peak
from proctorlab.reading.worksheet import fields
from proctorlab.reading.worksheet.reader import is_unreadable
from proctorlab.writing.curves import curve_json
from proctorlab.writing.output import EXPORT_KINDS

_DETAILS = (
    *fields.SOIL_FIELDS,
    *fields.APPARATUS_FIELDS,
    fields.WORKSHEET.fields["sample"],
    *fields.REPORT_FIELDS,
)


@click.command("curve")
@click.argument("files", nargs=-1)
@options.report_flags
@click.option(
    "--plot",
    type=options.OUT_FILE,
    metavar="OUT.svg|png",
    help="Write a chart; {id} in the name gives one a test.",
)
@options.export_flag
@options.json_flag
@options.units_flag
@click.option("--strict", is_flag=True, help="Exit with 1 if any curve is invalid.")
@click.option("--full", is_flag=True, help="Show each of several tests in full.")
@click.option("--only", multiple=True, metavar="ID", help="Take only this test.")
@click.option(
    "--rules",
    type=click.Choice(["general", "scs"], False),
    default="general",
    help="scs applies the SCS limits as written.",
)
@click.option("--fit", type=click.Choice(list(FITS), False), help="Default: smooth.")
@click.option(
    "--exclude", multiple=True, metavar="POINT", help="Leave this point out of the curve."
)
@click.option("--peak", nargs=2, metavar="MDD OMC", help="Set the peak by hand.")
@click.option("--reason", default="", help="Why the peak was set by hand, for the report.")
@click.option(
    "--share",
    type=float,
    default=95.0,
    metavar="N",
    help="Give the water range that reaches this % of MDD (95).",
)
@click.option("--same-soil", is_flag=True, help="The tests are one soil at several efforts.")
@click.option(
    "--saturation-line",
    multiple=True,
    type=float,
    metavar="N",
    help="Draw the line of this saturation.",
)
@click.option(
    "--air-voids-line",
    multiple=True,
    type=float,
    metavar="N",
    help="Draw the line of these air voids.",
)
@click.option(
    "--density-step", type=float, metavar="N", help="Round MDD to this step, in the unit shown."
)
@click.option("--water-step", type=float, metavar="N", help="Round OMC to this step.")
@options.reading_flags
@options.detail_flags(_DETAILS)
def command(**flags: Any) -> None:
    """Find and review the peak of compaction (Proctor) tests.

    FILES are CSV, xlsx, xls, ods or AGS files, folders of them, or - for pasted cells. Flags from
    --gs on supply or replace what the files say. Q is a number and its unit; write
    --gs "2.65 assumed" for a Gs that was not measured.

    \b
    proctorlab curve sheet.xlsx --report out.pdf
    proctorlab curve points.csv --gs 2.70 --method d698-a --plot curve.png
    proctorlab curve site.ags --export summary.xlsx
    """
    inputs = options.inputs_from(flags["files"])
    for name, kinds in (
        ("report", ["pdf"]),
        ("plot", ["svg", "png"]),
        ("export", EXPORT_KINDS),
    ):
        options.check_output(flags[name], kinds, inputs)
    given = {field.name: flags[field.name] for field in _DETAILS}
    reading = options.read_options_from(given, flags)
    with options.bulk_work():
        tests = _with_choices(
            options.asking(
                inputs,
                reading,
                partial(
                    job.load_tests,
                    terminal.tracked("Reading", inputs, 5) if len(inputs) > 1 else inputs,
                ),
            ),
            flags,
        )
        curves = job.analyse_all(
            terminal.tracked("Reviewing", tests, 3000),
            fit=flags["fit"],
            units=flags["units"],
            rules=flags["rules"],
            share_pct=flags["share"],
            same_soil=flags["same_soil"],
        )
    options.save_layout(flags, inputs, "curves", reading)
    written = _write_files(curves, flags)
    if flags["as_json"]:
        terminal.print_json({}, "curves", map(curve_json, curves))
    else:
        from proctorlab.cli.curve_view import show_curves

        show_curves(curves, full=flags["full"])
    for test in filter(is_unreadable, tests if flags["as_json"] else []):
        terminal.tell(f"Not read: {test.findings[0].message}")
    for path in written:
        terminal.tell(f"Wrote {path}")
    if flags["strict"] and any(curve.status == "invalid" for curve in curves):
        raise click.exceptions.Exit(1)


def _with_choices(tests: list[CompactionTest], flags: dict[str, Any]) -> list[CompactionTest]:
    tests = job.choose(tests, flags["only"]) if flags["only"] else tests
    if flags["density_step"] is not None or flags["water_step"] is not None:
        tests = [
            replace(t, density_step=flags["density_step"], water_step=flags["water_step"])
            for t in tests
        ]
    if not flags["exclude"] and not flags["peak"]:
        return tests
    if len(tests) > 1:
        raise InputError("--exclude and --peak apply to one test. Choose it with --only.")
    test = job.leave_out(
        tests[0], [part.strip() for text in flags["exclude"] for part in text.split(",")]
    )
    if flags["peak"]:
        peak = Peak(
            max_dry_density_Mg_m3=options.quantity("--peak", flags["peak"][0], "density")[0],
            optimum_water_content_pct=options.quantity("--peak", flags["peak"][1], "percent")[0],
        )
        test = replace(test, hand_peak=peak, hand_peak_reason=flags["reason"])
    return [test]


def _write_files(curves: list[Curve], flags: dict[str, Any]) -> list[Path]:
    lines = {
        "saturation_lines": flags["saturation_line"],
        "air_void_lines": flags["air_voids_line"],
    }
    charts = _chart_files(curves, flags["plot"]) if flags["plot"] else []
    for path, drawn in terminal.tracked("Drawing", charts, 10):
        job.chart(drawn, **lines).save(path)
    if flags["report"]:
        with terminal.progress("Drawing the report", len(curves), len(curves) >= 10) as step:
            job.write_report(
                curves,
                flags["report"],
                logo=flags["logo"],
                paper=flags["paper"],
                same_soil=flags["same_soil"],
                progress=step,
                **lines,
            )
    if flags["export"]:
        job.export_curves(curves, flags["export"])
    return [*(path for path, _ in charts), *filter(None, (flags["report"], flags["export"]))]


def _chart_files(curves: list[Curve], path: Path) -> list[tuple[Path, list[Curve]]]:
    if "{id}" not in path.name:
        return [(path, curves)]
    files: dict[str, tuple[Path, list[Curve]]] = {}
    for number, curve in enumerate(curves, start=1):
        name = re.sub(r"[^\w.-]+", "_", curve.id)[:80].strip("._") or "test"
        name = f"test_{name}" if is_a_device(path.name.replace("{id}", name)) else name
        name += f"_{number}" if name.casefold() in files else ""
        if curve.points:
            files[name.casefold()] = path.with_name(path.name.replace("{id}", name)), [curve]
    return list(files.values())
