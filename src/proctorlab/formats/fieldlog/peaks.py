"""The small table of Proctor results that many logs carry above or below their tests."""

from dataclasses import replace

from proctorlab.field.specification import name_key
from proctorlab.formats.fieldlog.columns import NumberColumns, settle_peak_columns
from proctorlab.formats.fieldlog.fields import FIELD_LOG, RULES
from proctorlab.formats.grid import Sheet, text_of
from proctorlab.formats.layout_down import find_tables_down
from proctorlab.formats.lines import Matcher
from proctorlab.formats.schema import Schema
from proctorlab.numerals import Mark

Peaks = dict[str, tuple[float, float | None]]

_WITH_PEAKS = Schema(
    (replace(f, reading=True) if f.name == "mdd" else f for f in FIELD_LOG.fields.values()), RULES
)


def listed_peaks(sheets: list[Sheet], mark: Mark) -> Peaks:
    """MDD and OMC by curve name."""
    peaks: Peaks = {}
    for sheet in sheets:
        for table in find_tables_down(sheet, Matcher(_WITH_PEAKS, {})):
            names = next((c for name in ("curve", "test") for c in table.named(name)), None)
            if (
                names
                and table.named("mdd")
                and not (table.named("dry_density") or table.named("bulk_density"))
            ):
                settle_peak_columns(table)
                numbers = NumberColumns(table, mark)
                mdds = numbers.values.get("mdd", [])
                for index, (name, mdd) in enumerate(zip(names.cells, mdds, strict=False)):
                    if mdd and index not in numbers.faults:
                        peaks[name_key(text_of(name))] = (
                            mdd,
                            numbers.values.get("omc", [None] * len(mdds))[index],
                        )
    return peaks
