"""A judged log as JSON and as tables."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from proctorlab.field.log import Log
from proctorlab.field.results import State
from proctorlab.numerals import rounded_to
from proctorlab.writing.curves import exported_density, findings_json
from proctorlab.writing.spreadsheet import Listing, Value, rounded

_NO_STATE = State._make([None] * len(State._fields))


def tests_json(log: Log) -> Iterator[dict[str, Any]]:
    places = {id(result.test.place): result.test.place for result in log.results}
    place_texts = {key: str(place) for key, place in places.items()}
    for index, result in enumerate(log.results):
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
            "open": result.verdict != "pass" and closed_by is None,
            "closed_by": closed_by,
            "retest_of": test.retest_of or None,
            "date": test.date and test.date.isoformat(),
            "place": place_texts[id(test.place)],
            "technician": test.technician,
            "method": result.method,
            "curve": result.reference.id if result.reference else test.curve,
            "zone": test.zone,
            "lot": test.lot,
            "findings": findings_json(result.findings),
        }


def summary_json(log: Log) -> dict[str, Any]:
    return {
        "open_failures": [result.test.id for result in log.open_results],
        "lots": [asdict(lot) for lot in log.lots],
        "frequency": [asdict(frequency) | {"met": frequency.met} for frequency in log.frequencies],
        "findings": findings_json(log.findings),
    }


def _test_row(log: Log, index: int) -> list[Value]:
    result = log.results[index]
    test, state, zone = result.test, result.state, result.zone

    def shown(value: float | None, step: float) -> float | None:
        return None if value is None else rounded_to(value, step)

    step, water_step = (zone.rounding, zone.water_rounding) if zone else (0.1, 0.1)
    figures: list[Value] = [None] * 9
    if state:
        figures = [
            exported_density(log.unit, state.dry_density_Mg_m3),
            rounded(state.water_content_pct, 2),
            exported_density(log.unit, state.max_dry_density_Mg_m3),
            rounded(state.optimum_water_content_pct, 2),
            shown(state.relative_compaction_pct, step),
            shown(state.water_from_optimum_pct, water_step),
            shown(state.relative_density_pct, step),
            shown(state.air_voids_pct, step),
            state.fraction,
        ]
    return [
        test.id,
        test.date.isoformat() if test.date else None,
        str(test.place),
        test.zone,
        test.lot,
        result.reference.id if result.reference else test.curve,
        result.method,
        *figures,
        result.density_verdict,
        result.water_verdict,
        result.verdict,
        test.retest_of,
        "open"
        if log.is_open(index)
        else f"closed by {log.closed_by[index]}"
        if index in log.closed_by
        else "",
        test.technician,
        " ".join(finding.message for finding in result.findings),
    ]


def log_listings(log: Log) -> list[Listing]:
    density = f"({log.unit.symbol})"
    headings = [
        "Test",
        "Date",
        "Location",
        "Zone",
        "Lot",
        "Curve",
        "Method",
        f"Dry density {density}",
        "Water content (%)",
        f"MDD {density}",
        "OMC (%)",
        "Compaction (%)",
        "Difference from OMC",
        "Relative density (%)",
        "Air voids (%)",
        "Fraction",
        "Density verdict",
        "Water verdict",
        "Verdict",
        "Retest of",
        "Status",
        "Technician",
        "Remarks",
    ]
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
    return [Listing("Tests", headings, [_test_row(log, i) for i in range(len(log.results))]), lots]
