"""Tables out, as CSV or xlsx. Text is never allowed to become a formula."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass

Value = str | float | None

_LONGEST_CELL = 32_767


@dataclass(frozen=True, slots=True)
class Listing:
    name: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Value]]


def rounded(value: float | None, places: int) -> float | None:
    return round(value, places) if value is not None and math.isfinite(value) else None


def _inert(value: Value) -> Value:
    if isinstance(value, float):
        return f"{value:.15g}" if len(repr(value)) > 16 else value
    starts_formula = isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@")
    return f"'{value}" if starts_formula else value


def as_csv(listing: Listing) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(listing.headings)
    writer.writerows(map(_inert, row) for row in listing.rows)
    # Without the byte-order mark, Excel reads the file in the local code page.
    return text.getvalue().encode("utf-8-sig", "replace")


def as_xlsx(listings: Sequence[Listing]) -> bytes:
    from xlsxwriter import Workbook

    data = io.BytesIO()
    with Workbook(data, {"constant_memory": True}) as book:
        heading = book.add_format(
            {"bold": True, "bottom": 1, "text_wrap": True, "valign": "bottom"}
        )
        three_places = book.add_format({"num_format": "0.000"})
        for listing in listings:
            sheet = book.add_worksheet(listing.name)
            for column, title in enumerate(listing.headings):
                longest = max(
                    (len(str(row[column] or "")) for row in listing.rows[:200]), default=0
                )
                sheet.set_column(column, column, min(max(longest, len(title) * 0.6, 9) + 2, 70))
                sheet.write_string(0, column, title, heading)
            sheet.set_row(0, 32)
            sheet.freeze_panes(1, 1)
            sheet.autofilter(0, 0, len(listing.rows), len(listing.headings) - 1)
            for row, values in enumerate(listing.rows, start=1):
                for column, value in enumerate(values):
                    if isinstance(value, str) and value:
                        sheet.write_string(row, column, _as_plain_text(value[:_LONGEST_CELL]))
                    elif isinstance(value, int | float):
                        long = abs(round(value, 3) - value) > 1e-9
                        sheet.write_number(row, column, value, three_places if long else None)
    return data.getvalue()


def _as_plain_text(text: str) -> str:
    """XlsxWriter takes a string wrapped in <r> tags for its own markup, and does not escape it."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text
