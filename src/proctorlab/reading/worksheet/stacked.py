"""Curves that follow one another in a table, with no name to tell them apart."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from proctorlab.lab.specimens import Specimen

_LEAST_POINTS = 4
_ONE_CURVE_MG_M3 = 0.025
_Points = list[tuple[float, float]]


def stacked_curves(specimens: Sequence[Specimen]) -> list[range]:
    """The specimens of each, where the water starts again. Empty if they are all of one."""
    if len(specimens) < 2 * _LEAST_POINTS:
        return []
    points = [specimen.reduce() for specimen in specimens]
    starts = [at for at, (one, other) in enumerate(pairwise(points), 1) if other[0] < one[0] - 2]
    parts = [range(*ends) for ends in pairwise([0, *starts, len(points)])]
    curves = [points[part.start : part.stop] for part in parts]
    if not starts or not all(len(own) >= _LEAST_POINTS and own == sorted(own) for own in curves):
        return []
    peaked = sum(max(d for _, d in own) > max(own[0][1], own[-1][1]) for own in curves)
    # A second batch of specimens may just fill in between the first.
    is_one = len(curves) == 2 and _fills_in(*curves)
    return parts if 2 * peaked > len(curves) and not is_one else []


def _fills_in(first: _Points, second: _Points) -> bool:
    gaps = []
    for water, density in second:
        if 0 < (at := bisect_left(first, (water, 0))) < len(first):
            (w0, d0), (w1, d1) = first[at - 1], first[at]
            gaps.append(abs(d0 + (d1 - d0) * (water - w0) / (w1 - w0) - density))
    return len(gaps) > 1 and sum(gaps) / len(gaps) < _ONE_CURVE_MG_M3
