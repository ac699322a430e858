"""Where a gauge stood: how deep its probe went, and how near a wall was."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from proctorlab.field.records import FieldTest
from proctorlab.findings import Finding
from proctorlab.units import BY_SYMBOL, INCH_M, Unit, unit_named

PROBE_DEPTH = "Probe depth"
TO_A_WALL = re.compile(r"(?i)(?:dist|clear|gap|from).*\bwalls?\b|\bwall\b.*(?:dist|clear)")
_PROBE = re.compile(r"(?i)probe|\brod\b|source depth|\bdepth\b(?!.*(?:lift|layer))")
_TRENCH_OFFSET = re.compile(r"(?i)(?:trench|wall) ?(?:off-?set|corr|factor)")
_UNIT = r"""(mm|cm|m(?![a-z])|in|ft|["'])"""
_LENGTH = re.compile(rf"(?i)(\d{{1,4}}(?:[.,]\d{{1,3}})?) ?{_UNIT}?")
_FROM_A_WALL = re.compile(
    rf"(?i)(?<![\d.,])\d{{1,4}}(?:[.,]\d+)? ?{_UNIT}(?:ch(?:es)?|\.)? "
    r"(?:from|off) (?:\w+ ){0,2}(?:wall|abutment)"
)
_AGAINST_A_WALL = re.compile(
    r"(?i)\b(?:against|next to|close to|beside) (?:\w+ ){0,2}(?:wall|abutment)"
)
_WALL = re.compile(r"(?i)wall|abutment")
_NEAR_A_WALL_M = 0.6  # Troxler 3430 manual
_AS_DEEP = 1.05
"""A 6 in probe does for a 150 mm lift."""


@lru_cache(maxsize=1024)
def _meaning(heading: str) -> str:
    kinds = (("offset", _TRENCH_OFFSET), ("wall", TO_A_WALL), ("probe", _PROBE))
    return next((name for name, pattern in kinds if pattern.search(heading)), "")


def _as_written(test: FieldTest, meaning: str) -> str:
    """With the unit from its heading."""
    for heading, text in test.kept:
        if _meaning(heading) == meaning:
            unit = re.search(r"(?i)\b(in|mm|cm|ft|m)(?:ch|ches)?\b", heading)
            return f"{text} {unit[1].lower()}" if unit and text[-1:].isdigit() else text
    return ""


def probe_depth(test: FieldTest) -> str:
    return _as_written(test, "probe")


def with_probe_depth(test: FieldTest, text: str) -> FieldTest:
    others = (cell for cell in test.kept if _meaning(cell[0]) != "probe")
    return replace(test, kept=(*others, *[(PROBE_DEPTH, text)] * bool(text)))


def _metres(text: str, *, of_a_probe: bool = False) -> float | None:
    if not (found := _LENGTH.search(text)):
        return None
    size = float(found[1].replace(",", "."))
    if found[2]:
        return unit_named(found[2].lower(), "length").to_inner(size)
    # Probes go from 2 to 12 in, so a bare figure tells its own unit.
    return (size * INCH_M if size <= 12 else size / 1000) if of_a_probe and size >= 2 else None


def check_siting(test: FieldTest, unit: Unit) -> Iterator[Finding]:
    if test.method not in ("nuclear", None):
        return
    length, lift = BY_SYMBOL["in" if unit.us else "mm"], test.readings.get("lift_thickness_m")
    if lift and (probe := _metres(probe_depth(test), of_a_probe=True)) and probe > _AS_DEEP * lift:
        message = (
            f"The probe went {length.show(probe)} into a lift of {length.show(lift)}, so the "
            "reading is partly of what lies beneath. Retest with the probe within the lift."
        )
        yield Finding("probe-too-deep", "warning", message)
    said = f"{test.remarks} {test.place.location}"
    if _WALL.search(said) or any(
        _meaning(heading) in ("wall", "offset") for heading, _ in test.kept
    ):
        yield from _beside_a_wall(test, said, length)


def _beside_a_wall(test: FieldTest, said: str, length: Unit) -> Iterator[Finding]:
    in_words = _FROM_A_WALL.search(said[:600])
    distance = _metres(_as_written(test, "wall") or (in_words[0] if in_words else ""))
    if distance is None and _AGAINST_A_WALL.search(test.remarks[:600]):
        distance = 0
    offset = _as_written(test, "offset")
    offset = "" if re.fullmatch(r"(?i)\W*(?:0+|no|n|none|nil|n/?a|off)?\W*", offset) else offset
    if not {"oven_water_pct", "tin_dry_g"}.isdisjoint(test.readings):
        return
    if distance is None or distance >= _NEAR_A_WALL_M:
        if offset and distance is not None:
            message = (
                f"A trench offset is recorded, but the wall was {length.show(distance)} away. If "
                "it was left on, the gauge read too dry, and the dry density is too high."
            )
            yield Finding("near-a-wall", "warning", message)
        return
    near = f"{length.show(distance)} from" if distance else "beside"
    fault = f"The gauge was {near} a wall, which makes it read too wet."
    cure = (
        f"The trench offset ({offset}) is not applied here: confirm that the gauge had it set."
        if offset
        else "Set a trench offset, from a count on the block at the same distance; or dry a sample."
    )
    yield Finding("near-a-wall", "warning", f"{fault} {cure}")
