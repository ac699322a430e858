"""The one exception that bad input raises."""

from collections.abc import Sequence


class InputError(ValueError):
    """Input that cannot be used. The message gives the cause and the cure.

    `field` names the argument at fault, so that a reader can point at its cell and a form at
    its box.
    """

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


def quoted(text: object, longest: int = 60) -> str:
    """User text as it appears inside a message: on one line, and not too long."""
    line = " ".join(str(text)[: longest * 4].split())
    return f'"{line}"' if len(line) <= longest else f'"{line[: longest - 1]}…"'


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, leaves the rest alone: MDD and Gs keep their capitals."""
    return text[:1].upper() + text[1:]


def listed(items: Sequence[str], joint: str = "and", most: int = 12) -> str:
    """`a, b and c`, cut short after `most` items."""
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most} more"
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {joint} {items[-1]}"
