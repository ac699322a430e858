"""Readings that the log has already corrected, or that describe only the fines."""

from proctorlab import phase
from proctorlab.field.readings import Values
from proctorlab.findings import Finding
from proctorlab.lab.oversize import Oversize
from proctorlab.lab.specimens import require_water
from proctorlab.units import Unit, require_density

_WET, _DRY, _WATER = "bulk_density_Mg_m3", "dry_density_Mg_m3", "water_pct"
_SAME_SHARE = 0.005
_SAME_WATER_PCT = 3


def corrected(
    values: Values, stones: Oversize | None, findings: list[Finding], unit: Unit
) -> tuple[Values, bool]:
    """The readings to reduce, and whether they are those of the fine fraction."""
    if not any(key.startswith(("corrected_", "fines_")) for key in values):
        return values, False
    own = dict(values)
    if (fines := own.pop("fines_water_pct", None)) is not None and _WATER not in own:
        own[_WATER] = _whole_water(fines, stones, findings)
    elif fines and stones and abs(stones.to_whole(1, fines)[1] - own[_WATER]) > _SAME_WATER_PCT:
        message = (
            f"The water content, {own[_WATER]:.1f} %, does not fit that of the fines, which makes "
            f"it {stones.to_whole(1, fines)[1]:.1f} %. Correct one, or remove it."
        )
        findings.append(Finding("fines-water", "invalid", message))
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
    if not (wet or dry):
        return own, False
    read_wet = wet or own.get(_WET)
    if read_wet is None and _DRY in own and _WATER in own:
        read_wet = phase.bulk_density(own[_DRY], own[_WATER])
    final = own.get(_WATER) if water is None else water
    whole = phase.dry_density(read_wet, final) if read_wet and final is not None else own.get(_DRY)
    if dry and not wet and stones and (whole is None or dry < whole * (1 - _SAME_SHARE)):
        if whole is None:
            findings.append(_CORRECTED_FOR_WHAT)
        elif water is None and final is not None:
            final = stones.to_fine(whole, final)[1]
        return {_DRY: dry} | ({} if final is None else {_WATER: final}), whole is not None
    # A corrected density already holds the offsets, and takes the place of the raw readings.
    kept = {key: own[key] for key in own if key.startswith(("tin_", "oven_", "carbide_"))}
    kept |= {key: value for key, value in ((_WET, wet), (_DRY, dry), (_WATER, final)) if value}
    if water is None:
        kept |= {key: own[key] for key in ("water_offset_pct", "gauge_k") if key in own and not dry}
    elif "tin_dry_g" in kept or "oven_water_pct" in kept:
        kept[f"corrected_{_WATER}"] = water
    return kept, False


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
