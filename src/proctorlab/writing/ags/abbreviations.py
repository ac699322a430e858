"""The descriptions that the AGS 4.1.1 list gives to the codes which we may write."""

DESCRIPTIONS = {
    "CMPG_TYPE": {"2.5KG": "2.5kg", "4.5KG": "4.5kg Heavy compaction", "VIBRO": "Vibro compaction"},
    "CMPG_MOLD": {"1 LITRE": "1 Litre mould type", "CBR": "CBR Mould type"},
    "IDEN_TYPE": {
        "CORE": "Core",
        "NUCLEAR": "Nuclear",
        "SAND": "Sand Replacement/Cone",
        "WATER": "Water Replacement",
    },
    "SAMP_TYPE": {
        "AMAL": "Amalgamated sample",
        "B": "Bulk disturbed sample",
        "BLK": "Block sample",
        "C": "Core sample",
        "CBR": "CBR mould sample",
        "COMP": (
            "Composite sample - where the sample is made up of material from disparate unrecorded "
            "locations, coned and quartered into one composite sample"
        ),
        "CONCB": "Concrete Cube",
        "CONCC": "Concrete Core",
        "D": "Small disturbed sample",
        "ES": "Soil sample for environmental testing",
        "EW": "Water sample for environmental testing",
        "G": "Gas sample",
        "L": "Liner sample (dynamic)",
        "LB": "Large bulk disturbed sample (for earthworks testing)",
        "M": "Mazier type sample",
        "MOS": "Mostap sample",
        "P": "Piston sample",
        "SPTLS": "Standard penetration test liner sample",
        "TW": "Thin walled push in sample",
        "U": "Undisturbed sample - open drive",
        "UT": "Thin wall open drive tube sampler",
        "W": "Water sample",
    },
}
