"""The reports that have been issued. Their bytes are kept under their hashes, and never change."""

import hashlib
import sqlite3
from io import BufferedIOBase
from typing import Literal, NamedTuple

from proctorlab.errors import InputError, quoted
from proctorlab.field.specification import name_key
from proctorlab.project.revisions import MissingError, Revision, revision_of
from proctorlab.project.stored import StoredReport, decode
from proctorlab.reports.dialect import Dialect
from proctorlab.reports.pdf import report_title

Status = Literal["current", "outdated", "superseded"]


class Entry(NamedTuple):
    record: int
    report: StoredReport
    status: Status


def keep(db: sqlite3.Connection, data: bytes) -> str:
    digest = hashlib.sha256(data).hexdigest()
    db.execute("INSERT OR IGNORE INTO documents VALUES (?, ?)", (digest, data))
    return digest


def document(db: sqlite3.Connection, digest: str) -> bytes:
    row = db.execute("SELECT data FROM documents WHERE sha256 = ?", (digest,)).fetchone()
    if row is None or hashlib.sha256(row[0]).hexdigest() != digest:
        raise InputError("A stored report or picture is damaged. Go back to a backup.")
    return bytes(row[0])


def index_report(db: sqlite3.Connection, revision: Revision) -> None:
    """Call it for each of a report's revisions, in their order."""
    report = decode(revision.data, StoredReport)
    query = "UPDATE reports SET status = 'superseded' WHERE record = ? AND issue < ?"
    db.execute(query, (revision.record, report.revision))
    status = "outdated" if report.outdated else "current"
    db.execute(
        "REPLACE INTO reports VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        (
            *(revision.record, report.revision, revision.revision, report.number),
            *(report.kind, report.subject, status, report.sha256),
        ),
    )


def entries(
    db: sqlite3.Connection, where: str = "1", *values: object, limit: int = -1, offset: int = 0
) -> list[Entry]:
    """The newest first."""
    query = (
        f"SELECT record, revision, status FROM reports WHERE {where} "
        "ORDER BY record DESC, issue DESC LIMIT ? OFFSET ?"
    )
    return [
        Entry(record, decode(revision_of(db, record, revision).data, StoredReport), status)
        for record, revision, status in db.execute(query, (*values, limit, offset)).fetchall()
    ]


def latest(db: sqlite3.Connection, kind: str, subject: str) -> Entry | None:
    where = "kind = ? AND subject = ? AND status != 'superseded'"
    return next(iter(entries(db, where, kind, subject, limit=1)), None)


def to_revise(db: sqlite3.Connection, kind: str, subject: str) -> Entry | None:
    """A curve takes over the report of a deleted one of its name, which it replaces."""
    if (own := latest(db, kind, subject)) or kind != "curve":
        return own
    return of_deleted_curves(db).get(name_key(revision_of(db, int(subject)).name))


def of_deleted_curves(db: sqlite3.Connection) -> dict[str, Entry]:
    where = (
        "kind = 'curve' AND status = 'outdated' "
        "AND CAST(subject AS INTEGER) NOT IN (SELECT record FROM curves)"
    )
    return {
        name_key(revision_of(db, int(entry.report.subject)).name): entry
        for entry in entries(db, where)[::-1]
    }


def numbered(db: sqlite3.Connection, number: str, revision: int | None = None) -> Entry:
    found = entries(db, "number = ?", number.strip().upper())
    if not found:
        raise MissingError(f"No report is numbered {quoted(number)}.")
    if own := [entry for entry in found if revision in (None, entry.report.revision)]:
        return own[0]
    raise MissingError(f"The latest revision of {number} is {found[0].report.revision}.")


def recognised(db: sqlite3.Connection, pdf: BufferedIOBase) -> Entry | None:
    """The report of which this is an exact copy."""
    digest = hashlib.file_digest(pdf, "sha256").hexdigest()
    return next(iter(entries(db, "sha256 = ?", digest)), None)


def title_of(report: StoredReport, dialect: Dialect) -> str:
    return (
        f"{report.title}, {dialect.day(report.subject)}" if report.kind == "daily" else report.title
    )


def recognition_words(entry: Entry | None, dialect: Dialect) -> str:
    if entry is None:
        return (
            "This is none of the job's issued reports. It is a draft, or another job's, or it has "
            "been changed. Saving a PDF again in another program changes it too."
        )
    own = entry.report
    now = {
        "current": "It is current.",
        "outdated": "It is outdated: its data has changed since.",
        "superseded": "A later revision has replaced it.",
    }
    return (
        f"This is {report_title(own.number, own.revision)} ({title_of(own, dialect)}), just as "
        f"{own.who} issued it on {dialect.day(own.day)}. {now[entry.status]}"
    )
