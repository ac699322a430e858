"""A calculator's inputs, described once. Flags and web forms are both derived from this."""

import inspect
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from numbers import Real
from typing import Annotated, Any, Literal, ParamSpec, TypeVar, get_args, get_origin, get_type_hints

from proctorlab import phase, soils
from proctorlab.design.working import METRIC, Calculation, Line, Work, split_key
from proctorlab.errors import InputError, capitalised, listed, quoted
from proctorlab.findings import Finding
from proctorlab.numerals import LARGEST
from proctorlab.units import GREATEST_DENSITY, LEAST_DENSITY, Unit

_P = ParamSpec("_P")
IMPROVEMENT = "Ground improvement"
_T = TypeVar("_T")
_MOST_VALUES = 100


@dataclass(frozen=True, slots=True)
class Input:
    """Annotates an argument. The range is in the unit that ends the argument's name.

    With no lower bound, the value must be more than zero.
    """

    symbol: str
    title: str
    low: float | None = None
    high: float = LARGEST


def density(symbol: str, title: str) -> Input:
    return Input(symbol, title, LEAST_DENSITY, GREATEST_DENSITY)


def water(symbol: str, title: str) -> Input:
    return Input(symbol, title, 0, phase.GREATEST_WATER_PCT)


def void_ratio(symbol: str, title: str) -> Input:
    return Input(symbol, title, None, 20)


GS = Input("Gs", "specific gravity of the solids", phase.LEAST_GS, phase.GREATEST_GS)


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
    def label(self) -> str:
        """The title without the words that only help in a list of inputs."""
        text = re.sub(r"^(or|with) (the |its )?|, such as .*", "", self.about.title)
        return capitalised(text)

    def check(self, value: Any) -> None:
        if self.many and not 0 < len(value) <= _MOST_VALUES:
            raise InputError(
                f"Give 1 to {_MOST_VALUES} values for the {self.about.title}.", field=self.key
            )
        for item in value if self.many else [value]:
            if self.form == "choice" and item not in self.choices:
                raise InputError(
                    f"{quoted(item)} is not one of {listed(self.choices, 'or')}.", field=self.key
                )
            if self.form in ("number", "whole"):
                self._check_number(item)

    def _check_number(self, value: float) -> None:
        if not hasattr(value, "__float__"):
            raise InputError(f"The {self.about.title} must be a number.", field=self.key)
        low, high = self.about.low, self.about.high
        inside = (value > 0 if low is None else value >= low) and value <= high
        if inside and (self.form == "number" or value == int(value)):
            return
        bounds = ["more than 0" if low is None else f"at least {METRIC.show(self.key, low, 4)}"]
        bounds += [f"at most {METRIC.show(self.key, high, 4)}"] * (high < LARGEST)
        bounds += ["a whole number"] * (self.form == "whole")
        shown = METRIC.show(self.key, value, 4) if math.isfinite(value) else value
        raise InputError(
            f"The {self.about.title} cannot be {shown}: it must be {listed(bounds)}.",
            field=self.key,
        )


def _parameter(key: str, hint: Any, default: Any) -> Parameter:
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


@dataclass(frozen=True)
class Calculator:
    name: str
    title: str
    group: str
    source: str
    example: str
    """Flags for a worked example, which also fills in the web form."""
    function: Callable[..., Calculation]

    @property
    def summary(self) -> str:
        return inspect.cleandoc(self.function.__doc__ or "").partition("\n\n")[0].replace("\n", " ")

    @property
    def help(self) -> str:
        return " ".join(inspect.cleandoc(self.function.__doc__ or "").partition("\n\n")[2].split())

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        hints = get_type_hints(self.function, include_extras=True)
        signature = inspect.signature(self.function).parameters
        assert all(get_origin(hints[key]) is Annotated for key in signature)
        return tuple(_parameter(key, hints[key], p.default) for key, p in signature.items())

    def __call__(self, arguments: Mapping[str, Any]) -> Calculation:
        given = []
        several_of = {parameter.key for parameter in self.parameters if parameter.many}
        arguments = {
            key: [value] if key in several_of and isinstance(value, Real) else value
            for key, value in arguments.items()
        }
        for parameter in self.parameters:
            value = arguments.get(parameter.key, parameter.default)
            if value is None and parameter.required:
                raise InputError(f"The {parameter.about.title} is needed.", field=parameter.key)
            if value is None or value is False or (parameter.many and value == ()):
                continue
            parameter.check(value)
            about, several = parameter.about, parameter.many and len(value) > 1
            title = parameter.label + ("" if parameter.key in arguments else " (default)")
            for number, item in enumerate(value if parameter.many else [value], start=1):
                symbol = f"{about.symbol}{number}" if several and about.symbol else about.symbol
                given.append(Line(parameter.key, title, "yes" if item is True else item, symbol))
        try:
            calculation = self.function(**arguments)
            values = [
                *(line.value for line in calculation.lines),
                *(cell for row in calculation.rows for cell in row),
            ]
            if not all(isinstance(value, str) or math.isfinite(value) for value in values):
                raise OverflowError
        except (OverflowError, ZeroDivisionError):
            raise InputError(
                "These values give no finite result. Check their sizes and units."
            ) from None
        doubts = [
            Finding(
                "fraction",
                "warning",
                f"{line.title} was taken as {line.value:g} %, not {line.value * 100:g} %.",
            )
            for line in given
            if line.key.endswith(("water_pct", "saturation_pct", "omc_pct"))
            and not isinstance(line.value, str)
            and 0 < line.value < 1
            and "added" not in line.key
        ]
        return replace(
            calculation, notes=(*doubts, *calculation.notes), given=tuple(given), source=self.source
        )


CALCULATORS: dict[str, Calculator] = {}


def calculator(
    name: str, title: str, group: str, *, source: str, example: str
) -> Callable[[Callable[_P, Calculation]], Callable[_P, Calculation]]:
    """Offer a function as a calculator, and check its arguments against their ranges."""

    def register(function: Callable[_P, Calculation]) -> Callable[_P, Calculation]:
        CALCULATORS[name] = described = Calculator(name, title, group, source, example, function)

        @wraps(function)
        def checked(*args: _P.args, **kwargs: _P.kwargs) -> Calculation:
            if args:
                raise TypeError(f"{function.__name__}() takes keyword arguments only")
            return described(kwargs)

        return checked

    return register


def need(value: _T | None, field: str, message: str) -> _T:
    """An optional input that the other inputs have made necessary."""
    if value is None:
        raise InputError(message, field=field)
    return value


def one_of(message: str, **options: object) -> None:
    """Refuse unless exactly one of these is given."""
    if sum(value is not None and value != () for value in options.values()) != 1:
        raise InputError(message, field=next(iter(options)))


def check_saturation(work: Work, dry_density: float, water_pct: float) -> None:
    """For a calculator that has no Gs: warn of a state that no ordinary soil can be in."""
    if phase.least_gs(dry_density, water_pct) > soils.GREATEST_ORDINARY_GS:
        work.warn(
            "beyond-saturation",
            "This density leaves no room for so much water in any ordinary soil. Check both.",
        )


def rounded_up(value: float) -> int:
    return math.ceil(value - 1e-9)
