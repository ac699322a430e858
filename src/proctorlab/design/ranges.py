"""The one place where a calculation's inputs and results are held against their usual ranges."""

from collections.abc import Iterator, Sequence

from proctorlab import soils
from proctorlab.design.inputs import Parameter
from proctorlab.design.working import Calculation, Display, Line, figure
from proctorlab.errors import InputError
from proctorlab.findings import Finding


def check_ranges(
    calculation: Calculation, parameters: Sequence[Parameter], display: Display
) -> list[Finding]:
    """Inputs come first, since a stray result usually follows from one."""
    gs = next((float(line.value) for line in calculation.given if line.key == "gs"), None)
    found: list[Finding] = []
    for line, slip in _with_slips(calculation.given, parameters):
        found += [slip] if slip else _check(line, gs, "Check the figure and its unit.", display)
    for line in calculation.lines:
        found += _check(line, gs, "Check the inputs and their units.", display)
    cells = (
        Line(column.key, f'In the table, "{column.title}"', value, usual=column.usual)
        for row in calculation.rows
        for column, value in zip(calculation.columns, row, strict=True)
    )
    # A table would only repeat what was found above, row after row.
    stray = [own for cell in cells for own in _check(cell, gs, "Check the inputs.", display)]
    return list(dict.fromkeys(found)) or stray[:1]


def fractions_in(given: Sequence[Line], parameters: Sequence[Parameter]) -> Iterator[Finding]:
    return (slip for _, slip in _with_slips(given, parameters) if slip)


def _with_slips(
    given: Sequence[Line], parameters: Sequence[Parameter]
) -> Iterator[tuple[Line, Finding | None]]:
    for parameter in parameters:
        lines = [line for line in given if line.key == parameter.key and line.usual]
        values = [float(line.value) for line in lines]
        for line, value in zip(lines, values, strict=True):
            if slip := parameter.slip(value, values):
                taken = f"{line.title} was taken as {value:g} %, not {slip.meant:g} %."
                yield line, Finding("fraction", "warning", f"{taken} {slip.cure}")
            else:
                yield line, None


def _check(line: Line, gs: float | None, advice: str, display: Display) -> Iterator[Finding]:
    key, value, usual = line.key, line.value, line.usual
    if usual is None or isinstance(value, str):
        return
    solids = gs or soils.assumed_gs(None)
    if usual.has_voids and value >= solids:
        fault = f"denser than its solids for Gs {solids:.2f}"
        if gs:
            raise InputError(
                f"{line.title} is {display.show(key, value, 4)}, which is {fault} and leaves no "
                f"room for voids. Check both.",
                field=key,
            )
        message = f"{fault} (assumed). No ordinary soil can be so. {advice}"
    elif not usual.holds(value):
        span = f"{figure(key, usual.low, 3)} to {figure(key, usual.high, 3)}"
        message = f"outside the usual {span}. {usual.advice or advice}"
    else:
        return
    yield Finding("out-of-range", "warning", f"{line.title} is {figure(key, value, 4)}, {message}")
