"""Where a line was made, by what stands over it: a heading, a row between the lines, a name.

"NE corner" is another spot under "Building A" than under "Building B".
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import zip_longest

from proctorlab.field.places import placed_by
from proctorlab.reading.cells.grid import address, is_blank, text_of
from proctorlab.reading.fieldlog.around.notes import Grid, Note, Notebook
from proctorlab.reading.fieldlog.fields import FIELD_LOG, PLACE_TEXTS
from proctorlab.reading.fieldlog.strange import among
from proctorlab.reading.meaning.grammar import parse
from proctorlab.reading.meaning.plain import DATE, folded
from proctorlab.reading.meaning.remarks import stated_verdict
from proctorlab.reading.meaning.schema import Match
from proctorlab.reading.meaning.words import of_remarks
from proctorlab.reading.tables.table import Detail

HEADING_PLACE = "_place"
_ANYWHERE = frozenset("field site onsite point spot natural loose thickness thick key".split())
_PLACES = frozenset(f"{of_remarks.EVERYDAY['place']} {of_remarks.EVERYDAY['works']}".split())
_PLACES -= _ANYWHERE
_KNOWN = frozenset(
    " ".join((*of_remarks.EVERYDAY.values(), of_remarks.INSTRUMENTS, of_remarks.SUBJECTS)).split()
) | {*of_remarks.HISTORY.split(), *"sand fdt summary master wk hoja feuil tabelle".split()}
_A_DAY = re.compile(rf"{DATE}|\b\d{{1,2}}[/.-]\d{{1,2}}\b|\(\d+\)|\b20\d\d\b")
_NUMBERED = re.compile(
    r"(?i)(?<![a-z])(lot|plot|lift|layer|building|bldg|block|phase|zone|area|pad)"
    r"(?:[ _-]?(\d{1,3})(?![\d-])|[ _-]([a-z])(?![a-z]))"
)
_LONGEST_NAME = 4
_OF_A_PLACE = (*PLACE_TEXTS, "lot", "zone")


@lru_cache(maxsize=4096)
def place_in(text: str, any_name: bool = True) -> str:
    """Its words that tell where, less days, reports and the like.

    With `any_name`, a few words that are not known at all are taken for the name of a place.
    """
    words = re.findall(r"[^\W\d_]+|\d+(?:[+.]\d+)?", _A_DAY.sub(" ", text[:200]))
    kept, placed, follows = [], False, False
    for word in words:
        plain = folded(word)
        is_place = bool(among([plain], _PLACES))
        is_a_mark = not word.isalpha() or len(word) == 1
        follows = is_place or (follows if is_a_mark else not among([plain], _KNOWN))
        placed |= is_place
        kept += [word] * follows
    return " ".join(kept) if placed or (any_name and len(words) <= _LONGEST_NAME) else ""


def by_its_names(file_name: str, sheet: str, among_others: bool) -> Iterator[tuple[str, str]]:
    if own := " ".join(" ".join(filter(None, found)) for found in _NUMBERED.findall(file_name)):
        yield placed_by("file"), own
    if own := place_in(sheet, among_others):
        yield placed_by("sheet"), own


def note_places(book: Notebook, grid: Grid) -> None:
    """Labels that tell where, such as "Street". Their cells are left for the other steps."""
    columns = {column.name for table in book.tables for column in table.columns}
    for row, cells in grid.items() if book.tables else ():
        for at, after in zip_longest(cells, list(cells)[1:]):
            label, _, value = text_of(cells[at]).partition(":")
            value = value.strip() or (text_of(cells[after]) if after is not None else "")
            is_a_verdict = len(value) > 3 and stated_verdict(value) and " " not in value
            if is_blank(value) or is_a_verdict or value.endswith(":") or not _is_a_label(label):
                continue
            match = FIELD_LOG.match(label)
            name = match.field.name if match else ""
            # With no column of its own, it is already each line's location, lot or lift.
            is_the_lines = match and not match.strays and name in _OF_A_PLACE
            if not (is_the_lines and name not in columns) and not parse(value).terms:
                own = Match(FIELD_LOG.fields[HEADING_PLACE])
                detail = Detail(own, value[:200], address(row, at), row, at, label.strip())
                book.notes.append(Note(row, at, "", detail=detail))


@lru_cache(maxsize=4096)
def _is_a_label(text: str) -> bool:
    words = re.findall(r"[^\W\d_]+", folded(text[:60]))
    of_the_job = re.search(r"(?i)project|job|site\b|contract|client|\d", text)
    match = FIELD_LOG.match(text) if len(words) <= _LONGEST_NAME else None
    named = match is not None and match.field.name in _OF_A_PLACE
    is_other = match is not None and match.field.kind != "text"
    has_a_place = len(words) < _LONGEST_NAME and bool(among(words, _PLACES))
    return (named or has_a_place) and not (of_the_job or is_other)
