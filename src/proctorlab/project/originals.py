"""Retests in a job: finding the tests that bear on each other, and judging them together."""

import sqlite3
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from proctorlab.field.earning import UNKNOWN, vouched_for
from proctorlab.field.log import hold_retests
from proctorlab.field.names import names_in, number_in
from proctorlab.field.places import spot_of
from proctorlab.field.records import UNNAMED, FieldTest
from proctorlab.field.results import Result
from proctorlab.field.retests import makes_a_claim
from proctorlab.field.terms import UNREAD_TERMS
from proctorlab.project.judging import Bench
from proctorlab.project.stored import Issued, StoredCopy, StoredTest, decode


class Arrival(NamedTuple):
    """A test about to be saved: new, or in the place of `before`."""

    test: FieldTest
    record: int | None = None
    before: StoredTest | None = None
    keep_revisions: bool = True
    copies: tuple[StoredCopy, ...] | None = None
    """If they are not those of `before`."""


def own_keys(test: FieldTest) -> tuple[str, str]:
    """What a retest could find it by: its number, and its place."""
    return number_in(test.id), f"@{spot_of(test.place)}"


def claimed_keys(test: FieldTest) -> set[str]:
    if not makes_a_claim(test):
        return set()
    claims = (test.retest_of, test.retested_by, test.may_retest)
    keys = {number_in(name) for claim in claims if claim for name in (claim, *names_in(claim))}
    return (keys | set(own_keys(test)) if test.may_retest == UNNAMED else keys) - {"@"}


def connected(db: sqlite3.Connection, tests: Iterable[FieldTest]) -> dict[int, StoredTest]:
    """By record, the stored tests that these might retest or be retested by, and so on."""
    claimed = {row[0] for row in db.execute("SELECT DISTINCT key FROM claims")}

    def keys_of(test: FieldTest) -> set[str]:
        return claimed_keys(test) | (claimed.intersection(own_keys(test)) if claimed else set())

    waiting = {key for test in tests for key in keys_of(test)}
    seen, found = set(), {}
    query = """
        SELECT record, data FROM tests JOIN revisions USING (record, revision) WHERE record IN (
            SELECT record FROM tests WHERE number_key = :key
            UNION SELECT record FROM tests WHERE spot = :key AND verdict != 'pass'
            UNION SELECT record FROM claims WHERE key = :key
        )
    """
    while waiting:
        seen.add(key := waiting.pop())
        for record, data in db.execute(query, {"key": key}):
            if record not in found:
                found[record] = decode(data, StoredTest)
                waiting |= keys_of(found[record].test) - seen
    return dict(sorted(found.items()))


def judged_together(
    db: sqlite3.Connection,
    bench: Bench,
    arrivals: Sequence[Arrival],
    gone: Sequence[FieldTest] = (),
) -> tuple[list[StoredTest], dict[int, StoredTest]]:
    """The arrivals with their verdicts; and by record, the stored retests whose terms they change.

    A retest follows its original, so it does not matter which of the two comes first.
    """
    touched = [*gone, *(a.test for a in arrivals), *(a.before.test for a in arrivals if a.before)]
    replaced = {arrival.record for arrival in arrivals}
    stored = {r: s for r, s in connected(db, touched).items() if r not in replaced}
    everyone = [*(Arrival(s.test, record, s) for record, s in stored.items()), *arrivals]

    def issue(index: int, original: Result | None) -> StoredTest:
        test, _, before, keep, copies = everyone[index]
        if before and index < len(stored) and before.issued.is_of_format_1:
            return before  # A verdict of format 1 stands until someone has it judged again.
        issued = bench.issue(test, original, before, keep_revisions=keep)
        same = before and index < len(stored) and _terms(issued) == _terms(before.issued)
        offered = before.offered if before and test == before.test else None
        copies = copies or (before.copies if before else None)
        now = StoredTest(test=test, issued=issued, offered=offered, copies=copies)
        return before if before and same else now

    def judged(index: int, original: Result | None) -> Result:
        verdicts[index] = issue(index, original)
        return bench.result(verdicts[index])

    # Only what was held to an original can have lost one.
    verdicts = [
        a.before
        if a.before and at < len(stored) and not _is_held(a.before.issued)
        else issue(at, None)
        for at, a in enumerate(everyone)
    ]
    if any(makes_a_claim(arrival.test) for arrival in everyone):
        hold_retests(list(map(bench.result, verdicts)), judged)
    changed = {
        r: now for (r, old), now in zip(stored.items(), verdicts, strict=False) if now is not old
    }
    return _vouched(bench, verdicts[len(stored) :]), changed


def _terms(issued: Issued) -> object:
    return (
        issued.terms,
        issued.rivals,
        {f.message for f in issued.findings if f.code in UNREAD_TERMS},
    )


def _is_held(issued: Issued) -> bool:
    said = (*issued.terms, *(s for rival in issued.rivals or () for s in rival))
    return any(s.where.startswith("test ") for s in said) or any(
        f.code in UNREAD_TERMS for f in issued.findings
    )


def _vouched(bench: Bench, tests: list[StoredTest]) -> list[StoredTest]:
    if len(tests) < 2 or not any(f.code == UNKNOWN for s in tests for f in s.issued.findings):
        return tests
    return [
        replace(stored, issued=replace(stored.issued, findings=result.findings))
        for stored, result in zip(tests, vouched_for(list(map(bench.result, tests))), strict=True)
    ]
