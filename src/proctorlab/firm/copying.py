"""A curve taken from one job into another."""

import sqlite3
from dataclasses import replace

from proctorlab.project.revisions import MissingError, revision_of, settings_of
from proctorlab.project.stored import StoredCurve, decode

COPIED_FROM = "copied_from"
"""The detail that says where a curve came from."""


def curve_to_copy(source: sqlite3.Connection, job: str, record: int, name: str) -> StoredCurve:
    """All that is stored of it, and so the same review. With no `name` it keeps its own."""
    revision = revision_of(source, record, kind="curve")
    if revision.deleted:
        raise MissingError("That curve has been deleted from its job.")
    stored, name = decode(revision.data, StoredCurve), name or revision.name
    origin = (
        f"{settings_of(source).job or job}, curve {revision.name}, revision {revision.revision}"
    )
    if earlier := stored.test.detail(COPIED_FROM):
        origin += f"; before that from {earlier}"
    details = (*(d for d in stored.test.details if d[0] != COPIED_FROM), (COPIED_FROM, origin))
    return replace(
        stored,
        test=replace(stored.test, id=name, details=details),
        unfinished=stored.unfinished and stored.unfinished | {"name": name},
    )
