"""The words near a taught row or column that would change what it is, had the form any."""

import re
from collections.abc import Iterable

from proctorlab.reading.cells.grid import Cell, Sheet, is_number, text_of
from proctorlab.reading.meaning.headings import understand
from proctorlab.units import find_unit

_QUALIFY = frozenset("wet dry corrected uncorrected max min optimum required mass volume".split())
A_SECOND_FIGURE = "a second figure"
_ENTRY = re.compile(r".*:|\w{1,3}[ -]?\d[\w./-]*")
"""A label of its own, or what was filled in: test V5 is no volume."""
_MOST_WORDS = 40
_LIKE_A_LIMIT = re.compile(r"(?<![\w.,+/#-])(?:9\d|10[0-3])(?![\w+/:-])")


def _texts(cells: Iterable[Cell]) -> list[str]:
    texts = ((text_of(cell), cell) for cell in dict.fromkeys(cells))
    return [text for text, cell in texts if text and (not is_number(cell) or "%" in text)]


def qualifiers(
    sheet: Sheet, where: str, label: tuple[int, int], value: tuple[int, int]
) -> set[str]:
    """Such as "wet" over or under its label, or a unit beside it."""
    (row, at), rows = value if where == "cell" else label, sheet.rows
    if where == "column":
        # The row under it may go on with its heading, unless it is the first line of readings.
        under = [cells for cells in rows[row + 1 : row + 2] if sum(map(is_number, cells)) < 2]
        near = [cells[at] for cells in (*rows[max(row - 1, 0) : row], *under)]
    elif where == "row":
        near = [*rows[row][max(at - 1, 0) : at], *rows[row][at + 1 : at + 3]]
    else:
        near = rows[row][at + 1 : at + 2] if row < len(rows) else []
    # One mass of the mould was taught, and now there is one for each point.
    is_a_run = where == "cell" and any(map(is_number, near)) and is_number(rows[row][at])
    more = {A_SECOND_FIGURE} if is_a_run else set()
    return more | {
        text.casefold()
        for text in _texts(near)
        if ((unit := find_unit(text.strip("()[] "))) and unit.kind != "percent")
        or (where != "cell" and understand(text).meanings & _QUALIFY and not _ENTRY.fullmatch(text))
    }


def doubts_in(cells: Iterable[Cell]) -> set[str]:
    """Texts that void a test, doubt it or state a term, with their digits made alike.

    Also the kinds of entry that may say more than a name or a code can.
    """
    from proctorlab.reading.fieldlog.prose import terms_in
    from proctorlab.reading.fieldlog.strange import is_a_phrase, strange_in
    from proctorlab.reading.meaning.remarks import read_remark, stated_verdict

    found = set[str]()
    for shape, text in {re.sub(r"\d", "0", t.casefold()): t for t in _texts(cells)}.items():
        remark = read_remark(text)
        states = terms_in(text)[0] or _LIKE_A_LIMIT.search(text)
        fails = remark.failed or stated_verdict(text) == "fail"
        if remark.void or fails or strange_in(text).bears or states:
            found.add(shape)
        found.update(["(phrases)"] * is_a_phrase(text))
        found.update(["(figures)"] * bool(re.search(r"\d[.,]\d", text)))
        if len(found) > _MOST_WORDS:
            break
    return found


def cells_along(sheet: Sheet, where: str, row: int, at: int) -> list[Cell]:
    """Those of a row or column that follow its label."""
    if where == "row":
        return sheet.rows[row][at + 1 :] if row < len(sheet.rows) else []
    return [cells[at] for cells in sheet.rows[row + 1 :] if at < len(cells)]
