"""Which failures the retests close. In doubt a failure stays open, and the retest says why."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field

from proctorlab.errors import quoted
from proctorlab.field import names
from proctorlab.field.basis import basis_from
from proctorlab.field.compliance import complies
from proctorlab.field.places import is_earlier, tests_apart
from proctorlab.field.results import Result
from proctorlab.field.retests import Links
from proctorlab.field.settling import SAME_PEAK_SHARE
from proctorlab.field.soil_names import are_other_soils
from proctorlab.field.statements import OVERSIZE, PEAK, Statements, figure, overlaid
from proctorlab.field.terms import UNREAD_TERMS, terms_of
from proctorlab.field.wetness import PUMPING
from proctorlab.findings import Finding

CLOSES_NOTHING = "closes-nothing"
_MOST_TRIED = 5


@dataclass(slots=True)
class Closures:
    """Everything here is by a test's index."""

    closed_by: dict[int, int] = field(default_factory=dict)
    superseded: set[int] = field(default_factory=set)
    """Tests that a later one at their spot replaces in a lot's statistics."""
    faults: dict[int, Finding] = field(default_factory=dict)
    lots: dict[int, str] = field(default_factory=dict)
    """For a retest that names no lot, its original's."""
    follows: dict[int, int] = field(default_factory=dict)
    """For a retest that failed too, the first failure at its spot. They are one open item."""


def is_elsewhere(retest: Result, original: Result) -> str:
    # A verdict of format 1 has no terms, and closes what it closed until it is judged again.
    if not retest.terms:
        return ""
    ours, theirs = retest.test.material, original.test.material
    other_soil = f"in {quoted(ours)}, not {quoted(theirs)}" * are_other_soils(ours, theirs)
    return tests_apart(retest.test, original.test) or other_soil


def objection(retest: Result, failure: Result) -> str:
    """Why a retest that passes does not close a failure; nothing, if it does."""
    if apart := is_elsewhere(retest, failure):
        return f"it was made elsewhere ({apart}). Check the place and the number"
    if not retest.terms or failure.verdict == "pass":
        return ""
    if is_earlier(retest.test, failure.test):
        return "by their times it was made first. Check the number, the dates and the times"
    if any(f.code in UNREAD_TERMS and f not in retest.findings for f in failure.findings):
        return "that test's terms were not all understood. Settle those first"
    if not all(_meets(retest, failure, rival) for rival in ((), *failure.rivals)):
        return (
            "it passes only on easier terms, and would fail by that test's peak and limits. If "
            "those were wrong, correct them on that test"
        )
    return ""


def _meets(retest: Result, failure: Result, rival: Statements) -> bool:
    if retest.measured is None or failure.zone is None:
        return retest.measured is not None or failure.measured is None
    if not rival and retest.terms is failure.terms:
        return True
    theirs, known = overlaid(terms_of(failure), rival), failure.reference
    own_mdd, their_mdd = figure(retest.terms, "mdd"), figure(theirs, "mdd")
    same_curve = own_mdd and their_mdd and abs(own_mdd / their_mdd - 1) <= SAME_PEAK_SHARE
    # Stones differ from hole to hole, so on the same curve a retest keeps its own.
    own = (
        [s for s in retest.terms if s.term in OVERSIZE] if figure(retest.terms, "oversize") else []
    )
    if same_curve and (own or figure(retest.terms, "corrected_mdd")):
        stony = (*OVERSIZE, "corrected_mdd", "corrected_omc")
        theirs = (
            *(s for s in theirs if s.term not in stony),
            *(s for s in retest.terms if s.term in stony),
        )
    if known is None or any(f.code in ("no-curve", "wrong-effort") for f in failure.findings):
        theirs = (
            *(s for s in theirs if s.term not in PEAK),
            *(s for s in retest.terms if s.term in PEAK),
        )
        known = retest.reference
    return complies(retest.measured, basis_from(theirs, failure.zone, known))


def close_failures(results: Sequence[Result], links: Links) -> Closures:
    found = Closures(faults=dict(links.faults))
    spots: dict[int, list[int]] = {}
    order: dict[int, tuple[object, ...]] = {}

    def when(index: int, day: datetime.date | None) -> tuple[object, ...]:
        test = results[index].test
        return test.date or day or datetime.date.min, names.natural_order(test.id), test.line, 0

    for retest in links.in_order():
        order.setdefault(retest, when(retest, results[links.originals[retest][0]].test.date))
        for original in links.originals[retest]:
            if apart := is_elsewhere(results[retest], results[original]):
                reason = objection(results[retest], results[original]) or apart
                found.faults[retest] = _fault(results[original], reason)
                continue
            *moment, depth = order.setdefault(original, when(original, None))
            assert isinstance(depth, int)
            order[retest] = max(order[retest], (*moment, depth + 1))
            lot = found.lots.get(original) or results[original].test.lot
            found.lots.setdefault(retest, results[retest].test.lot or lot)
            spot, joining = spots.setdefault(original, [original]), spots.get(retest, [retest])
            spot += joining
            spots.update(dict.fromkeys(joining, spot))
    for spot in {id(spot): spot for spot in spots.values()}.values():
        spot.sort(key=order.__getitem__)
        _close_spot(results, spot, links, found)
        first: dict[object, int] = {}
        for index in spot:
            result, ending = results[index], found.closed_by.get(index)
            is_a_failure = result.verdict != "pass" and not result.test.is_void
            if is_a_failure and first.setdefault(ending, index) != index:
                found.follows[index] = first[ending]
    closers = set(found.closed_by.values())
    # A spot must not count twice in its lot, on the word of a retest that closes nothing.
    found.superseded.update(
        index
        for index, fault in found.faults.items()
        if fault.severity != "note"
        and results[index].verdict == "pass"
        and results[index].terms
        and index not in closers
    )
    return found


def _close_spot(results: Sequence[Result], spot: list[int], links: Links, found: Closures) -> None:
    passes: list[int] = []
    tried_again = False
    for index in reversed(spot):
        result = results[index]
        for retest in passes[: -_MOST_TRIED - 1 : -1] if result.verdict != "pass" else ():
            if not (reason := objection(results[retest], result)):
                found.closed_by[index] = retest
                break
            found.faults[retest] = _fault(result, reason)
        if index in found.closed_by or tried_again or (passes and result.verdict == "pass"):
            found.superseded.add(index)
        if index in links.originals and not result.test.is_void:
            if result.verdict != "pass":
                # One that gives no result leaves the failure in its lot.
                tried_again |= result.verdict == "fail" and all(
                    f.severity != "invalid" for f in result.findings
                )
            elif rival := next(
                (results[i] for i in spot[-_MOST_TRIED * 4 :] if _disputes(results[i], result)),
                None,
            ):
                message = (
                    f"This retest closes nothing: {rival.test.origin} has a copy of it "
                    "that does not pass. Remove whichever copy is out of date."
                )
                found.faults[index] = Finding(CLOSES_NOTHING, "warning", message)
            elif any(finding.code == PUMPING for finding in result.findings):
                message = "This retest closes nothing: its remark says that the fill is still soft."
                found.faults[index] = Finding(CLOSES_NOTHING, "warning", message)
            elif not any(finding.code == CLOSES_NOTHING for finding in result.findings):
                passes.append(index)


def _disputes(other: Result, retest: Result) -> bool:
    """Whether it is another file's copy of this retest, by which it does not pass."""
    ours, theirs = retest.test, other.test
    alike = ours.date == theirs.date or ours.readings == theirs.readings
    namesakes = alike and names.logged_key(ours.id) == names.logged_key(theirs.id)
    is_copy = namesakes and ours.origin != theirs.origin and bool(retest.terms and theirs.retest_of)
    return is_copy and other.verdict != "pass"


def _fault(failure: Result, reason: str) -> Finding:
    message = f"This retest does not close test {quoted(failure.test.id)}: {reason}."
    return Finding(CLOSES_NOTHING, "warning", message)
