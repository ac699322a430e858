"""What the notes state for each curve or soil in a run of lines. One peak never serves two."""

from collections.abc import Sequence
from typing import NamedTuple

from proctorlab.field.earning import UNKNOWN
from proctorlab.field.settling import SAME_PEAK_SHARE
from proctorlab.field.soil_names import are_one_soil
from proctorlab.field.statements import PEAK, Statement, Statements, figure, word
from proctorlab.findings import Finding
from proctorlab.reading.fieldlog.around.scope import Names, Scope, curve_key
from proctorlab.reading.fieldlog.terms.own import Own, has_peak

_MOST_COMPARED = 50
"""Among this many different names, any that has another soil beside it will meet one."""


class ForSoil(NamedTuple):
    statements: Statements
    findings: tuple[Finding, ...] = ()


def _is_other(one: Names, other: Names) -> bool:
    if one.curve and other.curve:
        return curve_key(one.curve) != curve_key(other.curve)
    return bool(one.material and other.material) and not are_one_soil(one.material, other.material)


def _listed(statements: Statements) -> Statements:
    return tuple(statement for statement in statements if statement.source == "table")


def for_each_soil(
    scope: Scope, position: int, lines: Sequence[tuple[Names, Own]]
) -> dict[Names, ForSoil]:
    soils = list(dict.fromkeys(names for names, _ in lines))
    scope.in_use.update(curve_key(names.curve) for names in soils)
    compared = soils[:_MOST_COMPARED]
    found = {names: _stated(scope, position, names, compared) for names in soils}
    needy = list(
        dict.fromkeys(n for n, own in lines if not has_peak(own.statements + _listed(found[n])))
    )
    peaks = ((n, figure(own.statements + _listed(found[n]), "mdd")) for n, own in lines)
    owned = list({(names, mdd): None for names, mdd in peaks if mdd})
    result = {names: ForSoil(statements) for names, statements in found.items()}
    for names in filter(any, needy):
        statements, findings = result[names]
        if not names.curve and any(_is_other(other, names) for other in compared):
            # With several soils, each needs a curve of its own name.
            statements += (Statement("curve", names.material, "above", "its soil"),)
        mdd = figure(statements, "mdd")
        anothers = mdd and any(
            _is_other(other, names) and abs(own / mdd - 1) <= SAME_PEAK_SHARE
            for other, own in owned[: 10 * _MOST_COMPARED]
        )
        shared = any(_is_other(other, names) or not any(other) for other in needy[:_MOST_COMPARED])
        if anothers or shared:
            findings = tuple(_not_borrowed(s.where) for s in statements if s.term == "mdd")[:1]
            statements = tuple(
                s for s in statements if s.source != "heading" or s.term not in (*PEAK, "curve")
            )
        result[names] = ForSoil(statements, findings)
    return result


def _stated(scope: Scope, position: int, names: Names, soils: Sequence[Names]) -> Statements:
    """A line that names no curve has the heading's, unless its soil says otherwise."""
    direct, curve = scope.statements(position, names), scope.curve_at(position)
    if not curve or names.curve or (names.material and has_peak(_listed(direct))):
        return direct
    changes = names.material and any(
        not other.curve and not are_one_soil(names.material, other.material) for other in soils
    )
    excluded = not has_peak(direct) and has_peak(scope.statements(position, Names()))
    if changes or excluded:
        return direct
    return (*curve, *scope.statements(position, names._replace(curve=word(curve, "curve"))))


def _not_borrowed(where: str) -> Finding:
    message = (
        f"The peak in {where} was not used, since the lines name more than one curve or soil. "
        "Say beside it which it is for, and give the others their own."
    )
    return Finding(UNKNOWN, "warning", message)
