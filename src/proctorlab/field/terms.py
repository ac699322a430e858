"""Statements to the records that judge a test, and records to statements."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

from proctorlab.field.records import FieldTest, Reference, soil_over
from proctorlab.field.results import Result
from proctorlab.field.settling import settle
from proctorlab.field.specification import NO_REQUIREMENTS, Zone, name_key
from proctorlab.field.statements import (
    DRY_LIMIT,
    LIMITS,
    OF_THE_JOB,
    OF_THE_SOIL,
    OVERSIZE,
    PEAK,
    REQUIREMENTS,
    WET_LIMIT,
    Source,
    Statement,
    Statements,
    figure,
    group_of,
    restated,
    word,
)
from proctorlab.lab.method_names import is_spelled, method_spelled, spelling
from proctorlab.lab.methods import Method
from proctorlab.lab.oversize import Oversize
from proctorlab.lab.records import Soil

UNREAD_TERMS = ("not-understood", "unread-limits", "unread-requirement")
"""The codes of what a reader could not make out, and might have been one of a test's terms."""
# The fields of a test that hold terms, and which.
_FIELDS = {
    "curve": ("curve",),
    "reference": PEAK,
    "min_compaction_pct": ("min_compaction_pct",),
    "water_limits_pct": (*DRY_LIMIT, *WET_LIMIT),
    "oversize": OVERSIZE,
    "soil": ("gs", "assumed_gs", "uscs"),
}


def _said(values: dict[str, Any], source: Source, where: str = "") -> Statements:
    return tuple(
        Statement(term, spelling(value) if isinstance(value, Method) else value, source, where)
        for term, value in values.items()
        if value is not None and value != ""
    )


def zone_statements(zone: Zone, source: Source, where: str = "") -> Statements:
    values = {term: getattr(zone, term) for term in REQUIREMENTS}
    return _said(
        {t: v for t, v in values.items() if v != getattr(NO_REQUIREMENTS, t)}, source, where
    )


def peak_statements(reference: Reference, source: Source, where: str = "") -> Statements:
    values = (
        reference.max_dry_density_Mg_m3,
        reference.optimum_water_content_pct,
        reference.min_dry_density_Mg_m3,
        reference.corrected_max_dry_density_Mg_m3,
        reference.corrected_optimum_water_content_pct,
        reference.method,
    )
    return _said(dict(zip(PEAK, values, strict=True)), source, where)


@lru_cache(maxsize=4096)
def _zone_with(zone: Zone, values: tuple[tuple[str, float | str], ...]) -> Zone:
    changes: dict[str, Any] = {other: None for term, _ in values for other in group_of(term)}
    changes |= dict(values)
    if "effort" in changes:
        own = is_spelled(zone.effort, changes["effort"])
        changes["effort"] = zone.effort if own else method_spelled(changes["effort"])
    return replace(zone, **changes)


def zone_with(zone: Zone, terms: Statements) -> Zone:
    values = tuple((s.term, s.value) for s in terms if s.term in REQUIREMENTS)
    return _zone_with(zone, values) if values else zone


def soil_in(terms: Statements) -> Soil | None:
    """What the log and the flags say of the fill."""
    measured, assumed, uscs = figure(terms, "gs"), figure(terms, "assumed_gs"), word(terms, "uscs")
    if not (measured or assumed or uscs):
        return None
    return Soil(gs=measured or assumed, gs_assumed=bool(assumed), uscs=uscs or None)


def soil_of(terms: Statements, reference: Reference | None) -> Soil:
    return soil_over(reference, soil_in(terms))


def reference_with(known: Reference | None, terms: Statements) -> Reference | None:
    """The peak in these terms. `known` is the job's curve, which is kept if the peak is its own."""
    mdd, corrected = figure(terms, "mdd"), figure(terms, "corrected_mdd")
    if not (mdd or corrected):
        return known
    if known is None or known.max_dry_density_Mg_m3 != mdd:
        known = Reference(id=word(terms, "curve"), max_dry_density_Mg_m3=None)
    method, effort = known.method, word(terms, "peak_effort")
    found = replace(
        known,
        max_dry_density_Mg_m3=mdd or corrected,
        optimum_water_content_pct=figure(terms, "omc") or figure(terms, "corrected_omc"),
        min_dry_density_Mg_m3=figure(terms, "min_density"),
        corrected_max_dry_density_Mg_m3=corrected,
        corrected_optimum_water_content_pct=figure(terms, "corrected_omc"),
        method=method if is_spelled(method, effort) else method_spelled(effort),
        soil=soil_of(terms, known),
    )
    return known if found == known else found


def oversize_in(terms: Statements) -> Oversize | None:
    retained, gs, water, sieve = (figure(terms, term) for term in OVERSIZE)
    if retained is None:
        return None
    return Oversize(retained_pct=retained, gs=gs, water_content_pct=water, sieve_mm=sieve)


@lru_cache(maxsize=4096)
def _as_fields(stated: Statements) -> dict[str, Any]:
    terms = settle(stated).terms
    dry, wet = figure(terms, "water_from_pct"), figure(terms, "water_to_pct")
    if omc := figure(terms, "omc"):
        dry, wet = zone_with(NO_REQUIREMENTS, terms).water_limits_about(omc)
    return {
        "curve": word(terms, "curve"),
        "reference": reference_with(None, terms),
        "min_compaction_pct": figure(terms, "min_compaction_pct"),
        "water_limits_pct": None if dry is None or wet is None else (dry, wet),
        "oversize": oversize_in(terms),
        "soil": soil_in(terms),
    }


def _fields_of(stated: Statements) -> dict[str, Any]:
    try:
        return _as_fields(stated)
    except ValueError:  # Terms at odds with each other, which judging reports.
        return {}


def with_fields_filled(test: FieldTest) -> FieldTest:
    """For programs and forms: `reference`, `oversize` and the like, as the file settles them."""
    values = _fields_of(test.stated) if test.stated else {}
    values = {name: value for name, value in values.items() if value and not getattr(test, name)}
    return replace(test, filled=tuple(values), **values)


def statements_of(test: FieldTest) -> Statements:
    """What the file stated, and whatever a person or a program has put in the test's fields."""
    if not (test.filled or any(getattr(test, name) for name in _FIELDS)):
        return test.stated
    withdrawn = {t for name in test.filled if not getattr(test, name) for t in _FIELDS[name]}
    own = tuple(s for name in _set_by_hand(test) for s in _field_statements(test, name))
    replaced = {group_of(statement.term) for statement in own}
    stated = (s for s in test.stated if s.source != "line" or group_of(s.term) not in replaced)
    return (*own, *(s for s in stated if s.term not in withdrawn))


def _set_by_hand(test: FieldTest) -> list[str]:
    filled = _fields_of(test.stated) if test.stated else {}
    names = [name for name in _FIELDS if getattr(test, name) not in (None, "", filled.get(name))]
    # A retest carries the record of its peak only for the soil in it.
    is_held = any(statement.source == "original" for statement in test.stated)
    return [name for name in names if not (is_held and name == "reference")]


def _field_statements(test: FieldTest, name: str) -> Statements:
    value = getattr(test, name)
    if name == "reference":
        return peak_statements(value, "line")
    if name == "oversize":
        figures = (value.retained_pct, value.gs, value.water_content_pct, value.sieve_mm)
        return _said(dict(zip(OVERSIZE, figures, strict=True)), "line")
    if name == "soil":
        gs = "assumed_gs" if value.gs_assumed else "gs"
        return _said({gs: value.gs, "uscs": value.uscs}, "line")
    if name != "water_limits_pct":
        return _said({name: value}, "line")
    omc = test.reference and test.reference.optimum_water_content_pct
    if omc and any(finding.code == "water-range" for finding in test.findings):
        # Format 1 kept a range of water contents as points from the log's own optimum.
        return _said({"min_water_pct": omc + value[0], "max_water_pct": omc + value[1]}, "line")
    return _said({"water_from_pct": value[0], "water_to_pct": value[1]}, "line")


@lru_cache(maxsize=4096)
def _curve_in(stated: Statements) -> str:
    return word(settle(s for s in stated if s.term == "curve").terms, "curve")


def curve_named(test: FieldTest) -> str:
    return test.curve or _curve_in(test.stated)


def held_to(original: Result, retest: FieldTest) -> FieldTest:
    """A retest, with its original's terms among its statements."""
    own, where = statements_of(retest), f"test {original.test.id}"
    first = original.test
    if (own, retest.zone, retest.material) == (statements_of(first), first.zone, first.material):
        handed_on = any(s.source == "original" for s in terms_of(original)) or original.rivals
        same_peak = retest.reference == first.reference
        if same_peak and not (handed_on or any(f.code in UNREAD_TERMS for f in original.findings)):
            return retest  # The log says the same of both.
    curve = word((s for s in own if s.source == "line"), "curve")
    theirs = word(terms_of(original), "curve")
    same_soil = not (curve and theirs) or name_key(curve) == name_key(theirs)
    inherited = [
        statement
        for statement in _inheritance(original, where)
        if same_soil or statement.term not in (*OF_THE_SOIL, "curve")
    ]
    if not curve and theirs and name_key(theirs) != name_key(word(own, "curve")):
        # The peak that the reader found for it goes with a curve that it does not have.
        own = tuple(s for s in own if s.source in ("flag", "line") or s.term not in OF_THE_SOIL)
    if retest.origin != first.origin:
        # Two reports' headings disagree, and nothing says which is meant for this spot.
        headed = {group_of(s.term) for s in terms_of(original) if s.source == "heading"}
        headed &= {group_of(s.term) for s in inherited}
        own = tuple(
            s._replace(source="possible")
            if s.source == "heading" and group_of(s.term) in headed
            else s
            for s in own
        )
    states_limits = any(s.source == "line" and s.term in LIMITS for s in own)
    doubts = [
        finding
        for finding in original.findings
        if finding.code in UNREAD_TERMS and not states_limits
    ]
    known = {finding.message for finding in retest.findings}
    has_peak = any(s.term == "mdd" and s.source == "line" for s in own)
    inherits_peak = any(s.term == "mdd" and s.source == "original" for s in inherited)
    return replace(
        retest,
        filled=(),
        curve="",
        zone=retest.zone or original.zone_name,
        stated=(*own, *inherited),
        reference=retest.reference if has_peak else first.reference if inherits_peak else None,
        min_compaction_pct=None,
        water_limits_pct=None,
        oversize=None,
        soil=None,
        findings=(*retest.findings, *(f for f in doubts if f.message not in known)),
    )


def _inheritance(original: Result, where: str) -> Iterator[Statement]:
    """What the job says reaches the retest by itself; only what the log said is handed on."""
    terms = terms_of(original)
    yield from restated((s for s in terms if s.source not in OF_THE_JOB), "original", where)
    for rival in original.rivals:
        if rival[0].source not in OF_THE_JOB:
            governing = next((s for s in terms if s.term in group_of(rival[0].term)), None)
            alone = governing and governing.source in (*OF_THE_JOB, rival[0].source)
            source: Source = (
                "hint" if rival[0].source == "hint" else "original" if alone else "possible"
            )
            yield from restated(rival, source, where)


def terms_of(result: Result) -> Statements:
    """For a verdict of format 1, which kept none, they are pieced together."""
    if result.terms:
        return result.terms
    own, reference = statements_of(result.test), result.reference
    if result.zone:
        logged = {statement[:2] for statement in own}
        limits = zone_statements(result.zone, "specification")
        own += tuple(statement for statement in limits if statement[:2] not in logged)
    if reference and reference.curve:
        own += peak_statements(reference, "curve", reference.id)
    return settle(own).terms
