"""Judge a whole log: every test, then retests, lots and frequency."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from proctorlab.errors import listed, quoted
from proctorlab.field.acceptance import Judge
from proctorlab.field.basis import Bases
from proctorlab.field.closure import Closures, close_failures
from proctorlab.field.decisions import Decision
from proctorlab.field.drift import check_drift
from proctorlab.field.earning import vouched_for
from proctorlab.field.gauge import check_standard_counts, gauge_findings
from proctorlab.field.lots import Frequency, Lot, frequency_of, lot_of
from proctorlab.field.pairs import Bias, bias_finding, biases
from proctorlab.field.places import tests_apart
from proctorlab.field.plausibility import OtherCurves
from proctorlab.field.records import FieldTest, Reference
from proctorlab.field.results import Result
from proctorlab.field.retests import Links, link_retests
from proctorlab.field.specification import Specification, Zone
from proctorlab.field.terms import curve_named, held_to, soil_of, terms_of
from proctorlab.findings import Finding, first_sentence, worst_first
from proctorlab.lab.curve import Curve
from proctorlab.sample.results import reduce
from proctorlab.sample.strip import MOST_SECTIONS
from proctorlab.units import Unit, unit_named

_MOST_ROUNDS = 3
RECENT = 600
"""How many tests are looked through for drift and pairs."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Log:
    results: tuple[Result, ...]
    closed_by: Mapping[int, str]
    """By the index of a result: the passing retest that closes it."""
    originals: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    """By the index of a retest: those of the tests that it stands for."""
    closers: Mapping[int, int] = field(default_factory=dict)
    """As `closed_by`, with the retest's index in place of its name."""
    follows: Mapping[int, int] = field(default_factory=dict)
    """By the index of a retest that failed too: that of the first failure at its spot."""
    decisions: Mapping[int, Decision] = field(default_factory=dict)
    lots: tuple[Lot, ...]
    frequencies: tuple[Frequency, ...]
    findings: tuple[Finding, ...]
    """About the log as a whole."""
    specification: Specification
    unit: Unit
    biases: tuple[Bias, ...] = ()
    """Of each gauge, against the oven and the holes that were dug beside it."""

    def is_open(self, index: int) -> bool:
        """Whether a test did not pass, and neither a retest nor an engineer has closed it."""
        is_closed = index in self.closed_by or index in self.decisions
        return self.results[index].verdict != "pass" and not is_closed

    def failures(self) -> list[list[int]]:
        """Each test that did not pass, with those of its retests that did not either."""
        items: dict[int, list[int]] = {}
        for index, result in enumerate(self.results):
            if result.verdict != "pass":
                first = self.follows.get(index, index)
                own = items.setdefault(first, [first])
                own += [index] * (index != first)
        return list(items.values())

    @property
    def open_items(self) -> list[list[int]]:
        return [item for item in self.failures() if any(map(self.is_open, item))]

    @property
    def open_results(self) -> list[Result]:
        return [result for index, result in enumerate(self.results) if self.is_open(index)]


def judge(
    tests: Iterable[FieldTest],
    *,
    references: Sequence[Reference | Curve] = (),
    specification: Specification | Zone,
    units: str = "Mg/m³",
) -> Log:
    """Judge field tests. `units` is for the messages."""
    if isinstance(specification, Zone):
        specification = Specification(zones=(specification,))
    peaks = [Reference.of(item) if isinstance(item, Curve) else item for item in references]
    return judge_all(list(tests), peaks, specification, unit_named(units, "density"))


def judge_all(
    tests: list[FieldTest],
    peaks: list[Reference],
    specification: Specification,
    unit: Unit,
    flags: Mapping[str, str] | None = None,
) -> Log:
    """`flags` names the flag that gave each term, where one did."""
    others = OtherCurves(peaks) if len(peaks) > 1 else None
    judge_one = Judge(Bases(peaks, specification, flags=flags), unit, others)
    counts = check_standard_counts(tests)

    def judged(index: int, original: Result | None) -> Result:
        test = tests[index]
        if original is None:
            return judge_one(test, gauge_findings(test, counts) if counts else ())
        held = as_retest_of(original, test)
        return judge_one(held, gauge_findings(test, counts))._replace(test=test)

    results = [judged(index, None) for index in range(len(tests))]
    links = hold_retests(results, judged)
    log = follow_up(vouched_for(results), specification, unit, links)
    log = with_job_checks(log, results)
    if len(peaks) == 1 and not peaks[0].id:
        named = sorted({curve_named(test) or test.material for test in tests} - {""})
        if len(named) > 1:
            message = (
                f"The log names {listed(list(map(quoted, named)))}, but one peak judged them all. "
                "Give each curve's own."
            )
            finding = Finding("suspect-curve", "warning", message)
            return replace(log, findings=(finding, *log.findings))
    return log


def job_checks(results: Sequence[Result], unit: Unit) -> tuple[list[Bias], list[Finding]]:
    """What only shows across tests, in the latest of them."""
    if len(results) > RECENT:
        results = sorted(results, key=lambda result: result.test.date or date.min)[-RECENT:]
    found = biases(results)
    return found, [*check_drift(results), *(bias_finding(bias, unit) for bias in found)]


def with_job_checks(log: Log, results: Sequence[Result]) -> Log:
    """In `results`, a test is a retest only if it says so: a check by sand cone often looks one."""
    found, findings = job_checks(results, log.unit)
    return replace(log, biases=tuple(found), findings=worst_first((*log.findings, *findings)))


def as_retest_of(original: Result, test: FieldTest) -> FieldTest:
    """One made elsewhere may have the wrong number, so it takes nothing from that test."""
    return test if tests_apart(test, original.test) else held_to(original, test)


def hold_retests(results: list[Result], judged: Callable[[int, Result | None], Result]) -> Links:
    """Judge each retest again with its original's terms. That may turn a verdict, and so a link."""
    tests, links = [result.test for result in results], Links()
    for _ in range(_MOST_ROUNDS):
        before, verdicts = links, [result.verdict for result in results]
        links = link_retests(tests, verdicts)
        if links.originals == before.originals:
            break
        for index in before.originals.keys() - links.originals.keys():
            results[index] = judged(index, None)
        for index in links.in_order():
            results[index] = judged(index, results[links.originals[index][0]])
        if all(
            results[index].verdict == verdicts[index]
            for index in before.originals | links.originals
        ):
            break
    return links


def follow_up(
    results: list[Result],
    specification: Specification,
    unit: Unit,
    links: Links | None = None,
    decisions: Mapping[int, Decision] | None = None,
) -> Log:
    """Close failures by their retests, and sum up lots and frequency."""
    links = links or link_retests([r.test for r in results], [r.verdict for r in results])
    closures = close_failures(results, links)
    for index, fault in closures.faults.items():
        found = results[index].findings
        results[index] = results[index]._replace(
            findings=worst_first(dict.fromkeys((*found, fault)))
        )
    for index in links.originals.keys() | links.no_retests:
        named = ", ".join(results[i].test.id for i in links.originals.get(index, ()))
        if named != (test := results[index].test).retest_of:
            results[index] = results[index]._replace(test=replace(test, retest_of=named))
    made = Counter(
        r.zone.name for r in results if r.zone and r.verdict != "undecided" and not r.test.retest_of
    )
    frequencies = tuple(
        filter(None, (frequency_of(zone, made[zone.name]) for zone in specification.zones))
    )
    lots = _lots(results, closures, specification)
    return Log(
        results=tuple(results),
        closed_by={index: results[by].test.id for index, by in closures.closed_by.items()},
        originals={index: tuple(found) for index, found in links.originals.items()},
        closers=closures.closed_by,
        follows=closures.follows,
        decisions=decisions or {},
        lots=lots,
        frequencies=frequencies,
        findings=worst_first(
            [
                *log_findings(specification, frequencies, lots, _references(results)),
                *_gs_notes(results),
                *_strip_notes(results),
            ]
        ),
        specification=specification,
        unit=unit,
    )


def _lots(
    results: list[Result], closures: Closures, specification: Specification
) -> tuple[Lot, ...]:
    members: dict[tuple[str, str], list[Result]] = {}
    for index, result in enumerate(results):
        test = result.test
        name = test.lot or closures.lots.get(index)
        if name and index not in closures.superseded and not (test.findings and test.is_void):
            members.setdefault((name, result.zone.name if result.zone else test.zone), []).append(
                result
            )
    lots = []
    for (name, zone_name), own in members.items():
        values = [value for result in own if (value := counted_compaction(result)) is not None]
        zone = specification.zone_for(zone_name) or Zone(name=zone_name)
        lots.append(lot_of(name, zone, values, len(own) - len(values)))
    return tuple(lots)


def counted_compaction(result: Result) -> float | None:
    """A test's compaction, if it can be believed and so may count towards statistics."""
    believed = result.verdict == "pass" or not any(f.severity == "invalid" for f in result.findings)
    return result.state.relative_compaction_pct if result.state and believed else None


def _references(results: list[Result]) -> list[Reference]:
    return list({id(r.reference): r.reference for r in results if r.reference}.values())


def log_findings(
    specification: Specification,
    frequencies: Sequence[Frequency],
    lots: Sequence[Lot],
    references: Sequence[Reference],
) -> Iterable[Finding]:
    for frequency in (frequency for frequency in frequencies if not frequency.met):
        message = (
            f"{f'Zone {frequency.zone}' if frequency.zone else 'The fill'} has {frequency.made} of "
            f"the {frequency.required} tests that its quantity needs. Make "
            f"{frequency.required - frequency.made} more."
        )
        yield Finding("too-few-tests", "warning", message)
    checked = {frequency.zone for frequency in frequencies}
    for zone in specification.zones:
        if (zone.test_every_m3 or zone.test_every_m2) and zone.name not in checked:
            where = f" in zone {zone.name}" if zone.name else ""
            yield Finding(
                "too-few-tests",
                "note",
                f"The test frequency{where} was not checked: give the quantity placed.",
            )
    for lot in lots:
        rules = specification.zone_for(lot.zone)
        if rules and lot.count < (rules.min_tests_per_lot or 0):
            yield Finding(
                "too-few-tests",
                "warning",
                f"Lot {lot.name} has {lot.count} of the {rules.min_tests_per_lot:g} tests that it "
                f"needs.",
            )
    for reference in references:
        if reference.curve and reference.curve.status == "warning":
            warned = (f.message for f in reference.curve.findings if f.severity == "warning")
            message = f"Curve {reference.id} has warnings. {first_sentence(next(warned, ''))}"
            yield Finding("suspect-curve", "warning", f"{message} Read its review.")
        elif reference.sample and (sample := reduce(reference.sample)).status == "warning":
            message = (
                f"Sample {sample.id} has warnings. {first_sentence(sample.findings[0].message)}"
            )
            yield Finding("suspect-curve", "warning", f"{message} Read its findings.")


def _strip_notes(results: list[Result]) -> Iterable[Finding]:
    lots: dict[str, set[str]] = {}
    for result in results:
        if (own := result.reference) and own.sample and own.sample.strip:
            lots.setdefault(own.id, set()).add(result.test.lot)
    for name in (name for name, own in lots.items() if len(own - {""}) > MOST_SECTIONS):
        message = f"Control strip {name} has served over {MOST_SECTIONS} lots. Build a new one."
        yield Finding("control-strip", "warning", message)


def _gs_notes(results: list[Result]) -> Iterable[Finding]:
    kinds = {(id(r.reference), id(r.terms)): r for r in results if r.state}
    soils = (soil_of(terms_of(result), result.reference) for result in kinds.values())
    for text in dict.fromkeys(soil.gs_text for soil in soils if soil.gs is None):
        yield Finding("gs-assumed", "note", f"Saturation and air voids rest on Gs {text}.")
