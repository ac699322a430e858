"""Where the tests are when there is no drawing: in plan, and by station and lift."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from proctorlab.reports.colours import BAD, CAUTION, GOOD, INK
from proctorlab.reports.figure import Chart, keyed
from proctorlab.reports.plan_picture import TITLES, Look, Spot

_LOOKS: dict[Look, dict[str, object]] = {
    "pass": {"marker": "o", "ms": 3.6, "color": GOOD},
    "closed": {"marker": "D", "ms": 5, "mfc": "none", "mec": INK, "mew": 0.8},
    "undecided": {"marker": "s", "ms": 4.5, "color": CAUTION},
    "fail": {"marker": "^", "ms": 6, "color": BAD},
}


def _mark(axes: Axes, spots: Sequence[Spot]) -> None:
    for look, style in _LOOKS.items():
        if own := [(spot.x, spot.y) for spot in spots if spot.look == look]:
            xs, ys = zip(*own, strict=True)
            axes.plot(xs, ys, ls="", zorder=4, **style, **keyed(TITLES[look]))  # type: ignore[arg-type]


def plan_chart(kind: str, spots: Sequence[Spot], inches: tuple[float, float]) -> Chart:
    """By coordinates, to one scale; or by station and offset."""

    def draw(axes: Axes) -> None:
        xs, ys = [spot.x for spot in spots], [spot.y for spot in spots]
        width, height = max(max(xs) - min(xs), 10) * 1.1, max(max(ys) - min(ys), 4) * 1.25
        if kind == "coordinates":
            shape = (inches[0] - 0.8) / (inches[1] - 0.75)
            width, height = max(width, height * shape), max(height, width / shape)
        x, y = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
        axes.set_xlim(x - width / 2, x + width / 2)
        axes.set_ylim(y - height / 2, y + height / 2)
        axes.set_xlabel("Easting" if kind == "coordinates" else "Station")
        axes.set_ylabel("Northing" if kind == "coordinates" else "Offset, left of the line")
        _mark(axes, spots)

    return Chart(draw, inches)


def lifts_chart(
    spots: Sequence[Spot], untested: Sequence[int], inches: tuple[float, float]
) -> Chart:
    def draw(axes: Axes) -> None:
        xs, ys = [spot.x for spot in spots], [*(spot.y for spot in spots), *untested]
        first, last = min(xs), max(xs)
        margin = max((last - first) * 0.04, 5)
        axes.set_xlim(first - margin, last + margin)
        axes.set_ylim(min(1, *ys) - 0.6, max(5, *ys) + 0.6)
        axes.set_xlabel("Station")
        axes.set_ylabel("Lift")
        if untested:
            heights = [own for lift in untested for own in (lift, lift, float("nan"))]
            ends = [first - margin, last + margin, float("nan")] * len(untested)
            axes.plot(ends, heights, color=BAD, ls="--", lw=1.2, **keyed("Lift with no test"))
        _mark(axes, spots)

    return Chart(draw, inches)
