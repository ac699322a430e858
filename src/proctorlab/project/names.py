"""The names that people have given things in a job."""

import sqlite3

from proctorlab.project.revisions import specification_of


def given_names(db: sqlite3.Connection) -> list[str]:
    """Those of curves, zones and tests that could hold one of our own words."""
    query = (
        "SELECT name FROM curves UNION SELECT name FROM samples "
        "UNION SELECT name FROM tests WHERE name_key GLOB '*[a-z][a-z][a-z]*' AND ("
        "instr(name_key, 'tin') OR instr(name_key, 'plant') OR instr(name_key, 'mould') "
        "OR instr(name_key, 'water'))"
    )
    zones = (zone.name for zone in specification_of(db).zones)
    return [*filter(None, zones), *(row[0] for row in db.execute(query))]
