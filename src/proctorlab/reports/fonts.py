"""The fonts for a PDF, and which letters none of them has."""

from functools import cache
from pathlib import Path

import matplotlib
import typst
from matplotlib.ft2font import FT2Font

_BUNDLED = Path(matplotlib.get_data_path()) / "fonts" / "ttf"


@cache
def pdf_fonts(with_system: bool) -> typst.Fonts:
    """matplotlib's DejaVu Sans, so that a report looks the same on every computer."""
    return typst.Fonts(with_system, True, [str(_BUNDLED)])


def _not_in(path: str, letters: set[str]) -> set[str]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return letters
    return {letter for letter in letters if not font.get_char_index(ord(letter))}


def beyond_bundled_font(text: str) -> set[str]:
    letters = {letter for letter in set(text) if letter > "~" and letter.isprintable()}
    return _not_in(str(_BUNDLED / "DejaVuSans.ttf"), letters)


def missing_letters(letters: set[str]) -> set[str]:
    """Those that would print as boxes even with the computer's own fonts."""
    if letters:
        for path in {font.path for font in pdf_fonts(True).fonts() if font.path}:
            if letters and "LastResort" not in path:
                letters = _not_in(path, letters)
    return letters
