"""The columns of a table that give water content, whether as a figure or as weighings."""

from dataclasses import dataclass, replace
from itertools import pairwise, product

from proctorlab.errors import InputError, listed, quoted
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import is_blank, is_number
from proctorlab.reading.meaning.arithmetic.figures import value_of
from proctorlab.reading.meaning.schema import IGNORED, Schema
from proctorlab.reading.tables.table import Column, Readings, Table, read_numbers
from proctorlab.sample.tins import Tin

_REPEATS_WITHIN_PCT = 3.0
_ROUNDING_PCT = 0.13


def rename(column: Column, schema: Schema, name: str) -> None:
    """Settle what a column is, once its neighbours have explained it."""
    assert column.match is not None
    column.match = replace(column.match, field=schema.fields[name])


def settle_tin_columns(table: Table, schema: Schema) -> None:
    """Decide whether "Tin" is a mass, and whether "Wet mass" includes the tin."""
    for column in table.named("_tin"):
        cells = [cell for cell in column.cells if not is_blank(cell)]
        is_mass = (
            cells
            and all(map(is_number, cells))
            and len(table.named("tin")) < max(len(table.named("tin_dry")), 1)
        )
        if (
            is_mass
            and len(set(cells)) == len(cells) > 1
            and all(str(c).removesuffix(".0").isdigit() for c in cells)
        ):
            raise InputError(
                f"{table.label(column)} could be the tin's number or its mass. Put a unit such as "
                "(g) in its heading if it is the mass, or add a column for the mass."
            )
        rename(column, schema, "tin" if is_mass else IGNORED)
    for column in table.named("_tin_and_soil"):
        wets, drys = len(table.named("tin_wet")), len(table.named("tin_dry"))
        rename(column, schema, "tin_dry" if drys < wets else "tin_wet" if wets < drys else IGNORED)
    if table.named("tin_dry") or not table.named("tin"):
        return
    nets = [own for own in table.named("dry_mass") if _is_another_less_its_tin(table, own)]
    for column in nets:
        rename(column, schema, IGNORED)
    for dry in table.named("dry_mass"):
        # "Gross wet mass" may head both the mould's weighing and the tin's.
        gross = [
            c for c in table.named("mould_and_soil") if c.match and "mould" not in c.match.meanings
        ]
        wet = _nearest([*table.named("wet_mass"), *gross], dry)
        if wet is None or wet.match is None or dry.match is None:
            return
        if {"soil", "net", "sample"} & dry.match.meanings:
            if table.named("water"):
                rename(dry, schema, IGNORED)
                rename(wet, schema, IGNORED if len(table.named("wet_mass")) > 1 else "wet_mass")
                continue
            raise InputError(
                f"It is not clear whether {table.label(wet)} and {table.label(dry)} include the "
                'tin. If they do, head them "Tin + wet soil" and "Tin + dry soil"; if not, remove '
                "the tin's column."
            )
        rename(wet, schema, "tin_wet")
        rename(dry, schema, "tin_dry")
        table.notes.append(
            f"{quoted(wet.heading)} and {quoted(dry.heading)} were taken to include the tin."
        )


def _is_another_less_its_tin(table: Table, column: Column) -> bool:
    def figures(own: Column) -> list[float]:
        return [value_of(cell, ".") or value_of(cell, ",") or 0 for cell in own.cells[:20]]

    for gross, tin in product(table.named("dry_mass")[:8], table.named("tin")[:4]):
        lines = zip(figures(gross), figures(tin), figures(column), strict=True)
        fits = [abs(whole - tare - net) < 0.11 for whole, tare, net in lines if net and tare]
        if 2 * sum(fits) > len(fits):
            return True
    return False


def _nearest(columns: list[Column], to: Column) -> Column | None:
    return min(
        columns,
        key=lambda column: (abs(column.position - to.position), column.position),
        default=None,
    )


@dataclass(slots=True)
class _TinColumns:
    tare: Readings | float
    wet: Readings
    dry: Readings
    wet_is_water: bool = False

    def read(self, index: int) -> Tin | None:
        if self.wet.get(index) is None and self.dry.get(index) is None:
            return None
        present = [self.wet, self.dry, *([self.tare] if isinstance(self.tare, Readings) else [])]
        # The unit cancels out of a water content, so masses with none can share any.
        shared = next((readings.unit.factor for readings in present if readings.unit), 1)
        wet, dry, *tare = (r.need(index) * (r.unit.factor if r.unit else shared) for r in present)
        try:
            return Tin(
                tare_g=self.tare if isinstance(self.tare, float) else tare[0],
                wet_g=wet + dry if self.wet_is_water else wet,
                dry_g=dry,
            )
        except InputError as error:
            culprit = {"wet_g": self.wet, "dry_g": self.dry}.get(error.field or "", present[-1])
            raise culprit.refuse(index, error) from None


class WaterColumns:
    def __init__(self, table: Table, mark: Mark, tare_g: float | None) -> None:
        """`tare_g` is the mass of every tin, where the sheet gives just one."""
        self._table, self._mark = table, mark
        self.sample_masses: list[Column] = []
        """Columns of wet soil that belong to the water-content sample."""
        self._tins = self._tin_columns(tare_g)
        stated = table.named("water")
        # "Water" alone may be a mass, so it gives way to a plainer heading.
        stated = [c for c in stated if c.match and c.match.meanings != {"water"}] or stated
        plainest = min((column.match.strays for column in stated if column.match), default=0)
        means = [column for column in stated if column.match and "mean" in column.match.meanings]
        stated = means[:1] or [c for c in stated if c.match and c.match.strays == plainest]
        self.stated = [self._read(column) for column in stated]
        if len(stated) > 1 and not self._tins:
            self._choose_among_stated()

    def _choose_among_stated(self) -> None:
        """Repeats are averaged. The water that was aimed at is no repeat."""
        table, every = self._table, self.stated
        found = [own for own in every if not _is_in_even_steps(own)] or every
        if len(table.named("bulk_density")) == len(table.named("dry_density")) == 1:
            bulk, dry = (self._read(table.named(n)[0]) for n in ("bulk_density", "dry_density"))
            explaining = [own for own in every if _explains(own, bulk, dry)]
            found = explaining if len(explaining) == 1 else found
        self.stated, used = found, listed([table.label(own.column) for own in found])
        note = (
            f"The water content is that of {used}."
            if len(found) == 1
            else f"The water content is the mean of {used}."
        )
        table.notes += [note] * (note not in table.notes)

    def _read(self, column: Column) -> Readings:
        return read_numbers(self._table, column, self._mark)

    def _tin_columns(self, tare_g: float | None) -> list[_TinColumns]:
        table = self._table
        tares, wets, drys = (table.named(name) for name in ("tin", "tin_wet", "tin_dry"))
        if (
            wets
            and len(wets) == len(drys)
            and (len(tares) == len(wets) or (not tares and tare_g is not None))
        ):
            return [
                _TinColumns(
                    self._read(tares[i]) if tares else tare_g or 0.0,
                    self._read(wet),
                    self._read(dry),
                )
                for i, (wet, dry) in enumerate(zip(wets, drys, strict=True))
            ]
        net = table.named("dry_mass")
        if net and len(table.named("water_mass")) == len(net):
            pairs = zip(table.named("water_mass"), net, strict=True)
            return [
                _TinColumns(0.0, self._read(water), self._read(dry), True) for water, dry in pairs
            ]
        if (wets or drys) and not table.named("water"):
            raise InputError(
                f"Each tin needs three masses, but there are {len(tares)} for the empty tin, "
                f"{len(wets)} with wet soil and {len(drys)} with dry soil. Add what is missing."
            )
        if wets or drys:
            note = "The tins' masses do not come in threes, so the water contents stand unchecked."
            table.notes += [note] * (note not in table.notes)
        found = []
        for dry in net if not (wets or tares) else []:
            if (wet := _nearest(table.named("wet_mass"), dry)) and _is_pair(
                self._read(wet), self._read(dry)
            ):
                self.sample_masses.append(wet)
                found.append(_TinColumns(0.0, self._read(wet), self._read(dry)))
        return found

    @property
    def weighed(self) -> bool:
        return bool(self._tins)

    @property
    def used(self) -> list[Readings]:
        parts = [part for tin in self._tins for part in (tin.tare, tin.wet, tin.dry)]
        return [part for part in parts if isinstance(part, Readings)] or self.stated

    def tins(self, index: int) -> list[Tin]:
        return [tin for columns in self._tins if (tin := columns.read(index))]

    def figure(self, index: int) -> float | None:
        """The water content that the line states; the mean, if it states several."""
        if len(self.stated) == 1:
            return self.stated[0].get(index)
        values = [value for readings in self.stated if (value := readings.get(index)) is not None]
        if not values:
            return None
        if max(values) - min(values) > _REPEATS_WITHIN_PCT * (0.01 if max(values) <= 1 else 1):
            names = listed([self._table.label(readings.column) for readings in self.stated])
            raise self.stated[0].refuse(
                index,
                f"{names} each look like the water content, but differ too much to be averaged. "
                "Check them, or choose one with --column.",
            )
        return sum(values) / len(values)


def _is_in_even_steps(readings: Readings) -> bool:
    values = [value for value in readings.values if value is not None]
    steps = {round(after - before, 6) for before, after in pairwise(values)}
    return len(values) > 3 and len(steps) == 1 and all(value % 1 == 0 for value in values)


def _explains(water: Readings, bulk: Readings, dry: Readings) -> bool:
    lines = list(zip(water.values, bulk.values, dry.values, strict=True))
    gaps = [abs(100 * (b / d - 1) - w) for w, b, d in lines if w and b and d]
    return len(gaps) > 2 and max(gaps) < _ROUNDING_PCT


def _is_pair(wet: Readings, dry: Readings) -> bool:
    """Whether two columns could be one sample before and after drying, on most lines."""
    scale = dry.unit.factor / wet.unit.factor if dry.unit and wet.unit else 1
    ratios = [a / (b * scale) for a, b in zip(wet.values, dry.values, strict=True) if a and b]
    return sum(0.5 < ratio < 3 for ratio in ratios) > len(ratios) / 2
