"""Write a file whole or not at all."""

import errno
import os
from collections.abc import Collection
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


def write_file(path: Path, data: bytes) -> None:
    try:
        if os.name == "nt" and is_a_device(path.name):
            raise OSError(errno.EINVAL, "Windows keeps that name for a device")
        with drafted(path) as draft:
            draft.write_bytes(data)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written ({error.strerror}). Close it if it is open in another "
            "program, or choose another name."
        ) from None
