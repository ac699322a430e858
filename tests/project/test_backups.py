"""A job keeps dated copies of itself, and one of them can be gone back to."""

import os
import time
from datetime import date, timedelta

from firms import visitor
from jobs import WEDNESDAY, Job
from support import run_json

from proctorlab.project.backups import FOLDER, backups_of
from proctorlab.web.app import create_firm_app


def last_changed(job, days_ago):
    noon = time.mktime((day := date.today() - timedelta(days_ago)).timetuple()) + 12 * 3600
    os.utime(job.path, (noon, noon))
    return day


def add(job, number):
    return job.log(f"{number},{WEDNESDAY},Pad {number},C1,116,12,", name=f"{number}.csv")


def count(path):
    return len(run_json("project", "list", path)["tests"])


def test_the_first_change_of_a_day_keeps_the_job_as_it_was(tmp_path):
    job = Job(tmp_path)
    assert not backups_of(job.path)
    day = last_changed(job, 3)
    job.listed()
    assert not backups_of(job.path)
    add(job, 7), add(job, 8)
    [kept] = backups_of(job.path)
    assert (kept.name, count(kept), count(job.path)) == (f"job {day}.proctorlab", 6, 8)


def test_five_are_kept_and_no_other_file_is_touched(tmp_path):
    job = Job(tmp_path)
    (tmp_path / FOLDER).mkdir()
    (other := tmp_path / FOLDER / "job 2 2020-01-01.proctorlab").write_bytes(b"another job's")
    for days_ago in range(7, 0, -1):
        last_changed(job, days_ago)
        add(job, 20 - days_ago)
    assert [count(own) for own in backups_of(job.path)] == [8, 9, 10, 11, 12] and other.exists()


def test_a_backup_that_cannot_be_made_stops_no_work(tmp_path):
    job = Job(tmp_path)
    (tmp_path / FOLDER).write_bytes(b"in the way")
    last_changed(job, 1)
    (tmp_path / "7.csv").write_text("Test,Curve,Dry density (pcf),Moisture (%)\n7,C1,116,12")
    result = job.run("import", tmp_path / "7.csv", "--as", "field")
    assert "No backup" in result.stderr and count(job.path) == 7


def test_a_ruined_job_is_restored_from_its_backup(tmp_path):
    job = Job(tmp_path)
    issued, before = job.issue("--day", WEDNESDAY), job.listed()["tests"]
    last_changed(job, 1)
    add(job, 7)
    job.path.write_bytes(b"ruined")
    upload = {"file": ("kept.proctorlab", backups_of(job.path)[0].read_bytes())}
    visitor(create_firm_app(tmp_path)).post("/restore", data={"job": "again"}, files=upload)
    job.path = tmp_path / "again.proctorlab"
    assert job.listed()["tests"] == before
    assert [own["sha256"] for own in job.listed("reports")["reports"]] == [issued["sha256"]]


def test_a_backup_can_be_read_but_not_worked_in(tmp_path):
    job = Job(tmp_path)
    last_changed(job, 1)
    add(job, 7)
    [job.path] = backups_of(job.path)
    refused = job.run("import", tmp_path / "7.csv", "--as", "field")
    assert "is a backup" in refused.stderr and count(job.path) == 6
