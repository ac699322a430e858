"""Names of files, and writing one so that it is whole or absent, even after a loss of power."""

import os
import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_A_DEVICE_ON_WINDOWS = re.compile(r"(?i)(?:con|prn|aux|nul|(?:com|lpt)[\d¹²³]) *(?:\..*)?")
_FROM_HOME = re.compile(r"~(?=$|[/\\])")
_TRIES, _PAUSE_SECONDS = 6, 0.1


def is_a_device(name: str) -> bool:
    """Windows takes CON, and even CON.png, for the console."""
    return _A_DEVICE_ON_WINDOWS.fullmatch(name) is not None


def from_home(text: str) -> str:
    """Windows leaves ~ to the program. `~2.65` and `~$log.xlsx` are not the home folder."""
    return str(Path.home()) + text[1:] if _FROM_HOME.match(text) else text


def path_of(given: str | os.PathLike[str]) -> Path:
    return Path(from_home(os.fspath(given)))


@contextmanager
def drafted(path: Path) -> Iterator[Path]:
    """An empty file to fill, which takes the name `path` if the block ends well."""
    draft = path.with_name(f".{path.name}.{os.getpid()}-{threading.get_ident()}.part")
    path.parent.mkdir(parents=True, exist_ok=True)
    draft.write_bytes(b"")
    try:
        yield draft
        put_in_place(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def put_in_place(draft: Path, path: Path) -> None:
    with draft.open("r+b") as file:
        os.fsync(file.fileno())
    for tries_left in reversed(range(_TRIES)):
        try:
            draft.replace(path)
            break
        except PermissionError:
            # On Windows, a virus scanner holds each new file for a moment.
            if not tries_left:
                raise
            time.sleep(_PAUSE_SECONDS)
    # So that the new name lasts too. Windows cannot open a folder.
    with suppress(OSError):
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
