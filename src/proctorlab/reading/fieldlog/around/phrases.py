"""Whatever is still left of a sheet, read as running text."""

import re
from collections.abc import Iterator
from dataclasses import replace

from proctorlab.errors import capitalised, listed, quoted
from proctorlab.reading.cells.grid import Cell, is_blank, is_number, text_of
from proctorlab.reading.fieldlog import doubts
from proctorlab.reading.fieldlog.around.footnotes import OPENING
from proctorlab.reading.fieldlog.around.notes import Grid, Notebook
from proctorlab.reading.fieldlog.columns import sampled
from proctorlab.reading.fieldlog.prose import clauses_of
from proctorlab.reading.meaning.grammar import parse

_LONGEST_VALUE = 12


def read_phrases(book: Notebook, grid: Grid) -> None:
    listing: Grid = {}
    for row, cells in grid.items():
        if listing and row - 1 not in listing:
            _add_listing(book, listing)
            listing = {}
        labelled = any(text_of(cell).endswith(":") for cell in cells.values())
        if sum(map(is_number, cells.values())) > 2 and not labelled:
            listing[row] = cells
        else:
            for phrase in _phrases(cells):
                add_phrase(book, row, phrase)
    if listing:
        _add_listing(book, listing)


def _add_listing(book: Notebook, rows: Grid) -> None:
    """Rows of figures that are no table of ours. Beside the tests, they may be more of them."""
    columns, first, last = [at for cells in rows.values() for at in cells], min(rows), max(rows)
    span = f"Row {first + 1}" if first == last else f"Rows {first + 1} to {last + 1}"
    text = listed([text_of(cell) for cell in rows[first].values()], "and", 5)
    texts = (text_of(cell) for cells in list(rows.values())[:50] for cell in cells.values())
    doubt = doubts.loose(
        f"{span}{book.on_sheet}, {quoted(text)},",
        book.key((first, min(columns)), (last, max(columns))),
        bool(book.tables) and any(map(doubts.is_like_a_term, texts)),
    )
    book.notes.append(replace(book.note_at(first, min(columns)), doubt=doubt))


def add_phrase(book: Notebook, row: int, cells: dict[int, Cell]) -> None:
    texts = [text_of(cell) for cell in cells.values() if not is_blank(cell)]
    note = replace(book.note_at(row, min(cells)), text=" ".join(texts))
    clauses, level = clauses_of(note.text, texts)
    label, colon, value = note.text.partition(":")
    label, value = (label, value) if colon else ("".join(texts[:1]), " ".join(texts[1:]))
    soils = _soils_named(book, label) if any("mdd" in dict(c.terms) for c in clauses) else []
    if soils and not parse(label).terms:
        clauses, level = clauses_of(value, [value])
        clauses = tuple(c._replace(material=soil) for c in clauses for soil in soils)
        note = replace(note, listed=True)
    book.ledger.enter(
        ((row, at) for at in cells), "used" if clauses else "unread" if level else "kept"
    )
    what = f"{capitalised(note.where)}, {quoted(note.text)},"
    key = book.key((row, min(cells)), (row, max(cells)))
    book.notes.append(
        replace(note, doubt=doubts.loose(what, key, level == "bears")) if level else note
    )
    for clause in clauses:
        book.unit = book.unit or clause.unit
        book.notes.append(
            replace(
                note,
                terms=clause.terms,
                source=clause.source,
                curve=clause.curve,
                material=clause.material,
                places=clause.places,
            )
        )


def _soils_named(book: Notebook, label: str) -> list[str]:
    """Those of the log's own lines that a label such as "Granular A" spells out."""

    def words(text: str) -> set[str]:
        return set(re.findall(r"\w+", text.casefold()))

    columns = (column for table in book.tables[:20] for column in table.named("material"))
    soils = dict.fromkeys(text for column in columns for text in sampled(column))
    return [soil for soil in soils if len(soil) > 2 and set() < words(soil) <= words(label)]


def _phrases(cells: dict[int, Cell]) -> Iterator[dict[int, Cell]]:
    """A row's cells in groups. A label starts a new one, and so do other words after a figure."""
    phrase: dict[int, Cell] = {}
    last, has_figure = "", False
    for at, cell in cells.items():
        text = text_of(cell)
        is_value = last.endswith(":") and not text.endswith(":")
        aside = len(text) > _LONGEST_VALUE and not is_number(cell) and not parse(text).topics
        if (
            phrase
            and not is_value
            and (":" in text or OPENING.match(text) or (has_figure and aside))
        ):
            yield phrase
            phrase, has_figure = {}, False
        phrase[at], last = cell, text
        has_figure = has_figure or re.search(r"\d", text) is not None
    yield phrase
