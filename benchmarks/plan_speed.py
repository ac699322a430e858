"""Time the plan with 10,000 tests on it, in Chromium slowed fourfold, as a phone would be.

python benchmarks/plan_speed.py
"""

import random
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import httpx
from PIL import Image
from playwright.sync_api import sync_playwright
from timing import PROCTORLAB

TESTS = 10_000
TIES = {"x-0": 0, "y-0": 100, "easting-0": 0, "northing-0": 0, "revision": 1}
TIES |= {"x-1": 100, "y-1": 0, "easting-1": 800, "northing-1": 500}
FRAME_MS = """async () => {
  const canvas = document.querySelector("canvas"), start = performance.now();
  for (let frame = 0; frame < 20; frame++) {
    const key = frame % 2 ? "ArrowUp" : "ArrowDown";
    canvas.dispatchEvent(new KeyboardEvent("keydown", { key }));
    await new Promise(requestAnimationFrame);
  }
  return (performance.now() - start) / 20;
}"""


def made_up_job(folder: Path) -> Path:
    chance, job = random.Random(1), folder / "job.proctorlab"
    lines = ["Test,Easting,Northing,Dry density (pcf),Moisture (%),MDD (pcf),Required (%)"]
    for number in range(TESTS):
        place = f"{chance.uniform(0, 800):.1f},{chance.uniform(0, 500):.1f}"
        lines.append(f"{number},{place},{chance.gauss(117, 1.3):.1f},12,120,95")
    (folder / "log.csv").write_text("\n".join(lines), "utf-8")
    Image.new("RGB", (4000, 2500), "ivory").save(folder / "site.png")
    subprocess.run([*PROCTORLAB, "project", "create", job], check=True)
    subprocess.run([*PROCTORLAB, "project", "import", job, folder / "log.csv"], check=True)
    return job


def time_the_plan(address: str) -> None:
    with sync_playwright() as playwright:
        options = {"args": ["--disable-background-networking"]}
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), **options)
        page = browser.new_page(viewport={"width": 360, "height": 640})
        page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": 4})
        start = time.perf_counter()
        page.goto(f"{address}plan")
        page.locator(f"[data-shown='{TESTS}']").wait_for()
        print(f"{TESTS:,} pins are shown in {time.perf_counter() - start:.1f} s")
        print(f"Moving the whole drawing takes {page.evaluate(FRAME_MS):.0f} ms a frame")
        for _ in range(4):
            page.get_by_label("Zoom in").click()
        print(f"Zoomed in, {page.evaluate(FRAME_MS):.0f} ms")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        command = [*PROCTORLAB, "serve", made_up_job(Path(name)), "--port", "0", "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                address = server.stdout.readline().split()[-1]
                with httpx.Client(base_url=address, timeout=60, trust_env=False) as client:
                    file = {"file": ("site.png", (Path(name) / "site.png").read_bytes())}
                    added = client.post("/plan/drawings", files=file).headers["location"]
                    record = httpx.URL(added).params["drawing"]
                    client.post(f"/plan/drawings/{record}", data=TIES)
                time_the_plan(address)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
