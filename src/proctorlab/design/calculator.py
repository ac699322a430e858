"""What makes a function a calculator: its inputs are checked, and then its results."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property, wraps
from numbers import Real
from typing import Annotated, Any, ParamSpec, TypeVar, get_origin, get_type_hints

from proctorlab import phase, soils
from proctorlab.design.inputs import Parameter as Parameter
from proctorlab.design.inputs import parameter_of
from proctorlab.design.ranges import check_ranges, fractions_in
from proctorlab.design.usual import Usual
from proctorlab.design.working import METRIC, Calculation, Display, Line, Work
from proctorlab.errors import InputError

_P = ParamSpec("_P")
IMPROVEMENT = "Ground improvement"
_T = TypeVar("_T")


@dataclass(frozen=True)
class Calculator:
    name: str
    title: str
    group: str
    source: str
    example: str
    """Flags for a worked example, which also fills in the web form."""
    function: Callable[..., Calculation]
    results: Mapping[str, Usual]
    """By key, in which * stands for anything. One that has an input's key may leave it to that."""
    table: Mapping[str, Usual]
    """The same for the table's columns."""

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
        return tuple(parameter_of(key, hints[key], p.default) for key, p in signature.items())

    def usual(self, key: str, *, in_table: bool = False) -> Usual | None:
        """The range of a result, of a step on the way to one, or of a column."""
        declared = (self.table if in_table else self.results).items()
        own = (usual for pattern, usual in declared if fnmatchcase(key, pattern))
        return next(own, next((p.about.usual for p in self.parameters if p.key == key), None))

    def __call__(self, arguments: Mapping[str, Any], typed_in: Display = METRIC) -> Calculation:
        given = []
        several_of = {parameter.key for parameter in self.parameters if parameter.many}
        arguments = {
            key: [value] if key in several_of and isinstance(value, Real) else value
            for key, value in arguments.items()
        }
        for parameter in self.parameters:
            value = arguments.get(parameter.key, parameter.default)
            if value is None and parameter.required:
                raise InputError(f"The {parameter.noun} is needed.", field=parameter.key)
            if value is None or value is False or (parameter.many and value == ()):
                continue
            parameter.check(value, typed_in)
            about, several = parameter.about, parameter.many and len(value) > 1
            title = parameter.label + ("" if parameter.key in arguments else " (default)")
            for number, item in enumerate(value if parameter.many else [value], start=1):
                symbol = f"{about.symbol}{number}" if several and about.symbol else about.symbol
                shown = "yes" if item is True else item
                given.append(Line(parameter.key, title, shown, symbol, usual=about.usual))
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
        except InputError as error:
            # A fraction that was taken for a percentage is the likeliest cause of any refusal.
            if not (slips := list(fractions_in(given, self.parameters))):
                raise
            raise InputError(f"{error} {slips[0].message}", field=error.field) from None
        calculation = replace(
            calculation,
            given=tuple(given),
            lines=tuple(line._replace(usual=self.usual(line.key)) for line in calculation.lines),
            columns=tuple(
                column._replace(usual=self.usual(column.key, in_table=True))
                for column in calculation.columns
            ),
            source=self.source,
        )
        doubts = check_ranges(calculation, self.parameters, typed_in)
        return replace(calculation, notes=(*doubts, *calculation.notes))


CALCULATORS: dict[str, Calculator] = {}


def calculator(
    name: str,
    title: str,
    group: str,
    *,
    source: str,
    example: str,
    results: Mapping[str, Usual] | None = None,
    table: Mapping[str, Usual] | None = None,
) -> Callable[[Callable[_P, Calculation]], Callable[_P, Calculation]]:
    """Offer a function as a calculator, with its arguments and results held to their ranges."""

    def register(function: Callable[_P, Calculation]) -> Callable[_P, Calculation]:
        CALCULATORS[name] = described = Calculator(
            name, title, group, source, example, function, results or {}, table or {}
        )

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


def check_saturation(
    work: Work, dry_density: float, water_pct: float, what: str = "This density"
) -> None:
    """For a calculator that has no Gs: warn of a state that no ordinary soil can be in."""
    if phase.least_gs(dry_density, water_pct) > soils.GREATEST_ORDINARY_GS:
        work.warn(
            "beyond-saturation",
            f"{what} leaves no room for so much water in any ordinary soil. Check both.",
        )


def rounded_up(value: float) -> int:
    return math.ceil(value - 1e-9)
