"""What a test becomes when a newer copy of its line arrives.

A copy that lacks something which the job has of the test can add to it, but takes nothing away.
"""

import math
from dataclasses import replace
from typing import cast

from proctorlab.field.readings import READINGS, Readings, Values
from proctorlab.field.records import FieldTest
from proctorlab.field.specification import name_key
from proctorlab.field.statements import OF_THE_SOIL, Statements, group_of
from proctorlab.field.terms import curve_named
from proctorlab.project.stored import StoredTest
from proctorlab.reading.fieldlog.fields import TERM_OF_FIELD
from proctorlab.reading.fieldlog.prose import terms_in
from proctorlab.reading.fieldlog.strange import strange_in
from proctorlab.reading.meaning.remarks import read_remark

_COLUMNS_OF = {
    **{name: (name,) for name in ("technician", "zone", "lot", "gauge", "plant", "material")},
    "remarks": ("remark",),
    "stated_verdict": ("verdict",),
    "stated_compaction_pct": ("compaction",),
    "retest_of": ("retest_of", "_retest", "remark"),
    "retested_by": ("retested_by", "_retest", "remark"),
}
_TELL_OF_A_VERDICT = ("remarks", "stated_verdict")


def is_close(one: float | str, other: float | str) -> bool:
    if isinstance(one, str) or isinstance(other, str):
        return one == other
    return math.isclose(one, other, rel_tol=1e-9)


def is_its_result(test: FieldTest, stored: StoredTest) -> bool:
    """An export holds what the readings came to."""
    issued, readings = stored.issued, test.readings
    return (
        (test.origin, test.line) == (stored.test.origin, stored.test.line)
        and is_close(readings.get("dry_density_Mg_m3", 0), issued.measured_density_Mg_m3 or -1)
        and is_close(readings.get("water_pct", 0), issued.measured_water_pct or 0)
    )


def merged(new: FieldTest, stored: StoredTest, fields: set[str], replacing: bool) -> FieldTest:
    """`fields` are those that the copy has columns for."""
    old = stored.test
    if "_origin" in fields:
        # An export repeats the terms that the job settled, which are not the log's to state.
        terms = {statement.term: statement.value for statement in stored.issued.terms}
        own = tuple(s for s in new.stated if not is_close(s.value, terms.get(s.term, "")))
        readings = old.readings if is_its_result(new, stored) else new.readings
        new, fields = replace(new, stated=own, readings=readings), set()
    left_out = [name for name, columns in _COLUMNS_OF.items() if fields.isdisjoint(columns)]
    if new.origin != old.origin and not replacing:
        # Whoever made the running log may not have copied every remark.
        left_out += _TELL_OF_A_VERDICT
    lacking = {name: getattr(old, name) for name in left_out if not getattr(new, name)}
    kept = dict(old.kept) | dict(new.kept)
    narrower = bool(
        lacking.get("stated_verdict")
        or _says_something(lacking.get("remarks", ""))
        or (len(kept) > len(new.kept) and not _explains_more(new, old))
        or _lacks_a_correction(new, old, fields)
    )
    doubts = (f for f in old.findings if narrower and f.code not in ("reading", "unreadable"))
    return replace(
        new,
        id=old.id,
        readings=_readings(new, old, fields),
        place=new.place if str(new.place) else old.place,
        stated=(*new.stated, *_still_stated(new, old, fields, narrower)),
        kept=tuple(kept.items()),
        findings=tuple(dict.fromkeys((*new.findings, *doubts))),
        **lacking,
    )


def _says_something(remark: str) -> bool:
    said = read_remark(remark)._replace(rest="", retest=None)
    return any(said) or any(terms_in(remark)) or any(strange_in(remark))


def _explains_more(new: FieldTest, old: FieldTest) -> bool:
    """A column that was only kept as text may since have been understood."""
    return not {s.term for s in new.stated} <= {s.term for s in old.stated}


def _lacks_a_correction(new: FieldTest, old: FieldTest, fields: set[str]) -> bool:
    terms = {statement.term for statement in new.stated} | fields
    return any(s.term.startswith("corrected") and s.term not in terms for s in old.stated)


def _readings(new: FieldTest, old: FieldTest, fields: set[str]) -> Readings:
    """An offset or a check by oven stays with readings that have not changed."""
    ours, theirs = cast(Values, new.readings), cast(Values, old.readings)
    if not ours:
        return old.readings
    if not all(is_close(value, theirs.get(key, "")) for key, value in ours.items()):
        return new.readings
    own = {key: value for key, value in theirs.items() if READINGS[key].name not in fields}
    return cast(Readings, {**own, **ours})


def _still_stated(new: FieldTest, old: FieldTest, fields: set[str], narrower: bool) -> Statements:
    names = (curve_named(new), curve_named(old)), (new.material, old.material)
    other_soil = any(a and b and name_key(a) != name_key(b) for a, b in names)
    meant = set(map(group_of, (*OF_THE_SOIL, "curve"))) if other_soil else set()
    if not narrower:
        meant |= {group_of(statement.term) for statement in new.stated}
        meant |= {group_of(TERM_OF_FIELD[name]) for name in fields & TERM_OF_FIELD.keys()}
    repeated = {statement[:3] for statement in new.stated}
    return tuple(s for s in old.stated if group_of(s.term) not in meant and s[:3] not in repeated)
