"""Compaction tests from the CMPG and CMPT groups."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from proctorlab.errors import InputError, listed
from proctorlab.findings import Finding
from proctorlab.lab.fits import FITS, FitName
from proctorlab.lab.methods import Method
from proctorlab.lab.records import CompactionTest
from proctorlab.lab.specimens import Specimen
from proctorlab.reading.ags.groups import Row, findings_of, read_groups
from proctorlab.reading.ags.keys import DEPTHS, SAMPLE_KEYS, by_key, key_of, name_of
from proctorlab.reading.ags.lengths import depth_text, unit_of
from proctorlab.reading.ags.method import method_of, mould_of
from proctorlab.reading.ags.remarks import remarked_oversize, their_remark
from proctorlab.reading.cells.sheets import reading_note
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.meaning.schema import Match
from proctorlab.reading.tables.details import Details, given_details, inferred
from proctorlab.reading.tables.table import Detail, read_number
from proctorlab.reading.worksheet.describe import describe
from proctorlab.reading.worksheet.fields import WORKSHEET
from proctorlab.reading.worksheet.reader import unreadable
from proctorlab.sample.tins import require_water
from proctorlab.units import Kind, Unit, check_density, find_unit, infer_density_unit

TEST_KEYS = (*SAMPLE_KEYS, "SPEC_REF", "SPEC_DPTH", "CMPG_TESN")
RECORD = (
    *("SPEC_PREP", "CMPG_TYPE", "CMPG_MOLD", "CMPG_375", "CMPG_200", "CMPG_STAB", "CMPG_STYP"),
    *("CMPG_REM", "CMPG_METH", "CMPG_CRED", "TEST_STAT", "SPEC_BASE", "CMPG_DEV", "CMPG_ZONE"),
)
"""What is kept of a laboratory's record as it was written, so that an export gives it back."""
LEFT_OUT = "Left out of the curve"

# Field, then the headings that can give it, best first.
_HEADINGS = {
    "gs": ("CMPG_PDEN", "LPDN_PDEN", "CLSS_PD"),
    "reported_mdd": ("CMPG_MAXD",),
    "reported_omc": ("CMPG_MCOP",),
    "ll": ("LLPL_LL", "CLSS_LL"),
    "pl": ("LLPL_PL", "CLSS_PL"),
    "pi": ("LLPL_PI",),
    "location": ("LOCA_ID",),
    "description": ("SPEC_DESC", "SAMP_DESC"),
    "laboratory": ("CMPG_LAB",),
    "project": ("PROJ_NAME",),
    "client": ("PROJ_CLNT",),
}
_READ = {*SAMPLE_KEYS, *(heading for own in _HEADINGS.values() for heading in own)}
_ABOUT_SAMPLE = ("LLPL", "LPDN", "CLSS", "SAMP")
_ZERO = re.compile(r"#?0*\.?0*")


def read_compaction(source: Source, text: str, options: ReadOptions) -> list[CompactionTest]:
    from proctorlab.reading.ags.samples import SAMPLE_GROUPS, ags_samples

    groups = read_groups(text, ("CMPG", "CMPT", "PROJ", "SAMP", *SAMPLE_GROUPS))
    if not groups["CMPG"] and not groups["CMPT"]:
        raise InputError("This AGS file has no compaction tests (groups CMPG and CMPT).")
    # A key that one of the two groups lacks cannot link them.
    keys = tuple(
        k for k in TEST_KEYS if all(k in g[0].values for g in (groups["CMPG"], groups["CMPT"]) if g)
    )
    heads, points = by_key(groups["CMPG"], keys), by_key(groups["CMPT"], keys)
    about = by_key([row for name in _ABOUT_SAMPLE for row in groups[name]], SAMPLE_KEYS)
    given = given_details(WORKSHEET, options.given)
    compacted = {key_of(row, SAMPLE_KEYS) for row in (*groups["CMPG"], *groups["CMPT"])}
    tests, samples = [], ags_samples(groups, source.file_name, compacted)
    for key in heads | points:
        own, own_points = heads.get(key, []), points.get(key, [])
        head = (own or own_points)[0]
        related = [head, *about.get(key_of(head, SAMPLE_KEYS), [])[:20], *groups["PROJ"][:1]]
        try:
            test = _test(head, related, own_points, given)
            tests.append(
                replace(
                    test,
                    source=source.name,
                    sample=next(iter(samples.get(key_of(head, SAMPLE_KEYS), ())), None),
                    findings=(
                        *_link_faults(own, own_points),
                        *findings_of((*own, *own_points, *_of_use(related))),
                        *test.findings,
                    ),
                )
            )
        except InputError as error:
            tests.append(unreadable(name_of(head), source.name, f"{source.name}, {error}"))
    counts = Counter(test.id for test in tests)
    return [_told_apart(test) if counts[test.id] > 1 else test for test in tests]


def _told_apart(test: CompactionTest) -> CompactionTest:
    parts = [test.detail("SPEC_REF"), test.detail("CMPG_TESN")]
    return replace(test, id=" ".join([test.id, *filter(None, parts)]))


def _link_faults(heads: list[Row], points: list[Row]) -> Iterator[Finding]:
    if not heads:
        message = f"The points from line {points[0].line} match no CMPG row. Check their keys."
        yield Finding("reading", "warning", message)
    if len(heads) > 1:
        lines = listed([str(head.line) for head in heads])
        message = (
            f"Lines {lines} have the same keys, so their points cannot be told apart and were read "
            f"as one test."
        )
        yield Finding("reading", "warning", message)


def _of_use(rows: list[Row]) -> Iterator[Row]:
    """With only the faults under headings that are read."""
    for row in (row for row in rows if row.faults):
        yield replace(row, faults=tuple(f for f in row.faults if f.heading in _READ))


def _details(head: Row, related: list[Row], method: Method | None) -> Iterator[Detail]:
    def detail(name: str, value: str, row: Row, heading: str) -> Detail:
        field = WORKSHEET.fields[name]
        unit = find_unit(row.units.get(heading, ""))
        return Detail(
            Match(field, unit if unit and unit.kind == field.kind else None),
            value,
            row.place(heading),
        )

    for name, headings in _HEADINGS.items():
        # Laboratories write 0.00 for a value that they do not have.
        found = ((row, h) for h in headings for row in related if not _ZERO.fullmatch(row[h]))
        if (best := next(found, None)) is not None:
            row, heading = best
            in_kilograms = name == "gs" and re.fullmatch(r"(#?\d)(\d{3})", row[heading])
            yield detail(
                name,
                ".".join(in_kilograms.groups()) if in_kilograms else row[heading],
                row,
                heading,
            )
    if method and method.key != "own":
        yield detail("method", method.key, head, "CMPG_TYPE")
    coarse = method and method.sieve_mm == 37.5
    if method and method.key == "own":
        coarse = mould_of(head["CMPG_MOLD"]) == "cbr"
    heading, sieve = ("CMPG_375", "37.5 mm") if coarse else ("CMPG_200", "20 mm")
    if stones := remarked_oversize(head["CMPG_REM"]):
        figures = {
            "oversize": (stones.retained_pct, "%"),
            "oversize_sieve": (stones.sieve_mm, "mm"),
            "oversize_gs": (stones.gs, ""),
            "oversize_water": (stones.water_content_pct, "%"),
        }
        for name, (value, symbol) in figures.items():
            if value is not None:
                yield detail(name, f"{value:g} {symbol}".strip(), head, "CMPG_REM")
    elif re.fullmatch(r"\d\d?(\.\d*)?", head[heading]):
        yield detail("oversize", head[heading], head, heading)
        yield detail("oversize_sieve", sieve, head, heading)
    if head["SAMP_TOP"]:
        yield detail("depth", depth_text(head, "SAMP_TOP"), head, "SAMP_TOP")
    if sample := head["SAMP_TYPE"] + head["SAMP_REF"]:
        yield detail("sample", sample, head, "SAMP_REF")


def _test(head: Row, related: list[Row], points: list[Row], given: list[Detail]) -> CompactionTest:
    method, doubts = method_of(head.__getitem__)
    details = Details([given, _details(head, related, method)], ".")
    description = describe(details)
    if details.typed("method") or method is None:
        method, doubts = description.method, ()
    elif description.method and description.method.key == "own" and method.key == "own":
        method, doubts = replace(description.method, name=method.name), ()
    elif description.method:
        method = replace(description.method, name=method.name, unconfirmed=method.unconfirmed)
    specimens, unit, findings = _specimens(points)
    fit: FitName = next((name for name in FITS if f"Fit: {name}." in head["CMPG_REM"]), "smooth")
    return CompactionTest(
        id=name_of(head),
        specimens=tuple(specimens),
        method=method,
        soil=description.soil,
        reported=description.reported,
        fit=fit,
        density_unit=unit.symbol if unit else "Mg/m³",
        details=(*description.texts, *_record(head, points)),
        findings=(*doubts, *findings, *map(reading_note, details.notes)),
    )


def _record(head: Row, points: list[Row]) -> Iterator[tuple[str, str]]:
    for heading in (*TEST_KEYS, *RECORD):
        value = their_remark(head[heading]) if heading == "CMPG_REM" else head[heading]
        if value and heading in DEPTHS and unit_of(head, heading) != "m":
            value = f"{value} {unit_of(head, heading)}"
        if value:
            yield heading, value
    for point in points:
        if (remark := point["CMPT_REM"].removesuffix(LEFT_OUT).strip()) and point["CMPT_TESN"]:
            yield f"CMPT_REM {point['CMPT_TESN']}", remark


def number_in(row: Row, heading: str, kind: Kind) -> float | None:
    """The number under a heading; None if it is blank or the 0.00 that stands for blank."""
    try:
        return read_number(row[heading], kind, ".")[0] or None
    except InputError as error:
        raise InputError(f"{row.place(heading)}: {error}") from None


def density_unit(row: Row, heading: str, value: float, findings: list[Finding]) -> Unit:
    """The unit of a density, which is checked against it."""
    unit = find_unit(row.units.get(heading, ""))
    try:
        if unit is None or unit.kind != "density":
            unit = infer_density_unit([value])
            findings.append(reading_note(inferred(heading, unit)))
        check_density(value, unit)
    except InputError as error:
        raise InputError(f"{row.place(heading)}: {error}") from None
    return unit


def _specimens(points: list[Row]) -> tuple[list[Specimen], Unit | None, list[Finding]]:
    specimens, findings, unit = [], [], None
    for row in points:
        water, density = (
            number_in(row, "CMPT_MC", "percent"),
            number_in(row, "CMPT_DDEN", "density"),
        )
        if water is None or density is None:
            lacks = ["water content"] * (water is None) + ["density"] * (density is None)
            message = (
                f"The point on line {row.line} has no {listed(lacks, 'or')}, and was not used."
            )
            findings.append(Finding("reading", "note" if len(lacks) == 2 else "warning", message))
            continue
        unit = density_unit(row, "CMPT_DDEN", density, findings)
        try:
            require_water("water", water)
        except InputError as error:
            raise InputError(f"{row.place('CMPT_MC')}: {error}") from None
        specimens.append(
            Specimen(
                label=row["CMPT_TESN"],
                water_content_pct=water,
                dry_density_Mg_m3=unit.to_inner(density),
                left_out=row["CMPT_REM"].endswith(LEFT_OUT),
            )
        )
    return specimens, unit, list(dict.fromkeys(findings))
