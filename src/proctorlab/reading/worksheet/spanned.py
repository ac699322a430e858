"""Headings that span several columns, and the tests that stand under them."""

import re
from dataclasses import replace
from itertools import groupby, pairwise

from proctorlab import phase
from proctorlab.lab.method_names import names_an_effort
from proctorlab.reading.cells.grid import Cell, Sheet, is_blank, is_number, text_of
from proctorlab.reading.meaning.arithmetic.figures import density_unit, value_of
from proctorlab.reading.tables.labels import is_label
from proctorlab.reading.tables.layout_down import LONGEST_PREAMBLE
from proctorlab.reading.tables.table import Column, Detail, Table
from proctorlab.reading.worksheet.fields import WORKSHEET

_LEAST_POINTS = 3
_LOOKED_AT = 50
_COUNTED = re.compile(r"[^\d]{0,10}(\d)")


def with_numbered_headings(sheet: Sheet) -> Sheet:
    """Two or more headings that each stand over 1, 2, 3 become a heading to each column."""
    for row, (above, cells) in enumerate(pairwise(sheet.rows[:LONGEST_PREAMBLE]), 1):
        if not (sets := _counted_sets(cells)):
            continue
        tops = [[text for at in own if (text := text_of(above[at]))] for own in sets]
        matches = (len(top) == 1 and WORKSHEET.match(top[0]) for top in tops)
        if all(match and match.field.reading for match in matches):
            spread = {
                at: f"{top} ({text_of(cells[at])})"
                for own, [top] in zip(sets, tops, strict=True)
                for at in own
            }
            rows = list(sheet.rows)
            rows[row - 1] = [spread.get(at, cell) for at, cell in enumerate(above)]
            rows[row] = ["" if at in spread else cell for at, cell in enumerate(cells)]
            sheet = replace(sheet, rows=rows)
    return sheet


def _counted_sets(cells: list[Cell]) -> list[list[int]]:
    sets: list[list[int]] = []
    for at, cell in enumerate(cells):
        found = _COUNTED.fullmatch(text_of(cell))
        if found and found[1] == "1":
            sets.append([at])
        elif found and sets and int(found[1]) == len(sets[-1]) + 1:
            sets[-1].append(at)
        elif is_number(cell):
            return []
    return sets if len(sets) > 1 and min(map(len, sets)) >= _LEAST_POINTS else []


def _values(cells: list[Cell]) -> list[float | None]:
    return [value_of(cell, ".") or value_of(cell, ",") for cell in cells[:_LOOKED_AT]]


def by_density_column(table: Table, sheet: Sheet) -> list[Table]:
    """A test to each of several named columns of dry density, as for a chart of several mixes."""
    table = _without_a_line_of_names(table)
    waters, stated = table.named("water"), table.named("dry_density")
    readings = [column for column in table.columns if column.match and column.match.field.reading]
    if not (waters and stated and table.lines) or len(readings) > len(waters) + len(stated):
        return []
    densities = [*stated, *_under_the_same_heading(table, sheet, stated[-1])]
    if len(densities) < 2 or len(waters) not in (1, len(densities)):
        return []
    if any(column.match and "mean" in column.match.meanings for column in readings):
        return []
    if len(waters) > 1 and waters[-1].position > densities[0].position:
        return []
    names = _names(table, sheet, densities)
    pairs = list(zip(waters * (len(densities) // len(waters)), densities, strict=True))
    if len(set(names)) < len(names) or not all(names) or not _are_separate_soils(pairs):
        return []
    taken = {column.position for column in (*waters, *densities)}
    others = [column for column in table.columns if column.position not in taken]
    return [_part(table, others, *pair, name) for pair, name in zip(pairs, names, strict=True)]


def _without_a_line_of_names(table: Table) -> Table:
    """Names such as "5% lime" have digits, and so pass for a first line with a fault."""
    if table.across or not table.lines or any(is_number(c.cells[0]) for c in table.columns):
        return table
    columns = [replace(column, cells=column.cells[1:]) for column in table.columns]
    faults = {at - 1: fault for at, fault in table.faults.items() if at}
    return replace(table, columns=columns, lines=table.lines[1:], faults=faults)


def _under_the_same_heading(table: Table, sheet: Sheet, last: Column) -> list[Column]:
    """Columns of figures that follow it with no top heading of their own."""
    top, found = sheet.rows[table.rows.start], []
    unit = last.match.unit if last.match else None
    for at in range(last.position + 1, len(top)) if not table.across else ():
        cells = [sheet.rows[row][at] for row in table.lines]
        if text_of(top[at]) or sum(map(is_number, cells[:_LOOKED_AT])) < _LEAST_POINTS:
            break
        heading = " ".join([text_of(top[last.position]), *_heading_cells(table, sheet, at)])
        match = WORKSHEET.match(heading)
        if match and match.field.name == "dry_density":
            found.append(Column(heading, replace(match, unit=unit), at, cells))
    return found


def _heading_cells(table: Table, sheet: Sheet, at: int) -> list[str]:
    rows = sheet.rows[table.rows.start : table.lines[0]]
    return [text for cells in rows if (text := text_of(cells[at]))]


def _names(table: Table, sheet: Sheet, columns: list[Column]) -> list[str]:
    """What sets each one's heading apart."""
    if table.across:
        return [column.heading for column in columns]
    cells = [_heading_cells(table, sheet, column.position) for column in columns]
    lowest = [own[-1] if own else "" for own in cells]
    return lowest if len(set(lowest)) == len(lowest) else [" ".join(own) for own in cells]


def _are_separate_soils(pairs: list[tuple[Column, Column]]) -> bool:
    """Not one density in two units, nor a dry density beside its wet one."""
    waters, first = (_values(column.cells) for column in pairs[0])
    units = {
        (
            column.match and column.match.unit,
            density_unit(max(filter(None, _values(column.cells)), default=0)),
        )
        for _, column in pairs
    }
    for _, column in pairs[1:]:
        lines = zip(waters, first, _values(column.cells), strict=True)
        filled = [(w, dry, own) for w, dry, own in lines if w and dry and own]
        if filled and (
            all(abs(own / dry - 1) < 0.001 for _, dry, own in filled)
            or all(abs(own / phase.bulk_density(dry, w) - 1) < 0.006 for w, dry, own in filled)
        ):
            return False
    return len(units) == 1


def _part(table: Table, others: list[Column], water: Column, density: Column, name: str) -> Table:
    kept = [at for at, cell in enumerate(density.cells) if not is_blank(cell)]
    columns = sorted([*others, water, density], key=lambda column: column.position)
    sample = next((text_of(d.value) for d in table.details if d.match.field.name == "sample"), "")
    named = {"sample": f"{sample} {name}".strip()} | (
        {"method": name} if names_an_effort(name) else {}
    )
    details = [d for d in table.details if not d.match.field.name.startswith(("reported", *named))]
    place = table.label(density)
    return replace(
        table,
        columns=[replace(column, cells=[column.cells[at] for at in kept]) for column in columns],
        lines=[table.lines[at] for at in kept],
        faults={new: table.faults[old] for new, old in enumerate(kept) if old in table.faults},
        title=name,
        details=[
            *details,
            *(Detail(WORKSHEET.by_hand(f), text, place) for f, text in named.items()),
        ],
        notes=[*table.notes, "Each series of dry densities was read as one test."],
        doubts=list(table.doubts),
    )


def name_groups_of_lines(table: Table, sheet: Sheet) -> None:
    """As where "Standard" stands over five columns of a form, and "Modified" over the next five."""
    if not table.across or len(table.lines) < 2 * _LEAST_POINTS:
        return
    first = min(c.position for c in table.columns if c.match and c.match.field.reading)
    for row in range(first - 1, max(first - 5, -1), -1):
        names = _names_over(table.lines, sheet.rows[row])
        if not names or any(c.position == row and c.match for c in table.columns):
            continue
        are_methods = all(map(names_an_effort, set(names)))
        if are_methods or _start_again(table, names):
            fields = ["sample"] * (not table.named("sample")) + ["method"] * are_methods
            table.columns = [column for column in table.columns if column.position != row]
            table.columns[:0] = [Column("", WORKSHEET.by_hand(f), row, list(names)) for f in fields]
            table.details = [detail for detail in table.details if detail.row != row]
            return


def _names_over(lines: list[int], cells: list[Cell]) -> list[str]:
    """The name that each line stands under, at the start of its group or in the middle."""
    places = [at for at in range(lines[0], lines[-1] + 1) if text_of(cells[at])]
    if len(places) < 2 or any(map(text_of, cells[: lines[0]])):
        return []
    if any(is_number(cells[at]) or is_label(WORKSHEET, cells[at]) for at in places):
        return []
    if places[0] > lines[0]:
        size, over = divmod(len(lines), len(places))
        starts = lines[:: size or 1]
        if over or not all(
            a <= at <= b for a, at, b in zip(starts, places, lines[size - 1 :: size], strict=True)
        ):
            return []
    else:
        starts = places
    texts = [text_of(cells[at]) for at in places]
    names = [texts[sum(start <= line for start in starts) - 1] for line in lines]
    sizes = [len(list(run)) for _, run in groupby(names)]
    return names if len(sizes) > 1 and min(sizes) >= _LEAST_POINTS else []


def _start_again(table: Table, names: list[str]) -> bool:
    """Whether the water, or else the numbering, falls back wherever the name changes."""
    column = next(iter([*table.named("water"), *table.named("specimen")]), None)
    values = (
        [value_of(cell, ".") or value_of(cell, ",") or 0 for cell in column.cells] if column else []
    )
    changes = [at for at in range(1, len(names)) if names[at] != names[at - 1]]
    return bool(values) and all(values[at] < values[at - 1] for at in changes)
