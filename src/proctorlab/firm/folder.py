"""The folder of jobs: finding, opening, starting and restoring them."""

import os
import shutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from proctorlab.disk import put_in_place
from proctorlab.errors import InputError, quoted
from proctorlab.firm.names import SUFFIX, file_name_for
from proctorlab.firm.people import without_grants
from proctorlab.firm.store import Store
from proctorlab.firm.summaries import Summary, summary_of
from proctorlab.project import creating, queries, schema
from proctorlab.project.database import Database, FileError
from proctorlab.project.revisions import MissingError, settings_of, specification_of
from proctorlab.project.stored import Settings


class NoSuchJobError(MissingError):
    def __init__(self) -> None:
        super().__init__("There is no such job.")


def name_of(path: Path) -> str:
    return path.name.removesuffix(SUFFIX)


def _is_job(entry: os.DirEntry[str]) -> bool:
    # A name that is not valid text can be neither shown nor linked to.
    is_text = entry.name.encode(errors="replace").decode() == entry.name
    return is_text and entry.name.endswith(SUFFIX) and entry.name[0] != "." and entry.is_file()


class Folder:
    def __init__(self, path: Path, only: Database | None = None) -> None:
        """With `only`, that is the one job there is, whatever else lies beside it."""
        self.path, self.store, self._only = path, Store(path), only
        self._open: dict[str, Database] = {}
        self._opening: dict[str, threading.Lock] = {}
        self._adding = threading.Lock()

    @property
    def has_many(self) -> bool:
        return self._only is None

    def names(self) -> list[str]:
        if self._only:
            return [name_of(self._only.path)]
        try:
            with os.scandir(self.path) as entries:
                found = [entry.name.removesuffix(SUFFIX) for entry in entries if _is_job(entry)]
        except OSError as error:
            raise FileError(f"The folder of jobs cannot be read ({error.strerror}).") from None
        return sorted(found, key=str.casefold)

    def _path_of(self, name: str) -> Path:
        return self._only.path if self._only else self.path / f"{name}{SUFFIX}"

    def summaries(self) -> list[Summary]:
        found = (summary_of(self._path_of(name), name) for name in self.names())
        return sorted(found, key=lambda summary: summary.title.casefold())

    def open(self, name: str) -> Database:
        """Always the same object for a job, so that its writers share one queue."""
        # Only a name that the folder itself lists is ever made into a path.
        if name not in self.names():
            raise NoSuchJobError
        if self._only:
            return self._only
        if (known := self._open.get(name)) and _is_current(known):
            return known
        with self._opening.setdefault(name, threading.Lock()):
            known = self._open.get(name)
            if not (known and _is_current(known)):
                self._open.setdefault(name, Database.open(self._path_of(name)))
            return self._open[name]

    def start(self, settings: Settings, who: str) -> str:
        """Returns the new job's name."""
        name = file_name_for(settings.job)
        with self._adding_job(name) as draft:
            creating.create(draft, settings, who)
        return name

    def restore(self, title: str, upload: BinaryIO, called: str) -> str:
        """A backup or a JSON archive becomes a new job. `called` is what the user knows it as."""
        name = file_name_for(title)
        with self._adding_job(name) as draft:
            opening = upload.read(64).removeprefix(b"\xef\xbb\xbf")
            upload.seek(0)
            is_archive = opening.lstrip().startswith(b"{")
            received = draft.with_name("archive.json") if is_archive else draft
            with received.open("wb") as file:
                shutil.copyfileobj(upload, file)
            try:
                _check(creating.restore(draft, received) if is_archive else Database.open(draft))
            except InputError as error:
                message = str(error).replace(str(received), quoted(called))
                raise InputError(message, field="file") from None
        return name

    def _require_free(self, name: str) -> None:
        # Windows and macOS ignore case, and a folder may be moved to either.
        taken = {path.name.casefold() for path in self.path.iterdir()}
        if not taken.isdisjoint(f"{name}{SUFFIX}{end}".casefold() for end in ("", "-journal")):
            raise InputError(
                f"There is already a job in {name}{SUFFIX}. Choose another name.", field="job"
            )

    @contextmanager
    def _adding_job(self, name: str) -> Iterator[Path]:
        """The file is made out of sight, and takes its name only when it is whole."""
        if self._only:
            raise NoSuchJobError
        try:
            self._require_free(name)
            with tempfile.TemporaryDirectory(prefix=".new-job-", dir=self.path) as scratch:
                yield (draft := Path(scratch) / "job")
                with self._adding:
                    self._require_free(name)
                    self.store.change(lambda firm: without_grants(firm, name))
                    # Fails if another program has just taken the name; `replace` would not.
                    self._path_of(name).touch(exist_ok=False)
                    put_in_place(draft, self._path_of(name))
        except OSError as error:
            raise FileError(
                f"The job cannot be written ({error.strerror}). Check that the disk has room and "
                "the folder is not read-only."
            ) from None


def _is_current(database: Database) -> bool:
    """Someone may have put an older or a newer file in its place."""
    with database.reading() as db:
        return bool(db.execute("PRAGMA user_version").fetchone()[0] == schema.FORMAT)


def _check(database: Database) -> None:
    try:
        with database.reading() as db:
            is_sound = db.execute("PRAGMA integrity_check(1)").fetchone()[0] == "ok"
            _ = settings_of(db).unit, specification_of(db), queries.totals(db)
    except InputError:
        is_sound = False
    if not is_sound:
        raise InputError("This backup is damaged, and was not restored. Try an earlier one.")
