"""A test's method, from the headings that may each tell a part of it."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from proctorlab.errors import quoted
from proctorlab.findings import Finding
from proctorlab.lab import method_words as words
from proctorlab.lab.method_names import cites_a_standard, recognise_method
from proctorlab.lab.methods import METHODS, Effort, Method, is_of_known_effort
from proctorlab.reading.cells.sheets import reading_note

_BRITISH = {"standard": "bs-light", "modified": "bs-heavy", "vibrating": "bs-vibrating"}
_OF_ANOTHER_SCHOOL = re.compile(r"(?i)proctor|standard|\bstd|\bmod|lb")
_OF_THE_TEST = re.compile(r"(?i)proctor|compact|[rh]ammer|^\W*test(?:ed)? (?:to|in acc|method)")
_RAMMER = re.compile(r"(?i)\b\d\.\d+ ?kg(?! (?:of|sample|spec|batch))|vibrat\w+ [rh]ammer")

Found = tuple[Method | None, tuple[Finding, ...]]


def method_of(value: Callable[[str], str]) -> Found:
    """`value` gives what a CMPG record has under a heading."""
    return _method(*(value(f"CMPG_{name}") for name in ("METH", "TYPE", "MOLD", "REM")))


def mould_of(text: str) -> str:
    """The format's two moulds, as the end of a method's key."""
    if re.search(r"(?i)cbr|2\.?3\d", text):
        return "cbr"
    return "1l" if re.search(r"(?i)lit|stand|proct|^1(000|\.0+)? ?(l|c.*)?$", text) else ""


@lru_cache(maxsize=1024)
def _method(named: str, kind: str, mould: str, remark: str) -> Found:
    rammer = kind or " ".join(_RAMMER.findall(remark))
    # AGS3 has no heading for the standard, so laboratories put it in the type or the remark.
    sentences = re.split(r"[.;] ", remark[:2000])
    cited = (s.rstrip(".") for s in sentences if cites_a_standard(s) and _OF_THE_TEST.search(s))
    name = next((text for text in (named, kind, *cited) if not _is_plain(text)), "")
    stated = recognise_method(named, kind) if named == name != "" else None
    stated, by_type = stated or recognise_method(named), recognise_method(kind)
    if stated and by_type and len({_rammer_of(stated), _rammer_of(by_type)} - {None}) > 1:
        message = (
            f"CMPG_METH says {quoted(named)}, but CMPG_TYPE says {quoted(kind)}, which is another "
            "rammer, so the effort is not known. Ask the laboratory, and give it with --method."
        )
        return Method(name=named), (Finding("method-conflict", "warning", message),)
    if name:
        method = recognise_method(name, rammer) or recognise_method(name)
        method = method or (recognise_method(name, named) if named else None) or Method(name=name)
    else:
        method = stated or by_type or recognise_method(rammer)
        # The format's rammers are those of BS 1377, unless anything else is named.
        if method and not (method is stated and _OF_ANOTHER_SCHOOL.search(named)):
            british = not _OF_ANOTHER_SCHOOL.search(rammer)
            method = METHODS[_BRITISH.get(method.key, method.key)] if british else method
    if method and not is_of_known_effort(method):
        message = f"The effort of the method {quoted(name)} is not known. Name one with --method."
        return method, (reading_note(message),)
    return _in_its_mould(method, mould, name) if method else (None, ())


def _is_plain(text: str) -> bool:
    return words.is_plain(words.folded(text))


def _rammer_of(method: Method) -> Effort | None:
    """Named by the effort that it usually gives."""
    if method.effort != "other":
        return method.effort
    return None if not method.rammer_g else "standard" if method.rammer_g < 3500 else "modified"


def _in_its_mould(method: Method, mould: str, name: str) -> Found:
    suffix, (general, _, own) = mould_of(mould), method.key.rpartition("-")
    if suffix and own in ("1l", "cbr") and own != suffix and general in METHODS:
        message = (
            f"{quoted(name)} is a test in another mould than CMPG_MOLD's {quoted(mould)}. Ask the "
            "laboratory, and give the method with --method."
        )
        return METHODS[general], (Finding("method-conflict", "warning", message),)
    variant = METHODS.get(f"{method.key}-{suffix}")
    if variant is None:
        return method, ()
    in_our_words = method.name == METHODS[method.key].name
    return (variant if in_our_words else replace(variant, name=method.name)), ()
