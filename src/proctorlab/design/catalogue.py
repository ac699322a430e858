"""The calculators in the order in which they are listed, and running one from typed text."""

import re
import shlex
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from proctorlab.design.calculator import CALCULATORS, Calculator
from proctorlab.design.inputs import Parameter
from proctorlab.design.usual import Usual
from proctorlab.design.working import METRIC, Calculation, Display
from proctorlab.errors import InputError, quoted
from proctorlab.findings import Finding
from proctorlab.numerals import is_grouped, slope_value, split_numeral
from proctorlab.units import WHICH_TON, Unit, is_ambiguous, parse_quantity, unit_named, unit_written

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


def _could_be_a_list(groups: list[str], usual: Usual | None) -> bool:
    """100,200,300 could; 1,250,500 and 12,000,000 could not."""
    return len(groups) > 2 and all(
        group[0] != "0" and usual and usual.holds(float(group)) for group in groups
    )


def _items(parameter: Parameter, text: str) -> list[str]:
    """A list's values. A bare comma separates them only where it cannot belong to one number."""
    if not parameter.many or not re.search("[,;]", text):
        return [text]
    if ";" in text or ", " in text:
        return [item for item in text.split(";" if ";" in text else ", ") if item.strip()]
    items = [item for item in text.split(",") if item.strip()]
    numeral, about = split_numeral(text)[0], parameter.about
    could_be_one = (
        is_grouped(numeral)
        and "," not in text[len(numeral) :]
        and float(numeral.replace(",", "")) <= about.high
    )
    is_told = text.strip() != numeral or re.search(r",0\d", text)  # By its unit, or by a zero.
    if could_be_one and is_told and not _could_be_a_list(numeral.split(","), about.usual):
        return [text]
    # In "1,500 m3,2,500 m3", some commas separate values and some do not.
    has_unit = [bool(split_numeral(item)[1]) for item in items]
    is_mixed = any(has_unit[:-1]) and not all(has_unit)
    if could_be_one or is_mixed or re.fullmatch(r"\d+,\d+\D*\d?", text):
        raise InputError(
            f"{quoted(text)} could be one number or several. Write one number with no commas, "
            "and separate several with semicolons."
        )
    return items


def _numbers(
    parameter: Parameter, text: str, labelled: Display | None
) -> tuple[list[float], Unit, bool]:
    """Its values in its own unit, the unit that they were typed in, and whether that was said."""
    own = parameter.unit
    if parameter.about.is_slope:
        return [slope_value(text)], own, True
    items = _items(parameter, text)
    if not items:
        raise InputError(f"{quoted(text)} holds no number.")
    # A unit written once, as in "3000; 2500 yd3", holds for the whole list.
    said = next(filter(None, (unit_written(item, own.kind) for item in items)), None)
    said = said or (labelled.unit(parameter.key) if labelled else None)
    bare = said.symbol if said else None if own.kind == "density" else own.symbol
    read = [parse_quantity(item, own.kind, bare) for item in items]
    is_plain = bool(said) or own.kind in ("number", "percent", "density", "time")
    return [own.from_inner(inner) for inner, _ in read], read[0][1], is_plain


def _says_ton(parameter: Parameter, text: str) -> bool:
    return parameter.unit.kind == "mass" and is_ambiguous(split_numeral(text)[1], "mass")


def _which_ton(parameter: Parameter, text: str, us: bool) -> tuple[str, Finding]:
    """A ton is taken to be that of the other values' system, and never in silence."""
    unit, system = ("US ton", "in US units") if us else ("tonne", "metric")
    message = (
        f"{parameter.label}: {quoted(text)} was taken as {unit}s, since the other values are "
        f"{system}. {WHICH_TON}"
    )
    return f"{split_numeral(text)[0]} {unit}", Finding("ambiguous-unit", "warning", message)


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
    bare, guesses = [], []
    density = unit_named(units, "density") if units else None
    texts = [(p, text) for p in calculator.parameters if (text := typed.get(p.key, "").strip())]
    # Tons come last, when the units of the rest are known.
    for parameter, text in sorted(texts, key=lambda own: _says_ton(*own)):
        if parameter.form not in ("number", "whole"):
            arguments[parameter.key] = True if parameter.form == "switch" else text
            continue
        if _says_ton(parameter, text):
            us = (labelled or METRIC).us or any(unit.us for unit in chosen.values())
            text, guess = _which_ton(parameter, text, us)
            guesses.append(guess)
        try:
            values, unit, is_plain = _numbers(parameter, text, labelled)
        except InputError as error:
            raise InputError(str(error), field=parameter.key) from None
        chosen[parameter.key] = unit
        chosen.setdefault(parameter.unit.symbol, unit)
        bare += [parameter] * (not is_plain)
        whole = parameter.form == "whole" and values[0].is_integer()
        arguments[parameter.key] = (
            values if parameter.many else int(values[0]) if whole else values[0]
        )
    chosen = {**(labelled or METRIC).chosen, **chosen}
    display = typed_in = Display(chosen, any(unit.us for unit in chosen.values()))
    if density:
        kept = {key: u for key, u in chosen.items() if u.kind != "density" and u.us == density.us}
        display = Display(kept | {"Mg/m³": density}, density.us)
    if bare and (typed_in.us or display.us):
        raise InputError(
            f"The {bare[0].noun} needs its unit, since other values are in US units.",
            field=bare[0].key,
        )
    calculation = calculator(arguments, typed_in)
    return replace(calculation, notes=(*guesses, *calculation.notes)), display
