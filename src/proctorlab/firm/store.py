"""The firm's one file, beside its jobs. It is made by the first change, never by a look."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import msgspec

from proctorlab.disk import put_in_place
from proctorlab.firm.records import Firm
from proctorlab.project.database import FileError

FILE_NAME = "proctorlab-firm.json"
FORMAT = 1
_ABANDONED_SECONDS = 15


class _Opening(msgspec.Struct):
    proctorlab_firm: int


def _decoded(data: bytes) -> Firm:
    try:
        data = data.removeprefix(b"\xef\xbb\xbf")
        if msgspec.json.decode(data, type=_Opening).proctorlab_firm > FORMAT:
            raise FileError(
                f"{FILE_NAME} was made by a newer proctorlab, and was left as it is. Upgrade to "
                "use it."
            )
        return msgspec.json.decode(data, type=Firm)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise FileError(
            f"{FILE_NAME} is damaged ({error}), and was left as it is. Put back a copy, or move "
            "it away and enter the firm's details and people again."
        ) from None


class Store:
    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self._draft = folder / f".{FILE_NAME}.part"
        # Readers take it too: Windows cannot replace a file that is open.
        self._file = threading.Lock()
        self._writer = threading.Lock()
        self._last: tuple[object, Firm] | None = None

    def read(self) -> Firm:
        """As it is now. Every request asks, so it is decoded again only when it has changed."""
        try:
            with self._file:
                stat = self.path.stat()
                state = (stat.st_ino, stat.st_mtime_ns, stat.st_size)
                if self._last is None or self._last[0] != state:
                    self._last = state, _decoded(self.path.read_bytes())
                return self._last[1]
        except FileNotFoundError:
            return Firm()
        except OSError as error:
            raise FileError(f"{FILE_NAME} cannot be opened ({error.strerror}).") from None

    def read_or_blank(self) -> Firm:
        """For work on a job, which a damaged store must not stop. Never for rights."""
        try:
            return self.read()
        except FileError:
            return Firm()

    def change(self, edit: Callable[[Firm], Firm]) -> Firm:
        """Apply `edit` to the latest state, all or nothing. Returns the state before."""
        try:
            with self._writer, self._drafting() as draft:
                self._last = None
                before = self.read()
                if (after := edit(before)) != before:
                    content = {"proctorlab_firm": FORMAT, **msgspec.to_builtins(after)}
                    draft.write(msgspec.json.format(msgspec.json.encode(content)) + b"\n")
                return before
        except OSError as error:
            raise FileError(
                f"{FILE_NAME} cannot be written ({error.strerror}), and nothing was changed. Check "
                "that the disk has room and the folder is not read-only."
            ) from None

    @contextmanager
    def _drafting(self) -> Iterator[BinaryIO]:
        """What is written takes the store's place when the block ends."""
        draft = self._claim()
        try:
            with draft:
                yield draft
                written = draft.tell()
            if written:
                with self._file:
                    put_in_place(self._draft, self.path)
                    self._last = None
        except BaseException:
            self._draft.unlink(missing_ok=True)
            raise
        if not written:
            self._draft.unlink()

    def _claim(self) -> BinaryIO:
        """The draft is also the lock, since two programs may each serve a job of one folder."""
        flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
        while True:
            try:
                return os.fdopen(os.open(self._draft, flags, 0o600), "wb")
            except FileExistsError:
                with suppress(FileNotFoundError):
                    if abs(time.time() - self._draft.lstat().st_mtime) > _ABANDONED_SECONDS:
                        self._draft.unlink()
                time.sleep(0.02)
