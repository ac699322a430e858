"""Whether a sheet holds field tests or the points of a curve. Both have a density and a water."""

import re
from itertools import pairwise
from typing import Literal

from proctorlab.errors import InputError
from proctorlab.reading.cells.grid import Sheet, is_number, text_of
from proctorlab.reading.cells.source import ReadOptions
from proctorlab.reading.fieldlog.around.notes import figure_in
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.fieldlog.own_export import OTHER_SHEETS, is_own_export
from proctorlab.reading.meaning.arithmetic.curves import workings_in
from proctorlab.reading.meaning.arithmetic.field import field_workings_in
from proctorlab.reading.meaning.grammar import parse
from proctorlab.reading.meaning.plain import folded
from proctorlab.reading.tables.layout import tables_on
from proctorlab.reading.tables.lines import Matcher
from proctorlab.reading.tables.reckoned import mark_of
from proctorlab.reading.tables.table import Table
from proctorlab.reading.worksheet.fields import WORKSHEET

Kind = Literal["curves", "field", "unclear"]

_ONLY_IN_THE_FIELD = {"station", "lift", "lot", "zone", "elevation", "easting", "_retest", "passes"}
_ONLY_IN_THE_FIELD |= {
    "compaction",
    "required",
    "verdict",
    "water_limits",
    "density_count",
    "gauge",
}
_ONLY_IN_THE_FIELD |= {"sand_after", "sand_used", "sand_in_hole", "balloon_second", "water_offset"}
_DENSITIES = {"dry_density", "bulk_density", "_density", "soil", "wet_mass", "passes"}
_DENSITIES |= {"mould_and_soil", "cutter_and_soil"}
_FIELD_WORDS = re.compile(
    r"\b(?:field|in[- ]?place|in[- ]?situ) (?:dry |moisture[-/ ])?(?:dens|compaction)|\bnuclear"
    r"|\btroxler|\bsand[- ](?:cone|replace)|\bcore cutter|\bdrive cylinder|\bdaily\b|\bretest"
    r"|\b(?:density|compaction) (?:test(?:ing)? )?log|\b(?:6938|1556)\b|densidad (?:de|en) campo"
)
_LABORATORY_WORDS = re.compile(
    r"\b(?:mou?ld|molde|moule|rammer|blows|golpes|specimen|trial|determination)\b|\bzero air"
    r"|\bproctor (?:compaction )?(?:test|worksheet|data)|\blaboratory compaction|proctorversuch"
    r"|\bcompaction curve|\bmoisture[- /]+density (?:relation|curve)|ensayo proctor"
    r"|\| (?:standard|modified) proctor(?: \(?[a-z]+ ?[a-z]?[ -]?\d{2,4}\)?)? \|"
)
_OF_THE_SITE = re.compile(r"backfill|trench|embankment|subgrade|\bpad\b|percent of|\bgrid\b")
_ROWS_LOOKED_AT = 60
_AT_THE_PEAK_SHARE = 0.01


def kinds_of_sheets(sheets: list[Sheet], options: ReadOptions) -> dict[str, Kind]:
    """For each sheet that has a table."""
    if ours := list(filter(is_own_export, sheets)):
        if len(sheets) > 2 and not any(any(map(text_of, row)) for row in ours[0].rows[1:]):
            return {sheet.name: "curves" for sheet in sheets}  # A job with no field tests yet.
        return {sheet.name: "field" for sheet in sheets if sheet.name not in OTHER_SHEETS}
    kinds = {sheet.name: _kind_of(sheet, options) for sheet in sheets}
    return {name: kind for name, kind in kinds.items() if kind}


def _kind_of(sheet: Sheet, options: ReadOptions) -> Kind | None:
    matchers = []
    for schema in (FIELD_LOG, WORKSHEET):
        try:
            matchers.append(Matcher.of(schema, options))
        except InputError:  # It maps a field that only the other kind has.
            return "field" if schema is WORKSHEET else "curves"
    as_log = [table for table in tables_on(sheet, matchers[0]) if table.lines]
    names = {c.name for table in as_log for c in table.columns if any(map(text_of, c.cells[:200]))}
    if names & _ONLY_IN_THE_FIELD and names & _DENSITIES:
        return "field"
    as_curves = [table for table in tables_on(sheet, matchers[1]) if table.lines]
    if _DENSITIES.isdisjoint(c.name for table in (*as_log, *as_curves) for c in table.columns):
        return _by_its_working(sheet)
    rows = [*sheet.rows[:_ROWS_LOOKED_AT], *sheet.rows[_ROWS_LOOKED_AT:][-_ROWS_LOOKED_AT:]]
    lines = [" ".join(filter(None, map(text_of, row)))[:500] for row in rows]
    words = folded(" | ".join([sheet.name, *lines]))
    weighed = any(table.named("mould_and_soil") for table in as_curves)
    curved = bool(as_curves) and all(map(_is_curve, as_curves))
    plainly_field = _FIELD_WORDS.search(words) or any(map(_moves_about, as_log))
    if _LABORATORY_WORDS.search(words):
        # A worksheet may well quote the specification, but only a curve's points lie on a curve.
        if (weighed and re.search("mou?ld", words)) or not (
            plainly_field or (not curved and any(map(_demands, lines)))
        ):
            return "curves"
        return "unclear" if curved else "field"
    numbered = any(map(_numbers_its_tests, as_log))
    if plainly_field or (numbered and names & {"curve", "corrected_mdd"}):
        return "field"
    if any(map(_demands, lines)):
        return "field" if numbered or not curved else "unclear"
    if "mdd" in names and curved and all(map(_reaches_its_peak, as_curves)):
        return "curves"
    if "mdd" in names:
        return "field" if numbered and not curved else "unclear"
    return "unclear" if (numbered or _OF_THE_SITE.search(words)) and not weighed else "curves"


def _by_its_working(sheet: Sheet) -> Kind | None:
    mark = mark_of(sheet)
    curves, logs = workings_in(sheet.rows, mark), field_workings_in(sheet.rows, mark)
    if logs and not any(working.is_curve for working in curves):
        return "field"
    return "curves" if curves else None


def _demands(line: str) -> bool:
    if not re.search(r"(?i)req|spec|min|shall", line):
        return False
    return (parsed := parse(line)).demanded and "min_compaction_pct" in dict(parsed.terms)


def _numbers_its_tests(table: Table) -> bool:
    return any(
        column.match
        and "test" in column.match.meanings
        and len(set(column.cells)) > len(column.cells) / 2
        for column in table.named("test")
    )


def _moves_about(table: Table) -> bool:
    """Its lines are at different places, or on different days, as no curve's points are."""
    columns = [*table.named("location"), *table.named("date")]
    return any(len(set(column.cells) - {""}) > max(len(column.cells) / 2, 1) for column in columns)


def _points(table: Table) -> list[tuple[float, float]] | None:
    """Its first test's water contents and densities; None if it has only weighings."""
    waters = table.named("water")
    densities = [*table.named("dry_density"), *table.named("bulk_density")]
    if not (waters and densities):
        return None
    samples = next((c.cells for c in table.named("sample") if len(set(c.cells)) < len(c.cells)), [])
    count = next((i for i, name in enumerate(samples) if name not in ("", samples[0])), None)
    cells = zip(waters[0].cells[:count], densities[0].cells[:count], strict=True)
    return [
        (figure_in(a) or 0, figure_in(b) or 0) for a, b in cells if is_number(a) and is_number(b)
    ]


def _is_curve(table: Table) -> bool:
    """Whether, from dry to wet, its points never fall and then rise."""
    if (points := _points(table)) is None:
        return True
    points.sort()
    rises = "".join("+" if after[1] > before[1] else "-" for before, after in pairwise(points))
    return len(points) > 2 and points[-1][0] >= 1.25 * points[0][0] and "-+" not in rises


def _reaches_its_peak(table: Table) -> bool:
    """A worksheet's own result is the top of its points, which were made in order."""
    points = _points(table)
    stated = next((figure_in(c.cells[0]) for c in table.named("reported_mdd")), None)
    if points is None or not stated:
        return points is None
    top = max(density for _, density in points)
    return points == sorted(points) and abs(top / stated - 1) <= _AT_THE_PEAK_SHARE
