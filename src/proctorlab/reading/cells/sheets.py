"""Any spreadsheet or text file as sheets of cells. The content decides, not the file's name."""

from contextlib import suppress
from itertools import accumulate, pairwise

from proctorlab.errors import InputError, listed, quoted
from proctorlab.findings import Finding
from proctorlab.reading.cells.grid import Sheet, text_of
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.cells.text import decode, split_cells

_HIDDEN = "Hidden sheets were not read"
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def reading_note(message: str) -> Finding:
    """A note of something that the reader inferred or passed over."""
    return Finding("reading", "note", message)


def open_source(source: Source, options: ReadOptions) -> tuple[str | list[Sheet], list[Finding]]:
    """A workbook's sheets or a text file's text, with notes on how it was opened."""
    if source.data.startswith(_WORKBOOK_SIGNATURES):
        from proctorlab.reading.cells.workbook import read_workbook

        sheets, hidden = read_workbook(source.data)
        note = f"{_HIDDEN}: {listed([quoted(name) for name in hidden])}."
        return sheets, [reading_note(note)] if hidden else []
    text, guessed = decode(source.data, options.encoding)
    note = f"The text is not UTF-8 and was read as {guessed}. If names look wrong, use --encoding."
    return text, [reading_note(note)] if guessed else []


def hidden_sheets(source: Source, notes: list[Finding]) -> list[Sheet]:
    """Those that `open_source` noted. They give no test, but the user is told if they hold one."""
    if any(note.message.startswith(_HIDDEN) for note in notes):
        from proctorlab.reading.cells.workbook import read_workbook

        with suppress(InputError):
            return read_workbook(source.data, out_of_sight=True)[0]
    return []


def unhide(names: list[str]) -> str:
    sheets = listed([quoted(name) for name in names])
    return f"Sheet {sheets} is hidden, but holds test readings. Unhide it to have it read." * bool(
        names
    )


def sheets_of(content: str | list[Sheet]) -> list[Sheet]:
    sheets = [split_cells(content)] if isinstance(content, str) else content
    sheets = [_unpacked(sheet) for sheet in sheets if any(any(map(text_of, r)) for r in sheet.rows)]
    if not sheets:
        raise InputError(
            "The file is empty. It needs a row of headings and the readings; "
            "`proctorlab template` writes a blank one."
        )
    return sheets


def _unpacked(sheet: Sheet) -> Sheet:
    """Split lines that Excel left whole in column A, as it does with another land's CSV."""
    if any(cell != "" for row in sheet.rows for cell in row[1:]):
        return sheet
    texts = [row[0] if isinstance(row[0], str) else text_of(row[0]) for row in sheet.rows]
    lines = "\n".join(texts)
    if not any(separator in lines for separator in ",;\t"):
        return sheet
    split = split_cells(lines)
    places = _rows_after_split(texts, split) if sheet.struck or sheet.hidden_rows else []
    columns = range(len(split.rows[0]) if split.rows else 0)
    # A merge is of whole lines, and says nothing of the cells that they are split into.
    return Sheet(
        sheet.name,
        split.rows,
        split.comma_separated,
        struck=frozenset(
            (row, column)
            for line, _ in sheet.struck
            for row in places[line]
            for column in columns
            if split.rows[row][column] != ""
        ),
        hidden_rows=frozenset(row for line in sheet.hidden_rows for row in places[line]),
        hidden_columns=frozenset(columns if 0 in sheet.hidden_columns else ()),
    )


def _rows_after_split(texts: list[str], split: Sheet) -> list[range]:
    """The rows that each cell of column A became."""
    counts = [text.count("\n") + 1 for text in texts]
    if sum(counts) != len(split.rows):
        counts = [1] * len(texts)
    if sum(counts) != len(split.rows):
        raise InputError(
            "Column A holds whole lines, some of them hidden or struck out, and a quoted value "
            "runs over several of them. Split the lines with Text to Columns and save again."
        )
    return [range(*ends) for ends in pairwise(accumulate(counts, initial=0))]
