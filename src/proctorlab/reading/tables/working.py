"""Sheets and tables that only serve a test: its uncertainty, its balances, its scratch sums."""

import re

from proctorlab.reading.meaning.arithmetic.figures import value_of
from proctorlab.reading.meaning.plain import folded
from proctorlab.reading.tables.table import Table

_WORKING = re.compile(
    r"uncert|incert|unsicher|calib|kalib|etalonn|balan[cz]|waage|scratch|\bcalc|\baux|helper|lookup"
    r"|\blists?\b|chart|graph|grafi|\bplot|\bzav\b|instruc"
)
_LOOKED_AT = 200


def is_working_sheet(name: str) -> bool:
    return _WORKING.search(folded(name)) is not None


def _readings(table: Table) -> list[set[float]]:
    columns = (c for c in table.columns if c.match and c.match.field.reading)
    values = ((value_of(cell, ".") for cell in column.cells[:_LOOKED_AT]) for column in columns)
    return [{float(f"{value:.3g}") for value in own if value} for own in values]


def repeats_figures(table: Table, other: Table) -> bool:
    """Whether it has two of the other's sets of readings over again, whole."""
    ours = set().union(*_readings(table))
    return sum(own <= ours for own in _readings(other) if own) > 1
