"""Numbers as people write them, and decimal rounding."""

import math
import re
from decimal import ROUND_HALF_EVEN, Decimal
from typing import Literal

from proctorlab.errors import InputError, quoted

Mark = Literal[".", ","]

# No reading comes near this size, and below it no product of readings overflows.
LARGEST = 1e15

_PLAIN_SIGNS = str.maketrans(
    dict.fromkeys("−–‑‐－", "-")
    | dict.fromkeys("\u00a0\u202f\u2009\u2007\u3000", " ")
    | {"’": "'", "．": ".", "，": ",", "\u066b": "."}
)
_NUMERAL = re.compile(
    r"[+-]?(?:\d{1,3}(?:[ ']\d{3})+(?!\d)(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)"
    r"(?:[eE][+-]?\d{1,3})?(?: ?/ ?\d+(?:[.,]\d+)?)?"
)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
# Groups of two before the last group of three are the Indian style.
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d?(?:\d?(?:,\d{3})*|(?:,\d\d)*),\d{3}(?:\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}


def split_numeral(text: str) -> tuple[str, str]:
    """The leading numeral (empty if there is none) and what follows it."""
    plain = text.translate(_PLAIN_SIGNS).strip().removeprefix("'")
    match = _NUMERAL.match(plain)
    if match is None:
        return "", plain
    return match.group(), plain[match.end() :].strip()


def reads_either_way(numeral: str) -> bool:
    """Whether the one mark in a numeral such as 1,850 could be decimal or thousands."""
    return _EITHER_WAY.fullmatch(numeral) is not None


def is_grouped(numeral: str) -> bool:
    """Whether its commas stand where those of 1,250,500 or the Indian 12,50,500 do."""
    return _GROUPED["."].fullmatch(numeral) is not None


def decimal_mark_of(numeral: str) -> Mark | None:
    """The decimal mark that this numeral proves its writer uses, if it proves one."""
    points, commas = numeral.count("."), numeral.count(",")
    if not (points or commas) or reads_either_way(numeral):
        return None
    if points and commas:
        return "." if numeral.rfind(".") > numeral.rfind(",") else ","
    return "." if points == 1 or commas > 1 else ","


def numeral_value(numeral: str, mark: Mark | None = None) -> float:
    """The value of a numeral. `mark` settles those that read either way."""
    if "/" in numeral:
        above, below = (numeral_value(part.strip(), mark) for part in numeral.split("/"))
        # 1/30 ft³ is a mould and 3/4 in a sieve; 12/5 is more likely a date or a slip.
        if below < 1 or not (above == 1 or (above < below and below in (4, 8, 16))):
            raise InputError(f"{quoted(numeral)} is not a plain number. Write it as a decimal.")
        return above / below
    if mark is None and "," in numeral and reads_either_way(numeral):
        raise InputError(
            f"{quoted(numeral)} could mean {numeral.replace(',', '')} or "
            f"{numeral.replace(',', '.')}. Write one of those."
        )
    mark = decimal_mark_of(numeral) or mark or "."
    digits = numeral.replace(" ", "").replace("'", "")
    if _GROUPED[mark].fullmatch(digits):
        digits = digits.replace("," if mark == "." else ".", "")
    try:
        value = float(digits.replace(mark, "."))
    except ValueError:
        raise InputError(f"{quoted(numeral)} is not a number. Check its marks.") from None
    if abs(value) > LARGEST or 0 < abs(value) < 1 / LARGEST:
        raise InputError(f"{quoted(numeral)} is far outside any real reading. Check it.")
    return value


def slope_value(text: str) -> float:
    """A slope as so much across to 1 up, from `2`, `2:1`, `2H:1V`, `1V:2H` or `1 in 2`."""
    side = r"(\d[\d.,]*|[.,]\d+) ?([hv]?)"
    match = re.fullmatch(rf"{side}(?: ?(:|/|to|in|on) ?{side})?", text.strip().casefold())
    if match is None or (match[2] and match[2] == match[5]) or (match[2] and not match[3]):
        raise InputError(f"{quoted(text)} is not a slope. Write it as 2, 2:1, 2H:1V or 1 in 2.")
    first, first_way, joint, second, second_way = match.groups()
    if not joint:
        return numeral_value(first)
    across, up = numeral_value(first), numeral_value(second)
    if first_way or second_way:
        rise_first = first_way == "v" or second_way == "h"
    elif across < up and joint not in ("in", "on"):
        # Americans put the run first, and most others the rise.
        raise InputError(
            f"{quoted(text)} could have the rise or the run first. Write {first}V:{second}H for "
            f"the flat slope, or {first}H:{second}V for the steep one."
        )
    else:
        rise_first = joint in ("in", "on")
    across, up = (up, across) if rise_first else (across, up)
    if not up:
        raise InputError(f"{quoted(text)} is level, so it is not a side slope. Check it.")
    return across / up


def round_to(value: float, step: float) -> Decimal:
    """Round once to a multiple of `step`, exact halves to the even one (ASTM E29).

    The value is first cut to 12 digits, so that binary noise never decides a half.
    """
    quantum = Decimal(f"{step:.12g}")
    multiples = (Decimal(f"{value:.12g}") / quantum).to_integral_value(ROUND_HALF_EVEN)
    rounded = Decimal(int(multiples)) * quantum
    return rounded if rounded else abs(rounded)


def rounded_to(value: float, step: float) -> float:
    """`round_to` as a float, taking the slow decimal way only near a half."""
    steps = value / step
    nearest = round(steps)
    if abs(steps - nearest) > 0.4999:
        return float(round_to(value, step))
    return nearest / (1 / step) if step < 1 else nearest * step


def figures(value: float, digits: int = 4) -> str:
    """About `digits` significant figures, with no trailing zeros."""
    if value == 0:
        return "0"
    size = math.floor(math.log10(abs(value)))
    if size < -4 or size > 14:
        return f"{value:.{digits}g}"
    text = f"{value:,.{max(0, digits - 1 - size)}f}"
    text = text if size > 3 else text.replace(",", "")
    return text.rstrip("0").rstrip(".") if "." in text else text


def require_range(field: str, what: str, value: float | None, low: float, high: float) -> None:
    """Refuse a value outside `low` to `high`, or one that is not a number. None passes."""
    if value is not None and not low <= value <= high:
        raise InputError(
            f"{what} is {value:g}, but must lie between {low:g} and {high:g}. Check the figure.",
            field=field,
        )


def require_positive(field: str, what: str, value: float | None, *, or_zero: bool = False) -> None:
    """Refuse a value that is negative, zero or not a number. None passes."""
    if value is None or 0 < value < math.inf or (or_zero and value == 0):
        return
    fault = "negative" if value < 0 else "zero" if value == 0 else "not a number"
    raise InputError(f"{what} is {fault}. Enter the reading as it was taken.", field=field)
