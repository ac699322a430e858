"""Whether a test in a file is one that the job already has. Logs grow, and are sent again."""

import math
import sqlite3
from typing import Literal, cast

from proctorlab.field.names import logged_key, number_in
from proctorlab.field.places import how_apart, spot_of
from proctorlab.field.records import FieldTest
from proctorlab.project.stored import StoredTest, decode

_MOST_NAMESAKES = 50
_CANDIDATES = f"""
    SELECT record, data FROM tests JOIN revisions USING (record, revision)
    WHERE number_key = ? AND day = ? ORDER BY record DESC LIMIT {_MOST_NAMESAKES}
"""


class KnownTests:
    """Lives for the import of one log."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self._is_empty = not db.execute("SELECT 1 FROM revisions WHERE kind = 'test'").fetchone()
        self._taken: set[int] = set()

    def earlier(
        self, test: FieldTest, mark: str
    ) -> tuple[int, StoredTest] | Literal["same"] | None:
        """The record that this is a newer copy of; `same`, if there is nothing new in it."""
        if self._is_empty:
            return None
        row = self._db.execute(
            "SELECT record FROM revisions WHERE fingerprint = ?", (mark,)
        ).fetchone()
        if row and (self._last_import(row[0]) in (mark, None)):
            self._taken.add(row[0])
            return "same"
        for record, data in self._db.execute(
            _CANDIDATES, (number_in(test.id), str(test.date or ""))
        ):
            stored = decode(data, StoredTest)
            if record not in self._taken and _is_copy(test, stored.test):
                self._taken.add(record)
                if self._last_import(record):
                    return record, stored
                # Someone's edit is not overwritten; but a void or a new limit must not be lost.
                return "same" if not stored.test.origin and not test.is_void else None
        return None

    def _last_import(self, record: int) -> str | None:
        """Its fingerprint; None if the test was typed in, or has been edited or deleted since."""
        query = "SELECT action, fingerprint FROM revisions WHERE record = ? ORDER BY revision"
        rows = self._db.execute(query, (record,)).fetchall()
        touched = rows[-1][0] == "deleted" or any(row[0] in ("created", "edited") for row in rows)
        return None if touched else [row[1] for row in rows if row[1]][-1]


def _is_copy(test: FieldTest, stored: FieldTest) -> bool:
    """The same number, day, place and readings. With no day, the same file too."""
    ours, theirs = (cast(dict[str, float], own.readings) for own in (test, stored))
    shared = ours.keys() & theirs.keys()
    return (
        logged_key(test.id) == logged_key(stored.id)
        and bool(test.date or stored.origin in ("", test.origin))
        and any("density_Mg" in key or key.endswith("soil_g") for key in shared)
        and all(math.isclose(ours[key], theirs[key], rel_tol=1e-9) for key in shared)
        and not how_apart(test.place, stored.place)
        and (spot_of(test.place) == spot_of(stored.place) or not stored.origin)
    )
