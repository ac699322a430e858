"""A tolerant reader of AGS3 and AGS4 groups. Only the groups asked for are parsed."""

import csv
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from proctorlab.errors import InputError
from proctorlab.reading.cells import limits

_AGS3_GROUP = re.compile(r'^[ \t]*"?\*\*\??([A-Z0-9]{2,8})"?[ \t,;"]*$', re.MULTILINE)
_AGS4_GROUP = re.compile(
    r'^[ \t]*"?GROUP"?[ ]*[,;\t][ ]*"?([A-Z0-9]{2,8})"?[ \t,;"]*$', re.MULTILINE
)
_AGS4_ROW = re.compile(r'\s*"?(HEADING|UNIT|TYPE|DATA)"?\s*[,;\t]')
_AGS4_NAMES = {"HOLE_ID": "LOCA_ID"}


@dataclass(slots=True)
class Row:
    line: int
    values: dict[str, str]
    units: dict[str, str]
    fault: str = ""

    def __getitem__(self, heading: str) -> str:
        return " ".join(self.values.get(heading, "").split())

    def place(self, heading: str) -> str:
        return f"line {self.line}, {heading}"


@dataclass(slots=True)
class _Group:
    headings: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)

    def add(self, line: int, cells: list[str]) -> None:
        count = len(self.headings)
        fault = ""
        if len(cells) < count or any(cells[count:]):
            fault = f"Line {line} has {len(cells)} values for {count} headings."
        self.rows.append(
            Row(line, dict(zip(self.headings, cells, strict=False)), self.units, fault)
        )


def _unix(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def is_ags(text: str) -> bool:
    start = _unix(text[:20_000])
    return bool(_AGS3_GROUP.search(start) or (_AGS4_GROUP.search(start) and "HEADING" in start))


def read_groups(text: str, wanted: Collection[str]) -> dict[str, list[Row]]:
    """The rows of each wanted group, with AGS4's names for the headings."""
    text = _unix(text)
    limits.check_extent(text.count("\n"), 1)
    # An AGS3 dictionary has rows that start with "GROUP", so its own marker must decide.
    is_ags3 = _AGS3_GROUP.search(text[:20_000]) is not None
    starts = list((_AGS3_GROUP if is_ags3 else _AGS4_GROUP).finditer(text))
    groups: dict[str, list[Row]] = {name: [] for name in wanted}
    line, counted = 1, 0
    for start, end in zip(starts, [*(s.start() for s in starts[1:]), len(text)], strict=True):
        if start[1] in wanted:
            line, counted = line + text.count("\n", counted, start.end()), start.end()
            lines = [
                (line + i, row)
                for i, row in enumerate(text[counted:end].split("\n"))
                if row.strip(' \t,;"')
            ]
            groups[start[1]] += (_ags3_group if is_ags3 else _ags4_group)(lines).rows
    return groups


def _cells(line: int, text: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([text.strip(" ")], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise InputError(f"Line {line} is too long to be a row of AGS data.") from None


def _separator(lines: list[tuple[int, str]]) -> str:
    return max(",;\t", key=lines[0][1].count) if lines else ","


def _ags4_group(lines: list[tuple[int, str]]) -> _Group:
    group, separator = _Group(), _separator(lines)
    for line, text in _rejoined(lines):
        kind, *cells = _cells(line, text, separator)
        if kind.strip() == "HEADING":
            group.headings = [cell.strip() for cell in cells if cell.strip()]
        elif kind.strip() == "UNIT":
            group.units.update(zip(group.headings, cells, strict=False))
        elif kind.strip() == "DATA":
            group.add(line, cells)
        elif kind.strip() != "TYPE":
            raise InputError(
                f"Line {line} does not start with HEADING, UNIT, TYPE or DATA. Mend it."
            )
    return group


def _rejoined(lines: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Put back together a row that has a line break inside a remark."""
    parts: list[str] = []
    first = quotes = 0
    for line, text in lines:
        if parts and (quotes % 2 == 0 or _AGS4_ROW.match(text)):
            yield first, " ".join(parts)
            parts = []
        if not parts:
            first, quotes = line, 0
        parts.append(text)
        quotes += text.count('"')
    if parts:
        yield first, " ".join(parts)


def _ags3_group(lines: list[tuple[int, str]]) -> _Group:
    group, separator = _Group(), _separator(lines)
    begun: list[str] = []
    for line, text in lines:
        cells = begun + _cells(line, text, separator)
        begun = []
        if cells[0].startswith("*") and not group.rows:
            names = [name for cell in cells if (name := cell.strip(" *?"))]
            group.headings += [_AGS4_NAMES.get(name, name) for name in names]
        elif (
            text.rstrip().endswith('"' + separator)
            and len(cells) <= len(group.headings)
            and cells[0] == "<UNITS>"
        ):
            begun = cells[:-1]
        elif cells[0] == "<UNITS>":
            group.units.update(zip(group.headings[1:], cells[1:], strict=False))
        elif cells[0] == "<CONT>" and group.rows:
            values = group.rows[-1].values
            for heading, more in zip(group.headings[1:], cells[1:], strict=False):
                values[heading] = values.get(heading, "") + more
        else:
            group.add(line, cells)
    return group
