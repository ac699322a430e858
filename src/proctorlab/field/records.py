"""A field test as it was recorded, and the curve that it is judged against."""

import datetime
import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from proctorlab.errors import InputError
from proctorlab.field.readings import Readings, TestMethod
from proctorlab.field.statements import Statements
from proctorlab.findings import Finding
from proctorlab.lab.curve import Curve
from proctorlab.lab.methods import Method
from proctorlab.lab.oversize import Oversize
from proctorlab.lab.records import UNKNOWN_SOIL, Soil
from proctorlab.sample.records import Sample
from proctorlab.sample.tins import require_water
from proctorlab.units import require_density

if TYPE_CHECKING:
    from proctorlab.sample.results import SampleResult

TARGET = " target"
"""Ends the name of a sample's target, where a curve has the sample's own."""
_STRIP = Method(name="control strip", effort="other")
_INDEX = Method(name="index densities", effort="vibratory")


@dataclass(frozen=True, slots=True, kw_only=True)
class Reference:
    """The laboratory's values for a soil: a whole curve, or just its peak."""

    id: str = ""
    max_dry_density_Mg_m3: float | None
    """None for a curve that has no usable peak."""
    optimum_water_content_pct: float | None = None
    min_dry_density_Mg_m3: float | None = None
    """With the maximum, gives relative density."""
    corrected_max_dry_density_Mg_m3: float | None = None
    corrected_optimum_water_content_pct: float | None = None
    """The laboratory's own figures for the whole soil, which outrank our correction."""
    soil: Soil = UNKNOWN_SOIL
    method: Method | None = None
    curve: Curve | None = None
    laboratory: str = ""
    """Another laboratory, if the peak is theirs and we have not reviewed its points."""
    sample: Sample | None = None
    """The control strip or the index densities, where those stand for a curve."""

    def __post_init__(self) -> None:
        most, least = self.max_dry_density_Mg_m3, self.min_dry_density_Mg_m3
        require_density("max_dry_density_Mg_m3", most)
        require_density("min_dry_density_Mg_m3", least)
        require_water("optimum_water_content_pct", self.optimum_water_content_pct)
        require_density("corrected_max_dry_density_Mg_m3", self.corrected_max_dry_density_Mg_m3)
        if most is not None and least is not None and least >= most:
            raise InputError(
                "The minimum dry density must be under the maximum.", field="min_dry_density_Mg_m3"
            )

    @classmethod
    def of(cls, curve: Curve) -> "Reference":
        """An invalid curve gives a reference that can judge nothing."""
        usable, outside = curve.status != "invalid", curve.test.outside
        whole = outside.corrected if outside and usable else None
        return cls(
            id=curve.id,
            max_dry_density_Mg_m3=curve.max_dry_density_Mg_m3 if usable else None,
            optimum_water_content_pct=curve.optimum_water_content_pct if usable else None,
            corrected_max_dry_density_Mg_m3=whole.max_dry_density_Mg_m3 if whole else None,
            corrected_optimum_water_content_pct=whole.optimum_water_content_pct if whole else None,
            laboratory=outside.laboratory if outside else "",
            soil=curve.test.soil,
            method=curve.test.method,
            curve=curve,
        )

    @classmethod
    def of_sample(cls, result: "SampleResult") -> "Reference | None":
        """Its control strip's target, or else its index densities. None if it has neither."""
        if result.strip:
            most, least, method = result.strip.target_Mg_m3, None, _STRIP
        elif result.max_density_Mg_m3:
            most, least, method = result.max_density_Mg_m3, result.min_density_Mg_m3, _INDEX
        else:
            return None
        return cls(
            id=result.id,
            max_dry_density_Mg_m3=most if result.status != "invalid" else None,
            min_dry_density_Mg_m3=least,
            soil=Soil(gs=result.gs, uscs=result.uscs.symbol),
            method=method,
            sample=result.sample,
        )


def essence_of_curve(reference: Reference) -> tuple[object, ...]:
    """Equal for two copies of a curve that would judge alike."""
    figures = (reference.max_dry_density_Mg_m3, 3), (reference.optimum_water_content_pct, 1)
    stones = reference.soil.oversize
    return (
        *(value and round(value, places) for value, places in figures),
        reference.method and reference.method.effort,
        reference.soil.gs,
        stones and (stones.retained_pct, stones.gs, stones.water_content_pct),
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Place:
    """Where a test was made. Station, offset and coordinates are in the job's own unit."""

    location: str = ""
    station: str = ""
    offset: str = ""
    easting: float | None = None
    northing: float | None = None
    elevation: str = ""
    lift: str = ""
    depth: str = ""

    def along(self) -> float | None:
        """The station, as a distance."""
        found = re.fullmatch(r"\D*?(\d{1,6})(?:\+(\d{2,3}))?([.,]\d+)?\s*\w{0,2}", self.station)
        return (
            float(found[1] + (found[2] or "") + (found[3] or "").replace(",", "."))
            if found
            else None
        )

    def lift_number(self) -> int | None:
        """From "3", "L3" or "3rd lift"; but not from a thickness, a level or a run of lifts."""
        found = re.fullmatch(
            r"(?i)(?:lift|layer|l)?\W*?(?:no\W*)?(\d{1,3})(?:st|nd|rd|th)?(?: lift| layer)?",
            self.lift,
        )
        return int(found[1]) if found and "-" not in self.lift[:1] else None

    def on_plan(self) -> tuple[str, float, float] | None:
        """Coordinates, or else station and offset (left is positive), with which of the two."""
        if self.easting is not None and self.northing is not None:
            return "coordinates", self.easting, self.northing
        if (along := self.along()) is None:
            return None
        offset = re.search(r"-?\d{1,6}([.,]\d+)?", self.offset)
        across = float(offset[0].replace(",", ".")) if offset else 0.0
        return "stations", along, across if re.search(r"(?i)(?<![a-z])l", self.offset) else -across

    def __str__(self) -> str:
        parts = [
            self.location,
            self.station and f"sta {self.station}",
            self.offset and f"offset {self.offset}",
        ]
        if self.easting is not None and self.northing is not None:
            parts.append(f"E {self.easting:.10g} N {self.northing:.10g}")
        parts += [
            self.lift and f"lift {self.lift}",
            self.elevation and f"el {self.elevation}",
            self.depth and f"depth {self.depth}",
        ]
        return ", ".join(filter(None, parts))


def soil_over(reference: Reference | None, own: Soil | None) -> Soil:
    """The curve's soil; the log's `own` supplies a Gs or a group that the curve lacks."""
    if reference is None or own is None:
        return reference.soil if reference else own or UNKNOWN_SOIL
    known = reference.soil
    better = own.gs is not None and (
        known.gs is None or (own.gs_measured and not known.gs_measured)
    )
    source = own if better else known
    return replace(known, gs=source.gs, gs_assumed=source.gs_assumed, uscs=known.uscs or own.uscs)


NOWHERE = Place()
UNNAMED = "?"
"""In `may_retest`: the line says that it is a retest, but not of what."""


@dataclass(frozen=True, slots=True, kw_only=True)
class FieldTest:
    id: str
    readings: Readings
    method: TestMethod | None = None
    """Taken from the readings if it is not given."""
    date: datetime.date | None = None
    place: Place = NOWHERE
    technician: str = ""
    curve: str = ""
    """The id of its reference; needed only where there are several."""
    zone: str = ""
    lot: str = ""
    retest_of: str = ""
    gauge: str = ""
    plant: str = ""
    oversize: Oversize | None = None
    soil: Soil | None = None
    """What the log says of the fill."""
    reference: Reference | None = None
    """A peak for this test, used when the job gives none."""
    min_compaction_pct: float | None = None
    """A requirement for this test, used when the specification has none."""
    water_limits_pct: tuple[float, float] | None = None
    """Likewise, in points from optimum."""
    stated_compaction_pct: float | None = None
    stated_from_optimum_pct: float | None = None
    stated_air_voids_pct: float | None = None
    stated_verdict: str | None = None
    """The log's own results, to be checked."""
    findings: tuple[Finding, ...] = ()
    """What the reader had to say, and what it did not understand."""
    stated: Statements = ()
    """All that the file says of the test's terms, each with where it stood."""
    material: str = ""
    """The soil, in the log's words."""
    remarks: str = ""
    kept: tuple[tuple[str, str], ...] = ()
    """The heading and text of each cell on its line that no result rests on."""
    retested_by: str = ""
    may_retest: str = ""
    """A test that its name hints at, as 2A does at 2. The link then needs the same place."""
    filled: tuple[str, ...] = ()
    """The fields above that were filled in from `stated`. To empty one withdraws those terms."""
    origin: str = ""
    line: int = 0
    """The file and sheet that it was read from, and its row or column there."""

    def soil_with(self, reference: Reference | None) -> Soil:
        return soil_over(reference, self.soil)

    @property
    def is_void(self) -> bool:
        return any(finding.code == "void" for finding in self.findings)
