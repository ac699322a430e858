"""`proctorlab calc`, whose subcommands are derived from the calculators' own descriptions."""

import re
import shlex
from typing import Any

import click

from proctorlab.cli import options, terminal
from proctorlab.cli.terminal import bold, say
from proctorlab.design.calculator import CALCULATORS, Calculator
from proctorlab.design.catalogue import by_group, run_typed
from proctorlab.design.inputs import Parameter
from proctorlab.design.usual import OUR_JUDGEMENT
from proctorlab.design.working import METRIC, Calculation, Display, split_key, with_ranges
from proctorlab.errors import InputError, capitalised
from proctorlab.reading.tables.details import flag_of
from proctorlab.reports import calculation_words as words
from proctorlab.writing.curves import findings_json


@click.group("calc", invoke_without_command=True)
@click.pass_context
def command(context: click.Context) -> None:
    """Calculators that show their working. With no name, lists them."""
    if context.invoked_subcommand is None:
        for group, calculators in by_group().items():
            say(bold(group))
            terminal.pairs([(f"{c.name:<18}", c.summary) for c in calculators])
        say("\nFor a calculator's inputs and an example: proctorlab calc NAME --help")


def _flag(parameter: Parameter) -> click.Option:
    about = capitalised(parameter.about.title)
    usual = parameter.about.usual
    hints = [words.hint(parameter), usual and f"usually {METRIC.span(parameter.key, usual)}"]
    hint = "; ".join(filter(None, hints))
    return click.Option(
        [flag_of(parameter.name), parameter.key.lower()],
        is_flag=parameter.form == "switch" or None,
        multiple=parameter.many,
        required=parameter.required,
        metavar="|".join(parameter.choices)
        or options.metavar("text" if parameter.form == "text" else parameter.unit.kind),
        help=f"{about}{f' ({hint})' if hint else ''}.",
    )


def _about_ranges(calculator: Calculator) -> str:
    """The end of a calculator's help."""
    if not (calculator.results or any(p.about.usual for p in calculator.parameters)):
        return ""
    rows = [
        f"  {re.sub('[_*]+', ' ', split_key(key)[0]).strip()}: {METRIC.span(key, usual)}"
        for key, usual in calculator.results.items()
    ]
    return "\n".join([*["\b", "Usual results:"] * bool(rows), *rows, "", OUR_JUDGEMENT])


def _subcommand(calculator: Calculator) -> click.Command:
    @options.units_flag
    @options.json_flag
    @click.option("--strict", is_flag=True, help="Exit with 1 if the result is invalid or fails.")
    def run(units: str | None, as_json: bool, strict: bool, **flags: Any) -> None:
        values = {p.key: flags[p.key.lower()] for p in calculator.parameters}
        typed = {
            key: "; ".join(v) if isinstance(v, tuple) else str(v) for key, v in values.items() if v
        }
        try:
            calculation, display = run_typed(calculator, typed, units)
        except InputError as error:
            flag = next(
                (flag_of(p.name) for p in calculator.parameters if p.key == error.field), None
            )
            raise InputError(f"{flag}: {error}" if flag else str(error)) from None
        if as_json:
            terminal.print_json(_as_json(calculator, calculation, display))
        else:
            _show(calculation, display)
        invalid = any(note.severity == "invalid" for note in calculation.notes)
        if strict and (invalid or calculation.values.get("verdict") == "fail"):
            raise click.exceptions.Exit(1)

    # Double quotes, which every shell on Windows also takes.
    example = " ".join(
        f'"{word}"' if " " in word else word for word in shlex.split(calculator.example)
    )
    text = (
        f"{calculator.summary}\n\n{calculator.help}\n\n\b\nproctorlab calc {calculator.name} "
        f"{example}"
    )
    return click.command(
        calculator.name,
        params=list(map(_flag, calculator.parameters)),
        help=text,
        epilog=_about_ranges(calculator),
    )(run)


def _as_json(calculator: Calculator, calculation: Calculation, display: Display) -> dict[str, Any]:
    keys = [column.key for column in calculation.columns]
    return {
        "calculator": calculator.name,
        "results": calculation.values,
        "table": [dict(zip(keys, row, strict=True)) for row in calculation.rows],
        "working": [f"{title}: {text}" for title, text in calculation.working(display)],
        "usual": {
            name: {line.key: [line.usual.low, line.usual.high] for line in lines if line.usual}
            for name, lines in (("inputs", calculation.given), ("results", calculation.lines))
        },
        "source": calculation.source,
        "findings": findings_json(calculation.findings_in(display)),
    }


def _show(calculation: Calculation, display: Display) -> None:
    terminal.pairs(words.results(calculation, display))
    if table := words.table(calculation, display):
        say()
        terminal.table(table)
    if calculation.notes:
        say()
        terminal.findings(calculation.findings_in(display))
    for title, rows in (
        ("Given", with_ranges(words.given(calculation, display), calculation.given, display)),
        ("Working", with_ranges(calculation.working(display), calculation.lines, display)),
    ):
        if rows:
            say(f"\n{bold(title)}")
            terminal.pairs(rows)
    say(f"\nSource: {calculation.source}.")


for _calculator in CALCULATORS.values():
    command.add_command(_subcommand(_calculator))
