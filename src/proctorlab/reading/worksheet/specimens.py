"""The lines of one test to its specimens."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from proctorlab import phase
from proctorlab.errors import InputError, listed, quoted
from proctorlab.findings import Finding
from proctorlab.lab.specimens import Specimen
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import is_blank, text_of
from proctorlab.reading.cells.sheets import reading_note
from proctorlab.reading.tables.details import Details, inferred, is_yes
from proctorlab.reading.tables.table import Column, Readings, Table, infer_unit, read_numbers
from proctorlab.reading.worksheet.describe import Description
from proctorlab.reading.worksheet.fields import WORKSHEET
from proctorlab.reading.worksheet.water import WaterColumns
from proctorlab.reading.worksheet.weighing import WeighingColumns
from proctorlab.sample.tins import Tin, require_water
from proctorlab.units import (
    GREATEST_DENSITY,
    LEAST_DENSITY,
    USUAL_DENSITY_UNITS,
    Unit,
    check_density,
)

_FRACTIONS = reading_note(
    "The water contents are all under 1, so they were read as fractions: 0.12 is 12 %."
)
_TEN_FOR_G = Finding(
    "reading",
    "warning",
    "The sheet's unit weights take g as 10 m/s². These were worked from its masses with 9.81, and "
    "are 2 % lower. Compare them only with unit weights worked the same way, or use densities.",
)
_SAME_SPECIMEN_PCT = 3.0
_DIFFERENCE_PCT, _DIFFERENCE_SHARE = 0.15, 0.004


@dataclass(slots=True)
class Reduced:
    specimens: list[Specimen] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    unit: Unit | None = None
    lines: list[list[int]] = field(default_factory=list)
    """Those of each specimen."""


class SpecimenColumns:
    """A table's readings, at the earliest stage that it has them."""

    def __init__(self, table: Table, mark: Mark, details: Details) -> None:
        self.table = table
        tare = details.written("tin")
        self.water = WaterColumns(
            table, mark, tare and tare[0] * (tare[1].factor if tare[1] else 1)
        )
        self._bulk, self._dry = (
            read_numbers(table, column, mark) if (column := table.only(name)) else None
            for name in ("bulk_density", "dry_density")
        )
        self.weighing = WeighingColumns(table, mark, self.water)
        self._labels = next(iter(table.named("specimen")), None)
        self._excluded = next(iter(table.named("exclude")), None)
        self._needle = next((read_numbers(table, c, mark) for c in table.named("needle")), None)
        self._inferred: dict[Unit, Finding] = {}

    @property
    def has_density(self) -> bool:
        return any((self.weighing.mass, self._bulk, self._dry))

    def roles(self) -> dict[int, str]:
        """How columns of readings are used, by identity."""
        checked = [*self.water.stated, *filter(None, (self._bulk, self._dry))]
        source = self.weighing.used or [*filter(None, [self._bulk or self._dry])]
        roles = {id(readings.column): ", used as a check" for readings in checked}
        return roles | {id(readings.column): "" for readings in (*self.water.used, *source)}

    def read(self, indices: Sequence[int], details: Details, description: Description) -> Reduced:
        reduced = Reduced()
        for index in indices if self.table.faults else ():
            if index in self.table.faults:
                raise InputError(f"{self.table.line_place(index)}: {self.table.faults[index]}")
        stated = self._bulk or self._dry
        weighed = self.weighing.applies(indices, details, description, optional=stated is not None)
        if (
            not weighed
            and self._dry
            and self._bulk
            and all(self._bulk.values[i] is None for i in indices)
        ):
            stated = self._dry
        source = self.weighing.mass if weighed else stated
        assert source is not None
        reduced.lines = groups = self._by_specimen(indices, source)
        heads = [group[0] for group in groups]
        waters, tins = self._waters(groups, reduced)
        if weighed:
            weighings, reduced.unit = self.weighing.read(
                heads, details, description, reduced.findings
            )
            for i, index in enumerate(heads):
                mass, mould, volume = weighings[i]
                specimen = Specimen(
                    label=self._label(index),
                    water_content_pct=waters[i],
                    tins=tins[i],
                    mass_g=mass,
                    mould_g=mould,
                    volume_cm3=volume,
                    left_out=self._left_out(index),
                )
                try:
                    specimen.reduce()
                except InputError as error:
                    raise self.weighing.refuse(index, error, details) from None
                reduced.specimens.append(specimen)
        else:
            densities, reduced.unit = self._densities(source, heads, reduced)
            is_dry = source is self._dry
            reduced.specimens = [
                Specimen(
                    label=self._label(index),
                    water_content_pct=waters[i],
                    tins=tins[i],
                    dry_density_Mg_m3=densities[i] if is_dry else None,
                    bulk_density_Mg_m3=None if is_dry else densities[i],
                    left_out=self._left_out(index),
                )
                for i, index in enumerate(heads)
            ]
        if self._needle:
            reduced.specimens = self._with_needle(self._needle, heads, reduced)
        if self.water.weighed or source is not self._dry:
            self._compare(groups, source, reduced)
        return reduced

    def _with_needle(self, needle: Readings, heads: list[int], reduced: Reduced) -> list[Specimen]:
        if needle.unit is None:
            message = (
                f"{self.table.label(needle.column)} needs a unit, such as kPa or psi, to be used."
            )
            reduced.findings.append(reading_note(message))
            return reduced.specimens
        return [
            replace(
                specimen, needle_kPa=(value := needle.get(index)) and needle.unit.to_inner(value)
            )
            for specimen, index in zip(reduced.specimens, heads, strict=True)
        ]

    def _label(self, index: int) -> str:
        return text_of(self._labels.cells[index]) if self._labels else ""

    def _left_out(self, index: int) -> bool:
        return self._excluded is not None and is_yes(text_of(self._excluded.cells[index]))

    def _by_specimen(self, indices: Sequence[int], source: Readings) -> list[list[int]]:
        """A line with a water content but no density of its own is a further tin."""
        groups: list[list[int]] = []
        for index in indices:
            value = source.values[index]
            if groups and (value is None or self._labels):
                head, label = groups[-1][0], self._label(index)
                same_label = bool(label) and label == self._label(head)
                further = is_blank(source.column.cells[index]) and (same_label or not label)
                if further or (same_label and self.water.weighed and value == source.values[head]):
                    groups[-1].append(index)
                    continue
            groups.append([index])
        if len(groups) < len(indices) and not self._labels and len({len(g) for g in groups}) > 1:
            source.need(max(groups, key=len)[-1])
        return groups

    def _waters(
        self, groups: list[list[int]], reduced: Reduced
    ) -> tuple[list[float | None], list[tuple[Tin, ...]]]:
        water = self.water
        tins: list[tuple[Tin, ...]] = [()] * len(groups)
        if water.weighed:
            tins = [tuple(tin for index in group for tin in water.tins(index)) for group in groups]
        stated: list[float | None] = []
        for group, own in zip(groups, tins, strict=True):
            if not own and len(group) == 1 and (figure := water.figure(group[0])) is not None:
                stated.append(figure)
                continue
            figures = [tin.water_content_pct for tin in own]
            figures = figures or [f for index in group if (f := water.figure(index)) is not None]
            if not figures:
                water.used[-1].need(group[0])
            scale = 0.01 if max(figures) <= 1 else 1
            if len(group) > 1 and max(figures) - min(figures) > _SAME_SPECIMEN_PCT * scale:
                raise InputError(
                    f"{self.table.line_place(group[-1])} has no density or mass of its own, and "
                    "its water content is too far from the line before to be a second tin of that "
                    "specimen. Fill in what is missing, or check the tins."
                )
            stated.append(None if own else sum(figures) / len(figures))
        figures = [figure for figure in stated if figure is not None]
        if figures and min(figures) <= 1:
            stated = self._as_percentages(stated, figures, reduced)
        if figures and not 0 <= min(figures) <= max(figures) <= phase.GREATEST_WATER_PCT:
            for group, figure in zip(groups, stated, strict=True):
                try:
                    require_water("water", figure)
                except InputError as error:
                    raise water.stated[0].refuse(group[0], error) from None
        return stated, tins

    @staticmethod
    def _as_percentages(
        stated: list[float | None], figures: list[float], reduced: Reduced
    ) -> list[float | None]:
        if max(figures) <= 1:
            reduced.findings.append(_FRACTIONS)
            return [figure and figure * 100 for figure in stated]
        others = [figure for figure in figures if figure > 1]
        if odd := [
            f"{f:g}" for f in figures if 0 < f <= 1 and min(others) - 5 < f * 100 < max(others) + 5
        ]:
            message = (
                f"A water content of {listed(odd)} was read as that many percent, but would fit "
                "among the others as a fraction. Write them all as percentages."
            )
            reduced.findings.append(Finding("reading", "warning", message))
        return stated

    def _densities(
        self, source: Readings, heads: list[int], reduced: Reduced
    ) -> tuple[list[float], Unit]:
        values = [source.need(index) for index in heads]
        unit = source.unit
        if unit is None:
            try:
                unit = infer_unit(
                    WORKSHEET.fields["dry_density"], [sorted(values)[len(values) // 2]]
                )
            except InputError as error:
                raise source.refuse(heads[0], error) from None
            if unit not in self._inferred:
                self._inferred[unit] = reading_note(inferred(quoted(source.column.heading), unit))
            reduced.findings.append(self._inferred[unit])
        densities = [value * unit.factor for value in values]
        if min(densities) < LEAST_DENSITY or max(densities) > GREATEST_DENSITY:
            for index, value in zip(heads, values, strict=True):
                try:
                    check_density(value, unit)
                except InputError as error:
                    raise source.refuse(index, error) from None
        return densities, unit

    def _compare(self, groups: list[list[int]], source: Readings, reduced: Reduced) -> None:
        """Hold the sheet's own figures against those worked out from its earlier readings."""
        differences = []
        by_ten_for_g = []
        for group, specimen in zip(groups, reduced.specimens, strict=True):
            water, dry = specimen.reduce()
            waters = [water, *(tin.water_content_pct for tin in specimen.tins)]
            for readings in self.water.stated if specimen.tins else ():
                for index in group:
                    own = readings.values[index]
                    scale = 100 if own is not None and own <= 1 < water else 1
                    allowed = _DIFFERENCE_PCT + _half_place(readings.column, index) * scale
                    if own is not None and min(abs(own * scale - w) for w in waters) > allowed:
                        differences.append((readings, index, f"{water:.1f} %"))
            for stated, ours in ((self._bulk, phase.bulk_density(dry, water)), (self._dry, dry)):
                own = stated.values[group[0]] if stated and stated is not source else None
                if stated is None or own is None:
                    continue
                unit = stated.unit or min(
                    USUAL_DENSITY_UNITS, key=lambda u: abs(u.to_inner(own) - ours)
                )
                reduced.unit = unit if stated.unit else reduced.unit
                allowed = (
                    _DIFFERENCE_SHARE * ours + _half_place(stated.column, group[0]) * unit.factor
                )
                if abs(unit.to_inner(own) - ours) > allowed:
                    differences.append((stated, group[0], unit.show(ours)))
                    by_ten_for_g.append(unit.symbol == "kN/m³" and abs(own / 10 - ours) <= allowed)
        if len(groups) <= sum(by_ten_for_g) == len(differences):
            reduced.findings.append(_TEN_FOR_G)
            differences = []
        if differences:
            parts = [
                f"{self.table.place(readings.column, index)} has "
                f"{text_of(readings.column.cells[index])}, not {ours}"
                for readings, index, ours in differences[:3]
            ]
            more = f"; and {len(differences) - 3} more" if len(differences) > 3 else ""
            message = (
                f"The sheet's own figures differ from its readings: {'; '.join(parts)}{more}. The "
                "recomputed values were used. Check the readings and the sheet's formulas."
            )
            reduced.findings.append(Finding("differs-from-sheet", "warning", message))
        broken = [
            r
            for r in (*self.water.stated, self._bulk, self._dry)
            if r and r.faults and r is not source
        ]
        if unread := [
            self.table.place(r.column, i)
            for r in broken
            for g in groups
            for i in g
            if i in r.faults
        ]:
            reduced.findings.append(
                reading_note(f"Recomputed, as it holds no number: {listed(unread, most=2)}.")
            )


def _half_place(column: Column, index: int) -> float:
    """How much of a difference the rounding of this cell explains."""
    digits = "".join(
        c for c in text_of(column.cells[index]).replace(",", ".") if c in "0123456789."
    )
    return 0.5 * 0.1 ** len(digits.partition(".")[2])
