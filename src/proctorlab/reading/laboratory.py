"""All that a laboratory's file holds: its curves, and the samples that they are of."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from proctorlab.errors import InputError, listed, quoted
from proctorlab.findings import Finding, Severity
from proctorlab.lab.records import CompactionTest
from proctorlab.lab.sampled import is_of, names_of
from proctorlab.reading.ags.groups import is_ags, read_groups
from proctorlab.reading.cells.grid import Sheet, is_number, text_of
from proctorlab.reading.cells.sheets import open_source, sheets_of
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.curves import EXPORTED_SHEETS, read_tests
from proctorlab.reading.meaning.arithmetic.curves import is_hump
from proctorlab.reading.tables.table import Table
from proctorlab.reading.worksheet.read import Read, is_unreadable, points_of, spots_of, unreadable
from proctorlab.reading.worksheet.reader import read_sheets
from proctorlab.reading.worksheet.unused import unused_blocks
from proctorlab.sample.joining import has_readings, holds_results, merged, told_apart
from proctorlab.sample.records import Sample

_ROWS_SEARCHED = 300
_OUR_SAMPLES = ("Samples", "Gradings")
_LARGEST_WITHOUT_SIGNS = 50_000
_SIGNS = re.compile(
    r"(?i)passing|finer|pasa|sieve|retained|atterberg|liquid l|plastic|\bll\b|p[yi][ck]nom|flask|"
    r"bottle|index dens|(?:control|test|trial) (?:strip|fill|section)|roll\w* (?:pattern|trial)|"
    r"absorption|relative dens|"
    r"cumulative|(?:no\.?|#) ?200|undersize"
)
_STRIP = re.compile(r"(?i)(?:control|test|trial) (?:strip|fill|section)|roll\w* (?:pattern|trial)")
_OF_A_CURVE = re.compile(r"(?i)mou?ld ?(?:\+|and|&)|compaction test|proctor test")


class Held(NamedTuple):
    tests: list[CompactionTest]
    samples: list[Sample]


def read_laboratory(source: Source, options: ReadOptions, *, every_sample: bool = True) -> Held:
    """Each curve comes with its own sample. Refused only if the file has neither."""
    samples, alone, others = samples_in(source, options, every_sample)
    if not samples:
        return Held(read_tests(source, options), [])
    passed_over, tests = options.passed_over | alone, []
    try:
        if others or not alone:
            own = replace(options, passed_over=passed_over, columns=_of_curves(options))
            tests = read_tests(source, own)
    except InputError as error:
        if not is_no_curve(error):
            tests = [unreadable(source.stem, source.name, str(error))]
    if others and not tests:
        names = listed([quoted(sheet.name) for sheet in others])
        severity: Severity = "warning" if any(map(has_signs, others)) else "note"
        said = Finding("reading", severity, f"No test was found on sheet {names}.")
        samples = [replace(own, findings=(*own.findings, said)) for own in samples]
    return Held(with_samples(tests, samples), samples)


def is_no_curve(error: InputError) -> bool:
    return "No table" in str(error) or "no compaction tests" in str(error)


def _of_curves(options: ReadOptions) -> Mapping[str, str]:
    if not options.columns:
        return options.columns  # Without loading the sample's reader.
    from proctorlab.reading.sample.fields import FIELDS
    from proctorlab.reading.worksheet.fields import WORKSHEET

    own = FIELDS.keys() - WORKSHEET.fields.keys()
    return {key: to for key, to in options.columns.items() if to.partition(":")[0] not in own}


def has_signs(sheet: Sheet) -> bool:
    cells = (cell for row in sheet.rows[:_ROWS_SEARCHED] for cell in row if isinstance(cell, str))
    return bool(_SIGNS.search(f"{sheet.name} {' '.join(cells)}"))


def samples_in(
    source: Source, options: ReadOptions, every_sample: bool = True
) -> tuple[list[Sample], frozenset[str], list[Sheet]]:
    """And the names of the sheets that hold nothing else, and the other sheets with figures."""
    try:
        content, _ = open_source(source, options)
        if isinstance(content, str) and is_ags(content):
            return _ags_samples(source, content) if every_sample else [], frozenset(), []
        # A long text file is one table, and its first lines say of what.
        is_sought = every_sample and len(source.data) < _LARGEST_WITHOUT_SIGNS
        is_sought = is_sought or _of_curves(options) != options.columns
        if isinstance(content, str) and not (is_sought or _SIGNS.search(content[:20_000])):
            return [], frozenset(), []
        sheets = [own for own in sheets_of(content) if own.name not in options.passed_over]
    except InputError:
        return [], frozenset(), []
    found, alone = list[Sample](), set()
    is_our_export = {own.name for own in sheets} >= EXPORTED_SHEETS
    sought = (own for own in sheets if not is_our_export or own.name in _OUR_SAMPLES)
    for sheet in (own for own in sought if is_sought or has_signs(own)):
        own, has_a_curve = sheet_samples(source, sheet, options)
        found += own
        alone |= {sheet.name} if own and not has_a_curve else set()
    others = [own for own in sheets if found and own.name not in alone and _has_figures(own)]
    covers = [own for own in sheets if found and own.name not in alone and own not in others]
    found = merged(found, source.stem)
    return _named_by_a_cover(found, covers) if covers else found, frozenset(alone), others


def _has_figures(sheet: Sheet) -> bool:
    return sum(is_number(cell) for row in sheet.rows[:_ROWS_SEARCHED] for cell in row) > 3


def is_a_strip(sample: Sample, sheet: Sheet) -> bool:
    """A log may give each test's passes too, but has no such title."""
    counts = {shot.passes for shot in sample.strip}
    return (len(counts) > 2 or None in counts) and _STRIP.search(_top(sheet)) is not None


def is_no_log(sample: Sample, sheet: Sheet) -> bool:
    """Its densities look like a log's, but its title says that they are not."""
    title = " ".join(text_of(cell) for cells in sheet.rows[:3] for cell in cells)
    is_titled = re.search(r"(?i)\bd ?425[34]\b|m\w+ and m\w+ index dens", title)
    is_of_the_field = re.search(r"(?i)field|in.?(?:place|situ)|relative dens", _top(sheet))
    return is_a_strip(sample, sheet) or bool(
        _is_an_index(sample) and is_titled and not is_of_the_field
    )


def sheet_samples(source: Source, sheet: Sheet, options: ReadOptions) -> tuple[list[Sample], bool]:
    """And whether the sheet has a curve too."""
    from proctorlab.reading.sample.fields import FIELDS
    from proctorlab.reading.sample.reader import samples_on

    def read(taken: set[tuple[int, int]]) -> list[Sample]:
        named = {
            k: to
            for k, to in options.columns.items()
            if to.partition(":")[0] in (*FIELDS, "ignore")
        }
        own = samples_on(
            source, sheet, replace(options, columns=named), taken, sheet.name or source.stem
        )
        return list(filter(holds_results, own))

    if not (samples := read(set())) or any(is_a_strip(own, sheet) for own in samples):
        return samples, False
    try:
        reads = read_sheets(source, [sheet], replace(options, columns=_of_curves(options)), [])
    except InputError as error:
        reads, is_in_doubt = [], not is_no_curve(error)
    else:
        is_in_doubt = False
    # The curve's reader has the first claim. One that it could not read must still be told of.
    tables = [own.table for own in reads if _is_of_a_curve(own, samples)]
    if not any(map(has_readings, samples)) and len(samples) == 1:
        is_in_doubt |= bool(_OF_A_CURVE.search(_top(sheet)) or any(unused_blocks(sheet, [])))
    if not (tables or (is_in_doubt and not _is_an_index(samples[0]))):
        return samples, False
    taken = {spot for table in tables for spot in spots_of(table, table.columns)}
    is_a_summary = len(samples) > 1 and all(own.liquid_limit or own.non_plastic for own in samples)
    return samples if is_a_summary else list(filter(has_readings, read(taken))), True


def _is_an_index(sample: Sample) -> bool:
    return bool(sample.loose_g or sample.min_density_Mg_m3)


def _is_of_a_curve(read: Read, samples: Sequence[Sample]) -> bool:
    """A summary's own densities and water contents are none, nor are a sand's index densities."""
    tests = [test for test in read.tests if not is_unreadable(test)]
    if any(
        len(t.specimens) > 2 and (t.specimens[0].mass_g or is_hump(sorted(points_of(t))))
        for t in tests
    ):
        return True
    is_a_list = len(samples) > 1 and len(read.table.lines) <= len(samples)
    is_explained = (is_a_list and not read.table.named("mould_and_soil")) or _is_an_index(
        samples[0]
    )
    return not is_explained and bool(tests or _has_densities(read.table))


def _has_densities(table: Table) -> bool:
    """Of several specimens: a heading block may have a density in it too."""
    names = ("mould_and_soil", "dry_density", "bulk_density", "_density")
    return any(sum(map(is_number, c.cells)) > 1 for c in table.columns if c.name in names)


def _named_by_a_cover(samples: list[Sample], covers: Iterable[Sheet]) -> list[Sample]:
    from proctorlab.reading.sample.words import match_of

    rows = (list(filter(None, map(text_of, row))) for own in covers for row in own.rows[:30])
    pairs = (pair for row in rows if len(row) < 5 for pair in pairwise(row))
    names = {
        name for label, name in pairs if (own := match_of(label)) and own.field.name == "sample"
    }
    if len(samples) != 1 or len(names) != 1 or samples[0].detail("sample"):
        return samples
    name = names.pop()[:160]
    return [replace(samples[0], id=name, details=(*samples[0].details, ("sample", name)))]


def _top(sheet: Sheet) -> str:
    return " ".join(
        [sheet.name, *(text_of(c) for cells in sheet.rows[:_ROWS_SEARCHED] for c in cells)]
    )


def _ags_samples(source: Source, text: str) -> list[Sample]:
    from proctorlab.reading.ags.samples import SAMPLE_GROUPS, ags_samples

    groups = read_groups(text, ("PROJ", "SAMP", *SAMPLE_GROUPS))
    return told_apart(
        own for each in ags_samples(groups, source.file_name).values() for own in each
    )


def with_samples(tests: list[CompactionTest], samples: Sequence[Sample]) -> list[CompactionTest]:
    """A curve takes the sample of its name; or the only one, if one of the two has no name."""
    if not samples:
        return tests
    by_name = {"".join(own.id.casefold().split()): own for own in samples}
    names = {test.detail("sample") for test in tests}
    only = samples[0] if len(samples) == 1 == len(names) else None
    only = (
        only
        if only and not (only.detail("sample") and any(names)) and not only.detail("LOCA_ID")
        else None
    )

    def own_sample(test: CompactionTest) -> Sample | None:
        named = (by_name.get("".join(name.casefold().split())) for name in names_of(test))
        return next((own for own in named if own and is_of(test, own)), None) or only or test.sample

    return [
        t if is_unreadable(t) or t.detail("LOCA_ID") else replace(t, sample=own_sample(t))
        for t in tests
    ]
