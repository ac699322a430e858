"""Curves on the terminal, result first."""

from collections import Counter

from proctorlab.cli import terminal
from proctorlab.cli.terminal import bold, coloured, say
from proctorlab.findings import Finding
from proctorlab.lab.curve import Curve
from proctorlab.reports import curve_words as words
from proctorlab.reports.dialect import AS_WRITTEN, Dialect
from proctorlab.reports.text import printable
from proctorlab.writing.curves import common_unit

_MOST_EXPLAINED = 40
_MOST_LAYOUTS = 5


def show_curves(curves: list[Curve], *, full: bool) -> None:
    if len(curves) > 1:
        _show_summary(words.worst_curves_first(curves), explain=not full)
    for curve in curves if full or len(curves) == 1 else ():
        _show_curve(curve)
    show_columns([curve.test.columns for curve in curves], Dialect(common_unit(curves).us))


def _show_curve(curve: Curve) -> None:
    standing, dialect = words.standing(curve), words.dialect_of(curve)
    status = coloured(standing, standing.upper())
    say(f"{bold(curve.id)}: {status}. {printable(words.status_words(curve))}\n")
    peaks = words.peaks(curve)
    rows = []
    if curve.peak:
        first = peaks.pop(0)
        rows = [
            (f"Maximum dry {words.density_name(curve.unit)}", first.density),
            (dialect.words("Optimum water content"), first.water),
        ]
    else:
        say(f"  {bold(words.no_peak_words(curve))}")
    rows += [(peak.title, f"{peak.density} at {peak.water}") for peak in peaks]
    terminal.pairs(rows + (words.facts(curve) if curve.points or curve.peak else []))
    if curve.findings:
        say(f"\n{bold('Findings')}")
        terminal.findings(curve.findings, dialect)
    if curve.points:
        say(f"\n{bold('Review')}")
        for step in curve.steps:
            remark = f": {dialect.words(step.remark)}" if step.remark else ""
            say(f"  {step.number} {dialect.words(step.title):<29}{coloured(step.result)}{remark}")
        say()
        terminal.table(words.points_grid(curve), dialect)
    say()


def _show_summary(curves: list[Curve], explain: bool) -> None:
    counts = Counter(map(words.standing, curves))
    tally = ", ".join(f"{count} {coloured(status)}" for status, count in counts.items())
    say(f"{bold(f'{len(curves)} tests')}: {tally}\n")
    terminal.table(words.summary_grid(curves, common_unit(curves)))
    say()
    if not explain:
        return
    doubtful = [curve for curve in curves if curve.status != "ok"]
    for curve in doubtful[:_MOST_EXPLAINED]:
        say(bold(curve.id))
        serious = (finding for finding in curve.findings if finding.severity != "note")
        terminal.findings(serious, words.dialect_of(curve))
    if len(doubtful) > _MOST_EXPLAINED:
        say(f"... and {len(doubtful) - _MOST_EXPLAINED} more with warnings or worse.")
    show_reading_notes(
        [f for curve in curves for f in curve.findings if f.code in ("reading", "gs-assumed")],
        Dialect(common_unit(curves).us),
    )
    say("Use --full, --only ID, --report or --export for every point, step and note.\n")


def show_reading_notes(findings: list[Finding], dialect: Dialect = AS_WRITTEN) -> None:
    notes = list(dict.fromkeys(finding for finding in findings if finding.severity == "note"))
    if notes:
        say(f"\n{bold('Inferred or skipped')}")
        terminal.findings(notes[:_MOST_EXPLAINED], dialect)
        say()


def show_columns(layouts: list[tuple[tuple[str, str], ...]], dialect: Dialect) -> None:
    for columns in list(dict.fromkeys(filter(None, layouts)))[:_MOST_LAYOUTS]:
        say(bold("How the file was read"))
        terminal.pairs([(heading, dialect.words(meaning)) for heading, meaning in columns])
