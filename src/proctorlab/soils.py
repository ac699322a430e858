"""What is usual for each soil group at standard effort."""

import re
from dataclasses import dataclass

from proctorlab.errors import InputError, quoted
from proctorlab.units import PCF

SCS = "USDA SCS, Soil Mechanics Training Series, Module 5 Part E (1988)"
_KREBS = "Krebs and Walker (1971)"
_NAVFAC = "after NAVFAC DM 7.2 (1986); not confirmed against the manual"


@dataclass(frozen=True, slots=True)
class Typical:
    mdd_pcf: tuple[float, float]
    omc_pct: tuple[float, float]
    source: str

    @property
    def mdd_Mg_m3(self) -> tuple[float, float]:
        return self.mdd_pcf[0] * PCF, self.mdd_pcf[1] * PCF

    @property
    def confirmed(self) -> bool:
        return self.source != _NAVFAC

    def excess(self, mdd_Mg_m3: float, omc_pct: float) -> tuple[float, float]:
        """How far a peak lies outside the ranges, in Mg/m³ and points. Zero inside."""
        (light, dense), (dry, wet) = self.mdd_Mg_m3, self.omc_pct
        return max(light - mdd_Mg_m3, mdd_Mg_m3 - dense, 0), max(dry - omc_pct, omc_pct - wet, 0)


ANY_SOIL = Typical((60, 145), (5, 35), SCS)

USCS = {
    "GW": Typical((125, 135), (8, 11), _NAVFAC),
    "GP": Typical((115, 125), (11, 14), _NAVFAC),
    "GM": Typical((120, 135), (8, 12), _NAVFAC),
    "GC": Typical((115, 130), (9, 14), _NAVFAC),
    "SW": Typical((110, 130), (9, 16), _NAVFAC),
    "SP": Typical((100, 120), (12, 21), _NAVFAC),
    "SM": Typical((110, 125), (8, 16), SCS),
    "SC-SM": Typical((110, 130), (11, 15), _NAVFAC),
    "SC": Typical((105, 125), (11, 19), SCS),
    "ML": Typical((95, 120), (12, 22), SCS),
    "CL-ML": Typical((100, 120), (12, 22), _NAVFAC),
    "CL": Typical((95, 120), (12, 24), SCS),
    "OL": Typical((80, 100), (21, 33), SCS),
    "MH": Typical((70, 95), (22, 40), SCS),
    "CH": Typical((70, 100), (20, 40), SCS),
    "OH": Typical((65, 100), (21, 45), SCS),
}

AASHTO = {
    **dict.fromkeys(("A-1-a", "A-1-b"), Typical((115, 142), (7, 15), _KREBS)),
    **dict.fromkeys(("A-2-4", "A-2-5", "A-2-6", "A-2-7"), Typical((110, 135), (9, 18), _KREBS)),
    "A-3": Typical((110, 115), (9, 15), _KREBS),
    "A-4": Typical((95, 130), (10, 20), _KREBS),
    "A-5": Typical((85, 100), (20, 35), _KREBS),
    "A-6": Typical((95, 120), (10, 30), _KREBS),
    "A-7-5": Typical((85, 100), (20, 35), _KREBS),
    "A-7-6": Typical((90, 115), (15, 30), _KREBS),
}

# Source: SCS.
TYPICAL_GS = {"sand or gravel": 2.66, "silt": 2.68, "clay": 2.70}
GREATEST_ORDINARY_GS = 2.80
GREATEST_IRON_RICH_GS = 3.3

_SYMBOL = "(?:[GS][WPMC]|[MCO][LH]|PT)"
_USCS_PATTERN = re.compile(rf"({_SYMBOL})(?:\s*[-/–]\s*({_SYMBOL}))?")
_PREFERRED_ORDER = {"ML-CL": "CL-ML", "SM-SC": "SC-SM", "GM-GC": "GC-GM"}


def uscs_symbol(text: str) -> str:
    """The standard form of a USCS symbol: `cl`, `SP-SM` or `Lean clay (CL)`."""
    match = _USCS_PATTERN.fullmatch(text.strip().upper()) or re.search(
        rf"\b{_USCS_PATTERN.pattern}\b", text
    )
    if match is None:
        raise InputError(
            f"{quoted(text)} is not a USCS group. Use a symbol such as CL, SM or GW-GC.",
            field="uscs",
        )
    symbol = "-".join(part for part in match.groups() if part)
    return _PREFERRED_ORDER.get(symbol, symbol)


def uscs_symbol_or_none(text: str) -> str | None:
    try:
        return uscs_symbol(text)
    except InputError:
        return None


def aashto_symbol(text: str) -> str:
    """The standard form of an AASHTO group. A group index in brackets is left off."""
    wanted = re.sub(r"\(.*|[\s\-–]", "", text).casefold()
    for symbol in AASHTO:
        if symbol.replace("-", "").casefold() == wanted:
            return symbol
    raise InputError(
        f"{quoted(text)} is not an AASHTO group. Use one such as A-2-4, A-6 or A-7-6.",
        field="aashto",
    )


def typical_of(uscs: str) -> Typical | None:
    """A dual symbol with no row of its own takes that of its first part. Peat has none."""
    return USCS.get(uscs) or USCS.get(uscs[:2])


def is_fine_grained(uscs: str | None) -> bool:
    return uscs is not None and uscs[0] in "MCO"


def is_clean_coarse(uscs: str | None) -> bool:
    """Sand or gravel with at most 12 % fines, which drains as it is compacted."""
    return uscs is not None and uscs[:2] in ("GW", "GP", "SW", "SP")


def assumed_gs(uscs: str | None) -> float:
    """The Gs to assume when none was measured."""
    if uscs is not None and uscs[0] in "GS":
        return TYPICAL_GS["sand or gravel"]
    return TYPICAL_GS["silt" if uscs is not None and uscs[0] == "M" else "clay"]


def groups_holding(table: dict[str, Typical], mdd_Mg_m3: float, omc_pct: float) -> list[str]:
    """The groups whose confirmed ranges hold this peak."""
    return [
        group
        for group, typical in table.items()
        if typical.confirmed and not any(typical.excess(mdd_Mg_m3, omc_pct))
    ]
