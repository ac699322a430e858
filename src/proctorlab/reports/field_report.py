"""The summary of a log's field tests, with its charts; or the report of one of its days."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from proctorlab.errors import InputError
from proctorlab.field.decisions import Decision
from proctorlab.field.log import Log
from proctorlab.field.results import Result
from proctorlab.reading.fieldlog.doubts import without_flags
from proctorlab.reports import field_paper as parts
from proctorlab.reports import field_words as words
from proctorlab.reports.daily_report import daily_paper, day_of
from proctorlab.reports.dialect import Dialect
from proctorlab.reports.field_charts import acceptance_chart, trend_chart
from proctorlab.reports.field_paper import MOST_LISTED, Paper, Section
from proctorlab.reports.figure import Chart
from proctorlab.reports.pdf import Letterhead

_MOST_EXPLAINED = 500
_MOST_CHARTS = 12


def field_report(
    log: Log, letterhead: Letterhead, *, project: str = "", day: date | None = None
) -> bytes:
    # A log has no diary, so a day with no tests is likelier a slip in the date.
    if day and all(result.test.date != day for result in log.results):
        raise InputError(f"There is no test dated {day}.")
    paper = daily_paper(day_of(log, day), project) if day else summary_paper(log, project, {})
    return paper.pdf(letterhead)


def summary_paper(log: Log, project: str, acknowledged: Mapping[str, Decision]) -> Paper:
    if not (results := log.results):
        raise InputError("There are no tests to report.")
    dialect, still_open = Dialect(log.unit.us), log.open_items
    days = sorted({result.test.date for result in results if result.test.date})
    span = " to ".join(dict.fromkeys(map(dialect.day, (*days[:1], *days[-1:]))))
    technicians = dict.fromkeys(r.test.technician for r in results if r.test.technician)
    unread = words.not_understood_words(result.findings for result in results)
    steps = words.next_steps(results[item[-1]] for item in still_open[:_MOST_EXPLAINED])
    notes = [f for f in log.findings[:_MOST_EXPLAINED] if not f.message.endswith("its review.")]
    notes += list({f: 0 for r in results for f in r.findings if f.code == "oversize-assumed"})[:5]
    kept = (
        (r.test.id, words.noted_words(r.test, dialect, remarks=False))
        for r in results[:MOST_LISTED]
    )
    cut = f"Only the first {MOST_LISTED:,} tests are listed. The Excel export has them all."
    rows, shared = parts.test_facts(log, range(min(len(results), MOST_LISTED)))
    basis = parts.basis_pairs(log, results, acknowledged)
    return Paper(
        title="Field density summary",
        subtitle=", ".join(filter(None, (project, span))),
        unit=log.unit,
        heading=[("Tested by", ", ".join(list(technicians)[:8]))],
        tally=parts.tally_of(parts.verdicts_of(results)),
        outcome=f"{len(still_open):,} still open" if still_open else "No open failures",
        all_closed=not still_open,
        sections=[
            Section("", [cut] * (len(results) > MOST_LISTED)),
            Section("Not understood in the log", pairs=[(n, without_flags(t)) for n, t in unread]),
            Section("Judged by", pairs=[*basis, *parts.frequency_pairs(log.frequencies)]),
            parts.failures_section(
                "Open failures and undecided tests",
                log,
                still_open[:_MOST_EXPLAINED],
                len(still_open),
            ),
            Section(
                "What to do",
                pairs=[
                    (r.test.id, dialect.words(without_flags(step))) for r, step in steps if step
                ],
            ),
            parts.tests_section(rows, shared, log.unit, dated=len(days) > 1),
            Section("Also recorded", pairs=[pair for pair in kept if pair[1]][:_MOST_EXPLAINED]),
            parts.lots_section(log.lots),
            Section("Findings", [dialect.words(finding.message) for finding in notes]),
        ],
        charts=list(_acceptance_charts(log, results)),
        trend=trend_chart(
            [
                (r.test.date, compaction, r.verdict)
                for r in results
                if r.state and (compaction := r.state.relative_compaction_pct)
            ],
            (r.zone for r in results if r.zone),
            (7.4, 2.9),
            "Compaction over time",
            dialect=dialect,
        ),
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
