"""The titles on a sample's sheet, which say what test the figures under them are of."""

import re
from collections.abc import Iterator

from proctorlab.reading.cells.grid import Cell, is_number, text_of
from proctorlab.reading.sample.words import NON_PLASTIC, section_named
from proctorlab.units import find_unit

Spot = tuple[int, int]
_FARTHEST_VALUE = 8
_OF_ANOTHER_TEST = re.compile(r"(?i)moisture|water content|shrinkage|swell|\bcbr\b|\bph\b")
_MAXIMUM = re.compile(r"(?i)max\w*\.?(?: dry)? density(?: test)?$")
_OF_A_PART = re.compile(r"(?i)fraction|portion|coarse|fine|plus|minus|split|trial|wash")


def is_value(cell: Cell) -> bool:
    return is_number(cell) or NON_PLASTIC.fullmatch(text_of(cell)) is not None


def titles_of(rows: list[list[Cell]]) -> Iterator[tuple[Spot, str]]:
    has_figures = after_a_gap = False
    section = ""
    for row, cells in enumerate(rows):
        filled = [(at, text) for at, cell in enumerate(cells) if (text := text_of(cell))]
        found = list(_titles_in(row, cells))
        if section == "loosest" and len(filled) == 1 and _MAXIMUM.match(filled[0][1]):
            found = [((row, filled[0][0]), "densest")]  # Alone, it might be a Proctor test's.
        if len(filled) == 1 and after_a_gap and has_figures and not found:
            # The title of a test that we do not reduce ends the one before it.
            [(at, text)] = filled
            is_known = _OF_ANOTHER_TEST.search(text)
            if is_known or not (is_number(text) or ":" in text or _OF_A_PART.search(text)):
                found = [((row, at), "natural" if is_known else "other")]
        yield from found
        section = found[-1][1] if found else section
        has_figures = (has_figures and not found) or any(is_number(t) for _, t in filled)
        after_a_gap = not filled


def _titles_in(row: int, cells: list[Cell]) -> Iterator[tuple[Spot, str]]:
    for at, cell in enumerate(cells):
        if isinstance(cell, str) and cell and (section := section_named(text_of(cell))):
            after = [text_of(c) for c in cells[at + 1 : at + _FARTHEST_VALUE] if text_of(c)]
            after = after[1:] if after and find_unit(after[0].strip("()")) else after
            is_valued = bool(after) and (is_value(after[0]) or after[0] == "-")
            if not (is_valued or re.search(r"[:=] ?\d", cell)) or after[:2] == ["1", "2"]:
                yield (row, at), section
