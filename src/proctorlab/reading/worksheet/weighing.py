"""The columns and details that give each specimen's mass and volume."""

from collections.abc import Sequence
from statistics import median

from proctorlab import phase
from proctorlab.errors import InputError, quoted
from proctorlab.findings import Finding
from proctorlab.numerals import Mark
from proctorlab.reading.cells.sheets import reading_note
from proctorlab.reading.tables.details import Details, inferred
from proctorlab.reading.tables.table import Column, Readings, Table, infer_unit, read_numbers
from proctorlab.reading.worksheet.describe import Description
from proctorlab.reading.worksheet.fields import WORKSHEET
from proctorlab.reading.worksheet.water import WaterColumns
from proctorlab.units import BY_SYMBOL, Unit

PER_SPECIMEN = ("mould_mass", "mould_volume", "mould_height", "mould_diameter")
"""Details that may differ from one specimen to the next."""

# Narrower than a pound is to a kilogram, so that only one unit can fit.
_USUAL_BULK_MG_M3 = (1.25, 2.7)


class WeighingColumns:
    def __init__(self, table: Table, mark: Mark, water: WaterColumns) -> None:
        self._table, self._mark = table, mark
        self._gross = self._read(table.only("mould_and_soil"))
        self._net = self._read(self._soil_column(water))
        self._columns = {name: self._read(table.only(name)) for name in PER_SPECIMEN}
        self.mass = self._gross or self._net

    def _read(self, column: Column | None) -> Readings | None:
        return read_numbers(self._table, column, self._mark) if column else None

    def _soil_column(self, water: WaterColumns) -> Column | None:
        """The wet soil of the specimen, as against the wet soil in a tin."""
        columns = self._table.named("wet_mass")
        if len(columns) > len(water.sample_masses):
            columns = [column for column in columns if column not in water.sample_masses]
        elif self._table.named("bulk_density") or self._table.named("dry_density"):
            return None
        if water.weighed and not water.sample_masses:
            columns = [column for column in columns if not self._is_in_tin(column, water)]
        return max(columns, key=self._typical_grams, default=None)

    def _typical_grams(self, column: Column) -> float:
        readings = read_numbers(self._table, column, self._mark)
        return median([v for v in readings.values if v] or [0]) * (
            readings.unit.factor if readings.unit else 1
        )

    def _is_in_tin(self, column: Column, water: WaterColumns) -> bool:
        try:
            samples = [
                tin.wet_g - tin.tare_g
                for i in range(min(len(column.cells), 50))
                for tin in water.tins(i)
            ]
        except InputError:
            return False
        return (
            bool(samples)
            and min(samples) * 0.99 <= self._typical_grams(column) <= max(samples) * 1.01 < 900
        )

    @property
    def used(self) -> list[Readings]:
        return [self.mass] if self.mass else []

    def _has(self, name: str, indices: Sequence[int], details: Details) -> bool:
        column = self._columns[name]
        return name in details or (
            column is not None and any(column.get(i) is not None for i in indices)
        )

    def applies(
        self, indices: Sequence[int], details: Details, description: Description, *, optional: bool
    ) -> bool:
        """Whether the weighings can be reduced. If they cannot and must, says what is missing."""
        if self._gross is None and self._net is None:
            return False
        has_mould = self._has("mould_mass", indices, details) or "_mould" in details
        self.mass = self._gross if self._gross and (has_mould or not self._net) else self._net
        assert self.mass is not None
        has_volume = self._has("mould_volume", indices, details) or (
            self._has("mould_height", indices, details)
            and self._diameter_known(indices, details, description)
        )
        complete = has_mould or self.mass is self._net
        if optional:
            return complete and has_volume and any(self.mass.values[i] is not None for i in indices)
        if not complete:
            raise InputError(
                f"{self._table.label(self.mass.column)} includes the mould, but the empty mould's "
                'mass is not given. Add a line "Mould mass (g)", or use --mould-mass.'
            )
        if not has_volume and not (description.method and description.method.mould_volume_cm3):
            raise InputError(
                'The mould\'s volume is not given. Add a line "Mould volume (cm3)", or use '
                "--mould-volume, or name the method and its mould with --method."
            )
        return True

    def _diameter_known(
        self, indices: Sequence[int], details: Details, description: Description
    ) -> bool:
        method = description.method
        return self._has("mould_diameter", indices, details) or bool(
            method and method.mould_diameter_m
        )

    def _written(
        self, name: str, heads: list[int], details: Details
    ) -> tuple[list[float], Unit | None] | None:
        """A value for each specimen as written, from a flag, its column or a detail."""
        column = self._columns[name]
        values = [column.get(index) for index in heads] if column else []
        filled = {value for value in values if value is not None}
        if column and filled and not details.typed(name):
            # Written once, a value holds for every specimen; with several, none may be missing.
            once = len(filled) == 1
            return [next(iter(filled)) if once else column.need(i) for i in heads], column.unit
        written = details.written(name) or (
            details.written("_mould") if name == "mould_mass" else None
        )
        if written and name in details and written[1]:
            details.number(name)  # Refuses a detail that is given twice with different values.
        return ([written[0]] * len(heads), written[1]) if written else None

    def _inner(
        self, name: str, heads: list[int], details: Details, findings: list[Finding]
    ) -> tuple[list[float], Unit] | None:
        written = self._written(name, heads, details)
        if written is None:
            return None
        values, unit = written
        if min(values) <= 0:
            problem = InputError("The value must be more than zero. Check it.")
            raise self._refuse_at(name, heads[values.index(min(values))], problem, details)
        if unit is None:
            spec = WORKSHEET.fields[name]
            try:
                unit = infer_unit(spec, values)
            except InputError as error:
                raise self._refuse_at(name, heads[0], error, details) from None
            findings.append(reading_note(inferred(f"The {spec.title}", unit)))
        return [unit.to_inner(value) for value in values], unit

    def _volumes(
        self, heads: list[int], details: Details, description: Description, findings: list[Finding]
    ) -> tuple[list[float], Unit]:
        method = description.method
        own_heights = (
            self._columns["mould_height"] is not None and self._columns["mould_volume"] is None
        )
        can_compute = self._diameter_known(heads, details, description)
        if not (own_heights and can_compute) and (
            volumes := self._inner("mould_volume", heads, details, findings)
        ):
            return volumes
        if can_compute and (heights := self._inner("mould_height", heads, details, findings)):
            written = self._inner("mould_diameter", heads, details, findings)
            diameters = (
                written[0] if written else [(method and method.mould_diameter_m) or 0] * len(heads)
            )
            return list(map(phase.cylinder_volume_cm3, diameters, heights[0])), heights[1]
        assert method is not None and method.mould_volume_cm3 is not None
        findings.append(
            reading_note(
                f"The mould's volume is not given, so the nominal {method.mould_volume_cm3:.0f} "
                f"cm³ of {method.name} was used. Give the calibrated volume if you have it."
            )
        )
        return [method.mould_volume_cm3] * len(heads), BY_SYMBOL["cm³"]

    def read(
        self, heads: list[int], details: Details, description: Description, findings: list[Finding]
    ) -> tuple[list[tuple[float, float, float]], Unit]:
        """Each specimen's mass, mould and volume, and the density unit that goes with them."""
        mass = self.mass
        assert mass is not None
        masses = [mass.need(index) for index in heads]
        volumes, volume_unit = self._volumes(heads, details, description, findings)
        written = self._written("mould_mass", heads, details) if mass is self._gross else None
        moulds, mould_unit = written or ([0.0] * len(heads), None)
        unit = mass.unit or self._infer(mass, heads, masses, moulds, mould_unit, volumes, findings)
        grams = [unit.to_inner(value) for value in masses]
        mould_grams = [(mould_unit or unit).to_inner(value) for value in moulds]
        if self._net and mass is self._gross:
            findings += self._check_net(self._net, heads, grams, mould_grams, unit)
        return list(zip(grams, mould_grams, volumes, strict=True)), _density_unit(unit, volume_unit)

    def _infer(
        self,
        mass: Readings,
        heads: list[int],
        masses: list[float],
        moulds: list[float],
        mould_unit: Unit | None,
        volumes: list[float],
        findings: list[Finding],
    ) -> Unit:
        low, high = (density * median(volumes) for density in _USUAL_BULK_MG_M3)
        mould = median(moulds)
        offset = mould_unit.to_inner(mould) if mould_unit else 0
        assert mass.column.match is not None
        try:
            typical = median(masses) - (0 if mould_unit else mould)
            unit = infer_unit(mass.column.match.field, [typical], (low + offset, high + offset))
        except InputError as error:
            raise mass.refuse(heads[0], error) from None
        findings.append(reading_note(inferred(quoted(mass.column.heading), unit)))
        return unit

    def _check_net(
        self, net: Readings, heads: list[int], grams: list[float], moulds: list[float], unit: Unit
    ) -> list[Finding]:
        unit = net.unit or unit
        for index, gross, mould in zip(heads, grams, moulds, strict=True):
            own = net.values[index]
            if (
                own is not None
                and 0.004 < abs(unit.to_inner(own) / max(gross - mould, 1) - 1) < 0.4
            ):
                message = (
                    f"The sheet's own figure differs from its readings: "
                    f"{self._table.place(net.column, index)} has {own:g}, not "
                    f"{unit.show(gross - mould)}. The recomputed value was used. "
                    f"Check the masses."
                )
                return [Finding("differs-from-sheet", "warning", message)]
        return []

    def _refuse_at(self, name: str, index: int, error: InputError, details: Details) -> InputError:
        column = self._columns[name]
        return (
            column.refuse(index, error)
            if column and not details.typed(name)
            else details.refuse(name, error)
        )

    def refuse(self, index: int, error: InputError, details: Details) -> InputError:
        """Point a specimen's refusal at the cell that caused it."""
        assert self.mass is not None
        if error.field == "mould_g":
            return self._refuse_at("mould_mass", index, error, details)
        return self.mass.refuse(index, error)


def _density_unit(mass: Unit, volume: Unit) -> Unit:
    if mass.us or volume.us:
        return BY_SYMBOL["pcf"]
    if mass.symbol in ("N", "kN"):
        return BY_SYMBOL["kN/m³"]
    return BY_SYMBOL["kg/m³" if (mass.symbol, volume.symbol) == ("kg", "m³") else "Mg/m³"]
