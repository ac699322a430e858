"""A sample's readings as they were recorded. Any of them may still be blank."""

from dataclasses import dataclass, fields

from proctorlab.errors import InputError
from proctorlab.findings import Finding
from proctorlab.numerals import require_positive, require_range
from proctorlab.sample.tins import Tin, require_gs, require_water
from proctorlab.units import require_density

MOST_LINES = 200
_MOST_LIMIT = 1500
"""Peat and bentonite hold many times their own mass of water."""


def _require_masses(record: "Sieve | Trial | Flask | Sample") -> None:
    for own in fields(record):
        if own.name.endswith(("_g", "_cm3")):
            may_be_nil = own.name in ("retained_g", "pan_g", "tare_g", "oversize_dry_g")
            what = "The mass" if own.name.endswith("_g") else "The volume"
            require_positive(own.name, what, getattr(record, own.name), or_zero=may_be_nil)


@dataclass(frozen=True, slots=True, kw_only=True)
class Sieve:
    """With no mass, it is a point that is taken as given, such as a hydrometer's."""

    size_mm: float
    retained_g: float | None = None
    passing_pct: float | None = None
    part_g: float | None = None
    """The dry mass of a part that was split off, and sieved from this sieve down."""
    part_of_g: float | None = None
    """What that part was taken from, if not all that passed the sieve above: it may be washed."""

    def __post_init__(self) -> None:
        require_range("size_mm", "The size in mm", self.size_mm, 0.0001, 1000)
        require_range("passing_pct", "The percentage passing", self.passing_pct, 0, 100)
        _require_masses(self)


@dataclass(frozen=True, slots=True, kw_only=True)
class Trial:
    """Of a limit: by the cup if it has blows, and by the cone if it has a penetration."""

    blows: float | None = None
    cone_mm: float | None = None
    second_cone_mm: float | None = None
    third_cone_mm: float | None = None
    tare_g: float | None = None
    wet_g: float | None = None
    dry_g: float | None = None
    water_pct: float | None = None

    def __post_init__(self) -> None:
        require_range("blows", "The number of blows", self.blows, 1, 200)
        for name in ("cone_mm", "second_cone_mm", "third_cone_mm"):
            require_range(name, "The penetration in mm", getattr(self, name), 3, 40)
        require_range("water_pct", "The water content", self.water_pct, 0, _MOST_LIMIT)
        _require_masses(self)
        if self.blows and self.drops_mm:
            raise InputError("A trial has blows or a penetration, not both.", field="blows")
        _ = self.water_content_pct  # Masses that cannot be are refused now.

    @property
    def drops_mm(self) -> list[float]:
        return list(filter(None, (self.cone_mm, self.second_cone_mm, self.third_cone_mm)))

    @property
    def water_content_pct(self) -> float | None:
        if self.tare_g is None or self.wet_g is None or self.dry_g is None:
            return self.water_pct
        return Tin(tare_g=self.tare_g, wet_g=self.wet_g, dry_g=self.dry_g).water_content_pct


@dataclass(frozen=True, slots=True, kw_only=True)
class Flask:
    flask_g: float | None = None
    volume_cm3: float | None = None
    soil_g: float | None = None
    with_soil_g: float | None = None
    with_water_g: float | None = None
    with_both_g: float | None = None
    temperature_C: float | None = None
    gs: float | None = None

    def __post_init__(self) -> None:
        _require_masses(self)
        require_range("temperature_C", "The temperature in °C", self.temperature_C, 4, 40)
        require_gs("gs", self.gs)


@dataclass(frozen=True, slots=True, kw_only=True)
class Shot:
    """A density on a control strip. With no passes, it is one of those that set the target."""

    passes: float | None = None
    dry_density_Mg_m3: float | None = None
    bulk_density_Mg_m3: float | None = None
    water_pct: float | None = None

    def __post_init__(self) -> None:
        require_range("passes", "The number of passes", self.passes, 0, 100)
        require_density("dry_density_Mg_m3", self.dry_density_Mg_m3)
        require_density("bulk_density_Mg_m3", self.bulk_density_Mg_m3)
        require_water("water_pct", self.water_pct)


@dataclass(frozen=True, slots=True, kw_only=True)
class Sample:
    """A result that is given stands if it has no readings, and is held against them if it has."""

    id: str = "Sample"
    details: tuple[tuple[str, str], ...] = ()
    source: str = ""
    findings: tuple[Finding, ...] = ()
    """What the reader had to say."""

    sieves: tuple[Sieve, ...] = ()
    cumulative: bool = False
    washed: bool = False
    british: bool = False
    """Whether its fractions part at 2 mm and 63 µm, whatever its sieves."""
    dry_mass_g: float | None = None
    moist_mass_g: float | None = None
    moist_water_pct: float | None = None
    washed_mass_g: float | None = None
    pan_g: float | None = None
    gravel_pct: float | None = None
    sand_pct: float | None = None
    fines_pct: float | None = None
    cu: float | None = None
    cc: float | None = None

    liquid: tuple[Trial, ...] = ()
    plastic: tuple[Trial, ...] = ()
    non_plastic: bool = False
    liquid_limit: float | None = None
    plastic_limit: float | None = None
    plasticity_index: float | None = None
    dried_liquid_limit: float | None = None
    """After drying in the oven, which tells an organic soil."""
    passing_425_pct: float | None = None

    flasks: tuple[Flask, ...] = ()
    gs: float | None = None
    gs_assumed: bool = False

    oversize_sieve_mm: float | None = None
    oversize_pct: float | None = None
    oversize_wet_g: float | None = None
    oversize_dry_g: float | None = None
    oversize_water_pct: float | None = None
    undersize_wet_g: float | None = None
    undersize_dry_g: float | None = None
    undersize_water_pct: float | None = None
    stones_dry_g: float | None = None
    stones_ssd_g: float | None = None
    stones_submerged_g: float | None = None
    stones_gs: float | None = None
    absorption_pct: float | None = None

    loose_g: float | None = None
    loose_cm3: float | None = None
    dense_g: float | None = None
    dense_cm3: float | None = None
    min_density_Mg_m3: float | None = None
    max_density_Mg_m3: float | None = None

    strip: tuple[Shot, ...] = ()
    density_unit: str = "Mg/m³"

    def __post_init__(self) -> None:
        _require_masses(self)
        for name in ("gravel_pct", "sand_pct", "fines_pct", "passing_425_pct", "oversize_pct"):
            require_range(name, "The percentage", getattr(self, name), 0, 100)
        for name in ("moist_water_pct", "oversize_water_pct", "undersize_water_pct"):
            require_water(name, getattr(self, name))
        for name in ("liquid_limit", "plastic_limit", "dried_liquid_limit"):
            require_range(name, "The limit", getattr(self, name), 5, _MOST_LIMIT)
        most = self.liquid_limit or _MOST_LIMIT
        require_range("plasticity_index", "The plasticity index", self.plasticity_index, 0, most)
        require_range("absorption_pct", "The absorption", self.absorption_pct, 0, 100)
        require_range("cu", "Cu", self.cu, 1, 1e6)
        require_positive("cc", "Cc", self.cc)
        require_range("oversize_sieve_mm", "The sieve in mm", self.oversize_sieve_mm, 0.4, 150)
        for name in ("gs", "stones_gs"):
            require_gs(name, getattr(self, name))
        for name in ("min_density_Mg_m3", "max_density_Mg_m3"):
            require_density(name, getattr(self, name))
        for name in ("sieves", "liquid", "plastic", "flasks", "strip"):
            if len(getattr(self, name)) > MOST_LINES:
                raise InputError(
                    f"A test may have at most {MOST_LINES} lines. If these are several samples, "
                    "add a Sample column to tell them apart.",
                    field=name,
                )

    def detail(self, name: str) -> str:
        return next((value for key, value in self.details if key == name), "")
