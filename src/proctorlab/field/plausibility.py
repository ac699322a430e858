"""Whether a field test can be believed, apart from whether it complies."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable

from proctorlab import phase, soils
from proctorlab.field.readings import TestMethod
from proctorlab.field.records import Reference
from proctorlab.field.results import State
from proctorlab.findings import Finding
from proctorlab.lab.methods import Effort
from proctorlab.lab.records import Soil

_SUSPECT_ABOVE_PCT: dict[Effort | None, float] = {"modified": 103.0, "vibratory": 103.0}
_SUSPECT_AT_LOW_EFFORT_PCT = 105.0
_INCREDIBLE_PCT: dict[Effort | None, float] = {"modified": 108.0, "vibratory": 108.0}
_INCREDIBLE_AT_LOW_EFFORT_PCT = 115.0
_SUSPECT_BELOW_PCT = 70.0
_INCREDIBLY_LOW_PCT = 60.0
_USUAL_COMPACTION_PCT = (94.0, 102.0)
_USUAL_FROM_OPTIMUM_PCT = 2.0
_MOST_COMPARED = 12

NO_WATER = Finding(
    "incomplete",
    "invalid",
    "The water content is 0 %, which no fill has. Fill it in; if it is a formula, save the file "
    "in Excel.",
)

_FAR_DRY_PCT = 5
_SQUEEZED_HOLE = (
    "a hole that squeezed in, sand that stopped before the hole was full, or a wrong density for "
    "the sand"
)
_READS_HIGH: dict[TestMethod | None, str] = {
    "nuclear": "a stone under the gauge, a probe set too shallow, or a bad standard count",
    "sand-cone": _SQUEEZED_HOLE,
    "sand-replacement": _SQUEEZED_HOLE,
    "balloon": "a hole that squeezed in, or a balloon that did not fill it",
    "core-cutter": "soil that was squeezed as the cutter was driven, or a stone in the core",
}
_WHAT_TO_CHECK = {
    "nuclear": "for a stone under the gauge, the gauge's water reading by oven",
    "core-cutter": "the cutter's mass and volume, and the water content",
}


def beyond_saturation(
    density: float, water: float, soil: Soil, method: TestMethod | None
) -> Finding:
    needed = max(phase.least_gs(density, water), soil.used_gs + 0.01)
    check = _WHAT_TO_CHECK.get(method or "nuclear", "the hole's volume and the water content")
    believable = not soil.gs_measured and needed <= soils.GREATEST_ORDINARY_GS + 0.1
    about_gs = (
        f"; a Gs of {needed:.2f} would explain it, so measure Gs" if believable else ", and Gs"
    )
    message = (
        f"This is impossible: the test lies beyond the zero air voids line for Gs {soil.gs_text}. "
        f"Check {check}{about_gs}. Then retest."
    )
    return Finding("beyond-saturation", "invalid", message)


def suspect_compaction(
    compaction: float,
    reference: Reference,
    least_pct: float | None,
    typed_dry_at_pct: float | None,
    method: TestMethod | None,
) -> Finding | None:
    """`typed_dry_at_pct` is the water content of a test whose dry density was given directly."""
    effort = reference.method.effort if reference.method else None
    if compaction > max(
        _SUSPECT_ABOVE_PCT.get(effort, _SUSPECT_AT_LOW_EFFORT_PCT), (least_pct or 0) + 3
    ):
        message = (
            f"{compaction:.0f} % compaction is more than rolling usually gives. It suggests the "
            "wrong curve, or oversize that was not allowed for. Check with a one-point test."
        )
        message += (
            f" Or the test read high, from {_READS_HIGH[method]}." if method in _READS_HIGH else ""
        )
        if typed_dry_at_pct and (as_wet := phase.dry_density(compaction, typed_dry_at_pct)) > 88:
            message += f" If the density entered as dry is the wet one, it is {as_wet:.0f} %."
    elif compaction < _SUSPECT_BELOW_PCT:
        message = (
            f"{compaction:.0f} % compaction is looser than tipped fill. Check the readings and the "
            f"curve."
        )
    else:
        return None
    most = max(_INCREDIBLE_PCT.get(effort, _INCREDIBLE_AT_LOW_EFFORT_PCT), (least_pct or 0) + 8)
    incredible = not _INCREDIBLY_LOW_PCT < compaction <= most
    return Finding("suspect-curve", "invalid" if incredible else "warning", message)


def peak_denser_than_its_solids(reference: Reference | None, soil: Soil) -> Finding | None:
    if reference is None or (reference.max_dry_density_Mg_m3 or 0) < soil.used_gs:
        return None
    message = (
        f"The maximum dry density is more than that of the solids themselves, for Gs "
        f"{soil.gs_text}. Check it and its unit; or, for a heavy soil, give its Gs."
    )
    return Finding("beyond-saturation", "invalid", message)


def water_as_fraction(state: State) -> Finding | None:
    """0.13 for 13 % raises the dry density worked out from a wet one by 13 %."""
    water, optimum = state.water_content_pct, state.optimum_water_content_pct
    if not water or not optimum or water >= 0.5 or abs(100 * water - optimum) > optimum / 2:
        return None
    message = (
        f"The water content is {water:.2g} %, which looks like a fraction. Write it as "
        f"{100 * water:.3g} if so."
    )
    return Finding("fraction", "invalid", message)


class OtherCurves:
    """The job's curves in order of density, to find one that suits a test better than its own."""

    def __init__(self, references: Iterable[Reference]) -> None:
        self._by_effort: dict[Effort | None, list[tuple[float, float, str]]] = {}
        for reference in references:
            mdd, omc = reference.max_dry_density_Mg_m3, reference.optimum_water_content_pct
            if mdd is not None and omc is not None:
                effort = reference.method.effort if reference.method else None
                self._by_effort.setdefault(effort, []).append((mdd, omc, reference.id))
        for peaks in self._by_effort.values():
            peaks.sort()

    def better(self, state: State, own: Reference) -> Finding | None:
        """Both density and water must suit the other better, or any lighter curve would do."""
        compaction, offset, water = (
            state.relative_compaction_pct,
            state.water_from_optimum_pct,
            state.water_content_pct,
        )
        low, high = _USUAL_COMPACTION_PCT
        if (
            compaction is None
            or offset is None
            or water is None
            or low <= compaction <= high
            or state.fraction != "as tested"
        ):
            return None
        peaks = self._by_effort.get(own.method.effort if own.method else None, [])
        density = 100 * state.dry_density_Mg_m3
        first, last = bisect_left(peaks, (density / high,)), bisect_right(peaks, (density / low,))
        step = max((last - first) // _MOST_COMPARED, 1)
        nearest = min(peaks[first:last:step], key=lambda peak: abs(water - peak[1]), default=None)
        if nearest is None or abs(water - nearest[1]) > min(
            _USUAL_FROM_OPTIMUM_PCT, abs(offset) - 1
        ):
            return None
        message = (
            f"The test fits curve {nearest[2]} better: {density / nearest[0]:.1f} % at "
            f"{water - nearest[1]:+.1f} from its optimum. The verdict still uses "
            f"{own.id or 'the given peak'}. Change it only if the soil, or a one-point test, bears "
            "that out."
        )
        return Finding("fits-other-curve", "warning", message)


def another_soil(state: State, *, carried_down: bool) -> list[Finding]:
    """For a peak that is not the line's own. So far dry, a soil seldom reaches its peak."""
    compaction, offset = state.relative_compaction_pct or 0, state.water_from_optimum_pct or 0
    if compaction < 100 or offset > -_FAR_DRY_PCT:
        return []
    message = (
        f"At {-offset:.1f} points dry of optimum, {compaction:.0f} % suggests another soil than "
        "the one whose peak was used. Give this line its own."
    )
    return [Finding("suspect-curve", "invalid" if carried_down else "warning", message)]
