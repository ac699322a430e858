"""A sieve analysis: percentages passing, fractions and D-values. Nothing is extrapolated."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from proctorlab.errors import InputError, listed
from proctorlab.findings import Finding
from proctorlab.sample.records import Sample, Sieve
from proctorlab.sample.sieves import name_of

# The sizes that part cobbles, gravel, sand and fines.
ASTM, BRITISH = (75.0, 4.75, 0.075), (63.0, 2.0, 0.063)
_SAME_SIEVE = 1.02
"""As 4.76 and 4.75 mm are, or 0.074 and 0.075."""
# These are working figures, and claim no conformance.
_LOSS_DOUBTED_PCT, _LOSS_REFUSED_PCT = 1.0, 5.0
_RISE_DOUBTED_PCT, _RISE_REFUSED_PCT = 1.0, 5.0
_SAME_PASSING_PCT = 1.0
_WIDEST_STEP = 6.0


class Fractions(NamedTuple):
    """Percentages of the whole."""

    cobbles: float | None = None
    gravel: float | None = None
    sand: float | None = None
    fines: float | None = None


@dataclass(frozen=True, slots=True)
class Grading:
    points: tuple[tuple[float, float], ...]
    """Size in mm and percentage passing, coarsest first."""

    def has(self, size_mm: float) -> bool:
        return any(is_same_sieve(size, size_mm) for size, _ in self.points)

    def between(self, size_mm: float) -> tuple[float, float]:
        """The least and most that can pass this size, whatever the curve does between sieves."""
        if own := [passing for size, passing in self.points if is_same_sieve(size, size_mm)]:
            return own[0], own[0]
        finer = (passing for size, passing in self.points if size < size_mm)
        coarser = (passing for size, passing in reversed(self.points) if size > size_mm)
        least, most = next(finer, 0.0), next(coarser, 100.0)
        return min(least, most), max(least, most)

    def passing(self, size_mm: float) -> float | None:
        """On a straight line against the logarithm of size."""
        least, most = self.between(size_mm)
        if most - least < 1e-9:
            return least
        for (coarse, high), (fine, low) in pairwise(self.points):
            if fine < size_mm < coarse:
                return low + (high - low) * math.log(size_mm / fine) / math.log(coarse / fine)
        return None

    def is_known_at(self, size_mm: float) -> bool:
        """Whether a line between its sieves can be trusted there."""
        least, most = self.between(size_mm)
        steps = ((fine, coarse) for (coarse, _), (fine, _) in pairwise(self.points))
        is_near = any(fine < size_mm < coarse <= _WIDEST_STEP * fine for fine, coarse in steps)
        return most - least < 1e-9 or is_near

    def size_at(self, passing_pct: float) -> float | None:
        """Where the curve is flat at that percentage, the finest size that reaches it."""
        rising = self.points[::-1]
        if abs(rising[0][1] - passing_pct) < 1e-9:
            return rising[0][0]
        for (fine, low), (coarse, high) in pairwise(rising):
            if low < passing_pct <= high + 1e-9:
                return float(fine * (coarse / fine) ** ((passing_pct - low) / (high - low)))
        return None

    @property
    def cu(self) -> float | None:
        d10, d60 = self.size_at(10), self.size_at(60)
        return d60 / d10 if d10 and d60 else None

    @property
    def cc(self) -> float | None:
        d10, d30, d60 = map(self.size_at, (10, 30, 60))
        return d30**2 / (d10 * d60) if d10 and d30 and d60 else None

    def fractions(self, sizes: tuple[float, float, float]) -> Fractions:
        """Where no sieve was coarse enough to tell, cobbles are counted as gravel."""
        coarse, medium, fine = map(self.passing, sizes)
        return Fractions(
            None if coarse is None else 100 - coarse,
            None if medium is None else (100 if coarse is None else coarse) - medium,
            None if medium is None or fine is None else medium - fine,
            fine,
        )

    def under(self, size_mm: float) -> "Grading":
        """That of the soil which passes this size."""
        whole = self.passing(size_mm)
        if not whole or whole > 100 - 1e-9:
            return self
        finer = ((size, 100 * own / whole) for size, own in self.points if size < size_mm / 1.02)
        return Grading(((size_mm, 100.0), *finer))


def is_same_sieve(one: float, other: float) -> bool:
    return max(one, other) <= _SAME_SIEVE * min(one, other)


def grading_of(sample: Sample, found: list[Finding]) -> Grading | None:
    sieves = sorted(sample.sieves, key=lambda sieve: -sieve.size_mm)
    weighed = [sieve for sieve in sieves if sieve.retained_g is not None]
    try:
        worked = dict(_passing(sample, weighed, found)) if weighed else {}
    except InputError as error:
        if not (error.field and all(own.passing_pct is not None for own in weighed)):
            found.append(Finding("sieve-mass", "invalid", str(error)))
            return None
        message = "No dry mass is given, so the sheet's percentages stand unchecked."
        found.append(Finding("sieve-mass", "note", message))
        worked = {}
    given = [(own.size_mm, own.passing_pct) for own in sieves if own.passing_pct is not None]
    if apart := [
        f"{name_of(size)} ({passing:g} %, not {worked[size]:.1f})"
        for size, passing in given
        if abs(worked.get(size, passing) - passing) > _SAME_PASSING_PCT
    ]:
        message = (
            f"The sheet's percentage passing differs from its masses at {listed(apart, most=4)}. "
            "Check them, the dry mass, and any split."
        )
        if any(abs(worked.get(size, own) - own) > _RISE_REFUSED_PCT for size, own in given):
            found.append(Finding("differs-from-sheet", "invalid", message))
            return None
        found.append(Finding("differs-from-sheet", "warning", f"{message} The masses were used."))
    points = sorted({*worked.items(), *(own for own in given if own[0] not in worked)})[::-1]
    faults = list(_check_order(points))
    found += faults
    if blank := [own for own in sieves if _was_skipped(own, weighed)]:
        names = listed([name_of(own.size_mm) for own in blank])
        found.append(Finding("incomplete", "note", f"No mass is given on {names}, so not used."))
    usable = points and all(fault.severity != "invalid" for fault in faults)
    return Grading(tuple(points)) if usable else None


def _was_skipped(sieve: Sieve, weighed: list[Sieve]) -> bool:
    is_blank = sieve.retained_g is None and sieve.passing_pct is None
    return is_blank and bool(weighed) and sieve.size_mm < weighed[0].size_mm


def _dry_mass(sample: Sample, weighed: list[Sieve], found: list[Finding]) -> float:
    if sample.dry_mass_g:
        return sample.dry_mass_g
    if sample.moist_mass_g and sample.moist_water_pct is not None:
        return sample.moist_mass_g / (1 + sample.moist_water_pct / 100)
    is_whole = not (sample.washed or sample.washed_mass_g or any(own.part_g for own in weighed))
    masses = [*(own.retained_g or 0 for own in weighed), sample.pan_g or 0]
    if sample.pan_g is None or not is_whole or sample.moist_mass_g or not any(masses):
        raise InputError(
            "The sieves need the sample's dry mass, before any washing. Give it.",
            field="dry_mass_g",
        )
    message = (
        "No dry mass is given, so the sieves and the pan were added up. If the sample was washed, "
        "its fines are missing: give its dry mass."
    )
    found.append(Finding("sieve-mass", "warning", message))
    return _with_pan(masses[-2], sample) if sample.cumulative else sum(masses)


def _with_pan(on_sieves: float, sample: Sample) -> float:
    """A cumulative sheet may count its pan either way."""
    pan = sample.pan_g or 0
    return pan if sample.cumulative and pan >= on_sieves else on_sieves + pan


def _passing(
    sample: Sample, weighed: list[Sieve], found: list[Finding]
) -> Iterator[tuple[float, float]]:
    if len({own.size_mm for own in weighed}) < len(weighed):
        raise InputError("A sieve is listed twice. If these are two samples, name each.")
    if any(own.part_g and own.retained_g is None for own in sample.sieves):
        raise InputError("A split starts at a sieve with no mass. Enter 0 if it retained nothing.")
    mass = _dry_mass(sample, weighed, found)
    passing, per_gram, so_far = 100.0, 100 / mass, 0.0
    for sieve in weighed:
        name, retained = name_of(sieve.size_mm), sieve.retained_g or 0
        if sieve.part_g:
            whole = sieve.part_of_g or mass - so_far
            if not sieve.part_g <= 1.01 * whole <= 1.03 * (mass - so_far):
                raise InputError(f"The split at {name} weighs more than passed the sieves above.")
            per_gram, mass, so_far = per_gram * whole / sieve.part_g, sieve.part_g, 0.0
        own = retained - so_far * sample.cumulative
        if own < -1e-9:
            raise InputError(
                f"The cumulative mass falls at {name}. Check it. If a part was split off and "
                "sieved from there down, give that part's mass."
            )
        so_far, passing = so_far + own, passing - own * per_gram
        if so_far > mass * (1 + _LOSS_DOUBTED_PCT / 100):
            raise InputError(
                f"By {name} the sieves hold {so_far:g} g, more than the {mass:g} g that was "
                'sieved. Check the masses; if they are cumulative, head them "Cumulative mass".'
            )
        yield sieve.size_mm, max(passing, 0)
    found += _check_loss(sample, weighed, mass, so_far)


def _check_loss(
    sample: Sample, weighed: list[Sieve], mass: float, on_sieves: float
) -> Iterator[Finding]:
    masses = [own.retained_g or 0 for own in weighed]
    if sample.pan_g is None or (sample.washed and not sample.washed_mass_g):
        is_checked = sample.cumulative or weighed[-1].passing_pct is not None
        if not is_checked and len(set(masses)) > 3 and masses == sorted(masses):
            message = (
                'Each mass is more than the last. If they add up, head them "Cumulative". If not, '
                "give the mass in the pan or the percentages passing, to check them by."
            )
            yield Finding("sieve-mass", "warning", message)
        return
    # What was washed before its last split says nothing of that part.
    is_washed = bool(sample.washed_mass_g and sample.washed_mass_g <= mass)
    sieved = (is_washed and sample.washed_mass_g) or mass
    if sample.washed_mass_g and not is_washed and not any(own.part_g for own in weighed):
        raise InputError("The mass after washing is more than the dry mass. Check both.")
    recovered = _with_pan(on_sieves, sample)
    # Some sheets put what was washed away into the pan.
    loss = min(100 * (sieved - recovered) / mass, 100 * (mass - recovered) / mass, key=abs)
    if abs(loss) <= _LOSS_DOUBTED_PCT:
        return
    message = (
        f"The sieves and pan hold {recovered:g} g of the {sieved:g} g that was sieved: "
        f"{abs(loss):.1f} % of the whole {'is missing' if loss > 0 else 'too much'}. Check the "
        "masses."
    )
    if loss > 0 and not is_washed:
        message += " It was counted as fines. If it was washed out, give the mass after washing."
    elif abs(loss) > _LOSS_REFUSED_PCT:
        raise InputError(message)
    yield Finding("sieve-mass", "warning", message)


def _check_order(points: list[tuple[float, float]]) -> Iterator[Finding]:
    rises = [(low - high, coarse, fine) for (coarse, high), (fine, low) in pairwise(points)]
    rises += [(high - low, a, b) for (a, high), (b, low) in pairwise(points) if a == b]
    rise, coarse, fine = max(rises, default=(0, 0, 0))
    if rise > _RISE_DOUBTED_PCT + 1e-9:
        where = f"passes {name_of(fine)} than {name_of(coarse)}"
        message = (
            f"{rise:.1f} % more {where}, which cannot be. Check both, and that these are "
            "percentages passing and not retained."
            if coarse != fine
            else f"{name_of(fine)} is given twice, {rise:.1f} % apart. Keep one."
        )
        yield Finding(
            "grading-order", "invalid" if rise > _RISE_REFUSED_PCT else "warning", message
        )
    if len(points) > 1 and 0 < points[0][1] <= 1:
        message = "No percentage passing is over 1. If they are fractions, multiply them by 100."
        yield Finding("grading-order", "invalid", message)
