"""Where a test falls on a site drawing: by a tap, by its coordinates, or by a GPS fix.

A point is a complex number, so that two known points give the scale and the turn in one division.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from proctorlab.errors import InputError

_FLATTENING = 1 / 298.257223563  # WGS 84
_METRES_TO_A_DEGREE, _NEAR_M, _NEAR_ON_THE_GRID, _NEAR_ON_THE_SHEET = 111_200, 30, 50, 0.1
_NEAREST_TIES = 0.05
"""As a share of the drawing's width. Any nearer, and a slip of the finger turns the whole site."""


def _require_on_the_drawing(x: float, y: float) -> None:
    if not (0 <= x <= 1 and 0 <= y <= 1):
        raise InputError("That point is not on the drawing.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Pin:
    """`x` and `y` are shares of the drawing's width and height, from its top left corner."""

    drawing: int
    x: float
    y: float

    def __post_init__(self) -> None:
        _require_on_the_drawing(self.x, self.y)


@dataclass(frozen=True, slots=True, kw_only=True)
class Fix:
    latitude: float
    longitude: float
    accuracy_m: float | None = None

    def __post_init__(self) -> None:
        if not (abs(self.latitude) <= 90 and abs(self.longitude) <= 180):
            raise InputError("Give the latitude and longitude in degrees, as 51.5007 and -0.1246.")

    def __str__(self) -> str:
        within = "" if self.accuracy_m is None else f", within {math.ceil(self.accuracy_m)} m"
        return f"{self.latitude:.6f}, {self.longitude:.6f}{within}"


@dataclass(frozen=True, slots=True, kw_only=True)
class Tie:
    """A point on the drawing whose place is known."""

    x: float
    y: float
    grid: tuple[float, float] | None = None
    """Easting and northing."""
    fix: Fix | None = None

    def __post_init__(self) -> None:
        _require_on_the_drawing(self.x, self.y)


@dataclass(frozen=True, slots=True, kw_only=True)
class Drawing:
    name: str
    picture: str
    preview: str
    """The hashes of two documents: the drawing, and a smaller copy for reports."""
    width: int
    height: int
    ties: tuple[Tie, ...] = ()

    def __post_init__(self) -> None:
        if not self.ties:
            return
        if len(self.ties) != 2 or not (
            self._known(_on_the_grid) or self._known(self._on_the_globe)
        ):
            raise InputError(
                "Give both points their easting and northing, or both their latitude and longitude."
            )
        one, other = (self._on_paper(tie.x, tie.y) for tie in self.ties)
        known = filter(None, (self._known(_on_the_grid), self._known(self._on_the_globe)))
        if abs(one - other) < _NEAREST_TIES or any(a == b for a, b in known):
            raise InputError("The two points are too close. Choose two that are far apart.")

    def _on_paper(self, x: float, y: float) -> complex:
        return complex(x, -y * self.height / self.width)

    def _on_the_globe(self, tie: Tie) -> complex | None:
        """East and north of the first tie, to one scale."""
        if not (tie.fix and (origin := self.ties[0].fix)):
            return None
        east = (tie.fix.longitude - origin.longitude + 180) % 360 - 180
        return complex(east * _narrowing(origin), tie.fix.latitude - origin.latitude)

    def _known(self, place: Callable[[Tie], complex | None]) -> tuple[complex, ...]:
        points = tuple(point for tie in self.ties if (point := place(tie)) is not None)
        return points if len(points) == 2 else ()

    def _placed(self, tie: Tie, place: Callable[[Tie], complex | None]) -> complex | None:
        if not (known := self._known(place)) or (point := place(tie)) is None:
            return None
        one, other = (self._on_paper(own.x, own.y) for own in self.ties)
        at = one + (point - known[0]) * (other - one) / (known[1] - known[0])
        return complex(at.real, -at.imag * self.width / self.height)

    def _at(self, x: float, y: float, place: Callable[[Tie], complex | None]) -> complex | None:
        if not (known := self._known(place)):
            return None
        one, other = (self._on_paper(own.x, own.y) for own in self.ties)
        return known[0] + (self._on_paper(x, y) - one) * (known[1] - known[0]) / (other - one)

    def grid_at(self, x: float, y: float) -> tuple[float, float] | None:
        at = self._at(x, y, _on_the_grid)
        return None if at is None else (at.real, at.imag)

    def fix_at(self, x: float, y: float) -> Fix | None:
        if (at := self._at(x, y, self._on_the_globe)) is None or not (origin := self.ties[0].fix):
            return None
        east = origin.longitude + at.real / _narrowing(origin)
        north = min(max(origin.latitude + at.imag, -90), 90)
        return Fix(latitude=north, longitude=(east + 180) % 360 - 180)

    def fix_of(self, grid: tuple[float, float]) -> Fix | None:
        at = self._placed(Tie(x=0, y=0, grid=grid), _on_the_grid)
        return None if at is None else self.fix_at(at.real, at.imag)

    def place_of(
        self, grid: tuple[float, float] | None, fix: Fix | None
    ) -> tuple[float, float] | None:
        """None if it cannot be placed, or falls off the sheet. A survey outranks a phone's fix."""
        point = Tie(x=0, y=0, grid=grid, fix=fix)
        found = (self._placed(point, place) for place in (_on_the_grid, self._on_the_globe))
        at = next((own for own in found if own is not None), None)
        is_on_it = at is not None and 0 <= at.real <= 1 and 0 <= at.imag <= 1
        return (at.real, at.imag) if at is not None and is_on_it else None


def _on_the_grid(tie: Tie) -> complex | None:
    return complex(*tie.grid) if tie.grid else None


def _narrowing(at: Fix) -> float:
    """The length of a degree of longitude, in degrees of latitude."""
    squared, latitude = _FLATTENING * (2 - _FLATTENING), math.radians(at.latitude)
    return math.cos(latitude) * (1 - squared * math.sin(latitude) ** 2) / (1 - squared)


class Whereabouts(NamedTuple):
    pin: Pin | None = None
    grid: tuple[float, float] | None = None
    fix: Fix | None = None


def _accounts(drawings: Mapping[int, Drawing], own: Whereabouts) -> Iterator[Whereabouts]:
    """Each thing that places a test, put in as many other ways as the drawings allow."""
    if pin := own.pin:
        drawing = drawings[pin.drawing]
        yield Whereabouts(pin, drawing.grid_at(pin.x, pin.y), drawing.fix_at(pin.x, pin.y))
    if grid := own.grid:
        yield Whereabouts(
            None, grid, next(filter(None, (d.fix_of(grid) for d in drawings.values())), None)
        )
    if own.fix:
        yield Whereabouts(fix=own.fix)


def _apart(one: Whereabouts, other: Whereabouts) -> str | None:
    """None if the two cannot be compared."""
    if one.grid and other.grid:
        # Two that were typed are compared with the rest of what the tests say, in `places`.
        is_far = (one.pin or other.pin) and math.dist(one.grid, other.grid) > _NEAR_ON_THE_GRID
        return "they are far apart on the plan" if is_far else ""
    if (here := one.fix) and (there := other.fix):
        east = (here.longitude - there.longitude) * math.cos(math.radians(here.latitude))
        metres = _METRES_TO_A_DEGREE * math.hypot(here.latitude - there.latitude, east)
        is_far = metres > _NEAR_M + (here.accuracy_m or 0) + (there.accuracy_m or 0)
        return f"they were made {metres:,.0f} m ({metres / 0.3048:,.0f} ft) apart" * is_far
    if one.pin and other.pin and one.pin.drawing == other.pin.drawing:
        share = math.dist((one.pin.x, one.pin.y), (other.pin.x, other.pin.y))
        return "they are far apart on the plan" * (share > _NEAR_ON_THE_SHEET)
    return None


def how_far(drawings: Mapping[int, Drawing], original: Whereabouts, retest: Whereabouts) -> str:
    """What shows that a retest was made elsewhere; nothing, if it may be at the same spot.

    Each account of its place must be near some account of the original's.
    """
    theirs = list(_accounts(drawings, original))
    for own in _accounts(drawings, retest):
        said = [words for other in theirs if (words := _apart(own, other)) is not None]
        if said and all(said):
            return said[0]
    return ""


def place_on(
    chosen: int,
    drawings: Mapping[int, Drawing],
    pin: Pin | None,
    grid: tuple[float, float] | None,
    fix: Fix | None,
) -> tuple[float, float] | None:
    """A pin on another drawing carries over if both are tied to the grid."""
    if pin and pin.drawing == chosen:
        return pin.x, pin.y
    carried = pin and drawings[pin.drawing].grid_at(pin.x, pin.y)
    return drawings[chosen].place_of(carried or grid, fix) if carried or grid or fix else None
