"""The liquid and plastic limits. Each is rounded to a whole number before they are subtracted."""

import math
from collections.abc import Iterator, Sequence
from statistics import StatisticsError, fmean, linear_regression
from typing import NamedTuple

from proctorlab.errors import listed
from proctorlab.findings import Finding
from proctorlab.numerals import rounded_to
from proctorlab.sample.records import Sample, Trial

BLOWS, PENETRATION_MM = 25, 20
_ONE_POINT_POWER = 0.121
_DROPS_WITHIN_MM = {2: 0.5, 3: 1.0}
# These are working figures, and claim no conformance.
_ONE_POINT_BLOWS, _ANY_POINT_BLOWS = (20, 30), (15, 35)
_TRIALS_WITHIN_PCT = 1.5
_LEAST_LIQUID_LIMIT = 16


class Plasticity(NamedTuple):
    liquid_limit: float | None = None
    plastic_limit: float | None = None
    plasticity_index: float | None = None
    """0 for a soil that is not plastic."""
    unrounded_liquid_limit: float | None = None
    method: str = ""

    @property
    def is_non_plastic(self) -> bool:
        return self.plasticity_index == 0


def a_line(liquid_limit: float) -> float:
    return 0.73 * (liquid_limit - 20)


def u_line(liquid_limit: float) -> float:
    return 0.9 * (liquid_limit - 8)


def check_u_line(liquid_limit: float | None, index: float | None) -> Iterator[Finding]:
    if not (liquid_limit and index):
        return
    if index > u_line(liquid_limit) + 1e-9 or liquid_limit < _LEAST_LIQUID_LIMIT:
        message = (
            f"LL {liquid_limit:g} and PI {index:g} plot beyond the U-line, where natural soils "
            "do not. Check the limits, and that PL and PI were not swapped."
        )
        yield Finding("above-u-line", "warning", message)


def plasticity_of(sample: Sample, found: list[Finding]) -> Plasticity:
    faults = len(found)
    trials = _complete(sample.liquid, "liquid", found)
    if len(trials) == 1 and trials[0][0].drops_mm and sample.liquid_limit:
        message = "One cone trial needs factors that we do not have, so the sheet's limit stands."
        trials = []
        found.append(Finding("limit-trials", "note", message))
    exact, method = _liquid_limit(trials, found)
    threads = [water for _, water in _complete(sample.plastic, "plastic", found)]
    found += _check_agreement(threads, "The plastic limit's trials")
    if any(finding.severity == "invalid" for finding in found[faults:]):
        return Plasticity()
    liquid = _settled("liquid limit", exact, sample.liquid_limit, found)
    plastic = _settled(
        "plastic limit", fmean(threads) if threads else None, sample.plastic_limit, found
    )
    index = sample.plasticity_index
    if liquid is not None and plastic is not None:
        index = _settled("plasticity index", max(liquid - plastic, 0), index, found)
    elif liquid is not None and index:
        plastic = liquid - index
    elif plastic is not None and index:
        liquid = plastic + index
    if sample.non_plastic and index:
        message = f"The soil is marked non-plastic, but its PI is {index:g}. Correct one."
        found.append(Finding("limit-trials", "invalid", message))
        return Plasticity()
    found += check_u_line(liquid, index)
    return Plasticity(liquid, plastic, 0 if sample.non_plastic else index, exact, method)


def _settled(
    what: str, ours: float | None, given: float | None, found: list[Finding]
) -> float | None:
    if ours is not None and given is not None and abs(ours - given) > 1 + 1e-9:
        message = f"The sheet gives a {what} of {given:g}, but its figures give {ours:.1f}."
        found.append(Finding("differs-from-sheet", "warning", f"{message} Check them."))
    own = given if ours is None else ours
    return None if own is None else rounded_to(own, 1)


def _complete(
    trials: Sequence[Trial], limit: str, found: list[Finding]
) -> list[tuple[Trial, float]]:
    usable, lacking = [], []
    for number, trial in enumerate(trials, start=1):
        water = trial.water_content_pct
        if water is None or (limit == "liquid" and not (trial.blows or trial.drops_mm)):
            lacking.append(str(number))
            continue
        usable.append((trial, water))
        if trial.water_pct is not None and abs(trial.water_pct - water) > 0.6:
            message = (
                f"Trial {number} of the {limit} limit gives {trial.water_pct:g} % water, but its "
                f"masses give {water:.1f} %. The masses were used: check them."
            )
            found.append(Finding("differs-from-sheet", "warning", message))
    if lacking:
        message = f"Trial {listed(lacking)} of the {limit} limit is incomplete, and was not used."
        found.append(Finding("incomplete", "warning", message))
    return usable


def _check_agreement(values: Sequence[float], what: str) -> Iterator[Finding]:
    if values and max(values) - min(values) > max(_TRIALS_WITHIN_PCT, fmean(values) / 20):
        message = (
            f"{what} run from {min(values):.1f} to {max(values):.1f}, and their mean was used. "
            "Check their weighings, or repeat them."
        )
        yield Finding("limit-trials", "warning", message)


def _liquid_limit(
    trials: list[tuple[Trial, float]], found: list[Finding]
) -> tuple[float | None, str]:
    def refuse(message: str) -> tuple[None, str]:
        found.append(Finding("limit-trials", "invalid", message))
        return None, ""

    cups = [(trial.blows, water) for trial, water in trials if trial.blows]
    if not trials:
        return None, ""
    if 0 < len(cups) < len(trials):
        return refuse("Some trials are by the cup and some by the cone. Keep one kind.")
    blows = [own for own, _ in cups]
    if cups and (len(cups) < 3 or max(blows) - min(blows) <= 2):
        if not all(_ANY_POINT_BLOWS[0] <= own <= _ANY_POINT_BLOWS[1] for own in blows):
            return refuse("So few trials need 20 to 30 blows each. Make one nearer 25, or three.")
        return _by_one_point(cups, found), "cup, one point"
    if len(trials) < 2:
        return refuse("The cone needs several trials. Add them, or give the liquid limit itself.")
    found += _check_drops([trial for trial, _ in trials])
    places = [math.log(own / BLOWS) for own in blows]
    places = places or [PENETRATION_MM - fmean(trial.drops_mm) for trial, _ in trials]
    waters, mark = [water for _, water in trials], "25 blows" if cups else "20 mm"
    try:
        slope, limit = linear_regression(places, waters)
    except StatisticsError:
        slope = limit = 0
    if slope >= 0 or limit <= 0:
        wetter = "take fewer blows" if cups else "let the cone in further"
        return refuse(f"Wetter soil must {wetter}, and these trials do not. Check their order.")
    found += _check_line(places, waters, slope, limit, mark)
    return limit, f"{'cup' if cups else 'cone'}, {len(trials)} points"


def _by_one_point(cups: list[tuple[float, float]], found: list[Finding]) -> float:
    limits = [water * (blows / BLOWS) ** _ONE_POINT_POWER for blows, water in cups]
    if not all(_ONE_POINT_BLOWS[0] <= blows <= _ONE_POINT_BLOWS[1] for blows, _ in cups):
        message = "A one-point liquid limit is meant for 20 to 30 blows. Make a trial nearer 25."
        found.append(Finding("limit-trials", "warning", message))
    found += _check_agreement(limits, "The one-point liquid limits")
    return fmean(limits)


def _check_drops(trials: list[Trial]) -> Iterator[Finding]:
    for trial in trials:
        drops = trial.drops_mm
        if drops and max(drops) - min(drops) > _DROPS_WITHIN_MM.get(len(drops), 0) + 1e-9:
            message = (
                f"Drops of {listed([f'{own:g}' for own in drops])} mm are too far apart: two must "
                "be within 0.5 mm, or three within 1 mm. Mix the soil again, and repeat."
            )
            yield Finding("limit-trials", "warning", message)


def _check_line(
    places: list[float], waters: list[float], slope: float, limit: float, mark: str
) -> Iterator[Finding]:
    if not min(places) <= 0 <= max(places) or len(places) < 3:
        message = f"The liquid limit needs three trials, with some on each side of {mark}. Add one."
        yield Finding("limit-trials", "warning", message)
    off, water = max((abs(w - limit - slope * at), w) for at, w in zip(places, waters, strict=True))
    if off > max(_TRIALS_WITHIN_PCT, limit / 25):
        message = (
            f"The liquid limit's trials lie on no straight line: the one at {water:.1f} % is "
            f"{off:.1f} points off it. Check their weighings."
        )
        yield Finding("limit-trials", "warning", message)
