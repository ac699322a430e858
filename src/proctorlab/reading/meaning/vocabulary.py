"""The words of headings in English, Spanish, Portuguese, French and German, by meaning.

Everything is in lower case, with no accents.
"""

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
    (r"^pr$|^d ?m ?c? ?s$", "mdd"),
    (r"relative density|density index|densidad relativa de la arena", "relativedensity"),
    (r"specific gravity|sp(?:ec)? g(?:r|rav)?|gravedad especifica|densidad relativa", "gs"),
    (
        rf"(?:{_UNIT_WEIGHT}|densi[a-z]+)(?: (?:of|de|del|los|las|dos|des|soil))* (?:{_SOLIDS})",
        "gs",
    ),
    (r"(?:particle|grain|solids?) density|\bg s\b", "gs"),
    (r"unit (dry|wet) (?:weight|wt)", r"\1 density"),
    (_UNIT_WEIGHT, "density"),
    (r"zero air(?: voids?)?|cero vacios", "zav"),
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
    (r"oven dr(?:y|ied)", "dry"),
    (r"air dr(?:y|ied)", "natural"),
    (rf"(?:{_WITHOUT}) (?:{_SOIL})", "empty"),
    (rf"(?:{_WITHOUT}|in|en|dans|im)(?: the| el| le)? (?:{_VESSEL})", "net"),
    (r"(?:tested|performed|done|realizado|ensayado) (?:by|por)", "technician"),
    (r"(?:checked|approved|reviewed) by", "remark"),
    (r"soil (?:type|name)|tipo de (?:suelo|solo)|type de sol", "description"),
    (r"bore hole|trial pit|test pit|hole id|loca id", "borehole"),
    (r"^(?:moisture |gauge )?(?:offset )?k(?: factor| offset)?$", "gauge_k"),
    (r"proctor (?:no|number|id|ref)|^proctor$", "curve"),
    (r"proctor (?:dry )?density", "mdd"),
    (r"(?:percent|pct) (?:of )?proctor", "compaction"),
    (r"proctor (?:moisture|water)", "omc"),
    (r"fdd", "dry density"),
    (r"fmc|moist$", "moisture"),
    (r"no (funil|cone|furo)", r"\1"),
    (r"(suelo|solo) (?:y |e )?(?:grava|piedra)", r"\1 hole"),
    (r"std", "standard"),
    (r"^(?:x|e)$", "easting"),
    (r"^y$", "northing"),
    (r"from (?:the )?hole", "hole"),
    (r"^ds$", "density standard count"),
    (r"^ms$", "moisture standard count"),
    (r"ww t", "wet tin"),
    (r"wd t", "dry tin"),
    (r"^standard proctor(?: compaction)?(?: test)?$", "aside"),
    (r"re test", "retest"),
    (r"in place", "field"),
    (r"(?:before|after) compaction", "compacted"),
    (r"(?:leave|left) out", "exclude"),
    (r"\b(?:sl|sr|s) no\b", "point number"),
)

_WORDS_BY_MEANING = {
    "mass": "mass masses weight weights wt wgt wght peso masa massa masse poids gewicht einwaage",
    "volume": "volume vol volumen capacity capacidad inhalt",
    "density": "density dens densidad densidade densite dichte wichte raumgewicht uw",
    "water": "water agua eau wasser",
    "moisture": "moisture humidity humedad umidade humidade humidite feuchtigkeit",
    "content": "content contents contenido teor teneur gehalt",
    "percent": "percent pct percentage porcentaje",
    "wet": "wet moist damp bulk humedo humeda hum umido umida humido humida humide feucht feuchte "
    "feuchter feuchten nass nasse",
    "dry": "dry dried seco seca sec seche trocken trockene trockener trockenen",
    "soil": "soil soils suelo solo sol boden bodens",
    "material": "material materiau mix mixture blend",
    "compacted": "compacted compactado compactada compacte verdichtet full filled gross bruto brut",
    "total": "total totale gesamt",
    "net": "net neto nett netto",
    "mould": "mould mold molde moule cylinder cilindro cylindre zylinder topf form",
    "tin": "tin tins can cans container cont tare pan dish cup crucible tray tara tarro capsula "
    "recipiente lata recipient capsule boite behalter behalters schale",
    "empty": "empty vacio vacia vazio vazia vide leer leerer leeren",
    "number": "no nr num number id ref reference numero nummer n name code nombre nome nom label",
    "sample": "sample muestra amostra echantillon probe proben",
    "test": "test ensayo ensaio essai versuch versuchs prueba",
    "curve": "curve curva courbe kurve",
    "point": "point pt specimen trial run determination det observation punto ponto especimen "
    "probeta eprouvette punkt determinacion determinacao",
    "mean": (
        "mean average avg ave av promedio medio media moyenne moyen mittel mittelwert mittlerer"
    ),
    "max": "max maximum maxima maximo maximale maximal peak",
    "optimum": "optimum optimal opt optima optimo otima otimo optimale optimaler",
    "mdd": "mdd mdds proctordichte",
    "omc": "omc owc wopt",
    "gs": "gs sg korndichte",
    "relativedensity": "relativedensity",
    "assumed": "assumed estimated est asumido supuesto estime angenommen",
    "aside": "zav saturation saturated sat saturacion saturacao sattigung sattigungsgrad void "
    "voids vacios vazios vides porosity porenzahl added add adicionada agregada anadida ajoutee "
    "zugabe target desired nominal intended approx approximate natural naturel hygroscopic "
    "higroscopica line factor sensitivity",
    "corrected": "corrected corr corregida corrigida corrige korrigiert korrigierte",
    "tolerance": "tolerance range limits",
    "bag": "bag bucket sack bolsa saco",
    "remark": "remark remarks note notes comment comments observaciones observacoes remarques "
    "bemerkung bemerkungen signature signed",
    "method": "method standard procedure spec specification norma norme norm metodo methode "
    "verfahren designation",
    "effort": "effort energy energia energie",
    "type": "type tipo typ",
    "project": "project job site contract proyecto projeto obra projet chantier projekt "
    "bauvorhaben baustelle",
    "client": "client customer cliente auftraggeber",
    "laboratory": "laboratory lab laboratorio laboratoire labor",
    "location": "location source ubicacion localizacion procedencia local localizacao lieu "
    "emplacement ort entnahmestelle place",
    "borehole": "borehole boring bh calicata sondeo sondagem furo sondage bohrung",
    "depth": "depth profundidad profundidade profondeur tiefe",
    "description": "description descripcion descricao beschreibung bodenart",
    "date": "date fecha data datum",
    "technician": "technician tech operator tester inspector tecnico operador laboratorista "
    "technicien operateur prufer laborant bearbeiter",
    "uscs": "uscs sucs unified",
    "class": "classification class group symbol clasificacion classificacao",
    "aashto": "aashto",
    "ll": "ll wl fliessgrenze",
    "pl": "pl lp wp ausrollgrenze",
    "pi": "pi ip plastizitatszahl",
    "fines": "fines finos",
    "height": "height ht length altura hauteur hohe",
    "diameter": "diameter dia diam diametro diametre durchmesser",
    "rammer": "rammer hammer martillo pison soquete dame marteau fallgewicht",
    "drop": "drop fall caida queda chute",
    "face": "face",
    "layers": "layers layer capas camadas couches schichten",
    "blows": "blows golpes coups schlage",
    "overfill": "overfill",
    "fillings": "fillings",
    "oven": "oven horno estufa etuve ofen",
    "temperature": "temperature temp temperatura temperatur",
    "balance": "balance balanza balanca waage",
    "gypsum": "gypsum hydrated",
    "oversize": "oversize oversized retained gravel rock coarse stones retenido retido refus "
    "uberkorn grava sobretamano",
    "sieve": "sieve tamiz peneira tamis sieb",
    "exclude": "exclude excluded omit omitted",
    "needle": "needle aguja agulha aiguille nadel",
    "resistance": "resistance penetration",
    "force": "force load",
    "area": "area tip",
    "sand": "sand arena areia sable",
    "cone": "cone funnel cono funil embudo kegel trichter",
    "jar": "jar bottle apparatus frasco pouring flasche",
    "hole": "hole pit buraco hoyo hueco trou loch grube excavated removed",
    "before": "before initial start inicial antes initiale avant vorher",
    "after": "after final end remaining left despues depois finale apres nachher",
    "used": "used poured empleada usada utilise",
    "calibration": "calibration calibrating calibracion",
    "cutter": "cutter core tube drive ring anillo stechzylinder",
    "balloon": "balloon",
    "gauge": "gauge gage nuclear nuke troxler densimetro",
    "carbide": "carbide speedy dial",
    "second": "second 2nd rotated",
    "count": "count counts",
    "factory": "factory",
    "offset": "offset desplazamiento",
    "station": "station sta stn chainage ch abscisa progresiva estaca pk",
    "easting": "easting east este rechtswert",
    "northing": "northing north norte hochwert",
    "elevation": "elevation elev level rl cota niveau",
    "lift": "lift capa camada couche lage",
    "thickness": "thickness thick espesor espessura epaisseur dicke",
    "lot": "lot lote los",
    "zone": "zone zona",
    "retest": "retest retests retested reensayo",
    "passes": "passes coverages pasadas passadas ubergange",
    "plant": "plant roller compactor equipment rodillo compacteur walze",
    "compaction": "compaction comp rc dpr compactacion compactacao compactage verdichtungsgrad",
    "required": "required requirement req reqd specified requerido exigido requis soll",
    "min": "min minimum minima minimo",
    "result": "result pass fail verdict verdicts status resultado ergebnis",
    "size": "size largest",
    "difference": "difference diff deviation variation from delta",
    "gauge_k": "gauge_k",
    "unit": "unit units unidad unidades unidade unite einheit",
}
MEANINGS = {word: meaning for meaning, words in _WORDS_BY_MEANING.items() for word in words.split()}

_FILLER = (
    "of the and with plus in per for at to on by a an measured actual calculated computed "
    "value reading base plate baseplate inner internal inside lid proctor degree grado grau field "
    "situ relative campo first third collar de del la el los las con mas y do da dos das com e du "
    "des le les d l et avec en der dem den mit und aparente apparent apparente"
)
FILLER = frozenset(_FILLER.split())

# Heeded only where the words say nothing: W is a weight in "Weight of mould, W1".
_SYMBOLS_BY_MEANING = {
    "moisture": "w mc wc wn omega h",
    "dry density": "rhod gammad rhodry gammadry yd pd gd dd rd ddens dden dcs",
    "wet density": (
        "rho gamma rhob gammab rhot gammat rhom gammam rhoh gammah rhof yb yt ym wd bd dch"
    ),
    "volume": "v vm",
    "gs": "g",
}
SYMBOLS = {
    symbol: meaning.split()
    for meaning, symbols in _SYMBOLS_BY_MEANING.items()
    for symbol in symbols.split()
}
