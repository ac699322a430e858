"""Whole-process time and peak memory of a command. Needs Linux or macOS."""

import compileall
import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import proctorlab

PROCTORLAB = [sys.executable, "-m", "proctorlab"]


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:6.2f} s {self.megabytes:5.0f} MB"


def compile_package() -> None:
    """An installed package is compiled; a checkout may not be."""
    compileall.compile_dir(Path(proctorlab.__file__).parent, quiet=1)


def _once(command: list[str]) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"Failed: {' '.join(command)}")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return Cost(time.perf_counter() - start, usage.ru_maxrss * bytes_per_unit / 1e6)


def side_by_side(commands: list[list[str]], runs: int) -> list[Cost]:
    """The median cost of each command, run in turn so that all meet the same load."""
    rounds = [[_once(command) for command in commands] for _ in range(runs)]
    return [
        Cost(statistics.median(c.seconds for c in costs), max(c.megabytes for c in costs))
        for costs in zip(*rounds, strict=True)
    ]
