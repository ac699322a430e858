"""A test's density and water beside its curve's peak, with oversize allowed for."""

from proctorlab import phase
from proctorlab.field import plausibility
from proctorlab.field.records import Reference
from proctorlab.field.reduction import Measured
from proctorlab.field.results import Fraction, State, undecided
from proctorlab.field.specification import Zone, limits_about_optimum
from proctorlab.findings import Finding
from proctorlab.lab.oversize import NEEDED_ABOVE_PCT, Oversize
from proctorlab.lab.records import Soil
from proctorlab.lab.review.saturation import SATURATED_PCT

_UNCORRECTED_OPTIMUM = undecided(
    "incomplete",
    "The MDD is corrected for oversize, but the optimum is not, so the water cannot be judged. "
    "Give the corrected optimum, or the share of oversize.",
)


def stones_of(own: Oversize | None, soil: Soil) -> Oversize | None:
    """The test's own oversize or, where it has none, that of the curve's sample."""
    if own is None:
        stony = soil.oversize and soil.oversize.retained_pct > NEEDED_ABOVE_PCT
        return soil.oversize if stony else None
    return own if own.retained_pct else None


def _whole_gs(oversize: Oversize, fine_gs: float) -> float:
    return oversize.to_whole(fine_gs, 0)[0]


def gs_of(state: State, own: Oversize | None, soil: Soil) -> float:
    oversize = stones_of(own, soil)
    return (
        _whole_gs(oversize, soil.used_gs)
        if oversize and state.fraction == "whole soil"
        else soil.used_gs
    )


def state_of(
    measured: Measured,
    reference: Reference | None,
    soil: Soil,
    own: Oversize | None,
    zone: Zone,
    findings: list[Finding],
) -> State:
    density, water, gs = measured.dry_density_Mg_m3, measured.water_content_pct, soil.used_gs
    mdd = reference.max_dry_density_Mg_m3 if reference else None
    omc = reference.optimum_water_content_pct if reference else None
    loosest = reference.min_dry_density_Mg_m3 if reference else None
    fine_density, fine_water = density, water
    fraction: Fraction = "as tested"
    corrected = reference.corrected_max_dry_density_Mg_m3 if reference else None
    oversize = stones_of(own, soil)
    if measured.of_the_fines:
        fraction, oversize, corrected = "fine fraction", None, None
    sample = soil.oversize if reference and reference.laboratory else None
    if own and sample and own.retained_pct != sample.retained_pct:
        # Another laboratory's correction is for its own sample's stones, and not for these.
        corrected = None
    if corrected and oversize and zone.oversize_basis == "fine" and corrected != mdd:
        corrected = None
    if oversize:
        sieve = reference.method.sieve_mm if reference and reference.method else None
        oversize = oversize.completed_by(soil.oversize, sieve)
        correctable = oversize.can_be_corrected_for(sieve)
        if not corrected or not oversize.within_limit:
            findings += _oversize_findings(own, oversize, sieve, correctable or bool(corrected))
        fine_density, fine_water = oversize.to_fine(
            density, oversize.used_water_pct if water is None else water
        )
        fine_water = None if water is None else fine_water
        if corrected:
            gs = _whole_gs(oversize, gs)
            omc = omc if corrected == mdd else omc and oversize.to_whole(1, omc)[1]
        elif not correctable:
            mdd = omc = None
        elif zone.oversize_basis == "fine":
            density, water, fraction = fine_density, fine_water, "fine fraction"
        else:
            gs, fraction = _whole_gs(oversize, gs), "whole soil"
            loosest = loosest and oversize.to_whole(loosest, 0)[0]
            mdd = mdd and oversize.to_whole(mdd, 0)[0]
            omc = omc and oversize.to_whole(1, omc)[1]
    if reference and corrected:
        lacks_optimum = not (oversize or reference.corrected_optimum_water_content_pct)
        if lacks_optimum and mdd and corrected > 1.01 * mdd and limits_about_optimum(zone):
            findings.append(_UNCORRECTED_OPTIMUM)
        fraction = "whole soil" if oversize or corrected != mdd else fraction
        mdd, omc = corrected, reference.corrected_optimum_water_content_pct or omc
    # The voids, and nearly all the water, are in the fine fraction.
    saturation = phase.saturation_pct(fine_density, fine_water or 0, soil.used_gs)
    if saturation > SATURATED_PCT:
        findings.append(
            plausibility.beyond_saturation(fine_density, fine_water or 0, soil, measured.method)
        )
    return State(
        density,
        water,
        None if water is None else saturation,
        None if water is None else phase.air_voids_pct(density, water, gs),
        fraction,
        mdd,
        omc,
        100 * density / mdd if mdd else None,
        phase.relative_density_pct(density, loosest, mdd) if mdd and loosest else None,
        water - omc if water is not None and omc is not None else None,
    )


def _oversize_findings(
    own: Oversize | None, oversize: Oversize, sieve_mm: float | None, correctable: bool
) -> list[Finding]:
    found = [
        finding
        if correctable or finding.severity == "note"
        else undecided(finding.code, finding.message)
        for finding in (*oversize.findings(), *oversize.sieve_findings(sieve_mm))
    ]
    if own is None:
        message = (
            f"The test gives no oversize, so the {oversize.retained_pct:.3g} % of the curve's "
            f"sample was used."
        )
        found.append(Finding("oversize-assumed", "note", message))
    return found
