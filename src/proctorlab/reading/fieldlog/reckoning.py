"""A log's columns, named by its arithmetic where the words fall short.

Only a column in doubt is ever named here, and a slip in its working holds back its line.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, permutations, product
from typing import NamedTuple

from proctorlab.errors import listed
from proctorlab.findings import Finding
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import Sheet, cell_name, text_of
from proctorlab.reading.fieldlog.columns import is_by_hand
from proctorlab.reading.fieldlog.fields import FIELD_LOG, TERM_OF_FIELD
from proctorlab.reading.meaning.arithmetic.field import compaction_of, field_workings_in
from proctorlab.reading.meaning.arithmetic.figures import (
    Figure,
    Figures,
    as_compaction,
    as_density,
    as_water,
    bulk_of,
    density_unit,
    figures_of,
    slips,
    usual,
    water_of,
    worked,
)
from proctorlab.reading.meaning.arithmetic.series import SAMPLED
from proctorlab.reading.meaning.schema import IGNORED
from proctorlab.reading.tables.lines import Matcher
from proctorlab.reading.tables.reckoned import mark_of, reckoned_match, reckoned_table
from proctorlab.reading.tables.table import Column, Table
from proctorlab.units import BY_SYMBOL

_MOST_UNKNOWN = 24
_UNSURE = (IGNORED, "_density", "_target", "_laboratory_water", "_tin", "_tin_and_soil")
_RARE = ("water_density", "second_bulk_density", "min_density", "density_offset")
_NAMES = ("curve", "kept")
_IDENTITIES: tuple[tuple[Callable[..., Figure], tuple[str, ...]], ...] = (
    (bulk_of, ("bulk_density", "dry_density", "water")),
    (compaction_of, ("compaction", "dry_density", "mdd")),
    (
        lambda bulk, water, peak: compaction_of(bulk / bulk_of(Figure(1), water), peak),
        ("compaction", "bulk_density", "water", "mdd"),
    ),
)
# What a mass over a volume, or over a density, is out by for its units.
_UNIT_FACTORS = (1.0, 1000.0, 0.001, 1 / BY_SYMBOL["lb"].factor)
_WATER_FACTORS: tuple[Callable[..., Figure], ...] = (
    lambda water: bulk_of(Figure(1), water),
    lambda water: Figure(1) / bulk_of(Figure(1), water),
)
_RESULTS = ("dry_density", "bulk_density", "water")


def reckoned_logs(sheet: Sheet, matcher: Matcher) -> list[Table]:
    """For a sheet on which the words give no table."""
    tables = [
        reckoned_table(sheet, named, matcher)
        for named in field_workings_in(sheet.rows, mark_of(sheet))
    ]
    for column in (column for table in tables for column in table.columns):
        if column.match and column.match.field.reading and not column.match.reckoned:
            column.match = None
    return tables


def forget_weighings(table: Table) -> list[Column]:
    """Leave of unknown meaning the masses and volumes that the words have made nothing of."""
    forgotten = [
        column
        for column in table.columns
        if column.match
        and not is_by_hand(column)
        and column.name not in (*_RESULTS, *TERM_OF_FIELD)
        and (column.match.field.kind in ("mass", "volume") or column.name == "sand_density")
    ]
    for column in forgotten:
        column.match = None
    return forgotten


def as_its_kind(name: str, figures: Figures) -> Figures | None:
    """In inner units, if they could be this."""
    return {"water": as_water, "compaction": as_compaction}.get(name, as_density)(figures)


class _Step(NamedTuple):
    """One line of a log's working."""

    formula: Callable[..., Figure]
    result: Column
    given: tuple[Column, ...]


class Reckoner:
    def __init__(self, table: Table, mark: Mark, constants: Callable[[], Sequence[Figure]]) -> None:
        """`constants` gives the numbers that stand around the table."""
        self._table, self._mark, self._constants = table, mark, constants
        self._followed: set[Column] = set()
        numeric = (
            c
            for c in table.columns
            if c.name in (*_UNSURE, *_NAMES) or (c.match and c.match.field.kind != "text")
        )
        sampled = ((column, figures_of(column.cells[:SAMPLED], mark)) for column in numeric)
        self._figures = {c: own for c, own in sampled if 2 * sum(map(bool, own)) > len(own)}

    def _unknown(self) -> list[Column]:
        # Under "Reference" may stand the name of a curve, or its peak.
        unsure = _UNSURE if self._table.named("mdd") else (*_UNSURE, *_NAMES)
        found = (c for c in self._figures if c.name in unsure or _is_half_understood(c))
        return [c for c in found if not (is_by_hand(c) or (c.match and c.match.reckoned))][
            :_MOST_UNKNOWN
        ]

    def _settle_carbide(self) -> None:
        """Some testers read on dry mass already, as the sheet's own dry density will show."""
        names = ("bulk_density", "dry_density", "carbide")
        columns = [c for name in names for c in self._table.named(name)[:1] if c in self._figures]
        if len(columns) < 3 or is_by_hand(columns[2]) or self._table.named("water"):
            return
        bulk, dry, dial = (self._figures[column] for column in columns)
        given = as_density(bulk), as_density(dry), as_water(dial)
        if all(given) and slips(bulk_of, *filter(None, given), least=1) is not None:
            columns[2].match = reckoned_match(FIELD_LOG, "water", None, columns[2].heading)

    def _settle_peaks(self) -> None:
        """Under "PR" may stand the peak, or each dry density as a share of one over the table."""
        drys = (as_density(self._figures.get(c, ())) for c in self._table.named("dry_density"))
        dry = next(filter(None, drys), None)
        unsure = (c for c in self._table.named("mdd") if len(c.heading) < 4 and not is_by_hand(c))
        for column in unsure:
            shares = as_compaction(self._figures.get(column, ()))
            others = (own for own in self._constants() if own not in self._figures.get(column, ()))
            peaks = filter(None, (as_density([own] * len(shares or ())) for own in others))
            if (
                dry
                and shares
                and any(slips(compaction_of, shares, dry, p, least=1) == [] for p in peaks)
            ):
                column.match = reckoned_match(FIELD_LOG, "compaction", None, column.heading)

    def name_columns(self) -> None:
        self._settle_peaks()
        self._settle_carbide()
        for formula, names in (*_IDENTITIES, _IDENTITIES[0]) if self._unknown() else ():
            self._name_by(formula, names)
        for column in self._table.named("bulk_density") if self._unknown() else ():
            self._back_from(column)
        for column in self._table.named("water") if self._unknown() else ():
            self._tins_behind(column)
        for column in self._unknown():
            self._as_a_step(column)

    def _name_by(self, formula: Callable[..., Figure], names: tuple[str, ...]) -> None:
        known = [[c for c in self._table.named(name) if c in self._figures] for name in names]
        lacking = sum(not own for own in known)
        if (
            not lacking
            or (len(names) > 3 and not all(known[1:]))
            or (names[-1] == "mdd" and self._table.named("corrected_mdd"))
        ):
            return
        candidates = [
            [
                (c, own)
                for c in columns or self._unknown()
                if (own := as_its_kind(name, self._figures[c]))
            ]
            for name, columns in zip(names, known, strict=True)
        ]
        fitting = [
            [column for column, _ in chosen]
            for chosen in product(*candidates)
            if len({column for column, _ in chosen}) == len(chosen)
            and slips(formula, *(own for _, own in chosen), least=2 if lacking == 1 else 3)
            is not None
        ]
        # In pcf, a peak and a compaction can change places; but peaks repeat.
        fitting.sort(key=lambda own: len(set(own[-1].cells[:SAMPLED])) if names[-1] == "mdd" else 0)
        if fitting and (len(fitting) == 1 or self._is_plainly_first(fitting)):
            for column, name, by_words in zip(fitting[0], names, known, strict=True):
                if not by_words:
                    unit = (
                        density_unit(usual(self._figures[column]))
                        if "density" in FIELD_LOG.fields[name].kind
                        else None
                    )
                    column.match = reckoned_match(FIELD_LOG, name, unit, column.heading)

    def _is_plainly_first(self, fitting: list[list[Column]]) -> bool:
        first, second = (len(set(own[-1].cells[:SAMPLED])) for own in fitting[:2])
        return first < second

    def _back_from(self, result: Column) -> None:
        """A density is soil over volume, and a volume is sand over its density."""
        if result not in self._figures or result in self._followed or not self._unknown():
            return
        self._followed.add(result)
        if step := next(self._steps(result), None):
            self._take(step)
            for column in step.given:
                self._back_from(column)

    def _as_a_step(self, column: Column) -> None:
        """Working on the way, such as the mass of the water, or 100 / (100 + w)."""
        shown, known = self._figures[column], self._weighings()
        waters = (
            own for c in self._table.named("water") if (own := as_water(self._figures.get(c, ())))
        )
        steps = [
            (Figure.__sub__, [self._figures[c] for c in pair]) for pair in permutations(known, 2)
        ]
        if len(set(shown)) > 1 and (
            any(slips(formula, shown, *given) == [] for formula, given in steps)
            or any(slips(f, shown, own) == [] for own in waters for f in _WATER_FACTORS)
        ):
            column.match = reckoned_match(FIELD_LOG, "kept", None, "")

    def _weighings(self) -> list[Column]:
        return [
            c
            for c in self._figures
            if c.name == "sand_density"
            or (c.match and c.match.field.kind in ("mass", "volume"))
            or (c.match and c.match.reckoned and c.name == "kept")
        ][:_MOST_UNKNOWN]

    def _steps(self, result: Column) -> Iterator[_Step]:
        shown, unknown = self._figures[result], self._unknown()
        if len(set(shown)) < 2:
            return  # Some pair of constants would give it by chance.
        others = [
            c for c in dict.fromkeys((*unknown, *self._weighings())) if c not in self._followed
        ]
        others.sort(key=lambda column: abs(column.position - result.position))
        formulas = [_quotient(factor) for factor in _UNIT_FACTORS]
        formulas = formulas if result.name == "bulk_density" else [Figure.__sub__, *formulas]
        for formula in formulas:
            for given in permutations(others, 2):
                if slips(formula, shown, *(self._figures[c] for c in given)) is not None:
                    yield _Step(formula, result, given)
            for column, constant in product(unknown, self._constants()):
                with_it = _with_constant(formula, constant)
                if slips(with_it, shown, self._figures[column]) is not None:
                    yield _Step(with_it, result, (column,))

    def _tins_behind(self, water: Column) -> None:
        shown = as_water(self._figures.get(water, ()))
        factor = shown and usual(self._figures[water]) / usual(shown)
        columns = sorted(self._unknown(), key=lambda c: -usual(self._figures[c]))
        for given in combinations(columns, 3) if shown and factor else ():
            if slips(water_of, shown or (), *(self._figures[c] for c in given)) is not None:
                self._take(
                    _Step(lambda *masses: water_of(*masses).times(factor or 1), water, given)
                )
                return

    def _take(self, step: _Step) -> None:
        table, unknown = self._table, self._unknown()
        if not any(column in unknown for column in step.given):
            return  # The words know them all, so the step is worked again in any case.
        for column in (column for column in step.given if column in unknown):
            column.match = reckoned_match(FIELD_LOG, "kept", None, "")
        ours = worked(step.formula, *(figures_of(c.cells, self._mark) for c in step.given))
        for index, theirs in enumerate(figures_of(step.result.cells, self._mark)):
            if theirs and (own := ours[index]) and not own.agrees_with(theirs):
                result, *given = (
                    cell_name(*table.cell_of(c, index)) for c in (step.result, *step.given)
                )
                message = (
                    f"Cell {result} has {text_of(step.result.cells[index])}, but worked from "
                    f"{listed(given)} as on the other lines it is {own.value:.4g}. Correct the one "
                    "that is wrong."
                )
                table.slips.setdefault(index, []).append(Finding("log-says", "warning", message))


def _is_half_understood(column: Column) -> bool:
    """A rare reading, by a heading with words in it that are not known."""
    return column.name in _RARE and column.match is not None and column.match.strays > 0


def _quotient(factor: float) -> Callable[..., Figure]:
    return lambda above, below: (above / below).times(factor)


def _with_constant(formula: Callable[..., Figure], constant: Figure) -> Callable[..., Figure]:
    return lambda figure: formula(figure, constant)
