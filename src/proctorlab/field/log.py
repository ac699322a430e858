"""Judge a whole log: every test, then retests, lots and frequency."""

import datetime
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from proctorlab.errors import quoted
from proctorlab.field.acceptance import Judge
from proctorlab.field.gauge import check_standard_counts, gauge_findings
from proctorlab.field.lots import Frequency, Lot, frequency_of, lot_of
from proctorlab.field.records import FieldTest, Reference
from proctorlab.field.results import Result
from proctorlab.field.specification import Specification, Zone, name_key
from proctorlab.findings import Finding, worst_first
from proctorlab.lab.curve import Curve
from proctorlab.lab.records import UNKNOWN_SOIL, Soil
from proctorlab.units import Unit, unit_named


@dataclass(frozen=True, slots=True, kw_only=True)
class Log:
    results: tuple[Result, ...]
    retested_by: Mapping[int, str]
    closed_by: Mapping[int, str]
    """By the index of a result: its latest retest, and the passing retest that closes it."""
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
    soil: Soil = UNKNOWN_SOIL,
    units: str = "Mg/m³",
) -> Log:
    """Judge field tests. `units` is for the messages; `soil` serves tests with no reference."""
    tests = list(tests)
    if isinstance(specification, Zone):
        specification = Specification(zones=(specification,))
    unit = unit_named(units, "density")
    peaks = [Reference.of(item) if isinstance(item, Curve) else item for item in references]
    judge_one, counts = Judge(peaks, specification, unit, soil), check_standard_counts(tests)
    results = [
        judge_one(test, gauge_findings(test, counts)) if counts else judge_one(test)
        for test in tests
    ]
    return follow_up(results, specification, unit)


def follow_up(results: list[Result], specification: Specification, unit: Unit) -> Log:
    """Link retests to their failures, and sum up lots and frequency."""
    originals = _link_retests(results)
    retested_by, closed_by = {}, {}
    for index, original in originals.items():
        retested_by[original] = results[index].test.id
        passed = results[index].verdict == "pass"
        earlier: int | None = original
        while passed and earlier is not None and earlier not in closed_by:
            closed_by[earlier] = results[index].test.id
            earlier = originals.get(earlier)
    # Where one failure is retested twice, the retest that passes also settles the one that did not.
    for index, original in originals.items():
        if original in closed_by and retested_by[original] != results[index].test.id:
            closed_by.setdefault(index, closed_by[original])
            retested_by.setdefault(index, retested_by[original])
    made = Counter(
        r.zone.name
        for i, r in enumerate(results)
        if r.zone and r.verdict != "undecided" and not r.test.retest_of
    )
    frequencies = tuple(
        filter(None, (frequency_of(zone, made[zone.name]) for zone in specification.zones))
    )
    lots = _lots(results, originals, retested_by)
    return Log(
        results=tuple(results),
        retested_by=retested_by,
        closed_by={
            index: name for index, name in closed_by.items() if results[index].verdict != "pass"
        },
        lots=lots,
        frequencies=frequencies,
        findings=worst_first(log_findings(specification, frequencies, lots, _references(results))),
        specification=specification,
        unit=unit,
    )


def retest_fault(retest: FieldTest, original: FieldTest | None) -> Finding | None:
    """Why a retest cannot close the test that it names, if it cannot."""
    if original is None or original is retest:
        fault = "which is not among the earlier tests"
    elif retest.date and original.date and retest.date < original.date:
        fault = "which was made after it"
    elif retest.zone and original.zone and name_key(retest.zone) != name_key(original.zone):
        fault = "which is in another zone"
    else:
        return None
    message = (
        f"This retest names test {quoted(retest.retest_of)}, {fault}, so it closes nothing. Check "
        f"the number."
    )
    return Finding("retest-link", "warning", message)


def _link_retests(results: list[Result]) -> dict[int, int]:
    """Each retest's original, by index, in the order that the retests were made."""
    if not any(result.test.retest_of for result in results):
        return {}
    named: dict[str, list[int]] = {}
    for index, result in enumerate(results):
        named.setdefault(name_key(result.test.id), []).append(index)
    retests = [index for index, result in enumerate(results) if result.test.retest_of]
    retests.sort(key=lambda index: results[index].test.date or datetime.date.max)
    originals: dict[int, int] = {}
    for index in retests:
        test = results[index].test
        namesakes = [i for i in named.get(name_key(test.retest_of), [])[:50] if i != index]
        candidates = [i for i in namesakes if len(namesakes) == 1 or results[i].verdict != "pass"]
        fault = retest_fault(test, results[candidates[0]].test if candidates else None)
        if len(candidates) > 1:
            message = (
                f"Several failed tests are called {quoted(test.retest_of)}, so this retest closes "
                f"none. Renumber them."
            )
            fault = Finding("retest-link", "warning", message)
        if fault:
            results[index] = results[index]._replace(
                findings=worst_first((*results[index].findings, fault))
            )
        else:
            originals[index] = candidates[0]
    return originals


def _lots(
    results: list[Result], originals: dict[int, int], retested_by: dict[int, str]
) -> tuple[Lot, ...]:
    names = [result.test.lot for result in results]
    for index, original in originals.items():
        names[index] = names[index] or names[original]
    members: dict[tuple[str, str], list[Result]] = {}
    for index, (name, result) in enumerate(zip(names, results, strict=True)):
        if name and index not in retested_by:
            members.setdefault(
                (name, result.zone.name if result.zone else result.test.zone), []
            ).append(result)
    lots = []
    for (name, zone_name), own in members.items():
        values = [value for result in own if (value := counted_compaction(result)) is not None]
        zone = next((result.zone for result in own if result.zone), Zone(name=zone_name))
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
            f"the "
            f"{frequency.required} tests that its quantity needs. Make "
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
    assumed = dict.fromkeys(r.soil.gs_text for r in references if r.soil.gs is None)
    for text in assumed:
        yield Finding("gs-assumed", "note", f"Saturation and air voids rest on Gs {text}.")
