"""How a job reads: one in US units is American, in its words and in the order of its dates."""

import re
from collections.abc import Callable, Iterable
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple

from proctorlab.reports.messages import in_units
from proctorlab.units import Unit

_WORDS = {
    "mould": "mold",
    "tin": "can",
    "water content": "moisture content",
    "water-content": "moisture-content",
    "bulk density": "wet density",
    "core cutter": "drive cylinder",
    "litre": "liter",
    "metre": "meter",
    "centre": "center",
    "colour": "color",
}
_WORDS |= {f"{word}s": f"{theirs}s" for word, theirs in _WORDS.items()}
_WORDS |= {"plant": "equipment", "moulding": "molding", "towards": "toward", "water": "moisture"}
_WORDS |= {
    f"{stem}is{ending}": f"{stem}iz{ending}"
    for stem in ("author", "stabil", "recogn")
    for ending in ("e", "ed", "er", "es", "ing", "ation")
}
# Water is moisture where it means a water content. What is added, drains or is weighed stays water.
_MOISTURE_AFTER = (
    *("% ", "driest ", "wettest ", "specified ", "least ", "most ", "borrow's ", "round "),
    *("points of ", "range of ", "control of ", "limit of ", "limits of ", "fail on "),
    *("density and ", "workable "),
)
_MOISTURE_BEFORE = (
    r" ?[%:]| [-+]?\d| at (?:least|most)| in the oversize"
    r"| (?:limits?|range|reading|tolerance|rounded|verdict|cannot|starts|rises)\b"
)
_WATER = "|".join(
    (
        *(f"(?<={before})water" for before in _MOISTURE_AFTER),
        f"water(?={_MOISTURE_BEFORE})",
        "^water$",
    )
)
_FILE = r"\.(?:csv|tsv|txt|xls[xm]?|ods|ags|toml)\b"
_LEFT_ALONE = (
    r'"[^"]*"',  # What stands in double quotes is the user's own,
    rf"^[^,]{{1,80}}{_FILE}|\S+{_FILE}",  # as are the names of files and of points.
    r"\bpoints? (?:[^,()]{1,24} \(w [\d.]+ %\)(?:, | and )?)+",
    r"\badd(?:ed|ing)? [\d.]+ ?% water",
    "core cutter or drive cylinder",
)
_LONGEST_FIRST = sorted(_WORDS.keys() - {"water"}, key=len, reverse=True)
# A word that touches - _ or = is part of a flag or of a field's name.
# Not compiled here, since most commands never use it.
_OURS = (
    rf"(?i){'|'.join(_LEFT_ALONE)}"
    rf"|(?<![\w=-])(?P<word>{'|'.join(_LONGEST_FIRST)}|{_WATER})(?![\w=])"
)


def _in_american(found: re.Match[str]) -> str:
    if not found["word"]:
        return found[0]
    word = _WORDS.get(found[0].casefold(), found[0])
    return word[0].upper() + word[1:] if found[0][0].isupper() else word


@lru_cache(maxsize=8192)
def american(text: str) -> str:
    return re.sub(_OURS, _in_american, text)


class Dialect(NamedTuple):
    us: bool
    unit: Unit | None = None
    """The job's unit of density. Without it, the figures in a message stay as they are."""
    names: Callable[[], Iterable[str]] = tuple
    """Gives the user's names for curves, zones and tests, which our messages may mention."""

    @classmethod
    def of(cls, unit: Unit, names: Callable[[], Iterable[str]] = tuple) -> "Dialect":
        return cls(unit.us, unit, names)

    def words(self, text: str) -> str:
        """For our own words. A user's are safe among them only in double quotes, or in `names`."""
        return self._around_names(text, american) if self.us else text

    def message(self, text: str) -> str:
        """A finding or a refusal, whose figures may have been worded for other units."""
        unit = self.unit
        return self.words(
            self._around_names(text, lambda own: in_units(own, unit)) if unit else text
        )

    def _around_names(self, text: str, change: Callable[[str], str]) -> str:
        if (changed := change(text)) == text:
            return text
        names = sorted((n for n in self.names() if n in text and change(n) != n), key=len)
        if not names:
            return changed
        named = re.compile(rf'"[^"]*"|(?<!\w)(?:{"|".join(map(re.escape, names[::-1]))})(?!\w)')
        kept = [*named.findall(text), ""]
        return "".join(
            change(ours) + own for ours, own in zip(named.split(text), kept, strict=True)
        )

    def day(self, day: date | str | None) -> str:
        """From a date, or one written as 2026-03-16. One written otherwise is left as it is."""
        text = f"{day:%Y-%m-%d}" if isinstance(day, date) else day or ""
        found = re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)", text)
        return f"{found[2]}/{found[3]}/{found[1]}" if found and self.us else text

    def time(self, at: str) -> str:
        """A stored moment, by this computer's clock."""
        local = datetime.fromisoformat(at).astimezone()
        clock = f"{local.hour % 12 or 12}:{local.minute:02} {'AM' if local.hour < 12 else 'PM'}"
        return f"{self.day(local)} {clock if self.us else format(local, '%H:%M')}"


AS_WRITTEN = Dialect(us=False)
