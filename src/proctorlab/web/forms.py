"""A form's text as typed, and what is wrong with it, box by box."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated

from fastapi import Depends, Request

from proctorlab.errors import InputError, quoted
from proctorlab.numerals import split_numeral
from proctorlab.project.revisions import ConflictError
from proctorlab.reading.cells.dates import order_of, read_date
from proctorlab.reading.cells.source import Source
from proctorlab.units import BY_SYMBOL, Kind, Unit, find_unit, parse_quantity, written, written_unit

_MOST_BOXES = 8000
_MOST_PASTED_BYTES = 5_000_000
_LONGEST_VALUE = 500

# The units in which people take readings, metric and US.
_BENCH_UNITS: dict[Kind, tuple[str, str]] = {
    "mass": ("g", "lb"),
    "volume": ("cm³", "ft³"),
    "length": ("mm", "in"),
    "area": ("mm²", "in²"),
    "pressure": ("kPa", "psi"),
    "temperature": ("°C", "°C"),
    "percent": ("%", "%"),
    "number": ("", ""),
}


def bench_unit(kind: Kind, density: Unit) -> Unit:
    """The unit that a bare number is in, for a job whose densities are in `density`."""
    return density if kind == "density" else BY_SYMBOL[_BENCH_UNITS[kind][density.us]]


def as_typed(value: float | None, unit: Unit = BY_SYMBOL[""]) -> str:
    return "" if value is None else written(value, unit)


@dataclass(frozen=True, slots=True)
class Box:
    """One labelled input."""

    name: str
    label: str
    unit: Unit | None = None
    """None for text."""
    choices: tuple[tuple[str, str], ...] = ()
    hint: str = ""


@dataclass(slots=True)
class Form:
    values: dict[str, str] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    """By box; under the empty name, what concerns the whole form."""
    files: dict[str, Source] = field(default_factory=dict)
    conflict: ConflictError | None = None
    exact: dict[str, float] = field(default_factory=dict)
    """The stored value behind each box that still shows it, which rounding must not move."""

    def __getitem__(self, name: str) -> str:
        return self.values.get(name, "").strip()

    def text(self, name: str) -> str:
        if len(self[name]) > _LONGEST_VALUE:
            self.errors[name] = f"Keep this to {_LONGEST_VALUE} characters."
        return " ".join(self[name][:_LONGEST_VALUE].split())

    def whole(self, name: str) -> int:
        return int(self[name]) if self[name].isdecimal() and len(self[name]) < 13 else 0

    def number(self, name: str, unit: Unit) -> float | None:
        """In inner units. A bare number is in `unit`; a fault is noted against the box."""
        if name in self.exact:
            return self.exact[name]
        with self.checking(default=name):
            return parse_quantity(self[name], unit.kind, unit.symbol)[0] if self[name] else None
        return None

    def day(self, name: str, unit: Unit) -> date | None:
        """In a US job, 03/04/2026 is in March. Elsewhere it could be either, and is refused."""
        text = self[name]
        with self.checking(default=name):
            try:
                order = "mdy" if unit.us else order_of([text])
            except InputError:
                message = f"{quoted(text)} could have the day or the month first."
                raise InputError(f"{message} Write it as 2026-03-12.") from None
            return read_date(text, order) if text else None
        return None

    def unit_of(self, name: str, usual: Unit) -> Unit:
        """The unit that a box, or a row of boxes, was drawn in."""
        own = BY_SYMBOL.get(self[f"unit:{name}"])
        return own if own and own.kind == usual.kind else usual

    def show(self, name: str, value: float | None, usual: Unit) -> None:
        """Fill a box with a stored value, in the unit and to the digits that it was entered in."""
        self.show_row(name, {name: value}, usual)

    def show_row(self, row: str, cells: Mapping[str, float | None], usual: Unit) -> None:
        """Boxes that share a label. One that was entered in another unit has that written in."""
        filled = {name: value for name, value in cells.items() if value is not None}
        unit = written_unit(list(filled.values()), usual)
        self.values |= dict.fromkeys(cells, "")
        self.values |= {f"unit:{row}": unit.symbol} if unit != usual else {}
        for name, value in filled.items():
            own = written_unit([value], unit)
            self.values[name] = written(value, own) + f" {own.symbol}" * (own != unit)
        self.exact |= filled

    def is_as(self, shown: "Form", names: Iterable[str]) -> bool:
        """Whether these boxes are as they were shown. A browser drops line breaks."""
        return all(
            self[name].split() == shown[name].split()
            or self[name] == shown[name].replace("\r", "").replace("\n", "")
            for name in names
        )

    def keep_from(self, shown: "Form") -> None:
        """Take the stored value for each box that has not been touched."""
        self.exact = {
            name: value
            for name, value in shown.exact.items()
            if self.is_as(shown, (name, f"unit:{name.partition('-')[0]}"))
        }

    def density_unit(self, jobs_unit: Unit) -> Unit:
        """A form keeps the unit that it was drawn in, even if the job's has changed since."""
        drawn_in = find_unit(self["units"])
        return drawn_in if drawn_in and drawn_in.kind == "density" else jobs_unit

    def with_unit(self, name: str, unit: Unit | None) -> str:
        """The text, with the box's unit written out if it is a bare number."""
        if unit and name in self.exact:
            return f"{unit.from_inner(self.exact[name]):.15g} {unit.symbol}".strip()
        numeral, rest = split_numeral(self[name])
        return (
            f"{numeral} {unit.symbol}".strip() if unit and numeral and not rest else self.text(name)
        )

    @contextmanager
    def checking(self, boxes: Mapping[str, str] | None = None, default: str = "") -> Iterator[None]:
        """Note a refusal against the box that `boxes` gives for its field, rather than raise it."""
        try:
            yield
        except ConflictError as conflict:
            # Saving again is then a deliberate choice, made with the other edit in view.
            self.conflict, self.values["revision"] = conflict, str(conflict.latest.revision)
            self.errors[""] = (
                f"{conflict} Look at their change; save again to put yours in its place."
            )
        except InputError as error:
            own = error.field if error.field in self.values and not default else default
            message = str(error)
            self.errors.setdefault(
                (boxes or {}).get(error.field or "", own or ""),
                message.partition(": ")[2] if message.startswith("--") else message,
            )

    @property
    def status(self) -> int:
        return 409 if self.conflict else 422 if self.errors else 200


async def _posted(request: Request) -> Form:
    form = Form()
    async with request.form(
        max_files=2, max_fields=_MOST_BOXES, max_part_size=_MOST_PASTED_BYTES
    ) as data:
        for name, value in data.items():
            if isinstance(value, str):
                form.values[name] = value
            elif value.filename:
                form.files[name] = Source(value.filename[:200], await value.read())
    # As it was sent, in case it must be sent again with a reason.
    request.scope["posted"] = dict(form.values)
    return form


Posted = Annotated[Form, Depends(_posted)]
