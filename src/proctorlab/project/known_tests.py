"""Which tests in a file the job already has. Logs grow, are corrected, and are sent again."""

import math
import sqlite3
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, cast

from proctorlab.field.names import is_unnumbered, logged_key, number_in
from proctorlab.field.places import how_apart, spot_of
from proctorlab.field.records import FieldTest
from proctorlab.field.statements import group_of
from proctorlab.field.terms import UNREAD_TERMS
from proctorlab.project.stored import StoredTest, decode, fingerprint

_MOST_NAMESAKES = 50
_NAMESAKES = f"""
    SELECT record, data FROM tests JOIN revisions USING (record, revision)
    WHERE number_key = ? AND day = ? ORDER BY record DESC LIMIT {_MOST_NAMESAKES}
"""


class Line(NamedTuple):
    """A line of a log that has something new in it."""

    test: FieldTest
    fingerprint: str
    record: int | None = None
    before: StoredTest | None = None
    """The job's copy, if it has one."""


def new_lines(db: sqlite3.Connection, log: Sequence[FieldTest]) -> list[Line]:
    lines = _fingerprinted(log)
    if not db.execute("SELECT 1 FROM revisions WHERE kind = 'test'").fetchone():
        return lines
    query = "SELECT record FROM revisions WHERE fingerprint = ?"
    seen = [db.execute(query, (line.fingerprint,)).fetchone() for line in lines]
    taken = {row[0] for row in seen if row}
    lines = [line for line, row in zip(lines, seen, strict=True) if not row]
    # Other readings under the same number are a correction only in a log that is seen again.
    for corrected in (False, True):
        for at, line in enumerate(lines if taken or not corrected else ()):
            if line.record is None:
                lines[at] = _with_its_copy(db, line, taken, corrected)
    return [line for line in lines if line.before is None or line.test != line.before.test]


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


def _with_its_copy(db: sqlite3.Connection, line: Line, taken: set[int], corrected: bool) -> Line:
    test = line.test
    for record, data in db.execute(
        _NAMESAKES, (number_in(test.id), str(test.date or ""))
    ).fetchall():
        stored = decode(data, StoredTest)
        old = stored.test
        if record in taken or logged_key(test.id) != logged_key(old.id):
            continue
        same_spot = spot_of(test.place) == spot_of(old.place) or not (
            old.origin and spot_of(test.place)
        )
        known_by = test.date or old.origin in ("", test.origin)
        if not (known_by and same_spot) or how_apart(test.place, old.place):
            continue
        if _same_readings(test, old) or (
            corrected and test.date and old.origin and not is_unnumbered(test.id)
        ):
            taken.add(record)
            return Line(_merged(test, old), line.fingerprint, record, stored)
    return line


def _same_readings(test: FieldTest, stored: FieldTest) -> bool:
    ours, theirs = (cast(dict[str, float], own.readings) for own in (test, stored))
    shared = ours.keys() & theirs.keys()
    return any("density_Mg" in key or key.endswith("soil_g") for key in shared) and all(
        math.isclose(ours[key], theirs[key], rel_tol=1e-9) for key in shared
    )


def _merged(new: FieldTest, old: FieldTest) -> FieldTest:
    """What a shorter copy leaves out is not thereby deleted."""
    spoken_of = {group_of(statement.term) for statement in new.stated}
    kept = dict(old.kept) | dict(new.kept)
    # The doubt about a column stays for as long as the new copy does not have that column.
    lacks_columns = len(kept) > len(new.kept) and spoken_of <= {
        group_of(s.term) for s in old.stated
    }
    doubts = [f for f in old.findings if f.code in UNREAD_TERMS and lacks_columns]
    blanks = ("remarks", "technician", "zone", "lot", "gauge", "plant", "material", "retest_of")
    return replace(
        new,
        id=old.id,
        place=new.place if str(new.place) else old.place,
        stated=(*new.stated, *(s for s in old.stated if group_of(s.term) not in spoken_of)),
        kept=tuple(kept.items()),
        findings=tuple(dict.fromkeys((*new.findings, *doubts))),
        **{name: getattr(new, name) or getattr(old, name) for name in blanks},
    )


def was_edited(db: sqlite3.Connection, record: int) -> bool:
    query = "SELECT 1 FROM revisions WHERE record = ? AND action IN ('created', 'edited')"
    return db.execute(query, (record,)).fetchone() is not None
