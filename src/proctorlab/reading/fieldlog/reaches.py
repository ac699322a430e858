"""Numbered places, and runs of them: "Lots 10 to 14", "Sta 10+00 to 15+00".

They are matched by their figures, never as words. Among a place's words, a reach is written
`lot=10..14` and a line's own place `lot=12`.
"""

import re
from collections.abc import Iterator

_KINDS = {
    "lot": r"p?lots?",
    "lift": r"lifts?|layers?",
    "block": r"blocks?",
    "building": r"buildings?|bldgs?",
    "phase": r"phases?",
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

    rest = _PLACE.sub(take, text)
    return rest, frozenset(f"{kind}={','.join(runs)}" for kind, runs in found.items())


def is_within(mark: str, reach: str) -> bool:
    (kind, _, figure), (own, _, runs) = mark.partition("="), reach.partition("=")
    ends = (run.partition("..") for run in runs.split(","))
    return kind == own and any(float(low) <= float(figure) <= float(high) for low, _, high in ends)
