"""Bytes to text, and text to cells."""

import codecs
import csv
import io
import re
from itertools import islice

from proctorlab.errors import InputError, quoted
from proctorlab.reading.cells import limits
from proctorlab.reading.cells.grid import Cell, Sheet, is_number

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Left to choose among all code pages, the detector misreads small Western files.
_OTHER_CODE_PAGES = ["cp1251", "cp1253", "cp1256", "cp932", "gb18030", "cp949", "cp1250"]
_WESTERN_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_WESTERN_SIGNS = frozenset("áàâãäçéèêëíîïñóôõöúùûüßœÁÀÂÃÄÇÉÈÊÍÑÓÔÕÖÚÜ°ºª²³µ±Ø–’·\u00a0")
_UNSPLIT = re.compile(r",\d[\d.]*,\d[\d.]*,")
"""Figures with commas between them, left in one cell by a semicolon in some remark."""
_SEPARATORS = "\t;|,"
_SAMPLE_LINES = 300
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u202a-\u202e\u2060\u00ad\x1a]")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the code page if one had to be guessed."""
    guessed = None
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"{quoted(encoding)} is not an encoding. Try cp1252 or utf-8.") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"The text is not valid {encoding}. Save the file again.") from None
        guessed = _guess_code_page(data)
        text = data.decode(guessed, "replace")
    text = text.rstrip("\0")
    if text[:2000].count("\0") > 2 or text.startswith("%PDF"):
        raise InputError("This is not a worksheet. Give a CSV, xlsx, xls, ods or AGS file.")
    return without_invisibles(text.replace("\0", "\ufffd")), guessed


def without_invisibles(text: str) -> str:
    return text.replace("\x1a", "") if text.isascii() else _INVISIBLE.sub("", text)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 3 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guess_code_page(data: bytes) -> str:
    runs = [match.group() for match in islice(re.finditer(rb"[\x80-\xff]+", data), 2000)]
    if sum(len(run) > 2 for run in runs) > len(runs) / 3:
        from charset_normalizer import from_bytes

        best = from_bytes(data[:200_000], cp_isolation=_OTHER_CODE_PAGES).best()
        if best is not None:
            return best.encoding
    unusual = b"".join(runs)[:10_000]
    return max(
        _WESTERN_CODE_PAGES,
        key=lambda page: sum(c in _WESTERN_SIGNS for c in unusual.decode(page, "replace")),
    )


def split_cells(text: str) -> Sheet:
    """Cells from text separated by commas, semicolons, tabs, bars or spaces."""
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text[:200], re.IGNORECASE):
        raise InputError("This is a web page or XML. Open it in Excel and save it as xlsx.")
    limits.check_extent(max(text.count("\n"), text.count("\r")), 1)
    declared = re.match(r'"?sep=(.)"?[ \t,;]*(?=[\r\n])', text)
    separator = declared[1] if declared else _find_separator(text[:100_000])
    if declared:
        text = text[declared.end() :]
    rows = _read_rows(text, separator) if separator else _split_on_spaces(text)
    return Sheet("", squared(rows), comma_separated=separator == ",")


def squared(rows: list[list[str]]) -> list[list[Cell]]:
    width = max(map(len, rows), default=0)
    limits.check_extent(len(rows), width)
    for row in rows:
        if len(row) < width:
            row.extend([""] * (width - len(row)))
    return rows  # type: ignore[return-value]  # Copying only to widen the type would be slow.


def _find_separator(sample: str) -> str | None:
    """The separator that frees numbers on the most lines; None if spaces do it better."""
    lines = sample.splitlines()[:_SAMPLE_LINES]

    def merit(rows: list[list[str]]) -> int:
        split = (row for row in rows if len(row) > 1 and not _UNSPLIT.search(row[0][:200]))
        return sum(any(map(is_number, row[:50])) for row in split)

    merits = {
        separator: merit([[cell.strip('"= ') for cell in line.split(separator)] for line in lines])
        for separator in _SEPARATORS
    }
    best = max(_SEPARATORS, key=merits.__getitem__)
    # A decimal comma frees numbers too, so a rarer separator wins unless it is far behind.
    best = next(separator for separator in _SEPARATORS if merits[separator] >= 0.6 * merits[best])
    spaced = sum(len(row) > 1 and all(map(is_number, row)) for row in map(str.split, lines))
    in_heading = any(best in line and not any(map(str.isdigit, line[:3])) for line in lines)
    if not merits[best]:
        found = max(_SEPARATORS, key=sample.count)
        return found if found in sample and not spaced else None
    return None if best == "," and spaced >= merits[best] and not in_heading else best


def _read_rows(text: str, separator: str) -> list[list[str]]:
    if '="' in text:
        # Exporters write ="007" to stop Excel from changing a value.
        text = re.sub(rf'(?m)(^|{re.escape(separator)})=(?="[^"\n]*")', r"\1", text)
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            if len(row) > limits.MOST_COLUMNS:
                limits.check_extent(1, len(row))
            rows.append(row)
    except csv.Error:
        raise _open_quote(len(rows)) from None
    if reader.line_num != len(rows):
        swallowed = re.compile(rf'\n[^\n]*\d"?{re.escape(separator)} ?"?-?\d')
        for number, row in enumerate(rows):
            if any("\n" in cell and swallowed.search(cell[:5000]) for cell in row):
                raise _open_quote(number)
    return rows


def _open_quote(row: int) -> InputError:
    return InputError(
        f"Row {row + 1} has a cell that runs on through the rows below, or is far too long. "
        'Close or remove its quotation mark (").'
    )


def _split_on_spaces(text: str) -> list[list[str]]:
    rows = []
    for line in text.splitlines():
        line = line.strip()
        words = re.split(r"(?<!\s)\s++(?![(\[%])", line, maxsplit=limits.MOST_COLUMNS)
        if all(map(is_number, words)) or not re.search(r"\s\s|:", line):
            rows.append(words)
        else:
            rows.append(re.split(r"\s{2,}", line, maxsplit=limits.MOST_COLUMNS))
    widths = {len(row) for row in rows if len(row) > 1 and sum(map(is_number, row)) > 1}
    if len(widths) > 1:
        raise InputError(
            "The values are separated by spaces and the rows differ in length, so the columns "
            "cannot be told apart. Separate them with commas or tabs."
        )
    return rows
