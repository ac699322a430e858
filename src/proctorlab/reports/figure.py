"""The look shared by all charts, and their output as SVG or PNG."""

import io
import math
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, MaxNLocator

from proctorlab.reports.colours import ACCENT, GRID, INK, MUTED
from proctorlab.reports.text import printable
from proctorlab.writing.output import suffix_of, write_file

SERIES = (ACCENT, "#b45f06", "#2e7d6b", "#7b3f98", "#a83250", "#5b6b1f", "#3b8fc4", "#6b5444")
MARKERS = "osD^vPX<>"

_FALLBACK_FONTS = ("Segoe UI", "Microsoft YaHei", "Nirmala UI", "PingFang SC", "Noto Sans CJK JP")
# matplotlib's settings and fonts are shared by the whole process.
_ONE_AT_A_TIME = threading.RLock()


@cache
def _style(kind: str) -> Any:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    fallbacks = [name for name in _FALLBACK_FONTS if name in installed]
    return {
        # An SVG's viewer finds its own fallback fonts.
        "font.family": ["sans-serif", *(fallbacks if kind == "png" else ())],
        "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
        "font.size": 8.5,
        "text.parse_math": False,
        "text.usetex": False,
        "text.color": INK,
        "svg.fonttype": "none",
        "svg.hashsalt": "proctorlab",
        "legend.fontsize": 7.5,
        "legend.columnspacing": 1.0,
        "legend.frameon": False,
        "legend.handletextpad": 0.3,
    }


@contextmanager
def _styled(kind: str) -> Iterator[None]:
    with _ONE_AT_A_TIME, matplotlib.rc_context(_style(kind)), warnings.catch_warnings():
        # Missing letters are reported once, by `fonts.missing_letters`.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


@dataclass(frozen=True, slots=True)
class Chart:
    """A chart that a notebook shows, and that can be saved as SVG or PNG."""

    _draw: Callable[[Axes], None]
    _inches: tuple[float, float] = (7.2, 5.0)
    _title: str = ""

    def _render(self, kind: str) -> bytes:
        with _styled(kind):
            figure, axes = _blank(self._inches)
            self._draw(axes)
            _rule(axes)
            _lay_out(figure, axes, self._title)
            data = io.BytesIO()
            metadata = {"Date": None, "Creator": None} if kind == "svg" else {"Software": None}
            figure.savefig(data, format=kind, dpi=160, metadata=metadata)
        return data.getvalue()

    def svg(self) -> str:
        return self._render("svg").decode()

    def save(self, path: str | PathLike[str]) -> None:
        """Write the chart to a file whose name ends in .svg or .png."""
        write_file(Path(path), self._render(suffix_of(Path(path), ("svg", "png"))))

    def _repr_svg_(self) -> str:
        return self.svg()


@cache
def _figure() -> tuple[Figure, Axes]:
    figure = Figure()
    return figure, figure.add_axes((0, 0, 1, 1), frame_on=False)


def _blank(inches: tuple[float, float]) -> tuple[Figure, Axes]:
    """One figure serves every chart: making axes takes a third of a chart's time."""
    figure, axes = _figure()
    for artist in (*axes.lines, *axes.texts, *axes.patches, *figure.legends, *figure.texts):
        artist.remove()
    figure.set_size_inches(inches)
    axes.set_axis_off()
    axes.xaxis.set_major_locator(AutoLocator())
    return figure, axes


def _rule(axes: Axes) -> None:
    """Draw the grid, frame and scales as two lines and some text. Real ticks take twice as long.

    A chart that wants its own scale along the bottom sets it with `label_bottom`.
    """
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    own = axes.xaxis.get_major_locator()
    across = (
        own.labels
        if isinstance(own, _Labelled)
        else _scale(left, right, 11 if abs(right) < 1000 else 5)
    )
    up = _scale(bottom, top, 8)
    xs = [x for at in across for x in (at, at, math.nan)] + [left, right, math.nan] * len(up)
    ys = [bottom, top, math.nan] * len(across) + [y for at in up for y in (at, at, math.nan)]
    axes.plot(xs, ys, color=GRID, lw=0.6, zorder=0)
    frame = ([left, right, right, left, left], [bottom, bottom, top, top, bottom])
    axes.plot(*frame, color=MUTED, lw=0.7, clip_on=False, zorder=3)
    for at, label in across.items():
        axes.text(at, bottom - (top - bottom) * 0.018, label, ha="center", va="top")
    for at, label in up.items():
        axes.text(left - (right - left) * 0.01, at, label, ha="right", va="center")


def _scale(low: float, high: float, most: int) -> dict[float, str]:
    values = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high)
    places = max(0, -math.floor(math.log10(values[1] - values[0]) + 1e-9))
    return {value: f"{value + 0.0:.{places}f}" for value in values if low <= value <= high}


class _Labelled(AutoLocator):
    def __init__(self, labels: dict[float, str]) -> None:
        super().__init__()
        self.labels = labels


def label_bottom(axes: Axes, labels: dict[float, str]) -> None:
    axes.xaxis.set_major_locator(_Labelled(labels))


def _lay_out(figure: Figure, axes: Axes, title: str) -> None:
    """Put the legend under the axes, where it hides no data. Margins are in inches."""
    top = 0.42 if title else 0.08
    width, height = figure.get_size_inches()
    drawn = (*axes.patches, *axes.lines)
    keys = [artist for artist in drawn if artist.get_gid() == "keyed"]
    labels = [str(key.get_label()) for key in keys]
    columns = max(int((width - 0.5) / (0.42 + 0.052 * max(map(len, labels), default=1))), 1)
    below = 0.16 * math.ceil(len(keys) / columns) + 0.08
    left, bottom = 0.66, below + 0.42
    axes.set_position((left / width, bottom / height, 1 - 0.8 / width, 1 - (bottom + top) / height))
    figure.text(0.5 + 0.26 / width, (below + 0.06) / height, axes.get_xlabel(), ha="center")
    middle = (1 + (bottom - top) / height) / 2
    figure.text(0.05 / width, middle, axes.get_ylabel(), rotation=90, va="center")
    figure.text(left / width, 1 - 0.3 / height, printable(title, 85), size=10)
    for key in keys:
        key.set_gid("")
    if keys:
        # A leading space, since some versions hide a label that starts with an underscore.
        spaced = [f" {label}" for label in labels]
        figure.legend(
            keys, spaced, loc="lower left", bbox_to_anchor=(0.45 / width, 0), ncols=columns
        )


def keyed(label: str) -> dict[str, Any]:
    """Arguments that put what is drawn into the legend."""
    return {"label": printable(label, 60), "gid": "keyed"}
