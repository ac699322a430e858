"""A key to the letters in a column, however it is laid out: "A = 95%; B = 98%", or as a table."""

import re

from proctorlab.reading.cells.grid import Cell, text_of
from proctorlab.reading.fieldlog.around.footnotes import letters_in
from proctorlab.reading.fieldlog.around.notes import Grid, Notebook
from proctorlab.reading.fieldlog.around.phrases import add_phrase
from proctorlab.reading.fieldlog.fields import FIELD_LOG, TERM_OF_FIELD
from proctorlab.reading.fieldlog.strange import strange_in
from proctorlab.reading.meaning.remarks import Remark, read_remark, stated_verdict
from proctorlab.reading.meaning.schema import IGNORED

_LONGEST_TITLE, _LONGEST_KEY = 24, 1000
_SAY_THINGS = ("remark", "verdict", IGNORED)
_CAPITALS = re.compile(r"\b[A-Z]{2,4}\b(?![-#]?\d)")
_ABBREVIATION = re.compile(
    r"\b([A-Z]{2,4}) ?(?:[=:]|[-–] ) ?([A-Za-z][A-Za-z /'-]{3,50}?)"
    r"(?=\s*(?:[,;.|]|$|\b[A-Z]{1,4} ?(?:[=:]|[-–] )))"
)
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


def spell_out_codes(book: Notebook, grid: Grid) -> None:
    """A remark such as "DP/MF" says what the log's own key says that it does."""
    key: dict[str, str] = {}
    for row, cells in grid.items():
        text = "  ".join(map(text_of, cells.values()))[:_LONGEST_KEY]
        own = {c: meaning.strip() for c, meaning in _ABBREVIATION.findall(text) if _is_unknown(c)}
        key |= own
        if len(own) > 1 and len(cells) == 1 and not re.search(r"\w", _ABBREVIATION.sub("", text)):
            book.ledger.enter([(row, min(cells))], "kept")
    columns = (c for table in book.tables for c in table.columns if c.name in _SAY_THINGS)
    for column in columns if key else ():
        spelled = {
            cell: _CAPITALS.sub(lambda found: key.get(found[0], found[0]), cell)
            for cell in set(column.cells)
            if isinstance(cell, str)
        }
        column.cells[:] = [spelled.get(c, c) if isinstance(c, str) else c for c in column.cells]


def _is_unknown(code: str) -> bool:
    """Nothing that a code already says may be lost by spelling it out."""
    says = read_remark(code)._replace(rest="") != Remark() or stated_verdict(code) == "fail"
    return bool((strange := strange_in(code)).words) and not (says or strange.bears)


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
