"""What must hold for any log. `PROCTORLAB_SEEDS` sets how many are tried."""

import json
import os
import random

import pytest
from logs import is_warned
from made_up_logs import HARMLESS, as_text, made_up_log
from support import run, run_json
from workbooks import write_workbook

SEEDS = range(int(os.environ.get("PROCTORLAB_SEEDS", 16)))


def outcomes(result):
    """A job adds the date to a name that it already has."""
    return {
        (test["id"].split(" (")[0], test["date"]): (test["verdict"], test["open"])
        for test in result["tests"]
    }


def spoilt(rows):
    """The log with each heading or label in turn garbled, half garbled, and deleted."""
    first_line = next(at for at, row in enumerate(rows) if "Date" in row) + 1
    for at, row in enumerate(rows[:first_line]):
        for column, cell in enumerate(row):
            if (
                isinstance(cell, str)
                and cell[:1].isalpha()
                and not cell.startswith(("P-", "OMC +"))
            ):
                first, _, rest = cell.partition(" ")
                colon = ":" * cell.endswith(":")
                sentence = len(cell) > 40
                for text in (
                    [f"Xqzv {rest}"]
                    if sentence
                    else {f"Xqzv{colon}", f"Xqzv {rest}", f"{first} xqzv{colon}", ""}
                ):
                    yield [*rows[:at], [*row[:column], text, *row[column + 1 :]], *rows[at + 1 :]]


@pytest.mark.parametrize("seed", SEEDS)
def test_garbling_a_heading_never_gives_a_calm_pass(seed):
    log = made_up_log(seed)
    judged = 0
    for rows in spoilt(log.rows()):
        result = run("field", "-", "--json", stdin=as_text(rows))
        assert result.exit_code in (0, 2)
        tests = json.loads(result.stdout)["tests"] if result.exit_code == 0 else []
        judged += len(tests) == len(log.lines)
        # A table of curves that has lost its heading may pass for tests, which come first.
        for line, test in zip(log.lines[::-1], tests[::-1], strict=False):
            calm_pass = test["verdict"] == "pass" and not is_warned(test)
            assert line.verdict == "pass" or not calm_pass, as_text(rows)
    assert judged > 10


@pytest.mark.parametrize("seed", SEEDS)
def test_the_command_a_project_and_every_round_trip_agree(seed, tmp_path, saved):
    log, chance = made_up_log(seed, recurring=seed % 2), random.Random(seed)
    days = sorted({line.day for line in log.lines})
    parts = [[line for line in log.lines if line.day == day] for day in days]
    files = [saved(as_text(log.rows(part)), f"{n}.csv") for n, part in enumerate(parts)]
    chance.shuffle(files)
    job = tmp_path / "job.proctorlab"
    run("project", "create", job)
    for file in files:
        assert run("project", "import", job, file).exit_code == 0
    found = {"project": run_json("project", "list", job)}
    for kind in ("csv", "xlsx", "ags"):
        found["field"] = run_json("field", *files, "--export", tmp_path / f"out.{kind}")
        found[kind] = run_json("field", tmp_path / f"out.{kind}")
    for kind in ("xlsx", "ags", "json"):
        run("project", "export", job, out := tmp_path / f"job.{kind}")
        again = tmp_path / f"{kind}.proctorlab"
        if kind != "json":
            run("project", "create", again)
        assert run("project", "import", again, out).exit_code == 0
        found[f"project, by {kind}"] = run_json("project", "list", again)
    for way, result in found.items():
        assert outcomes(result) == log.truth(), way
    assert "0 tests would change" in run("project", "rejudge", job).stdout


@pytest.mark.parametrize("seed", SEEDS)
def test_the_kind_of_file_makes_no_difference(seed, tmp_path):
    log = made_up_log(seed)
    rows = log.rows()
    (tmp_path / "log.csv").write_text(as_text(rows), "utf-8", newline="")
    found = []
    for kind in ("csv", "xlsx", "xls", "ods"):
        if kind != "csv":
            write_workbook(tmp_path / f"log.{kind}", {"Log": rows})
        result = run_json("field", tmp_path / f"log.{kind}")
        assert outcomes(result) == log.truth()
        keys = ("relative_compaction_pct", "water_from_optimum_pct", "closed_by", "remarks")
        found.append(
            [
                ([t[key] for key in keys], [f["code"] for f in t["findings"]])
                for t in result["tests"]
            ]
        )
    assert found[1:] == found[:1] * 3


@pytest.mark.parametrize("seed", SEEDS)
def test_harmless_columns_draw_no_warning_and_are_kept(seed):
    log, extra = made_up_log(seed), random.Random(seed).sample(list(HARMLESS), 4)
    result = run_json("field", "-", stdin=as_text(log.rows(harmless=extra)))
    assert outcomes(result) == log.truth() and not result["not_understood"]
    assert not any(is_warned(test) for test in result["tests"] if test["verdict"] == "pass")
    assert all(len(test["kept"]) + ("Checked by" in extra) == 4 for test in result["tests"])
