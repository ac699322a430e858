"""A job's line in the list, read without upgrading, changing or waiting for its file."""

import sqlite3
import time
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from urllib.parse import quote

from proctorlab.errors import InputError
from proctorlab.project import backups, queries, schema
from proctorlab.project.revisions import settings_of
from proctorlab.reports.dialect import Dialect

_WAIT_SECONDS = 0.25
_SETTLED_SECONDS = 3


@dataclass(frozen=True, slots=True, kw_only=True)
class Summary:
    name: str
    """Of its file, without the suffix."""
    title: str
    job_number: str = ""
    client: str = ""
    tests: int | None = None
    open_failures: int | None = None
    last_day: str = ""
    note: str = ""
    can_open: bool = True


def open_failures(db: sqlite3.Connection) -> int:
    return queries.count(db, "tests", queries.OPEN_ITEM)


def summary_of(path: Path, name: str) -> Summary:
    blank = Summary(name=name, title=name)
    try:
        stat = path.stat()
        # Some disks keep times to two seconds, so a fresh change may not show in them yet.
        read = _remembered if time.time() - stat.st_mtime > _SETTLED_SECONDS else _read
        return read(path, blank, (stat.st_ino, stat.st_mtime_ns, stat.st_size))
    except (sqlite3.Error, OSError, InputError, TypeError) as error:
        code = getattr(error, "sqlite_errorcode", 0)
        if code & 0xFF == sqlite3.SQLITE_BUSY:
            return replace(blank, note="It is being saved. Look again in a moment.")
        if code == sqlite3.SQLITE_READONLY_ROLLBACK:
            return replace(blank, note="A change was cut short. Opening the job puts that right.")
        note = f'This file is damaged, or cannot be read. Restore a backup from "{backups.FOLDER}".'
        return replace(blank, note=note, can_open=False)


def _read(path: Path, blank: Summary, _state: object) -> Summary:
    place = path.resolve().as_posix()
    uri = f"file://{'/' * (place[0] != '/')}{quote(place, errors='surrogateescape')}?mode=ro"
    with closing(sqlite3.connect(uri, _WAIT_SECONDS, isolation_level=None, uri=True)) as db:
        db.row_factory = sqlite3.Row
        db.execute("PRAGMA trusted_schema = OFF")
        db.execute("BEGIN")
        if db.execute("PRAGMA application_id").fetchone()[0] != schema.APPLICATION_ID:
            return replace(blank, note="This is not a proctorlab job.", can_open=False)
        version = db.execute("PRAGMA user_version").fetchone()[0]
        if version > schema.FORMAT:
            note = "It was made by a newer proctorlab. Upgrade to open it."
            return replace(blank, note=note, can_open=False)
        own = settings_of(db)
        found = replace(
            blank, title=own.job or blank.name, job_number=own.job_number, client=own.client
        )
        if version == schema.FORMAT:
            return _counted(db, found)
        # An older file may lack what today's counts ask for.
        with suppress(sqlite3.OperationalError):
            found = _counted(db, found)
        return replace(found, note="From an earlier proctorlab. Opening it upgrades it.")


_remembered = lru_cache(maxsize=4096)(_read)


def _counted(db: sqlite3.Connection, found: Summary) -> Summary:
    return replace(
        found,
        tests=queries.count(db, "tests"),
        open_failures=open_failures(db),
        last_day=Dialect(settings_of(db).unit.us).day(
            db.execute("SELECT max(day) FROM tests").fetchone()[0]
        ),
    )
