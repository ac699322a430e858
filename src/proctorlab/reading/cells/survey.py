"""What a person sees in a sheet that its bare values do not tell, whatever the format."""

import re
from dataclasses import dataclass, field

Area = tuple[int, int, int, int]
"""Top, left, bottom and right, from 0. The bottom row and the right column are outside it."""

NEVER_CALCULATED = "#NOT CALCULATED (save the file in Excel)"


@dataclass(slots=True)
class Survey:
    """Areas and ranges may reach far beyond the data, so they are kept whole until clipped."""

    hidden: bool = False
    texts: list[tuple[Area, str]] = field(default_factory=list)
    """What stands in place of the stored value, such as a formula's error."""
    percent: list[Area] = field(default_factory=list)
    struck: list[Area] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    filtered_rows: list[range] = field(default_factory=list)
    """The rows under an active filter, which is taken to be what hides any of them."""
    hidden_columns: list[range] = field(default_factory=list)
    comments: dict[tuple[int, int], str] = field(default_factory=dict)


def one_cell(row: int, column: int) -> Area:
    return row, column, row + 1, column + 1


def is_percent_format(code: str) -> bool:
    # A quoted or escaped % is only a label: it does not scale the number.
    return "%" in re.sub(r'"[^"]*"|\[[^\[\]]*\]|[\\_*].', "", code)


def clock_text(seconds: float) -> str:
    """A time of day or a duration. The formats do not agree on which of the two a cell is."""
    minutes, second = divmod(round(abs(seconds)), 60)
    return f"{'-' if seconds < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{second:02}"
