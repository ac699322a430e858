"""A sample as it is gathered from cells. A bad cell spoils its own test, and no other."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from proctorlab.errors import InputError
from proctorlab.findings import Finding
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import Cell, is_number, text_of
from proctorlab.reading.meaning.schema import Match
from proctorlab.reading.sample.fields import ATTRIBUTES, ONCE
from proctorlab.reading.sample.words import NON_PLASTIC
from proctorlab.reading.tables.table import infer_unit, read_number
from proctorlab.reading.worksheet.read import UNREADABLE
from proctorlab.sample.records import Flask, Sample, Shot, Sieve, Trial
from proctorlab.sample.sieves import size_named
from proctorlab.units import BY_SYMBOL, Unit, check_density

RECORDS: dict[str, Any] = {
    "sieves": Sieve,
    "liquid": Trial,
    "plastic": Trial,
    "flasks": Flask,
    "strip": Shot,
}
_ASSUMED = re.compile(r"(?i)^#(?=\d)|^~|\(?\b(?:assumed|estimated|est\.?)\)?")
_NO_DOUBT = re.compile(r"(?i)\W*(?:none|nil|no|ok|n/?a|0)?\W*")
_DOUBTED = "The file says: "
_UNWRITTEN = {"mass": "g", "length": "mm", "volume": "cm³", "temperature": "°C"}
_WITH_VESSELS = (
    ("dry_with_tare_g", "tare_g", "dry_mass_g"),
    ("washed_with_tare_g", "tare_g", "washed_mass_g"),
    ("total_wet_g", "oversize_wet_g", "undersize_wet_g"),
    ("loose_with_mould_g", "mould_g", "loose_g"),
    ("dense_with_mould_g", "mould_g", "dense_g"),
)
_LIMITS = ("liquid_limit", "plastic_limit", "plasticity_index")
_OF_THE_SIEVES = {*(own.name for own in ONCE["sieves"]), "part", "part_of", "split_sieve"}
_OF_THE_SIEVES |= {"dry_with_tare", "washed_with_tare"}


@dataclass(slots=True)
class Draft:
    mark: Mark | None
    values: dict[str, Any] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    lines: dict[str, list[Any]] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    spoiled: set[str] = field(default_factory=set)
    sieve_units: set[Unit | None] = field(default_factory=set)
    second_table_mm: float | None = None
    washed_on: float | None = None
    """The sieve that the sheet's title names."""

    @contextmanager
    def reading(self, test: str, places: dict[str, str]) -> Iterator[None]:
        """`places` has the cell of each attribute, and under the empty name the latest read."""
        try:
            yield
        except InputError as error:
            place = places.get(error.field or "") or places.get("", "")
            self.findings.append(Finding(UNREADABLE, "invalid", f"{place}: {error}".lstrip(": ")))
            self.spoiled.add(test)

    def number(self, match: Match, cell: Cell) -> float | None:
        """In the unit that ends its attribute's name."""
        field = match.field
        assert field.kind != "text"
        if NON_PLASTIC.fullmatch(text_of(cell)) and not field.name.startswith(("pass", "gs")):
            self.values["non_plastic"] = True
            return None
        if field.name.endswith("sieve") and (size := size_named(text_of(cell))):
            return size
        if field.name == "gs" and isinstance(cell, str):
            self.values["gs_assumed"] = bool(_ASSUMED.search(cell))
            cell = re.sub(r"(?<=\d) ?[A-Za-z].*", "", _ASSUMED.sub("", cell))
        kind = "percent" if field.name.endswith(("limit", "index")) else field.kind
        value, unit = read_number(cell, kind, self.mark)
        if value is None:
            return None
        unit = unit or match.unit
        if kind == "mass" and (
            field.name in _OF_THE_SIEVES or field.name.startswith(("ret", "cum", "sieve"))
        ):
            self.sieve_units.add(unit)
        if kind == "density":
            check_density(value, unit := unit or infer_unit(field, [value]))
            self.values["density_unit"] = unit.symbol
        if kind == "temperature" and unit is None and value > 45:
            unit = BY_SYMBOL["°F"]
        inner = (unit or BY_SYMBOL[_UNWRITTEN.get(kind, "")]).to_inner(value)
        return round(1000 * inner, 6) if kind == "length" else inner

    def once(self, match: Match, cell: Cell, place: str, label: str = "") -> None:
        name = match.field.name
        if match.field.kind == "text":
            if name == "doubts":
                self.doubt(text_of(cell))
            elif text_of(cell):
                self.texts.setdefault(name, text_of(cell)[:500])
            return
        attribute = ATTRIBUTES[name]
        with self.reading("sieves" if name in _OF_THE_SIEVES else attribute, {"": place}):
            if (value := self.number(match, cell)) is None:
                return
            if name == "gs" and _ASSUMED.search(label):
                self.values["gs_assumed"] = True
            if name == "dry_mass" and self.second_table_mm and attribute in self.values:
                # The finer sieves have a table and a mass of their own: that of a split.
                attribute = "part_g"
            before = self.values.setdefault(attribute, value)
            if abs(before - value) > (0.5 if name in _LIMITS else 0.005 * abs(value)):
                raise InputError(
                    f"The {match.field.title} is given twice, here and at "
                    f"{self.places[attribute]}. Remove one, or name each sample."
                )
            self.places.setdefault(attribute, place)

    def doubt(self, words: str) -> None:
        """Results without their readings cannot be checked again, so what was found stands."""
        if not _NO_DOUBT.fullmatch(words):
            message = _DOUBTED + words.removeprefix(_DOUBTED)[:1000]
            self.findings.append(Finding("reading", "warning", message))

    def add(self, test: str, values: dict[str, Any]) -> None:
        self.lines.setdefault(test, []).append(RECORDS[test](**values))

    def _with_its_split(self) -> None:
        """A split that is given by labels starts at the first sieve under its own."""
        size, sieves = self.values.pop("split_sieve_mm", None), self.lines.get("sieves", [])
        split = {name: self.values.pop(name, None) for name in ("part_g", "part_of_g")}
        weighed = [own for own in sieves if own.retained_g is not None]
        if not (any(split.values()) and weighed):
            return
        top = size / 1.02 if size else self.second_table_mm
        finer = [own for own in weighed if top and own.size_mm <= top]
        with self.reading("sieves", {"": self.places.get("part_g", "")}):
            if not (finer and split["part_g"]):
                raise InputError('A split needs its mass, and its sieve, as "Split on: No. 4".')
            first = max(finer, key=lambda own: own.size_mm)
            sieves[sieves.index(first)] = replace(first, **split)

    def _less_their_vessels(self) -> None:
        for gross, vessel, net in _WITH_VESSELS:
            if gross in self.values:
                with self.reading(net, {"": self.places.get(gross, "")}):
                    if vessel not in self.values:
                        raise InputError("What it was weighed with is not given. Add that mass.")
                    self.values.setdefault(net, self.values[gross] - self.values[vessel])
        for name in {name for own in _WITH_VESSELS for name in own[:2]} - {"oversize_wet_g"}:
            self.values.pop(name, None)

    def _of_one_sieve(self) -> None:
        """What passes 425 µm is given with the limits; a washing alone gives just the fines."""
        sieves, values = self.lines.get("sieves", []), self.values
        if len(sieves) == 1 and sieves[0].size_mm == 0.425 and sieves[0].retained_g is None:
            values["passing_425_pct"] = self.lines.pop("sieves")[0].passing_pct
        elif (
            self.washed_on
            and values.get("dry_mass_g")
            and values.get("washed_mass_g")
            and not sieves[1:]
        ):
            given = sieves[0].passing_pct if sieves else None
            own = Sieve(
                size_mm=self.washed_on, retained_g=values["washed_mass_g"], passing_pct=given
            )
            self.lines["sieves"] = [own]

    def sample(self, name: str, source: str) -> Sample:
        self._less_their_vessels()
        # Beside a minimum it is an index density; alone, it is a compaction test's own result.
        if (peak := self.values.pop("peak_Mg_m3", None)) and "min_density_Mg_m3" in self.values:
            self.values.setdefault("max_density_Mg_m3", peak)
        self._with_its_split()
        self._of_one_sieve()
        if None in self.sieve_units and self.sieve_units - {None, BY_SYMBOL["g"]}:
            with self.reading("sieves", {}):
                raise InputError(
                    "Some masses of the sieve analysis have no unit. Give each its own."
                )
        # Without its own volume or mass, the dense state would be given the loose one's.
        if any(key.startswith("dense") for key in self.spoiled):
            self.spoiled |= {"dense_g", "dense_cm3"}
        values = {key: own for key, own in self.values.items() if key not in self.spoiled}
        values |= {key: tuple(own) for key, own in self.lines.items() if key not in self.spoiled}
        while True:
            try:
                findings = tuple(dict.fromkeys(self.findings))
                about = {"details": tuple(self.texts.items()), "findings": findings}
                return Sample(id=name[:160], source=source, **about, **values)  # type: ignore[arg-type]
            except InputError as error:
                with self.reading("", self.places):
                    raise
                del values[error.field or ""]


def has_figures(cells: list[Cell]) -> bool:
    return any(map(is_number, cells))
