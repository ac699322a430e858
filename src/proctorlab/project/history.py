"""Who changed what, when, from what to what."""

import json
import sqlite3
from collections.abc import Iterator
from typing import Any, NamedTuple

from proctorlab.project.change_words import in_words
from proctorlab.project.revisions import Revision, revision_of, settings_of
from proctorlab.units import Unit

_NOT_SHOWN = (
    "columns",
    "precision",
    "unfinished",
    "findings",
    "terms",
    "rivals",
    "origin",
    "line",
    "offered",
    "copies",
    "facts",
    "about",
)


class Change(NamedTuple):
    revision: Revision
    differences: list[tuple[str, str, str]]
    """A value's name, and the value before and after."""
    can_restore: bool


def _flattened(value: Any, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, item in value.items():
            if key not in _NOT_SHOWN:
                silent = key in ("test", "readings", "issued", "figures", "soil", "place")
                yield from _flattened(item, path if silent else f"{path} {key}".strip())
    elif isinstance(value, list):
        for number, item in enumerate(value, start=1):
            is_pair = path in ("details", "kept", "stated")
            yield from _flattened(
                item[1] if is_pair else item,
                (f"{item[0]} ({item[2]})" if path == "stated" else item[0])
                if is_pair
                else f"{path.removesuffix('s')} {number}",
            )
    elif path.startswith("layouts "):
        yield f"layout {path.removeprefix('layouts ')}", f"{value.count('[[part]]')} parts"
    elif path == "logo":
        yield path, f"an image of {len(value) * 3 // 4:,} bytes"
    else:
        yield (
            path.replace("_Mg_m3", " (Mg/m³)").replace("_pct", " (%)").replace("_", " "),
            f"{value:.6g}" if isinstance(value, float) else str(value),
        )


def differences(
    before: Revision, after: Revision, unit: Unit | None = None
) -> list[tuple[str, str, str]]:
    """In the words and units of a job in `unit`. With none, as stored, which is for programs."""
    records = (json.loads(revision.data) for revision in (before, after))
    old, new = (dict(in_words(own, unit) if unit else _flattened(own)) for own in records)
    return [
        (name, old.get(name, ""), new.get(name, ""))
        for name in old | new
        if old.get(name, "") != new.get(name, "")
    ]


def changes(
    db: sqlite3.Connection,
    limit: int,
    offset: int = 0,
    *,
    record: int | None = None,
    deleted: bool = False,
    as_stored: bool = False,
) -> tuple[list[Change], int]:
    """A page of changes, newest first, and how many there are."""
    where, values = (
        ("record = ?", [record]) if record else ("action = 'deleted'" if deleted else "1", [])
    )
    rows = db.execute(
        f"SELECT * FROM revisions WHERE {where} ORDER BY rowid DESC LIMIT ? OFFSET ?",
        (*values, limit, offset),
    )
    found, unit = [], None if as_stored else settings_of(db).unit
    for revision in map(Revision._make, rows.fetchall()):
        edited = revision.revision > 1
        changed = (
            differences(revision_of(db, revision.record, revision.revision - 1), revision, unit)
            if edited
            else []
        )
        found.append(
            Change(
                revision, changed, revision.deleted and revision_of(db, revision.record) == revision
            )
        )
    return found, db.execute(f"SELECT count(*) FROM revisions WHERE {where}", values).fetchone()[0]
