"""Where two copies of a line differ in something that a verdict or a closure can rest on."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import cast

from proctorlab.errors import quoted
from proctorlab.field.names import logged_key
from proctorlab.field.places import tests_apart
from proctorlab.field.readings import READINGS, Values
from proctorlab.field.records import FieldTest
from proctorlab.field.settling import settle
from proctorlab.field.soil_names import are_same_soil
from proctorlab.field.specification import name_key
from proctorlab.field.statements import Statement
from proctorlab.field.term_words import disagreement_words
from proctorlab.findings import Finding
from proctorlab.reading.fieldlog.sameness import (
    differing_readings,
    is_remnant,
    result_of,
    same_readings,
    time_of,
)
from proctorlab.units import Unit

_NAMES = ("zone", "lot", "curve", "gauge", "plant", "method", "date")
_CLAIMS = {"retest_of": "retest of", "retested_by": "retested by"}
_SAME_TERM_SHARE = 0.001
"""Enough for a change of units."""
_OPENING = "Two copies of this test differ: "


def dispute(one: FieldTest, other: FieldTest, unit: Unit) -> Finding | None:
    """Its code holds back a pass, and keeps a retest from closing the test."""
    found = [*_in_readings(one, other, unit), *_in_names(one, other), *_in_terms(one, other, unit)]
    if not found:
        return None
    message = (
        f"{_OPENING}{one.origin or 'the job'} and {other.origin or 'the job'} have "
        f"{'; '.join(dict.fromkeys(found))}. Correct the wrong file and read it again, or import "
        "the right one as replacing the other (--replace). If they are two tests, renumber one."
    )
    return Finding("not-understood", "warning", message)


def is_dispute(finding: Finding) -> bool:
    return finding.message.startswith(_OPENING)


def reading_words(key: str, value: object, unit: Unit) -> str:
    if not isinstance(value, float):
        return "blank"
    return unit.show(value) if READINGS[key].kind == "density" else f"{value:.5g}"


def _in_readings(one: FieldTest, other: FieldTest, unit: Unit) -> Iterator[str]:
    if not (one.readings and other.readings) or same_readings(one, other):
        return
    ours, theirs = cast(Values, one.readings), cast(Values, other.readings)
    pairs = {key: (ours[key], theirs[key]) for key in differing_readings(one, other)}
    if not pairs and (is_remnant(one) or is_remnant(other)):
        return
    results = result_of(one), result_of(other)
    if not pairs and results[0] and results[1]:
        keys = "dry_density_Mg_m3", "water_pct"
        pairs = dict(zip(keys, zip(results[0], results[1], strict=True), strict=True))
    for key, values in pairs.items():
        first, second = (reading_words(key, value, unit) for value in values)
        if first != second:
            yield f"{READINGS[key].title} {first} against {second}"
    if not any(len({reading_words(k, v, unit) for v in own}) > 1 for k, own in pairs.items()):
        yield "other readings"


def _in_names(one: FieldTest, other: FieldTest) -> Iterator[str]:
    pairs = [
        (n, str(getattr(one, n) or ""), str(getattr(other, n) or ""), name_key) for n in _NAMES
    ]
    pairs += [(t, getattr(one, n), getattr(other, n), logged_key) for n, t in _CLAIMS.items()]
    pairs.append(("time", time_of(one), time_of(other), name_key))
    for title, ours, theirs, key in pairs:
        if ours and theirs and key(ours) != key(theirs):
            yield f"{title} {quoted(ours)} against {quoted(theirs)}"
    if one.material and other.material and not are_same_soil(one.material, other.material):
        yield f"soil {quoted(one.material)} against {quoted(other.material)}"
    here, there = one.place.on_plan(), other.place.on_plan()
    if here and there and here[0] == there[0] and abs(here[1] - there[1]) >= 1:
        yield f"{quoted(str(one.place))} against {quoted(str(other.place))}"
    # With no findings, a column of unknown meaning is not taken for a place.
    elif apart := tests_apart(*(replace(t, zone="", lot="", findings=()) for t in (one, other))):
        yield apart


def same_term(one: Statement, other: Statement) -> bool:
    if isinstance(one.value, str) or isinstance(other.value, str):
        return name_key(str(one.value)) == name_key(str(other.value))
    return math.isclose(one.value, other.value, rel_tol=_SAME_TERM_SHARE)


def _in_terms(one: FieldTest, other: FieldTest, unit: Unit) -> Iterator[str]:
    if one.stated == other.stated:
        return
    theirs = {statement.term: statement for statement in settle(other.stated).terms}
    for ours in settle(one.stated).terms:
        if not same_term(ours, rival := theirs.get(ours.term, ours)):
            if isinstance(ours.value, str):
                title = ours.term.replace("_", " ")
                yield f"{title} {quoted(ours.value)} against {quoted(str(rival.value))}"
            else:
                yield " against ".join(disagreement_words((ours,), (rival,), unit))
