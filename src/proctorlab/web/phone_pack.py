"""All that a phone needs to work for days with no signal."""

import sqlite3
from dataclasses import asdict, replace
from datetime import date, timedelta
from typing import Any

from proctorlab.field.gauge import allowed_counts
from proctorlab.field.provisional import limits_for
from proctorlab.field.readings import METHOD_TITLES, READINGS
from proctorlab.field.records import FieldTest, Reference
from proctorlab.field.results import Result
from proctorlab.field.specification import Zone
from proctorlab.firm.gauges import count_of
from proctorlab.project import diaries, marks, queries
from proctorlab.project.judging import Bench
from proctorlab.project.revisions import specification_of
from proctorlab.project.stored import StoredTest
from proctorlab.reading.fieldlog.doubts import without_flags
from proctorlab.reports import client_words
from proctorlab.reports.messages import without_flag_advice
from proctorlab.units import GREATEST_DENSITY, LEAST_DENSITY
from proctorlab.web.field_form import FieldForm, next_name
from proctorlab.web.forms import Form
from proctorlab.web.phone_entries import job_key
from proctorlab.web.visit import Visit

_MOST_PAIRS, _MOST_OPEN, _MOST_GAUGES = 400, 100, 12
_DAYS_AHEAD, _DAYS_BEHIND = range(-1, 4), 14
_OF_A_PLACE = ("location", "station", "offset", "lift", "elevation", "depth", "easting", "northing")
Data = dict[str, Any]


def pack_of(visit: Visit) -> Data:
    with visit.database.reading() as db:
        bench, zones = Bench(db), specification_of(db).zones
        last = db.execute("SELECT name FROM tests ORDER BY record DESC LIMIT 1").fetchone()
        usual = _last_curves(db)
        return {
            "job": job_key(db),
            "title": visit.settings.job,
            "who": visit.who if visit.signed_in else "",
            "unit": {"symbol": visit.unit.symbol, "factor": visit.unit.factor},
            "decimals": visit.unit.decimals,
            "densities": (LEAST_DENSITY, GREATEST_DENSITY),
            "next_name": next_name(db, last[0] if last else ""),
            "zones": [
                {"name": z.name, "curve": usual.get(z.name, ""), "rolling": z.prescribes_method}
                for z in zones
            ],
            "curves": _curves(db, visit, bench, zones, set(usual.values())),
            "methods": _methods(visit),
            "gauges": _gauges(db, visit, bench),
            "counted": [
                (gauge, str(day), all(finding.severity != "invalid" for finding in found))
                for (gauge, day), found in bench.counts.items()
                if day and day >= date.today() - timedelta(_DAYS_BEHIND)
            ],
            "open": [
                _open(db, visit, bench, item) for item in queries.open_items(db, _MOST_OPEN)[0]
            ],
            "drawings": [
                {"record": record, "name": own.name, "key": own.picture}
                for record, own in marks.drawings_of(db).items()
            ],
        }


def _last_curves(db: sqlite3.Connection) -> dict[str, str]:
    query = """
        SELECT zone, peaks.name FROM tests JOIN peaks ON curve = peaks.record
        WHERE tests.record IN (SELECT max(record) FROM tests GROUP BY zone)
    """
    return dict(map(tuple, db.execute(query)))


def _judged(bench: Bench, test: FieldTest) -> Result:
    return bench.result(StoredTest(test=test, issued=bench.issue(test)))


def _curves(
    db: sqlite3.Connection, visit: Visit, bench: Bench, zones: tuple[Zone, ...], usual: set[str]
) -> list[Data]:
    """The newest first. In a large job only those, and the ones in use, have their limits."""
    rows = db.execute("SELECT * FROM peaks ORDER BY record DESC").fetchall()
    chosen = sorted(rows, key=lambda row: row["name"] not in usual)
    judged = {row["record"] for row in chosen[: max(_MOST_PAIRS // len(zones), len(usual), 1)]}

    def limits(row: sqlite3.Row, reference: Reference, zone: Zone) -> Data:
        test = FieldTest(id="", readings={}, curve=row["name"], zone=zone.name)
        own = limits_for(test, reference, lambda shot: _judged(bench, shot))
        return asdict(replace(own, waits=visit.dialect.message(own.waits)))

    found = []
    for row in rows:
        peak = "no peak"
        if row["mdd"] and row["status"] != "invalid":
            peak = visit.unit.number(row["mdd"]) + f" at {row['omc'] or 0:.1f} %" * bool(row["omc"])
        reference = bench.reference(row["record"], None) if row["record"] in judged else None
        found.append(
            {
                "name": row["name"],
                "about": ", ".join(filter(None, (peak, row["description"][:60]))),
                "limits": [limits(row, reference, zone) for zone in zones] if reference else [],
            }
        )
    return found


def _methods(visit: Visit) -> list[Data]:
    constant = {reading.name for reading in READINGS.values() if reading.constant}

    def boxes(method: str) -> list[Data]:
        entry = FieldForm(Form({"method": method}), visit.unit)
        rolling = [own for own in entry.readings(False) if own.name in ("lift_thickness", "passes")]
        return [
            {
                "name": box.name,
                "label": box.label,
                "unit": box.unit.symbol if box.unit else "",
                "carried": box.name in constant,
                "rolling": box in rolling,
            }
            for box in (*entry.readings(True), *rolling)
        ]

    return [
        {"name": name, "title": visit.dialect.words(title), "boxes": boxes(name)}
        for name, title in METHOD_TITLES.items()
    ]


def _gauges(db: sqlite3.Connection, visit: Visit, bench: Bench) -> list[Data]:
    """For each of the coming days, the counts that would be within limits."""
    used = (test.gauge for test in reversed(bench.counted))
    names = list(dict.fromkeys([*used, *(gauge.name for gauge in visit.firm.gauges)]))
    days = [diaries.diary_of(db, date.today() + timedelta(ahead)) for ahead in _DAYS_AHEAD]
    return [
        {
            "name": name,
            "allowed": {
                str(diary.day): allowed_counts(
                    bench.counted, count_of(visit.firm, name, diary).as_test(diary.day)
                )
                for diary in days
                if number < _MOST_GAUGES
            },
        }
        for number, name in enumerate(names[:200])
    ]


def _open(db: sqlite3.Connection, visit: Visit, bench: Bench, item: list[queries.Entry]) -> Data:
    record, result = item[-1].record, item[-1].result
    shown = FieldForm.of(result.test, visit.unit).form
    query = "SELECT peaks.name, zone FROM tests LEFT JOIN peaks ON curve = peaks.record"
    curve, zone = db.execute(f"{query} WHERE tests.record = ?", (record,)).fetchone()
    own = marks.marks_of(db, record)
    afresh = _judged(bench, FieldTest(id="", readings={}, curve=curve or "", zone=zone))
    has_own_terms = result.rivals or result.test.stated or result.test.findings
    return {
        "original": record,
        "name": result.test.id,
        "verdict": result.verdict,
        "figures": client_words.result_words(result, visit.unit),
        "step": visit.dialect.message(without_flag_advice(without_flags(result.next_step))),
        "values": {name: shown[name] for name in (*_OF_A_PLACE, "lot")}
        | {"curve": curve or "", "zone": zone},
        "pin": own.pin and asdict(own.pin),
        # A retest is held to its original's terms too, which the phone does not know.
        "is_plain": not has_own_terms and result.terms == afresh.terms,
    }
