"""What every check looks at, and what it hands back."""

from dataclasses import dataclass
from typing import Literal

from proctorlab.errors import listed
from proctorlab.findings import Finding, Severity
from proctorlab.lab.fits import Shape
from proctorlab.lab.methods import Effort
from proctorlab.lab.records import CompactionTest, Peak
from proctorlab.lab.specimens import Point
from proctorlab.units import Unit

Rules = Literal["general", "scs"]

Outcome = list[Finding] | str
"""A check's findings or, where it could not be made, what it needs."""

NEEDS_PEAK = "needs a peak"


@dataclass(slots=True)
class Subject:
    test: CompactionTest
    points: list[Point]
    """The points in use, driest first."""
    waters: list[float]
    densities: list[float]
    """With `waters`, the same points after replicates are averaged."""
    shape: Shape | None
    fitted: Peak | None
    peak: Peak | None
    """The fitted peak, unless one was set by hand."""
    gs: float
    unit: Unit
    rules: Rules
    parabola: Shape | None = None
    """By least squares, where there are three points."""
    optimum_range: tuple[float, float] | None = None

    @property
    def effort(self) -> Effort | None:
        return self.test.method.effort if self.test.method else None

    def grade(self, serious: bool) -> Severity:
        """The SCS rules make a warning of every departure; the general ones only if serious."""
        return "warning" if serious or self.rules == "scs" else "note"

    def show(self, peak: Peak) -> str:
        density = self.unit.show(peak.max_dry_density_Mg_m3)
        return f"{density} at {peak.optimum_water_content_pct:.1f} %"

    def point_near(self, water_pct: float) -> Point:
        return min(self.points, key=lambda point: abs(point.water_content_pct - water_pct))


def labels_of(points: list[Point]) -> tuple[str, ...]:
    return tuple(point.label for point in points)


def name_points(points: list[Point]) -> str:
    """`point 3 (w 12.1 %)`, or `points 3 (w 12.1 %) and 4 (w 14.0 %)`."""
    names = [f"{point.label} (w {point.water_content_pct:.1f} %)" for point in points]
    return f"point{'s' if len(names) > 1 else ''} {listed(names)}"
