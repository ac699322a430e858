"""Curves as JSON and as tables."""

import math
from collections.abc import Sequence
from typing import Any

from proctorlab.findings import Finding
from proctorlab.lab.curve import Curve
from proctorlab.lab.methods import is_of_known_effort
from proctorlab.lab.records import CompactionTest, OutsideResult, Peak
from proctorlab.units import BY_SYMBOL, Unit
from proctorlab.writing.spreadsheet import Listing, rounded


def findings_json(findings: Sequence[Finding]) -> list[dict[str, Any]]:
    return [
        {"code": f.code, "severity": f.severity, "message": f.message, "points": list(f.points)}
        if f.points
        else {"code": f.code, "severity": f.severity, "message": f.message}
        for f in findings
    ]


def finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def _peak_json(peak: Peak | None) -> dict[str, float] | None:
    if peak is None:
        return None
    return {
        "max_dry_density_Mg_m3": peak.max_dry_density_Mg_m3,
        "optimum_water_content_pct": peak.optimum_water_content_pct,
    }


def curve_json(curve: Curve) -> dict[str, Any]:
    test, window = curve.test, curve.window
    return {
        "id": test.id,
        "status": curve.status,
        "max_dry_density_Mg_m3": curve.max_dry_density_Mg_m3,
        "optimum_water_content_pct": curve.optimum_water_content_pct,
        "optimum_range_pct": curve.optimum_range_pct and list(curve.optimum_range_pct),
        "reported": _peak_json(test.reported),
        "corrected": _peak_json(curve.corrected),
        "saturation_at_optimum_pct": finite(curve.saturation_at_optimum_pct),
        "next_water_content_pct": curve.next_water_content_pct,
        "window": window
        and {
            "share_pct": window.share_pct,
            "from_pct": window.from_pct,
            "to_pct": window.to_pct,
            "open_dry": window.open_dry,
            "open_wet": window.open_wet,
        },
        "fit": test.fit,
        "peak_by_hand": test.hand_peak is not None,
        "method": test.method and test.method.key,
        "method_name": test.method and test.method.name,
        "effort": curve.effort if test.method and is_of_known_effort(test.method) else None,
        "energy_kJ_m3": curve.energy_kJ_m3,
        "gs": curve.gs,
        "gs_assumed": not test.soil.gs_measured,
        "source": test.source,
        "points": [
            {
                "label": point.label,
                "water_content_pct": point.water_content_pct,
                "dry_density_Mg_m3": point.dry_density_Mg_m3,
                "bulk_density_Mg_m3": point.bulk_density_Mg_m3,
                "void_ratio": point.void_ratio,
                "saturation_pct": finite(point.saturation_pct),
                "air_voids_pct": point.air_voids_pct,
                "left_out": point.specimen.left_out,
            }
            for point in curve.points
        ],
        "review": [{"step": s.number, "result": s.result, "remark": s.remark} for s in curve.steps],
        "findings": findings_json(curve.findings),
        "columns": dict(test.columns),
    } | ({"outside": _outside_json(test.outside)} if test.outside else {})


def _outside_json(outside: OutsideResult) -> dict[str, str | None]:
    return {
        "laboratory": outside.laboratory,
        "report_number": outside.report_number or None,
        "report_date": outside.report_date.isoformat() if outside.report_date else None,
    }


def outside_remark(outside: OutsideResult) -> str:
    report = ", ".join(filter(None, (outside.report_number, str(outside.report_date or ""))))
    cited = f" (report {report})" * bool(report)
    return f"By another laboratory, {outside.laboratory}{cited}; not reviewed"


def _peak_from(test: CompactionTest) -> str:
    if test.outside:
        return outside_remark(test.outside)
    return "hand" if test.hand_peak else f"{test.fit} fit"


def common_unit(curves: Sequence[Curve]) -> Unit:
    """The unit for a table or chart of several curves: theirs, if they share one."""
    units = {curve.unit for curve in curves if curve.points or curve.peak}
    return units.pop() if len(units) == 1 else BY_SYMBOL["Mg/m³"]


def exported_density(unit: Unit, density: float | None) -> float | None:
    """One place more than is shown, so that a table reads back the same."""
    return rounded(density and unit.from_inner(density), (unit.decimals or 0) + 1)


def curve_listings(curves: Sequence[Curve]) -> list[Listing]:
    """A summary with a row to each test, then the points and the findings."""
    unit = common_unit(curves)
    density = f"({unit.symbol})"

    def peak_cells(peak: Peak | None) -> list[float | None]:
        if peak is None:
            return [None, None]
        return [
            exported_density(unit, peak.max_dry_density_Mg_m3),
            rounded(peak.optimum_water_content_pct, 2),
        ]

    summary = Listing(
        "Summary",
        [
            "Sample",
            "Status",
            f"Maximum dry density {density}",
            "Optimum water content (%)",
            f"Corrected MDD {density}",
            "Corrected OMC (%)",
            f"Reported MDD {density}",
            "Reported OMC (%)",
            "Method",
            "Peak from",
            "Gs",
            "Gs is",
            "Points",
            "Findings",
            "File",
        ],
        [
            [
                *(curve.id, curve.status, *peak_cells(curve.peak), *peak_cells(curve.corrected)),
                *peak_cells(curve.test.reported),
                curve.test.method.name if curve.test.method else None,
                _peak_from(curve.test),
                *(curve.gs, "measured" if curve.test.soil.gs_measured else "assumed"),
                len(curve.points),
                " ".join(f.message for f in curve.findings if f.severity != "note"),
                curve.test.source,
            ]
            for curve in curves
        ],
    )
    stony = any(curve.test.soil.oversize for curve in curves)
    points = Listing(
        "Points",
        [
            "Sample",
            "Point",
            "Water content (%)",
            f"Dry density {density}",
            "Saturation (%)",
            "Air voids (%)",
            "Left out",
            "Gs",
            "Method",
            *_OF_OVERSIZE * stony,
        ],
        [
            [
                *(curve.id, point.label, rounded(point.water_content_pct, 3)),
                exported_density(unit, point.dry_density_Mg_m3),
                *(rounded(point.saturation_pct, 1), rounded(point.air_voids_pct, 1)),
                "yes" if point.specimen.left_out else "",
                curve.gs if curve.test.soil.gs_measured else f"{curve.gs:g} assumed",
                curve.test.method.name if curve.test.method else None,
                *_oversize_cells(curve) * stony,
            ]
            for curve in curves
            for point in curve.points
        ],
    )
    findings = Listing(
        "Findings",
        ["Sample", "Severity", "Code", "Message"],
        [[curve.id, f.severity, f.code, f.message] for curve in curves for f in curve.findings],
    )
    return [summary, points, findings]


_OF_OVERSIZE = ("Oversize (%)", "Oversize Gs", "Oversize water content (%)", "Sieve (mm)")


def _oversize_cells(curve: Curve) -> tuple[float | None, ...]:
    """So that the points, read back, are corrected as they were."""
    if (stones := curve.test.soil.oversize) is None:
        return (None,) * len(_OF_OVERSIZE)
    return stones.retained_pct, stones.gs, stones.water_content_pct, stones.sieve_mm
