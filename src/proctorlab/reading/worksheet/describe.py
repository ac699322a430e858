"""From a test's details to its method, soil and equipment."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

from proctorlab import phase, soils
from proctorlab.errors import InputError, listed
from proctorlab.lab.equipment import Equipment
from proctorlab.lab.method_names import cites_a_standard, method_named, recognise_method
from proctorlab.lab.methods import Effort, Method, effort_of_energy
from proctorlab.lab.oversize import Oversize
from proctorlab.lab.records import Peak, Soil
from proctorlab.numerals import require_range
from proctorlab.reading.tables.details import Details, is_yes
from proctorlab.reading.tables.layout import TITLE
from proctorlab.reading.worksheet.fields import (
    PROCEDURE_FIELDS,
    REPORT_FIELDS,
    SAMPLE_FIELDS,
    SIEVES,
)
from proctorlab.reading.worksheet.method import method_of_sheet, with_apparatus

_T = TypeVar("_T")

_FIELD_OF_ARGUMENT = {
    "liquid_limit": "ll",
    "plasticity_index": "pi",
    "fines_pct": "fines",
    "retained_pct": "oversize",
    "oversize_water_pct": "oversize_water",
    "sieve_mm": "oversize_sieve",
    "max_dry_density_Mg_m3": "reported_mdd",
    "optimum_water_content_pct": "reported_omc",
}
_SIEVES = (
    (r"3/8|⅜|\b9[.,]5", 9.5),
    (r"3/4|¾|\b19\b", 19.0),
    (r"\b20(?:[.,]0)? ?mm", 20.0),
    (r"\b37[.,]5", 37.5),
    (r"4[.,]75|(?i:no\.?|n[°º]|#) ?4\b", 4.75),
)
EQUIPMENT_ARGUMENTS = {
    "rammer": "rammer_g",
    "drop": "drop_m",
    "rammer_face": "rammer_face_m",
    "layers": "layers",
    "blows": "blows",
    "overfill": "overfill_m",
    "fillings": "fillings",
    "oven": "oven_C",
    "mould_balance": "mould_balance_g",
    "tin_balance": "tin_balance_g",
}
_FIELD_OF_ARGUMENT |= {argument: name for name, argument in EQUIPMENT_ARGUMENTS.items()}
_FIELD_OF_ARGUMENT["mould_volume_cm3"] = "mould_volume"


@dataclass(frozen=True, slots=True)
class Description:
    method: Method | None
    soil: Soil
    equipment: Equipment | None
    reported: Peak | None
    texts: tuple[tuple[str, str], ...]
    mould_volume_cm3: float | None
    reported_mdd_Mg_m3: float | None = None


def located(details: Details, build: Callable[[], _T]) -> _T:
    """Build a record, pointing any refusal at the cell or flag that caused it."""
    try:
        return build()
    except InputError as error:
        raise details.refuse(
            _FIELD_OF_ARGUMENT.get(error.field or "", error.field or ""), error
        ) from None


def describe(details: Details) -> Description:
    volume = _mould_volume(details)
    equipment = _equipment(details, volume)
    method = _method(details, equipment)
    if method and (limit := details.number("oversize_limit")) is not None:
        method = replace(method, most_retained_pct=limit)
    texts = [(f.name, text) for f in REPORT_FIELDS if (text := details.text(f.name))]
    texts += [("sample", details.text("sample"))] if "sample" in details else []
    texts += _record(details)
    density = details.number_if_clear("reported_mdd")
    reported = _reported(details, density)
    soil = _soil(details, method)
    return Description(method, soil, equipment, reported, tuple(texts), volume, density)


def _record(details: Details) -> Iterator[tuple[str, str]]:
    """What a report says of the sample and the procedure. No result rests on it."""
    sieved: dict[float | None, float | None] = {}
    with suppress(InputError):
        sieved = {
            named_sieve(own.place("oversize").partition('"')[2]): own.number("oversize")
            for own in details.each("oversize")
        }
    for field in (*SAMPLE_FIELDS, *PROCEDURE_FIELDS):
        name = field.name
        if field.kind == "text":
            text = details.text(name)
        else:
            share = details.number_if_clear(name)
            if details.typed(name):
                most = 100 if name in SIEVES else phase.GREATEST_WATER_PCT
                require_range(name, "The percentage", share, 0, most)
            # A single sieve is the oversize, and is reported as that.
            if share is None and name in SIEVES and len(sieved) > 1:
                share = sieved.get(SIEVES[name])
            text = "" if share is None else f"{share:g}"
        if text:
            yield name, text


def _mould_volume(details: Details) -> float | None:
    volume = details.number("mould_volume")
    if volume is None and "mould_diameter" in details and "mould_height" in details:
        diameter, height = details.number("mould_diameter"), details.number("mould_height")
        if diameter is not None and height is not None and min(diameter, height) > 0:
            volume = phase.cylinder_volume_cm3(diameter, height)
    return volume


def _equipment(details: Details, volume: float | None) -> Equipment | None:
    measured = {
        argument: value
        for name, argument in EQUIPMENT_ARGUMENTS.items()
        if (value := details.number_if_clear(name)) is not None
    }
    if not measured and volume is None:
        return None
    hydrated = is_yes(details.text("hydrated_minerals"))
    return located(
        details, lambda: Equipment(mould_volume_cm3=volume, hydrated_minerals=hydrated, **measured)
    )


def _effort_at(energy: float, details: Details) -> Effort:
    in_kilojoules = re.search(r"(?i)k[jn]", details.place("method"))
    return effort_of_energy(energy) if in_kilojoules else "other"


def _method(details: Details, equipment: Equipment | None) -> Method | None:
    written = " ".join(details.texts("method"))
    if written.isdecimal() and not details.typed("method") and not recognise_method(written):
        if re.search(r"(?i)energ|effort", details.place("method")):
            return Method(name=f"Energy of {written}", effort=_effort_at(float(written), details))
        written = ""  # Such as the number of an item in the specification.
    if details.typed("method") and not cites_a_standard(written):
        method: Method | None = located(details, lambda: method_named(written))
    else:
        method = method_of_sheet(written, details.texts(TITLE), equipment, details.notes)
    return with_apparatus(method, written, equipment, details.notes)


def soil_group(details: Details, name: str, symbol_of: Callable[[str], str]) -> str | None:
    for source in (name, "_class", "description"):
        if source in details:
            try:
                return symbol_of(details.text(source))
            except InputError as error:
                if details.typed(name):
                    raise details.refuse(name, error) from None
                details.notes += (
                    [f"Not used: {details.refuse(name, error)}"] if source == name else []
                )
    return None


def _limit(details: Details, name: str) -> float | None:
    non_plastic = re.sub(r"\W", "", details.text(name)).casefold() in ("np", "nonplastic", "nv")
    return None if non_plastic else details.number_if_clear(name)


def named_sieve(label: str) -> float | None:
    """The sieve, in mm, that a label such as "Retained on No. 4" names."""
    return next((mm for pattern, mm in _SIEVES if re.search(pattern, label)), None)


def _retained(details: Details, sieve_mm: float | None) -> tuple[float | None, float | None]:
    """The share of oversize, and its sieve. Of several sieves, the method's own is meant."""
    each = [
        (named_sieve(own.place("oversize").partition('"')[2]), own)
        for own in details.each("oversize")
    ]
    shares = {
        sieve: share
        for sieve, own in each
        if sieve and (share := own.number("oversize")) is not None
    }
    if len(shares) < 2:
        return details.number("oversize"), next(iter(shares), None)
    if not any(shares.values()):
        return 0.0, sieve_mm
    own = next((sieve for sieve in shares if sieve_mm and abs(sieve / sieve_mm - 1) < 0.06), None)
    if own is None:
        sieves = listed([f"{sieve:g}" for sieve in shares])
        cure = "Name the method with its letter or mould, or give the one share with --oversize."
        raise details.refuse(
            "oversize",
            f"Shares are given on {sieves} mm, and which counts depends on the method. {cure}",
        )
    coarsest_first = [shares[sieve] for sieve in sorted(shares, reverse=True)]
    if coarsest_first == sorted(coarsest_first):
        details.notes.append(
            f"Of the shares retained, taken as cumulative, that on {own:g} mm was used."
        )
        return shares[own], own
    details.notes.append(f"The shares retained on {own:g} mm and coarser sieves were added up.")
    return sum(share for sieve, share in shares.items() if sieve >= own), own


def oversize_in(details: Details, sieve_mm: float | None = None) -> Oversize | None:
    retained, named = _retained(details, sieve_mm)
    if retained is None:
        if any(details.typed(name) for name in ("oversize_gs", "oversize_water")):
            details.notes.append("No share of oversize is given, so nothing was corrected for it.")
        return None
    sieve = details.number_if_clear("oversize_sieve")
    gs, water = details.number("oversize_gs"), details.number("oversize_water")
    sieve_mm = round(sieve * 1000, 2) if sieve else named or sieve_mm
    return located(
        details,
        lambda: Oversize(retained_pct=retained, gs=gs, water_content_pct=water, sieve_mm=sieve_mm),
    )


def _soil(details: Details, method: Method | None) -> Soil:
    liquid, plastic, index = (_limit(details, name) for name in ("ll", "pl", "pi"))
    if index is None and liquid is not None and plastic is not None:
        index = max(liquid - plastic, 0)
    gs, fines = details.number("gs"), details.number_if_clear("fines")
    uscs, aashto = (
        soil_group(details, "uscs", soils.uscs_symbol),
        soil_group(details, "aashto", soils.aashto_symbol),
    )
    oversize = oversize_in(details, method.sieve_mm if method else None)
    return located(
        details,
        lambda: Soil(
            gs=gs,
            gs_assumed=details.assumed("gs"),
            uscs=uscs,
            aashto=aashto,
            liquid_limit=liquid,
            plasticity_index=index,
            fines_pct=fines,
            oversize=oversize,
        ),
    )


def _reported(details: Details, density: float | None) -> Peak | None:
    water = details.number_if_clear("reported_omc")
    if not density or not water:
        return None
    try:
        return Peak(
            max_dry_density_Mg_m3=density,
            optimum_water_content_pct=water * 100 if water < 1 else water,
        )
    except InputError as error:
        details.notes.append(f"Not used: {details.refuse('reported_omc', error)}")
        return None
