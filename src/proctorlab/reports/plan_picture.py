"""Tests over a site drawing, as SVG. The drawing goes in as the JPEG that it is, to stay small."""

import base64
from collections.abc import Iterator, Sequence
from html import escape
from typing import Literal, NamedTuple

from proctorlab.field.siting import Drawing
from proctorlab.reports.colours import BAD, CAUTION, GOOD, INK

Look = Literal["pass", "fail", "undecided", "closed"]

_WIDTH, _KEY_HEIGHT, _MOST_NAMED = 900, 30, 120
_LONGEST, _LETTER = 28, 8
TITLES: dict[Look, str] = {
    "pass": "Pass",
    "closed": "Closed or accepted failure",
    "undecided": "Undecided",
    "fail": "Open failure",
}
_SHAPES: dict[Look, tuple[str, str]] = {
    "pass": ("m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0", f'fill="{GOOD}" stroke="white"'),
    "closed": ("m0-8l8 8l-8 8l-8-8z", f'fill="none" stroke="{INK}"'),
    "undecided": ("m-6-6h12v12h-12z", f'fill="{CAUTION}" stroke="white"'),
    "fail": ("m0-9l9 15h-18z", f'fill="{BAD}" stroke="white"'),
}


class Spot(NamedTuple):
    record: int
    name: str
    x: float
    y: float
    look: Look


def _mark(x: float, y: float, look: Look) -> str:
    shape, paint = _SHAPES[look]
    return f'<path d="M{x:.1f} {y:.1f}{shape}" {paint} stroke-width="1.4"/>'


def _words(x: float, y: float, text: str) -> str:
    printable = escape("".join(filter(str.isprintable, text[:_LONGEST])))
    return (
        f'<text x="{x:.1f}" y="{y + 4:.1f}" fill="{INK}" stroke="white" '
        f'stroke-width="3" paint-order="stroke">{printable}</text>'
    )


def _names(spots: Sequence[Spot]) -> Iterator[str]:
    """One label to each spot, open failures first. One that would run into another is left off."""
    shared: dict[tuple[int, int], list[Spot]] = {}
    for spot in spots:
        if len(spots) <= _MOST_NAMED or spot.look in ("fail", "undecided"):
            shared.setdefault((round(spot.x / 4), round(spot.y / 4)), []).append(spot)
    taken: list[tuple[float, float, float]] = []
    for own in list(shared.values())[: 3 * _MOST_NAMED]:
        names = [spot.name for spot in sorted(own, key=lambda spot: spot.record)]
        text = ", ".join(names[-3:] if len(", ".join(names[-3:])) <= _LONGEST else names[-1:])
        (x, y), length = own[0][2:4], _LETTER * len(text[:_LONGEST])
        starts = (
            (x + 11, y),
            (x - 11 - length, y),
            (x - length / 2, y - 17),
            (x - length / 2, y + 15),
        )
        for at, row in starts:
            is_clear = not any(
                abs(row - r) < 13 and at - 6 < end and a < at + length + 6 for a, end, r in taken
            )
            if is_clear and 0 <= at <= _WIDTH - length:
                taken.append((at, at + length, row))
                yield _words(at, row, text)
                break


def drawing_svg(drawing: Drawing, jpeg: bytes, spots: Sequence[Spot]) -> str:
    """A tall drawing is kept to a square, so that it fits a page."""
    scale = _WIDTH / max(drawing.width, drawing.height)
    width, height = drawing.width * scale, drawing.height * scale
    left = (_WIDTH - width) / 2
    placed = [spot._replace(x=left + spot.x * width, y=spot.y * height) for spot in spots]
    in_order = sorted(placed, key=lambda own: list(TITLES).index(own.look))
    marks, names = [_mark(spot.x, spot.y, spot.look) for spot in in_order], _names(placed)
    foot = height + _KEY_HEIGHT / 2
    for x, look in zip((10, 90, 310, 430), TITLES, strict=True):
        marks.append(_mark(x, foot, look) + _words(x + 14, foot, TITLES[look]))
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" '
        f'viewBox="0 0 {_WIDTH} {height + _KEY_HEIGHT:.0f}" '
        'font-family="DejaVu Sans, sans-serif" font-size="13">'
        f'<image x="{left:.1f}" width="{width:.1f}" height="{height:.1f}" '
        f'href="data:image/jpeg;base64,{base64.b64encode(jpeg).decode()}"/>'
        f"{''.join(names)}{''.join(marks)}</svg>"
    )
