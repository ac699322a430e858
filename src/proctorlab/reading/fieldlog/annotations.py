"""What people write in a log's words: methods, retests, water limits and verdicts."""

import re
from functools import lru_cache

from proctorlab.errors import listed
from proctorlab.field.readings import TestMethod
from proctorlab.field.results import Verdict
from proctorlab.field.specification import name_key
from proctorlab.reading.tables.table import Table

_NUMBER = r"[+-]?\d{1,2}(?:\.\d\d?)?"
_OPTIMUM = r"(?:omc|owc|wopt|opt(?:imum)?\.?)"
_AROUND_LIMITS = r"\b(?:within|of|from|points?|pts?|percent|mc|moisture|water|content)\b|[%()\s]"
_RETEST_IN_REMARK = re.compile(r"(?i)\b(?:re-?test|rt) (?:of|for) (?:test )?(?:no\.? ?|#)?([\w-]+)")
_RETEST_IN_NAME = re.compile(r"(?i)(.*\d)[ -]?\(?(?:R|RT|re-?test) ?\d?\)?")
_METHOD_WORDS: tuple[tuple[str, TestMethod], ...] = (
    (r"nuc|nuk|gauge|gage|troxler|6938|2922|t ?310|^nd?g?$|isotop", "nuclear"),
    (r"replac|2720\D*28|pouring|^sr[dt]?$|^sand$|ersatz", "sand-replacement"),
    (r"cone|cono|1556|t ?191|^sc$|areia|arena|sable", "sand-cone"),
    (r"core|cutter|drive|cylind|2937|t ?204|2720\D*29|tube|^cc$|^dc$", "core-cutter"),
    (r"ball?oo?n|2167|t ?205|membran", "balloon"),
    (r"needle|1558|aguja", "needle"),
)


@lru_cache(maxsize=1024)
def test_method(text: str) -> TestMethod | None:
    return next(
        (method for pattern, method in _METHOD_WORDS if re.search(pattern, text.casefold())), None
    )


def states_limits(text: str) -> bool:
    return bool(text) and not re.fullmatch(r"(?i)none|no|nil|any|n/?r|not req\w*\.?", text)


@lru_cache(maxsize=1024)
def _two_limits(text: str) -> tuple[float, float, bool] | None:
    """The ends of a range, and whether they are distances from the optimum."""
    plain = re.sub(r"[−–—]", "-", text[:80].casefold()).replace(",", ".").replace(" - ", " to ")
    plain = re.sub(r"\+ ?/? ?-", "±", re.sub(r"\([^()]*[a-z]{3}[^()]*\)", "", plain))
    plain, above = re.subn(rf"(?:above|over|wet of) {_OPTIMUM}", "", plain)
    plain, below = re.subn(rf"(?:below|under|dry of) {_OPTIMUM}", "", plain)
    plain = re.sub(_AROUND_LIMITS, "", plain)
    plain = re.sub(rf"{_OPTIMUM}(?=[±+-][\d+])|(?<=\d){_OPTIMUM}", "", plain)
    plain, ends_at_optimum = re.subn(_OPTIMUM, "0", plain)
    if both := re.fullmatch(rf"({_NUMBER})?±({_NUMBER})", plain):
        middle, half = float(both[1] or 0), float(both[2])
        return middle - half, middle + half, not middle
    ends = (
        re.fullmatch(rf"({_NUMBER})(?:to|/|a|à|bis|;|~|-?(?=\+))({_NUMBER})", plain)
        or re.fullmatch(rf"(?=\+)({_NUMBER})(?=-)({_NUMBER})", plain)
        or re.fullmatch(rf"(?=\d)({_NUMBER})-(?=\d)({_NUMBER})", plain)
    )
    has_sign = ends and any(end[0] in "+-" for end in ends.groups())
    # "6 to OMC" could be a water content or a distance.
    if not ends or (ends_at_optimum and not has_sign) or (below and (above or has_sign)):
        return None
    dry, wet = sorted(-float(end) if below else float(end) for end in ends.groups())
    return dry, wet, bool(has_sign or above or dry <= 0)


def gives_water_contents(text: str) -> bool:
    return (limits := _two_limits(text)) is not None and not limits[2]


def water_limits(text: str, omc: float | None) -> tuple[float, float] | None:
    """Points from optimum, from "±2", "OMC-2 to +3" or, with the optimum, "13 to 17"."""
    if (limits := _two_limits(text)) is None:
        return None
    dry, wet, from_optimum = limits
    if not from_optimum:
        if omc is None or not dry - 3 <= omc <= wet + 3:
            return None
        dry, wet = round(dry - omc, 6), round(wet - omc, 6)
    return (dry, wet) if -10 <= dry < wet <= 10 else None


@lru_cache(maxsize=1024)
def stated_verdict(text: str) -> Verdict | None:
    word = text.casefold().strip(" .*")
    return (
        "pass"
        if word in ("p", "pass", "passed", "ok")
        else "fail"
        if word in ("f", "fail", "failed")
        else None
    )


def _named_test(text: str) -> str:
    """`12` from "Retest of #12"; nothing from "No"."""
    if text.casefold() in ("no", "n", "false", "yes", "y"):
        return ""
    return re.sub(r"(?i)^(re-?test )?(of |for )?(test |no\.? )?#?", "", text)


def originals(table: Table, names: list[str], written: list[str], remarks: list[str]) -> list[str]:
    """For each line, the test that it retests: from its column, its remark, or a name like 2R."""
    found = [text and _named_test(text) for text in written]
    lines = {name_key(name): index for index, name in enumerate(names)}
    column = next(iter(table.named("retest_of")), None)
    if column and not re.search(r"(?i)\b(of|for|de)\b", column.heading):
        # "Retest no." on the failed line points forward, to the retest.
        forward = [
            (i, lines[key])
            for i, text in enumerate(found)
            if lines.get(key := name_key(text), -1) > i and text
        ]
        if forward and len(forward) == sum(map(bool, found)):
            found = [""] * len(found)
            for index, retest in forward:
                found[retest] = names[index]
            table.notes.append(f"{table.label(column)} was read as naming each failure's retest.")
    inferred = []
    for index, (name, remark) in enumerate(zip(names, remarks, strict=True)):
        hint = (remark and _RETEST_IN_REMARK.search(remark)) or (
            ("R" in name or "r" in name) and _RETEST_IN_NAME.fullmatch(name[:80])
        )
        if hint and not found[index] and name_key(hint[1]) in lines:
            found[index] = hint[1]
            inferred.append(f"{name} retests {hint[1]}")
    if inferred:
        table.notes.append(f"From names and remarks: {listed(inferred)}.")
    return found
