"""Sheets from xlsx, xls and ods files.

python-calamine reads the values. It gives a cell shown as 12.5 % as 0.125 and a formula error
as empty, and it sets aside memory for every cell up to the farthest one. So the XML is looked
over first, for the extent and for those two kinds of cell.
"""

import html
import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from proctorlab.errors import InputError
from proctorlab.reading.cells import limits
from proctorlab.reading.cells.grid import Cell, Sheet, column_index
from proctorlab.reading.cells.text import without_invisibles

_Marks = dict[tuple[int, int], str]
"""By row and column: `%` for a cell formatted as a percentage, or a formula's error."""

_FILLED_CELL = re.compile(rb'\sr="([A-Z]{1,3})(\d{1,8})"[^<>]*(?<!/)>')
_PLACE = re.compile(rb'\sr="([A-Z]{1,3})(\d{1,8})"')
_STYLE = re.compile(rb'\ss="(\d+)"')
_ERROR = re.compile(rb">(#[^<]*)<")
# Programs that write workbooks often leave their formulas for Excel to work out.
_UNSAVED_FORMULA = re.compile(
    rb"<(?:\w+:)?f\b[^<>]*+>(?:[^<]*+</(?:\w+:)?f>)?+(?!\s*<(?:\w+:)?v>[^<])"
)
_NEVER_CALCULATED = "#NOT CALCULATED (save the file in Excel)"
_BUILT_IN_PERCENT_FORMATS = (b"9", b"10")


def read_workbook(data: bytes) -> tuple[list[Sheet], list[str]]:
    """The visible sheets, and the names of the hidden ones."""
    try:
        marks = _survey(zipfile.ZipFile(io.BytesIO(data))) if data.startswith(b"PK") else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets, hidden, cells = [], [], 0
        for entry in book.sheets_metadata:
            if entry.typ != SheetTypeEnum.WorkSheet:
                continue
            if entry.visible != SheetVisibleEnum.Visible:
                hidden.append(entry.name)
                continue
            sheet = book.get_sheet_by_name(entry.name)
            if sheet.end is None:
                continue
            limits.check_extent(sheet.end[0] + 1, sheet.end[1] + 1)
            cells += (sheet.end[0] + 1) * (sheet.end[1] + 1)
            limits.check_extent(cells // limits.MOST_COLUMNS, limits.MOST_COLUMNS)
            rows = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
            _apply(marks.get(entry.name, {}), rows)
            sheets.append(Sheet(entry.name, rows))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in the Rust reader is not an Exception.
        raise InputError(
            "The workbook cannot be read: it is damaged, protected by a password, or not a "
            "spreadsheet. Open it and save a copy as xlsx, with no password."
        ) from None
    return sheets, hidden


def _cell(value: object) -> Cell:
    if type(value) is float:
        return value
    if isinstance(value, str):
        return without_invisibles(value)
    if isinstance(value, datetime):
        return value.isoformat(" ")
    if isinstance(value, date):
        return value.isoformat()
    return float(value) if type(value) is int else str(value)


def _apply(marks: _Marks, rows: list[list[Cell]]) -> None:
    for (row, column), mark in marks.items():
        if row < len(rows) and column < len(rows[row]):
            value = rows[row][column]
            if mark != "%":
                rows[row][column] = mark
            elif isinstance(value, float):
                # Ten places, so that the number cannot be taken for one with a thousands mark.
                rows[row][column] = f"{value * 100:.10f}%"


def _survey(archive: zipfile.ZipFile) -> dict[str, _Marks]:
    unpacked = sum(entry.file_size for entry in archive.infolist())
    if unpacked > limits.MOST_UNPACKED_BYTES:
        raise InputError(
            f"The workbook unpacks to {unpacked // limits.MEGABYTE:,} MB; the limit is "
            f"{limits.MOST_UNPACKED_BYTES // limits.MEGABYTE} MB. Split it up."
        )
    names = set(archive.namelist())
    if "content.xml" in names:
        return _survey_ods(archive.read("content.xml"))
    styles = _percent_styles(archive.read("xl/styles.xml")) if "xl/styles.xml" in names else set()
    return {
        name: _survey_xlsx(archive.read(part), styles)
        for name, part in _xlsx_parts(archive)
        if part in names
    }


def _attribute(tag: bytes, name: bytes) -> bytes:
    found = re.search(rb"[\s:]" + name + rb"""=["']([^"<]*?)["'](?=[\s/>]|$)""", tag)
    return found[1] if found else b""


def _tags(xml: bytes, name: bytes) -> list[bytes]:
    return re.findall(rb"<(?:\w+:)?" + name + rb"\s[^<>]*>", xml)


def _xlsx_parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = _tags(archive.read("xl/_rels/workbook.xml.rels"), b"Relationship")
    targets = {_attribute(link, b"Id"): _attribute(link, b"Target").decode() for link in links}
    for tag in _tags(archive.read("xl/workbook.xml"), b"sheet"):
        target = targets.get(_attribute(tag, b"id"), "")
        part = target[1:] if target.startswith("/") else f"xl/{target}"
        yield html.unescape(_attribute(tag, b"name").decode()), part


def _percent_styles(xml: bytes) -> set[bytes]:
    formats = set(_BUILT_IN_PERCENT_FORMATS)
    for tag in _tags(xml, b"numFmt"):
        code = html.unescape(_attribute(tag, b"formatCode").decode())
        # A quoted or escaped % is only a label: it does not scale the number.
        if "%" in re.sub(r'"[^"]*"|[\\_].', "", code):
            formats.add(_attribute(tag, b"numFmtId"))
    styles = _tags(xml.partition(b"cellXfs")[2].partition(b"cellXfs")[0], b"xf")
    return {b"%d" % i for i, tag in enumerate(styles) if _attribute(tag, b"numFmtId") in formats}


def _survey_xlsx(xml: bytes, percent_styles: set[bytes]) -> _Marks:
    last_row, letters = 0, {b"A"}
    for match in _FILLED_CELL.finditer(xml):
        letters.add(match[1])
        last_row = max(last_row, int(match[2]))
    limits.check_extent(last_row, max(column_index(found.decode()) for found in letters) + 1)
    marks: _Marks = {}
    if not (percent_styles or b't="e"' in xml or _UNSAVED_FORMULA.search(xml)):
        return marks
    for cell in re.finditer(rb"<(?:\w+:)?c(\s[^<>]*)(?<!/)>", xml):
        tag, style = cell[1], _STYLE.search(cell[1])
        if b't="e"' in tag and (error := _ERROR.search(xml, cell.end(), cell.end() + 2000)):
            mark = error[1].decode()
        elif b't="str"' not in tag and _UNSAVED_FORMULA.match(xml, cell.end()):
            mark = _NEVER_CALCULATED
        elif style and style[1] in percent_styles:
            mark = "%"
        else:
            continue
        if place := _PLACE.search(tag):
            marks[int(place[2]) - 1, column_index(place[1].decode())] = mark
    return marks


def _survey_ods(xml: bytes) -> dict[str, _Marks]:
    sheets: dict[str, _Marks] = {}
    marks: _Marks = {}
    row = rows = column = widest = 0
    for match in re.finditer(
        rb"<table:(table|table-row|(?:covered-)?table-cell)([\s/>][^<]*)", xml
    ):
        element, tag = match.groups()
        if element == b"table":
            marks = sheets.setdefault(html.unescape(_attribute(tag, b"name").decode()), {})
            row = rows = widest = 0
        elif element == b"table-row":
            row, rows, column = row + rows, int(_attribute(tag, b"number-rows-repeated") or 1), 0
        else:
            columns = int(_attribute(tag, b"number-columns-repeated") or 1) if b"repe" in tag else 1
            if b"value-type" in tag:
                widest = max(widest, column + columns)
                limits.check_extent(row + rows, widest)
            if b'value-type="percentage"' in tag:
                for down in range(row, row + rows):
                    marks.update({(down, column + across): "%" for across in range(columns)})
            column += columns
    return sheets
