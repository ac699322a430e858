"""A compaction test as it was recorded, before any calculation."""

from dataclasses import dataclass
from datetime import date

from proctorlab import soils
from proctorlab.errors import InputError
from proctorlab.findings import Finding
from proctorlab.lab.equipment import Equipment
from proctorlab.lab.fits import FitName
from proctorlab.lab.methods import Method
from proctorlab.lab.oversize import Oversize
from proctorlab.lab.specimens import Specimen
from proctorlab.numerals import require_range
from proctorlab.sample.records import Sample
from proctorlab.sample.tins import require_gs, require_water
from proctorlab.units import require_density

MOST_POINTS = 200


def check_point_count(count: int) -> None:
    if count > MOST_POINTS:
        raise InputError(
            f"There are {count} points; a curve may have at most {MOST_POINTS}. If these are "
            "several tests, add a Sample column to tell them apart.",
            field="specimens",
        )


@dataclass(frozen=True, slots=True, kw_only=True)
class Peak:
    max_dry_density_Mg_m3: float
    optimum_water_content_pct: float

    def __post_init__(self) -> None:
        require_density("max_dry_density_Mg_m3", self.max_dry_density_Mg_m3)
        require_water("optimum_water_content_pct", self.optimum_water_content_pct)


@dataclass(frozen=True, slots=True, kw_only=True)
class Soil:
    """What is known of the soil. Each item lets the review check more."""

    gs: float | None = None
    gs_assumed: bool = False
    """Whether `gs` was assumed rather than measured."""
    uscs: str | None = None
    aashto: str | None = None
    liquid_limit: float | None = None
    plasticity_index: float | None = None
    fines_pct: float | None = None
    """Passing 0.075 mm."""
    oversize: Oversize | None = None

    def __post_init__(self) -> None:
        require_gs("gs", self.gs)
        require_range("liquid_limit", "The liquid limit", self.liquid_limit, 5, 900)
        most = self.liquid_limit or 900
        require_range("plasticity_index", "The plasticity index", self.plasticity_index, 0, most)
        require_range("fines_pct", "The percentage of fines", self.fines_pct, 0, 100)
        if self.uscs is not None:
            object.__setattr__(self, "uscs", soils.uscs_symbol(self.uscs))
        if self.aashto is not None:
            object.__setattr__(self, "aashto", soils.aashto_symbol(self.aashto))

    @property
    def used_gs(self) -> float:
        return soils.assumed_gs(self.uscs) if self.gs is None else self.gs

    @property
    def gs_measured(self) -> bool:
        return self.gs is not None and not self.gs_assumed

    @property
    def gs_text(self) -> str:
        return f"{self.used_gs:.2f}{'' if self.gs_measured else ' (assumed)'}"


UNKNOWN_SOIL = Soil()


@dataclass(frozen=True, slots=True, kw_only=True)
class OutsideResult:
    """What another laboratory reported of a test whose readings we do not have."""

    laboratory: str
    peak: Peak
    corrected: Peak | None = None
    """Their peak for the whole soil, with the oversize."""
    report_number: str = ""
    report_date: date | None = None

    def __post_init__(self) -> None:
        if not self.laboratory.strip():
            raise InputError("Name the laboratory that made the test.", field="laboratory")


@dataclass(frozen=True, slots=True, kw_only=True)
class CompactionTest:
    """The readings of one test, and the engineer's choices about its curve."""

    id: str = "Test"
    specimens: tuple[Specimen, ...]
    method: Method | None = None
    soil: Soil = UNKNOWN_SOIL
    equipment: Equipment | None = None
    reported: Peak | None = None
    """The peak that the laboratory gave, to be compared with ours."""
    fit: FitName = "smooth"
    hand_peak: Peak | None = None
    hand_peak_reason: str = ""
    density_unit: str = "Mg/m³"
    """The unit for messages, charts and reports."""
    density_step: float | None = None
    water_step: float | None = None
    """Steps to round the peak to, in `density_unit` and percent, in place of the method's."""
    details: tuple[tuple[str, str], ...] = ()
    """Pairs such as ("project", "Ring road"), for the report. A test from an AGS file also has its
    laboratory's record here, under the format's headings, such as CMPG_DEV."""
    source: str = ""
    columns: tuple[tuple[str, str], ...] = ()
    """Each column of the source, and how it was understood."""
    findings: tuple[Finding, ...] = ()
    """What the reader had to say. An invalid one means that the test could not be read."""
    outside: OutsideResult | None = None
    """In place of specimens."""
    sample: Sample | None = None
    """Its sample's other tests, which fill in what `soil` leaves blank."""
    reported_mdd_Mg_m3: float | None = None
    """In place of `reported`, where the laboratory's maximum was found without its optimum."""

    def __post_init__(self) -> None:
        if self.outside and self.specimens:
            raise InputError(
                "Give specimens or another laboratory's peak, not both.", field="outside"
            )
        check_point_count(len(self.specimens))
        require_range("density_step", "The step for density", self.density_step, 0.0001, 100)
        require_range("water_step", "The step for water content", self.water_step, 0.01, 1)

    def detail(self, name: str) -> str:
        return next((value for key, value in self.details if key == name), "")
