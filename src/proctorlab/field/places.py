"""Whether two tests were made at one spot."""

import math
import re
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from proctorlab.errors import quoted
from proctorlab.field.records import FieldTest, Place
from proctorlab.field.specification import name_key

# In the job's own unit of length, be it metres or feet.
_NEAR_ALONG = 50
_NEAR_ACROSS = 10
_SAME_LEVEL = 0.5
_NEAR_DEGREES = 0.0005

_SAME_AS = re.compile(r"(?i)\b(?:same|ditto|as (?:above|before|test))\b.*")
_RETEST = re.compile(
    r"(?i)\b(?:re-?\s?(?:test|check|shot)\w*|rt(?= ?(?:of|for)? ?#| (?:of|for) \S*\d))\b"
    r"[\s:]*(?:of|for)?[\s#]*(?:test|no\.?|[\s#])*(?:\S*\d\S*)?"
)
_LIFT = re.compile(
    r"(?i)\b(\d{1,3})(?:st|nd|rd|th) (?:lift|layer)|\b(?:lift|layer) ?(?:no\.? ?|#)?(\d{1,3})\b"
    r"(?![.,]\d| ?(?:in\b|mm|cm|\"))"
)
_WORD = re.compile(r"\d+(?:[.+]\d+)*|[^\W\d_]+")
_OF_A_LEVEL = frozenset("lift layer el elev rl ft m mm st nd rd th".split())
# Kept columns that tell where a test was made.
_DEGREES = re.compile(r"(?i)\b(?:lat|latitude|lon|long|longitude)\b")
_WHERE = re.compile(r"(?i)(?:grid\w*|road|route|street|highway)(?: \w+)?\W*")
_CHANGES_ANYWAY = re.compile(
    r"(?i)\b(?:time|hour|hora|date|day|week|shift|weather|wind|rain|temp|by|init|sign|tech|witness|"
    r"foreman|inspect|report|sheet|page|form|photo|ticket|request|rfi|gauge|serial|mode|probe|tin|"
    r"can|pan|sample|test|status|result|action|roller|equip|count|re-?test|read from|checked|satur)"
    r"|^section$"
)
_PLACED_BY = "Place ("
_COUNTED = re.compile(
    r"(?i)\b(lot|plot|b(?:ui)?ld(?:in)?g|block|phase)s?\b\W{0,2}(?:no\.? ?)?(\d{1,4}|[a-z])\b"
)
_SIDE = re.compile(r"(?i)(?<![a-z])(?:[lr](?:t|hs?)?|left|right|c/?l|cent(?:re|er)\w*)(?![a-z])")
_SAY_NOTHING = frozenset(
    "the of at in on to and near after no area rework reworked rerolled recompacted re "
    "rolled compacted dried watered".split()
)
_COMPASS = {"north": "n", "south": "s", "east": "e", "west": "w", "lt": "left", "rt": "right"}
_COMPASS |= {a + b: a[0] + b[0] for a in ("north", "south") for b in ("east", "west")}


@lru_cache(maxsize=8192)
def _in_order(text: str) -> tuple[str, ...]:
    words = _WORD.findall(_SAME_AS.sub("", _RETEST.sub(" ", text[:200])).casefold())
    return tuple(_COMPASS.get(w, w).lstrip("0") or "0" for w in words if w not in _SAY_NOTHING)


def place_words(text: str) -> frozenset[str]:
    return frozenset(_in_order(text))


def _numbered(text: str) -> dict[str, set[str]]:
    """Each number under the word before it: lot 2, lift 1."""
    found: dict[str, set[str]] = {}
    for word, number in pairwise(_in_order(text)):
        if word.isalpha() and number[0].isdigit():
            found.setdefault(word, set()).add(number)
    return found


def abbreviates(short: str, long: str) -> bool:
    """`bldg` for `building`."""
    letters = iter(long)
    return (
        short.isalpha()
        and len(short) > 2
        and short[0] == long[0]
        and all(c in letters for c in short)
    )


def _lacking(words: frozenset[str], others: frozenset[str]) -> bool:
    return any(
        not any(abbreviates(word, other) or abbreviates(other, word) for other in others)
        for word in words - others
    )


def _differ_in_words(one: str, other: str) -> bool:
    """Each says something that the other does not. "Pad A" is not apart from "Pad A, north"."""
    if one == other:
        return False
    ours, theirs = place_words(one), place_words(other)
    numbered, others = _numbered(one), _numbered(other)
    return (_lacking(ours, theirs) and _lacking(theirs, ours)) or any(
        numbered[word].isdisjoint(others[word]) for word in numbered.keys() & others.keys()
    )


def _differ_in_level(one: str, other: str, within: float) -> bool:
    figures = [re.findall(r"-?\d{1,9}(?:[.,]\d+)?", text.replace(" ", "")) for text in (one, other)]
    datums = [
        " ".join(sorted(set(filter(str.isalpha, _in_order(t))) - _OF_A_LEVEL)) for t in (one, other)
    ]
    if datums[0] == datums[1] != "":
        figures = [found or ["0"] for found in figures]  # "FG - 2" against "FG".
    if all(len(found) == 1 for found in figures):
        first, second = (float(found[0].replace(",", ".")) for found in figures)
        return abs(first - second) >= within or _differ_in_words(*datums)
    return _differ_in_words(one, other)


def _side(offset: str) -> str:
    """`l`, `r` or `c`, of the centre line."""
    found = _SIDE.search(offset[:80])
    return found[0][0].casefold() if found else ""


def how_apart(one: Place, other: Place) -> str:
    """What shows that two places differ; nothing, if they may be the same."""
    for title, ours, theirs, within in (
        ("lift", one.lift, other.lift, 0.5),
        ("level", one.elevation, other.elevation, _SAME_LEVEL),
        ("depth", one.depth, other.depth, _SAME_LEVEL),
    ):
        if ours and theirs and _differ_in_level(ours, theirs, within):
            return f"{title} {quoted(ours)} against {quoted(theirs)}"
    here, there = one.on_plan(), other.on_plan()
    if here and there and here[0] == there[0]:
        sideways = here[0] == "stations" and one.offset and other.offset
        along = abs(here[1] - there[1]) if here[0] == "stations" else math.dist(here[1:], there[1:])
        if along > _NEAR_ALONG or (sideways and abs(here[2] - there[2]) > _NEAR_ACROSS):
            return f"{math.dist(here[1:], there[1:]):,.0f} metres or feet away"
        # Coordinates may have been copied from the first test, and the station changed.
        if here[0] == "coordinates" and one.station and other.station:
            return how_apart(*(replace(own, easting=None) for own in (one, other)))
    elif _differ_in_words(one.station, other.station):
        return f"station {quoted(one.station)} against {quoted(other.station)}"
    sides = _side(one.offset), _side(other.offset)
    named_lanes = not re.search(r"\d", one.offset + other.offset)
    if (all(sides) and sides[0] != sides[1] and (named_lanes or "c" not in sides)) or (
        not any(sides) and named_lanes and _differ_in_words(one.offset, other.offset)
    ):
        return f"offset {quoted(one.offset)} against {quoted(other.offset)}"
    if _differ_in_words(one.location, other.location):
        return f"{quoted(one.location)} against {quoted(other.location)}"
    return ""


def tests_apart(one: FieldTest, other: FieldTest) -> str:
    """The same, from all that the tests say: their zones, lots and other columns too."""
    if one.zone and other.zone and name_key(one.zone) != name_key(other.zone):
        return f"zone {quoted(one.zone)} against {quoted(other.zone)}"
    if _differ_in_words(one.lot, other.lot):
        return f"lot {quoted(one.lot)} against {quoted(other.lot)}"
    lifts = _lifts(one), _lifts(other)
    if all(lifts) and lifts[0].isdisjoint(lifts[1]):
        return f"lift {min(lifts[0])} against {min(lifts[1])}"
    if (one.place, one.kept, one.lot) == (other.place, other.kept, other.lot):
        return ""
    theirs = dict(other.kept)
    for heading, ours in one.kept:
        if ours == theirs.get(heading, ours):
            continue
        if heading.startswith(_PLACED_BY):
            if _stand_apart((one, ours), (other, theirs[heading])):
                return f"under {quoted(ours)} against {quoted(theirs[heading])}"
        elif _tells_apart(heading, ours, theirs[heading]) or _may_be_a_place(one, heading, ours):
            return f"{heading} {quoted(ours)} against {quoted(theirs[heading])}"
    counted, others = _counted(one), _counted(other)
    for kind in sorted(counted.keys() & others.keys()):
        if counted[kind].isdisjoint(others[kind]):
            return f"{kind} {min(counted[kind]).upper()} against {min(others[kind]).upper()}"
    return how_apart(one.place, other.place)


def placed_by(what: str) -> str:
    """The heading under which a test keeps where its sheet or heading block says it was made."""
    return f"{_PLACED_BY}{what.casefold()})"


def _labelled(test: FieldTest) -> str:
    """What it stands under, each after its label: "lot 7"."""
    own = ((heading, text) for heading, text in test.kept if heading.startswith(_PLACED_BY))
    return "; ".join(f"{heading[len(_PLACED_BY) : -1]} {text}" for heading, text in own)


def _stand_apart(*pair: tuple[FieldTest, str]) -> bool:
    """A heading may list a day's several places, and a line may name its own in full."""
    (one, ours), (other, theirs) = pair
    lists = [re.split(r"(?i),|&| and ", text) for text in (ours, theirs)]
    if any(len(own) > 1 for own in lists) and _counted(one, False) and _counted(other, False):
        return False
    said = [place_words(f"{test.place.location[:100]} {test.remarks}") for test in (one, other)]
    words = place_words(ours), place_words(theirs)
    names_it = words[0] - words[1] <= said[1] or words[1] - words[0] <= said[0]
    alike = any(not _differ_in_words(a, b) for a in lists[0] for b in lists[1] if a and b)
    listed = alike and " and " in f"{ours} {theirs}"
    return _differ_in_words(ours, theirs) and not (names_it or listed)


def _counted(test: FieldTest, or_over_it: bool = True) -> dict[str, set[str]]:
    """Its lot, block and so on: by its own line, or else by what it stands under."""
    found: dict[str, set[str]] = {}
    own = f"lot {test.lot}; " * bool(test.lot) + test.place.location[:200]
    for text in (_labelled(test) * or_over_it, own):
        named: dict[str, set[str]] = {}
        for kind, mark in _COUNTED.findall(text):
            kind = "building" if kind[:2].casefold() in ("bu", "bl") and kind[-1] in "gG" else kind
            named.setdefault(kind.casefold(), set()).add(mark.casefold().lstrip("0"))
        found |= named
    return found


def _lifts(test: FieldTest) -> set[int]:
    """Wherever its line numbers one."""
    said = f"lift {test.place.lift}; {test.place.location[:200]}; {test.remarks[:600]}"
    found = _LIFT.findall(said) or _LIFT.findall(_labelled(test))
    return {int(before or after) for before, after in found}


def _may_be_a_place(test: FieldTest, heading: str, text: str) -> bool:
    """A column of names or whole numbers that no one has explained."""
    unknown = (f.message for f in test.findings if f.code == "unknown-text")
    is_a_name = len(text) < 25 and not re.search(r"\d[.,:]\d", text)
    return is_a_name and any(f" {quoted(heading)}, with " in message for message in unknown)


def _tells_apart(heading: str, one: str, other: str) -> bool:
    if _DEGREES.search(heading):
        return _differ_in_level(one, other, _NEAR_DEGREES)
    return bool(_WHERE.fullmatch(heading)) and _differ_in_words(one, other)


def told_apart(one: FieldTest, other: FieldTest) -> bool:
    """Where only the place links two tests, any other column that differs may be part of it."""
    theirs = dict(other.kept)
    return any(
        _differ_in_words(text, theirs.get(heading, text))
        for heading, text in one.kept
        if not (_CHANGES_ANYWAY.search(heading) or re.search(r"\d[.,:/]\d", text))
        and not heading.startswith(_PLACED_BY)
    )


def spot_of(place: Place) -> str:
    """Equal for places that are written alike; empty for one that says nothing of where."""
    plan = place.on_plan()
    words = sorted(
        place_words(place.location) | (frozenset() if plan else place_words(place.station))
    )
    return " ".join([*words, *(f"{figure:.0f}" for figure in (plan[1:2] if plan else ()))])


def is_earlier(one: FieldTest, other: FieldTest) -> bool:
    """By their times, where they are of one day and not in one log, so that no rows can tell."""
    unordered = one.date == other.date and (one.origin != other.origin or not one.origin)
    return unordered and 0 < _seconds(one) < _seconds(other)


def _seconds(test: FieldTest) -> int:
    texts = (text for heading, text in test.kept if re.search(r"(?i)\b(?:time|hora)\b", heading))
    found = re.search(r"(?i)\b(\d\d?):(\d\d)(?::(\d\d))? ?([ap]m)?", next(texts, ""))
    if not found:
        return 0
    hour, half = int(found[1]), (found[4] or "").casefold()
    # With no "pm", 1:30 is after lunch, and 01:30 is at night.
    is_after_noon = half == "pm" if half else hour < 6 and len(found[1]) == 1
    hour = hour % 12 + 12 * is_after_noon if half or is_after_noon else hour
    return 3600 * hour + 60 * int(found[2]) + int(found[3] or 0)


def same_spot(one: Place, other: Place) -> bool:
    across = _differ_in_words(one.offset, other.offset)
    alike = bool(spot := spot_of(one)) and spot == spot_of(other)
    return alike and not across and not how_apart(one, other)
