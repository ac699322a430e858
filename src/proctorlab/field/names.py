"""The names of tests, and the ways in which a retest refers to one."""

import datetime
import re
from contextlib import suppress
from functools import lru_cache

# What a job or an export adds to tell namesakes apart: the date, a count, or both.
_ADDED = re.compile(r"(?: \((\d{4}-\d\d-\d\d)\))?(?: \((?:\d+|on another report)\))?$")
ON_ANOTHER_REPORT = " (on another report)"
_LONGEST_SPAN = 10
_PREFIXED = re.compile(r"[^\W\d]+(\d+)")


def name_as_logged(name: str) -> tuple[str, datetime.date | None]:
    """`2` and its date, from `2 (2026-03-16)`."""
    if not name.endswith(")") or not (added := _ADDED.search(name, max(len(name) - 40, 0))):
        return name, None
    with suppress(ValueError):
        return name[: added.start()], datetime.date.fromisoformat(added[1] or "")
    return name[: added.start()], None


def uncounted(name: str) -> str:
    """`P-1` from `P-1 (2)`, which is what a second curve of that name is called."""
    return re.sub(r" \(\d{1,9}\)$", "", name)


def is_unnumbered(name: str) -> bool:
    """A test that its log does not number is called by its row or column."""
    return name.startswith(("row ", "column "))


def dated_name(name: str, day: datetime.date | None) -> str:
    return f"{name} ({day})" if day else name


@lru_cache(maxsize=8192)
def exact_key(name: str) -> str:
    """`T-004`, `t4` and `T #4` are one name."""
    parts = re.findall(r"\d+|[^\W\d_]+", name.casefold())
    joined = "".join(
        ("." * (at > 0 and parts[at - 1].isdigit()) + (part.lstrip("0") or "0"))
        if part.isdigit()
        else part
        for at, part in enumerate(parts)
    )
    return joined or name.strip()


def logged_key(name: str) -> str:
    return exact_key(name_as_logged(name)[0])


def number_in(name: str) -> str:
    """`4` from `FDT-004`, by which a retest may well call it; otherwise its key."""
    if name.isdecimal():
        return name.lstrip("0") or "0"
    key = logged_key(name)
    return found[1] if (found := _PREFIXED.fullmatch(key)) else key


def natural_order(name: str) -> tuple[tuple[int, str], ...]:
    """9 before 10, and 2R before 2RR."""
    parts = re.findall(r"\d{1,15}|\D+", logged_key(name))
    return tuple((int(part), "") if part.isdecimal() else (-1, part) for part in parts)


def names_in(claim: str) -> list[str]:
    """A retest may stand for several failures: `3, 4`, or `3-5`."""
    span = re.fullmatch(r"([1-9]\d{0,5})-([1-9]\d{0,5})", claim)
    if span and 0 < int(span[2]) - int(span[1]) < _LONGEST_SPAN:
        return list(map(str, range(int(span[1]), int(span[2]) + 1)))
    return [name for name in claim.split(", ") if name][:20]
