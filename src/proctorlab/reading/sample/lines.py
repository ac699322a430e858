"""The lines of a sample's tables, as sieves, trials, flasks and shots."""

import re
from collections.abc import Callable
from itertools import pairwise
from statistics import fmean

from proctorlab.errors import InputError, listed, quoted
from proctorlab.findings import Finding
from proctorlab.reading.cells.grid import is_blank, is_number, text_of
from proctorlab.reading.cells.sheets import reading_note
from proctorlab.reading.meaning.schema import IGNORED, Match
from proctorlab.reading.sample.blocks import ASIDE, PAN, SPLIT, Block, Page
from proctorlab.reading.sample.drafts import Draft, has_figures
from proctorlab.reading.sample.fields import ATTRIBUTES, FIELDS, KEPT, LINES
from proctorlab.reading.sample.words import plain, section_named
from proctorlab.reading.tables.table import Column, read_number
from proctorlab.sample.sieves import BY_NUMBER, size_named

DraftOf = Callable[[Block, int, str], Draft]
"""Gives the sample of a line; or, given a name, of that name."""
_WEIGHED = ("retained", "cumulative", "sieve_and_soil")
_SHARES = ("passing", "percent_cumulative", "percent_retained")
_OF_INDEX_TRIALS = [
    f"{state}{end}" for state in ("loose", "dense") for end in ("", "_with_mould", "_volume")
]
_IN_A_DISH = ("dry", "tare")
_PREFERRED = re.compile(r"corrected|adjusted|total|combined|overall|whole|\bav|mean")
_OF_NO_SAMPLE = re.compile(r"(?i)%|percent\w*|passing|finer|[()\[\]]")


class Lines:
    def __init__(self, page: Page, block: Block, draft_of: DraftOf) -> None:
        self._page, self._block, self._table, self._draft_of = page, block, block.table, draft_of
        self.used: set[Column] = set()
        self.column_of: dict[int, int] = {}
        """By the `id` of each draft that has a column to itself."""

    def read(self) -> None:
        table, has = self._table, self._table.named
        if any(map(has, ("sample", "location"))) and has("liquid_limit"):
            for at in (at for at in range(len(table.lines)) if not self._is_aside(at)):
                self._draft_of(self._block, at, "")  # So that they keep their order.
        if self._block.sizes:
            self._sieves_across()
        elif has("size"):
            self._sieves_down()
        elif self._block.section in ("loosest", "densest") or has("loose_with_mould"):
            self._index_trials()
        elif has("with_both"):
            self._each(lambda _: "flasks")
        elif has("passes") or self._block.section in ("strip", "target"):
            self._each(lambda _: "strip" if has("dry_density") or has("bulk_density") else "")
        elif has("blows") or has("cone") or self._block.section in ("liquid", "plastic", "limits"):
            self._each(self._limit_of)
        for column in (c for c in table.columns if c.match and c not in self.used):
            assert column.match
            is_once = not column.match.field.reading or (
                column.name == "tare"
                and (has("dry_with_tare") or not (has("wet") or has("dry") or column.cells[1:]))
            )
            if is_once and column.name not in (KEPT, "line", IGNORED):
                self.used.add(column)
                for at, cell in enumerate(column.cells):
                    if not (is_blank(cell) or self._is_aside(at)):
                        draft = self._draft_of(self._block, at, "")
                        draft.once(column.match, cell, table.place(column, at), column.heading)

    def _is_aside(self, at: int) -> bool:
        first = next(
            (text_of(c.cells[at]) for c in self._table.columns if text_of(c.cells[at])), ""
        )
        return ASIDE.fullmatch(first) is not None

    def _one(self, name: str) -> Column | None:
        """Of several, the one that says it is the last word."""
        own = [column for column in self._table.named(name) if has_figures(column.cells)]
        own = own or self._table.named(name)[:1]
        self.used.update(self._table.named(name))
        best = [column for column in own if _PREFERRED.search(plain(column.heading))] or own
        if any(column.cells != best[0].cells for column in best):
            raise InputError(
                f"{listed([self._table.label(column) for column in best])} each look like the "
                f"{FIELDS[name].title}. Rename one, or dismiss it with --column."
            )
        return next(iter(best), None)

    def _number(
        self, draft: Draft, column: Column | None, at: int, places: dict[str, str]
    ) -> float | None:
        if column is None or column.match is None:
            return None
        places[""] = places[ATTRIBUTES[column.name]] = self._table.place(column, at)
        if self._table.cell_of(column, at) in self._page.sheet.struck:
            raise InputError("The reading is struck out. Correct it, or remove its line.")
        return draft.number(column.match, column.cells[at])

    def _limit_of(self, at: int) -> str:
        """Which limit a line is of: by its blows, its own label, or the title over it."""
        table = self._table
        if any(is_number(c.cells[at]) for name in ("blows", "cone") for c in table.named(name)):
            return "liquid"
        labels = (section_named(text_of(c.cells[at]).rstrip("0123456789- ")) for c in table.columns)
        readings = (c for c in table.columns if c.match and c.match.field.reading)
        top = next(readings, table.columns[0]).position
        over = [
            section
            for (row, column), section in sorted(
                self._page.titles.items(), key=lambda own: own[0][::-1]
            )
            if table.across and top - 3 <= row <= top and column <= table.lines[at]
        ]
        own = next(filter(None, labels), over[-1] if over else self._block.section)
        is_thread = own == "plastic" or (
            own == "limits" and not table.named("blows") and not table.named("cone")
        )
        return "" if own == "natural" else "plastic" if is_thread and own == "plastic" else "liquid"

    def _each(self, test_of: Callable[[int], str]) -> None:
        for at in range(len(self._table.lines)):
            if (test := test_of(at)) and not self._is_aside(at):
                draft, places = self._draft_of(self._block, at, ""), dict[str, str]()
                with draft.reading(test, places):
                    self._line(draft, test, at, places)

    def _line(self, draft: Draft, test: str, at: int, places: dict[str, str]) -> None:
        names = [field.name for field in LINES[test]] + ["gs"] * (test == "flasks")
        several = {"liquid": "cone", "strip": "dry_density"}.get(test, "")
        values = {
            ATTRIBUTES[name]: self._number(draft, self._one(name), at, places)
            for name in names
            if name != several
        }
        columns = self._table.named(several) if several else []
        self.used.update(columns)
        each = [c for c in columns if not _PREFERRED.search(plain(c.heading))] or columns
        repeats = [own for c in each if (own := self._number(draft, c, at, places)) is not None]
        if test == "liquid":
            drops = [*repeats, *filter(None, (values["second_cone_mm"], values["third_cone_mm"]))]
            values |= dict(
                zip(
                    ("cone_mm", "second_cone_mm", "third_cone_mm"),
                    [*drops, None, None, None],
                    strict=False,
                )
            )
        elif repeats:
            values["dry_density_Mg_m3"] = fmean(repeats)
        if test == "flasks" and not values["soil_g"] and all(map(self._table.named, _IN_A_DISH)):
            dry, tare = (self._number(draft, self._one(name), at, places) for name in _IN_A_DISH)
            values["soil_g"] = dry - tare if dry and tare else None
        if test in ("liquid", "plastic"):
            wet, dry = (self._number(draft, self._one(n), at, places) for n in ("wet_soil", "soil"))
            if wet and dry and not values["wet_g"]:
                values |= {"tare_g": 0.0, "wet_g": wet, "dry_g": dry}
        # A blank form may have its passes, or the masses of its tins, filled in already.
        if any(own for name, own in values.items() if name not in ("passes", "tare_g", "flask_g")):
            draft.add(test, values)

    def _index_trials(self) -> None:
        """The mean of the sheet's own densities, if it gives them, or else of its readings."""
        table, is_loose = self._table, self._block.section != "densest"
        worked = table.named("dry_density") * (self._block.section in ("loosest", "densest"))
        self.used.update(table.columns if worked else ())
        for column in worked or [own for name in _OF_INDEX_TRIALS for own in table.named(name)]:
            self.used.add(column)
            draft, places = self._draft_of(self._block, 0, ""), dict[str, str]()
            name = (
                f"{'min' if is_loose else 'max'}_density_Mg_m3"
                if worked
                else ATTRIBUTES[column.name]
            )
            with draft.reading(name, places):
                lines = (at for at in range(len(column.cells)) if not self._is_aside(at))
                if values := [
                    own for at in lines if (own := self._number(draft, column, at, places))
                ]:
                    draft.values[name], draft.places[name] = fmean(values), places[""]
                    if column.match and column.match.unit and column.match.unit.us:
                        draft.values.setdefault("density_unit", "pcf")

    def _sieves_across(self) -> None:
        """A line to each sample, and a column to each sieve."""
        sizes = self._block.sizes
        self.used.update(sizes)
        for at in (at for at in range(len(self._table.lines)) if not self._is_aside(at)):
            draft, places = self._draft_of(self._block, at, ""), dict[str, str]()
            with draft.reading("sieves", places):
                for column, size in sizes.items():
                    if (value := self._number(draft, column, at, places)) is None:
                        continue
                    if column.name not in ("passing", "percent_cumulative"):
                        raise InputError("With a column to each sieve, give the percent passing.")
                    passing = value if column.name == "passing" else 100 - value
                    draft.add("sieves", {"size_mm": size, "passing_pct": passing})

    def _sieves_down(self) -> None:
        table = self._table
        passing, is_weighed = table.named("passing"), any(map(table.named, _WEIGHED))
        unknown = [c for c in table.columns if not c.match and has_figures(c.cells)]
        if not is_weighed and not any(map(table.named, _SHARES)):
            for column in unknown:
                column.match = Match(FIELDS["passing"])
        else:
            unknown = []
        names = {c: _OF_NO_SAMPLE.sub("", c.heading).strip(" -,:") for c in (*passing, *unknown)}
        are_samples = len({*names.values()}) == len(names) > 1 and not is_weighed
        are_samples = are_samples and not any(_PREFERRED.search(plain(n)) for n in names.values())
        samples: list[tuple[Column | None, str]] = [*names.items()] if are_samples else [(None, "")]
        for own, name in samples:
            groups: dict[int, tuple[Draft, list[int]]] = {}
            for at in range(len(table.lines)):
                draft = self._draft_of(self._block, at, name)
                groups.setdefault(id(draft), (draft, []))[1].append(at)
            for draft, lines in groups.values():
                places: dict[str, str] = {}
                self.column_of |= {id(draft): own.position} if own and not table.across else {}
                with draft.reading("sieves", places):
                    self._sieves(draft, lines, own, places)
                if unknown:
                    draft.findings.append(
                        reading_note("Its figures were taken as percent passing.")
                    )

    def _sieves(
        self, draft: Draft, lines: list[int], own: Column | None, places: dict[str, str]
    ) -> None:
        names = (*_WEIGHED, *_SHARES, "sieve_alone", "part", "part_of")
        columns = {name: own if own and name == "passing" else self._one(name) for name in names}
        self.used.update(filter(None, columns.values()))
        weighed, shared = (
            next((n for n in kind if (c := columns[n]) and has_figures(c.cells)), "")
            for kind in (_WEIGHED, _SHARES)
        )
        if weighed == "sieve_and_soil" and not columns["sieve_alone"]:
            raise InputError("The masses include the sieves. Add a column for each sieve, empty.")
        if weighed and draft.values.setdefault("cumulative", weighed == "cumulative") != (
            weighed == "cumulative"
        ):
            raise InputError("One table's masses are cumulative, and another's are not.")
        sizes, so_far, is_second = (
            self._sizes(draft, lines, places),
            0.0,
            bool(draft.lines.get("sieves")),
        )
        splits = self._splits(draft, sizes, columns[weighed] if weighed else None, places)
        for at in sorted(lines, key=lambda at: -(sizes.get(at) or 0)):
            if at not in sizes:
                continue
            read = {
                name: self._number(draft, columns[name], at, places)
                for name in (weighed, shared, "sieve_alone", "part", "part_of")
                if name
            }
            mass, share = read.get(weighed), read.get(shared)
            places["retained_g"] = places.get(ATTRIBUTES.get(weighed, ""), "")
            if weighed == "sieve_and_soil" and mass is not None:
                mass -= read["sieve_alone"] or 0
            if not (size := sizes[at]):
                if mass is not None:
                    # What was washed through may be listed beside the pan.
                    mass += draft.values.get("pan_g", 0) * self._is_of_washing(lines)
                    draft.values["pan_g"], draft.places["pan_g"] = mass, places["retained_g"]
                continue
            if share is not None and shared != "passing":
                so_far = share + so_far * (shared == "percent_retained")
                share = max(100 - so_far, 0) if so_far < 100.6 else 100 - so_far
            if is_second and weighed:
                draft.second_table_mm = draft.second_table_mm or size
            parts = {"part_g": read["part"], "part_of_g": read["part_of"]} | splits.get(at, {})
            if mass is not None or share is not None or draft.lines.get("sieves"):
                draft.add(
                    "sieves", {"size_mm": size, "retained_g": mass, "passing_pct": share, **parts}
                )

    def _is_of_washing(self, lines: list[int]) -> bool:
        cells = (column.cells[at] for column in self._table.named("size") for at in lines)
        return any(text_of(cell).casefold().startswith("washed") for cell in cells)

    def _splits(
        self,
        draft: Draft,
        sizes: dict[int, float | None],
        masses: Column | None,
        places: dict[str, str],
    ) -> dict[int, dict[str, float | None]]:
        """Lines among the sieves, as on British forms: what passed so far, and its riffled part."""
        found: dict[int, dict[str, float | None]] = {}
        last = max((at for at, size in sizes.items() if size), default=0)
        said: dict[str, float | None] = {}
        for at in [at for at in sizes if at <= last]:
            text = " ".join(text_of(column.cells[at]) for column in self._table.named("size"))
            if sizes[at]:
                found[at], said = said if "part_g" in said else {}, {}
            elif at > min(sizes):
                name = "part_g" if SPLIT.match(text) else "part_of_g"
                draft.values |= {"washed": True} if "wash" in text.casefold() else {}
                said.setdefault(name, self._number(draft, masses, at, places))
                del sizes[at]
        return found

    def _sizes(
        self, draft: Draft, lines: list[int], places: dict[str, str]
    ) -> dict[int, float | None]:
        """By line. The pan has None, and a total has no entry."""
        table, columns = self._table, self._table.named("size")
        self.used.update(columns)
        columns.sort(key=lambda column: not (column.match and column.match.unit))
        sizes: dict[int, float | None] = {}
        bare = {column: _bare_sizes(column, lines, draft) for column in columns}
        for at in (at for at in lines if not self._is_aside(at)):
            texts = [text_of(column.cells[at]) for column in columns]
            if any(text.casefold().startswith("washed") for text in texts):
                sizes[at] = None  # It may name the sieve that it was washed through.
                continue
            named = (
                size_named(text) or bare[c].get(at) for c, text in zip(columns, texts, strict=True)
            )
            places[""] = table.place(columns[0], at)
            if any(
                (PAN.fullmatch(text) and not size_named(text.lstrip("-")))
                or text[:1] == "<"
                or SPLIT.match(text)
                or plain(text).startswith("passing")
                for text in texts
            ) or texts == ["0"]:
                sizes[at] = None
            elif size := next(filter(None, named), None):
                sizes[at] = size
            elif any(texts):
                raise InputError(
                    f"{quoted(max(texts, key=len))} is not a known sieve. "
                    "Write it like 4.75 mm, No. 4 or "
                    "3/4 in; Excel takes a bare 3/4 for a date."
                )
            elif at != lines[-1]:
                raise InputError("This line has figures, but no sieve. Name it.")
            else:
                message = f"{table.line_place(at)} has no sieve, and was taken for a total."
                draft.findings.append(Finding("reading", "note", message.capitalize()))
        return sizes


def _bare_sizes(column: Column, lines: list[int], draft: Draft) -> dict[int, float]:
    """Figures with no unit are sieve numbers, millimetres, or millimetres and then microns."""
    cells = {at: cell for at in lines if is_number(cell := column.cells[at])}
    figures = {
        at: value
        for at, cell in cells.items()
        if not size_named(text_of(cell)) and (value := read_number(cell, "number", draft.mark)[0])
    }
    heading, values = plain(column.heading), list(figures.values())
    if re.search(r"\b(?:[uμ]m|micr)", heading):
        return {at: value / 1000 for at, value in figures.items()}
    if column.match and column.match.unit and column.match.unit.us:
        return {at: size_named(f"{value:g} in") or 0 for at, value in figures.items()}
    says_so = re.search(r"\b(?:no|number|mesh)\b|#", heading) or 200 in values or 100 in values
    is_metric = bool(column.match and column.match.unit) or any(0 < own < 1 for own in values)
    if not is_metric and says_so and max(values, default=0) > 20 and 75 not in values:
        # Inches may lead the way: 3, 2, 1, then numbers from 4 on.
        return {
            at: BY_NUMBER.get(value, 0) if value >= 4 else size_named(f"{value:g} in") or 0  # type: ignore[call-overload]
            for at, value in figures.items()
        }
    steps = enumerate(pairwise(values), start=1)
    microns = next(
        (at for at, (one, other) in steps if one <= 5 and other >= 45 and other > 100 * one),
        len(values),
    )
    return {at: own / (1000 if n >= microns else 1) for n, (at, own) in enumerate(figures.items())}
