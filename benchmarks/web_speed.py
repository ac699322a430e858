"""Time every page and report of a large job, and see how long its writers wait.

python benchmarks/web_speed.py
"""

import random
import re
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from pathlib import Path

import httpx
from curve_speed import made_up_curves
from timing import PROCTORLAB, compile_package

import proctorlab

CURVES, TESTS, WRITERS, EACH = 1000, 100_000, 10, 30
SPECIFICATION = (
    'min_compaction = 95\nwater_from = -2\nwater_to = 2\ntest_every = "500 m3"\nplaced = "4e7 m3"\n'
)
PAGES = (
    "/ /trend.svg /plan.svg /lots /lots?page=30 /curves /curves?search=s99 /curves/500 /curves/new "
    "/curves/compare?id=5&id=6&id=7&id=8 /tests /tests?page=1900 /tests?verdict=open "
    "/tests?search=t9999 "
    "/tests?verdict=fail&first_day=2024-06-01 /tests?lot=L900 /tests/new /tests/50000 "
    "/tests/50000/edit /rejudge "
    "/history /history?page=1900 /history?deleted=yes /specification /specification/check?zone=1 "
    "/calculators "
    "/calculators/borrow?example=yes /import /settings "
    "/review /review/final /review/curves/500 /reports /days/2025-05-01 "
    "/plan /phone /field/ /field/pack.json /samples /samples/new"
)
WORKSHEET = {"stage": "dry"} | {
    f"{row}-{n}": value
    for n, point in enumerate([(10, 1.7), (12, 1.8), (14, 1.85), (16, 1.8)], 1)
    for row, value in zip(("water", "dry"), point, strict=True)
}
ENTRY = {"date": "2025-06-01", "curve": "S5", "bulk_density": 1.9, "water": 15}


def made_up_job(folder: Path) -> None:
    chance, curves = random.Random(1), made_up_curves(folder, CURVES)
    peaks = [
        (c.id, c.max_dry_density_Mg_m3, c.optimum_water_content_pct)
        for c in proctorlab.read_curves(curves)
    ]
    with (folder / "log.csv").open("w", encoding="utf-8") as log:
        log.write(
            "Test,Date,Station,Offset,Lot,Curve,Dry density (Mg/m3),Water content (%),Retest of\n"
        )
        for n in range(TESTS):
            curve, mdd, omc = peaks[n * CURVES // TESTS]
            day, place = (
                date(2024, 1, 1) + timedelta(n // 200),
                f"{chance.randrange(9000)},{chance.randint(-9, 9)}",
            )
            readings = f"{mdd * chance.gauss(0.97, 0.012):.3f},{chance.gauss(omc, 1):.1f}"
            original = f"T{n - 1}" if n % 20 == 19 else ""
            log.write(f"T{n},{day},{place},L{n // 50},{curve},{readings},{original}\n")
    (folder / "spec.toml").write_text(SPECIFICATION, encoding="utf-8")
    job, start = str(folder / "job.proctorlab"), time.perf_counter()
    subprocess.run([*PROCTORLAB, "project", "create", job], check=True)
    subprocess.run(
        [*PROCTORLAB, "project", "import", job, curves, folder / "spec.toml", folder / "log.csv"],
        check=True,
    )
    print(
        f"Imported in {time.perf_counter() - start:.0f} s; the file has "
        f"{Path(job).stat().st_size / 1e6:.0f} MB"
    )


def time_pages(client: httpx.Client) -> None:
    requests = [("GET", path, None) for path in PAGES.split()]
    for method, path, data in [
        *requests,
        ("GET", client.base_url.join("/jobs"), None),
        ("POST", "/curves/preview", WORKSHEET),
        ("POST", "/tests/preview", ENTRY),
    ]:
        times = [
            client.request(method, path, data=data).raise_for_status().elapsed.total_seconds()
            * 1000
            for _ in range(7)
        ]
        print(f"  median {statistics.median(times):4.0f} ms   worst {max(times):4.0f} ms   {path}")


def write_at_once(client: httpx.Client) -> None:
    def write(number: int) -> bool:
        return (
            client.post("/tests/save", data=ENTRY | {"name": f"at-once-{number}"}).status_code
            == 303
        )

    start = time.perf_counter()
    with ThreadPoolExecutor(WRITERS) as pool:
        acknowledged = sum(pool.map(write, range(WRITERS * EACH)))
    seconds = time.perf_counter() - start
    found = re.search(r"to \d+ of (\d+)", client.get("/tests?search=at-once").text)
    print(
        f"{WRITERS} writers sent {WRITERS * EACH} tests in {seconds:.1f} s: {acknowledged} "
        f"acknowledged, {found and found[1]} found"
    )


def issue(client: httpx.Client, day: date) -> float:
    seen = re.search(r'name="seen" value="(\w+)"', client.get(f"/days/{day}").text)
    answer = client.post("/reports/issue", data={"kind": "daily", "key": day, "seen": seen[1]})
    assert answer.status_code == 303, answer.text
    return answer.elapsed.total_seconds()


def time_reports(client: httpx.Client) -> None:
    days = [date(2025, 5, 1) - timedelta(n) for n in range(5)]
    drafts = [client.get(f"/report.pdf?day={day}").raise_for_status().elapsed for day in days]
    issued = [issue(client, day) for day in days]
    print(
        f"A day of 200 tests: its draft takes a median of "
        f"{statistics.median(drafts).total_seconds():.2f} s (worst "
        f"{max(drafts).total_seconds():.2f}), and issuing it {statistics.median(issued):.2f} s"
    )


def write_during_a_change(client: httpx.Client) -> None:
    zone = {"number": 1, "revision": 2, "min_compaction": 96, "why": "A new specification"}
    waits = []
    with ThreadPoolExecutor(1) as pool:
        change = pool.submit(client.post, "/specification/zone", data=zone)
        while not change.done():
            answer = client.post("/tests/save", data=ENTRY | {"name": f"during-{len(waits)}"})
            assert answer.status_code == 303, answer.text
            waits.append(answer.elapsed.total_seconds())
            time.sleep(0.2)
    assert change.result().status_code == 303, change.result().text
    print(
        f"A change of specification took {change.result().elapsed.total_seconds():.0f} s; of "
        f"{len(waits)} tests saved meanwhile, the slowest took {max(waits):.2f} s"
    )


def main() -> None:
    compile_package()
    with tempfile.TemporaryDirectory() as folder:
        made_up_job(Path(folder))
        command = [*PROCTORLAB, "serve", folder, "--port", "0", "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                address = httpx.URL(server.stdout.readline().split()[-1]).join("/jobs/job")
                with httpx.Client(base_url=address, timeout=600, trust_env=False) as client:
                    client.get("/static/mark.svg")
                    time_reports(client)
                    time_pages(client)
                    write_at_once(client)
                    write_during_a_change(client)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
