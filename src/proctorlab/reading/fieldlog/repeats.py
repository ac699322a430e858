"""Sheets that add no tests of their own: working, or a certificate that gives them rounded."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from proctorlab.errors import quoted
from proctorlab.field.names import is_unnumbered
from proctorlab.field.places import tests_apart
from proctorlab.field.records import NOWHERE, FieldTest
from proctorlab.reading.fieldlog.joining import joined
from proctorlab.reading.fieldlog.sheet import FieldSheet, is_unread
from proctorlab.reading.meaning.arithmetic.figures import Figure, as_density, figures_of
from proctorlab.reading.tables.table import Table
from proctorlab.reading.tables.working import is_working_sheet, repeats_figures
from proctorlab.units import BY_SYMBOL, Unit

Read = tuple[Table, FieldSheet]
_MOST_COMPARED = 20
_MOST_LINES = 300
_LEAST_LINES = 3
_TWICE_ROUNDED = 1.1


class _Shown(NamedTuple):
    """A test's results, to the digits that its sheet shows."""

    log: FieldSheet
    at: int
    density: Figure
    water: Figure


def each_once(read: Sequence[Read]) -> Iterator[FieldSheet]:
    sound = [table for table, own in read if not all(map(is_unread, own.tests))][:_MOST_COMPARED]
    few = len({table.sheet for table in sound}) > 1 and (
        sum(len(own.tests) for _, own in read) <= _MOST_LINES
    )
    shown = {id(table): _shown(table, own) if few else [] for table, own in read}
    # The most coarsely rounded is the copy.
    for table, own in sorted(read, key=lambda pair: -_slack(shown[id(pair[0])])) if few else ():
        others = [s for t, _ in read if t.sheet != table.sheet for s in shown[id(t)]]
        if pairs := _pairs(shown[id(table)], others):
            for copy, first in pairs:
                first.log.tests[first.at] = _with_its_copy(_test(first), _test(copy), own.unit)
            shown[id(table)], own.tests = [], []
            own.notes = [
                f"Sheet {quoted(table.sheet)} repeats the tests of another, rounded. Each was "
                "taken once, with all that either sheet says of it."
            ]
    for table, own in read:
        others_read = [other for other in sound if other.sheet != table.sheet]
        serves_one = is_working_sheet(table.sheet) and others_read
        if (
            own.tests
            and all(map(is_unread, own.tests))
            and (serves_one or any(repeats_figures(table, other) for other in others_read))
        ):
            own = FieldSheet(
                notes=[
                    f"Sheet {quoted(table.sheet)} was skipped: it holds calculations, and no log."
                ]
            )
        yield own


def _test(shown: _Shown) -> FieldTest:
    return shown.log.tests[shown.at]


def _slack(shown: Sequence[_Shown]) -> float:
    return shown[0].density.slack + shown[0].water.slack / 100 if shown else 0.0


def _shown(table: Table, log: FieldSheet) -> list[_Shown]:
    columns = [column for name in ("dry_density", "water") for column in table.named(name)[:1]]
    if len(columns) < 2 or len(log.tests) != len(table.lines):
        return []
    densities, waters = (figures_of(column.cells, ".") for column in columns)
    pairs = enumerate(zip(as_density(densities) or (), waters, strict=False))
    found = [_Shown(log, at, density, water) for at, (density, water) in pairs if density and water]
    return found if len(found) == len(log.tests) else []


def _pairs(copies: Sequence[_Shown], others: Sequence[_Shown]) -> list[tuple[_Shown, _Shown]]:
    """Every copy with its test, in their order; or none at all."""
    rest, pairs = iter(others), []
    for copy in copies if len(copies) >= _LEAST_LINES else ():
        if (first := next((other for other in rest if _is_copy(copy, other)), None)) is None:
            return []
        pairs.append((copy, first))
    return pairs


def _is_copy(copy: _Shown, first: _Shown) -> bool:
    ours, theirs = _test(copy), _test(first)
    alike = all(
        abs(own.value - other.value) <= _TWICE_ROUNDED * (own.slack + other.slack)
        for own, other in ((copy.density, first.density), (copy.water, first.water))
    )
    one_day = ours.date == theirs.date or None in (ours.date, theirs.date)
    is_rounded = _slack([copy]) > 2 * _slack([first]) or len(ours.readings) < len(theirs.readings)
    return alike and one_day and is_rounded and not tests_apart(ours, theirs)


def _with_its_copy(test: FieldTest, copy: FieldTest, unit: Unit | None) -> FieldTest:
    placed = replace(test, place=copy.place) if test.place == NOWHERE else test
    same = replace(copy, id=test.id, place=placed.place, readings=test.readings)
    also = (("Also called", copy.id),) * (copy.id != test.id and not is_unnumbered(copy.id))
    return joined([placed, replace(same, kept=(*same.kept, *also))], unit or BY_SYMBOL["Mg/m³"])
