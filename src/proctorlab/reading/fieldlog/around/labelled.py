"""Values under their headings in a side table, and values beside their labels."""

import re
from dataclasses import replace
from itertools import zip_longest

from proctorlab.field.statements import LIMITS
from proctorlab.reading.cells.grid import address, is_number, text_of
from proctorlab.reading.fieldlog import doubts
from proctorlab.reading.fieldlog.around.notes import DETAILS, Grid, Note, Notebook, figure_in
from proctorlab.reading.fieldlog.around.side_tables import KEYS, as_stated_once, find_entries
from proctorlab.reading.fieldlog.fields import FIELD_LOG, TERM_OF_FIELD
from proctorlab.reading.fieldlog.harmless import BEARING, hides_a_term, is_harmless
from proctorlab.reading.fieldlog.prose import terms_in
from proctorlab.reading.fieldlog.reaches import marked, reaches_in
from proctorlab.reading.fieldlog.said import read_terms
from proctorlab.reading.meaning.arithmetic.figures import density_unit
from proctorlab.reading.meaning.grammar import parse
from proctorlab.reading.meaning.headings import understand
from proctorlab.reading.meaning.plain import DATE
from proctorlab.reading.meaning.remarks import read_remark, says_it_failed
from proctorlab.reading.meaning.schema import IGNORED, Match
from proctorlab.reading.tables.labels import find_details, merged_widths
from proctorlab.reading.tables.table import Detail

_OF_A_HEADING_BLOCK = ("date", "project", "technician")
_PLACES = ("zone", "location", "lift", "uscs")
_BOUNDS = ("required", "max_compaction", "min_water", "max_water")
_CORRECTED = re.compile(r"(?i)\W*(?:rock |oversize )?(?:corrected|corr|adjusted)\W*")
_FOOTNOTE = re.compile(r"\([a-z]\) |[*†‡¹²³⁴]")
_REPLACES = re.compile(
    r"(?i)\b(?:replaces|supersedes|instead of|in place of|(?:re-?run|revision) of) "
    r"(?:curve |proctor )?#?(\w[\w.-]*\w|\w)"
)
_A_SHARE_OF_THE_PEAK = re.compile(
    r"(?i)^\W*\d{2,3}(?:\.\d)? ?% (?:of )?(?:the )?(?:m|pro|lab|s)"
    r"|(?:target|req|min|spec).*dens.*\(\D{0,9}\d{2,3}(?:\.\d)? ?%(?! ?(?:rock|over|ret|grav))"
)
_OF_AN_EFFORT = re.compile(r"(?i)st(?:andar)?d|mod|light|heavy|698|1557")
_ROWS_AROUND = 3


def read_side_tables(book: Notebook, grid: Grid) -> None:
    entries, headings = find_entries(grid, book.withdrawn)
    book.ledger.enter(headings, "used")
    for entry in entries:
        book.ledger.enter((cell for detail in entry for cell in detail.cells), "used")
        _read_entry(book, [detail for detail in entry if detail.value != ""])


def _reaches_of(details: list[Detail]) -> tuple[frozenset[str], list[Detail]]:
    """From a column such as "Lots", with "1-10", or a pair headed "From" and "To"."""
    ends = [d for d in details if re.search(r"(?i)\b(?:from|to|start|end)\b", d.label)]
    for own in [ends] if len(ends) == 2 else [[detail] for detail in details]:
        kind = re.sub(r"(?i)\b(?:from|start|no|range)\b\.?|\(.*", "", own[0].label).strip()
        text = " to ".join(text_of(detail.value) for detail in own)
        rest, reaches = reaches_in(marked(kind, text))
        is_a_run = len(own) == 2 or re.search(r"\d ?(?:[-–,&]|to|thr\w+) ?\D{0,9}\d", text)
        if reaches and is_a_run and not rest.strip():
            return reaches, own
    return frozenset(), []


def _read_entry(book: Notebook, details: list[Detail]) -> None:
    reaches, of_reaches = _reaches_of(details)
    details = [detail for detail in details if detail not in of_reaches]
    values = {d.match.field.name: text_of(d.value) for d in reversed(details)}
    keyed = bool(reaches) or not values.keys().isdisjoint(KEYS)
    if not keyed or ("curve" not in values and not values.keys().isdisjoint(_OF_A_HEADING_BLOCK)):
        for detail in details:  # Labels over their values, not a table.
            if not book.add_detail(detail):
                _set_aside(book, detail, book.note_at(detail.row, detail.column))
        return
    places = tuple(
        frozenset(re.findall(r"\w+", values[k].casefold())) for k in _PLACES if k in values
    )
    if "material" in values and values.keys().isdisjoint({"curve", "mdd"}):
        # Limits by material may mean what the log calls a place: "Base course".
        places += (frozenset(re.findall(r"\w+", values.pop("material").casefold())),)
    places = tuple(place | reaches for place in places) or (reaches,) * bool(reaches)
    seen: set[str] = set()
    for detail in details:
        name = detail.match.field.name
        note = replace(
            book.note_at(detail.row, detail.column),
            curve=values.get("curve") or values.get("test", ""),
            material=values.get("material", ""),
            places=places,
            listed=True,
        )
        if old := _REPLACES.search(text_of(detail.value)):
            replaced = replace(note, curve=old[1], material="")
            book.add_unread(replaced, text_of(detail.value), True)
        if _says_more(detail):
            book.add_unread(note, text_of(detail.value), True)
        if name in ("omc", "required") and name in seen and is_number(detail.value):
            book.add_unread(note, f"{detail.label} {text_of(detail.value)}", True)
        elif name in TERM_OF_FIELD and name != "curve":
            seen |= {name} if not _OF_AN_EFFORT.search(detail.label) else set()
            book.add_terms(detail, note)
        elif name not in KEYS:
            _set_aside(book, detail, note)


def _says_more(detail: Detail) -> bool:
    """Whether a name or a figure comes with a term, or with word that it no longer holds."""
    name, text = detail.match.field.name, text_of(detail.value)
    if is_number(detail.value) or not (name in KEYS or name in TERM_OF_FIELD):
        return False
    is_a_name = name in (*KEYS, "uscs") and name != "curve"
    holds_terms = any(term in LIMITS or "mdd" in term for term, _ in parse(text).terms)
    return read_remark(text).void or says_it_failed(text) or (is_a_name and holds_terms)


def _set_aside(book: Notebook, detail: Detail, note: Note) -> None:
    text, meanings = text_of(detail.value), understand(detail.label).meanings
    known = detail.match.field.name != IGNORED and not meanings & BEARING
    # A figure of water or density that is no term of ours may still be one of theirs.
    if (
        note.listed
        and is_number(detail.value)
        and detail.match.field.kind in ("percent", "density")
    ):
        known, meanings = False, meanings | BEARING
    dismissed = book.mapping.of(book.ledger.sheet.name, detail.row, detail.column, detail.label)
    book.ledger.enter(detail.cells, "kept")
    clauses, bears = terms_in(text) if known and not is_number(detail.value) else ((), False)
    remark = read_remark(text)
    book.notes += [replace(note, terms=clause.terms) for clause in clauses if not dismissed]
    bears = bears or (not clauses and hides_a_term(detail.label, text) and not known)
    if (bears or remark.void or remark.failed or remark.retest) and not dismissed:
        book.add_unread(note, f"{detail.label} {text}", True)
    elif not (
        known
        or dismissed
        or is_harmless(detail.label, None)
        or re.fullmatch(DATE, text)
        or meanings & {"ll", "pl", "pi"}
    ):
        bears = bool(meanings & BEARING) or doubts.is_like_a_term(text)
        book.add_unread(note, f"{detail.label} {text}", bears)


def read_corrections(book: Notebook, grid: Grid) -> None:
    """The word "Corrected", between a peak and its corrected value or over a column of those."""
    for row, cells in grid.items():
        for at in (at for at, cell in cells.items() if _CORRECTED.fullmatch(text_of(cell))):
            beside = [(row, other) for other in cells if other > at][:1]
            under = [(r, at) for r in range(row + 1, row + 4) if at in grid.get(r, ())]
            spots = beside if beside and is_number(cells[beside[0][1]]) else under
            for spot in (s for s in spots if is_number(grid[s[0]][s[1]])):
                label = text_of(next(iter(grid[spot[0]].values())))
                match = FIELD_LOG.match(label.strip(" :"))
                if match and match.field.name in ("mdd", "omc"):
                    match = replace(match, field=FIELD_LOG.fields[f"corrected_{match.field.name}"])
                    value, used = grid[spot[0]][spot[1]], (spot, (row, at))
                    book.add_detail(Detail(match, value, address(*spot), *spot, "", used))


def read_required_densities(book: Notebook, grid: Grid) -> None:
    """The figure beside "95% of MDD" is no peak, but a share of it."""
    for row, cells in grid.items():
        for at, after in zip_longest(cells, list(cells)[1:], fillvalue=-1):
            label, colon, value = text_of(cells[at]).partition(":")
            beside = not value.strip() and after >= 0
            written = cells[after] if beside else value.strip()
            if _A_SHARE_OF_THE_PEAK.search(label) and is_number(written) and (colon or beside):
                match = Match(
                    FIELD_LOG.fields[
                        "mdd" if re.match(r"\W*100 ?%", label) else "required_density"
                    ],
                    understand(re.sub(r"[\d.]+ ?%", "", label)).unit,
                )
                spots = ((row, at), (row, after if beside else at))
                if "%" not in text_of(written) and density_unit(figure_in(written) or 0):
                    book.add_detail(
                        Detail(match, written, address(*spots[1]), *spots[1], "", spots)
                    )


def read_labels(book: Notebook, grid: Grid) -> None:
    width = len(book.ledger.sheet.rows[0])
    rows = {row: [cells.get(at, "") for at in range(width)] for row, cells in grid.items()}
    by_cells: dict[tuple[tuple[int, int], ...], list[Detail]] = {}
    peak: Detail | None = None
    for detail in find_details(FIELD_LOG, rows, merged_widths(book.ledger.sheet))[0]:
        once = replace(detail, match=as_stated_once(detail.match, detail.value, False))
        peak = once if once.match.field.name.endswith("mdd") else peak
        beside_it = peak and (peak.row, peak.match.field.name) == (once.row, "corrected_mdd")
        if (
            beside_it
            and once.match.field.name == "omc"
            and "uncorrected" not in once.match.meanings
        ):
            once = replace(once, match=replace(once.match, field=FIELD_LOG.fields["corrected_omc"]))
        by_cells.setdefault(detail.cells, []).append(once)
    for cells, details in by_cells.items():
        # One cell with several labels in it is read here only if each of them was.
        labels = re.findall(r"[:=](?!\d\d\b)", text_of(rows[cells[0][0]][cells[0][1]]))
        whole = len(cells) > 1 or len(details) >= len(labels)
        # A footnote is for the lines that carry its mark.
        whole = whole and not _FOOTNOTE.match(text_of(rows[cells[0][0]][cells[0][1]]))
        if any(_is_statistic(book, detail) for detail in details):
            book.ledger.enter(cells, "checked")
        elif whole and all(_is_plain(book, detail) for detail in details):
            for detail in details:
                book.add_detail(detail)


def _is_plain(book: Notebook, detail: Detail) -> bool:
    """Whether it is no more than its label says. Otherwise it is left to be read as a phrase."""
    name, text = detail.match.field.name, text_of(detail.value)
    holds_terms = any(term in LIMITS or "mdd" in term for term, _ in parse(text).terms)
    if read_remark(text).void or says_it_failed(text) or (name == "uscs" and holds_terms):
        return False
    if name in TERM_OF_FIELD:
        said = read_terms(detail.match, detail.label, detail.value, book.mark)
        in_pieces = name == "water_limits" or not is_number(detail.value)
        worded = said.fault and in_pieces and not text.startswith("#")
        label_is_a_limit = re.search(r"\d ?%|[±<>≥≤]|[+-]\s*$", detail.label)
        hides_a_peak = said.terms == (("curve", text),) and parse(text).unit
        return not (said.rest or worded or label_is_a_limit or hides_a_peak)
    if name == "lift" and detail.match.meanings & {"max", "required", "spec"}:
        return False
    return name in DETAILS and not holds_terms


def _is_statistic(book: Notebook, detail: Detail) -> bool:
    """Among the averages, "Minimum compaction" is what was found, not what is required."""
    bound = re.match(r"(?i)\W*m(?:in|ax)", detail.label) and detail.match.field.name in _BOUNDS
    if not bound or re.search(r"(?i)req|spec|allow", detail.label):
        return False
    near = book.ledger.sheet.rows[max(detail.row - _ROWS_AROUND, 0) : detail.row + _ROWS_AROUND + 1]
    texts = (text_of(cell) for row in near for cell in row)
    if any(re.search(r"(?i)\b(?:average|avg|mean)\b", text) for text in texts):
        return True
    uneven = "compaction" in detail.match.meanings and (figure_in(detail.value) or 0) % 0.5 > 0
    return uneven and not (book.tables and detail.row < book.tables[0].rows.start)
