"""Details outside the table: `Gs: 2.70` in one cell, in two, or with the value underneath."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from proctorlab.errors import quoted
from proctorlab.field.soil_names import describes_a_soil, soil_kinds
from proctorlab.numerals import split_numeral
from proctorlab.reading.cells.grid import Cell, Sheet, address, is_blank, is_number, text_of
from proctorlab.reading.meaning.headings import LONGEST_HEADING, understand
from proctorlab.reading.meaning.schema import IGNORED, Match, Schema
from proctorlab.reading.tables.table import Detail
from proctorlab.units import find_unit

_FARTHEST_VALUE = 5
# The colons in "IS:2720" and "BS 1377:Part 4" part nothing.
_PARTING = re.compile(r"=|:(?!\S)|(?<!\d)(?<!IS):")
_CITATION = re.compile(r"[^:=]*\d{4} ?: ?(?:[Pp]art|[Pp]t)\W*\d")
FURNITURE = re.compile(r"^\s*(?::\s*|\d\d?[.)]-? +(?=[^\W\d]{3}))")
"""The colon before a value, or the number before a label."""
_SIEVE = re.compile(
    r"(?i)[+#>]? ?(?:no\.? ?|#)?(?:3/[48]|4|4\.75|9\.5|19|20|37\.5) ?(?:in\.?|\"|mm)?"
)
_A_CODE = re.compile(r"(?i)gs?-?\d+|[a-z]{1,3}\d*[-/]\d[\w/-]*")
"""A sample's name, such as G5/117, whose letters mean nothing."""
_NUMBERED = re.compile(r"(?i)(\bno\.?|\bn[°º]|#|\bon|\bat|\bminus|\bplus)$")


def label_match(schema: Schema, cell: Cell) -> Match | None:
    """What a cell means if it is a label, with no value in it."""
    if not isinstance(cell, str) or not cell.strip() or is_number(cell):
        return None
    label, value = _split(text_of(cell))
    match = None if value or _A_CODE.fullmatch(label) else schema.match(label)
    return match if match and match.strays <= (1 if match.field.kind != "text" else 0) else None


def is_label(schema: Schema, cell: Cell) -> bool:
    """Whether a cell starts a detail, rather than being some other label's value."""
    if not isinstance(cell, str) or re.match(r"\d\.\d\d+ ?[A-Za-z]{1,2}/", cell):
        return False
    label, value = _split(text_of(cell))
    if value or cell.rstrip().endswith((":", "=")):
        return not value or schema.match(label) is not None
    match = None if describes_a_soil(cell) else label_match(schema, cell)
    if match is not None and (
        match.meanings in ({"wet"}, {"dry"}) or len(match.meanings) == match.strays
    ):
        return False  # "Bulk 1" names a sample, and "North pad" a place.
    return match is not None and (match.field.kind != "text" or _is_bare_word(cell, match))


def _is_bare_word(cell: str, match: Match) -> bool:
    """`Sample` is a label; `Sample 2`, `Standard` and `Method A` are values."""
    if re.fullmatch(r"(?i)(test |compaction )?m[eé]th?od[eo]?", cell.strip()):
        return True
    return not re.search(
        r"\d|\s[A-Z]$", FURNITURE.sub("", cell).strip()
    ) and match.field.name not in (
        "method",
        IGNORED,
    )


def _split(text: str) -> tuple[str, str]:
    if _CITATION.match(text):
        return text, ""
    label, *value = _PARTING.split(text.lstrip("# "), maxsplit=1)
    return label.strip(), "".join(value).strip()


def merged_widths(sheet: Sheet) -> dict[tuple[int, int], int]:
    return {(rows.start, columns.start): len(columns) for rows, columns in sheet.merged}


def find_details(
    schema: Schema, rows: dict[int, list[Cell]], widths: Mapping[tuple[int, int], int] | None = None
) -> tuple[list[Detail], list[tuple[int, int, str]]]:
    """The details in these rows, and by row and column the text that was none."""
    details, rest, rows = [], [], _with_sieves_named(rows)
    taken: set[tuple[int, int]] = set()
    for row, cells in rows.items():
        filled = [column for column, cell in enumerate(cells) if text_of(cell)]
        over_values = _stand_over_values(schema, cells, rows.get(row + 1))
        under = rows.get(row + 2, ())
        if (
            over_values
            and any(map(is_number, under))
            and not any(is_label(schema, c) for c in under)
        ):
            rest += [(row, column, text_of(cells[column])) for column in filled]
            continue  # Headings over several rows: a listing, whose first row is no detail.
        for column in filled:
            if (row, column) in taken:
                continue
            if over_values:
                found = _pair(
                    schema, text_of(cells[column]), rows[row + 1][column], row + 1, column
                )
                own = {(row + 1, column)} if found else set()
            else:
                # The next cell comes first: the 4 of "Retained on No. 4" is not the value.
                own = set()
                width = widths.get((row, column), 1) if widths else 1
                found = _beside(schema, cells, row, range(column, column + width), own)
                found = found or _within(schema, text_of(cells[column]), row, column)
                found = found or _under(schema, rows, row, column, own)
            if found:
                taken |= own
                used = ((row, column), *sorted(own))
                details += [replace(d, cells=used) for d in found if not is_blank(d.value)]
            elif (
                not is_label(schema, cells[column])
                or column != filled[-1]
                or re.search(r"\d\d", text_of(cells[column]))
            ):
                rest.append((row, column, text_of(cells[column])))
    return details, rest


def _stand_over_values(schema: Schema, cells: list[Cell], below: list[Cell] | None) -> bool:
    """Whether a row is of labels, though some be unknown, with their values in the next."""
    filled = [column for column, cell in enumerate(cells) if text_of(cell)]
    if len(filled) < 2 or below is None or any(is_number(cells[column]) for column in filled):
        return False
    if any(is_label(schema, cell) for cell in below):
        return False
    known = sum(label_match(schema, cells[column]) is not None for column in filled)
    plain = sum(is_label(schema, cells[column]) for column in filled)
    if known >= max(2, len(filled) - 1) and plain > max(1, len(filled) / 2):
        return True
    words, figures = (
        [bool(re.search(r"\d", text_of(row[at]))) for at in filled] for row in (cells, below)
    )
    same_cells = filled == [column for column, cell in enumerate(below) if text_of(cell)]
    return (
        bool(plain)
        and same_cells
        and not any(words)
        and figures[0]
        and 2 * sum(figures) > len(filled)
    )


def _pair(schema: Schema, label: str, value: Cell, row: int, column: int) -> list[Detail]:
    label = label.strip(" :=#")
    match = schema.match(label)
    if isinstance(value, str) and is_number(value) and understand(label).unit is None:
        # "Mould: 944 cm³" is a volume, and "Mould: 2050 g" a mass.
        unit = split_numeral(value)[1]
        match = (
            schema.match(f"{label} ({unit})")
            if unit and (not match or match.field.kind != "text")
            else None
        ) or match
    both = re.fullmatch(r"(\d) ?[/x×] ?(\d\d)|(\d\d) ?[/x×] ?(\d)", text_of(value))
    if match and both and {"layers", "blows"} <= match.meanings and "blows" in schema.fields:
        counts = {"layers": both[1] or both[4], "blows": both[2] or both[3]}
        return [
            d for name, count in counts.items() for d in _pair(schema, name, count, row, column)
        ]
    if match and match.field.once_as:
        match = replace(match, field=schema.fields[match.field.once_as])
    if match is None or match.strays > 1 or match.field.reading or match.field.name == IGNORED:
        return []
    return [Detail(match, value, f"{address(row, column)}, {quoted(label)}", row, column, label)]


def _within(schema: Schema, text: str, row: int, column: int) -> list[Detail]:
    """`Gs = 2.70`, `Gs 2.70`, or several such parted by semicolons."""
    if len(text) > 3 * LONGEST_HEADING:
        return []
    parts = re.split(r"(?:;|, | \| )(?=[^:=;,]+[:=])", text)
    return [detail for part in parts for detail in _one_within(schema, part, row, column)]


def _one_within(schema: Schema, text: str, row: int, column: int) -> Iterator[Detail]:
    label, value = _split(text)
    if value:
        yield from _pair(schema, label, value, row, column)
    elif (
        (spaced := re.fullmatch(r"(\D+?)\s+(\d.*)", text))
        and is_number(spaced[2])
        and not _NUMBERED.search(spaced[1])
    ):
        found = _pair(schema, spaced[1], spaced[2], row, column)
        yield from (detail for detail in found if detail.match.field.kind != "text")


def _beside(
    schema: Schema, cells: list[Cell], row: int, span: range, taken: set[tuple[int, int]]
) -> list[Detail]:
    """`span` has the columns that the label is merged over."""
    column = span.start
    label = text_of(cells[column])
    if is_number(cells[column]) or _split(label)[1]:
        return []
    reach = range(column + 1, min(span.stop + _FARTHEST_VALUE, len(cells)))
    following = [other for other in reach if text_of(cells[other])]
    # A unit or a symbol may stand between a label and its number, and a unit after it.
    first_number = next((i for i, other in enumerate(following[:3]) if is_number(cells[other])), 0)
    between = [text_of(cells[other]) for other in following[:first_number]]
    numeric = (match := schema.match(label.strip(" :="))) and match.field.kind != "text"
    if not numeric or not all(len(text) <= 4 or _is_unit(text) for text in between):
        first_number, between = 0, []
    if not following:
        return []
    at, after = following[first_number], following[first_number + 1 : first_number + 2]
    announced = label.endswith(":") and not text_of(cells[at]).endswith(":") and at == span.stop
    # "Sand and gravel" could label a share of oversize, but only over or beside a figure.
    is_a_soil = soil_kinds(text := text_of(cells[at])) and not re.search(r"[%:(]", text)
    announced = announced or bool(is_a_soil and not any(is_number(cells[n]) for n in after))
    if (is_label(schema, cells[at]) and not (announced and not numeric)) or (
        numeric and label[-1].isdigit() and not is_number(cells[at])
    ):
        return []
    trailing = text_of(cells[after[0]]) if after and numeric else ""
    qualifies = _is_unit(trailing) or understand(trailing).meanings == {"assumed"}
    extras = [*filter(_is_unit, between), *([trailing] if qualifies else [])]
    label = " ".join([label.strip(" :="), *(f"({extra.strip('()[]')})" for extra in extras)])
    found = _pair(schema, label, cells[at], row, at)
    if found:
        taken.update((row, other) for other in following[: first_number + 1 + qualifies])
    return found


def _under(
    schema: Schema, rows: dict[int, list[Cell]], row: int, column: int, taken: set[tuple[int, int]]
) -> list[Detail]:
    """A number under its label, with no label of its own beside it."""
    match, below = label_match(schema, rows[row][column]), rows.get(row + 1)
    if not (match and below and match.field.kind != "text" and is_number(below[column])):
        return []
    before = next(filter(text_of, reversed(below[max(column - 2, 0) : column])), "")
    is_a_list = row + 2 in rows and is_number(rows[row + 2][column])
    if is_a_list or (before and not is_number(before) and not _is_unit(text_of(before))):
        return []
    after = text_of(below[column + 1]) if column + 1 < len(below) else ""
    label = text_of(rows[row][column]).strip(" :=") + f" ({after})" * _is_unit(after)
    found = _pair(schema, label, below[column], row + 1, column)
    taken.update((row + 1, at) for at in range(column, column + 1 + _is_unit(after)) if found)
    return found


def _with_sieves_named(rows: dict[int, list[Cell]]) -> dict[int, list[Cell]]:
    """Under a title such as "Scalp fraction", a sieve's name alone labels what it retains."""
    named, titles = dict(rows), set[int]()
    for row, cells in rows.items():
        sieves = {at for at in titles if _SIEVE.fullmatch(text_of(cells[at]))}
        if sieves:
            named[row] = [
                f"Retained on {text_of(c)} (%)" if at in sieves else c for at, c in enumerate(cells)
            ]
        meanings = (
            (at, understand(cell).meanings)
            for at, cell in enumerate(cells)
            if isinstance(cell, str) and cell
        )
        titles = sieves | {at for at, own in meanings if "oversize" in own and "mass" not in own}
    return named


def _is_unit(text: str) -> bool:
    return find_unit(text.strip("()[] ")) is not None
