"""How far a note reaches: "Lots 10 to 14", "Sta 10+00 to 15+00", "the top 12 in", "cohesive soils".

They are matched by their figures, never as words. Among a place's words, a reach is written
`lot=10..14` and a line's own place `lot=12`.
"""

import re
from collections.abc import Iterator

from proctorlab.field.soil_names import soil_kinds
from proctorlab.reading.cells.grid import Cell, text_of

_KINDS = {
    "lot": r"p?lots?",
    "lift": r"lifts?|layers?",
    "block": r"blocks?",
    "building": r"buildings?|bldgs?",
    "phase": r"phases?",
    "zone": r"zones?",
    "elevation": r"elevations?|elev|el|rl",
    "station": r"stations?|sta|chainages?|ch",
}
_KIND = "|".join(f"(?P<{kind}>{words})" for kind, words in _KINDS.items())
_CHAINAGE = r"\d{1,4}\+\d{2,3}(?:\.\d+)?"
_FIGURE = rf"(?:{_CHAINAGE}|\d{{1,6}}(?:\.\d+)?)(?![\d+]|\.\d| ?(?:%|in\b|mm\b|cm\b|pcf|\"))"
_AGAIN = rf"(?:(?:{'|'.join(_KINDS.values())})\b\.? ?)?"
_RUN = rf"{_FIGURE}(?: ?(?:-|–|to|thru|through) ?{_AGAIN}{_FIGURE})?"
_PLACE = re.compile(
    rf"(?i)(?:\b(?:from|between) )?(?:\b(?:{_KIND})\b\.? ?(?:nos?\.? ?|#)?"
    rf"|(?<![\d.+])(?={_CHAINAGE}))"
    rf"(?P<runs>{_RUN}(?:(?:, ?| ?& ?|,? and ){_AGAIN}{_RUN}){{0,19}})"
)
_OPEN_ENDED = re.compile(r"(?i)\b(?:above|below|beyond|before|after|from|up to|onwards?|until)\b")
MARK = re.compile(r"(?:depth|cohesion)=[\d.]+")
_METRES = {"f": 0.3048, "'": 0.3048, "i": 0.0254, '"': 0.0254, "mm": 0.001, "c": 0.01, "m": 1.0}
_UNIT = r"""(?:f(?:ee|oo)?t|in(?:ch(?:es)?)?|[mc]m|m|met(?:re|er)s?)\b|['"]"""
_LENGTH = rf"(?P<figure>\d{{1,4}}(?:\.\d+)?) ?(?P<unit>{_UNIT})"
_GRADE = r"(?:the )?(?:finish(?:ed)? |final )?(?:grade|surface)"
# The top of a subgrade or of a lift is not where a log measures its depths from.
_DEPTH = re.compile(
    rf"(?i)\b(?:(?P<below>below)|top|upper(?:most)?) {_LENGTH}"
    rf"(?!\.? (?:of|below|from|under|beneath) (?!{_GRADE}|(?:the )?(?:\w+ )?(?:back)?fill))"
    rf"(?:\.? (?:of|below|from) {_GRADE})?"
)
_AT_GRADE = re.compile(r"(?i)f\.?s?\.?g\.?|finish(?:ed)? grade")
_SOILS = re.compile(r"(?i)\b(?:(?<!non.)(cohesive)|non.?cohesive|cohesionless|granular) soils?\b")
_DEEPEST_M = 999


def _figures(text: str) -> list[float]:
    return [float(found.replace("+", "")) for found in re.findall(r"\d[\d+]*(?:\.\d+)?", text)]


def _runs(place: re.Match[str]) -> Iterator[tuple[str, float, float]]:
    kind = next((kind for kind in _KINDS if place[kind]), "station")
    joined = place[0].casefold().startswith("between")
    for run in [place["runs"]] if joined else re.split(r"(?i),|&|\band\b", place["runs"]):
        if ends := _figures(run):
            yield kind, min(ends), max(ends)


def marked(kind: str, cell: str) -> str:
    """A cell of a column of lots, say, as it would be written in a sentence."""
    return f"{kind} {cell}" if cell[:1].isdigit() else cell


def marks_in(text: str) -> Iterator[str]:
    """The numbered places that a line names. One that names a run has no one place."""
    for place in _PLACE.finditer(text[:300]):
        yield from (f"{kind}={low}" for kind, low, high in _runs(place) if low == high)


def _metres(figure: str, unit: str) -> float:
    unit = unit.casefold()
    return round(float(figure) * (_METRES.get(unit) or _METRES[unit[0]]), 3)


def depth_mark(heading: str, cell: Cell) -> str:
    """How far a line is below the finished grade, if it plainly says so."""
    text = text_of(cell)
    if _AT_GRADE.fullmatch(text):
        return "depth=0"
    unit = re.search(rf"(?i)[(,\[] ?({_UNIT})", heading)
    own = re.fullmatch(rf"(?i)(-?)(\d{{1,4}}(?:\.\d+)?) ?({_UNIT})?", text)
    if not own or not (symbol := own[3] or (unit and unit[1])):
        return ""
    # A level may be under the sea's, but is not then written as -3'.
    is_below = re.search(rf"(?i)below (?:{_GRADE}|fs?g\b)", heading) or (own[1] and symbol == "'")
    return f"depth={_metres(own[2], symbol)}" if is_below else ""


def soil_mark(description: str) -> str:
    """A silt, or a sand with clay in it, could be either."""
    kinds = soil_kinds(description)
    is_clean = not re.search(r"(?i)clay|silt|\b[SG][CM]\b", description)
    is_granular = kinds and kinds <= {"sand", "gravel", "aggregate"} and is_clean
    return "cohesion=1" if kinds == {"clay"} else "cohesion=0" if is_granular else ""


def reaches_in(text: str) -> tuple[str, frozenset[str]]:
    """The text without its numbered places, and those as reaches."""
    found: dict[str, list[str]] = {}

    def take(place: re.Match[str]) -> str:
        runs = list(_runs(place))
        near = text[max(place.start() - 8, 0) : place.end() + 12]
        if runs[0][1] == runs[0][2] and len(runs) == 1 and _OPEN_ENDED.search(near):
            return " somewhere "  # "From Sta 10+00": no line has the word, so it may mean any.
        for kind, low, high in runs:
            found.setdefault(kind, []).append(f"{low}..{high}")
        return " "

    def take_depth(depth: re.Match[str]) -> str:
        edge = _metres(depth["figure"], depth["unit"])
        found.setdefault("depth", []).append(
            f"{edge}..{_DEEPEST_M}" if depth["below"] else f"0..{edge}"
        )
        return " "

    def take_soil(soil: re.Match[str]) -> str:
        found.setdefault("cohesion", []).append("1..1" if soil[1] else "0..0")
        return " "

    rest = _PLACE.sub(take, _SOILS.sub(take_soil, _DEPTH.sub(take_depth, text)))
    return rest, frozenset(f"{kind}={','.join(runs)}" for kind, runs in found.items())


def is_within(mark: str, reach: str) -> bool:
    (kind, _, figure), (own, _, runs) = mark.partition("="), reach.partition("=")
    ends = (run.partition("..") for run in runs.split(","))
    return kind == own and any(float(low) <= float(figure) <= float(high) for low, _, high in ends)
