"""The tables and labelled values on a sample's sheet, whichever way its tables run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import takewhile

from proctorlab.reading.cells.grid import Cell, Sheet, address, is_blank, is_number, text_of
from proctorlab.reading.meaning.schema import IGNORED, Match
from proctorlab.reading.sample.fields import FIELDS, KEPT, TEXTS
from proctorlab.reading.sample.titles import is_value, titles_of
from proctorlab.reading.sample.words import (
    NON_PLASTIC,
    match_of,
    section_named,
    sieve_of_heading,
    without_its_symbol,
)
from proctorlab.reading.tables.ledger import Ledger
from proctorlab.reading.tables.lines import Matcher
from proctorlab.reading.tables.mapping import CellMapping
from proctorlab.reading.tables.table import Column, Detail, Table
from proctorlab.sample.sieves import BY_NUMBER, size_named
from proctorlab.units import find_unit

Spot = tuple[int, int]
_DEEPEST_HEADING, _FARTHEST_VALUE, _ROWS_OF_HEADINGS = 3, 8, 5000
_LONGEST_VALUE = 30
_NAMES = ("sample", "location", "depth")
_SPANNING = ("size", "oversize_sieve", KEPT)
_MAY_REPEAT = ("passing", "cone", "dry_density", KEPT, "line")
_OF_ONE_FIGURE = ("strip", "target", "loosest", "densest", "plastic")
_STATE = re.compile(r"(?i)^(?:retained|passing|oversize|undersize|loose|dense)")
ASIDE = re.compile(r"(?i)\W*(?:totals?|sum|average|mean|avg|specs?|specification)\b.{0,30}")
PAN = re.compile(
    r"(?i)\W*(?:washed (?:through|out).{0,20}|pan|receiver|fondo|bottom|base|"
    r"(?:total )?(?:passing|<|-) ?(?:no\.? ?|#)?[\d.]+ ?"
    r"\w{0,2}(?:\W*m\d)?)\W*"
)
SPLIT = re.compile(r"(?i)\W*(?:mass )?(?:riffled|quartered|split)")


@dataclass(slots=True)
class Block:
    table: Table
    section: str
    sizes: dict[Column, float] = field(default_factory=dict)
    """For columns that are each of one sieve."""


class Page:
    """One sheet. Each step enters what it takes in the ledger, so no later one takes it again."""

    def __init__(self, sheet: Sheet, matcher: Matcher, taken: set[Spot]) -> None:
        self.sheet, self.ledger = sheet, Ledger(sheet)
        self._matcher, self._mapping = matcher.on(sheet.name), CellMapping(matcher.by_hand)
        self._rows = [list(cells) for cells in sheet.rows]
        self.details: list[Detail] = []
        self._take(taken)
        for rows, columns, match in self._mapping.on(sheet):
            spots = [(row, at) for row in rows for at in columns]
            if match.field.name != IGNORED and not match.field.reading:
                row, at = spots[-1]
                self.details.append(Detail(match, sheet.rows[row][at], address(row, at), row, at))
            self._take(() if match.field.reading else spots)
        self.titles = dict(titles_of(self._rows[:_ROWS_OF_HEADINGS]))
        self.details += self._pairs_of_columns()
        self.blocks = [
            block
            for across, anchored in ((False, True), (True, True), (False, False))
            for block in self._blocks(across, anchored)
        ]
        self.details += self._details()

    def _take(self, spots: "set[Spot] | list[Spot] | tuple[Spot, ...]") -> None:
        self.ledger.enter(spots, "used")
        for row, at in spots:
            self._rows[row][at] = ""

    def _pairs_of_columns(self) -> Iterator[Detail]:
        """A table with a column to each of two states: retained and passing, or loose and dense."""
        for row, cells in enumerate(self._rows[:_ROWS_OF_HEADINGS]):
            section = self.section_at(row, 0) if any(map(text_of, cells)) else ""
            states = [at for at, cell in enumerate(cells) if at and _STATE.search(text_of(cell))]
            if (
                section not in ("oversize", "index")
                or len(states) != 2
                or any(map(is_number, cells))
            ):
                continue
            for line in takewhile(lambda n: any(self._rows[n]), range(row + 1, len(self._rows))):
                label = " ".join(map(text_of, self._rows[line][: states[0]]))
                for at in (at for at in states if is_number(self._rows[line][at])):
                    state = re.sub(r"(?i) on.*| \W*\d.*| no\b.*", "", text_of(cells[at]))
                    if match := match_of(f"{state} {label}", section):
                        yield Detail(
                            match, self._rows[line][at], address(line, at), line, at, label
                        )
                        self._take([(line, at)])
            self._take([(row, at) for at in states])

    def section_at(self, row: int, column: int) -> str:
        """By the last title above it; or by its own column's, where tests stand side by side."""
        above = [spot for spot in self.titles if spot[0] <= row]
        reach = [s for s in above if s[1] <= column + 1 or sum(o[0] == s[0] for o in above) == 1]
        own = [spot for spot in reach if abs(spot[1] - column) <= 2]
        if own and all(any(map(text_of, cells)) for cells in self.sheet.rows[own[-1][0] : row]):
            return self.titles[own[-1]]
        return self.titles[reach[-1]] if reach else section_named(self.sheet.name)

    def _match(self, heading: str, position: int, across: bool, section: str) -> Match | None:
        if self._matcher.by_hand and self._matcher.taught(heading, position, across):
            return self._matcher.match(heading, position, across)
        return match_of(heading, section)

    def _blocks(self, across: bool, anchored: bool) -> Iterator[Block]:
        view = [list(own) for own in zip(*self._rows, strict=True)] if across else self._rows
        for top, cells in enumerate(view[: min(_ROWS_OF_HEADINGS, len(view) - 1)]):
            for run in self._runs(cells, top, across):
                for block in self._blocks_under(view, top, run, across, anchored):
                    table = block.table
                    spots = [
                        table.cell_of(c, i) for c in table.columns for i in range(len(table.lines))
                    ]
                    heads = range(top, table.lines[0])
                    spots += [
                        (c.position, n) if across else (n, c.position)
                        for c in table.columns
                        for n in heads
                    ]
                    self._take(spots)
                    for row, at in spots if across else ():
                        view[at][row] = ""
                    yield block

    def _runs(self, cells: list[Cell], top: int, across: bool) -> Iterator[list[int]]:
        """Neighbours that could all be headings."""
        covered = {
            at
            for rows, columns in self.sheet.merged
            if top in (columns if across else rows)
            for at in (rows if across else columns)
        }
        if not across and top + 1 < len(self._rows) and _is_heading(under := self._rows[top + 1]):
            # A text file cannot merge a heading over those beneath it.
            covered |= {at for at, cell in enumerate(under) if text_of(cell)}
        # A row of bare sizes is one of headings if it goes on to the finest sieve.
        has_sizes = not across and any(text_of(cell) in ("0.075", "0.063") for cell in cells)
        has_sizes = has_sizes and sum(text_of(cell) in _BARE_SIZES for cell in cells) > 2
        run: list[int] = []
        for at, cell in enumerate([*cells, 0.5]):
            text = text_of(cell)
            is_title = across and (at, top) in self.titles
            is_words = text and (
                not is_number(cell) or size_named(text) or (has_sizes and at < len(cells))
            )
            if is_words and not is_title:
                run.append(at)
            elif text or (run and at not in covered and (not across or at - run[-1] > 1)):
                yield from [run] * (len(run) > 1)
                run = []

    def _blocks_under(
        self, view: list[list[Cell]], top: int, run: list[int], across: bool, anchored: bool
    ) -> Iterator[Block]:
        span = range(run[0], run[-1] + 1)
        lower = list(
            takewhile(
                lambda line: _is_heading(
                    [*line[span.start : span.stop], *takewhile(text_of, line[span.stop :])]
                ),
                view[top + 1 : top + _DEEPEST_HEADING],
            )
        )
        section = self.section_at(*((run[0], top) if across else (top, run[0])))
        if lower and not across and _is_a_detail_over(view[top][span.start], lower[0][span.start]):
            return
        while (
            lower
            and not across
            and span.stop < len(view[top])
            and text_of(lower[0][span.stop])
            and not text_of(view[top][span.stop])
        ):
            span = range(span.start, span.stop + 1)
        if across and not section:
            section = next((own for s, own in reversed(self.titles.items()) if s[0] <= run[-1]), "")
        blocks, spanning = [Block(Table(self.sheet.name, [], [], span, across), section)], ""
        for at in span:
            parts = [text for line in lower if (text := text_of(line[at]))]
            parts = [
                f"({own})" if len(own) < 4 else own for own in parts if len(own) < 9 or not across
            ]
            spanning = text_of(view[top][at]) or spanning * (bool(parts) and not across)
            if heading := " ".join([spanning, *parts]).strip():
                column, size = self._column(heading, parts, at, across, section)
                names = {own.name for own in blocks[-1].table.columns}
                is_next = (
                    column.name == "size" and "size" in names and names & {"passing", "retained"}
                )
                if is_next or (
                    across
                    and not size
                    and column.match
                    and column.name not in _MAY_REPEAT
                    and blocks[-1].table.named(column.name)
                ):
                    blocks.append(Block(Table(self.sheet.name, [], [], span, across), section))
                blocks[-1].table.columns.append(column)
                blocks[-1].sizes |= {column: size} if size else {}
        for block in blocks:
            for column in block.table.named("size") * (len(block.sizes) > 1):
                column.match = Match(FIELDS["sample"])  # It heads the sieves, and names the rest.
            if _could_be_a_table(block, anchored) and _fill(block, view, top + 1 + len(lower)):
                yield from [block] * _could_be_a_table(block, anchored)

    def _column(
        self, heading: str, parts: list[str], at: int, across: bool, section: str
    ) -> tuple[Column, float | None]:
        bare = heading.split()[-1].strip("()")
        sized = sieve_of_heading(f"{heading} mm" if bare in _BARE_SIZES else heading)
        match = self._match(sized[1] or "passing" if sized else heading, at, across, section)
        if parts and not sized and (match is None or match.field.name in _SPANNING):
            # A heading that spans several columns may say less than each one's own.
            match = self._match(" ".join(parts).strip("()"), at, across, section) or match
        if (sized and match and match.field.name in ("fines", "passing")) or (sized and not match):
            match = Match(FIELDS["passing"])
        if match and match.field.name == "oversize_sieve" and not (across or "ersize" in heading):
            match = replace(match, field=FIELDS["size"])
        return Column(heading, match, at, []), sized and sized[0]

    def _details(self) -> Iterator[Detail]:
        for row, cells in enumerate(self._rows[:_ROWS_OF_HEADINGS]):
            for at in range(len(cells)):
                if isinstance(cells[at], str) and cells[at] and not is_number(cells[at]):
                    yield from self._detail_at(row, at)

    def _detail_at(self, row: int, at: int) -> Iterator[Detail]:
        cells, section = self._rows[row], self.section_at(row, at)
        label, _, inside = (
            own.strip()
            for own in re.sub("=", ":", without_its_symbol(text_of(cells[at]))).rpartition(":")
        )
        label, inside = (label, inside) if label else (inside, "")
        after = [
            n for n in range(at + 1, min(at + _FARTHEST_VALUE, len(cells))) if text_of(cells[n])
        ]
        match = self._match(label, -2, False, section)
        if match and match.field.kind != "text" and not is_value(inside):
            inside = ""
        spots = [] if inside else after[:1]
        if match and match.field.kind != "text" and after[1:] and not is_value(cells[after[0]]):
            # A unit or a symbol may stand between.
            spots = after[:2] if len(text_of(cells[after[0]])) < 7 and not inside else spots
        value: Cell = inside or (cells[spots[-1]] if spots else "")
        is_a_label = not is_value(value) and (
            text_of(value).endswith(":")
            or _is_label(value)
            or (match and match.field.kind != "text" and section_named(text_of(value)))
        )
        if sized := sieve_of_heading(label):
            match = Match(FIELDS["passing"]) if {"passing", "fines"} & {*sized[1].split()} else None
        if not match or not text_of(value) or (is_a_label and not inside):
            return
        is_a_figure = is_value(value) or is_blank(value) or re.search(r"[\d#]", text_of(value))
        if match.field.kind != "text" and (not is_a_figure or len(text_of(value)) > _LONGEST_VALUE):
            return
        units = (find_unit(text_of(cells[n]).strip("()[]")) for n in after[: len(spots) + 1])
        if unit := next((own for own in units if own and own.kind == match.field.kind), None):
            match = replace(match, unit=match.unit or unit)
        self._take([(row, at), *((row, n) for n in spots)])
        where = (row, spots[-1] if spots else at)
        if not is_blank(value):
            yield Detail(match, value, f'{address(*where)}, "{label[:60]}"', *where, label)


_BARE_SIZES = {
    f"{size:g}"
    for size in (*BY_NUMBER.values(), 75, 63, 50, 37.5, 28, 25, 20, 19, 14, 12.5, 10, 9.5, 6.3, 5)
}


def _is_label(cell: Cell) -> bool:
    text = text_of(cell)
    match = None if is_value(cell) or re.search(r"\d", text[-3:]) else match_of(text)
    return match is not None and match.field.name not in (KEPT, "line") and len(text) < 45


def _is_a_detail_over(cell: Cell, under: Cell) -> bool:
    """Such as "Sample", with its name beside it, just above a table's own headings."""
    ours, theirs = match_of(text_of(cell)), match_of(text_of(under))
    return bool(ours and ours.field in TEXTS and theirs and theirs.field not in TEXTS)


def _is_heading(cells: list[Cell]) -> bool:
    """Whether it goes on with the headings above: their units, or their second halves."""
    texts = [text for cell in cells if (text := text_of(cell))]
    sizes = sum(text in _BARE_SIZES or bool(size_named(text)) for text in texts)
    is_worded = sizes not in (1, 2) and not any(is_value(t) and not size_named(t) for t in texts)
    return bool(texts) and (sizes == len(texts) > 2 or is_worded)


def _could_be_a_table(block: Block, anchored: bool) -> bool:
    fields = [c.match.field for c in block.table.columns if c.match and c.name != IGNORED]
    figures = [own for own in fields if own.kind != "text"]
    if fields and fields[0].name == "split_sieve":
        return False  # A label, with a sieve for its value.
    is_a_list = any(own.name in _NAMES for own in fields) and len(block.table.lines) != 1
    is_anchored = any(own.reading for own in figures) or is_a_list
    is_anchored |= block.section in ("loosest", "densest") and bool(block.table.named("line"))
    is_sized = bool(block.table.named("size")) and len(block.table.columns) > 1
    is_of_trials = block.section in _OF_ONE_FIGURE and len(fields) > 1
    return (len(figures) > 1 or is_sized or (is_of_trials and bool(figures))) and (
        is_anchored or not anchored
    )


def _fill(block: Block, view: list[list[Cell]], start: int) -> bool:
    """Gives it its lines, and leaves out the labels that only stand near it."""
    table = block.table
    figures = [c for c in table.columns if c.match and c.match.field.kind != "text"]
    is_a_list = any(map(table.named, ("sample", "liquid_limit"))) and not table.across
    leading = [c for c in figures if c.match and (c.match.field.reading or is_a_list)] or figures
    blanks, waiting = 0, False
    for line in range(start, len(view)):
        cells = [view[line][column.position] for column in leading]
        texts = [text for column in table.columns if (text := text_of(view[line][column.position]))]
        # A list goes on past samples that have no results yet.
        is_named = is_a_list and any(text_of(view[line][c.position]) for c in table.named("sample"))
        if not (table.lines or table.across or waiting) and line > start + _DEEPEST_HEADING:
            break
        if len(texts) == 1 and table.lines and not table.across and section_named(texts[0]):
            break
        is_of_a_split = table.named("size") and texts and SPLIT.match(texts[0])
        labels = [
            c
            for c in (*cells, *texts[:1] * (not table.across))
            if _is_label(c)
            and not (table.named("size") and PAN.fullmatch(text_of(c)))
            and not (ASIDE.fullmatch(text_of(c)) or size_named(text_of(c)))
        ]
        labels += [text for text in texts[:1] if table.named("blows") and sieve_of_heading(text)]
        names_a_limit = table.named("line") and any(map(is_number, cells))
        if (
            labels
            and not is_of_a_split
            and not (names_a_limit and section_named(text_of(labels[0])))
        ):
            break
        has_figures = any(is_value(c) or re.search(r"[\d#]", text_of(c)) for c in cells)
        has_figures &= len(texts) > 1 or len("".join(texts).split()) < 4  # Or it is a title.
        has_figures &= not (table.named("size") and any(map(NON_PLASTIC.fullmatch, texts)))
        ahead = view[line][leading[0].position :][:3] if leading else []
        if not (table.lines or table.across) and list(map(text_of, ahead)) == ["1", "2", "3"]:
            break  # They number the trials of a table that runs across.
        is_begun = table.lines or has_figures or table.across or is_named or table.named("line")
        if texts and not is_begun:
            break
        waiting = is_named
        blanks = 0 if has_figures or is_named else blanks + (not texts or not table.named("line"))
        if blanks > (3 if table.across else 1):
            break
        table.lines += [line] * has_figures
    for column in table.columns:
        column.cells = [view[line][column.position] for line in table.lines]
    if table.across:
        table.columns = [column for column in table.columns if _is_of_the_lines(block, column)]
        block.sizes = {own: size for own, size in block.sizes.items() if own in table.columns}
    return any(is_value(cell) for column in figures for cell in column.cells)


def _is_of_the_lines(block: Block, column: Column) -> bool:
    filled = [cell for cell in column.cells if text_of(cell)]
    if column in block.sizes and len(filled) < min(2, len(column.cells)):
        return False  # One sieve's result, under a table of trials.
    if len(column.cells) == 1 and not filled:
        return False  # A title over a label.
    if column.name in ("temperature", "volume") and len(filled) == 1 < len(column.cells):
        return False  # It is for all the trials.
    if column.match and column.match.field.reading:
        return True
    names = [cell for own in block.table.named("sample") for cell in own.cells if text_of(cell)]
    is_a_list = len(names) == len(block.table.lines) > 1 and not any(map(_is_label, names))
    has_labels = any(text_of(c).endswith(":") or _is_label(c) for c in filled)
    return is_a_list or column.name in (KEPT, "line") or (len(filled) > 1 and not has_labels)
