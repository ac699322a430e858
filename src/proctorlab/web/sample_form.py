"""A sample as a worksheet, and back. Its boxes all come from the table of a sample's fields."""

from dataclasses import replace
from typing import Any

from proctorlab.errors import InputError, capitalised
from proctorlab.reading.meaning.schema import Field
from proctorlab.reading.sample.drafts import RECORDS
from proctorlab.reading.sample.fields import ATTRIBUTES, LINES, ONCE, TEXTS, TITLES
from proctorlab.sample.records import MOST_LINES, Sample
from proctorlab.sample.sieves import name_of, size_typed, usual_sieves
from proctorlab.units import BY_SYMBOL, Unit
from proctorlab.web.forms import Box, Form, bench_unit

TICKS = {
    "sieves": {"cumulative": "The masses are cumulative", "washed": "It was washed"},
    "plastic": {"non_plastic": "It is not plastic"},
    "given": {"gs_assumed": "Gs is assumed"},
}
_USUAL_LINES = {"sieves": 14, "liquid": 4, "plastic": 2, "flasks": 2, "strip": 20}
_TEXTS = [field for field in TEXTS if field.name not in ("sample", "laboratory")]
# Small balances read in grams everywhere, and cones in millimetres.
_UNITS = {"mass": BY_SYMBOL["g"], "volume": BY_SYMBOL["cm³"], "length": BY_SYMBOL["mm"]}


def _is_a_sieve(name: str) -> bool:
    return name.endswith(("size", "sieve"))


class SampleSheet:
    titles, ticks = TITLES, TICKS

    def __init__(self, form: Form, unit: Unit) -> None:
        self.form, self.unit = form, form.density_unit(unit)

    def count(self, test: str) -> int:
        return (
            min(max(self.form.whole(f"lines_{test}"), _USUAL_LINES[test]), MOST_LINES)
            if test in LINES
            else 0
        )

    def _box(self, field: Field, name: str) -> Box:
        if field.kind == "text" or _is_a_sieve(field.name):
            return Box(name, capitalised(field.title))
        usual = _UNITS.get(field.kind) or bench_unit(field.kind, self.unit)
        return Box(name, capitalised(field.title), self.form.unit_of(name, usual))

    def columns(self, test: str) -> list[Box]:
        return [self._box(field, f"{test}_{field.name}") for field in LINES.get(test, ())]

    def boxes(self, test: str) -> list[Box]:
        return [self._box(f, f.name) for f in (_TEXTS if test == "texts" else ONCE.get(test, ()))]

    def cells(self, test: str) -> list[str]:
        lines = range(1, self.count(test) + 1)
        return [f"{box.name}-{line}" for box in self.columns(test) for line in lines]

    def is_used(self, test: str) -> bool:
        names = (*self.cells(test), *(box.name for box in self.boxes(test)), *TICKS.get(test, ()))
        return any(self.form[name] for name in names if not name.startswith("sieves_size"))

    @classmethod
    def of(cls, sample: Sample | None, unit: Unit) -> "SampleSheet":
        sheet = cls(form := Form({"units": unit.symbol, "name": sample.id if sample else ""}), unit)
        sample = sample or Sample()
        form.values |= {field.name: sample.detail(field.name) for field in _TEXTS}
        form.values |= {
            name: "yes" * getattr(sample, name) for own in TICKS.values() for name in own
        }
        for field in (field for own in ONCE.values() for field in own):
            sheet._show(field, field.name, {field.name: getattr(sample, ATTRIBUTES[field.name])})
        for test, fields in LINES.items():
            lines = getattr(sample, test)
            form.values[f"lines_{test}"] = str(len(lines) + 1)
            for field in fields:
                row = f"{test}_{field.name}"
                cells = {
                    f"{row}-{n}": getattr(own, ATTRIBUTES[field.name])
                    for n, own in enumerate(lines, 1)
                }
                sheet._show(field, row, cells)
        if not sample.sieves:
            form.values |= {
                f"sieves_size-{n}": own for n, own in enumerate(usual_sieves(unit.us), 1)
            }
        return sheet

    def _show(self, field: Field, row: str, cells: dict[str, float | None]) -> None:
        if unit := self._box(field, row).unit:
            scale = 0.001 if field.kind == "length" else 1
            self.form.show_row(
                row, {name: own and own * scale for name, own in cells.items()}, unit
            )
        else:
            self.form.values |= {
                name: name_of(own, self.unit.us) for name, own in cells.items() if own
            }
            self.form.exact |= {name: own for name, own in cells.items() if own}

    def _number(self, field: Field, row: str, name: str) -> float | None:
        form = self.form
        if unit := self._box(field, row).unit:
            value = form.number(name, unit)
            return value and round(1000 * value, 9) if field.kind == "length" else value
        with form.checking(default=name):
            return form.exact.get(name) or (size_typed(form[name]) if form[name] else None)
        return None

    def _lines(self, test: str) -> tuple[Any, ...]:
        found = []
        for line in range(1, self.count(test) + 1):
            boxes = {ATTRIBUTES[own.name]: f"{test}_{own.name}-{line}" for own in LINES[test]}
            values = {
                attribute: self._number(field, f"{test}_{field.name}", box)
                for field, (attribute, box) in zip(LINES[test], boxes.items(), strict=True)
            }
            if any(own is not None for name, own in values.items() if name != "size_mm"):
                with self.form.checking(boxes):
                    if values.get("size_mm", 1) is None:
                        raise InputError("Name the sieve.", field="size_mm")
                    found.append(RECORDS[test](**values))
        return tuple(found)

    def read(self, base: Sample | None) -> Sample | None:
        """None if the form has faults. What it does not show is kept."""
        form, shown = self.form, SampleSheet.of(base, self.unit).form
        form.keep_from(shown)
        values: dict[str, Any] = {test: self._lines(test) for test in LINES}
        once = {ATTRIBUTES[field.name]: field for own in ONCE.values() for field in own}
        values |= {name: self._number(own, own.name, own.name) for name, own in once.items()}
        values |= {name: bool(form[name]) for own in TICKS.values() for name in own}
        before = base or Sample(density_unit=self.unit.symbol)
        texts = dict(before.details) | {own.name: form.text(own.name) for own in _TEXTS}
        details = tuple(pair for pair in texts.items() if pair[1])
        # What the reader doubted is settled by whoever says that they have checked it.
        findings = () if form["checked"] else before.findings
        with form.checking({name: own.name for name, own in once.items()}):
            if not form.errors:
                return replace(
                    before, id=form.text("name"), details=details, findings=findings, **values
                )
        return None
