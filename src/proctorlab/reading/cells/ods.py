"""The survey of an ods file, in one pass over its XML."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat
from zipfile import ZipFile

from proctorlab.reading.cells import limits
from proctorlab.reading.cells.survey import NEVER_CALCULATED, Area, Survey, clock_text

_Attributes = dict[str, str]

_CELLS = ("table:table-cell", "table:covered-table-cell")
_VALUES = frozenset(f"office:{kind}value" for kind in ("", "string-", "date-", "time-", "boolean-"))
# Comments and drawings have text, and even tables, that are no part of the cell they hang on.
_ASIDES = ("office:annotation", "draw:", "table:tracked-changes", "table:dde-links")
_ERROR = re.compile(r"#[A-Z][A-Z/0_]*[!?]?|Err:\d+")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_ZERO_LENGTH = re.compile(r"[0.]+[a-z]*")


@dataclass(slots=True)
class _Style:
    """None is what the style leaves to its parent."""

    parent: str | None = None
    number_format: str | None = None
    struck: bool | None = None
    hidden: bool = False


@dataclass(slots=True)
class _Table:
    survey: Survey
    row: int = 0
    column: int = 0
    repeats: int = 1
    row_style: str | None = None
    column_ends: list[int] = field(default_factory=list)
    column_styles: list[str | None] = field(default_factory=list)
    height: int = 0
    width: int = 0
    spans: list[tuple[Area, int, int]] = field(default_factory=list)
    """Cells, which may be repeated, with how far each reaches down and across."""


def survey_ods(archive: ZipFile) -> dict[str, Survey]:
    reader = _Reader()
    for part in ("styles.xml", "content.xml"):
        if part in archive.namelist():
            parser = expat.ParserCreate()
            parser.buffer_text = True
            parser.StartElementHandler = reader.start
            parser.EndElementHandler = reader.end
            parser.CharacterDataHandler = reader.text
            parser.EntityDeclHandler = _refuse_entity
            parser.Parse(archive.read(part), True)
    return reader.surveys


def _refuse_entity(*_: object) -> None:
    raise ValueError("No spreadsheet declares entities, and they can expand without bound.")


def _count(tag: _Attributes, name: str) -> int:
    return max(int(tag[name]), 1) if name in tag else 1


class _Reader:
    def __init__(self) -> None:
        self.surveys: dict[str, Survey] = {}
        self._styles: dict[tuple[str, str | None], _Style] = {}
        self._percent_formats: set[str] = set()
        self._style = _Style()
        self._table = _Table(Survey())
        self._cells_before = 0
        self._aside_depth = 0
        self._comment: list[str] | None = None
        """Its author and date come before its first paragraph, and are left out."""
        self._cell: _Attributes = {}
        self._words: list[str] = []
        self._has_paragraph = False
        # Whether text is struck through; None is as the cell's own style has it.
        self._open_runs: list[bool | None] = []
        self._runs: set[bool | None] = set()

    def start(self, name: str, tag: _Attributes) -> None:
        if self._aside_depth:
            self._aside_depth += 1
            if self._comment is not None and name == "text:p":
                self._comment.append(" ")
        elif name in _CELLS:
            self._cell, self._words, self._runs, self._has_paragraph = tag, [], set(), False
        elif name == "text:p":
            if self._has_paragraph:
                self._words.append("\n")
            self._has_paragraph = True
            self._open_runs.append(None)
        elif name == "text:span":
            struck = self._styles.get(("text", tag.get("text:style-name")), _Style()).struck
            outer = self._open_runs[-1] if self._open_runs else None
            self._open_runs.append(outer if struck is None else struck)
        elif name == "table:table-row":
            self._start_row(tag)
        elif name == "table:table-column":
            self._add_columns(tag)
        elif name == "table:table":
            self._table = _Table(Survey(hidden=self._hides("table", tag)))
            self.surveys[tag.get("table:name", "")] = self._table.survey
        elif name.startswith(_ASIDES):
            self._aside_depth = 1
            self._comment = [] if name == "office:annotation" else None
        else:
            self._learn_style(name, tag)

    def text(self, text: str) -> None:
        if self._comment:
            self._comment.append(text)
        elif self._open_runs and not self._aside_depth:
            self._words.append(text)
            if not text.isspace():
                self._runs.add(self._open_runs[-1])

    def end(self, name: str) -> None:
        if self._aside_depth:
            self._aside_depth -= 1
            if self._comment and not self._aside_depth:
                table = self._table
                table.survey.comments[table.row, table.column] = "".join(self._comment)
                self._comment = None
        elif name in _CELLS:
            self._end_cell()
        elif name in ("text:p", "text:span"):
            self._open_runs.pop()
        elif name == "table:table-row":
            self._table.row += self._table.repeats
        elif name == "table:table":
            self._table.survey.merged = list(_merges(self._table))
            # The values of all sheets are loaded at once, hidden ones too.
            self._cells_before += self._table.height * self._table.width
            limits.check_total(self._cells_before)
        elif name == "style:style":
            self._style = _Style()

    def _learn_style(self, name: str, tag: _Attributes) -> None:
        style = self._style
        if name == "style:style":
            self._style = _Style(
                tag.get("style:parent-style-name"), tag.get("style:data-style-name")
            )
            self._styles[tag.get("style:family", ""), tag.get("style:name", "")] = self._style
        elif name == "number:percentage-style":
            self._percent_formats.add(tag.get("style:name", ""))
        elif name == "number:number-style":
            self._percent_formats.discard(tag.get("style:name", ""))
        elif name == "style:text-properties":
            line = {tag.get(f"style:text-line-through-{part}") for part in ("style", "type")}
            style.struck = None if line == {None} else "none" not in line
        elif name == "style:table-properties":
            style.hidden = tag.get("table:display") == "false"
        elif name in ("style:table-row-properties", "style:table-column-properties"):
            size = tag.get("style:row-height") or tag.get("style:column-width", "")
            fitted = tag.get("style:use-optimal-row-height") == "true"
            style.hidden = not fitted and _ZERO_LENGTH.fullmatch(size) is not None

    def _hides(self, family: str, tag: _Attributes) -> bool:
        style = self._styles.get((family, tag.get("table:style-name")))
        return tag.get("table:visibility") == "collapse" or (style is not None and style.hidden)

    def _start_row(self, tag: _Attributes) -> None:
        table = self._table
        table.column, table.repeats = 0, _count(tag, "table:number-rows-repeated")
        table.row_style = tag.get("table:default-cell-style-name")
        if self._hides("table-row", tag) and tag.get("table:visibility") != "filter":
            table.survey.hidden_rows.append(range(table.row, table.row + table.repeats))

    def _add_columns(self, tag: _Attributes) -> None:
        table = self._table
        first = table.column_ends[-1] if table.column_ends else 0
        table.column_ends.append(first + _count(tag, "table:number-columns-repeated"))
        table.column_styles.append(tag.get("table:default-cell-style-name"))
        if self._hides("table-column", tag):
            table.survey.hidden_columns.append(range(first, table.column_ends[-1]))

    def _end_cell(self) -> None:
        table, tag = self._table, self._cell
        top, left = table.row, table.column
        bottom, right = top + table.repeats, left + _count(tag, "table:number-columns-repeated")
        table.column = right
        area = top, left, bottom, right
        down = _count(tag, "table:number-rows-spanned")
        across = _count(tag, "table:number-columns-spanned")
        if down > 1 or across > 1:
            table.spans.append((area, down, across))
        valued = not _VALUES.isdisjoint(tag)
        if not (valued or self._words or "office:value-type" in tag or "table:formula" in tag):
            return
        if bottom > table.height or right > table.width:
            table.height, table.width = bottom, max(table.width, right)
            limits.check_extent(table.height, table.width)
        if shown := self._shown(valued):
            table.survey.texts.append((area, shown))
        for part, style in self._styled_parts(area):
            struck, percent = self._look(style)
            if True in self._runs or (struck and self._runs != {False}):
                table.survey.struck.append(part)
            if percent or tag.get("office:value-type") == "percentage":
                table.survey.percent.append(part)

    def _shown(self, valued: bool) -> str | None:
        """The cell's text, where the stored value would mislead."""
        tag, text = self._cell, "".join(self._words)
        if tag.get("calcext:value-type") == "error":
            return text or "#ERROR"
        if "table:formula" in tag:
            # A result of empty text has an empty paragraph.
            if not (valued or self._has_paragraph):
                return NEVER_CALCULATED
            if _ERROR.fullmatch(text):
                return text
        # LibreOffice may store a truth value as a number.
        if text in ("TRUE", "FALSE") and "office:value" in tag:
            return text.title()
        if "office:time-value" in tag and (time := _DURATION.fullmatch(tag["office:time-value"])):
            days, hours, minutes, seconds = (float(part or 0) for part in time.groups()[1:])
            seconds += ((days * 24 + hours) * 60 + minutes) * 60
            return clock_text(-seconds if time[1] else seconds)
        return None if valued or "office:value-type" in tag else text

    def _styled_parts(self, area: Area) -> Iterator[tuple[Area, str | None]]:
        """A repeated cell with no style of its own may cross columns whose styles differ."""
        table = self._table
        if style := self._cell.get("table:style-name", table.row_style):
            yield area, style
            return
        top, left, bottom, right = area
        run = bisect_right(table.column_ends, left)
        while left < right and run < len(table.column_ends):
            end = min(table.column_ends[run], right)
            yield (top, left, bottom, end), table.column_styles[run]
            left, run = end, run + 1
        if left < right:
            yield (top, left, bottom, right), None

    def _look(self, name: str | None) -> tuple[bool, bool]:
        """Whether a cell style is struck through, and whether it shows a percentage."""
        struck = number_format = None
        name = name or "Default"
        # Bounded, since the parents in a damaged file may form a ring.
        for _ in range(20):
            if (style := self._styles.get(("table-cell", name))) is None:
                break
            struck = style.struck if struck is None else struck
            number_format, name = number_format or style.number_format, style.parent
        return bool(struck), number_format in self._percent_formats


def _merges(table: _Table) -> Iterator[Area]:
    for (top, left, bottom, right), down, across in table.spans:
        for row in range(top, min(bottom, table.height), down) if left < table.width else ():
            for column in range(left, min(right, table.width), across):
                yield row, column, row + down, column + across
