"""Methods that a form offers as a choice: boxes to tick, or a key such as "S = standard".

Each is rewritten as what was chosen. Where that is unclear all are kept, which names no method.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from proctorlab.lab.method_names import names_an_effort
from proctorlab.reading.cells.grid import Cell, Sheet, is_number, text_of
from proctorlab.reading.tables.layout_down import LONGEST_PREAMBLE
from proctorlab.reading.worksheet.fields import WORKSHEET

TICK, EMPTY = r"[☒☑✓✔✗✘√■●⊠]|[(\[] *[xX✓✔√] *[)\]]", r"[☐□○◻]|[(\[] *[)\]]"
_BOX = re.compile(f"({TICK}|{EMPTY})")
_TICKED = re.compile(f"{TICK}|[xX]")
_LETTER = re.compile(r"(?i)(?:m[eé]th?od[eo]? |procedure )?\W?[a-d]\W?")
_KEYED = re.compile(r"(?:(\w{1,3}) ?(?:[=:]|[-–] |for ) ?)?(.+)")
_LONGEST = 200
_FARTHEST_OPTION = 6


def with_choices_made(sheet: Sheet) -> Sheet:
    rows = [list(cells) for cells in sheet.rows[:LONGEST_PREAMBLE]]
    for row, cells in enumerate(rows):
        words = [at for at, cell in enumerate(cells) if _is_words(cell)]
        # A line of a table may have a method, and a cross that leaves it out.
        if len(words) < 2 and not any(len(str(cells[at])) > 12 for at in words):
            continue
        for at in words:
            _settle_boxes_within(cells, at)
            _settle_key(cells, at)
        for label, group in list(_groups(cells)):
            _settle_group(rows, row, label, group)
    if rows == sheet.rows[:LONGEST_PREAMBLE]:
        return sheet
    return replace(sheet, rows=rows + sheet.rows[LONGEST_PREAMBLE:])


def _is_words(cell: Cell) -> bool:
    return isinstance(cell, str) and 0 < len(cell) < _LONGEST and not is_number(cell)


def _is_label(text: str) -> bool:
    match = WORKSHEET.match(text.strip(" :"))
    asks = match and (match.field.name == "method" or match.meanings == {"test"})
    return bool(asks) and not _is_option(text, labelled=True)


def _is_option(text: str, labelled: bool) -> bool:
    bare = _BOX.sub("", text).strip()
    is_letter = _LETTER.fullmatch(bare) is not None and (labelled or len(bare) > 3)
    return is_letter or (":" not in bare and names_an_effort(bare))


def _settle_boxes_within(cells: list[Cell], at: int) -> None:
    """`Effort: ☐ Standard ☒ Modified`, or `Standard ( ) Modified (X)`."""
    parts = [part.strip() for part in _BOX.split(text_of(cells[at]))]
    texts, boxes = parts[::2], parts[1::2]
    if len(boxes) < 2:
        return
    options = texts[1:] if texts[-1] else [texts[0].rpartition(":")[2], *texts[1:-1]]
    if all(_is_option(option, labelled=True) for option in options) and (
        "meth" in texts[0].casefold() or any(_is_option(o, labelled=False) for o in options)
    ):
        ticked = [o for o, box in zip(options, boxes, strict=True) if _TICKED.fullmatch(box)]
        before = next(filter(None, map(text_of, reversed(cells[:at]))), "")
        cells[at] = "Method: " * (not _is_label(before)) + " / ".join(ticked or options)


def _settle_key(cells: list[Cell], at: int) -> None:
    """`Test type (S = standard, M = modified)`, with the letter in the next cell or after it."""
    found = re.fullmatch(r"([^()]*)\(([^()]+)\)\W*(\w{0,3})", text_of(cells[at]))
    if not found:
        return
    parts = re.split(r" ?[,;/] ?| or ", found[2].strip())
    pairs = [(m[1], m[2]) for part in parts if (m := _KEYED.fullmatch(part))]
    if len(pairs) < 2 or not all(names_an_effort(meaning) for _, meaning in pairs):
        return
    meanings = {(key or meaning[0]).casefold(): meaning for key, meaning in pairs}
    after = next((n for n in range(at + 1, min(at + 6, len(cells))) if text_of(cells[n])), at)
    answer = found[3] or (text_of(cells[after]) if after > at else "")
    chosen = meanings.get(answer.casefold()) if len(meanings) == len(pairs) else None
    if chosen := chosen or (answer if names_an_effort(answer) and _is_label(found[1]) else None):
        cells[at if found[3] else after] = ""
        cells[at] = f"Method: {chosen}"
    elif any(key for key, _ in pairs):
        cells[at] = found[1]


def _groups(cells: list[Cell]) -> Iterator[tuple[int | None, list[int]]]:
    """Options and boxes with nothing else between them, and the place of their label."""
    label: int | None = None
    group: list[int] = []
    for at, text in enumerate(map(text_of, cells)):
        if not text or text == ":":
            continue
        is_words = _is_words(cells[at])
        if is_words and (_is_box(text) or _is_option(text, label is not None)):
            group.append(at)
            continue
        if group:
            yield label, group
        label, group = at if is_words and _is_label(text) else None, []
    if group:
        yield label, group


def _is_box(text: str) -> bool:
    return bool(_BOX.fullmatch(text) or _TICKED.fullmatch(text))


def _settle_group(rows: list[list[Cell]], row: int, label: int | None, group: list[int]) -> None:
    cells = rows[row]
    texts = {at: text_of(cells[at]) for at in group}
    options = [at for at in group if not _is_box(texts[at])]
    marks = [at for at in group if _TICKED.fullmatch(texts[at])]
    chosen = [at for at in options if re.search(TICK, texts[at])]
    is_alone = len(options) == 1 and label is None and sum(map(is_number, cells)) > 1
    if not options or is_alone:
        return
    if not (marks or chosen) and options[1:] and options[1] - options[0] > _FARTHEST_OPTION:
        return  # The rest is a list for a drop-down box, off to the side.
    if label is not None and not (marks or chosen):
        if len(group) == 1 and group[0] == label + 1:
            cells[label] = "Method:"  # "2.5 kg rammer" would pass for a label itself.
        if _heads_samples(rows[row - 1] if row else [], label, options):
            return
    if marks:
        chosen += _marked(options, marks, group, -1 if label is None else label)
    elif not chosen and not (label is not None and _are_rivals([texts[at] for at in options])):
        return
    named = " / ".join(_BOX.sub("", texts[at]).strip() for at in chosen or options)
    for at in group:
        cells[at] = ""
    if label is None:
        cells[options[0]] = f"Method: {named}"
    else:
        cells[label], cells[label + 1] = "Method:", named
    for step in (-1, 1) if len(options) == 1 and chosen else ():
        _strike_the_rest(rows, row, step, options[0])


def _heads_samples(above: list[Cell], label: int, options: list[int]) -> bool:
    """Under each sample's name, its own method."""
    match = WORKSHEET.match(text_of(above[label])) if above else None
    return bool(match and match.field.name == "sample" and all(text_of(above[n]) for n in options))


def _are_rivals(texts: list[str]) -> bool:
    """Unlike "ASTM D698" and "Method A", which say one thing together."""
    letters = sum(_LETTER.fullmatch(_BOX.sub("", text).strip()) is not None for text in texts)
    return len(texts) > 1 and letters in (0, len(texts))


def _marked(options: list[int], marks: list[int], group: list[int], label: int) -> list[int]:
    """A form puts its boxes all before their words, or all after them."""
    if group[0] < options[0] and group[-1] > options[-1]:
        return []
    boxes_first = group[0] < options[0]
    if not boxes_first and group[-1] == options[-1]:
        # Only a box between two options shows: it must be nearer the first, or have no other room.
        is_nearer = all(mark - 1 in options and mark + 1 not in options for mark in marks)
        if not (is_nearer or options[0] == label + 1):
            return []
    beside = (
        min((at for at in options if at > mark), default=None)
        if boxes_first
        else max((at for at in options if at < mark), default=None)
        for mark in marks
    )
    return [at for at in beside if at is not None]


def _strike_the_rest(rows: list[list[Cell]], row: int, step: int, at: int) -> None:
    """Of options listed one under another, those that have no tick."""
    while 0 <= (row := row + step) < len(rows) and _is_option(text_of(rows[row][at]), False):
        near = map(text_of, rows[row][max(at - 2, 0) : at + 4])
        if any(_TICKED.fullmatch(text) or re.search(TICK, text) for text in near):
            return
        rows[row][at] = ""
