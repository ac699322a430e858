"""The test that a retest means, among those that a job already has."""

import sqlite3
from dataclasses import replace
from datetime import date

from proctorlab.field.records import FieldTest
from proctorlab.field.results import Verdict
from proctorlab.field.retests import held_to, originals_by_new_name
from proctorlab.field.specification import name_key
from proctorlab.project.judging import Bench
from proctorlab.project.stored import StoredTest, decode

_TESTS = "SELECT name, closed_by, data FROM tests JOIN revisions USING (record, revision, name)"


def held_to_original(db: sqlite3.Connection, test: FieldTest) -> FieldTest:
    row = db.execute(f"{_TESTS} WHERE name_key = ?", (name_key(test.retest_of),)).fetchone()
    return held_to(decode(row["data"], StoredTest).test, test) if row else test


def arriving(
    db: sqlite3.Connection, bench: Bench, tests: list[FieldTest], names: list[str]
) -> list[StoredTest]:
    """New tests, judged and given these names, with each retest tied to its original's."""
    judged = [StoredTest(test=test, issued=bench.issue(test)) for test in tests]
    for index, original in enumerate(_originals(db, judged, names)):
        if (names[index], original) != (tests[index].id, tests[index].retest_of):
            renamed = replace(tests[index], id=names[index], retest_of=original)
            judged[index] = replace(judged[index], test=renamed)
    position = {name_key(name): index for index, name in enumerate(names)}
    retests = (index for index, test in enumerate(tests) if test.retest_of)
    for index in sorted(retests, key=lambda index: tests[index].date or date.max):
        test = judged[index].test
        at = position.get(name_key(test.retest_of))
        held = held_to_original(db, test) if at is None else held_to(judged[at].test, test)
        if held != test:
            judged[index] = StoredTest(test=held, issued=bench.issue(held))
    return judged


def _originals(db: sqlite3.Connection, judged: list[StoredTest], names: list[str]) -> list[str]:
    """An earlier import may have added a date to the name that a retest gives."""
    tests: list[FieldTest] = []
    verdicts: list[Verdict] = []
    known: list[str] = []
    query = f"{_TESTS} WHERE name_key = :key OR name_key BETWEEN :key || '(' AND :key || ')'"
    for key in {name_key(stored.test.retest_of) for stored in judged} - {""}:
        for name, closed_by, data in db.execute(query, {"key": key}):
            stored = decode(data, StoredTest)
            tests.append(replace(stored.test, id=key, retest_of=""))
            verdicts.append("pass" if closed_by else stored.issued.verdict)
            known.append(name)
    tests += [stored.test for stored in judged]
    verdicts += [stored.issued.verdict for stored in judged]
    return originals_by_new_name(tests, verdicts, known + names)[len(known) :]
