"""The laboratory report: a page to each test."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import Any

from proctorlab.errors import InputError
from proctorlab.lab.curve import Curve
from proctorlab.lab.efforts import same_sample
from proctorlab.reading.cells.source import file_name_of
from proctorlab.reports import curve_words as words
from proctorlab.reports.curve_chart import curve_chart
from proctorlab.reports.curve_record import procedure_rows, sample_rows
from proctorlab.reports.messages import without_flag_advice
from proctorlab.reports.pdf import Letterhead, typeset
from proctorlab.reports.text import printable

MOST_PAGES = 1000
_CHART_INCHES = (5.3, 4.2)
_MOST_COMPANIONS = 4
_ROOMY_LINES = 17


def curve_report(
    curves: Sequence[Curve],
    letterhead: Letterhead,
    *,
    saturation_lines: Sequence[float] = (),
    air_void_lines: Sequence[float] = (),
    same_soil: bool = False,
    project: str = "",
    acknowledged: Mapping[str, str] = MappingProxyType({}),
    progress: Callable[[], None] = lambda: None,
) -> bytes:
    """`acknowledged` has, by a curve's id, a sentence to print under its findings."""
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
        chart = (curve.points or curve.peak) and curve_chart(
            [curve],
            saturation_lines=saturation_lines,
            air_void_lines=air_void_lines,
            companions=companions,
            inches=_CHART_INCHES,
            titled=False,
        )
        page = _page(curve, project, acknowledged.get(curve.id, ""))
        page["details"] = _for_the_job(page["details"], letterhead, project)
        roomy = _is_roomy(page) and not letterhead.stamp
        pages.append(page | {"roomy": roomy, "chart_svg": chart.svg() if chart else None})
        progress()
    return typeset(
        "curve",
        {"pages": pages, "chart_shape": _CHART_INCHES[1] / _CHART_INCHES[0]},
        letterhead,
        us=curves[0].unit.us,
    )


def _for_the_job(
    details: list[tuple[str, str]], letterhead: Letterhead, project: str
) -> list[tuple[str, str]]:
    """A curve may have come from another job, so this job's client outranks its sheet's."""
    job = {label: text for label, text in letterhead.job if text and label != "Contractor"}
    if "Client" in job:
        details = [pair for pair in details if pair[0] != "Contact"]
    first = {"Project": project} if job and project else {}
    return list((first | job | dict(details) | first | job).items())


def _is_roomy(page: dict[str, Any]) -> bool:
    """Whether the page surely fits at full size, so that the template need not measure it."""
    wide = [*(finding["message"] for finding in page["findings"]), page["acknowledged"]]
    halves = [text for _, text in (*page["details"], *page["procedure"])]
    lines = sum(1 + len(text) // 90 for text in wide if text) + len(page["points"].rows)
    lines += sum(1 + 2 * (len(text) // 24) for text in halves) // 2 + 3 * len(page["peaks"])
    return bool(lines + len(page["id"]) // 40 <= _ROOMY_LINES)


def _small_print(curve: Curve) -> str:
    test, method = curve.test, curve.test.method
    parts = ["These results relate only to the item tested."]
    if test.outside:
        return f"{parts[0]} They are another laboratory's, and are reproduced without review."
    rules = "SCS limits as written" if curve.rules == "scs" else "graded SCS steps"
    parts.append(f"Reviewed by the {rules}.")
    if method and method.unconfirmed:
        doubt = words.dialect_of(curve).words(method.unconfirmed)
        parts.append(f"Not confirmed against the standard, so no conformance is claimed: {doubt}.")
    if file_name := file_name_of(test.source):
        parts.append(f"Data: {file_name}.")
    return " ".join(parts)


def _page(curve: Curve, project: str, acknowledged: str) -> dict[str, Any]:
    test, dialect = curve.test, words.dialect_of(curve)
    details = [("Project", project)] * bool(project and not test.detail("project"))
    points = words.points_grid(curve)
    return {
        "id": printable(test.id, 120),
        # An audit of another laboratory's AGS file must not go out under its name.
        "laboratory": "" if test.detail("LOCA_ID") else test.detail("laboratory"),
        "outside": test.outside is not None,
        "status": words.standing(curve),
        "status_words": printable(words.status_words(curve), 240),
        "density_name": words.density_name(curve.unit),
        "optimum_name": dialect.words("Optimum water content"),
        "no_peak": None if curve.peak else words.no_peak_words(curve),
        "peaks": words.peaks(curve),
        "details": [(name, printable(text, 240)) for name, text in details + sample_rows(curve)],
        "facts": words.facts(curve) if curve.points or curve.peak else [],
        "procedure": [(name, printable(text, 500)) for name, text in procedure_rows(curve)],
        "points": replace(points, headings=list(map(dialect.words, points.headings))),
        "steps": [
            {
                "number": step.number,
                "title": dialect.words(step.title),
                "result": step.result,
                "remark": dialect.words(step.remark),
            }
            for step in curve.steps
        ],
        "findings": [
            {"severity": f.severity, "message": dialect.message(without_flag_advice(f.message))}
            for f in curve.findings
        ],
        "acknowledged": acknowledged,
        "small_print": _small_print(curve),
    }
