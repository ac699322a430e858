"""A judged log on the terminal, result first."""

from proctorlab.cli import terminal
from proctorlab.cli.curve_view import show_columns
from proctorlab.cli.terminal import bold, coloured, say
from proctorlab.errors import listed
from proctorlab.field.log import Log
from proctorlab.field.results import Result
from proctorlab.field.statements import Statements
from proctorlab.field.terms import terms_of
from proctorlab.reports import field_words as words

_MOST_ROWS = 2000
_MOST_EXPLAINED = 200


def show_log(log: Log, columns: list[tuple[tuple[str, str], ...]], *, terms: bool = False) -> None:
    results, still_open = log.results, log.open_results
    dialect = words.dialect_of(log)
    counts = ", ".join(
        f"{count} {coloured(verdict)}" for verdict, count in words.tally(results).items() if count
    )
    say(
        f"{bold(f'{len(results):,} test' + 's' * (len(results) > 1))}: {counts}. "
        f"{len(log.open_items) or 'None'} still open.\n"
    )
    if unread := words.not_understood_words(result.findings for result in results):
        say(bold("Not understood"))
        terminal.pairs([(count, dialect.words(text)) for count, text in unread])
        say()
    terminal.pairs([*words.basis(log, results), *map(words.frequency_words, log.frequencies)])
    if steps := words.next_steps(still_open):
        say(f"\n{bold('Open, and what to do')}")
        terminal.pairs(
            [
                (f"{result.test.id[:30]} {dialect.day(result.test.date)}", dialect.message(step))
                for result, step in steps[:_MOST_EXPLAINED]
            ]
        )
        _say_rest(len(steps), _MOST_EXPLAINED)
    say()
    terminal.table(words.tests_grid(log, range(min(len(results), _MOST_ROWS))), dialect)
    _say_rest(len(results), _MOST_ROWS)
    if words.is_corrected(results):
        say(f"  {words.FRACTION_KEY}")
    remarks: dict[str, list[str]] = {}
    for result in results:
        for finding in result.findings:
            if finding.message != result.next_step and not words.is_said_first(finding):
                remarks.setdefault(f"{finding.message} [{finding.code}]", []).append(
                    result.test.id[:30]
                )
    if remarks:
        say(f"\n{bold('Remarks')}")
        shown = list(remarks.items())[:_MOST_EXPLAINED]
        terminal.pairs(
            [
                (ids[0] + (f" and {len(ids) - 1} more" if ids[1:] else ""), dialect.message(text))
                for text, ids in shown
            ]
        )
        _say_rest(len(remarks), _MOST_EXPLAINED)
    noted = [
        (r.test.id[:30], text)
        for r in results[:_MOST_ROWS]
        if (text := words.noted_words(r.test, dialect))
    ]
    if noted:
        say(f"\n{bold('Noted in the log')}")
        terminal.pairs(noted[:_MOST_EXPLAINED])
        _say_rest(len(noted), _MOST_EXPLAINED)
    if terms:
        _show_terms(log)
    if log.lots:
        say(f"\n{bold('Lots')}")
        terminal.table(words.lots_grid(log.lots[:_MOST_ROWS]))
        _say_rest(len(log.lots), _MOST_ROWS)
    if log.findings:
        say(f"\n{bold('Findings')}")
        terminal.findings(log.findings[:_MOST_EXPLAINED], dialect)
    say()
    show_columns(columns, dialect)


def _show_terms(log: Log) -> None:
    alike: dict[Statements, list[Result]] = {}
    for result in log.results:
        alike.setdefault(terms_of(result), []).append(result)
    for own in list(alike.values())[:_MOST_EXPLAINED]:
        names = listed([result.test.id[:30] for result in own], most=20)
        say(f"\n{bold(f'Terms of {names}')}")
        terminal.table(words.terms_grid(own[0], log.unit))
    _say_rest(len(alike), _MOST_EXPLAINED)


def _say_rest(count: int, shown: int) -> None:
    if count > shown:
        say(f"  ... and {count - shown:,} more. Use --export or --json for them all.")
