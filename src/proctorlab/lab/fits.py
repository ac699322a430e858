"""Curves through compaction points.

These are written out in plain Python because importing scipy's interpolators takes several
times as long as a whole run on one worksheet. The tests hold them against scipy and numpy.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

FitName = Literal["smooth", "parabola", "cubic", "spline"]
_Cubic = tuple[float, float, float, float]
_Values = Sequence[float]

REPLICATE_WITHIN_PCT = 0.095
"""Points nearer than this in water content are the same to a tenth, and are averaged."""
AS_HIGH_MG_M3 = 0.005
"""Half the last place that most laboratories report, so no reading can tell it from the peak."""
_STEEPEST = 2.0
_TIE = 1e-9


class Shape(NamedTuple):
    """A piecewise cubic over the tested range. Each piece counts from its own first knot."""

    knots: _Values
    pieces: Sequence[_Cubic]
    outline: list[tuple[float, float]]
    """The knots and turning points. Between two of them the curve only rises or falls."""

    def _piece_at(self, water_pct: float) -> tuple[float, float, float, float, float]:
        index = bisect_right(self.knots, water_pct, 1, len(self.pieces)) - 1
        return *self.pieces[index], self.knots[index]

    def density_at(self, water_pct: float) -> float:
        a, b, c, d, start = self._piece_at(water_pct)
        t = water_pct - start
        return a + t * (b + t * (c + t * d))

    def follows(self, waters: _Values, densities: _Values, within: float) -> bool:
        """For a curve of one piece."""
        [(a, b, c, d)], start = self.pieces, self.knots[0]
        for water, density in zip(waters, densities, strict=True):
            t = water - start
            if not -within <= a + t * (b + t * (c + t * d)) - density <= within:
                return False
        return True

    def samples(self, count: int = 90) -> tuple[list[float], list[float]]:
        """Water contents and densities for drawing."""
        first, last = self.knots[0], self.knots[-1]
        waters = sorted({*self.knots, *(first + (last - first) * i / count for i in range(count))})
        return waters, [self.density_at(water) for water in waters]

    def top(self) -> tuple[float, float] | None:
        """The highest point, as (water, density). None if it is at an end of the range."""
        outline = self.outline
        highest, first, last = -math.inf, 0, 0
        for index, (_, density) in enumerate(outline):
            if density > highest + _TIE:
                highest, first, last = density, index, index
            elif density > highest - _TIE and last == index - 1:
                last = index
        if first == 0 or last == len(outline) - 1:
            return None
        return (outline[first][0] + outline[last][0]) / 2, highest

    def span_above(self, level: float, around: float) -> tuple[float | None, float | None]:
        """Where the curve falls to `level` on each side of `around`. None if it never does."""
        outline = self.outline
        drier = [point for point in reversed(outline) if point[0] < around]
        wetter = [point for point in outline if point[0] > around]
        return self._first_fall(level, around, drier), self._first_fall(level, around, wetter)

    def reach(self, level: float) -> tuple[float, float] | None:
        """The driest and the wettest that the curve is as high as `level`, across any dip."""
        outline = self.outline
        high = [at for at, (_, density) in enumerate(outline) if density >= level]
        if not high:
            return None
        first, last = high[0], high[-1]
        dry = self._first_fall(level, outline[first][0], outline[:first][-1:])
        wet = self._first_fall(level, outline[last][0], outline[last + 1 :])
        return outline[0][0] if dry is None else dry, outline[-1][0] if wet is None else wet

    def _first_fall(
        self, level: float, above: float, onward: list[tuple[float, float]]
    ) -> float | None:
        for below, density in onward:
            if density < level:
                a, b, c, d, start = self._piece_at((above + below) / 2)
                high, low, a = above - start, below - start, a - level
                for _ in range(7):
                    t = (high + low) / 2
                    if a + t * (b + t * (c + t * d)) < 0:
                        low = t
                    else:
                        high = t
                # So short a stretch is as good as straight.
                over = a + high * (b + high * (c + high * d))
                drop = over - a - low * (b + low * (c + low * d))
                return start + high + (low - high) * (over / drop if drop else 0)
            above = below
        return None


def _shape(knots: _Values, pieces: Sequence[_Cubic]) -> Shape:
    outline, end = [], knots[0]
    for index, (a, b, c, d) in enumerate(pieces, start=1):
        start, end = end, knots[index]
        outline.append((start, a))
        discriminant = c * c - 3 * b * d
        if discriminant <= 0:
            continue
        # This form of the quadratic formula stays exact when the piece is nearly a parabola.
        q = -c - math.sqrt(discriminant) if c >= 0 else math.sqrt(discriminant) - c
        first, second = b / q, (q / (3 * d) if d else -1.0)
        length = end - start - _TIE
        for t in (first, second) if first < second else (second, first):
            if _TIE < t < length:
                outline.append((start + t, a + t * (b + t * (c + t * d))))
    t = end - start
    outline.append((end, a + t * (b + t * (c + t * d))))
    return Shape(knots, pieces, outline)


def optimum_range(shape: Shape, fitted_Mg_m3: float, densest_at_pct: float) -> tuple[float, float]:
    """The optimums that the points support: all of the flat top, and the densest specimen."""
    dry, wet = shape.reach(fitted_Mg_m3 - AS_HIGH_MG_M3) or (densest_at_pct, densest_at_pct)
    return min(dry, densest_at_pct), max(wet, densest_at_pct)


def merge_replicates(waters: _Values, densities: _Values) -> tuple[list[float], list[float]]:
    """Average points, given in order of water content, that repeat one water content."""
    if all(b - a >= REPLICATE_WITHIN_PCT for a, b in pairwise(waters)):
        return list(waters), list(densities)
    merged_waters: list[float] = []
    merged_densities: list[float] = []
    start = 0
    for end in range(1, len(waters) + 1):
        if end == len(waters) or waters[end] - waters[end - 1] >= REPLICATE_WITHIN_PCT:
            merged_waters.append(sum(waters[start:end]) / (end - start))
            merged_densities.append(sum(densities[start:end]) / (end - start))
            start = end
    return merged_waters, merged_densities


def _gaps_and_chords(x: _Values, y: _Values) -> tuple[list[float], list[float]]:
    gaps = [b - a for a, b in pairwise(x)]
    return gaps, [(y[i + 1] - y[i]) / gap for i, gap in enumerate(gaps)]


def _through(x: _Values, y: _Values, gaps: _Values, chords: _Values, slopes: _Values) -> Shape:
    """The curve that passes through each point at the given slope."""
    pieces = []
    for i, gap in enumerate(gaps):
        leaving, arriving, chord = slopes[i], slopes[i + 1], chords[i]
        bend = (leaving + arriving - 2 * chord) / gap
        pieces.append((y[i], leaving, (chord - leaving) / gap - bend, bend / gap))
    return _shape(x, pieces)


def akima_slopes(chords: _Values) -> list[float]:
    """Modified Akima slopes: at each point the straighter, flatter side counts for more."""
    before, after = 2 * chords[0] - chords[1], 2 * chords[-1] - chords[-2]
    m = [2 * before - chords[0], before, *chords, after, 2 * after - chords[-1]]
    unrest = [abs(b - a) + abs(b + a) / 2 for a, b in pairwise(m)]
    slopes = []
    for i in range(len(chords) + 1):
        left, right = unrest[i + 2], unrest[i]
        slopes.append((left * m[i + 1] + right * m[i + 2]) / (left + right) if left + right else 0)
    return slopes


def smooth(x: _Values, y: _Values) -> Shape:
    """Modified Akima, with slopes limited so that the curve cannot overshoot."""
    gaps, chords = _gaps_and_chords(x, y)
    slopes = akima_slopes(chords)
    last = len(gaps) - 1
    for i, slope in enumerate(slopes):
        left, right = i - 1 if i else 0, i if i <= last else last
        if chords[left] * chords[right] > 0:
            # The points only rise, or only fall, here; so must the curve.
            agrees = slope * chords[left] > 0
            limit = _STEEPEST * min(abs(chords[left]), abs(chords[right])) if agrees else 0
        else:
            # A steep step between close points must not be carried across a wide gap.
            steep, other = (left, right) if slope * chords[left] > 0 else (right, left)
            limit = _STEEPEST * abs(chords[steep]) * gaps[steep] / gaps[other]
        if abs(slope) > limit:
            slopes[i] = math.copysign(limit, slope)
    return _through(x, y, gaps, chords, slopes)


def natural_spline(x: _Values, y: _Values) -> Shape:
    """The natural cubic spline, from its tridiagonal system for the slopes."""
    gaps, chords = _gaps_and_chords(x, y)
    uppers, sides = [0.5], [1.5 * chords[0]]
    for i in range(1, len(gaps)):
        left, right = gaps[i - 1], gaps[i]
        pivot = 2 * (left + right) - right * uppers[-1]
        uppers.append(left / pivot)
        sides.append((3 * (right * chords[i - 1] + left * chords[i]) - right * sides[-1]) / pivot)
    slopes = [(3 * chords[-1] - sides[-1]) / (2 - uppers[-1])]
    for upper, side in zip(reversed(uppers), reversed(sides), strict=True):
        slopes.append(side - upper * slopes[-1])
    return _through(x, y, gaps, chords, slopes[::-1])


def _least_squares(x: _Values, y: _Values, degree: int) -> Shape:
    """A parabola or a cubic, in powers of the distance from the mean."""
    count = len(x)
    centre, mean = sum(x) / count, sum(y) / count
    s2 = s3 = s4 = s5 = s6 = y1 = y2 = y3 = 0.0
    for water, density in zip(x, y, strict=True):
        t, rest = water - centre, density - mean
        t2 = t * t
        t3 = t2 * t
        s2, s3, s4, s5, s6 = s2 + t2, s3 + t3, s4 + t2 * t2, s5 + t2 * t3, s6 + t3 * t3
        y1, y2, y3 = y1 + rest * t, y2 + rest * t2, y3 + rest * t3
    # The normal equations, with the constant and linear terms eliminated.
    m22, m23 = s4 - s2 * s2 / count - s3 * s3 / s2, s5 - s2 * s3 / count - s3 * s4 / s2
    m33 = s6 - s3 * s3 / count - s4 * s4 / s2
    r2, r3 = y2 - y1 * s3 / s2, y3 - y1 * s4 / s2
    determinant = m22 * m33 - m23 * m23
    d = (m22 * r3 - m23 * r2) / determinant if degree == 3 and determinant else 0.0
    c = (r2 - m23 * d) / m22
    b = (y1 - c * s3 - d * s4) / s2
    a = mean - (c * s2 + d * s3) / count
    t = x[0] - centre
    piece = (a + t * (b + t * (c + t * d)), b + t * (2 * c + 3 * d * t), c + 3 * d * t, d)
    return _shape((x[0], x[-1]), [piece])


@dataclass(frozen=True, slots=True)
class Fit:
    title: str
    least_points: int
    draw: Callable[[_Values, _Values], Shape]
    through_points: bool


FITS: dict[FitName, Fit] = {
    "smooth": Fit("smooth curve through the points (modified Akima)", 3, smooth, True),
    "parabola": Fit("least-squares parabola", 3, lambda x, y: _least_squares(x, y, 2), False),
    "cubic": Fit("least-squares cubic", 4, lambda x, y: _least_squares(x, y, 3), False),
    "spline": Fit("natural cubic spline", 3, natural_spline, True),
}
