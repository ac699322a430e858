"""Field tests in and out of the IDEN group, whose density is the bulk density."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from proctorlab import phase, soils
from proctorlab.errors import InputError
from proctorlab.field.log import Log
from proctorlab.field.readings import Readings
from proctorlab.field.records import ABOUT_LIMITS, FieldTest, Place
from proctorlab.field.results import Result
from proctorlab.field.retests import originals_by_new_name
from proctorlab.field.specification import name_key
from proctorlab.findings import Finding
from proctorlab.formats import dates
from proctorlab.formats.ags.compaction import density_unit, depth_text, number_in
from proctorlab.formats.ags.groups import Row, read_groups
from proctorlab.formats.ags.remarks import oversize_remark, remarked_oversize
from proctorlab.formats.ags.writer import LOCA, Group, Value, ascii_text, depth_in_metres, write_ags
from proctorlab.formats.details import Details, given_details
from proctorlab.formats.fieldlog.annotations import stated_verdict, test_method, water_limits
from proctorlab.formats.fieldlog.fields import FIELD_LOG
from proctorlab.formats.fieldlog.sheet import FieldSheet, unread_test
from proctorlab.formats.source import ReadOptions, Source
from proctorlab.formats.worksheet.describe import oversize_in, soil_group
from proctorlab.lab.records import Soil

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
# IDEN has no heading for these, so they travel in its remark.
_IN_REMARK = {
    "Curve": "curve",
    "Zone": "zone",
    "Lot": "lot",
    "Retest of": "retest_of",
    "Technician": "technician",
}
_DOUBTS = {
    "standard-count": "the gauge failed its standard count",
    "reading": "it was set aside in the log",
    **dict.fromkeys(ABOUT_LIMITS, "its water limits were not clear"),
}


def read_densities(source: Source, text: str, options: ReadOptions) -> FieldSheet:
    groups = read_groups(text, ("IDEN", "LOCA", "HOLE", "PROJ"))
    rows = groups["IDEN"]
    if not rows:
        raise InputError("This AGS file has no field density tests (group IDEN).")
    locations = {row["LOCA_ID"]: row for row in (*groups["LOCA"], *groups["HOLE"])}
    numbers = [row["IDEN_TESN"] for row in rows]
    numbered = all(numbers) and len(set(numbers)) == len(rows)
    order = options.dates or dates.order_of(row["IDEN_DATE"] for row in rows)
    log = FieldSheet(project=groups["PROJ"][0]["PROJ_NAME"] if groups["PROJ"] else "")
    given = Details([given_details(FIELD_LOG, options.given)], ".")
    gs, uscs = given.number("gs"), soil_group(given, "uscs", soils.uscs_symbol)
    soil = Soil(gs=gs, gs_assumed=given.assumed("gs"), uscs=uscs) if gs or uscs else None
    stones = oversize_in(given)
    log.notes += [
        f"The {FIELD_LOG.fields[name].title} was not applied: an AGS file holds finished values."
        for name in ("water_offset", "gauge_k")
        if name in given
    ]
    for row in rows:
        parts = (row["LOCA_ID"], depth_text(row["IDEN_DPTH"]), row["IDEN_TESN"])
        name = row["IDEN_TESN"] if numbered else " ".join(filter(None, parts))
        try:
            test = _test(name, row, locations.get(row["LOCA_ID"], row), order)
            log.tests.append(
                replace(test, soil=soil or test.soil, oversize=stones or test.oversize)
            )
        except InputError as error:
            log.tests.append(unread_test(name, f"{source.name}, {error}"))
    return log


def _test(name: str, row: Row, location: Row, order: dates.Order | None) -> FieldTest:
    findings = [Finding("reading", "warning", row.fault)] if row.fault else []
    bulk, water = number_in(row, "IDEN_IDEN", "density"), number_in(row, "IDEN_MC", "percent")
    if bulk is None or water is None:
        raise InputError(
            f"{row.place('IDEN_MC' if bulk else 'IDEN_IDEN')}: The value is missing. Ask for it."
        )
    unit = density_unit(row, "IDEN_IDEN", bulk, findings)
    day = easting = northing = None
    try:
        day = dates.read_date(row["IDEN_DATE"], order) if row["IDEN_DATE"] else None
    except InputError as error:
        findings.append(Finding("reading", "warning", f"{row.place('IDEN_DATE')}: {error}"))
    with suppress(InputError):
        easting, northing = (
            number_in(location, f"LOCA_{axis}", "number")
            or number_in(location, f"HOLE_{axis}", "number")
            for axis in ("NATE", "NATN")
        )
    remark = {
        label.strip(): text.strip()
        for label, text in re.findall(r"([A-Z][a-z ]+): ([^;]*)", row["IDEN_REM"])
    }
    if "Doubt" in remark:
        findings.append(
            Finding(
                "reading",
                "invalid",
                f"The file marks this test as not to be believed ({remark['Doubt']}). Retest.",
            )
        )
    gs = re.fullmatch(r"(\d(?:\.\d+)?)( assumed)?", remark.get("Gs", ""))
    least = re.fullmatch(r"(\d{2,3}(?:\.\d+)?) %", remark.get("Required", ""))
    texts = {field: remark.get(label, "") for label, field in _IN_REMARK.items()}
    return FieldTest(
        id=name,
        readings=Readings(bulk_density_Mg_m3=unit.to_inner(bulk), water_pct=water),
        method=test_method(row["IDEN_TYPE"]),
        date=day,
        place=Place(
            location=row["LOCA_ID"],
            depth=depth_text(row["IDEN_DPTH"]),
            easting=easting,
            northing=northing,
        ),
        oversize=remarked_oversize(row["IDEN_REM"]),
        soil=Soil(gs=float(gs[1]), gs_assumed=bool(gs[2])) if gs else None,
        min_compaction_pct=float(least[1]) if least else None,
        water_limits_pct=water_limits(remark.get("Water limits", ""), None),
        stated_verdict=stated_verdict(remark.get("Verdict", "")),
        findings=tuple(findings),
        curve=texts["curve"],
        zone=texts["zone"],
        lot=texts["lot"],
        retest_of=texts["retest_of"],
        technician=texts["technician"],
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
    parts = {label: getattr(test, field) for label, field in _IN_REMARK.items()}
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
