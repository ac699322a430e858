"""A log's columns of readings, in inner units."""

from statistics import median

from proctorlab.errors import InputError, quoted
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import is_formula_error
from proctorlab.reading.fieldlog.fields import FIELD_LOG, KEY_OF_NAME, OWN_RESULTS
from proctorlab.reading.tables.details import inferred
from proctorlab.reading.tables.table import Column, Readings, Table, infer_unit, read_numbers
from proctorlab.units import BY_SYMBOL, GREATEST_DENSITY, LEAST_DENSITY, Unit, check_density

_NUMBERS = frozenset({*KEY_OF_NAME, *OWN_RESULTS, "easting", "northing"})
_TIN_MASSES = ("tin", "tin_wet", "tin_dry")
_OFTEN_COMPUTED = ("dry_density", "bulk_density", "volume", "sand_used", "sand_in_hole")
_WATER_CONTENTS = ("water", "oven_water", "carbide", "fines_water", "corrected_water")
# Too light to show their unit, which is that of the density beside them.
_SLIGHT = ("water_density", "density_offset")


class NumberColumns:
    """`values[name][line]` is a number or None; `faults[line]` says what is wrong with a line."""

    def __init__(self, table: Table, mark: Mark) -> None:
        self._table, self.mark = table, mark
        self.values: dict[str, list[float | None]] = {}
        self.columns: dict[str, Column] = {}
        self.units: dict[str, Unit] = {}
        self.faults: dict[int, str] = {
            index: f"{table.line_place(index)}: {f}" for index, f in table.faults.items()
        }
        self.uncomputed: dict[int, str] = {}
        """Failed formulas, which matter only if the line's other readings do not suffice."""
        self.passed_over: dict[str, list[int]] = {}
        """The lines on which a figure that is no reading could not be read."""
        self.notes: list[str] = []
        self.has_failed_formulas = False
        names = dict.fromkeys(c.name for c in table.columns if c.name in _NUMBERS)
        read = {
            name: read_numbers(table, column, mark)
            for name in names
            if (column := table.only(name))
        }
        # The unit cancels out of a water content, so tins with none can share any.
        tin_unit = next(
            (read[n].unit for n in _TIN_MASSES if n in read and read[n].unit), BY_SYMBOL["g"]
        )
        for name in sorted(read, key=lambda name: name in _SLIGHT):
            readings = read[name]
            if name in _TIN_MASSES:
                readings.unit = readings.unit or tin_unit
            elif name in _SLIGHT:
                readings.unit = (
                    readings.unit or self.units.get("bulk_density") or self.units.get("dry_density")
                )
            self._convert(name, readings)

    def _convert(self, name: str, readings: Readings) -> None:
        spec, table = FIELD_LOG.fields[name], self._table
        self.columns[name] = readings.column
        # The log's own results are only a check, so an error in one spoils nothing.
        self.passed_over[name] = [] if name in KEY_OF_NAME else list(readings.faults)
        for index, fault in readings.faults.items() if name in KEY_OF_NAME else ():
            failed = is_formula_error(readings.column.cells[index])
            spare = name in _OFTEN_COMPUTED and failed
            self.has_failed_formulas |= failed
            faults = self.uncomputed if spare else self.faults
            faults.setdefault(index, str(readings.refuse(index, fault)))
            self.notes += [
                f"Formulas with no result in {table.label(readings.column)} were skipped."
            ] * spare
        filled = [value for value in readings.values if value is not None]
        if not filled:
            return
        unit = readings.unit
        if unit is None:
            try:
                unit = infer_unit(spec, [median(filled)])
            except InputError as error:
                raise InputError(f"{table.label(readings.column)}: {error}") from None
            self.notes += [inferred(quoted(readings.column.heading), unit)] * (
                spec.kind not in ("number", "percent")
            )
        factor = unit.factor
        if 0 < max(filled) <= (1.25 if name == "compaction" else name in _WATER_CONTENTS):
            factor = 100
            self.notes.append(
                f"{quoted(readings.column.heading)} was read as fractions: 0.12 is 12 %."
            )
        elif name in _WATER_CONTENTS and min(filled) < 0.5:
            self._refuse_stray_fractions(readings, median(filled))
        self.units[name] = unit
        self.values[name] = [value and value * factor for value in readings.values]
        outside = min(filled) * factor < LEAST_DENSITY or max(filled) * factor > GREATEST_DENSITY
        if spec.kind == "density" and name not in _SLIGHT and outside:
            for index, value in enumerate(readings.values):
                try:
                    if value is not None:
                        check_density(value, unit)
                except InputError as error:
                    self.faults.setdefault(index, str(readings.refuse(index, error)))

    def _refuse_stray_fractions(self, readings: Readings, usual: float) -> None:
        for index, value in enumerate(readings.values):
            if value and 0 < value < 0.5 and usual > 3:
                problem = (
                    f"{value:g} could be a percentage or, unlike the others, a fraction. Write it "
                    f"as {value * 100:g} if so."
                )
                self.faults.setdefault(index, str(readings.refuse(index, problem)))
