"""What the jobs share in taking files and options."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, cast

from proctorlab.disk import path_of
from proctorlab.errors import InputError
from proctorlab.numerals import Mark
from proctorlab.reading.cells.dates import Order
from proctorlab.reading.cells.source import ReadOptions, from_path
from proctorlab.reading.layouts.record import read_layout

if TYPE_CHECKING:
    from proctorlab.reports.pdf import Letterhead, Paper

FileName = str | PathLike[str]


def read_options(
    details: Mapping[str, str | float | None],
    columns: Mapping[str, str] | None,
    decimal: str | None,
    encoding: str | None,
    dates: str | None = None,
    layout: FileName | Sequence[FileName] | None = None,
) -> ReadOptions:
    if decimal not in (None, ".", ","):
        raise InputError('The decimal mark must be "." or ",".', field="decimal")
    if dates not in (None, "dmy", "mdy"):
        raise InputError('The order of dates must be "dmy" or "mdy".', field="dates")
    paths = [layout] if isinstance(layout, str | PathLike) else layout or ()
    layouts = tuple(from_path(path_of(path)) for path in paths)
    for source in layouts:
        read_layout(source)
    given = {name: str(value) for name, value in details.items() if value is not None}
    return ReadOptions(
        given=given,
        columns=columns or {},
        decimal=cast(Mark | None, decimal),
        encoding=encoding,
        dates=cast(Order | None, dates),
        layouts=layouts,
    )


def first_problem(problems: list[str]) -> InputError:
    """One message for input of which nothing could be read."""
    problems = list(dict.fromkeys(problems)) or ["No file was given."]
    more = f" ({len(problems) - 1} more could not be read either.)" if len(problems) > 1 else ""
    return InputError(problems[0] + more)


def letterhead(laboratory: str, logo: FileName | None, paper: "Paper | None") -> "Letterhead":
    from proctorlab.reports.pdf import Letterhead

    return Letterhead(
        laboratory=laboratory, logo=from_path(path_of(logo)).data if logo else None, paper=paper
    )
