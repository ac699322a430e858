"""Charts of field tests: over their curve, and over time."""

from collections.abc import Iterable, Sequence
from datetime import date

from matplotlib.axes import Axes

from proctorlab.field.records import Reference
from proctorlab.field.results import Result, Verdict
from proctorlab.field.specification import Zone
from proctorlab.reports.colours import ACCENT, BAD, CAUTION, GOOD, INK
from proctorlab.reports.dialect import AS_WRITTEN, Dialect
from proctorlab.reports.figure import Chart, keyed, label_bottom
from proctorlab.reports.plane import Plane
from proctorlab.units import Unit

_LOOKS: dict[Verdict, dict[str, object]] = {
    "pass": {"marker": "o", "ms": 3.6, "color": GOOD},
    "fail": {"marker": "x", "ms": 5, "mew": 1.4, "color": BAD},
    "undecided": {"marker": "^", "ms": 5, "mfc": "white", "mec": CAUTION},
}
MOST_MARKS = 1500
_MOST_LIMITS = (4, 2)
Spot = tuple[float, float, Verdict]


def mark_verdicts(axes: Axes, spots: Sequence[Spot]) -> None:
    for verdict, look in _LOOKS.items():
        own = [spot for spot in spots if spot[2] == verdict]
        stride = len(own) // MOST_MARKS + 1
        label = verdict.capitalize() + (f" (1 in {stride} shown)" if stride > 1 else "")
        if own:
            xs, ys, _ = zip(*own[::stride], strict=True)
            axes.plot(xs, ys, ls="", zorder=4, **look, **keyed(label))  # type: ignore[arg-type]


def _over_curve(result: Result) -> tuple[float, float] | None:
    """A test as it stands against the uncorrected curve: the same compaction and water offset."""
    state, reference = result.state, result.reference
    if (
        not state
        or not reference
        or state.relative_compaction_pct is None
        or state.water_content_pct is None
    ):
        return None
    offset, optimum = state.water_from_optimum_pct, reference.optimum_water_content_pct
    water = state.water_content_pct if offset is None or optimum is None else optimum + offset
    return water, (reference.max_dry_density_Mg_m3 or 0) * state.relative_compaction_pct / 100


def peak_title(reference: Reference) -> str:
    return "Another laboratory's peak" if reference.laboratory else "Peak"


def acceptance_chart(
    results: Sequence[Result],
    reference: Reference,
    zone: Zone,
    unit: Unit,
    inches: tuple[float, float],
) -> Chart | None:
    """Tests of one curve and one zone, over the curve and the area in which they pass."""
    spots = [(*spot, result.verdict) for result in results if (spot := _over_curve(result))]
    mdd, omc, gs = (
        reference.max_dry_density_Mg_m3,
        reference.optimum_water_content_pct,
        reference.soil.used_gs,
    )
    if not spots or mdd is None:
        return None
    least = mdd * (zone.min_compaction_pct or 0) / 100
    most = mdd * (zone.max_compaction_pct or 0) / 100

    def draw(axes: Axes) -> None:
        own = (
            [(p.water_content_pct, p.dry_density_Mg_m3) for p in reference.curve.points]
            if reference.curve
            else []
        )
        corners = [
            *(spot[:2] for spot in spots),
            *own,
            (omc or spots[0][0], mdd),
            (omc or spots[0][0], least or mdd),
        ]
        plane = Plane.around(axes, unit, [c[0] for c in corners], [c[1] for c in corners], gs)
        if least:
            driest, wettest = zone.water_limits_about(omc) if omc else (None, None)
            dry = plane.dry_pct if driest is None or omc is None else omc + driest
            wet = plane.wet_pct if wettest is None or omc is None else omc + wettest
            plane.region(
                dry,
                wet,
                least,
                gs,
                100,
                most,
                zone.min_saturation_pct,
                color=GOOD,
                alpha=0.13,
                lw=0,
                **keyed("Acceptance zone"),
            )
        if most:
            axes.axhline(unit.from_inner(most), color=INK, lw=0.8, ls=":", **keyed("Upper limit"))
        if own and reference.curve:
            plane.curve(reference.curve, color=ACCENT, lw=1.4, **keyed("Laboratory curve"))
        if omc is not None:
            plane.plot(
                [omc],
                [mdd],
                ls="",
                marker="D",
                ms=4.5,
                color=INK,
                zorder=5,
                **keyed(peak_title(reference)),
            )
        plane.zero_air_voids(gs, reference.soil.gs_text)
        mark_verdicts(
            axes, [(water, unit.from_inner(density), verdict) for water, density, verdict in spots]
        )

    names = [
        f"Curve {reference.id}" if reference.id else "Field tests",
        f"zone {zone.name}" if zone.name else f"{zone.min_compaction_pct:g} %" if least else "",
    ]
    return Chart(draw, inches, ", ".join(filter(None, names)))


def trend_chart(
    tests: Sequence[tuple[date | None, float, Verdict]],
    zones: Iterable[Zone],
    inches: tuple[float, float],
    title: str = "",
    dialect: Dialect = AS_WRITTEN,
) -> Chart | None:
    """Compaction by date or, where the tests have under two dates, in the order of the log."""
    if not tests:
        return None
    bounds = {(zone.min_compaction_pct, zone.max_compaction_pct) for zone in zones}
    limits = {
        f"{side} {limit:g} %": limit
        for at, side in enumerate(("Minimum", "Maximum"))
        for limit in sorted(filter(None, {own[at] for own in bounds}))[: _MOST_LIMITS[at]]
    }
    dated = all(day for day, _, _ in tests) and len({day for day, _, _ in tests}) > 1
    spots = [
        (day.toordinal() if dated and day else i, value, verdict)
        for i, (day, value, verdict) in enumerate(tests, start=1)
    ]

    def draw(axes: Axes) -> None:
        xs, ys = [spot[0] for spot in spots], [*(spot[1] for spot in spots), *limits.values()]
        first, last = min(xs), max(xs)
        margin = max((last - first) * 0.04, 0.5)
        axes.set_xlim(first - margin, last + margin)
        axes.set_ylim(min(min(ys) - 1.5, 89.5), max(max(ys) + 1.5, 102))
        axes.set_xlabel("Date" if dated else "Test, in the order of the log")
        axes.set_ylabel("Relative compaction (%)")
        marks = range(first, last + 1, (last - first) // int(inches[0] * 0.85) + 1)
        label_bottom(
            axes, {x: dialect.day(date.fromordinal(x)) if dated else str(x) for x in marks}
        )
        for name, limit in limits.items():
            axes.plot(
                axes.get_xlim(),
                [limit, limit],
                color=INK,
                lw=0.8,
                ls=(0, (5, 2.5)) if name.startswith("Min") else ":",
                **keyed(name),
            )
        mark_verdicts(axes, spots)

    return Chart(draw, inches, title)
