"""One soil compacted more than once: at several efforts, or at the same."""

from collections.abc import Sequence

from proctorlab import soils
from proctorlab.errors import listed
from proctorlab.findings import Finding
from proctorlab.lab.curve import Curve
from proctorlab.lab.records import Peak
from proctorlab.lab.review.crosschecks import REPEATABILITY_PCT

MORE_EFFORT = 1.15
"""Energies nearer than this ratio are one effort, as BS light and ASTM D698 are."""
_MOST_COMPARED = 50
# Recalled from ASTM D698 and AASHTO T 99, and not confirmed. They only ever warn.
_BETWEEN_LABORATORIES_MG_M3, _BETWEEN_LABORATORIES_PCT = 0.072, 2.4
_BETWEEN_LABORATORIES_SHARE = 0.15


def line_of_optimums(curves: Sequence[Curve]) -> list[Peak]:
    """The peaks that can be trusted, driest first."""
    peaks = [curve.peak for curve in curves if curve.peak and curve.status != "invalid"]
    return sorted(peaks, key=lambda peak: peak.optimum_water_content_pct)


def compare_efforts(curves: Sequence[Curve]) -> list[Curve]:
    """The curves of one soil, each with a finding if more effort did less, or a repeat differs."""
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
        repeats = (_disagreement(curve, other) for other in curves[:_MOST_COMPARED])
        found = [own for own in (fault, next(filter(None, repeats), None)) if own]
        compared.append(curve.with_findings(*found) if found else curve)
    return compared


def _is_a_repeat(one: Curve, other: Curve) -> bool:
    energies = [energy for own in (one, other) if (energy := own.energy_kJ_m3)]
    if len(energies) == 2:
        return max(energies) <= MORE_EFFORT * min(energies)
    return one.effort == other.effort == "vibratory"


def _disagreement(curve: Curve, other: Curve) -> Finding | None:
    if not (curve.peak and other.peak and other.status != "invalid" and _is_a_repeat(curve, other)):
        return None
    waters = curve.peak.optimum_water_content_pct, other.peak.optimum_water_content_pct
    water = abs(waters[0] - waters[1])
    density = abs(curve.peak.max_dry_density_Mg_m3 - other.peak.max_dry_density_Mg_m3)
    is_wetter = water > max(
        _BETWEEN_LABORATORIES_PCT, _BETWEEN_LABORATORIES_SHARE * sum(waters) / 2
    )
    apart = [f"its optimum by {water:.1f} points"] * is_wetter
    apart += [f"its maximum by {curve.unit.show(density)}"] * (
        density > _BETWEEN_LABORATORIES_MG_M3
    )
    if not apart:
        return None
    false = [c.id for c in (curve, other) if any(f.code == "false-peak" for f in c.findings)]
    cure = "Check that they are the same soil and fraction, and then repeat one."
    if len(false) == 1:
        cure = f"The peak of {false[0]} is probably false: compact wetter specimens."
    message = (
        f"At the same effort, it differs from {other.id}: {listed(apart)}. That is more than two "
        f"laboratories would. {cure}"
    )
    return Finding("curves-disagree", "warning", message)


def _gains_too_little(curve: Curve, lighter: Curve, ratio: float) -> bool:
    """Modified effort adds several per cent to any soil but clean sand or gravel."""
    is_far_more = (curve.energy_kJ_m3 or 0) > 3 * (lighter.energy_kJ_m3 or 0)
    return is_far_more and ratio < 1.015 and not soils.is_clean_coarse(curve.test.soil.uscs)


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
    elif _gains_too_little(curve, lighter, density / other_density):
        both = f"{curve.unit.show(density)} against {curve.unit.show(other_density)}"
        fault = f"hardly more density ({both})"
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
