"""Know which figure is Gs, by the line of zero air voids that the sheet works out from it."""

from collections.abc import Sequence

from proctorlab import phase
from proctorlab.reading.meaning.arithmetic.figures import Figure, Figures, as_density, slips, usual
from proctorlab.reading.meaning.arithmetic.series import Series
from proctorlab.reading.meaning.arithmetic.weighings import Named

_LIKELY_GS = (2.2, 3.1)


def gs_behind(water: Figures, beside: Sequence[Series], constants: Sequence[Series]) -> list[Named]:
    """Only a figure that the sheet states, and only if no other would do as well."""
    lines = [figures for series in beside if (figures := as_density(series.figures))]
    found = {
        gs: constant
        for constant in constants
        if _LIKELY_GS[0] <= (gs := usual(constant.figures)) <= _LIKELY_GS[1]
        and any(_is_saturated(line, water, gs) for line in lines)
    }
    return [Named("gs", constant) for constant in found.values()] if len(found) == 1 else []


def _is_saturated(line: Figures, water: Figures, gs: float) -> bool:
    def saturated(own: Figure) -> Figure:
        density = phase.density_at_saturation(own.value, gs)
        return Figure(density, density - phase.density_at_saturation(own.value + own.slack, gs))

    return slips(saturated, line, water, least=4) == []
