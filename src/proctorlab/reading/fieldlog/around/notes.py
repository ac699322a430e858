"""A note is one thing that stands outside the tables: terms, a detail, or words not understood."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from proctorlab.errors import capitalised, quoted
from proctorlab.field.readings import READINGS
from proctorlab.field.statements import Source
from proctorlab.findings import Finding
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import Cell, cell_name, text_of
from proctorlab.reading.fieldlog import doubts
from proctorlab.reading.fieldlog.fields import KEY_OF_NAME, PLACE_TEXTS, TERM_OF_FIELD
from proctorlab.reading.fieldlog.harmless import BEARING
from proctorlab.reading.fieldlog.reaches import reaches_in
from proctorlab.reading.fieldlog.said import curve_in, read_terms
from proctorlab.reading.meaning.grammar import Term, parse
from proctorlab.reading.meaning.headings import understand
from proctorlab.reading.tables.details import inferred
from proctorlab.reading.tables.ledger import Ledger
from proctorlab.reading.tables.mapping import CellMapping
from proctorlab.reading.tables.table import Detail, Table
from proctorlab.units import Unit

Spot = tuple[int, int]
Grid = dict[int, dict[int, Cell]]
"""Filled cells, by row and then column."""

_ADDED = re.compile(r"(?i)([+-]?\d[\d.]* ?\S*) +\(?(?:to be )?add(?:ed)?\b\D*")
DETAILS = frozenset(
    {"date", "technician", "zone", "lot", "gauge", "plant", "method", "project", "material"}
    | {"calibrated", "section", *PLACE_TEXTS}
    | {name for name, key in KEY_OF_NAME.items() if READINGS[key].constant}
)
"""The fields, other than terms, that may be given once for many lines."""


@dataclass(frozen=True, slots=True)
class Note:
    row: int
    column: int
    where: str
    terms: tuple[Term, ...] = ()
    source: Source = "heading"
    curve: str = ""
    material: str = ""
    places: tuple[frozenset[str], ...] = ()
    """Words that say where it holds; any one set will do."""
    listed: bool = False
    """Whether it is a line of a side table."""
    detail: Detail | None = None
    text: str = ""
    doubt: Finding | None = None


@dataclass(slots=True)
class Notebook:
    """One sheet's notes, as the steps of reading find them."""

    ledger: Ledger
    tables: list[Table]
    mapping: CellMapping
    mark: Mark | None
    notes: list[Note] = field(default_factory=list)
    details: list[Detail] = field(default_factory=list)
    said: list[str] = field(default_factory=list)
    """What the reader did, for the record."""
    unit: Unit | None = None
    withdrawn: Collection[int] = ()
    """Rows that are struck out whole, and so leave no gap in a table."""

    @property
    def on_sheet(self) -> str:
        name = self.ledger.sheet.name
        return f" of sheet {quoted(name)}" if name else ""

    def note_at(self, row: int, column: int) -> Note:
        return Note(row, column, f"cell {cell_name(row, column)}{self.on_sheet}")

    def comment_at(self, row: int, column: int) -> Note:
        return Note(row, column, f"the comment on {self.note_at(row, column).where}")

    def lines_by_cell(self, cells: Collection[Spot]) -> dict[Spot, tuple[int, int]]:
        """For those of the cells that are on a line: its table's place, and its index."""
        found: dict[Spot, tuple[int, int]] = {}
        rows, columns = ({cell[axis] for cell in cells} for axis in (0, 1))
        for at, table in enumerate(self.tables if cells else ()):
            touched = columns if table.across else rows
            for index in (i for i, line in enumerate(table.lines) if line in touched):
                own = (table.cell_of(column, index) for column in table.columns)
                found |= {cell: (at, index) for cell in own if cell in cells}
        return found

    def key(self, first: tuple[int, int], last: tuple[int, int] | None = None) -> str:
        """What --column calls a cell, or a range of them."""
        cells = cell_name(*first) + (f":{cell_name(*last)}" if last and last != first else "")
        return f"{self.ledger.sheet.name}!{cells}" if self.ledger.sheet.name else cells

    def add_unread(self, note: Note, text: str, bears: bool) -> None:
        what = f"{capitalised(note.where)}, {quoted(text)},"
        doubt = doubts.loose(what, self.key((note.row, note.column)), bears)
        self.notes.append(replace(note, doubt=doubt))

    def add_detail(self, detail: Detail) -> bool:
        """Returns whether it is something that can be given once."""
        name, note = detail.match.field.name, self.note_at(detail.row, detail.column)
        if name not in TERM_OF_FIELD and name not in DETAILS:
            return False
        self.ledger.enter(detail.cells, "used")
        self.details.append(detail)
        if name in TERM_OF_FIELD:
            curve, label = curve_in(detail.label)
            label, reaches = reaches_in(label)
            words = frozenset(w for w in parse(label).rest if not understand(w).meanings & BEARING)
            # "Required compaction (pavement)" holds only there.
            qualifies = detail.match.strays > 0 or name in ("required", "water_limits")
            if reaches or (words and qualifies):
                note = replace(note, places=(words | reaches,), source="possible")
            self.add_terms(detail, replace(note, curve=curve))
            return True
        if name.endswith("offset") and (added := _ADDED.fullmatch(text_of(detail.value))):
            detail = replace(detail, value=added[1])
        self.notes.append(replace(note, detail=detail))
        if name == "material":
            stones = [term for term in parse(text_of(detail.value)).terms if term[0] == "oversize"]
            self.notes += [replace(note, terms=(term,), source="hint") for term in stones]
        if name == "method":
            said = parse(text_of(detail.value), "effort").terms
            if efforts := tuple(term for term in said if term[0] == "peak_effort"):
                self.notes.append(replace(note, terms=efforts))
        return True

    def add_terms(self, detail: Detail, note: Note) -> None:
        """`note` says where the detail stands, and what it is for."""
        said = read_terms(detail.match, detail.label, detail.value, self.mark)
        self.unit, text = self.unit or said.unit, text_of(detail.value)
        if said.inferred and said.unit:
            self.said.append(inferred(f"The {detail.match.field.title}", said.unit))
        if said.fault:
            what = f"{capitalised(note.where)}, {quoted(f'{detail.label} {text}')},"
            key = self.key((note.row, note.column))
            doubt = doubts.unread_term(what, key, detail.match.field.name, text, said.fault)
            self.notes.append(replace(note, doubt=doubt))
        if said.terms:
            named = dict(said.terms).get("curve", "") if len(said.terms) > 1 else ""
            self.notes.append(replace(note, terms=said.terms, curve=note.curve or str(named)))


def figure_in(cell: Cell) -> float | None:
    found = re.search(r"\d+(?:[.,]\d+)?", text_of(cell))
    return float(found[0].replace(",", ".")) if found else None
