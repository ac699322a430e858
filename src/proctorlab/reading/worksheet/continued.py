"""A test with more points than its form has room for goes on in a second block."""

from dataclasses import replace

from proctorlab.lab.records import CompactionTest
from proctorlab.reading.meaning.arithmetic.curves import is_hump
from proctorlab.reading.tables.table import Table
from proctorlab.reading.worksheet.read import points_of

_WIDEST_GAP_PCT = 5
_LARGEST_STEP_MG_M3 = 0.13


def goes_on(first: tuple[Table, CompactionTest], second: tuple[Table, CompactionTest]) -> bool:
    """Its numbers or its water carry on from the other's, and the two make one curve."""
    (table, test), (other, more) = first, second
    headings = [
        [c.heading for c in own.columns if c.match and c.match.field.reading]
        for own in (table, other)
    ]
    if table is other or headings[0] != headings[1] or table.sheet != other.sheet:
        return False
    if more.detail("sample") not in ("", test.detail("sample")):
        return False
    if len({own.method.effort for own in (test, more) if own.method} - {"other"}) > 1:
        return False
    ours, theirs = points_of(test), points_of(more)
    if is_hump(ours) and is_hump(theirs):
        return False
    last, next_one = test.specimens[-1].label, more.specimens[0].label
    counts_on = last.isdecimal() and next_one.isdecimal() and int(next_one) == int(last) + 1
    (water, density), (wetter, onward) = ours[-1], theirs[0]
    follows = 0 < wetter - water < _WIDEST_GAP_PCT and abs(onward - density) < _LARGEST_STEP_MG_M3
    return (counts_on or follows) and is_hump(sorted(ours + theirs))


def with_its_rest(test: CompactionTest, more: CompactionTest) -> CompactionTest:
    specimens = (*test.specimens, *more.specimens)
    if len({specimen.label for specimen in specimens}) < len(specimens):
        specimens = tuple(replace(own, label=str(n)) for n, own in enumerate(specimens, 1))
    doubts = (finding for finding in more.findings if finding not in test.findings)
    return replace(test, specimens=specimens, findings=(*test.findings, *doubts))
