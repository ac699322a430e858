"""Whether the app is running already for this person, and where."""

import hashlib
import socket
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from proctorlab.errors import InputError
from proctorlab.writing.output import write_file

_WAIT_SECONDS = 120


class Running:
    def __init__(self, folder: Path) -> None:
        # A home folder may be on a network, and open on two computers.
        computer = hashlib.sha256(socket.gethostname().encode()).hexdigest()[:8]
        self._lock = folder / f".running-{computer}.lock"
        self._address = self._lock.with_suffix(".txt")

    @contextmanager
    def claimed(self) -> Iterator[str]:
        """The address of the app that is running. If that is empty, this one is now it."""
        try:
            # SQLite's lock works alike on every system, and ends with the process that holds it.
            with closing(sqlite3.connect(self._lock, timeout=0, isolation_level=None)) as lock:
                yield self._claim(lock)
        except sqlite3.Error as error:
            raise InputError(f"The folder {self._lock.parent} cannot be used ({error}).") from None

    def announce(self, address: str) -> None:
        write_file(self._address, address.encode())

    def _claim(self, lock: sqlite3.Connection) -> str:
        for _ in range(4 * _WAIT_SECONDS):
            try:
                lock.execute("BEGIN EXCLUSIVE")
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                    raise
            else:
                self._address.unlink(missing_ok=True)
                return ""
            # The other may have only just started, and not yet have cleared the last address.
            time.sleep(0.25)
            with suppress(OSError):
                return self._address.read_text("utf-8")
        raise InputError("proctorlab is running, but does not answer. Close its window first.")
