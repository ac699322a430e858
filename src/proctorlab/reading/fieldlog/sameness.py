"""Whether lines of two logs are one test."""

import math
import re
from typing import cast

from proctorlab.errors import InputError
from proctorlab.field.names import is_unnumbered, logged_key
from proctorlab.field.places import how_apart, same_spot, spot_of, tests_apart
from proctorlab.field.readings import COUNTS, Values
from proctorlab.field.records import UNNAMED, FieldTest
from proctorlab.field.reduction import ROLLING_READINGS, reduce
from proctorlab.field.soil_names import are_same_soil
from proctorlab.field.specification import NO_REQUIREMENTS, name_key
from proctorlab.units import BY_SYMBOL

STAND_ALONE = frozenset({"oven_water_pct", "largest_particle_m", *COUNTS, *ROLLING_READINGS})
"""Readings that hold however the density was arrived at."""
OFFSETS = frozenset({"water_offset_pct", "gauge_k", "density_offset_Mg_m3", "density_factor"})
_TIME = re.compile(r"(?i)\b(?:time|hora|shift)\b")
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::\d\d)? ?(?:([ap])\.?m\.?)?")
# Half of the last digit that logs give: 0.1 pcf, and 0.1 %.
_ROUNDING = {"dry_density_Mg_m3": 0.00081, "bulk_density_Mg_m3": 0.00081, "water_pct": 0.051}
_WORKED_OUT_SHARE = 0.003
"""How far a dry density may be from the one that rounded readings give."""


def is_close(one: float | str, other: float | str, within: float = 0) -> bool:
    if isinstance(one, str) or isinstance(other, str):
        return one == other
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=within)


def result_of(test: FieldTest) -> tuple[float, float] | None:
    """The dry density and water content that its readings give by themselves."""
    try:
        found = reduce(test.readings, test.method, NO_REQUIREMENTS, None, BY_SYMBOL["Mg/m³"])
    except InputError:
        return None
    return found.dry_density_Mg_m3, found.water_content_pct or 0


def is_remnant(test: FieldTest) -> bool:
    """It has no measurement of its own, but may have what goes with another copy's."""
    return test.readings.keys() <= STAND_ALONE | OFFSETS


def differing_readings(one: FieldTest, other: FieldTest) -> list[str]:
    ours, theirs = cast(Values, one.readings), cast(Values, other.readings)
    shared = sorted(ours.keys() & theirs.keys())
    return [key for key in shared if not is_close(ours[key], theirs[key], _ROUNDING.get(key, 0))]


def weighed_alike(one: FieldTest, other: FieldTest) -> bool:
    """Whether they give the soil's density in the same way."""
    shared = one.readings.keys() & other.readings.keys()
    return any(
        key.endswith(("dry_density_Mg_m3", "bulk_density_Mg_m3", "soil_g")) for key in shared
    )


def same_readings(one: FieldTest, other: FieldTest) -> bool:
    """One may have the wet density, and the other the dry density that it comes to."""
    if not (one.readings and other.readings) or differing_readings(one, other):
        return False
    if weighed_alike(one, other) or one.readings == other.readings:
        return True
    ours, theirs = result_of(one), result_of(other)
    return bool(
        ours
        and theirs
        and math.isclose(ours[0], theirs[0], rel_tol=_WORKED_OUT_SHARE)
        and is_close(ours[1], theirs[1], _ROUNDING["water_pct"])
    )


def shares_a_reading(one: FieldTest, other: FieldTest) -> bool:
    """A calibration is common to many tests, and so shows nothing."""
    shared = one.readings.items() & other.readings.items()
    return any(key in _ROUNDING or key.endswith(("soil_g", "wet_g", "dry_g")) for key, _ in shared)


def by_another(one: FieldTest, other: FieldTest) -> bool:
    """Two technicians number their tests alike."""
    pairs = (one.technician, other.technician), (one.gauge, other.gauge)
    return any(a and b and name_key(a) != name_key(b) for a, b in pairs)


def time_of(test: FieldTest) -> str:
    """As `14:05`, if it is a time by the clock."""
    text = next((text for heading, text in test.kept if _TIME.search(heading)), "").casefold()
    if clock := _CLOCK.fullmatch(text):
        hour = int(clock[1]) % 12 + 12 * (clock[3] == "p") if clock[3] else int(clock[1])
        return f"{hour:02}:{clock[2]}"
    return text


def _retests_its_number(test: FieldTest) -> bool:
    return test.may_retest == UNNAMED or logged_key(test.retest_of) == logged_key(test.id)


def told_apart(one: FieldTest, other: FieldTest) -> bool:
    """Whether more than their readings shows namesakes to be two tests."""
    return bool(
        is_unnumbered(one.id)
        or _retests_its_number(one) != _retests_its_number(other)
        or by_another(one, other)
        or tests_apart(one, other)
        or (one.material and other.material and not are_same_soil(one.material, other.material))
        or len({time_of(one), time_of(other)} - {""}) > 1
    )


def is_repeat(one: FieldTest, other: FieldTest) -> bool:
    """For lines of one number and date: the readings make them one test, whatever else differs."""
    if not same_readings(one, other):
        return False
    if by_another(one, other):
        return same_spot(one.place, other.place)
    return not (is_unnumbered(one.id) and how_apart(one.place, other.place))


def is_disputed(one: FieldTest, other: FieldTest) -> bool:
    """For lines of one number and date with other readings: whether they are still one test.

    If nothing says so, one may be from the afternoon's log, which starts again at 1.
    """
    if told_apart(one, other):
        return False
    if not (one.readings and other.readings):
        return one.is_void or other.is_void
    placed = spot_of(one.place) == spot_of(other.place)
    return placed and (shares_a_reading(one, other) or bool(one.technician and other.technician))
