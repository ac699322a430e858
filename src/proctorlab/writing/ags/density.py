"""Field tests out to the IDEN group, whose density is the bulk density."""

import re
from collections.abc import Mapping

from proctorlab import phase
from proctorlab.field.log import Log
from proctorlab.field.records import FieldTest
from proctorlab.field.results import Result
from proctorlab.field.specification import name_key
from proctorlab.reading.ags.lengths import length_unit, split_depth
from proctorlab.reading.fieldlog.own_export import COORDINATES_IN, KEPT
from proctorlab.units import BY_SYMBOL
from proctorlab.writing.ags.lengths import in_unit, shared_unit
from proctorlab.writing.ags.writer import Group, Value, ascii_text, write_ags
from proctorlab.writing.field_rows import exported_rows

# Three places, where the dictionary suggests two: the second alone is worth 0.3 % of compaction.
_IDEN = (
    "LOCA_ID:ID IDEN_DPTH:2DP:{0} IDEN_TESN:X IDEN_DATE:DT:yyyy-mm-dd IDEN_TYPE:PA "
    "IDEN_IDEN:3DP:Mg/m3 IDEN_MC:X:% ?IDEN_STAB:2SF:% ?IDEN_STYP:X IDEN_REM:X ?IDEN_ENV:X "
    "?IDEN_METH:X ?IDEN_CONT:X ?IDEN_CRED:X ?GEOL_STAT:X"
)
_LOCA = "LOCA_ID:ID LOCA_NATE:2DP:{0} LOCA_NATN:2DP:{0}"
_FEET = re.compile(r"(?i)\d ?(?:ft|feet|')")
_TYPES = {
    "core-cutter": "CORE",
    "nuclear": "NUCLEAR",
    "sand-cone": "SAND",
    "sand-replacement": "SAND",
}
# These follow from the rest, or have headings of their own.
_NOT_IN_REMARK = (
    "Date",
    "Compaction",
    "Difference",
    "Relative density",
    "Air voids",
    "Fraction",
    "Density verdict",
    "Water verdict",
    "Status",
    "Remarks",
    "Measured",
)


def _unique_names(tests: list[FieldTest]) -> list[str]:
    names: dict[str, str] = {}
    for number, test in enumerate(tests, start=1):
        name = ascii_text(test.id)
        while name_key(name) in names:
            name += f" ({number})"
        names[name_key(name)] = name
    return list(names.values())


def density_groups(log: Log) -> list[Group]:
    locations: dict[str, Mapping[str, Value]] = {}
    rows: list[Mapping[str, Value]] = []
    tests = [result.test for result in log.results]
    names = _unique_names(tests)
    facts = exported_rows(log, BY_SYMBOL["Mg/m³"], as_measured=True)
    depth_unit = shared_unit(split_depth(test.place.depth) for test in tests)
    grid = _unit_of_coordinates(log)
    for result, name, own in zip(log.results, names, facts, strict=True):
        test, place = result.test, result.test.place
        spot: dict[str, Value] = {"LOCA_NATE": place.easting, "LOCA_NATN": place.northing}
        location = ascii_text(place.location) or name
        if locations.setdefault(location, spot | {"LOCA_ID": location}) != spot | {
            "LOCA_ID": location
        }:
            location = f"{location} {name}"
            locations[location] = spot | {"LOCA_ID": location}
        rows.append(
            {
                **{heading: text for heading, text in test.kept if f"?{heading}:" in _IDEN},
                "LOCA_ID": location,
                "IDEN_DPTH": in_unit(split_depth(place.depth), depth_unit),
                "IDEN_TESN": name,
                "IDEN_DATE": test.date.isoformat() if test.date else None,
                "IDEN_TYPE": _TYPES.get(result.method or ""),
                "IDEN_REM": _remark(own),
                **_measured(result),
            }
        )
    return [
        Group("LOCA", _LOCA.format(grid), list(locations.values())),
        Group("IDEN", _IDEN.format(depth_unit.symbol), rows),
    ]


def _unit_of_coordinates(log: Log) -> str:
    """Blank where it may be either: a grid's figures are never converted, nor its unit guessed."""
    units = set()
    for test in (result.test for result in log.results if result.test.place.easting is not None):
        if stated := dict(test.kept).get(COORDINATES_IN):
            units.add("ft" if length_unit(stated) == BY_SYMBOL["ft"] else "")
        else:
            in_feet = _FEET.search(f"{test.place.depth} {test.place.elevation} {test.place.offset}")
            units.add("" if in_feet or log.unit.us else "m")
    return "m" if not units else units.pop() if len(units) == 1 else ""


def _measured(result: Result) -> dict[str, Value]:
    """What was in the ground, before any correction for oversize."""
    if result.measured is None or (water := result.measured.water_content_pct) is None:
        return {}
    return {
        "IDEN_IDEN": phase.bulk_density(result.measured.dry_density_Mg_m3, water),
        "IDEN_MC": f"{round(water, 2):g}",
    }


def _remark(facts: Mapping[str, Value]) -> str:
    """IDEN has no heading for a test's terms, so they travel here, and are read back from here."""

    def part(label: str, value: Value) -> str:
        label = label.replace(KEPT, "Log - ", 1).replace(": ", " ").replace(";", ",")
        text = f"{value:.15g}" if isinstance(value, float) else str(value).replace(";", ",")
        return f"{label}: {text}"

    return "; ".join(
        part(label, value)
        for label, value in facts.items()
        if value not in (None, "") and not label.startswith(_NOT_IN_REMARK)
    )


def log_as_ags(log: Log, project: str = "") -> bytes:
    return write_ags(project, density_groups(log))
