"""Field tests from the IDEN group, whose density is the bulk density.

Its rows are laid out as a table, and read as any other log is. What IDEN has no heading for, our
own exports carry in the remark, under the headings of a spreadsheet export.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from proctorlab import phase
from proctorlab.errors import InputError
from proctorlab.findings import Finding
from proctorlab.reading.ags.compaction import density_unit, number_in
from proctorlab.reading.ags.groups import Row, read_groups
from proctorlab.reading.ags.lengths import depth_text, unit_of
from proctorlab.reading.ags.remarks import remarked_oversize
from proctorlab.reading.cells.grid import Cell, Sheet
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.fieldlog.own_export import (
    COORDINATES_IN,
    KEPT,
    export_columns,
    held_back_text,
)
from proctorlab.reading.fieldlog.reader import export_page, read_pages
from proctorlab.reading.fieldlog.sheet import FieldSheet
from proctorlab.reading.tables.layout import check_mapping
from proctorlab.reading.tables.ledger import Ledger
from proctorlab.reading.tables.lines import Matcher
from proctorlab.reading.tables.table import Column, Table

DRY, WATER = "Dry density (Mg/m³)", "Water content (%)"
_READ = ("LOCA_ID", "IDEN_DPTH", "IDEN_TESN", "IDEN_DATE", "IDEN_TYPE", "IDEN_IDEN", "IDEN_MC")
_FORMAT_1 = {"Required": "Least compaction (%)", "Doubt": "Held back", "Place": ""}


@dataclass(slots=True)
class _Rows(Table):
    def line_place(self, index: int) -> str:
        return f"line {self.lines[index] + 1}"

    def place(self, column: Column, index: int) -> str:
        return f"{self.line_place(index)}, {column.heading}"


def read_densities(source: Source, text: str, options: ReadOptions) -> FieldSheet:
    groups = read_groups(text, ("IDEN", "LOCA", "HOLE", "PROJ"))
    rows = groups["IDEN"]
    if not rows:
        raise InputError("This AGS file has no field density tests (group IDEN).")
    locations = {row["LOCA_ID"]: row for row in (*groups["LOCA"], *groups["HOLE"])}
    numbers = [row["IDEN_TESN"] for row in rows]
    numbered = all(numbers) and len(set(numbers)) == len(rows)
    lines = [_line(source, row, locations.get(row["LOCA_ID"], row), numbered) for row in rows]
    headings = list(dict.fromkeys(heading for line in lines for heading in line))
    matcher = Matcher.of(FIELD_LOG, options)
    cells = [[line.get(heading, "") for line in lines] for heading in headings]
    columns = export_columns(headings, cells, matcher)
    table = _Rows("", columns, [row.line - 1 for row in rows], range(0))
    check_mapping(matcher, [table])
    page = export_page(Ledger(Sheet("", [[]])), table)
    page.own_export = all("Verdict" in line for line in lines)
    log = read_pages(source, [page], options)
    log.project = log.project or (groups["PROJ"][0]["PROJ_NAME"] if groups["PROJ"] else "")
    log.columns = []
    return log


def _line(source: Source, row: Row, location: Row, numbered: bool) -> dict[str, Cell]:
    parts = (row["LOCA_ID"], depth_text(row, "IDEN_DPTH"), row["IDEN_TESN"])
    line: dict[str, Cell] = {
        "Test": row["IDEN_TESN"] if numbered else " ".join(filter(None, parts)),
        "Date": row["IDEN_DATE"],
        "Method": row["IDEN_TYPE"],
    }
    own = _own_remark(row["IDEN_REM"])
    if "Read from" not in own:
        line |= {"Location": row["LOCA_ID"], "Place in words": row["LOCA_ID"]}
        line["Depth"] = depth_text(row, "IDEN_DPTH")
        for name, axis in (("Easting", "NATE"), ("Northing", "NATN")):
            heading = f"LOCA_{axis}" if location[f"LOCA_{axis}"] else f"HOLE_{axis}"
            with suppress(InputError):
                line[name] = number_in(location, heading, "number") or ""
            if line.get(name) and (unit := unit_of(location, heading)) != "m":
                line[KEPT + COORDINATES_IN] = unit
    line |= own or {"Comment": row["IDEN_REM"]}
    for heading in (h for h in row.values if h not in (*_READ, "IDEN_REM") and row[h]):
        line["Comments" if heading == "TEST_STAT" else KEPT + heading] = row[heading]
    findings = list(_faults(row, location))
    try:
        line |= _measured(row, own, findings)
    except InputError as error:
        findings.insert(0, Finding("unreadable", "invalid", f"{source.name}, {error}"))
        line |= {DRY: "", WATER: ""}
    held = (held_back_text(findings), str(line.get("Held back", "")))
    return line | ({"Held back": " | ".join(filter(None, held))} if findings else {})


def _faults(row: Row, location: Row) -> Iterator[Finding]:
    """Two values under one heading hold a pass back, if the verdict may rest on them."""
    of_the_place = [f for f in location.faults if f.heading.endswith(("_NATE", "_NATN"))]
    for severity, heading, message in (*row.faults, *of_the_place):
        matters = severity == "warning" and heading in ("IDEN_IDEN", "IDEN_MC", "IDEN_REM")
        yield Finding("reading", "invalid" if matters else severity, message)


def _measured(row: Row, own: dict[str, Cell], findings: list[Finding]) -> dict[str, Cell]:
    bulk, water = number_in(row, "IDEN_IDEN", "density"), number_in(row, "IDEN_MC", "percent")
    if bulk is None or water is None:
        if "Read from" in own and bulk is water is None:
            return {}
        missing = row.place("IDEN_MC" if bulk else "IDEN_IDEN")
        raise InputError(f"{missing}: The value is missing. Ask for it.")
    bulk = density_unit(row, "IDEN_IDEN", bulk, findings).to_inner(bulk)
    with suppress(KeyError, ValueError):
        # The remark has more digits, but yields to a figure that someone has changed since.
        dry, exact = float(own[DRY]), float(own[WATER])
        if abs(phase.bulk_density(dry, exact) - bulk) < 0.00051 and abs(exact - water) < 0.0051:
            return {DRY: dry, WATER: exact}
    return {DRY: "", "Wet density (Mg/m³)": bulk, WATER: water}


def _own_remark(text: str) -> dict[str, Cell]:
    parts = (part.partition(": ") for part in text.split("; "))
    found = {label.replace("m3", "m³").replace("Log - ", KEPT): value for label, _, value in parts}
    if found.get("Verdict") not in ("pass", "fail", "undecided"):
        return {}
    return dict(found) if "Read from" in found else _of_format_1(found, text)


def _of_format_1(found: dict[str, str], text: str) -> dict[str, Cell]:
    own: dict[str, Cell] = {
        _FORMAT_1.get(label, label): value
        for label, value in found.items()
        if _FORMAT_1.get(label, label) not in ("", "Oversize")
    }
    if gs := re.fullmatch(r"(.*) assumed", found.get("Gs", "")):
        own |= {"Gs": "", "Assumed Gs": gs[1]}
    if stones := remarked_oversize(text):
        figures = (stones.retained_pct, stones.gs, stones.water_content_pct, stones.sieve_mm)
        titles = ("Oversize (%)", "Oversize Gs", "Oversize water (%)", "Oversize sieve (mm)")
        own |= {t: figure for t, figure in zip(titles, figures, strict=True) if figure is not None}
    return own
