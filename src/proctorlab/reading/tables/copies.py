"""Where a form stands several times on a sheet: which copy each detail belongs to."""

import re
from bisect import bisect_right
from collections.abc import Sequence

from proctorlab.findings import Finding
from proctorlab.reading.cells.grid import Cell, Sheet, cell_name, is_blank, is_number, text_of
from proctorlab.reading.tables.table import Detail, Table

Spot = tuple[int, int]

_OFTEN_SHARED = ("mould_mass", "gs")
_OF_ONE_SAMPLE = ("sample", "oversize", "reported_", "depth", "uscs", "ll", "pl", "pi", "fines")
_ROWS_SEARCHED = 2000
_FARTHEST_LABEL = 6


def label_in(cells: list[Cell]) -> str:
    first = next(filter(text_of, cells), "")
    return "" if is_number(first) else re.sub(r"[\d.,\s]+", "", text_of(first)).casefold()


def footer_rows(sheet: Sheet, tables: Sequence[Table]) -> dict[int, int]:
    """Rows whose labels also stand under the last copy, each with the row where its copy starts."""
    starts = sorted({row for table in tables for row in (table.rows.start, *table.pages)})
    if len(starts) < 2:
        return {}
    top, foot = starts[0], max(table.rows.stop for table in tables)
    under = {label_in(cells) for cells in sheet.rows[foot : foot + _ROWS_SEARCHED]}
    under -= {"", *map(label_in, sheet.rows[: min(top + 1, _ROWS_SEARCHED)])}
    if not under:
        return {}
    inside = {row for table in tables for row in (table.rows if table.across else table.lines)}
    labels = {
        row: label
        for row in range(top, min(foot + _ROWS_SEARCHED, len(sheet.rows)))
        if row not in inside and (label := label_in(sheet.rows[row])) in under
    }
    repeated = {label for row, label in labels.items() if row < starts[-1]}
    rows = {row for row, label in labels.items() if label in repeated}
    values = {row + 1 for row in rows if not any(map(is_number, sheet.rows[row]))} - inside
    return {row: starts[bisect_right(starts, row) - 1] for row in rows | (values - set(starts))}


class Copies:
    def __init__(self, sheet: Sheet, tables: Sequence[Table]) -> None:
        self._sheet, self._tables = sheet, tables
        self._footers = footer_rows(sheet, tables)
        self._boxes: dict[tuple[Cell, int], list[Spot]] = {}

    def distance(self, spot: Spot, table: Table) -> tuple[bool, int, int]:
        """Details stand above their table, and over its own columns rather than another's."""
        row, at = spot
        row = self._footers.get(row, row)
        readings = [c.position for c in table.columns if c.match and c.match.field.reading]
        columns = table.lines if table.across else readings
        left = min(columns, default=0) - 2
        aside = max(left - at, at - max(columns, default=0), 0)
        return row >= table.rows.stop, abs(row - table.rows.start), aside

    def nearest(self, details: list[Detail], table: Table) -> list[Detail]:
        """One of each field."""
        ranked = sorted(details, key=lambda d: self.distance((d.row, d.column), table))
        return list({detail.match.field.name: detail for detail in reversed(ranked)}.values())

    def heed_blank_boxes(self) -> None:
        """A copy whose box is blank takes nothing of another's sample, and warns of the rest."""
        for table in self._tables if len(self._tables) > 1 else ():
            for detail in list(table.details):
                name = detail.match.field.name
                is_own = name.startswith(_OF_ONE_SAMPLE)
                if not (is_own or name in _OFTEN_SHARED) or not (box := self._blank(detail, table)):
                    continue
                if is_own:
                    table.details.remove(detail)
                    continue
                message = (
                    f"The {detail.match.field.title} is left blank beside cell {cell_name(*box)}, "
                    f"so that in cell {cell_name(detail.row, detail.column)} was used. Fill it in."
                )
                table.doubts.append(Finding("reading", "warning", message))

    def _blank(self, detail: Detail, table: Table) -> Spot | None:
        """The label of the table's own box for this detail, if that is blank."""
        if detail.row < 0 or detail.place.startswith("sheet"):
            return None
        cells = self._sheet.rows[detail.row]
        before = range(detail.column - 1, max(detail.column - _FARTHEST_LABEL, -1), -1)
        at = next((at for at in before if len(text_of(cells[at])) > 1), None)
        if at is None or is_number(cells[at]):
            return None
        label, key = (detail.row, at), (cells[at], detail.column - at)
        if key not in self._boxes:
            self._boxes[key] = self._blank_boxes(*key, detail.match.field.kind == "text")
        own = min([label, *self._boxes[key]], key=lambda spot: self.distance(spot, table))
        return None if own == label else own

    def _blank_boxes(self, text: Cell, gap: int, of_words: bool) -> list[Spot]:
        return [
            (row, at)
            for row, cells in enumerate(self._sheet.rows[:_ROWS_SEARCHED])
            if text in cells
            for at, cell in enumerate(cells)
            if cell == text
            and not any(
                not is_blank(value) if of_words else re.search(r"\d", text_of(value))
                for value in cells[at + 1 : at + gap + 2]
            )
        ]
