"""A test's density and water beside its curve's peak, with oversize allowed for."""

from proctorlab import phase
from proctorlab.field import plausibility
from proctorlab.field.records import FieldTest, Reference
from proctorlab.field.reduction import Measured
from proctorlab.field.results import Fraction, State, undecided
from proctorlab.field.specification import Zone
from proctorlab.findings import Finding
from proctorlab.lab.oversize import NEEDED_ABOVE_PCT, Oversize
from proctorlab.lab.records import Soil
from proctorlab.lab.review.saturation import SATURATED_PCT


def _oversize_of(test: FieldTest, soil: Soil) -> Oversize | None:
    """The test's own oversize or, where it has none, that of the curve's sample."""
    if test.oversize is None:
        return (
            soil.oversize
            if soil.oversize and soil.oversize.retained_pct > NEEDED_ABOVE_PCT
            else None
        )
    return test.oversize if test.oversize.retained_pct else None


def _whole_gs(oversize: Oversize, fine_gs: float) -> float:
    return oversize.to_whole(fine_gs, 0)[0]


def gs_of(state: State, test: FieldTest, soil: Soil) -> float:
    oversize = _oversize_of(test, soil)
    return (
        _whole_gs(oversize, soil.used_gs)
        if oversize and state.fraction == "whole soil"
        else soil.used_gs
    )


def state_of(
    test: FieldTest,
    measured: Measured,
    reference: Reference | None,
    soil: Soil,
    zone: Zone,
    findings: list[Finding],
) -> State:
    density, water, gs = measured.dry_density_Mg_m3, measured.water_content_pct, soil.used_gs
    mdd = reference.max_dry_density_Mg_m3 if reference else None
    omc = reference.optimum_water_content_pct if reference else None
    loosest = reference.min_dry_density_Mg_m3 if reference else None
    fine_density, fine_water = density, water
    fraction: Fraction = "as tested"
    if oversize := _oversize_of(test, soil):
        sieve = reference.method.sieve_mm if reference and reference.method else None
        oversize = oversize.completed_by(soil.oversize, sieve)
        correctable = oversize.can_be_corrected_for(sieve)
        findings += _oversize_findings(test, oversize, sieve, correctable)
        fine_density, fine_water = oversize.to_fine(
            density, oversize.used_water_pct if water is None else water
        )
        fine_water = None if water is None else fine_water
        if not correctable:
            mdd = omc = None
        elif zone.oversize_basis == "fine":
            density, water, fraction = fine_density, fine_water, "fine fraction"
        else:
            gs, fraction = _whole_gs(oversize, gs), "whole soil"
            loosest = loosest and oversize.to_whole(loosest, 0)[0]
            mdd = mdd and oversize.to_whole(mdd, 0)[0]
            omc = omc and oversize.to_whole(1, omc)[1]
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
    test: FieldTest, oversize: Oversize, sieve_mm: float | None, correctable: bool
) -> list[Finding]:
    found = [
        finding
        if correctable or finding.severity == "note"
        else undecided(finding.code, finding.message)
        for finding in (*oversize.findings(), *oversize.sieve_findings(sieve_mm))
    ]
    if test.oversize is None:
        message = (
            f"The test gives no oversize, so the {oversize.retained_pct:.3g} % of the curve's "
            f"sample was used."
        )
        found.append(Finding("oversize-assumed", "note", message))
    return found
