"""Flags that several commands share."""

import gc
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import click

from proctorlab.api.files import read_options
from proctorlab.cli import terminal
from proctorlab.errors import InputError, capitalised, quoted
from proctorlab.numerals import Mark
from proctorlab.reading.cells.source import ReadOptions, Source, files_in, from_path, from_stream
from proctorlab.reading.layouts.record import Holds, is_layout
from proctorlab.reading.meaning.schema import Field
from proctorlab.reading.tables.details import flag_of
from proctorlab.reading.tables.refusal import question_about
from proctorlab.units import Kind, Unit, parse_quantity
from proctorlab.writing.output import suffix_of, write_file

_F = TypeVar("_F", bound=Callable[..., Any])
_T = TypeVar("_T")
_MARKS: dict[str, Mark] = {"point": ".", "comma": ","}

OUT_FILE = click.Path(dir_okay=False, path_type=Path)


def together(*decorators: Callable[[Any], Any]) -> Callable[[_F], _F]:
    def apply(function: _F) -> _F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def metavar(kind: str) -> str:
    """N is a number, and Q a number with its unit."""
    return {"text": "TEXT", "number": "N", "percent": "N"}.get(kind, "Q")


def detail_flags(fields: Iterable[Field]) -> Callable[[_F], _F]:
    """A flag for each detail that a file could also give."""

    def flag(field: Field) -> Callable[[Any], Any]:
        names = dict.fromkeys([flag_of(field.name), flag_of(field.name).replace("mould", "mold")])
        return click.option(
            *names,
            field.name,
            metavar=metavar(field.kind),
            help=f"{capitalised(field.title)}.",
        )

    return together(*map(flag, fields))


units_flag = click.option(
    "--units", metavar="UNIT", help="Show densities in pcf, kN/m3, Mg/m3, kg/m3 or g/cm3."
)
json_flag = click.option("--json", "as_json", is_flag=True, help="Print JSON, unrounded, in Mg/m³.")
terms_flag = click.option(
    "--terms", is_flag=True, help="Show where each test's peak and limits came from."
)
report_flags = together(
    click.option("--report", type=OUT_FILE, metavar="OUT.pdf", help="Write a PDF report."),
    click.option(
        "--logo",
        type=click.Path(exists=True, dir_okay=False, path_type=Path),
        help="Logo for the report.",
    ),
    click.option(
        "--paper",
        type=click.Choice(["a4", "letter"], False),
        help="Default: letter with US units, else a4.",
    ),
)
export_flag = click.option(
    "--export", type=OUT_FILE, metavar="OUT.csv|xlsx|ags", help="Export the results."
)
dates_flag = click.option(
    "--dates",
    type=click.Choice(["dmy", "mdy"]),
    help="Day or month first, where the file leaves it open.",
)
cell_flags = together(
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="HEADING=FIELD[:UNIT]",
        help="Map a column by its heading or letter, or a cell such as B2. FIELD may be ignore.",
    ),
    click.option(
        "--decimal",
        type=click.Choice(list(_MARKS)),
        help="The decimal mark, where the file leaves it open.",
    ),
    click.option("--encoding", metavar="NAME", help="The text's encoding, such as cp1252."),
)
reading_flags = together(
    cell_flags,
    click.option(
        "--layout",
        multiple=True,
        type=click.Path(exists=True, dir_okay=False, path_type=Path),
        metavar="NAME.toml",
        help="Read a file by this saved layout, if it is of that form.",
    ),
    click.option(
        "--save-layout",
        type=OUT_FILE,
        metavar="NAME.toml",
        help="Save how this form was read, with what --column says of it.",
    ),
)


def read_options_from(details: dict[str, Any], flags: dict[str, Any]) -> ReadOptions:
    mapping = {}
    for text in flags["columns"]:
        heading, _, field = text.rpartition("=")
        if not heading:
            raise InputError(
                f'--column {quoted(text)} needs a heading and a field, as in "MC=water".'
            )
        mapping[heading] = field
    return read_options(
        details,
        mapping,
        _MARKS.get(flags["decimal"]),
        flags["encoding"],
        flags.get("dates"),
        flags.get("layout", ()),
    )


def save_layout(
    flags: dict[str, Any], inputs: Sequence[Path | Source], holds: Holds, reading: ReadOptions
) -> None:
    if path := flags["save_layout"]:
        from proctorlab.reading.teaching import layout_of

        check_output(path, ["toml"], inputs)
        if len(inputs) > 1:
            raise InputError("--save-layout is of one form. Name just one file.")
        source = inputs[0] if isinstance(inputs[0], Source) else from_path(inputs[0])
        if path.exists() and not is_layout(from_path(path)):
            raise InputError(
                f"{path} is not a layout, and would be overwritten. Choose another name."
            )
        write_file(path, layout_of(source, holds, reading).encode())
        terminal.tell(f"Wrote {path}")


def asking(
    inputs: Sequence[Path | Source], reading: ReadOptions, read: Callable[[ReadOptions], _T]
) -> _T:
    """Cells pasted at a terminal with no headings get a question."""
    try:
        return read(reading)
    except InputError:
        from proctorlab.reading.sheet_maps import sheets_in

        pasted = inputs[0] if len(inputs) == 1 and isinstance(inputs[0], Source) else None
        question = pasted and sys.stdin.isatty() and question_about(sheets_in(pasted, reading))
        if not question or reading.columns:
            raise
        answer = click.prompt(
            f"{question.text} If so, is it dry or wet?",
            type=click.Choice(["dry", "wet", "no"]),
            err=True,
        )
        if answer == "no":
            raise
        return read(replace(reading, columns=question.answered(answer == "dry")))


def quantity(flag: str, text: str, kind: Kind) -> tuple[float, Unit]:
    try:
        return parse_quantity(text, kind)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def inputs_from(names: Sequence[str]) -> list[Path | Source]:
    """Files, the files in folders, and `-` for standard input."""
    if not names and sys.stdin.isatty():
        raise click.UsageError("Name a file or a folder, or - to paste cells from Excel.")
    inputs: list[Path | Source] = []
    for name in names or ["-"]:
        if name == "-":
            inputs.append(from_stream("standard input", sys.stdin.buffer))
        else:
            inputs += [file for path in _matching(name) for file in files_in(path)]
    return inputs


def _matching(name: str) -> list[Path]:
    """Windows leaves * and ? to the program. Brackets are common in names, so stay as they are."""
    path = Path(name)
    is_pattern = ("*" in path.name or "?" in path.name) and "**" not in path.name
    found = path.parent.glob(path.name.replace("[", "[[]")) if is_pattern else ()
    return sorted(match for match in found if not match.name.startswith("~$")) or [path]


def check_output(path: Path | None, kinds: Sequence[str], inputs: Sequence[Path | Source]) -> None:
    """Refuse a wrong name before any work is done, and never write over an input."""
    if path is not None:
        suffix_of(path, kinds)
        if path.exists() and any(isinstance(item, Path) and path.samefile(item) for item in inputs):
            raise InputError(f"{path} is one of the files being read. Choose another name.")


@contextmanager
def bulk_work() -> Iterator[None]:
    """Records hold no cycles, so collecting garbage among a million of them only costs time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
