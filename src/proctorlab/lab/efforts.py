"""One soil compacted at several efforts."""

from collections.abc import Sequence

from proctorlab.findings import Finding
from proctorlab.lab.curve import Curve
from proctorlab.lab.records import Peak
from proctorlab.lab.review.crosschecks import REPEATABILITY_PCT

MORE_EFFORT = 1.15
"""Energies nearer than this ratio are one effort, as BS light and ASTM D698 are."""
_MOST_COMPARED = 50


def line_of_optimums(curves: Sequence[Curve]) -> list[Peak]:
    """The peaks that can be trusted, driest first."""
    peaks = [curve.peak for curve in curves if curve.peak and curve.status != "invalid"]
    return sorted(peaks, key=lambda peak: peak.optimum_water_content_pct)


def compare_efforts(curves: Sequence[Curve]) -> list[Curve]:
    """The curves of one soil, with a finding on each where more effort did not do more."""
    known = [(c, c.peak, energy) for c in curves if c.peak and (energy := c.energy_kJ_m3)]
    compared = []
    for curve in curves:
        energy = curve.energy_kJ_m3 or 0
        lighter = (row for row in known[:_MOST_COMPARED] if energy > row[2] * MORE_EFFORT)
        faults = (_fault(curve, other, peak) for other, peak, _ in lighter)
        fault = next(filter(None, faults), None)
        if curve.peak and not energy:
            message = "Its effort is not known, so it was not compared. Name its method."
            fault = Finding("effort-order", "note", message)
        compared.append(curve.with_findings(fault) if fault else curve)
    return compared


def _fault(curve: Curve, lighter: Curve, lighter_peak: Peak) -> Finding | None:
    if curve.peak is None:
        return None
    density, water = curve.peak.max_dry_density_Mg_m3, curve.peak.optimum_water_content_pct
    other_density = lighter_peak.max_dry_density_Mg_m3
    other_water = lighter_peak.optimum_water_content_pct
    if density < other_density:
        fault = (
            f"less density ({curve.unit.show(density)} against {curve.unit.show(other_density)})"
        )
    elif water > other_water + REPEATABILITY_PCT:
        fault = f"a wetter optimum ({water:.1f} against {other_water:.1f} %)"
    else:
        return None
    message = (
        f"More effort gave {fault} than {lighter.id}. Check that the two are the same soil, and "
        "that their methods were not swapped."
    )
    return Finding("effort-order", "warning", message)


def same_sample(curves: Sequence[Curve]) -> list[list[int]]:
    """Sets of curves, by index, that share a file and a sample."""
    samples: dict[tuple[str, ...], list[int]] = {}
    for index, curve in enumerate(curves):
        test = curve.test
        if test.method and (sample := test.detail("sample")):
            key = (test.source, test.detail("location"), test.detail("depth"), sample)
            samples.setdefault(key, []).append(index)
    return [indices for indices in samples.values() if len(indices) > 1]


def compare_by_sample(curves: Sequence[Curve]) -> list[Curve]:
    compared = list(curves)
    for indices in same_sample(curves):
        for index, curve in zip(
            indices, compare_efforts([curves[i] for i in indices]), strict=True
        ):
            compared[index] = curve
    return compared
