"""Time `proctorlab curve` beside geoeq, which reads with pandas, fits a parabola, and no more.

python benchmarks/curve_speed.py
"""

import random
import sys
import tempfile
from pathlib import Path

from timing import PROCTORLAB, compile_package, side_by_side

WITH_GEOEQ = """
import json, sys, pandas
from geoeq.lab.compaction import proctor
table, peaks = pandas.read_csv(sys.argv[1]), []
water, density = (table[name].to_numpy() for name in ("Water content (%)", "Dry density (Mg/m3)"))
for sample, rows in table.groupby("Sample", sort=False).indices.items():
    peak = proctor(water[rows], density[rows])
    peaks.append({"id": sample, "mdd": peak["gamma_d_max"], "omc": peak["w_opt"]})
print(json.dumps(peaks))
"""


def made_up_curves(folder: Path, count: int) -> str:
    """Five scattered, unevenly spaced points a curve, so that the review has things to say."""
    chance = random.Random(count)
    path = folder / f"{count}.csv"
    with path.open("w", encoding="utf-8") as file:
        file.write("Sample,Water content (%),Dry density (Mg/m3)\n")
        for sample in range(count):
            omc = chance.uniform(9, 24)
            mdd = 2.7 / (1 + 2.7 * omc / chance.uniform(74, 88))
            for step in range(-2, 3):
                water = omc + 2 * step + chance.uniform(-0.5, 0.5)
                density = mdd - 0.007 * (water - omc) ** 2 + chance.gauss(0, 0.004)
                file.write(f"S{sample},{water:.1f},{density:.3f}\n")
    return str(path)


def in_unknown_words(folder: Path, count: int) -> str:
    """The same curves with their bulk densities, so that only the arithmetic can read them."""
    lines = Path(made_up_curves(folder, count)).read_text("utf-8").splitlines()[1:]
    points = (line.split(",") for line in lines)
    rows = (f"{name},{w},{float(dry) * (1 + float(w) / 100):.3f},{dry}" for name, w, dry in points)
    path = folder / f"unknown-{count}.csv"
    path.write_text("\n".join(["Sample,Qa,Qb,Qc", *rows]), "utf-8")
    return str(path)


def main() -> None:
    compile_package()
    curve = [*PROCTORLAB, "curve", "--gs", "2.7"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for count, runs in ((1, 7), (10_000, 5)):
            data = made_up_curves(folder, count)
            commands = [[*curve, data, "--json"], [sys.executable, "-c", WITH_GEOEQ, data]]
            ours, theirs = side_by_side(commands, runs)
            print(
                f"{count:>7,} curves {ours}   geoeq {theirs}   ratio "
                f"{ours.seconds / theirs.seconds:.2f}"
            )
        [most] = side_by_side([[*curve, made_up_curves(folder, 100_000), "--json"]], 1)
        print(f"100,000 curves {most}   {most.seconds / ours.seconds:.1f} times 10,000")
        for count in (1_000, 10_000):
            [cost] = side_by_side([[*curve, in_unknown_words(folder, count), "--json"]], 3)
            print(f"{count:>7,} curves, read by their arithmetic {cost}")
        report = [*curve, made_up_curves(folder, 200), "--report", str(folder / "report.pdf")]
        print(f"  200-test PDF {side_by_side([report], 1)[0]}")


if __name__ == "__main__":
    main()
