"""What a specification asks of the material itself."""

import re
from dataclasses import dataclass

from proctorlab import soils
from proctorlab.errors import InputError, quoted
from proctorlab.numerals import require_range
from proctorlab.sample.sieves import size_typed

_BAND = re.compile(
    r"(.+?) ?[:=] ?(\d{1,3}(?:\.\d+)?)(?: ?%? ?(?:[-–]|to) ?(\d{1,3}(?:\.\d+)?))? ?%?"
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Material:
    max_particle_mm: float | None = None
    min_fines_pct: float | None = None
    max_fines_pct: float | None = None
    max_liquid_limit: float | None = None
    min_plasticity_index: float | None = None
    max_plasticity_index: float | None = None
    groups: str = ""
    grading: str = ""

    def __post_init__(self) -> None:
        require_range("max_particle_mm", "The largest size in mm", self.max_particle_mm, 0.4, 2000)
        require_range("max_liquid_limit", "The liquid limit", self.max_liquid_limit, 10, 200)
        for what in ("fines_pct", "plasticity_index"):
            least, most = getattr(self, f"min_{what}"), getattr(self, f"max_{what}")
            require_range(f"max_{what}", "The upper limit", most, 0, 100)
            require_range(f"min_{what}", "The lower limit", least, 0, 100 if most is None else most)
        groups_in(self.groups)
        band_in(self.grading)


def band_in(text: str) -> list[tuple[float, float, float]]:
    """Size, and the least and most passing, from "3/4 in: 100; No. 4: 35-65"."""
    band = []
    for part in filter(None, map(str.strip, re.split(r"[;\n]|, ", text))):
        found = _BAND.fullmatch(part)
        least, most = (float(found[2]), float(found[3] or found[2])) if found else (1, 0)
        if not found or not least <= most <= 100 or not (found[3] or least in (0, 100)):
            raise InputError(
                f"{quoted(part)} is not a sieve with its range. Write the band like "
                '"3/4 in: 100; No. 4: 35-65; No. 200: 0-8".',
                field="grading",
            )
        try:
            band.append((size_typed(found[1]), least, most))
        except InputError as error:
            raise InputError(str(error), field="grading") from None
    return sorted(band, reverse=True)


def groups_in(text: str) -> list[str]:
    """USCS or AASHTO groups. "A-1" stands for both of its kinds."""
    groups = []
    for name in filter(None, re.split(r"(?i)[,;\s]+(?:(?:or|and)\s+)?", text.strip())):
        own = [g for g in soils.AASHTO if f"{g}-".casefold().startswith(f"{name}-".casefold())]
        if name.upper() in ("A", "A-") or not (own or re.fullmatch(r"(?i)\w\w(?:-\w\w)?", name)):
            raise InputError(
                f"{quoted(name)} is not a known group. Write GW, SP-SM or A-2-4.", field="groups"
            )
        try:
            groups += own or [soils.uscs_symbol(name)]
        except InputError as error:
            raise InputError(str(error), field="groups") from None
    return groups
