"""Write a file whole or not at all."""

import os
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from proctorlab.errors import InputError, listed

EXPORT_KINDS = ("csv", "xlsx", "ags")


def suffix_of(path: Path, allowed: Collection[str]) -> str:
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in allowed:
        raise InputError(
            f"{path}: the name must end in {listed([f'.{s}' for s in allowed], 'or')}."
        )
    return suffix


def write_file(path: Path, data: bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise InputError(
            f"{path} cannot be written ({error.strerror}). Close it if it is open in another "
            "program, or choose another name."
        ) from None
