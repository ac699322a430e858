"""What a compaction test takes from its sample, and what a sample says before it is compacted."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from proctorlab import soils
from proctorlab.findings import Finding, first_sentence
from proctorlab.lab import estimates
from proctorlab.lab.methods import METHODS, Effort, Method
from proctorlab.lab.oversize import Oversize
from proctorlab.lab.records import CompactionTest, Peak
from proctorlab.sample.joining import names_by_place
from proctorlab.sample.records import Sample

if TYPE_CHECKING:
    from proctorlab.sample.results import SampleResult

# By each of `Soil`'s figures: its title, and how far the worksheet's may be from the sample's.
_COMPARED = {
    "gs": ("Gs", 0.03),
    "liquid_limit": ("LL", 2),
    "plasticity_index": ("PI", 2),
    "fines_pct": ("% fines", 3),
    "uscs": ("USCS group", 0),
    "aashto": ("AASHTO group", 0),
}
_SAME_OVERSIZE_PCT = 5.0
_SAME_SIEVE = 1.1
_SERIES = ("d698", "t99", "bs-light", "as-standard")
"""A heavy test has the moulds, and so the limits, of its light one."""
_NUMBERED = re.compile(r" \(\d+\)$")
SPECIMEN_STEPS_PCT = (-4, -2, 0, 2, 4)


def _key(name: str) -> str:
    return "".join(name.casefold().split())


def names_of(test: CompactionTest) -> list[str]:
    """Those that its sample may have, likeliest first. A copy from another job keeps its own."""
    placed = names_by_place(*map(test.detail, ("sample", "location", "depth")))
    names = (*placed[::-1], test.detail("sample"), test.id, test.sample.id if test.sample else "")
    plain = (own for name in names for own in (name, _NUMBERED.sub("", name)))
    return [] if test.detail("copied_from") else list(dict.fromkeys(filter(None, plain)))


def is_of(test: CompactionTest, sample: Sample) -> bool:
    """By its name, unless they were taken from different places."""
    places = (_key(own.detail("location")) for own in (test, sample))
    is_elsewhere = len(set(filter(None, places))) > 1 and not is_tied(test, sample.id)
    return _key(sample.id) in map(_key, names_of(test)) and not is_elsewhere


def is_tied(test: CompactionTest, name: str) -> bool:
    return test.sample is not None and test.sample.id == name


def retained_on(result: "SampleResult", sieve_mm: float) -> float | None:
    """From the oversize's own weighings if they were made on that sieve, or else the grading."""
    own, grading = result.sample.oversize_sieve_mm or sieve_mm, result.grading
    if result.stones.retained_pct is not None and 1 / _SAME_SIEVE < own / sieve_mm < _SAME_SIEVE:
        return result.stones.retained_pct
    passing = grading.passing(sieve_mm) if grading and grading.is_known_at(sieve_mm) else None
    return None if passing is None else 100 - passing


def _sieve_of(test: CompactionTest, sample: Sample) -> float | None:
    method, own = test.method, test.soil.oversize
    return (own and own.sieve_mm) or (method and method.sieve_mm) or sample.oversize_sieve_mm


def with_its_sample(test: CompactionTest) -> CompactionTest:
    """What the worksheet gives stands. Its sample fills the blanks, and checks the rest."""
    from proctorlab.sample.results import reduce

    assert test.sample
    if any(finding.code == "from-sample" for finding in test.findings):
        return test  # It is a curve's own test, which has been through here.
    result, soil, found = reduce(test.sample), test.soil, list[Finding]()
    limits = result.plasticity
    theirs = {
        "gs": result.gs,
        "liquid_limit": limits.liquid_limit if (limits.liquid_limit or 0) <= 900 else None,
        "plasticity_index": limits.plasticity_index if (limits.liquid_limit or 0) <= 900 else None,
        "fines_pct": result.known.fines,
        "uscs": result.uscs.symbol,
        "aashto": result.aashto.symbol,
    }
    measured = result.gs is not None and not test.sample.gs_assumed
    if soil.gs_assumed and measured:
        soil = replace(soil, gs=None)
    for name, (title, within) in _COMPARED.items():
        ours, own = getattr(soil, name), theirs[name]
        if ours is None or own is None or (name == "gs" and not measured):
            continue
        if ours != own if isinstance(own, str) else abs(ours - own) > within + 1e-9:
            shown = (value if isinstance(value, str) else f"{value:.3g}" for value in (ours, own))
            found.append(_differs(title, *shown))
    taken: dict[str, Any] = {n: own for n, own in theirs.items() if getattr(soil, n) is None}
    liquid = taken.get("liquid_limit") or soil.liquid_limit or 900
    if (taken.get("plasticity_index") or soil.plasticity_index or 0) > liquid:
        taken |= {"plasticity_index": soil.plasticity_index, "liquid_limit": soil.liquid_limit}
    assumed = not measured and result.gs is not None if "gs" in taken else soil.gs_assumed
    soil = replace(soil, **taken, gs_assumed=assumed, oversize=_oversize(test, result, found))
    found += _of_the_sample(test, result, soil != test.soil)
    return replace(test, soil=soil, findings=tuple(dict.fromkeys((*test.findings, *found))))


def _differs(title: str, ours: str, theirs: str) -> Finding:
    message = (
        f"The worksheet gives {title} {ours}, which was used; the sample's own test gives "
        f"{theirs}. Correct it, or leave it blank to take the sample's."
    )
    return Finding("differs-from-sample", "warning", message)


def _oversize(
    test: CompactionTest, result: "SampleResult", found: list[Finding]
) -> Oversize | None:
    own, stones, sieve = test.soil.oversize, result.stones, _sieve_of(test, result.sample)
    share = retained_on(result, sieve) if sieve else stones.retained_pct
    if own is None and share is None:
        gravel = retained_on(result, 4.75)
        if gravel and gravel > 5 and not sieve:
            message = (
                f"The sample has {gravel:.0f} % on 4.75 mm, but the method's sieve is not known, "
                "so nothing was corrected for oversize. Name the method with its letter or mould."
            )
            is_ours = not test.detail("LOCA_ID")
            found.append(Finding("oversize-sieve", "warning" if is_ours else "note", message))
        return None
    # Two parts of one stony sample differ, and the more so the more stones there are.
    if (
        own
        and share is not None
        and abs(own.retained_pct - share) > max(_SAME_OVERSIZE_PCT, share / 4)
    ):
        found.append(_differs("oversize", f"{own.retained_pct:.3g} %", f"{share:.3g} %"))
    own = own or Oversize(retained_pct=min(round(share or 0, 1), 99), sieve_mm=sieve)
    water = stones.water_pct if own.water_content_pct is None else own.water_content_pct
    return replace(own, gs=own.gs or stones.gs, water_content_pct=water)


def _of_the_sample(test: CompactionTest, result: "SampleResult", gave: bool) -> Iterator[Finding]:
    doubts = [f.message for f in result.findings if f.severity != "note"]
    if gave:
        message = f"What the worksheet does not say of the soil is from sample {result.id}."
        yield Finding("from-sample", "note", message)
    if doubts:
        message = f"Sample {result.id} is in doubt. {first_sentence(doubts[0])} Read its findings."
        yield Finding("from-sample", "note" if test.detail("LOCA_ID") else "warning", message)


class Suiting(NamedTuple):
    method: Method
    retained_pct: float
    is_allowed: bool


def methods_for(result: "SampleResult") -> list[Suiting]:
    """Each mould whose sieve the grading covers."""
    found = []
    on_20 = retained_on(result, 20) or 0
    for method in (own for own in METHODS.values() if own.key.rpartition("-")[0] in _SERIES):
        share = retained_on(result, method.sieve_mm) if method.sieve_mm else None
        if (
            share is not None
            and method.most_retained_pct
            and (result.grading or result.sample.oversize_sieve_mm)
        ):
            is_zone_x = method.key.startswith("bs-") and on_20 > 30
            found.append(
                Suiting(
                    method, share, round(share, 1) <= method.most_retained_pct and not is_zone_x
                )
            )
    return found


class Expected(NamedTuple):
    effort: Effort
    peak: Peak
    basis: str

    @property
    def specimens_pct(self) -> list[int]:
        waters = (round(self.peak.optimum_water_content_pct) + step for step in SPECIMEN_STEPS_PCT)
        return [water for water in waters if water > 0]


def expected_of(result: "SampleResult") -> list[Expected]:
    """From the limits where their rule holds, and otherwise the middle of the group's range."""
    known, symbol = result.known, result.uscs.symbol
    is_fine = known.fines is None or known.fines >= estimates.LEAST_FINES_PCT
    if (
        known.ll
        and known.pi
        and is_fine
        and estimates.in_range(known.ll, known.pi)
        and symbol not in ("OL", "OH")
    ):
        basis = "from LL and PI" + ", if it has little sand" * (known.fines is None)
        peaks = (
            (effort, own.estimate(known.ll, known.pi))
            for effort, own in estimates.CORRELATIONS.items()
        )
        return [
            Expected(effort, Peak(max_dry_density_Mg_m3=mdd, optimum_water_content_pct=omc), basis)
            for effort, (mdd, omc) in peaks
        ]
    if symbol and (typical := soils.typical_of(symbol)):
        mdd, omc = sum(typical.mdd_Mg_m3) / 2, sum(typical.omc_pct) / 2
        peak = Peak(max_dry_density_Mg_m3=mdd, optimum_water_content_pct=omc)
        return [Expected("standard", peak, f"the middle of the usual range for {symbol}")]
    return []
