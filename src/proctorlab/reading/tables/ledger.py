"""What became of every filled cell. Whatever no reader has entered here is unread."""

from collections.abc import Iterable, Iterator
from typing import Literal

from proctorlab.reading.cells.grid import Sheet, text_of
from proctorlab.reading.tables.table import Column, Table

Use = Literal["used", "checked", "kept", "unread"]
"""`checked` is a result of the sheet's own; `kept` is text on which no result rests."""


class Ledger:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self._cells: dict[tuple[int, int], Use] = {}
        self._columns: dict[Column, Use] = {}
        # By row: the columns that lie in a table, each with the table's column that holds the cell.
        self._in_tables: dict[int, list[dict[int, Column]]] = {}

    def add_table(self, table: Table, headings: Iterable[tuple[int, int]]) -> None:
        """Its cells are accounted for column by column, so a long table costs little."""
        self.enter(headings, "used")
        if table.across:
            for column in table.columns:
                self._in_tables.setdefault(column.position, []).append(
                    dict.fromkeys(table.lines, column)
                )
            return
        own = [{column.position: column for column in table.columns}]
        for row in table.lines:
            beside = self._in_tables.get(row)
            self._in_tables[row] = beside + own if beside else own

    def release(self, table: Table, lines: Iterable[int]) -> None:
        """These turned out to be none of the table's lines."""
        own = set(table.columns)
        for line in lines:
            if table.across:
                for column in table.columns:
                    self._in_tables[column.position][-1].pop(line, None)
            else:
                others = [c for c in self._in_tables.pop(line) if own.isdisjoint(c.values())]
                self._in_tables.update({line: others} if others else {})

    def enter(self, cells: Iterable[tuple[int, int]], use: Use) -> None:
        self._cells.update(dict.fromkeys(cells, use))

    def enter_column(self, column: Column, use: Use) -> None:
        self._columns[column] = use

    def use_of(self, row: int, column: int) -> Use:
        for columns in self._in_tables.get(row, ()):
            if column in columns:
                return self._columns.get(columns[column], "unread")
        return self._cells.get((row, column), "unread")

    def column_use(self, column: Column) -> Use:
        return self._columns.get(column, "unread")

    def unread_columns(self, table: Table) -> list[Column]:
        return [column for column in table.columns if column not in self._columns]

    def loose(self) -> Iterator[tuple[int, list[int]]]:
        """Row by row, the filled cells that are in no table and have not been entered."""
        width = len(self.sheet.rows[0])
        outside: dict[int, list[int]] = {}
        for row, cells in enumerate(self.sheet.rows):
            tables = self._in_tables.get(row)
            if tables is None:
                free: Iterable[int] = range(width)
            elif (known := outside.get(id(tables))) is not None:
                free = known
            else:
                free = [at for at in range(width) if not any(at in own for own in tables)]
                outside[id(tables)] = free
            if free and (
                found := [
                    at
                    for at in free
                    if text_of(cells[at]) and self._cells.get((row, at), "unread") == "unread"
                ]
            ):
                yield row, found
