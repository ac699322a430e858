"""A calculator's inputs, described once. Flags and web forms are both derived from this."""

import inspect
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, get_args, get_origin

from proctorlab import phase
from proctorlab.design.usual import DRY, SOLIDS, VOID_RATIO, WATER, Usual
from proctorlab.design.working import METRIC, Display, split_key
from proctorlab.errors import InputError, capitalised, listed, quoted
from proctorlab.numerals import LARGEST
from proctorlab.units import GREATEST_DENSITY, LEAST_DENSITY, Unit, units_of

_MOST_VALUES = 100


@dataclass(frozen=True, slots=True)
class Input:
    """Annotates an argument. Ranges are in the unit that ends the argument's name.

    A value outside `low` to `high` is refused, and one outside `usual` warns. With no lower
    bound, the value must be more than zero.
    """

    symbol: str
    title: str
    low: float | None = None
    high: float = LARGEST
    usual: Usual | None = None
    is_slope: bool = False

    def allows(self, value: float) -> bool:
        return (value > 0 if self.low is None else value >= self.low) and value <= self.high


def density(symbol: str, title: str, usual: Usual = DRY) -> Input:
    return Input(symbol, title, LEAST_DENSITY, GREATEST_DENSITY, usual)


def water(symbol: str, title: str, usual: Usual = WATER) -> Input:
    return Input(symbol, title, 0, phase.GREATEST_WATER_PCT, usual)


def void_ratio(symbol: str, title: str, usual: Usual = VOID_RATIO) -> Input:
    return Input(symbol, title, None, 20, usual)


GS = Input("Gs", "specific gravity of the solids", phase.LEAST_GS, phase.GREATEST_GS, SOLIDS)


class Slip(NamedTuple):
    """The percentage that a fraction or a factor would stand for."""

    meant: float
    written_as: Literal["fraction", "factor"]

    @property
    def cure(self) -> str:
        return f"It looks like a {self.written_as}: if so, write {self.meant:g}."


@dataclass(frozen=True, slots=True)
class Parameter:
    key: str
    about: Input
    form: Literal["number", "whole", "text", "choice", "switch"]
    many: bool
    choices: tuple[str, ...]
    required: bool
    default: Any

    @property
    def name(self) -> str:
        return split_key(self.key)[0]

    @property
    def unit(self) -> Unit:
        return split_key(self.key)[1]

    @property
    def noun(self) -> str:
        """The title without the words that only help in a list of inputs."""
        return re.sub(r"^(or|with) (the |its )?|, such as .*", "", self.about.title)

    @property
    def label(self) -> str:
        return capitalised(self.noun)

    def slip(self, value: float, together: Sequence[float] = ()) -> Slip | None:
        """Whether a percentage looks like something else. `together` is the list that it is in."""
        usual, whole = self.about.usual, round(100 * value, 9)
        if usual is None or self.unit.kind != "percent" or not value:
            return None
        if usual.as_factor and 1 <= value <= 2:
            return Slip(round(whole - 100, 9), "factor")
        if usual.holds(value) and any(abs(other) > 1 for other in together):
            return None
        # The hint must lead to a usual value, unless the one that was typed is not usual either.
        is_likely = usual.holds(whole) or not usual.holds(value)
        is_small = abs(value) < 1 and self.about.allows(whole) and is_likely
        is_stray = not usual.holds(value) and usual.holds(whole)
        return Slip(whole, "fraction") if is_small or is_stray else None

    def check(self, value: Any, typed_in: Display = METRIC) -> None:
        if self.many and not 0 < len(value) <= _MOST_VALUES:
            raise InputError(
                f"Give 1 to {_MOST_VALUES} values for the {self.noun}.", field=self.key
            )
        for item in value if self.many else [value]:
            if self.form == "choice" and item not in self.choices:
                raise InputError(
                    f"{quoted(item)} is not one of {listed(self.choices, 'or')}.", field=self.key
                )
            if self.form in ("number", "whole"):
                self._check_number(item, typed_in)

    def _check_number(self, value: float, typed_in: Display) -> None:
        if not hasattr(value, "__float__"):
            raise InputError(f"The {self.noun} must be a number.", field=self.key)
        if self.about.allows(value) and (self.form == "number" or value == int(value)):
            return
        key, low, high = self.key, self.about.low, self.about.high
        bounds = ["more than 0" if low is None else f"at least {typed_in.show(key, low, 4)}"]
        bounds += [f"at most {typed_in.show(key, high, 4)}"] * (high < LARGEST)
        bounds += ["a whole number"] * (self.form == "whole")
        shown = typed_in.show(key, value, 4) if math.isfinite(value) else value
        cure = slip.cure if (slip := self.slip(value)) else self._unit_cure(value, typed_in)
        fault = f"The {self.noun} cannot be {shown}: it must be {listed(bounds)}."
        raise InputError(f"{fault} {cure}".strip(), field=key)

    def _unit_cure(self, value: float, typed_in: Display) -> str:
        """The units in which the number that was typed is a usual value, if there are any."""
        typed, usual = typed_in.unit(self.key), self.about.usual
        number = typed.from_inner(self.unit.to_inner(value))
        fitting = [
            unit
            for unit in units_of(typed.kind)
            if usual and number and usual.holds(self.unit.from_inner(unit.to_inner(number)))
        ]
        symbols = [u.symbol for u in fitting if u.us == typed.us] or [u.symbol for u in fitting]
        if not symbols or typed in fitting:
            return ""
        return f"It would suit {listed(symbols, 'or')}: write the unit after the figure."


def parameter_of(key: str, hint: Any, default: Any) -> Parameter:
    kind, about = get_args(hint)
    kind = (
        next(option for option in get_args(kind) if option is not type(None))
        if type(None) in get_args(kind)
        else kind
    )
    many = get_origin(kind) is Sequence
    kind = get_args(kind)[0] if many else kind
    forms: dict[Any, Any] = {float: "number", int: "whole", str: "text", bool: "switch"}
    required = default is inspect.Parameter.empty
    return Parameter(
        key,
        about,
        forms.get(kind, "choice"),
        many,
        get_args(kind),
        required,
        None if required else default,
    )
