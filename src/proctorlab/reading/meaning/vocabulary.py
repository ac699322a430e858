"""The words of headings in English, Spanish, Portuguese, French and German, by meaning.

Everything is in lower case, with no accents.
"""

from proctorlab.reading.meaning.words import (
    english,
    french,
    german,
    of_details,
    portuguese,
    spanish,
)

_SOIL = "soil|sample|specimen|suelo|muestra|solo|amostra|sol|echantillon|boden|probe"
_VESSEL = "mou?ld|molde|moule|cilindro|zylinder|tin|can|container|tare|tara|behalter"
_WITHOUT = "without|w o|less|minus|excl|excluding|sin|sem|sans|ohne"
_SOLIDS = "solids?|solidos|solides?|graos|grains?|particles?|particulas|relativo|relativa|real"
_UNIT_WEIGHT = (
    "unit (?:weight|wt|mass)|(?:peso|masa|massa) (?:unitari|especific|volumetric|volumic)[oa]"
    "|(?:poids|masse) (?:volumique|specifique|vol)|specific weight"
)

# Tried in order, before single words: a pattern, and the words that take its place.
PHRASES = (
    *of_details.PHRASES,
    (r"^pr$|^da$|^d ?m ?c? ?s$", "mdd"),
    (r"relative density|density index|densidad relativa de la arena", "relativedensity"),
    (r"(?:one|single|check) ?(?:point|pt)|^p(?:oin)?t(?= proctor)", "onepoint point"),
    (r"specific gravity|sp(?:ec)? g(?:r|rav)?|gravedad especifica|densidad relativa", "gs"),
    (
        rf"(?:{_UNIT_WEIGHT}|densi[a-z]+)(?: (?:of|de|del|los|las|dos|des|soil))* (?:{_SOLIDS})",
        "gs",
    ),
    (r"(?:particle|grain|solids?) density|\bg s\b", "gs"),
    (r"^rho ?s$", "gs"),
    (r"rho s (?:estimee|estimada|assumed|estimated)", "gs assumed"),
    (r"unit (dry|wet) (?:weight|wt)", r"\1 density"),
    (_UNIT_WEIGHT, "density"),
    (r"zero air(?: voids?)?|cero vacios", "zav"),
    (r"air (?:voids?|content)|(?:^|(?<=^max ))va(?= max|$)", "airvoids voids"),
    (r"(?:dry )?density ratio|hilf ratio|compaction ratio", "compaction"),
    (r"(?:peak|max\w*) converted wet density|[pm]cwd", "pcwd"),
    (r"specs?|specifications?", "spec specs"),
    (r"saturation|sat", "saturation saturating"),
    (r"o c h|och|c h o|cho", "omc"),
    (r"p v s m|pvsm|d m s|dms|m d s|mds", "mdd"),
    (r"(?:del|en el) (?:lugar|sitio|terreno)", "field"),
    (r"que queda", "after"),
    (r"^(?:w|teneur en eau(?: a l)?) op[nm]", "omc"),
    (r"p v s|pvs", "dry density"),
    (r"compactacion de proyecto", "required compaction"),
    (r"(?:control|test) strip(?: target)?(?: dry)? density", "mdd"),
    (r"target", "target aim"),
    (r"^(?:[a-z]+ )?p (?:or )?f$", "result"),
    (r"sp?mdd|mp?mdd|spd|mxdd|max dd|maxd|max d", "mdd"),
    (r"(?:without|w o|excl\w*|minus|less) (?:rock|oversize|gravel)", "uncorrected"),
    (r"(?:water|moisture|moist) cont|\bm c\b|\bw c\b|teneur en eau", "moisture"),
    (r"liquid limit|limite (?:de )?liquid\w+", "ll"),
    (r"plastic limit|limite (?:de )?plastic\w+", "pl"),
    (r"plastic\w* index|indice (?:de )?plastic\w+", "pi"),
    (
        r"(?:before|antes del?|avant|vor) (?:oven |dem )?(?:dry\w*|oven|seca\w+|sechage|trockn\w+)",
        "wet",
    ),
    (
        r"(?:after|despues del?|apres|nach) (?:oven |dem )?(?:dry\w*|oven|seca\w+|sechage|"
        r"trockn\w+)",
        "dry",
    ),
    (r"oven dr(?:y|ied)(?= (?:moist|water|mc))", "oven"),
    (r"oven dr(?:y|ied)", "dry"),
    (r"air dr(?:y|ied)", "natural"),
    (rf"(?:{_WITHOUT}) (?:{_SOIL})", "empty"),
    (
        rf"(?<=sand )(?:used |needed )?(?:to fill|filling|in)(?: the| calibra\w+)* (?:{_VESSEL})",
        "net",
    ),
    (rf"(?:{_WITHOUT}|in|en|dans|im)(?: the| el| le)? (?:{_VESSEL})", "net"),
    (r"(?:tested|performed|done|realizado|ensayado) (?:by|por)", "technician"),
    (r"(?:checked|approved|reviewed) by", "remark"),
    (r"soil (?:type|name)|tipo de (?:suelo|solo)|type de sol", "description"),
    (r"bore hole|trial pit|test pit|hole id|loca id", "borehole"),
    (r"^(?:moisture |gauge )?(?:offset )?k(?: factor| offset)?$", "gauge_k"),
    (r"proctor (?:no|number|id|ref)|^proctor(?: pcf)?$", "curve"),
    (r"proctor (?:dry )?density", "mdd"),
    (r"(?:percent|pct) (?:of )?proctor", "compaction"),
    (r"proctor (?:moisture|water)", "omc"),
    (r"proctor sample(?: no| id)?", "curve"),
    (r"rapid moisture (?:meter|tester).*", "carbide"),
    (r"fdd", "dry density"),
    (r"fwd", "wet density"),
    (r"fmc|moist$|moist(?= (?:tol|lim|range|spec|req|min|max|window|var|dev|corr))", "moisture"),
    (r"no (funil|cone|furo)", r"\1"),
    (r"(suelo|solo) (?:y |e )?(?:grava|piedra)", r"\1 hole"),
    (r"std", "standard"),
    (r"^(?:x|e)$", "easting"),
    (r"^y$", "northing"),
    (r"from (?:the )?hole", "hole"),
    (r"^(?:gauge )?(density|moisture) standard$", r"\1 standard count"),
    (r"^ds$", "density standard count"),
    (r"^ms$", "moisture standard count"),
    (r"ww t", "wet tin"),
    (r"wd t", "dry tin"),
    (r"^(?:standard|mod|modified) proctor(?: compaction)?(?: test)?$", "nominal curve"),
    (r"proctor (?:value|max|maximum|result)$|lab(?:oratory)? max(?:imum)?$", "mdd"),
    (r"(corr\w*|adj\w*) proctor$|proctor (corr\w*|adj\w*)$", "corrected mdd"),
    (r"(corr\w*|adj\w*) (?:dd|fdd)", "corrected dry density"),
    (r"(corr\w*|adj\w*) wd", "corrected wet density"),
    (r"(?<=[a-z] )[mw]c|[mw]c(?= [a-z]{2})", "moisture"),
    (r"rel(?:ative)? dens(?:ity)?", "relativedensity"),
    (r"re tests?|re ?checks?|^r t\b|^rt(?= of| no|$)|(?:closed|cleared) by|replaces", "retest"),
    (r"in place", "field"),
    (r"(?:revised|amended|combined)(?= (?:mdd|max|omc|opt|proctor))", "corrected"),
    (r"(burn|cook) off|dry back", "burnoff"),
    (r"(?:date )?(?:last )?calibrated(?: on| date)?$", "calibration date"),
    (r"(?<=moisture )from$", "min"),
    (r"(?<=moisture )to$", "max"),
    (r"(?:before|after) compaction", "compacted"),
    (r"(?:leave|left) out", "exclude"),
    (r"vol(?:ume)? per (?:linear|in|inch|mm|cm|unit)", "volume factor"),
    (r"(?:fraccion|material|particulas) grues[oa]s?|fracao (?:grossa|grauda)", "oversize"),
    (r"fraction grossiere|(?:ue?berkorn|grobkorn)anteil", "oversize"),
    (r"\b(?:sl|sr|s) no\b", "point number"),
)

LANGUAGES = (english, spanish, portuguese, french, german)
MEANINGS: dict[str, str] = {
    word: meaning
    for language in LANGUAGES
    for meaning, words in language.WORDS.items()
    for word in words.split()
}
FILLER: frozenset[str] = frozenset(
    word for language in LANGUAGES for word in language.FILLER.split()
)

# Heeded only where the words say nothing: W is a weight in "Weight of mould, W1".
_SYMBOLS_BY_MEANING = {
    "moisture": "w mc wc wn omega h",
    "dry density": "rhod gammad rhodry gammadry yd pd gd dd rd ddens dden dcs",
    "wet density": (
        "rho gamma rhob gammab rhot gammat rhom gammam rhoh gammah rhof yb yt ym wd bd dch"
    ),
    "volume": "v vm",
    "gs": "g ss",
}
SYMBOLS = {
    symbol: meaning.split()
    for meaning, symbols in _SYMBOLS_BY_MEANING.items()
    for symbol in symbols.split()
}
