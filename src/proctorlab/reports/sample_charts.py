"""The grading curve, the plasticity chart, and a control strip's growth."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes

from proctorlab.field.specification import Zone
from proctorlab.reports.colours import ACCENT, BAD, GOOD, INK, MUTED
from proctorlab.reports.figure import Chart, keyed, label_bottom
from proctorlab.sample.grading import ASTM, BRITISH, Grading
from proctorlab.sample.material import band_in
from proctorlab.sample.plasticity import a_line, u_line
from proctorlab.sample.results import SampleResult
from proctorlab.sample.strip import Strip
from proctorlab.units import Unit

Inches = tuple[float, float]
_REGIONS = {"CL": (40, 22), "CH": (64, 41), "ML": (41, 5), "MH": (76, 20), "CL-ML": (15.5, 5.5)}


def _grading_chart(
    grading: Grading, is_british: bool, zones: Sequence[Zone], inches: Inches
) -> Chart:
    bands = [
        (zone.name, own)
        for zone in zones
        if zone.material and (own := band_in(zone.material.grading))
    ]

    def draw(axes: Axes) -> None:
        xs = [math.log10(size) for size, _ in grading.points]
        left, right = min(math.floor(xs[-1]), -2), max(math.ceil(xs[0]), 2)
        axes.set_xlim(left, right)
        axes.set_ylim(0, 108)
        axes.set_xlabel("Particle size (mm)")
        axes.set_ylabel("Passing (%)")
        label_bottom(axes, {at: f"{10.0**at:g}" for at in range(left, right + 1)})
        edges = [right, *map(math.log10, BRITISH if is_british else ASTM), left]
        for at, name in enumerate(("gravel", "sand", "fines"), start=1):
            axes.plot([edges[at]] * 2, [0, 108], color=MUTED, lw=0.6, ls=":")
            axes.text(
                (edges[at] + edges[at + 1]) / 2, 104, name, ha="center", va="center", color=MUTED
            )
        for name, band in bands[:1]:
            across = [x for size, _, _ in band for x in (*[math.log10(size)] * 2, math.nan)]
            up = [y for _, least, most in band for y in (least, most, math.nan)]
            axes.plot(
                across, up, color=GOOD, lw=1.2, marker="_", ms=8, **keyed(f"Allowed {name}".strip())
            )
        axes.plot(
            xs, [own for _, own in grading.points], color=ACCENT, marker="o", ms=3.5, zorder=4
        )

    return Chart(draw, inches)


def _plasticity_chart(liquid_limit: float, index: float, inches: Inches) -> Chart:
    def draw(axes: Axes) -> None:
        right = max(100, 1.15 * liquid_limit)
        top = max(0.6 * right, 1.15 * index)
        axes.set_xlim(0, right)
        axes.set_ylim(0, top)
        axes.set_xlabel("Liquid limit")
        axes.set_ylabel("Plasticity index")
        axes.plot([16, 25.5, right], [4, 4, a_line(right)], color=INK, lw=0.9, **keyed("A-line"))
        axes.plot(
            [16, 16, right],
            [0, 7.2, u_line(right)],
            color=MUTED,
            lw=0.8,
            ls="--",
            **keyed("U-line"),
        )
        axes.plot([16, 29.6, math.nan, 50, 50], [7, 7, math.nan, 0, u_line(50)], color=INK, lw=0.6)
        for name, (x, y) in _REGIONS.items() if right < 160 else ():
            axes.text(
                x,
                y,
                name,
                ha="right" if "-" in name else "center",
                va="center",
                color=MUTED,
                size=7,
            )
        axes.plot([liquid_limit], [index], color=ACCENT, marker="o", ms=7, ls="", zorder=5)

    return Chart(draw, inches)


def _strip_chart(strip: Strip, unit: Unit, inches: Inches) -> Chart:
    def draw(axes: Axes) -> None:
        xs, ys = [own for own, _ in strip.growth], [unit.from_inner(own) for _, own in strip.growth]
        target = [unit.from_inner(strip.target_Mg_m3)] if strip.target_Mg_m3 else []
        low, high = min(*ys, *target, ys[0] * 0.99), max(*ys, *target, 0)
        axes.set_xlim(0, right := max(xs[-1] + 1, 6))
        axes.set_ylim(bottom := low - 0.15 * (high - low), top := high + 0.15 * (high - low))
        axes.set_xlabel("Passes")
        axes.set_ylabel(f"Dry density ({unit.symbol})")
        axes.plot(xs, ys, color=ACCENT, marker="o", ms=4, zorder=4)
        if target:
            axes.plot([0, right], target * 2, color=GOOD, lw=1, ls="--", **keyed("Target"))
        if strip.passes is not None:
            axes.plot(
                [strip.passes] * 2,
                [bottom, top],
                color=BAD,
                lw=1,
                ls=":",
                **keyed("Passes worth making"),
            )

    return Chart(draw, inches)


def charts_of(
    result: SampleResult, unit: Unit, zones: Sequence[Zone] = (), inches: Inches = (4.1, 2.9)
) -> dict[str, Chart]:
    """By what each shows."""
    limits, charts = result.plasticity, {}
    if result.grading and len(result.grading.points) > 1:
        charts["The grading curve"] = _grading_chart(
            result.grading, result.is_british, zones, inches
        )
    if limits.liquid_limit and limits.plasticity_index:
        charts["The plasticity chart"] = _plasticity_chart(
            limits.liquid_limit, limits.plasticity_index, inches
        )
    if result.strip and result.strip.growth:
        charts["Density against passes"] = _strip_chart(result.strip, unit, inches)
    return charts
