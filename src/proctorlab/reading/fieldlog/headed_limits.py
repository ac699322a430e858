"""A limit within a column's heading, as in "% Compaction (95 min)" or "Air voids (max 5)"."""

import re
from collections.abc import Iterator

from proctorlab.errors import quoted
from proctorlab.field.statements import LIMITS, Statement
from proctorlab.findings import Finding
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import cell_name, text_of
from proctorlab.reading.fieldlog.fields import TERM_OF_FIELD
from proctorlab.reading.meaning.arithmetic.figures import density_unit, value_of
from proctorlab.reading.meaning.grammar import About, Term, parse
from proctorlab.reading.meaning.plain import folded
from proctorlab.reading.tables.table import Column, Table

_ABOUT: dict[str, About] = {
    **dict.fromkeys(("compaction", "required", "verdict"), "compaction"),
    **dict.fromkeys(("water", "from_optimum", "water_limits"), "water"),
    "air_voids": "air",
}
# Not a sieve's size, nor the length of a count.
_FIGURE = r"(?<![\d./#])(\d{1,4}(?:[.,]\d{1,3})?)(?![\d/]|[.,]\d| ?(?:mm|in\b|\"|um|min\w* count))"
_WORDS = {
    "least": r"min(?:imum|imo)?\.?|≥|>=?|not less than|at least|nlt",
    "most": r"max(?:imum|imo)?\.?|≤|<=?|not (?:more than|exceeding)|at most|nmt",
}
_BOUNDS = {
    side: re.compile(
        rf"(?<![a-z])(?:{words})[ :=]*{_FIGURE}|{_FIGURE} ?%? ?(?:{words})(?![a-z\d ])"
    )
    for side, words in _WORDS.items()
}
_WANTED = re.compile(rf"\b(?:req\w*|spec\w*|target|limit)\W*{_FIGURE}(?! ?(?:-|to))")


def _bounds(column: Column) -> dict[str, float]:
    heading = folded(column.heading[:200])
    found = {side: pattern.search(heading) for side, pattern in _BOUNDS.items()}
    if not any(found.values()) and column.name != "water":
        found["most" if column.name == "air_voids" else "least"] = _WANTED.search(heading)
    figures = {side: own[1] or own[2] for side, own in found.items() if own}
    return {side: float(figure.replace(",", ".")) for side, figure in figures.items()}


def _terms(column: Column) -> tuple[Term, ...]:
    if column.name == "mdd" and column.heading.startswith("100"):
        return ()  # "100 % Proctor density" is the peak itself.
    bounds = _bounds(column)
    if column.name == "air_voids" and "most" in bounds:
        return (("max_air_voids_pct", bounds["most"]),)
    terms = parse(column.heading, _ABOUT.get(column.name, "anything")).terms
    if any(term in LIMITS or term.endswith("mdd") for term, _ in terms):
        return terms
    unit = column.name == "dry_density" and density_unit(least := bounds.get("least", 0))
    return (("min_dry_density_Mg_m3", unit.to_inner(least)),) if unit else ()


def terms_in_headings(table: Table) -> Iterator[Statement]:
    for column in (column for column in table.columns if re.search(r"\d", column.heading)):
        yield from (Statement(*term, "heading", table.label(column)) for term in _terms(column))


def broken_limits(table: Table, mark: Mark) -> Iterator[tuple[int, Finding]]:
    """A limit that is no term of ours, as on saturation, still binds its column."""
    for column in (column for column in table.columns if re.search(r"\d", column.heading)):
        is_free = column.name not in TERM_OF_FIELD and not _terms(column)
        bounds = _bounds(column) if is_free else {}
        for index, cell in enumerate(column.cells) if bounds else ():
            value = value_of(cell, mark)
            if value and not bounds.get("least", value) <= value <= bounds.get("most", value):
                name = cell_name(*table.cell_of(column, index))
                message = (
                    f"Cell {name} has {text_of(cell)}, which is outside the limit in its heading, "
                    f"{quoted(column.heading)}. Retest, or correct the log."
                )
                yield index, Finding("log-says", "warning", message)
