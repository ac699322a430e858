"""Another laboratory's curve as a form, and back."""

from dataclasses import replace

from proctorlab.lab.curve import analyse
from proctorlab.lab.methods import METHODS
from proctorlab.lab.oversize import Oversize
from proctorlab.lab.records import CompactionTest, OutsideResult, Peak, Soil
from proctorlab.reports.curve_words import density_name
from proctorlab.reports.dialect import Dialect
from proctorlab.units import BY_SYMBOL, Unit
from proctorlab.web.forms import Box, Form

_PLAIN, _PERCENT = BY_SYMBOL[""], BY_SYMBOL["%"]
_REQUIRED = {
    "name": "Give the curve a name, for field tests to call it by.",
    "laboratory": "Name the laboratory that made the test.",
    "mdd": "Enter the maximum from their report.",
    "omc": "Enter the optimum from their report.",
}
_BOX_OF_FINDING = {"fraction": "omc", "outside-correction": "corrected_mdd"}


class OutsideForm:
    def __init__(self, form: Form, unit: Unit) -> None:
        self.form, self.unit = form, form.density_unit(unit)

    def _density(self, name: str, label: str) -> Box:
        return Box(
            name, f"{label} dry {density_name(self.unit)}", self.form.unit_of(name, self.unit)
        )

    def peak_boxes(self) -> list[Box]:
        ours = Dialect(self.unit.us).words
        methods = (("", "Not stated"), *((m.key, ours(m.name)) for m in METHODS.values()))
        return [
            Box("method", "Method", choices=methods),
            self._density("mdd", "Maximum"),
            Box("omc", "Optimum water content", _PERCENT),
            Box("gs", "Specific gravity, Gs", _PLAIN, hint="if they give it"),
        ]

    def oversize_boxes(self) -> list[Box]:
        return [
            Box("oversize", "Oversize", _PERCENT),
            Box("oversize_gs", "Its specific gravity", _PLAIN),
            self._density("corrected_mdd", "Corrected maximum"),
            Box("corrected_omc", "Corrected optimum", _PERCENT),
        ]

    def _units(self) -> dict[str, Unit]:
        return {b.name: b.unit for b in (*self.peak_boxes(), *self.oversize_boxes()) if b.unit}

    @classmethod
    def of(cls, test: CompactionTest, unit: Unit) -> "OutsideForm":
        outside, stones = test.outside, test.soil.oversize
        assert outside is not None
        texts = {
            "name": test.id,
            "laboratory": outside.laboratory,
            "report_number": outside.report_number,
            "report_date": str(outside.report_date or ""),
            "method": test.method.key if test.method else "",
            "description": test.detail("description"),
        }
        numbers = {
            "gs": test.soil.gs,
            "oversize": stones.retained_pct if stones else None,
            "oversize_gs": stones.gs if stones else None,
        }
        for prefix, peak in (("", outside.peak), ("corrected_", outside.corrected)):
            numbers[f"{prefix}mdd"] = peak.max_dry_density_Mg_m3 if peak else None
            numbers[f"{prefix}omc"] = peak.optimum_water_content_pct if peak else None
        entry = cls(Form(texts), unit)
        for name, own in entry._units().items():
            entry.form.show(name, numbers[name], own)
        return entry

    def read(self, base: CompactionTest | None) -> CompactionTest | None:
        """The curve as typed; None if the form has faults, or its peak is impossible."""
        form = self.form
        if base:
            form.keep_from(OutsideForm.of(base, self.unit).form)
        numbers = {name: form.number(name, unit) for name, unit in self._units().items()}
        form.errors |= {name: text for name, text in _REQUIRED.items() if not form[name]}
        if form["method"] and form["method"] not in METHODS:
            form.errors["method"] = "Choose a method from the list."
        peak, corrected = self._peak(numbers, ""), self._peak(numbers, "corrected_")
        soil, day = self._soil(numbers), form.day("report_date", self.unit)
        name, laboratory, number, about = map(
            form.text, ("name", "laboratory", "report_number", "description")
        )
        if form.errors or peak is None:
            return None
        test = replace(
            base or CompactionTest(specimens=(), density_unit=self.unit.symbol),
            id=name,
            method=METHODS.get(form["method"]),
            soil=soil,
            details=(("description", about),) * bool(about),
            outside=OutsideResult(
                laboratory=laboratory,
                report_number=number,
                report_date=day,
                peak=peak,
                corrected=corrected,
            ),
        )
        for finding in analyse(replace(test, density_unit=self.unit.symbol)).findings:
            if finding.severity == "invalid":
                form.errors[_BOX_OF_FINDING.get(finding.code, "mdd")] = finding.message
        return None if form.errors else test

    def _peak(self, numbers: dict[str, float | None], prefix: str) -> Peak | None:
        form, names = self.form, (f"{prefix}mdd", f"{prefix}omc")
        density, water = (numbers[name] for name in names)
        for name in names if any(form[name] for name in names) else ():
            if not form[name]:
                form.errors.setdefault(name, "A peak needs both its maximum and its optimum.")
        if density is not None and water is not None:
            with form.checking(default=names[1]):
                return Peak(max_dry_density_Mg_m3=density, optimum_water_content_pct=water)
        return None

    def _soil(self, numbers: dict[str, float | None]) -> Soil:
        form, share = self.form, numbers["oversize"]
        if not form["oversize"] and (form["corrected_mdd"] or form["oversize_gs"]):
            form.errors["oversize"] = "Enter the share of oversize that their report gives."
        with form.checking({"retained_pct": "oversize"}):
            stones = (
                None if share is None else Oversize(retained_pct=share, gs=numbers["oversize_gs"])
            )
            return Soil(gs=numbers["gs"], oversize=stones)
        return Soil()
