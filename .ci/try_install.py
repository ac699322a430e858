"""Install the package somewhere else, and use it as a newcomer would.

python .ci/try_install.py WHEEL_OR_URL [--lowest]

With --lowest, each dependency is at the oldest version that pyproject.toml allows.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
import urllib.request
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# What a Windows console and its locale are like.
ENVIRONMENT = os.environ | {
    "PYTHONIOENCODING": "cp437",
    "PYTHONUTF8": "0",
    "PYTHONCOERCECLOCALE": "0",
    "LC_ALL": "C",
    "PYTHONPATH": "",
}
JOBS = (
    ("curve examples/worksheet.csv --report curve.pdf --plot curve.png", "Maximum dry density"),
    (
        "field examples/field-log.csv --curves examples/worksheet.csv --min-compaction 95"
        " --report field.pdf",
        "12 tests",
    ),
    ("calc phase --bulk-density 2.15 --water 12 --gs 2.7", "79.7 %"),
    ("sample examples/sample.csv --report sample.pdf", "USCS"),
    ("template curve blank.xlsx", "Wrote"),
    ("curve examples/two-efforts.csv --export both.xlsx", "2 tests"),
    ("curve both.xlsx", "2 tests"),
)


def try_app(program: Path, folder: Path) -> None:
    command = [program, "serve", "job.proctorlab", "--port", "0", "--no-browser"]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(command, cwd=folder, env=ENVIRONMENT, stdout=subprocess.PIPE) as server:
        try:
            address = server.stdout.readline().split()[-1].decode()
            for path, expected in (
                ("", b"Paste cells"),
                ("static/app.js", b"import"),
                ("demo/report.pdf", b"%PDF"),
                ("demo/field/", b"<form"),
            ):
                assert expected in direct.open(address + path, timeout=120).read(), path
            form = b"job=Ring+road&units=pcf&paper=&laboratory=&who=&revision=1"
            assert b"Ring road" in direct.open(address + "settings", form, timeout=120).read()
        finally:
            server.terminate()


def lowest_versions() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return [requirement.replace(">=", "==") for requirement in project["dependencies"]]


def main(source: str, *flags: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        venv.create(folder / "venv", with_pip=True)
        programs = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
        versions = lowest_versions() if "--lowest" in flags else ["-c", ROOT / "constraints.txt"]
        subprocess.run([programs / "pip", "install", "--quiet", *versions, source], check=True)
        shutil.copytree(ROOT / "examples", folder / "examples")
        for arguments, expected in JOBS:
            output = subprocess.check_output(
                [programs / "proctorlab", *arguments.split()], cwd=folder, env=ENVIRONMENT
            )
            assert expected.encode() in output, arguments
        assert (folder / "curve.pdf").read_bytes().startswith(b"%PDF")
        try_app(programs / "proctorlab", folder)
    print(f"Installed from {source}, and it works.")


if __name__ == "__main__":
    main(*sys.argv[1:])
