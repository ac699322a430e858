"""Notes that are about certain lines: by a mark such as *, by number, or by standing there."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import groupby
from math import inf

from proctorlab.errors import InputError, capitalised, quoted
from proctorlab.field.names import number_in
from proctorlab.field.soil_names import names_a_fill
from proctorlab.field.statements import LIMITS
from proctorlab.reading.cells import dates
from proctorlab.reading.cells.grid import is_number, text_of
from proctorlab.reading.fieldlog import doubts
from proctorlab.reading.fieldlog.around.notes import Note, Notebook
from proctorlab.reading.fieldlog.columns import call, is_by_hand, sampled
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.fieldlog.no_tests import A_PART
from proctorlab.reading.fieldlog.prose import terms_in
from proctorlab.reading.fieldlog.strange import is_small_print, strange_in
from proctorlab.reading.meaning.plain import DATE
from proctorlab.reading.meaning.remarks import read_remark
from proctorlab.reading.meaning.schema import IGNORED, Match
from proctorlab.reading.tables.table import Column, Detail, Table

Marks = dict[str, list[int]]
"""For each footnote mark or comment code in a table, the lines that carry it."""
Footnotes = dict[int, dict[int, list[Note]]]
"""By a table's place on the sheet and a line's index: the notes that are about that line."""

_MARK = re.compile(r"[*†‡¹²³⁴]+")
_CODED = re.compile(r"(?i)(?:\w+ )?(?:codes?|keys?|flags?)\W*")
_NUMBERED = re.compile(r"(?i)\bnote ?\(?(\d{1,2})\b")
_MAY_BE_CODED = ("verdict", "required", "water_limits", IGNORED)
_LETTER = re.compile(r"(?<=\S) ?\(([a-z])\)")
_CODES = re.compile(r"(?:\(?(?:[A-Z]|(?<=\()[a-z]|\d{1,2})\)?[ ,;/&]*){1,6}")
OPENING = re.compile(
    r"(?:(?i:notes?)\W{0,2}(?=[*†‡]))?(?:\(?([*†‡¹²³⁴]+)\)?|(?i:note) ?\(?(\d{1,2})\b\)?"
    r"|\(?(\d{1,2}|[A-Z]|(?<=\()[a-z])(?:[.)](?!\S)|\)| ?[=–-] ))[\s:=-]*"
)
_ID = r"#? ?[A-Za-z]{0,4}-?\d+[A-Za-z]{0,2}(?![\d%]|\.\d| ?%)"
_ABOUT_TESTS = re.compile(
    r"(?i)(?<!retest of )(?<!retest for )\b(?:for |on |at )?tests? ?(?:nos?\.?|numbers?)? ?"
    rf"(?P<list>{_ID}(?:(?: ?[-–,&] ?| to | and |, and | through | thru ){_ID})*)"
    r"[\s:-]*(?:is |are )?(?:a )?"
)
_IN_GENERAL = re.compile(
    r"(?i)\b(?:if|unless|without|any|pass\w*)\b|\b[A-Z]{1,2} ?[=–-] ?[a-z]|[:=] ?\d+$|:$"
)
_A_DAY_OFF = re.compile(
    r"(?i)(?:\W*(?:rain(?:ed)?(?: out| off| day)?|weather|holiday|today"
    r"|no (?:tests?|testing|work|fill)"
    r"(?: \w+ed| taken)?|(?:contractor|crew) not (?:working|on site)))+\W*"
)
_A_PART = re.compile(rf"{A_PART.pattern}\w{{1,3}}")
_NAMED_LIMIT = re.compile(r"[^\W\d][\w /&-]{2,40}?\s*[(:–-] ?(?:[89]\d|100) ?%[^()]{0,20}\)?")
_LONGEST_SPAN = 1000
_KEY_THEN_MORE = re.compile(r"(?i)(?:(?:denotes|indicates) )?(?:an? )?fail\w*(?: tests?)?[.;] ")
_A_BOUND = re.compile(
    r"(?i)(?:\b(?:least|most|min\w*|max\w*|than|exceed\w*|req\w*|spec\w*|limit\w*)\b|[<>≤≥])"
    r"\D{0,30}\d|\d.{0,8}\b(?:min|max|or (?:more|less|greater|better))"
)
_TELLING = re.compile(r"\b(?!the\b|and\b|for\b|per\b|tests?\b)[a-z]{3,}\b")

_DEMANDS = re.compile(r"(?i)\b(?:shall|should|must|is to) not\b|\bnot to\b")


def take_marks(table: Table) -> Marks:
    """Take the marks off the cells, so that 113.0* is a number."""
    marks: Marks = {}
    for column in table.columns:
        cells = set(column.cells)
        coded = column.name == "remark" or bool(_CODED.fullmatch(column.heading))
        coded = coded or bool(letters_in(column))
        joined = "\n".join(cell for cell in cells if isinstance(cell, str))
        coded = coded and any(_CODES.fullmatch(text_of(cell)) for cell in cells)
        if not (
            coded or _MARK.search(joined) or _NUMBERED.search(joined) or _LETTER.search(joined)
        ):
            continue
        for index, text in enumerate(map(text_of, column.cells)):
            own = _NUMBERED.findall(text) + _LETTER.findall(text)
            if found := re.search(r"\(?([*†‡]+|(?<![mt])[¹²³⁴])\)?$|^([*†‡]+)(?=\d)", text):
                own.append(found[1] or found[2])
                column.cells[index] = text.replace(found[0], "").strip()
            elif coded and _CODES.fullmatch(text):
                own += re.findall(r"[A-Za-z]|\d+", text)
            for mark in own:
                marks.setdefault(mark, []).append(index)
    return marks


def letters_in(column: Column) -> set[str]:
    """If its cells are letters that only a key can explain. P and F need none."""
    letters = (
        set(sampled(column))
        if column.name in _MAY_BE_CODED or _CODED.fullmatch(column.heading)
        else set()
    )
    coded = all(re.fullmatch("[A-Z]", text) for text in letters) and not letters <= {*"PFYNX"}
    return letters if coded else set()


def _numbers(written: str) -> Iterator[str]:
    for part in re.split(r"(?i),|&| and ", written):
        span = re.fullmatch(r"(?i)\D*(\d{1,6}) ?(?:[-–]|to|through|thru) ?\D*(\d{1,6})\s*", part)
        if span:
            first = int(span[1])
            yield from map(str, range(first, min(int(span[2]), first + _LONGEST_SPAN) + 1))
        yield number_in(part.strip(" #"))


def tests_named(text: str) -> tuple[list[str], str]:
    """The numbers of the tests that some text is about, and the rest of it."""
    if not (named := _ABOUT_TESTS.search(text)):
        return [], text
    return list(_numbers(named["list"])), f"{text[: named.start()]} {text[named.end() :]}".strip()


def sort_notes(book: Notebook, marks: Sequence[Marks]) -> tuple[list[Note], Footnotes]:
    """The notes that stay general, and those that go to their lines."""
    footnotes: Footnotes = {}
    taken: set[tuple[int, int]] = set()
    added: list[Note] = []
    explained: set[str] = set()
    numbered = cache(lambda: lines_by_number(book.tables))
    inside = _rows_inside(book.tables) if any(note.text for note in book.notes) else set()
    lettered = any(mark.isalpha() for own in marks for mark in own)
    for note in (note for note in book.notes if note.text and not note.terms):
        lines, text, mark = [], note.text, ""
        if opening := OPENING.match(text):
            mark, text = next(filter(None, opening.groups())), text[opening.end() :]
            lines = [(at, index) for at, own in enumerate(marks) for index in own.get(mark, ())]
            explained.add(mark)
        if not lines:
            names, text = tests_named(text)
            lines = [line for name in names for line in numbered().get(name, ())]
        for at, index in dict.fromkeys(lines):
            footnotes.setdefault(at, {}).setdefault(index, []).append(replace(note, text=text))
        # In a key to lettered codes, one that no line carries says nothing.
        if lines and (key := _KEY_THEN_MORE.match(text)) and not terms_in(key[0])[0]:
            added += [own for own in book.notes if own.terms and own.where == note.where]
        if lines or (lettered and mark.isalpha() and "@" not in text):
            taken.add((note.row, note.column))
        else:
            if note.row in inside and _A_PART.fullmatch(note.text):
                taken.add((note.row, note.column))
            added += _about_the_lines(book, note, note.row in inside)
    for column in (c for table in book.tables for c in table.columns if c.name != "verdict"):
        if explained and letters_in(column) and explained.issuperset(sampled(column)):
            call(column, "kept")
    comments = book.ledger.sheet.comments
    for cell, (at, index) in book.lines_by_cell(comments).items():
        if not book.mapping.at(book.ledger.sheet.name, *cell):
            note = replace(book.comment_at(*cell), text=comments[cell])
            footnotes.setdefault(at, {}).setdefault(index, []).append(note)
    general = [note for note in book.notes if (note.row, note.column) not in taken]
    general = _by_section(general, {note.row for note in added if note.detail}, inside)
    return sorted(general + added, key=lambda note: (note.row, note.column)), footnotes


def _by_section(notes: list[Note], sections: set[int], inside: set[int]) -> list[Note]:
    """Between the lines, words beside a requirement name the section that it starts.

    In a later section with none of its own, a pass needs both that one and the heading's.
    """

    def starts_one(note: Note) -> bool:
        is_plain = note.source == "hint" and _NAMED_LIMIT.fullmatch(note.text)
        return (
            bool(note.source == "possible" or is_plain) and note.row in inside and note.column <= 1
        )

    own = [replace(note, source="heading", places=()) for note in notes if starts_one(note)]
    found = [note for note in notes if not starts_one(note)]
    limits = [n for n in found if n.source == "heading" and not (n.listed or n.curve or n.material)]
    limits = [n for n in limits if n.terms and all(term in LIMITS for term, _ in n.terms)]
    top = [note for note in limits if note.row < min(inside, default=0)]
    stating = {note.row for note in (*own, *limits)}
    for row, started in groupby(own, key=lambda note: note.row):
        last = list(started)
        until = min((other for other in stating if other > row), default=inf)
        later = min((other for other in sections if row < other < until), default=None)
        found += last + [replace(note, row=later) for note in (*top, *last) if later and top]
    return found


def _rows_inside(tables: Sequence[Table]) -> set[int]:
    down = (table for table in tables if not table.across)
    return {
        row
        for table in down
        for row in set(range(table.rows.start, table.lines[-1])) - set(table.lines)
    }


def lines_by_number(tables: Sequence[Table]) -> dict[str, list[tuple[int, int]]]:
    found: dict[str, list[tuple[int, int]]] = {}
    for at, table in enumerate(tables):
        for column in table.named("test"):
            for index, cell in enumerate(column.cells):
                found.setdefault(number_in(text_of(cell)), []).append((at, index))
    return found


def is_a_key(text: str) -> bool:
    """A key, a count of failures or small print names a word without meaning these tests."""
    return len(text) > 80 or bool(_IN_GENERAL.search(text) or OPENING.match(text))


def _limits_a_column(book: Notebook, text: str) -> bool:
    """Such as "Shear strength at least 50 kPa", where we use no such column but the log has one."""
    if not _A_BOUND.search(text) or terms_in(text)[0]:
        return False
    words = set(_TELLING.findall(text.casefold()))
    return any(
        column.name in (IGNORED, "kept")
        and not is_by_hand(column)
        and not words.isdisjoint(_TELLING.findall(column.heading.casefold()))
        and any(map(is_number, sampled(column)))
        for table in book.tables
        for column in table.columns
    )


def _about_the_lines(book: Notebook, note: Note, inside: bool) -> Iterator[Note]:
    """Words with no figures that still matter: void, failed, another soil, or a day."""
    remark, text = read_remark(note.text), note.text
    if _A_DAY_OFF.fullmatch(text):
        return
    # "Compaction shall not be less than 97 %" tells of no failure.
    is_a_limit = any(
        clause.source == "heading" for clause in terms_in(text)[0]
    ) and _DEMANDS.search(text)
    doubted = (remark.void or (remark.failed and not is_a_limit)) and not is_a_key(text)
    if doubted or (not note.doubt and _limits_a_column(book, text)):
        what = f"{capitalised(note.where)}, {quoted(text)},"
        yield replace(note, doubt=doubts.loose(what, book.key((note.row, note.column)), True))
        return
    is_a_sentence = len(re.findall(r"\w+", text)) > 3 and not re.search(r"=|: *\S+$", text)
    is_a_title = not re.search(r"\b[a-z]{3,} [a-z]{2,}", text)
    strange = strange_in(text, on_a_line=inside)
    told = inside or (is_a_sentence and (strange.trouble or not is_a_title))
    if strange.bears and told and not (note.doubt or is_small_print(text) or terms_in(text)[0]):
        what, key = (
            f"{capitalised(note.where)} says {quoted(text)}",
            book.key((note.row, note.column)),
        )
        yield replace(note, doubt=doubts.strange(what, strange.quoted, key, strange.trouble))
    # Materials go by initials of their own in every county.
    is_a_soil = remark.new_soil or names_a_fill(text) or re.fullmatch(r"[A-Z]{3,4}", text)
    name = "material" if is_a_soil else "section"
    name *= inside
    if re.fullmatch(rf"(?i)(?:[a-z]+,? )?{DATE}", text):
        with suppress(InputError):
            name = "date" * bool(dates.read_date(text, None))
    if name:
        detail = Detail(Match(FIELD_LOG.fields[name]), text, note.where, note.row, note.column)
        yield Note(note.row, note.column, note.where, detail=detail)
