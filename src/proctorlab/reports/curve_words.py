"""A curve in words and rounded figures. The terminal, the pages and the PDF all show these."""

import math
from dataclasses import dataclass

from proctorlab.findings import rank
from proctorlab.lab.curve import Curve, Window
from proctorlab.lab.fits import FITS
from proctorlab.lab.methods import is_of_known_effort
from proctorlab.lab.one_point import OnePoint
from proctorlab.lab.records import Peak
from proctorlab.lab.specimens import Point
from proctorlab.reading.cells.source import file_name_of
from proctorlab.reports.dialect import Dialect
from proctorlab.units import BY_SYMBOL, Unit

STATUS_WORDS = {
    "ok": "The review found nothing that casts doubt on this result.",
    "warning": "Read the warnings before you use this result.",
    "invalid": "Do not use this result.",
}


@dataclass(frozen=True, slots=True)
class PeakWords:
    title: str
    density: str
    water: str


@dataclass(frozen=True, slots=True)
class Grid:
    """A table of text. `numeric` has a flag for each column."""

    headings: list[str]
    rows: list[list[str]]
    numeric: list[bool]


def dialect_of(curve: Curve) -> Dialect:
    return Dialect.of(curve.unit, lambda: [curve.id, file_name_of(curve.test.source)])


def standing(curve: Curve) -> str:
    """Its status in a word or two. Nothing was found in a peak alone, but it is not "ok"."""
    return "not reviewed" if curve.test.outside and curve.status == "ok" else curve.status


def status_words(curve: Curve) -> str:
    if (outside := curve.test.outside) is None:
        return STATUS_WORDS[curve.status]
    theirs = f"Another laboratory's result: {outside.laboratory}."
    if curve.status == "ok":
        return f"{theirs} Its points were not seen."
    return f"{theirs} It was not reviewed. {STATUS_WORDS[curve.status]}"


def density_name(unit: Unit) -> str:
    return "unit weight" if unit.symbol in ("pcf", "kN/m³", "N/m³") else "density"


def rounded_peak(curve: Curve, peak: Peak, title: str = "") -> PeakWords:
    """A peak to the precision that the curve's method reports; another's, as they gave it."""
    if (outside := curve.test.outside) and peak in (outside.peak, outside.corrected):
        given = curve.unit.show(peak.max_dry_density_Mg_m3)
        return PeakWords(title, given, f"{peak.optimum_water_content_pct:.1f} %")
    density = curve.precision.density(peak.max_dry_density_Mg_m3, curve.unit)
    water = curve.precision.water(peak.optimum_water_content_pct)
    return PeakWords(title, f"{density} {curve.unit.symbol}", f"{water} %")


def peaks(curve: Curve) -> list[PeakWords]:
    """Our peak, then the corrected and the laboratory's, where there are any."""
    oversize, reported = curve.test.soil.oversize, curve.test.reported
    found = []
    if curve.peak:
        title = "Set by hand" if curve.test.hand_peak else "As tested"
        found.append(rounded_peak(curve, curve.peak, title))
    if curve.corrected and oversize:
        found.append(
            rounded_peak(curve, curve.corrected, f"With {oversize.retained_pct:.3g} % oversize")
        )
    if reported:
        density = curve.unit.show(reported.max_dry_density_Mg_m3)
        found.append(
            PeakWords("Laboratory reported", density, f"{reported.optimum_water_content_pct:.4g} %")
        )
    return found


def no_peak_words(curve: Curve) -> str:
    following = curve.next_water_content_pct
    advice = "" if following is None else f" Try a specimen near {following:.0f} % water."
    return dialect_of(curve).words(f"No maximum can be given.{advice}")


def range_words(span: tuple[float, float]) -> str:
    return f"{span[0]:.1f} to {span[1]:.1f} %"


def window_words(window: Window) -> str:
    span = f"{window.from_pct:.1f} to {window.to_pct:.1f} %"
    if window.open_dry and window.open_wet:
        return f"at least {span} (the whole tested range)"
    if window.open_dry or window.open_wet:
        return (
            f"at least {span} (still held at the {'driest' if window.open_dry else 'wettest'} "
            f"point)"
        )
    return span


def method_words(curve: Curve) -> str:
    method, energy = curve.test.method, curve.energy_kJ_m3
    if method is None:
        return "not stated"
    if not energy and not is_of_known_effort(method):
        return f"{method.name}; effort not known"
    unit = BY_SYMBOL["ft·lbf/ft³" if curve.unit.us else "kJ/m³"]
    return method.name + (f"; {unit.from_inner(energy):,.0f} {unit.symbol}" if energy else "")


def apparatus_words(curve: Curve) -> str:
    method = curve.test.method
    volumes = {point.specimen.volume_cm3 for point in curve.points} - {None}
    mass, length, volume = (
        BY_SYMBOL[s] for s in (("lb", "in", "ft³") if curve.unit.us else ("kg", "mm", "cm³"))
    )
    parts = []
    # What was measured stands before the method's own figure, as it does in the energy.
    rammer, drop, layers, blows = (
        getattr(curve.test.equipment, name, None) or getattr(method, name, None)
        for name in ("rammer_g", "drop_m", "layers", "blows")
    )
    if rammer and drop:
        parts.append(f"{mass.show(rammer)} falling {length.show(drop)}")
    if layers and blows:
        parts.append(f"{layers:g} layers × {blows:g} blows")
    if len(volumes) == 1:
        parts.append(f"mould {volume.show(volumes.pop() or 0)}")
    return ", ".join(parts)


def facts(curve: Curve) -> list[tuple[str, str]]:
    """How the result was obtained, and what follows from it."""
    test, soil, window = curve.test, curve.test.soil, curve.window
    saturation = curve.saturation_at_optimum_pct
    limits = (("LL", soil.liquid_limit), ("PI", soil.plasticity_index))
    group = [
        *filter(None, (soil.uscs, soil.aashto)),
        *(f"{k} {v:g}" for k, v in limits if v is not None),
    ]
    fit, ours = "" if test.outside else FITS[test.fit].title, dialect_of(curve).words
    rows = [
        ("Method", ours(method_words(curve))),
        ("Apparatus", "" if test.outside else ours(apparatus_words(curve))),
        ("Soil", ", ".join([*group, f"Gs {soil.gs_text}"])),
        ("Fit", f"peak set by hand; {fit}" if test.hand_peak else fit),
        ("Optimum may be", range_words(span) if (span := curve.optimum_range_pct) else ""),
        ("Saturation at optimum", f"{percent(saturation)} %" if saturation else ""),
        (f"{curve.share_pct:g} % of maximum", window_words(window) if window else ""),
    ]
    return [(label, text) for label, text in rows if text]


def percent(value: float) -> str:
    return f"{value:.1f}" if math.isfinite(value) and value < 1000 else ">100"


def points_grid(curve: Curve) -> Grid:
    unit = curve.unit
    weighed = any(point.specimen.mass_g for point in curve.points)
    mass = BY_SYMBOL["lb" if unit.us else "g"]

    def row(point: Point) -> list[str]:
        specimen = point.specimen
        soil = (specimen.mass_g or 0) - specimen.mould_g
        return [
            point.label + (" (left out)" if specimen.left_out else ""),
            *([f"{mass.from_inner(soil):.3f}" if unit.us else mass.number(soil)] * weighed),
            f"{point.water_content_pct:.1f}",
            unit.number(point.bulk_density_Mg_m3),
            unit.number(point.dry_density_Mg_m3),
            f"{point.void_ratio:.3f}",
            percent(point.saturation_pct),
            f"{point.air_voids_pct:.1f}",
        ]

    headings = [
        "Point",
        *([f"Wet soil {mass.symbol}"] if weighed else []),
        *("Water %", f"{'Wet' if unit.us else 'Bulk'} {unit.symbol}", f"Dry {unit.symbol}"),
        *("Void ratio", "Saturation %", "Air voids %"),
    ]
    return Grid(
        headings, [row(point) for point in curve.points], [False] + [True] * (len(headings) - 1)
    )


def one_point_words(estimate: OnePoint, unit: Unit) -> list[tuple[str, str]]:
    gap = estimate.above_nearest_Mg_m3
    side = f"{unit.show(abs(gap))} {'above' if gap > 0 else 'under'} it"
    nearest = ("Nearest curve", f"{estimate.nearest}; the specimen is {side}")
    if estimate.peak is None:
        return [nearest]
    peak = [
        (f"Maximum dry {density_name(unit)}", unit.show(estimate.peak.max_dry_density_Mg_m3)),
        ("Optimum water content", f"{estimate.peak.optimum_water_content_pct:.1f} %"),
    ]
    if estimate.of_one_curve:
        return [*peak, (nearest[0], f"{nearest[1]}, so its peak applies")]
    measured_on = "this family" if estimate.error_from_family else "public laboratory files"
    error = f"{unit.show(estimate.density_error_Mg_m3)} and {estimate.water_error_pct:.1f} points"
    return [
        *peak,
        ("Mean error", f"{error}, measured on {measured_on}"),
        ("Family", f"{estimate.family_size} curves"),
        nearest,
    ]


def worst_curves_first(curves: list[Curve]) -> list[Curve]:
    return sorted(
        curves, key=lambda c: (rank(c.status), -sum(f.severity != "note" for f in c.findings))
    )


def _remarks(curve: Curve) -> list[str]:
    codes = dict.fromkeys(f.code for f in curve.findings if f.severity != "note")
    outside = curve.test.outside
    return [f"by another laboratory ({outside.laboratory})", *codes] if outside else list(codes)


def summary_grid(curves: list[Curve], unit: Unit) -> Grid:
    """A row to each test."""
    reported = any(curve.test.reported for curve in curves)
    several_files = len({curve.test.source for curve in curves}) > 1

    def cells(peak: Peak | None) -> list[str]:
        if peak is None:
            return ["-", "-"]
        return [unit.number(peak.max_dry_density_Mg_m3), f"{peak.optimum_water_content_pct:.1f}"]

    rows = [
        [
            curve.id,
            *([file_name_of(curve.test.source)] if several_files else []),
            standing(curve),
            *cells(curve.peak),
            *(cells(curve.test.reported) if reported else []),
            ", ".join(_remarks(curve)),
        ]
        for curve in curves
    ]
    figures = [f"MDD {unit.symbol}", "OMC %", *(["Lab MDD", "Lab OMC"] if reported else [])]
    names = ["Test", *(["File"] if several_files else []), "Status"]
    return Grid(
        [*names, *figures, "Findings"], rows, [False] * len(names) + [True] * len(figures) + [False]
    )
