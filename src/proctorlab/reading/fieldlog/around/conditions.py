"""Notes that hold only somewhere: "98 % under pavements", or a table of limits by area."""

import re
from collections.abc import Iterable, Sequence
from functools import cache

from proctorlab.field.statements import Statements, group_of
from proctorlab.reading.fieldlog.around.notes import Note
from proctorlab.reading.fieldlog.around.scope import statements_in

_EXCEPTS = frozenset({"except", "not", "other", "unless", "outside", "elsewhere", "otherwise"})
_JOINS = re.compile(r"under|beneath|below|within|on|at|area|zone|only|level|all|or|see")
_MOST_MATCHED = 200


def words_of(texts: Iterable[str]) -> frozenset[str]:
    found = (word for text in texts for word in re.findall(r"[^\W_]+", text.casefold()))
    singular = (word[:-1] if len(word) > 3 and word[-1] == "s" else word for word in found)
    return frozenset(word for word in singular if not _JOINS.fullmatch(word))


class Conditions:
    """A note whose words are in a line's place holds for it. One that names no line's may."""

    def __init__(self, notes: Sequence[Note], spots: Iterable[frozenset[str]]) -> None:
        self._notes = notes
        self._wanted = [
            [
                words
                for place in note.places
                if _EXCEPTS.isdisjoint(place) and (words := words_of(place))
            ]
            for note in notes[:_MOST_MATCHED]
        ]
        self._vocabulary = frozenset(
            word for own in self._wanted for words in own for word in words
        )
        self._matching = cache(self._matches)
        self._stated = cache(self._statements)
        self._placed = {at for spot in spots for at in self._matching(spot & self._vocabulary)}

    def _matches(self, words: frozenset[str]) -> frozenset[int]:
        return frozenset(at for at, own in enumerate(self._wanted) if any(w <= words for w in own))

    def at(self, spot: frozenset[str]) -> Statements:
        return self._stated(self._matching(spot & self._vocabulary), bool(spot))

    def _statements(self, matched: frozenset[int], has_place: bool) -> Statements:
        own = [self._notes[at] for at in sorted(matched)]
        groups = {group_of(term) for note in own for term, _ in note.terms}
        found = list(statements_in(own, "table"))
        for at, note in enumerate(self._notes):
            settled = note.listed and all(group_of(term) in groups for term, _ in note.terms)
            if at not in matched and not settled and not (at in self._placed and has_place):
                found += statements_in([note], "possible" if note.listed else None)
        return tuple(found)
