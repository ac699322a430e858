"""What an engineer has decided, and the diary of a day on site."""

import datetime
from dataclasses import dataclass
from typing import Literal

from proctorlab.field.readings import Readings
from proctorlab.field.records import FieldTest

DecisionKind = Literal["accepted", "voided", "acknowledged"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Decision:
    """A failure accepted, a test voided, or a curve's warnings acknowledged. None is a pass."""

    kind: DecisionKind
    who: str
    day: datetime.date
    reason: str


@dataclass(frozen=True, slots=True, kw_only=True)
class GaugeCount:
    """A gauge's standard counts at the start of a day, with what they are held against."""

    gauge: str = ""
    density: float | None = None
    moisture: float | None = None
    calibrated: datetime.date | None = None
    factory_density: float | None = None
    factory_moisture: float | None = None

    def as_test(self, day: datetime.date) -> FieldTest:
        """Counts are checked in one way, whether they come from a diary or a log."""
        figures = {
            "density_count": self.density,
            "moisture_count": self.moisture,
            "factory_density_count": self.factory_density,
            "factory_moisture_count": self.factory_moisture,
            "days_since_calibration": self.calibrated and max((day - self.calibrated).days, 0),
        }
        readings: Readings = {key: n for key, n in figures.items() if n}  # type: ignore[assignment]
        return FieldTest(id="", gauge=self.gauge, date=day, readings=readings)


@dataclass(frozen=True, slots=True, kw_only=True)
class Diary:
    day: datetime.date
    weather: str = ""
    technician: str = ""
    contractor: str = ""
    narrative: str = ""
    counts: tuple[GaugeCount, ...] = ()
