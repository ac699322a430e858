"""A layout, from a file and what the user has said of it."""

import re
from collections.abc import Iterator
from dataclasses import replace

import msgspec

from proctorlab.errors import InputError, quoted
from proctorlab.reading.cells.grid import is_number, text_of
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.curves import read_tests
from proctorlab.reading.field import read_field_sheet
from proctorlab.reading.layouts.fitting import (
    Spot,
    headings_beside,
    is_words,
    label_key,
    labelled_figures,
    with_layout,
    words_by_key,
    words_within,
)
from proctorlab.reading.layouts.guards import doubts_in, qualifiers
from proctorlab.reading.layouts.record import (
    Holds,
    Layout,
    Part,
    layout_text,
    new_layout,
    schema_of,
)
from proctorlab.reading.meaning.schema import IGNORED, Match
from proctorlab.reading.sheet_maps import SheetMap, sheet_maps
from proctorlab.reading.tables.lines import Matcher
from proctorlab.reading.tables.mapping import CellMapping, value_spot
from proctorlab.reading.tables.table import Column, Table

_MOST_LABELS = 120
_NO_LABELS = (
    "A layout knows a form by its labels, and {what} has none. Type a heading there, and try again."
)


def layout_of(source: Source, holds: Holds, options: ReadOptions) -> str:
    """The text of a layout by which this file reads just as it does now."""
    maps = [own for own in sheet_maps(source, holds, options) if own.tables]
    if not maps:
        raise InputError(f"{source.name}: A layout needs a sheet on which a table was read.")
    _, options, _ = with_layout([own.sheet for own in maps], options, holds)
    wanted = _outcome(source, holds, options)
    # What the arithmetic found is kept too, so that the form reads when it shows too little.
    for own in maps:
        for reckoned_too in (True, False):
            text = layout_text(_Form(own, holds, options).layout(reckoned_too))
            saved = Source("layout.toml", text.encode())
            again = replace(
                options, columns={}, decimal=None, dates=None, layouts=(saved,), remembered=()
            )
            if _outcome(source, holds, again) == wanted:
                return text
    raise InputError(
        f"{source.name}: No layout was saved, since none would read the file as it was read now. "
        "A layout is of one sheet: keep the form and its details on one, and try again."
    )


def _outcome(source: Source, holds: Holds, options: ReadOptions) -> object:
    try:
        if holds == "curves":
            tests = read_tests(source, options)
            return [([s.reduce() for s in t.specimens], t.soil, t.method, t.id) for t in tests]
        log = read_field_sheet(source, options)
    except InputError as error:
        return str(error)
    return [
        (t.id, t.readings, [s[:3] for s in t.stated], [f.code for f in t.findings])
        for t in log.tests
    ]


def _spelled(match: Match) -> str:
    unit = match.unit.symbol if match.unit and match.unit.symbol != "%" else ""
    return match.field.name + f":{unit}" * bool(unit)


class _Form:
    def __init__(self, found: SheetMap, holds: Holds, options: ReadOptions) -> None:
        self._map, self._sheet, self._holds, self._options = found, found.sheet, holds, options
        self._matcher = Matcher.of(schema_of(holds), options).on(found.sheet.name)
        self._words = words_by_key(found.sheet)
        self._values = {
            value_spot(found.sheet, rows[0], columns[0], match)
            for rows, columns, match in CellMapping(self._matcher.by_hand).on(found.sheet)
            if match.field.name != IGNORED
        } | {(detail.row, detail.column) for detail in found.details if len(detail.cells) > 1}

    def layout(self, reckoned_too: bool) -> Layout:
        parts = [*self._lines(reckoned_too), *self._cells(reckoned_too)]
        parts = list(dict.fromkeys(parts))
        needed = (part.label for part in parts if part.where != "cell" or part.holds != IGNORED)
        beside = headings_beside(parts, self._sheet, self._words) if self._holds == "curves" else ()
        texts = (*needed, *self._labels(), *map(text_of, beside))
        labels = {label_key(text): text for text in texts}
        if not labels:
            raise InputError(_NO_LABELS.format(what="this one"))
        layout = new_layout(self._holds, list(labels.values())[:_MOST_LABELS], parts)
        return msgspec.structs.replace(
            layout, decimal=self._options.decimal, dates=self._options.dates
        )

    def _text(self, spot: Spot) -> str:
        return text_of(self._sheet.rows[spot[0]][spot[1]])

    def _labels(self) -> Iterator[str]:
        """The form's own words, and none that were filled in."""
        for table in self._map.tables:
            for column in table.columns:
                yield from map(self._text, self._map.heading_cells(table, column))
        for detail in (detail for detail in self._map.details if len(detail.cells) > 1):
            yield from [self._text(detail.cells[0])] * is_words(self._text(detail.cells[0]))
        texts = (self._text(spots[0]) for spots in self._words.values())
        yield from (text for text in texts if text.endswith(":"))
        top = min((table.rows.start for table in self._map.tables), default=0)
        if self._holds == "curves":
            yield from (label for label, _ in labelled_figures(self._sheet, top + 3))

    def _part(self, anchor: Spot, spot: Spot, where: str, holds: str, **more: object) -> Part:
        namesakes = self._words[label_key(self._text(anchor))]
        known = {
            "label": self._text(anchor),
            "where": where,
            "holds": holds,
            "which": namesakes.index(anchor) + 1,
            "of": len(namesakes),
            "right": (spot[1] - anchor[1]) * (where != "row"),
            "down": (spot[0] - anchor[0]) * (where != "column"),
        }
        if holds != IGNORED:
            known["words"] = sorted(qualifiers(self._sheet, where, anchor, spot))
        return msgspec.convert(known | more, Part)

    def _lines(self, reckoned_too: bool) -> Iterator[Part]:
        for table in self._map.tables[:1] if self._repeats() else self._map.tables:
            for column in table.columns:
                taught = self._matcher.taught(column.heading, column.position, table.across)
                found = column.match if column.match and column.match.reckoned else None
                if match := taught or (
                    found if reckoned_too and column.name not in ("kept", IGNORED) else None
                ):
                    part = self._line(table, column, _spelled(match))
                    if match.field.name != IGNORED:
                        yield part
                    elif any(map(text_of, column.cells)):  # An empty one may yet hold anything.
                        said = doubts_in(column.cells) if self._holds == "field" else ()
                        yield msgspec.structs.replace(part, words=tuple(sorted(said)))

    def _repeats(self) -> bool:
        return len({tuple(c.heading for c in table.columns) for table in self._map.tables}) == 1

    def _line(self, table: Table, column: Column, holds: str) -> Part:
        """By the rarest words in its heading, or else in the nearest heading."""
        for near in (
            column,
            *sorted(table.columns, key=lambda c: abs(c.position - column.position)),
        ):
            spots = [
                s
                for s in self._map.heading_cells(table, near)
                if label_key(self._text(s)) in self._words
            ]
            if spots:
                anchor = min(
                    spots,
                    key=lambda s: (len(self._words[label_key(self._text(s))]), -len(self._text(s))),
                )
                part = self._part(
                    anchor, table.cell_of(column, 0), "row" if table.across else "column", holds
                )
                copies = len(self._map.tables) if self._repeats() else 1
                each = part.of // copies if part.of % copies == 0 else part.of
                return msgspec.structs.replace(part, of=each) if part.which <= each else part
        raise InputError(_NO_LABELS.format(what=table.label(column)))

    def _cells(self, reckoned_too: bool) -> Iterator[Part]:
        for rows, columns, match in CellMapping(self._matcher.by_hand).on(self._sheet):
            if match.field.name == IGNORED:
                yield from self._dismissed(rows, columns)
            else:
                spot = value_spot(self._sheet, rows[0], columns[0], match)
                yield self._part(self._label_of(spot), spot, "cell", _spelled(match))
        for detail in self._map.details if reckoned_too else ():
            if detail.match.reckoned:
                spot = (detail.row, detail.column)
                is_a_row = (
                    sum(map(is_number, self._sheet.rows[detail.row])) > 2
                    and self._map.tables[0].across
                )
                if label := self._label_near(spot):
                    yield self._part(
                        label, spot, "row" if is_a_row else "cell", _spelled(detail.match)
                    )

    def _dismissed(self, rows: range, columns: range) -> Iterator[Part]:
        """Only for as long as it has the same words. Its figures may change."""
        own = [
            s for spots in self._words.values() for s in spots if s[0] in rows and s[1] in columns
        ]
        corner = (rows[0], columns[0])
        if anchor := min(own, default=None) or self._label_near(corner):
            size = {"width": len(columns), "height": len(rows)}
            yield self._part(
                anchor,
                corner,
                "cell",
                IGNORED,
                words=words_within(self._sheet, rows, columns),
                **size,
            )

    def _label_of(self, spot: Spot) -> Spot:
        if (label := self._label_near(spot)) is None:
            raise InputError(_NO_LABELS.format(what=f"the cell with {quoted(self._text(spot))}"))
        return label

    def _label_near(self, spot: Spot) -> Spot | None:
        """To its left, or else above it. What was filled in is no label."""
        row, at = spot
        cells = self._sheet.rows[row]
        near = [
            *((row, n) for n in range(at - 1, max(at - 7, -1), -1)),
            *((n, at) for n in range(row - 1, max(row - 4, -1), -1)),
        ]
        found = [
            s
            for s in near
            if s in self._words.get(label_key(self._text(s)), ()) and s not in self._values
        ]

        def unlikeliness(label: Spot) -> tuple[bool, ...]:
            text, is_beside = self._text(label), label[0] == row
            between = range(label[1] + 1, at)
            return (
                is_beside and any(is_number(cells[n]) or (row, n) in self._values for n in between),
                re.fullmatch(r"\w{1,4}\W?\d[\w./-]*", text) is not None,
                not is_beside,
                re.fullmatch(r"\W*\w{1,3}\W*", text) is not None,
            )

        return min(found, key=unlikeliness, default=None)
