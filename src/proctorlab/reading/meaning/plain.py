"""Free text boiled down to the few words that the grammar of terms is written in.

Those are `opt`, `mdd`, `rc`, `water`, `air`, `dr`, `rock`, `gs`, `corr`, `must`, `>=`, `<=`, `±`,
`above`, `below`, `within` and `to`. Numbers keep their signs and their `%`.
"""

import re
import unicodedata
from collections.abc import Callable

from proctorlab.lab.method_names import recognise_method
from proctorlab.lab.methods import Method

NUMBER = r"\d{1,4}(?:\.\d{1,12})?"
DATE = r"(?<![\d.+-])(?:\d{4}-\d\d-\d\d|\d{1,2}[/.-]\d{1,2}[/.-](?:\d{4}|\d\d))(?![\d%])"

_WATER = r"(?:moisture|water|moist|humedad|umidade|humidity)(?: content)?|teneur en eau|m/?c|w/?c"
_OPTIMUM = r"opt(?:imum|imal|ima|imo)?\.?|otima"
_PROCTOR = r"proctor|compactive effort|compaction|effort|aasht?o|m\.?d\.?d\.?|max\w*\.? dry|density"
_LIGHT_OR_HEAVY = r"standard|std|stand|modified|mod|modif\w+|estandar|light|heavy"
_NAMED_EFFORT = re.compile(
    r"\b(?:astm ?)?d[ -]?(?:698|1557)(?:-\d+(?:e\d)?)?\b(?:,? \(?method [a-d]\b\)?)?"
    r"|\bwest african(?: standard| std)?\b|\btex[ -]?113(?:-?e)?\b"
    r"|\bastm ?(?P<bare>698|1557)\b"
    r"|\b(?:aashto ?)?t[ -]?(?:99|180)\b(?:-\d+)?(?:,? \(?method [a-d]\b\)?)?"
    r"|\bis[: ]*2720\W*(?:part|pt)?\W*(?:[78]|viii?)\b\)?|\b(?:as ?)?1289\W*5\.[12]\.1"
    r"|\b(?:bs ?1377\W*(?:part ?)?4?\W*)?(?:[24]\.5 ?kg(?: [rh]ammer)?|vibrat\w+ hammer)"
    r"|\b(?P<short>sp?mdd|spd|mp?mdd|(?:(?<=% )|(?<=%)|(?<=of ))mpd)\b"
    rf"|\b(?:{_LIGHT_OR_HEAVY})\b\.?(?= ?(?:{_PROCTOR}))|(?<=proctor )(?:{_LIGHT_OR_HEAVY}|"
    r"normal)\b"
    rf"|(?<=[\d%])(?: of| the| \(| )*(?:{_LIGHT_OR_HEAVY})\b(?!\.? ?(?:count|dev|spec))"
)
_BARE_EFFORT = re.compile(rf"\b(?:{_LIGHT_OR_HEAVY})\b(?!\.? ?(?:count|dev|spec|test|method))")

_UNITS = ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
_Rewrite = str | Callable[[re.Match[str]], str]


def _compiled(*rules: tuple[str, _Rewrite]) -> list[tuple[re.Pattern[str], _Rewrite]]:
    return [(re.compile(pattern), words) for pattern, words in rules]


_SIGNS = _compiled(
    (r"[−–—‒‑]", "-"),
    (r"(?<=\d),(?=\d{1,2}(?!\d))", "."),
    (r"(?<![\d.])([012]),(\d{3})(?= ?(?:g|t|mg) ?/)", r"\1.\2"),
    (r"(?<![\d.])([12]),(\d{3})(?= ?kg)", r"\1\2"),
    (r"\b(?:per ?cent(?:age)?(?: points?)?|pct|points?|pts?)\b\.?|% points?\b", "%"),
    (
        rf"\bninety(?:[- ]({'|'.join(_UNITS)}))?\b",
        lambda m: str(90 + (["", *_UNITS]).index(m[1] or "")),
    ),
    (rf"\b({'|'.join(_UNITS)})\b(?= ?[%(])", lambda m: str(_UNITS.index(m[1]) + 1)),
    (rf"\b({'|'.join(_UNITS)})\b(?= to \d ?%)", lambda m: str(_UNITS.index(m[1]) + 1)),
    (r"\b(\d+) ?(%?) ?\(\1 ?(%?)\)", lambda m: m[1] + (m[2] or m[3])),
    (r"\s*%", "%"),
    (
        r"%\W{0,2}(?:\+|plus|over|retained on) ?(?:3/[48]|#4|no\.? ?4|19|20)[\"']?(?: ?(?:mm|"
        r"in))?(?: rock)?",
        "% rock",
    ),
    (r"\(?\b\d{3}\)?[ .-]\d{3}[ .-]\d{4}\b|\b\d{2,3} ?(?:°|deg\w*)? ?[fc]\b", " "),
    (
        r"\b([01]\.\d\d?)(?: ?(?:x|×|\*)? ?(?:omc|opt\w*))? ?(?:to|-) ?([01]\.\d\d?) ?(?:x|×|\*|"
        r"times)? ?(?=omc|opt)",
        lambda m: (
            f"{100 * float(m[1]):.0f} to {100 * float(m[2]):.0f}% "
            if float(m[2]) >= 1 > float(m[1]) >= 0.6
            else m[0]
        ),
    ),
    (r"\bmoisture ratio\D*?(\d{2,3})%? ?(?:-|to) ?(\d{2,3})%?", r"must \1 to \2% opt"),
    (r"(\d%?) (max\w*\.?) (above|below|over|under)", r"\2 \1 \3"),
    (r"(?<![\d.+])((?:[89]\d|10\d)(?:\.\d)?%?) ?\+(?![\d/-]| \d)", r">=\1"),
    (r"\+/?-|\+ / ?-|\+ -|-/\+|\+ or -|plus(?: or |/)minus", "±"),
    (r"≥|=>|>=?", " >= "),
    (r"≤|=<|<=?", " <= "),
)
_NUMBERED_THINGS = (
    r"lot|sta|station|elev|elevation|el|rl|mh|manhole|bldg|building|unit|suite|room|grid|gridline|"
    r"block|ch|chainage|km|rfi|ncr|route|hwy|highway|house|pier|bent|box|culvert|cell|test|report|"
    r"phase|gauge|gage|troxler|serial|s/?n|model|see|cat|photo|week|invoice|permit|job|project"
)
# Numbers that are plainly no limit. A length leaves a word, since it says where a limit holds.
_NOT_LIMITS = _compiled(
    (rf"{DATE}|\b\d{{1,2}}:\d\d(?!\d)(?: ?[ap]m)?|\b\d+\+\d\d+(?:\.\d+)?\b", " "),
    (r"\bbs ?1377\W*(?:part )?9\b(?:\W+\d{4})?\W+(?:clause |method )?2\.[1-5]\b", " "),
    (
        r"\b(?:astm|aashto|bs|iso|nf|din|nbr|ctm|tex|dner|dnit|mtc|inv|sni|ntp|nch)"
        r"[ :-]?[a-z]{0,2}[ -]?\d{3,}[\w.:/-]*",
        " ",
    ),
    (r"\b(?:as ?(?:1289|3798)|is[ :]?2720|en ?13286)[\w.:/-]*|\bpage \d+ of \d+", " "),
    (r"\b[dte][ -]?\d{3,4}\b(?:-\d+)?", " "),
    (
        r"\b(?:sec(?:tion)?|cl(?:ause)?|item|table|note|page|sheet|dwg|drawing|rev|series|class|type|"
        r"part|figure|fig|div(?:ision)?)\b\.?[ -]?(?:no\.? ?|"
        r"#)?[a-z]?\d(?![\d.]*%)[\w./-]*(?: \d\d\b(?!%))*",
        " see ",
    ),
    (
        r"(?<![\d./])(?!(?:[89]\d|100) in\b)[\d./]*\d ?-?(?:(?:in(?:ch(?:es)?)?|ft|feet|foot|mm|"
        r"cm|m|met(?:er|re)s?|(?:more |extra )?passes|loads?|gal\w*|lifts?|"
        r"hours?|days?|deg\w*|cy)\b(?!/)\.?|[\"'°])",
        " measure ",
    ),
    (
        rf"\b({_NUMBERED_THINGS})s?\.?[ :#-]*(?:no\.? ?)?(-?\d+[a-z]?)(?:\.\d+)?\b(?![.%])",
        r" \1_\2 ",
    ),
    (r"\b(?!opt|omc|owc)([a-z]{1,3})-(\d+)\b(?![.%])", r" \1_\2 "),
    (r"(?:#|\bno\.? ?)\d+\b(?![.%]\d?)", " "),
)
_WORDS = _compiled(
    (r"\b(?:un|non-?)(?:corrected|adjusted)\b", " "),
    (r"\b(?:(?:rock|oversize)[ -])?(?:corr(?:ected)?|adj(?:usted)?|corregid[ao])\b\.?", " corr "),
    (r" corr +for (?:rock|oversize|gravel|stones?)\b", " corr "),
    (rf"\b(?:omc|owc|w ?opt|o\.m\.c\.?|(?:{_OPTIMUM})(?: (?:{_WATER}))?)(?![a-z])", " opt "),
    (
        r"\bmax(?:imum)?\.? (?:lab\w* |index )?(?:dry )?(?:dens\w*\.?|unit w\w+|dd)|"
        r"\bm\.?d\.?d\b\.?"
        r"|\bdmcs\b|\bop[nm]\b"
        r"|\bproctor(?: (?:max\w*\.? )?(?:dry )?density)?|densidad (?:seca )?maxima(?: seca)?"
        r"|\blab\w* (?:max\w*|dry density|density)|(?<=of )(?:the )?max(?:imum)?\b\.?(?! \d)",
        " mdd ",
    ),
    (r"\brelative density|\bdensity index|\bdr\b|\brd\b", " dr "),
    (r"\b(?:air (?:voids?|content)|voids|va|av|air)\b", " air "),
    (r"\b(?:specific gravity|sp\.? ?gr\.?|sg|particle density)\b", " gs "),
    (r"\b(?:oversized?|rocks?|gravel|stones?|retained|cobbles)\b(?: content)?", " rock "),
    (r"(?<= mdd) +(?:for this test|(?:revised|changed) to)\b", " "),
    (r"\bcompact to\b", " must rc "),
    (r"\b(?:compact\w*|comp|rc|density ratio|(?:dry )?density|verdichtungsgrad|dpr)\b", " rc "),
    (rf"\b(?:{_WATER}|w|wassergehalt)\b(?!/)", " water "),
    (
        r"\b(?:not?|nor|never) (?:to )?exceed(?:ing)?(?: the)? +opt +by(?: more than)? (?=\d)",
        " <= opt+",
    ),
    (
        r"\b(?:not?|nor|never) (?:be |fall )?below(?: the)? +opt +by(?: more than)? (?=\d)",
        " >= opt-",
    ),
    (
        rf"\b(?:not?|nor) (?:be )?(?:less|lower|drier) than ({NUMBER})%? (?:below|under|dry of)\b",
        r" >= -\1 ",
    ),
    (rf"\b(?:not?|nor) (?:be )?wetter than ({NUMBER})%? (?:below|under|dry of)\b", r" <= -\1 "),
    (r"\b(?:not|never) (?:be )?(?:below|under|dry of)\b(?= +opt)", " >= "),
    (r"\b(?:not|never) (?:be )?(?:above|over|wet of)\b(?= +opt)", " <= "),
    (r"\b(?:at or|equal to or) (?:above|over|wet of)\b", " >= "),
    (r"\b(?:at or|equal to or) (?:below|under|dry of)\b", " <= "),
    (r"\b(?:or|and) (?:more|greater|higher|better|above|over|wetter)\b", " >=! "),
    (r"\b(?:or|and) (?:less|lower|below|under|drier)\b(?! \S*\d)", " <=! "),
    (r"\b(?:not?|nor) (?:be )?(?:less|lower|drier) than\b|\bat least\b|\bnlt\b", " >= "),
    (r"\b(?:not?|nor) (?:be )?(?:more|greater|higher|wetter) than\b|\bat most\b|\bup to\b", " <= "),
    (r"\bnot (?:to )?exceed(?:ing)?\b|\b(?:less|lower) than\b", " <= "),
    (r"\b(?:greater|more|higher) than(?: or equal to)?\b|\bexceed(?:ing)?\b", " >= "),
    (r"\b(?:min(?:imum|imo|ima)?|mind(?:estens)?)\b\.?", " >= "),
    (r"\bmax(?:imum|imo|ima)?\b\.?", " <= "),
    (r"\b(?:over|wet of|wetter than|wet side of)\b(?= (?:the )? ?opt)", " above "),
    (r"\b(?:under|dry of|drier than|dry side of)\b(?= (?:the )? ?opt)", " below "),
    (r"(?<=[\d%]) (?:over|wet)\b(?= to| and|$)", " above "),
    (r"(?<=[\d%]) (?:under|dry)\b(?= to| and|$)", " below "),
    (r"\bplus (?=\d)", "+"),
    (r"\bminus (?=\d)", "-"),
    (
        r"\b(?:requir\w*|req'?d?|reqd|specs?|specifi(?:ed|cations?)|shall|must|should|needs?|needed|"
        r"target|criteri\w+|acceptance|allow\w*|limits?|tolerance|range|exigence|objectif|gefordert|exige|especifica\w+|requerid[oa]|exigid[oa]|"
        r"soll)\b\.?",
        " must ",
    ),
    (r"(?<=[\d%]) (?:a|bis|hasta|through|thru) (?=[+-]?\d)|~|\.\.+|…", " to "),
    (r"\bbetween\b([^,;]*?)\band\b", r" \1 to "),
    (r"[/,;|&]|\b(?:and|nor)\b", " , "),
    (r"(?<![<>])=|[^\w\s%.,+±<>=!@-]|\.(?!\d)|(?<![<>]=)!", " "),
)
_FILLER = re.compile(
    r"\b(?:of|the|a|an|be|is|are|was|by|per|with|as|in|for|all|each|any|its|from|relative|degree|"
    r"determined|accordance|according|astm|aashto|method|test|tests|tested|value|values|dry|fill|"
    r"material|materials|soil|soils|laboratory|lab|field|place|placed|achieve\w*|obtain\w*|project|"
    r"end product|job|note|notes|nb|content|effort|compactive|conditioned|maintained|used|use|"
    r"grado|proyecto|de|del|la|el)\b"
)


def folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.replace("…", "..").casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def _rewritten(text: str, rules: list[tuple[re.Pattern[str], _Rewrite]]) -> str:
    for pattern, words in rules:
        text = pattern.sub(words, text)
    return text


def with_plain_signs(text: str) -> str:
    # The A of "Granular A" is a name, and must not go out with the articles.
    named = re.sub(r"(?<=[a-z]{3} )(?<![Mm]ethod )A\b(?![.'-]\w)", "a_", text)
    return _rewritten(folded(named), _SIGNS)


def without_efforts(text: str, bare: bool) -> tuple[str, list[Method]]:
    """`bare` takes "Std" or "Modified" for an effort even where it stands alone."""
    found: list[Method] = []

    def take(match: re.Match[str]) -> str:
        name, parts = match[0], match.groupdict()
        if parts.get("short"):
            name = "standard" if name[0] == "s" else "modified"
        name = f"d{parts['bare']}" if parts.get("bare") else re.sub(r"\bstand\b", "std", name)
        method = recognise_method(name.strip(" (."))
        found.extend([method] if method else [])
        return " mdd " if method else match[0]

    text = _NAMED_EFFORT.sub(take, text)
    return (_BARE_EFFORT.sub(take, text) if bare else text), found


def in_plain_words(text: str) -> str:
    text = _FILLER.sub(" ", _rewritten(_rewritten(text, _NOT_LIMITS), _WORDS))
    text = re.sub(r"(?:(?<=[\d%])|(?<=opt)) (?=[+±-])|(?<=[+±-]) ", "", " ".join(text.split()))
    return re.sub(r"\b(mdd|opt|must|rc)(?: \1\b)+", r"\1", text)
