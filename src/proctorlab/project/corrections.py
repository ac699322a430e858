"""What is left of a copy of a line when a newer one corrects it."""

from dataclasses import replace
from typing import cast

from proctorlab.errors import quoted
from proctorlab.field.readings import READINGS, Readings, Values
from proctorlab.field.records import NOWHERE, FieldTest
from proctorlab.field.specification import name_key
from proctorlab.field.statements import OF_THE_SOIL, Statements, group_of
from proctorlab.field.terms import curve_named
from proctorlab.reading.fieldlog.disputes import is_dispute, reading_words, same_term
from proctorlab.reading.fieldlog.fields import TERM_OF_FIELD
from proctorlab.reading.fieldlog.joining import essence_of
from proctorlab.reading.fieldlog.prose import terms_in
from proctorlab.reading.fieldlog.sameness import OFFSETS, STAND_ALONE, is_close, same_readings
from proctorlab.reading.fieldlog.strange import strange_in
from proctorlab.reading.meaning.remarks import read_remark
from proctorlab.units import Unit

_TEXTS = (
    *("technician", "zone", "lot", "gauge", "plant", "material", "curve"),
    *("retest_of", "retested_by", "may_retest"),
)
_FIGURES = (
    *("method", "stated_verdict"),
    *("stated_compaction_pct", "stated_from_optimum_pct", "stated_air_voids_pct"),
)
_COLUMNS_OF = {
    **{name: (name,) for name in ("technician", "zone", "lot", "gauge", "plant", "material")},
    "remarks": ("remark",),
    "stated_verdict": ("verdict",),
    "stated_compaction_pct": ("compaction",),
    "retest_of": ("retest_of", "_retest", "remark"),
    "retested_by": ("retested_by", "_retest", "remark"),
}


def corrected_by(new: FieldTest, old: FieldTest, fields: set[str]) -> FieldTest:
    """What the newer line has no column for, among `fields`, is not thereby deleted."""
    left_out = [name for name, columns in _COLUMNS_OF.items() if fields.isdisjoint(columns)]
    lacking = {name: getattr(old, name) for name in left_out if not getattr(new, name)}
    kept = dict(old.kept) | dict(new.kept)
    narrower = bool(
        lacking.get("stated_verdict")
        or _says_something(lacking.get("remarks", ""))
        or (len(kept) > len(new.kept) and not _explains_more(new, old))
        or _lacks_a_correction(new, old, fields)
    )
    doubts = (
        f
        for f in old.findings
        if narrower and f.code not in ("reading", "unreadable") and not is_dispute(f)
    )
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


def overruled_by(new: FieldTest, old: FieldTest, fields: set[str]) -> FieldTest:
    """Another file's copy, less whatever the new line has otherwise."""
    # A blank remark, or a line that is not struck out, does not say that the other's is wrong.
    right = corrected_by(new, old, fields if new.remarks else fields - {"remark"})
    void = [finding for finding in old.findings if finding.code == "void" and not new.remarks]
    right, ours = replace(right, findings=(*right.findings, *void)), {s.term: s for s in new.stated}
    if not (right.remarks == old.remarks != new.remarks and any(terms_in(old.remarks))):
        agreed = (s for s in right.stated if s.term not in ours or same_term(s, ours[s.term]))
        right = replace(right, stated=(*new.stated, *agreed))
    if not _says_something(old.remarks) and old.retest_of in ("", right.retest_of):
        right = replace(right, remarks=old.remarks)
    return within(old, right)


def within(old: FieldTest, right: FieldTest) -> FieldTest:
    """As much of a copy as is also in the test that is known to be right."""
    gone: dict[str, object] = {
        name: blank
        for names, blank in ((_TEXTS, ""), (_FIGURES, None))
        for name in names
        if getattr(old, name) != getattr(right, name)
    }
    ours, theirs = cast(Values, old.readings), cast(Values, right.readings)
    shared = {key for key in ours.keys() & theirs.keys() if is_close(ours[key], theirs[key])}
    if same_readings(old, right):
        stay = shared | (ours.keys() - STAND_ALONE - OFFSETS)
    else:
        stay = shared & (STAND_ALONE | OFFSETS)
    said = {statement[:2] for statement in right.stated}
    return replace(
        replace(old, **gone),  # type: ignore[arg-type]
        readings=cast(Readings, {key: value for key, value in ours.items() if key in stay}),
        date=right.date,
        place=old.place if old.place == right.place else NOWHERE,
        remarks=old.remarks if old.remarks in right.remarks else "",
        kept=tuple(cell for cell in old.kept if cell in right.kept),
        stated=tuple(statement for statement in old.stated if statement[:2] in said),
        findings=tuple(finding for finding in old.findings if finding in right.findings),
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
    """A check by oven stays, and so does an offset to readings of the same kind."""
    ours, theirs = cast(Values, new.readings), cast(Values, old.readings)
    if not ours:
        return old.readings
    own = {key: value for key, value in theirs.items() if READINGS[key].name not in fields}
    if not all(is_close(value, theirs.get(key, "")) for key, value in ours.items()):
        lasting = STAND_ALONE | OFFSETS if ours.keys() <= theirs.keys() else STAND_ALONE
        own = {key: value for key, value in own.items() if key in lasting}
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
        f"{READINGS[key].title} {reading_words(key, before, unit)} to "
        + reading_words(key, now, unit)
        for key in {**old.readings, **new.readings}
        if (before := old.readings.get(key)) != (now := new.readings.get(key))
    ]
    texts = [
        (title, getattr(old, name), getattr(new, name))
        for name, title in (
            ("remarks", "remark"),
            ("zone",) * 2,
            ("lot",) * 2,
            ("material", "soil"),
            ("retest_of", "retest of"),
        )
    ]
    texts += [(heading, text, dict(new.kept).get(heading, "")) for heading, text in old.kept]
    found += [f"{title} {quoted(was)} to {quoted(now)}" for title, was, now in texts if was != now]
    ours, theirs = essence_of(new), essence_of(old)
    parts = (
        ("stated", "its peak or limits"),
        ("place", "its place"),
        ("date", "its date"),
        ("findings", "its warnings"),
    )
    found += [title for name, title in parts if getattr(ours, name) != getattr(theirs, name)]
    return ", ".join(found)
