"""Which tests in a file the job already has. Logs grow, are corrected, and are sent again."""

import math
import re
import sqlite3
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple, cast

from proctorlab.field.names import is_unnumbered, logged_key, number_in
from proctorlab.field.places import how_apart, same_spot, spot_of, tests_apart
from proctorlab.field.records import UNNAMED, FieldTest
from proctorlab.field.soil_names import are_same_soil
from proctorlab.field.specification import name_key
from proctorlab.field.statements import OF_THE_SOIL, group_of
from proctorlab.field.terms import UNREAD_TERMS, curve_named
from proctorlab.project.revisions import revision_of, stored_test
from proctorlab.project.stored import StoredTest, decode, fingerprint
from proctorlab.reading.fieldlog.fields import TERM_OF_FIELD
from proctorlab.reading.fieldlog.sheet import FieldSheet

_MOST_NAMESAKES = 50
_NAMESAKES = f"""
    SELECT record, data FROM tests JOIN revisions USING (record, revision)
    WHERE number_key = ? AND day = ? ORDER BY record DESC LIMIT {_MOST_NAMESAKES}
"""
_NUMBERED = "SELECT record FROM tests WHERE number_key = ? LIMIT 3"
_SEEN = """
    SELECT record, (
        SELECT fingerprint FROM revisions WHERE record = seen.record AND fingerprint IS NOT NULL
        ORDER BY revision DESC LIMIT 1
    ) AS latest FROM revisions AS seen WHERE fingerprint = ?
"""
_TIME = re.compile(r"(?i)\b(?:time|hora|shift)\b")
_COLUMNS_OF = {
    **{name: (name,) for name in ("technician", "zone", "lot", "gauge", "plant", "material")},
    "remarks": ("remark",),
    "retest_of": ("retest_of", "_retest", "remark"),
}


class Line(NamedTuple):
    """A line of a log that has something new in it."""

    test: FieldTest
    fingerprint: str
    record: int | None = None
    before: StoredTest | None = None
    """The job's copy, if it has one."""


class Compared(NamedTuple):
    lines: list[Line]
    left_behind: dict[int, FieldTest]
    """By record: tests from an earlier copy of the log, which this copy seems to have dropped."""


def compared(db: sqlite3.Connection, log: FieldSheet, newest: int) -> Compared:
    """Records after `newest` came in the same import, so no line can be a correction of them."""
    if not db.execute("SELECT 1 FROM revisions WHERE kind = 'test'").fetchone():
        return Compared(_fingerprinted(log.tests), {})
    lines, taken = _unseen(db, _fingerprinted([*log.tests, *log.withdrawn]))
    resent = bool(taken)
    origins = cache(lambda: {stored_test(db, record).test.origin for record in taken})
    # In a log that is sent again, the same readings may have had their place put right.
    lines = [
        _with_its_copy(db, line, taken, resent, _same_readings, may_move=resent) for line in lines
    ]
    # Other readings under one number and date are a correction, if more than that points to it.
    unchanged, tried = len(taken), set(taken)
    corrected = [_with_its_copy(db, line, tried, True, _may_correct, newest) for line in lines]
    mostly_alike = 0 < len(tried) <= 2 * unchanged
    # With no line alike, it may as well be the afternoon's log, which starts again at 1.
    only_corrections = all(line.before for line in corrected)
    lines = [
        new if mostly_alike or _is_plainly_a_correction(new, only_corrections) else old
        for new, old in zip(corrected, lines, strict=True)
    ]
    taken |= {line.record for line in lines if line.record}
    numbered = _by_number_alone(db, log, taken, origins, newest) if unchanged else {}
    for at, line in enumerate(lines if len(numbered) <= unchanged else ()):
        record, before = numbered.get(logged_key(line.test.id), (None, None))
        if record and before and not line.record and _is_put_right(line.test, before):
            lines[at] = line._replace(record=record, before=before)
            taken.add(record)
    left_behind = {record: old.test for record, old in numbered.values() if record not in taken}
    left_behind |= _dropped(db, log, taken, origins, newest)
    lines = [
        line._replace(test=_merged(line.test, line.before, log.fields)) if line.before else line
        for line in lines
        if line.before or line.test not in log.withdrawn
    ]
    new = [n for n in lines if not n.before or n.test != (n.before.offered or n.before.test)]
    return Compared(new, left_behind)


def _dropped(
    db: sqlite3.Connection,
    log: FieldSheet,
    taken: set[int],
    origins: Callable[[], set[str]],
    newest: int,
) -> dict[int, FieldTest]:
    """The job's tests of the log's own days, from a file of its name or with some of its lines."""
    days, own = {str(test.date or "") for test in log.tests}, {test.origin for test in log.tests}
    found = {
        record: stored_test(db, record).test
        for day in sorted(days)
        for (record,) in db.execute("SELECT record FROM tests WHERE day = ?", (day,)).fetchall()
        if record not in taken and record <= newest
    }
    return {
        r: t for r, t in found.items() if t.origin and (t.origin in own or t.origin in origins())
    }


def _unseen(db: sqlite3.Connection, lines: list[Line]) -> tuple[list[Line], set[int]]:
    """The lines to look at, and the records of the rest.

    A file that has nothing new in it is an old one. In any other, a line may undo a correction.
    """
    seen = [db.execute(_SEEN, (line.fingerprint,)).fetchone() for line in lines]
    unseen, is_new = [], not all(seen)
    for line, row in zip(lines, seen, strict=True):
        if row is None:
            unseen.append(line)
        elif is_new and row["latest"] != line.fingerprint:
            saved = revision_of(db, row["record"])
            before = decode(saved.data, StoredTest)
            unseen += [line._replace(record=saved.record, before=before)] * (not saved.deleted)
    return unseen, {row["record"] for row in seen if row}


def _fingerprinted(log: Sequence[FieldTest]) -> list[Line]:
    """A line with no number is known by what it says, since its row may change."""
    lines: dict[str, Line] = {}
    repeats: Counter[str] = Counter()
    for test in log:
        if is_unnumbered(test.id):
            repeats[mark := fingerprint(replace(test, id=""))] += 1
            mark = fingerprint(replace(test, id=str(repeats[mark])))
        else:
            mark = fingerprint(test)
        lines.setdefault(mark, Line(test, mark))
    return list(lines.values())


def _with_its_copy(
    db: sqlite3.Connection,
    line: Line,
    taken: set[int],
    resent: bool,
    fits: Callable[[FieldTest, StoredTest], bool],
    newest: float = math.inf,
    may_move: bool = False,
) -> Line:
    test, key = line.test, (number_in(line.test.id), str(line.test.date or ""))
    for record, data in () if line.record else db.execute(_NAMESAKES, key).fetchall():
        stored = decode(data, StoredTest)
        old = stored.test
        if record in taken or record > newest or logged_key(test.id) != logged_key(old.id):
            continue
        at_its_spot = spot_of(test.place) == spot_of(old.place) or not (
            old.origin and spot_of(test.place)
        )
        placed = at_its_spot and not how_apart(test.place, old.place)
        known_by = test.date or resent or old.origin in ("", test.origin)
        if known_by and (placed or (may_move and test.date)) and fits(test, stored):
            taken.add(record)
            return Line(test, line.fingerprint, record, stored)
    return line


def _by_another(test: FieldTest, old: FieldTest) -> bool:
    """Two technicians number their tests alike."""
    pairs = (test.technician, old.technician), (test.gauge, old.gauge)
    return any(a and b and name_key(a) != name_key(b) for a, b in pairs)


def _is_plainly_a_correction(line: Line, only_corrections: bool) -> bool:
    if line.before is None or not same_spot(line.test.place, line.before.test.place):
        return False
    passed = line.before.issued.verdict == "pass"
    return line.test.origin == line.before.test.origin or (only_corrections and passed)


def _by_number_alone(
    db: sqlite3.Connection,
    log: FieldSheet,
    taken: set[int],
    origins: Callable[[], set[str]],
    newest: int,
) -> dict[str, tuple[int, StoredTest]]:
    """By number: what an earlier copy of a log had instead, if its numbers never start again."""
    keys = [logged_key(test.id) for test in log.tests]
    found: dict[str, tuple[int, StoredTest]] = {}
    for test, key in zip(log.tests, keys, strict=True) if len(set(keys)) == len(keys) else ():
        for (record,) in db.execute(_NUMBERED, (number_in(test.id),)).fetchall():
            old = None if record in taken or record > newest else stored_test(db, record)
            alike = old and logged_key(old.test.id) == key and not is_unnumbered(test.id)
            if old and alike and old.test.origin in origins() and not _by_another(test, old.test):
                if key in found or (key == keys[0] and not _is_put_right(test, old)):
                    return {}
                found[key] = record, old
    return found


def _is_put_right(test: FieldTest, stored: StoredTest) -> bool:
    """Its date may have been corrected, or all else; a number alone shows nothing."""
    return test.date == stored.test.date or _same_readings(test, stored)


def _retests_its_number(test: FieldTest) -> bool:
    return test.may_retest == UNNAMED or logged_key(test.retest_of) == logged_key(test.id)


def _may_correct(test: FieldTest, stored: StoredTest) -> bool:
    old = stored.test
    known = test.date or (test.is_void and not test.readings and test.origin == old.origin)
    # Format 1 did not keep where a test came from.
    from_a_log = old.origin or stored.issued.is_of_format_1
    times = ({v for k, v in own.kept if _TIME.search(k)} for own in (test, old))
    another = (
        is_unnumbered(test.id)
        or _retests_its_number(test) != _retests_its_number(old)
        or _by_another(test, old)
        or tests_apart(test, old)
        or (test.material and old.material and not are_same_soil(test.material, old.material))
        or len(set(filter(None, map(frozenset, times)))) > 1
    )
    return bool(known and from_a_log) and not another


def _same_readings(test: FieldTest, stored: StoredTest) -> bool:
    ours, theirs = (cast(dict[str, float], own.readings) for own in (test, stored.test))
    shared = ours.keys() & theirs.keys()
    weighed = any("density_Mg" in key or key.endswith("soil_g") for key in shared)
    same = weighed and all(_is_close(ours[key], theirs[key]) for key in shared)
    # The same readings at one named spot are one test, whoever it is now put down to.
    another = _by_another(test, stored.test) and not spot_of(test.place)
    return (same or _is_its_result(test, stored)) and not another


def _is_its_result(test: FieldTest, stored: StoredTest) -> bool:
    """An export holds what the readings came to."""
    issued, readings = stored.issued, test.readings
    return (
        (test.origin, test.line) == (stored.test.origin, stored.test.line)
        and _is_close(readings.get("dry_density_Mg_m3", 0), issued.measured_density_Mg_m3 or -1)
        and _is_close(readings.get("water_pct", 0), issued.measured_water_pct or 0)
    )


def _is_close(one: float | str, other: float | str) -> bool:
    if isinstance(one, str) or isinstance(other, str):
        return one == other
    return math.isclose(one, other, rel_tol=1e-9)


def _merged(new: FieldTest, stored: StoredTest, fields: set[str]) -> FieldTest:
    """What a copy has no column for is not thereby deleted. `fields` are those that it has."""
    old, stated = stored.test, new.stated
    if "_origin" in fields:
        # An export repeats the terms that the job settled, which are not the log's to state.
        terms = {statement.term: statement.value for statement in stored.issued.terms}
        stated = tuple(s for s in stated if not _is_close(s.value, terms.get(s.term, "")))
        new = replace(new, readings=old.readings) if _is_its_result(new, stored) else new
        fields = set()
    spoken_of = {group_of(statement.term) for statement in stated}
    meant = spoken_of | {group_of(TERM_OF_FIELD[name]) for name in fields & TERM_OF_FIELD.keys()}
    names = (curve_named(new), curve_named(old)), (new.material, old.material)
    if any(ours and theirs and name_key(ours) != name_key(theirs) for ours, theirs in names):
        meant |= set(map(group_of, (*OF_THE_SOIL, "curve")))
    kept = dict(old.kept) | dict(new.kept)
    # The doubt about a column stays for as long as the new copy does not have that column.
    lacks_columns = len(kept) > len(new.kept) and spoken_of <= {
        group_of(s.term) for s in old.stated
    }
    doubts = [f for f in old.findings if f.code in UNREAD_TERMS and lacks_columns]
    left_out = [name for name, columns in _COLUMNS_OF.items() if fields.isdisjoint(columns)]
    return replace(
        new,
        id=old.id,
        readings=new.readings or old.readings,
        place=new.place if str(new.place) else old.place,
        stated=(*stated, *(s for s in old.stated if group_of(s.term) not in meant)),
        kept=tuple(kept.items()),
        findings=tuple(dict.fromkeys((*new.findings, *doubts))),
        **{name: getattr(new, name) or getattr(old, name) for name in left_out},
    )


def was_edited(db: sqlite3.Connection, record: int) -> bool:
    query = "SELECT 1 FROM revisions WHERE record = ? AND action IN ('created', 'edited')"
    return db.execute(query, (record,)).fetchone() is not None
