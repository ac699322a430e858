"""Peaks that a log gives only through the test's own water content, as Hilf's method does."""

import re
from collections.abc import Iterator, Sequence

from proctorlab.reading.cells.grid import Cell, is_blank, text_of
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.fieldlog.numbers import NumberColumns
from proctorlab.reading.meaning.schema import Match
from proctorlab.reading.tables.table import Column, Table, read_numbers

_SIDED = re.compile(r"(?i)(\d{1,2}(?:[.,]\d+)?) ?%? ?\(?(?:(d|dry)|w|wet)\)?(?: of o\w+)?")
_AT_OPTIMUM = re.compile(r"(?i)0(?:[.,]0+)? ?%?(?: \W*| at)?|(?:at )?(?:omc|opt\w*)")
_A_SIDE = re.compile(r"(?i)d|dry|w|wet|at|omc|opt\w*")


def worked_peaks(table: Table, numbers: NumberColumns) -> Iterator[tuple[Column, list[Column]]]:
    """A column of MDD, or of OMC, each with the log's columns that it was worked out from."""
    water = numbers.values.get("water")
    converted = table.named("peak_wet_density")
    if not water or not (converted or table.named("mdd")):
        return
    if len(converted) == 1 and not table.named("mdd"):
        read = read_numbers(table, converted[0], numbers.mark)
        # "N/A", since a blank would take the peak of the line above, at another water content.
        peaks: list[Cell] = [
            round(peak / (1 + w / 100), 9) if peak and w else (not peak and cell) or "N/A"
            for cell, peak, w in zip(converted[0].cells, read.values, water, strict=True)
        ]
        yield _column(converted[0], Match(FIELD_LOG.fields["mdd"], read.unit), peaks), converted
    variation = table.named("from_optimum")
    if len(variation) == 1 and not table.named("omc"):
        variation += [own for own in table.columns if _gives_the_side(own)][:1]
        rows = zip(*(own.cells for own in variation), strict=True)
        found = list(map(_points_wet, rows))
        # A bare sign will not do: to Hilf, plus is dry, and to most others it is wet.
        if any(found):
            optima: list[Cell] = [
                "N/A" if wet is None or not w else round(w - wet, 9)
                for wet, w in zip(found, water, strict=True)
            ]
            yield _column(variation[0], Match(FIELD_LOG.fields["omc"]), optima), variation


def _column(source: Column, match: Match, cells: list[Cell]) -> Column:
    return Column(source.heading, match, source.position, cells, source.spots)


def _gives_the_side(column: Column) -> bool:
    texts = {text_of(cell) for cell in column.cells[:200] if not is_blank(cell)}
    is_so_headed = re.search(r"(?i)wet\W+(?:or )?dry|dry\W+(?:or )?wet", column.heading)
    return bool(is_so_headed and texts) and all(map(_A_SIDE.fullmatch, texts))


def _points_wet(cells: Sequence[Cell]) -> float | None:
    text = " ".join(map(text_of, cells)).strip()
    if found := _SIDED.fullmatch(text):
        return float(found[1].replace(",", ".")) * (-1 if found[2] else 1)
    return 0.0 if _AT_OPTIMUM.fullmatch(text) else None
