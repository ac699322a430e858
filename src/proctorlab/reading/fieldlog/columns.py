"""A log's numeric columns, in inner units."""

import re
from statistics import median

from proctorlab.errors import InputError, quoted
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import Cell, is_blank, is_formula_error, is_number, text_of
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.meaning.schema import IGNORED
from proctorlab.reading.tables.details import inferred
from proctorlab.reading.tables.table import Column, Readings, Table, infer_unit, read_numbers
from proctorlab.reading.worksheet.water import rename, settle_tin_columns
from proctorlab.units import BY_SYMBOL, GREATEST_DENSITY, LEAST_DENSITY, Unit, check_density

_TIN_MASSES = ("tin", "tin_wet", "tin_dry")
_BOTH_HALVES = re.compile(r"\d[^@]{0,20}@ ?\d[\d.,]* ?%?")
_OFTEN_COMPUTED = ("dry_density", "bulk_density", "volume", "sand_used", "sand_in_hole")
_MAY_BE_FRACTIONS = ("water", "oven_water", "carbide", "omc", "required", "compaction")


def _split_peaks(table: Table) -> None:
    """A column of "118.6 @ 12.5 %" holds both halves of the peak."""
    for column in list(table.columns):
        texts = [text for cell in column.cells[:50] if (text := text_of(cell)) not in ("", '"')]
        names_peak = column.name in ("curve", "mdd", "omc") or re.search(
            r"(?i)proctor", column.heading
        )
        if names_peak and texts and all(map(_BOTH_HALVES.fullmatch, texts)):
            halves = [text_of(cell).partition("@") for cell in column.cells]
            column.match, column.cells = FIELD_LOG.by_hand("mdd"), [h[0].strip() for h in halves]
            waters: list[Cell] = [h[2].strip() if h[1] else h[0] for h in halves]
            table.columns.append(
                Column(column.heading, FIELD_LOG.by_hand("omc"), column.position, waters)
            )


def settle_peak_columns(table: Table) -> None:
    _split_peaks(table)
    for column in table.named("curve"):
        figures = [text for cell in column.cells[:50] if (text := text_of(cell))]
        if (
            figures
            and all(map(is_number, figures))
            and any(re.search(r"\d[.,]\d", text) for text in figures)
            and not table.named("mdd")
            and "no" not in column.heading.casefold()
        ):
            rename(column, FIELD_LOG, "mdd")
    for column in table.named("_laboratory_water"):
        # Beside the laboratory's density it is the optimum; alone, a check by oven.
        rename(
            column,
            FIELD_LOG,
            "omc" if table.named("mdd") and not table.named("omc") else "oven_water",
        )
    corrects_here = table.named("oversize") and table.named("mdd")
    for name in ("mdd", "omc"):
        for column in table.named(f"_corrected_{name}"):
            for plain in table.named(name) if not corrects_here else ():
                column.cells = [
                    b if is_blank(a) else a for a, b in zip(column.cells, plain.cells, strict=True)
                ]
                rename(plain, FIELD_LOG, IGNORED)
            for stones in table.named("oversize") if not corrects_here else ():
                rename(stones, FIELD_LOG, IGNORED)
            rename(column, FIELD_LOG, IGNORED if corrects_here else name)
    for column in (*table.named("mdd"), *table.named("omc")):
        _fill_down(table, column)


def _fill_down(table: Table, column: Column) -> None:
    """A peak written once holds until the next, or until the curve changes."""
    curves = next((c.cells for c in table.named("curve")), [""] * len(column.cells))
    filled = False
    for index in range(1, len(column.cells)):
        same_curve = curves[index] in ("", '"', curves[index - 1])
        if column.cells[index] in ("", '"', "〃") and same_curve and column.cells[index - 1] != "":
            column.cells[index], filled = column.cells[index - 1], True
    if filled:
        table.notes.append(
            f"Blanks in {table.label(column)} were taken to repeat the value before."
        )


def _settle_container(table: Table) -> None:
    """A container weighed wet but never dry held the soil from the hole, not a water sample."""
    wets, drys = table.named("tin_wet"), table.named("tin_dry")
    if len(wets) == len(drys) + 1:
        gross = max(wets, key=lambda wet: abs(wet.position - drys[0].position)) if drys else wets[0]
        rename(gross, FIELD_LOG, "soil_and_container")
    for gross in table.named("soil_and_container") if len(table.named("tin")) > len(drys) else ():
        rename(
            min(table.named("tin"), key=lambda tin: abs(tin.position - gross.position)),
            FIELD_LOG,
            "container",
        )


def _settle_calibration(table: Table) -> None:
    """A pouring cylinder weighed twice full, or twice emptied, was calibrated the first time."""
    details = {detail.match.field.name for detail in table.details}
    if not (table.named("calibration_after_can") or "calibration_after_can" in details):
        return
    for name, calibrating in (
        ("sand_before", "calibration_full"),
        ("sand_after", "calibration_after_cone"),
    ):
        pair = table.named(name)
        others = [c for c in pair if c.match and "hole" not in c.match.meanings]
        if len(pair) == 2 and len(others) == 1 and not table.named(calibrating):
            rename(others[0], FIELD_LOG, calibrating)


def settle_columns(table: Table) -> None:
    """Decide the columns that only their neighbours can explain."""
    for column in table.columns if not table.named("oversize") else ():
        if (
            column.name == IGNORED
            and column.match
            and {"oversize", "mass"} <= column.match.meanings
        ):
            raise InputError(
                f"{table.label(column)} is a mass of stones, which must be allowed for. Add a "
                f"column "
                '"Oversize (%)" with their share of the dry mass, and give the water content of '
                "the whole soil."
            )
    for column in table.named("method"):
        limits = [
            re.fullmatch(r"(?i)\W*(?:min\.? ?)?(\d{2,3}(?:\.\d)?) ?%?(?: ?min\.?)?|", text_of(c))
            for c in set(column.cells)
        ]
        if all(limits) and any(limit and limit[1] for limit in limits):
            column.cells = [re.sub(r"[^\d.]|\.(?!\d)", "", text_of(cell)) for cell in column.cells]
            rename(column, FIELD_LOG, "required")
    settle_peak_columns(table)
    settle_tin_columns(table, FIELD_LOG)
    _settle_container(table)
    _settle_calibration(table)
    wets, drys = table.named("wet_mass"), table.named("dry_mass")
    if drys and wets and not table.named("tin_dry") and not table.named("water"):
        # A sample weighed with no tin: the wet mass nearest to the dry one.
        wet = min(wets, key=lambda column: abs(column.position - drys[0].position))
        if len(wets) == 1 and not table.named("soil"):
            table.columns.append(Column(wet.heading, wet.match, wet.position, wet.cells))
        rename(wet, FIELD_LOG, "tin_wet")
        rename(drys[0], FIELD_LOG, "tin_dry")
        table.columns.append(
            Column("no tin", FIELD_LOG.by_hand("tin:g"), wet.position, [0.0] * len(table.lines))
        )
    for column in table.named("wet_mass"):
        rename(column, FIELD_LOG, IGNORED if table.named("soil") else "soil")
    for column in (*table.named("dry_mass"), *table.named("water_mass")):
        rename(column, FIELD_LOG, IGNORED)
    for column in table.named("_density"):
        if not any(table.named(name) for name in ("dry_density", "bulk_density", "soil")):
            raise table.wet_or_dry(column)
        rename(column, FIELD_LOG, IGNORED)
    for name in ("bulk_density", "water"):
        shots = table.named(name)
        if (
            len(shots) == 2
            and shots[0].heading.replace("1", "2") == shots[1].heading != shots[0].heading
        ):
            rename(shots[1], FIELD_LOG, f"second_{name}")


class NumberColumns:
    """`values[name][line]` is a number or None; `faults[line]` says what is wrong with a line."""

    def __init__(self, table: Table, mark: Mark) -> None:
        self._table = table
        self.values: dict[str, list[float | None]] = {}
        self.columns: dict[str, Column] = {}
        self.units: dict[str, Unit] = {}
        self.faults: dict[int, str] = {
            index: f"{table.line_place(index)}: {f}" for index, f in table.faults.items()
        }
        self.uncomputed: dict[int, str] = {}
        """Failed formulas, which matter only if the line's other readings do not suffice."""
        self.notes: list[str] = []
        names = dict.fromkeys(
            c.name for c in table.columns if c.match and c.match.field.kind != "text"
        )
        read = {
            name: read_numbers(table, column, mark)
            for name in names
            if (column := table.only(name))
        }
        # The unit cancels out of a water content, so tins with none can share any.
        tin_unit = next(
            (read[n].unit for n in _TIN_MASSES if n in read and read[n].unit), BY_SYMBOL["g"]
        )
        # Water per volume is too light to show its unit, which is that of the density beside it.
        for name in sorted(read, key=lambda name: name == "water_density"):
            readings = read[name]
            if name in _TIN_MASSES:
                readings.unit = readings.unit or tin_unit
            elif name == "water_density":
                readings.unit = (
                    readings.unit or self.units.get("bulk_density") or self.units.get("dry_density")
                )
            self._convert(name, readings)

    def _convert(self, name: str, readings: Readings) -> None:
        spec, table = FIELD_LOG.fields[name], self._table
        self.columns[name] = readings.column
        # The log's own results are only a check, so an error in one spoils nothing.
        for index, fault in (
            readings.faults.items() if name not in ("compaction", "easting", "northing") else ()
        ):
            spare = name in _OFTEN_COMPUTED and is_formula_error(readings.column.cells[index])
            faults = self.uncomputed if spare else self.faults
            faults.setdefault(index, str(readings.refuse(index, fault)))
            self.notes += [
                f"Formulas with no result in {table.label(readings.column)} were passed over."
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
        if name in _MAY_BE_FRACTIONS and 0 < max(filled) <= (
            1.25 if name in ("required", "compaction") else 1
        ):
            factor = 100
            self.notes.append(
                f"{quoted(readings.column.heading)} was read as fractions: 0.12 is 12 %."
            )
        elif name in _MAY_BE_FRACTIONS[:3] and min(filled) < 0.5:
            self._refuse_stray_fractions(readings, median(filled))
        self.units[name] = unit
        self.values[name] = [value and value * factor for value in readings.values]
        outside = min(filled) * factor < LEAST_DENSITY or max(filled) * factor > GREATEST_DENSITY
        if spec.kind == "density" and name != "water_density" and outside:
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
