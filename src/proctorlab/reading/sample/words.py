"""What a label on a sample's sheet means. "Dry mass" depends on the test that it stands under."""

import re
from functools import lru_cache

from proctorlab.reading.meaning.headings import understand
from proctorlab.reading.meaning.plain import folded
from proctorlab.reading.meaning.schema import Match, Schema
from proctorlab.reading.sample.fields import FIELDS, KEPT, TEXTS
from proctorlab.reading.worksheet.fields import WORKSHEET
from proctorlab.sample.sieves import size_named

SAMPLE = Schema(FIELDS.values(), ())
NON_PLASTIC = re.compile(r"(?i)\W*(?:n\W?[pv]|non\W*pl[aá]stic\w*|not plastic)\W*")
_LONGEST = 140
_SAME_WORDS = [
    (re.compile(pattern), word)
    for pattern, word in (
        (r"\b(?:gs?|s\.? ?g\.?) ?(?:@|at) ?20\b.*", "gs"),
        (r"\([a-z]\d?(?: ?[-+/] ?[a-z]\d?)+\)|=.*|\((?:g|kg|lbs?|gm|grams?)\)", " "),
        (r"(?:\+|plus |> ?)(?:no\.? ?4|# ?4|3/[48]|4\.75|19|20)\b", " oversize "),
        (r"(?:(?<!\w)-|minus |< ?)(?:no\.? ?4|# ?4|3/[48]|4\.75|19|20)\b", " undersize "),
        (r"[+&]|\bwith\b|\bplus\b", " and "),
        (r"%|\bper ?cent(?:age)?\b|\bpct\b|\bporcentaje\b", " percent "),
        (r"\b(?:weights?|wts?|wgt|masses|peso|masa|massa|masse)\b", "mass"),
        (r"\b(?:can|tare|container|dish|tara|capsula|recipiente)\b", "tin"),
        (r"\bp[yi][ck]n?o?(?:meter)?\b|\b(?:density )?bottle\b|\bgas jar\b", "flask"),
        (r"\bmoisture(?: content)?\b|\bwater content\b|\bm\.?/?c\b|\bhumedad\b", "moisture"),
        (r"\b(?:cum\w*|acc?um\w*)", "cumulative"),
        (r"\bret(?:ained|enido|ido|'?d)?\b", "retained"),
        (r"\b(?:pass(?:ing|ed)?|finer|(?:que )?pasa|passante?)\b", "passing"),
        (r"\b(?:sieves|tamiz|malla|tamis|peneira|screen)\b", "sieve"),
        (r"\bspecific grav\w*|\bsp\.? ?gr\w*|\bs\.?g\b|\bparticle density", "gs"),
        (r"\bunit mass", "density"),
        (r"\b(?:humedo|moist)\b", "wet"),
        (r"\b(?:seco|dried)\b", "dry"),
        (r"\bl\.?l\b|\bw_?l\b|\blimite liquido", "liquid limit"),
        (r"\bp\.?l\b|\bw_?p\b|\blimite plastico", "plastic limit"),
        (r"\bp\.?i\b|\bip\b|\bplastic index|\bindice (?:de )?plastic\w*", "plasticity index"),
        (r"\bsaturated,? surface.dry|\bsurface.dry|\bs\.?s\.?d\b", "ssd"),
        (r"[^\w#./]+|\.(?!\d)", " "),
    )
]
_SECTIONS = (
    ("loosest", r"^min\w*(?: index| dry)* density(?: test| astm.*)?$"),
    ("densest", r"^max\w* index(?: dry)? density(?: test| astm.*)?$"),
    (
        "strip",
        r"(?:control|test|trial) (?:strip|fill|section)|roll\w* (?:pattern|trial)|growth curve",
    ),
    ("target", r"random (?:tests|locations|readings|sites)|target (?:density )?(?:tests|readings)"),
    (
        "index",
        r"index densit|^(?:relative density|density index)|"
        r"(?:min|max)\w* (?:and|/) ?(?:min|max)\w* .*dens",
    ),
    ("stones", r"absorption|(?:bulk gs|gs of) .*(?:coarse|oversize|aggregate|gravel|stones|rock)"),
    ("oversize", r"^oversize|oversize (?:fraction|correction|determination)|rock correction"),
    (
        "sieves",
        r"sieve analys|grad(?:ing|ation)|(?:particle|grain).size|hydrometer|granulom|\bpsd\b",
    ),
    ("limits", r"atterberg|liquid (?:limit )?(?:and )?plastic|consistency limits|limites"),
    ("liquid", r"liquid limit|cone penetrometer"),
    ("plastic", r"plastic limit"),
    ("flasks", r"\bgs\b|flask method"),
    ("natural", r"natural|as received|nmc|in situ|^moisture (?:determination|test)|hygroscopic"),
)
_OF_STONES = r"(?:oversize|stones|rock|coarse|retained)"
_OF_THE_REST = r"(?:undersize|passing|fines?)"
_SPLIT = r"(?:split|riffled|sub ?sample|portion)"

# A field; what its label must hold, in any order, or after "!" must not; and the sections that it
# needs, if any.
_RULES: tuple[tuple[str, ...], ...] = (
    (
        KEPT,
        r"\bspec(?:s|ifi(?:ed|cation)\w*)?\b|\breq|envelope|^(?:lower|upper|min|max)(?: limit|"
        r" percent)?$",
    ),
    (
        KEPT,
        r"^d ?\d\d\b|\b(?:tin|flask|mou?ld|pan) (?:no|number|id|#|ref)|uscs|aashto|classif|symbol",
    ),
    (
        KEPT,
        r"\b(?:silt|clay|cobbles?|colloids?)\b|(?:flow|toughness|liquidity|group) index|"
        r"shrink|modulus",
    ),
    (KEPT, r"\b(?:mdd|omc|cbr|fsi|swell|optimum|dial|history|preparation)\b|max\w* (?:\w+ )?size"),
    ("location", r"^(?:hole|trial pit|test pit|chainage|station|borehole.*)(?: no| number| id)?$"),
    ("depth", r"^(?:top|sample) depth|^depth (?:to )?(?:top|from)"),
    ("doubts", r"^(?:findings|warnings?)$"),
    (KEPT, r"hydrometer & mass|^strip target"),
    (
        KEPT,
        r"^british|percent of total|^(?:average|mean) \w{1,2}$|"
        r"^(?!atterberg|liquid|plastic|consis)\w+ limits$",
    ),
    ("oversize", r"^(?:percent oversize|oversize percent)$"),
    (KEPT, r"passing & limits?$|range|band"),
    (KEPT, r"correction|factor", "liquid", "limits"),
    ("sample", r"^(?:lab|(?:control|test) strip) (?:no|number|#|id)$"),
    (KEPT, r"^(?:fine|medium|coarse) (?:sand|gravel)|natural|as received|nmc|^remarks?$|^notes?$"),
    (
        "line",
        r"^(?:trial|test|point|run|determination|det|reading|shot|specimen|ensayo|s|sl|sr)s?(?: no|"
        r" number| #)?$|^no$|^#$",
    ),
    ("dried_liquid_limit", r"liquid limit (?:\w+ )?oven|oven dry liquid limit"),
    ("liquid_limit", r"liquid limit & !blows|tin|method"),
    ("plastic_limit", r"plastic limit & !tin|method"),
    ("plasticity_index", r"plasticity index"),
    ("cu", r"^cu\b|\bcu$|uniformity"),
    ("cc", r"^c[cz]\b|curvature|coefficient of gradation"),
    ("blows", r"\b(?:blows?|drops|shocks|taps)\b|golpes|^n$"),
    ("third_cone", r"penetration & third|\b3(?:rd)?\b"),
    ("second_cone", r"penetration & second|\b2(?:nd)?\b"),
    ("cone", r"penetration"),
    ("with_both", r"flask & soil|sample|solids|specimen & water|liquid"),
    ("with_water", r"flask & water|liquid & !volume|temp"),
    ("with_soil", r"flask & soil|sample|specimen & !volume|\bin flask"),
    ("volume", r"volume|capacity & flask"),
    ("flask", r"flask & !soil"),
    (
        KEPT,
        r"correction|factor|^k$|density of water|displaced|\bgs\b.* (?:at|of) (?:test|t\b|"
        r"water)|^gt$",
        "flasks",
    ),
    ("temperature", r"\btemp", "flasks", ""),
    ("absorption", r"^(?:percent )?(?:water )?absorption(?: percent)?$"),
    (KEPT, r"absorption|apparent|ssd & gs|absorption"),
    ("stones_gs", rf"\bgs\b & bulk|{_OF_STONES}"),
    ("stones_gs", r"\bgs\b", "stones"),
    ("gs", r"\bgs\b & !method"),
    ("stones_ssd", r"\bssd\b & !in water|submerged"),
    ("stones_submerged", r"in water|submerged|immersed|under ?water & !volume"),
    ("stones_dry", r"oven dry & stones"),
    ("stones_dry", r"dry & mass|in air", "stones"),
    ("loose_with_mould", r"mou?ld & soil|sand|sample & !volume", "loosest"),
    ("dense_with_mould", r"mou?ld & soil|sand|sample & !volume", "densest"),
    ("loose_with_mould", r"mou?ld & soil|sand|sample & loose & !volume"),
    ("dense_with_mould", r"mou?ld & soil|sand|sample & dense & !volume"),
    ("mould", r"mou?ld & mass & !soil|sand|sample", "index", "loosest", "densest"),
    ("min_density", r"\bmin|\bloose & density & !relative"),
    ("max_density", r"\bmax|densest & density & index"),
    ("max_density", r"\bmax|\bdense & density", "index"),
    ("peak", r"\bmax & density"),
    ("loose_volume", r"volume & loose"),
    ("dense_volume", r"volume & dense|vibrat"),
    ("loose_volume", r"volume & mou?ld", "index", "loosest"),
    ("loose_volume", r"^volume(?: of (?:soil|sand|sample))?(?: \w\w3?)?$", "loosest"),
    ("dense_volume", r"^volume(?: of (?:soil|sand|sample))?(?: \w\w3?)?$", "densest"),
    ("loose", r"mass & soil|sand|sample & !mou?ld", "loosest"),
    ("dense", r"mass & soil|sand|sample & !mou?ld", "densest"),
    ("loose", r"mass & loose & !mou?ld"),
    ("dense", r"mass & dense|vibrat & !mou?ld"),
    (
        "passes",
        r"\bpasses\b|coverages?|passing (?:no|number|#)$|roller passing|^passing$",
        "strip",
        "target",
    ),
    ("passes", r"\bpasses\b"),
    ("dry_density", r"dry density|^dd\b"),
    ("bulk_density", r"(?:wet|bulk) density|^wd\b"),
    ("oversize_sieve", r"sieve & oversize"),
    ("total_wet", r"total & wet & mass", "oversize"),
    ("oversize_sieve", r"^sieve(?: size| used)?(?: mm)?$", "oversize"),
    ("oversize_water", r"moisture & oversize|stones|rock"),
    ("undersize_water", r"moisture & undersize"),
    ("oversize_water", rf"moisture & {_OF_STONES}", "oversize"),
    ("undersize_water", rf"moisture & {_OF_THE_REST}", "oversize"),
    *(
        rule
        for state in ("wet", "dry")
        for rule in (
            (f"oversize_{state}", rf"{state} & oversize & !percent"),
            (f"oversize_{state}", rf"{state} & {_OF_STONES} & !percent", "oversize"),
            (f"undersize_{state}", rf"{state} & undersize & !percent|{_SPLIT}", "oversize", ""),
            (f"undersize_{state}", rf"{state} & {_OF_THE_REST} & !percent", "oversize"),
        )
    ),
    ("split_sieve", rf"{_SPLIT}|separat & sieve|\b(?:on|at)$ & !mass"),
    ("part", rf"{_SPLIT} & before wash & !wet|\b(?:tin|pan)\b"),
    ("washed_mass", rf"{_SPLIT} & after wash & !\b(?:tin|pan)\b"),
    ("part_of", rf"{_SPLIT} & taken from|before"),
    ("part", rf"{_SPLIT} & !wash|wet|moisture|retained|percent"),
    (
        KEPT,
        r"\b(?:loss|lost|error)\b|washed (?:out|through)|after sieving|^(?:total|"
        r"sum)(?: retained| mass retained)?$",
    ),
    (
        "washed_with_tare",
        r"after wash|washed & \b(?:tin|pan)\b & soil|sample|dry & !before|unwashed",
    ),
    ("dry_with_tare", r"before wash|unwashed & \b(?:tin|pan)\b & soil|sample|dry & !wet"),
    ("dry_with_tare", r"dry & \b(?:tin|pan)\b & soil|sample", "sieves"),
    (KEPT, r"wet & \btin\b & soil|sample", "sieves"),
    ("dry_mass", r"dry & before wash"),
    ("dry_mass", r"^mass (?:of )?(?:dry )?(?:soil|sample) taken$", "sieves"),
    ("washed_mass", r"after wash|washed & !tin|percent|before|unwashed"),
    (
        "pan",
        r"^(?:mass (?:retained )?(?:in|on) (?:the )?)?(?:pan|receiver|fondo)$|"
        r"mass in (?:the )?pan",
    ),
    (
        "sieve_and_soil",
        r"sieve and (?:soil|retained|sample|material)|(?:soil|sample|retained) and sieve",
    ),
    ("sieve_alone", r"sieve & mass|empty & !retained|passing|soil|sample"),
    ("percent_cumulative", r"cumulative & percent & !passing"),
    ("cumulative", r"cumulative & !passing"),
    ("percent_retained", r"percent & retained"),
    ("retained", r"retained"),
    (KEPT, r"passing & mass & !percent"),
    ("passing_425", r"passing 425 .*for the limits"),
    ("passing", r"passing"),
    (
        "size",
        r"^(?:\w+ ){0,3}sieve|opening|aperture|abertura|diameter|^(?:particle |grain )?size|"
        r"^d mm$",
    ),
    ("gravel", r"^(?:percent )?gravel(?: content)?(?: percent)?$"),
    ("sand", r"^(?:percent )?sand(?: content)?(?: percent)?$"),
    ("fines", r"^(?:percent )?fines(?: content)?(?: percent)?$"),
    ("wet", r"\b(?:tin|pan|cup)\b & wet"),
    ("dry", r"\b(?:tin|pan|cup)\b & dry"),
    (KEPT, r"^mass (?:of )?(?:water|moisture)|^water(?: mass)?$|^moisture mass|^tin$"),
    ("tare", r"\b(?:tin|pan|cup)\b & mass|empty"),
    ("moist_water", r"moisture of the wet mass|hygroscopic"),
    ("moist_water", r"moisture", "sieves"),
    ("water", r"moisture|^w(?: percent)?$"),
    (
        "soil",
        r"dry|\bsoil\b|solids & mass|soil",
        "flasks",
        "liquid",
        "plastic",
        "limits",
        "natural",
    ),
    ("wet_soil", r"wet", "liquid", "plastic", "limits", "natural"),
    ("moist_mass", r"wet|air dry & mass"),
    ("dry_mass", r"mass & dry|total|initial|original|sample|before wash"),
    (KEPT, r"elapsed|\btime\b|reading|\btemp|effective|correct|dial|meniscus"),
)


def without_its_symbol(label: str) -> str:
    """Such as the A of "A = Oven-dry mass"."""
    return re.sub(r"^\(?[A-Za-z]\d?(?: ?=|[.)]) +(?=[A-Za-z]{3})", "", label)


def plain(text: str) -> str:
    text = folded(without_its_symbol(text[:_LONGEST]))
    for pattern, word in _SAME_WORDS:
        text = pattern.sub(word, text)
    return " ".join(text.split())


@lru_cache(maxsize=4096)
def section_named(text: str) -> str:
    words = plain(text) if len(text) < _LONGEST else ""
    return next((name for name, pattern in _SECTIONS if re.search(pattern, words)), "")


def _holds(condition: str, words: str) -> bool:
    return all(
        (re.search(part.lstrip("!"), words) is None) == part.startswith("!")
        for part in condition.split(" & ")
    )


@lru_cache(maxsize=4096)
def match_of(text: str, section: str = "") -> Match | None:
    if len(text) > _LONGEST or not (words := plain(text)):
        return None
    unit = understand(text).unit
    known = WORKSHEET.match(text)
    is_a_name = known and known.field in TEXTS and not known.strays and not unit_is_mass(text)
    name = known.field.name if known and is_a_name else ""
    if not is_a_name or name == "sample":
        bare = re.sub(r" (?:g|gm|kg|lbs?|grams?|[mw]\d)$", "", words)
        rules = (own for own in _RULES if not own[2:] or section in own[2:])
        name = next((own[0] for own in rules if _holds(own[1], bare)), name)
    if name == KEPT and words == "tin" and unit_is_mass(text):
        name = "tare"
    if not name:
        return None
    field = FIELDS[name]
    return Match(field, unit if unit and unit.kind == field.kind else None)


def unit_is_mass(text: str) -> bool:
    return (unit := understand(text).unit) is not None and unit.kind == "mass"


def sieve_of_heading(text: str) -> tuple[float, str] | None:
    """From "No. 4", or "% passing 0.075 mm": the size, and the words that say what was found."""
    if not (size := size_named(text)) or "for the limits" in text:
        return None
    worded = re.sub(r"[\d#./]+", " ", plain(text))
    rest = re.sub(
        r"\b(?:no|n|sieve|is|bs|as|us|astm|size|in|inch|mm|[uμµ]m?|mic\w*|mesh|the|on)\b",
        " ",
        worded,
    )
    known = set(rest.split()) <= {
        "percent",
        "passing",
        "retained",
        "cumulative",
        "mass",
        "g",
        "fines",
    }
    return (size, " ".join(rest.split())) if known else None
