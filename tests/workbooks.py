"""The same sheets as an xlsx, xls or ods file."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path

import xlsxwriter
import xlwt
from odf import number, opendocument, style, table, text

SUFFIXES = (".xlsx", ".xls", ".ods")

_FORMATS = {
    "percentage": "0.0%",
    date: "yyyy-mm-dd",
    datetime: "yyyy-mm-dd hh:mm:ss",
    time: "hh:mm:ss",
    timedelta: "[h]:mm:ss",
}


@dataclass
class _Sheet:
    name: str
    rows: list
    merged: tuple = ()
    struck: tuple = ()
    hidden_rows: tuple = ()
    hidden_columns: tuple = ()
    hidden: bool = False

    def cells(self):
        for row, values in enumerate(self.rows):
            for column in range(len(values)):
                yield row, column, *self.cell(row, column)

    def cell(self, row, column):
        """The value to store, its kind, and whether it is struck through."""
        values = self.rows[row] if row < len(self.rows) else []
        value = values[column] if column < len(values) else None
        struck = (row, column) in self.struck
        if isinstance(value, str) and re.fullmatch(r"-?\d+(\.\d+)?%", value):
            return float(value[:-1]) / 100, "percentage", struck
        return None if value == "" else value, type(value), struck


def write_workbook(
    path, sheets, *, merged=(), struck=(), hidden_rows=(), hidden_columns=(), hidden_sheets=()
):
    """Write `{name: rows}` in the format that the suffix names, and return the path.

    Numbers, dates, times and booleans are stored as such, and text like "25%" as a number in a
    percent format. None and "" are empty. The marks count from 0 and apply to the first sheet:
    `merged` as (first row, first column, last row, last column), `struck` as (row, column).
    A value given under a merge is stored there, out of sight.
    """
    path = Path(path)
    marks = tuple(merged), {tuple(at) for at in struck}, tuple(hidden_rows), tuple(hidden_columns)
    write = {".xlsx": _write_xlsx, ".xls": _write_xls, ".ods": _write_ods}[path.suffix]
    write(
        path,
        [
            _Sheet(name, rows, *(() if place else marks), hidden=name in hidden_sheets)
            for place, (name, rows) in enumerate(sheets.items())
        ],
    )
    return path


def _write_xlsx(path, sheets):
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
        for given in sheets:
            sheet = book.add_worksheet(given.name)
            for area in given.merged:
                sheet.merge_range(*area, "")
            for row, column, value, kind, struck in given.cells():
                look = {"num_format": _FORMATS.get(kind, "General"), "font_strikeout": struck}
                form = book.add_format(look) if struck or kind in _FORMATS else None
                sheet.write(row, column, value, form)
            for row in given.hidden_rows:
                sheet.set_row(row, options={"hidden": True})
            for column in given.hidden_columns:
                sheet.set_column(column, column, options={"hidden": True})
            if given.hidden:
                sheet.hide()


def _write_xls(path, sheets):
    book = xlwt.Workbook(style_compression=2)
    forms = {
        (code, struck): xlwt.easyxf(f"font: struck_out {struck}", code)
        for code in ("General", *_FORMATS.values())
        for struck in (False, True)
    }
    for given in sheets:
        sheet = book.add_sheet(given.name, cell_overwrite_ok=True)
        for top, left, bottom, right in given.merged:
            sheet.merge(top, bottom, left, right)
        for row, column, value, kind, struck in given.cells():
            stored = value / timedelta(days=1) if kind is timedelta else value
            sheet.write(row, column, stored, forms[_FORMATS.get(kind, "General"), struck])
        for row in given.hidden_rows:
            sheet.row(row).hidden = True
        for column in given.hidden_columns:
            sheet.col(column).hidden = True
        sheet.visibility = int(given.hidden)
    book.save(path)


def _write_ods(path, sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    percent = number.PercentageStyle(name="percent")
    percent.addElement(number.Number(decimalplaces=1, minintegerdigits=1))
    percent.addElement(number.Text(text="%"))
    hidden = style.Style(name="hidden", family="table")
    hidden.addElement(style.TableProperties(display="false"))
    struck = style.Style(name="struck", family="table-cell")
    struck.addElement(style.TextProperties(textlinethroughstyle="solid"))
    shown = style.Style(name="percent-cell", family="table-cell", datastylename="percent")
    for element in (percent, hidden, struck, shown):
        book.automaticstyles.addElement(element)
    for given in sheets:
        sheet = table.Table(name=given.name, **({"stylename": "hidden"} if given.hidden else {}))
        height = max([len(given.rows), *(area[2] + 1 for area in given.merged)])
        width = max([1, *map(len, given.rows), *(area[3] + 1 for area in given.merged)])
        for column in range(width):
            sheet.addElement(table.TableColumn(**_visibility(column in given.hidden_columns)))
        for row in range(height):
            sheet.addElement(line := table.TableRow(**_visibility(row in given.hidden_rows)))
            for column in range(width):
                line.addElement(_ods_cell(given, row, column))
        book.spreadsheet.addElement(sheet)
    book.save(str(path))


def _visibility(hidden):
    return {"visibility": "collapse"} if hidden else {}


def _ods_cell(given, row, column):
    value, kind, struck = given.cell(row, column)
    element, attributes = table.TableCell, _ods_value(value, kind)
    if struck or kind == "percentage":
        attributes["stylename"] = "struck" if struck else "percent-cell"
    for top, left, bottom, right in given.merged:
        if (row, column) == (top, left):
            attributes["numberrowsspanned"] = bottom - top + 1
            attributes["numbercolumnsspanned"] = right - left + 1
        elif top <= row <= bottom and left <= column <= right:
            element = table.CoveredTableCell
    cell = element(**attributes)
    if isinstance(value, str):
        for line in value.split("\n"):
            cell.addElement(text.P(text=line))
    return cell


def _ods_value(value, kind):
    if value is None:
        return {}
    if isinstance(value, str):
        return {"valuetype": "string"}
    if isinstance(value, bool):
        return {"valuetype": "boolean", "booleanvalue": str(value).lower()}
    if isinstance(value, date):
        return {"valuetype": "date", "datevalue": value.isoformat()}
    if isinstance(value, time):
        return {"valuetype": "time", "timevalue": value.strftime("PT%HH%MM%SS")}
    if isinstance(value, timedelta):
        hours, seconds = divmod(int(value.total_seconds()), 3600)
        return {"valuetype": "time", "timevalue": f"PT{hours}H{seconds // 60}M{seconds % 60}S"}
    return {"valuetype": "percentage" if kind == "percentage" else "float", "value": value}
