"""The range in which a value is usual. Each is our own judgement; none is a standard's."""

from typing import NamedTuple

OUR_JUDGEMENT = (
    "A value outside its usual range warns. The ranges are our judgement, not a standard's."
)


class Usual(NamedTuple):
    """In the unit that ends the value's key. Leaving it warns."""

    low: float
    high: float
    advice: str = ""
    """What leaving it means, where there is more to say than "check it"."""
    or_zero: bool = False
    has_voids: bool = False
    """Whether this is a dry density, which must also be under that of the solids."""
    as_factor: bool = False
    """Whether people also give this percentage as a factor: 1.25 for 25 %."""

    def holds(self, value: float) -> bool:
        noise = 1e-9 * max(abs(self.low), abs(self.high))
        is_zero = self.or_zero and abs(value) < noise
        return is_zero or self.low - noise <= value <= self.high + noise


# What several calculators share.
DRY = Usual(0.9, 2.4, has_voids=True)
WET = Usual(1.2, 2.6)
SOLIDS = Usual(2.4, 3.0, "Only organic soil is lighter, and only ore is heavier. Check it.")
WATER = Usual(1.5, 70, or_zero=True)
OPTIMUM = Usual(4, 45)
SATURATION = Usual(5, 100, or_zero=True)
VOID_RATIO = Usual(0.15, 3)
SAND_VOID_RATIO = Usual(0.2, 1.3)
COMPACTION = Usual(75, 105)
REQUIRED_COMPACTION = Usual(85, 103)
RELATIVE_DENSITY = Usual(
    0, 100, "The void ratio lies outside the soil's loosest and densest states. Check all three."
)
SHARE = Usual(0, 100)
LAYER_M = Usual(0.1, 40)
SETTLEMENT_M = Usual(0, 4)
STRAIN = Usual(
    0, 35, "Only peat compresses more, and a layer that swells was not loaded. Check it."
)
EARTHWORK_M3 = Usual(10, 2e7)
SITE_M2 = Usual(10, 2e6)
WATER_TO_ADD_L = Usual(-5e9, 5e9)
SPECIMEN_G = Usual(10, 50_000)
ENERGY_KJ_M3 = Usual(200, 5500)
