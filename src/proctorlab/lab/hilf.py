"""Hilf's rapid method (ASTM D5080): relative compaction from wet densities alone."""

from collections.abc import Sequence
from dataclasses import dataclass

from proctorlab import phase
from proctorlab.errors import InputError
from proctorlab.lab.fits import FITS
from proctorlab.numerals import require_range
from proctorlab.units import require_density


@dataclass(frozen=True, slots=True)
class HilfPeak:
    converted_Mg_m3: tuple[float, ...]
    """Each specimen's wet density, brought back to the field's water content."""
    added_pct: float
    density_Mg_m3: float


def hilf_peak(added_pct: Sequence[float], wet_densities: Sequence[float]) -> HilfPeak:
    """The peak of converted wet density, by a parabola through the three points around it.

    `added_pct` is water added as a share of each specimen's wet mass; negative if it was dried.
    """
    if not len(added_pct) == len(set(added_pct)) == len(wet_densities) >= 3:
        raise InputError(
            "Give at least three specimens, each with its own added water and wet density.",
            field="added_water_pct",
        )
    for added, density in zip(added_pct, wet_densities, strict=True):
        require_range("added_water_pct", "The added water", added, -20, 20)
        require_density("wet_densities_Mg_m3", density)
    converted = tuple(map(phase.dry_density, wet_densities, added_pct))
    xs, ys = zip(*sorted(zip(added_pct, converted, strict=True)), strict=True)
    highest = ys.index(max(ys))
    around = slice(highest - 1, highest + 2)
    top = FITS["parabola"].draw(xs[around], ys[around]).top() if 0 < highest < len(xs) - 1 else None
    if top is None:
        following = xs[0] - 2 if highest == 0 else xs[-1] + 2
        raise InputError(
            f"The converted densities show no peak. Compact another specimen at {following:+g} % "
            f"water.",
            field="added_water_pct",
        )
    return HilfPeak(converted, *top)
