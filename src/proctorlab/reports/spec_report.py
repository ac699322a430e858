"""The chart and the report on whether a specification can be built."""

from dataclasses import replace

from matplotlib.axes import Axes

from proctorlab import phase
from proctorlab.design.buildability import Buildability
from proctorlab.reports import spec_words
from proctorlab.reports.colours import ACCENT, GOOD, INK, MUTED
from proctorlab.reports.dialect import Dialect
from proctorlab.reports.field_charts import peak_title
from proctorlab.reports.figure import SERIES, Chart, keyed
from proctorlab.reports.pdf import Letterhead, typeset
from proctorlab.reports.plane import Plane


def spec_chart(
    result: Buildability, inches: tuple[float, float] = (7.2, 5.2), titled: bool = True
) -> Chart:
    reference, required = result.reference, result.required_density_Mg_m3
    mdd, omc, gs = (
        reference.max_dry_density_Mg_m3 or 0,
        reference.optimum_water_content_pct or 0,
        reference.soil.used_gs,
    )

    def draw(axes: Axes) -> None:
        points = reference.curve.points if reference.curve else ()
        marks = (result.specified_from_pct, result.specified_to_pct, result.borrow_water_pct)
        waters = [
            omc,
            *(p.water_content_pct for p in points),
            *(mark for mark in marks if mark is not None),
        ]
        plane = Plane.around(
            axes, result.unit, waters, [mdd, required, *(p.dry_density_Mg_m3 for p in points)], gs
        )
        dry = plane.dry_pct if result.specified_from_pct is None else result.specified_from_pct
        wet = plane.wet_pct if result.specified_to_pct is None else result.specified_to_pct
        bottom, top = map(result.unit.to_inner, axes.get_ylim())
        plane.plot(
            [dry, dry, wet, wet],
            [top, required, required, top],
            color=MUTED,
            lw=1.5,
            **keyed("Specified"),
        )
        plane.region(
            dry,
            wet,
            required,
            gs,
            phase.WORKABLE_SATURATION_PCT,
            color=GOOD,
            alpha=0.2,
            lw=0,
            **keyed("Can be built"),
        )
        plane.saturation_line(gs, phase.WORKABLE_SATURATION_PCT)
        plane.zero_air_voids(gs, reference.soil.gs_text)
        if points and reference.curve:
            plane.curve(reference.curve, color=ACCENT, lw=1.6, **keyed("Laboratory curve"))
        plane.plot(
            [omc],
            [mdd],
            ls="",
            marker="D",
            ms=5,
            color=INK,
            zorder=5,
            **keyed(peak_title(reference)),
        )
        if (natural := result.borrow_water_pct) is not None:
            plane.plot(
                [natural] * 2,
                [bottom, top],
                color=SERIES[1],
                lw=1.3,
                ls="-.",
                **keyed(f"Borrow, {natural:g} %"),
            )

    return Chart(
        draw, inches, f"Specification: {result.verdict.replace('-', ' ')}" if titled else ""
    )


def spec_report(result: Buildability, letterhead: Letterhead, project: str = "") -> bytes:
    dialect = Dialect.of(result.unit, lambda: [result.reference.id])
    content = {
        "subtitle": project,
        "verdict": result.verdict,
        "verdict_words": dialect.words(spec_words.VERDICT_WORDS[result.verdict]),
        "workable_title": dialect.words("Workable water content"),
        "workable": spec_words.workable_words(result),
        "facts": spec_words.facts(result),
        "findings": [replace(f, message=dialect.message(f.message)) for f in result.findings],
        "chart_svg": spec_chart(result, (7.2, 4.3), titled=False).svg(),
    }
    return typeset("specification", content, letterhead, us=result.unit.us)
