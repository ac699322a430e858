"""Find a soil's state from any sufficient set of its phase quantities.

In a unit volume, each quantity is one linear equation in three unknowns: the volume of solids,
the volume of water and the mass of solids. Three independent ones fix the state.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations

from proctorlab import phase

_Equation = tuple[float, float, float, float]

# Multipliers of (solids' volume, water's volume, solids' mass), and what they add up to.
_EQUATIONS: dict[str, Callable[[float], _Equation]] = {
    "gs": lambda gs: (-gs, 0, 1, 0),
    "water_pct": lambda w: (0, 1, -w / 100, 0),
    "dry_density_Mg_m3": lambda dry: (0, 0, 1, dry),
    "bulk_density_Mg_m3": lambda bulk: (0, 1, 1, bulk),
    "void_ratio": lambda e: (1 + e, 0, 0, 1),
    "porosity_pct": lambda n: (1, 0, 0, 1 - n / 100),
    "saturated_density_Mg_m3": lambda saturated: (-1, 0, 1, saturated - 1),
    "submerged_density_Mg_m3": lambda submerged: (-1, 0, 1, submerged),
    "saturation_pct": lambda s: (s / 100, 1, 0, s / 100),
    "air_content_pct": lambda a: (1 - a / 100, 1, 0, 1 - a / 100),
    "air_voids_pct": lambda air: (1, 1, 0, 1 - air / 100),
}
QUANTITIES = tuple(_EQUATIONS)
# Two unrelated ways to fill a gap. What comes out the same under both is fixed by the data.
_FILLERS: tuple[list[_Equation], ...] = (
    [(1, 0.013, 0.007, 0.61), (0.011, 1, 0.017, 0.23), (0.019, 0.003, 1, 1.71)],
    [(1, 0.013, 0.007, 0.67), (0.011, 1, 0.017, 0.19), (0.019, 0.003, 1, 1.83)],
)


def _eliminated(equations: Sequence[_Equation]) -> dict[int, list[float]]:
    """Gauss-Jordan elimination: by unknown, the row that solves it. Dependent rows drop out."""
    rows: dict[int, list[float]] = {}
    for equation in equations:
        row = list(equation)
        for pivot, other in rows.items():
            row = [a - row[pivot] * b for a, b in zip(row, other, strict=True)]
        pivot = max(range(3), key=lambda i: abs(row[i]))
        if abs(row[pivot]) > 1e-9:
            row = [value / row[pivot] for value in row]
            rows = {
                at: [a - other[pivot] * b for a, b in zip(other, row, strict=True)]
                for at, other in rows.items()
            }
            rows[pivot] = row
    return rows


def _state(solids: float, water_volume: float, mass: float) -> dict[str, float]:
    solids, mass = solids or 1e-12, mass or 1e-12
    gs, water = mass / solids, 100 * water_volume / mass
    saturation = 100 * water_volume / ((1 - solids) or 1e-12)
    return {
        "gs": gs,
        "water_pct": water,
        "dry_density_Mg_m3": mass,
        "bulk_density_Mg_m3": phase.bulk_density(mass, water),
        "void_ratio": phase.void_ratio(mass, gs),
        "porosity_pct": 100 * (1 - solids),
        "saturated_density_Mg_m3": mass + 1 - solids,
        "submerged_density_Mg_m3": mass - solids,
        "saturation_pct": saturation,
        "air_content_pct": 100 - saturation,
        "air_voids_pct": phase.air_voids_pct(mass, water, gs),
    }


def determined_by(given: Mapping[str, float]) -> dict[str, float]:
    """Every quantity that these fix. Where they say too much, the earlier ones prevail."""
    equations = [_EQUATIONS[key](given[key]) for key in QUANTITIES if key in given]
    states = []
    for filler in _FILLERS:
        rows = _eliminated([*equations, *filler])
        states.append(_state(*(rows[unknown][3] for unknown in range(3))))
    return {key: value for key, value in states[0].items() if abs(value - states[1][key]) < 1e-7}


def independent(given: Mapping[str, float]) -> dict[str, float]:
    """The given quantities, less each that the earlier ones already fix."""
    kept: dict[str, float] = {}
    for key in QUANTITIES:
        if key in given and key not in determined_by(kept):
            kept[key] = given[key]
    return kept


def fewest_that_fix(key: str, given: Mapping[str, float]) -> tuple[str, ...]:
    subsets = (keys for size in (1, 2, 3) for keys in combinations(given, size))
    return next(
        (keys for keys in subsets if key in determined_by({k: given[k] for k in keys})),
        tuple(given),
    )


def freedoms(given: Mapping[str, float]) -> int:
    """How many more quantities are needed."""
    return 3 - len(_eliminated([_EQUATIONS[key](value) for key, value in given.items()]))
