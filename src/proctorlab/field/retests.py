"""Which retest belongs to which test, and which failures that closes."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field

from proctorlab.errors import quoted
from proctorlab.field.records import FieldTest
from proctorlab.field.results import Verdict
from proctorlab.field.specification import name_key
from proctorlab.findings import Finding

_MOST_NAMESAKES = 50


@dataclass(slots=True)
class Links:
    """Everything here is by a test's index."""

    originals: dict[int, int] = field(default_factory=dict)
    """Each retest's original, in the order that the retests were made."""
    superseded: set[int] = field(default_factory=set)
    closed_by: dict[int, int] = field(default_factory=dict)
    faults: dict[int, Finding] = field(default_factory=dict)

    def lots(self, tests: Sequence[FieldTest]) -> list[str]:
        """Each test's lot. A retest that names none is in its original's."""
        names = [test.lot for test in tests]
        for index, original in self.originals.items():
            names[index] = names[index] or names[original]
        return names


def link_retests(tests: Sequence[FieldTest], verdicts: Sequence[Verdict]) -> Links:
    links = Links()
    retests = [index for index, test in enumerate(tests) if test.retest_of]
    named: dict[str, list[int]] = {}
    for index, test in enumerate(tests if retests else ()):
        named.setdefault(name_key(test.id), []).append(index)
    # For each test, the attempts at its spot so far: itself and its retests, in one shared list.
    attempts: dict[int, list[int]] = {}
    for index in sorted(retests, key=lambda index: tests[index].date or datetime.date.max):
        namesakes = [
            i
            for i in named.get(name_key(tests[index].retest_of), [])[:_MOST_NAMESAKES]
            if i != index
        ]
        candidates = [i for i in namesakes if len(namesakes) == 1 or verdicts[i] != "pass"]
        same_day = [i for i in candidates if tests[i].date == tests[index].date]
        candidates = same_day if len(same_day) == 1 else candidates
        if fault := _fault(tests[index], [tests[i] for i in candidates]):
            links.faults[index] = fault
            continue
        links.originals[index] = candidates[0]
        spot = attempts.setdefault(candidates[0], [candidates[0]])
        if index not in spot:
            for later in attempts.get(index, [index]):
                spot.append(later)
                attempts[later] = spot
    for spot in {id(spot): spot for spot in attempts.values()}.values():
        links.superseded.update(spot[:-1])
        passed = None
        for index in reversed(spot):
            if verdicts[index] == "pass":
                passed = index
            elif passed is not None:
                links.closed_by[index] = passed
    return links


def _fault(retest: FieldTest, candidates: list[FieldTest]) -> Finding | None:
    """Why a retest cannot close the test that it names, if it cannot."""
    if len(candidates) != 1:
        fault = (
            "which several failed tests are called"
            if candidates
            else "which is not among the tests"
        )
    elif retest.date and candidates[0].date and retest.date < candidates[0].date:
        fault = "which was made after it"
    elif (
        retest.zone and candidates[0].zone and name_key(retest.zone) != name_key(candidates[0].zone)
    ):
        fault = "which is in another zone"
    else:
        return None
    message = (
        f"This retest names test {quoted(retest.retest_of)}, {fault}, so it closes nothing. Check "
        f"the number."
    )
    return Finding("retest-link", "warning", message)
