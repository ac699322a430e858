"""Write a file whole or not at all."""

import errno
import io
import os
import warnings
import zipfile
import zlib
from collections.abc import Collection
from itertools import count
from pathlib import Path

from proctorlab.disk import drafted, is_a_device
from proctorlab.errors import InputError, listed

EXPORT_KINDS = ("csv", "xlsx", "ags")


def suffix_of(path: Path, allowed: Collection[str]) -> str:
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in allowed:
        raise InputError(
            f"{path}: the name must end in {listed([f'.{s}' for s in allowed], 'or')}."
        )
    return suffix


def _contents(data: bytes) -> set[bytes]:
    """A text's lines. Of a workbook, its list of sheets, which changes when Excel saves it."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as book, book.open("xl/workbook.xml") as sheets:
            return {sheets.read(100_000).partition(b"</sheets>")[0]}
    except (zipfile.BadZipFile, zlib.error, KeyError, RuntimeError, NotImplementedError):
        return {line.rstrip(b",") for line in data.splitlines()}


def _keep_unless_an_earlier_copy(path: Path, data: bytes) -> None:
    """A slip in an export's name must not cost someone their readings."""
    old = path.read_bytes()
    if not _contents(old) <= _contents(data):
        names = (f"{path.name}{f'.{number}' * (number > 1)}.bak" for number in count(1))
        kept = next(own for own in map(path.with_name, names) if not own.exists())
        with drafted(kept) as draft:
            draft.write_bytes(old)
        warnings.warn(f"{path} held something else, which is now in {kept.name}.", stacklevel=3)


def write_file(path: Path, data: bytes) -> None:
    try:
        if os.name == "nt" and is_a_device(path.name):
            raise OSError(errno.EINVAL, "Windows keeps that name for a device")
        if path.suffix.lower()[1:] in (*EXPORT_KINDS, "json") and path.is_file():
            _keep_unless_an_earlier_copy(path, data)
        with drafted(path) as draft:
            draft.write_bytes(data)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written ({error.strerror}). Close it if it is open in another "
            "program, or choose another name."
        ) from None
