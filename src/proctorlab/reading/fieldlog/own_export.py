"""The layout of our own exports, which the writer fills and the reader knows again.

An export holds each test's terms as they were settled, and all that held it back, so it gives the
same verdicts when it is read.
"""

import re
from collections.abc import Iterable, Sequence
from typing import cast, get_args

from proctorlab.findings import Finding, Severity
from proctorlab.reading.cells.grid import Cell, Sheet, is_blank, text_of
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.meaning.headings import understand
from proctorlab.reading.meaning.schema import Match
from proctorlab.reading.tables.lines import Matcher
from proctorlab.reading.tables.table import Column, Table

KEPT = "Log: "
"""What goes before the heading of a column that was only kept."""
COORDINATES_IN = "Coordinates in"
"""Kept with a test whose coordinates are stated not to be in metres."""
OTHER_SHEETS = ("Lots", "Summary", "Points", "Findings", "Samples", "Gradings")

# A heading, less its unit, and its field. The first block is always there, in this order.
RESULTS = {
    "Test": "test",
    "Date": "date",
    "Location": "location",
    "Zone": "zone",
    "Lot": "lot",
    "Curve": "curve",
    "Method": "method",
    "Dry density": "dry_density",
    "Water content": "water",
    "MDD": "mdd",
    "OMC": "omc",
    "Compaction": "",
    "Difference from OMC": "",
    "Relative density": "",
    "Air voids": "",
    "Fraction": "",
    "Density verdict": "",
    "Water verdict": "",
    "Verdict": "verdict",
    "Retest of": "retest_of",
    "Status": "",
    "Technician": "technician",
    "Remarks": "",
}
# These are there if some test has them.
FURTHER = {
    "Log's remarks": "note",
    "Held back": "_held_back",
    "Least compaction": "required",
    "Most compaction": "max_compaction",
    "Least dry density": "required_density",
    "Least relative density": "min_relative_density",
    "Most air voids": "max_air_voids",
    "Least saturation": "min_saturation",
    "Driest from optimum": "water_from",
    "Wettest from optimum": "water_to",
    "Least water": "min_water",
    "Most water": "max_water",
    "Least share of optimum": "min_water_share",
    "Most share of optimum": "max_water_share",
    "Plant required": "required_plant",
    "Thickest lift": "max_lift",
    "Least passes": "min_passes",
    "Reference test": "effort",
    "Rounding": "rounding",
    "Water rounding": "water_rounding",
    "Oversize basis": "oversize_basis",
    "Laboratory MDD": "mdd",
    "Laboratory OMC": "omc",
    "Corrected MDD": "corrected_mdd",
    "Corrected OMC": "corrected_omc",
    "Minimum dry density": "min_density",
    "Curve's method": "peak_effort",
    "Measured dry density": "dry_density",
    "Measured water content": "water",
    "Oversize": "oversize",
    "Oversize Gs": "oversize_gs",
    "Oversize water": "oversize_water",
    "Oversize sieve": "oversize_sieve",
    "Gs": "gs",
    "Assumed Gs": "assumed_gs",
    "USCS": "uscs",
    "Material": "material",
    "Place in words": "location",
    "Station": "station",
    "Offset": "offset",
    "Easting": "easting",
    "Northing": "northing",
    "Elevation": "elevation",
    "Lift": "lift",
    "Depth": "depth",
    "Gauge": "gauge",
    "Plant": "plant",
    "Passes": "passes",
    "Lift thickness": "lift_thickness",
    "Retested by": "retested_by",
    "Read from": "_origin",
}
_PARTS_OF_A_PLACE = ("station", "offset", "easting", "northing", "elevation", "lift", "depth")
_HELD = re.compile(rf"(?:^| \| )({'|'.join(get_args(Severity))}) ([a-z-]+): ")


def held_back_text(findings: Iterable[Finding]) -> str:
    return " | ".join(f"{f.severity} {f.code}: {f.message.replace('|', '/')}" for f in findings)


def held_back_in(text: str) -> tuple[Finding, ...]:
    before, *parts = _HELD.split(text)
    found = [Finding("log-says", "warning", f"The file holds this test back: {before}")] * bool(
        before
    )
    for severity, code, message in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        found.append(Finding(code, cast(Severity, severity), message))
    return tuple(found)


def _title(heading: str) -> str:
    return re.sub(r" \([^()]*\)$", "", heading)


def is_own_export(sheet: Sheet) -> bool:
    titles = {_title(text_of(cell)) for cell in sheet.rows[0]}
    return {"Test", "Fraction", "Density verdict", "Water verdict", "Verdict", "Status"} <= titles


def export_table(sheet: Sheet, matcher: Matcher) -> Table:
    lines = [row for row in range(1, len(sheet.rows)) if any(map(text_of, sheet.rows[row]))]
    headings = [text_of(cell) for cell in sheet.rows[0]]
    cells = [[_as_typed(sheet.rows[row][at]) for row in lines] for at in range(len(headings))]
    return Table(
        sheet.name, export_columns(headings, cells, matcher), lines, range(len(sheet.rows))
    )


def _as_typed(cell: Cell) -> Cell:
    """Without the apostrophe that kept it from becoming a formula."""
    return cell[1:] if isinstance(cell, str) and re.match(r"'\s*[=+@-]", cell) else cell


def export_columns(
    headings: Sequence[str], cells: Sequence[list[Cell]], matcher: Matcher
) -> list[Column]:
    """A column that the user has added is read by its words, like any other log's."""
    columns: dict[str, Column] = {}
    for at, (heading, own) in enumerate(zip(headings, cells, strict=True)):
        title, match = _title(heading), matcher.match(heading, at)
        name = "kept" if heading.startswith(KEPT) else (RESULTS | FURTHER).get(title)
        if name is not None and not (match and match.strays < 0):
            field, unit = FIELD_LOG.fields[name or "ignore"], understand(heading).unit
            match = Match(field, unit if unit and unit.kind == field.kind else None, strays=-1)
        key = title if (name and name != "kept") or name == "" else heading
        columns[key if key not in columns else f"{key} {at}"] = Column(
            heading.removeprefix(KEPT), match, at, own
        )
    _prefer_what_went_in(columns)
    return [column for title, column in columns.items() if RESULTS.get(title) != ""]


def _prefer_what_went_in(columns: dict[str, Column]) -> None:
    """The first block shows results. Where they are not what went in, further columns are."""
    for shown, source in (
        ("Dry density", "Measured dry density"),
        ("Water content", "Measured water content"),
        ("MDD", "Laboratory MDD"),
        ("OMC", "Laboratory OMC"),
    ):
        if source in columns and shown in columns:
            pairs = zip(columns.pop(source).cells, columns[shown].cells, strict=True)
            columns[shown].cells = [b if is_blank(a) else a for a, b in pairs]
    parts = [c.cells for c in columns.values() if c.name in _PARTS_OF_A_PLACE]
    if parts and "Location" in columns:
        words = columns.pop("Place in words").cells if "Place in words" in columns else None
        for index, own in enumerate(zip(*parts, strict=True)):
            if any(map(text_of, own)):
                columns["Location"].cells[index] = words[index] if words else ""
    if "Remarks" in columns and "Log's remarks" not in columns:
        # Our own findings stand here, but so may a word that someone has typed in since.
        typed = [
            text if len(text := text_of(cell)) < 60 and not text.endswith(".") else ""
            for cell in columns["Remarks"].cells
        ]
        columns["Log's remarks"] = Column(
            "Remarks", FIELD_LOG.by_hand("note"), columns["Remarks"].position, list(typed)
        )
