"""The small tables around a log: curves, materials, or zones with their limits."""

import re
from collections.abc import Collection, Iterator

from proctorlab.errors import quoted
from proctorlab.reading.cells.grid import Cell, address, is_blank, is_number, text_of
from proctorlab.reading.fieldlog.around.notes import Grid
from proctorlab.reading.fieldlog.fields import FIELD_LOG, TERM_OF_FIELD
from proctorlab.reading.meaning.grammar import parse
from proctorlab.reading.meaning.schema import IGNORED, Match
from proctorlab.reading.tables.table import Detail
from proctorlab.units import find_unit

_FIGURE_OR_AWAITED = re.compile(r"(?i)\d|^(?:pending|tb[acd]|await\w*|in progress)$")
KEYS = ("curve", "test", "material", "zone", "location", "lift", "uscs")
# What a log's headings mean in a table of curves.
_OF_A_CURVE = {
    "dry_density": "mdd",
    "_density": "mdd",
    "_target": "mdd",
    "corrected_dry_density": "corrected_mdd",
    "corrected_water": "corrected_omc",
    "_laboratory_water": "omc",
    "compaction": "required",
    "air_voids": "max_air_voids",
    "method": "peak_effort",
}
_OF_WATER = re.compile(r"(?i)moist|water|\bopt|\bomc|\bm/?c\b")
_SIDES = {
    "water_from": re.compile(r"(?i)\b(?:below|under|dry (?:of|side)|minus)\b|[ (]-\W*$"),
    "water_to": re.compile(r"(?i)\b(?:above|over|wet (?:of|side)|plus)\b|\+(?! ?/? ?-)\W*$"),
}


Entry = tuple[Detail, ...]
"""One line of a side table. A detail whose field is `IGNORED` was not understood."""


def _match(heading: str) -> Match | None:
    """Beside a curve, "Moisture below optimum" is one side of its limits."""
    sides = [name for name, words in _SIDES.items() if words.search(heading)]
    is_a_side = len(sides) == 1 and _OF_WATER.search(heading) and not re.search(r"\d", heading)
    return Match(FIELD_LOG.fields[sides[0]]) if is_a_side else FIELD_LOG.match(heading)


def as_stated_once(match: Match | None, value: Cell, of_a_curve: bool) -> Match:
    """Away from the tests, "Compaction" is what is required and "Moisture" its limits."""
    if match is None:
        return Match(FIELD_LOG.fields[IGNORED])
    name = match.field.name
    if name in ("water", "omc") and not is_number(value) and parse(text_of(value), "water").terms:
        name = "water_limits"
    elif of_a_curve:
        name = "omc" if name == "water" else _OF_A_CURVE.get(name, name)
    return Match(FIELD_LOG.fields[name], match.unit, match.meanings, match.strays)


def find_entries(
    grid: Grid, withdrawn: Collection[int] = ()
) -> tuple[list[Entry], set[tuple[int, int]]]:
    """The lines of every side table, and the cells of their headings."""
    entries: list[Entry] = []
    headings: set[tuple[int, int]] = set()
    for turned in (False, True):
        taken = {cell for entry in entries for d in entry for cell in d.cells} | headings
        view: Grid = {}
        for row, cells in grid.items():
            for column, cell in cells.items():
                if (row, column) not in taken:
                    line, at = (column, row) if turned else (row, column)
                    view.setdefault(line, {})[at] = cell
        for top, lines, heads in _tables(
            dict(sorted(view.items())), turned, () if turned else withdrawn
        ):
            headings |= {
                (at, n) if turned else (n, at) for n in top for at in heads if at in view[n]
            }
            entries += [_entry(view[line], line, heads, turned) for line in lines]
    return entries, headings


def _tables(
    view: Grid, turned: bool, withdrawn: Collection[int]
) -> Iterator[tuple[list[int], list[int], dict[int, str]]]:
    numbers = list(view)
    position, used = 0, set()
    while position < len(numbers):
        line = numbers[position]
        position += 1
        for block in _blocks(view[line]) if line not in used else ():
            heads, top = dict(block), [line]
            under = {
                at: text_of(cell) for at, cell in view.get(line + 1, {}).items() if at in heads
            }
            if (under and all(find_unit(text.strip("()[] ")) for text in under.values())) or (
                under
                and not turned
                and not any(c.isdigit() for t in under.values() for c in t)
                and len(_terms(_joined(heads, under))) > len(_terms(heads))
            ):
                heads, top = _joined(heads, under), [line, line + 1]
            if not (terms := _terms(heads)) or len(heads) < 2:
                continue
            if turned:
                heads = _with_names_above(heads, view, line)
            if min(heads) - 1 not in view[line] and not turned:
                heads = {min(heads) - 1: ""} | heads  # The names may have no heading.
            lines: list[int] = []
            for other in numbers[position + len(top) - 1 :]:
                between = range((lines or top)[-1] + 1, other)[:50]
                gap = sum(row not in withdrawn for row in between)
                near = gap <= (2 if turned or not lines else 0)
                if not near or not _is_entry(view[other], terms, heads):
                    break
                lines.append(other)
            if turned and len(lines) > 1:
                # A limit with one value, under the curves, is for them all.
                heads = {
                    at: text
                    for at, text in heads.items()
                    if any(at in view[other] for other in lines[1:])
                    or not re.search(r"(?i)req|spec|:", text)
                }
            keyed = any(
                (m := FIELD_LOG.match(text)) and m.field.name in KEYS for text in heads.values()
            )
            if lines and (not turned or (len(lines) > 1 and (keyed or "" in heads.values()))):
                used.update(lines)
                yield top, lines, heads


def _with_names_above(heads: dict[int, str], view: Grid, line: int) -> dict[int, str]:
    """Columns of values may be headed by their curves' names, over a corner that is blank."""
    for top in (at for at in range(min(heads) - 1, max(heads)) if at not in view[line]):
        names = [text_of(view.get(other, {}).get(top, "")) for other in (line + 1, line + 2)]
        if all(0 < len(name) < 30 and not is_number(name) for name in names):
            return {top: ""} | {at: text for at, text in heads.items() if at > top}
    return heads


def _joined(heads: dict[int, str], under: dict[int, str]) -> dict[int, str]:
    return {at: f"{text} {under.get(at, '')}".strip() for at, text in heads.items()}


def _blocks(cells: dict[int, Cell]) -> Iterator[dict[int, str]]:
    """Runs of cells that could all be headings."""
    block: dict[int, str] = {}
    for at, cell in sorted(cells.items()):
        text = text_of(cell)
        wordy = (
            not is_number(cell)
            and not re.match(r"\d+[.,]\d+ \(", text)
            and len(text) < 60
            and (_is_a_side(text) or all(term == "peak_effort" for term, _ in parse(text).terms))
        )
        if block and (not wordy or at - max(block) > 3):
            # A label just before a figure is that figure's.
            yield {k: v for k, v in block.items() if wordy or k != at - 1}
            block = {}
        if wordy:
            block[at] = text
    yield block


def _is_a_side(text: str) -> bool:
    return (match := _match(text)) is not None and match.field.name in _SIDES


def _terms(heads: dict[int, str]) -> list[int]:
    names = {at: m.field.name for at, text in heads.items() if (m := _match(text))}
    keyed = any(name in KEYS for name in names.values())
    return [
        at
        for at, name in names.items()
        if (name in TERM_OF_FIELD and name not in KEYS)
        or (keyed and name in (*_OF_A_CURVE, "water") and name != "method")
    ]


def _is_entry(cells: dict[int, Cell], terms: list[int], heads: dict[int, str]) -> bool:
    texts = [text_of(cells[at]) for at in terms if at in cells]
    figures = [text for text in texts if _FIGURE_OR_AWAITED.search(text) and len(text) < 60]
    labelled = any(text_of(cells[at]).endswith(":") for at in heads if at in cells)
    is_label = any(
        (match := FIELD_LOG.match(text_of(cells[at])))
        and match.field.name in ("mdd", "omc", "required")
        and not (match.strays or re.match(r"(?i)note|remark|comment", heads[at]))
        and not any(map(str.isdigit, text_of(cells[at])))
        for at in heads
        if at in cells
    )
    return bool(figures) and not labelled and not is_label


def _entry(cells: dict[int, Cell], line: int, heads: dict[int, str], turned: bool) -> Entry:
    details = []
    keyed = (
        any((m := FIELD_LOG.match(text)) and m.field.name in KEYS for text in heads.values())
        or min(heads) in cells
    )
    for at, heading in heads.items():
        if at in cells:
            row, column = (at, line) if turned else (line, at)
            match = _match(heading) if heading else FIELD_LOG.by_hand("curve")
            if (
                not heading
                and (said := parse(text_of(cells[at]), "effort")).terms
                and not said.rest
            ):
                match = FIELD_LOG.match("Effort")
            match = as_stated_once(match, cells[at], keyed)
            place = f"{address(row, column)}, {quoted(heading)}"
            value = "" if is_blank(cells[at]) else cells[at]
            if match.field.name == "water_from" and _is_a_side(heading) and is_number(value):
                value = "-" + text_of(value).lstrip("+-−")
            details.append(Detail(match, value, place, row, column, heading, ((row, column),)))
    return tuple(details)
