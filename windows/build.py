"""Build the download for Windows: unzip it and double-click, with no administrator or network.

    python windows/build.py python-3.11.9-embed-amd64.zip [--out dist]

The first argument is python.org's "Windows embeddable package (64-bit)". The wheels are those that
constraints.txt pins. It runs on any system that has pip and the package `packaging`.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from collections.abc import Iterator, Sequence
from importlib.metadata import Distribution, distributions
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
_LICENCE_FILE = re.compile(r"(?i)licen[cs]e|copying|notice")
_WINDOWS = {"sys_platform": "win32", "platform_system": "Windows", "os_name": "nt", "extra": ""}


def pip(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", "pip", "--quiet", *map(str, arguments)], check=True)


def unpack_python(embeddable: Path, folder: Path) -> str:
    """Returns its version, such as 3.11."""
    with zipfile.ZipFile(embeddable) as archive:
        archive.extractall(folder)
    paths = next(folder.glob("python3*._pth"), None)
    if paths is None or not (folder / "python.exe").exists():
        sys.exit(f"{embeddable} is not python.org's embeddable package.")
    # With this file, Python ignores the registry, PYTHONPATH and any other Python on the computer.
    paths.write_text(f"{paths.stem}.zip\n.\npackages\n", "ascii", newline="\r\n")
    return f"3.{paths.stem.removeprefix('python3')}"


def pins(instead: Sequence[str] = ()) -> str:
    lines = [*(ROOT / "constraints.txt").read_text("utf-8").splitlines(), *instead]
    return "\n".join({canonicalize_name(own.split("==")[0]): own for own in lines}.values())


def install(wanted: Sequence[object], python: Path, version: str, instead: Sequence[str]) -> None:
    """pip reads markers as the computer that it runs on, so what only Windows needs is added."""
    packages = python / "packages"
    with tempfile.TemporaryDirectory() as scratch:
        (constraints := Path(scratch) / "constraints.txt").write_text(pins(instead), "utf-8")
        target = ["--platform", "win_amd64", "--python-version", version, "--only-binary=:all:"]
        while wanted:
            pip(
                "install",
                *target,
                "--no-compile",
                "--upgrade",
                "-c",
                constraints,
                "-t",
                packages,
                *wanted,
            )
            wanted = sorted(_lacking(packages, version))
    shutil.rmtree(packages / "bin", ignore_errors=True)
    for record in packages.glob("*.dist-info/direct_url.json"):
        record.unlink()  # It holds a path of the computer that built this.


def _lacking(packages: Path, version: str) -> set[str]:
    present = list(distributions(path=[str(packages)]))
    there = _WINDOWS | {"python_version": version, "python_full_version": f"{version}.0"}
    needs = (Requirement(text) for own in present for text in own.requires or ())
    needed = {canonicalize_name(n.name) for n in needs if not n.marker or n.marker.evaluate(there)}
    return needed - {canonicalize_name(own.name) for own in present}


def _licence_of(package: Distribution) -> Iterator[str]:
    about = package.metadata
    classes = (own.split(" :: ")[-1] for own in about.get_all("Classifier", []) if "License" in own)
    name = about["License-Expression"] or ", ".join(classes) or (about["License"] or "")[:60]
    files = [own for own in package.files or () if _LICENCE_FILE.search(str(own))]
    files = [own for own in files if own.suffix not in (".py", ".pyi")]
    if not files:
        sys.exit(f"The wheel of {package.name} has no licence in it, so it cannot be passed on.")
    yield f"\n{package.name} {package.version}: {name.splitlines()[0] if name else 'see below'}"
    yield from (f"    python\\packages\\{str(own).replace('/', chr(92))}" for own in files)


def licences(python: Path) -> str:
    lines = ["This folder holds these programs, each under its own licence.", "\nPython"]
    lines.append("    python\\LICENSE.txt")
    for package in sorted(
        distributions(path=[str(python / "packages")]), key=lambda p: p.name.lower()
    ):
        lines += _licence_of(package)
    return "\n".join(lines) + "\n"


def assemble(embeddable: Path, folder: Path, instead: Sequence[str] = ()) -> str:
    """Returns the version of Python."""
    version = unpack_python(embeddable, folder / "python")
    with tempfile.TemporaryDirectory() as scratch:
        pip("wheel", "--no-deps", "--wheel-dir", scratch, ROOT)
        install(list(Path(scratch).glob("*.whl")), folder / "python", version, instead)
    texts = {name: (HERE / name).read_text("utf-8") for name in ("proctorlab.cmd", "Read me.txt")}
    for name, text in (texts | {"Licences.txt": licences(folder / "python")}).items():
        (folder / name).write_text(text, "utf-8", newline="\r\n")
    for name in ("examples", "docs"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("*.py*"))
    return version


def build(embeddable: Path, out: Path, instead: Sequence[str] = ()) -> Path:
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    with tempfile.TemporaryDirectory() as scratch:
        assemble(embeddable, Path(scratch) / "proctorlab", instead)
        name = out.resolve() / f"proctorlab-{version}-windows"
        return Path(shutil.make_archive(str(name), "zip", scratch, "proctorlab"))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("embeddable", type=Path)
    parser.add_argument("--out", type=Path, default=ROOT / "dist")
    arguments = parser.parse_args()
    print(f"Wrote {build(arguments.embeddable, arguments.out)}")
