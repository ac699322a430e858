"""The words of a remark that are not known to be harmless, and how much they may matter."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from proctorlab.errors import listed, quoted
from proctorlab.reading.fieldlog.prose import terms_in
from proctorlab.reading.meaning.grammar import parse
from proctorlab.reading.meaning.plain import folded
from proctorlab.reading.meaning.remarks import read_remark
from proctorlab.reading.meaning.words import of_remarks

Words = frozenset[str]

_EVERYDAY = frozenset(" ".join(of_remarks.EVERYDAY.values()).split())
_WITH_INSTRUMENTS = frozenset(
    " ".join(of_remarks.EVERYDAY[kind] for kind in of_remarks.WITH_INSTRUMENTS).split()
)
_INSTRUMENTS = frozenset(of_remarks.INSTRUMENTS.split())
_SUBJECTS = _INSTRUMENTS.union(of_remarks.SUBJECTS.split())
_TROUBLE = frozenset(of_remarks.TROUBLE.split())
_SOFT_FILL = frozenset(of_remarks.SOFT_FILL.split())
_HOW_MUCH = ("slight", "slightly", "minor", "some", "very", "noticeable", "visible", "moderate")
_DENIALS = frozenset(of_remarks.DENIALS.split())
_HISTORY = frozenset(of_remarks.HISTORY.split())
_SOILS = frozenset(of_remarks.SOILS.split())
_SMALL_PRINT = frozenset(of_remarks.SMALL_PRINT.split())
_ON_THEIR_OWN = ("wet", "dry", "loose", "again")
"""Everyday words that, as a whole remark, may be a verdict."""
_STONES = frozenset({"rock", "stone"})
_TURNING = _DENIALS | {"no", "new", "only", "other", "low", "high", "check"}
_LONGEST = 2400
_CLAUSE_END = re.compile(r"[;()\n]|,(?!\d)|(?<!\b[Nn]o)\.(?: |$)| [-–/] ")
_WORD = re.compile(r"(?<![\w-])[^\W\d_]+(?![\w]|-\d)|(?<=[a-z]-)[^\W\d_]+\b|\?")
_ENDING = re.compile(r"(\w{2,}?)(?:ies|es|s|ed|ing)")
_NOTHING_AMISS = (
    rf"(?:{'|'.join(_TROUBLE)}|void|issue|concern|comment|remark|delay|change|movement|rain|wind|"
    r"traffic|action|incident|rock|stone|standing water|free water|re-?test|exception|"
    r"offset|(?:probe )?hole)(?:s|ed|ing)?\b"
)
# Everyday sayings that are made of words which are not.
_SAYINGS = re.compile(
    r"\b(?:no|nil|without|free (?:of|from)) (?:(?:visible|further|signs? of|apparent|"
    r"evidence of) )*"
    rf"{_NOTHING_AMISS}(?:(?: or| and|/) ?{_NOTHING_AMISS})*(?: (?:correction|required|needed))*"
    r"|\bno\b\.? ?(?=#|[a-z]{0,4}[-/ ]?\d)|\bno (?:moisture|water) (?:spec|limit|req)\w*"
    r"|\bsand[ -](?:cone|bottle|repl\w*)(?: check)?|\b(?:calibrated|ottawa|silica) sand|"
    r"\bsilt fence|\bto follow\b|\brained (?:out|off)\b|\bno (?:testing|work|fill placed)\b|"
    r"\b(?:locations?|positions?|elev\w*) (?:\w+ )?estimated|"
    r"\bhold point|\bpump (?:st|ho)\w+"
    r"|\b(?:ready|cleared|ok|approved|released|subgrade|prep\w*) for \w+(?: base| course| fill)?|"
    r"\b(?:before|prior to) \w+"
    r"|\b(?:turbine|tower|crane|pole|tank|wall|manhole|mh|store|column) base|\bbase of\b"
    r"|\btopsoil (?:was )?(?:stripped|removed)|\b(?:as|meets|exceeds|over|above) required"
    r"|\bnew (?=lift|layer|footing|road|building|sewer|trench|pad|area|lot|day|wall|pipe)"
    r"|\b(?:other|far|low|high) (?:side|end)\b|\b(?:spot|random|routine|qa|qc|daily|weekly) check"
    r"|\bnot (?:on site|present|required|needed|applicable)\b|\b(?:elev|locat)\w* not \w+"
    r"|\b(?:compaction|placement) not (?:witnessed|observed)|\btest not (?:on|at|in)\b"
)
_ALL_IS_WELL = "ok "
_NAMES = re.compile(
    r"(?:\b(?i:by|to|with|w/|per|told|notified|informed|called|advised|mr|mrs|ms|foreman|super|tech|op|"
    r"near|at|on|of)[.:]? +)(?P<after>[A-Z][a-z]+(?: [A-Z][a-z]+)?)"
    r"|(?P<before>\b[A-Z][a-z]+)(?= (?:St|Street|Rd|Road|Ave|Avenue|Lane|Ln|Dr|Drive|Ct|Court|Way|"
    r"Blvd|Creek|River|notified|informed|present|on site)\b)"
)


class Strange(NamedTuple):
    words: tuple[str, ...] = ()
    bears: bool = False
    """Whether they tell of trouble, or stand beside something that the verdict rests on."""
    soils: tuple[str, ...] = ()
    """Words for a soil that the rest of the log does not use."""
    trouble: bool = False

    @property
    def is_of_soft_fill(self) -> bool:
        """And of nothing else, but for words such as "slight"."""
        soft = among(self.words, _SOFT_FILL)
        return bool(soft) and not self.soils and {*self.words} <= {*soft, *_HOW_MUCH}

    @property
    def quoted(self) -> str:
        return listed(list(map(quoted, dict.fromkeys((*self.words, *self.soils)))), most=3)


def words_in(texts: Iterable[str]) -> Words:
    """Those that a name may be made of."""
    return frozenset(_WORD.findall(folded(" ".join(texts)))) - _TURNING


@lru_cache(maxsize=8192)
def _forms(word: str) -> Words:
    """The word, and whatever it might be with its ending off."""
    if not (found := _ENDING.fullmatch(word[:40])):
        return frozenset({word})
    if (stem := found[1]) == "not":
        return frozenset({word, f"{stem}e"})  # "Noted" is no denial.
    undoubled = stem[:-1] if stem[-1] == stem[-2] else stem
    return frozenset({word, stem, undoubled, f"{stem}e", f"{stem}y"})


def among(words: Iterable[str], *known: Words) -> list[str]:
    return [word for word in words if any(not own.isdisjoint(_forms(word)) for own in known)]


def _clauses(text: str, is_retest: bool) -> Iterator[list[str]]:
    """The words of each, less what is read as a term, a retest's claim or an everyday saying."""
    plain = read_remark(text).rest if is_retest else folded(text)
    for clause in _CLAUSE_END.split(plain):
        words = _WORD.findall(_SAYINGS.sub(_ALL_IS_WELL, clause.replace("n't", " not")))
        words += ["to be"] * (" to be " in f" {clause} ")
        if any(own.terms for own in terms_in(clause)[0]):
            words = [word for word in words if word in parse(clause).rest and word != "only"]
        yield words


def _names_in(text: str) -> Words:
    """Of people and places, known by their capitals; and initials among other words."""
    names = [found["after"] or found["before"] for found in _NAMES.finditer(text)]
    initials = re.findall(r"\b[A-Z]{2,3}\b", text) if re.search(r"[a-z]{2}", text) else []
    return words_in([*names, *initials])


@lru_cache(maxsize=8192)
def strange_in(text: str, known: Words = frozenset(), on_a_line: bool = True) -> Strange:
    """`known` are the words of the log's own places, people and soils."""
    is_retest = bool(read_remark(text).retest or re.search(r"(?i)re-?test\D{0,10}#\d", text))
    allowed = _SUBJECTS, _names_in(text[:_LONGEST]), _HISTORY if is_retest else frozenset()
    alarming = _TROUBLE, _DENIALS if on_a_line else frozenset()
    strange, soils = ["…"] * (len(text) > _LONGEST), []
    strange += [text] * (folded(text).strip(" .") in _ON_THEIR_OWN)
    bears = trouble = False
    for words in _clauses(text[:_LONGEST], is_retest):
        words = [word for word in words if len(word) > 1 or word == "?"]
        told = [w for w in among(words, *alarming) if not (is_retest and w in _HISTORY)]
        familiar = among(words, _EVERYDAY, known, *allowed)
        own_soils = among((word for word in words if word not in familiar), _SOILS)
        unknown = [w for w in words if w in told or not (w in familiar or w in own_soils)]
        trouble = trouble or bool(told)
        bears = bears or trouble or bool(unknown and (own_soils or among(words, _SUBJECTS)))
        bears = bears or ("to be" in words and bool(among(words, _HISTORY)))
        if on_a_line and not unknown and among(words, _INSTRUMENTS):
            usual = among(words, _WITH_INSTRUMENTS, _SOILS - _STONES, *allowed)
            unknown = [word for word in words if word not in usual]
            bears = bears or bool(among(unknown, _STONES))
        strange += unknown
        soils += own_soils
    return Strange(tuple(dict.fromkeys(strange)), bears, tuple(dict.fromkeys(soils)), trouble)


def is_a_phrase(text: str) -> bool:
    """As against a name or a code."""
    return re.search(r"\w\w \W?[a-z]{3}", text) is not None


def is_small_print(text: str) -> bool:
    plain = folded(text[:_LONGEST])
    scope = re.search(r"\b(?:apply|applies|refer|represent)s? (?:only|solely)", plain)
    return bool(scope or among(_WORD.findall(plain), _SMALL_PRINT))
