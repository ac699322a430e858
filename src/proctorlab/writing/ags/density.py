"""Field tests out to the IDEN group, whose density is the bulk density."""

from collections.abc import Mapping

from proctorlab import phase
from proctorlab.field.log import Log
from proctorlab.field.records import ABOUT_LIMITS, FieldTest
from proctorlab.field.results import Result
from proctorlab.field.retests import originals_by_new_name
from proctorlab.field.specification import name_key
from proctorlab.reading.ags.density import IN_REMARK
from proctorlab.reading.ags.remarks import oversize_remark
from proctorlab.writing.ags.writer import LOCA, Group, Value, ascii_text, depth_in_metres, write_ags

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
_DOUBTS = {
    "standard-count": "the gauge failed its standard count",
    "reading": "it was set aside in the log",
    **dict.fromkeys(ABOUT_LIMITS, "its water limits were not clear"),
}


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
    originals = originals_by_new_name(tests, [result.verdict for result in log.results], names)
    for result, name, original in zip(log.results, names, originals, strict=True):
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
                "IDEN_REM": _remark(result, original),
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


def _remark(result: Result, original: str) -> str:
    test = result.test
    parts = {label: getattr(test, field) for label, field in IN_REMARK.items()}
    parts |= {"Retest of": original, "Place": str(test.place), "Verdict": result.verdict}
    if test.soil and test.soil.gs:
        parts["Gs"] = f"{test.soil.gs:g}{' assumed' * test.soil.gs_assumed}"
    if test.min_compaction_pct:
        parts["Required"] = f"{test.min_compaction_pct:g} %"
    if test.water_limits_pct:
        parts["Water limits"] = "{:+.2f} to {:+.2f}".format(*test.water_limits_pct)
    # Other doubts arise again from the figures when the file is read.
    doubts = (_DOUBTS.get(f.code) for f in result.findings if f.severity == "invalid")
    parts["Doubt"] = next(filter(None, doubts), "")
    texts = [f"{label}: {text.replace(';', ',')}" for label, text in parts.items() if text]
    return "; ".join([*texts, *([oversize_remark(test.oversize)] if test.oversize else [])])


def log_as_ags(log: Log, project: str = "") -> bytes:
    return write_ags(project, density_groups(log))
