import hashlib
import re
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date, timedelta

import httpx
import pytest
from serving import serving

from proctorlab.project import queries, register
from proctorlab.project.creating import create_demonstration
from proctorlab.project.database import Database

WRITERS = 6


@pytest.mark.parametrize("enough", [15, 40])
def test_every_acknowledged_record_survives_a_kill_in_the_middle_of_writes(tmp_path, enough):
    path = create_demonstration(tmp_path / "job.proctorlab").path
    acknowledged, busy = [], threading.Event()

    def write(address, writer):
        with httpx.Client(base_url=address, timeout=60, trust_env=False) as client:
            for number in range(500):
                test = {
                    "name": f"{writer}-{number}",
                    "curve": "BP1-1",
                    "zone": "embankment",
                    "bulk_density": 2,
                    "water": 15,
                }
                try:
                    response = client.post("/tests/save", data=test)
                except httpx.TransportError:
                    return "cut off"
                assert response.status_code == 303
                acknowledged.append(test["name"])
                if len(acknowledged) >= enough:
                    busy.set()
        return "finished"

    with serving(path) as (server, address), ThreadPoolExecutor(WRITERS) as pool:
        writers = [pool.submit(write, address, writer) for writer in range(WRITERS)]
        assert busy.wait(120)
        server.kill()
        assert {writer.result() for writer in writers} == {"cut off"}
    with Database.open(path).reading() as db:
        assert set(acknowledged) <= {result.test.id for result in queries.issued_log(db).results}
        assert queries.count(db, "tests") == queries.count(db, "revisions", "kind = 'test'")
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_a_kill_while_issuing_loses_no_report_and_leaves_no_gap(tmp_path):
    path = create_demonstration(tmp_path / "job.proctorlab").path
    issued, busy = [], threading.Event()

    def issue(address, writer):
        with httpx.Client(base_url=address, timeout=60, trust_env=False) as client:
            for number in range(writer, 600, WRITERS):
                day = str(date(2026, 3, 1) + timedelta(number))
                try:
                    seen = re.search(r'name="seen" value="(\w+)"', client.get(f"/days/{day}").text)
                    data = {"kind": "daily", "key": day, "seen": seen[1]}
                    assert client.post("/reports/issue", data=data).status_code == 303
                except httpx.TransportError:
                    return "cut off"
                issued.append(day)
                if len(issued) >= 12:
                    busy.set()
        return "finished"

    with serving(path) as (server, address), ThreadPoolExecutor(WRITERS) as pool:
        writers = [pool.submit(issue, address, writer) for writer in range(WRITERS)]
        assert busy.wait(120)
        server.kill()
        assert {writer.result() for writer in writers} == {"cut off"}
    with Database.open(path).reading() as db:
        reports = [entry.report for entry in register.entries(db)][::-1]
        assert set(issued) <= {report.subject for report in reports}
        assert [r.number for r in reports] == [f"D-{n + 1:04}" for n in range(len(reports))]
        for report in reports:
            assert hashlib.sha256(register.document(db, report.sha256)).hexdigest() == report.sha256
