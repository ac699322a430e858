"""The laboratory report: a page to each test."""

from collections.abc import Callable, Sequence
from typing import Any

from proctorlab.errors import InputError
from proctorlab.lab.curve import Curve
from proctorlab.lab.efforts import same_sample
from proctorlab.reading.cells.source import file_name_of
from proctorlab.reports import curve_words as words
from proctorlab.reports.curve_chart import curve_chart
from proctorlab.reports.pdf import Letterhead, typeset
from proctorlab.reports.text import printable

MOST_PAGES = 1000
_CHART_INCHES = (5.3, 4.2)
_MOST_COMPANIONS = 4
_ROOMY_LINES = 14


def curve_report(
    curves: Sequence[Curve],
    letterhead: Letterhead,
    *,
    saturation_lines: Sequence[float] = (),
    air_void_lines: Sequence[float] = (),
    same_soil: bool = False,
    project: str = "",
    progress: Callable[[], None] = lambda: None,
) -> bytes:
    if not 0 < len(curves) <= MOST_PAGES:
        raise InputError(
            f"A report holds 1 to {MOST_PAGES:,} tests, not {len(curves):,}. Choose some with "
            f"--only."
        )
    sets = [list(range(len(curves)))] if same_soil else same_sample(curves)
    fellows = {index: indices for indices in sets for index in indices}
    pages = []
    for index, curve in enumerate(curves):
        companions = [
            curves[i] for i in fellows.get(index, [])[: _MOST_COMPANIONS + 1] if i != index
        ]
        chart = curve.points and curve_chart(
            [curve],
            saturation_lines=saturation_lines,
            air_void_lines=air_void_lines,
            companions=companions,
            inches=_CHART_INCHES,
            titled=False,
        )
        pages.append(_page(curve, project) | {"chart_svg": chart.svg() if chart else None})
        progress()
    return typeset(
        "curve",
        {"pages": pages, "chart_shape": _CHART_INCHES[1] / _CHART_INCHES[0]},
        letterhead,
        us=curves[0].unit.us,
    )


def _is_roomy(curve: Curve) -> bool:
    """Whether the page surely fits at full size, so that the template need not measure it."""
    texts = [*(f.message for f in curve.findings), *(text * 2 for _, text in words.details(curve))]
    lines = (
        sum(1 + len(text) // 90 for text in texts) + len(curve.points) + 3 * len(words.peaks(curve))
    )
    return lines + len(curve.id) // 40 <= _ROOMY_LINES


def _page(curve: Curve, project: str) -> dict[str, Any]:
    test, method = curve.test, curve.test.method
    small_print = [
        f"Reviewed by the "
        f"{'SCS limits as written' if curve.rules == 'scs' else 'graded SCS steps'}."
    ]
    if method and method.unconfirmed:
        small_print.append(
            f"Not confirmed against the standard, so no conformance is claimed: "
            f"{method.unconfirmed}."
        )
    details = [("Project", project)] * bool(project and not test.detail("project")) + words.details(
        curve
    )
    file_name = file_name_of(test.source)
    return {
        "id": printable(test.id, 120),
        # An audit of another laboratory's AGS file must not go out under its name.
        "laboratory": "" if test.detail("LOCA_ID") else test.detail("laboratory"),
        "status": curve.status,
        "status_words": words.STATUS_WORDS[curve.status],
        "density_name": words.density_name(curve.unit),
        "no_peak": None if curve.peak else words.no_peak_words(curve),
        "peaks": words.peaks(curve),
        "details": [(label, printable(text, 240)) for label, text in details],
        "facts": words.facts(curve) if curve.points else [],
        "points": words.points_grid(curve),
        "steps": curve.steps,
        "findings": curve.findings,
        "roomy": _is_roomy(curve),
        "small_print": " ".join([*small_print, f"Data: {file_name}." if file_name else ""]),
    }
