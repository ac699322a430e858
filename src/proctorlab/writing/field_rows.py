"""Each judged test as the cells of an export: its results, and all that they rest on.

Figures that go into a verdict keep all their digits, since rounding one could turn it.
"""

from collections import Counter
from collections.abc import Iterator, Mapping

from proctorlab.field.acceptance import WATER_ALONE
from proctorlab.field.closure import CLOSES_NOTHING
from proctorlab.field.earning import DOUBTS, UNKNOWN
from proctorlab.field.log import Log
from proctorlab.field.names import dated_name, logged_key, name_as_logged
from proctorlab.field.results import Result
from proctorlab.field.specification import NO_REQUIREMENTS, limits_density
from proctorlab.field.state import stones_of
from proctorlab.field.statements import REQUIREMENTS
from proctorlab.field.terms import oversize_in, soil_of, terms_of
from proctorlab.findings import Finding
from proctorlab.lab.method_names import spelling
from proctorlab.numerals import rounded_to
from proctorlab.reading.fieldlog.fields import FIELD_LOG, PLACE_TEXTS, TERM_OF_FIELD
from proctorlab.reading.fieldlog.own_export import FURTHER, KEPT, RESULTS, held_back_text
from proctorlab.units import Unit
from proctorlab.writing.spreadsheet import Value

_PERCENTAGES = ("Compaction", "Relative density", "Air voids")
_IN_POINTS = ("water_from", "water_to")


def headings_of(titles: Mapping[str, str], unit: Unit) -> dict[str, str]:
    """Each title with its unit."""
    symbols = {"density": unit.symbol, "percent": "%", "length": "mm"}
    headings = {}
    for title, name in titles.items():
        kind = FIELD_LOG.fields[name].kind if name else "percent" * (title in _PERCENTAGES)
        plain = kind not in symbols or name in _IN_POINTS
        headings[title] = title if plain else f"{title} ({symbols[kind]})"
    return headings


def exported_rows(log: Log, unit: Unit, *, as_measured: bool = False) -> Iterator[dict[str, Value]]:
    """`as_measured` gives the density and water that were in the ground, whatever the basis."""
    headings = headings_of(RESULTS | FURTHER, unit)
    namesakes = Counter(logged_key(r.test.id) for r in log.results) if log.originals else Counter()
    taken = {result.test.id for result in log.results} if log.originals else set()
    closers = set(log.closed_by.values())
    for index, result in enumerate(log.results):
        row = _results(result) | _terms(result) | _record(result)
        if as_measured:
            row["Dry density"] = row.pop("Measured dry density", None) or row.get("Dry density")
            row["Water content"] = row.pop("Measured water content", row.get("Water content"))
        originals = [log.results[at].test for at in log.originals.get(index, ())]
        row["Retest of"] = (
            ", ".join(
                dated_name(test.id, test.date)
                if namesakes[logged_key(test.id)] > 1
                and name_as_logged(test.id)[0] == test.id
                and dated_name(test.id, test.date) not in taken
                else test.id
                for test in originals
            )
            or result.test.retest_of
        )
        closer = log.closed_by.get(index)
        row["Status"] = "open" if log.is_open(index) else closer and f"closed by {closer}"
        if made := log.decisions.get(index):
            row["Status"] = f"{made.kind} by {made.who} on {made.day}: {made.reason}"
        row["Held back"] = held_back_text(_held_back(result, result.test.id in closers))
        for title, value in row.items():
            if isinstance(value, float) and headings[title].endswith(f"({unit.symbol})"):
                row[title] = float(f"{unit.from_inner(value):.15g}")
        yield {headings[title]: value for title, value in row.items()} | {
            KEPT + heading: text for heading, text in _kept(result)
        }


def _results(result: Result) -> dict[str, Value]:
    test, state, zone = result.test, result.state, result.zone or NO_REQUIREMENTS
    row: dict[str, Value] = {
        "Test": test.id,
        "Date": test.date.isoformat() if test.date else None,
        "Location": str(test.place),
        "Zone": result.zone_name,
        "Lot": test.lot,
        "Curve": result.curve_name,
        "Method": result.method,
        "Density verdict": result.density_verdict,
        "Water verdict": result.water_verdict,
        "Verdict": result.verdict,
        "Technician": test.technician,
        "Remarks": " ".join(finding.message for finding in result.findings),
    }
    if state is None:
        return row

    def shown(value: float | None, step: float) -> float | None:
        return None if value is None else rounded_to(value, step)

    return row | {
        "Dry density": state.dry_density_Mg_m3,
        "Water content": state.water_content_pct,
        "MDD": state.max_dry_density_Mg_m3,
        "OMC": state.optimum_water_content_pct,
        "Compaction": shown(state.relative_compaction_pct, zone.rounding),
        "Difference from OMC": shown(state.water_from_optimum_pct, zone.water_rounding),
        "Relative density": shown(state.relative_density_pct, zone.rounding),
        "Air voids": shown(state.air_voids_pct, zone.rounding),
        "Fraction": state.fraction,
    }


def _terms(result: Result) -> dict[str, Value]:
    terms, reference, state, measured = (
        terms_of(result),
        result.reference,
        result.state,
        result.measured,
    )
    values = {s.term: s.value for s in terms if s.term in REQUIREMENTS}
    row: dict[str, Value] = {
        title: values[term]
        for title, name in FURTHER.items()
        if (term := TERM_OF_FIELD.get(name)) in values
    }
    if thickest := values.get("max_lift_m"):
        row["Thickest lift"] = round(1000 * float(thickest), 9)
    soil, own = soil_of(terms, reference), oversize_in(terms) if state else None
    row["Assumed Gs" if soil.gs_assumed else "Gs"], row["USCS"] = soil.gs, soil.uscs
    of_the_fines = bool(measured and measured.of_the_fines)
    if of_the_fines or (own and not own.retained_pct):
        row["Oversize"] = 0.0
    elif stones := stones_of(own, soil):
        method = reference.method if reference else None
        stones = stones.completed_by(soil.oversize, method.sieve_mm if method else None)
        row |= {"Oversize": stones.retained_pct, "Oversize Gs": stones.gs}
        row |= {"Oversize water": stones.water_content_pct, "Oversize sieve": stones.sieve_mm}
    if state and measured and state.fraction == "fine fraction" and not of_the_fines:
        row["Measured dry density"] = measured.dry_density_Mg_m3
        row["Measured water content"] = measured.water_content_pct
    if reference is None:
        return row
    mdd, omc = reference.max_dry_density_Mg_m3, reference.optimum_water_content_pct
    if not state or (state.max_dry_density_Mg_m3, state.optimum_water_content_pct) != (mdd, omc):
        row |= {"Laboratory MDD": mdd, "Laboratory OMC": omc}
    if not of_the_fines:
        row["Corrected MDD"] = reference.corrected_max_dry_density_Mg_m3
        row["Corrected OMC"] = reference.corrected_optimum_water_content_pct
    row["Minimum dry density"] = reference.min_dry_density_Mg_m3
    row["Curve's method"] = spelling(reference.method) if reference.method else None
    return row


def _record(result: Result) -> dict[str, Value]:
    test, place = result.test, result.test.place
    row: dict[str, Value] = {
        name.capitalize(): getattr(place, name)
        for name in (*PLACE_TEXTS[1:], "easting", "northing")
    }
    thickness = test.readings.get("lift_thickness_m")
    return row | {
        "Place in words": place.location
        if any(value not in (None, "") for value in row.values())
        else "",
        "Log's remarks": test.remarks,
        "Material": test.material,
        "Gauge": test.gauge,
        "Plant": test.plant,
        "Passes": test.readings.get("passes"),
        "Lift thickness": thickness and round(1000 * thickness, 9),
        "Retested by": test.retested_by if test.retested_by != test.retest_of else "",
        "Read from": f"{test.origin}, line {test.line}" if test.origin else "typed in",
    }


def _kept(result: Result) -> Iterator[tuple[str, Value]]:
    yield from result.test.kept
    for key, title in (("density_count", "Density"), ("moisture_count", "Moisture")):
        if count := result.test.readings.get(key):
            yield f"{title} standard count", f"{count:g}"


def _held_back(result: Result, closes_some: bool) -> Iterator[Finding]:
    """All that kept it from passing or from closing. A curve or limits may yet be supplied."""
    zone, codes = result.zone, {finding.code for finding in result.findings}
    if zone and not (limits_density(zone) or zone.prescribes_method or "no-requirement" in codes):
        yield WATER_ALONE
    for finding in result.findings:
        wanting = finding.code == "no-requirement" or (
            finding.code == "no-curve" and not result.reference
        )
        doubt = finding.code in DOUBTS and result.verdict != "pass"
        blocked = finding.code == CLOSES_NOTHING and not closes_some
        if (
            (finding.severity == "invalid" and not wanting)
            or doubt
            or blocked
            or finding.code == UNKNOWN
        ):
            yield finding
