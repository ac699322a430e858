"""What each line says in words, in whichever column: void, failed, a retest, a term."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache

from proctorlab.errors import capitalised, quoted
from proctorlab.field.earning import UNREAD_REMARK
from proctorlab.field.soil_names import are_other_soils, describes_a_soil, made_fills
from proctorlab.field.statements import LIMITS, Source, Statement
from proctorlab.field.wetness import PUMPING
from proctorlab.findings import Finding
from proctorlab.reading.cells.grid import Sheet, cell_name, is_blank, text_of
from proctorlab.reading.fieldlog import doubts
from proctorlab.reading.fieldlog.around.footnotes import lines_by_number, tests_named
from proctorlab.reading.fieldlog.around.notes import Note
from proctorlab.reading.fieldlog.columns import is_by_hand, voiding_answer
from proctorlab.reading.fieldlog.fields import FIELD_LOG, OWN_RESULTS, TERM_OF_FIELD
from proctorlab.reading.fieldlog.prose import Clause, terms_in
from proctorlab.reading.fieldlog.said import curve_in
from proctorlab.reading.fieldlog.strange import Strange, Words, strange_in, words_in
from proctorlab.reading.meaning.grammar import parse
from proctorlab.reading.meaning.remarks import (
    FROM_HERE,
    NO,
    YES,
    Remark,
    Retest,
    read_remark,
    says_it_failed,
    stated_verdict,
)
from proctorlab.reading.meaning.schema import IGNORED
from proctorlab.reading.tables.mapping import CellMapping
from proctorlab.reading.tables.table import Column, Table

_GIVES_A_PEAK = frozenset(
    "new using this here on now onward onwards forward borrow source pit changed change to revised "
    "curve sample ref reference imported import onsite native applies applied one check only "
    "referenced based against compared judged taken measure see "
    "subsequent remaining following below switched import fill".split()
)
_FREE_TEXT = ("remark", "kept", "verdict", IGNORED)
_MAY_HOLD_TERMS = (*_FREE_TEXT, "location", "zone", "material", "method", "lift")
_PLACES = ("location", "elevation", "lift", "depth")
_DESCRIBE = ("location", "zone", "lot", "lift", "material", "technician", "plant", "project")
# Outside a remark, RT is the right-hand side.
_ONLY_RT = re.compile(r"(?i)(?!.*(?:re-? ?(?:test|check|sho)|\brt ?(?:of|for|#))).*\brt\b.*")
_OF_THE_DAY = re.compile(r"(?i)weather|wind|rain|sky|clima|tiempo|meteo|wetter")
_DIGITS = str.maketrans("0123456789", "1" * 10)
_A_WORD = re.compile(r"[^\W\d]{3}")
_LETTERS = re.compile(r"[^\W\d]{2}|[%±@]|\b[DdTt] ?-?\d")


@dataclass(slots=True)
class Wording:
    """Only lines that say something have one."""

    findings: list[Finding] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    for_places: list[Note] = field(default_factory=list)
    """Limits that it gives for other lines too: "98 % under all footings"."""
    retests: list[Retest] = field(default_factory=list)
    new_soil: str = ""
    onward: bool = False
    from_here: bool = False
    """Whether it says so outright."""
    other_soil: Finding | None = None
    """A doubt that holds unless the line has a peak of its own."""
    strange: str = ""
    """Words of its remarks that are not known to be harmless, quoted."""


@lru_cache(maxsize=8192)
def _says_something(shape: str, terms_too: bool) -> bool:
    """Asked of a text with its digits made alike, since most columns have few such shapes."""
    if not _LETTERS.search(shape):
        return False
    remark = read_remark(shape)
    return remark._replace(rest="") != Remark() or (
        terms_too
        and bool(
            re.search(r"(?i)[%±@]|\b(?:[dt] ?-?1|std|mod|standard|curve|pcf|oven|offset)", shape)
            or parse(shape).topics
        )
    )


@lru_cache(maxsize=8192)
def _names_a_fill(shape: str) -> bool:
    return bool(made_fills(shape)) or describes_a_soil(shape)


def _names_things(name: str) -> bool:
    """A column that no term is taken from. One that is typed in it must still be met."""
    own = FIELD_LOG.fields.get(name)
    is_free = name == "uscs" or name not in TERM_OF_FIELD
    return bool(own and is_free and (own.kind == "text" or name in OWN_RESULTS))


def _is_hearsay(text: str, clause: Clause) -> bool:
    """A remark may mention a peak without giving it as the line's: "Previous Proctor was 115"."""
    if not any(term.endswith("mdd") for term, _ in clause.terms):
        return False
    plain = curve_in(text)[1]
    words = parse(plain).rest - words_in([clause.material])
    return bool(words - _GIVES_A_PEAK) or re.search(r"(?i)\b(?:was|were)\b", plain) is not None


def _soils_in_heading(table: Table) -> list[str]:
    return [text_of(d.value) for d in table.details if d.match.field.name == "material"]


def _other_soils(table: Table, field_name: str) -> set[str]:
    """Where no column names the soils, the texts in these that tell of another than the first."""
    named = table.named("material") or table.named("curve")
    columns = [] if named else table.named(field_name)
    first = _soils_in_heading(table) or [
        text_of(column.cells[0]) for column in columns if column.cells
    ]
    known = frozenset().union(*map(made_fills, first))
    texts = [c for column in columns for c in dict.fromkeys(column.cells) if isinstance(c, str)]
    texts = [text for text in texts if _names_a_fill(text.translate(_DIGITS)[:200])]
    soils = [text for text in (*first, *texts) if len(text) < 60 and describes_a_soil(text)]
    return {text for text in soils if are_other_soils(text, soils[0])} | {
        text for text in texts if (made := made_fills(text)) and made.isdisjoint(known)
    }


class LineWords:
    def __init__(self, sheet: Sheet, table: Table, mapping: CellMapping, own_export: bool) -> None:
        self._sheet, self._table, self._mapping = sheet, table, mapping
        self.lines: dict[int, Wording] = {}
        self._other_soils = _other_soils(table, "remark")
        self._known_fills = frozenset().union(*map(made_fills, _soils_in_heading(table)))
        self._other_courses = set().union(*(_other_soils(table, name) for name in _PLACES))
        for column in table.columns:
            if not (column.name in (IGNORED, "kept") and is_by_hand(column)):
                self._read_column(column, own_export)
                self._read_flags(column)
        for column in table.columns if not own_export else ():
            is_free = column.name in (IGNORED, "kept") and not _OF_THE_DAY.search(column.heading)
            if column.name == "remark" or (is_free and not is_by_hand(column)):
                self._weigh_remarks(column)
        self._hold_those_named()
        self._read_formats()
        if read_remark(sheet.name).void:
            for index in range(len(table.lines)):
                self._of(index).findings.append(
                    doubts.void(f"Its sheet is called {quoted(sheet.name)}")
                )

    def _of(self, index: int) -> Wording:
        return self.lines.setdefault(index, Wording())

    def _read_column(self, column: Column, own_export: bool) -> None:
        texts = [cell for cell in set(column.cells) if isinstance(cell, str) and "\0" not in cell]
        if (column.name[0] == "_" and column.name != "_retest") or not (
            column.name == "remark" or _LETTERS.search("\n".join(texts))
        ):
            return
        may_hold, names = column.name in _MAY_HOLD_TERMS, _names_things(column.name)
        shapes = "\0".join(texts).translate(_DIGITS).split("\0")
        figures_too = column.name == "remark"
        alike = {
            shape
            for shape in set(shapes)
            if (figures_too and "11" in shape)
            or _says_something(shape[:2400], may_hold or (names and bool(_A_WORD.search(shape))))
        }
        telling = {text for text, shape in zip(texts, shapes, strict=False) if shape in alike}
        telling |= self._other_soils | self._other_courses
        for index, cell in enumerate(column.cells) if telling else ():
            place = self._table.cell_of(column, index) if cell in telling else None
            if place and not self._mapping.at(self._sheet.name, *place):
                name = "note" if own_export else column.name
                self.add(index, text_of(cell), name, cell_name(*place), self._table.label(column))

    @cached_property
    def _own_words(self) -> Words:
        """What the log calls its places, people and soils. The first remark may name the soil."""
        table = self._table
        cells = [d.value for d in table.details if d.match.field.name in _DESCRIBE]
        cells += [c for name in _DESCRIBE for own in table.named(name) for c in set(own.cells)]
        known = words_in({text_of(cell).translate(_DIGITS) for cell in cells})
        first = (text_of(column.cells[0]) for column in table.named("remark") if column.cells)
        return known.union(*(strange_in(text).soils for text in first if not self._names_a_soil))

    @cached_property
    def _names_a_soil(self) -> bool:
        return bool(self._table.named("material") or _soils_in_heading(self._table))

    def _strange_in(self, text: str) -> Strange:
        remark = read_remark(text)
        if remark.void or remark.failed or not any(strange_in(text)):
            return Strange()
        return strange_in(text, self._own_words)

    def _weigh_remarks(self, column: Column) -> None:
        """Each different remark is asked about once, by the first cell that has it."""
        shapes = {c: c.translate(_DIGITS) for c in set(column.cells) if isinstance(c, str) and c}
        weighed = {shape: self._strange_in(shape) for shape in set(shapes.values())}
        # A column of unknown meaning has its own warning, so only trouble adds anything.
        is_remark = column.name == "remark" or not column.heading
        odd = {shape for shape, own in weighed.items() if (any(own) if is_remark else own.trouble)}
        first: dict[str, tuple[int, int]] = {}
        for index, cell in enumerate(column.cells) if odd else ():
            if isinstance(cell, str) and shapes.get(cell) in odd:
                own = self._table.cell_of(column, index)
                spot = first.setdefault(cell, own)
                if not any(self._mapping.at(self._sheet.name, *at) for at in (own, spot)):
                    self._weigh(index, text_of(cell), cell_name(*spot))

    def _weigh(self, index: int, text: str, cell: str) -> None:
        if not any(strange := self._strange_in(text)):
            return
        line, what = self._of(index), f"Cell {cell} says {quoted(text)}"
        key = f"{self._sheet.name}!{cell}" if self._sheet.name else cell
        if strange.words:
            doubt = doubts.strange(what, strange.quoted, key, strange.bears)
            line.findings.append(doubts.soft_fill(what) if strange.is_of_soft_fill else doubt)
            line.strange = "" if strange.is_of_soft_fill else strange.quoted
        elif not line.other_soil:
            line.other_soil = doubts.strange(what, strange.quoted, key, self._names_a_soil)

    def _hold_those_named(self) -> None:
        """A remark such as "Tests 2 and 3 to be removed" is about more than its own line."""
        table = self._table
        numbered = cache(lambda: lines_by_number([table]))
        for index, line in list(self.lines.items()):
            held = [f for f in line.findings if f.code in ("log-says", UNREAD_REMARK, PUMPING)]
            texts = (
                text_of(c.cells[index]) for c in table.named("remark") if held and not line.retests
            )
            for name in (name for text in texts for name in tests_named(text)[0]):
                own = [other for _, other in numbered().get(name, ())]
                if own and index not in own:
                    self._of(min(own, key=lambda other: abs(other - index))).findings += held

    def _read_flags(self, column: Column) -> None:
        """Yes or no, under a heading such as "Void?" or "Valid (Y/N)"."""
        voids = voiding_answer(column)
        for index, cell in enumerate(column.cells) if voids else ():
            if voids and voids.fullmatch(text := text_of(cell)):
                name = cell_name(*self._table.cell_of(column, index))
                what = f"Cell {name} says {quoted(text)} under {quoted(column.heading)}"
                self._of(index).findings.append(doubts.void(what))

    def add_footnote(self, index: int, note: Note) -> None:
        self.add(index, note.text, "footnote", cell_name(note.row, note.column), note.where)
        self._weigh(index, note.text, cell_name(note.row, note.column))

    def add(self, index: int, text: str, field_name: str, cell: str, where: str) -> None:
        remark, line = read_remark(text), self._of(index)
        what = f"Cell {cell} says {quoted(text)}"
        free = field_name in (*_FREE_TEXT, "footnote")
        if remark.void:
            line.findings.append(doubts.void(what))
        if field_name == "note":
            return
        if remark.failed and field_name != "verdict" and (free or says_it_failed(text)):
            message = (
                f"{what}, which puts the test in doubt. Retest, correct the remark, or dismiss it "
                f"(--column {cell}=ignore)."
            )
            line.findings.append(Finding("log-says", "warning", message))
        wanted = field_name == "verdict" and stated_verdict(text) != "pass"
        if (
            remark.retest
            and field_name not in ("_retest", "retest_of", "retested_by")
            and (remark.retest.names or not wanted)
            and (free or not _ONLY_RT.fullmatch(text))
        ):
            line.retests.append(remark.retest)
        if free and (remark.new_soil or text in self._other_soils):
            line.new_soil = text
        if free and remark.moved and not line.strange:
            line.strange = quoted(remark.moved)
        line.onward |= remark.onward and free
        line.from_here |= line.onward and FROM_HERE.search(remark.rest) is not None
        of_a_course = field_name in _PLACES and text in self._other_courses
        if of_a_course or (field_name == "footnote" and made_fills(text) - self._known_fills):
            line.other_soil = doubts.loose(
                f"Another soil in cell {cell}, {quoted(text)},", cell, True
            )
        if field_name in (*_MAY_HOLD_TERMS, "footnote") and not remark.void:
            self._add_terms(
                line, text if not remark.retest else remark.rest, field_name, cell, where
            )
        elif _names_things(field_name) and _A_WORD.search(text):
            said = (term for clause in terms_in(text)[0] for term in clause.terms)
            line.statements += [
                Statement(*term, "hint", where) for term in said if term[0] in (*LIMITS, "mdd")
            ]

    def _add_terms(self, line: Wording, text: str, field_name: str, cell: str, where: str) -> None:
        if field_name == "method":
            efforts = [v for t, v in parse(text, "effort").terms if t == "peak_effort"]
            line.statements += [Statement("peak_effort", key, "line", where) for key in efforts]
        clauses, unread = terms_in(text, strictly=field_name == "footnote")
        for clause in clauses:
            is_limit = any(term in LIMITS for term, _ in clause.terms)
            meant = clause.source == "heading" or (field_name == "footnote" and is_limit)
            source: Source = "line" if meant else clause.source
            if field_name == IGNORED:
                source = "hint"
            elif source == "line" and field_name in _FREE_TEXT and _is_hearsay(text, clause):
                source = "possible"
            line.statements += [Statement(*term, source, where) for term in clause.terms]
            if is_limit and clause.places and field_name == "remark":
                line.for_places.append(
                    Note(0, 0, f"cell {cell}", clause.terms, "possible", places=clause.places)
                )
        curve = curve_in(text)[0] if re.search(r"(?i)\b(?:proctor|curve)\b", text) else ""
        if curve and field_name in ("remark", "footnote"):
            line.statements.append(Statement("curve", curve, "line", where))
        if unread and (
            field_name in ("remark", "footnote", "verdict")
            or ("%" in text and field_name != IGNORED)
        ):
            line.findings.append(doubts.loose(f"Cell {cell}, {quoted(text)},", cell, True))

    def _read_formats(self) -> None:
        sheet, table = self._sheet, self._table
        hidden = sheet.hidden_columns if table.across else sheet.hidden_rows
        if not (hidden or sheet.struck):
            return
        for index, line in enumerate(table.lines):
            struck = [c for c in table.columns if table.cell_of(c, index) in sheet.struck]
            struck = [
                c for c in struck if not self._mapping.at(sheet.name, *table.cell_of(c, index))
            ]
            found = list(self._struck(struck, index))
            if line in hidden:
                message = (
                    f"{capitalised(table.line_place(index))} is hidden, so it may have been set "
                    "aside. Unhide it, or delete it."
                )
                found.append(Finding("log-says", "warning", message))
            if found:
                self._of(index).findings += found

    def _struck(self, columns: list[Column], index: int) -> Iterator[Finding]:
        for column in columns:
            cell = cell_name(*self._table.cell_of(column, index))
            if column.name == "test" or (column.match and column.match.field.reading):
                yield doubts.void(f"Cell {cell} is struck out")
                return
        for column in columns:
            if column.name in (*TERM_OF_FIELD, "verdict", "_retest", "retest_of", "remark"):
                cell = cell_name(*self._table.cell_of(column, index))
                title = FIELD_LOG.fields[column.name].title
                yield doubts.loose(f"Cell {cell}, the {title}, is struck out, so it", cell, True)


def verdicts_of(table: Table, own_export: bool) -> list[str | None]:
    """Each line's own verdict: the worst in its columns. Whatever is not a pass is none."""
    read = []
    for column in table.named("verdict"):
        heading = column.heading.casefold()
        asks_if_failed = re.search(r"re-?\s?test|fail|reject", heading) and not re.search(
            r"pass|accept|result", heading
        )
        ticked = re.fullmatch(r"pass\w*|accept\w*", heading) and len(table.named("verdict")) > 1
        # Beside a B or a D, a C is one of some key's codes, and no longer stands for "complies".
        coded = not set(column.cells).isdisjoint("BDE")
        found: dict[object, str | None] = {}
        for cell in set(column.cells):
            text = text_of(cell)
            verdict = None if coded and text in ("C", "S") else stated_verdict(text)
            if asks_if_failed and (YES.fullmatch(text) or (NO.fullmatch(text) and text.isalpha())):
                verdict = "fail" if YES.fullmatch(text) else "pass"
            elif ticked and re.fullmatch(r"(?i)x|✓|✔|√", text):
                verdict = "pass"
            neutral = re.fullmatch(r"(?i)final\w*|complete\w*|done|reported|issued|valid", text)
            says_nothing = (
                is_blank(cell) or neutral or text.startswith("#") or (own_export and not verdict)
            )
            about_retests = (
                not verdict
                and (retest := read_remark(text).retest)
                and retest.names
                and retest.points == "back"
            )
            found[cell] = None if says_nothing or about_retests else verdict or "undecided"
        read.append([found[cell] for cell in column.cells])
    if len(read) < 2:
        return read[0] if read else [None] * len(table.lines)
    return [
        next((v for v in ("fail", "undecided", "pass") if v in own), None)
        for own in zip(*read, strict=True)
    ]
