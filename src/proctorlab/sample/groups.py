"""USCS (ASTM D2487) and AASHTO (M 145) groups.

Each classifier needs every figure. What is not known is tried on each side of every boundary, and
a group is given only if they all lead to it.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from proctorlab.errors import listed
from proctorlab.findings import Finding
from proctorlab.sample.plasticity import a_line

_NOISE = 1e-9
_ORGANIC_UNDER = 0.75
_FINE_NAMES = {"CL": "lean clay", "CL-ML": "silty clay", "ML": "silt", "CH": "fat clay"}
_FINE_NAMES["MH"] = "elastic silt"
_NEEDS = {
    "fines": "the share passing 0.075 mm",
    "gravel": "the share retained on 4.75 mm",
    "cu": "Cu (from D10, which may take a hydrometer)",
    "cc": "Cc",
    "ll": "the liquid limit",
    "pi": "the plastic limit",
    "p10": "the share passing 2 mm (No. 10)",
    "p40": "the share passing 0.425 mm (No. 40)",
}


class Known(NamedTuple):
    """Percentages are of what passes 75 mm."""

    fines: float | None = None
    gravel: float | None = None
    cu: float | None = None
    cc: float | None = None
    ll: float | None = None
    pi: float | None = None
    """0 for a soil that is not plastic."""
    p10: float | None = None
    p40: float | None = None
    dried_ll: float | None = None


class Group(NamedTuple):
    symbol: str | None = None
    name: str | None = None
    group_index: int | None = None
    reasons: tuple[str, ...] = ()
    possible: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()

    def doubts(self, system: str) -> list[Finding]:
        if not self.needs:
            return []
        what = "group" if not self.symbol else "group's name" if system == "USCS" else "group index"
        could = f" It could be {listed(self.possible, 'or')}." * (1 < len(self.possible) <= 4)
        message = f"The {system} {what} needs {listed(self.needs)}.{could}"
        return [Finding("unclassified", "note", message)]


def _fines_group(ll: float, pi: float) -> tuple[str, str]:
    if pi == 0:
        return "MH" if ll >= 50 else "ML", "The fines are not plastic: silt."
    above = pi >= a_line(ll) - _NOISE
    said = f"PI {pi:g} is {'on or above' if above else 'below'} the A-line ({a_line(ll):.1f}), "
    if ll >= 50:
        return "CH" if above else "MH", f"{said}and LL {ll:g} is 50 or more."
    if above and pi <= 7:
        return "CL-ML" if pi >= 4 else "ML", f"{said}but is {'4 to 7' if pi >= 4 else 'under 4'}."
    return "CL" if above else "ML", f"{said}and LL {ll:g} is under 50."


def _fine_uscs(fines: float, gravel: float, ll: float, pi: float, is_organic: bool) -> Group:
    sand, (symbol, why) = 100 - fines - gravel, _fines_group(ll, pi)
    name, reasons = _FINE_NAMES[symbol], [f"{fines:g} % fines is 50 or more: fine-grained.", why]
    if is_organic:
        name = "organic clay" if symbol[0] == "C" else "organic silt"
        symbol = "OH" if ll >= 50 else "OL"
        reasons.append("Drying takes its LL under 75 % of what it was: organic.")
    is_sandy = sand >= gravel - _NOISE
    more, less, lesser = ("sand", "gravel", gravel) if is_sandy else ("gravel", "sand", sand)
    if 100 - fines >= 30 - _NOISE:
        name = f"{'sandy' if is_sandy else 'gravelly'} {name}"
        name += f" with {less}" * (lesser >= 15 - _NOISE)
    elif 100 - fines >= 15 - _NOISE:
        name += f" with {more}"
    reasons += [f"It has {sand:.4g} % sand and {gravel:g} % gravel."] * (fines <= 85)
    return Group(symbol, name, reasons=tuple(reasons))


def _uscs(
    fines: float, gravel: float, cu: float, cc: float, ll: float, pi: float, dried_ll: float
) -> Group:
    is_organic = 0 < dried_ll < _ORGANIC_UNDER * ll - _NOISE
    if fines >= 50:
        return _fine_uscs(fines, gravel, ll, pi, is_organic)
    sand, (of_fines, why) = 100 - fines - gravel, _fines_group(ll, pi)
    is_gravel = gravel > sand + _NOISE
    main, other, share = ("gravel", "sand", sand) if is_gravel else ("sand", "gravel", gravel)
    letter, least_cu = main[0].upper(), 4 if is_gravel else 6
    reasons = [
        f"{fines:g} % fines is under 50: coarse-grained.",
        f"It has {sand:.4g} % sand and {gravel:g} % gravel: a {main}.",
    ]
    withs = [other] * (share >= 15 - _NOISE)
    if fines > 12:
        kinds = {"CL-ML": ("CM", "silty, clayey")}
        second, word = kinds.get(
            of_fines, ("C", "clayey") if of_fines[0] == "C" else ("M", "silty")
        )
        symbol, name = "-".join(letter + own for own in second), f"{word} {main}"
        withs += ["organic fines"] * is_organic
        reasons += ["Over 12 % fines, they name it.", why]
    else:
        well = cu >= least_cu - _NOISE and 1 - _NOISE <= cc <= 3 + _NOISE
        symbol = letter + ("W" if well else "P")
        name = f"{'well-graded' if well else 'poorly graded'} {main}"
        reasons.append(
            f"Cu {cu:.3g} is {'at least' if cu >= least_cu - _NOISE else 'under'} {least_cu}."
        )
        if cu >= least_cu - _NOISE:
            reasons.append(f"Cc {cc:.3g} is {'within' if well else 'outside'} 1 to 3.")
        if fines >= 5:
            symbol += f"-{letter}{of_fines[0]}"
            withs.insert(
                0, {"CL-ML": "silty clay"}.get(of_fines, "clay" if of_fines[0] == "C" else "silt")
            )
            reasons += ["From 5 to 12 % fines, it takes two symbols.", why]
    return Group(
        symbol, name + f" with {' and '.join(withs)}" * bool(withs), reasons=tuple(reasons)
    )


def _whole(value: float) -> int:
    return math.floor(value + 0.5 + _NOISE)


def _aashto(fines: float, p10: float, p40: float, ll: float, pi: float) -> Group:
    """Its limits are whole numbers, so the figures are rounded first."""
    fines, p10, p40, ll, pi = map(_whole, (fines, p10, p40, ll, pi))
    reasons = [
        f"{fines} % fines is {'over 35: silt or clay' if fines > 35 else '35 or less: granular'}."
    ]
    for symbol, holds, limits in (
        (
            "A-1-a",
            p10 <= 50 and p40 <= 30 and fines <= 15,
            "50 % passes No. 10, 30 % No. 40 and 15 % No. 200",
        ),
        ("A-1-b", p40 <= 50 and fines <= 25, "50 % passes No. 40 and 25 % No. 200"),
    ):
        if holds and pi <= 6:
            return Group(
                symbol, group_index=0, reasons=(*reasons, f"At most {limits}, and PI is 6 or less.")
            )
    if p40 > 50 and fines <= 10 and pi == 0:
        said = "Over 50 % passes No. 40, at most 10 % No. 200, and it is not plastic."
        return Group("A-3", group_index=0, reasons=(*reasons, said))
    number = 4 + (ll > 40) + 2 * (pi > 10)
    reasons.append(f"LL {ll} is {'over 40' if ll > 40 else '40 or less'}." * bool(ll))
    reasons.append(f"PI {pi} is {'over 10' if pi > 10 else '10 or less'}.")
    index = 0.01 * (fines - 15) * (pi - 10)
    if fines <= 35:
        symbol, index = f"A-2-{number}", index * (pi > 10)
    else:
        symbol = f"A-{number}" + ("-5" if pi <= ll - 30 else "-6") * (number == 7)
        reasons += [f"PI is {'at most' if pi <= ll - 30 else 'over'} LL − 30."] * (number == 7)
        # With no liquid limit to be had, the index is nil.
        index = (index + (fines - 35) * (0.2 + 0.005 * (ll - 40))) * bool(ll)
    return Group(symbol, group_index=max(_whole(index), 0), reasons=tuple(filter(None, reasons)))


def _trials(known: Known) -> dict[str, Sequence[float]]:
    fines = known.fines or 0
    most = 100 - (known.gravel or 0)
    sizes = (fines, 30, 31, 50, 51, most, known.p10 or most, known.p40 or most)
    return {
        "gravel": [share * (100 - fines) for share in (0, 0.49, 0.51, 1)],
        "cu": (2, 10),
        "cc": (0.5, 2),
        # A soil that is not plastic often has no liquid limit.
        "ll": (0,) if known.pi == 0 else (22, 40, 45, 55, 90, (known.pi or 0) + 9, 300),
        "pi": (0, 5, 8, 11, 30, 60, (known.ll or 99) - 8),
        "p10": [own for own in sizes if (known.p40 or fines) <= own <= most],
        "p40": [own for own in sizes if fines <= own <= (known.p10 or most)],
        "dried_ll": (0,),
    }


def _agreed(classifier: Callable[..., Group], names: Sequence[str], known: Known) -> Group:
    if known.fines is None:
        return Group(needs=(_NEEDS["fines"],))
    trials, figures = _trials(known), known._asdict()
    choices = [trials[name] if figures[name] is None else [figures[name]] for name in names]
    cases = (dict(zip(names, own, strict=True)) for own in product(*choices))
    found = {tuple(own.values()): classifier(**own) for own in cases if _can_be(own)}
    if not found:
        return Group(needs=("figures that agree with each other",))
    groups = list(found.values())
    symbol, name, index = (
        groups[0][at] if len({own[at] for own in groups}) == 1 else None for at in range(3)
    )
    shared = tuple(own for own in groups[0].reasons if all(own in g.reasons for g in groups))
    needs = (_NEEDS[own] for at, own in enumerate(names) if _matters(found, at))
    possible = tuple(sorted({own.symbol or "" for own in groups}))
    return Group(symbol, name, index if symbol else None, shared, possible, tuple(needs))  # type: ignore[arg-type]


def _can_be(case: Mapping[str, float]) -> bool:
    return (case["pi"] == 0 or 0 < case["pi"] < case["ll"]) and case.get("p40", 0) <= case.get(
        "p10", 0
    )


def _matters(found: Mapping[tuple[float, ...], Group], at: int) -> bool:
    """Whether this figure alone can turn the result."""
    seen: dict[tuple[float, ...], tuple[object, ...]] = {}
    return any(
        seen.setdefault((*case[:at], *case[at + 1 :]), group[:3]) != group[:3]
        for case, group in found.items()
    )


def uscs_of(known: Known) -> Group:
    return _agreed(_uscs, ("fines", "gravel", "cu", "cc", "ll", "pi", "dried_ll"), known)


def aashto_of(known: Known) -> Group:
    return _agreed(_aashto, ("fines", "p10", "p40", "ll", "pi"), known)
