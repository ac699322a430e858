"""Tests on a drawing, by their coordinates, or by station and lift; and those that are not."""

import sqlite3
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from proctorlab.errors import listed
from proctorlab.field.siting import Drawing, place_on
from proctorlab.project import register
from proctorlab.project.marks import drawings_of
from proctorlab.project.stored import Marks, decode
from proctorlab.reports.field_paper import Picture, counted
from proctorlab.reports.plan_picture import Look, Spot, drawing_svg

MOST_ON_PAPER = 1499
IS_OPEN = """(verdict != 'pass' AND (closed_day IS NULL OR closed_day > :day)
    AND (decided = '' OR tests.record IN (SELECT value FROM json_each(:later))))"""
_NO_MARKS = Marks(test=0)
_NOW = {"day": "9999", "later": "[]"}
Values = Mapping[str, object]


class Plan(NamedTuple):
    """In each list, the open failures come first, and then the latest tests."""

    spots: list[Spot]
    unplaced: list[Spot]
    beyond: int
    """How many more tests there are than were asked for."""
    kind: str = ""
    """With no drawing: `coordinates` or `stations`."""

    @property
    def left_out_words(self) -> str:
        still_open = [spot.name for spot in self.unplaced if spot.look in ("fail", "undecided")]
        said = f"Not on this plan: {counted(len(self.unplaced), 'test')}" * bool(self.unplaced)
        said += f". Still open among them: test {listed(still_open, most=12)}" * bool(still_open)
        earlier = f"{counted(self.beyond, 'earlier test')} left out." * bool(self.beyond)
        return " ".join(filter(None, (said and f"{said}.", earlier)))


def _rows(
    db: sqlite3.Connection, where: str, values: Values, most: int
) -> tuple[list[sqlite3.Row], int]:
    where, values = f"decided != 'voided' AND ({where})", {**_NOW, **values}
    query = (
        f"SELECT tests.record, name, verdict, {IS_OPEN} AS is_open, plan, x, y, station, lift, "
        f"placed FROM tests LEFT JOIN marks ON test = tests.record WHERE {where} AND "
    )
    newest = "ORDER BY tests.record DESC LIMIT"
    rows = db.execute(f"{query} {IS_OPEN} {newest} {most}", values).fetchall()
    rows += db.execute(f"{query} NOT {IS_OPEN} {newest} {most - len(rows)}", values).fetchall()
    counting = f"SELECT count(*) FROM tests WHERE {where}"
    return rows, db.execute(counting, values).fetchone()[0] - most if len(rows) == most else 0


def _sorted_out(
    rows: list[sqlite3.Row], places: list[tuple[float, float] | None], beyond: int, kind: str = ""
) -> Plan:
    plan = Plan([], [], beyond, kind)
    for row, place in zip(rows, places, strict=True):
        look: Look = row["verdict"] if row["is_open"] or row["verdict"] == "pass" else "closed"
        x, y = place or (0, 0)
        spot = Spot(row["record"], row["name"], x, y, look)
        (plan.spots if place else plan.unplaced).append(spot)
    return plan


def plan_of(
    db: sqlite3.Connection,
    drawing: int | None,
    where: str = "1",
    values: Values = _NOW,
    most: int = MOST_ON_PAPER,
) -> Plan:
    """With no drawing, by coordinates or by station and offset, whichever more tests have."""
    rows, beyond = _rows(db, where, values, most)
    if drawing is None:
        kinds = Counter(row["plan"] for row in rows if row["plan"])
        kind = max(kinds, key=kinds.__getitem__, default="")
        places = [(row["x"], row["y"]) if row["plan"] == kind else None for row in rows]
        return _sorted_out(rows, places, beyond, kind)
    drawings = drawings_of(db, deleted_too=True)
    return _sorted_out(rows, [_place(row, drawing, drawings) for row in rows], beyond)


def _place(
    row: sqlite3.Row, drawing: int, drawings: Mapping[int, Drawing]
) -> tuple[float, float] | None:
    marks = decode(row["placed"], Marks) if row["placed"] else _NO_MARKS
    grid = (row["x"], row["y"]) if row["plan"] == "coordinates" else None
    return place_on(drawing, drawings, marks.pin, grid, marks.fix)


def days_moved(db: sqlite3.Connection, drawing: int, before: Drawing) -> set[str]:
    """Those with a test that was on the drawing as it was tied before, and now falls elsewhere."""
    query = (
        "SELECT day, plan, x, y, placed FROM tests LEFT JOIN marks ON test = tests.record "
        "WHERE plan = 'coordinates' OR placed IS NOT NULL"
    )
    now, days = drawings_of(db, deleted_too=True), set[str]()
    was = now | {drawing: before}
    for row in db.execute(query) if before.ties else ():
        if row["day"] not in days and _place(row, drawing, was) not in (
            None,
            _place(row, drawing, now),
        ):
            days.add(row["day"])
    return days


def lifts_of(db: sqlite3.Connection, where: str = "1", values: Values = _NOW) -> Plan:
    """By station and lift."""
    rows, beyond = _rows(db, where, values, MOST_ON_PAPER)
    pairs = ((row["station"], row["lift"]) for row in rows)
    return _sorted_out(rows, [None if None in pair else pair for pair in pairs], beyond)


def untested_lifts(db: sqlite3.Connection, where: str = "1", values: Values = _NOW) -> list[int]:
    """Under the highest that has a test. One with no verdict is no test of its lift."""
    query = (
        "SELECT lift, max(verdict != 'undecided') FROM tests "
        f"WHERE lift IS NOT NULL AND ({where}) GROUP BY lift"
    )
    tested = dict(map(tuple, db.execute(query, {**_NOW, **values})))
    return [lift for lift in range(1, max(tested, default=0) + 1) if not tested.get(lift)]


def on_drawings(db: sqlite3.Connection, where: str, values: Values = _NOW) -> list[Picture]:
    """For a report: each drawing that has some of these tests on it."""
    plans = {record: plan_of(db, record, where, values) for record in drawings_of(db)}
    pictures = []
    for record, drawing in drawings_of(db).items():
        if (plan := plans[record]).spots:
            picture = drawing_svg(drawing, register.document(db, drawing.preview), plan.spots)
            pictures.append(Picture(f"Plan: {drawing.name}", picture, plan.left_out_words))
    return pictures


def of_the_job(db: sqlite3.Connection) -> list[Picture]:
    from proctorlab.reports.plan_charts import lifts_chart, plan_chart  # They are slow to load.

    pictures, lifts = on_drawings(db, "1"), lifts_of(db)
    if not pictures and (plan := plan_of(db, None)).spots:
        chart = plan_chart(plan.kind, plan.spots, (7.4, 3.2))
        pictures.append(Picture("Plan", chart.svg(), plan.left_out_words))
    if lifts.spots:
        untested = untested_lifts(db)
        said = f"No test in lift {listed(list(map(str, untested)), 'or', 30)}. " * bool(untested)
        chart = lifts_chart(lifts.spots, untested, (7.4, 3.2))
        pictures.append(Picture("Station and lift", chart.svg(), said + lifts.left_out_words))
    return pictures
