"""What the lines above state, where a line is blank.

A peak is offered only within one curve and soil, and a limit only within one zone.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from proctorlab.field.places import place_words
from proctorlab.field.soil_names import are_one_soil
from proctorlab.field.statements import (
    LIMITS,
    OF_THE_SOIL,
    PEAK,
    Statement,
    Statements,
    figure,
    group_of,
    restated,
)
from proctorlab.reading.fieldlog.around.scope import Names, curve_key
from proctorlab.reading.fieldlog.terms.own import Group, Own, has_peak
from proctorlab.reading.tables.table import Table

_MOST_LIMITS = 12
_OF_A_SPOT = frozenset(
    "sta station chainage grid left right centre center middle mid end side corner edge lift layer "
    "line offset from".split()
)
_CURVE, _OVERSIZE = ("curve",), ("oversize",)


class _Donor(NamedTuple):
    statements: Statements
    line: int
    soil: str
    area: frozenset[str] = frozenset()


def area_words(location: str) -> frozenset[str]:
    """Those that name a part of the works, as against a spot within it."""
    words = (word for word in place_words(location) if word.isalpha() and len(word) > 2)
    return frozenset(words) - _OF_A_SPOT


def _by_group(statements: Statements) -> dict[Group, Statements]:
    groups: dict[Group, Statements] = {}
    for statement in (s for s in statements if s.source == "line"):
        groups[group_of(statement.term)] = (*groups.get(group_of(statement.term), ()), statement)
    return groups


def _key(soil: Names) -> str:
    return curve_key(soil.curve) if soil.curve else soil.material


def _peaks_below(peaks: Sequence[Statements]) -> dict[int, Statements]:
    """Where a peak is written again on each line, a blank may as well be the next one."""
    found: dict[int, Statements] = {}
    below: Statements = ()
    is_repeated = any(one and one == other for one, other in pairwise(peaks))
    for index in reversed(range(len(peaks))) if is_repeated else ():
        below = restated(peaks[index], "possible") if figure(peaks[index], "mdd") else below
        found |= {} if peaks[index] else {index: below}
    return found


class LinesAbove:
    """Is given a table's lines in order."""

    def __init__(self, table: Table, lines: Sequence[Own]) -> None:
        self._table = table
        self._groups = cache(_by_group)
        self._borrowed = cache(self._borrow)
        self._donors: dict[tuple[Group, str], _Donor] = {}
        self._soil = Names()
        self._named: _Donor | None = None
        self._written = self._changed_to = ""
        self._latest_peaks: dict[str, tuple[float, ...]] = {}
        accounts: dict[Group, set[object]] = {}
        for line in {id(line): line for line in lines}.values():
            for group, said in self._groups(line.statements).items():
                accounts.setdefault(group, set()).add(tuple(s[:2] for s in said))
        self._varied = {group for group, own in accounts.items() if len(own) > 1}
        limits = (g for g in self._varied if g[0] in LIMITS and g[0] not in OF_THE_SOIL)
        written = {
            g: list(filter(None, (self._groups(n.statements).get(g) for n in lines)))
            for g in limits
        }
        self._others = {
            group: restated(
                (s for said in [*dict.fromkeys(own)][:_MOST_LIMITS] for s in said), "possible"
            )
            for group, own in written.items()
        }
        """Every value that a limit has in the log."""
        self._peaks_below = _peaks_below(
            [self._groups(n.statements).get(PEAK, ()) for n in lines]
            if PEAK in self._varied
            else []
        )
        self._on_every_line = {
            group
            for group, own in written.items()
            if 2 * len(own) > len(lines) + 1 or any(a == b for a, b in pairwise(own))
        }

    @property
    def limits_vary(self) -> bool:
        return bool(self._others)

    def _in_doubt(
        self, line: Own, soil: str, zone: str, area: frozenset[str]
    ) -> Iterator[Statement]:
        """A blank may be any of those, unless limits are written only where they change.

        Even then it is in doubt if the soil or the part of the works has changed.
        """
        for group in sorted(line.blank & self._others.keys()):
            donor = self._donors.get((group, zone))
            has_moved = donor and (donor.soil != soil or not area <= donor.area)
            if group in self._on_every_line or has_moved:
                yield from self._others[group]

    def _borrow(self, donors: tuple[_Donor, ...]) -> Statements:
        return tuple(
            statement
            for said, line, *_ in donors
            for statement in restated(
                said, "above", f"{said[0].where}, {self._table.line_place(line)}"
            )
        )

    def next_line(
        self,
        index: int,
        line: Own,
        material: str,
        zone: str,
        area: frozenset[str],
        new_soil: str,
        is_retest: bool,
    ) -> tuple[Names, Statements]:
        """The line's curve and soil, and what is offered for its blanks."""
        stated = self._groups(line.statements)
        self._follow_soil(index, line, stated, material, new_soil)
        soil, peak = _key(self._soil), stated.get(PEAK, ())
        donors = [self._named] if self._named and _CURVE not in stated else []
        donors += self._for_blanks(line, soil, zone, is_retest) if line.blank else ()
        if PEAK in line.blank and self._has_a_peak_to_each(soil):
            donors = [donor for donor in donors if donor.statements[0].term not in PEAK]
        last, latest = self._donors.get((PEAK, soil)), self._latest_peaks.get(soil, ())
        mdd, last_mdd = figure(peak, "mdd"), last and figure(last.statements, "mdd")
        if mdd or not self._has_a_peak_to_each(soil):
            self._latest_peaks[soil] = (*latest[-2:], mdd or 0)
        if last and mdd and mdd == last_mdd and figure(peak, "omc") is None:
            optimum = tuple(s for s in last.statements if s.term == "omc")
            donors += [last._replace(statements=optimum)] if optimum else []
            stated = {group: said for group, said in stated.items() if group != PEAK}
        for group, said in stated.items():
            # A correction alone does not replace the plain peak that was written once.
            if group != PEAK or mdd or (has_peak(said) and not last_mdd):
                self._donors[group, soil if group[0] in OF_THE_SOIL else zone] = _Donor(
                    said, index, soil, area
                )
        is_open = line.blank and not is_retest
        others = tuple(self._in_doubt(line, soil, zone, area)) if is_open else ()
        if is_open and PEAK in line.blank and not soil:
            others += self._peaks_below.get(index, ())
        if PEAK in line.blank and len(set(latest) - {0}) == len(latest) == 2:
            # After two lines with two peaks, it is too soon to tell.
            others += (Statement("mdd", latest[0], "possible", "a line above"),)
        return self._soil, (self._borrowed(tuple(donors)) if donors else ()) + others

    def _has_a_peak_to_each(self, soil: str) -> bool:
        """The peak changed on each of the last lines, so a blank is one that is still to come."""
        peaks = self._latest_peaks.get(soil, ())
        return len(peaks) > 2 and all(peaks) and peaks[-1] != peaks[-2]

    def _follow_soil(
        self, index: int, line: Own, stated: dict[Group, Statements], written: str, new_soil: str
    ) -> None:
        if written and written != self._written:
            self._written, self._changed_to = written, ""
        named = str(stated[_CURVE][0].value) if _CURVE in stated else ""
        if named and curve_key(named) != curve_key(self._soil.curve):
            self._changed_to = ""
        self._changed_to = new_soil or self._changed_to
        own, before = self._changed_to or written, self._soil.material
        if _CURVE in stated:
            self._named = _Donor(stated[_CURVE], index, "")
            self._soil = Names(str(stated[_CURVE][0].value), own)
        elif own and own != before and not (before and are_one_soil(own, before)):
            self._soil, self._named = Names("", own), None
        elif self._named and (_CURVE not in line.blank or self._is_another_peak(stated)):
            self._soil, self._named = Names("", before), None

    def _is_another_peak(self, stated: dict[Group, Statements]) -> bool:
        last, mdd = self._donors.get((PEAK, _key(self._soil))), figure(stated.get(PEAK, ()), "mdd")
        return bool(last and mdd and mdd != figure(last.statements, "mdd"))

    def _for_blanks(self, line: Own, soil: str, zone: str, is_retest: bool) -> Iterator[_Donor]:
        for group in sorted(line.blank - {_CURVE, _OVERSIZE}):
            donor = self._donors.get((group, soil if group[0] in OF_THE_SOIL else zone))
            # A retest goes with its original, not with its neighbour, unless all say the same.
            if donor is None or (is_retest and group in self._varied):
                continue
            if donor.soil == soil or donor.statements[0].term not in OF_THE_SOIL:
                yield donor
