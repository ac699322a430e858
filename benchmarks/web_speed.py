"""Time every page of a large job, and have ten people write at once.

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
    "/calculators/borrow?example=yes /import /settings"
)
WORKSHEET = {"stage": "dry"} | {
    f"{row}-{n}": value
    for n, point in enumerate([(10, 1.7), (12, 1.8), (14, 1.85), (16, 1.8)], 1)
    for row, value in zip(("water", "dry"), point, strict=True)
}
ENTRY = {"curve": "S5", "bulk_density": 1.9, "water": 15}


def made_up_job(folder: Path) -> str:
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
    return job


def time_pages(client: httpx.Client) -> None:
    requests = [("GET", path, None) for path in PAGES.split()]
    for method, path, data in [
        *requests,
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


def main() -> None:
    compile_package()
    with tempfile.TemporaryDirectory() as folder:
        command = [*PROCTORLAB, "serve", made_up_job(Path(folder)), "--port", "0", "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                address = server.stdout.readline().split()[-1]
                with httpx.Client(base_url=address, timeout=120, trust_env=False) as client:
                    client.get("/static/mark.svg")
                    time_pages(client)
                    write_at_once(client)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
