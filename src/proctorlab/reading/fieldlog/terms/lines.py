"""All that is stated of each line's terms: on it, above it, and around the table."""

from collections.abc import Sequence
from functools import cache
from itertools import repeat
from typing import NamedTuple

from proctorlab.field.statements import (
    LIMITS,
    PEAK,
    Statements,
    figure,
    group_of,
    overlaid,
    restated,
    word,
)
from proctorlab.findings import Finding
from proctorlab.reading.fieldlog.around.conditions import Conditions, words_of
from proctorlab.reading.fieldlog.around.scope import Names, Scope
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.fieldlog.headed_limits import terms_in_headings
from proctorlab.reading.fieldlog.terms.above import LinesAbove, area_words
from proctorlab.reading.fieldlog.terms.own import Own, has_peak, with_words
from proctorlab.reading.fieldlog.terms.soils import for_each_soil
from proctorlab.reading.fieldlog.wording import Wording
from proctorlab.reading.tables.table import Table

_RECORDED_AS = {"max_lift_m": "lift_thickness", "min_passes": "passes"}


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
    locations: Sequence[str]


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
    stretches = scope.stretches(table)
    breaks = {stretch.start for _, stretch in stretches}
    _carry_remarks_on(own, lines.words, None if len(set(lines.materials)) > 1 else breaks)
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
    # A log's word on rolling binds only what the log records.
    unrecorded = [term for term, name in _RECORDED_AS.items() if not table.named(name)]
    found: list[LineTerms] = []
    for position, stretch in stretches:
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
                logged = (*line.statements, *others)
                stated = (*given, *(s for s in logged if s.term not in unrecorded))
                lacking = () if has_peak(stated) else around[soil].findings
                findings = (*line.findings, *doubts_of(soil), *lacking)
                findings += tuple(_unchecked(term) for term in unrecorded if figure(logged, term))
                terms = alike[key] = LineTerms(stated, findings, soil.material)
            found.append(terms)
    return found


def _unchecked(term: str) -> Finding:
    what = FIELD_LOG.fields[_RECORDED_AS[term]].title
    message = f"The log sets a limit on the {what}, but has no column for it: it was not checked."
    return Finding("reading", "warning", message)


def _take_curves_for_soils(own: list[Own], words: dict[int, Wording]) -> None:
    """A remark such as "Using Proctor 2" does not mean the heading's nameless peak."""
    for wording in words.values():
        curve = word(wording.statements, "curve")
        if curve and curve != word(own[0].statements, "curve"):
            wording.new_soil = wording.new_soil or f"that of curve {curve}"


def _carry_remarks_on(own: list[Own], words: dict[int, Wording], breaks: set[int] | None) -> None:
    """After "98 % from here on", a pass needs that too, unless its line says otherwise.

    A new soil's peak governs up to one of the `breaks`, or the next change. None, if it may not.
    """
    changes = {index: w.statements for index, w in words.items() if w.onward and w.statements}
    in_force: Statements = ()

    @cache
    def with_those(line: Own, carried: Statements) -> Own:
        stated = {group_of(statement.term) for statement in line.statements}
        stated |= {PEAK} if ("curve",) in stated else set()
        others = (s for s in carried if group_of(s.term) not in stated)
        return line._replace(statements=(*line.statements, *others))

    for index in range(min(changes, default=len(own)), len(own)):
        wording = words.get(index)
        if in_force and (index in (breaks or ()) or (wording and wording.new_soil)):
            in_force = restated(in_force, "possible")
        own[index] = with_those(own[index], in_force)
        if wording and index in changes:
            governs = breaks is not None and wording.new_soil and wording.from_here
            said = tuple(
                s._replace(source="table" if governs and is_a_peak else "possible")
                for s in changes[index]
                if s.term in (*LIMITS, *PEAK)
                for is_a_peak in [s.term in PEAK and s.source == "line"]
            )
            in_force = overlaid(in_force, said)


def _carried_down(table: Table, own: list[Own], lines: Lines) -> list[tuple[Names, Statements]]:
    if not (any(lines.materials) or lines.words or any(line.statements for line in own)):
        return [(Names(), ())] * len(own)
    above, changes = LinesAbove(table, own), {i: w.new_soil for i, w in lines.words.items()}
    carried: list[tuple[Names, Statements]] = []
    before: object = None
    areas = map(cache(area_words), lines.locations) if above.limits_vary else repeat(frozenset())
    for index, (line, material, zone, area) in enumerate(
        zip(own, lines.materials, lines.zones, areas, strict=False)
    ):
        # A line like the one before it learns nothing new.
        this = line, material, zone, area, changes.get(index, ""), index in lines.retests
        carried.append(carried[-1] if this == before else above.next_line(index, *this))
        before = this
    return carried
