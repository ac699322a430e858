"""A table found in a sheet, and its cells as numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from proctorlab.errors import InputError, listed, quoted
from proctorlab.findings import Finding
from proctorlab.numerals import LARGEST, Mark, decimal_mark_of, split_numeral
from proctorlab.reading.cells.grid import (
    Cell,
    address,
    column_letter,
    is_blank,
    is_formula_error,
    text_of,
)
from proctorlab.reading.meaning.schema import IGNORED, Field, Match
from proctorlab.units import BY_SYMBOL, Kind, Unit, infer_density_unit, split_quantity, units_of

# The units that people leave unwritten.
_UNWRITTEN: dict[Kind, tuple[str, ...]] = {
    "mass": ("g", "kg", "lb", "N"),
    "volume": ("cm³", "ft³", "m³", "L"),
    "length": ("mm", "cm", "m", "in"),
    "area": ("mm²", "cm²", "in²"),
    "temperature": ("°C", "°F"),
}


@dataclass(slots=True, eq=False)
class Column:
    """One quantity's cells: a column or, where the lines run across the sheet, a row."""

    heading: str
    match: Match | None
    position: int
    cells: list[Cell]
    spots: list[tuple[int, int]] | None = None
    """By row and column: where its cells are, if not on the table's own lines."""

    @property
    def name(self) -> str:
        return self.match.field.name if self.match else IGNORED


@dataclass(frozen=True, slots=True)
class Detail:
    """A value given once, such as `Gs: 2.70`."""

    match: Match
    value: Cell
    place: str
    row: int = -1
    column: int = -1
    label: str = ""
    cells: tuple[tuple[int, int], ...] = ()
    """By row and column: its label, its value, and any unit between or after them."""


@dataclass(slots=True)
class Table:
    sheet: str
    columns: list[Column]
    lines: list[int]
    """Where each line of cells is: its row or, if `across`, its column."""
    rows: range
    """The rows that the table takes up, with its headings."""
    across: bool = False
    title: str = ""
    details: list[Detail] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: list[Finding] = field(default_factory=list)
    slips: dict[int, list[Finding]] = field(default_factory=dict)
    """By index: lines whose working does not add up as that of the others does."""
    faults: dict[int, str] = field(default_factory=dict)
    """Lines, by index, that are known to be wrong as a whole."""
    pages: Sequence[int] = ()
    """The rows within it where its headings stand again."""
    struck: frozenset[tuple[int, int]] = frozenset()
    """The sheet's cells that are struck through."""

    def named(self, name: str) -> list[Column]:
        return [column for column in self.columns if column.name == name]

    def label(self, column: Column) -> str:
        """`column B "Dry density"`."""
        place = (
            f"row {column.position + 1}"
            if self.across
            else f"column {column_letter(column.position)}"
        )
        return f"{place} {quoted(column.heading) if column.heading else '(no heading)'}"

    def key(self, column: Column) -> str:
        """What --column calls it: its letter or, across the sheet, its row."""
        return str(column.position + 1) if self.across else column_letter(column.position)

    def wet_or_dry(self, column: Column) -> InputError:
        key = self.key(column)
        return InputError(
            f"{self.label(column)} could be the wet or the dry density. Say which in the heading, "
            f"or with --column {key}=bulk_density or --column {key}=dry_density."
        )

    def line_place(self, index: int) -> str:
        line = self.lines[index]
        return f"column {column_letter(line)}" if self.across else f"row {line + 1}"

    def cell_of(self, column: Column, index: int) -> tuple[int, int]:
        if column.spots:
            return column.spots[index]
        line = self.lines[index]
        return (column.position, line) if self.across else (line, column.position)

    def place(self, column: Column, index: int) -> str:
        return f"{address(*self.cell_of(column, index))}, {quoted(column.heading)}"

    def only(self, name: str) -> Column | None:
        """The one column for a field: the most plainly headed, or the first of several units."""
        found = [
            (column.match.strays, column.match.unit, column)
            for column in self.named(name)
            if column.match
        ]
        if not found:
            return None
        best = [
            (unit, column) for strays, unit, column in found if strays == min(f[0] for f in found)
        ]
        first = best[0][1]
        same_unit = len({unit for unit, _ in best}) < len(best)
        if same_unit and any(column.cells != first.cells for _, column in best):
            title = first.match.field.title.removeprefix("the ") if first.match else name
            raise InputError(
                f"{listed([self.label(column) for _, column in best])} each look like the "
                f"{title}. Rename or remove one, or "
                f"choose with --column {self.key(first)}={name}."
            )
        return first


@dataclass(slots=True)
class Readings:
    """A column's numbers, all in one unit. None is a cell that is blank or has a fault."""

    table: Table
    column: Column
    values: Sequence[float | None]
    unit: Unit | None
    faults: dict[int, str]

    def refuse(self, index: int, problem: object) -> InputError:
        return InputError(f"{self.table.place(self.column, index)}: {problem}")

    def get(self, index: int) -> float | None:
        """The number, or None for a blank cell. A cell with a fault is refused."""
        if index in self.faults:
            raise self.refuse(index, self.faults[index])
        return self.values[index]

    def need(self, index: int) -> float:
        value = self.get(index)
        if value is None:
            raise self.refuse(
                index,
                "The value is missing. Fill it in, or remove the whole line. If the cell holds a "
                "formula, open the file in Excel and save it again.",
            )
        return value


def _plain_numbers(cells: list[Cell]) -> list[float] | None:
    """The quick way, for a column of nothing but ordinary numbers."""
    try:
        values = list(map(float, cells))
    except ValueError:
        return None
    sizes = [abs(value) for value in values if value]
    ordinary = (
        math.isfinite(sum(sizes))
        and 1 / LARGEST < min(sizes, default=1) <= max(sizes, default=1) < LARGEST
    )
    return (
        values
        if ordinary and not any("_" in cell for cell in cells if isinstance(cell, str))
        else None
    )


def numerals_in(cells: list[Cell]) -> set[str]:
    return {split_numeral(cell)[0] for cell in set(cells) if isinstance(cell, str)}


def proven_mark(numerals: set[str]) -> Mark | None:
    marks = {decimal_mark_of(numeral) for numeral in numerals if "/" not in numeral} - {None}
    return marks.pop() if len(marks) == 1 else None


def read_numbers(table: Table, column: Column, mark: Mark) -> Readings:
    """`mark` settles numerals such as 1,850 where the column itself does not."""
    assert column.match is not None and column.match.field.kind != "text"
    kind, unit = column.match.field.kind, column.match.unit
    if mark == "." and (plain := _plain_numbers(column.cells)) is not None:
        return Readings(table, column, plain, unit, {})
    mark = proven_mark(numerals_in(column.cells)) or mark
    parsed: dict[Cell, tuple[float | None, Unit | None] | str] = {}
    for cell in dict.fromkeys(column.cells):
        try:
            parsed[cell] = read_number(cell, kind, mark)
        except InputError as error:
            parsed[cell] = str(error)
    own_units = [found[1] for found in parsed.values() if isinstance(found, tuple) and found[1]]
    mixed = unit is None and len(set(own_units)) > 1
    unit = unit or next(iter(own_units), None)
    values: list[float | None] = []
    faults = {}
    for index, cell in enumerate(column.cells):
        found = parsed[cell]
        if mixed and isinstance(found, tuple) and found[0] is not None and found[1] is None:
            found = "The other cells are in several units, so this one needs its unit too."
        if isinstance(found, str):
            faults[index], found = found, (None, None)
        value, own = found
        if value is not None and own and unit and own != unit:
            value = unit.from_inner(own.to_inner(value))
        values.append(value)
    return Readings(table, column, values, unit, faults)


def read_number(cell: Cell, kind: Kind, mark: Mark | None) -> tuple[float | None, Unit | None]:
    if is_blank(cell):
        return None, None
    if is_formula_error(cell):
        raise InputError(
            f"The cell shows the error {text_of(cell)}. Fix its formula, or type the value."
        )
    if isinstance(cell, str):
        return split_quantity(cell, kind, mark)
    return split_quantity(repr(cell), kind, ".") if not 1e-9 < abs(cell) < LARGEST else (cell, None)


def infer_unit(
    spec: Field, values: Sequence[float], usual: tuple[float, float] | None = None
) -> Unit:
    """The only unit in which these numbers are usual for the field."""
    assert spec.kind != "text"
    if spec.kind == "density":
        return infer_density_unit(values)
    if spec.kind in ("number", "percent"):
        return units_of(spec.kind)[0]
    low, high = usual or spec.usual or (0, math.inf)
    units = [BY_SYMBOL[symbol] for symbol in _UNWRITTEN.get(spec.kind, ())]
    fitting = [
        u for u in units if low <= u.to_inner(min(values)) and u.to_inner(max(values)) <= high
    ]
    if len(fitting) == 1:
        return fitting[0]
    options = listed([unit.symbol for unit in fitting or units or units_of(spec.kind)], "or")
    raise InputError(
        f"The {spec.title} has no unit, and it cannot be inferred. Add one: {options}."
    )
