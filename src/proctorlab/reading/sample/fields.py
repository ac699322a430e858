"""What a sample's sheets can hold. The readers, the app's form and the blank form all use this."""

import re

from proctorlab.reading.meaning.schema import Field
from proctorlab.reading.worksheet.fields import REPORT_FIELDS
from proctorlab.units import Kind

_KINDS: dict[str, Kind] = {
    "_g": "mass",
    "_pct": "percent",
    "_mm": "length",
    "_cm3": "volume",
    "_C": "temperature",
    "_Mg_m3": "density",
}
ATTRIBUTES: dict[str, str] = {}
"""By a field's name, what its record calls it."""


def _fields(reading: bool = False, /, **titles: str) -> tuple[Field, ...]:
    found = []
    for attribute, title in titles.items():
        name = re.sub(f"(?:{'|'.join(_KINDS)})$", "", attribute)
        kind = _KINDS.get(attribute[len(name) :], "number")
        name += "_volume" * (kind == "volume" and name != "volume")
        ATTRIBUTES[name] = attribute
        found.append(Field(name, title, kind, reading))
    return tuple(found)


_TINS = _fields(
    True, tare_g="tin", wet_g="tin + wet soil", dry_g="tin + dry soil", water_pct="water content"
)
LINES = {
    "sieves": _fields(
        True,
        size_mm="sieve",
        retained_g="mass retained",
        passing_pct="percent passing",
        part_g="mass of split portion",
        part_of_g="split taken from",
    ),
    "liquid": (
        *_fields(
            True,
            blows="blows",
            cone_mm="cone penetration",
            second_cone_mm="second penetration",
            third_cone_mm="third penetration",
        ),
        *_TINS,
    ),
    "plastic": _TINS,
    "flasks": _fields(
        True,
        soil_g="dry soil",
        with_water_g="flask + water",
        with_both_g="flask + soil + water",
        temperature_C="temperature",
        flask_g="flask, empty",
        with_soil_g="flask + dry soil",
        volume_cm3="flask volume",
    ),
    "strip": (
        *_fields(
            True, passes="passes", dry_density_Mg_m3="dry density", bulk_density_Mg_m3="wet density"
        ),
        _TINS[-1],
    ),
}
"""By the record's list of them, what each line of a test holds."""

ONCE = {
    "sieves": _fields(
        dry_mass_g="total dry mass",
        washed_mass_g="dry mass after washing",
        pan_g="mass in the pan",
        moist_mass_g="total moist mass",
        moist_water_pct="water content of the moist mass",
    ),
    "oversize": _fields(
        oversize_sieve_mm="oversize sieve",
        oversize_wet_g="wet mass of oversize",
        oversize_water_pct="water content of oversize",
        oversize_dry_g="dry mass of oversize",
        undersize_wet_g="wet mass of undersize",
        undersize_water_pct="water content of undersize",
        undersize_dry_g="dry mass of undersize",
        stones_dry_g="oven-dry mass of stones",
        stones_ssd_g="surface-dry mass of stones",
        stones_submerged_g="mass of stones in water",
    ),
    "index": _fields(
        loose_g="mass of loose soil",
        loose_cm3="volume of loose soil",
        dense_g="mass of dense soil",
        dense_cm3="volume of dense soil",
    ),
    "given": _fields(
        gravel_pct="gravel",
        sand_pct="sand",
        fines_pct="fines",
        cu="Cu",
        cc="Cc",
        liquid_limit="liquid limit",
        plastic_limit="plastic limit",
        plasticity_index="plasticity index",
        dried_liquid_limit="oven-dried liquid limit",
        passing_425_pct="passing 425 µm, for the limits",
        gs="specific gravity",
        oversize_pct="oversize",
        stones_gs="bulk specific gravity of oversize",
        absorption_pct="absorption of oversize",
        min_density_Mg_m3="minimum index density",
        max_density_Mg_m3="maximum index density",
    ),
}
TITLES = {
    "sieves": "Sieve analysis",
    "liquid": "Liquid limit",
    "plastic": "Plastic limit",
    "flasks": "Specific gravity",
    "oversize": "Oversize",
    "index": "Index densities",
    "strip": "Control strip",
    "given": "Results given without readings",
}
TEXTS = (Field("sample", "sample"), *REPORT_FIELDS)
KEPT = "kept"
_OF_SHEETS = (
    *_fields(
        True,
        cumulative_g="cumulative mass retained",
        percent_retained_pct="percent retained",
        percent_cumulative_pct="cumulative percent retained",
        sieve_alone_g="sieve, empty",
        sieve_and_soil_g="sieve + soil",
        wet_soil_g="wet soil",
    ),
    *_fields(
        split_sieve_mm="sieve at which it was split",
        dry_with_tare_g="tin + dry soil, before washing",
        washed_with_tare_g="tin + dry soil, after washing",
        total_wet_g="wet mass of the whole, with its oversize",
        mould_g="mould",
        peak_Mg_m3="maximum dry density",
    ),
    *_fields(
        True, loose_with_mould_g="mould + loose soil", dense_with_mould_g="mould + dense soil"
    ),
    Field("doubts", "findings"),
    Field("line", "trial"),
    Field(KEPT, "kept as text"),
)
FIELDS = {
    field.name: field
    for fields in (*LINES.values(), *ONCE.values(), TEXTS, _OF_SHEETS)
    for field in fields
}
