"""Whether a sheet holds field tests or the points of a curve. Both have a density and a water."""

import re
from itertools import pairwise
from typing import Literal

from proctorlab.errors import InputError
from proctorlab.reading.cells.grid import Sheet, text_of
from proctorlab.reading.cells.source import ReadOptions
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.fieldlog.own_export import OTHER_SHEETS, is_own_export
from proctorlab.reading.meaning.grammar import parse
from proctorlab.reading.meaning.plain import folded
from proctorlab.reading.tables.layout import tables_on
from proctorlab.reading.tables.lines import Matcher
from proctorlab.reading.tables.table import Table
from proctorlab.reading.worksheet.fields import WORKSHEET

Kind = Literal["curves", "field", "unclear"]

_ONLY_IN_THE_FIELD = frozenset(
    [
        "station",
        "lift",
        "lot",
        "zone",
        "elevation",
        "easting",
        "_retest",
        "retest_of",
        "compaction",
        "required",
        "verdict",
        "water_limits",
        "sand_after",
        "sand_used",
        "sand_in_hole",
        "balloon_second",
        "passes",
        "density_count",
        "gauge",
        "density_offset",
        "water_offset",
    ]
)
_FIELD_WORDS = re.compile(
    r"\b(?:field|in[- ]?place|in[- ]?situ) (?:dry |moisture[-/ ])?(?:dens|compaction)|\bnuclear|\btroxler|\bsand[- ](?:cone|replace)"
    r"|\bcore cutter|\bdrive cylinder|\bdaily\b|\bdensity (?:test(?:ing)? )?log|\bcompaction (?:test )?log"
    r"|\b(?:6938|1556)\b|densidad (?:de|en) campo|\bretest"
)
_LABORATORY_WORDS = re.compile(
    r"\b(?:mou?ld|molde|moule|rammer|blows|golpes)\b|\bproctor (?:compaction )?(?:test|worksheet|data)"
    r"|\blaboratory compaction|\bcompaction curve|\bmoisture[- /]+density (?:relation|curve)"
    r"|\b(?:specimen|trial|determination)\b|\bzero air|proctorversuch|ensayo proctor"
)
_ROWS_LOOKED_AT = 60


def kinds_of_sheets(sheets: list[Sheet], options: ReadOptions) -> dict[str, Kind]:
    """For each sheet that has a table."""
    if any(map(is_own_export, sheets)):
        return {s.name: "field" for s in sheets if s.name not in OTHER_SHEETS}
    kinds = {sheet.name: kind_of(sheet, options) for sheet in sheets}
    return {name: kind for name, kind in kinds.items() if kind}


def kind_of(sheet: Sheet, options: ReadOptions) -> Kind | None:
    matchers = []
    for schema in (FIELD_LOG, WORKSHEET):
        try:
            matchers.append(Matcher.of(schema, options))
        except InputError:  # It maps a field that only the other kind has.
            return "field" if schema is WORKSHEET else "curves"
    as_log = [table for table in tables_on(sheet, matchers[0]) if table.lines]
    names = {
        column.name
        for table in as_log
        for column in table.columns
        if any(map(text_of, column.cells[:200]))
    }
    if names & _ONLY_IN_THE_FIELD and names & {
        "dry_density",
        "bulk_density",
        "soil",
        "wet_mass",
        "passes",
    }:
        return "field"
    as_curves = [table for table in tables_on(sheet, matchers[1]) if table.lines]
    if not (as_log or as_curves) or not any(
        c.name
        in (
            "dry_density",
            "bulk_density",
            "_density",
            "soil",
            "wet_mass",
            "mould_and_soil",
            "cutter_and_soil",
        )
        for t in (*as_log, *as_curves)
        for c in t.columns
    ):
        return None
    rows = [*sheet.rows[:_ROWS_LOOKED_AT], *sheet.rows[_ROWS_LOOKED_AT:][-_ROWS_LOOKED_AT:]]
    lines = [" ".join(filter(None, map(text_of, row)))[:500] for row in rows]
    words = folded(" | ".join([sheet.name, *lines]))
    demands = any(
        (parsed := parse(line)).demanded and "min_compaction_pct" in dict(parsed.terms)
        for line in lines
        if re.search(r"(?i)req|spec|min|shall", line)
    )
    of_the_field = demands or _FIELD_WORDS.search(words) or any(map(_moves_about, as_log))
    of_the_laboratory = _LABORATORY_WORDS.search(words)
    if of_the_laboratory and not of_the_field:
        return "curves"
    curved = bool(as_curves) and all(map(_is_curve, as_curves))
    if of_the_field and not of_the_laboratory:
        # A worksheet may quote the specification, but its tests are not numbered.
        return (
            "unclear"
            if curved
            and "test" not in names
            and not _FIELD_WORDS.search(words)
            and not any(map(_moves_about, as_log))
            else "field"
        )
    if of_the_field:
        weighed = any(
            table.named("mould_and_soil") for table in as_curves
        ) and "mould" in words.replace("mold", "mould")
        return "curves" if weighed else "unclear" if curved else "field"
    numbered = any(
        re.search(r"(?i)test", c.heading) and len(set(c.cells)) > len(c.cells) / 2
        for t in as_log
        for c in t.named("test")
    )
    if numbered and (names & {"curve", "corrected_mdd"} or ("mdd" in names and not curved)):
        return "field"
    if numbered and not all(_is_curve(table, in_order=True) for table in as_curves):
        return "unclear"
    return "curves" if curved or not (as_log and "mdd" in names) else "unclear"


def _moves_about(table: Table) -> bool:
    """Its lines are at different places, or on different days, as no curve's points are."""
    columns = [*table.named("location"), *table.named("date")]
    return any(len(set(column.cells) - {""}) > max(len(column.cells) / 2, 1) for column in columns)


def _is_curve(table: Table, in_order: bool = False) -> bool:
    """Whether its first test's points rise to one top and fall; or are weighings, so cannot tell."""
    waters, densities = (
        table.named("water"),
        [*table.named("dry_density"), *table.named("bulk_density")],
    )
    if not (waters and densities):
        return True
    samples = next(
        (c.cells for c in table.named("sample") if len(set(c.cells)) < len(c.cells)), None
    )
    points = []
    for index, cells in enumerate(zip(waters[0].cells, densities[0].cells, strict=True)):
        if samples and samples[index] not in ("", samples[0]):
            break
        figures = [re.match(r"\d+(?:[.,]\d+)?", text_of(cell)) for cell in cells]
        points += [[float(f[0].replace(",", ".")) for f in figures if f]] * all(figures)
    ordered = sorted(points)
    rises = "".join("+" if b[1] > a[1] else "-" for a, b in pairwise(ordered))
    spread = len(points) > 2 and ordered[-1][0] >= 1.25 * ordered[0][0]
    return spread and "-+" not in rises and (not in_order or (points == ordered and "+-" in rises))
