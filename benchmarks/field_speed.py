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


def main() -> None:
    compile_package()
    with tempfile.TemporaryDirectory() as name:
        for count in (10_000, 100_000, 200_000):
            command = [*PROCTORLAB, "field", made_up_log(Path(name), count), *REQUIREMENT.split()]
            table, as_json = side_by_side([command, [*command, "--json"]], 3)
            print(f"{count:>8,} tests   as a table {table}   as JSON {as_json}")


if __name__ == "__main__":
    main()
