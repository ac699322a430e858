"""Depths and coordinates, which the format has in metres and some files have in feet."""

import re

from proctorlab.reading.ags.groups import Row
from proctorlab.units import Unit, find_unit

_DEPTH = re.compile(r"(\d{1,5}(?:\.\d*)?|\.\d+) ?(.*)")


def length_unit(text: str) -> Unit | None:
    """The unit in "ft", "US ft", "feet bgl" or "mBGL"."""
    feet = re.search(r"(?i)(?<![a-z])(?:us)?(?:ft|feet|foot)", text)
    unit = find_unit("ft" if feet else re.sub(r"(?i) ?bgl$", "", text))
    return unit if unit and unit.kind == "length" else None


def unit_of(row: Row, heading: str) -> str:
    """Metres if none is given; one that we do not know stays as it was written."""
    written = row.units.get(heading, "").strip()
    unit = length_unit(written or "m")
    return unit.symbol if unit else written


def depth_text(row: Row, heading: str) -> str:
    try:
        return f"{float(row[heading]):.2f} {unit_of(row, heading)}"
    except ValueError:
        return row[heading]


def split_depth(text: str, bare: str = "") -> tuple[float, Unit] | None:
    """A depth such as "1.50 ft". `bare` is the unit of one that has none."""
    found = _DEPTH.fullmatch(text.strip())
    unit = found and length_unit(found[2] or bare)
    return (float(found[1]), unit) if found and unit else None
