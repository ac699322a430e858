"""A zone of the specification as a form, and back."""

from dataclasses import replace

from proctorlab.field.specification import Zone
from proctorlab.field.statements import group_of
from proctorlab.lab.method_names import spelling
from proctorlab.lab.methods import METHODS, Method
from proctorlab.reading.specification import (
    ALL_SETTINGS,
    SETTINGS,
    Setting,
    arguments_of,
    zone_from,
)
from proctorlab.reports.dialect import Dialect
from proctorlab.sample.sieves import name_of
from proctorlab.units import BY_SYMBOL, CUBIC_METRE_CM3, Unit, written_unit
from proctorlab.web.forms import Box, Form, as_typed, bench_unit

_USUAL = 5
_CHOICES = {
    "effort": (("", "Not stated"), *((method.key, method.name) for method in METHODS.values())),
    "oversize_basis": (("whole", "The whole soil"), ("fine", "The fine fraction")),
}


def _usual_unit(setting: Setting, density: Unit) -> Unit | None:
    if setting.kind == "volume":
        return BY_SYMBOL["yd³" if density.us else "m³"]
    return setting.kind and bench_unit(setting.kind, density)


def _box(setting: Setting, density: Unit, form: Form) -> Box:
    unit = _usual_unit(setting, density)
    return Box(
        setting.key,
        setting.title,
        unit and form.unit_of(setting.key, unit),
        tuple(
            (key, Dialect(density.us).words(text)) for key, text in _CHOICES.get(setting.key, ())
        ),
        setting.hint * (setting.key not in _CHOICES),
    )


def boxes(density: Unit, form: Form) -> tuple[list[Box], list[Box]]:
    """Those that most specifications use, and the rest."""
    everything = [_box(setting, density, form) for setting in ALL_SETTINGS]
    return everything[:_USUAL], everything[_USUAL:]


def form_of(zone: Zone, density: Unit) -> Form:
    form = Form({"name": zone.name})
    for setting in ALL_SETTINGS:
        key, unit = setting.key, _usual_unit(setting, density)
        value = getattr(zone if setting in SETTINGS else zone.material, setting.argument, None)
        if key == "max_particle":
            form.values[key] = name_of(value, density.us) if value else ""
            continue
        if unit is None:
            form.values[key] = spelling(value) if isinstance(value, Method) else value or ""
            continue
        # Always named, since the job's units may change while the form is open.
        form.values[f"unit:{key}"] = unit.symbol
        if setting.kind == "volume":
            form.show(key, value and value * CUBIC_METRE_CM3, unit)
            if (area := getattr(zone, setting.argument.replace("_m3", "_m2"))) is not None:
                square = written_unit([area], BY_SYMBOL["yd²" if density.us else "m²"])
                form.values[key] = f"{as_typed(area, square)} {square.symbol}"
        elif key == "gauge_repeat_tolerance" and value == Zone().gauge_repeat_tolerance_Mg_m3:
            # Nobody typed it, so it follows the job.
            form.values[key] = f"{unit.from_inner(value):.3g}"
        else:
            form.show(key, value, unit)
    return form


def read_zone(form: Form, density: Unit, base: Zone | None) -> Zone | None:
    before = base or Zone()
    shown = form_of(before, density)
    if base and form.is_as(shown, shown.values):
        return base
    with form.checking():
        typed = {s.key: form.with_unit(s.key, _box(s, density, form).unit) for s in ALL_SETTINGS}
        # Words take the place of what the boxes show of the same limits.
        words = {"requirement": typed.pop("requirement")}
        zone = zone_from(form.text("name"), typed, words)
        # A value that was only shown and sent back must not drift by its rounding.
        overruled = {name for term in arguments_of(words) for name in group_of(term)}
        untouched = {
            s.argument
            for s in SETTINGS
            if s.argument and form[s.key] and form.is_as(shown, (s.key, f"unit:{s.key}"))
        }
        return replace(zone, **{name: getattr(before, name) for name in untouched - overruled})
    return None
