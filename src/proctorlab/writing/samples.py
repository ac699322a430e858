"""Samples as JSON and as tables."""

from collections.abc import Sequence
from typing import Any

from proctorlab.field.specification import Zone
from proctorlab.lab.curve import Curve
from proctorlab.lab.sampled import expected_of, methods_for
from proctorlab.sample.grading import ASTM, BRITISH, Fractions
from proctorlab.sample.results import SampleResult
from proctorlab.sample.suitability import checks_of, suitability
from proctorlab.writing.curves import curve_json, findings_json
from proctorlab.writing.spreadsheet import Listing, rounded


def sample_json(
    result: SampleResult, zones: Sequence[Zone], curves: Sequence[Curve] = ()
) -> dict[str, Any]:
    grading, limits, stones, strip = result.grading, result.plasticity, result.stones, result.strip
    checked = {zone.name: checks_of(result, zone.material) for zone in zones if zone.material}
    return {
        "id": result.id,
        "status": result.status,
        **{f"{name}_pct": share for name, share in result.fractions._asdict().items()},
        "fraction_sizes_mm": BRITISH if result.is_british else ASTM,
        **{f"d{share}_mm": grading and grading.size_at(share) for share in (10, 30, 60)},
        "cu": (grading and grading.cu) or result.sample.cu,
        "cc": (grading and grading.cc) or result.sample.cc,
        "grading": [
            {"size_mm": size, "passing_pct": passing}
            for size, passing in (grading.points if grading else ())
        ],
        "liquid_limit": limits.liquid_limit,
        "unrounded_liquid_limit": limits.unrounded_liquid_limit,
        "plastic_limit": limits.plastic_limit,
        "plasticity_index": limits.plasticity_index,
        "non_plastic": limits.is_non_plastic,
        "gs": result.gs,
        "oversize_pct": stones.retained_pct,
        "oversize_gs": stones.gs,
        "absorption_pct": stones.absorption_pct,
        "min_index_density_Mg_m3": result.min_density_Mg_m3,
        "max_index_density_Mg_m3": result.max_density_Mg_m3,
        "uscs": result.uscs.symbol,
        "uscs_name": result.uscs.name,
        "aashto": result.aashto.symbol,
        "group_index": result.aashto.group_index,
        "reasons": {"uscs": result.uscs.reasons, "aashto": result.aashto.reasons},
        "methods": [
            {"method": own.method.key, "retained_pct": own.retained_pct, "allowed": own.is_allowed}
            for own in methods_for(result)
        ],
        "expected": [
            {
                "effort": own.effort,
                "max_dry_density_Mg_m3": own.peak.max_dry_density_Mg_m3,
                "optimum_water_content_pct": own.peak.optimum_water_content_pct,
                "specimens_pct": own.specimens_pct,
            }
            for own in expected_of(result)
        ],
        "strip": strip and {"passes": strip.passes, "target_Mg_m3": strip.target_Mg_m3},
        "suitability": [
            {
                "zone": zone,
                "verdict": suitability(result, own),
                "checks": [c._asdict() for c in own],
            }
            for zone, own in checked.items()
        ],
        "curves": list(map(curve_json, curves)),
        "source": result.sample.source,
        "findings": findings_json(result.findings),
    }


def sample_listings(results: Sequence[SampleResult]) -> list[Listing]:
    headings = ["Sample", "Status", "USCS", "Name", "AASHTO", "Group index", "LL", "PL", "PI", "Gs"]
    headings += [f"{name.capitalize()} %" for name in Fractions._fields]
    # They part at other sizes, so must not share a column.
    headings += [*(f"British {name} %" for name in Fractions._fields), "Oversize %"]
    headings += ["Oversize sieve (mm)", "Bulk Gs of oversize", "Absorption %"]
    headings += ["Oven-dried LL", "Cu", "Cc"]
    densities = ("Minimum index density", "Maximum index density", "Strip target")
    headings += [*(f"{name} (Mg/m³)" for name in densities), "Findings"]
    summary = [
        [
            *(own.id, own.status, own.uscs.symbol, own.uscs.name, own.aashto.symbol),
            own.aashto.group_index,
            *own.plasticity[:2],
            "NP" if own.plasticity.is_non_plastic else own.plasticity.plasticity_index,
            rounded(own.gs, 3),
            *(None if own.is_british else rounded(share, 1) for share in own.fractions),
            *(rounded(share, 1) if own.is_british else None for share in own.fractions),
            *(rounded(own.stones.retained_pct, 2), own.sample.oversize_sieve_mm),
            *(rounded(own.stones.gs, 3), rounded(own.stones.absorption_pct, 2)),
            *(own.sample.dried_liquid_limit, rounded(own.known.cu, 4), rounded(own.known.cc, 4)),
            *(rounded(own.min_density_Mg_m3, 4), rounded(own.max_density_Mg_m3, 4)),
            own.strip and rounded(own.strip.target_Mg_m3, 4),
            own.doubts,
        ]
        for own in results
    ]
    points = [
        (own.id, size, rounded(passing, 2))
        for own in results
        for size, passing in (own.grading.points if own.grading else ())
    ]
    return [
        Listing("Samples", headings, summary),
        Listing("Gradings", ["Sample", "Sieve (mm)", "Passing (%)"], points),
    ]
