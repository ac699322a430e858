"""Settle a test's terms from all that was stated. Nothing else chooses between two statements."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from proctorlab.field.statements import (
    OF_THE_JOB,
    ORDER,
    PEAK,
    Source,
    Statement,
    Statements,
    figure,
    group_of,
    word,
)
from proctorlab.lab.method_names import method_spelled

Force = Literal["equal", "binding", "weak"]
"""What an outranked statement can still do. If the verdict would differ by it, an `equal` one
leaves a pass or a failure undecided, a `binding` one a pass, and a `weak` one draws a warning."""

_FORCE: dict[Source, Force] = {
    "table": "binding",
    "possible": "binding",
    "hint": "binding",
    "heading": "weak",
    "above": "weak",
}
SAME_PEAK_SHARE = 0.005
_SAME_OVERSIZE_PCT = 1.0
_CORRECTED = ("corrected_mdd", "corrected_omc")
_ONLY_DESCRIBE = ("curve", "zone", "gs", "uscs", "oversize_sieve")
_RANK = {source: rank for rank, source in enumerate(ORDER)}


class Rival(NamedTuple):
    statements: Statements
    force: Force


class Settled(NamedTuple):
    terms: Statements
    rivals: tuple[Rival, ...]


def settle(statements: Iterable[Statement]) -> Settled:
    """For each term, the first source in `ORDER` governs; others that differ are its rivals."""
    groups: dict[tuple[str, ...], list[Statement]] = {}
    for statement in sorted(_with_least_density(statements), key=lambda own: _RANK[own.source]):
        groups.setdefault(group_of(statement.term), []).append(statement)
    terms: list[Statement] = []
    rivals: list[Rival] = []
    for group in sorted(groups, key=lambda group: group == PEAK):
        options = list(_options(groups[group]))
        if group == PEAK:
            terms += () if word(terms, "effort") else _effort_asked(options)
            hints = [option for option in options if option[0].source == "hint"]
            if sure := options[: len(options) - len(hints)]:
                sure = _peaks(sure, word(terms, "effort"), groups.get(("oversize",), []))
            options = sure + [hint for hint in hints if figure(hint, "mdd")]
        if not options or options[0][0].source == "hint":
            rivals += [Rival(o, "binding") for o in options if group[0] not in _ONLY_DESCRIBE]
            continue
        terms += options[0]
        if group[0] not in _ONLY_DESCRIBE:
            rivals += _rivals(options)
    return Settled(tuple(terms), tuple(rivals))


def _with_least_density(statements: Iterable[Statement]) -> Iterator[Statement]:
    """A log's "minimum dry density" may be what it requires. No fill is under its loosest state."""
    for statement in statements:
        yield statement
        if statement.term == "min_density" and statement.source not in OF_THE_JOB:
            yield statement._replace(term="min_dry_density_Mg_m3", source="hint")


def _options(statements: list[Statement]) -> Iterator[Statements]:
    """Each source's account. One that gives two peaks, or two limits, gives two accounts."""
    by_source: dict[Source, dict[str, list[Statement]]] = {}
    for statement in statements:
        by_source.setdefault(statement.source, {}).setdefault(statement.term, []).append(statement)
    for by_term in by_source.values():
        for index in range(max(map(len, by_term.values()))):
            yield tuple(said[index] if index < len(said) else said[0] for said in by_term.values())


def _values(option: Statements) -> dict[str, float | str]:
    return {s.term: round(s.value, 9) if isinstance(s.value, float) else s.value for s in option}


def _rivals(options: list[Statements]) -> Iterator[Rival]:
    governing = options[0][0].source
    own = next((o[0].source for o in options if o[0].source not in OF_THE_JOB), None)
    seen = [_values(options[0])]
    for option in options[1:]:
        source = option[0].source
        force = _FORCE.get(source)
        if source == governing:
            force = "equal"
        elif source in OF_THE_JOB or (source == own != governing and source != "above"):
            force = "binding"  # The job outranks the log, but may not pass what the log fails.
        if force and _values(option) not in seen:
            seen.append(_values(option))
            yield Rival(option, force)


def _peaks(options: list[Statements], effort: str, oversize: list[Statement]) -> list[Statements]:
    """Whole peaks, best first, each completed by the sources that speak of the same curve."""
    anchors = [o for o in options if figure(o, "mdd") or figure(o, "corrected_mdd")]
    if not anchors:
        return options[:1]
    wanted = method.effort if (method := method_spelled(effort)) else None
    suited = [o for o in anchors if _effort_of(o) == wanted and o[0].source == anchors[0][0].source]
    if wanted and suited:
        anchors = [o for o in anchors if _effort_of(o) in (wanted, None)]
    peaks = [_completed(anchor, options) for anchor in anchors]
    # An optimum that stands alone disputes the governing peak's.
    peaks += [
        (*option, *(s for s in peaks[0] if s.term not in _values(option)))
        for option in options
        if option not in anchors and not figure(option, "mdd") and figure(option, "omc")
    ]
    if _corrected_for_other_stones(peaks[0], oversize):
        ours = tuple(s for s in peaks[0] if s.term not in _CORRECTED)
        theirs = sorted(peaks[0], key=lambda s: s.term not in _CORRECTED)
        peaks = [ours, tuple(s._replace(source="possible") for s in theirs), *peaks[1:]]
    return peaks


def _effort_asked(options: list[Statements]) -> Statements:
    """A method named with no peak, where the curve is by another, is the one that is required."""
    peak = next((o for o in options if figure(o, "mdd")), ())
    for option in options if _effort_of(peak) else ():
        if not figure(option, "mdd") and _effort_of(option) not in (None, _effort_of(peak)):
            [said] = (s for s in option if s.term == "peak_effort")
            return (said._replace(term="effort"),)
    return ()


def _effort_of(option: Statements) -> str | None:
    method = method_spelled(word(option, "peak_effort"))
    return method.effort if method else None


def _near(one: float, other: float) -> bool:
    return abs(one / other - 1) <= SAME_PEAK_SHARE


def _completed(anchor: Statements, options: list[Statements]) -> Statements:
    """The anchor's own densities come first, so that it names the peak's source."""
    found = {s.term: s for s in anchor if s.term.endswith("mdd")}
    found |= {s.term: s for s in anchor if s.term == "peak_effort"}
    source = anchor[0].source
    for option in options:
        if option is not anchor and option[0].source == source:
            continue
        mdd, known = figure(option, "mdd"), figure(found.values(), "mdd")
        corrected = figure(option, "corrected_mdd")
        own_correction = figure(found.values(), "corrected_mdd")
        if option is anchor:
            same_curve = True
        elif known and mdd:
            same_curve = _near(mdd, known) or bool(corrected and _near(corrected, known))
        elif known and corrected:
            same_curve = corrected > known or _near(corrected, known)
        else:
            same_curve = not (mdd and own_correction) or mdd <= own_correction * 1.005
        outranks = _RANK[option[0].source] < _RANK[source]
        if same_curve and not (outranks and mdd and known and option[0].source in OF_THE_JOB):
            for statement in option:
                other_correction = own_correction and corrected and option is not anchor
                if not (statement.term in _CORRECTED and other_correction):
                    found.setdefault(statement.term, statement)
    return tuple(found.values())


def _corrected_for_other_stones(peak: Statements, oversize: list[Statement]) -> bool:
    """Whether the laboratory corrected for one share of oversize, and the test has another."""
    correction = next((s for s in peak if s.term == "corrected_mdd"), None)
    if correction is None or not oversize or not figure(peak, "mdd"):
        return False
    own = figure((s for s in oversize if s.source == correction.source), "oversize")
    return (
        own is not None
        and oversize[0].source != correction.source
        and abs(float(oversize[0].value) - own) > _SAME_OVERSIZE_PCT
    )
