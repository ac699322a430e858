"""The samples on a file's sheets. What no table or label took is listed, by subtraction."""

import re
from collections.abc import Iterator
from dataclasses import replace

from proctorlab.errors import capitalised, listed, quoted
from proctorlab.findings import Finding
from proctorlab.reading.cells.grid import Sheet, address, cell_name, is_blank, is_number, text_of
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.meaning.headings import understand
from proctorlab.reading.meaning.schema import IGNORED
from proctorlab.reading.sample.blocks import Block, Page, Spot
from proctorlab.reading.sample.drafts import Draft, has_figures
from proctorlab.reading.sample.fields import ATTRIBUTES, FIELDS, KEPT
from proctorlab.reading.sample.lines import Lines
from proctorlab.reading.sample.titles import is_value
from proctorlab.reading.sample.words import SAMPLE, match_of, plain, sieve_of_heading
from proctorlab.reading.tables.lines import Matcher
from proctorlab.reading.tables.reckoned import mark_of
from proctorlab.reading.tables.table import Detail
from proctorlab.sample.records import Sample
from proctorlab.sample.sieves import size_named

_NAMES = ("location", "sample", "depth")
_BEARS = re.compile(
    r"mass|percent|sieve|limit|plastic|split|riffl|factor|passing|retained|wash|blow"
)
_MAY_BE_SHARED = ("gs", "depth", "tare", "mould", "volume", "loose_volume", "temperature", KEPT)
_ROWS_OF_SIEVES = 300
_IN_THE_GROUND = ("water", "dry_density", "bulk_density")
_MOST_LISTED, _ROWS_OF_DETAILS, _MOST_SIDE_BY_SIDE = 6, 20, 200


def samples_on(
    source: Source, sheet: Sheet, options: ReadOptions, of_a_curve: set[Spot], name: str
) -> list[Sample]:
    """`name` is for a sample that the sheet does not name."""
    if not of_a_curve and (parts := list(_a_sheet_to_each(sheet))):
        return [own for part in parts for own in samples_on(source, part, options, set(), name)]
    page = Page(sheet, Matcher.of(SAMPLE, options), of_a_curve)
    gathering = _Gathering(page, options)
    unread = list(gathering.read())
    where = source.name + f", sheet {quoted(sheet.name)}" * bool(sheet.name)
    # Beside a curve, the rest of the sheet is the curve's to account for.
    left = [] if of_a_curve else _left_over(page, unread)
    left += _check_sieves_were_read(sheet, list(gathering.drafts.values()))
    samples, names = [], _names(list(gathering.drafts))
    for key, draft in gathering.drafts.items():
        draft.texts |= {"sample": key[1]} if key[1] else {}
        own = draft.sample(names[key] or name, source.file_name)
        findings = (
            replace(f, message=f"{where}, {f.message}") if f.severity == "invalid" else f
            for f in own.findings
        )
        samples.append(replace(own, findings=(*findings, *left)))
    return samples


def _a_sheet_to_each(sheet: Sheet) -> Iterator[Sheet]:
    """Samples side by side, a column to each. Each keeps its column, with the labels moved up."""
    for top, cells in enumerate(sheet.rows[:_ROWS_OF_DETAILS]):
        filled = [(at, text) for at, cell in enumerate(cells) if (text := text_of(cell))]
        known = match_of(filled[0][1]) if 2 < len(filled) <= _MOST_SIDE_BY_SIDE else None
        names = [text for _, text in filled[1:]]
        is_named = (
            known and known.field.name == "sample" and re.search("(?i)[a-z]{3}", filled[0][1])
        )
        if not is_named or len(set(names)) < len(names):
            continue
        if (
            any(match_of(own) or size_named(own) or own.endswith(":") for own in names)
            or names[0] == "1"
        ):
            continue
        start, stop = filled[1][0], filled[-1][0] + 1
        full = sum(all(map(is_number, row[start:stop])) for row in sheet.rows[top + 1 :])
        if (
            stop - start > len(names)
            or full < 2
            or not all(re.search(r"\d|^\w$", n) for n in names)
        ):
            continue
        for at, _ in filled[1:]:
            rows = [
                [*[""] * (at - start), *row[:start], row[at] if n >= top else row[start]]
                for n, row in enumerate(sheet.rows)
            ]
            yield replace(sheet, rows=rows, merged=())
        return


def _names(keys: list[tuple[str, ...]]) -> dict[tuple[str, ...], str]:
    """A sample goes by its own name if that is enough, and otherwise by its place too."""
    is_enough = len({key[1] for key in keys}) == len(keys)
    if len(keys) == 1:
        return {keys[0]: keys[0][1]}
    return {key: key[1] if is_enough and key[1] else " ".join(filter(None, key)) for key in keys}


class _Gathering:
    def __init__(self, page: Page, options: ReadOptions) -> None:
        self._page, self._mark = page, options.decimal or mark_of(page.sheet)
        self.drafts: dict[tuple[str, ...], Draft] = {}
        self._of_forms: dict[int, list[Draft]] = {}
        self._column_of: dict[int, int] = {}
        """By the `id` of each draft that has a column of a table to itself."""
        named = [d for d in page.details if d.match.field.name == "sample"]
        # A form that stands several times on a sheet starts again a little above each name.
        first = min((d.row for d in page.details), default=0)
        lead = named[0].row - first if named else 0
        self._starts = {
            d.row - lead: text_of(d.value)
            for d in named
            if d.row == named[0].row or d.row > named[0].row + lead
        }

    def _form_at(self, row: int) -> int:
        return max(
            (start for start in self._starts if start <= row), default=min(self._starts, default=0)
        )

    def _draft(self, row: int, key: tuple[str, ...]) -> Draft:
        form = self._form_at(row)
        key = key if any(key) else ("", self._starts.get(form, ""), "")
        draft = self.drafts.setdefault(key, Draft(self._mark))
        own = self._of_forms.setdefault(form, [])
        own += [draft] * (not own or own[-1] is not draft)
        return draft

    def _draft_of(self, block: Block, at: int, name: str) -> Draft:
        table = block.table
        row = table.cell_of(table.columns[0], at)[0]
        if name:
            return self._draft(row, ("", name, ""))
        is_a_list = bool(block.sizes or table.named("plasticity_index")) or not (
            block.section in ("plastic", "loosest", "densest")
            or any(c.match and c.match.field.reading and c.name != "water" for c in table.columns)
        )
        key = []
        for own in _NAMES if is_a_list or table.named("sample") else ():
            cells = [c.cells for c in table.named(own)[:1]] or [[""] * len(table.lines)]
            # A name that is written once holds for the lines under it.
            above = (
                cells[0][n]
                for n in range(at, -1 if not is_a_list or own == "location" else at - 1, -1)
            )
            key.append(text_of(next((cell for cell in above if not is_blank(cell)), "")))
        if is_a_list and len(table.lines) > 1 and key[0] and not any(key[1:]):
            key[1] = table.line_place(at) * (not text_of(table.named("location")[0].cells[at]))
        elif is_a_list and len(table.lines) > 1 and not any(key[1:]):
            key[1] = table.line_place(at)
            message = f"{capitalised(key[1])} has no name, and was taken for a sample of its own."
            self._draft(row, tuple(key)).findings.append(Finding("reading", "warning", message))
        if (
            not is_a_list
            and all(is_number(c) for own in table.named("sample") for c in own.cells)
            and not table.named("size")
        ):
            key = []  # They number the trials.
        return self._draft(row, tuple(key))

    def _shared_out(self, detail: Detail, drafts: list[Draft]) -> Iterator[tuple[Draft, Detail]]:
        """Under a column to each sample, each has its own cell. One soil's result is no other's."""
        row, field = detail.row, detail.match.field
        columns = [self._column_of.get(id(draft), -1) for draft in drafts]
        cells = [self._page.sheet.rows[row][at] for at in columns if at >= 0]
        if detail.column in columns and sum(bool(text_of(cell)) for cell in cells) > 1:
            for draft, at in zip(drafts, columns, strict=True):
                if at >= 0 and not is_blank(cell := self._page.sheet.rows[row][at]):
                    self._page.ledger.enter([(row, at)], "used")
                    yield draft, replace(detail, value=cell, column=at, place=address(row, at))
            return
        is_a_result = field.kind != "text" and field.name not in _MAY_BE_SHARED
        for draft, at in zip(drafts, columns, strict=True):
            if is_a_result and detail.column in columns and at != detail.column:
                continue
            if is_a_result and len(drafts) > 1 and detail.column not in columns:
                message = (
                    f"The {field.title} is given once ({detail.place}), and was taken for each of "
                    f"{len(drafts)} samples. If it is of one alone, put it on that sample's line."
                )
                draft.findings.append(Finding("reading", "warning", message))
            yield draft, detail

    def read(self) -> Iterator[tuple[str, bool]]:
        """Gives what was not used, and whether each may matter."""
        for block in self._page.blocks:
            lines = Lines(self._page, block, self._draft_of)
            lines.read()
            self._column_of |= lines.column_of
            is_known = block.section == "natural" and not block.table.named("blows")
            is_a_list = any(map(block.table.named, _NAMES))
            for column in block.table.columns:
                if is_a_list and column.name in (KEPT, "peak") and has_figures(column.cells):
                    yield block.table.label(column), False
                is_spare = column in lines.used or column.name in (KEPT, "line") or is_known
                is_dismissed = column.match is not None and column.name == IGNORED
                if not (is_spare or is_dismissed) and has_figures(column.cells):
                    is_of_a_list = column.name in _IN_THE_GROUND and not block.table.named("tare")
                    bears = not is_of_a_list and bool(column.match or _bears(column.heading))
                    yield block.table.label(column), bears
        for detail in self._page.details:
            if not self._of_forms.get(form := self._form_at(detail.row)):
                self._draft(detail.row, ())
            drafts = list({id(own): own for own in self._of_forms[form]}.values())
            for draft, own in self._shared_out(detail, drafts):
                if not _take(draft, own):
                    yield own.place, own.match.field.name not in ("water", "temperature")
        texts = " ".join(
            plain(text_of(c))
            for cells in self._page.sheet.rows[:60]
            for c in cells
            if isinstance(c, str) and c
        )
        for draft in self.drafts.values():
            draft.values |= {"british": True} if re.search(r"\bbs ?(?:1377|en\b)", texts) else {}
            if found := re.search(
                r"(?:passing than|passing|wash\w*) (no\.? ?200|# ?200|75 ?.m)", texts
            ):
                draft.washed_on = size_named(found[1])
            if re.search(
                r"wash(?:ed)? (?:sieve|grad)|wet siev|method wash|sieve analysis washed", texts
            ) and draft.lines.get("sieves"):
                draft.values["washed"] = True
            if (
                re.search(r"\bnon ?plastic\b(?! (?:no|yes|n)\b)", texts)
                and len(self.drafts) == 1
                and not draft.lines.get("plastic")
                and "plastic_limit" not in draft.values
                and "plasticity_index" not in draft.values
            ):
                draft.values["non_plastic"] = True


def _take(draft: Draft, detail: Detail) -> bool:
    field = detail.match.field
    if field.name == "passing" and (sized := sieve_of_heading(detail.label)):
        with draft.reading("sieves", {"": detail.place}):
            passing = draft.number(detail.match, detail.value)
            draft.add("sieves", {"size_mm": sized[0], "passing_pct": passing})
    elif field.name in ("temperature", "volume", "flask", "with_water") and draft.lines.get(
        "flasks"
    ):
        with draft.reading("flasks", {"": detail.place}):
            name, value = ATTRIBUTES[field.name], draft.number(detail.match, detail.value)
            draft.lines["flasks"] = [
                replace(own, **{name: getattr(own, name) or value}) for own in draft.lines["flasks"]
            ]
    elif field.name == "water" and "moist_mass_g" in draft.values and draft.lines.get("sieves"):
        draft.once(replace(detail.match, field=FIELDS["moist_water"]), detail.value, detail.place)
    elif field.name == "tare" and not any(
        trial.wet_g for test in ("liquid", "plastic") for trial in draft.lines.get(test, ())
    ):
        draft.once(detail.match, detail.value, detail.place)
    elif not field.reading or field.name in ("part", "part_of") or "_with_" in field.name:
        if field.name not in (KEPT, "line", IGNORED):
            draft.once(detail.match, detail.value, detail.place, detail.label)
    else:
        return False
    return True


def _bears(label: str) -> bool:
    known, unit = match_of(label), understand(label).unit
    is_kept = known is not None and known.field.name in (KEPT, "line")
    return not is_kept and bool(_BEARS.search(plain(label)) or (unit and unit.kind == "mass"))


def _check_sieves_were_read(sheet: Sheet, drafts: list[Draft]) -> list[Finding]:
    """Apart from all the rest, so that no slip of ours can lose a grading in silence."""
    lines = (own for own in sheet.rows[:_ROWS_OF_SIEVES] if any(map(is_number, own)))
    sizes = {size_named(c) for own in lines for c in own[:3] if isinstance(c, str) and len(c) < 12}
    if len(sizes) < 5 or any(own.lines.get("sieves") or "sieves" in own.spoiled for own in drafts):
        return []
    message = 'Sieves are listed, but were not read. Head them "Sieve" and "Mass retained".'
    return [Finding("reading", "warning", message)]


def _is_of_no_account(page: Page, row: int, figures: list[int]) -> bool:
    """They number lines or trials, or are of something that we know and do not use."""
    rows, at = page.sheet.rows, figures[0]
    texts = [text_of(rows[row][own]) for own in figures]
    beside = [text_of(cell) for cell in rows[row][:at] if text_of(cell) and not is_number(cell)]
    above = (text_of(rows[n][at]) for n in range(row - 1, max(row - 12, -1), -1))
    headed = [next((text for text in above if text and not is_number(text)), "")]
    labels = (match_of(text, page.section_at(row, at)) for text in (*beside[:2], *headed))
    return (
        texts[:2] == ["1", "2"]
        or (figures == [0] and texts[0].isdigit() and len(texts[0]) < 3)
        or page.section_at(row, at) == "natural"
        or any(own and own.field.name in (KEPT, "line") for own in labels)
    )


def _left_over(page: Page, unread: list[tuple[str, bool]]) -> list[Finding]:
    for row, columns in page.ledger.loose():
        cells = [page.sheet.rows[row][at] for at in columns]
        figures = [at for at, cell in zip(columns, cells, strict=True) if is_number(cell)]
        label = " ".join(text_of(cell) for cell in cells if not is_value(cell))
        if figures and not _is_of_no_account(page, row, figures):
            whole = page.sheet.rows[row]
            # More figures beside one that was used may be further trials.
            goes_on = figures[0] > 1 and is_number(whole[figures[0] - 1]) and not label
            bears = _bears(label) or goes_on or len(figures) > (2 if label else 1)
            where = f"cell {cell_name(row, figures[0])} {quoted(label, 40) * bool(label)}"
            unread.append((where.strip(), bears))
    found = []
    for bears in (True, False):
        if names := [name for name, own in dict.fromkeys(unread) if own == bears]:
            cure = " It may affect the results: say what it is, or dismiss it, with --column."
            message = f"Not used: {listed(names, most=_MOST_LISTED)}.{cure * bears}"
            found.append(Finding("reading", "warning" if bears else "note", message))
    return found
