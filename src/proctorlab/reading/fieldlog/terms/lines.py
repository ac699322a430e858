"""All that is stated of each line's terms: on it, above it, and around the table."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from proctorlab.field.statements import (
    LIMITS,
    PEAK,
    Statements,
    group_of,
    overlaid,
    restated,
    word,
)
from proctorlab.findings import Finding
from proctorlab.reading.fieldlog.around.conditions import Conditions, words_of
from proctorlab.reading.fieldlog.around.scope import Names, Scope
from proctorlab.reading.fieldlog.headed_limits import terms_in_headings
from proctorlab.reading.fieldlog.terms.above import LinesAbove
from proctorlab.reading.fieldlog.terms.own import Own, has_peak, with_words
from proctorlab.reading.fieldlog.terms.soils import for_each_soil
from proctorlab.reading.fieldlog.wording import Wording
from proctorlab.reading.tables.table import Table


class LineTerms(NamedTuple):
    stated: Statements
    findings: tuple[Finding, ...]
    material: str


class Lines(NamedTuple):
    """What else is known of each line, column by column."""

    own: list[Own]
    materials: Sequence[str]
    zones: Sequence[str]
    places: Sequence[Sequence[str]]
    """The columns in which a note's words may be found."""
    words: dict[int, Wording]
    retests: set[int]


def own_terms_only(lines: Lines, given: Statements) -> list[LineTerms]:
    """For a table in which each line states all that it has."""
    return [
        LineTerms((*given, *own.statements), own.findings, material)
        for own, material in zip(lines.own, lines.materials, strict=True)
    ]


def terms_of_lines(table: Table, scope: Scope, lines: Lines, given: Statements) -> list[LineTerms]:
    own = list(lines.own)
    for index, wording in lines.words.items():
        own[index] = with_words(own[index], wording)
    _carry_remarks_on(own, lines.words)
    if not (scope.names_curves or table.named("curve")):
        _take_curves_for_soils(own, lines.words)
    carried, notes = _carried_down(table, own, lines), scope.conditions()
    remarked = {(n.terms, n.places): n for said in lines.words.values() for n in said.for_places}
    spots = (
        list(map(cache(words_of), zip(*lines.places, strict=True))) if notes or remarked else None
    )
    conditions = Conditions(notes, set(spots or ()), list(remarked.values()))
    headings, doubts_of = (
        tuple(terms_in_headings(table)),
        cache(lambda n: tuple(scope.doubts_of(n))),
    )
    found: list[LineTerms] = []
    for position, stretch in scope.stretches(table):
        kinds = {(carried[index][0], id(own[index])): own[index] for index in stretch}
        around = for_each_soil(scope, position, [(n, line) for (n, _), line in kinds.items()])
        alike: dict[tuple[object, ...], LineTerms] = {}
        for index in stretch:
            line, (soil, above), spot = own[index], carried[index], spots and spots[index]
            if (terms := alike.get(key := (id(line), soil, id(above), spot))) is None:
                others = (
                    *around[soil].statements,
                    *headings,
                    *conditions.at(spot or frozenset()),
                    *above,
                )
                others = tuple(s for s in others if not (line.spoilt and s.term in PEAK))
                stated = (*given, *line.statements, *others)
                lacking = () if has_peak(stated) else around[soil].findings
                findings = (*line.findings, *doubts_of(soil), *lacking)
                terms = alike[key] = LineTerms(stated, findings, soil.material)
            found.append(terms)
    return found


def _take_curves_for_soils(own: list[Own], words: dict[int, Wording]) -> None:
    """A remark such as "Using Proctor 2" does not mean the heading's nameless peak."""
    for wording in words.values():
        curve = word(wording.statements, "curve")
        if curve and curve != word(own[0].statements, "curve"):
            wording.new_soil = wording.new_soil or f"that of curve {curve}"


def _carry_remarks_on(own: list[Own], words: dict[int, Wording]) -> None:
    """After "98 % from here on", a pass needs that too, unless its line says otherwise."""
    changes = {index: w.statements for index, w in words.items() if w.onward and w.statements}
    in_force: Statements = ()

    @cache
    def with_those(line: Own, carried: Statements) -> Own:
        stated = {group_of(statement.term) for statement in line.statements}
        stated |= {PEAK} if ("curve",) in stated else set()
        others = (s for s in carried if group_of(s.term) not in stated)
        return line._replace(statements=(*line.statements, *others))

    for index in range(min(changes, default=len(own)), len(own)):
        own[index] = with_those(own[index], in_force)
        said = (s for s in changes.get(index, ()) if s.term in (*LIMITS, *PEAK))
        in_force = overlaid(in_force, restated(said, "possible")) if index in changes else in_force


def _carried_down(table: Table, own: list[Own], lines: Lines) -> list[tuple[Names, Statements]]:
    if not (any(lines.materials) or lines.words or any(line.statements for line in own)):
        return [(Names(), ())] * len(own)
    above, changes = LinesAbove(table, own), {i: w.new_soil for i, w in lines.words.items()}
    carried: list[tuple[Names, Statements]] = []
    before: object = None
    for index, (line, material, zone) in enumerate(
        zip(own, lines.materials, lines.zones, strict=True)
    ):
        # A line like the one before it learns nothing new.
        this = line, material, zone, changes.get(index, ""), index in lines.retests
        carried.append(carried[-1] if this == before else above.next_line(index, *this))
        before = this
    return carried
