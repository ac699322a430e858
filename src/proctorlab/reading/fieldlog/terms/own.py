"""What each line's own cells state."""

from collections.abc import Iterable
from typing import NamedTuple

from proctorlab.errors import quoted
from proctorlab.field.statements import PEAK, Statement, Statements, group_of
from proctorlab.findings import Finding
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import Cell, cell_name, text_of
from proctorlab.reading.fieldlog import doubts
from proctorlab.reading.fieldlog.around.scope import curve_key
from proctorlab.reading.fieldlog.fields import TERM_OF_FIELD
from proctorlab.reading.fieldlog.said import read_terms
from proctorlab.reading.fieldlog.wording import Wording
from proctorlab.reading.tables.details import inferred
from proctorlab.reading.tables.table import Column, Table
from proctorlab.units import Unit

Group = tuple[str, ...]

_TWO_CURVES = Finding(
    "not-understood",
    "warning",
    "The line names one curve in its column and another in its remark. Correct one.",
)


class Own(NamedTuple):
    statements: Statements = ()
    findings: tuple[Finding, ...] = ()
    blank: frozenset[Group] = frozenset()
    """What it has a column for, and leaves empty. "N/A" is not empty."""
    spoilt: bool = False
    """Whether its peak could not be read, so that no other may stand in."""


def has_peak(statements: Statements) -> bool:
    return any(statement.term.endswith("mdd") for statement in statements)


def _groups(statements: Statements) -> set[Group]:
    """An optimum or a method by itself is no peak."""
    return {group_of(s.term) for s in statements if s.term not in PEAK or s.term.endswith("mdd")}


class OwnTerms:
    """Reads each different cell of the columns that state terms once."""

    def __init__(self, table: Table, mark: Mark, worked: Iterable[Column] = ()) -> None:
        self._table, self._mark = table, mark
        self.columns = [c for c in (*table.columns, *worked) if c.name in TERM_OF_FIELD]
        self.units: dict[Column, Unit] = {}
        self.notes: list[str] = []
        self._cells = {column: self._read_column(column) for column in self.columns}
        self._stated_in = {
            column: set().union(*(_groups(own.statements) for own in cells.values()))
            for column, cells in self._cells.items()
        }

    def _read_column(self, column: Column) -> dict[Cell, Own]:
        first = dict(zip(reversed(column.cells), range(len(column.cells))[::-1], strict=True))
        return {cell: self._read_cell(column, first[cell]) for cell in dict.fromkeys(column.cells)}

    def _read_cell(self, column: Column, index: int) -> Own:
        assert column.match is not None
        table, cell = self._table, column.cells[index]
        said, label = (
            read_terms(column.match, column.heading, cell, self._mark),
            table.label(column),
        )
        if said.unit and self.units.setdefault(column, said.unit) and said.inferred:
            self.notes.append(inferred(quoted(column.heading), said.unit))
        statements = tuple(Statement(*term, "line", label) for term in said.terms)
        if not (said.fault or said.rest):
            return Own(statements)
        text, key = text_of(cell), table.key(column)
        what = f"{quoted(text)} in {label}, as in cell {cell_name(*table.cell_of(column, index))},"
        if not said.fault:
            return Own(statements, (doubts.loose(f"Part of {what}", key, False),))
        doubt = doubts.unread_term(what, key, column.name, text, said.fault)
        return Own(statements, (doubt,), spoilt=column.name == "mdd" and not statements)

    def lines(self) -> list[Own]:
        """Lines that say the same share one record."""
        if not self.columns:
            return [Own()] * len(self._table.lines)
        rows = list(zip(*(column.cells for column in self.columns), strict=True))
        alike = {cells: self._line(cells) for cells in dict.fromkeys(rows)}
        return [alike[cells] for cells in rows]

    def _line(self, cells: tuple[Cell, ...]) -> Own:
        statements: Statements = ()
        findings: tuple[Finding, ...] = ()
        blank: set[Group] = set()
        filled: set[Group] = set()
        spoilt = False
        for column, cell in zip(self.columns, cells, strict=True):
            own = self._cells[column][cell]
            statements, findings = statements + own.statements, findings + own.findings
            spoilt = spoilt or own.spoilt
            # A dash under "Corrected MDD" says only that there is no correction.
            says_nothing = column.name == "corrected_mdd" and not (own.statements or own.findings)
            (filled if text_of(cell) and not says_nothing else blank).update(
                self._stated_in[column]
            )
        return Own(statements, findings, frozenset(blank - filled), spoilt)


def with_words(own: Own, words: Wording) -> Own:
    """With what the line's remarks state."""
    names_a_curve = any(statement.term == "curve" for statement in own.statements)
    if words.other_soil and not (names_a_curve or has_peak(own.statements)):
        own = own._replace(findings=(*own.findings, words.other_soil))
    if not words.statements:
        return own
    statements = (*own.statements, *words.statements)
    curves = {curve_key(str(s.value)) for s in statements if s.term == "curve"}
    said = _groups(tuple(s for s in words.statements if s.source == "line"))
    findings = (*own.findings, _TWO_CURVES) if len(curves) > 1 else own.findings
    return Own(statements, findings, own.blank - said, own.spoilt)
