"""The daily or summary report of field tests."""

from collections.abc import Iterator, Sequence
from datetime import date

from proctorlab.errors import InputError
from proctorlab.field.log import Log
from proctorlab.field.results import Result
from proctorlab.reading.fieldlog.doubts import without_flags
from proctorlab.reports import field_words as words
from proctorlab.reports.field_charts import acceptance_chart, trend_chart
from proctorlab.reports.figure import Chart
from proctorlab.reports.pdf import Letterhead, typeset
from proctorlab.reports.text import printable

MOST_LISTED = 3000
_MOST_EXPLAINED = 500
_MOST_CHARTS = 12


def indices_on(log: Log, day: date | None) -> list[int]:
    indices = [i for i, result in enumerate(log.results) if day is None or result.test.date == day]
    if not indices:
        raise InputError(
            f"There is no test dated {day}." if day else "There are no tests to report."
        )
    return indices


def field_report(
    log: Log, letterhead: Letterhead, *, project: str = "", day: date | None = None
) -> bytes:
    """With `day`, that day's tests, and every failure up to it that is still open."""
    indices = indices_on(log, day)
    results = [log.results[index] for index in indices]
    so_far = [r for r in log.results if day is None or (r.test.date or day) <= day]
    still_open = [r for r in log.open_results if day is None or (r.test.date or day) <= day]
    days = sorted({result.test.date for result in results if result.test.date})
    span = " to ".join(dict.fromkeys(str(end) for end in (*days[:1], *days[-1:])))
    lots = {result.test.lot for result in results}
    remarks = [
        (result.test.id, finding.message)
        for result in results
        for finding in result.findings
        if finding.severity != "note"
        and finding.message != result.next_step
        and not words.is_said_first(finding)
    ]
    remarks += [
        (r.test.id, printable(text, 400)) for r in results if (text := words.noted_words(r.test))
    ]
    steps = {id(result): step for result, step in words.next_steps(still_open)}
    findings = {id(r): r.findings for r in (*results, *still_open)}.values()
    unread = [(count, without_flags(text)) for count, text in words.not_understood_words(findings)]
    notes = dict.fromkeys(f for r in results for f in r.findings if f.code == "oversize-assumed")
    trend = trend_chart(
        [
            (r.test.date, rc, r.verdict)
            for r in so_far
            if r.state and (rc := r.state.relative_compaction_pct)
        ],
        (r.zone for r in so_far if r.zone),
        (7.4, 2.9),
        "Compaction over time",
    )
    technicians = ", ".join(
        list(dict.fromkeys(r.test.technician for r in results if r.test.technician))[:8]
    )
    content = {
        "title": "Daily field density report" if len(days) == 1 else "Field density summary",
        "subtitle": printable(", ".join(filter(None, (project, span))), 140),
        "tally": words.tally(results),
        "open_count": len(still_open),
        "not_understood": unread,
        "basis": [
            *([("Specification", log.specification.name)] if log.specification.name else []),
            *words.basis(log, results),
            *map(words.frequency_words, log.frequencies),
            *([("Tested by", technicians)] if technicians else []),
        ],
        "open": [
            (
                printable(r.test.id, 40),
                r.verdict,
                _when_and_where(r),
                steps.get(id(r), "See what was not understood."),
            )
            for r in still_open[:_MOST_EXPLAINED]
        ],
        "tests": words.tests_grid(log, indices[:MOST_LISTED], with_place=True).clipped(60),
        "fraction_key": words.FRACTION_KEY if words.is_corrected(results) else "",
        "remarks": [(printable(name, 40), text) for name, text in remarks[:_MOST_EXPLAINED]],
        "omitted": _omissions(len(indices), len(still_open), len(remarks)),
        "lots": words.lots_grid(
            [lot for lot in log.lots if lot.name in lots][:MOST_LISTED]
        ).clipped(60),
        "findings": [*log.findings[:_MOST_EXPLAINED], *list(notes)[:5]],
        "charts_svg": [chart.svg() for chart in _acceptance_charts(log, results)],
        "trend_svg": trend.svg() if trend else None,
    }
    return typeset("field", content, letterhead, us=log.unit.us)


def _when_and_where(result: Result) -> str:
    test = result.test
    return printable(", ".join(filter(None, (str(test.date or ""), str(test.place)))), 92)


def _omissions(tests: int, still_open: int, remarks: int) -> str:
    limits = (
        ("tests", tests, MOST_LISTED),
        ("open failures", still_open, _MOST_EXPLAINED),
        ("remarks", remarks, _MOST_EXPLAINED),
    )
    cut = [f"{most:,} of {count:,} {what}" for what, count, most in limits if count > most]
    return (
        f"Only the first {' and '.join(cut)} are listed. The xlsx export has them all."
        if cut
        else ""
    )


def _acceptance_charts(log: Log, results: Sequence[Result]) -> Iterator[Chart]:
    sets: dict[tuple[object, ...], list[Result]] = {}
    for result in results:
        peak = result.reference and words.reference_words(result.reference, log.unit)
        sets.setdefault((result.curve_name, peak, result.zone), []).append(result)
    for own in sorted(sets.values(), key=len, reverse=True)[:_MOST_CHARTS]:
        reference, zone = own[0].reference, own[0].zone
        if (
            reference
            and zone
            and (chart := acceptance_chart(own, reference, zone, log.unit, (4.3, 4.0)))
        ):
            yield chart
