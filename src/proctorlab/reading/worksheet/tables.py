"""Which of a worksheet's tables hold tests, alone or together."""

import re
from collections.abc import Mapping
from dataclasses import replace

from proctorlab.errors import listed, quoted
from proctorlab.findings import Finding
from proctorlab.lab.method_names import names_an_effort
from proctorlab.reading.cells.grid import Sheet, is_number, text_of
from proctorlab.reading.cells.source import ReadOptions
from proctorlab.reading.meaning.schema import Match
from proctorlab.reading.tables.layout import TITLE, find_tables
from proctorlab.reading.tables.layout_down import split_side_by_side
from proctorlab.reading.tables.table import Detail, Table
from proctorlab.reading.worksheet.choices import with_choices_made
from proctorlab.reading.worksheet.fields import WORKSHEET
from proctorlab.reading.worksheet.options import settle_options, with_answers_joined
from proctorlab.reading.worksheet.shapes import EITHER_WAY, beside, has_a_test_to_a_line, unfolded
from proctorlab.reading.worksheet.spanned import (
    by_density_column,
    name_groups_of_lines,
    with_numbered_headings,
)

_A_REQUIREMENT = re.compile(r"(?i)\b(?:9\d|10\d) ?% (?:of |min|mod|st|astm|aashto)")
_A_POINT = re.compile(r"[^\d%]*\d?\W*")
WATER = ("water", "tin_dry", "dry_mass")
DENSITY = ("dry_density", "bulk_density", "_density", "mould_and_soil", "wet_mass")


def worksheet_tables(
    sheets: list[Sheet], options: ReadOptions, reckoned: Mapping[str, list[Table]] | None = None
) -> list[Table]:
    """`reckoned` has, by sheet, the tables to take in place of those that the words give."""
    return _usable(
        _joined(find_tables(sheets, WORKSHEET, options, _plainer, _parts, reckoned or {}))
    )


def _plainer(sheet: Sheet) -> Sheet:
    return with_numbered_headings(with_choices_made(with_answers_joined(sheet)))


def _parts(table: Table, sheet: Sheet) -> list[Table]:
    table.details = [_as_meant(d) for d in table.details if not _is_of_something_else(d, sheet)]
    settle_options(table, sheet)
    name_groups_of_lines(table, sheet)
    if any(column.match and column.match.reckoned for column in table.columns):
        table.notes += [
            f"Gs is the figure at {detail.place}: the sheet's zero air voids follow from it."
            for detail in table.details
            if detail.match.reckoned and detail.match.field.name == "gs"
        ]
        return [table]
    wide = has_a_test_to_a_line(table) if table.lines else False
    if wide:
        return [unfolded(table)]
    parts = by_density_column(table, sheet) or (
        [table] if table.across else split_side_by_side(table, sheet)
    )
    named = {part.title for part in parts if not _A_POINT.fullmatch(part.title)}
    for part in parts if wide is None and len(named) < len(parts) else ():
        part.doubts.append(Finding("reading", "warning", EITHER_WAY))
    return parts


def _is_of_something_else(detail: Detail, sheet: Sheet) -> bool:
    """What the fill must reach, a collar's height, or a row of blows from a liquid limit test."""
    name = detail.match.field.name
    if name == "blows" and detail.cells and detail.cells[0][0] == detail.row:
        return len({c for c in sheet.rows[detail.row][detail.column :][:3] if is_number(c)}) > 2
    if name == "mould_height":
        return bool(re.match(r"(?i)(?:height of )?(?:the )?(?:collar|extension)", detail.label))
    return name in ("method", TITLE) and bool(_A_REQUIREMENT.search(text_of(detail.value)))


def _as_meant(detail: Detail) -> Detail:
    """ "Test: Modified Proctor" names a method, and no sample."""
    if detail.match.meanings == {"test"} and names_an_effort(text_of(detail.value)):
        return replace(detail, match=replace(detail.match, field=WORKSHEET.fields["method"]))
    return detail


def has(table: Table, names: tuple[str, ...]) -> bool:
    return any(column.name in names for column in table.columns)


def _joined(tables: list[Table]) -> list[Table]:
    """Join a table of densities to a table of water contents under it, line by line."""
    joined: list[Table] = []
    for table in tables:
        last = joined[-1] if joined else None
        if (
            last
            and last.sheet == table.sheet
            and not table.across
            and _complete_each_other(last, table)
        ):
            extra = [c for c in table.columns if c.name not in ("sample", "specimen")]
            last.columns += [beside(column, table) for column in extra]
            last.details += [detail for detail in table.details if detail not in last.details]
            last.notes += [*table.notes, "Two tables were joined line by line."]
        else:
            joined.append(table)
    return joined


def _complete_each_other(one: Table, other: Table) -> bool:
    labels = [
        [list(map(text_of, c.cells)) for c in t.columns if c.name in ("sample", "specimen")]
        for t in (one, other)
    ]
    density = tuple(name for name in DENSITY if name != "wet_mass")
    return (
        len(one.lines) == len(other.lines) > 0
        and has(one, WATER) != has(other, WATER)
        and has(other if has(one, WATER) else one, DENSITY)
        and not has(one if has(one, WATER) else other, density)
        and (not all(labels) or labels[0] == labels[1])
    )


def _is_test(table: Table) -> bool:
    """Whether a table has all that a test needs, and is not one for plotting the ZAV line."""
    for_plotting = re.search(r"(?i)zero air|\bzav|saturation (line|curve)", table.title)
    return bool(table.lines) and has(table, WATER) and has(table, DENSITY) and not for_plotting


def _usable(tables: list[Table]) -> list[Table]:
    """Leave out blank forms and side tables, if there is a full one."""
    kept = [table for table in tables if _is_test(table)]
    if not kept:
        return tables
    skipped = [table for table in tables if not _is_test(table)]
    for table in skipped:
        _hand_on_details(table, kept)
    if skipped:
        places = [
            f"row {t.rows.start + 1}" + (f" of sheet {quoted(t.sheet)}" if t.sheet else "")
            for t in skipped
        ]
        kept[0].notes.append(
            f"Skipped, for lack of a full set of readings: the headings at {listed(places)}."
        )
    return kept


def _hand_on_details(table: Table, kept: list[Table]) -> None:
    """What stands around a side table is about the test on its sheet, if there is just one."""
    own = [other for other in kept[:50] if other.sheet == table.sheet]
    if len(own) == 1:
        known = {detail.match.field.name for detail in own[0].details} - {TITLE}
        title = Match(WORKSHEET.fields[TITLE])
        for column in table.columns if not table.lines else ():
            # A title such as "Moisture density relationship" can pass for a heading.
            place = f"row {table.rows.start + 1}"
            table.details.append(
                Detail(title, column.heading, place, table.rows.start, column.position)
            )
        own[0].details[:0] = [d for d in table.details if d.match.field.name not in known]
