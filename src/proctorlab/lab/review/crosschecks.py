"""Checks beside the eight steps: other fits, the laboratory's own peak, tins and choices."""

from collections.abc import Iterator
from statistics import fmean

from proctorlab.findings import Finding, Severity
from proctorlab.lab.fits import FITS
from proctorlab.lab.records import Peak
from proctorlab.lab.review.subject import Subject, labels_of, name_points
from proctorlab.lab.specimens import Point

# About what one operator repeats to. These are working figures and claim no conformance.
REPEATABILITY_MG_M3 = 0.02
REPEATABILITY_PCT = 1.0
_FOLLOWS_POINTS_MG_M3 = 0.005
_TINS_APART_PCT = 1.0
_LEAST_SAMPLE_G = 100.0
_NOISE = 1e-9


def agrees(one: Peak, other: Peak) -> bool:
    """Whether two peaks are within a laboratory's repeatability of each other."""
    density = one.max_dry_density_Mg_m3 - other.max_dry_density_Mg_m3
    water = one.optimum_water_content_pct - other.optimum_water_content_pct
    return abs(density) <= REPEATABILITY_MG_M3 + _NOISE and abs(water) <= REPEATABILITY_PCT + _NOISE


def supports(span: tuple[float, float], reported_pct: float) -> bool:
    """Whether an optimum is within the range, give or take its own rounding."""
    rounding = (0.5 if reported_pct == round(reported_pct) else 0.05) + _NOISE
    return span[0] - rounding <= reported_pct <= span[1] + rounding


def check_fits(subject: Subject) -> Iterator[Finding]:
    """Compare the peak with that of each other fit that follows the points closely."""
    fitted, waters, densities = subject.fitted, subject.waters, subject.densities
    if fitted is None or subject.test.hand_peak is not None:
        return
    unit, mdd, omc = subject.unit, fitted.max_dry_density_Mg_m3, fitted.optimum_water_content_pct
    shortfall = max(densities) - mdd
    if shortfall > 0.0005:
        message = (
            f"The {subject.test.fit} peaks {unit.show(shortfall)} below a measured point, so it "
            "understates the maximum. Use the smooth fit unless this one is prescribed."
        )
        severity: Severity = "warning" if shortfall > _FOLLOWS_POINTS_MG_M3 else "note"
        yield Finding("peak-below-point", severity, message)
    rivals, optimums = [], [omc]
    for name, fit in FITS.items():
        if name == subject.test.fit or len(waters) < fit.least_points:
            continue
        shape = (name == "parabola" and subject.parabola) or fit.draw(waters, densities)
        if not (fit.through_points or shape.follows(waters, densities, _FOLLOWS_POINTS_MG_M3)):
            continue
        water, density = shape.top() or (omc, mdd)
        if abs(density - mdd) > REPEATABILITY_MG_M3 or abs(water - omc) > REPEATABILITY_PCT:
            optimums.append(water)
            rivals.append(f"the {name} fit gives {unit.show(density)} at {water:.1f} %")
    if rivals:
        message = (
            f"The peak depends on the fit: {subject.show(fitted)} here, but {'; '.join(rivals)}. "
            f"A specimen near {_in_gap_around(waters, fmean(optimums)):.1f} % would settle it."
        )
        yield Finding("fits-disagree", "warning", message)


def _in_gap_around(waters: list[float], optimum: float) -> float:
    """In the wider gap beside the point nearest the optimum, and close enough to bear on it."""
    nearest = min(range(1, len(waters) - 1), key=lambda i: abs(waters[i] - optimum))
    other = max(waters[nearest - 1], waters[nearest + 1], key=lambda w: abs(w - waters[nearest]))
    return waters[nearest] + min(max((other - waters[nearest]) / 2, -2.0), 2.0)


def check_reported(subject: Subject) -> Iterator[Finding]:
    reported, peak, alone = subject.test.reported, subject.peak, subject.test.reported_mdd_Mg_m3
    if alone and peak and not reported:
        ours, stones = peak.max_dry_density_Mg_m3, subject.test.soil.oversize
        whole = stones.to_whole(ours, 0)[0] if stones else ours
        if min(abs(alone - ours), abs(alone - whole)) > REPEATABILITY_MG_M3 + _NOISE:
            message = (
                f"The laboratory reported a maximum of {subject.unit.show(alone)}; its points give "
                f"{subject.show(peak)}. Ask how it was obtained."
            )
            yield Finding("differs-from-reported", "warning", message)
    if reported is None or not subject.points or (peak is not None and agrees(peak, reported)):
        return
    if peak is None:
        message = f"The laboratory reported {subject.show(reported)}, but the points show no peak."
        yield Finding("differs-from-reported", "warning", message)
        return
    excess = reported.max_dry_density_Mg_m3 - peak.max_dry_density_Mg_m3
    span, optimum = subject.optimum_range, reported.optimum_water_content_pct
    if span and abs(excess) <= REPEATABILITY_MG_M3 + _NOISE and supports(span, optimum):
        message = (
            f"The laboratory reported {subject.show(reported)}, and we read {subject.show(peak)}. "
            f"Both are fair: the top is flat from {span[0]:.1f} to {span[1]:.1f} %."
        )
        yield Finding("differs-from-reported", "note", message)
        return
    oversize = subject.test.soil.oversize
    cause = "Ask the laboratory how the peak was read."
    if excess > REPEATABILITY_MG_M3:
        cause = "The points do not reach that density: ask how it was obtained."
        if oversize and oversize.retained_pct:
            whole, water = oversize.to_whole(
                peak.max_dry_density_Mg_m3, peak.optimum_water_content_pct
            )
            # Some laboratories correct the density, and leave the optimum as it was.
            peaks = (
                Peak(max_dry_density_Mg_m3=whole, optimum_water_content_pct=own)
                for own in (water, peak.optimum_water_content_pct)
            )
            if any(agrees(own, reported) for own in peaks):
                message = (
                    f"The reported {subject.show(reported)} agrees with a correction for the "
                    f"{oversize.retained_pct:.3g} % oversize, which would give "
                    f"{subject.unit.show(whole)}."
                )
                yield Finding("differs-from-reported", "note", message)
                return
            if reported.max_dry_density_Mg_m3 <= whole + REPEATABILITY_MG_M3:
                cause = (
                    f"It may include the {oversize.retained_pct:.3g} % oversize, which would give "
                    f"{subject.unit.show(whole)}. Ask which fraction it describes."
                )
    elif excess < -REPEATABILITY_MG_M3:
        cause = "A low maximum flatters every field test judged by it: ask how it was obtained."
    message = (
        f"The laboratory reported {subject.show(reported)}; its points give "
        f"{subject.show(peak)}. {cause}"
    )
    yield Finding("differs-from-reported", "warning", message)


def check_tins(subject: Subject) -> Iterator[Finding]:
    small = []
    for point in subject.points:
        tins = point.specimen.tins
        if not tins:
            continue
        if sum(tin.wet_g - tin.tare_g for tin in tins) < _LEAST_SAMPLE_G:
            small.append(point)
        waters = [tin.water_content_pct for tin in tins]
        if max(waters) - min(waters) > max(_TINS_APART_PCT, point.water_content_pct / 20):
            message = (
                f"The tins of {name_points([point])} give {min(waters):.1f} and {max(waters):.1f} "
                "%, and their mean was used. Check their three weighings each."
            )
            yield Finding("tins-disagree", "warning", message, (point.label,))
    if small:
        which = "every point" if len(small) == len(subject.points) else name_points(small)
        message = (
            f"Under {_LEAST_SAMPLE_G:g} g of wet soil gave the water content of {which}. A larger "
            "sample is more reliable."
        )
        yield Finding("small-sample", subject.grade(serious=False), message)


def check_replicates(subject: Subject) -> Iterator[Finding]:
    if len(subject.waters) == len(subject.points):
        return
    groups: dict[float, list[Point]] = {}
    for point in subject.points:
        water = min(subject.waters, key=lambda w: abs(w - point.water_content_pct))
        groups.setdefault(water, []).append(point)
    for group in (group for group in groups.values() if len(group) > 1):
        densities = [point.dry_density_Mg_m3 for point in group]
        spread = max(densities) - min(densities)
        apart = spread > REPEATABILITY_MG_M3 + _NOISE
        message = (
            f"The curve passes through the mean of {name_points(group)}, which share a water "
            f"content and differ by {subject.unit.show(spread)}."
            + (" That is more than a repeat should: check their weighings." if apart else "")
            + ("" if spread else " Was one line entered twice?")
        )
        blamed = labels_of(group) if apart else ()
        yield Finding("replicates", "warning" if apart else "note", message, blamed)


def check_choices(subject: Subject, left_out: list[Point]) -> Iterator[Finding]:
    """Put on record what the user overrode."""
    if left_out:
        yield Finding("left-out", "note", f"The user left out {name_points(left_out)}.")
    peak = subject.test.hand_peak
    if peak is None:
        return
    reason = subject.test.hand_peak_reason.strip().rstrip(".") or "none given"
    fitted = f"gives {subject.show(subject.fitted)}" if subject.fitted else "has no peak"
    message = f"The peak was set by hand (reason: {reason}). The fitted curve {fitted}."
    close = subject.fitted is not None and agrees(peak, subject.fitted)
    yield Finding("peak-by-hand", "note" if close else "warning", message)
