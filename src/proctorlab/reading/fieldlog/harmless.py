"""Headings and labels that are known to have no bearing on a verdict."""

import re
from functools import lru_cache

from proctorlab.reading.meaning.grammar import parse
from proctorlab.reading.meaning.headings import understand
from proctorlab.reading.meaning.plain import folded
from proctorlab.reading.meaning.schema import IGNORED, Match

BEARING = frozenset(
    "required spec min max mdd omc optimum corrected correction tolerance oversize result "
    "retest compaction effort aim airvoids exclude gs curve density moisture water fines".split()
)
"""Meanings that make a heading matter, even if it is not understood as a whole."""

_HARMLESS = re.compile(
    r"\b(?:time|hours?|hrs|hora|heure|uhrzeit|zeit|day|week|month|year|shift|duration|"
    r"weather|wind|rain\w*|sky|temp\w*|clima|tiempo|meteo|wetter|conditions|"
    r"initials?|init|by|sign\w*|witness\w*|foreman|super\w*|engineer|manager|crew|contractor|sub\w*or|"
    r"client|concessionaire|customer|owner|architect|consultant|agency|company|firm|attn|attention|contact|"
    r"distribution|copies|cc|qa|qc|rep|name|license|cert\w*|accredit\w*|"
    r"address|street|city|county|state|district|region|phone|tel|fax|e ?mail|web\w*|"
    r"report|form|file|page|sheet|rev|revision|issue|permit|order|po|invoice|ticket|request|rfi|"
    r"exported|printed|generated|created|issued|prepared|updated|version|"
    r"drawing|dwg|plan|photo\w*|picture|image|attachment|mileage|miles|"
    r"serial|s ?/ ?n|sn|model|make|manufacturer|mode|transmission|battery|"
    r"lat|latitude|long|lon|longitude|gps|grid\w*|coord\w*|datum|lane|side|direction|"
    r"route|road|highway|phase|stage|activity|colou?r|legend|key|subject|title|"
    r"lado|posicao|responsa\w+|elaboro|reviso|aprobo|visto|firma|assinatura|"
    r"saturation|sat|void ratio|porosity|"
    r"(?:tin|can|pan|dish|tare|container|bag|jar|cone|cutter|core) (?:no|id|number|#))\b"
)
_PER_CENT_OF_ITS_OWN = re.compile(
    r"(?i)satur|\bsat\b|poros|batter|weather|humid|rain|cloud|complet"
)
_NAMES_THE_LINE = ("test", "gauge", "project", "easting", "northing", "method")


def hides_a_term(label: str, value: str) -> bool:
    """Under a harmless label, "98%" is still a limit: "City of Plano: 98%"."""
    is_limit = re.search(r"[%±@]", value) and parse(value).terms
    return bool(is_limit) and not _PER_CENT_OF_ITS_OWN.search(label)


@lru_cache(maxsize=4096)
def is_harmless(heading: str, match: Match | None) -> bool:
    """A heading that we can use is not asked about, unless "Photo no." has passed for a test's."""
    weak = match is None or match.field.name == IGNORED
    weak = weak or bool(match and match.strays > 0 and match.field.name in _NAMES_THE_LINE)
    meanings = understand(heading).meanings
    if not weak or meanings & BEARING or (match and match.field.name == "gauge"):
        return False
    return _HARMLESS.search(folded(heading[:200])) is not None or meanings == {"laboratory"}
