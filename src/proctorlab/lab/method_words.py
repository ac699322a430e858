"""What the words of a method's name say of its effort, and whether they say anything more."""

import re
import unicodedata

from proctorlab.lab.methods import Effort

LONGEST_NAME = 300

# Words that any method may be described in. All others may be part of a standard's name.
_PLAIN = frozenset(
    """a b c d i ii iii iv vii viii and or of the to by for in on as per with using use used not no
    na n stated none test tests testing tested method methods procedure proc type part pt clause
    clauses cl section rev proctor compaction compactive compacted effort energy standard std
    modified mod normal light heavy rammer hammer ram vibrating vibratory vibro hand manual
    mechanical automatic mould mold cbr litre liter l drop layer layers lifts blows each dry wet
    moist air dried oven preparation prep single separate sample samples specimen specimens soil
    soils laboratory lab moisture water content density relation relations relationship maximum
    optimum mdd omc curve point points
    de del la do da du ensayo prueba ensaio essai metodo methode molde moule compactacion
    compactacao compactage energia energie estandar modificado modificada modifie modifiee
    normale proctorversuch proctordichte versuch einfach einfache einfacher modifiziert
    modifizierte modifizierter""".split()
)
_MEASURE = re.compile(
    r"(?<![\d.])\d{1,5}(?:[.,]\d{1,4})?[ -]?"
    r"(?:kg|g|lbf?s?|mm|cm3?|cc|ml|in(?:ch(?:es)?)?|ft3?|l|lit(?:re|er)s?|kj\W*m3|layers?|lifts?|"
    r"blows?|golpes|coups|capas|camadas|couches)\b"
)
_YEAR = re.compile(r"(?<=[:(/ -])(?:19[4-9]|20[0-4])\d\b")

_KG = r"(?: ?(?:/|or) ?\d[\d.,]{0,4})?[ -]?kg"
_RAMMERS: tuple[tuple[Effort, str], ...] = (
    ("standard", rf"\b2[.,](?:49\d?|[567]0*){_KG}|^2[.,]50*$|\b5\.50*[ -]?lb"),
    ("modified", rf"\b4[.,](?:5\d{{0,2}}|89|90*){_KG}|^4[.,]50*$|\b10(?:\.0+)?[ -]?lb"),
    ("vibratory", r"vibra|vibro"),
)
_EFFORTS: tuple[tuple[Effort, str], ...] = (
    ("standard", r"\b(?:standard(?:proctor\w*)?|std|estandar|normal\w{0,4}|light|einfach\w*)\b"),
    (
        "standard",
        r"\bstandart? pro[ck]tor|pro[ck]tor standart?\b|(?:kepadatan|pemadatan) ringan|轻型",
    ),
    ("modified", r"\bmodifi|\bmod\b|\bheavy\b|(?:kepadatan|pemadatan) berat|重型"),
)
_OF_EFFORT = r"\W*(?:proctor|compact|effort|energy|aasht?o|[rh]ammer)"
_STANDARD = re.compile(r"(?:\b([^\W\d]+) )?\b(?:standard|std)\b")
_A_DOCUMENT = re.compile(r"[ :.]*(?:test|mou?ld|spec|ref|no\b|[a-z]{1,6}\W{0,2}[a-z]?\W?\d{3})")
_DEPARTURE = re.compile(
    r"\b(?:reduc|reduz|reduit|intermedi|half\b|semi|knead|static|gyrat|non\W?standard)"
)
_BLOWS = re.compile(r"\b(\d{1,3})\W?(?:blows?|golpes|coups)")
_LAYERS = re.compile(r"\b(\d{1,2})\W?(?:layers?|lifts?|capas|camadas|couches)")
_USUAL_BLOWS = frozenset({22, 25, 26, 27, 55, 56, 59, 60, 62, 98})
_USUAL_LAYERS: dict[Effort, int] = {"standard": 3, "modified": 5, "vibratory": 3}


def folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text[:LONGEST_NAME].casefold())
    plain = "".join(c for c in letters if not unicodedata.combining(c))
    return " ".join(re.sub(r"[‐-―−]", "-", plain).replace("_", " ").split())


def without_measures(text: str) -> str:
    return _MEASURE.sub(" ", text)


def is_plain(text: str) -> bool:
    """Whether every word is one that names no standard."""
    words = re.findall(r"[^\W\d]+", without_measures(text))
    return _PLAIN.issuperset(words) and not has_designation(text)


def has_designation(text: str) -> bool:
    """Whether it holds something like a standard's number: NZS 4402, TMH1 A7, D7382."""
    rest = _YEAR.sub(" ", without_measures(text))
    before_numbers = re.findall(r"\b([^\W\d]{1,6})[ :.-]{0,3}\d", rest)
    return bool(re.search(r"\d{3}", rest)) or not _PLAIN.issuperset(before_numbers)


def departs(text: str) -> bool:
    """Whether it qualifies the effort, as "reduced" does."""
    return _DEPARTURE.search(text) is not None


def _is_an_effort(match: re.Match[str]) -> bool:
    """It is in "Standard Proctor", but not in "Nigerian Standard" or "Standard Test Method"."""
    before, after = match[1] or "", match.string[match.end() :]
    if re.search(r"\w{2}(?:an|ish|ese|land|nal)$", before):
        return after.lstrip().startswith("proctor")
    if re.match(_OF_EFFORT, after):
        return True
    named = len(before) > 2 and before not in _PLAIN and before not in ("astm", "aashto")
    return before == "proctor" or not (named or _A_DOCUMENT.match(after))


def names_a_body(text: str) -> bool:
    """Whether "standard" is the last word of a name, as in "Kenya Standard"."""
    return any(
        m[1] and not is_plain(m[1]) and not _is_an_effort(m) for m in _STANDARD.finditer(text)
    )


def efforts_in_words(text: str) -> set[Effort]:
    text = _STANDARD.sub(lambda match: match[0] if _is_an_effort(match) else match[1] or "", text)
    return {effort for effort, pattern in _EFFORTS if re.search(pattern, text)}


def efforts_of_rammers(text: str) -> set[Effort]:
    return {effort for effort, pattern in _RAMMERS if re.search(pattern, text)}


def one_effort(texts: list[str], *allowed: set[Effort]) -> Effort | None:
    """The one effort that all the evidence leaves. A list is narrowed; a clash leaves none."""
    evidence = list(allowed)
    for text in texts:
        rammers = efforts_of_rammers(text)
        evidence += [rammers, set() if rammers == {"vibratory"} else efforts_in_words(text)]
    left = set.intersection(*filter(None, evidence)) if any(evidence) else set()
    whole = " ".join(texts)
    if len(left) != 1 or departs(whole):
        return None
    [effort] = left
    blows, layers = ({int(n) for n in count.findall(whole)} for count in (_BLOWS, _LAYERS))
    usual = blows <= _USUAL_BLOWS and (not layers or _USUAL_LAYERS.get(effort) in layers)
    return effort if usual else None
