"""Opening, creating and upgrading the file, and its transactions.

The rollback journal is used rather than a write-ahead log: between writes the job is then whole
in its one file, which may be copied, mailed or kept on a network drive. With that journal, only
`synchronous = EXTRA` makes a commit survive a loss of power.
"""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from proctorlab.disk import drafted
from proctorlab.errors import InputError
from proctorlab.project import backups, index, schema

_WAIT_SECONDS = 90
_SIGNATURE = b"SQLite format 3\0"


class FileError(InputError):
    """The project file itself cannot be used just now."""


def _format_of(path: Path) -> int:
    """Read from the header, since merely opening a stranger's database can change it."""
    try:
        with path.open("rb") as file:
            header = file.read(100)
    except OSError as error:
        raise FileError(f"{path} cannot be opened ({error.strerror}). Check its name.") from None
    if not header.startswith(_SIGNATURE) or int.from_bytes(header[68:72]) != schema.APPLICATION_ID:
        raise FileError(f"{path} is not a proctorlab project. It was left as it is.")
    version = int.from_bytes(header[60:64])
    if version > schema.FORMAT:
        raise FileError(
            f"{path} was made by a newer proctorlab, and was left as it is. Upgrade to open it."
        )
    return version


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path
        # SQLite's own waiting is not fair, so this process's writers queue here.
        self._writer = threading.Lock()
        self._keeps_backups = False

    @classmethod
    def open(cls, path: Path) -> "Database":
        version, database = _format_of(path), cls(path)
        if version < schema.FORMAT:
            kept = path.with_name(f"{path.name}.format-{version}.bak")
            if not kept.exists():
                database.back_up(kept)
            database._migrate()
        database._keeps_backups = True
        return database

    @classmethod
    @contextmanager
    def creating(cls, path: Path) -> Iterator["Database"]:
        """A new file, which appears under its name only once the block has filled it."""
        with _drafted(path) as draft:
            database = cls(draft)
            database._migrate()
            yield database

    def _migrate(self) -> None:
        with self.writing() as connection:
            version = connection.execute("PRAGMA user_version").fetchone()[0]
            for script in schema.MIGRATIONS[version:]:
                # executescript would commit, and an upgrade must be all or nothing.
                for statement in script.split(";\n"):
                    connection.execute(statement)
            if version:
                index.rebuild(connection)
            connection.execute(f"PRAGMA user_version = {schema.FORMAT}")
            connection.execute(f"PRAGMA application_id = {schema.APPLICATION_ID}")

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[sqlite3.Connection]:
        # mode=rw: a file that was moved away must not come back as an empty one.
        path = self.path.resolve()
        uri = path.as_uri()
        if path.drive.startswith("\\\\"):
            uri = uri.replace("file://", "file:////", 1)
        try:
            with closing(
                sqlite3.connect(f"{uri}?mode=rw", _WAIT_SECONDS, isolation_level=None, uri=True)
            ) as connection:
                connection.row_factory = sqlite3.Row
                connection.executescript(
                    "PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON; PRAGMA trusted_schema = OFF"
                )
                connection.execute(begin)
                yield connection
                connection.execute("COMMIT")
        except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
            raise
        except sqlite3.DatabaseError as error:
            raise FileError(
                f"{self.path} cannot be used ({error}), and nothing was changed. Check that the "
                "disk has room and no other program holds the file; if it is damaged, go back to "
                "a backup."
            ) from None

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """Everything read in the block is from one moment."""
        with self._transaction("BEGIN") as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """All of the block's changes are on disk when it ends, or none of them are."""
        with self._writer:
            if self._keeps_backups:
                backups.keep_the_last_day(self.path, self.back_up)
            with self._transaction("BEGIN IMMEDIATE") as connection:
                yield connection

    def back_up(self, path: Path) -> None:
        with (
            _drafted(path) as draft,
            self.reading() as source,
            closing(sqlite3.connect(draft)) as copy,
        ):
            source.backup(copy)


@contextmanager
def _drafted(path: Path) -> Iterator[Path]:
    if path.exists():
        raise InputError(f"{path} already exists. Choose another name.")
    if (journal := path.with_name(f"{path.name}-journal")).exists():
        # SQLite would roll another file's half-made change back into the new one.
        raise InputError(
            f"{journal} is left from an earlier file of this name. Choose another name, or move it "
            "to where that file now is."
        )
    try:
        with drafted(path) as draft:
            yield draft
    except OSError as error:
        raise InputError(
            f"{path} cannot be written ({error.strerror}). Choose another place."
        ) from None
