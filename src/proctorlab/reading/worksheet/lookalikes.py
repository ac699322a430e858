"""Points that look like a test's and are not: lines to plot, corrected copies, other tests."""

import re
from itertools import pairwise

from proctorlab import phase
from proctorlab.errors import quoted
from proctorlab.findings import Finding
from proctorlab.lab.oversize import Oversize
from proctorlab.lab.records import CompactionTest
from proctorlab.reading.cells.grid import text_of
from proctorlab.reading.meaning.arithmetic.curves import Points, is_hump
from proctorlab.reading.meaning.plain import folded
from proctorlab.reading.tables.layout import TITLE
from proctorlab.reading.tables.table import Table
from proctorlab.reading.worksheet.read import points_of

_MOST_FOR_A_TEST = 14
_STONES_GS = (2.0, 3.2)
_SAME_DENSITY_MG_M3, _SAME_WATER_PCT = 0.007, 0.3
_STRENGTH_OR_FLOW = re.compile(r"\bucs\b|unconfined|triax|shear|permeab|consolid")
_OTHER_TEST = re.compile(
    r"\bc\W?b\W?r\b(?! mou?ld)|bearing|soporte|suporte|\bisc\b|swell|expansi|"
    + _STRENGTH_OR_FLOW.pattern
)
_IN_FIELD_LOGS = re.compile(
    r"(?i)p(ass)? ?/ ?f(ail)?\b|re-?test|probe depth|% ?pr\b|(%|percent|relative) ?compaction"
)
_OF_A_SPOT = re.compile(r"(?i)depth|station|chainage|(?:roller |no\.? of )?passes|elev")
_IN_THE_FIELD = re.compile(
    r"\b(?:field|in.?situ|in.?place) (?:dry )?dens|core cutter|sand.(?:cone|replace)|nuclear|"
    r"undisturbed"
)


def is_for_plotting(points: Points) -> bool:
    """A line of saturation, or a fitted curve worked out at even steps."""
    steps = [after[0] - before[0] for before, after in pairwise(points)]
    if len(points) > _MOST_FOR_A_TEST and max(steps) - min(steps) < 0.011:
        return True
    volumes = [1 / density for _, density in points]
    slopes = [(b - a) / step for (a, b), step in zip(pairwise(volumes), steps, strict=True) if step]
    is_straight = len(slopes) > 1 and 0.008 < min(slopes) <= max(slopes) < 1.25 * min(slopes)
    return is_straight and phase.saturation_pct(points[0][1], points[0][0], 2.65) > 55


def are_corrected(shown: Points, points: Points, oversize: Oversize | None) -> bool:
    """Whether they are these points with that share of stones put back, of any one likely Gs."""
    if not oversize or not 0 < oversize.retained_pct < 100 or not 3 < len(shown) == len(points):
        return False
    share, pairs = oversize.retained_pct / 100, list(zip(shown, points, strict=True))
    stones = sum(1 / whole[1] - (1 - share) / own[1] for whole, own in pairs) / len(pairs)
    if stones <= 0 or not _STONES_GS[0] < share / stones < _STONES_GS[1]:
        return False
    of_stones = [whole[0] - (1 - share) * own[0] for whole, own in pairs]
    water_follows = all(abs(whole[0] - own[0]) < _SAME_WATER_PCT for whole, own in pairs) or (
        max(of_stones) - min(of_stones) < _SAME_WATER_PCT
        and -_SAME_WATER_PCT < of_stones[0] < 6 * share + _SAME_WATER_PCT
    )
    return water_follows and all(
        abs(1 / ((1 - share) / own[1] + stones) - whole[1]) < _SAME_DENSITY_MG_M3
        for whole, own in pairs
    )


def _titles(table: Table) -> list[str]:
    titles = [text_of(d.value) for d in table.details if d.match.field.name == TITLE]
    return [name for name in (table.sheet, *titles[:3], table.title) if name]


def _names_another(title: str, tests: re.Pattern[str]) -> bool:
    plain = folded(title)
    return bool(tests.search(plain)) and not re.search("proctor|compact|moisture.density", plain)


def is_of_another_test(table: Table, test: CompactionTest) -> bool:
    """Specimens for a bearing or strength test are weighed as ours are, but make no curve."""
    says_so = any(_names_another(title, _OTHER_TEST) for title in _titles(table))
    return says_so and not is_hump(points_of(test))


def field_log_sign(table: Table) -> str:
    for column in table.columns:
        varies = len(set(column.cells[:50])) > max(len(column.cells[:50]) * 0.7, 2)
        if _IN_FIELD_LOGS.match(column.heading) or (varies and _OF_A_SPOT.match(column.heading)):
            return table.label(column)
    return next((quoted(t) for t in _titles(table) if _names_another(t, _IN_THE_FIELD)), "")


def doubt_of_its_kind(table: Table) -> list[Finding]:
    """Other tests, too, have a density and a water content, and may happen to lie on a curve."""
    if sign := field_log_sign(table):
        message = (
            f"{sign} belongs to a field log, yet these lines were read as the points of a "
            "laboratory curve. If they are field tests, read the file as a field log."
        )
    elif title := next((t for t in _titles(table) if _names_another(t, _STRENGTH_OR_FLOW)), ""):
        message = (
            f"{quoted(title)} names another test, yet these lines were read as a compaction "
            "curve. Use it only if its specimens were all compacted with one effort."
        )
    else:
        return []
    return [Finding("reading", "warning", message)]
