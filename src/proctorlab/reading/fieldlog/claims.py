"""What each line says of retests: in a column, in its words, or by its name. Nothing is linked."""

import datetime
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from proctorlab.errors import InputError, quoted
from proctorlab.field.closure import CLOSES_NOTHING
from proctorlab.field.names import ON_ANOTHER_REPORT, dated_name, number_in
from proctorlab.field.records import UNNAMED
from proctorlab.findings import Finding
from proctorlab.reading.cells import dates
from proctorlab.reading.cells.grid import is_blank, text_of
from proctorlab.reading.fieldlog.wording import Wording
from proctorlab.reading.meaning.plain import DATE, folded
from proctorlab.reading.meaning.remarks import NO, YES, Retest, read_remark, retest_in
from proctorlab.reading.tables.table import Table

_SUFFIXED = re.compile(
    r"(?i)(.*?\d[a-d]?)[ ._/-]{0,3}\(?(r{1,3}|rt|re|re-? ?test)[ #-]{0,2}(\d{0,2})\)?"
)
_PREFIXED = re.compile(r"(?i)(?:r{1,3}|rt|re-?test)[ #-]{0,2}(\d[\w.-]*)")
_LETTERED = re.compile(r"(?i)(.*\d)(?:[ .-]?\(?[a-d]\)?|\.\d)")
_NO = re.compile(rf"{NO.pattern}|orig\w*\.?|initial|new|first|1st|none")
_YES = re.compile(rf"{YES.pattern}|r|rt|2nd|3rd")
_POINTS = {"retest_of": "back", "retested_by": "forward", "_retest": "either"}


class Claim(NamedTuple):
    retest_of: str = ""
    retested_by: str = ""
    may_retest: str = ""
    findings: tuple[Finding, ...] = ()


def _in_cell(text: str, field: str) -> Retest | None:
    if _NO.fullmatch(text) or re.fullmatch(DATE, text) or read_remark(text).void:
        return None
    if _YES.fullmatch(text):
        return None if field == "retested_by" else Retest((), "back")
    own = retest_in(folded(text[:300]))[0]
    if own and (own.points != "either" or field == "_retest"):
        return own
    named = own or retest_in(f"retest of {folded(text[:300])}")[0]
    names = (
        named.names
        if named and named.names and " " in text.strip("# ") + " " * bool(re.search("[,&]", text))
        else (text.lstrip("# "),)
    )
    return Retest(names, _POINTS[field], named.day if named else "")  # type: ignore[arg-type]


def _earlier_day(
    written: str, today: datetime.date | None, order: dates.Order | None
) -> datetime.date | None:
    """The day meant by "3/16" on a line of this date. Its own date would say nothing."""
    found, joint = [], " " if " " in written else "/"
    for text in (
        (written, *(f"{written}{joint}{today.year - back}" for back in (0, 1)))
        if today and written
        else ()
    ):
        for way in (order,) if order else ("dmy", "mdy"):
            with suppress(InputError):
                found.append(dates.read_date(text, way))
        if earlier := [day for day in found if today and day <= today]:
            return None if max(earlier) == today else max(earlier)
    return None


def _by_names(names: Sequence[str]) -> Iterator[tuple[int, str, bool]]:
    """Lines whose names point at another test, and whether they do so plainly."""
    if not re.search(r"(?im)^r|\d[ ._/(-]*[a-er]|\d\.\d$", "\n".join(names)):
        return
    sides = any(re.search(r"(?i)\d[ -]?(?:l|lt|cl)$", name) for name in names)
    prefixed = sum(bool(_PREFIXED.fullmatch(name[:80])) for name in names)
    for index, name in enumerate(name[:80] for name in names):
        if found := _SUFFIXED.fullmatch(name):
            if not (sides and found[2].casefold() in ("r", "rt") and not found[3]):
                yield index, found[1], True
        elif found := _PREFIXED.fullmatch(name):
            yield index, found[1], 2 * prefixed <= len(names) or "test" in name.casefold()
        elif found := _LETTERED.fullmatch(name):
            yield index, found[1], False


def claims_of(
    table: Table,
    names: Sequence[str],
    days: Sequence[datetime.date | None],
    words: dict[int, Wording],
    order: dates.Order | None,
    own_export: bool,
) -> dict[int, Claim]:
    said = {index: list(line.retests) for index, line in words.items() if line.retests}
    in_columns: set[int] = set()
    for column in (column for column in table.columns if column.name in _POINTS):
        for index, cell in enumerate(column.cells):
            if cell != "" and not is_blank(cell):
                text = text_of(cell)
                plain = Retest((text,), _POINTS[column.name])  # type: ignore[arg-type]
                if retest := plain if own_export else _in_cell(text, column.name):
                    said.setdefault(index, []).insert(0, retest)
                    in_columns |= set() if retest.unread else {index}
    for column in table.named("original_date"):
        for index, own in said.items():
            own[:] = [r._replace(day=r.day or text_of(column.cells[index])[:10]) for r in own]
    named = {} if own_export else {index: rest for index, *rest in _by_names(names)}
    uses = Counter(names) if said else Counter()
    claims = {}
    for index in said.keys() | named.keys():
        stem, plainly = named.get(index, ("", False))
        repeated = uses[names[index]] > 1 and 2 * len(uses) > len(names)
        claims[index] = _claim(
            said.get(index, []),
            str(stem),
            bool(plainly),
            repeated,
            index in in_columns,
            days[index],
            order,
        )
        if index in words and words[index].strange and not claims[index].findings:
            claims[index] = claims[index]._replace(findings=(_unread(words[index].strange),))
    return claims


def _unread(words: str) -> Finding:
    message = (
        f"This retest closes nothing, since {words} beside its claim was not understood. "
        "Reword the remark, or dismiss it."
    )
    return Finding(CLOSES_NOTHING, "warning", message)


def _claim(
    said: list[Retest],
    stem: str,
    plainly: bool,
    repeated: bool,
    in_a_column: bool,
    today: datetime.date | None,
    order: dates.Order | None,
) -> Claim:
    def first(points: str) -> list[Retest]:
        return [retest for retest in said if retest.names and retest.points == points]

    def written(retests: list[Retest]) -> str:
        day = next((d for r in said if (d := _earlier_day(r.day, today, order))), None)
        day = day if retests and retests[0].points != "forward" else None
        return ", ".join(dated_name(name, day) for name in retests[0].names) if retests else ""

    back, forward, either = first("back"), first("forward"), first("either")
    marked = any(not retest.names for retest in said)
    if either and (stem or repeated) and all(name in ("1", "2", "3") for name in either[0].names):
        either, marked = [], True  # "Retest 1" on test 7A counts the attempts.
    by_name = stem if plainly or marked else ""
    meant = [set(map(number_in, retest.names)) for retest in back]
    # 2RR may be said to retest 2R.
    clash = any(names != meant[0] for names in meant) or (
        meant and plainly and not any(name.startswith(number_in(stem)) for name in meant[0])
    )
    findings: tuple[Finding, ...] = ()
    if clash:
        others = sorted({name for names in meant for name in names} | {stem} - {""})
        message = (
            f"This retest closes nothing: its line names both {quoted(others[0])} and "
            f"{quoted(others[-1])} as its original. Correct one."
        )
        findings = (Finding(CLOSES_NOTHING, "warning", message),)
    elif unread := next((retest.unread for retest in said if retest.unread), ""):
        findings = (_unread(quoted(unread)),) * (not in_a_column)
    if (back or either) and (back or either)[0].elsewhere and not by_name:
        return Claim(
            may_retest=written(back or either).partition(", ")[0] + ON_ANOTHER_REPORT,
            findings=findings,
        )
    retest_of = written(back) or by_name or written(either)
    return Claim(
        retest_of,
        written(forward)
        or (
            written(either)
            if not (back or by_name) or (either and stem not in either[0].names and not back)
            else ""
        ),
        "" if retest_of else UNNAMED if marked else stem,
        findings,
    )
