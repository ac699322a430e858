"""Writing to the terminal, whatever its code page."""

import codecs
import io
import json
import shutil
import sys
import textwrap
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any

import click
import msgspec

from proctorlab.findings import Finding
from proctorlab.reports.curve_words import Grid
from proctorlab.reports.dialect import AS_WRITTEN, Dialect
from proctorlab.reports.text import printable

_COLOURS = (
    dict.fromkeys(("ok", "pass", "passed", "practical", "suitable"), "green")
    | dict.fromkeys(("warning", "undecided", "tight"), "yellow")
    | dict.fromkeys(
        ("invalid", "fail", "failed", "too-narrow", "unattainable", "unsuitable"), "red"
    )
)
_STAND_INS = {"×": "x", "·": ".", "−": "-", "–": "-", "±": "+/-", "°": "deg", "√": "sqrt"}
_STAND_INS |= {"ρ": "rho", "γ": "gamma", "π": "pi", "σ": "sigma", "Δ": "d", "≥": ">=", "≤": "<="}
_WIDEST_CELL = 40


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    plain = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return _STAND_INS.get(letter, plain or "?"), error.start + 1


def tolerate_any_console() -> None:
    """Print m3 for m³, and so on, where the console has no such letter."""
    codecs.register_error("proctorlab", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="proctorlab")


def say(text: str = "") -> None:
    click.echo(text, file=sys.stdout)


def tell(text: str) -> None:
    """A message that is no part of the result, so goes to standard error."""
    click.echo(printable(text), file=sys.stderr)


def bold(text: str) -> str:
    return click.style(printable(text), bold=True)


def coloured(word: str, text: str | None = None) -> str:
    colour = _COLOURS.get(word)
    return click.style(text or word, fg=colour, bold=True) if colour else text or word


def hanging(lead: str, text: str, indent: int) -> None:
    """Wrapped text after a lead, which is padded to `indent`."""
    width = max(min(shutil.get_terminal_size((100, 24)).columns, 110) - indent - 1, 30)
    lines = textwrap.wrap(printable(text), width, break_on_hyphens=False, break_long_words=False)
    padding = " " * max(indent - len(click.unstyle(lead)), bool(lead))
    say((lead + padding + f"\n{' ' * indent}".join(lines)).rstrip())


def pairs(rows: Sequence[tuple[str, str]]) -> None:
    indent = max((len(label) for label, _ in rows), default=0) + 4
    for label, text in rows:
        hanging(f"  {printable(label)}", text, indent)


def findings(found: Iterable[Finding], dialect: Dialect = AS_WRITTEN) -> None:
    for finding in found:
        message = f"{dialect.message(finding.message)} [{finding.code}]"
        hanging(f"  {coloured(finding.severity)}", message, 11)


def table(grid: Grid, dialect: Dialect = AS_WRITTEN) -> None:
    headings = list(map(dialect.words, grid.headings))
    last = len(headings) - 1
    rows = [
        [printable(cell, None if i == last else _WIDEST_CELL) for i, cell in enumerate(row)]
        for row in grid.rows
    ]
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]

    def line(cells: Sequence[str]) -> str:
        padded = (
            coloured(cell, cell.rjust(width))
            if numeric
            else coloured(cell) + " " * (width - len(cell))
            for cell, width, numeric in zip(cells, widths, grid.numeric, strict=True)
        )
        return ("  " + "  ".join(padded)).rstrip()

    say("\n".join([bold(line(headings)), *map(line, rows)]))


def print_json(head: dict[str, Any], key: str | None = None, items: Iterable[Any] = ()) -> None:
    """One JSON object, in ASCII. A long list under `key` is written as it is made."""
    opening = _encoded({"schema": 1, **head})
    if key is None:
        say(opening)
        return
    sys.stdout.write(f'{opening[:-1]},"{key}":[')
    remaining, joint = iter(items), ""
    while batch := list(islice(remaining, 200)):
        sys.stdout.write(joint + _encoded(batch)[1:-1])
        joint = ",\n"
    say("]}")


def _encoded(value: Any) -> str:
    """msgspec writes floats five times as fast as the standard library does."""
    return msgspec.json.encode(value).decode().encode("ascii", "json-escape").decode()


def _json_escape(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return json.dumps(error.object[error.start : error.end])[1:-1], error.end


codecs.register_error("json-escape", _json_escape)


@contextmanager
def progress(label: str, length: int, long: bool) -> Iterator[Callable[[], None]]:
    """A bar on standard error, if the work is `long` and someone is watching."""
    with click.progressbar(
        length=length,
        label=label,
        file=sys.stderr,
        hidden=not (long and sys.stderr.isatty()),
        update_min_steps=max(length // 200, 1),
    ) as bar:
        yield lambda: bar.update(1)


def tracked(label: str, items: Sequence[Any], long_from: int) -> Iterator[Any]:
    with progress(label, len(items), len(items) >= long_from) as step:
        for item in items:
            yield item
            step()
