"""A test in a trial pit goes with the one curve that was sampled at its own pit and depth."""

import re
from collections.abc import Iterable, Mapping

from proctorlab.field.records import FieldTest, Reference
from proctorlab.field.specification import name_key
from proctorlab.findings import Finding

Pit = tuple[str, float, str]


def _pit(location: str, depth: str) -> Pit | None:
    found = re.fullmatch(r"(\d{1,4}(?:[.,]\d{1,4})?) ?(m|ft)?", depth)
    if not (found and location):
        return None
    return name_key(location), round(float(found[1].replace(",", ".")), 2), found[2] or "m"


def curves_by_pit(references: Iterable[Reference]) -> dict[Pit, list[str]]:
    found: dict[Pit, list[str]] = {}
    for reference in references:
        test = reference.curve.test if reference.curve else None
        if test and (pit := _pit(test.detail("location"), test.detail("depth"))):
            found.setdefault(pit, []).append(reference.id)
    return found


def curve_of_pit(curves: Mapping[Pit, list[str]], test: FieldTest) -> str:
    """Nothing if there are two, as where a sample was compacted at two efforts."""
    pit = _pit(test.place.location, test.place.depth)
    names = curves.get(pit, ()) if pit else ()
    return names[0] if len(names) == 1 else ""


def pit_note(curve: str) -> Finding:
    message = f"The test names no curve. That of its own pit and depth, {curve}, was used."
    return Finding("reading", "note", message)
