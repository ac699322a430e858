"""A pass must be earned: what holds back a test that meets its limits."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from proctorlab.field.basis import Basis
from proctorlab.field.compliance import complies
from proctorlab.field.records import FieldTest
from proctorlab.field.reduction import Measured
from proctorlab.field.results import Result, State, Verdict, undecided
from proctorlab.field.settling import SAME_PEAK_SHARE
from proctorlab.field.specification import NO_REQUIREMENTS
from proctorlab.field.statements import DRY_LIMIT, OF_THE_JOB, PEAK, WET_LIMIT, Statements, group_of
from proctorlab.field.term_words import disagreement_words
from proctorlab.field.terms import UNREAD_TERMS
from proctorlab.findings import Finding, worst_first
from proctorlab.numerals import rounded_to
from proctorlab.units import Unit

UNKNOWN = "unknown-text"
UNREAD_REMARK = "unread-remark"
# What a reader can leave unread, and the terms that make up for it if the job states them.
DOUBTS: dict[str, tuple[str, ...]] = {
    "not-understood": (),
    "log-says": (),
    UNREAD_REMARK: (),
    "unread-limits": (*DRY_LIMIT, *WET_LIMIT),
    "unread-requirement": ("min_compaction_pct", "min_relative_density_pct", "max_air_voids_pct"),
}
NOT_UNDERSTOOD = (*UNREAD_TERMS, UNREAD_REMARK, UNKNOWN)
_TOO_DENSE = 1.03
_SAME_COMPACTION_PCT = 0.6
_SAME_WATER_PCT = 0.3
_SAME_AIR_PCT = 1.5


def weighed(finding: Finding, terms: Statements, would_pass: bool) -> Finding:
    """A doubt keeps a test from passing; on one that does not pass anyway, it is a warning."""
    if (cures := DOUBTS.get(finding.code)) is None:
        return finding
    if finding.code == UNREAD_REMARK and not would_pass:
        return replace(finding, severity="note")  # It most likely tells of the failure.
    cured = any(s.term in cures and s.source in OF_THE_JOB for s in terms)
    return replace(finding, severity="invalid" if would_pass and not cured else "warning")


def rival_findings(
    measured: Measured, basis: Basis, would_pass: bool, unit: Unit
) -> Iterator[Finding]:
    """Judge the test again by each statement that was outranked."""
    held = doubted = False
    for said, force, other in basis.rivals:
        turns = would_pass and not complies(measured, other)
        alone = len({group_of(statement.term) for statement in said}) == 1
        is_possible = said[0].source == "possible"
        disputed = alone and force != "weak" and not is_possible and said[0].source != "hint"
        if is_possible and not (turns or doubted):
            # It changes no verdict, but the figure or the failure may be the wrong one.
            is_a_peak = said[0].term == "mdd" and _far_apart(basis.terms, said[:1])
            eases = not would_pass and complies(measured, other) and not complies(measured, basis)
            doubted = disputed = is_a_peak or eases
        if (turns and not held) or (disputed and not turns and _far_apart(basis.terms, said)):
            ours, theirs = disagreement_words(basis.terms, said, unit)
            if not turns:
                message = f"{ours} was used, and not {theirs}. Check which is right."
                yield Finding("differs-from-sheet", "warning", message)
                continue
            message = f"The test passes by {ours}, but not by {theirs}."
            if force == "weak" and not (said[0].term in PEAK and _is_too_dense(measured, basis)):
                yield Finding("differs-from-sheet", "warning", f"{message} Check which is meant.")
            else:
                held = True
                yield undecided("terms-conflict", f"{message} Correct or remove the wrong one.")


def _is_too_dense(measured: Measured, basis: Basis) -> bool:
    """So far over its peak that the other one is the likelier."""
    peak = basis.reference and basis.reference.max_dry_density_Mg_m3
    return bool(peak and measured.dry_density_Mg_m3 > _TOO_DENSE * peak)


def _far_apart(terms: Statements, rival: Statements) -> bool:
    """More than a peak's rounding."""
    ours = {statement.term: statement.value for statement in terms}
    for term, value, _, _ in rival:
        own = ours.get(term)
        if isinstance(value, str) or isinstance(own, str) or own is None:
            apart = own != value and not term.endswith("effort")
        else:
            slack = {"mdd": SAME_PEAK_SHARE * own, "omc": 0.5}.get(term[-3:], 0)
            apart = abs(own - value) > slack + 1e-9
        if apart:
            return True
    return False


def has_own_figures(test: FieldTest, measured: Measured) -> bool:
    own = test.stated_compaction_pct, test.stated_from_optimum_pct, test.stated_air_voids_pct
    return own != (None, None, None) or measured.own_dry_density_Mg_m3 is not None


def own_figure_findings(
    test: FieldTest, measured: Measured, state: State, basis: Basis, would_pass: bool, unit: Unit
) -> Iterator[Finding]:
    """The log's own results beside ours. A pass needs both."""
    zone = basis.zone or NO_REQUIREMENTS
    stated, ours = test.stated_compaction_pct, state.relative_compaction_pct
    if stated and ours is not None:
        shown = rounded_to(stated, zone.rounding)
        outside = not (zone.min_compaction_pct or 0) <= shown <= (zone.max_compaction_pct or shown)
        if (outside and would_pass) or abs(stated - ours) > _SAME_COMPACTION_PCT:
            said = f"The log gives {stated:g} % compaction, but its readings give {ours:.1f} %."
            yield _differs(said, outside and would_pass)
    stated, ours = test.stated_from_optimum_pct, state.water_from_optimum_pct
    # Some logs count dry of optimum as positive, so only the size is compared.
    if stated is not None and ours is not None and abs(abs(stated) - abs(ours)) > _SAME_WATER_PCT:
        dry, wet = zone.water_limits_about(state.optimum_water_content_pct or 0)
        outside = (dry is not None and stated < dry) or (wet is not None and stated > wet)
        said = f"The log gives {stated:+g} from optimum, but its readings give {ours:+.1f}."
        yield _differs(said, outside and would_pass)
    stated, ours = test.stated_air_voids_pct, state.air_voids_pct
    if stated is not None and ours is not None:
        outside = would_pass and rounded_to(stated, zone.rounding) > (zone.max_air_voids_pct or 100)
        if outside or abs(stated - ours) > _SAME_AIR_PCT:
            said = f"The log gives {stated:g} % air voids, but its readings give {ours:.1f} %."
            yield _differs(said, outside)
    own = measured.own_dry_density_Mg_m3
    if own and would_pass and not complies(measured._replace(dry_density_Mg_m3=own), basis):
        said = (
            f"The log gives a dry density of {unit.show(own)}, but its readings give "
            f"{unit.show(measured.dry_density_Mg_m3)}."
        )
        yield _differs(said, True)


def _differs(said: str, holds_back: bool) -> Finding:
    if not holds_back:
        return Finding("differs-from-sheet", "warning", said)
    cure = "By the log's figure the test fails. Find out which is right, and correct the log."
    return undecided("differs-from-sheet", f"{said} {cure}")


def own_verdict_finding(
    stated: str | None, verdict: Verdict, state: State | None
) -> Finding | None:
    if stated in (None, verdict) or verdict == "undecided":
        return None
    if verdict == "fail" and stated != "pass":
        return None
    if verdict == "fail":
        message = (
            f"The log says {stated}, but the verdict here is fail. Check that the requirements "
            "are the same."
        )
        return Finding("differs-from-sheet", "warning", message)
    compaction = state and state.relative_compaction_pct
    message = (
        f"The log's own verdict is {stated}, yet the test meets every requirement that is stated"
        f"{f', at {compaction:.1f} %' if compaction else ''}. Add the requirement that it failed, "
        "correct the log, or retest."
    )
    return undecided("log-says", message)


def can_be_set_aside(test: FieldTest) -> bool:
    return set_aside(test) != test


def set_aside(test: FieldTest) -> FieldTest:
    """The test once someone has checked what its log left in doubt. The doubts stay on record."""
    doubts = [finding for finding in test.findings if finding.code in (*DOUBTS, UNKNOWN)]
    unsure = [statement for statement in test.stated if statement.source == "hint"]
    said = [f"{finding.message.partition('. ')[0]}." for finding in doubts]
    said += [f"{statement.value} in {statement.where}." for statement in unsure]
    return replace(
        test,
        findings=tuple(finding for finding in test.findings if finding not in doubts),
        stated=tuple(statement for statement in test.stated if statement not in unsure),
        kept=(*test.kept, *[("Checked and set aside", " ".join(said))] * bool(said)),
    )


def not_understood(tests: Iterable[Sequence[Finding]]) -> list[tuple[Finding, int]]:
    """Each thing that was left unread, once, with how many tests it touches; the worst first."""
    counts = Counter(f for findings in tests for f in findings if f.code in NOT_UNDERSTOOD)
    merged: dict[str, tuple[Finding, int]] = {}
    for finding in worst_first(counts):
        worst, count = merged.get(finding.message, (finding, 0))
        merged[finding.message] = worst, count + counts[finding]
    return [(finding, count) for finding, count in merged.values() if finding.severity != "note"]


def vouched_for(results: Sequence[Result]) -> list[Result]:
    """Text of unknown meaning is only noted on a sheet whose own verdicts all agree with ours."""
    doubted = {r.test.origin for r in results if r.test.stated_verdict != r.verdict}
    return [
        result
        if result.test.origin in doubted or not any(f.code == UNKNOWN for f in result.findings)
        else result._replace(
            findings=worst_first(
                replace(f, severity="note") if f.code == UNKNOWN else f for f in result.findings
            )
        )
        for result in results
    ]
