"""Correction for particles too large for the mould (ASTM D4718; AASHTO T 99 and T 180, Annex A).

The equations are 3-6 and 3-7 of UFC 3-220-20.
"""

from dataclasses import dataclass, replace

from proctorlab.errors import InputError, listed
from proctorlab.findings import Finding
from proctorlab.numerals import require_range
from proctorlab.sample.tins import require_gs, require_water

NEEDED_ABOVE_PCT = 5.0
ASSUMED_GS = 2.60
ASSUMED_WATER_PCT = 2.0
_SAME_SIEVE = 1.1
"""Sieves within this ratio are one, as 19 and 20 mm are."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Oversize:
    """The fraction retained on a sieve, as a share of the whole dry mass."""

    retained_pct: float
    gs: float | None = None
    """Bulk specific gravity, oven-dry. 2.60 is assumed without it."""
    water_content_pct: float | None = None
    """2 % is assumed without it."""
    sieve_mm: float | None = None

    def __post_init__(self) -> None:
        require_range("retained_pct", "The oversize in percent", self.retained_pct, 0, 99)
        require_gs("oversize_gs", self.gs)
        require_water("oversize_water_pct", self.water_content_pct)
        require_range("sieve_mm", "The sieve in mm", self.sieve_mm, 0.4, 150)

    @property
    def used_gs(self) -> float:
        return ASSUMED_GS if self.gs is None else self.gs

    @property
    def used_water_pct(self) -> float:
        return ASSUMED_WATER_PCT if self.water_content_pct is None else self.water_content_pct

    @property
    def limit_pct(self) -> float:
        """D4718 holds to 40 % on the 4.75 mm sieve and 30 % on the 19 mm."""
        return 30.0 if self.sieve_mm is not None and self.sieve_mm > 9.6 else 40.0

    @property
    def within_limit(self) -> bool:
        return self.retained_pct <= self.limit_pct

    def was_in_the_mould(self, method_sieve_mm: float | None) -> bool:
        """Whether the method's specimens already hold some of it, so that it would count twice."""
        return bool(
            self.sieve_mm and method_sieve_mm and self.sieve_mm < method_sieve_mm / _SAME_SIEVE
        )

    def is_coarser_than(self, method_sieve_mm: float | None) -> bool:
        return bool(
            self.sieve_mm and method_sieve_mm and self.sieve_mm > method_sieve_mm * _SAME_SIEVE
        )

    def can_be_corrected_for(self, method_sieve_mm: float | None) -> bool:
        return self.within_limit and not self.was_in_the_mould(method_sieve_mm)

    def sieve_findings(self, method_sieve_mm: float | None) -> list[Finding]:
        own, theirs = self.sieve_mm, method_sieve_mm
        if not (self.was_in_the_mould(theirs) or self.is_coarser_than(theirs)):
            return []
        effect = (
            "Its specimens already hold some of these stones, so no corrected value is given"
            if self.was_in_the_mould(theirs)
            else "The correction leaves out the stones between the two, and is too small"
        )
        message = (
            f"The oversize is on {own:g} mm, but the curve's method removes what is over "
            f"{theirs:g} mm. {effect}. Give the share retained on {theirs:g} mm."
        )
        return [Finding("oversize-sieve", "warning", message)]

    def completed_by(self, sample: "Oversize | None", sieve_mm: float | None) -> "Oversize":
        """With what it lacks taken from the laboratory's sample and the method's sieve."""
        return replace(
            self,
            gs=self.gs or (sample.gs if sample else None),
            sieve_mm=self.sieve_mm or (sample.sieve_mm if sample else None) or sieve_mm,
        )

    def to_whole(self, fine_density: float, fine_water_pct: float) -> tuple[float, float]:
        """Dry density and water content of the whole soil, from those of its fine fraction."""
        coarse = self.retained_pct / 100
        return (
            1 / ((1 - coarse) / fine_density + coarse / self.used_gs),
            (1 - coarse) * fine_water_pct + coarse * self.used_water_pct,
        )

    def to_fine(self, whole_density: float, whole_water_pct: float) -> tuple[float, float]:
        """Dry density and water content of the fine fraction, from those of the whole soil."""
        coarse = self.retained_pct / 100
        room = 1 - whole_density * coarse / self.used_gs
        water = (whole_water_pct - coarse * self.used_water_pct) / (1 - coarse)
        if room <= 0 or water < 0:
            raise InputError(
                f"{self.retained_pct:g} % oversize would hold more than all of the soil's "
                f"{'volume' if room <= 0 else 'water'}. Check the oversize figures.",
                field="retained_pct",
            )
        return whole_density * (1 - coarse) / room, water

    def findings(self) -> list[Finding]:
        """Whether the correction holds, and what it rests on."""
        share = f"{self.retained_pct:.3g} % oversize"
        if not self.within_limit:
            message = (
                f"{share} is beyond the {self.limit_pct:g} % up to which the correction holds: "
                "the stones touch, and the fines no longer fill the space between them. No "
                "corrected value is given. Use a larger mould or a test fill."
            )
            return [Finding("oversize-limit", "warning", message)]
        if self.retained_pct <= NEEDED_ABOVE_PCT and self.gs is None:
            message = (
                f"{share} needs no correction: it is required above {NEEDED_ABOVE_PCT:g} %. The "
                f"one shown assumes Gs {ASSUMED_GS:.2f} and {self.used_water_pct:g} % water."
            )
            return [Finding("oversize-assumed", "note", message)]
        found = []
        if self.sieve_mm is None and self.retained_pct > 30:
            message = (
                f"With {share} the correction holds for the 4.75 mm sieve (to 40 %) but not the "
                "19 mm (to 30 %). State the sieve or the method."
            )
            found.append(Finding("oversize-limit", "warning", message))
        assumed = [f"a specific gravity of {ASSUMED_GS:.2f}"] * (self.gs is None)
        assumed += [f"{ASSUMED_WATER_PCT:g} % water"] * (self.water_content_pct is None)
        if assumed:
            message = f"The correction for {share} assumes {listed(assumed)} for the stones."
            found.append(Finding("oversize-assumed", "note", message))
        return found
