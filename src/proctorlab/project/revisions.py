"""The table of revisions: what each record was, is, and who made it so."""

import sqlite3
from datetime import UTC, datetime
from typing import Literal, NamedTuple

from proctorlab.errors import InputError
from proctorlab.field.specification import Specification
from proctorlab.project.stored import Kind, Settings, StoredTest, decode

Action = (
    Literal["created", "imported", "edited", "re-judged", "deleted", "restored"]
    | Literal["issued", "outdated", "accepted", "voided", "acknowledged"]
)

SETTINGS, SPECIFICATION = 1, 2
"""The two records that every project has."""


class Revision(NamedTuple):
    record: int
    revision: int
    kind: Kind
    name: str
    action: Action
    who: str
    at: str
    fingerprint: str | None
    data: str
    reason: str = ""

    @property
    def deleted(self) -> bool:
        return self.action == "deleted"


class MissingError(InputError):
    """There is no such record."""


class ConflictError(InputError):
    """Someone else changed the record after this edit began."""

    def __init__(self, latest: Revision) -> None:
        super().__init__(
            f"{latest.who} {latest.action} this at {local_time(latest.at)}, after you opened it. "
            f"Nothing was saved."
        )
        self.latest = latest


def local_time(at: str) -> str:
    return datetime.fromisoformat(at).astimezone().strftime("%Y-%m-%d %H:%M")


def revision_of(
    db: sqlite3.Connection, record: int, revision: int | None = None, kind: Kind | None = None
) -> Revision:
    """A record's latest revision, or the one asked for."""
    query = (
        "SELECT * FROM revisions WHERE record = ? AND revision <= ? ORDER BY revision DESC LIMIT 1"
    )
    row = db.execute(query, (record, revision or 2**62)).fetchone() if 0 < record < 2**62 else None
    if row is None or kind not in (None, row["kind"]):
        raise MissingError("There is no such record.")
    return Revision(*row)  # A row of format 1 has no reason.


def being_edited(
    db: sqlite3.Connection, record: int, seen: int, kind: Kind | None = None
) -> Revision:
    """The latest revision, which must still be the one that the user saw."""
    latest = revision_of(db, record, kind=kind)
    if latest.revision != seen:
        raise ConflictError(latest)
    return latest


def insert(db: sqlite3.Connection, revision: Revision) -> None:
    db.execute("INSERT INTO revisions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", revision)


def append(
    db: sqlite3.Connection,
    previous: Revision | None,
    kind: Kind,
    name: str,
    action: Action,
    who: str,
    data: str,
    fingerprint: str | None = None,
) -> Revision:
    if previous is None:
        record, number = (
            db.execute("SELECT coalesce(max(record), 0) + 1 FROM revisions").fetchone()[0],
            1,
        )
    else:
        record, number = previous.record, previous.revision + 1
    now = datetime.now(UTC).isoformat(timespec="seconds")
    revision = Revision(record, number, kind, name, action, who, now, fingerprint, data)
    insert(db, revision)
    return revision


def settings_of(db: sqlite3.Connection) -> Settings:
    return decode(revision_of(db, SETTINGS).data, Settings)


def stored_test(db: sqlite3.Connection, record: int, revision: int | None = None) -> StoredTest:
    return decode(revision_of(db, record, revision, "test").data, StoredTest)


def specification_of(db: sqlite3.Connection, revision: int | None = None) -> Specification:
    return decode(revision_of(db, SPECIFICATION, revision).data, Specification)
