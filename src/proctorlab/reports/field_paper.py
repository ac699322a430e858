"""The parts that the daily, summary and final reports share."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from proctorlab.errors import listed
from proctorlab.field.decisions import Decision
from proctorlab.field.gauge_siting import PROBE_DEPTH
from proctorlab.field.log import Log
from proctorlab.field.lots import Frequency, Lot
from proctorlab.field.records import Reference
from proctorlab.field.results import Result
from proctorlab.findings import first_sentence
from proctorlab.reports import client_words as words
from proctorlab.reports import field_words
from proctorlab.reports.dialect import Dialect
from proctorlab.reports.pdf import Letterhead, typeset
from proctorlab.units import Unit

if TYPE_CHECKING:
    from proctorlab.reports.figure import Chart

MOST_LISTED = 3000
Pairs = Sequence[tuple[str, str]]
Facts = dict[str, dict[str, str]]
"""What a report states, by subject and then by label. Two revisions are compared by these."""

_FIGURES = ("Wet", "Water", "Dry", "MDD", "OMC", "Compaction")
_WIDTHS = {"Location": 1, "Required": -9.5, "Result": -10.5}
_EMS_TO_A_LETTER, _EMS_OF_MARGIN, _WIDEST_FITTED = 0.63, 1.0, 12
_EMS_TO_A_LINE, _EMS_FOR_A_LOCATION = 76, 15
_MOST_ROWS_TO_A_PAGE = 24
_LEAST_SHARING = 3
_SMALL_PRINT = (
    "The results relate only to the places and times tested. A result passes if, rounded as shown, "
    "it meets the limits given; no allowance is made for uncertainty of measurement."
)
_KEY = (
    "Dry = wet / (1 + water content); compaction = dry / MDD; both from unrounded figures. MDD and "
    "OMC are the peak that was used."
)


@dataclass(frozen=True, slots=True)
class Rows:
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[bool]
    widths: Sequence[float]
    """Shares of what is left over by the columns of negative width, which is theirs in ems."""
    letters: Sequence[int]
    """The longest word that each column holds unbroken."""
    scale: float
    remarks: Sequence[str]


def rows_of(
    headings: Sequence[str],
    rows: Sequence[Sequence[str]],
    numeric: Sequence[bool],
    remarks: Sequence[str] = (),
) -> Rows:
    """Sized here, since the typesetter would stretch columns to suit the remarks under them."""
    widths, letters = [], []
    for at, heading in enumerate(headings):
        longest = max(map(len, (*heading.split(), *(row[at] for row in rows))))
        letters.append(20 if heading in _WIDTHS else min(longest, _WIDEST_FITTED))
        widths.append(_WIDTHS.get(heading, -(_EMS_TO_A_LETTER * letters[-1] + _EMS_OF_MARGIN)))
    needed = _EMS_FOR_A_LOCATION - sum(width for width in widths if width < 0)
    scale = min(1.0, _EMS_TO_A_LINE / needed)
    return Rows(headings, rows, numeric, widths, letters, scale, remarks or [""] * len(rows))


@dataclass(frozen=True, slots=True)
class Section:
    title: str
    paragraphs: Sequence[str] = ()
    pairs: Pairs = ()
    table: Rows | None = None
    key: str = ""

    def __bool__(self) -> bool:
        return bool(self.paragraphs or self.pairs or (self.table and self.table.rows))


class Picture(NamedTuple):
    title: str
    svg: str
    key: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Paper:
    """A report's content, before it is given a number and set in type."""

    title: str
    subtitle: str
    unit: Unit
    heading: Pairs = ()
    tally: Pairs
    outcome: str
    all_closed: bool
    sections: Sequence[Section]
    facts: Facts = field(default_factory=dict)
    charts: Sequence["Chart"] = ()
    trend: "Chart | None" = None
    plans: Sequence[Picture] = ()
    charts_first: bool = False
    small_print: str = _SMALL_PRINT

    def pdf(self, letterhead: Letterhead) -> bytes:
        rows = sum(len(own.table.rows) for own in self.sections if own.table)
        content = {
            "title": self.title,
            "subtitle": self.subtitle,
            "heading": [pair for pair in self.heading if pair[1]],
            "tally": self.tally,
            "outcome": self.outcome,
            "all_closed": self.all_closed,
            "sections": [asdict(section) for section in self.sections if section],
            "plans": [
                {"title": own.title, "key": own.key, "plan_svg": own.svg} for own in self.plans
            ],
            "charts_svg": [chart.svg() for chart in self.charts],
            "trend_svg": self.trend and self.trend.svg(),
            "is_short": rows <= _MOST_ROWS_TO_A_PAGE and not (self.charts or self.trend),
            "charts_first": self.charts_first,
            "small_print": self.small_print,
        }
        return typeset("field", content, letterhead, us=self.unit.us)


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def failures_counted(count: int, log: Log) -> str:
    """Of those that are open."""
    undecided = any(log.results[item[0]].verdict != "fail" for item in log.open_items)
    return counted(count, "failed or undecided test" if undecided else "failure")


def tally_of(verdicts: Mapping[str, int]) -> Pairs:
    shown = ("pass", "fail", *(word for word in ("undecided", "void") if verdicts.get(word)))
    counts = ((word.capitalize(), f"{verdicts.get(word, 0):,}") for word in shown)
    return [("Tests", f"{sum(verdicts.values()):,}"), *counts]


def verdicts_of(results: Iterable[Result]) -> Counter[str]:
    return Counter(map(words.verdict_word, results))


def test_facts(log: Log, indices: Sequence[int]) -> tuple[list[dict[str, str]], list[str]]:
    """A row to each test; and the doubts that several share, said once."""
    dialect, names = Dialect.of(log.unit), dict[str, list[str]]()
    doubts = [words.doubt_words(log.results[at], dialect) for at in indices]
    for at, own in zip(indices, doubts, strict=True):
        for doubt in own:
            names.setdefault(doubt, []).append(log.results[at].test.id)
    shared = {doubt: own for doubt, own in names.items() if len(own) >= _LEAST_SHARING}
    rows = [
        words.row_of(log.results[at], log.unit)
        | {"Remark": words.remark_words(log, at, [d for d in own if d not in shared])}
        for at, own in zip(indices, doubts, strict=True)
    ]
    return rows, [
        f"{'All tests' if len(own) == len(rows) else f'Tests {listed(own, most=60)}'}: {doubt}"
        for doubt, own in shared.items()
    ]


def tests_section(
    rows: Sequence[Mapping[str, str]], shared: Sequence[str], unit: Unit, *, dated: bool
) -> Section:
    titles = {name: f"{name} {unit.symbol}" for name in ("Wet", "Dry", "MDD")}
    titles |= {"Water": "Moist. %" if unit.us else "Water %", "OMC": "OMC %"}
    titles["Compaction"] = "Comp. %"
    left_out = {"Remark", *["Date"] * (not dated)}
    left_out |= {
        name
        for name in ("Curve", *("Method", PROBE_DEPTH) * dated)
        if all(row[name] == "-" for row in rows)
    }
    names = [name for name in next(iter(rows), ()) if name not in left_out]
    table = rows_of(
        [titles.get(name, name) for name in names],
        [[row[name] for name in names] for row in rows],
        [name in _FIGURES for name in names],
        [row["Remark"] for row in rows],
    )
    return Section("Tests", shared, table=table, key=Dialect(unit.us).words(_KEY))


def ending_of(log: Log, item: Sequence[int]) -> str:
    """A void test is no failure, so no retest is said to close it."""
    if item[0] in log.closers:
        return "voided" if log.results[item[0]].test.is_void else "closed"
    return "open" if any(map(log.is_open, item)) else log.decisions[item[0]].kind


def _ending_words(log: Log, item: Sequence[int]) -> str:
    if item[0] in log.closers:
        return words.ending_words(log, item[0])
    said = " ".join(dict.fromkeys(filter(None, (words.ending_words(log, at) for at in item))))
    still = [log.results[at].test.id for at in item if log.is_open(at)]
    return said + f" That does not cover test {listed(still)}." * bool(said and still)


def failures_section(title: str, log: Log, items: Sequence[Sequence[int]], total: int) -> Section:
    """A row to each failure, with its failed retests. `total` is how many there are in all."""
    dialect, rows, remarks = Dialect.of(log.unit), [], []
    for item in items:
        first, *retests = (log.results[at] for at in item)
        row = words.row_of(first, log.unit)
        state = ending_of(log, item)
        result = words.result_words(first, log.unit)
        rows.append([row["Test"], row["Date"], row["Location"], row["Required"], result])
        rows[-1] += [row["Verdict"], state]
        again = (
            f"Retest {' on '.join(filter(None, (own.test.id, dialect.day(own.test.date))))}: "
            f"{own.verdict}, {words.result_words(own, log.unit)}."
            for own in retests
        )
        in_doubt = first.verdict == "undecided" or any(
            f.severity == "invalid" for f in first.findings
        )
        why = words.doubt_words(first, dialect)[:1] if in_doubt else []
        why = [words.sentence(first.test.remarks)] if first.test.is_void else why
        parts = (words.fault_words(first), *why, *again, _ending_words(log, item))
        remarks.append(" ".join(filter(None, parts)))
    headings = ("Test", "Date", "Location", "Required", "Result", "Verdict", "Now")
    more = f"{len(rows):,} of {total:,} are listed here. The Excel export has them all."
    table = rows_of(headings, rows, [False] * 7, remarks)
    key = dialect.words("A result is the compaction, at the water content.")
    return Section(title, [more] * (total > len(rows)), table=table, key=key)


def facts_in(section: Section, subject: str) -> Facts:
    table = section.table
    return (
        {
            f"{subject} {row[0]}": dict(zip(table.headings[1:], row[1:], strict=True))
            | {"Remark": said}
            for row, said in zip(table.rows, table.remarks, strict=True)
        }
        if table
        else {}
    )


def curve_words(reference: Reference, unit: Unit, acknowledged: Decision | None) -> str:
    dialect = Dialect(unit.us)
    findings = reference.curve.findings if reference.curve else ()
    warned = [first_sentence(f.message) for f in findings if f.severity != "note"][:2]
    parts = (
        field_words.reference_words(reference, unit),
        *(f"Caution: {dialect.words(text)}" for text in warned[:1]),
        *map(dialect.words, warned[1:]),
        words.decision_words(acknowledged, dialect) if acknowledged and warned else "",
    )
    return " ".join(words.sentence(part) for part in parts if part)


def basis_pairs(
    log: Log, results: Sequence[Result], acknowledged: Mapping[str, Decision], most: int = 40
) -> list[tuple[str, str]]:
    """The specification, its zones and the curves that these tests were judged by."""
    dialect = Dialect(log.unit.us)
    pairs = [("Specification", log.specification.name)] * bool(log.specification.name)
    for zone in dict.fromkeys(result.zone for result in results if result.zone):
        label = f"Zone {zone.name}" if zone.name else "Required"
        pairs.append((label, dialect.words(field_words.requirement_words(zone, log.unit))))
    for own in {id(r.reference): r.reference for r in results if r.reference}.values():
        decision = acknowledged.get(own.curve.id if own.curve else own.id)
        label = f"Curve {own.id}" if own.id else "Reference"
        pairs.append((label, curve_words(own, log.unit, decision)))
    pairs = list(dict.fromkeys(pairs))
    if len(dict(pairs)) < len(pairs):
        pairs.append(("", "Where these differ, each test was judged by the one in its own row."))
    return pairs[:most] + [("", f"and {len(pairs) - most:,} more")] * (len(pairs) > most)


def frequency_pairs(frequencies: Iterable[Frequency]) -> list[tuple[str, str]]:
    return list(map(field_words.frequency_words, frequencies))


def lots_section(lots: Sequence[Lot], title: str = "Lots") -> Section:
    grid = field_words.lots_grid(lots[:MOST_LISTED])
    limits = ("-" if (own := lot.min_compaction_pct) is None else f"{own:g}" for lot in lots)
    rows = [[*row[:7], limit, *row[7:]] for row, limit in zip(grid.rows, limits, strict=False)]
    headings = [*grid.headings[:7], "Limit", *grid.headings[7:]]
    table = rows_of(headings, rows, [*grid.numeric[:7], True, *grid.numeric[7:]])
    table = replace(table, widths=[1.6, 1.6, *[1] * (len(headings) - 2)])
    key = (
        "Relative compaction, %; s is its standard deviation. k is the specification's, or else a "
        "usual one for that many tests; with under three, the lowest stands for mean − k s. PWL is "
        "the percent within the limit, which is the specification's latest, taken up to a whole "
        "number."
    )
    return Section(title, table=table, key=key)
