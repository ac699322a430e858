"""Notes that hold only somewhere: "98 % under pavements", or a table of limits by area."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import chain

from proctorlab.field.places import abbreviates
from proctorlab.field.statements import PEAK, Statements, group_of
from proctorlab.reading.fieldlog.around.notes import Note
from proctorlab.reading.fieldlog.around.scope import statements_in
from proctorlab.reading.fieldlog.reaches import MARK, is_within, marks_in

_EXCEPTS = frozenset({"except", "not", "other", "unless", "outside", "elsewhere", "otherwise"})
_JOINS = re.compile(r"under|beneath|below|within|on|at|area|zone|only|level|all|or|see")
_MOST_MATCHED = 200
_A_LETTER = "#"
# A limit "under pavements" may be meant for a parking lot.
_KINDRED = {
    f"~{number}": frozenset(words.split())
    for number, words in enumerate(
        (
            "pavement paving paved road roadway rd street st avenue ave drive driveway parking "
            "carriageway highway lane roadbed subgrade",
            "building bldg structure structural pad slab footing ftg foundation floor house column",
            "landscape landscaping landscaped lawn green yard",
            "trench pipe utility sewer storm drain waterline watermain culvert manhole",
        )
    )
}


def _words(texts: Iterable[str]) -> Iterator[str]:
    for text in texts:
        words = re.findall(r"[^\W_]+", re.sub(r"\bsub[ -]", "sub", text.casefold()))
        singular = (word[:-1] if len(word) > 3 and word[-1] == "s" else word for word in words)
        yield from (word for word in singular if not _JOINS.fullmatch(word))


def words_of(texts: Sequence[str]) -> frozenset[str]:
    """Of a line's place, with its numbered places, and initials such as GSB for three words."""
    marks = {text for text in texts if MARK.fullmatch(text)}
    texts = [text for text in texts if text not in marks]
    names = (re.findall(r"[^\W\d_]+", text.casefold()) for text in texts)
    initials = ("".join(word[0] for word in name) for name in names if len(name) == 3)
    return frozenset(chain(_words(texts), initials, marks, *map(marks_in, texts)))


def _is_a_letter(word: str) -> bool:
    return len(word) == 1 and word in "abcd"


def _wanted(place: frozenset[str]) -> frozenset[str]:
    reaches = {word for word in place if "=" in word}
    words = place - reaches
    if "sub" in words:
        words = frozenset(f"sub{w}" if w in ("base", "grade") else w for w in words - {"sub"})
    return frozenset(chain(reaches, _words(words)))


def _kin_of(places: Sequence[frozenset[str]]) -> set[str]:
    return {kin for kin, words in _KINDRED.items() if any(place & words for place in places)}


class Conditions:
    """A note whose words are all in a line's place holds for it.

    It may hold for a line that has some of them; and for every line, if none has them all.
    """

    def __init__(
        self, notes: Sequence[Note], spots: Collection[frozenset[str]], remarks: Sequence[Note] = ()
    ) -> None:
        """`remarks` are on some line, and may hold for those whose places are like theirs."""
        self._notes, self._general = [*notes, *remarks[:_MOST_MATCHED]], len(notes)
        self._wanted = [
            [
                words
                for place in note.places
                if _EXCEPTS.isdisjoint(place) and (words := _wanted(place))
            ]
            for note in self._notes[: 2 * _MOST_MATCHED]
        ]
        self._vocabulary = frozenset(
            word for own in self._wanted for words in own for word in words
        )
        self._meant = cache(self._in_full)
        self._matching = cache(self._matches)
        self._stated = cache(self._statements)
        self._placed = {at for spot in spots for at in self._matching(self._known(spot))}

    def _in_full(self, word: str) -> frozenset[str]:
        if "=" in word:
            reaches = [own for own in self._vocabulary if "=" in own and word[:3] == own[:3]]
            return frozenset(own if is_within(word, own) else f"not {own}" for own in reaches)
        words = (own for own in self._vocabulary if "=" not in own)
        found = frozenset(own for own in words if word == own or abbreviates(word, own))
        found |= {kin for kin, own in _KINDRED.items() if word in own}
        return found | {_A_LETTER} if _is_a_letter(word) else found

    def _known(self, spot: frozenset[str]) -> frozenset[str]:
        return frozenset().union(*map(self._meant, spot))

    def _matches(self, words: frozenset[str]) -> frozenset[int]:
        wanted = enumerate(self._wanted[: self._general])
        return frozenset(at for at, own in wanted if any(w <= words for w in own))

    def at(self, spot: frozenset[str]) -> Statements:
        return self._stated(self._known(spot), not all(map(MARK.fullmatch, spot)))

    def _statements(self, known: frozenset[str], has_place: bool) -> Statements:
        matched = self._matching(known)
        own = [self._notes[at] for at in sorted(matched)]
        groups = {group_of(term) for note in own for term, _ in note.terms}
        found = list(statements_in(own, "table"))
        # Words that its own note has, such as "fill" or "pad", point to no other.
        words = known.difference(*(place for at in matched for place in self._wanted[at]))
        for at, note in enumerate(self._notes):
            settled = note.listed and all(group_of(term) in groups for term, _ in note.terms)
            places = [place for wanted in self._wanted[at : at + 1] for place in wanted]
            reaches = {word for place in places for word in place if "=" in word} - known
            if any(f"not {reach}" in known for reach in reaches):
                continue
            letters = {word for place in places for word in place if _is_a_letter(word)}
            if letters and _A_LETTER in known and letters.isdisjoint(known) and at in self._placed:
                continue  # "Granular B" says nothing of Granular A.
            # A line that does not say where it stands may be within any reach.
            akin = any(place & words for place in places) or (reaches and at < self._general)
            is_kindred = not own and at < self._general and not _kin_of(places).isdisjoint(known)
            akin = akin or is_kindred
            elsewhere = at >= self._general or (at in self._placed and has_place)
            if at not in matched and not settled and (akin or not elsewhere):
                said = statements_in([note], "possible" if note.listed else None)
                is_anothers = elsewhere or (letters and _A_LETTER in known)
                found += (
                    s._replace(source="hint") if is_anothers and s.term in PEAK else s for s in said
                )
        return tuple(found)
