"""A file's sheets as grids, coloured by what became of each cell; and what a click on one means."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from proctorlab.reading.cells.grid import Cell, cell_name, column_letter, is_number, text_of
from proctorlab.reading.layouts.fitting import is_words, label_key
from proctorlab.reading.sheet_maps import SheetMap
from proctorlab.reading.tables.ledger import Use
from proctorlab.web.forms import Form

TAUGHT = "cell-"
"""The start of the name of each box that holds what the user has said."""
USES: dict[Use, str] = {
    "used": "Used",
    "checked": "Checked against ours",
    "kept": "Kept as text",
    "unread": "Not read",
}
_FIRST_ROWS, _LAST_ROWS, _MOST_COLUMNS, _MOST_SHEETS = 70, 20, 40, 30
_LONGEST_TEXT = 36
_HEADING_ROWS = 40


class Shown(NamedTuple):
    pick: str
    text: str
    use: str
    is_figure: bool


class Picked(NamedTuple):
    """A cell that was clicked, with the key of each thing that the click may mean."""

    pick: str
    name: str
    text: str
    keys: dict[str, str]
    likeliest: str


@dataclass(slots=True)
class SheetView:
    names: list[str]
    number: int
    letters: list[str]
    rows: list[tuple[int, list[Shown]]]
    is_cut: bool
    meanings: list[tuple[str, str]]
    picked: Picked | None


def _place(pick: str, maps: list[SheetMap]) -> tuple[int, int, int] | None:
    found = re.fullmatch(r"(\d{1,4}) (\d{1,7}) (\d{1,5})", pick)
    number, row, at = map(int, found.groups()) if found else (len(maps), 0, 0)
    rows = maps[number].sheet.rows if number < len(maps) else []
    return (number, row, at) if row < len(rows) and at < len(rows[0]) else None


def _guard(cells: Sequence[Cell]) -> str:
    """The words nearest to a series, so that no title in line with it is taken for its heading."""
    return next(
        (f"|{label_key(cell)}" for cell in cells if is_words(cell) and "=" not in str(cell)), ""
    )


def _picked(pick: str, own: SheetMap, row: int, at: int) -> Picked:
    rows, prefix = own.sheet.rows, f"{own.sheet.name}!" * bool(own.sheet.name)
    above = [cells[at] for cells in rows[max(row - _HEADING_ROWS, 0) : row + 1]][::-1]
    before = rows[row][: at + 1][::-1]
    runs = {
        "column": sum(is_number(cells[at]) for cells in rows[max(row - 3, 0) : row + 6]),
        "row": sum(map(is_number, rows[row][max(at - 6, 0) : at + 12])),
    }
    # Texts in a series are its values, so they cannot mark it.
    keys = {
        "column": f"{prefix}{column_letter(at)}{_guard(above) * (runs['column'] > 1)}",
        "row": f"{prefix}{row + 1}{_guard(before) * (runs['row'] > 1)}",
        "cell": f"{prefix}{cell_name(row, at)}",
    }
    is_a_detail = any(str(cell).endswith(":") for cell in before[:2]) and runs["row"] < 3
    ways = [way for way, count in runs.items() if count > 2 and not is_a_detail]
    for table in (table for table in own.tables if row in table.rows):
        ways = ["row" if table.across else "column"]
    has_heading = {"column": any(map(is_words, above[:9])), "row": any(map(is_words, before))}
    likeliest = next((way for way in ways if has_heading[way]), next(iter(ways), "cell"))
    return Picked(pick, cell_name(row, at), text_of(rows[row][at])[:80], keys, likeliest)


def picked_in(form: Form, maps: list[SheetMap]) -> Picked | None:
    place = _place(pick := form["pick"] or form["picked"], maps)
    return place and _picked(pick, maps[place[0]], *place[1:])


def take_lesson(form: Form, maps: list[SheetMap]) -> None:
    """Note what was said of the picked cell, or forget what was said before."""
    form.values.pop(TAUGHT + form["forget"], None)
    picked = picked_in(form, maps)
    if picked and form["meaning"] and not form["pick"]:
        key = picked.keys.get(form["scope"], picked.keys["cell"])
        form.values[TAUGHT + key] = f"{form['meaning']}:{form['in-unit']}".rstrip(":")
        form.values["sheet"], form.values["picked"] = picked.pick.split()[0], ""


def lesson_words(key: str) -> str:
    sheet, _, place = key.partition("|")[0].rpartition("!")
    kind = "Row" if place.isdigit() else "Column" if place.isalpha() else "Cell"
    return f"{kind} {place}" + f" of {sheet}" * bool(sheet)


def view_of(form: Form, maps: list[SheetMap]) -> SheetView | None:
    if not maps:
        return None
    picked = picked_in(form, maps) if not form["show"] else None
    asked = (picked.pick if picked else form["show"] or form["sheet"]).partition(" ")[0]
    with_table = next((number for number, own in enumerate(maps) if own.tables), 0)
    number = (
        int(asked)
        if asked.isdecimal() and len(asked) < 5 and int(asked) < len(maps)
        else with_table
    )
    own = maps[number]
    rows, width = own.sheet.rows, min(len(own.sheet.rows[0]), _MOST_COLUMNS)
    numbers = dict.fromkeys([*range(len(rows))[:_FIRST_ROWS], *range(len(rows))[-_LAST_ROWS:]])

    def shown(row: int, at: int) -> Shown:
        text = text_of(rows[row][at]) if isinstance(rows[row][at], str) else f"{rows[row][at]:.6g}"
        short = text[: _LONGEST_TEXT - 1] + "…" if len(text) > _LONGEST_TEXT else text
        return Shown(
            f"{number} {row} {at}", short, own.ledger.use_of(row, at), is_number(rows[row][at])
        )

    return SheetView(
        [found.sheet.name for found in maps[:_MOST_SHEETS]],
        number,
        list(map(column_letter, range(width))),
        [(row + 1, [shown(row, at) for at in range(width)]) for row in numbers],
        len(numbers) < len(rows) or width < len(rows[0]),
        own.meanings(),
        picked,
    )
