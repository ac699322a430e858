"""Fill that meets its limits, and may still not serve. The figures are our own judgement."""

from proctorlab.field.records import Reference
from proctorlab.field.results import State
from proctorlab.field.specification import Zone
from proctorlab.findings import Finding
from proctorlab.lab.review.saturation import SATURATED_PCT
from proctorlab.units import Unit

WET_FILL, PUMPING = "wet-fill", "pumping"
_NEARLY_SATURATED_PCT = 95.0
_PLAINLY_WET_PCT, _FAR_WET_PCT, _FAR_DRY_PCT = 2.0, 4.0, 5.0
_FAR_OVER_ITS_CURVE = 1.08
"""Heavy rollers beat the laboratory on the dry side, but seldom by so much."""


def check_wetness(
    state: State, zone: Zone, reference: Reference | None, unit: Unit
) -> Finding | None:
    """A limit of water that it meets is the designer's own word on that side."""
    water, offset = state.water_content_pct, state.water_from_optimum_pct
    saturation = state.saturation_pct
    if water is None or saturation is None or saturation > SATURATED_PCT:
        return None
    is_saturated = saturation >= _NEARLY_SATURATED_PCT
    if not is_saturated and (offset is None or -_PLAINLY_WET_PCT < offset <= _FAR_WET_PCT):
        return None
    dry_limit, wet_limit = zone.water_limits_about(state.optimum_water_content_pct or 0)
    if is_saturated or (offset or 0) > 0:
        is_meant = wet_limit is not None or zone.min_saturation_pct or zone.max_air_voids_pct
        is_serious = not is_meant and (offset is None or offset > _PLAINLY_WET_PCT)
        if not (is_saturated or is_serious):
            return None
        wet = f" and {offset:.1f} points wet of optimum" if offset and offset > 0.05 else ""
        message = (
            f"The fill is {saturation:.0f} % saturated{wet}, so it may pump or rut under traffic. "
            "Proof-roll it before it is covered, and dry it back if it moves."
        )
        return Finding(WET_FILL, "warning" if is_serious else "note", message)
    if offset is not None and offset < -_FAR_DRY_PCT and dry_limit is None and saturation < 70:
        message = (
            f"The fill is {-offset:.1f} points dry of optimum, and only {saturation:.0f} % "
            "saturated. It may settle or swell when it gets wet, or not be this curve's soil."
        )
        return Finding("dry-fill", "warning", message)
    shape = reference.curve.shape if reference and reference.curve else None
    if shape is None or state.fraction != "as tested" or water < shape.knots[0]:
        return None
    if state.dry_density_Mg_m3 <= _FAR_OVER_ITS_CURVE * (on_it := shape.density_at(water)):
        return None
    message = (
        f"The fill is {unit.show(state.dry_density_Mg_m3 - on_it)} above its curve at this water "
        "content, so it may be another soil. Check with a one-point test."
    )
    return Finding("off-the-curve", "warning", message)
