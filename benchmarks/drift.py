"""False alarms of the check for drift on steady made-up jobs, and how soon it sees a real change.

    python benchmarks/drift.py [--jobs 300]

A job has 40 days of 6 tests on one curve, and is checked at the end of every day. The weather and
the rolling vary from day to day, and carry over from one day to the next.
"""

import argparse
import random
from datetime import date, timedelta
from statistics import median

from proctorlab import phase
from proctorlab.field import FieldTest, Reference, Zone, judge
from proctorlab.field.drift import check_drift

DAYS, TESTS_A_DAY, CHANGE_DAY, GS = 40, 6, 20, 2.7


def first_alarm(seed: int, denser: float, weather: float) -> int | None:
    """The day of it. From `CHANGE_DAY` on, the soil's true peak is higher by the share `denser`."""
    chance = random.Random(seed)
    mdd = chance.uniform(1.65, 2.05)
    tests, wet, rolled = [], 0.0, 0.0
    for day in range(DAYS):
        peak = mdd * (1 + denser * (day >= CHANGE_DAY))
        wet = 0.6 * wet + 0.8 * chance.gauss(0, weather)
        rolled = 0.6 * rolled + 0.8 * chance.gauss(0, 1)
        for _ in range(TESTS_A_DAY):
            own = peak * chance.gauss(1, 0.01)
            off = wet + chance.gauss(0, 1)
            water = phase.water_at_saturation(own, GS, 82) + off
            dry = own * (97.5 + rolled - 0.25 * off**2 + chance.gauss(0, 1.3)) / 100
            readings = {
                "dry_density_Mg_m3": min(dry, phase.density_at_saturation(water, GS, 96)),
                "water_pct": water,
            }
            when = date(2026, 3, 2) + timedelta(day)
            tests.append(FieldTest(id=str(len(tests) + 1), date=when, readings=readings))
    optimum = phase.water_at_saturation(mdd, GS, 82)
    curve = Reference(id="C1", max_dry_density_Mg_m3=mdd, optimum_water_content_pct=optimum)
    results = judge(tests, references=[curve], specification=Zone(min_compaction_pct=95)).results
    alarms = (day for day in range(DAYS) if any(check_drift(results[: (day + 1) * TESTS_A_DAY])))
    return next(alarms, None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=300)
    jobs = range(parser.parse_args().jobs)
    for weather in (0.7, 1.5):
        false = sum(first_alarm(seed, 0, weather) is not None for seed in jobs)
        print(
            f"Steady, with days {weather} points apart in water: {false / len(jobs):.1%} ever alarm"
        )
    for denser in (0.03, -0.03, 0.05, -0.05):
        days = [first_alarm(seed, denser, 0.7) for seed in jobs]
        seen = [day - CHANGE_DAY + 1 for day in days if day is not None and day >= CHANGE_DAY]
        print(
            f"The peak changes by {denser:+.0%}: seen in {len(seen) / len(jobs):.1%}, after a "
            f"median of {median(seen):g} days"
        )


if __name__ == "__main__":
    main()
