"""The error of the one-point estimate, beside that of a simple rule.

    python benchmarks/one_point.py FOLDER_OF_AGS_FILES

Each test is left out in turn. Its family is the rest of its file and rammer, and its peak is
predicted from one point at 80 to 95 % of its optimum.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean, median

import proctorlab
from proctorlab import phase
from proctorlab.lab import Curve
from proctorlab.lab.one_point import LEAST_CURVES, estimate_peak


def peak(curve: Curve) -> tuple[float, float]:
    return curve.max_dry_density_Mg_m3 or 0, curve.optimum_water_content_pct or 0


def simple_rule(
    family: list[Curve], water: float, density: float, gs: float
) -> tuple[float, float]:
    """Follow the family's dry-side slope up to its usual saturation at optimum."""
    slopes = []
    for curve in family:
        mdd, omc = peak(curve)
        dry = max(0.85 * omc, curve.shape.knots[0])
        slopes.append((mdd - curve.shape.density_at(dry)) / (omc - dry))
    slope, saturation = median(slopes), median(c.saturation_at_optimum_pct for c in family)
    while phase.saturation_pct(density, water, gs) < saturation:
        water, density = water + 0.01, density + slope * 0.01
    return density, water


def measured_points(curve: Curve) -> Iterator[tuple[float, float]]:
    for point in curve.points:
        if 0.8 <= point.water_content_pct / peak(curve)[1] <= 0.95:
            yield point.water_content_pct, point.dry_density_Mg_m3


def points_on_curve(curve: Curve) -> Iterator[tuple[float, float]]:
    for share in (0.8, 0.85, 0.9, 0.95):
        if (water := share * peak(curve)[1]) >= curve.shape.knots[0]:
            yield water, curve.shape.density_at(water)


def main(folder: str) -> None:
    families = defaultdict(list)
    for curve in proctorlab.read_curves(folder):
        if curve.peak and curve.status != "invalid":
            families[curve.test.source, curve.effort].append(curve)
    for points in (measured_points, points_on_curve):
        cases = [
            (curve, [other for other in family if other is not curve], point)
            for family in families.values()
            if len(family) > LEAST_CURVES
            for curve in family
            for point in points(curve)
        ]
        print(f"{points.__name__.replace('_', ' ')}: {len(cases)} predictions, mean absolute error")
        for name, predict in (("proctorlab", estimate_peak), ("simple rule", simple_rule)):
            pairs = [(predict(rest, *point, curve.gs), peak(curve)) for curve, rest, point in cases]
            density, water = (fmean(abs(a[i] - b[i]) for a, b in pairs) for i in (0, 1))
            print(f"  {name:<12}{density:.4f} Mg/m³  {water:.2f} points")


if __name__ == "__main__":
    main(sys.argv[1])
