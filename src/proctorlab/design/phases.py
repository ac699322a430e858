"""Calculators for phase relations."""

import re
from collections.abc import Sequence
from typing import Annotated

from proctorlab import phase
from proctorlab.design import phase_solver, usual
from proctorlab.design.calculator import calculator, need, one_of
from proctorlab.design.inputs import GS, Input, density, water
from proctorlab.design.usual import Usual
from proctorlab.design.working import METRIC, Calculation, Work
from proctorlab.errors import InputError, listed

GROUP = "Phase relations"
DEFINITIONS = "The definitions of the phase relations, with water at 1.000 Mg/m³"

# Symbol, title, and formulas to show, of which the first that can be used is.
_QUANTITIES = {
    "dry_density_Mg_m3": (
        "ρd",
        "dry density",
        "ρ / (1 + w); Gs × ρw / (1 + e); ρsat − n × ρw; ρ − S × n × ρw; (1 − na) × Gs × ρw / (1 + "
        "w × Gs); Gs × (ρsat − ρw) / (Gs − 1)",
    ),
    "void_ratio": (
        "e",
        "void ratio",
        "n / (1 − n); Gs × ρw / ρd − 1; w × Gs / S; (Gs × ρw − ρ) / (ρ − S × ρw)",
    ),
    "porosity_pct": (
        "n",
        "porosity",
        "e / (1 + e); (ρsat − ρd) / ρw; w × ρd / (S × ρw); na + w × ρd / ρw",
    ),
    "water_pct": ("w", "water content", "ρ / ρd − 1; S × e / Gs; (n − na) × ρw / ρd"),
    "gs": ("Gs", "specific gravity", "ρd × (1 + e) / ρw; S × e / w"),
    "saturation_pct": ("S", "saturation", "1 − ac; w × Gs / e; 1 − na / n"),
    "bulk_density_Mg_m3": ("ρ", "bulk density", "ρd × (1 + w)"),
    "air_content_pct": ("ac", "air content, of the voids", "1 − S"),
    "air_voids_pct": ("na", "air voids, of the whole volume", "n × (1 − S)"),
    "saturated_density_Mg_m3": ("ρsat", "saturated density", "ρsub + ρw; ρd + n × ρw"),
    "submerged_density_Mg_m3": ("ρsub", "submerged density", "ρsat − ρw"),
}
_POSSIBLE = {
    "void_ratio": (1e-6, 20, "there would be no room for voids, or next to no solids"),
    "gs": (phase.LEAST_GS, phase.GREATEST_GS, "no soil has such solids"),
    "water_pct": (-1e-6, 2000, "the soil would weigh less wet than dry"),
    "dry_density_Mg_m3": (0.05, 4, "no soil has that density"),
    "saturation_pct": (-1e-6, 100.5, "the water would not fit in the voids"),
}


def _named(keys: Sequence[str]) -> list[str]:
    return [_QUANTITIES[key][1].partition(",")[0] for key in keys]


def _about(key: str, low: float | None, high: float, span: Usual) -> Input:
    return Input(*_QUANTITIES[key][:2], low, high, span)


@calculator(
    "phase",
    "Phase relations",
    GROUP,
    source=DEFINITIONS,
    example="--bulk-density 2.15 --water 12 --gs 2.70",
    results={
        "submerged_density_Mg_m3": Usual(0.2, 1.6),
        "saturated_water_pct": Usual(5, 110),
        "zero_air_voids_Mg_m3": Usual(0.9, 3.0),
    },
)
def phase_relations(
    *,
    gs: Annotated[float | None, GS] = None,
    water_pct: Annotated[float | None, water("w", "water content")] = None,
    dry_density_Mg_m3: Annotated[float | None, density("ρd", "dry density")] = None,
    bulk_density_Mg_m3: Annotated[float | None, density("ρ", "bulk density", usual.WET)] = None,
    void_ratio: Annotated[float | None, _about("void_ratio", None, 20, usual.VOID_RATIO)] = None,
    porosity_pct: Annotated[float | None, _about("porosity_pct", 1, 95, Usual(13, 75))] = None,
    saturation_pct: Annotated[
        float | None, _about("saturation_pct", 0, 100, usual.SATURATION)
    ] = None,
    air_voids_pct: Annotated[float | None, _about("air_voids_pct", 0, 95, Usual(0, 55))] = None,
    air_content_pct: Annotated[float | None, _about("air_content_pct", 0, 100, usual.SHARE)] = None,
    saturated_density_Mg_m3: Annotated[
        float | None, density("ρsat", "saturated density", usual.WET)
    ] = None,
    wet_mass_g: Annotated[
        float | None, Input("M", "wet mass of a specimen", usual=usual.SPECIMEN_G)
    ] = None,
    dry_mass_g: Annotated[
        float | None, Input("Ms", "dry mass of a specimen", usual=usual.SPECIMEN_G)
    ] = None,
    volume_cm3: Annotated[
        float | None, Input("V", "volume of a specimen", usual=Usual(5, 30_000))
    ] = None,
    diameter_mm: Annotated[
        float | None, Input("D", "diameter of a cylindrical specimen", usual=Usual(20, 320))
    ] = None,
    height_mm: Annotated[
        float | None, Input("H", "height of a cylindrical specimen", usual=Usual(10, 650))
    ] = None,
) -> Calculation:
    """All the phase quantities, from any that are known.

    Three independent ones fix a soil's state; with fewer, you get what follows and are told what
    is missing.
    """
    work = Work()
    ordered = (
        gs,
        water_pct,
        dry_density_Mg_m3,
        bulk_density_Mg_m3,
        void_ratio,
        porosity_pct,
        saturated_density_Mg_m3,
        None,
        saturation_pct,
        air_content_pct,
        air_voids_pct,
    )
    given = {
        key: value
        for key, value in zip(phase_solver.QUANTITIES, ordered, strict=True)
        if value is not None
    }
    if diameter_mm or height_mm:
        one_of(
            "Give the volume, or the diameter and height, not both.",
            volume_cm3=volume_cm3,
            diameter_mm=diameter_mm or height_mm,
        )
        height = need(height_mm, "height_mm", "A cylinder needs its height.") / 1000
        diameter = need(diameter_mm, "diameter_mm", "A cylinder needs its diameter.") / 1000
        volume_cm3 = work.result(
            "volume_cm3",
            "Volume",
            "V = π / 4 × D² × H",
            phase.cylinder_volume_cm3(diameter, height),
        )
    weighed = _from_weighing(wet_mass_g, dry_mass_g, volume_cm3)
    for key, (formula, value) in weighed.items():
        if key in given:
            _require_agreement(key, given[key], value, ["masses and volume"])
        else:
            given[key] = work.result(
                key, _QUANTITIES[key][1].capitalize(), f"{_QUANTITIES[key][0]} = {formula}", value
            )
    state = _solved(given)
    if len(state) == len(given) and not weighed:
        raise InputError(
            f"Nothing more follows from what was given. {_what_would_complete(given, state)}"
        )
    _show_steps(work, given, state)
    if phase_solver.freedoms(given):
        unknown = _named([key for key in _QUANTITIES if key not in state])
        work.note(
            "incomplete",
            f"The {listed(unknown)} cannot be known. {_what_would_complete(given, state)}",
        )
    _show_extras(work, state, wet_mass_g, dry_mass_g, volume_cm3)
    return work.done()


def _from_weighing(
    wet: float | None, dry: float | None, volume: float | None
) -> dict[str, tuple[str, float]]:
    found = {}
    if wet and dry:
        found["water_pct"] = ("M / Ms − 1", 100 * (wet / dry - 1))
    if volume and wet:
        found["bulk_density_Mg_m3"] = ("M / V", wet / volume)
    elif volume and dry:
        found["dry_density_Mg_m3"] = ("Ms / V", dry / volume)
    return found


def _require_agreement(key: str, stated: float, implied: float, sources: Sequence[str]) -> None:
    """Allowing for inputs rounded to three figures, which move saturation the most."""
    allowed = (
        0.3 if key == "water_pct" else 1.0 if key.endswith("_pct") else 0.01 * max(abs(implied), 1)
    )
    if abs(stated - implied) > allowed:
        raise InputError(
            f"These disagree: the {listed(sources)} give a {_named([key])[0]} of "
            f"{METRIC.show(key, implied)}, but {METRIC.show(key, stated)} was given. Correct or "
            "leave out one of them.",
            field=key,
        )


def _solved(given: dict[str, float]) -> dict[str, float]:
    basis = phase_solver.independent(given)
    state = phase_solver.determined_by(basis)
    for key in given.keys() - basis.keys():
        _require_agreement(
            key, given[key], state[key], _named(phase_solver.fewest_that_fix(key, basis))
        )
    if any(abs(state.get(key, -1) - value) > 1e-6 for key, value in basis.items()):
        raise InputError(
            f"No soil can have this {listed(_named(list(basis)))} together. Check them."
        )
    for key, (low, high, why) in _POSSIBLE.items():
        if key in state and not low <= state[key] <= high:
            sources = listed(_named(phase_solver.fewest_that_fix(key, basis)))
            raise InputError(
                f"This is impossible: the {sources} would make the {_named([key])[0]} "
                f"{METRIC.show(key, state[key])}, and {why}. Check them."
            )
    return state


def _what_would_complete(given: dict[str, float], state: dict[str, float]) -> str:
    wanted = _named([key for key in list(_QUANTITIES)[:7] if key not in state])
    count = phase_solver.freedoms(given)
    return (
        f"Add {('one', 'two independent ones', 'three independent ones')[count - 1]} of these: "
        f"{listed(wanted, 'or')}."
    )


def _show_steps(work: Work, given: dict[str, float], state: dict[str, float]) -> None:
    known = {"ρw", *(_QUANTITIES[key][0] for key in given)}
    remaining = [key for key in _QUANTITIES if key in state and key not in given]
    # A dry soil makes 0 / 0 of the formulas that divide by its water.
    dry = abs(state.get("saturation_pct", 1)) < 1e-9
    while remaining:
        usable = (
            (key, formula)
            for key in remaining
            for formula in _QUANTITIES[key][2].split("; ")
            if set(re.findall(r"[^\W\d]+", formula)) <= known
            and not (dry and re.search(r"/ \(?[Sw]\b", formula))
        )
        key, formula = next(usable, (remaining[0], "by solving the definitions together"))
        symbol, title, _ = _QUANTITIES[key]
        work.result(key, title.capitalize(), f"{symbol} = {formula}", state[key])
        known.add(symbol)
        remaining.remove(key)


def _show_extras(
    work: Work,
    state: dict[str, float],
    wet: float | None,
    dry_mass: float | None,
    volume: float | None,
) -> None:
    gs, moisture, dry, bulk = (state.get(key) for key in phase_solver.QUANTITIES[:4])
    if gs and dry:
        work.result(
            "saturated_water_pct",
            "Water content when saturated",
            "wsat = e / Gs",
            phase.water_at_saturation(dry, gs),
        )
    if gs and moisture is not None:
        work.result(
            "zero_air_voids_Mg_m3",
            "Dry density at zero air voids",
            "ρzav = Gs × ρw / (1 + w × Gs)",
            phase.density_at_saturation(moisture, gs),
        )
    if volume is None and wet and bulk:
        volume = work.result("volume_cm3", "Volume", "V = M / ρ", wet / bulk)
    elif volume is None and dry_mass and dry:
        volume = work.result("volume_cm3", "Volume", "V = Ms / ρd", dry_mass / dry)
    if volume and bulk and wet is None:
        work.result("wet_mass_g", "Wet mass", "M = ρ × V", bulk * volume)
    if volume and dry and dry_mass is None:
        work.result("dry_mass_g", "Dry mass", "Ms = ρd × V", dry * volume)
