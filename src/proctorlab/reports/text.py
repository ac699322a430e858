"""Users' text, made safe to show."""

import re

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\ud800-\udfff\ufffe\uffff]")


def printable(text: str, longest: int | None = None) -> str:
    """With no control codes, which would move a terminal's cursor or break an SVG."""
    text = _CONTROLS.sub(" ", text)
    return text if longest is None or len(text) <= longest else text[: longest - 1] + "…"
