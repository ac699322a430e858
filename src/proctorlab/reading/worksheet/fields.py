"""What a laboratory worksheet can hold, and the headings that say so."""

from proctorlab.reading.meaning.schema import IGNORED, Field, Schema
from proctorlab.reading.tables.layout import TITLE

# A name that starts with _ stands for a heading that only its neighbours can explain.
TIN_FIELDS = (
    Field("water", "water content", "percent", reading=True),
    Field("tin", "mass of tin", "mass"),
    Field("tin_wet", "mass of tin and wet soil", "mass", reading=True),
    Field("tin_dry", "mass of tin and dry soil", "mass", reading=True),
    Field("wet_mass", "mass of wet soil", "mass", reading=True),
    Field("dry_mass", "mass of dry soil", "mass", reading=True),
    Field("water_mass", "mass of water", "mass", reading=True),
    Field("_tin", "tin's number or mass", "mass"),
    Field("_tin_and_soil", "tin and soil, wet or dry not stated", "mass", reading=True),
)
DENSITY_FIELDS = (
    Field("dry_density", "dry density", "density", reading=True),
    Field("bulk_density", "bulk density", "density", reading=True),
    Field("_density", "density, wet or dry not stated", "density", reading=True),
)
OVERSIZE_FIELDS = (
    Field("oversize", "oversize, as a percentage of the dry mass", "percent"),
    Field("oversize_gs", "bulk specific gravity of the oversize", "number"),
    Field("oversize_water", "water content of the oversize", "percent"),
    Field("oversize_sieve", "sieve that retains the oversize", "length", usual=(0.004, 0.04)),
)
REPORT_FIELDS = (
    Field("project", "project"),
    Field("client", "client"),
    Field("location", "location"),
    Field("depth", "depth"),
    Field("description", "soil description"),
    Field("date", "date tested"),
    Field("technician", "technician"),
    Field("laboratory", "laboratory"),
)
SAMPLE_FIELDS = (
    Field("sampled", "date sampled"),
    Field("received", "date received"),
    Field("contact", "client's contact"),
    Field("tested_at", "place of testing"),
)
DATES = ("date", "sampled", "received")
SIEVES = {
    "retained_37_5mm": 37.5,
    "retained_20mm": 20.0,
    "retained_19mm": 19.0,
    "retained_9_5mm": 9.5,
    "retained_4_75mm": 4.75,
}
"""For the report. The correction rests on `oversize` alone."""
_US_NAMES = {19.0: " (3/4 in)", 9.5: " (3/8 in)", 4.75: " (No. 4)"}
PROCEDURE_FIELDS = (
    Field("preparation", "preparation"),
    Field("received_water", "water content as received", "percent"),
    Field("rammer_type", "type of rammer"),
    Field("batches", "specimens from"),
    Field("gs_method", "how Gs was found"),
    *(
        Field(name, f"retained on {mm:g} mm{_US_NAMES.get(mm, '')}", "percent")
        for name, mm in SIEVES.items()
    ),
    Field("deviations", "deviations from the method"),
    Field("outside_results", "results from another laboratory"),
)
RECORD_NAMES = frozenset(field.name for field in (*SAMPLE_FIELDS, *PROCEDURE_FIELDS))
SOIL_FIELDS = (
    Field("gs", "specific gravity of the solids", "number"),
    Field("uscs", "USCS group"),
    Field("aashto", "AASHTO group"),
    Field("ll", "liquid limit", "percent"),
    Field("pl", "plastic limit", "percent"),
    Field("pi", "plasticity index", "percent"),
    Field("fines", "percentage of fines", "percent"),
    *OVERSIZE_FIELDS,
)
APPARATUS_FIELDS = (
    Field("method", "method"),
    Field("oversize_limit", "most oversize that the method allows", "percent"),
    Field("mould_mass", "mass of the mould", "mass"),
    Field("mould_volume", "volume of the mould", "volume", usual=(200, 12000)),
    Field("mould_diameter", "diameter of the mould", "length", usual=(0.07, 0.16)),
    Field("mould_height", "height of the mould or specimen", "length", usual=(0.06, 0.14)),
    Field("rammer", "mass of the rammer", "mass", usual=(2400, 5000)),
    Field("drop", "drop of the rammer", "length", usual=(0.29, 0.47)),
    Field("layers", "number of layers", "number"),
    Field("blows", "blows on each layer", "number"),
    Field("rammer_face", "diameter of the rammer's face", "length", usual=(0.045, 0.08)),
    Field("overfill", "height of soil above the mould", "length"),
    Field("fillings", "fillings since the mould was measured", "number"),
    Field("oven", "oven temperature", "temperature", usual=(50, 130)),
    Field("hydrated_minerals", "whether the soil holds gypsum or the like (yes or no)"),
    Field("mould_balance", "smallest step of the mould's balance", "mass"),
    Field("tin_balance", "smallest step of the tins' balance", "mass"),
)
_FIELDS = (
    Field("sample", "sample"),
    Field("specimen", "specimen"),
    Field("remark", "remark"),
    Field("exclude", "leave out"),
    Field("mould_and_soil", "mass of mould and soil", "mass", reading=True),
    Field("needle", "Proctor needle's resistance", "pressure"),
    Field("reported_mdd", "reported maximum dry density", "density"),
    Field("reported_omc", "reported optimum water content", "percent"),
    Field("_mould", "mould's number or mass", "mass"),
    Field("_class", "soil group"),
    Field(TITLE, "title"),
    *TIN_FIELDS,
    *DENSITY_FIELDS,
    *REPORT_FIELDS,
    *SAMPLE_FIELDS,
    *PROCEDURE_FIELDS,
    *SOIL_FIELDS,
    *APPARATUS_FIELDS,
)

OVERSIZE_RULES = (
    ("oversize_gs", "oversize gs"),
    ("oversize_water", "oversize moisture|water -mass"),
    ("oversize_sieve", "sieve -percent -mass"),
    ("oversize", "oversize -mass -density -aside -corrected"),
    (IGNORED, "oversize"),
)
TIN_RULES = (
    ("water_mass", "water|moisture mass -tin -wet -dry -soil -sample -content -percent"),
    ("water", "moisture -mass -density -volume -tin -wet -dry"),
    ("water", "moisture|water percent -mass -density -volume"),
    ("water", "water content -mass -density -volume -tin -wet -dry"),
    ("water", "= water ?mean"),
    ("water", "= wet percent"),
    ("tin_wet", "tin wet"),
    ("tin_wet", "tin soil water -dry"),
    ("tin_dry", "tin dry"),
    ("tin", "tin mass|empty -soil -sample"),
    ("_tin", "= tin"),
    ("_tin_and_soil", "tin soil|sample -number"),
    (IGNORED, "tin"),
    ("dry_mass", "dry -percent -mould"),
    ("wet_mass", "wet -percent"),
    ("wet_mass", "soil|sample|point|net|compacted|material mass"),
)
DENSITY_RULES = (
    (IGNORED, "density water -dry -wet"),
    ("dry_density", "density dry"),
    ("bulk_density", "density wet|total"),
    ("_density", "density"),
)
_RULES = (
    ("remark", "remark"),
    *OVERSIZE_RULES,
    ("gs", "gs -aside"),
    (IGNORED, "aside|assumed|corrected|tolerance|relativedensity|difference"),
    ("exclude", "exclude"),
    ("needle", "needle|resistance -mass -area"),
    ("reported_omc", "omc -density"),
    ("reported_omc", "optimum moisture|water|percent -density"),
    ("reported_mdd", "mdd -percent"),
    ("reported_mdd", "max|optimum density -wet -percent"),
    (IGNORED, "max|optimum|mdd"),
    ("ll", "ll"),
    ("pl", "pl"),
    ("pi", "pi"),
    ("fines", "fines -mass -density"),
    ("date", "date"),
    ("tin_balance", "balance tin"),
    ("mould_balance", "balance mould"),
    ("oven", "oven temperature"),
    ("hydrated_minerals", "gypsum"),
    ("overfill", "overfill"),
    ("fillings", "fillings"),
    ("rammer_face", "rammer face|diameter"),
    ("drop", "drop"),
    ("blows", "blows"),
    ("layers", "layers -length"),
    ("rammer", "rammer -type -number"),
    *DENSITY_RULES,
    ("mould_volume", "volume -water"),
    ("mould_diameter", "diameter"),
    ("mould_height", "height"),
    ("mould_and_soil", "mould soil|wet|compacted|sample|point|material|total -dry -empty -number"),
    ("mould_and_soil", "= total|compacted mass ?wet ?total"),
    ("mould_mass", "mould mass|empty -dry"),
    ("_mould", "= mould"),
    (IGNORED, "mould|balance|volume"),
    *TIN_RULES,
    ("uscs", "uscs"),
    ("aashto", "aashto -method -test"),
    ("_class", "class"),
    ("depth", "depth"),
    ("description", "description"),
    ("description", "= soil|material ?type ?sample ?number"),
    ("technician", "technician"),
    ("client", "client"),
    ("project", "project -location"),
    ("method", "method|effort"),
    ("method", "= type ?test ?compaction"),
    ("method", "= compaction"),
    ("location", "location|borehole"),
    ("specimen", "= point ?number ?test ?sample"),
    ("sample", "= sample|test|curve ?number ?laboratory ?soil"),
    ("sample", "= laboratory number"),
    ("laboratory", "= laboratory"),
    ("sample", "= number"),
    (IGNORED, "= unit"),
)

# Each must be the whole label, since its words alone would mean something else.
_WATER = "(?:water|moisture)(?: content)?"
_LABELS = (
    (
        "sampled",
        "date (?:sampled|of sampling|collected)|(?:sampling|sample|sampled) date|sampled on",
    ),
    ("received", "date (?:received|of receipt)|(?:received|receipt) date|received on"),
    ("contact", "(?:client|client s|customer) contact|attn"),
    ("tested_at", "place of test(?:ing)?"),
    ("preparation", "(?:sample )?prep(?:aration)?(?: method)?|method of (?:sample )?preparation"),
    ("received_water", f"as received {_WATER}|{_WATER} as received"),
    ("rammer_type", "[rh]ammer type|type of [rh]ammer"),
    ("batches", "single (?:sample )?(?:or )?(?:separate|multiple) (?:batches|samples?)(?: used)?"),
    ("gs_method", "(?:gs|specific gravity|particle density) (?:test )?method"),
    ("deviations", "deviations|deviations? from (?:the )?(?:test )?(?:method|standard|procedure)"),
)

WORKSHEET = Schema(_FIELDS, _RULES, _LABELS)
