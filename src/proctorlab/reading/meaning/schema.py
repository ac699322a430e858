"""The fields that a kind of worksheet can hold, and the rules that find them in headings."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from proctorlab.errors import InputError, listed, quoted
from proctorlab.reading.meaning.headings import LONGEST_HEADING, understand
from proctorlab.units import Kind, Unit, unit_named

IGNORED = "ignore"
_MOST_STRAYS = 3


@dataclass(frozen=True, slots=True)
class Field:
    name: str
    title: str
    kind: Kind | Literal["text"] = "text"
    reading: bool = False
    """Whether it differs from line to line. Other fields may also be given once, as a detail."""
    usual: tuple[float, float] | None = None
    """In inner units: the range within which a missing unit is inferred."""
    once_as: str = ""
    """For a reading: the field that it is when given once, as a detail."""


@dataclass(frozen=True, slots=True)
class Match:
    field: Field
    unit: Unit | None = None
    meanings: frozenset[str] = frozenset()
    strays: int = 0
    reckoned: bool = False
    """Whether it is known by the sheet's arithmetic."""


class Schema:
    """Each rule is a field's name and a condition on a heading's meanings; the first to hold wins.

    In a condition, `a|b` needs one of the two, `-a` forbids it, and `=` first forbids every
    meaning that the condition does not name (`?a` names one without needing it).

    `labels` come before the rules: each is a field's name, and a pattern for a whole heading.
    """

    def __init__(
        self,
        fields: Iterable[Field],
        rules: Iterable[tuple[str, str]],
        labels: Iterable[tuple[str, str]] = (),
    ) -> None:
        self._labels = "|".join(f"(?P<{name}>{pattern})" for name, pattern in labels)
        self.fields = {field.name: field for field in (*fields, Field(IGNORED, "not used"))}
        self._rules = [(self.fields[name], condition.split()) for name, condition in rules]
        self.match = lru_cache(maxsize=8192)(self._match)

    def _match(self, text: str) -> Match | None:
        heading = understand(text)
        # Up to any colon, so that "Preparation: moist" is not taken for a column of wet masses.
        lead = text[:LONGEST_HEADING].partition(":")[0]
        words = " ".join(re.findall(r"[^\W_]+", lead.casefold()))
        if self._labels and (label := re.fullmatch(self._labels, words)):
            field = self.fields[label.lastgroup or IGNORED]
            return Match(field, None, frozenset({field.name}))
        if not heading.meanings or len(heading.strays) > _MOST_STRAYS:
            return None
        for field, terms in self._rules:
            if _holds(terms, heading.meanings):
                unit = heading.unit if heading.unit and heading.unit.kind == field.kind else None
                return Match(field, unit, heading.meanings, len(heading.strays))
        return None

    def by_hand(self, target: str) -> Match:
        """The match for `dry_density` or `dry_density:pcf`, as typed after --column."""
        name, _, spelling = (part.strip() for part in target.partition(":"))
        field = self.fields.get(name.replace("-", "_").replace("mold", "mould"))
        if field is None:
            names = [name for name, field in self.fields.items() if not name.startswith("_")]
            raise InputError(
                f"{quoted(name)} is not a known field. Use {listed(names, 'or', most=len(names))}."
            )
        unit = unit_named(spelling, field.kind) if spelling and field.kind != "text" else None
        return Match(field, unit, strays=-1)


def _holds(terms: list[str], meanings: frozenset[str]) -> bool:
    for term in terms:
        if term == "=":
            named = {word for other in terms for word in other.lstrip("?").split("|")}
            if not meanings <= named:
                return False
        elif term[0] != "?" and meanings.isdisjoint(term.lstrip("-").split("|")) != (
            term[0] == "-"
        ):
            return False
    return True
