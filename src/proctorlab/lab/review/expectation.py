"""Step 7: is the result usual for this soil?"""

from proctorlab import soils
from proctorlab.errors import listed
from proctorlab.findings import Finding
from proctorlab.lab import estimates
from proctorlab.lab.records import Peak
from proctorlab.lab.review.subject import NEEDS_PEAK, Outcome, Subject
from proctorlab.sample.records import Sample
from proctorlab.units import PCF

_WELL_OUTSIDE_MG_M3, _WELL_OUTSIDE_PCT = 3 * PCF, 2.0
_MOST_GROUPS = 5


def check_usual(subject: Subject) -> Outcome:
    peak, soil = subject.peak, subject.test.soil
    if peak is None:
        return NEEDS_PEAK
    ranges = []
    if subject.effort in (None, "standard"):
        if soil.uscs and (typical := soils.typical_of(soil.uscs)):
            ranges.append((soil.uscs, typical))
        elif subject.test.sample:
            ranges += _of_its_grading(subject.test.sample)
        if soil.aashto:
            ranges.append((soil.aashto, soils.AASHTO[soil.aashto]))
    found = [
        finding
        for group, typical in ranges or [("any soil", soils.ANY_SOIL)]
        for finding in _against_range(subject, peak, group, typical)
    ]
    estimated = _against_estimate(subject, peak)
    if isinstance(estimated, list):
        return found + estimated
    return found if found or ranges else estimated


def _of_its_grading(sample: Sample) -> list[tuple[str, soils.Typical]]:
    """With no limits, a grading still leaves only a few groups: the span of their ranges."""
    from proctorlab.sample.results import reduce

    possible = reduce(sample).uscs.possible
    each = [typical for symbol in possible if (typical := soils.typical_of(symbol))]
    if not 0 < len(each) == len(possible) <= _MOST_GROUPS:
        return []
    densities = [end for own in each for end in own.mdd_pcf]
    waters = [end for own in each for end in own.omc_pct]
    span = (min(densities), max(densities)), (min(waters), max(waters))
    return [(listed(possible, "or"), soils.Typical(*span, each[0].source))]


def _against_range(
    subject: Subject, peak: Peak, group: str, typical: soils.Typical
) -> list[Finding]:
    density, water = peak.max_dry_density_Mg_m3, peak.optimum_water_content_pct
    density_excess, water_excess = typical.excess(density, water)
    if density_excess < 0.05 * PCF and water_excess < 0.05:
        return []
    serious = density_excess > _WELL_OUTSIDE_MG_M3 or water_excess > _WELL_OUTSIDE_PCT
    (light, dense), (dry, wet), unit = typical.mdd_Mg_m3, typical.omc_pct, subject.unit
    suited = soils.groups_holding(soils.USCS, density, water)
    advice = "Check the soil's description, the effort and the mould's volume."
    if typical is soils.ANY_SOIL:
        advice = "Unless the soil is organic, ash or very heavy, check the units and weighings."
    elif suited:
        advice = f"It would suit {listed(suited, 'or')}. {advice}"
    message = (
        f"{subject.show(peak)} is outside the usual range for {group} at standard effort "
        f"({unit.number(light)} to {unit.show(dense)}, {dry:g} to {wet:g} %). {advice}"
    )
    return [Finding("atypical-for-soil", subject.grade(serious), message)]


def _against_estimate(subject: Subject, peak: Peak) -> Outcome:
    soil = subject.test.soil
    if soil.liquid_limit is None or soil.plasticity_index is None:
        if subject.effort in (None, "standard"):
            return "needs the soil group, or LL and PI"
        return "needs LL and PI; the ranges by group are for standard effort"
    correlation = estimates.CORRELATIONS.get(subject.effort or "standard")
    sandy = soil.fines_pct is not None and soil.fines_pct < estimates.LEAST_FINES_PCT
    coarse = sandy or (soil.uscs is not None and not soils.is_fine_grained(soil.uscs))
    if (
        not correlation
        or coarse
        or not estimates.in_range(soil.liquid_limit, soil.plasticity_index)
    ):
        return "the estimate from LL and PI does not hold for this soil or effort"
    mdd, omc = correlation.estimate(soil.liquid_limit, soil.plasticity_index)
    denser, wetter = peak.max_dry_density_Mg_m3 - mdd, peak.optimum_water_content_pct - omc
    errors = (
        abs(denser) / estimates.USUAL_DENSITY_ERROR,
        abs(wetter) / estimates.USUAL_WATER_ERROR_PCT,
    )
    # Another soil moves the peak along the line of optimums; an error moves it across.
    across = denser * wetter > 0 and min(errors) > 0.5
    if max(errors) <= 1 and not across:
        return []
    if across:
        cause = (
            f"Both are {'higher' if denser > 0 else 'lower'}, which a different soil does not "
            "explain: check the mould's volume, the weighings and the drying."
        )
    else:
        cause = (
            f"The test is {'denser' if denser > 0 else 'lighter'}. Sand or gravel raises the "
            "density; otherwise check the limits and the effort."
        )
    message = (
        f"LL {soil.liquid_limit:g} and PI {soil.plasticity_index:g} suggest "
        f"{subject.unit.show(mdd)} at {omc:.1f} % for {subject.effort or 'standard'} effort"
        f"{'' if subject.effort else ' (assumed)'}; the test gave {subject.show(peak)}. {cause}"
    )
    known_fine = soils.is_fine_grained(soil.uscs)
    serious = known_fine or (across and max(errors) > 1)
    return [Finding("differs-from-estimate", subject.grade(serious), message)]
