"""What people write beside a test: that it is void, failed, an average, or a retest."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from proctorlab.field.readings import TestMethod
from proctorlab.field.soil_names import names_a_fill
from proctorlab.reading.meaning.plain import folded

_LONGEST = 600
_METHOD_WORDS: tuple[tuple[str, TestMethod], ...] = (
    (
        r"nuc|nuk|gauge|gage|troxler|6938|2922|t ?310|^nd?g?$|^ndm$|isotop|backscatter|direct tr",
        "nuclear",
    ),
    (r"replac|2720\D*28|pouring|^sr[dt]?$|^sand$|ersatz", "sand-replacement"),
    (r"cone|cono|1556|t ?191|^sc$|areia|arena|sable", "sand-cone"),
    (r"core|cutter|drive|cylind|2937|t ?204|2720\D*29|tube|^cc$|^dc$", "core-cutter"),
    (r"ball?oo?n|2167|t ?205|membran", "balloon"),
    (r"needle|1558|aguja", "needle"),
)
YES, NO = re.compile(r"(?i)y|yes|true|x|✓|✔|√"), re.compile(r"(?i)no?|false|0|✗|✘")
VOID = re.compile(
    r"(?<!air )(?<!air-)(?<!\bno )(?<!\bof )(?<!\bto )(?<!replaces )\bvoid(?:ed)?\b"
    r"(?! ?(?:ratio|content|space|fill|form|under|beneath|behind|[:=]? ?[\d.]+ ?%))"
    r"|\b(?:do not|don't|not to be) (?:use|report|count)|\bdiscard|\bdisregard|\bignore|\binvalid"
    r"|\bnot (?:a )?valid|\bexclude|\bcancel|\bdeleted?\b|\babort|\babandon|\bwithdrawn|\bomit"
    r"|\b(?:an)?other (?:job|project|site|contract)|\bwrong (?:job|project|site)"
    r"|\bno longer (?:appl|valid|repres|relev)|\bscratch\b(?! (?:coat|course))|\bscrapped|"
    r"\bstruck\b|\bstricken|\bcrossed out|"
    r"\bnot (?:used|counted|reported|for accept)"
    r"|\binfo\w*\.? only|\bfor info|^fio$|\bno test\b|\bnot tested|^duplicate|\bin error\b"
    r"|\b(?:calibration|standard|reference) block|\b(?:gauge|gage) check|\bpractice\b|\btraining\b"
    r"|\b(?:bad|faulty|erroneous|false|wrong) (?:read|shot|test|gauge|data|entry)"
    r"|\b(?:gauge|gage|operator) (?:error|fault|malf)|\bout of cal|^superseded$"
    r"|\(superseded\)"
    r"|\banulad|\bdescart|\bannul|\bverworfen|\bungultig|\bnul[oa]\b|\b(?:no|nao|non) valid"
)
_PASS = re.compile(
    r"(?:p|ok|okay|a|c|s|y|yes|true|good|✓|✔|√|☑|p ?/ ?p|pass\w*|accept(?:ed|able)?|approved|met|"
    r"meets?|"
    r"compl(?:y|ies|iant)|conform\w*|sat(?:isfactory)?|(?:with)?in spec\w*|cumple|aprobado|"
    r"aprovado|liberado|"
    r"bestanden|erfullt|si|sim|oui|ja)(?![\w/])"
)
_FAIL_WORDS = (
    r"\bfail\w*|\breject\w*|\bunacceptable|\bunsat\w*|\bnot (?:accept|approv|ok|pass|compl[iy]|"
    r"conform|"
    r"meet|met|satisf)\w*|\bnon[- ]?(?:conform|compl)\w*|\bncr\b|\b(?:out of|outside|below) spec\w*"
    r"|\btoo (?:wet|dry|low|loose|soft)\b|\bno cumple|\brechaz\w+|\breprovado|\bnicht (?:best|"
    r"erf)\w+"
)
_FAIL = re.compile(rf"{_FAIL_WORDS}|^(?:f[a-z]?|r|ng|nc|n|no|x|false|✗|✘|low|wet|dry)(?!\w)|/ ?f\b")
_LOOKS_BACK = re.compile(r"\b(?:previous\w*|earlier|was|were|after|original\w*|yesterday|no fail)")

_EARLIER = re.compile(r"\b(?:previous|earlier|original|yesterday|first (?:test|shot))")

# After a station or a length, RT is the right-hand side.
_RETEST = (
    r"(?:\bre-? ?(?:test|check|shot|shoot|ensa[yi]o)|(?<!\+\d\d )(?<!' )(?<!ft )(?<!\dm )\brt\b|"
    r"\br/t\b|\brepeat|\bredo\b|\bcontre-essai|\breprise|\bwiederholung)"
)
_DAY = (
    r"(?:\d{4}-\d\d-\d\d|\d{1,2}/\d{1,2}(?:/\d{2,4})?|\d{1,2}[.-]\d{1,2}[.-]\d{2,4}|"
    r"\d{1,2}[ -](?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*(?:[ -]\d{4})?|(?:jan|"
    r"feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.? \d{1,2}(?:,? \d{4})?)"
)
_DATED = re.compile(rf"(?<![\w#./-]){_DAY}(?![\w/%]|-\d)")
_NOT_A_NAME = r"(?![\w+%]|\.\d| ?(?:%|passes|in\b|ft\b|mm\b|m\b|hours?|days?|lifts?|pcf|[\"']))"
_NAME = rf"(?:[a-z]{{1,5}}-?)?\d+(?:[.-]?[a-z]{{0,3}}\d*)*?(?<![.-]){_NOT_A_NAME}(?!-\w)"
_CALLED = r"(?:(?:tests?|fdt|no|nos|number|ensa[yi]o|sondeo|furo|l'essai|essai)\b\.?|[#:( ])*"
_NAMES = rf"(?P<names>{_NAME}(?:(?: ?[,&] ?| and ){_CALLED}{_NAME}){{0,19}})"
_OLD = r"(?:(?:the|yesterday|failed|failing|original|previous|voided|void|of|on|from) )*"
_BACKWARD = re.compile(
    rf"(?:{_RETEST}(?:s|ed)?(?: ?#? ?\d| test)?[ :-]*(?:of|for|del?|do|to clear|against)\b|"
    r"\b(?:clears|closes(?: out)?|resolves|"
    r"replaces|"
    rf"supersedes)\b) ?{_OLD}{_CALLED}{_NAMES}"
)
_FORWARD = re.compile(
    rf"(?:\b(?:see|refer(?: to)?) {_RETEST}|"
    rf"{_RETEST}ed (?:by|as|in|with|under|at|see)|\b(?:cleared|closed|"
    r"superseded|"
    rf"replaced|resolved) (?:by|with)(?: {_RETEST})?){_CALLED}{_NAMES}"
)
_SPAN = re.compile(
    r"(?P<lead>\bof (?:(?P<plural>tests |nos\.? |#s ))?#?)(?P<first>\d{1,6})"
    r"(?P<joint> ?- ?| to | thru | through )#?(?P<last>\d{1,6})\b(?![-/%])"
)
_OTHER_REPORT = re.compile(
    r"\b(?:on|from|in) (?:report|rpt)\b|\b(?:report|rpt|dfr|sheet)\W{0,3}(?:no\W{0,2})?\w{0,3}-?\d"
    r"|\byesterday|\b(?:last|previous|prior) (?:week|day|report)"
    r"|\b(?:mon|tues|wednes|thurs|fri|satur|sun)day's"
)
_MOVED = re.compile(
    r"\b(?:next|another|different|other|higher|upper) (?:lift|layer|location|area|"
    r"spot)\b(?! (?:may|can|to)\b)"
    r"|\b(?:not |in)accessible|\b(?:moved|relocated|covered|buried)\b"
    r"|\b(?:[2-9]\d|\d{3,5}) ?(?:ft|feet|m|') (?:north|south|east|west|away|further|"
    r"[nsew]\b)(?! of)"
)
_CLAUSE_END = re.compile(r"[;,:()]|\.(?: |$)| [-/] ")
_CIRCUMSTANCE = re.compile(r"\b(?:after|following|once|at|in|on|near|from|with|by|per|dated|of)\b")
_LEAVES_A_CLAIM = re.compile(
    r"re-?\w+ed(?<!required)(?<!requested)(?<!recommended)|rolled|compacted|dried|watered|aerated|"
    r"scarified|conditioned|performed|completed|conducted|approved|accepted|voided|taken|made|done"
    r"|pass\w*|fail\w*|okay|good|meets|complies|spec\w*|and|the|this|for|was|now|test|tests|same|"
    r"location|spot|area|lift|first|second|third|final|successful|moisture|density|compaction|only|"
    r"again|above|after|witnessed|ref|original|confirmatory|post|retest\w*|recheck|this|contractor|rework\w*|roll\w*|drying|ensayo|del"
)
# Before a claim, only what has been done leaves it one: not "to", nor a bare verb.
_TO_DO = re.compile(
    r"\b(?:to|be|do|if|no)\b|"
    r"(?<!after )(?<!post )(?<!post-)\b(?:rework|re-?roll|roll)\b(?= (?:and|&|then))"
)
_EITHER = re.compile(rf"{_RETEST}(?:ed)?(?:[ ,-]*(?:see|ref\.?))?[ -]*{_CALLED}{_NAMES}")
_ELSEWHERE_IN_IT = re.compile(
    rf"(?:\b(?:test|orig\w*\.?) (?:no\.? ?)?#?|(?:^|[(,;-] ?|see |of )#) ?{_NAMES}"
)
_WANTS_RETEST = re.compile(
    rf"{_RETEST}\w* (?:is )?(?:req|need|pending|tomorrow|to follow|due|later|(?:mon|tues|wednes|"
    r"thurs|fri|satur|sun)day)|\b(?:to be|needs?|"
    r"requires?|"
    rf"will|must|please|awaiting|pending)(?: a| be)? (?:{_RETEST}|rework|re-?roll|re-?compact)"
    r"|\b(?:rework|re-?roll|re-?compact|roll|dry|aerate|water|scarify)(?: it| back)?(?:,| and| &|"
    rf" then) {_RETEST}\b"
    r"|\b(?:rework|re-?roll\w*) (?:req|need)|\bto (?:rework|re-?roll|re-?compact)\b"
    rf"|\b(?:for|to|before|until) (?:a )?{_RETEST}\b(?! ?(?:of\b|#|\d))"
)
# Work still to do, or a doubt about the test itself. In the past tense these are history.
_AMISS = re.compile(
    r"\b(?:re-?work|re-?roll|re-?compact(?:ion)?|scarify|aerate|remove and replace|dnm|pending|"
    r"frozen|"
    r"wrong|suspect|questionable|doubtful|provisional|preliminary|unconfirmed|tbd|tbc|on hold|"
    r"(?:to|will|must|should) (?:roll|dry|water|wet|add water|compact|rip|dis[ck]|fix|redo)(?= |$)"
    r"(?! (?:main|line|side|densit|of\b))|fix|"
    r"superseded|obsolete|expired|(?:assumed|estimated) (?:proctor|mdd|max\w*))\b(?! area)"
)
# No list of faults is complete, but what they can be said of is short.
_SUBJECT = (
    r"(?:gauge|gage|probe|rod|reading|shot|result|test|sample|proctor|curve|mdd|spec\w*|limits?|"
    r"toleran\w+|moisture|compaction|density|representative|reliable|accurate|seated|calibrated|"
    r"standardi[sz]ed|verified|confirmed|sure|trust\w*)s?\b"
)
_NOT = (
    r"(?:\b(?:not|never|cannot|unable|without|lacks?|missing|awaiting)\b|n't\b"
    r"|\bno\b(?!\.| ?#| [a-z]{0,4}-?\d))"
)
_NEAR = r"(?:(?!(?:in|at|on|during) )\w+ ){0,2}"
_ALL_IS_WELL = re.compile(
    rf"{_NOT} (?:\w+ ){{0,3}}(?:issue|problem|concern|further|additional|more|fail|re-?test|req|"
    r"need|necess|appl|correction|offset|change|visible|free|standing|add|witness|observ|hole)"
    r"|\bno (?:moisture|water) (?:spec|limit)|\btest not (?:on|at|in)\b|\b(?:elev|locat)\w* not"
)
_DOUBTED = re.compile(
    rf"{_NOT} {_NEAR}{_SUBJECT}|\b{_SUBJECT} {_NEAR}{_NOT}|\b{_SUBJECT} ?\?"
    r"|\bmis-?(?:read|typed|record|enter|label)|\btypo\b|\berrors?\b|\bincorrect|\binaccurate"
    r"|\bun(?:reliable|representative|verified|certain)\b|\b(?:should (?:be|read)|actual\w*)\W+\d"
    r"|\b(?:hit|struck) (?:a )?(?:rock|stone|cobble|boulder|pipe)|\bpoor\w* (?:seat|contact)"
    r"|\b(?:hole|sides?) (?:\w+ )?(?:collaps|cav|slough)|\bspill(?:ed|t|age)|"
    r"\bbattery (?:\w+ )?(?:died|dead|low)"
    r"|\b(?:superseded|replaced) by (?:re-?test|test|#|no\b)"
)
# A density over what is required is no fault.
_OUTSIDE = (
    r"(?:outside|out of|below|under|less than|(?:moisture|water|mc|voids)(?: \w+){0,2} (?:beyond|"
    r"exceed\w*|above|over)) (?:of )?(?:the )?(?:spec|limit|toleran|range|requir|allow)"
)
_NO_RETEST = re.compile(
    rf"\b(?:no|not an?|not) {_RETEST}|{_RETEST}.{{0,30}}\b(?:pending|not (?:done|made|yet|possible|"
    r"perf\w+)|scheduled|cancel\w*|to follow|tomorrow|still to)\b(?<!#\d still to)"
)
_OF_THE_SOIL = r"(?:material|soil|suelo|solo|borrow|source|proctor|curve|fill type|stockpile|banco)"
_NEW_SOIL = re.compile(
    rf"\b(?:new|differ\w+|another|nuevo|otro|cambio|troca|chang\w+|switch\w*)(?: \w+){{0,2}} "
    rf"{_OF_THE_SOIL}\b|\b{_OF_THE_SOIL}(?: \w+){{0,2}} (?:chang|differ|diferente|nuevo)"
    r"|\b(?:now|start\w*|began|switch\w*)(?: \w+)? (?:haul|import|borrow|using|coming)\w* from\b"
    r"|\b(?:now|start\w*|began) (?:using|placing) (?!.*\b(?:roller|gauge|compactor|lift|layer))"
    r"|\b(?:fill|material|soil) (?:starts|begins)\b"
)
FROM_HERE = re.compile(
    r"\bfrom (?:here|now|this (?:test|point|line))|\bonwards?\b|\bforward\b|\bhereafter|"
    r"\bhenceforth|\b(?:remaining|subsequent|following) tests|\btests below|\bswitched to"
)
_ONWARD = re.compile(
    rf"{FROM_HERE.pattern}|\bfrom this|\bremaining|\brest of|\bsubsequent|\bnow\b|\bnew\b|"
    r"\b(?:chang|revis|rais|increas|switch)\w*\b(?!.*\bthis test)"
)
_CHANGE = re.compile(
    r"\b(?:switch\w*|chang\w+|transition\w*|now|start\w*|beg[aiu]n\w*|first|new|different|"
    r"from here|"
    r"onwards?)\b(?! (?:lift|layer|area|gauge|roller))(?P<what>[^.;,]{1,60})"
)
_SUMMARY_WORD = (
    r"(?:(?:grand |sub ?-?)?totals?|totaux|summe|gesamt|sum|count|averages?|avg|ave|av|mean|median|"
    r"promedio|media|moyenne|mittel(?:wert)?|min(?:i|imum|im[oa])?|max(?:i|imum|im[oa])?|"
    r"ecart.type|desv\w*\W+(?:est|pad)\w*|lowest|highest|high|low|e\.g|example|"
    r"(?:std|standard|st)\W*dev\w*|sd|cov|characteristic|summary)"
)
_SUMMARY_FILLER = (
    r"(?:(?:lot|lift|layer|zone|area|section|day|week|sheet)\W*(?:no\W*)?\w{0,4}|daily|weekly|overall|"
    r"running|rolling|moving|project|job|of|for|the|all|above|tests?|values?|results?|readings?|"
    r"compaction|density|dry|moisture|n|\d+)"
)
_SUMMARY = re.compile(
    rf"\W*(?:{_SUMMARY_FILLER}\W+){{0,4}}{_SUMMARY_WORD}(?:\W+{_SUMMARY_FILLER}){{0,6}}\W*"
)


class Retest(NamedTuple):
    names: tuple[str, ...]
    """Empty if it says only that this is a retest."""
    points: Literal["back", "forward", "either"]
    day: str = ""
    """The date of the test that it names, as written."""
    elsewhere: bool = False
    """Whether it says that the test is on some other report."""
    unread: str = ""
    """Words of the claim that are not known to leave it a claim: "still needed"."""


class Remark(NamedTuple):
    void: bool = False
    failed: bool = False
    retest: Retest | None = None
    new_soil: bool = False
    onward: bool = False
    """Whether any term that it states is for the lines below it too."""
    moved: str = ""
    """Words that would put a retest somewhere else than its original."""
    rest: str = ""
    """The text without what it says of retests."""


@lru_cache(maxsize=1024)
def test_method(text: str) -> TestMethod | None:
    plain = text[:_LONGEST].casefold()
    return next((method for pattern, method in _METHOD_WORDS if re.search(pattern, plain)), None)


@lru_cache(maxsize=1024)
def stated_verdict(text: str) -> Literal["pass", "fail"] | None:
    plain = folded(text[:_LONGEST]).strip(" .*()")
    if plain.startswith("pass") and (_LOOKS_BACK.search(plain) or re.search(_RETEST, plain)):
        return "pass"
    return "fail" if _FAIL.search(plain) else "pass" if _PASS.match(plain) else None


def is_summary(text: str) -> bool:
    """`Lot 1 Avg`, `Daily average`."""
    if len(text) > 60 or not _SUMMARY.fullmatch(plain := folded(text)):
        return False
    # "Max dry density" and "Minimum compaction" are terms.
    return not re.search(
        r"\bm(?:in|ax).*(?:dens|comp|moist)|(?:dens|comp|moist).*(?:\bm(?:in|ax)|count)", plain
    )


def _names(match: re.Match[str]) -> tuple[str, ...]:
    return tuple(found[0].upper() for found in re.finditer(_NAME, match["names"]))


def _spelled_out(span: re.Match[str]) -> str:
    first, last = int(span["first"]), int(span["last"])
    plain = 0 < last - first < 10 and (span["plural"] or span["joint"].strip() != "-")
    return span["lead"] + ", ".join(map(str, range(first, last + 1))) if plain else span[0]


def _unread_beside(claim: re.Match[str]) -> str:
    """What stands in the claim's own clause, short of its when and where; or tells of a move."""
    before = _CLAUSE_END.split(claim.string[: claim.start()])[-1]
    after = _CLAUSE_END.split(claim.string[claim.end() :])[0]
    words = re.findall(r"[a-z]{3,}", f"{before} {_CIRCUMSTANCE.split(after)[0]}")
    doubts = [found[0] for found in (*_TO_DO.finditer(before), *_MOVED.finditer(claim.string))]
    return " ".join([*(word for word in words if not _LEAVES_A_CLAIM.fullmatch(word)), *doubts])


def retest_in(text: str) -> tuple[Retest | None, str]:
    """What some folded text says of retests, and the rest of it."""
    if not re.search(rf"{_RETEST}|clear|close|replace|supersede|resolve", text):
        return None, text
    if _NO_RETEST.search(text):
        return None, text
    day = _DATED.search(text)
    undated = " ".join(_DATED.sub(" ", text).replace("'s", "").split())
    undated = _SPAN.sub(_spelled_out, undated)
    other_report = _OTHER_REPORT.search(text) is not None
    ways: tuple[tuple[re.Pattern[str], Literal["back", "forward", "either"]], ...] = (
        (_BACKWARD, "back"),
        (_FORWARD, "forward"),
        (_EITHER, "either"),
    )
    for pattern, points in ways:
        if match := pattern.search(undated):
            unread = _unread_beside(match) if points != "forward" else ""
            named = Retest(_names(match), points, day[0] if day else "", other_report, unread)
            return named, undated.replace(match[0], " ")
    if (
        _WANTS_RETEST.search(text)
        or not re.search(_RETEST, text)
        or re.search(r"repeat |redo", text)
    ):
        return None, text
    if match := _ELSEWHERE_IN_IT.search(undated):
        named = Retest(
            _names(match), "either", day[0] if day else "", other_report, _unread_beside(match)
        )
        return named, undated.replace(match[0], " ")
    # With no number, the link is by place alone, which must not overrule what is said of when.
    when = re.search(r"\b(?:last|previous|prior) (?:week|month)|\b(?:days|weeks?) ago", text)
    return Retest((), "back", unread=when[0] if when else ""), re.sub(
        rf"{_RETEST}\w*", " ", undated
    )


def says_it_failed(text: str) -> bool:
    """Outright, as it would have to where a name is expected. A "failed area" is a place."""
    plain = folded(text[:_LONGEST])
    outright = re.search(
        r"\b(?:fail(?:ed|s)?|rejected)\b(?! (?:area|spot|loc|test|#|slope))", plain
    )
    return bool(outright or _WANTS_RETEST.search(plain)) and read_remark(text).failed


def _changes_the_fill(plain: str) -> bool:
    """As in "Switched to crushed base". "Started trench backfill" only says what work began."""
    after = (re.sub(r"\b(?:back)?fill\w*", "", found["what"]) for found in _CHANGE.finditer(plain))
    return any(map(names_a_fill, after))


@lru_cache(maxsize=8192)
def read_remark(text: str) -> Remark:
    plain = folded(text[: 4 * _LONGEST])
    retest, rest = retest_in(plain[:_LONGEST])
    of_another = (retest and retest.points != "forward") or _LOOKS_BACK.search(plain)
    denied = re.search(r"\b(?:no|not|without)\b", plain)
    wanted = (
        _WANTS_RETEST.search(plain) and not denied and not (retest and retest.names and of_another)
    )
    amiss = _AMISS.search(plain) and not (denied or of_another or retest)
    clauses = (own for own in re.split(r"[;,(]|(?<!no)\. | - ", plain) if not _EARLIER.search(own))
    doubted = any(_DOUBTED.search(own) and not _ALL_IS_WELL.search(own) for own in clauses)
    # "Will retest #1 tomorrow" is about another test.
    about_another = not retest and re.search(
        rf"{_RETEST}(?: of| for)? (?:test )?#\d|(?:\btest |#)+\d.*\b(?:for|before) {_RETEST}", plain
    )
    failed = re.search(f"{_FAIL_WORDS}|{_OUTSIDE}", plain) and not of_another
    return Remark(
        void=VOID.search(plain) is not None,
        failed=bool(((wanted or amiss) and not about_another) or doubted or failed),
        retest=retest,
        moved=found[0] if (found := _MOVED.search(plain)) else "",
        onward=_ONWARD.search(plain) is not None,
        new_soil=bool(_NEW_SOIL.search(plain) or _changes_the_fill(plain))
        and "no change" not in plain,
        rest=rest + plain[_LONGEST:],
    )
