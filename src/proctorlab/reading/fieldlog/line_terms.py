"""All that is stated of each line's terms: on it, above it, and around the table.

Nothing is chosen here. Each statement carries where it stood, and `field.settling` ranks them.
"""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from proctorlab.errors import quoted
from proctorlab.field.earning import UNKNOWN
from proctorlab.field.settling import SAME_PEAK_SHARE
from proctorlab.field.soil_names import are_same_soil
from proctorlab.field.statements import (
    LIMITS,
    OF_THE_SOIL,
    OVERSIZE,
    PEAK,
    Statement,
    Statements,
    figure,
    group_of,
    restated,
    word,
)
from proctorlab.findings import Finding
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import Cell, cell_name, text_of
from proctorlab.reading.fieldlog import doubts
from proctorlab.reading.fieldlog.fields import TERM_OF_FIELD
from proctorlab.reading.fieldlog.mapping import CellMapping
from proctorlab.reading.fieldlog.said import read_terms
from proctorlab.reading.fieldlog.scope import (
    Names,
    Scope,
    curve_key,
    names_place,
    qualified_statements,
    words_of,
)
from proctorlab.reading.fieldlog.wording import Wording
from proctorlab.reading.meaning.grammar import About, parse
from proctorlab.reading.tables.details import inferred
from proctorlab.reading.tables.table import Column, Table
from proctorlab.units import Unit

_Group = tuple[str, ...]
_ABOUT_HEADING: dict[str, About] = {
    **dict.fromkeys(("compaction", "required", "verdict"), "compaction"),
    **dict.fromkeys(("water", "from_optimum", "water_limits"), "water"),
    "air_voids": "air",
}


class Own(NamedTuple):
    """What a line's own cells state."""

    statements: Statements = ()
    findings: tuple[Finding, ...] = ()
    blank: frozenset[_Group] = frozenset()
    """What it has a column for, and leaves empty. "N/A" is not empty."""
    spoilt: bool = False
    """Whether its peak could not be read, so that no other may stand in."""


class LineTerms(NamedTuple):
    stated: Statements
    findings: tuple[Finding, ...]
    material: str


def _has_peak(statements: Statements) -> bool:
    return any(statement.term.endswith("mdd") for statement in statements)


class TermReader:
    def __init__(
        self, table: Table, scope: Scope, mapping: CellMapping, mark: Mark, given: Statements
    ) -> None:
        self._table, self._scope, self._mapping = table, scope, mapping
        self._mark, self._given = mark, given
        self.columns = [column for column in table.columns if column.name in TERM_OF_FIELD]
        self.unit: Unit | None = None
        self.units: dict[Column, Unit] = {}
        self.notes: list[str] = []
        self._withheld: dict[Names, str] = {}
        self._kinds: dict[Column, Statements] = {}
        self._cells: dict[tuple[Column, Cell], tuple[Statements, tuple[Finding, ...]]] = {}

    def _cell(self, column: Column, index: int) -> tuple[Statements, tuple[Finding, ...]]:
        cell, table = column.cells[index], self._table
        if (found := self._cells.get((column, cell))) is not None:
            return found
        assert column.match is not None
        said, label = (
            read_terms(column.match, column.heading, cell, self._mark),
            table.label(column),
        )
        if said.unit:
            self.unit = self.unit or said.unit
            self.units.setdefault(column, said.unit)
            self.notes += [inferred(quoted(column.heading), said.unit)] * said.inferred
        key = cell_name(*table.cell_of(column, index))
        what = f"{quoted(text_of(cell))} in {label}, as in cell {key},"
        findings = []
        if said.fault:
            findings.append(
                doubts.unread_term(what, table.key(column), column.name, text_of(cell), said.fault)
            )
        elif said.rest:
            findings.append(doubts.loose(f"Part of {what}", table.key(column), False))
        statements = tuple(Statement(*term, "line", label) for term in said.terms)
        found = self._cells[column, cell] = statements, tuple(d.finding for d in findings)
        return found

    def _own(self) -> list[Own]:
        found: dict[tuple[Cell, ...], Own] = {}
        table, lines = self._table, []
        if not self.columns:
            return [Own()] * len(table.lines)
        for index, cells in enumerate(zip(*(column.cells for column in self.columns), strict=True)):
            if (own := found.get(cells)) is None:
                own = found[cells] = self._line(index)
            lines.append(own)
        return lines

    def _line(self, index: int) -> Own:
        statements: Statements = ()
        findings: tuple[Finding, ...] = ()
        filled, spoilt = set(), False
        for column in self.columns:
            said, faults = self._cell(column, index)
            statements, findings = statements + said, findings + faults
            spoilt = spoilt or (column.name == "mdd" and bool(faults) and not said)
            if text_of(column.cells[index]) and column.name not in (
                "omc",
                "corrected_omc",
                "peak_effort",
                "min_density",
            ):
                filled |= (
                    {group_of(TERM_OF_FIELD[column.name])}
                    if said or faults or column.name != "corrected_mdd"
                    else set()
                )
                filled |= {group_of(s.term) for s in self._groups_of(column)}
        groups = {
            group_of(s.term) for s in statements if s.term not in PEAK or s.term.endswith("mdd")
        }
        every = {group_of(s.term) for column in self.columns for s in self._groups_of(column)}
        return Own(statements, findings, frozenset(every - groups - filled), spoilt)

    def _groups_of(self, column: Column) -> Statements:
        """A statement of each kind that the column holds on some line."""
        if (found := self._kinds.get(column)) is None:
            first = {cell: index for index, cell in reversed(list(enumerate(column.cells)))}
            said = {
                s.term: s for index in sorted(first.values()) for s in self._cell(column, index)[0]
            }
            found = self._kinds[column] = tuple(
                s for s in said.values() if s.term not in PEAK or s.term.endswith("mdd")
            )
        return found

    def read(
        self,
        materials: Sequence[str],
        zones: Sequence[str],
        places: Sequence[Sequence[str]],
        words: dict[int, Wording],
        retests: set[int],
        complete: bool,
    ) -> list[LineTerms]:
        """`places` are the columns in which a note's words may be found.

        In a `complete` table each line states all that it has, so nothing is carried down.
        """
        own = self._own()
        if complete:
            return [
                LineTerms((*self._given, *line.statements), line.findings, material)
                for line, material in zip(own, materials, strict=True)
            ]
        for index, wording in words.items():
            own[index] = _with_words(own[index], wording)
        names, above = _carried_down(self._table, own, materials, zones, words, retests)
        conditions = self._scope.conditions()
        spots = self._spots(places) if conditions else [frozenset[str]()] * len(own)
        matched = {id(n) for n in conditions for spot in set(spots) if names_place(n, spot)}
        qualified = cache(lambda spot: qualified_statements(conditions, spot, matched))
        headings = tuple(self._in_headings())
        doubts_of = cache(lambda names: tuple(d.finding for d in self._scope.doubts_of(names)))
        lines: list[LineTerms] = []
        for position, stretch in self._scope.stretches(self._table):
            around = self._around(position, {(names[i], id(own[i])): own[i] for i in stretch})
            found: dict[tuple[object, ...], LineTerms] = {}
            for index in stretch:
                line, soil = own[index], names[index]
                key = id(line), soil, id(above[index]), spots[index]
                if (terms := found.get(key)) is None:
                    others = (*around[soil], *headings, *qualified(spots[index]), *above[index])
                    others = tuple(s for s in others if not (line.spoilt and s.term in PEAK))
                    terms = found[key] = LineTerms(
                        (*self._given, *line.statements, *others),
                        (*line.findings, *doubts_of(soil), *self._not_borrowed(soil, others)),
                        soil.material,
                    )
                lines.append(terms)
        return lines

    def _not_borrowed(self, soil: Names, others: Statements) -> tuple[Finding, ...]:
        if not (where := self._withheld.get(soil)) or _has_peak(others):
            return ()
        message = (
            f"The peak in {where} was not used, since the lines name more than one curve or soil. "
            "Say beside it which it is for, and give the others their own."
        )
        return (Finding(UNKNOWN, "warning", message),)

    def _spots(self, places: Sequence[Sequence[str]]) -> list[frozenset[str]]:
        spot = cache(words_of)
        return [spot(texts) for texts in zip(*places, strict=True)]

    def _in_headings(self) -> list[Statement]:
        """A limit within a heading, as in "% Compaction (95 min)"."""
        found = []
        for column in self._table.columns:
            if re.search(r"\d", column.heading):
                terms = parse(column.heading, _ABOUT_HEADING.get(column.name, "anything")).terms
                if any(term in LIMITS or term.endswith("mdd") for term, _ in terms):
                    found += [Statement(*t, "heading", self._table.label(column)) for t in terms]
        return found

    def _around(
        self, position: int, lines: dict[tuple[Names, int], Own]
    ) -> dict[Names, Statements]:
        """The notes' statements for each soil. One peak never serves two soils."""
        scope, curve = self._scope, self._scope.curve_at(position)
        soils = dict.fromkeys(names for names, _ in lines)
        unnamed = [names.material for names in soils if not names.curve]
        found = {}
        for names in soils:
            takes_curve = curve and not names.curve and not _changes(names.material, unnamed)
            direct = scope.statements(position, names)
            takes_curve = takes_curve and not any(
                s.source == "table" and s.term == "mdd" for s in direct if names.material
            )
            if (takes_curve and _has_peak(direct)) or (
                takes_curve and not _has_peak(scope.statements(position, Names()))
            ):
                found[names] = (
                    *curve,
                    *scope.statements(position, names._replace(curve=word(curve, "curve"))),
                )
            else:
                found[names] = direct
        needy = {
            names
            for (names, _), own in lines.items()
            if not _has_peak((*own.statements, *(s for s in found[names] if s.source == "table")))
        }
        for names in needy:
            several = any(_is_other(other, names) for other in soils)
            if several and not names.curve and names.material:
                # With several soils, each needs a curve of its own name.
                found[names] += (Statement("curve", names.material, "above", "its soil"),)
            mdd = figure(found[names], "mdd")
            owned = mdd and any(
                _is_other(other, names)
                and abs((figure(own.statements, "mdd") or 0) / mdd - 1) <= SAME_PEAK_SHARE
                for (other, _), own in lines.items()
            )
            shared = any(
                _is_other(other, names) or not any(other) for other in needy if other != names
            )
            if any(names) and (owned or shared):
                self._withheld[names] = next((s.where for s in found[names] if s.term == "mdd"), "")
                found[names] = tuple(
                    s
                    for s in found[names]
                    if s.source != "heading" or s.term not in (*PEAK, "curve")
                )
        return found


def _changes(material: str, materials: Sequence[str]) -> bool:
    return bool(material) and any(not are_same_soil(material, other) for other in materials)


def _is_other(one: Names, other: Names) -> bool:
    if one.curve and other.curve:
        return curve_key(one.curve) != curve_key(other.curve)
    return bool(one.material and other.material) and not are_same_soil(one.material, other.material)


def _with_words(own: Own, words: Wording) -> Own:
    if not words.statements:
        return own
    curves = {
        curve_key(str(s.value)) for s in (*own.statements, *words.statements) if s.term == "curve"
    }
    findings = own.findings
    if len(curves) > 1:
        message = "The line names one curve in its column and another in its remark. Correct one."
        findings += (Finding("not-understood", "warning", message),)
    said = {
        group_of(s.term) for s in words.statements if s.source == "line" and s.term != "peak_effort"
    }
    return Own((*own.statements, *words.statements), findings, own.blank - said, own.spoilt)


def _carried_down(
    table: Table,
    own: list[Own],
    materials: Sequence[str],
    zones: Sequence[str],
    words: dict[int, Wording],
    retests: set[int],
) -> tuple[list[Names], list[Statements]]:
    """Each line's curve and soil, and what the lines above it state where it is blank.

    A peak is carried only within one curve and soil, and a limit only within one zone.
    """
    nothing: Statements = ()
    if not (any(materials) or words or any(line.statements for line in own)):
        return [Names()] * len(own), [nothing] * len(own)
    names, above = [], []
    soil, curve, changed_to = Names(), nothing, ""
    last: dict[tuple[_Group, object], tuple[Statements, int]] = {}
    accounts: dict[_Group, set[object]] = {}
    parts = cache(_by_group)
    borrowed = cache(
        lambda said, row: restated(said, "above", f"{said[0].where}, {table.line_place(row)}")
    )
    joined = cache(lambda *parts: tuple(s for part in parts for s in part))
    for line in {id(line): line for line in own}.values():
        for group, said in parts(line.statements).items():
            accounts.setdefault(group, set()).add(tuple(s[:2] for s in said))
    previous = ""
    for index, line in enumerate(own):
        stated, material = parts(line.statements), materials[index]
        if material and material != previous:
            previous, changed_to = material, ""
        changed_to = (index in words and words[index].new_soil) or changed_to
        material = changed_to or material or soil.material
        if ("curve",) in stated:
            curve = borrowed(stated["curve",], index)
            soil = Names(str(curve[0].value), material if materials[index] or changed_to else "")
        elif material != soil.material and not (
            soil.material and are_same_soil(material, soil.material)
        ):
            soil, curve = Names("", material), nothing
        elif ("curve",) not in line.blank:
            soil, curve = Names("", soil.material), nothing
        has_own_peak = PEAK in stated and _has_peak(stated[PEAK])
        found = [curve] if curve and ("curve",) not in stated else []
        if (
            found
            and has_own_peak
            and (known := last.get((PEAK, curve_key(soil.curve))))
            and figure(known[0], "mdd") != figure(stated[PEAK], "mdd")
        ):
            soil, curve, found = Names("", soil.material), nothing, []
        of_soil = curve_key(soil.curve) if soil.curve else soil.material
        for group in line.blank:
            donor = last.get((group, of_soil if group[0] in OF_THE_SOIL else zones[index]))
            # A retest goes with its original, not with its neighbour, unless all say the same.
            unsure = index in retests and len(accounts.get(group, ())) > 1
            if donor and not unsure and group[0] not in (*OVERSIZE[:1], "curve"):
                if (
                    donor[0][0].term not in OF_THE_SOIL
                    or group[0] in OF_THE_SOIL
                    or last.get((group, ("soil", of_soil))) is donor
                ):
                    found.append(borrowed(*donor))
        if (
            has_own_peak
            and figure(stated[PEAK], "omc") is None
            and (known := last.get((PEAK, of_soil)))
        ):
            if figure(known[0], "mdd") == figure(stated[PEAK], "mdd") and (
                omc := tuple(s for s in known[0] if s.term == "omc")
            ):
                found.append(borrowed(omc, known[1]))
                stated = stated | {PEAK: (*stated[PEAK], *omc)}
        for group, said in stated.items():
            if (
                group != PEAK
                or figure(said, "mdd")
                or (has_own_peak and not figure(last.get((PEAK, of_soil), ((), 0))[0], "mdd"))
            ):
                last[group, of_soil if group[0] in OF_THE_SOIL else zones[index]] = last[
                    group, ("soil", of_soil)
                ] = (said, index)
        names.append(soil)
        above.append(joined(*found) if found else nothing)
    return names, above


def _by_group(statements: Statements) -> dict[_Group, Statements]:
    groups: dict[_Group, Statements] = {}
    for statement in (s for s in statements if s.source == "line"):
        groups[group_of(statement.term)] = (*groups.get(group_of(statement.term), ()), statement)
    return groups
