"""How large an input may be. Each limit is far above real use, and is checked before the work."""

from proctorlab.errors import InputError

MEGABYTE = 1_000_000
MOST_FILE_BYTES = 100 * MEGABYTE
MOST_UNPACKED_BYTES = 300 * MEGABYTE
MOST_ROWS = 1_000_000
MOST_COLUMNS = 2_000
MOST_CELLS = 15_000_000


def check_extent(rows: int, columns: int) -> None:
    for count, most, what in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (rows * columns, MOST_CELLS, "cells"),
    ):
        if count > most:
            raise InputError(
                f"The data spans {count:,} {what}; the limit is {most:,}. Split the file, or "
                "delete stray cells far from the table."
            )


def check_total(cells: int) -> None:
    """The cells of all sheets together."""
    check_extent(cells // MOST_COLUMNS, MOST_COLUMNS)
