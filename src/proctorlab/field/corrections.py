"""Readings that the log has already corrected, or that describe only the fines."""

from collections.abc import Callable

from proctorlab.field.readings import Values
from proctorlab.findings import Finding
from proctorlab.lab.oversize import Oversize
from proctorlab.sample.tins import require_water
from proctorlab.units import Unit, require_density

Reducer = Callable[[Values], tuple[float, float | None]]
"""Readings to a dry density and a water content, with every offset and check by oven."""

_WET, _DRY, _WATER = "bulk_density_Mg_m3", "dry_density_Mg_m3", "water_pct"
_OF_THE_WATER = ("water_", "second_water", "tin_", "oven_", "carbide_", "gauge_k", "corrected_")
_ADJUSTMENTS = ("water_offset", "density_offset", "density_factor", "gauge_k", "oven_", "tin_")
_SAME_SHARE = 0.005
_FINES_SHARE = 0.015
"""The log may have taken another Gs for the stones."""
_SAME_WATER_PCT = 3


def corrected(
    values: Values, stones: Oversize | None, reduced: Reducer, findings: list[Finding], unit: Unit
) -> tuple[Values, bool]:
    """The readings to reduce, and whether they are those of the fine fraction."""
    if not any(key.startswith(("corrected_", "fines_")) for key in values):
        return values, False
    own = _with_whole_water(values, stones, findings)
    wet, dry = own.pop(f"corrected_{_WET}", None), own.pop(f"corrected_{_DRY}", None)
    water = own.get(f"corrected_{_WATER}")
    require_density(f"corrected_{_WET}", wet)
    require_density(f"corrected_{_DRY}", dry)
    if water is not None:
        own.setdefault(_WATER, water)
    used = [f"wet density, {unit.show(wet)}"] if wet else []
    used += [f"dry density, {unit.show(dry)}"] if dry else []
    used += [] if water is None else [f"water content, {water:.1f} %"]
    if used:
        message = f"The log's corrected values were used: {'; '.join(used)}."
        findings.append(Finding("corrected-reading", "note", message))
    of_the_water = {key: value for key, value in own.items() if key.startswith(_OF_THE_WATER)}
    if wet:
        # It already holds the gauge's offset. A corrected dry density beside it is a check.
        return of_the_water | {_WET: wet} | ({_DRY: dry} if dry else {}), False
    if not dry:
        return own, False
    has_raw = own.keys() & {_WET, _DRY, "soil_g", "soil_and_container_g", "cutter_and_soil_g"}
    has_water = any(key.startswith((_WATER, "water_dens", "tin_", "oven_", "carb")) for key in own)
    raw = bool(has_raw and (has_water or _DRY in own))
    whole, final = reduced(own if raw else of_the_water | {_DRY: dry})
    if stones and not raw:
        findings.append(_CORRECTED_FOR_WHAT)
    elif stones and dry < whole * (1 - _SAME_SHARE):
        fine, fine_water = stones.to_fine(whole, final or 0)
        if abs(dry / fine - 1) <= _FINES_SHARE:
            final = fine_water if final and water is None else final
            return {_DRY: dry} | ({} if final is None else {_WATER: final}), True
    if _WET in own and has_water and any(key.startswith(_ADJUSTMENTS) for key in own):
        return own | {_DRY: dry}, False  # We can work it out too, so a pass needs both.
    return {_DRY: dry} | ({} if final is None else {_WATER: final}), False


def _with_whole_water(
    values: Values, stones: Oversize | None, findings: list[Finding]
) -> dict[str, float]:
    own = dict(values)
    if (fines := own.pop("fines_water_pct", None)) is not None and _WATER not in own:
        own[_WATER] = _whole_water(fines, stones, findings)
    elif fines and stones and abs(stones.to_whole(1, fines)[1] - own[_WATER]) > _SAME_WATER_PCT:
        message = (
            f"The water content, {own[_WATER]:.1f} %, does not fit that of the fines, which makes "
            f"it {stones.to_whole(1, fines)[1]:.1f} %. Correct one, or remove it."
        )
        findings.append(Finding("fines-water", "invalid", message))
    return own


def _whole_water(fines: float, stones: Oversize | None, findings: list[Finding]) -> float:
    require_water("fines_water_pct", fines)
    if stones is None:
        message = "The water content is that of the fines, and no oversize is given to allow for."
        findings.append(Finding("fines-water", "note", message))
        return fines
    whole = stones.to_whole(1, fines)[1]
    message = f"The fines hold {fines:.1f} % water, so the whole soil holds {whole:.1f} %."
    findings.append(Finding("fines-water", "note", message))
    return whole


_CORRECTED_FOR_WHAT = Finding(
    "corrected-reading",
    "warning",
    "The corrected dry density was taken to be that of the whole soil. If the oversize has "
    "already been taken out of it, give the density as it was measured too.",
)
