"""When a sheet's arithmetic is asked what its words left open, and which of the two is followed."""

from collections.abc import Sequence
from dataclasses import replace

from proctorlab.errors import listed
from proctorlab.findings import Finding
from proctorlab.lab.records import CompactionTest
from proctorlab.reading.cells.grid import Sheet, is_number
from proctorlab.reading.meaning.arithmetic.curves import Working, workings_in
from proctorlab.reading.meaning.schema import IGNORED
from proctorlab.reading.tables.lines import Matcher
from proctorlab.reading.tables.panels import only, panels_of
from proctorlab.reading.tables.reckoned import mark_of, reckoned_table, reckoning_note
from proctorlab.reading.tables.table import Table
from proctorlab.reading.worksheet.continued import short_copy
from proctorlab.reading.worksheet.read import Read, have_same_points, is_unreadable, spots_of

_OF_THE_POINTS = ("mould_mass", "mould_volume", "_mould")


def words_suffice(found: Sequence[Read]) -> bool:
    """They gave most of the sheet's tests, and left no figures that might say otherwise."""
    tests = [test for own in found for test in own.tests]
    sound = [test for test in tests if not (is_unreadable(test) or _differs(test))]
    return 2 * len(sound) > len(tests) and not any(_leaves_figures(own.table) for own in found)


def _differs(test: CompactionTest) -> bool:
    return any(finding.code == "differs-from-sheet" for finding in test.findings)


def _leaves_figures(table: Table) -> bool:
    """Unless the density was worked out in two ways, and so is known to be the right one."""
    stages = (("dry_density",), ("bulk_density", "mould_and_soil", "wet_mass"))
    checked = all(any(map(table.named, names)) for names in stages)
    unused = (c for c in table.named(IGNORED) if c.cells and not (c.match and c.match.strays < 0))
    return not checked and any(is_number(column.cells[0]) for column in unused)


def reckoned_tables(sheet: Sheet, matcher: Matcher) -> list[Table]:
    panels = [only(sheet, columns) for columns in panels_of(sheet)]
    tables = _tables_in(panels, matcher) or _tables_in([sheet], matcher)
    for table in tables:
        for column in (c for c in table.columns if c.match and not c.match.reckoned):
            assert column.match is not None
            # What the working has no place for cannot be one of its readings.
            if (
                column.match.field.reading
                or column.name[0] == "_"
                or column.name in ("tin", *_OF_THE_POINTS)
            ):
                column.match = None
        table.notes.append(reckoning_note(table))
    short = [own for table in tables if (own := short_copy(sheet, table, tables))]
    return sorted([*tables, *short], key=lambda table: table.rows.start) if short else tables


def _tables_in(sheets: list[Sheet], matcher: Matcher) -> list[Table]:
    return [
        _likeliest(sheet, working, matcher)
        for sheet in sheets
        for working in workings_in(sheet.rows, mark_of(sheet))
    ]


def _likeliest(sheet: Sheet, working: Working, matcher: Matcher) -> Table:
    """Where the arithmetic leaves several sets of points, the words choose, or else we warn."""
    if not working.rivals:
        return reckoned_table(sheet, working.named, matcher)
    ranked = []
    for own in (working, *working.rivals):
        table = reckoned_table(sheet, own.named, matcher)
        pair = [
            next(c for c in table.named(name) if c.match and c.match.reckoned)
            for name in ("water", "dry_density")
        ]
        said = [(column.name, matcher.schema.match(column.heading)) for column in pair]
        support = sum(
            (match.field.name == name) - (match.field.name == IGNORED)
            for name, match in said
            if match
        )
        # Water that was added leaves out what the soil held already.
        wettest = max(water for water, _ in own.points)
        ranked.append((support, wettest, table, " with ".join(map(table.label, pair))))
    ranked.sort(key=lambda own: own[:2], reverse=True)
    (support, _, table, used), (next_best, _, _, other) = ranked[:2]
    both = f"Two sets of points follow from the sheet's figures: {used}, and {other}."
    if support > next_best:
        table.notes.append(f"{both} The first was used, as its headings say.")
    else:
        cure = "The first, which is the wetter, was used. If that is wrong, choose with --column."
        table.doubts.append(Finding("reading", "warning", f"{both} {cure}"))
    return table


def better_of(worded: list[Read], reckoned: list[Read]) -> list[Read]:
    """A test that the words found elsewhere on the sheet is no rival to the arithmetic's."""
    taken = {spot for own in reckoned for spot in spots_of(own.table, own.table.columns)}
    apart = [
        own
        for own in worded
        if all(len(test.specimens) > 2 for test in own.tests)
        and taken.isdisjoint(spots_of(own.table, own.table.columns))
    ]
    rest = [own for own in worded if not any(own is other for other in apart)]
    chosen = _better_of_rivals(rest, reckoned)
    return sorted([*apart, *chosen], key=lambda own: own.table.rows.start) if apart else chosen


def _better_of_rivals(worded: list[Read], reckoned: list[Read]) -> list[Read]:
    ours, theirs = (
        [test for own in found for test in own.tests if not is_unreadable(test)]
        for found in (reckoned, worded)
    )
    if not theirs:
        # A fault in one cell is best told in the sheet's own terms.
        is_one_cell = not ours and any(
            "(cell " in t.findings[0].message for r in worded for t in r.tests
        )
        return worded if is_one_cell or not reckoned else reckoned
    unmatched = [test for test in ours if not any(have_same_points(test, t) for t in theirs[:50])]
    if not unmatched or len(ours) > 50:
        return worded
    is_taught = any(
        c.match and c.match.strays < 0 and c.match.field.reading
        for r in worded
        for c in r.table.columns
    )
    if is_taught:
        agree = all(any(have_same_points(test, own) for own in ours) for test in theirs[:50])
        doubt = Finding(
            "reading",
            "warning",
            f"The columns were read as you named them, but the sheet's figures follow "
            f"from each other in another way. {reckoning_note(reckoned[0].table)}",
        )
        return (
            worded
            if agree
            else [r._replace(tests=[_with(t, doubt) for t in r.tests]) for r in worded]
        )
    # Recomputed from its readings, a sheet with a wrong formula must differ from its own figures.
    is_whole = all(s.tins and s.mass_g for test in ours for s in test.specimens)
    if any(map(_differs, theirs)) and (not is_whole or any(map(_differs, ours))):
        return worded
    if all(any(have_same_points(test, own) for own in ours) for test in theirs):
        return reckoned
    return [own._replace(tests=[_disputed(test, theirs) for test in own.tests]) for own in reckoned]


def _disputed(test: CompactionTest, worded: list[CompactionTest]) -> CompactionTest:
    used = [
        f"{label} as the {meaning}"
        for label, meaning in worded[0].columns
        if meaning.startswith(("water content", "dry density", "bulk density"))
    ]
    message = (
        "The sheet's words and its arithmetic disagree. The words give "
        f"{listed(used, most=3) or 'other points'}, but the figures do not follow from each other "
        "that way, so the arithmetic was followed. Check the headings."
    )
    return _with(test, Finding("reading", "warning", message))


def _with(test: CompactionTest, finding: Finding) -> CompactionTest:
    return test if is_unreadable(test) else replace(test, findings=(finding, *test.findings))
