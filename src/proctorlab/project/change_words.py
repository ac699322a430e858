"""A stored value as people read it: by its name on the forms, and in the job's units."""

import re
import zlib
from collections.abc import Iterator
from typing import Any

from proctorlab.errors import capitalised
from proctorlab.field.readings import METHOD_TITLES, READINGS
from proctorlab.field.statements import Statement
from proctorlab.field.term_words import term_title, value_words
from proctorlab.reading.specification import ALL_SETTINGS
from proctorlab.reading.worksheet.fields import DATES, WORKSHEET
from proctorlab.reports.dialect import Dialect
from proctorlab.reports.messages import sieve_words
from proctorlab.units import BY_SYMBOL, CUBIC_METRE_CM3, Unit, written, written_unit

_NOT_SHOWN = frozenset(
    {"columns", "precision", "unfinished", "findings", "terms", "rivals", "origin", "line"}
    | {
        "picture",
        "preview",
        "sha256",
        "subject",
        "facts",
        "about",
        "changes",
        "offered",
        "copies",
        "filled",
        "density_unit",
    }
    | {"measured_density_Mg_m3", "measured_water_pct"}
)
_SILENT = frozenset(
    {"test", "readings", "soil", "place", "equipment", "outside", "peak", "material"}
)
_TITLES = {
    **{setting.argument: setting.title for setting in ALL_SETTINGS},
    **{key: reading.title for key, reading in READINGS.items()},
    "id": "name",
    "gs": "Gs",
    "gs_assumed": "Gs is assumed",
    "uscs": "USCS group",
    "aashto": "AASHTO group",
    "fines_pct": "fines",
    "label": "name",
    "tare_g": "empty",
    "wet_g": "with wet soil",
    "dry_g": "with dry soil",
    "mass_g": "mould and wet soil",
    "mould_g": "mould mass",
    "volume_cm3": "volume",
    "rammer_g": "rammer mass",
    "mould_balance_g": "step of the mould's balance",
    "tin_balance_g": "step of the tins' balance",
    "oven_C": "oven temperature",
    "hydrated_minerals": "holds gypsum",
    "hand_peak": "peak set by hand",
    "hand_peak_reason": "reason for the peak",
    "reported": "reported peak",
    "corrected": "corrected peak",
    "max_dry_density_Mg_m3": "maximum dry density",
    "test_every_m2": "one test to every",
    "placed_m2": "placed so far",
    "issued": "result",
    "water_verdict": "water verdict",
    "method_verdict": "rolling verdict",
    "water_from_optimum_pct": "points from optimum",
    "stated_compaction_pct": "the log's own compaction",
    "stated_from_optimum_pct": "the log's own points from optimum",
    "stated_air_voids_pct": "the log's own air voids",
    "stated_verdict": "the log's own verdict",
    "material": "soil",
    "source": "file",
}
# A name's ending gives its inner unit. Then the unit that it is shown in: metric, and US.
_ENDINGS = {
    "_Mg_m3": ("", ""),
    "_kJ_m3": ("kJ/m³", "ft·lbf/ft³"),
    "_cm3": ("cm³", "ft³"),
    "_m3": ("m³", "yd³"),
    "_m2": ("m²", "yd²"),
    "_kPa": ("kPa", "psi"),
    "_pct": ("%", "%"),
    "_mm": ("", ""),
    "_g": ("g", "lb"),
    "_m": ("mm", "in"),
    "_C": ("°C", "°C"),
}
_ON_THE_SMALL_BALANCE = re.compile(r"(tare|wet|dry|tin.*|.*balance)_g")


def _ending(key: str) -> str:
    return next((ending for ending in _ENDINGS if key.endswith(ending)), "")


def _title(key: str) -> str:
    title = _TITLES.get(key) or key.removesuffix(_ending(key)).replace("_", " ")
    return title if title[:2] == "Gs" or title[1:2].isupper() else title[:1].lower() + title[1:]


def _figure(key: str, value: float, unit: Unit, worked_out: bool) -> str:
    ending = _ending(key)
    if ending == "_Mg_m3":
        # A place more than usual, if it takes that to show what was entered.
        finer = f"{unit.from_inner(value):.{(unit.decimals or 0) + 1}f}"
        return unit.show(value) if worked_out or finer[-1] == "0" else f"{finer} {unit.symbol}"
    if ending == "_mm":
        return sieve_words(value, unit)
    if not ending:
        return (
            f"{value:.12g}"
            if key in ("easting", "northing", "latitude", "longitude")
            else written(value, BY_SYMBOL[""])
        )
    symbols = ("mm²", "in²") if key == "needle_area_m2" else _ENDINGS[ending]
    shown = BY_SYMBOL["g" if _ON_THE_SMALL_BALANCE.fullmatch(key) else symbols[unit.us]]
    value *= CUBIC_METRE_CM3 if ending == "_m3" else 1
    if ending in ("_g", "_cm3"):
        shown = written_unit([value], shown)
    number = shown.number(value) if worked_out else written(value, shown, digits=4)
    return f"{number} {shown.symbol * (not key.endswith('from_optimum_pct'))}".rstrip()


def _value(key: str, value: Any, unit: Unit, worked_out: bool) -> str:
    if isinstance(value, bool):
        return "yes" if value else ""
    if isinstance(value, int | float):
        return _figure(key, value, unit, worked_out)
    if key == "logo":
        return f"an image of {len(value) * 3 // 4:,} bytes"
    if key == "method":
        return Dialect(unit.us).words(METHOD_TITLES.get(value, value))
    return Dialect(unit.us).day(value) if key.endswith("date") else str(value)


def in_words(record: dict[str, Any], unit: Unit, within: str = "") -> Iterator[tuple[str, str]]:
    """Each value of a stored record's JSON, with its name."""
    dialect = Dialect(unit.us)

    def named(title: str) -> str:
        return f"{within}: {title}" if within else capitalised(title)

    for key, value in record.items():
        name = named(dialect.words(_title(key)))
        if key in _NOT_SHOWN or value in (None, "") or (key == "curve" and isinstance(value, int)):
            continue
        if key == "layouts":
            yield from ((f"Layout {n}", f"{t.count('[[part]]')} parts") for n, t in value.items())
        elif key == "sample" and isinstance(value, dict):
            # Its own history has its readings.
            yield name, f"{value['id']}, copy {zlib.crc32(repr(value).encode()) % 10_000:04}"
        elif key == "photos":
            yield name, str(len(value))
        elif key == "figures":
            for own, figure in value.items():
                yield named(dialect.words(_title(own))), _value(own, figure, unit, True)
        elif isinstance(value, dict) and key in ("method", "effort"):
            yield name, value.get("name", "")
        elif isinstance(value, dict):
            yield from in_words(value, unit, within if key in _SILENT else name)
        elif isinstance(value, list):
            yield from _listed(key, value, name, unit)
        else:
            yield name, _value(key, value, unit, False)


def _listed(key: str, items: list[Any], name: str, unit: Unit) -> Iterator[tuple[str, str]]:
    dialect = Dialect(unit.us)
    for number, item in enumerate(items, start=1):
        if key == "details":
            field = WORKSHEET.fields.get(item[0])
            title = capitalised(dialect.words(field.title)) if field else item[0]
            share = " %" if field and field.kind == "percent" else ""
            yield title, dialect.day(item[1]) if item[0] in DATES else item[1] + share
        elif key == "kept":
            yield item[0], item[1]
        elif key == "stated":
            said = Statement(*item)
            bound = " (upper)" * (said.term == "max_compaction_pct")
            title = f"{dialect.words(term_title(said))}{bound} in the log ({said.source})"
            yield title, value_words(said, unit)
        elif key == "zones":
            # By name, so that removing one does not seem to change all that follow it.
            zone = f"Zone {item['name']}" if item.get("name") else "All tests"
            yield from in_words(item | {"name": ""}, unit, zone)
        elif isinstance(item, dict):
            yield from in_words(item, unit, f"{name.removesuffix('s')} {number}")
        else:
            yield f"{name} {number}", _value(key, item, unit, False)
