"""A job in US units reads as American, in its words and in the order of its dates."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

_AMERICAN = {
    "mould": "mold",
    "moulds": "molds",
    "tin": "can",
    "tins": "cans",
    "water content": "moisture content",
    "water contents": "moisture contents",
    "plant": "equipment",
}
# What stands in double quotes is the user's own.
_WORDS = re.compile(rf'"[^"]*"|(?<![\w-])(?:{"|".join(_AMERICAN)})(?![\w=])', re.IGNORECASE)


def _in_american(found: re.Match[str]) -> str:
    word = _AMERICAN.get(found[0].casefold(), found[0])
    return word[0].upper() + word[1:] if found[0][0].isupper() else word


@lru_cache(maxsize=4096)
def american(text: str) -> str:
    return _WORDS.sub(_in_american, text)


class Dialect(NamedTuple):
    us: bool

    def words(self, text: str) -> str:
        """For our own words, and never for a user's."""
        return american(text) if self.us else text

    def day(self, day: date | str | None) -> str:
        """From a date, or one written as 2026-03-16."""
        if not day:
            return ""
        own = date.fromisoformat(day) if isinstance(day, str) else day
        return f"{own.month:02}/{own.day:02}/{own.year:04}" if self.us else own.isoformat()
