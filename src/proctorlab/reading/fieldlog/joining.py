"""One test from several copies of its line. The order in which they came makes no difference."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import fields, replace
from itertools import combinations
from typing import Any, cast

from proctorlab.errors import quoted
from proctorlab.field.closure import CLOSES_NOTHING
from proctorlab.field.readings import Readings
from proctorlab.field.records import UNNAMED, FieldTest, Place
from proctorlab.field.statements import Statement
from proctorlab.findings import Finding
from proctorlab.reading.fieldlog.disputes import dispute
from proctorlab.reading.fieldlog.sameness import (
    STAND_ALONE,
    is_remnant,
    result_of,
    same_readings,
    weighed_alike,
)
from proctorlab.units import Unit


def essence_of(test: FieldTest) -> FieldTest:
    """All that its line says, less where it stood."""
    return replace(
        test,
        findings=tuple(
            Finding(f.code, f.severity, "") for f in test.findings if f.code != "reading"
        ),
        readings=cast(Readings, dict(sorted(test.readings.items()))),
        stated=tuple(statement._replace(where="") for statement in test.stated),
        origin="",
        line=0,
    )


def joined(copies: Sequence[FieldTest], unit: Unit, unlinked: Collection[str] = ()) -> FieldTest:
    """With all that any copy says, and a finding wherever two of them differ.

    `unlinked` are the origins of copies that leave their column for a retest's original blank.
    """
    if len(copies) == 1:
        return copies[0]
    copies = sorted(copies, key=lambda copy: (is_remnant(copy), copy.origin, copy.line))
    distinct, essences = [], []
    for copy in copies:
        if (essence := (essence_of(copy), _doubts(copy))) not in essences:
            essences.append(essence)
            distinct.append(copy)
    test = distinct[0] if len(distinct) == 1 else _union(distinct)
    disputes = (dispute(one, other, unit) for one, other in combinations(distinct, 2))
    found = (*filter(None, disputes), *_unlinked(copies, unlinked))
    return replace(test, findings=tuple(dict.fromkeys((*test.findings, *found)))) if found else test


def _doubts(test: FieldTest) -> list[str]:
    return [finding.message for finding in test.findings if finding.severity != "note"]


def _unlinked(copies: Sequence[FieldTest], unlinked: Collection[str]) -> Iterable[Finding]:
    blank = next((c for c in copies if c.origin in unlinked and not c.retest_of), None)
    claim = next((c for c in copies if c.retest_of and "retest" not in c.remarks.casefold()), None)
    if blank and claim:
        message = (
            f"This retest closes nothing: {claim.origin} has it as a retest of "
            f"{quoted(claim.retest_of)}, and {blank.origin} leaves that blank. Correct the wrong "
            "file and read it again, or import the right one as replacing the other (--replace)."
        )
        yield Finding(CLOSES_NOTHING, "warning", message)


def _union(copies: Sequence[FieldTest]) -> FieldTest:
    def given(name: str) -> list[Any]:
        return [value for copy in copies if (value := getattr(copy, name)) not in ("", None)]

    first = {own.name: values[0] for own in fields(FieldTest) if (values := given(own.name))}
    stated: dict[object, Statement] = {}
    kept: dict[str, list[str]] = {}
    for copy in copies:
        for statement in copy.stated:
            stated.setdefault(statement[:3], statement)
        for heading, text in copy.kept:
            kept.setdefault(heading, []).append(text)
    return replace(
        FieldTest(**first),
        readings=_readings(copies),
        place=_place([copy.place for copy in copies]),
        technician="; ".join(dict.fromkeys(given("technician"))),
        material=max(given("material"), key=len, default=""),
        may_retest=min(given("may_retest"), key=lambda name: name == UNNAMED, default=""),
        remarks=_remarks(given("remarks")),
        kept=tuple((heading, "; ".join(dict.fromkeys(own))) for heading, own in kept.items()),
        stated=tuple(stated.values()),
        findings=tuple(dict.fromkeys(f for copy in copies for f in copy.findings)),
        # Of the logs' own results the worst stands, since a pass must meet each.
        stated_compaction_pct=min(given("stated_compaction_pct"), default=None),
        stated_from_optimum_pct=max(given("stated_from_optimum_pct"), key=abs, default=None),
        stated_air_voids_pct=max(given("stated_air_voids_pct"), default=None),
        stated_verdict=min(given("stated_verdict"), key=_leniency, default=None),
    )


def _leniency(verdict: str) -> tuple[bool, bool]:
    return verdict == "pass", verdict != "fail"


def _remarks(texts: list[str]) -> str:
    """One that another only adds to is not said twice."""
    own = list(dict.fromkeys(texts))
    return "; ".join(text for text in own if not any(text in more != text for more in own))


def _place(places: list[Place]) -> Place:
    parts = {
        part.name: max(values, key=lambda value: len(value) if isinstance(value, str) else 0)
        for part in fields(Place)
        if (values := [v for place in places if (v := getattr(place, part.name)) not in ("", None)])
    }
    return Place(**parts)


def _readings(copies: Sequence[FieldTest]) -> Readings:
    """Those of the lowest density, since that is the likeliest to fail."""
    lowest, *others = sorted(
        copies, key=lambda copy: result_of(copy) or (math.inf, -len(copy.readings))
    )
    readings = dict(lowest.readings)
    for other in others:
        alike = is_remnant(other) or (weighed_alike(lowest, other) and same_readings(lowest, other))
        for key, value in other.readings.items():
            if alike or key in STAND_ALONE:
                readings.setdefault(key, value)
    return cast(Readings, readings)
