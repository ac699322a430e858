"""A void line with no readings makes no test, but must tell on a copy that comes later.

It is kept as a test that was deleted as it came.
"""

import sqlite3
from dataclasses import replace

from proctorlab.field.names import logged_key
from proctorlab.field.records import FieldTest
from proctorlab.project.copies import Copy, copies_of, file_of, mark_of, packed
from proctorlab.project.revisions import SPECIFICATION, append, revision_of
from proctorlab.project.stored import Issued, StoredTest, decode, encode
from proctorlab.reading.fieldlog.sameness import is_disputed

_PREFIX = "void-"
_ALL = f"SELECT data FROM revisions WHERE fingerprint GLOB '{_PREFIX}*'"


def remember(db: sqlite3.Connection, copy: Copy, who: str) -> None:
    test, mark = copy.test, f"{_PREFIX}{mark_of(copy.test)} {copy.test.id}"
    if not db.execute("SELECT 1 FROM revisions WHERE fingerprint = ?", (mark,)).fetchone():
        latest = revision_of(db, SPECIFICATION).revision
        issued = Issued(verdict="undecided", findings=test.findings, specification_revision=latest)
        stored = StoredTest(test=test, issued=issued, copies=packed([copy], test))
        append(db, None, "test", test.id, "deleted", who, encode(stored), mark)


class VoidLines:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._by_number: dict[object, list[Copy]] = {}
        for (data,) in db.execute(_ALL):
            for copy in copies_of(decode(data, StoredTest)):
                self._by_number.setdefault(_key(copy.test), []).append(copy)

    def of(self, test: FieldTest) -> list[Copy]:
        """Its own file has since put the line right."""
        return [
            copy._replace(test=replace(copy.test, id=test.id))
            for copy in (self._by_number.get(_key(test), ()) if self._by_number else ())
            if file_of(copy.test) != file_of(test) and is_disputed(test, copy.test)
        ]


def _key(test: FieldTest) -> object:
    return logged_key(test.id), test.date
