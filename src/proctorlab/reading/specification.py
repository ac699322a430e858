"""A specification from typed values: flags, a form, or a TOML file."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from proctorlab.errors import InputError, listed, quoted
from proctorlab.field.specification import Specification, Zone
from proctorlab.field.statements import REQUIREMENTS, group_of
from proctorlab.lab.method_names import method_named
from proctorlab.numerals import split_numeral
from proctorlab.reading.cells.grid import is_number
from proctorlab.reading.cells.source import Source
from proctorlab.reading.cells.text import decode
from proctorlab.reading.meaning.grammar import About, parse
from proctorlab.sample.material import Material
from proctorlab.sample.sieves import size_typed
from proctorlab.units import CUBIC_METRE_CM3, Kind, find_unit, parse_quantity, split_quantity

_LARGEST_FILE = 1_000_000


@dataclass(frozen=True, slots=True)
class Setting:
    key: str
    argument: str
    kind: Kind | None
    """None for text."""
    title: str
    hint: str = ""


SETTINGS = (
    Setting("min_compaction", "min_compaction_pct", "percent", "Minimum relative compaction"),
    Setting(
        "water_from", "water_from_pct", "percent", "Dry limit", "points from optimum, such as -2"
    ),
    Setting("water_to", "water_to_pct", "percent", "Wet limit", "points from optimum, such as 2"),
    Setting("effort", "effort", None, "Reference test", "what the limits refer to, such as d698"),
    Setting("requirement", "", None, "Or in words", "such as 95-100% Std, opt -1 to +3"),
    Setting("max_compaction", "max_compaction_pct", "percent", "Maximum relative compaction"),
    Setting("min_water", "min_water_pct", "percent", "Minimum water content", "in place of points"),
    Setting("max_water", "max_water_pct", "percent", "Maximum water content", "in place of points"),
    Setting(
        "min_water_share", "min_water_share_pct", "percent", "Driest share of optimum", "such as 80"
    ),
    Setting(
        "max_water_share",
        "max_water_share_pct",
        "percent",
        "Wettest share of optimum",
        "such as 120",
    ),
    Setting("min_dry_density", "min_dry_density_Mg_m3", "density", "Minimum dry density"),
    Setting(
        "min_relative_density", "min_relative_density_pct", "percent", "Minimum relative density"
    ),
    Setting("max_air_voids", "max_air_voids_pct", "percent", "Maximum air voids"),
    Setting("min_saturation", "min_saturation_pct", "percent", "Minimum saturation", "for a liner"),
    Setting(
        "rounding", "rounding", "number", "Round compaction to", "1, 0.5, 0.1 (the default) or 0.01"
    ),
    Setting("water_rounding", "water_rounding", "number", "Round water to", "the same steps"),
    Setting(
        "oversize_basis",
        "oversize_basis",
        None,
        "With oversize, compare",
        "whole (the default) or fine",
    ),
    Setting("test_every", "test_every_m3", "volume", "One test to every", "a volume or an area"),
    Setting("placed", "placed_m3", "volume", "Placed so far", "a volume or an area"),
    Setting("min_tests_per_lot", "min_tests_per_lot", "number", "Minimum tests in a lot"),
    Setting("lot_k", "lot_k", "number", "Lot factor k", "judges lots by mean − k s"),
    Setting(
        "min_within_limits",
        "min_within_limits_pct",
        "percent",
        "Minimum percent within limits",
        "judges lots by PWL",
    ),
    Setting(
        "min_lot_mean", "min_lot_mean_pct", "percent", "Minimum mean of a lot", "98 with a strip"
    ),
    Setting("plant", "plant", None, "Plant", "for a method specification"),
    Setting("max_lift", "max_lift_m", "length", "Thickest lift", "for a method specification"),
    Setting("min_passes", "min_passes", "number", "Minimum passes", "for a method specification"),
    Setting(
        "gauge_water_tolerance",
        "gauge_water_tolerance_pct",
        "percent",
        "Gauge water tolerance",
        "the gauge's figure stands this close to the oven's",
    ),
    Setting(
        "gauge_repeat_tolerance",
        "gauge_repeat_tolerance_Mg_m3",
        "density",
        "Gauge repeat tolerance",
        "between two wet densities",
    ),
)
MATERIAL_SETTINGS = (
    Setting("max_particle", "max_particle_mm", None, "Largest size", "such as 75 mm or 3 in"),
    Setting("min_fines", "min_fines_pct", "percent", "Minimum fines"),
    Setting("max_fines", "max_fines_pct", "percent", "Maximum fines"),
    Setting("max_ll", "max_liquid_limit", "number", "Maximum liquid limit"),
    Setting("min_pi", "min_plasticity_index", "number", "Minimum plasticity index"),
    Setting("max_pi", "max_plasticity_index", "number", "Maximum plasticity index"),
    Setting("groups", "groups", None, "Groups allowed", "such as GW, SW or A-1"),
    Setting("grading", "grading", None, "Percent passing", "such as 3/4 in: 100; No. 4: 35-65"),
)
"""These judge samples, and no field test."""
ALL_SETTINGS = (*SETTINGS, *MATERIAL_SETTINGS)
_IN_WORDS: dict[str, About] = {
    "requirement": "compaction",
    "min_compaction": "compaction",
    "max_air_voids": "air",
}
_BY_KEY = {setting.key: setting for setting in ALL_SETTINGS}


def arguments_of(values: Mapping[str, Any]) -> dict[str, Any]:
    """`Zone`'s arguments. Errors name their setting by its key, in `field`."""
    arguments: dict[str, Any] = {}
    for key, value in values.items():
        setting = _BY_KEY.get(key.replace("-", "_"))
        if setting is None:
            raise InputError(
                f"There is no such setting. Use {listed(list(_BY_KEY), 'or', 99)}.", field=key
            )
        try:
            value = "; ".join(map(str, value)) if isinstance(value, list) else value
            text = "" if value is None else str(value).strip()
            for argument, read in _arguments(setting, text) if text else ():
                if arguments.setdefault(argument, read) != read:
                    raise InputError("Another setting gives this limit otherwise. Keep one.")
        except InputError as error:
            raise InputError(str(error), field=key) from None
    return arguments


def zone_from(name: str, *layers: Mapping[str, Any]) -> Zone:
    """Each layer of settings replaces what those before it say of the same limits."""
    arguments: dict[str, Any] = {}
    for layer in layers:
        own = arguments_of(layer)
        blanked = (s.argument for s in ALL_SETTINGS if layer.get(s.key) == "")
        replaced = {
            name.replace("_m2", "_m3") for term in (*own, *blanked) for name in group_of(term)
        }
        arguments = {
            k: v for k, v in arguments.items() if k.replace("_m2", "_m3") not in replaced
        } | own
    own = {
        s.argument: arguments.pop(s.argument) for s in MATERIAL_SETTINGS if s.argument in arguments
    }
    try:
        return Zone(name=name, **arguments, material=Material(**own) if own else None)
    except InputError as error:
        argument = (error.field or "").replace("_m2", "_m3")
        raise InputError(
            str(error), field=next((s.key for s in ALL_SETTINGS if s.argument == argument), None)
        ) from None


def _arguments(setting: Setting, text: str) -> list[tuple[str, Any]]:
    """Limits may be written as they are in a log: "95+", "98% Std / ±2"."""
    about = _IN_WORDS.get(setting.key)
    if about is None or (setting.kind and is_number(text)):
        return [_argument(setting, text)]
    parsed = parse(text, about)
    names = [term for term, _ in parsed.terms]
    whole = names and not (parsed.numbers_left or parsed.rest) and len(set(names)) == len(names)
    if not whole or not set(names) <= set(REQUIREMENTS):
        raise InputError(
            f'{quoted(text)} was not understood. Write it like "95", "95-100% Std" or '
            '"95% / -1 to +3".'
        )
    return [(term, method_named(str(v)) if term == "effort" else v) for term, v in parsed.terms]


def _argument(setting: Setting, text: str) -> tuple[str, Any]:
    if setting.key == "max_particle":
        return setting.argument, size_typed(text)
    if setting.kind is None:
        return setting.argument, method_named(text) if setting.key == "effort" else text
    if setting.key == "gauge_repeat_tolerance":
        return setting.argument, parse_difference(text)
    if setting.kind != "volume":
        return setting.argument, parse_quantity(text, setting.kind)[0]
    unit = find_unit(split_numeral(text)[1])
    if unit is not None and unit.kind == "area":
        return setting.argument.replace("_m3", "_m2"), parse_quantity(text, "area")[0]
    return setting.argument, parse_quantity(text, "volume")[0] / CUBIC_METRE_CM3


def parse_difference(text: str) -> float:
    """A difference of density, which is too small for its unit to be inferred."""
    value, unit = split_quantity(text, "density")
    if unit is None:
        raise InputError(f"{quoted(text)} needs a unit, such as kg/m3 or pcf.")
    return unit.to_inner(value)


def zone_tables(source: Source) -> tuple[str, dict[str, list[dict[str, Any]]]]:
    """A TOML specification's name, and for each zone the shared settings and then its own."""
    try:
        if len(source.data) > _LARGEST_FILE:
            raise InputError("A specification may be at most 1 MB.")
        # Word turns straight quotation marks into curly ones.
        text = decode(source.data)[0].translate({0x201C: '"', 0x201D: '"', 0xA0: " "})
        shared = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except (tomllib.TOMLDecodeError, RecursionError, InputError) as error:
        raise InputError(
            f"{source.name}: {error}. Write lines such as min_compaction = 95, with text in "
            f'quotes: max_lift = "200 mm".'
        ) from None
    name = str(shared.pop("name", ""))
    zones = shared.pop("zones", None) or shared.pop("zone", None) or {"": {}}
    if isinstance(zones, list) and all(isinstance(zone, dict) for zone in zones):
        named = [(str(zone.pop("name", "")), zone) for zone in zones]
        zones = dict(named) if len(dict(named)) == len(named) else None
    if not isinstance(zones, dict) or not all(isinstance(zone, dict) for zone in zones.values()):
        raise InputError(
            f"{source.name}: start each zone with a line such as [zones.core], each with its own "
            f"name."
        )
    return name, {zone: [shared, settings] for zone, settings in zones.items()}


def read_specification(source: Source, overrides: Mapping[str, Any]) -> Specification:
    name, tables = zone_tables(source)
    zones = []
    for zone, settings in tables.items():
        where = f"{source.name}{f', zone {quoted(zone)}' if zone else ''}"
        try:
            zones.append(zone_from(zone, *settings, overrides))
        except InputError as error:
            raise InputError(f"{where}, {error.field}: {error}") from None
        if not (zones[-1].requires_anything or zones[-1].material):
            raise InputError(
                f"{where}: nothing is required. Add a line such as min_compaction = 95."
            )
    return Specification(name=name, zones=tuple(zones))
