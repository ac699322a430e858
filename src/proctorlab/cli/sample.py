"""`proctorlab sample`"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from proctorlab.api import samples as job
from proctorlab.api.curves import choose
from proctorlab.api.files import letterhead
from proctorlab.cli import options, terminal
from proctorlab.cli.terminal import bold, coloured, say
from proctorlab.errors import InputError, listed, quoted
from proctorlab.field.specification import Zone
from proctorlab.lab.curve import Curve
from proctorlab.reading.cells.source import from_path
from proctorlab.reading.specification import read_specification
from proctorlab.reports import sample_words as words
from proctorlab.reports.dialect import Dialect
from proctorlab.sample.results import SampleResult, reduce
from proctorlab.units import Unit, unit_named
from proctorlab.writing.output import EXPORT_KINDS, write_file
from proctorlab.writing.samples import sample_json

_MOST_EXPLAINED, _MOST_REPORTED = 20, 200


@click.command("sample")
@click.argument("files", nargs=-1)
@click.option(
    "--spec",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    metavar="FILE.toml",
    help="Judge each sample by a specification's limits on the material.",
)
@options.report_flags
@options.export_flag
@options.json_flag
@options.units_flag
@click.option("--strict", is_flag=True, help="Exit with 1 if any is invalid, or is not suitable.")
@click.option("--full", is_flag=True, help="Show each of several samples in full.")
@click.option("--only", multiple=True, metavar="ID", help="Take only this sample.")
@options.cell_flags
def command(**flags: Any) -> None:
    """Reduce gradings, limits, Gs and control strips, and classify each sample.

    FILES are CSV, xlsx, xls, ods or AGS files, folders of them, or - for pasted cells. Compaction
    tests among them are joined to their samples.

    \b
    proctorlab sample sieves.xlsx limits.xlsx proctor.xlsx --report sample.pdf
    proctorlab sample borrow.ags --spec specification.toml
    """
    inputs = options.inputs_from(flags["files"])
    for name, kinds in (("report", ["pdf"]), ("export", EXPORT_KINDS)):
        options.check_output(flags[name], kinds, inputs)
    zones = read_specification(from_path(flags["spec"]), {}).zones if flags["spec"] else ()
    if zones and not any(zone.material for zone in zones):
        raise InputError(f"{flags['spec']} does not limit the material. Add max_fines = 35, say.")
    with options.bulk_work():
        held = job.load_samples(inputs, options.read_options_from({}, flags))
        results = list(map(reduce, held.samples))
        results = choose(results, flags["only"], "sample") if flags["only"] else results
        units = [t.density_unit for t in held.tests] + [s.density_unit for s in held.samples]
        unit = _unit(flags["units"], units)
        held = held._replace(tests=[replace(own, density_unit=unit.symbol) for own in held.tests])
        curves = job.curves_by_sample(held)
    if flags["report"]:
        _write_report(results, unit, zones, curves, flags)
    if flags["export"]:
        own = [curve for result in results for curve in curves.get(result.id, ())]
        job.export_samples(results, own, flags["export"])
    show_samples(results, unit, zones, curves, full=flags["full"], as_json=flags["as_json"])
    if alone := [quoted(t.id) for t in held.tests if not (t.sample or t.detail("LOCA_ID"))]:
        terminal.tell(f"No sample has the name of curve {listed(alone)}, so it was left out.")
    for path in filter(None, (flags["report"], flags["export"])):
        terminal.tell(f"Wrote {path}")
    verdicts = {verdict for own in results for verdict in words.suitabilities(own, zones).values()}
    if flags["strict"] and (verdicts - {"suitable"} or any(r.status == "invalid" for r in results)):
        raise click.exceptions.Exit(1)


def _unit(asked: str | None, own: list[str]) -> Unit:
    return unit_named(asked or next((u for u in own if u != "Mg/m³"), "Mg/m³"), "density")


def _write_report(
    results: list[SampleResult],
    unit: Unit,
    zones: Sequence[Zone],
    curves: Mapping[str, list[Curve]],
    flags: dict[str, Any],
) -> None:
    from proctorlab.reports.sample_report import bound, sample_paper

    if len(results) > _MOST_REPORTED:
        raise InputError(
            f"A report holds at most {_MOST_REPORTED} samples. Choose some with --only."
        )
    papers = [sample_paper(own, unit, zones, curves.get(own.id, ())) for own in results]
    heading = letterhead(results[0].sample.detail("laboratory"), flags["logo"], flags["paper"])
    pdfs = [paper.pdf(heading) for paper in papers]
    write_file(flags["report"], bound(pdfs) if pdfs[1:] else pdfs[0])


def show_samples(
    results: Sequence[SampleResult],
    unit: Unit,
    zones: Sequence[Zone],
    curves: Mapping[str, list[Curve]],
    *,
    full: bool = False,
    as_json: bool = False,
) -> None:
    if as_json:
        each = (sample_json(r, words.zones_for(r, zones), curves.get(r.id, ())) for r in results)
        terminal.print_json({}, "samples", each)
        return
    dialect = Dialect(unit.us)
    if len(results) > 1:
        counts = Counter(own.status for own in results)
        tally = ", ".join(f"{count} {coloured(status)}" for status, count in counts.items())
        say(f"{bold(f'{len(results)} samples')}: {tally}\n")
        terminal.table(words.summary_grid(results, zones))
        say()
    if len(results) > 1 and not full:
        for own in [own for own in results if own.status != "ok"][:_MOST_EXPLAINED]:
            say(bold(own.id))
            terminal.findings((f for f in own.findings if f.severity != "note"), dialect)
        say("Use --full, --only ID or --report for each sample's figures and notes.")
        return
    for own in results:
        status = coloured(own.status, own.status.upper())
        say(f"{bold(own.id)}: {status}. {words.STATUS_WORDS[own.status]}")
        terminal.findings(own.findings, dialect)
        for part in words.parts_of(own, unit, zones, curves.get(own.id, ())):
            say(f"\n{bold(part.title)}")
            terminal.pairs(part.pairs)
            if part.grid:
                terminal.table(part.grid, dialect)
        say()
