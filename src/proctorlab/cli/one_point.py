"""`proctorlab one-point`"""

from pathlib import Path
from typing import Any

import click

from proctorlab import phase
from proctorlab.api.curves import read_curves
from proctorlab.cli import options, terminal
from proctorlab.errors import InputError
from proctorlab.lab.method_names import method_named
from proctorlab.lab.one_point import ON_THE_CURVE_MG_M3, one_point
from proctorlab.reports.curve_words import one_point_words
from proctorlab.sample.tins import require_water
from proctorlab.units import Unit, split_quantity
from proctorlab.writing.curves import common_unit, findings_json


def _distance(text: str, usual: Unit) -> float:
    value, unit = split_quantity(text, "density")
    return (unit or usual).to_inner(value)


@click.command("one-point")
@click.option(
    "--curves",
    multiple=True,
    required=True,
    type=click.Path(exists=True, path_type=Path),
    help="The job's full tests.",
)
@click.option("--water", required=True, metavar="N", help="The specimen's water content, %.")
@click.option("--dry-density", metavar="Q", help="Its dry density.")
@click.option("--bulk-density", metavar="Q", help="Or its wet density.")
@click.option("--gs", type=float, metavar="N", help="Its specific gravity; otherwise the family's.")
@click.option(
    "--effort", metavar="KEY", help="Use only the curves of this effort, such as standard."
)
@click.option("--method", metavar="KEY", help="Use only the curves of this method, such as t99-a.")
@click.option(
    "--within",
    metavar="Q",
    help="How near a single curve the specimen must be, with its unit.  [default: 2.0 pcf]",
)
@options.json_flag
@click.option("--strict", is_flag=True, help="Exit with 1 if there is no estimate.")
def command(**flags: Any) -> None:
    """Estimate a peak from one specimen and the job's curve, or family of curves.

    \b
    proctorlab one-point --curves lab.xlsx --water 13.1 --dry-density "109 pcf"
    """
    if bool(flags["dry_density"]) == bool(flags["bulk_density"]):
        raise InputError("Give one of --dry-density and --bulk-density.")
    water = options.quantity("--water", flags["water"], "percent")[0]
    require_water("water", water)
    density, unit = options.quantity(
        "the density", flags["dry_density"] or flags["bulk_density"], "density"
    )
    family = read_curves(*flags["curves"], units=unit.symbol)
    if flags["effort"]:
        family = [curve for curve in family if curve.effort == method_named(flags["effort"]).effort]
    if flags["method"]:
        key = method_named(flags["method"]).key
        family = [curve for curve in family if curve.test.method and curve.test.method.key == key]
    dry = density if flags["dry_density"] else phase.dry_density(density, water)
    estimate = one_point(
        family=family,
        water_content_pct=water,
        dry_density_Mg_m3=dry,
        gs=flags["gs"],
        within_Mg_m3=_distance(flags["within"], unit) if flags["within"] else ON_THE_CURVE_MG_M3,
    )
    peak = estimate.peak
    if flags["as_json"]:
        terminal.print_json(
            {
                "status": estimate.status,
                "max_dry_density_Mg_m3": peak and peak.max_dry_density_Mg_m3,
                "optimum_water_content_pct": peak and peak.optimum_water_content_pct,
                "density_error_Mg_m3": estimate.density_error_Mg_m3,
                "water_error_pct": estimate.water_error_pct,
                "error_from_family": estimate.error_from_family,
                "family_size": estimate.family_size,
                "nearest": estimate.nearest,
                "above_nearest_Mg_m3": estimate.above_nearest_Mg_m3,
                "of_one_curve": estimate.of_one_curve,
                "findings": findings_json(estimate.findings),
            }
        )
    else:
        status = terminal.coloured(estimate.status, estimate.status.upper())
        terminal.say(f"One-point estimate: {status}\n")
        terminal.pairs(one_point_words(estimate, common_unit(family)))
        terminal.findings(estimate.findings)
    if flags["strict"] and estimate.status == "invalid":
        raise click.exceptions.Exit(1)
