"""Tables in which a line is not one specimen, made into ones in which it is."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from proctorlab.reading.cells.grid import Cell, is_blank, is_number, text_of
from proctorlab.reading.meaning.arithmetic.figures import value_of
from proctorlab.reading.tables.table import Column, Table
from proctorlab.reading.worksheet.fields import WORKSHEET

_LEAST_POINTS = 3
_LOOKED_AT = 50
_SAME_WEIGHING_SHARE = 0.005
EITHER_WAY = (
    "The water rises both along the rows and down the columns, so each row could be a test. Each "
    'set of columns was read as one. If that is wrong, head the first column "Sample".'
)


def _rises(cells: list[Cell]) -> bool:
    values = [value for cell in cells if (value := value_of(cell, ",") or value_of(cell, "."))]
    return len(values) >= _LEAST_POINTS and all(b > 1.03 * a for a, b in pairwise(values))


def _mostly_rise(lines: list[list[Cell]]) -> bool:
    return 2 * sum(map(_rises, lines)) > len(lines)


def _of_each_point(table: Table) -> list[Column]:
    return [
        column
        for column in table.columns
        if (column.match and column.match.field.reading)
        or (column.name in ("tin", "_tin") and len(table.named(column.name)) > 1)
    ]


def has_a_test_to_a_line(table: Table) -> bool | None:
    """Or else tests side by side, which have the same headings. None if it could be either."""
    counts = Counter(column.name for column in _of_each_point(table))
    waters = table.named("water") or table.named("tin_dry")
    if len(counts) < 2 or set(counts.values()) != {len(waters)} or len(waters) < _LEAST_POINTS:
        return False
    lines = [list(cells) for cells in zip(*(c.cells[:_LOOKED_AT] for c in waters), strict=True)]
    along, down = _mostly_rise(lines), _mostly_rise([c.cells[:_LOOKED_AT] for c in waters])
    samples = [c.cells for c in table.named("sample")]
    says_so = (
        all(column.match and "point" in column.match.meanings for column in waters)
        or any(all(map(is_number, c.cells[:3])) for c in table.named("reported_mdd")[:1])
        or (
            len(samples) == 1
            and len(set(samples[0])) == len(samples[0])
            and not all(map(is_number, samples[0]))
        )
    )
    if says_so or not table.named("water"):
        return bool(says_so)
    if along and not down:
        return True
    return None if along and not table.named("specimen") else False


def unfolded(table: Table) -> Table:
    """With a line to each point, from a table that has a line to each test."""
    readings = _of_each_point(table)
    sets = {column.name: table.named(column.name) for column in readings}
    points = [
        (index, number)
        for index in range(len(table.lines))
        for number in range(max(map(len, sets.values())))
        if not all(is_blank(own[number].cells[index]) for own in sets.values())
    ]
    columns = [
        replace(
            own[0],
            cells=[own[number].cells[index] for index, number in points],
            spots=[table.cell_of(own[number], index) for index, number in points],
        )
        for own in sets.values()
    ]
    others = [column for column in table.columns if column not in readings]
    names = next((column for column in others if column.name in ("sample", "specimen")), None)
    labels = [text_of(cell) for cell in names.cells] if names else [""] * len(table.lines)
    uses = Counter(labels)
    labels = [
        label if label and uses[label] == 1 else f"{label} {table.line_place(index)}".strip()
        for index, label in enumerate(labels)
    ]
    named = replace(
        names or table.columns[0], match=WORKSHEET.by_hand("sample"), cells=list(labels)
    )
    others = [named, *(c for c in others if c.name not in ("sample", "specimen"))]
    columns += [replace(c, cells=[c.cells[index] for index, _ in points]) for c in others]
    return replace(
        table,
        columns=sorted(columns, key=lambda column: column.position),
        lines=[table.lines[index] for index, _ in points],
        faults={at: table.faults[i] for at, (i, _) in enumerate(points) if i in table.faults},
        notes=[*table.notes, f"Each {table.line_place(0).split()[0]} was read as one test."],
    )


def join_paired_lines(table: Table) -> None:
    """A weighing as read and as corrected take two lines, of which one has the water content."""
    waters, masses = (
        table.named("water"),
        [*table.named("mould_and_soil"), *table.named("wet_mass")],
    )
    count = len(table.lines)
    if not (waters and masses) or count % 2 or count < 2 * _LEAST_POINTS:
        return
    has_water = [not is_blank(cell) for cell in waters[0].cells]
    if has_water not in ([True, False] * (count // 2), [False, True] * (count // 2)):
        return
    values = [value_of(cell, ".") or 0 for cell in masses[0].cells]
    pairs = list(zip(values[::2], values[1::2], strict=True))
    if any(not b or abs(a / b - 1) > _SAME_WEIGHING_SHARE for a, b in pairs):
        return
    own = range(has_water.index(True), count, 2)
    for column in table.columns:
        chosen = [at ^ 1 if is_blank(column.cells[at]) else at for at in own]
        column.spots = [table.cell_of(column, at) for at in chosen]
        column.cells = [column.cells[at] for at in chosen]
    table.lines = [table.lines[at] for at in own]
    table.faults = {at // 2: fault for at, fault in table.faults.items()}
    table.notes.append(
        "Each point takes two lines, of which the one with the water content was used."
    )


def beside(column: Column, table: Table) -> Column:
    """A column of one table, as one of another's."""
    return replace(column, spots=[table.cell_of(column, at) for at in range(len(table.lines))])
