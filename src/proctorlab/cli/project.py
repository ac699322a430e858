"""`proctorlab project`"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from proctorlab.cli import options, project_reports, terminal
from proctorlab.cli.curve_view import show_curves
from proctorlab.cli.field_view import show_log
from proctorlab.cli.project_reports import PROJECT, REASON, WHO, say_outdated
from proctorlab.cli.sample import show_samples
from proctorlab.errors import InputError, listed
from proctorlab.project import creating, history, outputs, queries, samples
from proctorlab.project.database import Database
from proctorlab.project.importing import Batch, import_batch
from proctorlab.project.outdating import catch_up, changing, rejudge_in_turn
from proctorlab.project.revisions import settings_of, specification_of
from proctorlab.project.stored import Settings
from proctorlab.reading.cells.source import Source, from_path
from proctorlab.reading.recognise import contents_of
from proctorlab.reading.worksheet.fields import WORKSHEET
from proctorlab.reports.curve_words import Grid
from proctorlab.reports.dialect import Dialect
from proctorlab.reports.field_words import not_understood_words
from proctorlab.units import unit_named
from proctorlab.writing.curves import curve_json
from proctorlab.writing.field import summary_json, tests_json
from proctorlab.writing.output import suffix_of, write_file

_DETAILS = [WORKSHEET.fields[name] for name in ("gs", "method", "mould_mass", "mould_volume")]
_MOST_CHANGES = 200


@click.group("project")
def command() -> None:
    """Keep a whole job in one file.

    \b
    proctorlab project create job.proctorlab --job "Ring road" --units pcf
    proctorlab project import job.proctorlab lab.xlsx spec.toml log.csv
    proctorlab project report job.proctorlab summary.pdf
    """


for _own in project_reports.COMMANDS:
    command.add_command(_own)


@command.command()
@PROJECT
@click.option("--job", default="", help="The job's name.")
@click.option("--laboratory", default="", help="Name for the reports.")
@click.option("--address", default="", help="The laboratory's.")
@click.option("--job-number", default="")
@click.option("--site", default="")
@click.option("--client", default="")
@click.option("--contact", default="", help="The client's.")
@click.option("--contractor", default="")
@options.units_flag
@WHO
def create(project: Path, units: str | None, who: str, **details: Any) -> None:
    """Make a new project file."""
    settings = Settings(units=unit_named(units or "Mg/m³", "density").symbol, **details)
    creating.create(project, settings, who)
    terminal.say(f"Made {project}")


@command.command("import")
@PROJECT
@click.argument("files", nargs=-1, required=True)
@click.option(
    "--as",
    "content",
    type=click.Choice(["curves", "field", "specification"]),
    help="What the files hold, if not what they seem to.",
)
@click.option(
    "--skip-unreadable", is_flag=True, help="Import the rest when some tests cannot be read."
)
@click.option(
    "--replace",
    is_flag=True,
    help="The files are right where others differ; delete what they no longer have.",
)
@options.dates_flag
@options.reading_flags
@options.detail_flags(_DETAILS)
@REASON
@WHO
def import_files(project: Path, **flags: Any) -> None:
    """Add worksheets, logs and a specification: all of them, or nothing.

    A .json archive from `project export` is imported whole, into a PROJECT that does not exist yet.
    """
    inputs = options.inputs_from(flags["files"])
    if isinstance(inputs[0], Path) and inputs[0].suffix.lower() == ".json":
        if len(inputs) > 1:
            raise InputError("An archive is imported by itself.")
        creating.restore(project, inputs[0])
        terminal.say(f"Made {project} from {inputs[0]}")
        return
    database, batch, outdated = Database.open(project), Batch(), list[str]()
    given = {field.name: flags[field.name] for field in _DETAILS}
    with options.bulk_work():
        with database.reading() as db:
            remembered = settings_of(db).remembered
        for item in inputs:
            source = item if isinstance(item, Source) else from_path(item)
            reading = replace(
                options.read_options_from({}, flags), remembered=(*batch.layouts, *remembered)
            )
            contents = (
                {flags["content"]: frozenset[str]()}
                if flags["content"]
                else contents_of(source, reading)
            )
            before = len(batch.curves), len(batch.samples)
            if "curves" in contents:
                reading = replace(reading, given=options.read_options_from(given, flags).given)
            batch.read(source, contents, reading)
            kinds = [own for own in contents if own != "curves" or len(batch.curves) > before[0]]
            held = [*kinds, *["samples"] * (len(batch.samples) > before[1])] or list(contents)
            terminal.tell(f"Reading {source.name} as {' and '.join(held)}")
            options.save_layout(
                flags, inputs, "field" if "field" in contents else "curves", reading
            )
        names = [item.name for item in inputs]
        reason = flags["reason"] or f"Import of {listed(names, most=3)}."
        with changing(database, flags["who"], reason, outdated) as db:
            outcome = import_batch(
                db,
                batch,
                flags["who"],
                skip_unreadable=flags["skip_unreadable"],
                replacing=flags["replace"],
            )
        with database.reading() as db:
            pending, dialect = queries.count(db, "pending"), Dialect(settings_of(db).unit.us)
    unread = not_understood_words(test.findings for log in batch.logs for test in log.tests)
    for note in (*batch.problems[:_MOST_CHANGES], *dict.fromkeys(batch.notes)):
        terminal.tell(dialect.words(note))
    terminal.hanging("", str(outcome), 0)
    if unread:
        terminal.say(terminal.bold("Not understood"))
        terminal.pairs([(count, dialect.words(text)) for count, text in unread])
    if pending:
        terminal.say(
            f"{pending:,} issued verdicts or figures would now differ: see `proctorlab project "
            f"rejudge`."
        )
    say_outdated(outdated)


@command.command("list")
@PROJECT
@click.argument(
    "what",
    type=click.Choice(["tests", "curves", "samples", "history", "reports", "review"]),
    default="tests",
)
@options.json_flag
@options.terms_flag
def list_records(project: Path, what: str, as_json: bool, terms: bool) -> None:
    """Show the tests, curves, samples, latest changes, issued reports, or what awaits review."""
    with Database.open(project).reading() as db, options.bulk_work():
        if what == "history":
            found = history.changes(db, _MOST_CHANGES, as_stored=as_json)[0]
            _show_history(found, as_json, Dialect.of(settings_of(db).unit))
        elif what == "reports":
            project_reports.show_reports(db, as_json)
        elif what == "review":
            project_reports.show_queue(db, as_json)
        elif what == "samples" and (as_json or queries.count(db, what)):
            results, zones = [*samples.results_of(db).values()][::-1], specification_of(db).zones
            curves = {own.id: samples.curves_of(db, own.id) for own in results}
            show_samples(results, settings_of(db).unit, zones, curves, as_json=as_json)
        elif what == "curves" and as_json:
            terminal.print_json({}, "curves", map(curve_json, queries.curves(db)))
        elif as_json:
            log = queries.issued_log(db)
            terminal.print_json(summary_json(log), "tests", tests_json(log))
        elif not queries.count(db, what):
            terminal.say(f"The project has no {what} yet.")
        elif what == "curves":
            show_curves(queries.curves(db), full=False)
        else:
            show_log(queries.issued_log(db), [], terms=terms)


def _show_history(found: list[history.Change], as_json: bool, dialect: Dialect) -> None:
    names = ("at", "who", "action", "kind", "name", "reason")
    if as_json:
        entries = (
            {name: getattr(c.revision, name) for name in names} | {"differences": c.differences}
            for c in found
        )
        terminal.print_json({}, "changes", entries)
        return
    rows = [
        [
            dialect.time(r.at),
            r.who,
            r.action,
            r.kind,
            r.name,
            "; ".join(f"{what}: {old or '-'} to {new or '-'}" for what, old, new in changed[:6]),
        ]
        for r, changed, _ in found
    ]
    terminal.table(Grid(["When", "Who", "Did", "To", "Named", "Changes"], rows, [False] * 6))


@command.command()
@PROJECT
@click.option("--apply", is_flag=True, help="Issue the new verdicts.")
@REASON
@WHO
def rejudge(project: Path, apply: bool, reason: str, who: str) -> None:
    """List the tests that would now be judged otherwise."""
    database, outdated = Database.open(project), list[str]()
    with options.bulk_work():
        catch_up(database, outdated)
        with database.reading() as db:
            waiting, reminder = queries.pending_rows(db, -1), queries.imported_by_format_1(db)
            said = Dialect.of(settings_of(db).unit).message
        rows = [[row["name"], said(row["before"]), said(row["after"])] for row in waiting]
        if apply:
            why = reason or "Judged again by the latest curves, specification and logs."
            rejudge_in_turn(database, [row["record"] for row in waiting], who, why, outdated)
    if rows:
        terminal.table(
            Grid(["Test", "As issued", "Now" if apply else "Would be"], rows, [False] * 3)
        )
    done = "judged again" if apply else "would change; --apply makes it so"
    terminal.say(f"{len(rows):,} test{'s' * (len(rows) != 1)} {done}.")
    if reminder:
        terminal.hanging("", reminder, 0)
    say_outdated(outdated)


@command.command()
@PROJECT
@click.argument("out", type=options.OUT_FILE)
def export(project: Path, out: Path) -> None:
    """Write everything, history included, as .json; or the results as .xlsx or .ags."""
    options.check_output(out, outputs.EXPORT_KINDS, [project])
    with options.bulk_work():
        write_file(
            out, outputs.export(Database.open(project), suffix_of(out, outputs.EXPORT_KINDS))
        )
    terminal.say(f"Wrote {out}")


@command.command()
@PROJECT
@click.argument("out", type=options.OUT_FILE)
def backup(project: Path, out: Path) -> None:
    """Copy the project safely, even while it is in use."""
    Database.open(project).back_up(out)
    terminal.say(f"Wrote {out}")
