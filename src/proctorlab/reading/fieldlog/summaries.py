"""Lines that only sum up the others, known by their words or by their figures."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from statistics import fmean, median

from proctorlab.errors import capitalised
from proctorlab.reading.cells.grid import Sheet, is_blank, text_of
from proctorlab.reading.fieldlog.groups import join_groups
from proctorlab.reading.fieldlog.no_tests import LIMITS_ROW, PEAK_ROW, says_more, set_lines
from proctorlab.reading.meaning.arithmetic.figures import Figure, figures_of
from proctorlab.reading.meaning.remarks import is_summary
from proctorlab.reading.tables.ledger import Ledger
from proctorlab.reading.tables.reckoned import mark_of
from proctorlab.reading.tables.table import Table

# In a log with no test numbers, these may well be a person or a place.
_MAY_BE_A_NAME = re.compile(r"(?i)\W*(?:min|max|low|high|median|ave?)\W*")
_A_MEAN = re.compile(r"(?i)\bav|mean|promedio|m[eé]dia\b|moyenne|mittel")
_STATISTICS: tuple[Callable[[Sequence[float]], float], ...] = (fmean, min, max, median)
_MOST_AT_THE_FOOT = 6
_MOST_FEET = 50
_MOST_SUMMED = 2000


def _names_one_test(name: str) -> bool:
    of_several = re.match(r"(?i)lot|lift|\d+ ?(?:-|to) ?\d+$", name)
    return re.search(r"\d", name) is not None and not of_several


def _by_words(table: Table) -> Iterator[tuple[int, str]]:
    names = next((column.cells for column in table.named("test")), None)
    worded = [c for c in table.columns if not (c.match and c.match.field.kind != "text")]
    for column in (c for c in worded if c.name not in ("technician", "kept", "verdict")):
        texts = (c for c in set(column.cells) if isinstance(c, str) and not c[-3:].isdigit())
        marks = {text for text in texts if is_summary(text) or LIMITS_ROW.fullmatch(text)}
        if column is table.columns[0] and column.name != "method":
            marks |= {c for c in set(column.cells) if isinstance(c, str) and PEAK_ROW.fullmatch(c)}
        for index, cell in enumerate(column.cells) if marks else ():
            name = text_of(names[index]) if names and names is not column.cells else ""
            if cell in marks and not _names_one_test(name):
                yield index, text_of(cell)


def _sums_up(table: Table, ledger: Ledger, index: int, others: Sequence[int]) -> bool:
    """Whether each of its readings is the mean, least or most of those on the other lines."""
    mark = mark_of(ledger.sheet)
    readings = [c for c in table.columns if c.match and c.match.field.reading]
    columns = [figures_of([c.cells[at] for at in (index, *others)], mark) for c in readings]
    pairs = [(own, [f.value for f in rest if f]) for own, *rest in columns if own and any(rest)]
    return bool(pairs) and any(
        all(own.agrees_with(Figure(statistic(rest), own.slack)) for own, rest in pairs)
        for statistic in _STATISTICS
    )


def _by_figures(table: Table, ledger: Ledger, known: set[int]) -> Iterator[int]:
    """Lines, in any language, that are named unlike the tests and sum up those above them."""
    first = table.columns[0].cells if len(table.lines) < _MOST_SUMMED else []
    runs = groupby(range(len(first)), lambda at: bool(re.search(r"\d", text_of(first[at]))))
    tests, tried = list[int](), 0
    for is_numbered, own in ((key, list(own)) for key, own in runs):
        if is_numbered:
            tests += (index for index in own if index not in known)
        elif len(tests) > 2 and len(own) <= _MOST_AT_THE_FOOT and tried < _MOST_FEET:
            named, tried = (index for index in own if not is_blank(first[index])), tried + 1
            start = next((i for i in named if _sums_up(table, ledger, i, tests)), None)
            if start is not None:
                yield from range(start, own[-1] + 1) if own[-1] + 1 == len(first) else [start]
                tests = []


def _places_among(table: Table, ledger: Ledger, said: dict[int, str]) -> list[int]:
    """Of the lines that seem to be summaries, those that are tests at a place such as "Median"."""
    doubtful = [index for index, text in said.items() if _MAY_BE_A_NAME.fullmatch(text)]
    tests = [index for index in range(len(table.lines)) if index not in said] if doubtful else []
    has_mean = any(_A_MEAN.search(text) for index, text in said.items() if index not in doubtful)
    return [
        index
        for index in (doubtful if tests else ())
        if index < tests[-1]
        or not (has_mean or _sums_up(table, ledger, index, tests[-_MOST_SUMMED:]))
    ]


def _notes_among(table: Table) -> set[int]:
    """Lines with no number, among numbered tests, that lack a reading which all of those have."""
    names = next((column.cells for column in table.named("test")), [])
    nameless = [index for index, name in enumerate(names) if name == ""] if "" in names else []
    if not 0 < 2 * len(nameless) < len(names):
        return set()
    readings = [c.cells for c in table.columns if c.match and c.match.field.reading]
    usual = [
        own for own in readings if all(c != "" for c, n in zip(own, names, strict=True) if n != "")
    ]
    return {table.lines[index] for index in nameless if any(own[index] == "" for own in usual)}


def take_in_means(table: Table, sheet: Sheet) -> None:
    """A mean that follows a line with no number may be that of one test's readings."""
    names = next((column.cells for column in table.named("test")), [])
    lines = set(table.lines) if "" in names and not table.across else set()
    rows = (
        line + 1 for line, name in zip(table.lines, names, strict=False) if lines and name == ""
    )
    means = [
        row
        for row in rows
        if row not in lines and row < len(sheet.rows)
        if any(is_summary(t := text_of(c)) and _A_MEAN.search(t) for c in sheet.rows[row])
    ]
    if means:
        set_lines(table, sorted([*lines, *means]), sheet)


def set_aside_summaries(table: Table, ledger: Ledger) -> None:
    """Averages are no tests. Nor is a row of limits, which is left to be read as a note."""
    said = dict(_by_words(table))
    for index in _places_among(table, ledger, said) if not table.named("test") else ():
        del said[index]
    figured = [index for index in _by_figures(table, ledger, set(said)) if index not in said]
    aside = {table.lines[index] for index in (*said, *figured)}
    passed_over = [table.lines[index] for index in figured]
    table.notes += [
        f"{capitalised(table.line_place(index))} sums up the others, and was skipped."
        for index in figured
    ]
    aside -= join_groups(table, ledger, {i for i, text in said.items() if _A_MEAN.search(text)})
    aside |= _notes_among(table)
    if not aside:
        return
    ledger.release(table, sorted(aside))
    set_lines(table, [line for line in table.lines if line not in aside], ledger.sheet)
    for line in aside if table.across else passed_over:
        spots = [(c.position, line) if table.across else (line, c.position) for c in table.columns]
        texts = ((spot, text_of(ledger.sheet.rows[spot[0]][spot[1]])) for spot in spots)
        ledger.enter((spot for spot, text in texts if not says_more(text)), "checked")
