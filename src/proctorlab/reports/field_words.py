"""A judged log in words and rounded figures, for the terminal, the pages and the PDF."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache

from proctorlab.errors import listed
from proctorlab.field.earning import NOT_UNDERSTOOD, not_understood
from proctorlab.field.log import Log
from proctorlab.field.lots import Frequency, Lot
from proctorlab.field.records import FieldTest, Reference
from proctorlab.field.results import Result
from proctorlab.field.specification import NO_REQUIREMENTS, Zone
from proctorlab.field.statements import word
from proctorlab.field.term_words import source_words, term_title, value_words
from proctorlab.field.terms import terms_of
from proctorlab.field.wetness import PUMPING, WET_FILL
from proctorlab.findings import Finding
from proctorlab.numerals import rounded_to
from proctorlab.reports.curve_words import Grid
from proctorlab.reports.dialect import AS_WRITTEN, Dialect
from proctorlab.reports.text import printable
from proctorlab.sample.sieves import name_of
from proctorlab.units import BY_SYMBOL, CUBIC_METRE_CM3, Unit

_FRACTION_MARKS = {"as tested": "", "whole soil": "(w) ", "fine fraction": "(f) "}
_MOST_UNREAD = 12
FRACTION_KEY = "Corrected for oversize: (w) values for the whole soil; (f) for its fine fraction."


def shown(value: float | None, step: float = 0.1, sign: str = "") -> str:
    """A figure exactly as it was compared with its limit."""
    places = {1.0: 0, 0.01: 2}.get(step, 1)
    return "-" if value is None else f"{rounded_to(value, step):{sign}.{places}f}"


def dialect_of(log: Log) -> Dialect:
    """One that leaves the names of the log's tests, curves and zones alone."""

    @cache
    def names() -> list[str]:
        given = {n for r in log.results for n in (r.test.id, r.curve_name, r.zone_name, r.test.lot)}
        return [name for name in given if Dialect.of(log.unit).message(name) != name]

    return Dialect.of(log.unit, names)


def _span(least: float | None, most: float | None) -> str:
    if least is None or most is None:
        return f"at least {least:g}" if least else f"at most {most:g}" if most else ""
    return f"{least:g} to {most:g}"


def requirement_words(zone: Zone, unit: Unit) -> str:
    parts, ours = [], Dialect(unit.us).words
    least, most = zone.min_compaction_pct, zone.max_compaction_pct
    if least or most:
        span = _span(least, most)
        parts.append(f"{span} % of {zone.effort.name if zone.effort else 'MDD'}")
    if zone.min_dry_density_Mg_m3:
        parts.append(f"at least {unit.show(zone.min_dry_density_Mg_m3)}")
    if zone.min_relative_density_pct:
        parts.append(f"relative density at least {zone.min_relative_density_pct:g} %")
    if not (zone.water_from_pct is zone.water_to_pct is None):
        parts.append(ours(water_limit_words(zone.water_from_pct, zone.water_to_pct)))
    if span := _span(zone.min_water_pct, zone.max_water_pct):
        parts.append(ours(f"water content {span} %"))
    if span := _span(zone.min_water_share_pct, zone.max_water_share_pct):
        parts.append(ours(f"water {span} % of optimum"))
    if zone.max_air_voids_pct:
        parts.append(f"air voids at most {zone.max_air_voids_pct:g} %")
    if zone.min_saturation_pct:
        parts.append(f"saturation at least {zone.min_saturation_pct:g} %")
    length, volume, area = (
        BY_SYMBOL[s] for s in (("in", "yd³", "yd²") if unit.us else ("mm", "m³", "m²"))
    )
    parts += [zone.plant] * bool(zone.plant)
    parts += [f"lifts at most {length.show(zone.max_lift_m)}"] if zone.max_lift_m else []
    parts += [f"at least {zone.min_passes:g} passes"] if zone.min_passes else []
    parts += (
        [f"a test every {volume.show(zone.test_every_m3 * CUBIC_METRE_CM3)}"]
        if zone.test_every_m3
        else []
    )
    parts += [f"a test every {area.show(zone.test_every_m2)}"] if zone.test_every_m2 else []
    parts += [f"a lot's mean at least {zone.min_lot_mean_pct:g} %"] if zone.min_lot_mean_pct else []
    parts += [f"rounded to {zone.rounding:g}"] if zone.needs_reference or not parts else []
    return "; ".join(parts) if zone.requires_anything else "nothing is stated"


def material_words(zone: Zone, unit: Unit) -> str:
    if (own := zone.material) is None:
        return ""
    parts = (
        ("all passing {}", own.max_particle_mm and name_of(own.max_particle_mm, unit.us)),
        ("fines {} %", _span(own.min_fines_pct, own.max_fines_pct)),
        ("LL {}", _span(None, own.max_liquid_limit)),
        ("PI {}", _span(own.min_plasticity_index, own.max_plasticity_index)),
        ("groups {}", own.groups),
        ("passing {}", own.grading),
    )
    return "Material: " + "; ".join(words.format(limit) for words, limit in parts if limit)


def water_limit_words(dry: float | None, wet: float | None) -> str:
    if dry is not None and wet is not None:
        return f"water {dry:+g} to {wet:+g} from optimum"
    if dry is None and wet is None:
        return "any water content"
    return (
        f"water {dry:+g} from optimum or wetter"
        if wet is None
        else f"water {wet:+g} from optimum or drier"
    )


def reference_words(reference: Reference, unit: Unit) -> str:
    mdd, omc = reference.max_dry_density_Mg_m3, reference.optimum_water_content_pct
    if mdd is None:
        return "invalid"
    parts = [
        unit.show(mdd) + ("" if omc is None else f" at {omc:.1f} %"),
        f"Gs {reference.soil.gs_text}",
    ]
    if (whole := reference.corrected_max_dry_density_Mg_m3) and whole != mdd:
        water = reference.corrected_optimum_water_content_pct
        parts.insert(1, f"corrected {unit.show(whole)}{f' at {water:.1f} %' if water else ''}")
    parts += [reference.method.name] if reference.method else []
    outside = f" (by another laboratory, {reference.laboratory}; not reviewed)"
    return ", ".join(parts) + outside * bool(reference.laboratory)


def basis(log: Log, results: Sequence[Result], most: int = 12) -> list[tuple[str, str]]:
    """The requirements and curves that these results were judged by."""
    worded = cache(
        lambda zone: (
            f"Zone {zone.name}" if zone.name else "Required",
            requirement_words(zone, log.unit),
        )
    )
    held_to: dict[tuple[str, str], list[str]] = {}
    for zone, name in ((r.zone, r.test.id) for r in results if r.zone):
        held_to.setdefault(worded(zone), []).append(name)
    shared = Counter(label for label, _ in held_to)
    zones = [
        (
            label,
            f"{text} (test{'s' * (len(names) > 1)} {listed(names, most=6)})"
            if shared[label] > 1
            else text,
        )
        for (label, text), names in held_to.items()
    ]
    zones[most:] = [("", f"and {len(zones) - most} more sets of limits")] * (len(zones) > most)
    used = {id(result.reference): result.reference for result in results if result.reference}
    curves = list(
        dict.fromkeys(
            (f"Curve {r.id}" if r.id else "Reference", reference_words(r, log.unit))
            for r in used.values()
        )
    )
    more = [("", f"and {len(curves) - most} more curves")] if len(curves) > most else []
    return [*zones, *curves[:most], *more]


def is_said_first(finding: Finding) -> bool:
    return finding.code in NOT_UNDERSTOOD and finding.severity != "note"


def not_understood_words(tests: Iterable[Sequence[Finding]]) -> list[tuple[str, str]]:
    found = not_understood(tests)
    rows = [(f"{count:,} test{'s' * (count > 1)}", finding.message) for finding, count in found]
    rows[_MOST_UNREAD:] = [("", f"and {len(rows) - _MOST_UNREAD:,} more")] * (
        len(rows) > _MOST_UNREAD
    )
    return rows


def next_steps(results: Iterable[Result]) -> list[tuple[Result, str]]:
    """What to do about each, except where that has been said once for all."""
    return [
        (result, result.next_step)
        for result in results
        if not any(is_said_first(f) and f.message == result.next_step for f in result.findings)
    ]


def noted_words(test: FieldTest, dialect: Dialect = AS_WRITTEN, *, remarks: bool = True) -> str:
    """The log's remarks, and the cells that no result rests on."""
    kept = (("Soil", test.material), (dialect.words("Plant"), test.plant), *test.kept)
    return "; ".join(
        filter(None, (test.remarks * remarks, *(f"{name}: {text}" for name, text in kept if text)))
    )


def terms_grid(result: Result, unit: Unit) -> Grid:
    rows = [[term_title(s), value_words(s, unit), source_words(s)] for s in terms_of(result)]
    rows += [
        [f"{term_title(s)}, also to be met", value_words(s, unit), source_words(s)]
        for s in dict.fromkeys(s for rival in result.rivals for s in rival)
    ]
    rows = [[Dialect(unit.us).words(title), *rest] for title, *rest in rows]
    return Grid(["Term", "Value", "From"], rows, [False] * 3)


def tally(results: Iterable[Result]) -> dict[str, int]:
    counts = Counter(result.verdict for result in results)
    return {verdict: counts[verdict] for verdict in ("pass", "fail", "undecided")}


def follow_up_words(result: Result, closed_by: str | None, decided: str = "") -> str:
    parts = ["void"] * result.test.is_void
    parts += [f"retest of {result.test.retest_of}"] * bool(result.test.retest_of)
    if result.verdict != "pass":
        parts.append(f"closed by {closed_by}" if closed_by else decided or "open")
    return "; ".join(parts)


def _may_pump(result: Result) -> bool:
    return any(finding.code in (WET_FILL, PUMPING) for finding in result.findings)


def shows_saturation(result: Result) -> bool:
    return bool(result.zone and result.zone.min_saturation_pct) or _may_pump(result)


def figure_cells(result: Result, unit: Unit) -> dict[str, str]:
    state, zone = result.state, result.zone or NO_REQUIREMENTS
    if state is None:
        return {}
    cells = {
        f"Dry {unit.symbol}": _FRACTION_MARKS[state.fraction]
        + unit.number(state.dry_density_Mg_m3),
        "Water %": shown(state.water_content_pct),
        "RC %": shown(state.relative_compaction_pct, zone.rounding),
        "From OMC": shown(state.water_from_optimum_pct, zone.water_rounding, "+"),
    }
    if zone.min_relative_density_pct:
        cells["Dr %"] = shown(state.relative_density_pct, zone.rounding)
    if zone.max_air_voids_pct:
        cells["Air %"] = shown(state.air_voids_pct, zone.rounding)
    if shows_saturation(result):
        cells["Sat %"] = shown(state.saturation_pct, zone.rounding)
    return cells


def verdict_words(result: Result) -> str:
    """A verdict and the figures behind it, on one line."""
    cells = figure_cells(result, BY_SYMBOL["Mg/m³"])
    figures = [
        f"{name} {cells[name]}"
        for name in ("RC %", "From OMC", "Dr %", "Air %", "Sat %")
        if cells.get(name, "-") != "-"
    ]
    failed = [
        name
        for name in ("density", "water", "method")
        if getattr(result, f"{name}_verdict") == "fail"
    ]
    verdict = result.verdict + (f" on {' and '.join(failed)}" if failed else "")
    return "; ".join([verdict, *figures])


def tests_grid(log: Log, indices: Sequence[int], *, with_place: bool = False) -> Grid:
    """A row to each test, with only the columns that some test fills."""
    rows = []
    for index in indices:
        result = log.results[index]
        test, decision = result.test, log.decisions.get(index)
        rows.append(
            {
                "Test": test.id,
                "Date": Dialect(log.unit.us).day(test.date),
                "Place": str(test.place) if with_place else "",
                "Zone": result.zone_name,
                "Curve": word(result.terms, "curve") or test.curve,
                **figure_cells(result, log.unit),
                "Density": result.density_verdict or "",
                "Water": result.water_verdict or "",
                "Rolling": result.method_verdict or "",
                "Verdict": result.verdict,
                "Remark": printable(test.remarks, 30) if _may_pump(result) else "",
                "Follow-up": follow_up_words(
                    result, log.closed_by.get(index), decision.kind if decision else ""
                ),
            }
        )
    figures = [f"Dry {log.unit.symbol}", "Water %", "RC %", "From OMC", "Dr %", "Air %", "Sat %"]
    order = [
        "Test",
        "Date",
        "Place",
        "Zone",
        "Curve",
        *figures,
        "Density",
        "Water",
        "Rolling",
        "Verdict",
        "Remark",
        "Follow-up",
    ]
    headings = [name for name in order if any(row.get(name, "") not in ("", "-") for row in rows)]
    return Grid(
        headings,
        [[row.get(name, "-") for name in headings] for row in rows],
        [h in figures for h in headings],
    )


def is_corrected(results: Iterable[Result]) -> bool:
    return any(result.state and result.state.fraction != "as tested" for result in results)


def lots_grid(lots: Sequence[Lot]) -> Grid:
    rows = [
        [
            f"{lot.name} ({lot.zone})" if lot.zone else lot.name,
            f"{lot.count}{f' + {lot.undecided} undecided' if lot.undecided else ''}",
            shown(lot.lowest_pct),
            shown(lot.mean_pct),
            shown(lot.deviation_pct, 0.01),
            shown(lot.k, 0.01),
            shown(lot.characteristic_pct, lot.rounding),
            shown(lot.within_limits_by_table_pct, 1),
            lot.verdict or "",
        ]
        for lot in lots
    ]
    headings = ["Lot", "Tests", "Lowest RC", "Mean", "s", "k", "Mean − k s", "PWL", "Verdict"]
    count = len(headings) - (not any(lot.verdict for lot in lots))
    return Grid(
        headings[:count], [row[:count] for row in rows], [False, *[True] * 7, False][:count]
    )


def frequency_words(frequency: Frequency) -> tuple[str, str]:
    label = f"Frequency, {frequency.zone}" if frequency.zone else "Frequency"
    return (
        label,
        f"{frequency.made} test{'s' * (frequency.made != 1)} made, {frequency.required} required: "
        f"{'met' if frequency.met else 'not met'}",
    )
