"""A saved layout, and its file."""

import json
import tomllib
from functools import lru_cache
from typing import Literal

import msgspec

from proctorlab.errors import InputError
from proctorlab.reading.cells.source import Source
from proctorlab.reading.cells.text import decode
from proctorlab.reading.meaning.schema import Schema
from proctorlab.reading.worksheet.fields import WORKSHEET

Holds = Literal["curves", "field"]

_MARKER = "proctorlab_layout"
_VERSION = 1
_MOST_BYTES = 200_000
_OPENING = (
    "# How proctorlab reads one form. It knows the form by these labels, wherever they stand."
)


class Part(msgspec.Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """A row, column or cell, found by a label."""

    label: str
    where: Literal["column", "row", "cell"]
    holds: str
    """A field, with any unit after a colon, as for --column."""
    which: int = 1
    of: int = 1
    """Where the form has the label several times."""
    right: int = 0
    down: int = 0
    """From the label."""
    width: int = 1
    height: int = 1
    words: tuple[str, ...] = ()
    """What was said in or beside it when it was taught, so that anything new is noticed."""


class Layout(msgspec.Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    proctorlab_layout: int
    holds: Holds
    labels: tuple[str, ...]
    decimal: Literal[".", ","] | None = None
    dates: Literal["dmy", "mdy"] | None = None
    part: tuple[Part, ...] = ()


def schema_of(holds: Holds) -> Schema:
    if holds == "curves":
        return WORKSHEET
    from proctorlab.reading.fieldlog.fields import FIELD_LOG

    return FIELD_LOG


def new_layout(holds: Holds, labels: list[str], parts: list[Part]) -> Layout:
    return Layout(_VERSION, holds, tuple(labels), part=tuple(parts))


def is_layout(source: Source) -> bool:
    return source.name.lower().endswith(".toml") and _MARKER.encode() in source.data[:2000].replace(
        b"\0", b""
    )


@lru_cache(maxsize=64)
def read_layout(source: Source) -> Layout:
    cure = "Save it again with --save-layout, or from the app."
    try:
        if len(source.data) > _MOST_BYTES:
            raise InputError("It is too large.")
        content = tomllib.loads(decode(source.data, None)[0])
        if isinstance(version := content.get(_MARKER), int) and version > _VERSION:
            cure = "Use a newer proctorlab."
            raise InputError(f"It is of version {version}.")
        layout = msgspec.convert(content, Layout)
        for part in layout.part:
            schema_of(layout.holds).by_hand(part.holds)
            if not (
                0 < part.which <= part.of
                and 0 < part.width * part.height <= 100_000
                and part.width > 0
            ):
                raise InputError(f"The figures for {part.label} are not possible.")
        if not layout.labels:
            raise InputError("It has no labels.")
    except (tomllib.TOMLDecodeError, msgspec.ValidationError, InputError) as error:
        problem = str(error).rstrip(".")
        raise InputError(
            f"{source.name} is not a layout that can be used: {problem}. {cure}"
        ) from None
    return layout


def _toml(value: object) -> str:
    if isinstance(value, list | tuple):
        return "[\n" + "".join(f"  {_toml(item)},\n" for item in value) + "]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def layout_text(layout: Layout) -> str:
    content = msgspec.to_builtins(layout)
    parts = content.pop("part", ())
    lines = [_OPENING, *(f"{key} = {_toml(value)}" for key, value in content.items())]
    for part in parts:
        lines += ["", "[[part]]", *(f"{key} = {_toml(value)}" for key, value in part.items())]
    return "\n".join(lines) + "\n"
