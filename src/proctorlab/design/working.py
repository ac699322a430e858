"""A calculation's results, with the working that led to them.

Every value has a key whose ending gives its unit, as `_m3` does in `borrow_volume_m3`.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from proctorlab.design.usual import Usual
from proctorlab.findings import Finding, Severity
from proctorlab.numerals import figures
from proctorlab.units import BY_SYMBOL, Unit

Value = float | str
UNDECIDED = "not decided"
"""What is shown for a result that the inputs leave open. Its value is None."""

# Ending, its unit, and the unit for those who work in feet and pounds. Longer endings first.
_ENDINGS = (
    ("_Mg_m3", "Mg/m³", "pcf"), ("_kJ_m3", "kJ/m³", "ft·lbf/ft³"),
    ("_kJ_m2", "kJ/m²", "ft·lbf/ft²"),
    ("_kg_m2", "kg/m²", "lb/yd²"), ("_L_m3", "L/m³", "US gal/yd³"), ("_m2_s", "m²/s", "ft²/day"),
    ("_m3_s", "m³/s", "ft³/day"), ("_mm_s", "mm/s", "in/s"), ("_m_s", "m/s", "ft/day"),
    ("_days", "days", "days"), ("_pct", "%", "%"), ("_kPa", "kPa", "psf"), ("_cm3", "cm³", "ft³"),
    ("_m3", "m³", "yd³"), ("_m2", "m²", "ft²"), ("_mm", "mm", "in"), ("_kg", "kg", "lb"),
    ("_m", "m", "ft"), ("_g", "g", "lb"), ("_t", "t", "US ton"), ("_L", "L", "US gal"),
    ("_J", "J", "ft·lbf"), ("_C", "°C", "°F"),
)  # fmt: skip
_US_UNITS = {metric: us for _, metric, us in _ENDINGS}
_BLANK = re.compile(r"\{(\w+)\}|\{(\S+) (\S+) (\d)\}")
_SYMBOL = re.compile(r"[^\W\d²³][^\W²³]*")


def split_key(key: str) -> tuple[str, Unit]:
    """`fill_volume` and m³, from `fill_volume_m3`."""
    ending, symbol, _ = next((row for row in _ENDINGS if key.endswith(row[0])), ("", "", ""))
    return key.removesuffix(ending), BY_SYMBOL[symbol]


@dataclass(frozen=True, slots=True)
class Display:
    """The units in which to show values: those that the user gave, then their system's."""

    chosen: Mapping[str, Unit] = field(default_factory=dict)
    """By a key, or by the symbol of a key's unit."""
    us: bool = False

    def unit(self, key: str) -> Unit:
        own = split_key(key)[1]
        usual = BY_SYMBOL[_US_UNITS.get(own.symbol, "")] if self.us else own
        return self.chosen.get(key) or self.chosen.get(own.symbol) or usual

    def number(self, key: str, value: Value, digits: int | None = None) -> str:
        if isinstance(value, str) or key == "group_index":
            return str(value)
        unit = self.unit(key)
        inner = split_key(key)[1].to_inner(value)
        return figures(unit.from_inner(inner), digits) if digits else unit.number(inner)

    def show(self, key: str, value: Value, digits: int | None = None) -> str:
        symbol = "" if isinstance(value, str) else self.unit(key).symbol
        return f"{self.number(key, value, digits)} {symbol}".rstrip()

    def span(self, key: str, usual: Usual) -> str:
        """`6 to 30 m`"""
        ends = f"{self.number(key, usual.low, 3)} to {self.show(key, usual.high, 3)}"
        return f"0, or {ends}" if usual.or_zero else ends


METRIC = Display()


def figure(key: str, value: float, digits: int) -> str:
    """Stands in a finding for a value, until the units to show it in are known."""
    return f"{{{key} {float(value)!r} {digits}}}"


class Line(NamedTuple):
    key: str
    title: str
    value: Value
    symbol: str = ""
    formula: str = ""
    is_result: bool = False
    metric: bool = False
    """Whether the formula is empirical, and holds only in the units of its keys."""
    usual: Usual | None = None


class Column(NamedTuple):
    key: str
    title: str
    usual: Usual | None = None


@dataclass(frozen=True, slots=True)
class Calculation:
    """`calculation["borrow_volume_m3"]` is a value; `print(calculation)` shows the working."""

    lines: tuple[Line, ...]
    notes: tuple[Finding, ...]
    """Findings, with values still as `{symbol}` or as a `figure`."""
    columns: tuple[Column, ...] = ()
    rows: tuple[tuple[Value, ...], ...] = ()
    given: tuple[Line, ...] = ()
    source: str = ""

    @property
    def values(self) -> dict[str, Any]:
        return {line.key: None if line.value == UNDECIDED else line.value for line in self.lines}

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.findings_in(METRIC)

    def _symbols(self) -> dict[str, Line]:
        water = Line("water_density_Mg_m3", "Density of water", 1.0, "ρw")
        return {line.symbol: line for line in (water, *self.given, *self.lines) if line.symbol}

    def findings_in(self, display: Display) -> tuple[Finding, ...]:
        symbols = self._symbols()

        def value(match: re.Match[str]) -> str:
            if match[1]:
                return display.show(symbols[match[1]].key, symbols[match[1]].value)
            return display.show(match[2], float(match[3]), int(match[4]))

        return tuple(Finding(n.code, n.severity, _BLANK.sub(value, n.message)) for n in self.notes)

    def with_numbers(self, line: Line, display: Display) -> str:
        """A line's formula, with the numbers put in."""
        if "the " in line.formula:
            return line.formula
        symbols = self._symbols()

        def value(match: re.Match[str]) -> str:
            known = symbols.get(match.group())
            if known is None or isinstance(known.value, str):
                return match.group()
            unit = split_key(known.key)[1].symbol
            bare = line.metric and unit != "%"
            text = (
                METRIC.number(known.key, known.value, 4)
                if bare
                else display.show(known.key, known.value, 4)
            )
            powered = line.formula[match.end() : match.end() + 1] in ("²", "³", "^")
            divides = line.formula[: match.start()].endswith("/ ") and "/" in text
            return f"({text})" if (powered and " " in text) or divides or known.value < 0 else text

        return _SYMBOL.sub(value, line.formula)

    def working(self, display: Display = METRIC) -> list[tuple[str, str]]:
        """For each step, its title and `symbol = formula = numbers = value`."""
        steps = []
        for line in (line for line in self.lines if line.formula):
            values = [
                (METRIC if line.metric else display).show(line.key, line.value),
                display.show(line.key, line.value),
            ]
            parts = (line.symbol, line.formula, self.with_numbers(line, display), *values)
            steps.append((line.title, " = ".join(dict.fromkeys(filter(None, parts)))))
        return steps

    def __str__(self) -> str:
        results = [
            (line.title, METRIC.show(line.key, line.value)) for line in self.lines if line.is_result
        ]
        rows = [
            " | ".join(METRIC.show(c.key, v) for c, v in zip(self.columns, row, strict=True))
            for row in self.rows
        ]
        lines = [f"{title}: {text}" for title, text in (*results, *self.working())]
        return "\n".join(
            [*lines, *rows, *(f.message for f in self.findings), f"Source: {self.source}"]
        )


def with_ranges(
    rows: Sequence[tuple[str, str]], lines: Sequence[Line], display: Display
) -> list[tuple[str, str]]:
    """Rows of a title and its text, each with the usual range of the line of that title."""
    spans = {
        line.title: f" (usually {display.span(line.key, line.usual)})"
        for line in lines
        if line.usual
    }
    return [(title, text + spans.get(title, "")) for title, text in rows]


class Work:
    """Collects a calculation as it is done."""

    def __init__(self, *, empirical: str = "") -> None:
        """`empirical` is the range within which a rule of experience holds."""
        self._lines: list[Line] = []
        self._notes: list[Finding] = []
        self._empirical = empirical

    def step(
        self,
        key: str,
        title: str,
        equation: str,
        value: float,
        *,
        metric: bool = False,
        result: bool = False,
    ) -> float:
        """Record `symbol = formula`, and hand the value back."""
        symbol, _, formula = equation.partition(" = ")
        self._lines.append(Line(key, title, value, symbol, formula, result, metric))
        return value

    def result(
        self, key: str, title: str, equation: str, value: float, *, metric: bool = False
    ) -> float:
        return self.step(key, title, equation, value, metric=metric, result=True)

    def say(self, key: str, title: str, text: str | int | None) -> None:
        self._lines.append(Line(key, title, UNDECIDED if text is None else text, is_result=True))

    def note(self, code: str, message: str, severity: Severity = "note") -> None:
        self._notes.append(Finding(code, severity, message))

    def warn(self, code: str, message: str) -> None:
        self.note(code, message, "warning")

    def report(self, findings: Sequence[Finding]) -> None:
        self._notes += findings

    def done(
        self, columns: Mapping[str, str] | None = None, rows: Sequence[Sequence[Value]] = ()
    ) -> Calculation:
        if self._empirical:
            self.note(
                "preliminary",
                f"This rests on experience, and is for preliminary design only. Range: "
                f"{self._empirical}.",
            )
        table = tuple(Column(key, title) for key, title in (columns or {}).items())
        return Calculation(tuple(self._lines), tuple(self._notes), table, tuple(map(tuple, rows)))
