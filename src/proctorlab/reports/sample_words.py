"""A sample's results in words and figures, for the terminal, the pages and the report."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from proctorlab.errors import capitalised, listed
from proctorlab.field.specification import Zone
from proctorlab.lab.curve import Curve
from proctorlab.lab.methods import Method
from proctorlab.lab.sampled import expected_of, methods_for
from proctorlab.reports import curve_words
from proctorlab.reports.curve_words import Grid
from proctorlab.reports.dialect import Dialect
from proctorlab.sample.grading import ASTM, BRITISH
from proctorlab.sample.groups import Group
from proctorlab.sample.results import SampleResult
from proctorlab.sample.sieves import name_of
from proctorlab.sample.solids import flask_gs
from proctorlab.sample.suitability import checks_of, suitability
from proctorlab.units import BY_SYMBOL, Unit

STATUS_WORDS = {
    "ok": "Nothing casts doubt on these results.",
    "warning": "Read the warnings before you use these results.",
    "invalid": "A test could not be used. Read the findings.",
}
_DETAILS = ("project", "client", "location", "depth", "description", "date", "technician")
Pairs = list[tuple[str, str]]


class Part(NamedTuple):
    title: str
    pairs: Pairs
    grid: Grid | None = None


def figure(value: float | None, form: str = ".1f") -> str:
    return "" if value is None else f"{value + 0.0:{form}}"


def _filled(*pairs: tuple[str, str]) -> Pairs:
    return [pair for pair in pairs if pair[1]]


def details(result: SampleResult, dialect: Dialect) -> Pairs:
    own = result.sample.detail
    return _filled(
        *((n.capitalize(), dialect.day(own(n)) if n == "date" else own(n)) for n in _DETAILS)
    )


def group_words(group: Group) -> str:
    index = "" if group.group_index is None else f" ({group.group_index})"
    return f"{group.symbol}{index}" if group.symbol else ""


def index_words(result: SampleResult) -> str:
    limits = result.plasticity
    return "NP" if limits.is_non_plastic else figure(limits.plasticity_index, "g")


def headline(result: SampleResult, unit: Unit) -> Pairs:
    target = result.strip and result.strip.target_Mg_m3
    return _filled(
        (f"Target {unit.symbol}", unit.number(target) if target else ""),
        ("Passes", figure(result.strip.passes, "g") if result.strip else ""),
        ("USCS", group_words(result.uscs)),
        ("AASHTO", group_words(result.aashto)),
        ("Fines %", figure(result.fractions.fines)),
        ("LL", figure(result.plasticity.liquid_limit, "g")),
        ("PI", index_words(result)),
        ("Gs", figure(result.gs, ".2f")),
    )


def _groups(result: SampleResult) -> Part:
    def said(group: Group) -> str:
        named = ", ".join(filter(None, (group_words(group), group.name)))
        return f"{named}. {' '.join(group.reasons)}" if named else ""

    return Part(
        "Classification", _filled(("USCS", said(result.uscs)), ("AASHTO", said(result.aashto)))
    )


def _grading(result: SampleResult, unit: Unit) -> Part:
    own, grading = result.fractions, result.grading
    shares = [
        f"{share:.1f} % {name}"
        for name, share in own._asdict().items()
        if share or (share == 0 and name != "cobbles")
    ]
    sizes = listed([f"{size:g}" for size in (BRITISH if result.is_british else ASTM)])
    pairs = _filled(("Fractions", f"{', '.join(shares)} (at {sizes} mm)" * bool(shares)))
    if grading is None:
        return Part("Grading", pairs)
    ds = [
        f"D{n} {d:.3g} mm" if (d := grading.size_at(n)) else f"D{n} not reached"
        for n in (10, 30, 60)
    ]
    shape = f"; Cu {grading.cu:.3g}, Cc {grading.cc:.3g}" if grading.cu and grading.cc else ""
    masses = {sieve.size_mm: sieve.retained_g for sieve in result.sample.sieves}
    weighed = any(mass is not None for mass in masses.values())
    rows = [
        [name_of(size, unit.us), *[figure(masses[size], ".6g")] * weighed, f"{passing:.1f}"]
        for size, passing in grading.points
    ]
    headings = [
        "Size",
        *["Cumulative g" if result.sample.cumulative else "Retained g"] * weighed,
        "Passing %",
    ]
    pairs += _filled(
        ("Sizes", ", ".join(ds) + shape), ("Dry mass g", figure(result.sample.dry_mass_g, ".6g"))
    )
    return Part("Grading", pairs, Grid(headings, rows, [False] + [True] * (len(headings) - 1)))


def _limits(result: SampleResult) -> Part:
    limits, sample = result.plasticity, result.sample
    how = f" ({limits.method}: {limits.unrounded_liquid_limit:.1f})" if limits.method else ""
    pairs = _filled(
        ("Liquid limit", figure(limits.liquid_limit, "g") + how),
        ("Plastic limit", figure(limits.plastic_limit, "g")),
        ("Plasticity index", index_words(result)),
        ("Oven-dried liquid limit", figure(sample.dried_liquid_limit, "g")),
    )
    rows = [
        [
            f"{limit} {number}",
            f"{own.blows:g} blows" if own.blows else ", ".join(f"{mm:g} mm" for mm in own.drops_mm),
            figure(own.water_content_pct),
        ]
        for limit, trials in (("Liquid", sample.liquid), ("Plastic", sample.plastic))
        for number, own in enumerate(trials, start=1)
    ]
    grid = Grid(["Trial", "At", "Water %"], rows, [False, False, True])
    return Part("Limits", pairs, grid if rows else None)


def _solids(result: SampleResult, unit: Unit) -> Part:
    sample, stones = result.sample, result.stones
    flasks = [f"{gs:.3f}" for flask in sample.flasks if (gs := flask_gs(flask))]
    how = f" (by flask: {', '.join(flasks)})" if flasks else " (assumed)" * sample.gs_assumed
    sieve = f" on {name_of(size, unit.us)}" if (size := sample.oversize_sieve_mm) else ""
    ends = (("Minimum", result.min_density_Mg_m3), ("Maximum", result.max_density_Mg_m3))
    pairs = _filled(
        ("Gs", f"{result.gs:.2f}{how}" if result.gs else ""),
        ("Oversize", "" if stones.retained_pct is None else f"{stones.retained_pct:.1f} %{sieve}"),
        ("Its bulk Gs", figure(stones.gs, ".3f")),
        ("Its absorption %", figure(stones.absorption_pct)),
        *((f"{end} index density", unit.show(own)) for end, own in ends if own),
    )
    return Part("Solids", pairs)


def _strip(result: SampleResult, unit: Unit) -> Part:
    if (strip := result.strip) is None:
        return Part("", [])
    target = (
        strip.target_Mg_m3 and f"{unit.show(strip.target_Mg_m3)}, the mean of {len(strip.tests)}"
    )
    pairs = _filled(
        ("Passes worth making", figure(strip.passes, "g")),
        ("Target dry density", target or ""),
        ("Its tests", ", ".join(map(unit.number, strip.tests))),
    )
    rows = [[f"{passes:g}", unit.number(density)] for passes, density in strip.growth]
    grid = Grid(["Passes", f"Dry {unit.symbol}"], rows, [True, True])
    return Part("Control strip", pairs, grid if rows else None)


def _before_compacting(result: SampleResult, unit: Unit) -> Part:
    dialect, suiting = Dialect(unit.us), methods_for(result)
    pairs = [
        (
            f"Expect, at {own.effort} effort",
            dialect.words(
                f"about {unit.number(round(own.peak.max_dry_density_Mg_m3, 2))} {unit.symbol} at "
                f"{own.peak.optimum_water_content_pct:.0f} % ({own.basis}). Prepare specimens at "
                f"{listed(list(map(str, own.specimens_pct)))} % water."
            ),
        )
        for own in expected_of(result)
    ]
    if suiting and not any(own.retained_pct >= 0.05 for own in suiting):
        return Part("For the compaction test", [*pairs, ("Methods", "Any: it has no oversize.")])
    if suiting and not any(own.is_allowed for own in suiting):
        pairs.append(("Methods", "None: it is too coarse. Build a control strip."))
    for size in sorted({own.method.sieve_mm or 0 for own in suiting}):
        own = [own for own in suiting if own.method.sieve_mm == size]
        said = f"{own[0].retained_pct:.1f} % is retained. "
        for opening, is_allowed in (("Allowed", True), ("Too coarse for", False)):
            names = [_method_words(one.method) for one in own if one.is_allowed == is_allowed]
            said += f"{opening}: {'; '.join(names)}. " * bool(names)
        pairs.append((f"On {name_of(size, unit.us)}", dialect.words(said.strip())))
    pairs += [("Heavy tests", "Each has the limit of its light one.")] * bool(suiting)
    return Part("For the compaction test", pairs)


def _method_words(method: Method) -> str:
    unconfirmed = ", not confirmed" * ("gravel" in method.unconfirmed)
    return f"{method.name} (up to {method.most_retained_pct:g} %{unconfirmed})"


def zones_for(result: SampleResult, zones: Sequence[Zone]) -> list[Zone]:
    """Those that limit their material. A control strip alone says nothing of that."""
    is_a_strip = result.strip and not any(result.known) and not result.grading
    return [zone for zone in zones if zone.material and not is_a_strip]


def suitabilities(result: SampleResult, zones: Sequence[Zone]) -> dict[str, str]:
    """By the name of each zone that limits its material."""
    limited = (
        (zone.name, checks_of(result, zone.material))
        for zone in zones_for(result, zones)
        if zone.material
    )
    return {name: suitability(result, checks) for name, checks in limited}


def _for_zones(result: SampleResult, zones: Sequence[Zone], us: bool) -> Iterator[Part]:
    for zone in zones_for(result, zones):
        assert zone.material
        checks = checks_of(result, zone.material, us)
        verdict = suitability(result, checks)
        if verdict == "undecided" and all(check.verdict == "pass" for check in checks):
            verdict += ": it meets the limits, but its findings must be settled first"
        grid = Grid(
            ["Property", "Required", "Found", "Verdict"], list(map(list, checks)), [False] * 4
        )
        title = f"For zone {zone.name}" if zone.name else "For the specification"
        yield Part(title, [("The material is", verdict)], grid)


def _of_curve(curve: Curve) -> Part:
    peaks = [(own.title, f"{own.density} at {own.water}") for own in curve_words.peaks(curve)]
    peaks = [("Peak", curve_words.no_peak_words(curve))] * (curve.peak is None) + peaks
    doubts = [(capitalised(f.severity), f.message) for f in curve.findings if f.severity != "note"]
    pairs = [*peaks, ("Review", curve_words.standing(curve)), *curve_words.facts(curve), *doubts]
    return Part(
        f"Compaction test {curve.id}",
        pairs,
        curve_words.points_grid(curve) if curve.points else None,
    )


def parts_of(
    result: SampleResult, unit: Unit, zones: Sequence[Zone] = (), curves: Sequence[Curve] = ()
) -> list[Part]:
    parts = [
        *_for_zones(result, zones, unit.us),
        _groups(result),
        _grading(result, unit),
        _limits(result),
        _solids(result, unit),
        _strip(result, unit),
        *(map(_of_curve, curves) if curves else [_before_compacting(result, unit)]),
    ]
    return [part for part in parts if part.pairs or part.grid]


def summary_grid(results: Sequence[SampleResult], zones: Sequence[Zone] = ()) -> Grid:
    names = ["USCS", "AASHTO", "Fines %", "LL", "PI", "Gs"]
    limited = [zone.name or "Material" for zone in zones if zone.material]
    rows = [
        [
            own.id,
            own.status,
            *(dict(headline(own, BY_SYMBOL["Mg/m³"])).get(name, "-") for name in names),
            *(suitabilities(own, zones).get(z.name, "-") for z in zones if z.material),
        ]
        for own in results
    ]
    return Grid(
        ["Sample", "Status", *names, *limited],
        rows,
        [False] * 4 + [True] * 4 + [False] * len(limited),
    )
