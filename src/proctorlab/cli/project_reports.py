"""`proctorlab project`: diaries, an engineer's decisions, and issued reports."""

import sqlite3
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import click

from proctorlab.cli import options, terminal
from proctorlab.errors import InputError, listed, quoted
from proctorlab.field.decisions import DecisionKind
from proctorlab.field.specification import name_key
from proctorlab.firm.gauges import count_of, with_count
from proctorlab.firm.store import Store
from proctorlab.project import creating, deciding, diaries, issuing, outputs, register, review
from proctorlab.project.database import Database
from proctorlab.project.issuing import Subject
from proctorlab.project.judging import Bench
from proctorlab.project.outdating import ReasonNeededError, changing
from proctorlab.project.revisions import revision_of, settings_of
from proctorlab.project.stored import ReportKind
from proctorlab.reading.cells.dates import read_date
from proctorlab.reports.curve_words import Grid
from proctorlab.reports.daily_report import gauge_words
from proctorlab.reports.dialect import Dialect
from proctorlab.reports.pdf import report_title
from proctorlab.writing.output import write_file

PROJECT = click.argument("project", type=options.OUT_FILE)
WHO = click.option("--who", default=creating.login_name, help="Your name, for the history.")
REASON = click.option("--reason", default="", help="Why, if this changes an issued report.")
_DAY = click.option("--day", metavar="YYYY-MM-DD", help="That day's report.")
_FINAL = click.option("--final", is_flag=True, help="The final report.")


def say_outdated(numbers: list[str]) -> None:
    if numbers:
        terminal.say(f"Now outdated: {listed(sorted(numbers), most=8)}. Issue a revision of each.")


def _record(db: sqlite3.Connection, table: str, name: str) -> int:
    row = db.execute(f"SELECT record FROM {table} WHERE name_key = ?", (name_key(name),)).fetchone()
    if row is None:
        raise InputError(f"The job has no {table[:-1]} called {quoted(name)}.")
    return int(row[0])


def _day(database: Database, text: str) -> date:
    """In a US job, 03/04/2026 is in March."""
    with database.reading() as db:
        return read_date(text, "mdy" if settings_of(db).unit.us else None)


def _only_one(flags: dict[str, object], *, or_none: bool = False) -> None:
    if (given := sum(map(bool, flags.values()))) > 1 or not (given or or_none):
        raise InputError(f"Give one of {listed([f'--{name}' for name in flags], 'or')}.")


def report_json(entry: register.Entry) -> dict[str, Any]:
    report = entry.report
    return {
        "number": report.number,
        "revision": report.revision,
        "status": entry.status,
        "sha256": report.sha256,
        "kind": report.kind,
        "title": report.title,
        "day": report.subject if report.kind == "daily" else None,
        "issued": str(report.day),
        "who": report.who,
        "reason": report.reason,
        "changes": report.changes,
        "outdated_by": report.outdated or None,
    }


def show_reports(db: sqlite3.Connection, as_json: bool) -> None:
    entries, dialect = register.entries(db)[::-1], Dialect(settings_of(db).unit.us)
    if as_json:
        terminal.print_json({}, "reports", map(report_json, entries))
        return
    rows = [
        [
            own.number,
            str(own.revision),
            register.title_of(own, dialect),
            dialect.day(own.day),
            own.who,
            status,
        ]
        for _, own, status in entries
    ]
    headings = ["Number", "Revision", "Report", "Issued", "By", "Status"]
    if rows:
        terminal.table(Grid(headings, rows, [False] * 6))
    else:
        terminal.say("No report has been issued yet.")


def show_queue(db: sqlite3.Connection, as_json: bool) -> None:
    waiting = review.queue(db)
    if as_json:
        entries = (
            {"kind": own.subject.kind, "name": own.name, "doubts": own.doubts}
            | {"outdated": own.outdated or None}
            for own in waiting
        )
        terminal.print_json({}, "review", entries)
        return
    rows = [[own.subject.kind, own.name, own.outdated, own.doubt_words] for own in waiting]
    terminal.table(Grid(["Report", "Of", "Outdated", "Doubts"], rows, [False] * 4))


@click.command()
@PROJECT
@click.argument("out", type=options.OUT_FILE)
@_DAY
@click.option("--curves", is_flag=True, help="The laboratory reports.")
@_FINAL
@click.option("--number", help="An issued report, just as it was sent.")
@click.option("--revision", type=click.IntRange(0), help="With --number. Default: the latest.")
def report(project: Path, out: Path, **flags: Any) -> None:
    """Write a PDF: by default, a summary of all the tests. All but an issued one are drafts."""
    options.check_output(out, ["pdf"], [project])
    if flags["revision"] is not None and not flags["number"]:
        raise InputError("--revision goes with --number.")
    kinds = {name: flags[name] for name in ("final", "number", "curves")}
    _only_one(kinds | {"day": flags["day"] and not flags["curves"]}, or_none=True)
    database = Database.open(project)
    if flags["number"]:
        with database.reading() as db:
            entry = register.numbered(db, flags["number"], flags["revision"])
            pdf = register.document(db, entry.report.sha256)
        if entry.status != "current":
            terminal.tell(f"This report is {entry.status}.")
    elif flags["curves"]:
        pdf = outputs.curves_pdf(database)
    else:
        day = _day(database, flags["day"]) if flags["day"] else None
        pdf = outputs.field_pdf(database, day, final=flags["final"])
    write_file(out, pdf)
    terminal.say(f"Wrote {out}")


@click.command()
@PROJECT
@_DAY
@click.option("--curve", metavar="NAME", help="That curve's report.")
@click.option("--sample", metavar="NAME", help="That sample's report, with its curves.")
@_FINAL
@click.option("--who", required=True, help="Who authorises it.")
@click.option("--reason", default="", help="Why it is revised, if it has been issued before.")
@options.json_flag
def issue(project: Path, who: str, reason: str, as_json: bool, **which: Any) -> None:
    """Number a report and keep it, or issue a revision of one."""
    _only_one(which)
    database, subject = Database.open(project), Subject("final")
    if which["day"]:
        subject = Subject("daily", str(_day(database, which["day"])))
    elif not which["final"]:
        kind: ReportKind = "curve" if which["curve"] else "sample"
        with database.reading() as db:
            subject = Subject(kind, str(_record(db, f"{kind}s", which[kind])))
    try:
        entry = issuing.issue(database, subject, who, reason)
    except InputError as error:
        raise InputError(f"--{error.field}: {error}" if error.field else str(error)) from None
    if as_json:
        said = report_json(entry)
        terminal.print_json(said, "changes", said.pop("changes"))
        return
    own = entry.report
    terminal.say(f"Issued {report_title(own.number, own.revision)}.")
    for change in own.changes:
        terminal.hanging("  ", change, 2)
    terminal.say(f"To get it: proctorlab project report JOB OUT.pdf --number {own.number}")


@click.command()
@PROJECT
@click.argument("pdf", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.pass_context
def verify(context: click.Context, project: Path, pdf: Path) -> None:
    """Tell whether a PDF is an issued report, unaltered. Exits with 1 if it is not."""
    with Database.open(project).reading() as db, pdf.open("rb") as file:
        entry = register.recognised(db, file)
        terminal.hanging("", register.recognition_words(entry, Dialect(settings_of(db).unit.us)), 0)
    context.exit(0 if entry else 1)


@click.command()
@PROJECT
@click.option("--accept", metavar="TEST", help="Accept a failure, with its failed retests.")
@click.option("--void", metavar="TEST", help="Void a test.")
@click.option("--acknowledge", metavar="CURVE", help="Acknowledge a curve's warnings.")
@click.option("--withdraw", is_flag=True, help="Take that decision back.")
@click.option("--who", required=True, help="The engineer.")
@click.option("--reason", required=True, help="The reports will show it.")
def decide(project: Path, who: str, reason: str, withdraw: bool, **which: str) -> None:
    """Record an engineer's decision. An accepted failure is never shown as a pass."""
    _only_one({**which})
    kinds: dict[str, DecisionKind] = {"accept": "accepted", "void": "voided"}
    [(verb, name)] = (pair for pair in which.items() if pair[1])
    kind, told = kinds.get(verb, "acknowledged"), list[str]()
    if not reason.strip():
        raise InputError("--reason: Give the reason. The reports will show it.")
    with changing(Database.open(project), who, reason, told) as db:
        record = _record(db, "tests" if verb in kinds else "curves", name)
        if withdraw:
            deciding.withdraw(db, record, who, kind)
        else:
            deciding.decide(db, (record, revision_of(db, record).revision), kind, who, reason)
    terminal.say(f"{quoted(name)} is {'no longer ' * withdraw}{kind}.")
    say_outdated(told)


@click.command()
@PROJECT
@click.argument("day", metavar="YYYY-MM-DD")
@click.option("--weather")
@click.option("--technician")
@click.option("--contractor", help="If it is not the job's usual one.")
@click.option("--narrative", help="What was done and seen.")
@click.option("--gauge", default="", help="The gauge that was counted.")
@click.option("--density-count", type=float)
@click.option("--moisture-count", type=float)
@click.option("--calibrated", metavar="YYYY-MM-DD", help="When the gauge was.")
@REASON
@WHO
def diary(project: Path, day: str, who: str, reason: str, gauge: str, **flags: Any) -> None:
    """Write a day's diary, for its report. What is not given stays as it was."""
    counts = flags.pop("density_count"), flags.pop("moisture_count")
    calibrated, told = flags.pop("calibrated"), list[str]()
    if (gauge or calibrated) and counts == (None, None):
        raise InputError("Give the gauge's --density-count and --moisture-count too.")
    database = Database.open(project)
    when, calibrated = _day(database, day), calibrated and _day(database, calibrated)
    try:
        with changing(database, who, reason, told) as db:
            own = diaries.diary_of(db, when)
            own = replace(own, **{name: text for name, text in flags.items() if text is not None})
            if counts != (None, None):
                was = count_of(Store(project.resolve().parent).read(), gauge, own)
                count = replace(
                    was,
                    density=was.density if counts[0] is None else counts[0],
                    moisture=was.moisture if counts[1] is None else counts[1],
                    calibrated=calibrated or was.calibrated,
                )
                own = with_count(own, count)
            diaries.save_diary(db, own, who)
            said = list(gauge_words(own, [], Bench(db).counts, settings_of(db).unit.us))
    except ReasonNeededError as error:
        raise InputError(f"{error} Say why, with --reason.") from None
    terminal.say(f"Saved the diary of {own.day}.")
    terminal.pairs(said)
    say_outdated(told)


COMMANDS = (report, issue, verify, decide, diary)
