"""How often the review finds a slip that was planted in a sound real curve.

    python benchmarks/slips.py FOLDER_OF_AGS_FILES [--seed 1] [--each 6]

Each curve that draws no warning is turned back into weighings, and given one slip at a time. A slip
counts if it moves the peak by over 0.02 Mg/m³ or 1.0 point of water, or leaves no peak.
"""

import argparse
import random
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

import proctorlab
from proctorlab.errors import InputError
from proctorlab.lab import CompactionTest, Curve, Specimen, Tin, analyse
from proctorlab.lab.review.crosschecks import agrees

Planted = tuple[Specimen, float]
"""The specimen with its slip, and the reading as it should have been."""


def as_weighed(curve: Curve, chance: random.Random) -> CompactionTest:
    """In a one-litre mould, to the gram; with 100 to 300 g in each tin, to a tenth."""
    mould, specimens = chance.randrange(3500, 5500), []
    for number, point in enumerate(curve.points, start=1):
        tare, wet = round(chance.uniform(15, 60), 1), round(chance.uniform(100, 300), 1)
        dry = round(wet / (1 + point.water_content_pct / 100), 1)
        specimens.append(
            Specimen(
                label=str(number),
                tins=(Tin(tare_g=tare, wet_g=round(tare + wet, 1), dry_g=round(tare + dry, 1)),),
                mass_g=mould + round(1000 * point.bulk_density_Mg_m3),
                mould_g=mould,
                volume_cm3=1000,
            )
        )
    return replace(curve.test, specimens=tuple(specimens), reported=None)


def digits_swapped(specimen: Specimen, chance: random.Random) -> Planted:
    right = specimen.mass_g or 0
    digits, at = list(f"{right:.0f}"), chance.randrange(3)
    digits[at : at + 2] = digits[at + 1], digits[at]
    return replace(specimen, mass_g=float("".join(digits))), right


def hundred_grams_out(specimen: Specimen, chance: random.Random) -> Planted:
    right = specimen.mass_g or 0
    return replace(specimen, mass_g=right + chance.choice((-100, 100))), right


def ten_grams_out(specimen: Specimen, chance: random.Random) -> Planted:
    tin, name = specimen.tins[0], chance.choice(("wet_g", "dry_g"))
    right = getattr(tin, name)
    wrong = replace(tin, **{name: round(right + chance.choice((-10, 10)), 1)})
    return replace(specimen, tins=(wrong,)), right


SLIPS: dict[str, Callable[[Specimen, random.Random], Planted]] = {
    "two digits swapped": digits_swapped,
    "100 g out": hundred_grams_out,
    "10 g out in a tin": ten_grams_out,
}


def trials(
    sound: Curve, chance: random.Random, each: int
) -> Iterator[tuple[str, Curve, str, float]]:
    """Those that move the peak: the kind, the curve, the point's label and the right reading."""
    for kind, plant in [*SLIPS.items()] * each:
        specimens = list(sound.test.specimens)
        at = chance.randrange(len(specimens))
        try:
            specimens[at], right = plant(specimens[at], chance)
            curve = analyse(replace(sound.test, specimens=tuple(specimens)))
        except InputError:
            continue  # Refused outright, before any review.
        if not (curve.peak and sound.peak and agrees(curve.peak, sound.peak)):
            yield kind, curve, specimens[at].label, right


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--each", type=int, default=6, help="slips of each kind to a curve")
    arguments = parser.parse_args()
    chance = random.Random(arguments.seed)
    real = [c for c in proctorlab.read_curves(arguments.folder) if len(c.points) > 3 and c.peak]
    weighed = [analyse(as_weighed(curve, chance)) for curve in real]
    doubted = [{f.code for f in c.findings if f.severity != "note"} for c in weighed]
    sound = [curve for curve, codes in zip(weighed, doubted, strict=True) if codes <= {"slip"}]
    print(f"{len(sound)} of {len(real)} curves are sound by every other check.")
    print(f"With nothing planted, a slip is suspected in {doubted.count({'slip'})} of them.")
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for kind, curve, label, right in (t for c in sound for t in trials(c, chance, arguments.each)):
        found = [finding for finding in curve.findings if finding.severity != "note"]
        for row in (counts[kind], counts["all"]):
            row["moved"] += 1
            row["flagged"] += bool(found)
            row["blamed"] += {own for f in found for own in f.points} == {label}
            row["named"] += any(re.search(rf" {right:g}(\.0)? g", f.message) for f in found)
    print(f"{'':<20}{'moved':>7}{'flagged':>9}{'blamed':>9}{'reading':>9}")
    for kind in (*SLIPS, "all"):
        row = counts[kind]
        shares = "".join(
            f"{row[key] / row['moved']:>9.1%}" for key in ("flagged", "blamed", "named")
        )
        print(f"{kind:<20}{row['moved']:>7}{shares}")


if __name__ == "__main__":
    main()
