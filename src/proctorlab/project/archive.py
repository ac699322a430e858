"""A whole project, history and all, as one JSON file."""

import sqlite3
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import msgspec

from proctorlab.errors import InputError
from proctorlab.field.decisions import Diary
from proctorlab.field.siting import Drawing
from proctorlab.field.specification import Specification
from proctorlab.project import index, register, schema
from proctorlab.project.revisions import SETTINGS, SPECIFICATION, Revision, insert, revision_of
from proctorlab.project.stored import (
    Marks,
    Settings,
    StoredCurve,
    StoredDecision,
    StoredReport,
    StoredTest,
    decode,
)
from proctorlab.sample.records import Sample

MOST_ARCHIVE_BYTES = 2_000_000_000
_OPENING = b'{"proctorlab_project":'
_TYPES: dict[str, Any] = {
    "settings": Settings,
    "specification": Specification,
    "curve": StoredCurve,
    "test": StoredTest,
    "day": Diary,
    "decision": StoredDecision,
    "report": StoredReport,
    "drawing": Drawing,
    "marks": Marks,
    "sample": Sample,
}


class _Archive(msgspec.Struct):
    proctorlab_project: int
    revisions: list[dict[str, msgspec.Raw]]
    documents: list[bytes] = []


def archive_chunks(db: sqlite3.Connection) -> Iterator[bytes]:
    yield _OPENING + b'%d,"revisions":[' % schema.FORMAT
    for number, row in enumerate(db.execute("SELECT * FROM revisions ORDER BY rowid")):
        yield b",\n"[number == 0 :] + msgspec.json.encode(
            dict(row) | {"data": msgspec.Raw(row["data"])}
        )
    yield b'\n],"documents":['
    for number, (data,) in enumerate(db.execute("SELECT data FROM documents ORDER BY rowid")):
        yield b",\n"[number == 0 :] + msgspec.json.encode(data)
    yield b"\n]}\n"


def _documents_of(stored: object) -> set[str]:
    if isinstance(stored, StoredReport):
        return {stored.sha256, stored.facts}
    if isinstance(stored, Drawing):
        return {stored.picture, stored.preview}
    return set(stored.photos) if isinstance(stored, Marks) else set()


def restore(db: sqlite3.Connection, data: bytes) -> None:
    """Fill an empty file from an archive."""
    try:
        archive = msgspec.json.decode(data.removeprefix(b"\xef\xbb\xbf"), type=_Archive)
        if archive.proctorlab_project > schema.FORMAT:
            raise InputError("it was made by a newer proctorlab")
        kept = {register.keep(db, document) for document in archive.documents}
        latest: dict[int, Revision] = {}
        for entry in archive.revisions:
            values = [
                bytes(entry[name]).decode() if name == "data" else msgspec.json.decode(entry[name])
                for name in Revision._fields
                if name in entry or name != "reason"
            ]
            revision = msgspec.convert(values, Revision)
            earlier = latest.get(revision.record)
            if revision.revision != (earlier.revision if earlier else 0) + 1 or (
                earlier and earlier.kind != revision.kind
            ):
                raise InputError(f"record {revision.record} has a gap in its history")
            stored = decode(revision.data, _TYPES[revision.kind])
            if not _documents_of(stored) <= kept:
                raise InputError(f"{revision.kind} {revision.name} is missing, or has been altered")
            datetime.fromisoformat(revision.at)
            insert(db, revision)
            latest[revision.record] = revision
        # Each refuses an archive that lacks its record.
        revision_of(db, SETTINGS, kind="settings")
        revision_of(db, SPECIFICATION, kind="specification")
        index.rebuild(db)
    except (
        ValueError,
        KeyError,
        OverflowError,
        RecursionError,
        msgspec.MsgspecError,
        sqlite3.IntegrityError,
    ) as error:
        raise InputError(
            f"This is not a sound proctorlab archive ({error}). Nothing was imported."
        ) from None
