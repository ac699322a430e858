"""Judge a whole log: every test, then retests, lots and frequency."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from proctorlab.errors import listed
from proctorlab.field.acceptance import Judge
from proctorlab.field.gauge import check_standard_counts, gauge_findings
from proctorlab.field.lots import Frequency, Lot, frequency_of, lot_of
from proctorlab.field.records import FieldTest, Reference
from proctorlab.field.results import Result
from proctorlab.field.retests import Links, held_to, link_retests
from proctorlab.field.specification import Specification, Zone
from proctorlab.findings import Finding, worst_first
from proctorlab.lab.curve import Curve
from proctorlab.units import Unit, unit_named


@dataclass(frozen=True, slots=True, kw_only=True)
class Log:
    results: tuple[Result, ...]
    closed_by: Mapping[int, str]
    """By the index of a result: the passing retest that closes it."""
    lots: tuple[Lot, ...]
    frequencies: tuple[Frequency, ...]
    findings: tuple[Finding, ...]
    """About the log as a whole."""
    specification: Specification
    unit: Unit

    def is_open(self, index: int) -> bool:
        """Whether a test failed or was undecided, and no retest has closed it."""
        return self.results[index].verdict != "pass" and index not in self.closed_by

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
    tests = list(tests)
    if isinstance(specification, Zone):
        specification = Specification(zones=(specification,))
    unit = unit_named(units, "density")
    peaks = [Reference.of(item) if isinstance(item, Curve) else item for item in references]
    judge_one, counts = Judge(peaks, specification, unit), check_standard_counts(tests)
    results = [
        judge_one(test, gauge_findings(test, counts)) if counts else judge_one(test)
        for test in tests
    ]
    for index, original in link_retests(tests, [r.verdict for r in results]).originals.items():
        if (held := held_to(tests[original], tests[index])) != tests[index]:
            tests[index], results[index] = held, judge_one(held, gauge_findings(held, counts))
    log = follow_up(results, specification, unit)
    named = (
        sorted({test.curve for test in tests} - {""}) if len(peaks) == 1 and not peaks[0].id else []
    )
    if len(named) > 1:
        message = (
            f"The log names curves {listed(named)}, but one peak judged them all. Give each "
            f"curve's own."
        )
        return replace(log, findings=(Finding("suspect-curve", "warning", message), *log.findings))
    return log


def follow_up(results: list[Result], specification: Specification, unit: Unit) -> Log:
    """Link retests to their failures, and sum up lots and frequency."""
    links = link_retests(
        [result.test for result in results], [result.verdict for result in results]
    )
    for index, fault in links.faults.items():
        results[index] = results[index]._replace(
            findings=worst_first((*results[index].findings, fault))
        )
    made = Counter(
        r.zone.name for r in results if r.zone and r.verdict != "undecided" and not r.test.retest_of
    )
    frequencies = tuple(
        filter(None, (frequency_of(zone, made[zone.name]) for zone in specification.zones))
    )
    lots = _lots(results, links, specification)
    return Log(
        results=tuple(results),
        closed_by={index: results[by].test.id for index, by in links.closed_by.items()},
        lots=lots,
        frequencies=frequencies,
        findings=worst_first(
            [
                *log_findings(specification, frequencies, lots, _references(results)),
                *_gs_notes(results),
            ]
        ),
        specification=specification,
        unit=unit,
    )


def _lots(results: list[Result], links: Links, specification: Specification) -> tuple[Lot, ...]:
    names = links.lots([result.test for result in results])
    members: dict[tuple[str, str], list[Result]] = {}
    for index, (name, result) in enumerate(zip(names, results, strict=True)):
        if name and index not in links.superseded:
            members.setdefault(
                (name, result.zone.name if result.zone else result.test.zone), []
            ).append(result)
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
            codes = ", ".join(
                dict.fromkeys(f.code for f in reference.curve.findings if f.severity == "warning")
            )
            yield Finding(
                "suspect-curve",
                "warning",
                f"Curve {reference.id} has warnings ({codes}). Read its review.",
            )


def _gs_notes(results: list[Result]) -> Iterable[Finding]:
    kinds = {(id(r.reference), id(r.test.soil)): r for r in results if r.state}
    soils = (result.test.soil_with(result.reference) for result in kinds.values())
    for text in dict.fromkeys(soil.gs_text for soil in soils if soil.gs is None):
        yield Finding("gs-assumed", "note", f"Saturation and air voids rest on Gs {text}.")
