"""The details of one test, from flags, columns and labels, as typed values."""

import re
from collections.abc import Iterable, Mapping

from proctorlab.errors import InputError, listed, quoted
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import text_of
from proctorlab.reading.meaning.headings import understand
from proctorlab.reading.meaning.schema import Match, Schema
from proctorlab.reading.tables.table import Detail, infer_unit, read_number
from proctorlab.units import Unit, check_density

_ASSUMED = re.compile(r"(?i)^#|^~|\(?\b(?:assumed|estimated|est\.?|asumido|supuesto)\)?")
_MEASURED = re.compile(r"(?i)\(?\bmeasured\)?")
_SAME_WITHIN = 0.005
_YES = frozenset({"yes", "y", "x", "true", "1", "si", "sí", "sim", "oui", "ja"})


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def is_yes(text: str) -> bool:
    return text.strip().casefold() in _YES


def given_details(schema: Schema, given: Mapping[str, str]) -> list[Detail]:
    """Details that the user typed, by field name."""
    allowed = [
        name for name, field in schema.fields.items() if not field.reading and name[0] != "_"
    ]
    for name in given.keys() - set(allowed):
        raise InputError(
            f"{quoted(name)} is not a known detail. Use {listed(allowed, 'or', most=99)}."
        )
    return [Detail(Match(schema.fields[name]), text, flag_of(name)) for name, text in given.items()]


class Details:
    """Looks values up in layers, the first that has one winning, and keeps notes on the way."""

    def __init__(self, layers: Iterable[Iterable[Detail]], mark: Mark | None) -> None:
        self._mark = mark
        self._found: dict[str, list[Detail]] = {}
        self.notes: list[str] = []
        self.units: dict[str, Unit] = {}
        for layer in layers:
            earlier = dict(self._found)
            for detail in layer:
                name = detail.match.field.name
                if name not in earlier:
                    self._found.setdefault(name, []).append(detail)
                elif earlier[name][0].place.startswith("--"):
                    self._note_override(earlier[name][0], detail)

    def _note_override(self, flag: Detail, own: Detail) -> None:
        if text_of(flag.value) != text_of(own.value):
            self.notes.append(
                f"{flag.place} {text_of(flag.value)} was used in place of the file's "
                f"{quoted(text_of(own.value))}."
            )

    def __contains__(self, name: str) -> bool:
        return name in self._found

    def each(self, name: str) -> list["Details"]:
        """For a detail that may rightly be given several times."""
        return [Details([[detail]], self._mark) for detail in self._found.get(name, ())]

    def texts(self, name: str) -> list[str]:
        return [text_of(detail.value) for detail in self._found.get(name, ())]

    def text(self, name: str) -> str:
        return next(iter(self.texts(name)), "")

    def place(self, name: str) -> str:
        """Where the value came from, with its label."""
        return self._found[name][0].place if name in self._found else ""

    def typed(self, name: str) -> bool:
        """Whether the value came from the user rather than the file."""
        return self.place(name).startswith("--")

    def assumed(self, name: str) -> bool:
        return any(
            "assumed" in detail.match.meanings or _ASSUMED.search(text_of(detail.value))
            for detail in self._found.get(name, ())[:1]
        )

    def refuse(self, name: str, problem: object) -> InputError:
        place = f"{self.place(name)}: " if name in self._found else ""
        return InputError(f"{place}{problem}", field=name)

    def written(self, name: str) -> tuple[float, Unit | None] | None:
        """The number as written, with its unit if it has one."""
        return self._written(self._found[name][0]) if name in self._found else None

    def number(self, name: str) -> float | None:
        """The value in inner units."""
        values = [
            (value, d) for d in self._found.get(name, ()) if (value := self._inner(d)) is not None
        ]
        if not values:
            return None
        first, source = values[0]
        for value, detail in values[1:]:
            if abs(value - first) > _SAME_WITHIN * abs(first):
                raise InputError(
                    f"The {detail.match.field.title} is given twice, as {text_of(source.value)} "
                    f"({source.place}) and {text_of(detail.value)} ({detail.place}). Remove one.",
                    field=name,
                )
        return first

    def number_if_clear(self, name: str) -> float | None:
        """For a detail that no result rests on: one that cannot be read is noted, not refused."""
        try:
            return self.number(name)
        except InputError as error:
            if self.typed(name):
                raise
            self.notes.append(f"Not used: {error}")
            return None

    def _written(self, detail: Detail) -> tuple[float, Unit | None] | None:
        field, cell = detail.match.field, detail.value
        assert field.kind != "text"
        if isinstance(cell, str):
            cell = (
                _MEASURED.sub("", _ASSUMED.sub("", cell)) if any(map(str.isdigit, cell)) else cell
            )
            # Particle density is the same number as Gs.
            if field.kind == "number" and (unit := understand(cell).unit) and unit.factor == 1:
                cell = re.sub(r"\s*[A-Za-z(%].*", "", cell)
        try:
            value, unit = read_number(
                cell, field.kind, None if detail.place.startswith("--") else self._mark
            )
        except InputError as error:
            raise InputError(f"{detail.place}: {error}", field=field.name) from None
        return None if value is None else (value, unit or detail.match.unit)

    def _inner(self, detail: Detail) -> float | None:
        written, field = self._written(detail), detail.match.field
        if written is None:
            return None
        value, unit = written
        try:
            if unit is None:
                unit = infer_unit(field, [value])
                if field.kind not in ("number", "percent"):
                    self.notes.append(inferred(f"The {field.title}", unit))
            if field.kind == "density" and not field.name.endswith("offset"):
                check_density(value, unit)
        except InputError as error:
            raise InputError(f"{detail.place}: {error}", field=field.name) from None
        self.units.setdefault(field.name, unit)
        return unit.to_inner(value)


def inferred(what: str, unit: Unit) -> str:
    return f"{what} has no unit and was read as {unit.symbol}, the only one that is possible."
