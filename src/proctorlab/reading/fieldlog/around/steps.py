"""Read the cells that the tables left. Each step enters in the ledger what it takes."""

import re
from dataclasses import replace
from itertools import islice

from proctorlab.field.earning import UNKNOWN
from proctorlab.findings import Finding
from proctorlab.reading.cells.grid import address, is_number, text_of
from proctorlab.reading.fieldlog import doubts
from proctorlab.reading.fieldlog.around.footnotes import is_a_key
from proctorlab.reading.fieldlog.around.keys import read_keys, spell_out_codes
from proctorlab.reading.fieldlog.around.labelled import (
    read_corrections,
    read_labels,
    read_required_densities,
    read_side_tables,
)
from proctorlab.reading.fieldlog.around.notes import Grid, Note, Notebook
from proctorlab.reading.fieldlog.around.peaks import read_unnamed_peak
from proctorlab.reading.fieldlog.around.phrases import read_phrases
from proctorlab.reading.fieldlog.around.rows import read_rows
from proctorlab.reading.fieldlog.around.whereabouts import note_places
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.fieldlog.prose import terms_in
from proctorlab.reading.meaning.remarks import read_remark
from proctorlab.reading.meaning.schema import IGNORED
from proctorlab.reading.tables.copies import footer_rows
from proctorlab.reading.tables.labels import label_match
from proctorlab.reading.tables.layout import UNTICKED
from proctorlab.reading.tables.table import Detail

MOST_LOOSE_ROWS = 5000
_TICKED = re.compile(r"(?:[☒☑■●]|\[[xX✓]\]|\([xX✓]\)) ?(?!.*(?:[☐□○]|\[ ?\]))")
_ONE_TICKED = re.compile(
    r"(?=.*[☐□])([^☐□☒☑:]+:)? *(?:[☐□][^☐□☒☑]+)*[☒☑]([^☐□☒☑]+)(?:[☐□][^☐□☒☑]+)*"
)
_MORE_FOR_EACH_TABLE = 40


def read_surroundings(book: Notebook) -> None:
    grid = _loose_cells(book)
    for step in (
        _by_hand,
        _struck,
        _unticked,
        note_places,
        spell_out_codes,
        read_keys,
        read_rows,
        read_corrections,
        read_required_densities,
        read_side_tables,
        read_labels,
        read_unnamed_peak,
        _left_blank,
        read_phrases,
    ):
        step(book, grid)
        unread = (
            (row, {at: c for at, c in cells.items() if book.ledger.use_of(row, at) == "unread"})
            for row, cells in grid.items()
        )
        grid = {row: cells for row, cells in unread if cells}
    _comments(book)
    for clause in terms_in(book.ledger.sheet.name)[0] if book.tables else ():
        where = f"the name{book.on_sheet}"
        book.notes.append(Note(0, 0, where, clause.terms, "hint"))
    book.notes.sort(key=lambda note: (note.row, note.column))


def _loose_cells(book: Notebook) -> Grid:
    loose, sheet = book.ledger.loose(), book.ledger.sheet
    most = MOST_LOOSE_ROWS + _MORE_FOR_EACH_TABLE * len(book.tables)
    grid = {row: {at: sheet.rows[row][at] for at in own} for row, own in islice(loose, most)}
    beyond = [row for row, own in loose if not book.mapping.at(sheet.name, row, own[0])]
    if beyond:
        what = f"Rows {beyond[0] + 1} to {beyond[-1] + 1}{book.on_sheet}"
        key = book.key((beyond[0], 0), (beyond[-1], len(sheet.rows[0]) - 1))
        doubt = doubts.loose(what, key, bool(book.tables))
        book.notes.append(replace(book.note_at(beyond[0], 0), doubt=doubt))
    return grid


def _by_hand(book: Notebook, grid: Grid) -> None:
    """What the user says of a label is said of the value beside it."""
    for row, cells in grid.items() if book.mapping else ():
        for at, cell in cells.items():
            chosen = book.mapping.of(book.ledger.sheet.name, row, at, cell)
            if chosen and book.ledger.use_of(row, at) == "unread":
                text, by_address = text_of(cell), book.mapping.at(book.ledger.sheet.name, row, at)
                is_value = (
                    by_address
                    and chosen.field.kind == "text"
                    and chosen.field.name != IGNORED
                    and not text.endswith(":")
                )
                is_label = not (is_value or re.search(r"\d", text))
                beside = next((other for other in cells if other > at and is_label), at)
                before = max((other for other in cells if other < at), default=at)
                # Left by itself, "Opt" would join the next label, "Min", as a limit.
                has_label = beside == at and not re.search(r"\d", text_of(cells[before]))
                has_label = has_label and chosen.field.name != IGNORED
                has_label = has_label and book.ledger.use_of(row, before) == "unread"
                both = ((row, before if has_label else at), (row, beside))
                book.ledger.enter(both, "kept")
                place = address(row, beside)
                book.add_detail(Detail(chosen, cells[beside], place, row, beside, "", both))


def _comments(book: Notebook) -> None:
    """Those on a test's own cells become its footnotes. The rest are read as notes."""
    on_a_line = book.lines_by_cell(book.ledger.sheet.comments)
    for (row, at), text in book.ledger.sheet.comments.items():
        if (row, at) not in on_a_line and not book.mapping.at(book.ledger.sheet.name, row, at):
            note = book.comment_at(row, at)
            clauses, bears = terms_in(text)
            book.notes += [replace(note, terms=c.terms, source="hint") for c in clauses]
            remark = read_remark(text)
            if (bears or remark.void or remark.failed) and not is_a_key(text):
                book.add_unread(note, text, True)


def _left_blank(book: Notebook, grid: Grid) -> None:
    """On a later copy of the form, a blank may or may not mean "as above"."""
    tables, sheet = book.tables, book.ledger.sheet
    footers = footer_rows(sheet, tables)
    # The first copy's footer has none above it to take from.
    starts = sorted({*footers.values()})
    first = starts[1] if starts[1:] else tables[0].lines[0] if tables else 0
    for row, cells in grid.items() if tables else ():
        for at, cell in (
            cells.items() if first < row and (footers or row < tables[-1].lines[-1]) else ()
        ):
            match = book.mapping.at(sheet.name, row, at + 1) or label_match(FIELD_LOG, cell)
            is_blank = all(str(cells[other]).endswith(":") for other in cells if other > at)
            is_blank = is_blank and not any(map(is_number, sheet.rows[row][at + 1 : at + 2]))
            is_blank = is_blank and not re.search(r"\d", text_of(cell))
            if match and match.field.name in ("mdd", "required") and is_blank:
                note = book.note_at(row, at)
                message = (
                    f"The {match.field.title} is left blank beside {note.where}, so its lines "
                    "took the one above. Fill it in."
                )
                book.ledger.enter([(row, at)], "kept")
                book.notes.append(replace(note, doubt=Finding(UNKNOWN, "warning", message)))


def _unticked(book: Notebook, grid: Grid) -> None:
    """Of a row of boxes, only the one that is ticked says anything."""
    for row, cells in grid.items():
        in_one_cell = ((at, _ONE_TICKED.fullmatch(text_of(cell))) for at, cell in cells.items())
        cells.update({at: f"{own[1] or ''} {own[2]}".strip() for at, own in in_one_cell if own})
        ticked = {
            at: found for at, cell in cells.items() if (found := _TICKED.match(text_of(cell)))
        }
        others = [at for at, cell in cells.items() if UNTICKED.match(text_of(cell))]
        if ticked and others:
            book.ledger.enter(((row, at) for at in others), "kept")
            cells.update({at: found.string[found.end() :] for at, found in ticked.items()})


def _struck(book: Notebook, grid: Grid) -> None:
    struck = book.ledger.sheet.struck
    rows = {row for row, _ in struck if len(grid.get(row, ())) > 2}
    # Of a row that is struck out whole, only a word such as "superseded" may be left standing.
    withdrawn = {row for row in rows if sum((row, at) not in struck for at in grid[row]) < 2}
    withdrawn = {
        r
        for r in withdrawn
        if all((r, at) in struck or not re.search(r"\d", text_of(c)) for at, c in grid[r].items())
    }
    for row in sorted(withdrawn):
        book.ledger.enter(((row, at) for at in grid[row]), "kept")
        book.said.append(f"Row {row + 1}{book.on_sheet} is struck out, and was skipped.")
    book.withdrawn = withdrawn
    for row, at in sorted(struck):
        if row not in withdrawn and (text := text_of(grid.get(row, {}).get(at, ""))):
            book.ledger.enter([(row, at)], "kept")
            # Two figures in it may be the old one and the new.
            bears = len(re.findall(r"\d+(?:[.,]\d+)?", text)) > 1
            book.add_unread(book.note_at(row, at), f"{text} (struck out)", bears)
