"""What our exports add to a remark, since no heading holds it."""

import re
from collections.abc import Mapping

from proctorlab.lab.oversize import Oversize

OURS = "| proctorlab:"
"""Separates our review from the laboratory's own remark."""
_DOUBTED = "Doubted: "
_OF_A_SAMPLE = {
    "gravel": "Gravel over 4.75 mm",
    "sand": "Sand",
    "fines": "Fines under 0.075 mm",
    "cu": "Cu",
    "cc": "Cc",
    "dried_liquid_limit": "Oven-dried LL",
}
_REVIEW = re.compile(rf"(?:{re.escape(OURS)} )?Fit: \w+\. Review: \w+\.")
_FIGURE = r"(\d{1,3}(?:\.\d{1,12})?)"
_OVERSIZE = re.compile(
    rf"Oversize: {_FIGURE} %(?:, on {_FIGURE} mm)?(?:, Gs {_FIGURE})?(?:, w {_FIGURE} %)?"
)


def their_remark(remark: str) -> str:
    return _REVIEW.split(remark, maxsplit=1)[0].strip()


def sample_remark(figures: Mapping[str, float | None], doubts: str) -> str:
    parts = [
        f"{_OF_A_SAMPLE[n]}: {round(own, 4):g}." for n, own in figures.items() if own is not None
    ]
    parts += [_DOUBTED + doubts] * bool(doubts)
    return " ".join([OURS, *parts]) * bool(parts)


def remarked_of_sample(remark: str) -> tuple[dict[str, str], str]:
    """Its figures by field, and its doubts."""
    figures, _, doubts = remark.partition(OURS)[2].partition(_DOUBTED)
    found = {
        n: re.search(rf" {label}: (\d+(?:\.\d+)?)", figures) for n, label in _OF_A_SAMPLE.items()
    }
    return {name: own[1] for name, own in found.items() if own}, doubts


def oversize_remark(stones: Oversize) -> str:
    parts = (
        ("Oversize: {:g} %", stones.retained_pct),
        ("on {:g} mm", stones.sieve_mm),
        ("Gs {:g}", stones.gs),
        ("w {:g} %", stones.water_content_pct),
    )
    return ", ".join(text.format(round(value, 4)) for text, value in parts if value is not None)


def remarked_oversize(remark: str) -> Oversize | None:
    if not (found := _OVERSIZE.search(remark)):
        return None
    sieve, gs, water = (None if text is None else float(text) for text in found.groups()[1:])
    return Oversize(retained_pct=float(found[1]), sieve_mm=sieve, gs=gs, water_content_pct=water)
