"""Whether a sheet is a layout's form and, if it is, where the layout's parts now stand."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from proctorlab.errors import InputError, listed, quoted
from proctorlab.findings import Finding
from proctorlab.reading.cells.grid import Cell, Sheet, cell_name, column_letter, is_number, text_of
from proctorlab.reading.cells.sheets import reading_note
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.layouts.cutting import cut
from proctorlab.reading.layouts.guards import A_SECOND_FIGURE, cells_along, doubts_in, qualifiers
from proctorlab.reading.layouts.record import Holds, Layout, Part, read_layout, schema_of
from proctorlab.reading.meaning.schema import IGNORED

Spot = tuple[int, int]

_SHARE_OF_LABELS = 0.8
_ROWS_SEARCHED = 5000


def label_key(cell: Cell) -> str:
    return text_of(cell).casefold().strip(" :")


def is_words(cell: Cell) -> bool:
    return (
        isinstance(cell, str) and re.search(r"[^\W\d]|%", cell) is not None and not is_number(cell)
    )


def words_by_key(sheet: Sheet) -> dict[str, list[Spot]]:
    found: dict[str, list[Spot]] = {}
    worded: dict[Cell, str] = {}
    for row, cells in enumerate(sheet.rows[:_ROWS_SEARCHED]):
        for at, cell in enumerate(cells):
            if cell not in worded:
                worded[cell] = label_key(cell) if is_words(cell) else ""
            if worded[cell]:
                found.setdefault(worded[cell], []).append((row, at))
    return found


def words_within(sheet: Sheet, rows: range, columns: range) -> tuple[str, ...]:
    cells = (
        c for row in sheet.rows[rows.start : rows.stop] for c in row[columns.start : columns.stop]
    )
    return tuple(text_of(cell) for cell in cells if is_words(cell))


def _anchors(part: Part, words: dict[str, list[Spot]]) -> list[Spot]:
    """A form may stand several times on one sheet."""
    spots = words.get(label_key(part.label), [])
    return [] if len(spots) % part.of else spots[part.which - 1 :: part.of]


def fits(layout: Layout, sheet: Sheet, words: dict[str, list[Spot]]) -> bool:
    return not misfit(layout, sheet, words)


def misfit(layout: Layout, sheet: Sheet, words: dict[str, list[Spot]]) -> str:
    """What shows that the sheet is another form; nothing, if it is this one."""
    labels = set(map(label_key, layout.labels))
    needed = [part for part in layout.part if part.holds != IGNORED]
    lacking = [part.label for part in needed if not _anchors(part, words)]
    if len(labels & words.keys()) < _SHARE_OF_LABELS * len(labels):
        lacking += [label for label in layout.labels if label_key(label) not in words]
    if lacking:
        return f"it lacks {listed(list(map(quoted, dict.fromkeys(lacking))), most=4)}"
    # Where the form stands several times, each copy has all its labels.
    of_lines = [part for part in needed if part.where != "cell"]
    of_cells = [part for part in needed if part.where == "cell" and part.holds != "sample"]
    for own in (of_lines, of_cells):
        counts = {len(_anchors(part, words)): part.label for part in own}
        if len(counts) > 1:
            most, least = (quoted(counts[end(counts)]) for end in (max, min))
            return f"it has {most} more often than {least}"
    for part in needed:
        for row, at in _anchors(part, words):
            near = qualifiers(sheet, part.where, (row, at), (row + part.down, at + part.right))
            if strange := near - {*part.words}:
                what = min(strange) if min(strange) == A_SECOND_FIGURE else quoted(min(strange))
                return f"it has {what} beside {quoted(part.label)}"
    new = set(map(label_key, headings_beside(needed, sheet, words, of_figures=True))) - labels
    # A heading that the form never had, for what one of its own was said to be, makes it another.
    taught = {schema_of(layout.holds).by_hand(part.holds).field.name for part in needed}
    worded = (re.sub(r"\(.*\)", "", text) for text in new)  # A unit alone makes no heading.
    meant = {match.field.name for text in worded if (match := schema_of(layout.holds).match(text))}
    if len(new) > max(1, (1 - _SHARE_OF_LABELS) * len(labels)) or not taught.isdisjoint(meant):
        return f"it has new headings, {listed(list(map(quoted, sorted(new))), most=4)}"
    return ""


def headings_beside(
    parts: Sequence[Part], sheet: Sheet, words: dict[str, list[Spot]], *, of_figures: bool = False
) -> Iterator[Cell]:
    """The words in line with the labels of its rows and columns that have anything to them."""

    def are_filled(cells: Sequence[Cell], least: int) -> bool:
        return sum(map(is_number, cells)) >= least if of_figures else any(map(text_of, cells))

    spots = ((p.where, s) for p in parts if p.where != "cell" for s in _anchors(p, words)[:1])
    for where, (row, at) in spots:
        if where == "column":
            under = sheet.rows[row + 1 : row + (5 if of_figures else 9)]
            yield from (
                cell
                for other, cell in enumerate(sheet.rows[row])
                if is_words(cell) and are_filled([cells[other] for cells in under], 2)
            )
        else:
            reach = 30 if of_figures else 2
            near = sheet.rows[max(row - reach, 0) : row + reach + 1]
            yield from (c[at] for c in near if is_words(c[at]) and are_filled(c[at + 1 :], 3))


def labelled_figures(sheet: Sheet, rows: int) -> Iterator[tuple[str, str]]:
    """In its first rows, each label that has one figure after it, and that figure's cell."""
    for row, cells in enumerate(sheet.rows[:rows]):
        filled = [(at, cell) for at, cell in enumerate([*cells, "end"]) if text_of(cell)]
        for (_, label), (at, value), (_, after) in zip(
            filled, filled[1:], filled[2:], strict=False
        ):
            if is_words(label) and is_number(value) and not is_number(after):
                yield text_of(label), cell_name(row, at)


def _new_figures(layout: Layout, sheet: Sheet, words: dict[str, list[Spot]]) -> Iterator[str]:
    """Rows, columns and labelled figures that the form never had, and that no words explain."""
    tops = (_anchors(part, words)[:1] for part in layout.part if part.where != "cell")
    labels, schema = set(map(label_key, layout.labels)), schema_of(layout.holds)
    for label, cell in labelled_figures(sheet, min((own[0][0] for own in tops if own), default=0)):
        if label_key(label) not in labels and not schema.match(label):
            yield f"{quoted(label)} (cell {cell})"
    for part in (p for p in layout.part if p.where == "cell" and p.holds == "sample"):
        # The form's lines go on under a second name, with no headings of their own.
        spots = _anchors(part, words)
        copies = max(
            (len(_anchors(own, words)) for own in layout.part if own.where != "cell"), default=0
        )
        yield from (
            f"another {quoted(part.label)} (cell {cell_name(*s)})" for s in spots[copies:] if copies
        )
    for heading in dict.fromkeys(map(text_of, headings_beside(layout.part, sheet, words))):
        match = schema.match(heading)
        is_read = match and match.field.name != IGNORED and not match.strays
        if label_key(heading) not in labels and not is_read:
            yield quoted(heading)


def _value_beside(cells: list[Cell], label: int, box: int, layout: Layout, part: Part) -> int:
    """Where a box is blank, a value that was typed just beside it, or moved by a new column."""
    if box >= len(cells) or text_of(cells[box]):
        return box
    taken = {label + p.right for p in layout.part if p.label == part.label and not p.down}
    filled = (at for at in range(label + 1, min(box + 3, len(cells))) if text_of(cells[at]))
    at = next(filled, box)
    if schema_of(layout.holds).by_hand(part.holds).field.kind == "text":
        is_value = at <= box + 1 and not text_of(cells[at]).endswith(":")
        is_value = is_value and label_key(cells[at]) not in map(label_key, layout.labels)
    else:
        is_value = is_number(cells[at])
    return at if is_value and at not in taken else box


def keys_on(sheet: Sheet, layout: Layout, words: dict[str, list[Spot]]) -> dict[str, str]:
    """What --column would have to say of this sheet."""
    keys, prefix = {}, f"{sheet.name}!" * bool(sheet.name)
    for part in layout.part:
        for row, at in ((row + part.down, at + part.right) for row, at in _anchors(part, words)):
            if row < 0 or at < 0:
                continue
            guard = f"|{label_key(part.label)}" * (not (part.down or part.right))
            if part.where != "cell":
                is_dismissed = part.holds == IGNORED and layout.holds == "field"
                if is_dismissed and not doubts_in(cells_along(sheet, part.where, row, at)) <= {
                    *part.words
                }:
                    continue
                place = column_letter(at) if part.where == "column" else row + 1
                keys[f"{prefix}{place}{guard}"] = part.holds
                continue
            if part.holds != IGNORED and part.right > 0 == part.down:
                at = _value_beside(sheet.rows[row], at - part.right, at, layout, part)
            rows, columns = range(row, row + part.height), range(at, at + part.width)
            if part.holds != IGNORED or words_within(sheet, rows, columns) == part.words:
                keys[f"{prefix}{cell_name(row, at)}:{cell_name(rows[-1], columns[-1])}"] = (
                    part.holds
                )
    return keys


def first_to_fit(sheets: Sequence[Sheet], layouts: Sequence[Source]) -> Source | None:
    words = [words_by_key(sheet) for sheet in sheets] if layouts else []
    pairs = list(zip(sheets, words, strict=False))
    return next((s for s in layouts if any(fits(read_layout(s), *pair) for pair in pairs)), None)


def _fitting(
    sheet: Sheet, words: dict[str, list[Spot]], layouts: Sequence[Source]
) -> tuple[Source, dict[str, str]] | None:
    found = [
        (source, keys_on(sheet, layout, words))
        for source in layouts
        if fits(layout := read_layout(source), sheet, words)
    ]
    for source, keys in found[1:]:
        for key, holds in found[0][1].items():
            if keys.get(key, holds) != holds:
                raise InputError(
                    f"Layouts {quoted(found[0][0].file_name)} and {quoted(source.file_name)} both "
                    f"fit, but one has {holds} where the other has {keys[key]}. Name just one with "
                    "--layout, or forget the other in Settings."
                )
    return found[0] if found else None


def _is_much_like(layout: Layout, words: dict[str, list[Spot]]) -> bool:
    labels = set(map(label_key, layout.labels))
    return 2 * len(labels & words.keys()) > len(labels)


def _copies(layout: Layout, words: dict[str, list[Spot]]) -> list[list[Spot]]:
    """The labels and boxes of each, if the whole form stands several times."""
    needed = [part for part in layout.part if part.holds != IGNORED]
    each = [_anchors(part, words) for part in needed]
    if len({len(spots) for spots in each}) != 1 or all(part.where != "cell" for part in needed):
        return []
    return [
        [*own, *((r + p.down, c + p.right) for (r, c), p in zip(own, needed, strict=True))]
        for own in zip(*each, strict=True)
    ]


def _said_of_parts(columns: Mapping[str, str], whole: Sheet, parts: list[Sheet]) -> dict[str, str]:
    prefix = f"{whole.name}!"
    return {
        f"{part.name}!{key[len(prefix) :]}": holds
        for key, holds in columns.items()
        if key.casefold().startswith(prefix.casefold())
        for part in parts
    }


def with_layout(
    sheets: Sequence[Sheet], options: ReadOptions, holds: Holds
) -> tuple[list[Sheet], ReadOptions, list[Finding]]:
    """A sheet to each copy of a form, the options that a layout adds, and a word on its use."""
    named, remembered = (
        [own for own in sources if read_layout(own).holds == holds]
        for sources in (options.layouts, options.remembered)
    )
    used: dict[Source, None] = {}
    keys: dict[str, str] = {}
    others, whole, figures = [], [], list[str]()
    for sheet in sheets if named or remembered else ():
        words = words_by_key(sheet)
        if found := _fitting(sheet, words, named) or _fitting(sheet, words, remembered):
            used[found[0]], layout = None, read_layout(found[0])
            figures += _new_figures(layout, sheet, words) if holds == "curves" else ()
            parts = cut(sheet, _copies(layout, words))
            for part in parts:
                keys |= found[1] if part is sheet else keys_on(part, layout, words_by_key(part))
            keys |= _said_of_parts(options.columns, sheet, parts)
            whole += parts
        else:
            whole.append(sheet)
            others.append((sheet, words))
    if not used:
        names = listed([quoted(source.file_name) for source in options.layouts], "or")
        why = next((misfit(read_layout(s), *own) for s in named for own in others), "")
        message = f"This is not the form of layout {names}, so it was read without it"
        message += f": {why}." if why else "."
        return (
            list(sheets),
            options,
            [Finding("reading", "warning", message)] * bool(options.layouts),
        )
    names, layouts = listed([quoted(own.file_name) for own in used]), list(map(read_layout, used))
    said = [reading_note(f"The form was known, and read by layout {names}.")]
    if figures and not options.columns:
        message = (
            f"The form has gained {listed(figures, most=4)}, which was not used. If it affects "
            "the result, teach it."
        )
        said.append(Finding("reading", "warning", message))
    near = [
        (sheet.name, misfit(own, sheet, words))
        for sheet, words in others
        for own in layouts
        if _is_much_like(own, words)
    ]
    if near:
        message = (
            f"Sheet {listed([quoted(name) for name in dict(near)])} is not quite the form of "
            f"layout {names}, so it was read without it: {near[0][1]}. Check that its tests are "
            "here; if not, teach that form too."
        )
        said.append(Finding("reading", "warning", message))
    settled = replace(
        options,
        columns={**keys, **options.columns},
        decimal=options.decimal or layouts[0].decimal,
        dates=options.dates or layouts[0].dates,
    )
    return whole, settled, said
