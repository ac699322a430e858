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
VOID = re.compile(
    r"(?<!air )(?<!air-)(?<!\bno )(?<!\bof )(?<!\bto )(?<!replaces )\bvoid(?:ed)?\b"
    r"(?! ?(?:ratio|content|space|fill|form|under|beneath|behind|[:=]? ?[\d.]+ ?%))"
    r"|\b(?:do not|don't|not to be) (?:use|report|count)|\bdiscard|\bdisregard|\bignore|\binvalid"
    r"|\bnot (?:a )?valid|\bexclude|\bcancel|\bdeleted?\b|\babort|\babandon|\bwithdrawn|\bomit"
    r"|\bscrapped|\bstruck\b|\bstricken|\bcrossed out|\bnot (?:used|counted|reported|for accept)"
    r"|\binfo\w*\.? only|\bfor info|^fio$|\bno test\b|\bnot tested|^duplicate|\bin error\b"
    r"|\b(?:calibration|standard|reference) block|\b(?:gauge|gage) check|\bpractice\b|\btraining\b"
    r"|\b(?:bad|faulty|erroneous|false|wrong) (?:read|shot|test|gauge|data|entry)"
    r"|\b(?:gauge|gage|operator) (?:error|fault|malf)|\bout of cal|^superseded$"
    r"|\banulad|\bdescart|\bannul|\bverworfen|\bungultig|\bnul[oa]\b"
)
_PASS = re.compile(
    r"(?:p|ok|okay|a|c|s|y|yes|true|good|✓|✔|√|☑|p ?/ ?p|pass\w*|accept(?:ed|able)?|approved|met|"
    r"meets?|"
    r"compl(?:y|ies|iant)|conform\w*|sat(?:isfactory)?|(?:with)?in spec\w*|cumple|aprobado|"
    r"aprovado|"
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

_RETEST = r"(?:\bre-? ?(?:test|check|shot|shoot|ensayo)|\brt\b|\br/t\b|\brepeat|\bcontre-essai)"
_DAY = (
    r"(?:\d{4}-\d\d-\d\d|\d{1,2}/\d{1,2}(?:/\d{2,4})?|\d{1,2}[.-]\d{1,2}[.-]\d{2,4}|"
    r"\d{1,2}[ -](?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*(?:[ -]\d{4})?|(?:jan|"
    r"feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.? \d{1,2}(?:,? \d{4})?)"
)
_DATED = re.compile(rf"(?<![\w#./-]){_DAY}(?![\w/%]|-\d)")
_NOT_A_NAME = r"(?![\w+%]|\.\d| ?(?:%|passes|in\b|ft\b|mm\b|m\b|hours?|days?|lifts?|pcf|[\"']))"
_NAME = rf"(?:[a-z]{{1,5}}-?)?\d+(?:[.-]?[a-z]{{0,3}}\d*)*?(?<![.-]){_NOT_A_NAME}(?!-\w)"
_CALLED = r"(?:(?:tests?|no|nos|number|ensayo)\b\.?|[#:( ])*"
_NAMES = rf"(?P<names>{_NAME}(?:(?: ?[,&] ?| and ){_CALLED}{_NAME}){{0,19}})"
_OLD = r"(?:(?:the|failed|failing|original|previous|voided|void|of|on|from) )*"
_BACKWARD = re.compile(
    rf"(?:{_RETEST}(?:s|ed)?(?: ?#? ?\d)?[ :-]*(?:of|for|del?|to clear)\b|\b(?:clears|closes|"
    r"replaces|"
    rf"supersedes)\b) ?{_OLD}{_CALLED}{_NAMES}"
)
_FORWARD = re.compile(
    rf"(?:\bsee {_RETEST}|{_RETEST}ed(?: (?:by|as|in|with|under|at|see))?|\b(?:cleared|closed|"
    r"superseded|"
    rf"replaced|resolved) (?:by|with)(?: {_RETEST})?){_CALLED}{_NAMES}"
)
_EITHER = re.compile(rf"{_RETEST}(?:[ ,-]*(?:see|ref\.?))?[ -]*{_CALLED}{_NAMES}")
_ELSEWHERE_IN_IT = re.compile(
    rf"(?:\b(?:test|orig\w*\.?) (?:no\.? ?)?#?|(?:^|[(,;-] ?|see |of )#) ?{_NAMES}"
)
_WANTS_RETEST = re.compile(
    rf"{_RETEST}\w* (?:is )?(?:req|need|pending|tomorrow|to follow|due|later)|\b(?:to be|needs?|"
    r"requires?|"
    rf"will|must|please|awaiting|pending)(?: a| be)? (?:{_RETEST}|rework|re-?roll|re-?compact)"
    r"|\b(?:rework|re-?roll|re-?compact|roll|dry|aerate|water|scarify)(?: it| back)?(?:,| and| &|"
    rf" then) {_RETEST}\b"
    r"|\b(?:rework|re-?roll\w*) (?:req|need)"
)
# Work still to do, or a doubt about the test itself. In the past tense these are history.
_AMISS = re.compile(
    r"\b(?:re-?work|re-?roll|re-?compact(?:ion)?|scarify|aerate|remove and replace|dnm|pending|"
    r"wrong|suspect|questionable|doubtful|provisional|preliminary|unconfirmed|tbd|tbc|on hold|"
    r"superseded|obsolete|expired|(?:assumed|estimated) (?:proctor|mdd|max\w*))\b(?! area)"
)
_NO_RETEST = re.compile(
    rf"\b(?:no|not an?|not) {_RETEST}|{_RETEST}.{{0,30}}\b(?:pending|not (?:done|made|yet|possible|"
    r"perf\w+)|scheduled|cancel\w*|to follow|tomorrow|still to)\b(?<!#\d still to)"
)
_NEW_SOIL = re.compile(
    r"\b(?:new|different|another|changed?(?: (?:of|in|to))?|switch\w* to) (?:\w+ )?(?:material|"
    r"soil|borrow|source|"
    r"proctor|curve|fill type|stockpile)|\b(?:material|soil|borrow|source|proctor|curve)(?: type)? "
    r"(?:has )?(?:chang|differ)"
)
_CHANGE = re.compile(
    r"\b(?:switch\w*|chang\w+|transition\w*|now|start\w*|beg[aiu]n\w*|first|new|different|"
    r"from here|"
    r"onwards?)\b(?! (?:lift|layer|area|gauge|roller))(?P<what>[^.;,]{1,60})"
)
_SUMMARY_WORD = (
    r"(?:(?:grand |sub ?-?)?totals?|totaux|summe|gesamt|sum|count|averages?|avg|ave|av|mean|median|"
    r"promedio|media|moyenne|mittel(?:wert)?|min(?:imum)?|max(?:imum)?|lowest|highest|high|low|e\.g|example|"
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


class Remark(NamedTuple):
    void: bool = False
    failed: bool = False
    retest: Retest | None = None
    new_soil: bool = False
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


def retest_in(text: str) -> tuple[Retest | None, str]:
    """What some folded text says of retests, and the rest of it."""
    if not re.search(rf"{_RETEST}|clear|close|replace|supersede|resolved", text):
        return None, text
    if _NO_RETEST.search(text):
        return None, text
    day = _DATED.search(text)
    undated = " ".join(_DATED.sub(" ", text).replace("'s", "").split())
    other_report = re.search(r"\b(?:on|from|in) (?:report|rpt)\b", text) is not None
    ways: tuple[tuple[re.Pattern[str], Literal["back", "forward", "either"]], ...] = (
        (_BACKWARD, "back"),
        (_FORWARD, "forward"),
        (_EITHER, "either"),
    )
    for pattern, points in ways:
        if match := pattern.search(undated):
            named = Retest(_names(match), points, day[0] if day else "", other_report)
            return named, undated.replace(match[0], " ")
    if _WANTS_RETEST.search(text) or not re.search(_RETEST, text) or "repeat " in text:
        return None, text
    if match := _ELSEWHERE_IN_IT.search(undated):
        return Retest(_names(match), "either", day[0] if day else ""), undated.replace(
            match[0], " "
        )
    return Retest((), "back"), re.sub(rf"{_RETEST}\w*", " ", undated)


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
    return Remark(
        void=VOID.search(plain) is not None,
        failed=bool(wanted or amiss or (re.search(_FAIL_WORDS, plain) and not of_another)),
        retest=retest,
        new_soil=bool(_NEW_SOIL.search(plain)) or _changes_the_fill(plain),
        rest=rest + plain[_LONGEST:],
    )
