"""A workbook's tests, each once. What is only working for them is passed over, and listed."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from typing import Any

from proctorlab.errors import listed, quoted
from proctorlab.findings import Finding
from proctorlab.lab.methods import is_of_known_effort
from proctorlab.lab.records import CompactionTest
from proctorlab.reading.cells.sheets import reading_note
from proctorlab.reading.tables.table import Table
from proctorlab.reading.tables.working import is_working_sheet, repeats_figures
from proctorlab.reading.worksheet.continued import goes_on, with_its_rest
from proctorlab.reading.worksheet.lookalikes import (
    are_corrected,
    field_log_sign,
    is_for_plotting,
    is_of_another_test,
)
from proctorlab.reading.worksheet.read import Read, has_points_of, is_unreadable, points_of

_UNNAMED = re.compile(r"(?i)sheet|hoja|plan(?:ilha)?|feuil|tabelle|p[aá]g\w*\.?|seite")
_MOST_COMPARED = 20
_Found = tuple[Table, CompactionTest]


def tests_of_workbook(found: Sequence[Read]) -> list[CompactionTest]:
    every = _continued([(table, test) for table, tests in found for test in tests])
    tests = [own for own in every if not is_unreadable(own[1])] if len(found) > 1 else []
    real = [own for own in tests if _is_a_test(*own)]
    real = [own for own in real if _is_weighed(own[1]) or not field_log_sign(own[0])] or real
    if not real:
        return [test for _, test in every]
    kept, repeated = _each_once(real)
    repeated |= _take_out_corrected(kept, real)
    sound = [table for table, _ in real[:_MOST_COMPARED]]
    faulty = {
        id(test)
        for table, test in every
        if is_unreadable(test)
        and not (_is_working(table, sound) or is_of_another_test(table, test))
    }
    result = [
        kept.get(id(test), test) for _, test in every if id(test) in kept or id(test) in faulty
    ]
    aside = [t for t, test in every if id(test) not in (*kept, *faulty, *repeated)]
    if places := list(dict.fromkeys(map(place_of, aside))):
        note = reading_note(
            f"Passed over, since they hold calculations and no test: {listed(places)}."
        )
        result = [t if is_unreadable(t) else _with(t, note) for t in result]
    return result


def _continued(every: list[_Found]) -> list[_Found]:
    joined: list[_Found] = []
    for table, test in every:
        readable = joined and not (is_unreadable(test) or is_unreadable(joined[-1][1]))
        if readable and goes_on(joined[-1], (table, test)):
            note = f"The points go on at {place_of(table)}, and were read as one test."
            whole = with_its_rest(joined[-1][1], test)
            joined[-1] = joined[-1][0], _completed(whole, test, place_of(table), note)
        else:
            joined.append((table, test))
    return joined


def place_of(table: Table) -> str:
    row = f"row {table.rows.start + 1}"
    return f"sheet {quoted(table.sheet)}, {row}" if table.sheet else row


def _with(test: CompactionTest, *findings: Finding) -> CompactionTest:
    return replace(test, findings=(*test.findings, *findings))


def _is_working(table: Table, sound: list[Table]) -> bool:
    """A table that cannot be read is a test with a fault, unless it only serves another."""
    if any(table is other for other in sound):
        return False
    return is_working_sheet(table.sheet) or any(repeats_figures(table, other) for other in sound)


def _is_weighed(test: CompactionTest) -> bool:
    return any(specimen.tins or specimen.mass_g for specimen in test.specimens)


def _is_a_test(table: Table, test: CompactionTest) -> bool:
    is_drawn = not _is_weighed(test) and is_for_plotting(points_of(test))
    return not (is_drawn or is_of_another_test(table, test))


def _richness(found: _Found) -> tuple[int, int]:
    specimens = found[1].specimens
    return len(specimens), sum(bool(s.tins) + bool(s.mass_g) for s in specimens)


def _each_once(found: list[_Found]) -> tuple[dict[int, CompactionTest], set[int]]:
    """By identity: the fullest copy of each test with what the others add; and those others."""
    kept: dict[int, CompactionTest] = {}
    repeated: set[int] = set()
    by_top: dict[int, list[_Found]] = {}
    for table, test in sorted(found, key=_richness, reverse=True):
        top = round(100 * max(density for _, density in points_of(test)))
        near = (
            own for key in (top - 1, top, top + 1) for own in by_top.get(key, [])[-_MOST_COMPARED:]
        )
        first = next(
            (own for other, own in near if _may_be_a_copy((table, test), (other, own))), None
        )
        if first is None:
            kept[id(test)] = test
            by_top.setdefault(top, []).append((table, test))
        else:
            kept[id(first)] = _completed(kept[id(first)], test, place_of(table))
            repeated.add(id(test))
    return kept, repeated


def _take_out_corrected(kept: dict[int, CompactionTest], found: list[_Found]) -> set[int]:
    """A report may plot a test's points as corrected for oversize. Returns those taken out."""
    gone = set()
    for at, (table, copy) in enumerate(found):
        near = found[max(at - _MOST_COMPARED, 0) : at + _MOST_COMPARED]
        for other, first in near if id(copy) in kept and not _is_weighed(copy) else ():
            if other is table or (own := kept.get(id(first))) is None:
                continue
            oversize = own.soil.oversize or copy.soil.oversize
            if (
                oversize
                and _may_be_one_sample((table, copy), (other, own))
                and are_corrected(points_of(copy), points_of(own), oversize)
            ):
                note = f"The points at {place_of(table)} are these, corrected for oversize."
                # Its peak is the corrected one, and so no check on ours.
                peaks = (d for d in table.details if d.match.field.name == "reported_mdd")
                bare = kept.pop(id(copy))
                if not any("uncorr" in detail.label.casefold() for detail in peaks):
                    bare = replace(bare, reported=None)
                kept[id(first)] = _completed(own, bare, place_of(table), note)
                gone.add(id(copy))
                break
    return gone


def _may_be_a_copy(copy: _Found, first: _Found) -> bool:
    return _may_be_one_sample(copy, first) and has_points_of(first[1], copy[1])


def _may_be_one_sample(copy: _Found, first: _Found) -> bool:
    (table, test), (other, own) = copy, first
    samples = {found.detail("sample").casefold() for found in (test, own)} - {""}
    if table is other or len(samples) > 1 or len(test.specimens) < 3:
        return False
    if table.sheet == other.sheet:
        return not any(_disagreements(own, test, ""))
    return not _name_samples(table.sheet, other.sheet)


def _name_samples(*sheets: str) -> bool:
    """Sheets "TP1" and "TP2", or "A" and "B", are of two samples."""
    stems = {re.sub(r"\d+|\b[A-Z]$", "", name).strip() for name in sheets}
    return len(stems) == 1 and not _UNNAMED.fullmatch(stems.pop())


def _completed(
    test: CompactionTest, copy: CompactionTest, place: str, note: str = ""
) -> CompactionTest:
    """A report sheet often has the details that the bench sheet lacks."""
    blanks: dict[str, Any] = {
        own.name: getattr(copy.soil, own.name)
        for own in fields(test.soil)
        if getattr(test.soil, own.name) is None
    }
    blanks |= {"gs_assumed": copy.soil.gs_assumed} if "gs" in blanks else {}
    if not note and len(copy.specimens) < len(test.specimens):
        note = f"Only {len(copy.specimens)} of these points stand at {place}. All were used."
    note = note or f"The same points stand at {place}, and were taken once."
    named = copy.detail("sample") and not test.detail("sample")
    return replace(
        test,
        id=copy.id if named else test.id,
        method=test.method if _effort(test) else copy.method or test.method,
        soil=replace(test.soil, **blanks),
        equipment=test.equipment or copy.equipment,
        reported=test.reported or copy.reported,
        details=tuple((dict(copy.details) | dict(test.details)).items()),
        findings=(*test.findings, reading_note(note), *_disagreements(test, copy, place)),
    )


def _effort(test: CompactionTest) -> str | None:
    return test.method.effort if test.method and is_of_known_effort(test.method) else None


def _disagreements(test: CompactionTest, copy: CompactionTest, place: str) -> Iterator[Finding]:
    stones = (own.soil.oversize and own.soil.oversize.retained_pct for own in (test, copy))
    pairs = {
        "Gs": (test.soil.gs, copy.soil.gs),
        "share of oversize": tuple(stones),
        "effort": (_effort(test), _effort(copy)),
    }
    for title, (ours, theirs) in pairs.items():
        if ours and theirs and ours != theirs:
            message = f"The {title} is {theirs} at {place}, but {ours} was used. Check which."
            yield Finding("differs-from-sheet", "warning", message)
