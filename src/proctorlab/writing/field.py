"""A judged log as JSON and as tables."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import msgspec

from proctorlab.field.earning import not_understood
from proctorlab.field.log import Log
from proctorlab.field.results import State
from proctorlab.reading.fieldlog.own_export import FURTHER, KEPT, RESULTS
from proctorlab.writing.curves import findings_json
from proctorlab.writing.field_rows import exported_rows, headings_of
from proctorlab.writing.spreadsheet import Listing, rounded

_NO_STATE = State._make([None] * len(State._fields))


def tests_json(log: Log) -> Iterator[dict[str, Any]]:
    places = {id(result.test.place): result.test.place for result in log.results}
    place_texts = {key: str(place) for key, place in places.items()}
    terms: dict[int, msgspec.Raw] = {}
    for index, result in enumerate(log.results):
        if id(result.terms) not in terms:
            # Most tests share their terms, so each set is encoded once.
            own = [statement._asdict() for statement in result.terms]
            terms[id(result.terms)] = msgspec.Raw(msgspec.json.encode(own))
        test, closed_by = result.test, log.closed_by.get(index)
        state = result.state or _NO_STATE
        yield {
            "id": test.id,
            "dry_density_Mg_m3": state.dry_density_Mg_m3,
            "water_content_pct": state.water_content_pct,
            "relative_compaction_pct": state.relative_compaction_pct,
            "water_from_optimum_pct": state.water_from_optimum_pct,
            "relative_density_pct": state.relative_density_pct,
            "saturation_pct": state.saturation_pct,
            "air_voids_pct": state.air_voids_pct,
            "fraction": state.fraction,
            "max_dry_density_Mg_m3": state.max_dry_density_Mg_m3,
            "optimum_water_content_pct": state.optimum_water_content_pct,
            "verdict": result.verdict,
            "density_verdict": result.density_verdict,
            "water_verdict": result.water_verdict,
            "method_verdict": result.method_verdict,
            "open": result.verdict != "pass" and closed_by is None and index not in log.decisions,
            "closed_by": closed_by,
            "decision": log.decisions.get(index),
            "retest_of": test.retest_of or None,
            "date": test.date and test.date.isoformat(),
            "place": place_texts[id(test.place)],
            "technician": test.technician,
            "method": result.method,
            "curve": result.curve_name,
            "zone": result.zone_name,
            "lot": test.lot,
            "gauge": test.gauge,
            "plant": test.plant,
            "material": test.material,
            "remarks": test.remarks,
            "kept": dict(test.kept),
            "terms": terms[id(result.terms)],
            "findings": findings_json(result.findings),
        }


def summary_json(log: Log) -> dict[str, Any]:
    return {
        "not_understood": [
            {"code": finding.code, "message": finding.message, "tests": count}
            for finding, count in not_understood(r.findings for r in log.results)
        ],
        "open_failures": [result.test.id for result in log.open_results],
        "open_items": [[log.results[at].test.id for at in item] for item in log.open_items],
        "lots": [asdict(lot) for lot in log.lots],
        "frequency": [asdict(frequency) | {"met": frequency.met} for frequency in log.frequencies],
        "gauge_biases": [
            {
                "gauge": own.gauge or None,
                "of": own.of,
                "pairs": own.pairs,
                f"offset_{(ending := 'pct' if own.of == 'water' else 'Mg_m3')}": own.offset,
                f"scatter_{ending}": own.scatter,
                "k": own.k,
            }
            for own in log.biases
        ],
        "findings": findings_json(log.findings),
    }


def log_listings(log: Log) -> list[Listing]:
    rows = list(exported_rows(log, log.unit))
    used = {heading for row in rows for heading, value in row.items() if value not in (None, "")}
    always, further = (list(headings_of(part, log.unit).values()) for part in (RESULTS, FURTHER))
    kept = dict.fromkeys(heading for row in rows for heading in row if heading.startswith(KEPT))
    headings = [*always, *(heading for heading in further if heading in used), *kept]
    lots = Listing(
        "Lots",
        [
            "Lot",
            "Zone",
            "Tests",
            "Undecided",
            "Lowest (%)",
            "Mean (%)",
            "s",
            "k",
            "Mean − k s (%)",
            "PWL",
            "PWL by table",
            "Verdict",
        ],
        [
            [
                *(lot.name, lot.zone, lot.count, lot.undecided),
                *(rounded(v, 2) for v in (lot.lowest_pct, lot.mean_pct, lot.deviation_pct, lot.k)),
                *(rounded(lot.characteristic_pct, 2), rounded(lot.within_limits_pct, 2)),
                *(lot.within_limits_by_table_pct, lot.verdict),
            ]
            for lot in log.lots
        ],
    )
    return [Listing("Tests", headings, [[row.get(h) for h in headings] for row in rows]), lots]
