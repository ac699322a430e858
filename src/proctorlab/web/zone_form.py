"""A zone of the specification as a form, and back."""

from dataclasses import replace

from proctorlab.field.specification import Zone
from proctorlab.lab.method_names import spelling
from proctorlab.lab.methods import METHODS, Method
from proctorlab.reading.specification import SETTINGS, Setting, zone_from
from proctorlab.units import BY_SYMBOL, CUBIC_METRE_CM3, Unit
from proctorlab.web.forms import Box, Form, as_typed, bench_unit

_USUAL = 5
_CHOICES = {
    "effort": (("", "Not stated"), *((method.key, method.name) for method in METHODS.values())),
    "oversize_basis": (("whole", "The whole soil"), ("fine", "The fine fraction")),
}


def _box(setting: Setting, density: Unit) -> Box:
    unit = setting.kind and (
        BY_SYMBOL["yd³" if density.us else "m³"]
        if setting.kind == "volume"
        else bench_unit(setting.kind, density)
    )
    return Box(
        setting.key,
        setting.title,
        unit,
        _CHOICES.get(setting.key, ()),
        setting.hint * (setting.key not in _CHOICES),
    )


def boxes(density: Unit) -> tuple[list[Box], list[Box]]:
    """Those that most specifications use, and the rest."""
    everything = [_box(setting, density) for setting in SETTINGS]
    return everything[:_USUAL], everything[_USUAL:]


def form_of(zone: Zone, density: Unit) -> Form:
    values = {"name": zone.name}
    for setting in SETTINGS:
        value, unit = getattr(zone, setting.argument, None), _box(setting, density).unit
        if setting.kind == "volume":
            area, square = (
                getattr(zone, setting.argument.replace("_m3", "_m2")),
                BY_SYMBOL["yd²" if density.us else "m²"],
            )
            value = value and value * CUBIC_METRE_CM3
            if area is not None:
                value, unit = f"{as_typed(area, square)} {square.symbol}", None
        if setting.key == "gauge_repeat_tolerance" and unit and value:
            value = unit.to_inner(float(f"{unit.from_inner(value):.3g}"))
        text = spelling(value) if isinstance(value, Method) else value or ""
        values[setting.key] = as_typed(value, unit) if unit else text
    return Form(values)


def read_zone(form: Form, density: Unit, base: Zone | None) -> Zone | None:
    with form.checking():
        typed = {s.key: form.with_unit(s.key, _box(s, density).unit) for s in SETTINGS}
        # Words take the place of what the boxes show of the same limits.
        words = {"requirement": typed.pop("requirement")}
        zone = zone_from(form.text("name"), typed, words)
        if base is None:
            return zone
        # A value that was only shown and sent back must not drift by its rounding.
        shown, again = form_of(base, density), form_of(zone, density)
        return replace(
            zone,
            **{
                s.argument: getattr(base, s.argument)
                for s in SETTINGS
                if form[s.key] == shown[s.key] == again[s.key] != ""
            },
        )
    return None
