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
from matplotlib.ticker import MaxNLocator

from proctorlab.formats.output import suffix_of, write_file
from proctorlab.reports.text import printable

INK, MUTED, GRID, ACCENT = "#1c2430", "#667080", "#e3e6ea", "#1f4e79"
GOOD, CAUTION, BAD = "#1a7044", "#9a6200", "#b3261e"
SERIES = (ACCENT, "#b45f06", "#2e7d6b", "#7b3f98", "#a83250", "#5b6b1f", "#3b8fc4", "#6b5444")
MARKERS = "osD^vPX<>"

_FALLBACK_FONTS = ("Segoe UI", "Microsoft YaHei", "Nirmala UI", "PingFang SC", "Noto Sans CJK JP")
# matplotlib's settings and fonts are shared by the whole process.
_ONE_AT_A_TIME = threading.RLock()


@cache
def _style() -> Any:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return {
        "font.family": [
            "DejaVu Sans",
            *(f for f in _FALLBACK_FONTS if f in installed),
            "sans-serif",
        ],
        "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
        "font.size": 8.5,
        "text.parse_math": False,
        "text.usetex": False,
        "text.color": INK,
        "svg.fonttype": "none",
        "svg.hashsalt": "proctorlab",
        "axes.edgecolor": MUTED,
        "axes.labelcolor": INK,
        "axes.linewidth": 0.7,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.formatter.useoffset": False,
        "grid.color": GRID,
        "grid.linewidth": 0.6,
        "xtick.major.size": 0,
        "ytick.major.size": 0,
        "xtick.color": INK,
        "ytick.color": INK,
        "legend.fontsize": 7.5,
        "legend.frameon": False,
        "legend.handletextpad": 0.3,
    }


@contextmanager
def _styled() -> Iterator[None]:
    with _ONE_AT_A_TIME, matplotlib.rc_context(_style()), warnings.catch_warnings():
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
        with _styled():
            figure = Figure(figsize=self._inches)
            axes = figure.add_axes((0, 0, 1, 1))
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_locator(MaxNLocator(9, steps=[1, 2, 5, 10]))
            axes.set_title(printable(self._title, 95), loc="left", fontsize=10, y=1.015)
            self._draw(axes)
            _lay_out(figure, axes, top=0.42 if self._title else 0.08)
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


def _lay_out(figure: Figure, axes: Axes, top: float) -> None:
    """Put the legend under the axes, where it hides no data. Margins are in inches.

    matplotlib's own layout measures every label, which doubles the time of a long report.
    """
    width, height = figure.get_size_inches()
    drawn = (*axes.patches, *axes.collections, *axes.lines)
    keys = [artist for artist in drawn if artist.get_gid() == "keyed"]
    labels = [str(key.get_label()) for key in keys]
    columns = max(int((width - 0.6) / (0.5 + 0.06 * max(map(len, labels), default=1))), 1)
    below = 0.16 * math.ceil(len(keys) / columns) + 0.08
    left, bottom = 0.66, below + 0.42
    axes.set_position((left / width, bottom / height, 1 - 0.8 / width, 1 - (bottom + top) / height))
    axes.xaxis.set_label_coords(0.55, (below + 0.17) / height, figure.transFigure)
    axes.yaxis.set_label_coords(0.17 / width, (1 + bottom / height) / 2, figure.transFigure)
    for key in keys:
        key.set_gid("")
    if keys:
        # A leading space, since some versions hide a label that starts with an underscore.
        spaced = [f" {label}" for label in labels]
        figure.legend(
            keys, spaced, loc="lower left", bbox_to_anchor=(0.55 / width, 0), ncols=columns
        )


def keyed(label: str) -> dict[str, Any]:
    """Arguments that put what is drawn into the legend."""
    return {"label": printable(label, 60), "gid": "keyed"}
