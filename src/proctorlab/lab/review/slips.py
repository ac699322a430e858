"""Which one slip, put right, would best restore a sound curve. It is suggested, never made."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from statistics import median
from typing import NamedTuple

from proctorlab import phase, soils
from proctorlab.errors import capitalised
from proctorlab.findings import Finding
from proctorlab.lab import fits
from proctorlab.lab.limbs import Limbs, Spot
from proctorlab.lab.misreadings import Misreading, errors_of_any_size, misreadings
from proctorlab.lab.records import Peak
from proctorlab.lab.review.crosschecks import agrees
from proctorlab.lab.review.subject import Subject, labels_of, name_points
from proctorlab.lab.specimens import Point
from proctorlab.units import BY_SYMBOL, GREATEST_DENSITY, LEAST_DENSITY, written_unit

_MOST_POINTS = 12
_ODDS_TO_WARN, _ODDS_TO_EXPLAIN, _ODDS_TO_NOTE = 2.0, 3.0, 100.0
"""How many times likelier the points must be with a slip: one that moves the peak; one that may
explain another warning; and one that does neither."""
_MAY_BE_A_SLIP = {"beyond-saturation", "no-peak", "wet-side", "tins-disagree", "replicates"}
_MAY_BE_A_SLIP |= {"not-bracketed", "fits-disagree", "optimum-saturation"}
_NEAR_A_PARABOLA_MG_M3, _NEAR_IF_WEIGHED_MG_M3 = 0.025, 0.008
_STEEPEST, _MOST_BACKWARD_BEND, _MOST_UNEVEN = 1.35, 0.3, 0.5
_SWAPPED_TINS, _WORTH_A_LOOK = 0.01, 5.0
_LEAST_CHANGE_MG_M3, _LEAST_CHANGE_PCT = 0.012, 0.5
_OF_NO_WEIGHT, _CLEARLY = 0.02, 0.2


class Guess(NamedTuple):
    odds: float
    """That this slip was made, against none."""
    points: tuple[int, ...]
    spots: list[Spot]
    """All the points, with the slip put right."""
    reading: Misreading | None = None
    """None where the tins of two points were swapped."""


class Slip(NamedTuple):
    points: list[Point]
    odds: float
    odds_of_moving: float
    """Of those guesses at these points that would move the peak."""
    advice: str


def likeliest_slip(subject: Subject) -> Slip | None:
    points = subject.points
    if len(subject.waters) < 4 or len(points) > _MOST_POINTS:
        return None
    by_points: dict[tuple[int, ...], list[Guess]] = {}
    for guess in _guesses(subject):
        by_points.setdefault(guess.points, []).append(guess)
    ranked = sorted(by_points.values(), key=_odds, reverse=True)
    if not ranked or not (odds := _odds(ranked[0])):
        return None
    guesses = sorted((g for g in ranked[0] if g.odds > _OF_NO_WEIGHT * odds), reverse=True)
    guesses = guesses or [max(ranked[0])]
    moving = odds * _odds([g for g in guesses if _moves(subject, g)]) / _odds(guesses)
    advice = _advice(subject, guesses)
    for rival in (own for own in ranked[1:2] if _odds(own) > odds / 2):
        advice += f" Failing that, check {name_points([points[at] for at in rival[0].points])}."
    return Slip([points[at] for at in guesses[0].points], odds, moving, advice)


def with_its_slip(subject: Subject, found: list[Finding]) -> list[Finding]:
    """What the other checks found, and any slip. Of several points, they then blame that one."""
    found = [*found, *_check_slips(subject, found)]
    for slip in (f.points for f in found if f.points and f.code in ("slip", "shape")):
        return [replace(f, points=slip) if {*slip} < {*f.points} else f for f in found]
    return found


def _check_slips(subject: Subject, found: Sequence[Finding]) -> Iterator[Finding]:
    is_weighed = any(point.specimen.mass_g or point.specimen.tins for point in subject.points)
    is_sound = _is_plainly_sound(subject, is_weighed)
    if is_sound and not is_weighed:
        return
    codes = {finding.code for finding in found if finding.severity != "note"}
    if any(own.code == "shape" and own.points for own in found):
        return
    # Soil that drains has no wet limb.
    if soils.is_clean_coarse(subject.test.soil.uscs) or subject.effort == "vibratory":
        return
    is_in_doubt = not codes.isdisjoint(_MAY_BE_A_SLIP)
    if is_sound and not is_in_doubt:
        return
    if (slip := likeliest_slip(subject)) is None:
        return
    # A curve that has a warning already is not spoiled by one more.
    is_serious = slip.odds_of_moving > (1 if codes else _ODDS_TO_WARN)
    is_serious |= is_in_doubt and slip.odds > _ODDS_TO_EXPLAIN
    if is_serious or slip.odds > _ODDS_TO_NOTE:
        verb = "do" if len(slip.points) > 1 else "does"
        message = f"{capitalised(name_points(slip.points))} {verb} not suit the rest. {slip.advice}"
        yield Finding("slip", "warning" if is_serious else "note", message, labels_of(slip.points))


def _is_plainly_sound(subject: Subject, is_weighed: bool) -> bool:
    """The search takes fifty times as long as the rest of the review, so it is often spared."""
    waters, densities = subject.waters, subject.densities
    near = _NEAR_IF_WEIGHED_MG_M3 if is_weighed else _NEAR_A_PARABOLA_MG_M3
    if subject.parabola is None or subject.parabola.follows(waters, densities, near):
        return True
    gaps = [b - a for a, b in pairwise(waters)]
    slopes = [
        (100 / b - 100 / a) / gap for (a, b), gap in zip(pairwise(densities), gaps, strict=True)
    ]
    return (
        max(map(abs, slopes)) < _STEEPEST
        and all(a - b < _MOST_BACKWARD_BEND for a, b in pairwise(slopes))
        and all(abs(gap * len(gaps) / sum(gaps) - 1) < _MOST_UNEVEN for gap in gaps)
    )


def _odds(guesses: Sequence[Guess]) -> float:
    return math.fsum(guess.odds for guess in guesses)


def _guesses(subject: Subject) -> Iterator[Guess]:
    points, gs = subject.points, subject.gs
    spots = [(point.water_content_pct, point.dry_density_Mg_m3) for point in points]
    gap = min(max(median(b - a for a, b in pairwise(subject.waters)), 1.0), 6.0)
    is_any_odd = False
    for at, point in enumerate(points):
        limbs = Limbs(spots[:at] + spots[at + 1 :], gs, gap)
        rough = list(_tried(limbs, spots, at, point, errors_of_any_size(point)))
        yield from rough
        if any(own.reading and own.odds > _WORTH_A_LOOK * own.reading.chance for own in rough):
            is_any_odd, others = True, [other.specimen for other in points if other is not point]
            yield from _tried(limbs, spots, at, point, misreadings(point, others, subject.unit))
    if not is_any_odd or any(point.specimen.dry_density_Mg_m3 for point in points):
        return
    as_given = Limbs(spots[1:], gs, gap).chance_of(*spots[0])
    for pair in combinations(range(len(points)), 2) if as_given else ():
        swapped = list(spots)
        for here, there in (pair, pair[::-1]):
            water = spots[here][0]
            swapped[here] = water, phase.dry_density(points[there].bulk_density_Mg_m3, water)
        chance = Limbs(swapped[1:], gs, gap).chance_of(*swapped[0])
        yield Guess(_SWAPPED_TINS * chance / as_given, pair, swapped)


def _tried(
    limbs: Limbs, spots: list[Spot], at: int, point: Point, readings: Iterable[Misreading]
) -> Iterator[Guess]:
    as_given = limbs.chance_of(*spots[at])
    for own in (own for own in readings if as_given and _is_worth_trying(point, own)):
        spot = own.water_pct, own.dry_Mg_m3
        odds = own.chance * limbs.chance_of(*spot) / as_given
        yield Guess(odds, (at,), [*spots[:at], spot, *spots[at + 1 :]], own)


def _is_worth_trying(point: Point, own: Misreading) -> bool:
    return (
        0 < own.water_pct < phase.GREATEST_WATER_PCT
        and LEAST_DENSITY < own.dry_Mg_m3 < GREATEST_DENSITY
        and (
            abs(own.bulk_Mg_m3 - point.bulk_density_Mg_m3) > _LEAST_CHANGE_MG_M3
            or abs(own.water_pct - point.water_content_pct) > _LEAST_CHANGE_PCT
        )
    )


def _peak_of(guess: Guess) -> Peak | None:
    spots = sorted(guess.spots)
    waters, densities = fits.merge_replicates([s[0] for s in spots], [s[1] for s in spots])
    top = fits.smooth(waters, densities).top() if len(waters) > 2 else None
    if top is None or top[1] > GREATEST_DENSITY:
        return None
    return Peak(optimum_water_content_pct=top[0], max_dry_density_Mg_m3=top[1])


def _moves(subject: Subject, guess: Guess) -> bool:
    peak = _peak_of(guess)
    return peak is not None and not (subject.fitted and agrees(peak, subject.fitted))


def _mass_that_fits(subject: Subject, point: Point, reading: Misreading) -> str:
    own = point.specimen
    if not (own.mass_g and own.volume_cm3):
        return ""
    scale = written_unit([own.mass_g], BY_SYMBOL["lb" if subject.unit.us else "g"])
    fitting = round(own.mould_g + reading.bulk_Mg_m3 * own.volume_cm3, -1)
    figures = f"{scale.show(own.mass_g)}; about {scale.show(fitting)} would fit"
    return f": see its weighing of {'mould and soil' if own.mould_g else 'the soil'} ({figures})"


def _advice(subject: Subject, guesses: list[Guess]) -> str:
    """Names a reading only where that slip stands out from the rest."""
    named = [g for g in guesses if g.reading and g.reading.meant]
    named = [g for g in named[:2] if g.odds > _CLEARLY * _odds(guesses)]
    best, point = (named or guesses)[0], subject.points[guesses[0].points[0]]
    if (own := best.reading) is None:
        said = "Their tins, or their weighings of the soil, may have been swapped."
    elif named:
        said = f"Its {own.what}, {own.given}, may be {own.meant} ({own.how})"
        for other in (g.reading for g in named[1:] if g.reading):
            again = f"its {other.what}, {other.given}, may be " * (other.what != own.what)
            said += f"; or {again}{other.meant}"
        said += "."
    elif own.water_pct != point.water_content_pct:
        said = f"Its water content may be wrong: about {own.water_pct:.1f} % would fit."
    else:
        excess = point.dry_density_Mg_m3 - own.dry_Mg_m3
        said = (
            f"Its density is about {subject.unit.show(abs(excess))} too "
            f"{'high' if excess > 0 else 'low'} for the others"
            f"{_mass_that_fits(subject, point, own)}."
        )
    if (peak := _peak_of(best)) and _moves(subject, best):
        said += f" The peak would then be {subject.show(peak)}."
    elif peak:
        said += " The peak would hardly move."
    return f"{said} Check the original record, or repeat the specimen."
