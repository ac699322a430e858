"""The chart of one compaction curve, or of several together."""

from collections.abc import Sequence
from statistics import linear_regression

from matplotlib.axes import Axes

from proctorlab.errors import InputError
from proctorlab.lab.curve import Curve
from proctorlab.lab.efforts import line_of_optimums
from proctorlab.lab.records import Peak
from proctorlab.numerals import require_range
from proctorlab.reports.colours import ACCENT, BAD, INK, MUTED
from proctorlab.reports.curve_words import no_peak_words, range_words, rounded_peak
from proctorlab.reports.figure import MARKERS, SERIES, Chart, keyed
from proctorlab.reports.plane import Plane
from proctorlab.reports.text import printable
from proctorlab.writing.curves import common_unit

MOST_ON_ONE_CHART = 16
_MOST_LABELLED_POINTS = 15


def curve_chart(
    curves: Sequence[Curve],
    *,
    saturation_lines: Sequence[float] = (),
    air_void_lines: Sequence[float] = (),
    companions: Sequence[Curve] = (),
    inches: tuple[float, float] = (7.2, 5.2),
    titled: bool = True,
) -> Chart:
    """`companions` are the same soil at other efforts, drawn faintly behind a single curve."""
    curves = [curve for curve in curves if curve.points or curve.peak]
    if not curves:
        raise InputError("There are no points to draw.")
    if len(curves) > MOST_ON_ONE_CHART:
        raise InputError(
            f"{len(curves)} curves are too many for one chart; the most is {MOST_ON_ONE_CHART}. "
            "Put {id} in the file's name for a chart each, or choose tests with --only."
        )
    for saturation in saturation_lines:
        require_range("saturation_lines", "A line's saturation", saturation, 1, 100)
    for air_voids in air_void_lines:
        require_range("air_void_lines", "A line's air voids", air_voids, 0, 60)

    def draw(axes: Axes) -> None:
        plane = frame(axes, [*curves, *companions])
        for saturation in saturation_lines:
            plane.saturation_line(curves[0].gs, saturation)
        for air_voids in air_void_lines:
            plane.air_voids_line(curves[0].gs, air_voids)
        if len(curves) == 1:
            _draw_one(plane, curves[0], companions)
        else:
            _draw_several(plane, curves)
        # Of several soils, only the heaviest one's line is a bound for them all.
        heaviest = max(curves, key=lambda curve: curve.gs)
        plane.zero_air_voids(heaviest.gs, heaviest.test.soil.gs_text)

    title = curves[0].id if len(curves) == 1 else "Compaction curves"
    if len(curves) == 1 and curves[0].status != "ok":
        title = f"{printable(title, 60)}  ({curves[0].status}: see the review)"
    return Chart(draw, inches, title if titled else "")


def frame(axes: Axes, curves: Sequence[Curve]) -> Plane:
    spots = [(p.water_content_pct, p.dry_density_Mg_m3) for curve in curves for p in curve.points]
    extras = (curves[0].corrected, curves[0].test.reported)
    peaks = [peak for peak in (*(curve.peak for curve in curves), *extras) if peak]
    spots += [(peak.optimum_water_content_pct, peak.max_dry_density_Mg_m3) for peak in peaks]
    waters, densities = zip(*spots, strict=True)
    return Plane.around(axes, common_unit(curves), waters, densities, max(c.gs for c in curves))


def _mark(plane: Plane, peak: Peak, **style: object) -> None:
    plane.plot(
        [peak.optimum_water_content_pct], [peak.max_dry_density_Mg_m3], ls="", zorder=5, **style
    )


def _points(plane: Plane, curve: Curve, left_out: bool, **style: object) -> None:
    points = [point for point in curve.points if point.specimen.left_out == left_out]
    if points:
        waters, densities = (
            [p.water_content_pct for p in points],
            [p.dry_density_Mg_m3 for p in points],
        )
        plane.plot(waters, densities, ls="", zorder=4, **style)


def _draw_one(plane: Plane, curve: Curve, companions: Sequence[Curve]) -> None:
    axes, unit = plane.axes, plane.unit
    for other in companions:
        plane.curve(other, color=MUTED, lw=0.9, **keyed(other.id))
    _line_of_optimums(plane, [curve, *companions])
    plane.curve(curve, color=ACCENT, lw=1.6)
    _points(
        plane,
        curve,
        False,
        marker="o",
        ms=5,
        mfc="white",
        mec=ACCENT,
        mew=1.3,
        **keyed(f"Specimens, {curve.test.fit} fit"),
    )
    _points(plane, curve, True, marker="x", ms=6, color=MUTED, **keyed("Left out"))
    blamed = {label for finding in curve.findings for label in finding.points}
    if doubted := [point for point in curve.points if point.label in blamed]:
        spots = [p.water_content_pct for p in doubted], [p.dry_density_Mg_m3 for p in doubted]
        plane.plot(*spots, ls="", marker="o", ms=11, mfc="none", mec=BAD, **keyed("In doubt"))
    for point in curve.points if len(curve.points) <= _MOST_LABELLED_POINTS else ():
        spot = (point.water_content_pct, unit.from_inner(point.dry_density_Mg_m3))
        axes.annotate(
            printable(point.label, 8),
            spot,
            (0, -12),
            textcoords="offset points",
            ha="center",
            size=7,
            color=MUTED,
        )
    if curve.peak is None:
        axes.text(
            0.5,
            0.96,
            no_peak_words(curve),
            transform=axes.transAxes,
            ha="center",
            va="top",
            color=BAD,
            bbox={"facecolor": "white", "edgecolor": "none"},
        )
    else:
        words = rounded_peak(curve, curve.peak)
        title = "Peak set by hand" if curve.test.hand_peak else "Peak"
        title = "Another laboratory's peak" if curve.test.outside else title
        colour = BAD if curve.status == "invalid" else INK
        water, density = (
            curve.peak.optimum_water_content_pct,
            unit.from_inner(curve.peak.max_dry_density_Mg_m3),
        )
        axes.plot(
            [plane.dry_pct, water, water],
            [density, density, axes.get_ylim()[0]],
            color=MUTED,
            lw=0.6,
            ls=(0, (2, 2)),
        )
        _mark(
            plane,
            curve.peak,
            marker="D",
            ms=4.5,
            color=colour,
            **keyed(f"{title}: {words.density} at {words.water}"),
        )
    if (span := curve.optimum_range_pct) and curve.status != "invalid":
        label = keyed(f"Optimum may be {range_words(span)}")
        axes.axvspan(*span, color=ACCENT, alpha=0.09, lw=0, zorder=0, **label)
    if curve.corrected:
        words = rounded_peak(curve, curve.corrected)
        _mark(
            plane,
            curve.corrected,
            marker="D",
            ms=5,
            mfc="white",
            mec=INK,
            **keyed(f"With oversize: {words.density} at {words.water}"),
        )
    if curve.test.reported:
        _mark(
            plane,
            curve.test.reported,
            marker="+",
            ms=9,
            mew=1.3,
            color=SERIES[1],
            **keyed("Laboratory's reported peak"),
        )


def _draw_several(plane: Plane, curves: Sequence[Curve]) -> None:
    for index, curve in enumerate(curves):
        colour, marker = SERIES[index % len(SERIES)], MARKERS[index % len(MARKERS)]
        label = printable(curve.id, 28) + ("" if curve.status != "invalid" else " (invalid)")
        if curve.peak and len(curves) <= 5:
            label += (
                f": {plane.unit.number(curve.peak.max_dry_density_Mg_m3)} at "
                f"{curve.peak.optimum_water_content_pct:.1f} %"
            )
        if curve.test.outside:
            label = f"{printable(curve.id, 24)} (another laboratory's)"
            _mark(
                plane,
                curve.test.outside.peak,
                marker="s",
                ms=9,
                mfc="none",
                mec=colour,
                **keyed(label),
            )
            continue
        plane.curve(curve, color=colour, lw=1.4)
        _points(
            plane,
            curve,
            False,
            marker=marker,
            ms=4.5,
            mfc="white",
            mec=colour,
            mew=1.1,
            **keyed(label),
        )
        _points(plane, curve, True, marker="x", ms=5, color=colour)
    _line_of_optimums(plane, curves, **keyed("Peaks"))


def _line_of_optimums(plane: Plane, curves: Sequence[Curve], **peak_key: object) -> None:
    peaks = line_of_optimums(curves)
    waters = [peak.optimum_water_content_pct for peak in peaks]
    densities = [peak.max_dry_density_Mg_m3 for peak in peaks]
    if len(set(waters)) < 2:
        return
    plane.plot(waters, densities, color=INK, ls="", marker="D", ms=4, zorder=5, **peak_key)
    label = "Line of optimums"
    if densities != sorted(densities, reverse=True):
        # Joining scattered peaks gives a zigzag. Along a saturation line, 1/density is straight.
        slope, start = linear_regression(waters, [1 / density for density in densities])
        densities, label = [1 / (start + slope * water) for water in waters], f"{label}, fitted"
    plane.plot(waters, densities, color=INK, lw=0.9, ls="-.", zorder=5, **keyed(label))
