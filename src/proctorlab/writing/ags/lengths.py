"""A heading has one unit for all its rows: feet if they all are in feet, and otherwise metres."""

from collections.abc import Iterable

from proctorlab.units import BY_SYMBOL, Unit

Depth = tuple[float, Unit] | None


def shared_unit(depths: Iterable[Depth]) -> Unit:
    units = {depth[1] for depth in depths if depth}
    return BY_SYMBOL["ft" if units and all(unit.us for unit in units) else "m"]


def in_unit(depth: Depth, unit: Unit) -> float | None:
    return None if depth is None else round(depth[0] * (depth[1].factor / unit.factor), 2)
