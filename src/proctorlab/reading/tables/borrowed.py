"""A figure that one copy of a form takes from another, though it has a box of its own for it."""

from collections.abc import Iterator, Sequence

from proctorlab.findings import Finding
from proctorlab.reading.cells.grid import Sheet, cell_name, is_number, text_of
from proctorlab.reading.tables.table import Detail, Table

Spot = tuple[int, int]
_OF_ONE_TEST = ("mould_mass", "gs")
_ROWS_SEARCHED = 2000
_FARTHEST_LABEL = 6


def distance(spot: Spot, table: Table) -> tuple[bool, int, int]:
    """Details stand above their table, and over its own columns rather than another's."""
    row, at = spot
    columns = table.lines if table.across else [column.position for column in table.columns]
    left = min(columns, default=0) - 2 * table.across
    aside = max(left - at, at - max(columns, default=0), 0)
    return row >= table.rows.stop, abs(row - table.rows.start), aside


def _label_of(sheet: Sheet, detail: Detail) -> Spot | None:
    before = range(detail.column - 1, max(detail.column - _FARTHEST_LABEL, -1), -1)
    cells = sheet.rows[detail.row]
    return next(((detail.row, at) for at in before if len(text_of(cells[at])) > 1), None)


def _blank_boxes(sheet: Sheet, label: Spot, value: int) -> Iterator[Spot]:
    text, gap = sheet.rows[label[0]][label[1]], value - label[1]
    for row, cells in enumerate(sheet.rows[:_ROWS_SEARCHED]):
        for at in (at for at, cell in enumerate(cells) if cell == text) if text in cells else ():
            if not any(map(is_number, cells[at + 1 : at + gap + 2])):
                yield row, at


def doubt_borrowed(sheet: Sheet, tables: Sequence[Table]) -> None:
    boxes: dict[Spot, list[Spot]] = {}
    for table in tables if len(tables) > 1 else ():
        for detail in table.details:
            is_here = detail.match.field.name in _OF_ONE_TEST and not detail.place.startswith(
                "sheet"
            )
            if not (is_here and detail.row >= 0 and (label := _label_of(sheet, detail))):
                continue
            if label not in boxes:
                boxes[label] = list(_blank_boxes(sheet, label, detail.column))
            own = min([label, *boxes[label]], key=lambda spot: distance(spot, table))
            if own != label:
                message = (
                    f"The {detail.match.field.title} is left blank beside cell {cell_name(*own)}, "
                    f"so that in cell {cell_name(detail.row, detail.column)} was used. Fill it in."
                )
                table.doubts.append(Finding("reading", "warning", message))
