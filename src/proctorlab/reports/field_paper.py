"""The parts that the daily, summary and final reports share."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING

from proctorlab.field.decisions import Decision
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
_SHARES = {"Test": 1.1, "Location": 3.6, "Curve": 1.3, "Required": 2.1, words.PROBE_DEPTH: 0.9}
_SMALL_PRINT = (
    "The results relate only to the places and times tested. A result passes if, rounded as shown, "
    "it meets the limits given; no allowance is made for uncertainty of measurement."
)
_KEY = (
    "Dry = wet / (1 + w). Compaction = dry / MDD. Both are worked from unrounded figures. MDD is "
    "the maximum dry density used, and OMC the optimum water content."
)


@dataclass(frozen=True, slots=True)
class Rows:
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[bool]
    widths: Sequence[float]
    """Shares of what is left over by the columns of width 0, which fit their text."""
    remarks: Sequence[str]


@dataclass(frozen=True, slots=True)
class Section:
    title: str
    paragraphs: Sequence[str] = ()
    pairs: Pairs = ()
    table: Rows | None = None
    key: str = ""

    def __bool__(self) -> bool:
        return bool(self.paragraphs or self.pairs or (self.table and self.table.rows))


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

    def pdf(self, letterhead: Letterhead) -> bytes:
        content = {
            "title": self.title,
            "subtitle": self.subtitle,
            "heading": [pair for pair in self.heading if pair[1]],
            "tally": self.tally,
            "outcome": self.outcome,
            "all_closed": self.all_closed,
            "sections": [asdict(section) for section in self.sections if section],
            "charts_svg": [chart.svg() for chart in self.charts],
            "trend_svg": self.trend and self.trend.svg(),
            "small_print": _SMALL_PRINT,
        }
        return typeset("field", content, letterhead, us=self.unit.us)


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def tally_of(verdicts: Mapping[str, int]) -> Pairs:
    shown = ("pass", "fail", *(word for word in ("undecided", "void") if verdicts.get(word)))
    counts = ((word.capitalize(), f"{verdicts.get(word, 0):,}") for word in shown)
    return [("Tests", f"{sum(verdicts.values()):,}"), *counts]


def verdicts_of(results: Iterable[Result]) -> Counter[str]:
    return Counter(map(words.verdict_word, results))


def test_facts(log: Log, indices: Sequence[int]) -> list[dict[str, str]]:
    return [
        words.row_of(log.results[at], log.unit) | {"Remark": words.remark_words(log, at)}
        for at in indices
    ]


def tests_section(rows: Sequence[Mapping[str, str]], unit: Unit, *, dated: bool) -> Section:
    titles = {name: f"{name} {unit.symbol}" for name in ("Wet", "Dry", "MDD")}
    titles |= {"Water": "Moist. w %" if unit.us else "Water w %", "OMC": "OMC %"}
    titles["Compaction"] = "Comp. %"
    left_out = {"Remark", *["Date"] * (not dated)}
    left_out |= {
        name
        for name in ("Curve", *("Method", words.PROBE_DEPTH) * dated)
        if all(row[name] == "-" for row in rows)
    }
    names = [name for name in next(iter(rows), ()) if name not in left_out]
    table = Rows(
        [titles.get(name, name).replace(" ", "\n", 1) for name in names],
        [[row[name] for name in names] for row in rows],
        [name in _FIGURES for name in names],
        [_SHARES.get(name, 0) for name in names],
        [row["Remark"] for row in rows],
    )
    return Section("Tests", table=table, key=Dialect(unit.us).words(_KEY))


def failures_section(title: str, log: Log, items: Sequence[Sequence[int]], total: int) -> Section:
    """A row to each failure, with its failed retests. `total` is how many there are in all."""
    dialect, rows, remarks = Dialect.of(log.unit), [], []
    for item in items:
        first, *retests = (log.results[at] for at in item)
        row = words.row_of(first, log.unit)
        decision = log.decisions.get(item[0])
        state = "closed" if item[0] in log.closers else decision.kind if decision else "open"
        result = words.result_words(first, log.unit)
        rows.append([row["Test"], row["Date"], row["Location"], row["Required"], result])
        rows[-1] += [row["Verdict"], state]
        again = (
            f"Retest {' on '.join(filter(None, (own.test.id, dialect.day(own.test.date))))}: "
            f"{own.verdict}, {words.result_words(own, log.unit)}."
            for own in retests
        )
        why = words.doubt_words(first, dialect)[:1] if first.verdict == "undecided" else []
        why = [words.sentence(first.test.remarks)] if first.test.is_void else why
        parts = (words.fault_words(first), *why, *again, words.ending_words(log, item[0]))
        remarks.append(" ".join(filter(None, parts)))
    headings = ("Test", "Date", "Location", "Required", "Result", "Verdict", "Now")
    more = f"{len(rows):,} of {total:,} are listed here. The Excel export has them all."
    table = Rows(headings, rows, [False] * 7, (1, 0, 4, 2, 0, 0, 0), remarks)
    return Section(title, [more] * (total > len(rows)), table=table)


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
    return pairs[:most] + [("", f"and {len(pairs) - most:,} more")] * (len(pairs) > most)


def frequency_pairs(frequencies: Iterable[Frequency]) -> list[tuple[str, str]]:
    return list(map(field_words.frequency_words, frequencies))


def lots_section(lots: Sequence[Lot], title: str = "Lots") -> Section:
    grid = field_words.lots_grid(lots[:MOST_LISTED])
    widths = [2, *[1] * (len(grid.headings) - 1)]
    table = Rows(grid.headings, grid.rows, grid.numeric, widths, [""] * len(grid.rows))
    key = "Relative compaction, %. PWL is the percent within limits, taken up to a whole number."
    return Section(title, table=table, key=key)
