"""The check of a specification in words, for the terminal, the pages and the PDF."""

from proctorlab import phase
from proctorlab.design.buildability import Buildability
from proctorlab.reports.dialect import Dialect
from proctorlab.reports.field_words import reference_words, shown

VERDICT_WORDS = {
    "practical": "The specification can be built.",
    "tight": "It can be built, but only with close control of water.",
    "too-narrow": "The workable range is too narrow to hold on site.",
    "unattainable": "No water content meets both the density and the water limits.",
}


def _span(dry: float | None, wet: float | None) -> str:
    if dry is None:
        return "any" if wet is None else f"up to {shown(wet)} %"
    return f"{shown(dry)} % or more" if wet is None else f"{shown(dry)} to {shown(wet)} %"


def workable_words(result: Buildability) -> str:
    return (
        "none"
        if result.workable_to_pct is None
        else _span(result.workable_from_pct, result.workable_to_pct)
    )


def facts(result: Buildability) -> list[tuple[str, str]]:
    unit, reference, required = result.unit, result.reference, result.required_density_Mg_m3
    saturated = phase.water_at_saturation(required, reference.soil.used_gs)
    ours = Dialect(unit.us).words
    rows = [
        (f"Curve {reference.id}" if reference.id else "Peak", reference_words(reference, unit)),
        (
            "Required density",
            f"{unit.show(required)} ({result.min_compaction_pct:g} % of the maximum)",
        ),
        (ours("Specified water"), _span(result.specified_from_pct, result.specified_to_pct)),
        (
            "Wettest workable",
            f"{shown(result.wettest_workable_pct)} % (0.9 × {shown(saturated)} %, which saturates "
            f"it)",
        ),
    ]
    return rows + (
        [("Borrow", ours(f"{result.borrow_water_pct:g} % water"))]
        if result.borrow_water_pct is not None
        else []
    )
