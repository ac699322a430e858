"""The calculators in the order in which they are listed, and running one from typed text."""

import re
import shlex
from collections.abc import Mapping
from typing import Any

from proctorlab.design.calculator import CALCULATORS, Calculator, Parameter
from proctorlab.design.working import METRIC, Calculation, Display
from proctorlab.errors import InputError, quoted
from proctorlab.numerals import is_grouped, split_numeral
from proctorlab.units import Unit, parse_quantity, split_quantity, unit_named

_GROUPS = ("Phase relations", "Laboratory", "Field", "Estimates", "Earthwork", "Ground improvement")


def by_group() -> dict[str, list[Calculator]]:
    return {group: [c for c in CALCULATORS.values() if c.group == group] for group in _GROUPS}


def example_values(calculator: Calculator, labelled: Display = METRIC) -> dict[str, str]:
    """A calculator's example as typed text, by parameter key, for boxes that are so `labelled`."""
    words = shlex.split(calculator.example)
    by_name = {
        flag[2:].replace("-", "_"): text for flag, text in zip(words[::2], words[1::2], strict=True)
    }
    return {
        p.key: by_name[p.name]
        + f" {p.unit.symbol}"
        * (labelled.unit(p.key) != p.unit and not re.search(r"[a-zA-Z]{2}|[gm]$", by_name[p.name]))
        for p in calculator.parameters
        if p.name in by_name
    }


def _items(parameter: Parameter, text: str) -> list[str]:
    """A list's values. A bare comma parts them only where it cannot belong to one number."""
    if not parameter.many:
        return [text]
    if ";" in text or ", " in text:
        return [item for item in text.split(";" if ";" in text else ", ") if item.strip()]
    items = [item for item in text.split(",") if item.strip()]
    numeral, high = split_numeral(text)[0], parameter.about.high
    is_one = (
        is_grouped(numeral)
        and "," not in text[len(numeral) :]
        and float(numeral.replace(",", "")) <= high
    )
    if "," not in text or (is_one and re.search(r",0\d", text)):
        return [text]
    if is_one or re.fullmatch(r"\d+,\d+\D*\d?", text):
        raise InputError(
            f"{quoted(text)} could be one number or several. Write one number with no commas, "
            "and part several with semicolons."
        )
    return items


def run_typed(
    calculator: Calculator,
    typed: Mapping[str, str],
    units: str | None = None,
    labelled: Display | None = None,
) -> tuple[Calculation, Display]:
    """Run on text as it was typed, by parameter key. The display follows the units given.

    A bare number is in its parameter's own metric unit, unless other values are in US units; or,
    on a form, in the unit that its box is `labelled` with.
    """
    arguments: dict[str, Any] = {}
    chosen: dict[str, Unit] = {}
    bare = []
    for parameter in calculator.parameters:
        text = typed.get(parameter.key, "").strip()
        if not text:
            continue
        if parameter.form not in ("number", "whole"):
            arguments[parameter.key] = True if parameter.form == "switch" else text
            continue
        own, values = parameter.unit, []
        try:
            items = _items(parameter, text)
            # A unit written once, as in "3000; 2500 yd3", holds for the whole list.
            shared = next(filter(None, (split_quantity(item, own.kind)[1] for item in items)), None)
            default = shared.symbol if shared else None if own.kind == "density" else own.symbol
            if labelled and not shared:
                shared = labelled.unit(parameter.key)
                default = shared.symbol
            for item in items:
                inner, unit = parse_quantity(item, own.kind, default)
                values.append(own.from_inner(inner))
                chosen.setdefault(parameter.key, unit)
                chosen.setdefault(own.symbol, unit)
        except InputError as error:
            raise InputError(str(error), field=parameter.key) from None
        bare += [parameter] * (
            shared is None and own.kind not in ("number", "percent", "density", "time")
        )
        whole = parameter.form == "whole" and values[0].is_integer()
        arguments[parameter.key] = (
            values if parameter.many else int(values[0]) if whole else values[0]
        )
    chosen = {**(labelled or METRIC).chosen, **chosen}
    us = any(unit.us for unit in chosen.values())
    if units:
        density = unit_named(units, "density")
        us, chosen = (
            density.us,
            {key: u for key, u in chosen.items() if u.kind != "density" and u.us == density.us},
        )
        chosen["Mg/m³"] = density
    if bare and (us or any(unit.us for unit in chosen.values())):
        raise InputError(
            f"The {bare[0].about.title} needs its unit, since other values are in US units.",
            field=bare[0].key,
        )
    return calculator(arguments), Display(chosen, us)
