"""One sample's report, with its curves."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from io import BytesIO

from proctorlab.errors import capitalised
from proctorlab.field.specification import Zone
from proctorlab.lab.curve import Curve
from proctorlab.reports import sample_words as words
from proctorlab.reports.curve_chart import curve_chart
from proctorlab.reports.dialect import Dialect
from proctorlab.reports.field_paper import Facts, Paper, Section, rows_of
from proctorlab.reports.messages import without_flag_advice
from proctorlab.reports.sample_charts import charts_of
from proctorlab.sample.results import SampleResult
from proctorlab.units import Unit

_MOST_CURVES = 4
_SMALL_PRINT = (
    "These results relate only to the sample tested. Groups follow ASTM D2487 and AASHTO M 145, "
    "but were not checked against those standards' texts, so no conformance is claimed."
)


def _section(part: words.Part, dialect: Dialect) -> Section:
    pairs = [(label, dialect.message(without_flag_advice(text))) for label, text in part.pairs]
    if (grid := part.grid) is None:
        return Section(part.title, pairs=pairs)
    table = rows_of(list(map(dialect.words, grid.headings)), grid.rows, grid.numeric)
    longest = [max(map(len, own)) for own in zip(grid.headings, *grid.rows, strict=True)]
    table = replace(
        table, widths=[-0.63 * min(own, 44) - 2 for own in longest], letters=longest, scale=1
    )
    return Section(part.title, pairs=pairs, table=table)


def sample_paper(
    result: SampleResult,
    unit: Unit,
    zones: Sequence[Zone] = (),
    curves: Sequence[Curve] = (),
    project: str = "",
) -> Paper:
    dialect, curves = Dialect(unit.us), curves[:_MOST_CURVES]
    parts = words.parts_of(result, unit, zones, curves)
    said = [(capitalised(own.severity), own.message) for own in result.findings]
    parts.insert(0 if result.status != "ok" else len(parts), words.Part("Findings", said))
    sections = [_section(part, dialect) for part in parts]
    charts = list(charts_of(result, unit, zones).values())
    if any(curve.points or curve.peak for curve in curves):
        charts.append(curve_chart(curves, inches=(4.1, 2.9), titled=False))
    facts: Facts = {"Sample": dict([("Name", result.id), *words.details(result, dialect)])}
    for own in filter(None, sections):
        rows = (
            (row[0], " / ".join(filter(None, row[1:])))
            for row in (own.table.rows if own.table else ())
        )
        facts[own.title] = dict([*own.pairs, *rows])
    facts["Findings"] = {"Findings": " ".join(message for _, message in said)}
    verdicts = set(words.suitabilities(result, zones).values())
    is_sound = result.status == "ok" and all(curve.status == "ok" for curve in curves)
    named = capitalised(result.uscs.name or "") if is_sound else "Read the findings"
    return Paper(
        title="Control strip report" if result.strip else "Soil sample report",
        subtitle=", ".join(filter(None, (project, result.id))),
        unit=unit,
        heading=[
            p
            for p in words.details(result, dialect)
            if not (project and p[0] in ("Project", "Client"))
        ],
        tally=words.headline(result, unit),
        outcome=capitalised(min(verdicts)) if len(verdicts) == 1 and is_sound else named,
        all_closed=is_sound and verdicts <= {"suitable"},
        sections=sections,
        facts=facts,
        charts=charts,
        charts_first=True,
        small_print=_SMALL_PRINT,
    )


def bound(pdfs: Iterable[bytes]) -> bytes:
    """Each keeps its own page numbers, since each is one sample's report."""
    import pypdfium2

    whole, data = pypdfium2.PdfDocument.new(), BytesIO()
    for pdf in pdfs:
        whole.import_pages(pypdfium2.PdfDocument(pdf))
    whole.save(data)
    return data.getvalue()
