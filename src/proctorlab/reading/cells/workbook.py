"""Sheets from xlsx, xls and ods files.

python-calamine reads the values. It gives a cell shown as 12.5 % as 0.125 and a formula error
as empty, knows nothing of what is hidden or struck out, and sets aside memory for every cell up
to the farthest one. So the file is surveyed first, by the module for its format.
"""

import io
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from proctorlab.errors import InputError
from proctorlab.numerals import reads_either_way
from proctorlab.reading.cells import limits
from proctorlab.reading.cells.grid import Cell, Sheet
from proctorlab.reading.cells.ods import survey_ods
from proctorlab.reading.cells.survey import Area, Survey, clock_text
from proctorlab.reading.cells.text import without_invisibles
from proctorlab.reading.cells.xlsx import survey_xlsx

_Rows = list[list[Cell]]


def read_workbook(data: bytes, out_of_sight: bool = False) -> tuple[list[Sheet], list[str]]:
    """The visible sheets, and the names of the hidden ones; or else the other way round."""
    try:
        surveys = _surveys(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets, hidden, cells = [], [], 0
        for entry in book.sheets_metadata:
            if entry.typ != SheetTypeEnum.WorkSheet:
                continue
            survey = surveys[entry.name]
            if (survey.hidden or entry.visible != SheetVisibleEnum.Visible) != out_of_sight:
                hidden.append(entry.name)
                continue
            sheet = book.get_sheet_by_name(entry.name)
            height, width = (sheet.end[0] + 1, sheet.end[1] + 1) if sheet.end else (0, 0)
            # A formula with no result may lie beyond the last value.
            for (_, _, bottom, right), _ in survey.texts:
                height, width = max(height, bottom), max(width, right)
            limits.check_extent(height, width)
            cells += height * width
            limits.check_total(cells)
            values = sheet.to_python(skip_empty_area=False) if sheet.end else []
            rows = [list(map(_cell, row)) for row in values]
            _pad(rows, height, width)
            _show(survey, rows)
            _trim(rows)
            if rows:
                sheets.append(_sheet(entry.name, rows, survey))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in the Rust reader is not an Exception.
        raise InputError(
            "The workbook cannot be read: it is damaged, protected by a password, or not a "
            "spreadsheet. Open it and save a copy as xlsx, with no password."
        ) from None
    return sheets, hidden


def _surveys(data: bytes) -> dict[str, Survey]:
    if not data.startswith(b"PK"):
        # Only this format needs xlrd, which takes time to import.
        from proctorlab.reading.cells.xls import survey_xls

        return survey_xls(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(entry.file_size for entry in archive.infolist())
    if unpacked > limits.MOST_UNPACKED_BYTES:
        raise InputError(
            f"The workbook unpacks to {unpacked // limits.MEGABYTE:,} MB; the limit is "
            f"{limits.MOST_UNPACKED_BYTES // limits.MEGABYTE} MB. Split it up."
        )
    surveys = survey_ods(archive) if "content.xml" in archive.namelist() else survey_xlsx(archive)
    if not surveys:
        raise ValueError("There is no sheet in the file.")
    return surveys


def _cell(value: object) -> Cell:
    if type(value) is float:
        return value
    if isinstance(value, str):
        return without_invisibles(value)
    if isinstance(value, datetime):
        # Excel keeps time as a fraction of a day, which can fall just short of the second.
        moment = value + timedelta(seconds=0.5) if value.year < date.max.year else value
        return moment.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        return clock_text(value.total_seconds())
    return float(value) if type(value) is int else str(value)


def _percent_text(fraction: float) -> str:
    numeral = f"{fraction * 100:z.10f}".rstrip("0").removesuffix(".")
    return f"{numeral}0%" if reads_either_way(numeral) else f"{numeral}%"


def _pad(rows: _Rows, height: int, width: int) -> None:
    if rows and len(rows[0]) < width:
        for row in rows:
            row.extend([""] * (width - len(row)))
    rows.extend([""] * width for _ in range(height - len(rows)))


def _trim(rows: _Rows) -> None:
    """Drop empty rows and columns at the end, which the formats count differently."""
    while rows and all(cell == "" for cell in rows[-1]):
        rows.pop()
    while rows and all(row[-1] == "" for row in rows):
        for row in rows:
            row.pop()


def _clipped(areas: Iterable[Area], rows: _Rows) -> Iterator[tuple[range, range]]:
    height, width = len(rows), len(rows[0]) if rows else 0
    covered = 0
    for top, left, bottom, right in areas:
        down, across = range(top, min(bottom, height)), range(left, min(right, width))
        covered += len(down) * len(across)
        if covered > 2 * height * width + 10_000:
            raise ValueError("The areas overlap, so the work on them has no bound.")
        if down and across:
            yield down, across


def _places(areas: Iterable[Area], rows: _Rows) -> Iterator[tuple[int, int]]:
    for down, across in _clipped(areas, rows):
        for row in down:
            for column in across:
                yield row, column


def _show(survey: Survey, rows: _Rows) -> None:
    """Change the stored values to what a person sees."""
    for row, column in _places(survey.percent, rows):
        if isinstance(value := rows[row][column], float):
            rows[row][column] = _percent_text(value)
    areas_by_text: dict[str, list[Area]] = {}
    for area, text in survey.texts:
        areas_by_text.setdefault(without_invisibles(text), []).append(area)
    for text, areas in areas_by_text.items():
        for row, column in _places(areas, rows):
            rows[row][column] = text
    for down, across in _clipped(survey.merged, rows):
        first = rows[down.start][across.start]
        for row in down:
            rows[row][across.start : across.stop] = [""] * len(across)
        rows[down.start][across.start] = first


def _sheet(name: str, rows: _Rows, survey: Survey) -> Sheet:
    merged = _clipped(sorted(set(survey.merged)), rows)
    return Sheet(
        name,
        rows,
        merged=tuple((down, across) for down, across in merged if len(down) * len(across) > 1),
        struck=frozenset((r, c) for r, c in _places(survey.struck, rows) if rows[r][c] != ""),
        hidden_rows=_union(survey.hidden_rows, len(rows)) - _union(survey.filtered_rows, len(rows)),
        hidden_columns=_union(survey.hidden_columns, len(rows[0])),
        comments={
            at: words
            for at, text in sorted(survey.comments.items())
            if (words := " ".join(without_invisibles(text).split()))
        },
    )


def _union(ranges: list[range], end: int) -> frozenset[int]:
    found: list[int] = []
    for run in sorted(ranges, key=lambda run: run.start):
        found += range(max(run.start, found[-1] + 1 if found else 0), min(run.stop, end))
    return frozenset(found)
