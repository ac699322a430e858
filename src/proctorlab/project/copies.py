"""What a test becomes when another copy of its line arrives.

Its own file may correct it. Any other can add to it, but takes nothing away.
"""

import math
from dataclasses import replace
from typing import cast

from proctorlab.errors import quoted
from proctorlab.field.readings import READINGS, Readings, Values
from proctorlab.field.records import FieldTest
from proctorlab.field.specification import name_key
from proctorlab.field.statements import OF_THE_SOIL, Statements, group_of
from proctorlab.field.terms import curve_named
from proctorlab.project.stored import StoredTest
from proctorlab.reading.fieldlog.fields import TERM_OF_FIELD
from proctorlab.reading.fieldlog.prose import terms_in
from proctorlab.reading.fieldlog.sheet import TWO_ORIGINALS, essence_of, joined
from proctorlab.reading.fieldlog.strange import strange_in
from proctorlab.reading.meaning.remarks import read_remark
from proctorlab.units import Unit

_COLUMNS_OF = {
    **{name: (name,) for name in ("technician", "zone", "lot", "gauge", "plant", "material")},
    "remarks": ("remark",),
    "stated_verdict": ("verdict",),
    "stated_compaction_pct": ("compaction",),
    "retest_of": ("retest_of", "_retest", "remark"),
    "retested_by": ("retested_by", "_retest", "remark"),
}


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


def joined_with(new: FieldTest, stored: StoredTest, fields: set[str]) -> FieldTest:
    """For a copy in some other file. `fields` are those that it has columns for."""
    old = stored.offered or stored.test
    if "_origin" in fields:
        # An export repeats the terms and results that the job settled, which are not a log's.
        terms = {statement.term: statement.value for statement in stored.issued.terms}
        own = tuple(s for s in new.stated if not is_close(s.value, terms.get(s.term, "")))
        unknown = tuple(f for f in new.findings if f.code not in {f.code for f in old.findings})
        new = replace(old, stated=own, findings=unknown, remarks=new.remarks)
    elif (
        old.retest_of
        and not new.retest_of
        and "retest_of" in fields
        and "retest" not in old.remarks.casefold()
    ):
        new = replace(new, findings=(*new.findings, TWO_ORIGINALS))
    return joined(old, new)


def corrected_by(new: FieldTest, stored: StoredTest, fields: set[str]) -> FieldTest:
    """For a newer copy of its own file. What that has no column for is not thereby deleted."""
    old = stored.test
    left_out = [name for name, columns in _COLUMNS_OF.items() if fields.isdisjoint(columns)]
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


def what_differs(new: FieldTest, old: FieldTest, unit: Unit) -> str:
    """For the person who must accept a newer copy."""
    found = [
        f"{READINGS[key].title} {_shown(key, before, unit)} to {_shown(key, now, unit)}"
        for key in {**old.readings, **new.readings}
        if (before := old.readings.get(key)) != (now := new.readings.get(key))
    ]
    if new.remarks != old.remarks:
        found.append(f"remark {quoted(old.remarks)} to {quoted(new.remarks)}")
    ours, theirs = essence_of(new), essence_of(old)
    parts = ("stated", "terms"), ("place", "place"), ("date", "date"), ("findings", "doubts")
    found += [title for name, title in parts if getattr(ours, name) != getattr(theirs, name)]
    return ", ".join(found)


def _shown(key: str, value: object, unit: Unit) -> str:
    if not isinstance(value, float):
        return "blank"
    return unit.show(value) if READINGS[key].kind == "density" else f"{value:.5g}"
