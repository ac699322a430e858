"""How much something that was not understood matters, and how to settle it."""

import re
from itertools import pairwise

from proctorlab.errors import capitalised, quoted
from proctorlab.field.earning import UNKNOWN, UNREAD_REMARK
from proctorlab.field.wetness import PUMPING
from proctorlab.findings import Finding
from proctorlab.reading.cells.grid import cell_name, is_number, text_of
from proctorlab.reading.fieldlog.harmless import BEARING
from proctorlab.reading.meaning.grammar import parse
from proctorlab.reading.meaning.headings import understand
from proctorlab.reading.meaning.remarks import stated_verdict
from proctorlab.reading.tables.table import Column, Table
from proctorlab.units import possible_density_units

_CURE = re.compile(
    r" (?:Say what it is|Correct it, or|If that is right|If it is of no bearing).{0,400}--column.*",
    re.DOTALL,
)


def _flag(key: str, field: str) -> str:
    return f'--column "{key}={field}"' if " " in key or "!" in key else f"--column {key}={field}"


def _cure(key: str) -> str:
    return f"Say what it is ({_flag(key, 'FIELD')}) or dismiss it ({_flag(key, 'ignore')})."


def without_flags(message: str) -> str:
    """For a page or a report, where no flag can be given."""
    return _CURE.sub("", message)


def asked_about(finding: Finding) -> tuple[str, str]:
    """The key that settles a doubt, and its message, for a page to ask with."""
    cure = _CURE.search(finding.message)
    key = cure and re.search(r'--column "?(.+?)=\w+"?\)', cure[0])
    return key[1] if key else "", without_flags(finding.message)


def void(what: str) -> Finding:
    message = (
        f"{what}, so it does not count as a test, and closes nothing. Retest, or remove the mark."
    )
    return Finding("void", "invalid", message)


def loose(what: str, key: str, bears: bool) -> Finding:
    if bears:
        message = f"{what} was not understood, and may affect the verdict. {_cure(key)}"
        return Finding("not-understood", "warning", message)
    return Finding(UNKNOWN, "warning", f"{what} was not used. {_cure(key)}")


def strange(what: str, words: str, key: str, bears: bool) -> Finding:
    """`what` is a remark, and `words` those of it that are not known to be harmless."""
    cure = f" If it does not matter, dismiss it ({_flag(key, 'ignore')})." * bool(key)
    if bears:
        message = f"{what}, in which {words} may put the test in doubt.{cure}"
        return Finding(UNREAD_REMARK, "warning", message)
    return Finding(
        UNKNOWN, "warning", f"{what}, which was not understood ({words}). Read it.{cure}"
    )


def soft_fill(what: str) -> Finding:
    message = (
        f"{what}. Fill that pumps or ruts can meet its density and still not carry the next lift. "
        "Proof-roll it before it is covered."
    )
    return Finding(PUMPING, "warning", message)


def unread_term(what: str, key: str, field: str, text: str, fault: str) -> Finding:
    """Words alone, such as "as drawing", point to a limit that the specification can supply."""
    message = (
        f"{what} was not understood. {fault} Correct it, or dismiss it ({_flag(key, 'ignore')})."
    )
    if not re.search(
        r"[\d#]", re.sub(r"(?i)\b(?:note|section|clause|item|table) ?[\d. ]+", "", text)
    ):
        if field in ("water_limits", "min_water", "max_water"):
            return Finding("unread-limits", "warning", message)
        if field == "required":
            return Finding("unread-requirement", "warning", message)
    return Finding("not-understood", "warning", message)


def bare_figure(text: str) -> float | None:
    found = re.fullmatch(r"\+?(\d{1,6}(?:[.,]\d+)?) ?%?", text)
    return float(found[1].replace(",", ".")) if found else None


def is_like_a_term(text: str) -> bool:
    """A limit, a range or a peak, by its look alone."""
    if (figure := bare_figure(text)) is not None:
        return (
            85 <= figure <= 150
            or (figure % 1 > 0 and 1.3 < figure < 2.5)
            or (1400 <= figure <= 2400 and not 1990 < figure < 2100)
            or (0.85 <= figure < 1)
        )
    if len(text) > 80 or not re.search(r"[\d±]|opt|omc", text, re.IGNORECASE):
        return False
    readings = (parse(text, about) for about in ("compaction", "water", "peak"))
    return any(p.terms and not p.rest and not p.numbers_left for p in readings)


def _values_bear(texts: list[str], densities: list[float]) -> bool:
    figures = [figure for text in texts if (figure := bare_figure(text)) is not None]
    if len(figures) < len(texts):
        worded = [text for text in texts if not is_number(text)]
        if any(stated_verdict(text) == "fail" and len(text) > 3 for text in worded):
            return True
        if any(parse(text, "effort").terms and not parse(text, "effort").rest for text in worded):
            return True
        return any(is_like_a_term(t) for t in texts if bare_figure(t) is None) or any(
            85 <= f <= 105 for f in figures
        )
    counts = len(figures) > 2 and all(b - a == 1 for a, b in pairwise(figures))
    if counts or not figures:
        return False
    is_limit = all(85 <= f <= 105 or 0.85 <= f <= 1.0 for f in figures) and (
        len(figures) < 4 or any(f % 1 for f in figures) or max(figures) <= 100
    )
    usual = sum(densities) / len(densities) if densities else None
    is_density = usual and all(
        any(0.85 < unit.to_inner(f) / usual < 1.3 for unit in possible_density_units([f]))
        for f in figures
    )
    return bool(is_limit or is_density)


def of_column(
    table: Table, column: Column, texts: list[str], densities: list[float], telling: str
) -> Finding:
    """`texts` is a sample of its values, and `densities` of the lines' own.

    `telling` is any of them that would hold back a pass as a remark.
    """
    heading = understand(column.heading)
    is_weighed = heading.unit is not None and heading.unit.kind in ("mass", "volume")
    bears = bool(heading.meanings & {*BEARING, "percent", "cone"}) or (
        not is_weighed and _values_bear(texts, densities)
    )
    bears, shown = bears or bool(telling), telling or max(texts, key=lambda t: t.count(" "))
    index = next(i for i, cell in enumerate(column.cells) if text_of(cell) == shown)
    first = f"{quoted(shown, 30)} in cell {cell_name(*table.cell_of(column, index))}"
    return loose(f"{capitalised(table.label(column))}, with {first},", table.key(column), bears)
