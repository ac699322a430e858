"""One sample, from tests that come on several sheets or on several days."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from typing import Any

from proctorlab.errors import quoted
from proctorlab.findings import Finding
from proctorlab.sample.grading import is_same_sieve
from proctorlab.sample.records import MOST_LINES, Sample, Sieve

_BLANK = Sample()
_OF_NO_TEST = ("id", "details", "source", "findings", "density_unit", "british")
_ONLY_QUALIFY = ("cumulative", "washed", "gs_assumed")
_RESULTS = [own.name for own in fields(Sample) if own.name not in _OF_NO_TEST]
# Fields that stand or fall together when a test is corrected. Any other stands alone.
_TESTS = [
    names.split()
    for names in (
        "cumulative washed dry_mass_g moist_mass_g moist_water_pct washed_mass_g pan_g",
        "gravel_pct sand_pct fines_pct cu cc",
        "liquid liquid_limit",
        "plastic plastic_limit non_plastic plasticity_index",
        "flasks gs gs_assumed",
        "oversize_sieve_mm oversize_wet_g oversize_dry_g oversize_water_pct undersize_wet_g "
        "undersize_dry_g undersize_water_pct oversize_pct",
        "stones_dry_g stones_ssd_g stones_submerged_g stones_gs absorption_pct",
        "loose_g loose_cm3 min_density_Mg_m3",
        "dense_g dense_cm3 max_density_Mg_m3",
    )
]
_FINEST_SIEVE_MM = 0.076


def _given(sample: Sample) -> dict[str, Any]:
    return {n: own for n in _RESULTS if (own := getattr(sample, n)) != getattr(_BLANK, n)}


def holds_results(sample: Sample) -> bool:
    is_spoiled = any(finding.severity == "invalid" for finding in sample.findings)
    return is_spoiled or bool(_given(sample).keys() - _ONLY_QUALIFY)


def has_readings(sample: Sample) -> bool:
    return bool(len(sample.sieves) > 3 or sample.liquid or sample.flasks or sample.strip)


def _is_weighed(sieves: Iterable[Sieve]) -> bool:
    return any(own.retained_g is not None for own in sieves)


def _both_gradings(one: Sequence[Sieve], other: Sequence[Sieve]) -> tuple[Sieve, ...] | None:
    """A hydrometer's points, or a washing on one sieve, add to a sieve analysis."""
    main, more = sorted(
        (one, other),
        key=lambda own: (_is_weighed(own), max(s.size_mm for s in own), len(own)),
        reverse=True,
    )
    is_an_addition = len(more) == 1 or all(own.size_mm < _FINEST_SIEVE_MM for own in more)
    if _is_weighed(more) or not is_an_addition or len(main) + len(more) > MOST_LINES:
        return None
    found = list(main)
    for own in more:
        at = next((n for n, s in enumerate(main) if is_same_sieve(s.size_mm, own.size_mm)), None)
        if at is None:
            found.append(own)
        elif main[at].passing_pct is None:
            found[at] = replace(main[at], passing_pct=own.passing_pct)
        elif abs((main[at].passing_pct or 0) - (own.passing_pct or 0)) > 0.5:
            return None
    return tuple(found)


def _clashes(ours: dict[str, Any], theirs: dict[str, Any]) -> set[str]:
    found = {name for name in ours.keys() & theirs.keys() if ours[name] != theirs[name]}
    for one, other in ((ours, theirs), (theirs, ours)):
        is_plastic = other.keys() & {"plastic", "plastic_limit"} and "non_plastic" not in other
        found |= {"non_plastic"} if "non_plastic" in one and is_plastic else set()
    return found


def are_apart(one: Sample, other: Sample) -> bool:
    """Every borehole has its own U1, so a name alone does not make two samples one."""
    return any(a and b and a != b for a, b in zip(_place(one), _place(other), strict=True))


def _place(sample: Sample) -> tuple[str, str]:
    depth = re.search(r"\d{1,6}(?:[.,]\d+)?", sample.detail("depth"))
    top = f"{float(depth[0].replace(',', '.')):g}" if depth else ""
    return re.sub(r"[\W_]", "", sample.detail("location").casefold()), top


def names_by_place(name: str, location: str, depth: str) -> list[str]:
    """What a sample is called where its own name is not enough; the shortest first."""
    found = (" ".join(filter(None, own)) for own in ((location, name), (location, name, depth)))
    return [own[:160] for own in dict.fromkeys(found) if name and own != name]


def other_names(sample: Sample) -> list[str]:
    return names_by_place(*map(sample.detail, ("sample", "location", "depth")))


def together(one: Sample, other: Sample) -> Sample | None:
    """One sample with the tests of both; None if both have one test, with other readings."""
    ours, theirs = _given(one), _given(other)
    if one.sieves and other.sieves and not set(other.sieves) <= set(one.sieves):
        theirs["sieves"] = _both_gradings(one.sieves, other.sieves) or other.sieves
        ours |= {"sieves": theirs["sieves"]} if theirs["sieves"] is not other.sieves else {}
    elif one.sieves:
        theirs.pop("sieves", None)
    if _clashes(ours, theirs) or are_apart(one, other):
        return None
    is_plain = other.density_unit == _BLANK.density_unit
    return replace(
        one,
        **theirs,
        details=tuple((dict(one.details) | dict(other.details) | dict(one.details)).items()),
        findings=tuple(dict.fromkeys((*one.findings, *other.findings))),
        source=", ".join(dict.fromkeys(filter(None, (*one.source.split(", "), other.source)))),
        british=one.british or other.british,
        density_unit=one.density_unit if is_plain else other.density_unit,
    )


def _making_room(old: Sample, new: Sample) -> Sample:
    """Without the tests that the new one has otherwise, and with all of its others."""
    clashes = _clashes(_given(old), _given(new))
    gone = clashes - {"sieves"}
    if (
        "sieves" in clashes
        and together(Sample(sieves=old.sieves), Sample(sieves=new.sieves)) is None
    ):
        sizes = [own.size_mm for own in new.sieves]
        if max(sizes) < _FINEST_SIEVE_MM:
            kept = [own for own in old.sieves if own.size_mm > max(sizes) or _is_weighed([own])]
        else:
            finest = min(*sizes, 0.06)
            kept = [own for own in old.sieves if own.size_mm < finest and not _is_weighed([own])]
            gone |= {"dry_mass_g", "fines_pct"}
        old = replace(old, sieves=tuple(kept))
    gone |= {name for names in _TESTS if gone & {*names} for name in names}
    gone |= {"plasticity_index"} if "liquid" in gone and old.plastic_limit else set()
    details = tuple((dict(old.details) | dict(new.details)).items())
    return replace(old, details=details, **{name: getattr(_BLANK, name) for name in gone})


def brought_up_to_date(old: Sample, new: Sample, *, replacing: bool) -> Sample | None:
    """With the tests of both. If `replacing`, a test of the new takes the place of the old's."""
    files = old.source.split(", ")
    if new.source in files:
        # What was said of the file's earlier copy no longer holds.
        others = (f for f in old.findings if files[1:] and new.source not in f.message)
        old = replace(old, findings=tuple(f for f in others if f.severity != "note"))
    return together(_making_room(old, new) if replacing else old, new)


def merged(samples: Sequence[Sample], workbook: str = "") -> list[Sample]:
    """Those of one name are one. So are a workbook's sheets, if they name no other."""
    names = {own.id.casefold(): own.id for own in samples if own.detail("sample")}
    whole: Sample | None = replace(_BLANK, id=next(iter(names.values()), workbook))
    for sample in samples if workbook and len(names) < 2 else ():
        whole = whole and together(whole, sample)
    if workbook and samples and len(names) < 2 and whole:
        return [whole]
    found: dict[str, list[Sample]] = {}
    for sample in samples:
        namesakes = found.setdefault(sample.id.casefold(), [])
        at = next(
            (n for n, own in reversed([*enumerate(namesakes)]) if not are_apart(own, sample)), -1
        )
        if at >= 0 and sample.detail("sample") and (both := together(namesakes[at], sample)):
            namesakes[at] = both
        else:
            namesakes.append(sample)
    return told_apart(own for each in found.values() for own in _by_their_places(each))


def _by_their_places(namesakes: list[Sample]) -> list[Sample]:
    if len({_place(own) for own in namesakes}) < 2:
        return namesakes
    is_enough = len({_place(own)[0] for own in namesakes}) == len(namesakes)
    return [
        replace(own, id=names[0 if is_enough else -1]) if (names := other_names(own)) else own
        for own in namesakes
    ]


def told_apart(samples: Iterable[Sample]) -> list[Sample]:
    seen, found = Counter[str](), []
    for sample in samples:
        seen[sample.id] += 1
        if seen[sample.id] > 1:
            message = f"Other results are also of {quoted(sample.id)}. A curve takes the first."
            findings = (*sample.findings, Finding("same-name", "note", message))
            sample = replace(sample, id=f"{sample.id} ({seen[sample.id]})", findings=findings)
        found.append(sample)
    return found
