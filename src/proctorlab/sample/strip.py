"""A control strip: rolled until its density stops rising, then tested at random for a target.

After the Troxler 3400-B manual.
"""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from proctorlab import phase
from proctorlab.findings import Finding
from proctorlab.sample.records import Shot

TARGET_TESTS, MOST_SECTIONS = 10, 10
# These are working figures, and claim no conformance.
LEVEL_SHARE = 0.005
_LOOSENED_SHARE, _SAME_STRIP_SHARE, _MOST_SCATTER_SHARE = 0.01, 0.02, 0.05


class Strip(NamedTuple):
    growth: tuple[tuple[float, float], ...]
    """Passes, and the mean dry density after them."""
    passes: float | None
    """The fewest that come within `LEVEL_SHARE` of the densest."""
    tests: tuple[float, ...]
    target_Mg_m3: float | None


def _dry(shot: Shot) -> float | None:
    if shot.dry_density_Mg_m3 or not shot.bulk_density_Mg_m3 or shot.water_pct is None:
        return shot.dry_density_Mg_m3
    return phase.dry_density(shot.bulk_density_Mg_m3, shot.water_pct)


def strip_of(shots: Sequence[Shot], found: list[Finding]) -> Strip | None:
    def say(message: str) -> None:
        found.append(Finding("control-strip", "warning", message))

    by_passes: dict[float | None, list[float]] = {}
    for shot in shots:
        if dry := _dry(shot):
            by_passes.setdefault(shot.passes, []).append(dry)
    if sum(map(len, by_passes.values())) < len(shots):
        message = (
            "A line of the strip has no dry density, or wet density and water, and was not used."
        )
        found.append(Finding("incomplete", "warning", message))
    if not by_passes:
        return None
    tests = tuple(by_passes.pop(None, ()))
    growth = tuple(sorted((passes or 0, fmean(own)) for passes, own in by_passes.items()))
    top = max((density for _, density in growth), default=0)
    enough = next((passes for passes, own in growth if own >= top * (1 - LEVEL_SHARE)), None)
    if growth and (enough == growth[-1][0] or len(growth) < 3):
        message = (
            f"The density has not been shown to stop rising by {growth[-1][0]:g} passes, so the "
            "strip gives no target. Roll on, and test again."
        )
        found.append(Finding("control-strip", "invalid", message))
        return Strip(growth, None, tests, None)
    if not growth:
        say("No densities by passes are given, so nothing shows that the strip was fully rolled.")
    elif growth[-1][1] < top * (1 - _LOOSENED_SHARE):
        say(f"The last passes loosened the fill. Stop at {enough:g}; a target taken after is low.")
    target = fmean(tests) if tests else None
    if len(tests) < TARGET_TESTS:
        say(f"The target is the mean of {TARGET_TESTS} tests at random; there are {len(tests)}.")
    if target and top and abs(target / top - 1) > _SAME_STRIP_SHARE:
        side = "under" if target < top else "over"
        say(f"The target is {100 * abs(target / top - 1):.1f} % {side} the densest pass. Check it.")
    if target and max(abs(own / target - 1) for own in tests) > _MOST_SCATTER_SHARE:
        say("One of the target's tests is over 5 % from their mean. Check it, and the strip.")
    return Strip(growth, enough, tests, target)
