"""From a sample's readings to its results and groups."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from proctorlab.findings import Finding, Status, status_of, worst_first
from proctorlab.sample.grading import ASTM, BRITISH, Fractions, Grading, grading_of
from proctorlab.sample.groups import Group, Known, aashto_of, uscs_of
from proctorlab.sample.plasticity import Plasticity, plasticity_of
from proctorlab.sample.records import Sample
from proctorlab.sample.sieves import name_of
from proctorlab.sample.solids import Stones, gs_of, index_densities, stones_of
from proctorlab.sample.strip import Strip, strip_of

_SAME_FRACTION_PCT = 2.0


@dataclass(frozen=True, slots=True, kw_only=True)
class SampleResult:
    """Whatever was not tested, or could not be believed, is None."""

    sample: Sample
    status: Status
    findings: tuple[Finding, ...]
    grading: Grading | None
    is_british: bool
    fractions: Fractions
    """Parted at the British sizes or at ASTM's, as `is_british` says."""
    known: Known
    """What it was classified by."""
    plasticity: Plasticity
    gs: float | None
    stones: Stones
    min_density_Mg_m3: float | None
    max_density_Mg_m3: float | None
    strip: Strip | None
    uscs: Group
    aashto: Group

    @property
    def id(self) -> str:
        return self.sample.id

    @property
    def doubts(self) -> str:
        """What an export must carry, since it leaves behind the readings that gave cause."""
        return " ".join(own.message for own in self.findings if own.severity != "note")


@lru_cache(maxsize=1024)
def reduce(sample: Sample) -> SampleResult:
    found = list(sample.findings)
    grading, plasticity = grading_of(sample, found), plasticity_of(sample, found)
    finest = {size for size in (0.063, 0.075) if grading and grading.has(size)}
    is_british = finest == {0.063} or (sample.british and finest != {0.075})
    fractions = _fractions(sample, grading, is_british, found)
    known = _known(sample, grading, Fractions() if is_british else fractions, plasticity)
    uscs, aashto = uscs_of(known), aashto_of(known)
    if uscs.name and grading and (grading.passing(ASTM[0]) or 100) < 99.95:
        joint = " and" if " with " in uscs.name else " with"
        uscs = uscs._replace(name=f"{uscs.name}{joint} cobbles")
    gs, stones = gs_of(sample, found), stones_of(sample, found)
    loose, dense = index_densities(sample, known.fines, found)
    strip = strip_of(sample.strip, found)
    if any(own is not None for own in known):
        found += (*uscs.doubts("USCS"), *aashto.doubts("AASHTO"), *_cautions(sample, grading, uscs))
    return SampleResult(
        sample=sample,
        status=status_of(found),
        findings=worst_first(found),
        grading=grading,
        is_british=is_british,
        fractions=fractions,
        known=known,
        plasticity=plasticity,
        gs=gs,
        stones=stones,
        min_density_Mg_m3=loose,
        max_density_Mg_m3=dense,
        strip=strip,
        uscs=uscs,
        aashto=aashto,
    )


def _fractions(
    sample: Sample, grading: Grading | None, is_british: bool, found: list[Finding]
) -> Fractions:
    given = Fractions(None, sample.gravel_pct, sample.sand_pct, sample.fines_pct)
    given = Fractions() if sample.british and not is_british else given
    ours = grading.fractions(BRITISH if is_british else ASTM) if grading else Fractions()
    for name, own, theirs in zip(Fractions._fields, ours, given, strict=True):
        if own is not None and theirs is not None and abs(own - theirs) > _SAME_FRACTION_PCT:
            message = f"The sheet gives {theirs:g} % {name}, but its grading gives {own:.1f} %."
            found.append(Finding("differs-from-sheet", "warning", f"{message} Check both."))
    if sample.sieves and not grading:
        return Fractions()
    parts = [theirs if own is None else own for own, theirs in zip(ours, given, strict=True)]
    total, blanks = sum(filter(None, parts)), parts[1:].count(None)
    if total > 100 + _SAME_FRACTION_PCT or (not (blanks or is_british) and total < 97):
        message = f"Its gravel, sand and fines add up to {total:g} %. Check them."
        found.append(Finding("grading-order", "invalid", message))
        return Fractions()
    if blanks == 1 and not is_british:
        parts[parts.index(None, 1)] = max(100 - total, 0)
    return Fractions(*parts)


def _known(sample: Sample, grading: Grading | None, astm: Fractions, limits: Plasticity) -> Known:
    """Percentages are taken as they are shown, to a tenth."""

    def passing(size: float) -> float | None:
        own = under.passing(size) if under and under.is_known_at(size) else None
        return None if own is None else round(own, 1)

    under = grading and grading.under(ASTM[0])
    fines, finer = passing(ASTM[2]), passing(ASTM[1])
    if fines is None and not sample.british and (sample.fines_pct is not None or not grading):
        fines = astm.fines
    gravel = None if finer is None else round(100 - finer, 1)
    if gravel is None and not (sample.gravel_pct is sample.sand_pct is None):
        gravel = astm.gravel
    # A line drawn between sieves that are far apart is no measure of the curve's shape.
    sizes = [under.size_at(own) for own in (10, 30, 60)] if under else []
    shape = under if under and all(own and under.is_known_at(own) for own in sizes) else None
    return Known(
        fines=fines,
        gravel=gravel if gravel is None or fines is None else min(gravel, 100 - fines),
        cu=shape.cu if shape else sample.cu,
        cc=shape.cc if shape else sample.cc,
        ll=limits.liquid_limit,
        pi=limits.plasticity_index,
        p10=passing(2.0),
        p40=passing(0.425),
        dried_ll=sample.dried_liquid_limit,
    )


def _cautions(sample: Sample, grading: Grading | None, uscs: Group) -> Iterator[Finding]:
    if grading and grading.passing(ASTM[0]) is None and grading.points[0][0] > 4:
        size, passing = grading.points[0]
        message = (
            f"The coarsest sieve, {name_of(size)}, retains {100 - passing:.1f} %. That is taken "
            "to hold no cobbles."
        )
        yield Finding("unclassified", "note", message)
    described = re.search(r"(?i)\b(?:peat|organic)", sample.detail("description"))
    if described and uscs.symbol and sample.dried_liquid_limit is None:
        message = (
            "It is described as organic, but is classified as a mineral soil. Give its liquid "
            "limit after drying in the oven, to tell."
        )
        yield Finding("unclassified", "warning", message)
