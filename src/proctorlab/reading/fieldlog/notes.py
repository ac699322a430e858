"""All that stands around a log's tables, as notes: details, terms in words, and what is left."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

from proctorlab.errors import listed, quoted
from proctorlab.field.readings import READINGS
from proctorlab.field.statements import LIMITS, Source
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import Cell, address, cell_name, is_blank, is_number, text_of
from proctorlab.reading.fieldlog import doubts
from proctorlab.reading.fieldlog.doubts import Doubt
from proctorlab.reading.fieldlog.fields import FIELD_LOG, KEY_OF_NAME, PLACE_TEXTS, TERM_OF_FIELD
from proctorlab.reading.fieldlog.harmless import BEARING, is_harmless
from proctorlab.reading.fieldlog.locate import LIMITS_ROW
from proctorlab.reading.fieldlog.mapping import CellMapping
from proctorlab.reading.fieldlog.prose import Clause, clauses_of
from proctorlab.reading.fieldlog.said import curve_in, read_terms
from proctorlab.reading.fieldlog.side_tables import KEYS, Entry, Grid, as_stated_once, find_entries
from proctorlab.reading.meaning.grammar import Term, parse
from proctorlab.reading.meaning.headings import understand
from proctorlab.reading.meaning.remarks import is_summary
from proctorlab.reading.meaning.schema import IGNORED, Match
from proctorlab.reading.tables.labels import find_details
from proctorlab.reading.tables.ledger import Ledger, Use
from proctorlab.reading.tables.table import Column, Detail, Table
from proctorlab.units import Unit

MOST_LOOSE_ROWS = 5000
_DETAILS = frozenset(
    {"date", "technician", "zone", "lot", "gauge", "plant", "method", "project", "material"}
    | {"calibrated", *PLACE_TEXTS}
    | {name for name, key in KEY_OF_NAME.items() if READINGS[key].constant}
)


@dataclass(frozen=True, slots=True)
class Note:
    """Terms, a plain detail, or words that may be a remark on some of the lines."""

    row: int
    column: int
    where: str
    terms: tuple[Term, ...] = ()
    source: Source = "heading"
    curve: str = ""
    material: str = ""
    places: tuple[frozenset[str], ...] = ()
    """Words that say where it holds; any one set will do."""
    listed: bool = False
    """Whether it is a line of a side table."""
    detail: Detail | None = None
    text: str = ""
    doubt: Doubt | None = None


@dataclass(slots=True)
class Surroundings:
    notes: list[Note] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    """Text that is known to be harmless."""
    said: list[str] = field(default_factory=list)
    """What the reader did, for the record."""
    unit: Unit | None = None


class NoteReader:
    """Reads the cells that the tables left, in steps, each entering in the ledger what it takes."""

    def __init__(
        self, ledger: Ledger, tables: list[Table], mapping: CellMapping, mark: Mark | None
    ) -> None:
        self._ledger, self._sheet, self._tables = ledger, ledger.sheet, tables
        self._mapping, self._mark, self._found = mapping, mark, Surroundings()
        self._grid: Grid = {}

    def read(self) -> Surroundings:
        loose = self._ledger.loose()
        rows = self._sheet.rows
        for row, columns in islice(loose, MOST_LOOSE_ROWS + 40 * len(self._tables)):
            self._grid[row] = {at: rows[row][at] for at in columns}
        if beyond := [row for row, _ in loose]:
            key = f"A{beyond[0] + 1}:{cell_name(beyond[-1], len(rows[0]) - 1)}"
            if not self._mapping.dismisses_range(self._sheet.name, key):
                what = f"Rows {beyond[0] + 1} to {beyond[-1] + 1}"
                self._doubt(beyond[0], 0, doubts.loose(what, self._key(key), bool(self._tables)))
        for step in (
            self._struck,
            self._by_hand,
            self._rows_of_tables,
            self._side_tables,
            self._labels,
        ):
            step()
            self._grid = {
                row: own
                for row, cells in self._grid.items()
                if (
                    own := {
                        at: c for at, c in cells.items() if self._ledger.use_of(row, at) == "unread"
                    }
                )
            }
        self._phrases()
        self._found.notes.sort(key=lambda note: (note.row, note.column))
        return self._found

    def _key(self, cells: str) -> str:
        return f"{self._sheet.name}!{cells}" if self._sheet.name else cells

    def _where(self, row: int, column: int) -> str:
        sheet = f" of sheet {quoted(self._sheet.name)}" if self._sheet.name else ""
        return f"cell {cell_name(row, column)}{sheet}"

    def _doubt(self, row: int, column: int, doubt: Doubt, **keys: str) -> None:
        note = Note(row, column, self._where(row, column), doubt=doubt)
        self._found.notes.append(
            replace(note, curve=keys.get("curve", ""), material=keys.get("material", ""))
        )

    def _cells(self) -> Iterator[tuple[int, int, Cell]]:
        return ((row, at, cell) for row, cells in self._grid.items() for at, cell in cells.items())

    def _struck(self) -> None:
        for row, at, cell in self._cells() if self._sheet.struck else ():
            if (row, at) in self._sheet.struck and not self._mapping.of(
                self._sheet.name, row, at, cell
            ):
                self._ledger.enter([(row, at)], "kept")
                what = f"{self._where(row, at).capitalize()}, {quoted(text_of(cell))}, is struck out and"
                # Two figures in it may be the old one and the new.
                bears = len(re.findall(r"\d+(?:[.,]\d+)?", text_of(cell))) > 1
                self._doubt(row, at, doubts.loose(what, self._key(cell_name(row, at)), bears))

    def _by_hand(self) -> None:
        for row, at, cell in list(self._cells()) if self._mapping else ():
            if self._ledger.use_of(row, at) != "unread":
                continue
            if (chosen := self._mapping.of(self._sheet.name, row, at, cell)) is None:
                continue
            later = [other for other in self._grid[row] if other > at][:1]
            is_label = not is_number(cell) and not re.search(r"\d", text_of(cell))
            value_at = later[0] if is_label and later else at
            cells = ((row, at), (row, value_at))
            self._ledger.enter(cells, "kept")
            if chosen.field.name not in (IGNORED, "kept"):
                place = address(row, value_at)
                self._detail(
                    Detail(chosen, self._grid[row][value_at], place, row, value_at, "", cells)
                )

    def _rows_of_tables(self) -> None:
        """Under a log's own headings: a row of averages, of limits, or with a peak and no test."""
        down = [table for table in self._tables if not table.across and table.lines]
        at = 0
        for row, cells in self._grid.items() if down else ():
            while at + 1 < len(down) and down[at + 1].rows.start <= row:
                at += 1
            table = down[at]
            columns = {c.position: c for c in table.columns if c.position in cells}
            if row < table.rows.start or not columns:
                continue
            words = [text_of(cells[p]) for p in columns if not is_number(cells[p])]
            label = next((w for w in words if is_summary(w) or LIMITS_ROW.fullmatch(w)), "")
            figures = {
                p: c
                for p, c in columns.items()
                if (c.match and c.match.field.kind != "text") or c.name in TERM_OF_FIELD
            }
            figures = {p: c for p, c in figures.items() if re.search(r"\d", text_of(cells[p]))}
            if any(
                parse(word).topics
                for word in words
                if word != label
                and len(word) > 3
                and not figures.keys() >= {p for p in cells if text_of(cells[p]) == word}
            ):
                continue
            if label and is_summary(label) and not self._is_limit(label, figures, cells):
                self._ledger.enter(((row, p) for p in columns), "checked")
                self._found.said.append(
                    f"Row {row + 1}, {quoted(label)}, is no test, and was passed over."
                )
            elif figures and (label or not words) and row <= table.lines[-1] + 3:
                self._row_of_terms(row, label, figures, cells)

    @staticmethod
    def _is_limit(label: str, columns: dict[int, Column], cells: dict[int, Cell]) -> bool:
        """Whether "Minimum" gives what is allowed, since it is not the least of the lines."""
        if not re.match(r"(?i)\W*m(?:in|ax)", label):
            return False
        under = [c for c in columns.values() if c.name in ("compaction", "water", "air_voids")]
        return (
            bool(under)
            and len(under) == len(columns)
            and all(_figure(cells[c.position]) not in set(map(_figure, c.cells)) for c in under)
        )

    def _row_of_terms(
        self, row: int, label: str, columns: dict[int, Column], cells: dict[int, Cell]
    ) -> None:
        bound = (
            "max" if re.search(r"(?i)max", label) else "min" if re.search(r"(?i)min", label) else ""
        )
        limit_of = {
            "compaction": "max_compaction" if bound == "max" else "required",
            "water": f"{bound}_water" if bound else "water_limits",
            "from_optimum": {"max": "water_to", "min": "water_from"}.get(bound, "water_limits"),
            "air_voids": "max_air_voids",
            "dry_density": "required_density",
        }
        names = {p: limit_of.get(c.name, c.name) if label else c.name for p, c in columns.items()}
        if all(name in TERM_OF_FIELD for name in names.values()):
            for at, column in columns.items():
                match = Match(
                    FIELD_LOG.fields[names[at]], column.match.unit if column.match else None
                )
                place = f"{address(row, at)}, {quoted(label or column.heading)}"
                self._detail(Detail(match, cells[at], place, row, at, "", ((row, at),)))
            self._ledger.enter(((row, at) for at in cells if text_of(cells[at]) == label), "used")

    def _side_tables(self) -> None:
        entries, headings = find_entries(self._grid)
        self._ledger.enter(headings, "used")
        for entry in entries:
            self._entry(entry)

    def _entry(self, entry: Entry) -> None:
        details = [detail for detail in entry.details if detail.value != ""]
        self._ledger.enter((cell for detail in entry.details for cell in detail.cells), "used")
        keys = {
            d.match.field.name: text_of(d.value)
            for d in details[::-1]
            if d.match.field.name in KEYS
        }
        if not keys or (
            any(d.match.field.name in ("date", "project", "technician") for d in details)
            and "curve" not in keys
        ):
            for detail in details:  # Labels over their values, not a table.
                self._ledger.enter(detail.cells, "unread")
                if not self._detail(detail):
                    self._unknown_detail(detail, {})
            return
        names = {
            "curve": keys.get("curve") or keys.get("test", ""),
            "material": keys.get("material", ""),
        }
        places = tuple(
            frozenset(re.findall(r"\w+", keys[k].casefold()))
            for k in ("zone", "location", "lift", "uscs")
            if k in keys
        )
        for detail in details:
            name = detail.match.field.name
            if name in TERM_OF_FIELD and name != "curve":
                self._terms(detail, listed=True, places=places, **names)
            elif name not in KEYS:
                self._unknown_detail(detail, names)

    def _unknown_detail(self, detail: Detail, keys: dict[str, str]) -> None:
        self._ledger.enter(detail.cells, "kept")
        text, meanings = text_of(detail.value), understand(detail.label).meanings
        known = detail.match.field.name != IGNORED and not meanings & BEARING
        if self._mapping.of(self._sheet.name, detail.row, detail.column, detail.label):
            return
        if not (known or is_harmless(detail.label, None) or meanings & {"ll", "pl", "pi"}):
            bears = bool(meanings & BEARING) or doubts.is_like_a_term(text)
            what = f"{self._where(detail.row, detail.column).capitalize()}, {quoted(f'{detail.label} {text}')},"
            key = self._key(cell_name(detail.row, detail.column))
            self._doubt(detail.row, detail.column, doubts.loose(what, key, bears), **keys)

    def _labels(self) -> None:
        width = len(self._sheet.rows[0])
        rows = {
            row: [cells.get(at, "") for at in range(width)] for row, cells in self._grid.items()
        }
        details = find_details(FIELD_LOG, rows)[0]
        by_cells: dict[tuple[tuple[int, int], ...], list[Detail]] = {}
        for detail in details:
            by_cells.setdefault(detail.cells, []).append(detail)
        for cells, own in by_cells.items():
            # One cell with several labels in it is read here only if each of them was.
            text = text_of(rows[cells[0][0]][cells[0][1]])
            if len(cells) > 1 or len(own) >= len(re.findall(r"[:=](?!\d\d\b)", text)):
                if all(self._can_take(detail) for detail in own):
                    for detail in own:
                        self._detail(detail)

    def _can_take(self, detail: Detail) -> bool:
        name, text = detail.match.field.name, text_of(detail.value)
        if name in TERM_OF_FIELD:
            said = read_terms(
                as_stated_once(detail.match, detail.value, False),
                detail.label,
                detail.value,
                self._mark,
            )
            in_words = said.rest or (
                said.fault and not is_number(detail.value) and not text.startswith("#")
            )
            return not in_words and not re.search(r"\d ?%|[±<>≥≤]|[+-]\s*$", detail.label)
        return (
            name in _DETAILS
            and not any(t in LIMITS or "mdd" in t for t, _ in parse(text).terms)
            and not (
                name in ("zone", "location", "lift", "material")
                and re.fullmatch(r"(?:[89]\d|100) ?%.*", text)
            )
        )

    def _detail(self, detail: Detail) -> bool:
        detail = replace(detail, match=as_stated_once(detail.match, detail.value, False))
        name = detail.match.field.name
        if name not in (*TERM_OF_FIELD, *_DETAILS):
            return False
        if self._is_statistic(detail):
            self._ledger.enter(detail.cells, "checked")
            return True
        self._ledger.enter(detail.cells, "used")
        where = self._where(detail.row, detail.column)
        if name in TERM_OF_FIELD:
            curve, label = curve_in(detail.label)
            strays = frozenset(understand(label).strays) if detail.match.strays > 0 else frozenset()
            qualifier = (
                parse(label).rest if name in ("required", "water_limits") or strays else strays
            )
            qualifier = frozenset(w for w in qualifier if not understand(w).meanings & BEARING)
            self._terms(detail, curve=curve, places=(qualifier,) * bool(qualifier))
            return True
        self._found.notes.append(Note(detail.row, detail.column, where, detail=detail))
        if name == "method":
            terms = tuple(
                t for t in parse(text_of(detail.value), "effort").terms if t[0] == "peak_effort"
            )
            self._found.notes += [Note(detail.row, detail.column, where, terms)] * bool(terms)
        return True

    def _is_statistic(self, detail: Detail) -> bool:
        """ "Minimum compaction" among the averages is what was found, not what is required."""
        if not re.match(r"(?i)\W*m(?:in|ax)", detail.label) or re.search(
            r"(?i)req|spec|allow", detail.label
        ):
            return False
        if detail.match.field.name not in ("required", "max_compaction", "min_water", "max_water"):
            return False
        near = self._sheet.rows[max(detail.row - 3, 0) : detail.row + 4]
        averaged = any(
            re.search(r"(?i)\b(?:average|avg|mean)\b", text_of(c)) for row in near for c in row
        )
        uneven = "compaction" in detail.match.meanings and (_figure(detail.value) or 0) % 0.5 > 0
        above_all = all(detail.row < table.rows.start for table in self._tables)
        return (uneven or averaged) and not (above_all and self._tables and not averaged)

    def _terms(
        self,
        detail: Detail,
        *,
        curve: str = "",
        material: str = "",
        listed: bool = False,
        places: tuple[frozenset[str], ...] = (),
    ) -> None:
        said = read_terms(detail.match, detail.label, detail.value, self._mark)
        row, column, found = detail.row, detail.column, self._found
        where = self._where(row, column)
        found.unit = found.unit or said.unit
        if said.inferred and said.unit:
            found.said.append(
                f"The {detail.match.field.title} has no unit and was read as {said.unit.symbol}, the only one that is possible."
            )
        if said.fault:
            cell = f"{where.capitalize()}, {quoted(f'{detail.label} {text_of(detail.value)}')},"
            doubt = doubts.unread_term(
                cell,
                self._key(cell_name(row, column)),
                detail.match.field.name,
                text_of(detail.value),
                said.fault,
            )
            self._doubt(row, column, doubt, curve=curve, material=material)
        terms = dict(said.terms)
        if len(terms) > 1 and "curve" in terms:
            curve = curve or str(terms["curve"])
        source: Source = "possible" if places and not listed else "heading"
        if said.terms:
            found.notes.append(
                Note(row, column, where, said.terms, source, curve, material, places, listed)
            )

    def _phrases(self) -> None:
        listing: list[tuple[int, dict[int, Cell]]] = []
        for row, cells in self._grid.items():
            if listing and row > listing[-1][0] + 1:
                self._listing(listing)
            if sum(map(is_number, cells.values())) > 2 and not any(
                text_of(c).endswith(":") for c in cells.values()
            ):
                listing.append((row, cells))
                continue
            for phrase in _split(cells):
                self._phrase(row, phrase)
        self._listing(listing)

    def _listing(self, rows: list[tuple[int, dict[int, Cell]]]) -> None:
        """Rows of figures that are no table of ours. Beside the tests, they may be more of them."""
        if rows:
            columns = [at for _, cells in rows for at in cells]
            first, last = rows[0][0], rows[-1][0]
            key = f"{cell_name(first, min(columns))}:{cell_name(last, max(columns))}"
            span = f"Row {first + 1}" if first == last else f"Rows {first + 1} to {last + 1}"
            sheet = f" of sheet {quoted(self._sheet.name)}" if self._sheet.name else ""
            text = listed([text_of(cell) for cell in rows[0][1].values()], "and", 5)
            bears = bool(self._tables) and any(
                doubts.is_like_a_term(text_of(c)) for _, cells in rows[:50] for c in cells.values()
            )
            self._doubt(
                first,
                min(columns),
                doubts.loose(f"{span}{sheet}, {quoted(text)},", self._key(key), bears),
            )
            rows.clear()

    def _phrase(self, row: int, cells: dict[int, Cell]) -> None:
        first, last = min(cells), max(cells)
        text = " ".join(text_of(cell) for cell in cells.values() if not is_blank(cell))
        key = cell_name(row, first) + (f":{cell_name(row, last)}" if last > first else "")
        where = self._where(row, first)
        clauses, level = clauses_of(text, [text_of(cell) for cell in cells.values()])
        use: Use = "used" if clauses else "unread" if level else "kept"
        self._ledger.enter(((row, at) for at in cells), use)
        what = f"{where.capitalize()}, {quoted(text)},"
        doubt = doubts.loose(what, self._key(key), level == "bears") if level else None
        self._found.notes.append(Note(row, first, where, text=text, doubt=doubt))
        self._found.notes += [self._clause(row, first, where, text, clause) for clause in clauses]
        if use == "kept" and text:
            self._found.kept.append(text)

    def _clause(self, row: int, column: int, where: str, text: str, clause: Clause) -> Note:
        self._found.unit = self._found.unit or clause.unit
        places = (clause.qualifier,) * bool(clause.qualifier)
        return Note(
            row,
            column,
            where,
            clause.terms,
            clause.source,
            clause.curve,
            clause.material,
            places,
            text=text,
        )


def _figure(cell: Cell) -> float | None:
    found = re.search(r"\d+(?:[.,]\d+)?", text_of(cell))
    return float(found[0].replace(",", ".")) if found else None


def _split(cells: dict[int, Cell]) -> Iterator[dict[int, Cell]]:
    """A row's cells as phrases: a new one starts at each label."""
    phrase: dict[int, Cell] = {}
    for at, cell in cells.items():
        text = text_of(cell)
        after_label = (
            bool(phrase) and text_of(phrase[max(phrase)]).endswith(":") and not text.endswith(":")
        )
        has_figure = any(re.search(r"\d", text_of(own)) for own in phrase.values())
        starts = ":" in text or (
            has_figure and len(text) > 12 and not is_number(cell) and not parse(text).topics
        )
        if phrase and starts and not after_label:
            yield phrase
            phrase = {}
        phrase[at] = cell
    yield phrase
