"""The plane of water content and dry density, on which every compaction chart is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes

from proctorlab import phase
from proctorlab.lab.curve import Curve
from proctorlab.reports.colours import INK, MUTED
from proctorlab.reports.curve_words import density_name
from proctorlab.reports.dialect import Dialect
from proctorlab.reports.figure import keyed
from proctorlab.units import Unit

# A frame fitted tightly to the points would make a flat curve look sharp.
_LEAST_WATER_SPAN_PCT = 12.0
_LEAST_DENSITY_SPAN_MG_M3 = 0.28
_LEAST_SPAN_PER_POINT_MG_M3 = 0.012
_FARTHEST_TO_ZAV_PCT = 14.0


@dataclass(frozen=True, slots=True)
class Plane:
    axes: Axes
    unit: Unit
    dry_pct: float
    wet_pct: float

    @classmethod
    def around(
        cls, axes: Axes, unit: Unit, waters: Sequence[float], densities: Sequence[float], gs: float
    ) -> "Plane":
        """Frame these points, and reach out far enough to show the zero air voids line."""
        low, high = min(densities), max(densities)
        dry, wet = max(min(waters) - 2, 0), max(waters) + 2
        wet = min(max(wet, phase.water_at_saturation(low, gs) + 1), wet + _FARTHEST_TO_ZAV_PCT)
        dry = max(dry - max(_LEAST_WATER_SPAN_PCT - (wet - dry), 0) / 2, 0)
        wet = max(wet, dry + _LEAST_WATER_SPAN_PCT)
        span = max(
            (high - low) * 1.4,
            _LEAST_DENSITY_SPAN_MG_M3,
            min(wet - dry, 40) * _LEAST_SPAN_PER_POINT_MG_M3,
        )
        spare = span - (high - low)
        axes.set_xlim(dry, wet)
        axes.set_ylim(unit.from_inner(low - spare * 0.55), unit.from_inner(high + spare * 0.45))
        axes.set_xlabel(Dialect(unit.us).words("Water content (%)"))
        axes.set_ylabel(f"Dry {density_name(unit)} ({unit.symbol})")
        return cls(axes, unit, dry, wet)

    def plot(self, waters: Sequence[float], densities: Sequence[float], **style: object) -> None:
        self.axes.plot(waters, [self.unit.from_inner(d) for d in densities], **style)  # type: ignore[arg-type]

    def _across(self) -> list[float]:
        return [self.dry_pct + (self.wet_pct - self.dry_pct) * i / 40 for i in range(41)]

    def zero_air_voids(self, gs: float, gs_text: str) -> None:
        waters = self._across()
        densities = [phase.density_at_saturation(water, gs) for water in waters]
        self.plot(waters, densities, color=INK, lw=0.9, **keyed(f"Zero air voids, Gs {gs_text}"))

    def saturation_line(self, gs: float, saturation_pct: float) -> None:
        waters = self._across()
        densities = [phase.density_at_saturation(water, gs, saturation_pct) for water in waters]
        self._guide(waters, densities, f"S = {saturation_pct:g} %", (0, (5, 2.5)))

    def air_voids_line(self, gs: float, air_voids_pct: float) -> None:
        waters = self._across()
        densities = [phase.density_at_air_voids(water, gs, air_voids_pct) for water in waters]
        self._guide(waters, densities, f"{air_voids_pct:g} % air", (0, (1.5, 2)))

    def _guide(
        self, waters: list[float], densities: list[float], label: str, dashes: object
    ) -> None:
        """A light line, named where it leaves the frame."""
        self.plot(waters, densities, color=MUTED, lw=0.8, ls=dashes)
        bottom, top = self.axes.get_ylim()
        floor = bottom + (top - bottom) * (0.03 if "air" in label else 0.09)
        shown = [
            (w, y)
            for w, d in zip(waters, densities, strict=True)
            if floor < (y := self.unit.from_inner(d)) < top
        ]
        if len(shown) > 1:
            box = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
            water, height = shown[-1 if shown[-1][0] < waters[-3] else -min(4, len(shown))]
            self.axes.text(
                water,
                height,
                label,
                color=MUTED,
                size=7,
                ha="center",
                va="center",
                bbox=box,
                clip_on=True,
            )

    def region(
        self,
        dry: float,
        wet: float,
        least: float,
        gs: float,
        saturation_pct: float,
        most: float | None = None,
        least_saturation_pct: float | None = None,
        **style: Any,
    ) -> None:
        """Fill between two water contents, from a density up to a line of saturation or `most`."""
        wet = min(wet, phase.water_at_saturation(least, gs, saturation_pct))
        if wet > dry:
            waters = [dry + (wet - dry) * i / 20 for i in range(21)]
            tops = [phase.density_at_saturation(water, gs, saturation_pct) for water in waters]
            tops = [min(top, most or top) for top in tops]
            floors = [
                min(max(least, phase.density_at_saturation(water, gs, least_saturation_pct)), top)
                if least_saturation_pct
                else least
                for water, top in zip(waters, tops, strict=True)
            ]
            edge = [self.unit.from_inner(density) for density in (*tops, *floors[::-1])]
            self.axes.fill([*waters, *waters[::-1]], edge, **style)

    def curve(self, curve: Curve, **style: object) -> None:
        if curve.shape is not None:
            waters, densities = curve.shape.samples()
            self.plot(waters, densities, **style)
