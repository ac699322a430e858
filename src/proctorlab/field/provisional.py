"""Plain limits by which a phone with no signal can judge a gauge shot, and never flatter it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from proctorlab.field.records import FieldTest, Reference, soil_over
from proctorlab.field.results import Result
from proctorlab.field.specification import Zone, limits_about_optimum
from proctorlab.field.state import gs_of, stones_of
from proctorlab.findings import first_sentence

# A figure that lands on a half is left to fail, whichever way the library would round it.
_MARGIN = 1e-6
_LEAST_WATER_PCT = 0.5
_OF_THE_FIGURES = ("beyond-saturation", "suspect-curve", "fraction")


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    """For one curve and zone. They apply to unrounded figures, in Mg/m³ and per cent."""

    waits: str = ""
    """Why a shot that meets them still cannot be called a pass."""
    mdd: float | None = None
    omc: float | None = None
    gs: float | None = None
    least_dry: float | None = None
    most_dry: float | None = None
    least_water: float | None = None
    most_water: float | None = None
    most_air: float | None = None
    driest_believed: float = _LEAST_WATER_PCT
    rounding: float = 0.1


def _least(limit: float | None, step: float) -> float | None:
    """The least figure that is shown as `limit` or more."""
    return None if limit is None else (math.ceil(limit / step - 1e-7) - 0.5) * step + _MARGIN


def _most(limit: float | None, step: float) -> float | None:
    return None if limit is None else -(_least(-limit, step) or 0)


def _of(share_pct: float | None, whole: float | None) -> float | None:
    return share_pct * whole / 100 if share_pct and whole else None


def _tightest(choose: Callable[..., float | None], *limits: float | None) -> float | None:
    return choose((limit for limit in limits if limit is not None), default=None)


def _water_limits(zone: Zone, optimum: float | None) -> tuple[float | None, float | None]:
    step = zone.water_rounding
    least, most = _least(zone.min_water_pct, step), _most(zone.max_water_pct, step)
    if optimum is None or not limits_about_optimum(zone):
        return least, most
    dry, wet = zone.water_limits_about(optimum)
    driest, wettest = _least(dry, step), _most(wet, step)
    return (
        least if least is not None or driest is None else optimum + driest,
        most if most is not None or wettest is None else optimum + wettest,
    )


def limits_for(
    test: FieldTest, reference: Reference | None, judge: Callable[[FieldTest], Result]
) -> Limits:
    """`test` names the curve and zone. A made-up shot is judged, to see what it is held to."""
    peak = (reference and reference.max_dry_density_Mg_m3) or 1.8
    water = 0.8 * ((reference and reference.optimum_water_content_pct) or 12)
    shot = replace(test, readings={"dry_density_Mg_m3": peak, "water_pct": water})
    result = judge(replace(shot, method="nuclear"))
    state, zone = result.state, result.zone
    faults = (f for f in result.findings if f.severity == "invalid")
    waits = next((first_sentence(f.message) for f in faults if f.code not in _OF_THE_FIGURES), "")
    if state is None or zone is None or state.fraction == "fine fraction":
        return Limits(waits=waits or "The stones must be allowed for first.")
    if zone.prescribes_method or zone.min_relative_density_pct or zone.min_saturation_pct:
        waits = "This zone asks for more than compaction and water."
    soil = soil_over(result.reference, None)
    stones, mdd = stones_of(None, soil), state.max_dry_density_Mg_m3
    if mdd is None and zone.needs_reference:
        waits = waits or "The curve gives no peak."
    least_water, most_water = _water_limits(zone, state.optimum_water_content_pct)
    return Limits(
        waits=waits,
        mdd=mdd,
        omc=state.optimum_water_content_pct,
        gs=gs_of(state, None, soil),
        least_dry=_tightest(
            max,
            _of(_least(zone.min_compaction_pct, zone.rounding), mdd),
            _of(_least(100, 0.1), zone.min_dry_density_Mg_m3),
        ),
        most_dry=_of(_most(zone.max_compaction_pct, zone.rounding), mdd),
        least_water=least_water,
        most_water=most_water,
        most_air=_most(zone.max_air_voids_pct, zone.rounding),
        driest_believed=max(_LEAST_WATER_PCT, stones.used_water_pct if stones else 0),
        rounding=zone.rounding,
    )
