"""Which lines of a table belong to which test."""

import re
from collections import Counter
from itertools import groupby

from proctorlab.errors import listed, quoted
from proctorlab.findings import Finding
from proctorlab.reading.cells.grid import is_number, text_of
from proctorlab.reading.meaning.schema import IGNORED
from proctorlab.reading.tables.table import Column, Table
from proctorlab.reading.worksheet.fields import WORKSHEET
from proctorlab.reading.worksheet.water import rename

_TELLS_TESTS_APART = ("location", "depth", "sample", "description", "method")
_OF_EFFORT = ("rammer", "drop", "layers", "blows")
_OF_SPECIMEN = ("mould_and_soil", "bulk_density", "dry_density", "wet_mass")
_LEAST_RUN = 3
_REPLICATE = re.compile(r"(?i)r[eé]p(?:lic|eat|[eé]ti|s?(?![a-z]))|wiederhol")
STRUCK_OUT = re.compile(
    r"(?i)\bvoid(ed)?\b(?! ratio)|do not use|discard|ignore|invalid|exclude|anulad|descart|"
    r"verworfen"
)


def filled_down(column: Column) -> list[str]:
    """Each cell's text; a blank or a ditto mark repeats the one above, as a merged cell does."""
    texts = {cell: text_of(cell) for cell in set(column.cells)}
    values, last = [], ""
    for cell in column.cells:
        text = texts[cell]
        last = last if text in ("", '"', "〃") else text
        values.append(last)
    return values


def leave_off_the_foot(table: Table) -> None:
    """Under points that are numbered, a line with only a word for its name is no specimen."""
    labels = next((c for c in table.columns[:2] if c.name in ("sample", "specimen", IGNORED)), None)
    texts = list(map(text_of, labels.cells)) if labels else []
    count = next((n for n, text in enumerate(texts) if text != str(n + 1)), len(texts))
    rest = texts[count:]
    if count > _LEAST_RUN and 0 < len(rest) <= 2 and all(re.fullmatch(r"\D{2,}", t) for t in rest):
        places = listed([f"{table.line_place(count + n)} {quoted(t)}" for n, t in enumerate(rest)])
        message = (
            f"After the numbered points, we left out {places}. If it is a specimen, number it."
        )
        table.doubts.append(Finding("reading", "warning", message))
        table.lines = table.lines[:count]
        for column in table.columns:
            column.cells, column.spots = column.cells[:count], column.spots and column.spots[:count]


def settle_identifiers(table: Table) -> None:
    """ "Sample 1, 2, 3" numbers the specimens of one test; "Specimen A, A, A, B" names tests."""
    for column in table.named("sample"):
        values = filled_down(column)
        counts = Counter(values)
        restarts = (
            len(counts) > 2
            and all(map(is_number, counts))
            and all(len(list(run)) == 1 for _, run in groupby(values))
        )
        if restarts and _counts_up(values) and not table.named("specimen"):
            rename(column, WORKSHEET, "specimen")
            _name_by_blocks(table, values)
            continue
        others = [c for name in _TELLS_TESTS_APART for c in table.named(name) if c is not column]
        grouped_by_others = any(
            1 < len(set(filled_down(other))) <= len(values) / _LEAST_RUN for other in others
        )
        if len(counts) > 1 and (
            _one_specimen_each(table, values) or (restarts and grouped_by_others)
        ):
            rename(column, WORKSHEET, "specimen")
    for column in table.named("specimen") if not table.named("sample") else []:
        runs = [len(list(run)) for _, run in groupby(text_of(cell) for cell in column.cells)]
        if min(runs, default=0) > _LEAST_RUN and all(map(text_of, column.cells)):
            rename(column, WORKSHEET, "sample")


def _counts_up(values: list[str]) -> bool:
    """1, 2, 3, 4, and then from 1 again."""
    count, runs = 0, []
    for value in values:
        runs += [count] * (value == "1" and count > 0)
        count = 1 if value == "1" else count + 1
        if value != str(count):
            return False
    return bool(runs) and min(*runs, count) > _LEAST_RUN


def _name_by_blocks(table: Table, numbers: list[str]) -> None:
    """A column under no known heading, which changes just where the numbers start again."""
    starts = [at for at, number in enumerate(numbers) if number == "1"]
    for column in (c for c in table.columns if not c.match and not table.named("sample")):
        values = filled_down(column)
        changes = [at for at, value in enumerate(values) if not at or value != values[at - 1]]
        if changes == starts and not all(map(is_number, values)):
            column.match = WORKSHEET.by_hand("sample")


def _one_specimen_each(table: Table, labels: list[str]) -> bool:
    """Whether most labels have a single density or mass, and none has enough for a curve."""
    columns = (column for name in _OF_SPECIMEN for column in table.named(name))
    column = next(columns, None)
    pairs = set(zip(labels, column.cells, strict=True)) if column else set()
    counts = Counter(label for label, cell in pairs if cell != "").values()
    return max(counts, default=0) < _LEAST_RUN and sum(counts) < 1.5 * len(counts)


def group_lines(table: Table) -> dict[tuple[str, ...], list[int]]:
    """The lines of each test, by the values that name it."""
    samples = [
        _without_slips(table, column, filled_down(column)) for column in table.named("sample")
    ]
    keys = []
    for name in _TELLS_TESTS_APART:
        for column in table.named(name) if name != "sample" else []:
            values = _without_strays(filled_down(column))
            if _splits(samples, values):
                keys.append(values)
        keys += samples if name == "sample" else []
    for name in _OF_EFFORT:
        for column in table.named(name):
            values = [f"{value} {name}" for value in filled_down(column)]
            if _splits(keys, values):
                keys.append(values)
    for column in (c for c in table.columns if not c.match and _REPLICATE.match(c.heading)):
        values = [f"{column.heading} {value}" for value in filled_down(column)]
        # Replicates that alternate are repeats of each point, and belong to one curve.
        if all(len(list(run)) > _LEAST_RUN for _, run in groupby(values)) and _splits(keys, values):
            keys.append(values)
    groups: dict[tuple[str, ...], list[int]] = {}
    for index, key in enumerate(zip(*keys, strict=True)):
        groups.setdefault(key, []).append(index)
    return groups or {(): list(range(len(table.lines)))}


def _splits(samples: list[list[str]], values: list[str]) -> bool:
    """Whether a column parts the samples further, into sets large enough to be curves."""
    sizes = Counter(zip(*samples, values, strict=True))
    before = len(set(zip(*samples, strict=True))) or 1
    return len(sizes) > before and sum(n >= _LEAST_RUN for n in sizes.values()) > len(sizes) / 2


def _without_strays(values: list[str]) -> list[str]:
    """A description or method that only one line has does not make that line a test."""
    counts = Counter(values)
    last = next((value for value in values if counts[value] > 1), "")
    return [last := value if counts[value] > 1 else last for value in values]


def _without_slips(table: Table, column: Column, names: list[str]) -> list[str]:
    """Join a line or two typed as "bh1" to the test "BH1"."""
    counts = Counter(names)
    if min(counts.values()) >= _LEAST_RUN:
        return names
    spellings: dict[str, str] = {}
    slips = {}
    for name, count in counts.most_common():
        usual = spellings.setdefault(name.casefold().replace(" ", ""), name)
        if usual != name and count < _LEAST_RUN:
            slips[name] = usual
    if slips:
        changes = [f"{quoted(slip)} as {quoted(usual)}" for slip, usual in slips.items()]
        table.notes.append(f"In {table.label(column)}, we read {listed(changes)}.")
    return [slips.get(name, name) for name in names]


def struck_out(table: Table, indices: list[int]) -> list[Finding]:
    """Lines that a stroke or a remark marks as not to be used."""
    marks = [
        f"{table.place(column, index)} says {quoted(column.cells[index])}"
        for column in table.columns
        if column.name == "remark" or not column.match
        for index in indices
        if STRUCK_OUT.search(text_of(column.cells[index]))
    ]
    for index in indices if table.struck else ():
        struck = [c for c in table.columns if table.cell_of(c, index) in table.struck]
        marks += [f"{table.place(column, index)} is struck out" for column in struck[:1]]
    cure = "but the point was used. Leave it out with --exclude if that is meant."
    return [Finding("reading", "warning", f"{mark}, {cure}") for mark in marks]


def doubts(table: Table, indices: list[int], labels: list[str]) -> list[Finding]:
    """Signs that lines read as one test are really several."""
    sign = ""
    if len(indices) < 2 * _LEAST_RUN:
        return []
    if all(labels) and len(set(labels)) <= len(labels) - _LEAST_RUN:
        sign = "The specimen numbers start again"
    for column in table.columns:
        if column.match is None:
            runs = [
                len(list(run))
                for text, run in groupby(text_of(column.cells[i]) for i in indices)
                if text
            ]
            if len(runs) > 1 and min(runs) >= _LEAST_RUN:
                sign = f"The values in {table.label(column)} come in blocks"
    if not sign:
        return []
    message = (
        f"{sign}, yet all lines were read as one test. If they are several, head a column "
        '"Sample" to tell them apart, or use --column.'
    )
    return [Finding("reading", "warning", message)]
