"""Recognise a method from the way a sheet names it, and never restate it as another.

One rule decides. A text is one of our methods only if it gives that method's own number, or if all
of its words are plain ones. Any other text keeps its own name, with the effort that it gives.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import cast

from proctorlab.lab import method_words as words
from proctorlab.lab.methods import METHODS, Effort, Method, method_with_key

_PART = r"\W*(?:part|pt)?\W*"
# A standard's number, and the methods that it may mean. A second number may ride on the first, as
# in D698/1557.
_NUMBERS = (
    (r"(?:d|astm)[ -]{0,3}698(?!\d)", "d698"),
    (r"(?:d|astm|698)\W{0,3}1557(?!\d)", "d1557"),
    (r"(?:\b|aashto)t[ -]{0,3}99(?!\d)", "t99"),
    (r"(?:(?:\b|aashto)t[ -]{0,3}|99 ?/ ?)180(?!\d)", "t180"),
    (r"(?:bs\W*|\b)1377(?!\d)", "bs-light bs-heavy bs-vibrating"),
    (rf"(?:\w+ (?=en))?(?:en\W*|\b)13286(?!{_PART}(?!2\b)\d\d?\b)", "en-standard en-modified"),
    (rf"(?:is\W*|\b)2720{_PART}(?:7|vii)\b", "is-light"),
    (rf"(?:is\W*|\b)2720{_PART}(?:(?:7|vii)\W*(?:and|or)?{_PART})?(?:8|viii)\b", "is-heavy"),
    (rf"(?:is\W*|\b)2720(?!\d|{_PART}(?:\d\d?|[ivxl]+)\b)", "is-light is-heavy"),
    (r"(?:as\W*|\b)1289[\W\d]{0,20}?5\.1\.1", "as-standard"),
    (r"(?:as\W*|\b)1289[\W\d]{0,20}?5\.2\.1", "as-modified"),
    (r"(?:as\W*|\b)1289(?!\d|\W*\d\.\d)", "as-standard as-modified"),
    (r"(?:nf\W*|\b)p\W{0,2}94\W{0,3}093", "nf-normal nf-modified"),
    (r"\bnbr\W*7182(?!\d)", "nbr-normal nbr-modified"),
    (r"\bdin\W*18 ?127(?!\d)", "din-standard din-modified"),
    (r"\bi\W?n\W?v(?:ias)?\W*e?\W*141(?!\d)", "inv-e141"),
    (r"\bi\W?n\W?v(?:ias)?\W*e?\W*(?:141\W*e?\W*)?142(?!\d)", "inv-e142"),
    (r"\bune\W*103\W?500(?!\d)", "une-103500"),
    (r"\bune\W*(?:103\W?500\W*)?103\W?501(?!\d)", "une-103501"),
)
# Each of these has an effort of its own, which its rammer does not tell.
_OF_THEIR_OWN = (
    (r"west\W*african?(?: standard| std)?", "west-african"),
    (r"\btex\W*113(?:\W?e\b)?", "tex-113-e"),
    (r"intermedi\w*(?=.*nbr\W*7182)|nbr\W*7182.*intermedi\w*", "nbr-intermediate"),
    (r"harvard", "harvard"),
    (r"jodhpur", "jodhpur"),
)
# A body that is named with no number, as in "BS heavy".
_BODIES = (
    (r"\bbs\b|\bbritish(?: standard)?", "bs-light bs-heavy bs-vibrating"),
    (r"^en\b", "en-standard en-modified"),
    (r"^is\b|\bis(?=[ -](?:light|heavy))|\bindian standard", "is-light is-heavy"),
    (r"^as\b(?! per)|\baustralian standard", "as-standard as-modified"),
    (r"\bastm\b", "d698 d1557"),
)
_OF_NO_BODY = "standard modified vibrating"
# Only to tell a standard from a job's number in a title. No method is known by this list.
_CITED = re.compile(
    r"\b(?:ASTM|AASHTO|BS|EN|IS|AS|NZS|MTC|NTP|NBR|DNER|DNIT|NCh|NLT|UNE|DIN|NF|INV|SANS|TMH|JIS|"
    r"GOST|TCVN|SNI|CTM|T[eE][xX])(?:\W{0,2}[A-Z]{1,2})?\W{0,3}(?:\d{3}|(?<=TMH)\W?1)"
)
_OF_COMPACTION = re.compile(r"(?i)pro[ck]tor|compact|[rh]ammer|pemadatan|kepadatan|击实")

# The last figure of a clause of BS 1377-4:1990, or of BS 1377-2:2022: its effort and its mould.
_CLAUSES: dict[str, tuple[Effort, str]] = {
    "3": ("standard", "1l"),
    "4": ("standard", "cbr"),
    "5": ("modified", "1l"),
    "6": ("modified", "cbr"),
    "7": ("vibratory", "cbr"),
}
_CLAUSE = re.compile(r"(?<!\d)(?<!\d\.)(3|11)\.([3-7])(?!\d)((?:/[3-7]\b(?!\.\d))*)")
_LETTER = re.compile(
    r"(?:method|metodo|methode|procedure|proc|mou?ld|698|1557|99|180)(?:-\d+(?:e\d)?)?"
    r"(?: ?\(\d+\))?\W*([a-d])\b|\W([a-d])\W*$"
)
_LETTERS = re.compile(r"\b[a-d] ?(?:/|,|or) ?[a-d]\b")
_MOULDS = (
    ("cbr", r"cbr"),
    ("1l", r"\b1 ?l\b|litre|liter"),
    ("933", r"proctor mou?ld|moule proctor"),
    *((volume, rf"\b{volume}(?!\d)") for volume in ("1000", "2085", "2250")),
)
# Beside a modified test's number, as in "Standard: AASHTO T 180".
_THE_DOCUMENT = re.compile(r"\b(?:standard|std)\b(?!\W*(?:proctor|effort))")
_BY_NAME = {words.folded(method.name): method for method in METHODS.values()}
_SPELLED = re.compile(r"(.+) \(effort: (standard|modified|vibratory|other|not known)\)")


def _found(table: Sequence[tuple[str, str]], text: str) -> tuple[list[str], str]:
    """The keys that the text may mean, and what is left of it."""
    keys, rest = [], list(text)
    for pattern, own in table:
        for match in re.finditer(pattern, text):
            keys += own.split()
            rest[match.start() : match.end()] = " " * len(match[0])
    return keys, "".join(rest)


def _clauses(text: str) -> list[tuple[str, str]]:
    found = _CLAUSE.findall(words.without_measures(text)) if "1377" in text else []
    return [(part, last) for part, first, more in found for last in (first, *more[1::2])]


def _moulds(text: str, clauses: list[tuple[str, str]]) -> set[str]:
    found = {suffix for suffix, pattern in _MOULDS if re.search(pattern, text)}
    if (letter := _LETTER.search(text)) and not _LETTERS.search(text):
        found.add(letter[1] or letter[2])
    of_clauses = {_CLAUSES[last][1] for _, last in clauses}
    return found | of_clauses if len(of_clauses) == 1 else found


def _chosen(keys: list[str], texts: list[str]) -> Method | None:
    """Of the methods that a name may mean, the one that its effort and its mould leave."""
    clauses = _clauses(texts[0])
    # Of the 2022 edition only 11.3 is confirmed, so the others yield to a rammer that is stated.
    unsure = [(part, last) for part, last in clauses if part == "11" and last != "3"]
    if unsure and any(map(words.efforts_of_rammers, texts)):
        clauses = unsure = []
    effort = words.one_effort(
        texts, {METHODS[key].effort for key in keys}, {_CLAUSES[last][0] for _, last in clauses}
    )
    method = next((METHODS[key] for key in keys if METHODS[key].effort == effort), None)
    if method is None:
        return None
    for text in texts:
        own = (f"{method.key}-{suffix}" for suffix in _moulds(text, clauses))
        variants = [METHODS[key] for key in own if key in METHODS]
        if variants:
            method = variants[0] if len(variants) == 1 else method
            break
    if unsure:
        doubt = f"{method.unconfirmed}; which test this clause of the 2022 edition is"
        return replace(method, unconfirmed=doubt)
    return method


def _recognised(name: str, texts: list[str], in_a_title: bool) -> Method | None:
    bare = words.without_measures(texts[0])
    own, rest = _found(_OF_THEIR_OWN, bare)
    keys, rest = _found(_NUMBERS, rest)
    if own:
        # "West African Standard (BS 1377)" is one method; "BS light / West African" is a list.
        rival = len({METHODS[key].effort for key in keys}) == 1 or words.efforts_in_words(rest)
        if rival or len(set(own)) > 1 or words.departs(rest):
            return None
    if own or keys:
        if {METHODS[key].effort for key in keys} == {"modified"}:
            texts = [_THE_DOCUMENT.sub(" ", texts[0]), *texts[1:]]
        method = METHODS[own[0]] if own else _chosen(keys, texts)
        # Where a sheet cites several standards, our figures serve under the sheet's own words.
        several = len({key.partition("-")[0] for key in (*own, *keys)}) > 1
        if method and (words.has_designation(rest) or (several and not in_a_title)):
            return replace(method, name=name)
        return method
    bodies, rest = _found(_BODIES, bare)
    one_body = len({METHODS[key].effort for key in bodies}) == len(bodies)
    # A title holds all sorts, so there it is enough that it names the test outright.
    outright = in_a_title and (bodies or "proctor" in rest) and not words.has_designation(rest)
    if one_body and (words.is_plain(rest) or (outright and not words.names_a_body(rest))):
        if bodies:
            return _chosen(bodies, texts)
        if words.one_effort(texts[:1]) and (method := _chosen(_OF_NO_BODY.split(), texts)):
            # A rammer gives the effort, but does not make it Proctor's test.
            is_named = words.efforts_in_words(texts[0]) or method.effort == "vibratory"
            return method if is_named else replace(method, name=name)
    effort = words.one_effort(texts)
    return Method(name=name, effort=effort) if effort else None


@lru_cache(maxsize=1024)
def recognise_method(text: str, apparatus: str = "", *, in_a_title: bool = False) -> Method | None:
    """The method that this text names, as exactly as it names it. None if its effort is unclear.

    A method that we do not hold has the key "own", and the text for its name. `apparatus` is what
    the sheet says elsewhere of the rammer and the mould; it settles what the text leaves open.
    """
    name, plain = " ".join(text[: words.LONGEST_NAME].split()), words.folded(text)
    if not apparatus and (known := METHODS.get(plain) or _BY_NAME.get(plain)):
        return known
    if spelled := _SPELLED.fullmatch(" ".join(text[: 2 * words.LONGEST_NAME].split())):
        effort = cast(Effort, spelled[2].replace("not known", "other"))
        return Method(name=spelled[1], effort=effort)
    texts = [plain, words.folded(apparatus)] if apparatus else [plain]
    return _recognised(name, texts, in_a_title)


def names_a_standard(text: str) -> bool:
    """Whether a text is some method's name, and not a mere detail such as "dry preparation"."""
    plain = words.folded(text)
    return words.has_designation(plain) or words.names_a_body(plain) or words.departs(plain)


@lru_cache(maxsize=4096)
def names_an_effort(text: str) -> bool:
    """Whether a few words could be one of the choices of method that a form offers."""
    plain = words.folded(text)
    if len(plain.split()) > 7 or plain.endswith(":"):
        return False
    keys, rest = _found((*_NUMBERS, *_OF_THEIR_OWN), plain)
    if keys:
        return True
    said = words.efforts_in_words(plain) or words.efforts_of_rammers(plain) or words.departs(plain)
    others = re.findall(r"[^\W\d]+", rest)
    return bool(said and others and sum(not words.is_plain(word) for word in others) < 2)


def cites_a_standard(text: str) -> bool:
    """The same of free text, where a number may as well be a job's or a pit's."""
    return _CITED.search(text[: words.LONGEST_NAME]) is not None


def about_the_method(titles: Sequence[str]) -> str:
    """Those of a sheet's titles that speak of its method, as one text."""

    def speaks(title: str) -> bool:
        plain = words.folded(title)
        if _OF_COMPACTION.search(plain) or _found((*_NUMBERS, *_OF_THEIR_OWN), plain)[0]:
            return True
        if cited := _CITED.search(title[: words.LONGEST_NAME]):
            return words.is_plain(words.folded(title[: cited.start()]))
        of_effort = words.efforts_in_words(plain) or words.efforts_of_rammers(plain)
        is_plain = words.is_plain(_found(_BODIES, plain)[1])
        return bool(is_plain and (of_effort or _LETTER.search(plain))) or (
            words.departs(plain) and len(plain.split()) < 4
        )

    found = " ".join(filter(speaks, dict.fromkeys(titles)))
    of_a_test = re.search(r"(?i)\bbs\b|astm", found) or _OF_COMPACTION.search(found)
    return found if of_a_test or names_a_standard(found) else ""


def method_named(name: str) -> Method:
    """The method with this key (`d698-a`) or usual name (`ASTM D698 Method A`)."""
    return recognise_method(name) or method_with_key(name)


def spelling(method: Method) -> str:
    """A method as one text that `method_spelled` reads back: its key, or its name and effort."""
    if method.key in METHODS:
        return method.key
    known = method.effort != "other" or method.energy_kJ_m3
    name = " ".join(method.name[: words.LONGEST_NAME].split())
    return f"{name} (effort: {method.effort if known else 'not known'})"


def is_spelled(method: Method | None, text: str) -> bool:
    """Verdicts issued by earlier versions hold only the key."""
    return method is not None and text in (method.key, spelling(method))


def method_spelled(text: str) -> Method | None:
    return METHODS.get(text) or (recognise_method(text) if _SPELLED.fullmatch(text) else None)
