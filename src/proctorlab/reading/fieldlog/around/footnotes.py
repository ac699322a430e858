"""Notes that are about certain lines: by a mark such as *, by number, or by standing there."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from proctorlab.errors import InputError, capitalised, quoted
from proctorlab.field.names import number_in
from proctorlab.field.soil_names import soil_kinds
from proctorlab.reading.cells import dates
from proctorlab.reading.cells.grid import cell_name, text_of
from proctorlab.reading.fieldlog import doubts
from proctorlab.reading.fieldlog.around.notes import Note
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.meaning.plain import DATE
from proctorlab.reading.meaning.remarks import read_remark
from proctorlab.reading.meaning.schema import Match
from proctorlab.reading.tables.table import Detail, Table

Marks = dict[str, list[int]]
"""For each footnote mark in a table, the lines that carry it."""
Footnotes = dict[int, dict[int, list[Note]]]
"""By a table's place on the sheet and a line's index: the notes that are about that line."""

_MARK = re.compile(r"[*†‡]+")
_NUMBERED = re.compile(r"(?i)\bnote ?\(?(\d{1,2})\b")
_OPENING = re.compile(
    r"(?i)^(?:notes?\W{0,2}(?=[*†‡]))?(?:\(?([*†‡]+)\)?|note ?\(?(\d{1,2})\b\)?|\(?(\d{1,2})[.)](?!\d))[\s:=-]*"
)
_ID = r"#? ?[A-Za-z]{0,4}-?\d+[A-Za-z]{0,2}(?![\d%]|\.\d| ?%)"
_ABOUT_TESTS = re.compile(
    rf"(?i)(?<!retest of )(?<!retest for )\b(?:for |on |at )?tests? ?(?:nos?\.?|numbers?)? ?(?P<list>{_ID}(?:(?: ?[-–,&] ?| to | and |, and | through | thru ){_ID})*)"
    r"[\s:-]*(?:is |are |was |were )?(?:a )?"
)


def take_marks(table: Table) -> Marks:
    """Take the marks off the cells, so that 113.0* is a number."""
    marks: Marks = {}
    for column in table.columns:
        texts = [cell for cell in set(column.cells) if isinstance(cell, str)]
        joined = "\n".join(texts)
        if not (_MARK.search(joined) or _NUMBERED.search(joined)):
            continue
        for index, cell in enumerate(column.cells):
            text = text_of(cell)
            if found := re.search(r"\(?([*†‡]+)\)?$|^([*†‡]+)(?=\d)", text):
                marks.setdefault(found[1] or found[2], []).append(index)
                column.cells[index] = text.replace(found[0], "").strip()
            elif found := _NUMBERED.search(text):
                marks.setdefault(found[1], []).append(index)
    return marks


def _numbers(written: str) -> Iterator[str]:
    for part in re.split(r"(?i),|&| and ", written):
        if span := re.fullmatch(
            r"(?i)\D*(\d{1,6}) ?(?:[-–]|to|through|thru) ?\D*(\d{1,6})\s*", part
        ):
            yield from map(str, range(int(span[1]), min(int(span[2]), int(span[1]) + 1000) + 1))
        yield number_in(part.strip(" #"))


def sort_notes(
    notes: list[Note], tables: Sequence[Table], marks: Sequence[Marks]
) -> tuple[list[Note], Footnotes]:
    """The notes that stay general, and those that go to their lines."""
    footnotes: Footnotes = {}
    taken, added = set(), []
    lines_called: dict[str, list[tuple[int, int]]] = {}
    between = (
        {row for t in tables if not t.across and t.lines for row in range(t.lines[0], t.lines[-1])}
        if any(n.text for n in notes)
        else set()
    )
    for note in (note for note in notes if note.text and not note.terms):
        lines, text = [], note.text
        if opening := _OPENING.match(text):
            mark = next(filter(None, opening.groups()))
            lines = [(at, index) for at, own in enumerate(marks) for index in own.get(mark, ())]
            text = text[opening.end() :]
        if not lines and (named := _ABOUT_TESTS.search(text)):
            lines_called = lines_called or _lines_by_number(tables)
            lines = [
                line for name in _numbers(named["list"]) for line in lines_called.get(name, ())
            ]
            text = f"{text[: named.start()]} {text[named.end() :]}".strip()
        for at, index in dict.fromkeys(lines):
            footnotes.setdefault(at, {}).setdefault(index, []).append(replace(note, text=text))
        if lines:
            taken.add((note.row, note.column))
        elif found := _for_the_lines_below(note, note.row in between):
            added.append(found)
            taken |= (
                {(note.row, note.column)}
                if found.detail and found.detail.match.field.name == "date"
                else set()
            )
    general = [note for note in notes if (note.row, note.column) not in taken]
    return sorted(general + added, key=lambda note: (note.row, note.column)), footnotes


def _lines_by_number(tables: Sequence[Table]) -> dict[str, list[tuple[int, int]]]:
    found: dict[str, list[tuple[int, int]]] = {}
    for at, table in enumerate(tables):
        for column in table.named("test"):
            for index, cell in enumerate(column.cells):
                found.setdefault(number_in(text_of(cell)), []).append((at, index))
    return found


def _for_the_lines_below(note: Note, between_lines: bool) -> Note | None:
    remark = read_remark(note.text)
    is_key = re.search(r"\b[A-Z]{1,2} ?[=–-] ?[A-Za-z]", note.text)
    sweeping = re.search(
        r"(?i)\b(?:all|these|today|above|below|this (?:sheet|page|report))\b", note.text
    )
    short = len(note.text) < 80 and not re.search(r"(?i)\b(?:if|unless|without|any)\b", note.text)
    if (
        (remark.void or (remark.failed and between_lines))
        and short
        and not is_key
        and (between_lines or sweeping or len(note.text) < 12)
    ):
        what = f"{capitalised(note.where)}, {quoted(note.text)},"
        return replace(note, doubt=doubts.loose(what, cell_name(note.row, note.column), True))
    name = ""
    if between_lines and (remark.new_soil or soil_kinds(note.text)):
        name = "material"
    elif re.fullmatch(rf"(?i)(?:[a-z]+,? )?{DATE}", note.text):
        with suppress(InputError):
            name = "date" * bool(dates.read_date(note.text, None))
    if not name:
        return None
    detail = Detail(Match(FIELD_LOG.fields[name]), note.text, note.where, note.row, note.column)
    return Note(note.row, note.column, note.where, detail=detail)
