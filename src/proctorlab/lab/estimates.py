"""MDD and OMC from Atterberg limits (USDA SCS, Module 5 Part E, 1988)."""

from dataclasses import dataclass

from proctorlab.lab.methods import Effort
from proctorlab.units import PCF

LEAST_LIQUID_LIMIT, GREATEST_LIQUID_LIMIT = 30.0, 100.0
LEAST_PLASTICITY_INDEX = 7.0
LEAST_FINES_PCT = 70.0

# Nine in ten of 82 published standard-effort soils lay about this close to the estimate.
USUAL_DENSITY_ERROR = 8 * PCF
USUAL_WATER_ERROR_PCT = 3.0


@dataclass(frozen=True, slots=True)
class Correlation:
    """Each triple is a constant, and the multipliers of LL and of PI."""

    source: str
    mdd_pcf: tuple[float, float, float]
    omc_pct: tuple[float, float, float]

    def estimate(self, liquid_limit: float, plasticity_index: float) -> tuple[float, float]:
        """MDD in Mg/m³ and OMC in percent."""
        mdd, omc = (
            constant + per_ll * liquid_limit + per_pi * plasticity_index
            for constant, per_ll, per_pi in (self.mdd_pcf, self.omc_pct)
        )
        return mdd * PCF, omc


CORRELATIONS: dict[Effort, Correlation] = {
    "standard": Correlation("Navy DM-7", (130.3, -0.82, 0.30), (6.77, 0.43, -0.21)),
    "modified": Correlation("SCS Fort Worth", (138.2, -0.80, 0.63), (5.10, 0.33, -0.27)),
}
RANGE_OF_USE = (
    f"fine-grained soil with LL {LEAST_LIQUID_LIMIT:g} to {GREATEST_LIQUID_LIMIT:g} and PI of "
    f"{LEAST_PLASTICITY_INDEX:g} or more"
)


def in_range(liquid_limit: float, plasticity_index: float) -> bool:
    return (
        LEAST_LIQUID_LIMIT <= liquid_limit <= GREATEST_LIQUID_LIMIT
        and plasticity_index >= LEAST_PLASTICITY_INDEX
    )
