"""Tables with headings on top and a line to each row."""

import re
from collections import Counter
from dataclasses import dataclass

from proctorlab.errors import listed
from proctorlab.reading.cells.grid import Cell, Sheet, is_number, text_of
from proctorlab.reading.meaning.arithmetic.series import numbers_the_columns
from proctorlab.reading.meaning.headings import PLUS_SIEVE
from proctorlab.reading.meaning.schema import IGNORED, Match
from proctorlab.reading.tables.labels import is_label, label_match
from proctorlab.reading.tables.lines import LineSorter, Matcher
from proctorlab.reading.tables.table import Column, Detail, Table
from proctorlab.units import find_unit

_DEEPEST_HEADING = 3
_TALLEST_HEADING = 8
_LONGEST_SPANNING = 50
_ONE_OF_EACH = ("water", "dry_density")
# In the first column under the headings: a row of limits, or a section's title.
_NO_HEADING = re.compile(r"(?i)spec|req|limits?$|.*\d ?%|(?:\S+ ){3}")
_OF_THE_JOB = re.compile(
    r"(?i)(?:project|job|client|site|contract(?:or)?|spec\w*|req\w*|material|method)s?(?: \w+)?\.?"
)
_A_STATED_FIGURE = re.compile(r"\d\d ?%|\d[.,]\d")
QUANTITIES = frozenset(
    {"mass", "density", "moisture", "water", "mould", "tin", "passes", "thickness"}
)
LONGEST_PREAMBLE = 300
"""Filled rows to search for headings before giving up."""


@dataclass(frozen=True, slots=True)
class _Header:
    rows: range
    headings: dict[int, str]
    matches: dict[int, Match | None]

    @property
    def known(self) -> list[Match]:
        return [match for match in self.matches.values() if match and match.field.name != IGNORED]

    @property
    def merit(self) -> tuple[float, int, int, int]:
        known = self.known
        clear = {m.field.name for m in known if m.field.kind != "text" and m.field.name[0] != "_"}
        clear |= {m.field.name for m in known} & {"water_limits"}
        numeric = sum(match.field.kind != "text" for match in known)
        readings = [match.field.name for match in known if match.field.name in _ONE_OF_EACH]
        return (
            len(clear) - (len(readings) > len(set(readings)) and len(self.rows) > 1) / 2,
            numeric + sum(m.unit is not None for m in known),
            len(known),
            -len(self.rows),
        )


def _header(sheet: Sheet, rows: range, matcher: Matcher, spread: bool) -> _Header | None:
    """With `spread`, a top cell spans its merge, or else the blanks after it."""
    block = [sheet.rows[row] for row in rows]
    if not any(map(text_of, block[0])) or not any(map(text_of, block[-1])):
        return None
    if sheet.tall.get(rows.start, 0) > rows.start + 1:
        block = [cells for cells in block if any(map(text_of, cells))]
    if len(block) > 1 and _is_preamble(block, matcher):
        return None
    headings, above = {}, ""
    spans = {
        position: text_of(block[0][across.start])
        for across in sheet.spans.get(rows.start, ())
        for position in across
    }
    over = rows.start - 1
    from_above = {
        across.start: text_of(sheet.rows[over][across.start])
        for down, across in (sheet.merged if sheet.tall.get(over) == rows.stop else ())
        if down == range(over, rows.stop)
    }
    for position, cells in enumerate(zip(*block, strict=True)):
        texts = [text_of(cell) for cell in cells]
        texts[0] = texts[0] or from_above.get(position, "")
        if spread and spans:
            texts[0] = texts[0] or spans.get(position, "")
        elif spread and any(texts[1:]):
            above = texts[0] = texts[0] or above
        else:
            above = ""
        if any(texts) and not _belongs_to_detail(block, position):
            bracketed = (
                f"({text})" if i and len(text) < 3 else text for i, text in enumerate(texts) if text
            )
            headings[position] = " ".join(bracketed)
    matches = {at: matcher.match(heading, at) for at, heading in headings.items()}
    header = _Header(rows, headings, matches)
    known = header.known
    readings = [match for match in known if match.field.reading]
    below = next(filter(text_of, sheet.rows[rows.stop]), "") if rows.stop < len(sheet.rows) else ""
    if len(headings) == 2 and len(readings) == 1 and _is_a_detail(matcher, below):
        return None  # "Preparation | moist" is one of a list of details.
    # "Sample | Bulk 1" is a detail, although "bulk" alone could head a column.
    convincing = sum(m.field.kind != "text" for m in known) > 1 or any(
        m.strays < 0 or not m.meanings.isdisjoint(QUANTITIES) for m in readings
    )
    return header if len(known) >= 2 and readings and convincing else None


def _is_preamble(block: list[list[Cell]], matcher: Matcher) -> bool:
    """Whether the top row is a title or a detail, which must not colour the headings under it."""
    top = [(at, text) for at, cell in enumerate(block[0]) if (text := text_of(cell))]
    if any(
        re.search(
            r":|=\s*\d|^\W*[±≥>]|^\d[\d.-]* ?%|\d ?@|\d\d ?%(?: of .*\d|.*\d\d ?%)", text_of(cell)
        )
        for cells in block[:-1]
        for cell in cells
    ):
        return True
    under_it = [text for cell in block[-1] if (text := text_of(cell))]
    if len(under_it) > 3 and text_of(block[-1][0]) and any(map(_is_a_labelled_value, block[:-1])):
        return True
    if _NO_HEADING.match(text_of(block[-1][0])) and (len(under_it) == 1 or len(under_it[0]) < 15):
        return True
    if len(top) == 1 and len(top[0][1]) > _LONGEST_SPANNING:
        return True
    if not any(map(text_of, block[1])):
        return True
    for at, text in top:
        own, joined = (
            matcher.schema.match(f"{start} {text_of(block[-1][at])}") for start in ("", text)
        )
        names = own and own.field.name in ("test", "sample", "specimen") and at == 0
        states = own and own.field.kind == "text" and _A_STATED_FIGURE.search(text)
        if states or (names and joined and joined.field.kind != "text"):
            return True
    at, text = top[0]
    under = label_match(matcher.schema, block[1][at])
    complete = under is not None and (under.field.kind == "text" or under.field.reading)
    over_them_all = len(under_it) > 3 and not any(map(text_of, block[-1][:at]))
    if over_them_all and not ((own := matcher.schema.match(text)) and own.field.reading):
        complete, at = True, 0
    return len(top) == 1 and ((complete and at == 0) or is_number(text))


def _is_a_labelled_value(cells: list[Cell]) -> bool:
    """Such as "Project | Wattle Grove" or "Specification | 95 % Std", with no colon."""
    texts = list(map(text_of, cells))
    return bool(texts[1] and not any(texts[2:]) and _OF_THE_JOB.fullmatch(texts[0]))


def _is_a_detail(matcher: Matcher, cell: Cell) -> bool:
    return is_label(matcher.schema, cell) and not matcher.by_hand


def _is_value(cell: Cell) -> bool:
    return is_number(cell) and not PLUS_SIEVE.match(text_of(cell))


def _belongs_to_detail(block: list[list[Cell]], position: int) -> bool:
    """A number, or the label just before one, or a label with a colon that stands apart."""
    for cells in block:
        cell, following = cells[position], cells[position + 1 : position + 2]
        if _is_value(cell) or (text_of(cell) and following and _is_value(following[0])):
            return True
        if text_of(cell).endswith(":") and following and text_of(following[0])[:1].isdigit():
            return True
        apart = position > 0 and not text_of(cells[position - 1])
        if apart and ":" in text_of(cell):
            return True
    return False


_A_FIGURE = re.compile(r"(?i)\W*(?:m(?:in|ax)\w*\W*)?\d")


def _best_header(
    sheet: Sheet, start: int, matcher: Matcher, exactly: bool = False
) -> _Header | None:
    """The best headings that begin at `start` or, if some do, just below it."""
    best = None
    for first in range(start, start + (1 if exactly else _DEEPEST_HEADING)):
        # Merged down over several rows, headings may have a row of units under them too.
        deepest = max(_DEEPEST_HEADING, min(sheet.tall.get(first, 0) - first + 1, _TALLEST_HEADING))
        for depth in range(1, min(deepest, len(sheet.rows) - first) + 1):
            rows = range(first, first + depth)
            if best and first >= best.rows.stop:
                break
            for spread in (False, True)[:depth]:
                header = _header(sheet, rows, matcher, spread)
                if header and (best is None or header.merit > best.merit):
                    best = header
        if best is None:
            return None
    return best


def find_tables_down(sheet: Sheet, matcher: Matcher) -> list[Table]:
    tables: list[Table] = []
    row = searched = 0
    while row < len(sheet.rows) and searched < LONGEST_PREAMBLE:
        filled = any(map(text_of, sheet.rows[row]))
        header = _best_header(sheet, row, matcher) if filled else None
        if header is None:
            row, searched = row + 1, searched + filled
            continue
        table = _table_under(sheet, header, matcher)
        tables.append(table)
        row, searched = table.rows.stop, 0
    if not tables and matcher.by_hand:
        return _without_headings(sheet, matcher)
    return tables


def _without_headings(sheet: Sheet, matcher: Matcher) -> list[Table]:
    """Bare numbers, whose columns the user named by letter."""
    matches = {at: matcher.match("", at) for at in range(len(sheet.rows[0]))}
    header = _Header(range(0), dict.fromkeys(matches, ""), matches)
    return (
        [_table_under(sheet, header, matcher)] if any(m.field.reading for m in header.known) else []
    )


def _table_under(sheet: Sheet, header: _Header, matcher: Matcher) -> Table:
    sorter = LineSorter(matcher.schema, header.matches)
    lines: list[int] = []
    doubtful: list[int] = []
    unused, pages = [], []
    ended = False
    for row in range(header.rows.stop, len(sheet.rows)):
        cells = sheet.rows[row]
        kind = sorter.kind_of(cells)
        if (
            kind == "footer"
            and lines[-1:] == [row - 1]
            and _names_a_specimen(sheet, row, lines, sorter)
        ):
            kind = "data"
        if kind == "data" and ended and _is_under_a_label(sheet, row, matcher):
            kind = "footer"
        if kind == "data" and (lines or not numbers_the_columns(cells)):
            # Text between two lines of data is a line with a fault, not a footer.
            lines += [*(r for r in doubtful if _holds_several(sheet.rows[r], header)), row]
            doubtful, ended = [], False
        elif kind in ("doubtful", "footer") and _starts_another(sheet, row, header, matcher):
            if ended or not _repeats(sheet, row, header):
                break
            pages.append(row)
        elif kind == "doubtful":
            doubtful.append(row)
            ended = True
        elif kind == "unused":
            unused.append(row)
            ended = ended or any(len(text_of(cell)) > 3 for cell in cells)
        else:
            ended = True
    if lines:
        lines += [
            r for r in doubtful[:1] if r == lines[-1] + 1 and _holds_several(sheet.rows[r], header)
        ]
    chosen = [sheet.rows[row] for row in lines]
    columns = [
        Column(heading, header.matches[at], at, [cells[at] for cells in chosen])
        for at, heading in header.headings.items()
    ]
    table = Table(
        sheet.name,
        columns,
        lines,
        range(header.rows.start, lines[-1] + 1 if lines else header.rows.stop),
        pages=pages,
        struck=sheet.struck,
    )
    if empty := [str(row + 1) for row in unused if all(map(_is_filler, sheet.rows[row]))]:
        table.notes.append(f"Rows with no readings were skipped: {listed(empty)}.")
    if pages:
        table.notes.append(
            f"The headings are repeated in row {listed([str(r + 1) for r in pages])}."
        )
    if sheet.comma_separated:
        _mark_split_numbers(table, chosen, max(header.headings) + 1)
    return table


def _is_under_a_label(sheet: Sheet, row: int, matcher: Matcher) -> bool:
    """Each of its few figures has the name of a detail right above it."""
    filled = [at for at, cell in enumerate(sheet.rows[row]) if text_of(cell)]
    labels = (label_match(matcher.schema, sheet.rows[row - 1][at]) for at in filled)
    return all(match and not match.field.reading and match.field.kind != "text" for match in labels)


def _names_a_specimen(sheet: Sheet, row: int, lines: list[int], sorter: LineSorter) -> bool:
    """Whether "Optimum" is one label among others such as "Dry 2" and "Wet 1", not a result."""
    at = next(at for at, cell in enumerate(sheet.rows[row]) if text_of(cell))
    if row + 1 == len(sheet.rows) or sorter.kind_of(sheet.rows[row + 1]) != "data":
        return False
    labels = [text_of(sheet.rows[r][at]) for r in (*lines[-3:], row + 1)]
    return (
        bool(re.match(r"(?i)opt|peak", text_of(sheet.rows[row][at])))
        and len(set(labels)) == len(labels)
        and all(label and not is_number(label) for label in labels)
    )


def _is_filler(cell: Cell) -> bool:
    return len(text_of(cell)) <= 3 or is_number(cell) or text_of(cell).startswith("#")


def _holds_several(cells: list[Cell], header: _Header) -> bool:
    readings = [at for at, match in header.matches.items() if match and match.field.reading]
    texts = [text for at in readings if (text := text_of(cells[at]))]
    figures = [
        text
        for text in texts
        if re.search(r"\d", text) and not re.match(r"[(\[=]|[A-Za-zρ]{1,2}\d$", text)
    ]
    return len(texts) >= min(2, len(readings)) and bool(figures) and not any(map(find_unit, texts))


def _repeats(sheet: Sheet, row: int, header: _Header) -> bool:
    return len(header.rows) == 1 and sheet.rows[row] == sheet.rows[header.rows.start]


def _starts_another(sheet: Sheet, row: int, header: _Header, matcher: Matcher) -> bool:
    """New headings, even of a table that is not ours, such as one for the ZAV line."""
    cells = sheet.rows[row]
    if _best_header(sheet, row, matcher, exactly=True):
        return True
    worded = [cells[at] for at in header.headings if not _A_FIGURE.match(text_of(cells[at]))]
    labels = [match for cell in worded if (match := label_match(matcher.schema, cell))]
    return (
        len(labels) > 1
        and any(m.field.reading or m.field.kind in ("density", "percent") for m in labels)
        and not any(map(is_number, cells))
    )


def _mark_split_numbers(table: Table, lines: list[list[Cell]], beyond: int) -> None:
    """An unquoted 12,5 in a comma-separated file shifts every cell after it."""
    if not lines or beyond >= len(lines[0]):
        return
    for index, cells in enumerate(lines):
        if text_of(cells[beyond])[:1].isdigit():
            table.faults[index] = (
                "There are more values than headings, as when a number such as 12,5 or 1,850 is "
                "split at its comma. Put such numbers in quotes, or give the extra column a "
                "heading."
            )


def _details_of_part(details: list[Detail], own: range, starts: list[int]) -> list[Detail]:
    """Those that stand over a part, and those that only the first part has over it."""
    repeated = {
        (d.match.field.name, d.row if d.match.field.name[0] == "_" else 0)
        for d in details
        if d.column >= starts[1]
    }
    return [
        d
        for d in details
        if d.column in own
        or (
            d.column < starts[1]
            and d.match.field.name != "sample"
            and (d.match.field.name, d.row if d.match.field.name[0] == "_" else 0) not in repeated
        )
    ]


def split_side_by_side(table: Table, sheet: Sheet) -> list[Table]:
    """Tests laid next to each other, each with the same set of columns."""
    readings = [column for column in table.columns if column.match and column.match.field.reading]
    counts = Counter(column.name for column in readings)
    repeats = min(counts.values())
    names = [column.name for column in readings]
    size = len(names) // repeats
    if repeats < 2 or size < 2 or names != names[:size] * repeats:
        return [table]
    lead = readings[0].position - table.columns[0].position
    repeated_lead = len(table.named(table.columns[0].name)) == repeats and table.columns[0].match
    starts = [column.position - (lead if repeated_lead else 0) for column in readings[::size]]
    parts: list[Table] = []
    for start, stop in zip(starts, [*starts[1:], len(sheet.rows[0])], strict=True):
        own = [column for column in table.columns if start <= column.position < stop]
        kept = [
            i
            for i in range(len(table.lines))
            if any(text_of(c.cells[i]) for c in own if c in readings)
        ]
        columns = [Column(c.heading, c.match, c.position, [c.cells[i] for i in kept]) for c in own]
        above = sheet.rows[max(table.rows.start - 1, 0)][start:stop]
        title = next(filter(None, map(text_of, above)), "")
        lines = [table.lines[i] for i in kept]
        faults = {new: table.faults[old] for new, old in enumerate(kept) if old in table.faults}
        parts.append(
            Table(
                table.sheet,
                columns,
                lines,
                table.rows,
                title=title,
                notes=list(table.notes),
                faults=faults,
                struck=table.struck,
                details=_details_of_part(table.details, range(start if parts else 0, stop), starts),
            )
        )
    return parts
