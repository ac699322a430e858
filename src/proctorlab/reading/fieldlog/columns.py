"""The columns that only their neighbours, or their own values, can explain."""

import re
from collections.abc import Callable
from dataclasses import replace

from proctorlab.field.gauge_siting import TO_A_WALL
from proctorlab.reading.cells.grid import is_blank, is_number, text_of
from proctorlab.reading.fieldlog.doubts import bare_figure
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.fieldlog.harmless import hides_a_term, is_harmless
from proctorlab.reading.meaning.grammar import parse
from proctorlab.reading.meaning.headings import understand
from proctorlab.reading.meaning.remarks import NO, VOID, YES, stated_verdict, test_method
from proctorlab.reading.meaning.schema import IGNORED, Match
from proctorlab.reading.tables.table import Column, Table
from proctorlab.reading.worksheet.water import rename

_SAMPLED = 200
_EITHER_SIDE = re.compile(r"(?:±|\+ ?/? ?-)(?! ?\d)|above|below|over|under")
_A_TEST = re.compile(
    r"(?i)(?:test|ensayo|ensaio|essai|prueba|versuch|fdt)\W{0,3}(?:n[o°º]\W{0,2})?\d{1,5}\w?"
)
_LEAST_SATURATION = re.compile(
    r"(?:(?:min\w*|least|req\w*|spec\w*)\W+(?:degree of )?saturation|"
    r"(?:degree of )?saturation\W+(?:min\w*|req\w*|spec\w*))\W*"
)
_COURSE = re.compile(
    r"(?i)sub-? ?grade|base|gsb|w[bm]m|macadam|capping|embankment|bedding|fill|select"
)
_A_MEAN = re.compile(r"(?:(?:lot|layer) )?(?:average|avg|mean)\W*")
_CHAINAGE = re.compile(r"\d{1,4}\+\d{2,3}(?:\.\d+)?")
_AN_EFFORT = re.compile(r"mod(?:ified|\.)? ?aashto ?\(.*\)")
# A field, a word that the vocabulary passes over, and the field that it then is.
_BY_A_WORD = (
    ("_retest", r"\b(?:by|see|on)\b", "retested_by"),
    ("_retest", r"\b(?:of|for|de|orig\w*|replaces)\b", "retest_of"),
    ("location", r"borrow|fill type|^source$", "material"),
    ("method", r"borrow|fill type", "material"),
    ("method", "proctor", "peak_effort"),
    ("offset", r"trench|gauge|wall", IGNORED),
    ("density_offset", "trench", IGNORED),
    ("required", r"section|item|clause", "kept"),
    ("water_limits", r"\(-\)|\w -$|\bminus\W*$|^[^/]*\b(?:below|under)\b[^/]*$", "min_water"),
    ("water_limits", r"\(\+\)|\w \+$|(?<!/)\bplus\W*$|^[^/]*\b(?:above|over)\b[^/]*$", "max_water"),
    ("water", r"(?:minus|passing|[-<]) ?(?:4\b|19|20)", "fines_water"),
    (IGNORED, r"^(?:pavement )?course$", "material"),
    (IGNORED, r"^(?:side|lane|carriageway|direction)$", "offset"),
)
_COUNTS = re.compile(
    r"(?:is |test |result |reading )?(?:valid\w*|used?|usable|includ\w+|count(?:s|ed)?|report\w*)"
    r"(?: (?:test|result|reading|(?:in|for|towards) \w+))?"
)
_YES = re.compile(rf"{YES.pattern}|1")
_DESCRIPTIVE = ("test", "date", "technician", "method", "gauge", "project", "lot", "plant")


def is_by_hand(column: Column) -> bool:
    return column.match is not None and column.match.strays < 0


def call(column: Column, name: str) -> None:
    column.match = column.match or Match(FIELD_LOG.fields[name])
    unit = column.match.unit
    if unit and unit.kind != FIELD_LOG.fields[name].kind:
        column.match = replace(column.match, unit=None)
    rename(column, FIELD_LOG, name)


def sampled(column: Column) -> list[str]:
    """Its first few different values."""
    cells = dict.fromkeys(column.cells[: 50 * _SAMPLED])
    return [text_of(cell) for cell in cells if not is_blank(cell)][:_SAMPLED]


def _all(column: Column, holds: Callable[[str], object]) -> bool:
    return bool(texts := sampled(column)) and all(map(holds, texts))


def _figure(text: str) -> float:
    return -1 if (found := bare_figure(text)) is None else found


def _is_a_requirement(text: str) -> bool:
    return "%" in text and "min_compaction_pct" in dict(parse(text).terms)


def _is_verdict(text: str) -> bool:
    return len(text) < 25 and not re.search(r"\d", text) and stated_verdict(text) is not None


def voiding_answer(column: Column) -> re.Pattern[str] | None:
    """What marks a line as no test, in a column that asks whether it is one."""
    heading = re.sub(r"\W*(?:y(?:es)? ?/ ?no?)?\W*$", "", column.heading.casefold())
    voids = _YES if VOID.search(heading) else NO if _COUNTS.fullmatch(heading) else None
    answered = voids and _all(column, lambda text: _YES.fullmatch(text) or NO.fullmatch(text))
    return voids if answered else None


def _is_of_something_else(match: Match) -> bool:
    """A requirement such as "Min. CBR (%)" or "Fines required"."""
    return bool(match.meanings & {"fines", "sieve", "ll", "pi", "temperature"}) or bool(
        match.strays and match.meanings <= {"min", "percent"}
    )


def _laboratory_water(table: Table, column: Column) -> str:
    """The optimum goes with its peak, line after line. A check by oven does not."""
    peak = next(iter(table.named("mdd")), None)
    if peak is None or table.named("omc"):
        return "oven_water" if table.named("water") else "water"
    pairs = [pair for pair in zip(peak.cells, column.cells, strict=True) if "" not in pair]
    peaks = {mdd for mdd, _ in pairs}
    if len(set(pairs)) > len(peaks):
        return "oven_water" if table.named("water") else "water"
    headed_alike = (
        column.match
        and peak.match
        and column.match.meanings & peak.match.meanings & {"laboratory", "curve"}
    )
    of_the_curve = "proctor" in column.heading.casefold() or headed_alike
    return "omc" if of_the_curve or len(pairs) > len(peaks) else IGNORED


def _by_words(table: Table, column: Column, heading: str) -> str | None:
    if voiding_answer(column):
        return "kept"
    if column.name == IGNORED and "onepoint" in understand(column.heading).meanings:
        return "kept" if table.named("mdd") else None  # It chose the peak, which its line gives.
    if column.name == IGNORED and _A_MEAN.fullmatch(heading) and table.named("compaction"):
        return "kept"
    if (
        column.name == "compaction"
        and re.match(r"av|mean", heading)
        and table.named(column.name)[1:]
    ):
        return "kept"
    if heading.split()[:1] == ["pd"] and _all(column, lambda text: 2.4 < _figure(text) < 3):
        return "gs" if table.named("bulk_density") else None  # Particle density.
    if re.search(r"date|fecha", heading) and re.search(r"orig|fail|prev|initial|first", heading):
        return "original_date"
    if re.fullmatch(r"±|\+ ?/? ?-", heading) and set(sampled(column)) in ({"1"}, {"2"}, {"3"}):
        return "water_limits"
    densities = len(table.named("dry_density")) + len(table.named("bulk_density"))
    if re.fullmatch(r"km|r\.? ?d\.?(?: \(m\))?", heading) and (densities > 1 or heading == "km"):
        return "station"  # The reduced distance along a canal.
    if (
        column.name == IGNORED
        and re.fullmatch(r"grid\w*(?: \w+)?\W*", heading)
        and not table.named("location")
    ):
        return "location"
    if (
        column.name == IGNORED
        and re.search(r"spec|req", heading)
        and _all(column, _is_a_requirement)
    ):
        return "required"
    for name, word, meant in _BY_A_WORD:
        if column.name == name and re.search(word, heading):
            return meant
    if heading == "m" and any(re.fullmatch(r"% ?M|M ?%", own.heading) for own in table.columns):
        return "water_density"  # As gauges print it.
    if _LEAST_SATURATION.fullmatch(heading):
        return "min_saturation"
    if TO_A_WALL.search(heading) and column.name in (IGNORED, "offset"):
        return "kept"
    if column.name == "required" and column.match and _is_of_something_else(column.match):
        return IGNORED
    if column.name == "compaction" and re.fullmatch(r"max\w*\W*%\W*", heading):
        least = any(own.heading.casefold().startswith("min") for own in table.columns)
        return "max_compaction" if least else None
    if column.name == "lift" and not table.named("material") and _all(column, _COURSE.search):
        return "material" if len(sampled(column)) > 1 else None
    if column.name == IGNORED and re.fullmatch(r"[rh]ammer\W*(?:type|mass|weight|kg)?\W*", heading):
        return "peak_effort" if _all(column, lambda t: parse(t, "effort").terms) else None
    if column.name == "water" and "ratio" in heading and _all(column, lambda t: _figure(t) > 50):
        return "kept"
    if column.name == "depth":
        unit = understand(column.heading).unit
        of_the_probe = re.search(r"probe|rod|source", heading) or (unit and unit.factor < 0.1)
        is_a_layer = _all(column, re.compile(r"\d ?(?:-|–|to) ?\d").search)
        return "kept" if of_the_probe and not is_a_layer else None
    if column.name == "water" and re.search(r"\b(?:actual|true)\b", heading):
        by_gauge = (c.match and "gauge" in c.match.meanings for c in table.named("water"))
        return "oven_water" if any(by_gauge) else None
    if column.name == "_laboratory_water":
        return _laboratory_water(table, column)
    if column.name == "_target":
        # Some agencies call the MDD the target. The log's own compaction will show if it is not.
        has_peak = table.named("mdd") or table.named("corrected_mdd")
        return "required_density" if has_peak else "mdd" if table.named("compaction") else IGNORED
    if column.name in ("omc", "water", "water_offset") and _EITHER_SIDE.search(heading):
        # One whole number all the way down is what is allowed, not what was found.
        allowed = len(texts := sampled(column)) == 1 and texts[0] in ("1", "2", "3", "4", "5")
        worded = _all(column, lambda text: not is_number(text))
        if column.name != "water" or len(table.named("water")) > 1:
            return "water_limits" if allowed or worded else "from_optimum"
    harmless = is_harmless(column.heading, column.match)
    return "kept" if harmless and not _all(column, lambda t: hides_a_term(heading, t)) else None


def _by_values(table: Table, column: Column, heading: str) -> str | None:
    name = column.name
    asks = name in ("water", "dry_density", "_density") and re.search(r"\?|\bok\b", heading)
    is_open = asks or name in (IGNORED, "required", "water_limits", "effort")
    if is_open and _all(column, _is_verdict):
        # Under no known heading, Y and N or a letter could be anything.
        known = name != IGNORED or _all(column, lambda t: re.match(r"(?i)[pf]\b|pass|fail", t))
        return "verdict" if known else None
    if (
        name not in ("curve", "corrected_mdd", "remark")
        and re.search(r"proctor|mdd|max|lab", heading)
        and _all(column, lambda text: "@" in text)
    ):
        return "corrected_mdd" if name == "corrected_omc" else "mdd"
    if name == "project" and len(sampled(column)) > 1:
        return "kept"  # Only one is shown, and the rest may say anything.
    if name in (IGNORED, "peak_effort", "method") and _all(column, _CHAINAGE.fullmatch):
        return None if table.named("station") else "station"
    unit = understand(column.heading).unit
    if unit and unit.kind == "density" and _AN_EFFORT.fullmatch(heading) and not table.named("mdd"):
        column.match = Match(FIELD_LOG.fields["mdd"], unit)
        return "mdd"
    if name == "density_factor" and not _all(column, lambda text: 0.8 < _figure(text) < 1.2):
        # Some forms call an offset a factor.
        column.match = FIELD_LOG.match(re.sub(r"(?i)factor", "", column.heading))
        return "density_offset"
    if name == "verdict" and _all(column, is_number):
        return "compaction" if _all(column, lambda text: 60 < _figure(text) < 120) else IGNORED
    if (
        name == "peak_effort"
        and "compaction" in heading
        and not any(parse(t, "effort").terms for t in sampled(column))
    ):
        return "kept" if table.named("plant") else "plant"
    if name == "method" and _all(column, lambda t: parse(t, "effort").terms and not test_method(t)):
        return "required" if any("%" in text for text in sampled(column)) else "peak_effort"
    if name in ("method", "peak_effort") and _all(column, lambda t: 70 <= _figure(t) <= 110):
        return "required"
    if name in ("mdd", "compaction", "_density") and re.match(
        r"\d{2,3}(?:\.\d)? ?% (?:of )?(?:m|pro)", heading
    ):
        is_the_peak = heading.startswith("100") and not any(
            c is not column for c in table.named("mdd")
        )
        return "mdd" if is_the_peak else "required_density"
    if name == "required_density" and not (column.match and column.match.unit):
        return (
            "required" if _all(column, lambda t: "%" in t or _figure(t) in range(85, 101)) else None
        )
    if name in ("water", "omc") and _all(
        column, lambda t: not is_number(t) and parse(t, "water").terms
    ):
        return "water_limits"
    if name == "compaction" and _all(
        column, lambda t: not is_number(t) and parse(t, "compaction").terms
    ):
        terms = {term for text in sampled(column) for term, _ in parse(text, "compaction").terms}
        return "peak_effort" if terms <= {"effort", "peak_effort"} else "required"
    if name == "mdd" and _all(column, lambda text: _figure(text) > 2500 and _figure(text) % 1 == 0):
        return "density_count" if re.search(r"st(?:andar)?d", heading) else None
    if name == "curve" and not re.search(r"no|#|id|ref|num", heading) and not table.named("mdd"):
        return (
            "mdd"
            if _all(column, lambda t: is_number(t) and re.search(r"\d[.,]\d|\d{3}", t))
            else None
        )
    return None


def _keep_one_of_each(table: Table) -> None:
    """Of two columns that both seem to number or date the tests, the plainer does."""

    def plainness(column: Column) -> tuple[int, bool, bool]:
        assert column.match is not None
        return column.match.strays, "test" not in column.match.meanings, not sampled(column)

    for name in _DESCRIPTIVE:
        for column in sorted(table.named(name), key=plainness)[1:]:
            of_a_sample = name == "test" and column.match and "sample" in column.match.meanings
            call(
                column,
                "material"
                if of_a_sample
                and not table.named("curve")
                and len(sampled(column)) < len(table.lines)
                else "kept",
            )


def settle_curve_names(table: Table, is_listed: Callable[[str], bool]) -> None:
    """Under "Proctor", 116 or 1.9 may be a peak. It is a name if the peaks stand elsewhere."""
    for column in table.columns:
        match = FIELD_LOG.match(column.heading)
        of_a_sample = match and "sample" in match.meanings and column.name == "kept"
        if of_a_sample and not (is_by_hand(column) or table.named("curve")):
            if any(map(is_listed, sampled(column))):
                column.match = FIELD_LOG.by_hand("curve")
        elif match and match.field.name == "curve" and not is_by_hand(column):
            has_peaks = any(other is not column for other in table.named("mdd"))
            of_curves = "proctor" not in column.heading.casefold() and column.name == "curve"
            if _all(column, is_number) and (
                has_peaks or of_curves or any(map(is_listed, sampled(column)))
            ):
                column.match = FIELD_LOG.by_hand("curve")


def _numbers_them(table: Table, column: Column) -> bool:
    """It has "Test 1", "Test 2"; or it comes first, and counts."""
    texts = sampled(column)
    if len(set(column.cells)) < len(column.cells) or not texts:
        return False
    counts = len(texts) > 1 and texts == [str(n + 1) for n in range(len(texts))]
    numbers = [int(found[0]) for text in texts if (found := re.search(r"\d{1,9}$", text))]
    steps_on = (
        len(texts) > 2 and numbers[:1] and numbers == [numbers[0] + n for n in range(len(texts))]
    )
    is_a_hole = column.name == "location" and re.search(r"(?i)sond|furo|bore|pit", column.heading)
    unexplained = column.name == IGNORED or is_a_hole
    first = column is table.columns[0]
    # No log has a new gauge on every line.
    is_a_shot = column.name == "gauge" and steps_on
    return all(map(_A_TEST.fullmatch, texts)) or bool(
        is_a_shot or (counts and unexplained and first)
    )


def settle_meanings(table: Table) -> None:
    for column in table.columns:
        for witness in () if is_by_hand(column) else (_by_words, _by_values):
            if name := witness(table, column, column.heading.casefold()):
                call(column, name)
    _keep_one_of_each(table)
    for column in table.columns:
        if not (table.named("test") or is_by_hand(column)) and _numbers_them(table, column):
            call(column, "test")
