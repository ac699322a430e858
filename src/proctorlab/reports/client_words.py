"""A field test as a client reads it: every figure needed to check it, and none of our own talk."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import cast

from proctorlab import phase
from proctorlab.errors import capitalised, listed
from proctorlab.field.decisions import Decision
from proctorlab.field.gauge_siting import PROBE_DEPTH, probe_depth
from proctorlab.field.log import Log
from proctorlab.field.readings import COUNTS
from proctorlab.field.results import ADVICE_CODES, Result
from proctorlab.field.specification import NO_REQUIREMENTS, Zone
from proctorlab.field.statements import figure
from proctorlab.field.wetness import PUMPING
from proctorlab.findings import first_sentence
from proctorlab.numerals import rounded_to
from proctorlab.reading.fieldlog.doubts import without_flags
from proctorlab.reports.dialect import Dialect
from proctorlab.reports.field_words import shown, shows_saturation
from proctorlab.reports.messages import without_flag_advice
from proctorlab.units import BY_SYMBOL, Unit

_METHODS = {
    "nuclear": "Nuclear",
    "sand-cone": "Sand cone",
    "sand-replacement": "Sand repl.",
    "core-cutter": "Core cutter",
    "balloon": "Balloon",
    "needle": "Needle",
}
_FAULTS = {"add-water": "too dry", "dry-out": "too wet", "over-compacted": "over-compacted"}
_MOST_DOUBTS = 3


def _limits(least: float | None, most: float | None, sign: str = "") -> str:
    if least is not None and most is not None:
        return f"{least:{sign}g} to {most:{sign}g}"
    if least is None and most is None:
        return ""
    return f"≥ {least:{sign}g}" if most is None else f"≤ {most:{sign}g}"


@lru_cache(maxsize=256)
def required_words(zone: Zone, unit: Unit) -> str:
    """Short enough for a cell."""
    compaction = _limits(zone.min_compaction_pct or None, zone.max_compaction_pct)
    density, lift = zone.min_dry_density_Mg_m3, BY_SYMBOL["in" if unit.us else "mm"]
    parts = (
        ("{} %", compaction),
        ("dry ≥ {}", density and unit.number(density)),
        ("Dr {} %", _limits(zone.min_relative_density_pct, None)),
        ("OMC {}", _limits(zone.water_from_pct, zone.water_to_pct, "+")),
        ("w {} %", _limits(zone.min_water_pct, zone.max_water_pct)),
        ("{} % of OMC", _limits(zone.min_water_share_pct, zone.max_water_share_pct)),
        ("air {} %", _limits(None, zone.max_air_voids_pct)),
        ("S {} %", _limits(zone.min_saturation_pct, None)),
        ("{} passes", _limits(zone.min_passes, None)),
        ("lift ≤ {}", zone.max_lift_m and lift.show(zone.max_lift_m)),
    )
    # Each part stays on one line.
    return "; ".join(words.format(limit).replace(" ", "\xa0") for words, limit in parts if limit)


def verdict_word(result: Result) -> str:
    return "void" if result.test.is_void else result.verdict


def place_words(result: Result) -> str:
    test = result.test
    lot = (
        test.lot if test.lot[:1].isalpha() and len(test.lot) > 3 else test.lot and f"lot {test.lot}"
    )
    return ", ".join(filter(None, (str(test.place), lot, result.zone_name)))


def row_of(result: Result, unit: Unit) -> dict[str, str]:
    """The dry density and the peak are of one fraction of the soil, so one divides the other."""
    test, state, zone = result.test, result.state, result.zone or NO_REQUIREMENTS
    dry, water = (state.dry_density_Mg_m3, state.water_content_pct) if state else (None, None)
    peak = state and state.max_dry_density_Mg_m3
    method = "Drive cyl." if result.method == "core-cutter" and unit.us else ""
    return {
        "Test": test.id,
        "Date": Dialect(unit.us).day(test.date),
        "Location": place_words(result),
        "Method": method or _METHODS.get(result.method or "", "-"),
        PROBE_DEPTH: probe_depth(test) or "-",
        "Wet": unit.number(phase.bulk_density(dry, water)) if dry and water is not None else "-",
        "Water": shown(water),
        "Dry": unit.number(dry) if dry else "-",
        "Curve": result.curve_name or "-",
        "MDD": unit.number(peak) if peak else "-",
        "OMC": shown(state.optimum_water_content_pct if state else None),
        "Required": required_words(zone, unit) or "-",
        "Compaction": shown(state.relative_compaction_pct if state else None, zone.rounding),
        "Verdict": verdict_word(result),
    }


def decision_words(decision: Decision, dialect: Dialect) -> str:
    what = "Warnings acknowledged" if decision.kind == "acknowledged" else decision.kind
    return (
        f"{capitalised(what)} by {decision.who} on {dialect.day(decision.day)}: {decision.reason}"
    )


def fault_words(result: Result) -> str:
    """Why it did not pass."""
    codes = {finding.code for finding in result.findings}
    if result.verdict == "fail":
        named = [words for code, words in _FAULTS.items() if code in codes]
        density = result.density_verdict == "fail" and "over-compacted" not in codes
        water = result.water_verdict == "fail" and not codes & {"add-water", "dry-out"}
        others = ["moisture out of range"] * water
        others += ["not rolled as specified"] * (result.method_verdict == "fail")
        zone = result.zone or NO_REQUIREMENTS
        asked = ["air voids"] * bool(zone.max_air_voids_pct)
        what = listed(["density", *asked, *["saturation"] * bool(zone.min_saturation_pct)], "or")
        return capitalised(listed([f"{what} not met"] * density + named + others)) + "."
    return "" if result.verdict == "pass" or result.test.is_void else "No verdict could be given."


def result_words(result: Result, unit: Unit) -> str:
    """For a list of failures: its compaction at its water content."""
    row = row_of(result, unit)
    density = f"{row['Compaction']} %" if row["Compaction"] != "-" else row["Dry"]
    return density + f" at {row['Water']} %" * (row["Water"] != "-")


def _unrounded(result: Result, unit: Unit) -> Iterator[str]:
    """Where the row's rounded figures would put a calculator on the other side of the limit."""
    state, zone = result.state, result.zone
    if not (state and zone and zone.min_compaction_pct and state.max_dry_density_Mg_m3):
        return
    pair = (state.dry_density_Mg_m3, state.max_dry_density_Mg_m3)
    dry, peak = (round(unit.from_inner(own), unit.decimals or 0) for own in pair)
    shares = (rounded_to(100 * own, zone.rounding) for own in (dry / peak, pair[0] / pair[1]))
    if len({share >= zone.min_compaction_pct - 1e-9 for share in shares}) > 1:
        figures = (f"{unit.from_inner(own):.{(unit.decimals or 0) + 2}f}" for own in pair)
        yield f"Unrounded, dry / MDD is {' / '.join(figures)}"


def _working(result: Result, unit: Unit) -> Iterator[str]:
    """Whatever stands between the readings and the row's figures."""
    state, measured, reference = result.state, result.measured, result.reference
    readings, zone = cast(dict[str, float], result.test.readings), result.zone or NO_REQUIREMENTS
    if state is None:
        return
    own = result.test.oversize or (reference and reference.soil.oversize)
    share = figure(result.terms, "oversize") or (own and own.retained_pct)
    stones = f"{share:g} % oversize" if share else "oversize"
    plain = reference and reference.max_dry_density_Mg_m3
    if state.fraction == "fine fraction":
        whole = measured and not measured.of_the_fines and unit.show(measured.dry_density_Mg_m3)
        yield f"Figures are for the soil without its {stones}" + f"; with it, {whole} dry" * bool(
            whole
        )
    elif plain and abs(plain - (state.max_dry_density_Mg_m3 or plain)) > 1e-9:
        yield f"MDD corrected for {stones}; uncorrected {unit.show(plain)}"
    yield from _unrounded(result, unit)
    if "oven_water_pct" in readings:
        yield "Moisture by oven"
    elif offset := readings.get("water_offset_pct"):
        yield f"Moisture offset {offset:+g}"
    elif offset := readings.get("gauge_k"):
        yield f"Moisture offset K {offset:+g}"
    if offset := readings.get("density_offset_Mg_m3"):
        yield f"Density offset {'+' * (offset > 0)}{unit.show(offset)}"
    if factor := readings.get("density_factor"):
        yield f"Density factor {factor:g}"
    if zone.min_relative_density_pct:
        yield f"Relative density {shown(state.relative_density_pct, zone.rounding)} %"
    if zone.max_air_voids_pct:
        yield f"Air voids {shown(state.air_voids_pct, zone.rounding)} %"
    if shows_saturation(result):
        yield f"Saturation {shown(state.saturation_pct, zone.rounding)} %"
    if zone.min_passes and "passes" in readings:
        yield f"{readings['passes']:g} passes"


def doubt_words(result: Result, dialect: Dialect) -> list[str]:
    """What was found, without what to do about it."""
    doubts = (
        dialect.message(first_sentence(without_flag_advice(without_flags(finding.message))))
        for finding in result.findings
        if finding.severity != "note" and finding.code not in (*ADVICE_CODES, "void", PUMPING)
    )
    return list(dict.fromkeys(doubts))[:_MOST_DOUBTS]


def ending_words(log: Log, index: int) -> str:
    """What has become of a test that did not pass."""
    dialect = Dialect(log.unit.us)
    parts = []
    if (closer := log.closers.get(index)) is not None:
        retest = log.results[closer]
        day = f" on {dialect.day(retest.test.date)}" * bool(retest.test.date)
        parts.append(f"Closed by retest {retest.test.id}{day}, {result_words(retest, log.unit)}.")
    if decision := log.decisions.get(index):
        parts.append(sentence(decision_words(decision, dialect)))
    return " ".join(parts)


def sentence(text: str) -> str:
    return text + "." * bool(text and text[-1] not in ".!?")


def own_words(result: Result, unit: Unit) -> list[object]:
    """All that a report may print of a test, less what other tests make of it."""
    test = result.test
    said = (test.remarks, test.technician, test.gauge, test.retest_of, result.verdict)
    counts = [test.readings.get(key) for key in COUNTS]
    return [
        row_of(result, unit),
        said,
        counts,
        *_working(result, unit),
        *doubt_words(result, Dialect(False)),
    ]


def remark_words(log: Log, index: int, doubts: Sequence[str]) -> str:
    result = log.results[index]
    test = result.test
    said = test.retest_of and not re.search(r"(?i)re-?test", test.remarks)
    parts = (
        f"Retest of {test.retest_of}" if said else "",
        test.remarks,
        fault_words(result),
        ending_words(log, index),
        *_working(result, log.unit),
        *doubts,
    )
    return " ".join(sentence(part) for part in parts if part)
