"""Which lines under a table's headings are data, and which are blanks, totals or footers."""

import re
from dataclasses import dataclass
from typing import Literal

from proctorlab.reading.cells.grid import (
    Cell,
    column_letter,
    is_blank,
    is_formula_error,
    is_number,
    text_of,
)
from proctorlab.reading.cells.source import ReadOptions
from proctorlab.reading.meaning.headings import understand
from proctorlab.reading.meaning.schema import Match, Schema
from proctorlab.reading.tables.labels import is_label, label_match

LineKind = Literal["data", "blank", "unused", "footer", "doubtful"]

_ANSWERS = frozenset("y n yes no p f ok".split())
_OF_A_SHEET = re.compile(r".+!(?:[a-z]{1,3}|\d+|[a-z]+\d+(?::[a-z]+\d+)?)(?:\|.*)?")
_SUMMARY = re.compile(
    r"(?i)\W*(?:(?:grand |sub ?)?totals?|totaux|summe|gesamt|sum|count|average|avg|mean|promedio|"
    r"m[eé]dia|moyenne|"
    r"mittel(?:wert)?|min(?:imum)?|max(?:imum)?|m[aá]xim[oa]|peak|optimum|[oó]p?tim[oa]|"
    r"std\.? ?dev\w*|results?)\W*(?:values?|point)?\W*$"
)


@dataclass(frozen=True, slots=True)
class Matcher:
    """A schema, with the user's own column mapping laid over it."""

    schema: Schema
    by_hand: dict[str, Match]

    @classmethod
    def of(cls, schema: Schema, options: ReadOptions) -> "Matcher":
        mapping = options.columns.items()
        return cls(schema, {text_of(key).casefold(): schema.by_hand(to) for key, to in mapping})

    def keys(self, heading: str, position: int, across: bool) -> tuple[str, str]:
        """The two ways to name a column by hand: its heading, and its letter or row number."""
        place = str(position + 1) if across else column_letter(position)
        return heading.casefold(), place.casefold()

    def on(self, sheet: str) -> "Matcher":
        """With what was said of this sheet alone, as `Sheet!C`, and not what was said of others."""
        prefix = f"{sheet}!".casefold()
        own = {
            key.removeprefix(prefix): match
            for key, match in self.by_hand.items()
            if key.startswith(prefix) or not _OF_A_SHEET.fullmatch(key)
        }
        return Matcher(self.schema, own)

    def taught(self, heading: str, position: int, across: bool) -> Match | None:
        """A key such as `C|density` holds only under a heading with those words."""
        text, place = self.keys(heading, position, across)
        guarded = (
            match
            for key, match in self.by_hand.items()
            if key.startswith(f"{place}|") and key.partition("|")[2].strip("()") in text
        )
        # With headings such as "D", a letter means the column of that letter.
        keys = (place, text) if len(text) < 2 else (text, place)
        return next(filter(None, map(self.by_hand.get, keys)), None) or next(guarded, None)

    def match(self, heading: str, position: int, across: bool = False) -> Match | None:
        chosen = self.taught(heading, position, across) if self.by_hand else None
        if chosen is None:
            return self.schema.match(heading) if heading else None
        written = understand(heading).unit
        unit = chosen.unit or (written if written and written.kind == chosen.field.kind else None)
        return Match(chosen.field, unit, strays=-1)


class LineSorter:
    def __init__(self, schema: Schema, matches: dict[int, Match | None]) -> None:
        """`matches` has every headed position of a line."""
        self._schema = schema
        self._readings = [at for at, match in matches.items() if match and match.field.reading]
        self._others = [at for at in matches if at not in self._readings]
        self._leading = range(min(self._readings) + 1)
        self._before = range(min(matches), min(self._readings))

    def kind_of(self, cells: list[Cell]) -> LineKind:
        try:
            filled = [at for at in self._readings if float(cells[at])]
        except ValueError:
            return self._kind_of_unusual(cells)
        if not filled:
            return "unused"
        for at in self._before:
            cell = cells[at]
            if cell != "":
                worded = isinstance(cell, str) and not cell[-1].isdigit()
                return "footer" if worded and self._announces_result(str(cell)) else "data"
        return "data"

    def _kind_of_unusual(self, cells: list[Cell]) -> LineKind:
        readings = [cells[at] for at in self._readings]
        filled = [c for c in readings if not (is_blank(c) or is_formula_error(c) or c in (0, "0"))]
        if any(map(is_blank, readings)):
            # An unused slot of a form still shows what its formulas make of nothing.
            filled = (
                [c for c in filled if not re.fullmatch(r"-[\d.,]+|0[.,]0*", text_of(c))]
                if any(map(is_formula_error, readings))
                else filled
            )
        first = next((cells[at] for at in self._leading if text_of(cells[at])), "")
        if isinstance(first, str) and first and not is_number(first):
            labelled = is_label(self._schema, first) or first.lstrip().startswith("#")
            if self._announces_result(first) or (labelled and sum(map(is_number, filled)) < 2):
                return "unused" if is_formula_error(first) and not filled else "footer"
        if any(map(is_number, filled)):
            labels = (cell for cell in filled if text_of(cell).casefold() not in _ANSWERS)
            return "footer" if any(is_label(self._schema, cell) for cell in labels) else "data"
        if filled:
            return "doubtful"
        others = any(text_of(cells[at]) for at in self._others)
        return "unused" if others or any(map(text_of, readings)) else "blank"

    def _announces_result(self, text: str) -> bool:
        if len(text) < 3:
            return False
        if _SUMMARY.match(text):
            return True
        match = label_match(self._schema, text) if not any(map(str.isdigit, text[:8])) else None
        return match is not None and match.field.name.removeprefix("reported_") in ("mdd", "omc")
