"""The small table of Proctor results that many logs carry above or below their tests."""

from collections.abc import Iterator
from dataclasses import replace

from proctorlab.field.specification import name_key
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import Sheet, text_of
from proctorlab.reading.fieldlog.columns import NumberColumns, settle_peak_columns
from proctorlab.reading.fieldlog.fields import FIELD_LOG, RULES
from proctorlab.reading.meaning.schema import Schema
from proctorlab.reading.tables.layout_down import find_tables_down
from proctorlab.reading.tables.lines import Matcher

Peak = tuple[float, float | None]

_WITH_PEAKS = Schema(
    (replace(f, reading=True) if f.name == "mdd" else f for f in FIELD_LOG.fields.values()), RULES
)


class ListedPeaks:
    """MDD and OMC by curve name."""

    def __init__(self, sheets: list[Sheet], mark: Mark) -> None:
        self._on_sheet: dict[tuple[str, str], set[Peak]] = {}
        self._anywhere: dict[str, set[Peak]] = {}
        for sheet in sheets:
            for name, peak in _peaks_on(sheet, mark):
                self._on_sheet.setdefault((sheet.name, name), set()).add(peak)
                self._anywhere.setdefault(name, set()).add(peak)

    def __bool__(self) -> bool:
        return bool(self._anywhere)

    def of(self, curve: str, sheet: str) -> set[Peak]:
        """Those listed on a test's own sheet, or else on the others. Several are a conflict."""
        name = name_key(curve)
        return self._on_sheet.get((sheet, name)) or self._anywhere.get(name, set())


def _peaks_on(sheet: Sheet, mark: Mark) -> Iterator[tuple[str, Peak]]:
    for table in find_tables_down(sheet, Matcher(_WITH_PEAKS, {})):
        names = next((c for name in ("curve", "test") for c in table.named(name)), None)
        is_log = table.named("dry_density") or table.named("bulk_density")
        if names and table.named("mdd") and not is_log:
            settle_peak_columns(table)
            numbers = NumberColumns(table, mark)
            mdds = numbers.values.get("mdd", [])
            omcs = numbers.values.get("omc", [None] * len(mdds))
            for index, (name, mdd) in enumerate(zip(names.cells, mdds, strict=False)):
                if mdd and index not in numbers.faults:
                    yield name_key(text_of(name)), (mdd, omcs[index])
