"""Which test each retest stands for.

The evidence is in the tests themselves (number, date, place, row), so the order in which files
arrive makes no difference.
"""

import datetime
import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from proctorlab.errors import quoted
from proctorlab.field import names
from proctorlab.field.places import how_apart, same_spot, spot_of, tests_apart, told_apart
from proctorlab.field.records import UNNAMED, FieldTest
from proctorlab.field.results import Verdict
from proctorlab.field.specification import name_key
from proctorlab.findings import Finding

_PROBE = re.compile(r"(?i)depth|probe|mode")
_REWORK = re.compile(
    r"(?i)\bre-?(?:work|roll|comp|cond|test|check)|\bafter\b|rolled|dried|watered|scarif|aerat|"
    r"\bpass|\bok\b|\b(?:more|extra|additional)\b"
)
_MOST_NAMESAKES = 60
"""Where numbers start again each day, a retest with no date to its claim looks this far back."""


@dataclass(slots=True)
class Links:
    """Everything here is by a test's index."""

    originals: dict[int, list[int]] = field(default_factory=dict)
    """The tests that each retest stands for. It takes its terms from the first."""
    faults: dict[int, Finding] = field(default_factory=dict)
    no_retests: set[int] = field(default_factory=set)
    """Tests whose `retest_of` turned out to name their own retest."""

    def in_order(self) -> list[int]:
        """The retests, each after any retest that it stands for."""
        done: dict[int, None] = {}
        for start in self.originals:
            chain, at = [], start
            while at in self.originals and at not in done:
                chain.append(at)
                done[at], at = None, self.originals[at][0]
            for at in chain:
                del done[at]
            done.update(dict.fromkeys(reversed(chain)))
        return list(done)


def makes_a_claim(test: FieldTest) -> bool:
    return bool(test.retest_of or test.may_retest or test.retested_by)


def link_retests(tests: Sequence[FieldTest], verdicts: Sequence[Verdict]) -> Links:
    claimants = [index for index, test in enumerate(tests) if makes_a_claim(test)]
    return _Linker(tests, verdicts).link(claimants) if claimants else Links()


class _Linker:
    def __init__(self, tests: Sequence[FieldTest], verdicts: Sequence[Verdict]) -> None:
        self._tests, self._verdicts, self._links = tests, verdicts, Links()
        self._numbered: dict[str, list[int]] = {}
        self._failed_at: dict[str, list[int]] = {}
        self._roots: dict[int, int] = {}
        self._passed_since: set[int] = set()
        """The roots of the chains whose latest test passed."""
        for index in sorted(range(len(tests)), key=self._day):
            self._numbered.setdefault(names.number_in(tests[index].id), []).append(index)
            if verdicts[index] != "pass":
                self._failed_at.setdefault(spot_of(tests[index].place), []).append(index)

    def _day(self, index: int) -> datetime.date:
        return self._tests[index].date or datetime.date.min

    def link(self, claimants: list[int]) -> Links:
        tests = self._tests
        claimants.sort(
            key=lambda i: (self._day(i), names.natural_order(tests[i].id), tests[i].line)
        )
        for index in claimants:
            if tests[index].retested_by:
                self._link_forward(index)
            if index in self._links.no_retests or index in self._links.originals:
                continue
            if tests[index].retest_of:
                self._link_named(index)
            elif tests[index].may_retest:
                self._link_by_place(index)
        return self._links

    def _root(self, index: int) -> int:
        path = []
        while index in self._roots:
            path.append(index)
            index = self._roots[index]
        self._roots.update(dict.fromkeys(path, index))
        return index

    def _join(self, retest: int, original: int) -> None:
        if (root := self._root(original)) == self._root(retest):
            return  # They name each other, or it is said on both lines.
        self._links.originals.setdefault(retest, []).append(original)
        self._roots[self._root(retest)] = root
        stands = not tests_apart(self._tests[retest], self._tests[original])
        if stands and not self._tests[retest].is_void:
            passed = self._verdicts[retest] == "pass"
            (self._passed_since.add if passed else self._passed_since.discard)(root)

    def _is_open(self, index: int) -> bool:
        return self._verdicts[index] != "pass" and self._root(index) not in self._passed_since

    def _precedes(self, one: int, other: int) -> bool:
        """Whether the evidence shows that one was made first."""
        first, second = self._tests[one], self._tests[other]
        if first.date and second.date and first.date != second.date:
            return first.date < second.date
        if first.origin != second.origin:
            return False
        return first.line < second.line if first.origin else one < other

    def _comes_later(self, one: int, other: int) -> bool:
        """The same, but on one day numbers count for more than rows, which may be sorted."""
        first, second = self._tests[one], self._tests[other]
        if first.date and second.date and first.date != second.date:
            return first.date > second.date
        orders = names.natural_order(first.id), names.natural_order(second.id)
        return orders[0] > orders[1] if orders[0] != orders[1] else self._precedes(other, one)

    def _called(self, name: str, asker: int, later: bool = False) -> list[int]:
        test, (logged, day) = self._tests[asker], names.name_as_logged(name)
        found = self._numbered.get(names.number_in(name), [])
        if len(found) > _MOST_NAMESAKES:
            at = bisect_right(found, day or test.date or datetime.date.max, key=self._day)
            found = found[max(at - _MOST_NAMESAKES, 0) : at + _MOST_NAMESAKES * later]
        found = [index for index in found if index != asker]
        # A name typed in the app is the job's own name for a test; one in a log is the log's.
        exact = [i for i in found if name_key(self._tests[i].id) == name_key(name)]
        if (exact and (logged != name or not test.origin)) or not (test.origin or day):
            return exact
        key = names.exact_key(logged)
        found = [i for i in found if not day or self._tests[i].date in (day, None)]
        alike = [i for i in found if names.logged_key(self._tests[i].id) == key]
        bare = [i for i in found if key.isdigit() or names.logged_key(self._tests[i].id).isdigit()]
        return alike or bare

    def _narrowed(self, found: list[int], retest: int) -> list[int]:
        """Each kind of evidence in turn, for as long as it leaves some candidate."""
        tests, test = self._tests, self._tests[retest]
        evidence: tuple[Callable[[int], object], ...] = (
            lambda i: not tests[i].is_void,
            lambda i: not tests_apart(test, tests[i]),
            lambda i: tests[i].lot == test.lot != "",
            lambda i: self._verdicts[i] != "pass",
            lambda i: same_spot(test.place, tests[i].place),
            lambda i: not (tests[i].retest_of and self._precedes(retest, i)),
            lambda i: tests[i].date == test.date and self._precedes(i, retest),
            self._is_open,
        )
        for holds in evidence:
            found = (len(found) > 1 and list(filter(holds, found))) or found
        if len({self._root(index) for index in found}) == 1:
            return [max(found, key=lambda index: (self._day(index), tests[index].line))]
        return found

    def _not_after(self, found: list[int], retest: int) -> list[int]:
        day = self._tests[retest].date
        return [i for i in found if not day or self._day(i) <= day]

    def _follows(self, index: int, retest: int) -> bool:
        """By its row and its number both, since either alone may mislead."""
        ids = self._tests[retest].id, self._tests[index].id
        counted = all(names.number_in(name).isdecimal() and name[0] not in "rR" for name in ids)
        return counted and self._precedes(retest, index) and self._comes_later(index, retest)

    def _link_named(self, retest: int) -> None:
        test = self._tests[retest]
        whole = [test.retest_of] if self._called(test.retest_of, retest) else None
        for name in whole or names.names_in(test.retest_of):
            called = self._called(name, retest)
            found = self._narrowed(self._not_after(called, retest), retest)
            zones = {name_key(self._tests[i].zone) for i in (retest, *found)} - {""}
            if len(found) > 1:
                fault = "which several failed tests are called. Add its date or its place"
            elif not found or self._follows(found[0], retest):
                why = "was made after it" if called else "is not among the tests"
                fault = f"which {why}. Check the number"
            elif len(zones) > 1:
                fault = "which is in another zone. Check the number"
            else:
                self._join(retest, found[0])
                continue
            message = f"This retest closes nothing: it names test {quoted(name)}, {fault}."
            self._links.faults[retest] = Finding("retest-link", "warning", message)

    def _link_forward(self, original: int) -> None:
        """A failure that names its retest. A column headed just "Retest" may point either way."""
        test = self._tests[original]
        called = self._called(test.retested_by, original, later=True)
        later = [i for i in called if self._comes_later(i, original)]
        if test.retest_of == test.retested_by and called:
            on_the_day = [i for i in called if self._tests[i].date == test.date] or called
            backward = [i for i in on_the_day if i not in later and self._verdicts[i] != "pass"]
            if not later or backward:
                return
            self._links.no_retests.add(original)
        here = [i for i in later if not how_apart(test.place, self._tests[i].place)]
        for found in (
            later,
            here,
            [i for i in here if same_spot(test.place, self._tests[i].place)],
        ):
            if len(found) == 1:
                own = self._tests[found[0]]
                disagrees = own.retest_of and own.retest_of != own.retested_by
                if not disagrees:
                    self._join(found[0], original)
                return

    def _letter_means_retest(self, retest: int, original: int) -> bool:
        """On one day, 2A may as well be a second depth or lane. Then the two lines will differ."""
        test, first = self._tests[retest], self._tests[original]
        if first.date and test.date and first.date != test.date:
            return True
        theirs = dict(first.kept)
        differs = any(_PROBE.search(k) and v != theirs.get(k, v) for k, v in test.kept)
        return not differs and (not test.remarks or bool(_REWORK.search(test.remarks[:600])))

    def _link_by_place(self, retest: int) -> None:
        """A retest that gives no number, or a name like 2A: the open failure at the same spot."""
        tests, test = self._tests, self._tests[retest]
        unnamed = test.may_retest == UNNAMED
        called = self._called(test.id if unnamed else test.may_retest, retest)
        if test.may_retest.endswith(names.ON_ANOTHER_REPORT):
            own = test.origin, test.date
            called = [i for i in called if (tests[i].origin, tests[i].date) != own]
        here = self._failed_at.get(spot_of(test.place), [])
        here = here[: bisect_right(here, test.date or datetime.date.max, key=self._day)]

        def follows(index: int) -> bool:
            """Of two namesakes on one day, in two files, the one marked as a retest is later."""
            other = tests[index]
            unmarked = unnamed and index in called and not makes_a_claim(other)
            unordered = other.date == test.date and other.origin != test.origin
            return self._comes_later(retest, index) or (unmarked and unordered)

        def open_before(found: list[int]) -> list[int]:
            found = found[-_MOST_NAMESAKES:]
            return [i for i in found if follows(i) and self._is_open(i)]

        failures = open_before(called)
        if not (unnamed or test.may_retest.endswith(names.ON_ANOTHER_REPORT)):
            failures = [i for i in failures if self._letter_means_retest(retest, i)]
        found = [i for i in failures if same_spot(test.place, tests[i].place)]
        if unnamed and not found:
            # Its own number again is evidence enough, unless the place says otherwise.
            found = [i for i in failures if not how_apart(test.place, tests[i].place)]
            found = found or [i for i in open_before(here) if same_spot(test.place, tests[i].place)]
        found = [i for i in found if not (unnamed and told_apart(test, tests[i]))]
        found = [i for i in found if tests[i].place == test.place] or found
        if len({self._root(i) for i in found}) == 1:
            original = min(found, key=lambda i: (self._day(i), tests[i].line))
            self._join(retest, original)
            message = (
                f"This was taken for a retest of {quoted(tests[original].id)}, the one open "
                "failure "
                "that its place or number points to."
            )
            self._links.faults[retest] = Finding("retest-link", "note", message)
        elif unnamed or failures:
            said = "is marked as a retest" if unnamed else f"may be a retest of {test.may_retest}"
            message = (
                f"This test {said}, but closes nothing: {'several' if found else 'no'} open "
                'failures have the same place. Name its original in a "Retest of" column.'
            )
            self._links.faults[retest] = Finding(
                "retest-link", "warning" if unnamed else "note", message
            )
