import hashlib
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from support import EXAMPLES, ags_errors, pdf_pages, run, run_json

from proctorlab import InputError
from proctorlab.field import FieldTest
from proctorlab.project import changes, history, queries, schema
from proctorlab.project.database import Database
from proctorlab.project.revisions import SPECIFICATION, ConflictError, revision_of, specification_of
from proctorlab.project.stored import StoredCurve, StoredTest, decode

FILES = [EXAMPLES / name for name in ("worksheet.csv", "specification.toml", "field-log.csv")]
CURVE, FIRST_TEST = 3, 4
# One for each released format, made from the three example files and then edited.
SAMPLES = sorted((Path(__file__).parent / "formats").iterdir())


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "a job #1 %20 é.proctorlab"
    assert run("project", "create", path).exit_code == 0
    assert (
        "Added 1 curve, 12 field tests and the specification"
        in run("project", "import", path, *FILES).stdout
    )
    return path


@pytest.fixture
def db(path):
    with Database.open(path).writing() as connection:
        yield connection


def verdicts(db):
    return {result.test.id: result.verdict for result in queries.issued_log(db).results}


def still_open(db):
    """From the index that the pages use, which must agree with the log that the reports use."""
    names = sorted(
        e.result.test.id
        for e in queries.test_entries(db, queries.TestFilter(verdict="open"), 99)[0]
    )
    assert names == sorted(result.test.id for result in queries.issued_log(db).open_results)
    return names


def denser_curve(db):
    """The mould 2 % smaller, so every density is 2 % higher."""
    latest = revision_of(db, CURVE)
    test = decode(latest.data, StoredCurve).test
    specimens = tuple(replace(specimen, volume_cm3=944 / 1.02) for specimen in test.specimens)
    return changes.save_curve(
        db, StoredCurve(test=replace(test, specimens=specimens)), "B", (CURVE, latest.revision)
    )


def test_the_project_judges_as_the_command_does(path):
    direct = run_json("field", FILES[2], "--curves", FILES[0], "--spec", FILES[1])
    stored = run_json("project", "list", path)
    assert (stored["tests"], stored["lots"]) == (direct["tests"], direct["lots"])


def test_importing_again_adds_nothing(path, tmp_path):
    renamed = shutil.copy(FILES[2], tmp_path / "copy.csv")
    assert "Added nothing" in run("project", "import", path, *FILES, renamed).stdout


def test_an_import_is_all_or_nothing(path, saved):
    before = path.read_bytes()
    log = saved("Test,Zone,Wet density,w\n21,subgrade,2.03,16\n22,subgrade,2.O3,16\n")
    result = run("project", "import", path, EXAMPLES / "us-points.csv", log)
    assert (result.exit_code, path.read_bytes()) == (2, before) and "cell C3" in result.stderr
    assert (
        "1 field test. 1 could not be read"
        in run("project", "import", path, log, "--skip-unreadable").stdout
    )


def test_a_log_that_numbers_from_one_again_keeps_its_own_retests(path, saved):
    log = saved(
        "Test,Date,Zone,Wet density,w,Retest "
        "of\n6,2026-04-01,embankment,1.85,16,\n7,2026-04-01,embankment,2.0,16,6\n"
    )
    assert "6 (2026-04-01)" in " ".join(run("project", "import", path, log).stdout.split())
    assert run_json("project", "list", path)["open_failures"] == ["6", "8", "11"]


def test_editing_a_curve_changes_no_verdict_until_asked(db):
    issued = verdicts(db)
    denser_curve(db)
    assert verdicts(db) == issued
    # 99.0 and 99.1 % fall to 97.1 and 97.2, under the subgrade's 98.
    assert sorted(row["name"] for row in queries.pending_rows(db, 99) if row["flips"]) == [
        "10",
        "12",
    ]
    assert queries.issued_log(db).findings[0].code == "not-rejudged"
    assert changes.rejudge(db, [FIRST_TEST + 9], "C") == 1
    assert verdicts(db) == issued | {"10": "fail"}
    changes.rejudge(db, None, "C")
    assert still_open(db) == ["10", "11", "12", "6", "8"] and not queries.count(db, "pending")


def test_editing_a_test_keeps_the_revision_that_judged_it(db):
    denser_curve(db)
    test = decode(revision_of(db, FIRST_TEST + 9).data, StoredTest).test
    changes.save_test(db, replace(test, technician="A"), "A", (FIRST_TEST + 9, 1))
    assert verdicts(db)["10"] == "pass" and queries.count(
        db, "pending", "record = ?", FIRST_TEST + 9
    )


def test_a_changed_specification_lists_only_its_own_zone(db):
    specification = specification_of(db)
    embankment, subgrade = specification.zones
    zones = (replace(embankment, placed_m3=9000), replace(subgrade, min_compaction_pct=100))
    changes.save_specification(
        db, replace(specification, zones=zones), "A", revision_of(db, SPECIFICATION).revision
    )
    assert sorted(row["name"] for row in queries.pending_rows(db, 99) if row["flips"]) == [
        "10",
        "12",
    ]
    assert not queries.totals(db).frequencies[0].met


def test_a_bad_standard_count_puts_that_days_verdicts_up_for_review(db):
    def add(name, day, **counts):
        readings = {"dry_density_Mg_m3": 1.72, "water_pct": 16, **counts}
        changes.save_test(
            db,
            FieldTest(id=name, readings=readings, date=date(2026, 4, day), zone="embankment"),
            "A",
        )

    add("a", 1, density_count=2800), add("b", 2), add("c", 2, density_count=2700)
    assert (verdicts(db)["b"], verdicts(db)["c"]) == ("pass", "undecided")
    assert [row["name"] for row in queries.pending_rows(db, 9)] == ["b"]


def test_the_second_of_two_edits_is_a_conflict(db):
    denser_curve(db)
    with pytest.raises(ConflictError, match="B edited"):
        changes.save_curve(db, decode(revision_of(db, CURVE, 1).data, StoredCurve), "A", (CURVE, 1))


def test_history_has_who_before_and_after(db):
    denser_curve(db)
    [change, _], _ = history.changes(db, 9, record=CURVE)
    assert (
        change.revision.who == "B"
        and ("Specimen 1: volume", "944 cm³", "925.5 cm³") in change.differences
    )


def test_deleting_a_retest_reopens_its_failure_and_can_be_undone(db):
    changes.set_deleted(db, (FIRST_TEST + 4, 1), True, "A")
    assert "4" in still_open(db) and "5" not in verdicts(db)
    changes.set_deleted(db, (FIRST_TEST + 4, 2), False, "A")
    assert still_open(db) == ["11", "6", "8"]
    assert queries.lots(db, 9)[0][::-1] == list(queries.issued_log(db).lots)


def test_verdicts_outlive_their_curve(db):
    issued = verdicts(db)
    changes.set_deleted(db, (CURVE, 1), True, "A")
    assert verdicts(db) == issued and queries.count(db, "pending") == 12
    changes.set_deleted(db, (CURVE, 2), False, "A")
    assert queries.count(db, "pending") == 0


def dump(path):
    with closing(sqlite3.connect(path)) as connection:
        return sorted(connection.iterdump())


def test_the_archive_and_the_backup_come_back_whole(path, tmp_path):
    with Database.open(path).writing() as db:
        denser_curve(db)
        changes.set_deleted(db, (FIRST_TEST, 1), True, "A")
    (
        run("project", "export", path, tmp_path / "all.json"),
        run("project", "backup", path, tmp_path / "copy"),
    )
    assert run("project", "import", tmp_path / "again", tmp_path / "all.json").exit_code == 0
    assert dump(tmp_path / "again") == dump(path) == dump(tmp_path / "copy")
    assert "already exists" in run("project", "import", path, tmp_path / "all.json").stderr


@pytest.mark.parametrize(
    "damage",
    [
        (b'"revision":1', b'"revision":7'),
        (b'"gs":2.71', b'"gs":27'),
        (b"\n]}", b""),
        (b'project":2', b'project":99'),
    ],
)
def test_a_damaged_archive_makes_no_project(path, tmp_path, damage):
    run("project", "export", path, archive := tmp_path / "all.json")
    archive.write_bytes(archive.read_bytes().replace(*damage))
    assert run("project", "import", tmp_path / "again", archive).exit_code == 2
    assert sorted(tmp_path.iterdir()) == sorted([path, archive])


def test_reports_and_exports(path, tmp_path):
    for arguments in (
        ["export", "a.ags"],
        ["export", "a.xlsx"],
        ["report", "a.pdf"],
        ["report", "b.pdf", "--curves"],
    ):
        assert (
            run("project", arguments[0], path, tmp_path / arguments[1], *arguments[2:]).exit_code
            == 0
        )
    assert ags_errors(tmp_path / "a.ags") == {}
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["Tests"].max_row == 13
    assert (
        "3 still open" in pdf_pages(tmp_path / "a.pdf")[0]
        and "BP2-B4" in pdf_pages(tmp_path / "b.pdf")[0]
    )
    assert "0 tests would change" in run("project", "rejudge", path).stdout


@pytest.mark.parametrize(
    ("pragma", "cause"),
    [("user_version = 999", "newer"), ("application_id = 1", "not a proctorlab")],
)
def test_a_newer_or_foreign_file_is_refused_untouched(path, pragma, cause):
    with closing(sqlite3.connect(path)) as connection:
        connection.execute(f"PRAGMA {pragma}")
    before = path.read_bytes()
    assert (
        cause in run("project", "import", path, *FILES).stderr
        and cause in run("serve", path, "--port", 0).stderr
    )
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("sound", [True, False])
def test_an_upgrade_is_backed_up_and_all_or_nothing(path, monkeypatch, sound):
    before, version = dump(path), schema.FORMAT
    step = "ALTER TABLE curves ADD COLUMN extra TEXT;\n" + (
        "" if sound else "DROP TABLE missing;\n"
    )
    monkeypatch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, step))
    monkeypatch.setattr(schema, "FORMAT", version + 1)
    if sound:
        with Database.open(path).reading() as db:
            assert db.execute("SELECT extra, name FROM curves").fetchone()["name"] == "BP2-B4"
    else:
        with pytest.raises(InputError, match="nothing was changed"):
            Database.open(path)
        assert dump(path) == before
    assert dump(path.with_name(f"{path.name}.format-{version}.bak")) == before


def test_every_format_has_its_samples():
    assert [sample.name for sample in SAMPLES] == [
        f"{n}.{s}" for n in range(1, schema.FORMAT + 1) for s in ("json", "proctorlab")
    ]


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.name)
def test_a_file_of_each_format_opens_whole(sample, tmp_path):
    path = tmp_path / "old.proctorlab"
    if sample.suffix == ".json":
        run("project", "import", path, sample)
    else:
        shutil.copyfile(sample, path)
    assert run_json("project", "list", path)["open_failures"] == ["6", "8", "11"]
    weighed, stony = run_json("project", "list", path, "curves")["curves"]
    assert weighed["points"][2]["bulk_density_Mg_m3"] == pytest.approx((6140 - 4212) / 944)
    assert stony["corrected"] and stony["peak_by_hand"] and stony["points"][0]["left_out"]
    changes = run_json("project", "list", path, "history")["changes"]
    assert "restored" in [change["action"] for change in changes]
    if sample.stem != "1":
        [report] = run_json("project", "list", path, "reports")["reports"]
        assert (
            run("project", "report", path, tmp_path / "a.pdf", "--number", "D-0001").exit_code == 0
        )
        assert hashlib.sha256((tmp_path / "a.pdf").read_bytes()).hexdigest() == report["sha256"]
        run("project", "report", path, tmp_path / "b.pdf", "--day", "2026-03-16")
        assert "Two lifts placed" in pdf_pages(tmp_path / "b.pdf")[0]
        run("project", "report", path, tmp_path / "c.pdf", "--final")
        assert all(
            own in " ".join(pdf_pages(tmp_path / "c.pdf")) for own in ("Wrong spot", "Plan: Site")
        )
        [own] = run_json("project", "list", path, "samples")["samples"]
        assert (own["id"], own["uscs"], own["liquid_limit"]) == ("Pit 3", "CL", 34)


def test_a_report_names_the_revisions_of_a_curve_while_several_are_in_use(db):
    denser_curve(db)
    changes.rejudge(db, [FIRST_TEST], "me")
    names = {result.reference.id for result in queries.issued_log(db).results}
    assert names == {"BP2-B4 (revision 1)", "BP2-B4 (revision 2)"}
