"""One day's tests, and the position at the end of that day."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from proctorlab.field.decisions import Decision, Diary
from proctorlab.field.gauge import GaugeDay, check_standard_counts, gauge_key, is_by_gauge
from proctorlab.field.log import Log
from proctorlab.field.lots import Frequency
from proctorlab.field.position import as_of
from proctorlab.field.records import FieldTest
from proctorlab.findings import Finding, first_sentence
from proctorlab.reports import field_paper as parts
from proctorlab.reports.dialect import Dialect
from proctorlab.reports.field_paper import MOST_LISTED, Paper, Section

MOST_CARRIED = 30
_DAYS_BETWEEN_CALIBRATIONS = 366


@dataclass(frozen=True, slots=True, kw_only=True)
class Day:
    """All that a daily report states."""

    diary: Diary
    log: Log
    """Nothing in it is later. It has the day's tests and their lots, and need not have the rest."""
    open_count: int
    frequencies: Sequence[Frequency]
    counts: Mapping[GaugeDay, list[Finding]]
    acknowledged: Mapping[str, Decision] = field(default_factory=dict)
    """By the name of a curve."""
    would_be: Mapping[str, str] = field(default_factory=dict)
    """By name, the tests that would now be judged otherwise."""


def day_of(log: Log, day: date) -> Day:
    earlier = as_of(log, day)
    return Day(
        diary=Diary(day=day),
        log=earlier,
        open_count=len(earlier.open_items),
        frequencies=earlier.frequencies,
        counts=check_standard_counts(result.test for result in earlier.results),
    )


def gauge_words(
    diary: Diary, tests: Sequence[FieldTest], counts: Mapping[GaugeDay, list[Finding]], us: bool
) -> Iterator[tuple[str, str]]:
    """Each gauge that was used or counted, and what its counts showed."""
    on_lines = (t for t in tests if t.readings.keys() & {"density_count", "moisture_count"})
    in_diary = (own.as_test(diary.day) for own in diary.counts)
    counted_on = {gauge_key(test.gauge): test for test in (*on_lines, *in_diary)}
    used = {gauge_key(test.gauge): test for test in tests if is_by_gauge(test, surely=True)}
    if len(diary.counts) == 1:
        used.pop("", None)
    calibrated = {gauge_key(own.gauge): own.calibrated for own in diary.counts}
    for gauge, test in (used | counted_on).items():
        said = ["No standard count is recorded for this day."]
        readings = counted_on[gauge].readings if gauge in counted_on else {}
        figures = ((kind, readings.get(f"{kind}_count")) for kind in ("density", "moisture"))
        if taken := ", ".join(f"{kind} {count:g}" for kind, count in figures if count):
            found = counts.get((gauge, diary.day), [])
            faults = [first_sentence(f.message) for f in found if f.severity != "note"]
            unchecked = "There is no earlier count to compare with." if found else ""
            said = [f"Standard counts: {taken}.", *(faults or [unchecked or "Within limits."])]
        if then := calibrated.get(gauge):
            late = ", over a year before" * ((diary.day - then).days > _DAYS_BETWEEN_CALIBRATIONS)
            said.append(f"Calibrated {Dialect(us).day(then)}{late}.")
        yield f"Gauge {test.gauge}".strip(), " ".join(said)


def daily_paper(day: Day, project: str) -> Paper:
    log, diary, dialect = day.log, day.diary, Dialect(day.log.unit.us)
    own = [at for at, result in enumerate(log.results) if result.test.date == diary.day]
    results = [log.results[at] for at in own]
    rows, shared = parts.test_facts(log, own[:MOST_LISTED])
    for row in (row for row in rows if row["Test"] in day.would_be):
        row["Remark"] = f"{row['Remark']} Judged again, it would be: {day.would_be[row['Test']]}."
    tests = [result.test for result in results]
    technicians = dict.fromkeys(test.technician for test in tests if test.technician)
    heading = [
        ("Contractor today", diary.contractor),
        ("Technician", diary.technician or ", ".join(list(technicians)[:8])),
        ("Weather", diary.weather or _kept(tests, "weather")),
    ]
    gauges = list(gauge_words(diary, tests, day.counts, dialect.us))
    # A failure that was accepted later was open on the day, though its own row says so.
    decided = {at: d for at, d in log.decisions.items() if d.kind == "voided" or d.day <= diary.day}
    then = replace(log, decisions=decided)
    earlier = [item for item in then.open_items if log.results[item[0]].test.date != diary.day]
    of_today = len(then.open_items) - len(earlier)
    carried = parts.failures_section(
        "Still open from earlier days", then, earlier[-MOST_CARRIED:], day.open_count - of_today
    )
    retested = {log.results[at].test.lot for index in own for at in log.originals.get(index, ())}
    names = {test.lot for test in tests} | retested
    lots = parts.lots_section([lot for lot in log.lots if lot.name in names], "Lots, to this day")
    cautions = ["No tests were made on this day."] * (not own)
    cautions += [f"Only the first {MOST_LISTED:,} tests are listed."] * (len(own) > MOST_LISTED)
    if day.would_be:
        cautions.append(
            f"A curve, count, log or limit has changed since {len(day.would_be):,} of these tests "
            "were judged. Their remarks say what the results would now be."
        )
    basis = parts.basis_pairs(log, results, day.acknowledged)
    facts = {f"Test {row['Test']}": row for row in rows}
    facts["Heading"] = dict([*heading, *gauges]) | {"Narrative": diary.narrative}
    frequencies = parts.frequency_pairs(day.frequencies)
    facts["At the end of the day"] = {"Open failures": f"{day.open_count:,}"} | dict(frequencies)
    facts |= parts.facts_in(carried, "Earlier failure")
    facts["Judged by"] = dict(basis) | {"Cautions": " ".join(shared)}
    facts |= parts.facts_in(lots, "Lot")
    still = parts.failures_counted(day.open_count, then) if day.open_count else "No failures"
    return Paper(
        title="Daily field density report",
        subtitle=", ".join(filter(None, (project, dialect.day(diary.day)))),
        unit=log.unit,
        heading=heading,
        tally=parts.tally_of(parts.verdicts_of(results)),
        outcome=f"{still} open at the end of this day",
        all_closed=not day.open_count,
        sections=[
            Section("", cautions, gauges),
            Section("Narrative", [line for line in diary.narrative.splitlines() if line.strip()]),
            parts.tests_section(rows, shared, log.unit, dated=False),
            carried,
            lots,
            Section("Judged by", pairs=[*basis, *frequencies]),
        ],
        facts=facts,
    )


def _kept(tests: Sequence[FieldTest], word: str) -> str:
    texts = (text for test in tests for heading, text in test.kept if word in heading.casefold())
    return ", ".join(list(dict.fromkeys(texts))[:4])
