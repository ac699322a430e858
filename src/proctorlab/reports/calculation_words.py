"""A calculation in words and figures, for the terminal and the pages."""

from proctorlab.design.calculator import Parameter
from proctorlab.design.working import Calculation, Display
from proctorlab.reports.curve_words import Grid


def hint(parameter: Parameter) -> str:
    """What to know when typing a value: its unit if none is written, and its default."""
    unit, default = parameter.unit, parameter.default
    parts = [unit.symbol if unit.kind == "percent" else f"{unit.symbol} if no unit is written"]
    parts *= unit.kind not in ("number", "density")
    parts += ["separate several with ;"] * parameter.many
    parts += [f"default {default}"] * (
        default is not None and not parameter.many and parameter.form != "switch"
    )
    return "; ".join(parts)


def results(calculation: Calculation, display: Display) -> list[tuple[str, str]]:
    return [
        (line.title, display.show(line.key, line.value))
        for line in calculation.lines
        if line.is_result
    ]


def given(calculation: Calculation, display: Display) -> list[tuple[str, str]]:
    rows: dict[str, list[str]] = {}
    for line in calculation.given:
        value = display.show(line.key, line.value, 6)
        rows.setdefault(line.title, []).append(f"{line.symbol} = {value}" if line.symbol else value)
    return [(title, "; ".join(values)) for title, values in rows.items()]


def table(calculation: Calculation, display: Display) -> Grid | None:
    if not calculation.rows:
        return None
    columns = calculation.columns
    return Grid(
        [f"{column.title} {display.unit(column.key).symbol}".rstrip() for column in columns],
        [
            [display.number(c.key, value) for c, value in zip(columns, row, strict=True)]
            for row in calculation.rows
        ],
        [not isinstance(value, str) for value in calculation.rows[0]],
    )
