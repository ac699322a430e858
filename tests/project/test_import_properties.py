"""However its logs come and come again, a job ends as the latest copy of each would have it."""

import os
import random
from dataclasses import dataclass, replace

import pytest
from support import run, run_json

SEEDS = range(int(os.environ.get("PROCTORLAB_SEEDS", "12")))
HEAD = (
    "Test,Date,Location,Dry density (pcf),Moisture (%),MDD (pcf),Required (%),Technician,Lot,"
    "Retest of,Ticket,Remarks"
)
MDD = 120


@dataclass(frozen=True)
class Row:
    number: int
    day: int
    place: str
    density: float
    water: float
    required: int = 95
    lot: str = "7"
    retest_of: int | str = ""
    ticket: str = ""
    remark: str = ""

    def __str__(self):
        cells = (self.number, f"2026-03-{self.day}", self.place, self.density, self.water, MDD)
        more = (self.required, "JM", self.lot, self.retest_of, self.ticket, self.remark)
        return ",".join(map(str, (*cells, *more)))

    @property
    def passes(self):
        return 100 * self.density / MDD >= self.required and self.remark != "VOID"


def density(rng, passing):
    """Clear of 95 % and 98 % of 120, so that rounding decides nothing."""
    return rng.choice((115.2, 116.1, 118.3, 119.0) if passing else (106.4, 108.0, 111.5))


def made_rows(rng):
    rows, failures = [], []
    for day in (16, 17, 18):
        waiting, failures = failures, []
        for original in [*waiting, *[None] * rng.randint(2, 3)]:
            number = len(rows) + 1
            row = Row(
                number, day, f"Pad {number}", density(rng, rng.random() < 0.6), 8 + number / 10
            )
            if original:
                row = replace(row, place=original.place, retest_of=original.number)
            rows.append(row)
            failures += [row] * (not row.passes)
    return rows


def changed(rng, row):
    """A test has its lot corrected or its readings: with both it would be another test."""
    readings = {"density": density(rng, rng.random() < 0.5)}
    readings |= {"water": round(row.water - 2, 1)} if rng.random() < 0.3 else {}
    change = rng.choice(
        [
            *[{"lot": rng.choice("78")} if row.number % 4 == 0 else readings] * 3,
            {"remark": rng.choice(("VOID", "", "Sunny", "Witnessed by Bob Smith"))},
            {"remark": rng.choice(("VOID", ""))},
            {"ticket": f"T-{rng.randint(100, 999)}"},
            {"required": rng.choice((95, 98))},
        ]
    )
    return replace(row, **change)


def sendings(rng):
    """Each version of each file, some of them twice, in any order."""
    rows = made_rows(rng)
    files = {f"day {day}.csv": [r for r in rows if r.day == day] for day in (16, 17, 18)}
    files[rng.choice(("all.csv", "running.csv"))] = rows
    sent = []
    for name, own in files.items():
        for _ in range(rng.randint(1, 3)):
            last = rng.choice((16, 17, 18, 18, 18)) if len(own) == len(rows) else 18
            sent += [(name, [row for row in own if row.day <= last])] * rng.choice((1, 1, 2))
            own = list(own)
            for at in rng.sample(range(len(own)), 1 + len(own) // 5):
                own[at] = changed(rng, own[at])
    rng.shuffle(sent)
    return sent


def state(result):
    return {test["id"]: (test["verdict"], test["open"]) for test in result["tests"]}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_job_is_the_latest_copy_of_each_file(seed, tmp_path):
    rng, job = random.Random(seed), tmp_path / "job.proctorlab"
    run("project", "create", job, "--units", "pcf")
    latest, ever = {}, {}
    for name, rows in sendings(rng):
        (tmp_path / name).write_text("\n".join([HEAD, *map(str, rows)]))
        assert run("project", "import", job, tmp_path / name).exit_code == 0
        latest[name] = rows
        ever.setdefault(name, set()).update(row.number for row in rows)
        if rng.random() < 0.15:
            run("project", "rejudge", job, "--apply")
    run("project", "rejudge", job, "--apply")
    listed = run_json("project", "list", job)
    tests = {test["id"]: test for test in listed["tests"]}
    assert tests.keys() == {str(number) for own in ever.values() for number in own}

    dropped = {str(n) for name in ever for n in ever[name] - {r.number for r in latest[name]}}
    for row in (row for rows in latest.values() for row in rows):
        test = tests[str(row.number)]
        assert row.passes or test["verdict"] != "pass"
        assert row.remark in test["remarks"] and row.ticket in str(test["kept"])
    for test in tests.values():
        if test["closed_by"]:
            assert (
                tests[test["closed_by"]]["verdict"] == "pass" and test["closed_by"] not in dropped
            )

    files = [tmp_path / name for name in latest]
    together = state(run_json("field", *files))
    assert together == state(run_json("field", *reversed(files)))
    if not dropped:
        assert state(listed) == together
    for name, (verdict, is_open) in together.items():
        assert verdict == "pass" or tests[name]["verdict"] != "pass"
        assert tests[name]["open"] or not is_open
