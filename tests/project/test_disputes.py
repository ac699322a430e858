"""Copies of one test in several files. The peak is 120 pcf, so 95 % is 114 and 98 % is 117.6."""

import itertools
from dataclasses import replace

import pytest
from firms import visitor
from support import run, run_json

from proctorlab.field.earning import set_aside
from proctorlab.project import changes
from proctorlab.project.database import Database
from proctorlab.project.revisions import revision_of, specification_of, stored_test
from proctorlab.web.app import create_app

HEAD = "Test,Date,Location,Dry density (pcf),Moisture (%),MDD (pcf),Required (%),Technician,Remarks"
WET = HEAD.replace("Dry", "Wet")
ONE = "1,2026-03-16,Pad A,116,12,120,95,JM,"
FAILURE = "2,2026-03-16,Pad B,108,12.5,120,95,JM,"
RETEST = "2R,2026-03-17,Pad B,116,11.5,120,95,JM,Retest of 2"
LATER = "4,2026-03-18,Pad D,118,11,120,95,JM,"
FIRST_TEST = 3


class Job:
    def __init__(self, folder):
        self.folder, self.path = folder, folder / "job.proctorlab"
        run("project", "create", self.path, "--units", "pcf")

    def send(self, name, *lines, head=HEAD, replacing=False):
        if lines:
            (self.folder / name).write_text("\n".join([head, *lines]))
        result = run("project", "import", self.path, self.folder / name, *["--replace"] * replacing)
        assert result.exit_code == 0, result.output
        return " ".join(result.stdout.split())

    def tests(self):
        return {test["id"]: test for test in run_json("project", "list", self.path)["tests"]}

    def state(self, *, rejudged=False):
        if rejudged:
            run("project", "rejudge", self.path, "--apply")
        return state_of(self.tests().values())

    def edit(self, change):
        with Database.open(self.path).writing() as db:
            seen = FIRST_TEST, revision_of(db, FIRST_TEST).revision
            changes.save_test(db, change(stored_test(db, FIRST_TEST).test), "A", seen)


def state_of(tests):
    return ", ".join(test["verdict"] + " open" * test["open"] for test in tests)


@pytest.fixture
def job(tmp_path):
    return Job(tmp_path)


@pytest.mark.parametrize(
    ("heading", "one", "other"),
    [
        ("Zone", "general", "pad"),
        ("Soil", "Brown sandy clay", "Crushed limestone"),
        ("Lot", "7", "8"),
        ("Curve", "C1", "C2"),
        ("Lift", "3", "4"),
        ("Station", "10+00", "10+40"),
        ("Time", "08:10", "14:10"),
        ("OMC (%)", "12.5", "11.5"),
    ],
)
def test_copies_that_differ_hold_back_a_pass_until_one_is_right(job, heading, one, other):
    head = f"{HEAD},{heading}"
    job.send("day.csv", f"{ONE},{one}", head=head)
    assert 'Copies differ on test "1"' in job.send("week.csv", f"{ONE},{other}", head=head)
    together = run_json("field", job.folder / "day.csv", job.folder / "week.csv")["tests"]
    for tests in (together, list(job.tests().values())):
        assert state_of(tests) == "undecided open"
        said = " ".join(finding["message"] for finding in tests[0]["findings"])
        assert all(word in said for word in ("day.csv", "week.csv", one, other, "--replace"))
    job.send("week.csv", replacing=True)
    assert job.state() == "undecided open"
    assert job.state(rejudged=True) == "pass"
    job.send("day.csv")
    assert job.state(rejudged=True) == "pass"


@pytest.mark.parametrize("disputed", [0, 1])
def test_nothing_is_closed_while_either_test_is_in_dispute(job, disputed):
    head, lines = f"{HEAD},Lot", (FAILURE, RETEST)
    job.send("day.csv", *(f"{line},7" for line in lines), head=head)
    job.send("week.csv", f"{lines[disputed]},8", head=head)
    assert job.tests()["2"]["open"]
    job.send("week.csv", f"{lines[disputed]},7", head=head)
    assert job.state(rejudged=True) == "fail, pass"


@pytest.mark.parametrize("densities", list(itertools.permutations((108, 116))))
def test_the_lower_of_two_densities_is_judged(job, densities):
    for density in densities:
        job.send(f"{density}.csv", ONE.replace("116", str(density)))
    assert job.state(rejudged=True) == "fail open"


def test_a_file_that_comes_again_takes_back_only_what_it_said(job):
    job.send("week.csv", ONE + "Witnessed by Bob Smith", FAILURE, RETEST)
    job.send("day.csv", ONE, RETEST + " - VOID")
    job.send("week.csv", ONE + "Witnessed by Bob Smith", FAILURE, RETEST, LATER)
    job.send("day.csv")
    assert job.state(rejudged=True) == "pass, fail open, undecided open, pass"
    assert "Bob" in job.tests()["1"]["remarks"]
    job.send("day.csv", ONE, RETEST)
    assert job.state(rejudged=True) == "pass, fail, pass, pass"


def test_kept_cells_that_differ_are_both_kept(job):
    for name, ticket in (("day.csv", "T-101"), ("week.csv", "T-207")):
        job.send(name, f"{ONE},{ticket}", head=f"{HEAD},Ticket")
    assert job.state() == "pass" and "T-101; T-207" in str(job.tests()["1"]["kept"])


def test_a_waiting_correction_that_another_file_repeats_is_one_test(job):
    right = FAILURE.replace("108", "118")
    job.send("day.csv", ONE, FAILURE)
    job.send("day.csv", ONE, right)
    job.send("week.csv", ONE, right + "cobbles under gauge")
    assert job.state(rejudged=True) == "pass, undecided open"


@pytest.mark.parametrize(("dry", "state"), [(116.1, "pass"), (118, "undecided open")])
def test_a_wet_density_and_its_dry_density_are_one_test(job, dry, state):
    job.send("day.csv", ONE.replace("116", "130"), head=WET)  # 130 / 1.12 = 116.07
    job.send("week.csv", ONE.replace("116", str(dry)))
    assert job.state() == state


@pytest.mark.parametrize("name", ["day.csv", "week.csv"])
def test_replacing_keeps_what_the_file_has_no_column_for(job, name):
    line = ONE.replace("116", "130")
    job.send("day.csv", f"{line}Witnessed by Bob Smith,16", head=f"{WET},Oven moisture (%)")
    job.send(name, line.replace("130", "129.6")[:-1], head=WET[:-8], replacing=True)
    job.state(rejudged=True)
    [test] = job.tests().values()
    assert test["relative_compaction_pct"] == pytest.approx(100 * 129.6 / 1.16 / 120)
    assert "Bob" in test["remarks"] and "differ:" not in str(test["findings"])


def test_an_overruled_line_stays_so_until_it_changes(job):
    job.send("week.csv", ONE, FAILURE)
    job.send("day.csv", ONE.replace("116", "110"), FAILURE, replacing=True)
    said = job.send("week.csv", ONE, FAILURE, LATER)
    assert 'corrected: test "1"' in said and "another copy" not in said
    assert job.state(rejudged=True) == "fail open, fail open, pass"
    assert "Copies differ" in job.send("week.csv", ONE.replace("116", "117"), FAILURE, LATER)


def test_files_that_come_together_do_not_overrule_each_other(job):
    job.send("a.csv", ONE.replace("116", "110"))
    job.send("b.csv", ONE)
    run("project", "import", job.path, job.folder / "a.csv", job.folder / "b.csv", "--replace")
    assert job.state(rejudged=True) == "fail open"


@pytest.mark.parametrize("elsewhere", [True, False])
def test_a_retest_that_its_file_no_longer_has_closes_nothing(job, elsewhere):
    job.send("week.csv", ONE, FAILURE, RETEST)
    if elsewhere:
        job.send("day.csv", RETEST)
    for _ in range(2):
        assert 'no longer has test "2R"' in job.send("week.csv", ONE, FAILURE, LATER)
        assert job.state(rejudged=True) == "pass, fail open, pass, pass"
    job.send("week.csv", replacing=True)
    assert job.state() == "pass, fail open, pass" + ", pass" * elsewhere
    if elsewhere:
        job.send("day.csv", replacing=True)
        assert job.state(rejudged=True) == "pass, fail, pass, pass"


def test_replacing_under_a_new_name_withdraws_a_retest_that_is_left_out(job):
    others = [f"{n},2026-03-17,Pad {n},11{n},12,120,95,JM," for n in (5, 6)]
    job.send("monday.csv", FAILURE)
    job.send("tuesday.csv", *others, RETEST)
    job.send("tuesday rev.csv", *others, replacing=True)
    assert job.state().startswith("fail open")


def test_a_log_with_its_date_corrected_replaces_the_old_one(job):
    other = "5,2026-03-17,Pad E,117,12,120,95,JM,"
    job.send("monday.csv", FAILURE)
    job.send("tuesday.csv", RETEST, other)
    moved = [line.replace("-17", "-18") for line in (RETEST.replace("116", "112"), other)]
    assert "may be another copy" in job.send("wednesday.csv", *moved)
    job.send("wednesday.csv", replacing=True)
    assert job.state(rejudged=True) == "fail open, fail open, pass"


def test_a_blank_remark_does_not_lift_another_files_void(job):
    bare = RETEST.removesuffix("Retest of 2")
    job.send("day.csv", FAILURE, f"{bare}VOID")
    job.send("week.csv", FAILURE, bare, replacing=True)
    assert job.state(rejudged=True) == "fail open, undecided open"


def test_an_old_copy_that_undoes_a_correction_is_pointed_out(job):
    job.send("day.csv", ONE, FAILURE.replace("108", "118"))
    job.send("day.csv", ONE, FAILURE)
    assert "undoes a correction" in job.send("day.csv", ONE, FAILURE.replace("108", "118"))


@pytest.mark.parametrize("who", ["AK", ""])
def test_replacing_spares_another_file_of_the_same_name(job, who):
    theirs = [f"{n},2026-03-16,Pad {n},11{n % 6},10,120,90,{who}," for n in (11, 12)]
    job.send("log.csv", ONE, FAILURE)
    job.send("log.csv", *theirs)
    job.send("log.csv", theirs[0], replacing=True)
    assert list(job.tests()) == ["1", "2", "11"]


def test_replacing_spares_what_only_another_file_has(job):
    job.send("week.csv", ONE, FAILURE, "3,2026-03-16,Pad C,107,10,120,95,JM,")
    assert 'also has test "3"' in job.send("day.csv", ONE, FAILURE, replacing=True)
    assert job.state() == "pass, fail open, fail open"


def test_an_edit_outlasts_the_files_that_come_again(job):
    job.send("day.csv", ONE)
    job.send("week.csv", ONE)
    job.edit(lambda test: replace(test, readings={**test.readings, "dry_density_Mg_m3": 1.7}))
    job.send("day.csv")
    job.send("week.csv", ONE + "Sunny")
    assert job.state(rejudged=True) == "fail open"  # 1.7 Mg/m³ is 106.1 pcf


def test_a_dispute_that_is_set_aside_stays_so(job):
    job.send("day.csv", ONE)
    job.send("week.csv", ONE.replace("116", "117"))
    job.edit(set_aside)
    job.send("week.csv")
    job.send("month.csv", ONE + "Sunny")
    assert job.state(rejudged=True) == "pass"


@pytest.mark.parametrize("ending", ["xlsx", "ags"])
def test_an_export_neither_settles_a_dispute_nor_revives_it(job, ending):
    job.send("day.csv", ONE, FAILURE)
    job.send("week.csv", ONE.replace("116", "117"), FAILURE)
    run("project", "export", job.path, export := job.folder / f"out.{ending}")
    assert state_of(run_json("field", export)["tests"]) == "undecided open, fail open"
    job.send(export.name)
    assert job.state(rejudged=True) == "undecided open, fail open"
    job.send("day.csv", replacing=True)
    job.send(export.name)
    assert job.state(rejudged=True) == "pass, fail open"


def test_a_log_under_a_new_name_each_day_does_not_grow_the_job(job):
    for day in range(8):
        job.send(f"{day}.csv", ONE)
    with Database.open(job.path).reading() as db:
        assert revision_of(db, FIRST_TEST).revision <= 3
        assert revision_of(db, FIRST_TEST).data.count("Pad A") <= 3


@pytest.mark.parametrize("order", [1, -1])
def test_a_void_line_with_no_readings_tells_in_either_order(job, order):
    files = {"day.csv": "1,2026-03-16,Pad A,,,,,JM,VOID", "week.csv": ONE}
    for name in list(files)[::order]:
        job.send(name, files[name], LATER)
    together = run_json("field", *[job.folder / name for name in files][::order])["tests"]
    assert "undecided open" in state_of(together) and job.tests()["1"]["open"]
    run("project", "export", job.path, archive := job.folder / "all.json")
    assert run("project", "import", job.folder / "new.proctorlab", archive).exit_code == 0
    job.send("day.csv", ONE, LATER)
    assert job.state(rejudged=True) == "pass, pass"


@pytest.mark.parametrize(("replacing", "zones"), [(False, ["pad", "trench"]), (True, ["trench"])])
def test_a_second_specification_deletes_a_zone_only_if_told(job, replacing, zones):
    job.send("one.toml", "min_compaction = 98", head="[zones.pad]")
    said = job.send("two.toml", "min_compaction = 90", head="[zones.trench]", replacing=replacing)
    with Database.open(job.path).reading() as db:
        assert [zone.name for zone in specification_of(db).zones] == zones
    assert 'zone "pad"' in said


def test_the_import_page_asks_which_copy_is_right(job):
    job.send("day.csv", ONE, FAILURE)
    client = visitor(create_app(Database.open(job.path)))
    page = client.post("/import", data={"cells": f"{HEAD}\n{ONE.replace('116', '110')}"})
    assert "Tick the box only if this file is right" in page.text
    client.post(page.url, data={"action": "save", "replace": "y"})
    assert job.state() == "fail open, fail open"
    assert "differ:" not in str(job.tests()["1"]["findings"])
