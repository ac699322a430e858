"""A tolerant reader of AGS3 and AGS4 groups. Only the groups asked for are parsed."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from proctorlab.errors import InputError, quoted
from proctorlab.findings import Finding, Severity
from proctorlab.reading.ags.cells import split_line
from proctorlab.reading.cells import limits

_AGS3_GROUP = re.compile(r'^[ \t]*"*\*\*\??([A-Z0-9]{2,8})[ \t,;"]*$', re.MULTILINE)
_AGS4_GROUP = re.compile(r'^[ \t]*"*GROUP"*[ ]*[,;\t][ ]*"*([A-Z0-9]{2,8})[ \t,;"]*$', re.MULTILINE)
_AGS4_ROW = re.compile(r'\s*"*(HEADING|UNIT|TYPE|DATA)"*\s*[,;\t]')
_AGS4_NAMES = {"HOLE_ID": "LOCA_ID"}
_FREE_TEXT = ("_REM", "_DESC", "_PREP", "_DEV", "_METH", "_MOLD", "_NAME", "_ENV")


class Fault(NamedTuple):
    severity: Severity
    heading: str
    """Blank where the fault is of the whole row."""
    message: str


@dataclass(slots=True)
class Row:
    line: int
    values: dict[str, str]
    units: dict[str, str]
    faults: tuple[Fault, ...] = ()

    def __getitem__(self, heading: str) -> str:
        return " ".join(self.values.get(heading, "").split())

    def place(self, heading: str) -> str:
        return f"line {self.line}, {heading}"


class _Line(NamedTuple):
    number: int
    cells: list[str]
    strays: list[int]


@dataclass(slots=True)
class _Group:
    headings: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    lines: list[_Line] = field(default_factory=list)

    def rows(self) -> Iterator[Row]:
        units = dict(reversed(list(zip(self.headings, self.units, strict=False))))
        doubled = {
            heading: places
            for heading, places in self._places().items()
            if heading and len(places) > 1
        }
        count = len(self.headings)
        for line in self.lines:
            faults = [self._stray(line, at) for at in line.strays if 0 <= at < count]
            if len(line.cells) < count or any(line.cells[count:]):
                message = (
                    f"Line {line.number} has {len(line.cells)} values for {count} headings. Check "
                    "that none is in the wrong place."
                )
                faults.append(Fault("warning", "", message))
            row = Row(line.number, dict(zip(self.headings, line.cells, strict=False)), units)
            row.values.pop("", None)
            faults += (self._choose(row, line, *twice) for twice in doubled.items())
            row.faults = tuple(faults)
            yield row

    def _places(self) -> dict[str, list[int]]:
        places: dict[str, list[int]] = {}
        for at, heading in enumerate(self.headings):
            places.setdefault(heading, []).append(at)
        return places

    def _stray(self, line: _Line, at: int) -> Fault:
        heading, fate = self.headings[at], "kept as part of the text"
        if not heading.endswith(_FREE_TEXT):
            line.cells[at], fate = line.cells[at].replace('"', ""), "dropped"
        message = f"Line {line.number} has a stray quote in {heading}, which was {fate}."
        return Fault("note", heading, message)

    def _choose(self, row: Row, line: _Line, heading: str, places: list[int]) -> Fault:
        """Of the columns that have one heading, the first that is filled."""
        filled = [at for at in places if at < len(line.cells) and line.cells[at].strip()]
        first = (filled or places)[0]
        row.values[heading] = line.cells[first] if filled else ""
        if first != places[0] and first < len(self.units):
            row.units = row.units | {heading: self.units[first]}
        other = next((at for at in filled if not _alike(line.cells[at], line.cells[first])), None)
        if other is None:
            return Fault("note", heading, f"The heading {heading} is given more than once.")
        message = (
            f"The heading {heading} is given more than once, and line {line.number} has "
            f"{quoted(line.cells[first])} and {quoted(line.cells[other])} under it. The first "
            "column was used. Remove or rename the wrong one."
        )
        return Fault("warning", heading, message)


def _alike(one: str, other: str) -> bool:
    try:
        return float(one) == float(other)
    except ValueError:
        return one.split() == other.split()


def findings_of(rows: Iterable[Row]) -> list[Finding]:
    """The faults of these rows, with a doubled heading told once."""
    found: dict[object, Finding] = {}
    for row in rows:
        for fault in row.faults:
            key = (fault.severity, fault.heading) if fault.heading else fault.message
            found.setdefault(key, Finding("reading", fault.severity, fault.message))
    return list(found.values())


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
            groups[start[1]] += (_ags3_rows if is_ags3 else _ags4_rows)(lines)
    return groups


def _separator(lines: list[tuple[int, str]]) -> str:
    return max(",;\t", key=lines[0][1].count) if lines else ","


def _bare(cells: list[str]) -> list[str]:
    return [cell.strip(' "') for cell in cells]


def _ags4_rows(lines: list[tuple[int, str]]) -> Iterator[Row]:
    group, separator = _Group(), _separator(lines)
    for line, text in _rejoined(lines):
        count = 0 if "HEADING" in text[:10] else len(group.headings) + 1
        (kind, *cells), strays = split_line(line, text, separator, count)
        kind = kind.strip(' "')
        if kind == "HEADING":
            yield from group.rows()
            group = _Group(_bare(cells))
            while group.headings and not group.headings[-1]:
                group.headings.pop()
        elif kind == "UNIT":
            group.units = [cell.strip(' "') or cell.strip() for cell in cells]
        elif kind == "DATA":
            group.lines.append(_Line(line, cells, [at - 1 for at in strays]))
        elif kind != "TYPE":
            raise InputError(
                f"Line {line} does not start with HEADING, UNIT, TYPE or DATA. Fix it."
            )
    yield from group.rows()


def _rejoined(lines: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Put back together a row that has a line break inside a remark."""
    parts: list[str] = []
    first = quotes = 0
    for line, text in lines:
        # A stray quote upsets the count, so a line that starts with none carries on the row too.
        if parts and (_AGS4_ROW.match(text) or (quotes % 2 == 0 and not _runs_on(parts[-1], text))):
            yield first, " ".join(parts)
            parts = []
        if not parts:
            first, quotes = line, 0
        parts.append(text)
        quotes += text.count('"')
    if parts:
        yield first, " ".join(parts)


def _runs_on(before: str, text: str) -> bool:
    return before.startswith('"') and not text.startswith('"') and '"' in text


def _ags3_rows(lines: list[tuple[int, str]]) -> Iterator[Row]:
    group, separator = _Group(), _separator(lines)
    begun: list[str] = []
    for line, text in lines:
        of_the_head = begun or (not group.lines and text.lstrip(' "').startswith(("*", "<UNITS>")))
        count = 0 if of_the_head else len(group.headings)
        cells, strays = split_line(line, text, separator, count)
        cells, begun = begun + cells, []
        kind = cells[0].strip('"')
        if kind.startswith("*") and not group.lines:
            names = [name for cell in cells if (name := cell.strip(' *?"'))]
            group.headings += [_AGS4_NAMES.get(name, name) for name in names]
        elif kind == "<UNITS>":
            if text.rstrip().endswith('"' + separator) and len(cells) <= len(group.headings):
                begun = cells[:-1] if not cells[-1] else cells
            else:
                group.units = ["", *_bare(cells[1:])]
        elif kind == "<CONT>" and group.lines:
            above = group.lines[-1]
            above.cells.extend([""] * (len(cells) - len(above.cells)))
            for at, more in enumerate(cells[1:], start=1):
                above.cells[at] += more
            above.strays.extend(at for at in strays if at and at not in above.strays)
        else:
            group.lines.append(_Line(line, cells, strays))
    return group.rows()
