"""Each day's diary: its weather, its narrative, and the gauges' counts."""

import sqlite3
from datetime import date

from proctorlab.errors import InputError, quoted
from proctorlab.field.decisions import Diary
from proctorlab.field.gauge import gauge_key
from proctorlab.numerals import require_positive
from proctorlab.project import changes, index
from proctorlab.project.revisions import Action, ConflictError, Revision, append, revision_of
from proctorlab.project.stored import decode, encode

LONGEST_NARRATIVE = 5000


def latest(db: sqlite3.Connection, day: date) -> Revision | None:
    row = db.execute("SELECT record FROM days WHERE day = ?", (str(day),)).fetchone()
    return revision_of(db, row[0]) if row else None


def diary_in(revision: Revision) -> Diary:
    return decode(revision.data, Diary)


def diary_of(db: sqlite3.Connection, day: date) -> Diary:
    revision = latest(db, day)
    return diary_in(revision) if revision else Diary(day=day)


def save_diary(
    db: sqlite3.Connection, diary: Diary, who: str, seen: int | None = None, mark: str | None = None
) -> None:
    """`seen` is the revision that the user was looking at: 0, if there was none."""
    previous, before = latest(db, diary.day), diary_of(db, diary.day)
    if previous and seen not in (None, previous.revision):
        raise ConflictError(previous)
    _check(diary)
    if diary == before and not mark:
        return
    counted = [count.as_test(diary.day) for count in (*before.counts, *diary.counts)]
    with changes.heeding_counts(db, counted):
        action: Action = "edited" if previous else "created"
        index.index_day(
            db, append(db, previous, "day", str(diary.day), action, who, encode(diary), mark)
        )


def _check(diary: Diary) -> None:
    if len(diary.narrative) > LONGEST_NARRATIVE:
        raise InputError(f"Keep this to {LONGEST_NARRATIVE:,} characters.", field="narrative")
    names = [gauge_key(count.gauge) for count in diary.counts]
    for count in diary.counts:
        if names.count(gauge_key(count.gauge)) > 1:
            raise InputError(f"Gauge {quoted(count.gauge)} is entered twice. Keep its last count.")
        for name in ("density", "moisture"):
            require_positive(f"{name}_count", f"The {name} count", getattr(count, name))
