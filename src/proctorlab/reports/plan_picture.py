"""Tests over a site drawing, as SVG. The drawing goes in as the JPEG that it is, to stay small."""

import base64
from collections.abc import Sequence
from html import escape
from typing import Literal, NamedTuple

from proctorlab.field.siting import Drawing
from proctorlab.reports.colours import BAD, CAUTION, GOOD, INK

Look = Literal["pass", "fail", "undecided", "closed"]

_WIDTH, _KEY_HEIGHT, _MOST_NAMED = 900, 30, 120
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


def _words(x: float, y: float, text: str, anchor: str = "start") -> str:
    printable = escape("".join(filter(str.isprintable, text[:28])))
    return (
        f'<text x="{x:.1f}" y="{y + 4:.1f}" text-anchor="{anchor}" fill="{INK}" stroke="white" '
        f'stroke-width="3" paint-order="stroke">{printable}</text>'
    )


def drawing_svg(drawing: Drawing, jpeg: bytes, spots: Sequence[Spot]) -> str:
    """A tall drawing is kept to a square, so that it fits a page."""
    scale = _WIDTH / max(drawing.width, drawing.height)
    width, height = drawing.width * scale, drawing.height * scale
    left, marks, names = (_WIDTH - width) / 2, [], []
    for spot in sorted(spots, key=lambda own: list(TITLES).index(own.look)):
        x, y = left + spot.x * width, spot.y * height
        marks.append(_mark(x, y, spot.look))
        if len(spots) <= _MOST_NAMED or spot.look in ("fail", "undecided"):
            # A closed failure lies under its retest, so its name goes on the other side.
            is_before = x > _WIDTH - 60 or (spot.look == "closed" and x > 60)
            names.append(
                _words(
                    x + (-11 if is_before else 11), y, spot.name, "end" if is_before else "start"
                )
            )
    foot = height + _KEY_HEIGHT / 2
    for x, look in zip((10, 90, 310, 430), TITLES, strict=True):
        marks.append(_mark(x, foot, look) + _words(x + 14, foot, TITLES[look]))
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" '
        f'viewBox="0 0 {_WIDTH} {height + _KEY_HEIGHT:.0f}" '
        'font-family="DejaVu Sans, sans-serif" font-size="13">'
        f'<image x="{left:.1f}" width="{width:.1f}" height="{height:.1f}" '
        f'href="data:image/jpeg;base64,{base64.b64encode(jpeg).decode()}"/>'
        f"{''.join(marks)}{''.join(names[-_MOST_NAMED * 3 :])}</svg>"
    )
