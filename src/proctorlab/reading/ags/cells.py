"""One line of an AGS file as cells, even where a quote inside a value was not doubled."""

import csv
import re
from collections.abc import Iterator

from proctorlab.errors import InputError


def split_line(line: int, text: str, separator: str, count: int = 0) -> tuple[list[str], list[int]]:
    """The cells, and which of them hold a stray quote. `count` is how many there should be."""
    text = text.strip(" ")
    try:
        cells = _by_the_rules(text, separator, strict=True)
        if _fits(cells, count):
            return cells, []
    except csv.Error:
        pass
    try:
        lenient = _by_the_rules(text, separator, strict=False)
    except csv.Error:
        raise InputError(f"Line {line} is too long to be a row of AGS data.") from None
    for cells in _by_their_edges(text, separator):
        if _fits(cells, count):
            strays = [at for at, cell in enumerate(cells) if '"' in cell.replace('""', "")]
            return [cell.replace('""', '"') for cell in cells], strays
    return lenient, []


def _by_the_rules(text: str, separator: str, strict: bool) -> list[str]:
    return next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=strict))


def _fits(cells: list[str], count: int) -> bool:
    return not count or (len(cells) >= count and not any(cells[count:]))


def _by_their_edges(text: str, separator: str) -> Iterator[list[str]]:
    """A separator counts only between quotes or, failing that, beside one."""
    if '"' not in text:
        return
    inner = text.rstrip(f" {separator}").removeprefix('"').removesuffix('"')
    both = f'" ?{separator} ?"'
    for edge in (f'"{separator}"', both, f'{both}|"{separator}(?! )|{separator}"'):
        yield re.split(edge, inner)
    # A writer that quotes only its texts.
    whole = f'"(.*?)"(?={separator}(?! )|$)|([^{separator}]*)'
    if len(text) < 5000:
        yield [a or b for a, b in re.findall(f"(?:^|{separator})(?:{whole})", text)]
