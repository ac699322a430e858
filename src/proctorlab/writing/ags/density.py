"""Field tests out to the IDEN group, whose density is the bulk density."""

from collections.abc import Mapping

from proctorlab import phase
from proctorlab.field.log import Log
from proctorlab.field.records import FieldTest
from proctorlab.field.results import Result
from proctorlab.field.specification import name_key
from proctorlab.reading.fieldlog.own_export import KEPT
from proctorlab.units import BY_SYMBOL
from proctorlab.writing.ags.writer import LOCA, Group, Value, ascii_text, depth_in_metres, write_ags
from proctorlab.writing.field_rows import exported_rows

# Three places, where the dictionary suggests two: the second alone is worth 0.3 % of compaction.
_IDEN = (
    "LOCA_ID:ID IDEN_DPTH:2DP:m IDEN_TESN:X IDEN_DATE:DT:yyyy-mm-dd IDEN_TYPE:PA "
    "IDEN_IDEN:3DP:Mg/m3 IDEN_MC:X:% IDEN_REM:X"
)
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
                "LOCA_ID": location,
                "IDEN_DPTH": depth_in_metres(place.depth) if place.depth.endswith(" m") else None,
                "IDEN_TESN": name,
                "IDEN_DATE": test.date.isoformat() if test.date else None,
                "IDEN_TYPE": _TYPES.get(result.method or ""),
                "IDEN_REM": _remark(own),
                **_measured(result),
            }
        )
    return [Group("LOCA", LOCA, list(locations.values())), Group("IDEN", _IDEN, rows)]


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
