"""An input's bytes, and how the user wants them read."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO, Literal

from proctorlab.errors import InputError
from proctorlab.numerals import Mark
from proctorlab.reading.cells import limits

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".ags")


def file_name_of(path: str) -> str:
    """The last part of a path, whichever system wrote it."""
    return re.split(r"[\\/]", path)[-1]


@dataclass(frozen=True, slots=True)
class Source:
    name: str
    data: bytes

    @property
    def file_name(self) -> str:
        return file_name_of(self.name)

    @property
    def stem(self) -> str:
        return self.file_name.rsplit(".", 1)[0]


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadOptions:
    given: Mapping[str, str] = field(default_factory=dict)
    """Details typed by the user, by field name. They take the place of the file's own."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """Heading (or column letter) to field name, optionally followed by `:unit`.

    A label or a cell outside the table (`B2`, `Day 1!A9:F12`) can be named too."""
    layouts: tuple[Source, ...] = ()
    """Saved layouts, of which one is expected to be of this form."""
    remembered: tuple[Source, ...] = ()
    """Others, which are used if they are of it."""
    decimal: Mark | None = None
    encoding: str | None = None
    dates: Literal["dmy", "mdy"] | None = None
    passed_over: frozenset[str] = frozenset()
    """Sheets that hold the other kind of test."""


def _check_size(name: str, size: int) -> None:
    if size > limits.MOST_FILE_BYTES:
        most = limits.MOST_FILE_BYTES // limits.MEGABYTE
        raise InputError(f"{name} is over the limit of {most} MB. Split it up.")


def from_stream(name: str, stream: BinaryIO) -> Source:
    data = stream.read(limits.MOST_FILE_BYTES + 1)
    _check_size(name, len(data))
    return Source(name, data)


def from_path(path: Path) -> Source:
    try:
        _check_size(str(path), path.stat().st_size)
        with path.open("rb") as stream:
            # A name in another encoding comes with surrogates, which no output can hold.
            return from_stream(str(path).encode(errors="replace").decode(), stream)
    except OSError as error:
        raise InputError(
            f"{path} cannot be opened ({error.strerror}). Check its name, and close it if "
            "another program holds it."
        ) from None


def files_in(path: Path) -> list[Path]:
    """The file itself, or the data files in a folder and its subfolders."""
    if not path.exists():
        raise InputError(f"{path}: there is no such file or folder. Check the name.")
    if not path.is_dir():
        return [path]
    files = sorted(
        found
        for found in path.rglob("*")
        if found.suffix.lower() in SUFFIXES
        and found.is_file()
        # Office leaves a lock file beside each open workbook.
        and not any(part.startswith(("~$", ".")) for part in found.relative_to(path).parts)
    )
    if not files:
        raise InputError(f"{path}: the folder holds no {', '.join(SUFFIXES)} file.")
    return files
