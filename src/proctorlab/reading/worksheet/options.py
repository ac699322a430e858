"""Details that a form offers as one of two, such as a moist or a dry preparation.

They go on a signed report, so one is read only where it is plain which was chosen.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from proctorlab.reading.cells.grid import Sheet, is_number, text_of
from proctorlab.reading.tables.layout_down import LONGEST_PREAMBLE
from proctorlab.reading.tables.table import Detail, Table
from proctorlab.reading.worksheet.choices import EMPTY, TICK
from proctorlab.reading.worksheet.fields import WORKSHEET

_RIVALS = {
    "preparation": (r"\b(?:moist|wet)\b", r"\bdry\b"),
    "rammer_type": (r"\b(?:manual|hand)\b", r"\b(?:mechanical|automatic)\b"),
    "batches": (r"\bsingle\b", r"\b(?:separate|multiple)\b"),
}
_ASKS = re.compile("(?i)prep|deviation")
_LONGEST_OPTION = 16


def with_answers_joined(sheet: Sheet) -> Sheet:
    """Beside "Preparation", "Moist" is its answer, although it could head a column of masses."""
    rows = list(sheet.rows[:LONGEST_PREAMBLE])
    for row, cells in enumerate(rows):
        for at, (label, answer) in enumerate(pairwise(cells)):
            if isinstance(label, str) and isinstance(answer, str) and _answers(label, answer):
                if any(map(is_number, cells[at + 2 : at + 3])):
                    continue  # It is the label of that number.
                joined = f"{label.strip(' :')}: {answer}"
                rows[row] = [*rows[row][:at], joined, "", *rows[row][at + 2 :]]
    if rows == sheet.rows[:LONGEST_PREAMBLE]:
        return sheet
    return replace(sheet, rows=rows + sheet.rows[LONGEST_PREAMBLE:])


def _answers(label: str, answer: str) -> bool:
    match = _ASKS.search(label) and not answer.endswith(":") and WORKSHEET.match(label)
    if match and match.field.name == "preparation":
        return bool(_named(_RIVALS["preparation"], answer))
    return bool(match and match.field.name == "deviations" and len(answer.split()) > 2)


def settle_options(table: Table, sheet: Sheet) -> None:
    settled = []
    for detail in map(_as_meant, table.details):
        rivals = _RIVALS.get(detail.match.field.name)
        if rivals is None:
            settled.append(detail)
        elif chosen := _chosen(detail, rivals, sheet):
            settled.append(replace(detail, value=chosen))
        else:
            table.notes.append(f"Not used: {detail.place}: It is not clear which was chosen.")
    table.details = settled


def _as_meant(detail: Detail) -> Detail:
    """The label "Rammer" may be over its mass, or over its type."""
    text = text_of(detail.value)
    is_type = _named(_RIVALS["rammer_type"], text) and not re.search(r"\d", text)
    if detail.match.field.name == "rammer" and is_type:
        return replace(detail, match=replace(detail.match, field=WORKSHEET.fields["rammer_type"]))
    return detail


def _named(rivals: tuple[str, str], text: str) -> set[str]:
    return {rival for rival in rivals if re.search(rival, text, re.IGNORECASE)}


def _chosen(detail: Detail, rivals: tuple[str, str], sheet: Sheet) -> str:
    text = text_of(detail.value)
    parts = [part.strip() for part in re.split(f"({TICK}|{EMPTY})", text)]
    texts, boxes = parts[::2], parts[1::2]
    if len(boxes) > 1:
        options = texts[1:] if texts[-1] else texts[:-1]
        ticked = [o for o, box in zip(options, boxes, strict=True) if re.fullmatch(TICK, box)]
        return ticked[0] if len(ticked) == 1 else ""
    bare = (t for t in _around(detail, sheet) if re.fullmatch(r"\W*\w+(?: method)?\W*", t))
    offered = _named(rivals, " ".join([text, *(t for t in bare if len(t) <= _LONGEST_OPTION)]))
    return "" if boxes or len(offered) > 1 or len(text) < 2 else text


def _around(detail: Detail, sheet: Sheet) -> Iterator[str]:
    """The cells where a form would put the other option: after this one, or under it."""
    for row, column in detail.cells[-1:]:
        yield from map(text_of, sheet.rows[row][column + 1 :])
        for cells in sheet.rows[row + 1 : row + 2]:
            yield from map(text_of, cells[column : column + 2])
