"""Every calculator, with a form derived from its own description."""

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.design.calculator import CALCULATORS
from proctorlab.design.catalogue import by_group, example_values, run_typed
from proctorlab.design.inputs import Parameter
from proctorlab.design.usual import OUR_JUDGEMENT
from proctorlab.design.working import Display, with_ranges
from proctorlab.errors import capitalised
from proctorlab.project.revisions import MissingError
from proctorlab.reports.dialect import Dialect
from proctorlab.web.forms import Box, Form
from proctorlab.web.visit import Visiting

router = APIRouter(prefix="/calculators")


@router.get("")
def listing(visit: Visiting) -> Response:
    return visit.page("calculators", groups=by_group())


def _box(parameter: Parameter, display: Display) -> Box:
    label = capitalised(parameter.about.title)
    numeric, default = parameter.form in ("number", "whole"), parameter.default
    choices = [(choice, choice.replace("-", " ").capitalize()) for choice in parameter.choices]
    choices = (
        [("", "No"), ("yes", "Yes")]
        if parameter.form == "switch"
        else sorted(choices, key=lambda c: c[0] != default)
    )
    hints = ["required"] * (parameter.required and not choices) + [
        "separate several with ;"
    ] * parameter.many
    hints += (
        [f"default {display.show(parameter.key, default, 4)}"]
        if numeric and not parameter.many and default is not None
        else []
    )
    if usual := parameter.about.usual:
        hints.append(f"usually {display.span(parameter.key, usual)}")
    return Box(
        parameter.key,
        label,
        # A phone's number pad has no colon for 2:1.
        display.unit(parameter.key) if numeric and not parameter.about.is_slope else None,
        tuple(choices),
        # A semicolon in a hint would take the number pad away.
        " · ".join(hints),
    )


@router.get("/{name}")
def calculate(visit: Visiting, name: str) -> Response:
    if name not in CALCULATORS:
        raise MissingError("There is no such calculator.")
    calculator, shown = CALCULATORS[name], Display({"Mg/m³": visit.unit}, visit.unit.us)
    boxes = [_box(parameter, shown) for parameter in calculator.parameters]
    form = Form({box.name: visit.query(box.name) for box in boxes})
    if visit.query("example"):
        form.values |= example_values(calculator, shown)
    calculation = display = None
    if visit.query("example") or visit.query("run"):
        with form.checking():
            calculation, display = run_typed(calculator, form.values, labelled=shown)
    return visit.page(
        "calculator",
        form.status,
        calculator=calculator,
        boxes=boxes,
        form=form,
        calculation=calculation,
        display=display,
        with_ranges=with_ranges,
        about_ranges=OUR_JUDGEMENT,
        # A calculator words its own figures, in the units that were typed.
        dialect=Dialect(visit.unit.us),
    )
