"""Field tests from the IDEN group, whose density is the bulk density."""

import re
from contextlib import suppress
from dataclasses import replace

from proctorlab import soils
from proctorlab.errors import InputError
from proctorlab.field.readings import Readings
from proctorlab.field.records import FieldTest, Place
from proctorlab.findings import Finding
from proctorlab.lab.records import Soil
from proctorlab.reading.ags.compaction import density_unit, depth_text, number_in
from proctorlab.reading.ags.groups import Row, read_groups
from proctorlab.reading.ags.remarks import remarked_oversize
from proctorlab.reading.cells import dates
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.fieldlog.annotations import stated_verdict, test_method, water_limits
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.fieldlog.sheet import FieldSheet, unread_test
from proctorlab.reading.tables.details import Details, given_details
from proctorlab.reading.worksheet.describe import oversize_in, soil_group

# IDEN has no heading for these, so they travel in its remark.
IN_REMARK = {
    "Curve": "curve",
    "Zone": "zone",
    "Lot": "lot",
    "Retest of": "retest_of",
    "Technician": "technician",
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
    texts = {field: remark.get(label, "") for label, field in IN_REMARK.items()}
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
