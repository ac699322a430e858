"""A sample's tests as AGS4 groups."""

from collections.abc import Mapping, Sequence

from proctorlab.reading.ags.remarks import sample_remark
from proctorlab.sample.grading import BRITISH, Fractions
from proctorlab.sample.results import SampleResult
from proctorlab.writing.ags.writer import Group, Value

Row = Mapping[str, Value]
_HEADINGS = {
    "GRAG": "GRAG_UC:XN GRAG_VCRE:1DP:% GRAG_GRAV:1DP:% GRAG_SAND:1DP:% GRAG_FINE:1DP:%",
    "GRAT": "GRAT_SIZE:XN:mm GRAT_PERP:1DP:%",
    "LLPL": "LLPL_LL:0DP:% LLPL_PL:XN:% LLPL_PI:0DP LLPL_425:0DP:%",
    "LPDN": "LPDN_PDEN:XN:Mg/m3",
    "RELD": "RELD_DMAX:3DP:Mg/m3 RELD_DMIN:3DP:Mg/m3",
}


def limits_row(
    liquid: float | None, plastic: float | None, index: float | None
) -> dict[str, Value]:
    words = "NP" if index == 0 else plastic and f"{plastic:.0f}"
    return {"LLPL_LL": liquid, "LLPL_PL": words, "LLPL_PI": index or None}


def rows_of(result: SampleResult) -> dict[str, list[Row]]:
    """By group. The format's fractions are the British ones."""
    grading, limits, rows = result.grading, result.plasticity, dict[str, list[Row]]()
    shares = (
        result.fractions
        if result.is_british
        else grading.fractions(BRITISH)
        if grading
        else Fractions()
    )
    if grading or any(shares):
        cu = f"{grading.cu:.1f}" if grading and grading.cu else None
        rows["GRAG"] = [
            {"GRAG_UC": cu}
            | dict(zip(("GRAG_VCRE", "GRAG_GRAV", "GRAG_SAND", "GRAG_FINE"), shares, strict=True))
        ]
        points = {
            f"{size:.6f}".rstrip("0").rstrip("."): own
            for size, own in (grading.points if grading else ())
        }
        rows["GRAT"] = [{"GRAT_SIZE": size, "GRAT_PERP": own} for size, own in points.items()]
    given = dict(zip(Fractions._fields[1:], result.fractions[1:], strict=True))
    given |= {"cu": result.known.cu, "cc": result.known.cc}
    # The format's fractions are not these, and no heading holds the rest.
    remarked = {
        "GRAG": {} if rows else given,
        "LLPL": {"dried_liquid_limit": result.known.dried_ll},
    }
    if not rows and any(own is not None for own in given.values()):
        rows["GRAG"] = [{}]
    if any(own is not None for own in limits[:3]):
        finer = result.sample.passing_425_pct or (grading.passing(0.425) if grading else None)
        rows["LLPL"] = [limits_row(*limits[:3]) | {"LLPL_425": finer}]
    if result.gs:
        is_assumed = result.sample.gs_assumed and not result.sample.flasks
        rows["LPDN"] = [{"LPDN_PDEN": f"{'#' * is_assumed}{result.gs:.3f}".removesuffix("0")}]
    if result.min_density_Mg_m3 or result.max_density_Mg_m3:
        rows["RELD"] = [
            {"RELD_DMAX": result.max_density_Mg_m3, "RELD_DMIN": result.min_density_Mg_m3}
        ]
    for group in rows.keys() - {"GRAT"}:
        if remark := sample_remark(remarked.get(group, {}), result.doubts):
            rows[group] = [{**row, f"{group}_REM": remark} for row in rows[group]]
    return rows


def sample_groups(
    specimen: str, tested: Sequence[tuple[Row, Mapping[str, list[Row]]]]
) -> list[Group]:
    """`specimen` has the headings of the keys; `tested` has each sample's keys, and its rows."""
    return [
        Group(
            name,
            f"{specimen} {headings} ?{name}_REM:X",
            [{**keys, **row} for keys, own in tested for row in own.get(name, ())],
        )
        for name, headings in _HEADINGS.items()
    ]
