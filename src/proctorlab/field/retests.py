"""Which retest belongs to which test, and which failures that closes."""

import datetime
import math
from collections import Counter, OrderedDict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from proctorlab.errors import quoted
from proctorlab.field.records import ABOUT_LIMITS, FieldTest
from proctorlab.field.results import Verdict
from proctorlab.field.specification import name_key
from proctorlab.findings import Finding

_NEAR = 300  # In the job's own unit of length.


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


class _Names:
    """The tests that a retest could mean. Many logs start again at 1 each day."""

    def __init__(self, tests: Sequence[FieldTest], verdicts: Sequence[Verdict]) -> None:
        self._tests = tests
        self._named: dict[str, list[int]] = {}
        self._failed_on: dict[tuple[str, datetime.date | None], list[int]] = {}
        self._open: dict[str, OrderedDict[int, None]] = {}
        wanted = {name_key(test.retest_of) for test in tests if test.retest_of}
        named = (index for index, test in enumerate(tests) if name_key(test.id) in wanted)
        for index in sorted(named, key=lambda index: tests[index].date or datetime.date.min):
            name = name_key(tests[index].id)
            self._named.setdefault(name, []).append(index)
            if verdicts[index] != "pass":
                self._failed_on.setdefault((name, tests[index].date), []).append(index)
                self._open.setdefault(name, OrderedDict())[index] = None

    def meant_by(self, retest: int) -> list[int]:
        """The only test of the name; else that day's failure; else the earlier ones still open."""
        name, day = name_key(self._tests[retest].retest_of), self._tests[retest].date

        def first_two(indexes: Iterable[int]) -> list[int]:
            return list(islice((index for index in indexes if index != retest), 2))

        if len(only := first_two(self._named.get(name, ()))) < 2:
            return only
        same_day = first_two(self._failed_on.get((name, day), ()))
        if same_day and same_day[0] < retest:
            return same_day
        # That day's failure, if it is listed after the retest, may not have been made yet.
        still_open = first_two(self._open.get(name, ()))
        earlier = [i for i in still_open if not day or (self._tests[i].date or day) <= day]
        candidates = list(dict.fromkeys(earlier + same_day))
        place = self._tests[retest].place
        there = [i for i in candidates if str(place) and self._tests[i].place == place]
        return there if len(there) == 1 else candidates

    def close(self, index: int) -> None:
        self._open.get(name_key(self._tests[index].id), OrderedDict()).pop(index, None)


def link_retests(tests: Sequence[FieldTest], verdicts: Sequence[Verdict]) -> Links:
    links = Links()
    retests = [index for index, test in enumerate(tests) if test.retest_of]
    if not retests:
        return links
    names = _Names(tests, verdicts)
    # For each test, the attempts at its spot so far: itself and its retests, in one shared list.
    attempts: dict[int, list[int]] = {}
    for index in sorted(retests, key=lambda index: tests[index].date or datetime.date.max):
        candidates = names.meant_by(index)
        if fault := _fault(tests[index], [tests[i] for i in candidates]):
            links.faults[index] = fault
            continue
        links.originals[index] = candidates[0]
        if far := _far_apart(tests[index], tests[candidates[0]]):
            links.faults[index] = far
        spot = attempts.setdefault(candidates[0], [candidates[0]])
        if verdicts[index] == "pass":
            names.close(candidates[0])
            names.close(spot[0])
        if attempts.get(index) is not spot:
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


def held_to(original: FieldTest, retest: FieldTest) -> FieldTest:
    """A retest, with whatever its original's log required and its own leaves blank."""
    same_curve = name_key(retest.curve) == name_key(original.curve) or not original.curve
    own_limits = retest.water_limits_pct or any(f.code in ABOUT_LIMITS for f in retest.findings)
    about_limits = [] if own_limits else [f for f in original.findings if f.code in ABOUT_LIMITS]
    return replace(
        retest,
        soil=retest.soil or (original.soil if same_curve else None),
        reference=retest.reference or (original.reference if same_curve else None),
        min_compaction_pct=retest.min_compaction_pct or original.min_compaction_pct,
        water_limits_pct=retest.water_limits_pct if own_limits else original.water_limits_pct,
        findings=(*retest.findings, *about_limits),
    )


def originals_by_new_name(
    tests: Sequence[FieldTest], verdicts: Sequence[Verdict], new_names: Sequence[str]
) -> list[str]:
    """What each test's `retest_of` becomes once namesakes have been given names of their own."""
    links, uses = link_retests(tests, verdicts), Counter(name_key(test.id) for test in tests)
    return [
        new_names[links.originals[index]]
        if index in links.originals
        # The bare name now belongs to one of them, which must not be closed by chance.
        else f"{test.retest_of} (which one?)"
        if test.retest_of and uses[name_key(test.retest_of)] > 1
        else test.retest_of
        for index, test in enumerate(tests)
    ]


def _far_apart(retest: FieldTest, original: FieldTest) -> Finding | None:
    """Only a warning, since some contracts retest anywhere in the lot."""
    here, there = retest.place.on_plan(), original.place.on_plan()
    if not here or not there or here[0] != there[0]:
        return None
    if (distance := math.dist(here[1:], there[1:])) <= _NEAR:
        return None
    message = (
        f"This retest is {distance:,.0f} (metres or feet) from test {quoted(original.id)}, which "
        "it stands for. Check the place and the number."
    )
    return Finding("retest-link", "warning", message)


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
