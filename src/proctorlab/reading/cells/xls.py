"""The survey of an xls file: formats through xlrd, and what it passes over from the records."""

import io
import struct
from collections.abc import Iterator
from itertools import pairwise

import xlrd
from xlrd.compdoc import CompDoc

from proctorlab.errors import InputError
from proctorlab.reading.cells import limits
from proctorlab.reading.cells.survey import NEVER_CALCULATED, Survey, is_percent_format, one_cell

_FORMULA, _EOF, _WRITE_ACCESS, _BOUND_SHEET = 0x06, 0x0A, 0x5C, 0x85
_FILTER_MODE, _DIMENSIONS, _BOF = 0x9B, 0x200, 0x809
_EMPTY_TEXT_RESULT = b"\x03\0\0\0\0\0\xff\xff"
_MOST_ROWS, _MOST_COLUMNS = 65_536, 256


def survey_xls(data: bytes) -> dict[str, Survey]:
    stream = _workbook_stream(data)
    try:
        return _survey(stream)
    except InputError:
        raise
    except Exception:
        # If the values cannot be read either, the file is plainly damaged.
        xlrd.open_workbook(file_contents=stream, logfile=io.StringIO(), ragged_rows=True)
        raise InputError(
            "The formatting of this xls file cannot be read, so percentages, hidden rows and "
            "struck-out values would be missed. Open it and save a copy as xlsx."
        ) from None


def _workbook_stream(data: bytes) -> bytes:
    # Many exporters let streams share sectors, which Excel accepts.
    document = CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True)
    for entry in document.dirlist:
        if entry.name.lower() in ("workbook", "book"):
            if entry.tot_size < document.min_size_std_stream:
                _check_chain(document.SSAT, entry.first_SID)
            memory, start, size = document.locate_named_stream(entry.name)
            if size:
                return bytes(memory[start : start + size])
    raise ValueError("There is no workbook in the file.")


def _check_chain(next_sector: list[int], sector: int) -> None:
    """xlrd would follow a ring of short sectors until memory ran out."""
    for _ in range(len(next_sector) + 1):
        if sector < 0:
            return
        sector = next_sector[sector]
    raise ValueError("The sectors form a ring.")


def _survey(stream: bytes) -> dict[str, Survey]:
    book = xlrd.open_workbook(
        file_contents=stream,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
    )
    starts, by_xlwt = [], False
    for code, body in _records(stream, 0):
        if code == _BOUND_SHEET and body[5] == xlrd.biffh.XL_BOUNDSHEET_WORKSHEET:
            starts.append(int.from_bytes(body[:4], "little"))
        elif code == _WRITE_ACCESS:
            # xlwt leaves out the length that belongs before the author's name.
            by_xlwt = book.biff_version >= 80 and int.from_bytes(body[:2], "little") > len(body)
    fonts = {i for i, font in enumerate(book.font_list) if font.struck_out}
    formats = {k for k, form in book.format_map.items() if is_percent_format(form.format_str or "")}
    struck = {i for i, style in enumerate(book.xf_list) if style.font_index in fonts}
    percent = {i for i, style in enumerate(book.xf_list) if style.format_key in formats}
    surveys = {}
    for number, start in enumerate(starts):
        sheet = book.sheet_by_index(number)
        surveys[sheet.name] = survey = Survey(hidden=bool(sheet.visibility))
        _survey_layout(sheet, survey)
        _survey_cells(sheet, survey, percent, struck, fonts)
        if _survey_records(_records(stream, start), survey, by_xlwt):
            survey.filtered_rows = [_filtered_rows(book, number)]
        book.unload_sheet(number)
    return surveys


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the part that starts here, without those of the charts inside it."""
    depth = 0
    while True:
        code, size = struct.unpack_from("<HH", stream, at)
        depth += (code == _BOF) - (code == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield code, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _survey_layout(sheet: xlrd.sheet.Sheet, survey: Survey) -> None:
    survey.merged = [(top, left, bottom, right) for top, bottom, left, right in sheet.merged_cells]
    survey.comments = {at: note.text for at, note in sheet.cell_note_map.items()}
    survey.hidden_rows = [
        range(i, i + 1)
        for i, row in sheet.rowinfo_map.items()
        if row.hidden or (row.height == 0 and row.height_mismatch)
    ]
    survey.hidden_columns = [
        range(i, i + 1)
        for i, column in sheet.colinfo_map.items()
        if column.hidden or not column.width
    ]


def _survey_cells(
    sheet: xlrd.sheet.Sheet, survey: Survey, percent: set[int], struck: set[int], fonts: set[int]
) -> None:
    for row in range(sheet.nrows):
        kinds = sheet.row_types(row)
        if not (percent or fonts or xlrd.XL_CELL_ERROR in kinds):
            continue
        for column, kind in enumerate(kinds):
            if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                continue
            style = sheet.cell_xf_index(row, column)
            if kind == xlrd.XL_CELL_ERROR:
                error = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#ERROR")
                survey.texts.append((one_cell(row, column), error))
            elif style in percent:
                survey.percent.append(one_cell(row, column))
            is_struck = style in struck
            if runs := sheet.rich_text_runlist_map.get((row, column)):
                text = sheet.cell_value(row, column)
                edges = [(0, is_struck), *((at, font in fonts) for at, font in runs), (None, False)]
                is_struck = any(
                    on and text[at:end].strip() for (at, on), (end, _) in pairwise(edges)
                )
            if is_struck:
                survey.struck.append(one_cell(row, column))


def _survey_records(records: Iterator[tuple[int, bytes]], survey: Survey, by_xlwt: bool) -> bool:
    """Note the formulas that were never calculated, and tell whether a filter is at work."""
    filtered = calculated = False
    empty = []
    for code, body in records:
        if code == _FORMULA and body[6:14] == _EMPTY_TEXT_RESULT:
            empty.append(one_cell(*struct.unpack_from("<HH", body)))
        elif code == _FORMULA:
            calculated = True
        elif code == _FILTER_MODE:
            filtered = True
        elif code == _DIMENSIONS and len(body) == 14:
            # Memory is set aside for the size that the sheet declares.
            top, bottom, left, right = struct.unpack_from("<IIHH", body)
            if not (top <= bottom <= _MOST_ROWS + 1 and left <= right <= _MOST_COLUMNS + 1):
                limits.check_extent(abs(bottom - top), abs(right - left))
    # xlwt stores every formula as if it gave the empty text, so only the writer tells them apart.
    if by_xlwt and not calculated:
        survey.texts += [(cell, NEVER_CALCULATED) for cell in empty]
    return filtered


def _filtered_rows(book: xlrd.Book, sheet_number: int) -> range:
    for name in book.name_obj_list:
        if name.name == "_FilterDatabase" and name.scope == sheet_number:
            result = name.result
            if result and result.kind == xlrd.oREF and result.value:
                # The first row holds the headings, which no filter hides.
                return range(result.value[0].rowxlo + 1, result.value[0].rowxhi)
    return range(_MOST_ROWS)
