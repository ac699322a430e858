"""A key to the letters in a column, however it is laid out: "A = 95%; B = 98%", or as a table."""

import re

from proctorlab.reading.cells.grid import Cell, text_of
from proctorlab.reading.fieldlog.around.footnotes import letters_in
from proctorlab.reading.fieldlog.around.notes import Grid, Notebook
from proctorlab.reading.fieldlog.around.phrases import add_phrase
from proctorlab.reading.fieldlog.fields import FIELD_LOG, TERM_OF_FIELD

_LONGEST_TITLE = 24
_CODE = re.compile(r"(?:^|(?<=[;,: ] ))(?i:(?:spec|class|code)\w* )?([A-Z]) ?= ?")


def read_keys(book: Notebook, grid: Grid) -> None:
    letters = {letter for t in book.tables for column in t.columns for letter in letters_in(column)}
    headings: dict[int, Cell] = {}
    for row, cells in grid.items() if letters else ():
        entries = _written_out("  ".join(map(text_of, cells.values())))
        code = text_of(next(iter(cells.values())))
        if not entries and re.fullmatch("[A-Z]", code) and len(cells) > 1:
            entries = [f"{code} = {_with_headings(cells, headings)}"]
            book.ledger.enter(((row - 1, at) for at in headings), "used")
        elif not entries:
            headings = cells if len(cells) > 1 else {}
        for entry in entries:
            add_phrase(book, row, {at: entry if at == min(cells) else "" for at in cells})
            book.ledger.enter(((row, at) for at in cells), "used")


def _written_out(text: str) -> list[str]:
    before, *parts = _CODE.split(text)
    if re.search(r"\d", before) or len(before) > _LONGEST_TITLE:
        return []
    return [
        f"{c} = {text_of(rest).strip(' ;,.')}"
        for c, rest in zip(parts[::2], parts[1::2], strict=True)
    ]


def _with_headings(cells: dict[int, Cell], headings: dict[int, Cell]) -> str:
    """A heading that names a term goes before its value. Under the others are only descriptions."""
    matches = {at: FIELD_LOG.match(text_of(cell)) for at, cell in headings.items()}
    terms = {at for at, match in matches.items() if match and match.field.name in TERM_OF_FIELD}
    rest = list(cells)[1:]
    if terms.isdisjoint(rest):
        return " ".join(text_of(cells[at]) for at in rest)
    stated = (at for at in rest if at in terms or re.search(r"\d", text_of(cells[at])))
    return "; ".join(f"{text_of(headings.get(at, ''))} {text_of(cells[at])}" for at in stated)
