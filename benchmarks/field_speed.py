"""Time `proctorlab field` on long gauge logs.

python benchmarks/field_speed.py
"""

import random
import tempfile
from datetime import date, timedelta
from pathlib import Path

from timing import PROCTORLAB, compile_package, side_by_side

REQUIREMENT = "--mdd 1.85 --omc 14 --gs 2.7 --min-compaction 95 --water-from -2 --water-to 2"


def made_up_log(folder: Path, count: int) -> str:
    """About one test in five fails."""
    chance = random.Random(count)
    path = folder / f"log-{count}.csv"
    with path.open("w", encoding="utf-8") as file:
        file.write("Test,Date,Station,Lot,Wet density (Mg/m3),Water content (%)\n")
        for number in range(count):
            water = chance.gauss(14, 1.2)
            wet = 1.85 * chance.gauss(0.97, 0.015) * (1 + water / 100)
            day = date(2024, 1, 1) + timedelta(number // 200)
            station = f"{chance.randrange(20)}+{chance.randrange(100)}0"
            file.write(f"T{number},{day},{station},L{number // 50},{wet:.3f},{water:.1f}\n")
    return str(path)


def log_with_its_own_terms(folder: Path, count: int) -> str:
    """With curves, limits and remarks on its lines. One test in twenty fails and is retested."""
    chance = random.Random(count)
    path = folder / f"own-terms-{count}.csv"
    with path.open("w", encoding="utf-8") as file:
        file.write("Moisture limits:,±2\n\nTest,Date,Location,Curve,MDD (pcf),OMC (%),Spec,")
        file.write("Dry density (pcf),Moisture (%),P/F,Weather,Remarks\n")
        for number in range(count):
            fails, retests = number % 20 == 18, number % 20 == 19
            spot = number - retests
            day, curve = date(2024, 1, 1) + timedelta(number // 200), spot // 1000
            mdd = 110 + curve / 10
            dry = mdd * (0.93 if fails else chance.uniform(0.96, 0.99))
            file.write(f"{number},{day},Lot {spot // 4},P-{curve},{mdd:.1f},12,95% min,{dry:.1f},")
            remark = f"Retest of #{spot}" * retests
            file.write(f"{chance.uniform(11, 13):.1f},{'PF'[fails]},Clear,{remark}\n")
    return str(path)


def main() -> None:
    compile_package()
    with tempfile.TemporaryDirectory() as name:
        for count in (10_000, 100_000, 200_000):
            command = [*PROCTORLAB, "field", made_up_log(Path(name), count), *REQUIREMENT.split()]
            table, as_json = side_by_side([command, [*command, "--json"]], 3)
            print(f"{count:>8,} tests   as a table {table}   as JSON {as_json}")
        for count in (10_000, 100_000):
            command = [*PROCTORLAB, "field", log_with_its_own_terms(Path(name), count), "--json"]
            print(
                f"{count:>8,} tests with their own terms, as JSON {side_by_side([command], 3)[0]}"
            )


if __name__ == "__main__":
    main()
