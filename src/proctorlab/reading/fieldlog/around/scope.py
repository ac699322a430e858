"""Which of a sheet's notes bear on each line: by where they stand, and by what they name."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from proctorlab.field.names import exact_key
from proctorlab.field.soil_names import are_same_soil, made_fills, soil_kinds
from proctorlab.field.statements import (
    LIMITS,
    PEAK,
    Source,
    Statement,
    Statements,
    group_of,
)
from proctorlab.findings import Finding
from proctorlab.reading.cells.grid import text_of
from proctorlab.reading.fieldlog.around.blocks import named_in, tied
from proctorlab.reading.fieldlog.around.notes import Note
from proctorlab.reading.fieldlog.around.whereabouts import place_in
from proctorlab.reading.tables.table import Detail, Table

_Subject = tuple[str, ...]
_Runs = dict[int, list[Note]]
"""Notes by how many of the sheet's lines stand above them."""

_CURVE_WORD = re.compile(
    r"(?i)^(?:proctor|curve|sample|material|mat|soil)\b\.? ?(?:no\b\.?|#)?(?=.)"
)

_A_LIFT = re.compile(r"(?i)\W*(?:\w+ )?(?:lift|layer)\b")
_REVISED = re.compile(r"(?i)\W*(?:r|rev|revised|revision|re-?run|new|updated)\W*\w?\W*")


class Names(NamedTuple):
    """What a line says of its soil."""

    curve: str = ""
    material: str = ""


def curve_key(name: str) -> str:
    return exact_key(_CURVE_WORD.sub("", name.strip()))


def _subject(term: str) -> _Subject:
    return (term,) if term == "peak_effort" else group_of(term)


def _by_subject(note: Note) -> Iterator[tuple[_Subject, Note]]:
    has_peak = any(term.endswith("mdd") for term, _ in note.terms)
    subjects = [PEAK if has_peak and t in PEAK else _subject(t) for t, _ in note.terms]
    for subject in dict.fromkeys(subjects):
        own = tuple(t for t, s in zip(note.terms, subjects, strict=True) if s == subject)
        yield subject, replace(note, terms=own)


def statements_in(notes: Iterable[Note], source: Source | None = None) -> Iterator[Statement]:
    for note in notes:
        for term, value in note.terms:
            yield Statement(term, value, source or note.source, note.where)


class Scope:
    """One sheet's notes. A line is known by its position among all of the sheet's lines."""

    def __init__(
        self,
        notes: Sequence[Note],
        tables: Sequence[Table],
        footers: Mapping[int, int] | None = None,
    ) -> None:
        """`footers` are rows that go with the table above them, each with its first row."""
        self._rows = sorted({row for table in tables for row in _rows_of(table)})
        self._starts = {self.position(table, 0) for table in tables} | {len(self._rows)}
        self.general: dict[_Subject, _Runs] = {}
        self.details: dict[str, _Runs] = {}
        self.named: dict[str, dict[_Subject, _Runs]] = {}
        self.described: dict[str, dict[_Subject, _Runs]] = {}
        self.in_use: set[str] = set()
        """The curves that lines name."""
        self.qualified: list[Note] = []
        self.doubts: list[Note] = [note for note in notes if note.doubt]
        self.others: Sequence[Scope] = ()
        """Those of the workbook's other sheets."""
        beside = {
            row: self.position(t, 0) for t in tables for row in (t.rows if t.across else t.lines)
        }
        beside |= {row: bisect_left(self._rows, start) for row, start in (footers or {}).items()}
        runs: _Runs = {}
        for note in notes:
            run = beside.get(note.row, bisect_left(self._rows, note.row))
            runs.setdefault(run, []).append(note)
        for run in sorted(runs):
            for note in tied(runs[run]):
                self._file(run, note)
        self._breaks = sorted({0, *runs} | self._starts)
        self._ordered = cache(lambda key: sorted(self._all_runs[key]))
        self._all_runs: dict[int, _Runs] = {}

    def _file(self, run: int, note: Note) -> None:
        if note.detail:
            self.details.setdefault(note.detail.match.field.name, {}).setdefault(run, []).append(
                note
            )
        elif note.terms and (
            note.source != "heading"
            or (note.listed and note.places and not (note.curve or note.material))
        ):
            self.qualified.append(note)
        for subject, part in _by_subject(note) if note.source == "heading" else ():
            homes = [self.general] if not note.listed else []
            if subject != ("curve",):
                homes += [self.named.setdefault(curve_key(note.curve), {})] if note.curve else []
                homes += [self.described.setdefault(note.material, {})] if note.material else []
            for home in homes:
                home.setdefault(subject, {}).setdefault(run, []).append(part)

    @property
    def is_cover(self) -> bool:
        return not self._rows

    @property
    def is_shared(self) -> bool:
        """Whether it has anything for the other sheets."""
        return self.is_cover or bool(self.named or self.described)

    @property
    def names_curves(self) -> bool:
        return any(scope.named or ("curve",) in scope.general for scope in (self, *self.others))

    def lists(self, curve: str) -> bool:
        return any(curve_key(curve) in scope.named for scope in (self, *self.others))

    def position(self, table: Table, index: int) -> int:
        return bisect_left(
            self._rows, table.rows.start if table.across or not table.lines else table.lines[index]
        )

    def stretches(self, table: Table) -> list[tuple[int, range]]:
        """The table's lines in runs that no note interrupts, each with its position."""
        first, last = self.position(table, 0), self.position(table, len(table.lines) - 1)
        inside = self._breaks[bisect_right(self._breaks, first) : bisect_right(self._breaks, last)]
        starts = [0, *(bisect_left(table.lines, self._rows[position]) for position in inside)]
        stops = [*starts[1:], len(table.lines)]
        return list(zip([first, *inside], map(range, starts, stops), strict=True))

    def _in_force(self, runs: _Runs, position: int, footer_too: bool = True) -> list[Note]:
        """The last block above the line, and the foot of the sheet; or each table's own foot."""
        self._all_runs[id(runs)] = runs
        order, foot = self._ordered(id(runs)), len(self._rows)
        at = bisect_right(order, position)
        if order[0] and order[-1] == foot and order[0] in self._starts:
            return runs[order[min(at, len(order) - 1)]]
        above = runs[order[at - 1]] if at else []
        below = runs.get(foot, []) if foot and (footer_too or not above) else []
        return above + below

    def details_at(self, position: int, columns: range) -> list[Detail]:
        found: list[Note] = []
        for runs in self.details.values():
            notes = self._in_force(runs, position, footer_too=False)
            if not notes and len(runs) == 1 and next(iter(runs)) in self._starts:
                notes = next(iter(runs.values()))
            found += [note for note in notes if note.column in columns] or notes
        known = {note.detail.match.field.name for note in found if note.detail}
        for cover in (other for other in self.others if other.is_cover):
            found += [
                runs[0][0]
                for name, runs in cover.details.items()
                if name not in known and len(runs[0]) == 1
            ]
        return [note.detail for note in found if note.detail]

    def _general_at(self, position: int) -> dict[_Subject, list[Note]]:
        found = {}
        for subject, runs in self.general.items():
            notes = self._in_force(runs, position)
            later = [run for run in runs if run > position and run in self._starts][:1]
            if not notes and later and subject[0] in LIMITS:
                notes = [replace(note, source="possible") for note in runs[later[0]]]
            if subject[0] in LIMITS and notes and self._section_ended(notes[0], position):
                notes = []
            if subject in (PEAK, ("curve",)) and notes and self._soil_changed(notes[0], position):
                notes = []
            found[subject] = notes
        for cover in (other for other in self.others if other.is_cover):
            for subject, runs in cover.general.items():
                if not found.get(subject):
                    found[subject] = runs[0]
                elif subject[0] in LIMITS:
                    found[subject] = found[subject] + [
                        replace(n, source="possible") for n in runs[0]
                    ]
        return found

    def _section_ended(self, limit: Note, position: int) -> bool:
        """A limit in the title of one part of the works is not that of the next part."""
        runs, since = self.details.get("section", {}), bisect_left(self._rows, limit.row)
        later = (note for run in runs if since < run <= position for note in runs[run])
        titles = (text_of(note.detail.value) for note in later if note.detail)
        is_later = any(place_in(title) and not _A_LIFT.match(title) for title in titles)
        return is_later and bool(place_in(limit.text, False))

    def _peak_has_lapsed(self, position: int) -> bool:
        notes = self._in_force(self.general[PEAK], position) if PEAK in self.general else []
        return bool(notes) and self._soil_changed(notes[0], position)

    def _soil_changed(self, peak: Note, position: int) -> bool:
        """Whether, between a peak and the line, the sheet names another soil or curve."""
        for runs in (self.details.get("material"), self.general.get(("curve",))):
            for note in self._in_force(runs, position, footer_too=False)[:1] if runs else ():
                run, since = (bisect_left(self._rows, own.row) for own in (note, peak))
                earlier = self._in_force(runs or {}, since, footer_too=False)[:1]
                if since < run <= position and (run not in self._starts or earlier):
                    return not earlier or named_in(earlier[0]) != named_in(note)
        return False

    def _listed_for(self, names: Names, position: int) -> dict[_Subject, list[Note]]:
        """What is listed under its curve's name, or its soil's. Its own sheet comes first."""
        found: dict[_Subject, list[Note]] = {}
        for subjects in self._entries(names):
            for subject, runs in subjects.items():
                notes = self._in_force(runs, position) or next(iter(runs.values()))
                found.setdefault(subject, []).extend(notes)
        elsewhere: dict[_Subject, list[Note]] = {}
        for scope in (s for s in self.others if s.is_cover or PEAK not in found):
            for subjects in scope._entries(names):
                for subject, runs in subjects.items():
                    elsewhere.setdefault(subject, []).extend(
                        n for own in runs.values() for n in own
                    )
        return elsewhere | found

    def _entries(self, names: Names) -> list[dict[_Subject, _Runs]]:
        if names.curve and (entry := self.named.get(key := curve_key(names.curve))):
            # A line that names C1 may mean "C1 Rev 1", unless some line names that.
            unused = (n for n in self.named if n.startswith(key) and n not in self.in_use)
            revised = (name for name in unused if _REVISED.fullmatch(name[len(key) :]))
            return [entry, *(self.named[name] for name in revised)]
        if names.material and (entry := self.named.get(curve_key(names.material))):
            return [entry]
        soil = names.material or names.curve
        if not soil or (names.curve and names.material and self.named):
            return []
        exact = [
            entry for name, entry in self.described.items() if exact_key(name) == exact_key(soil)
        ]
        alike = [entry for name, entry in self.described.items() if are_same_soil(name, soil)]
        return exact or (alike if len(alike) == 1 else [])

    def curve_at(self, position: int) -> Statements:
        notes = self._general_at(position).get(("curve",), [])
        alone = len({curve_key(str(note.terms[0][1])) for note in notes}) == 1
        return tuple(statements_in(notes[:1])) if alone else ()

    def statements(self, position: int, names: Names) -> Statements:
        listed, general = self._listed_for(names, position), self._general_at(position)
        if not names.curve and _supersedes(general.get(PEAK, []), listed.get(PEAK, []), self._rows):
            del listed[PEAK]
        found = [s for notes in listed.values() for s in statements_in(notes, "table")]
        if PEAK not in listed and not general.get(PEAK) and not self._peak_has_lapsed(position):
            entries = [
                e
                for s in (self, *self.others)
                for e in (s.named or s.described).values()
                if PEAK in e and (s is self or s.is_cover or _may_serve(e[PEAK], names))
            ]
            for subject, runs in entries[0].items() if len(entries) == 1 else ():
                general[subject] = general.get(subject) or [n for own in runs.values() for n in own]
        for subject, notes in general.items():
            one_soil = len({(note.curve, note.material) for note in notes} - {("", "")}) == 1
            if subject != ("curve",) and not (subject == PEAK and PEAK in listed):
                found += statements_in(
                    note
                    for note in notes
                    if not (note.curve or note.material)
                    or (subject not in listed and one_soil and not _excludes(note, names))
                )
        return tuple(found)

    def conditions(self) -> list[Note]:
        """Notes that hold only somewhere, or may not be terms at all."""
        return [n for s in (self, *(o for o in self.others if o.is_cover)) for n in s.qualified]

    def doubts_of(self, names: Names) -> Iterator[Finding]:
        for scope in (self, *self.others):
            for note in scope.doubts:
                keyed = note.curve or note.material
                mine = keyed and {curve_key(n) for n in (note.curve, note.material) if n} & {
                    curve_key(n) for n in names if n
                }
                general = not (keyed and any(names)) and (scope is self or scope.is_cover)
                if note.doubt and (mine or general):
                    yield note.doubt


def _rows_of(table: Table) -> Iterable[int]:
    return [table.rows.start] if table.across else table.lines


def _may_serve(peak: _Runs, names: Names) -> bool:
    """Another log's own heading is for its own soil."""
    return not names.material or any(note.listed for notes in peak.values() for note in notes)


def _supersedes(newer: list[Note], older: list[Note], lines: list[int]) -> bool:
    """A peak between the lines, for no soil in particular, ends one that a heading gave."""
    if not (newer and older) or any(note.listed for note in older):
        return False
    since = bisect_left(lines, newer[0].row)
    return not newer[0].material and bisect_left(lines, older[0].row) < since < len(lines)


def _excludes(note: Note, names: Names) -> bool:
    """The note is for another curve or soil than the line's."""
    if note.curve and names.curve:
        return True
    if note.curve and re.fullmatch(r"\w{0,3}\W?\d*", names.material) and names.material:
        return True
    made = note.material and made_fills(names.material) - made_fills(note.material)
    return bool(made or (soil_kinds(note.material) and soil_kinds(names.material or names.curve)))
