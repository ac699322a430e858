"""The keys that tie an AGS row to its sample."""

from contextlib import suppress

from proctorlab.reading.ags.groups import Row
from proctorlab.reading.ags.lengths import depth_text

SAMPLE_KEYS = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
DEPTHS = ("SAMP_TOP", "SPEC_DPTH", "SPEC_BASE")
Key = tuple[str | float, ...]


def key_of(row: Row, headings: tuple[str, ...]) -> Key:
    def part(heading: str) -> str | float:
        with suppress(ValueError):
            # One group may write a depth as 1 and another as 1.00.
            if heading in DEPTHS and row[heading][:1].isdigit():
                return float(row[heading])
        return row[heading]

    return tuple(map(part, headings))


def by_key(rows: list[Row], headings: tuple[str, ...]) -> dict[Key, list[Row]]:
    found: dict[Key, list[Row]] = {}
    for row in rows:
        found.setdefault(key_of(row, headings), []).append(row)
    return found


def name_of(row: Row) -> str:
    if row["SAMP_ID"].startswith(row["LOCA_ID"]) and row["SAMP_ID"]:
        return row["SAMP_ID"]
    parts = (row["LOCA_ID"], depth_text(row, "SAMP_TOP"), row["SAMP_TYPE"] + row["SAMP_REF"])
    return " ".join(filter(None, parts)) or f"line {row.line}"
