"""How often each fit agrees with the peak that the laboratory reported.

    python benchmarks/agreement.py FOLDER_OF_AGS_FILES [--charts disagreements.pdf]

A fit agrees when it is within 0.02 Mg/m³ and 1.0 point of water of the reported peak. Only tests
with three or more points and a reported peak count.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from statistics import median

import proctorlab
from proctorlab.lab import Curve, analyse
from proctorlab.lab.fits import FITS
from proctorlab.lab.review.crosschecks import supports


def agrees(curve: Curve, density: float | None, water: float | None) -> bool:
    reported = curve.test.reported
    if reported is None or density is None or water is None:
        return False
    return (
        abs(density - reported.max_dry_density_Mg_m3) <= 0.02 + 1e-9
        and abs(water - reported.optimum_water_content_pct) <= 1.0 + 1e-9
    )


def fit_agrees(curve: Curve) -> bool:
    return agrees(curve, curve.max_dry_density_Mg_m3, curve.optimum_water_content_pct)


def counts(curves: list[Curve]) -> Iterator[tuple[str, int]]:
    for fit in FITS:
        yield fit, sum(fit_agrees(analyse(replace(curve.test, fit=fit))) for curve in curves)
    try:
        from geoeq.lab.compaction import proctor
    except ImportError:
        print("geoeq is not installed: pip install -e '.[benchmarks]'")
        return
    total = 0
    for curve in curves:
        waters = [point.water_content_pct for point in curve.points]
        peak = proctor(waters, [point.dry_density_Mg_m3 for point in curve.points])
        total += agrees(curve, peak["gamma_d_max"], peak["w_opt"])
    yield "geoeq", total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("--charts", help="write a PDF of the tests where the default disagrees")
    arguments = parser.parse_args()
    everything = proctorlab.read_curves(arguments.folder)
    curves = [curve for curve in everything if len(curve.points) >= 3 and curve.test.reported]
    print(f"{len(curves)} tests count, of {len(everything)} read")
    if not curves:
        return
    for name, count in counts(curves):
        print(f"  {name:<10}{count:>5}  {count / len(curves):.1%}")
    spans = [(span, c.test.reported) for c in curves if (span := c.optimum_range_pct)]
    held = sum(supports(span, own.optimum_water_content_pct) for span, own in spans if own)
    print(
        f"The optimum's range holds the laboratory's on {held} of {len(spans)} "
        f"({held / len(spans):.1%}), at a median width of "
        f"{median(wet - dry for (dry, wet), _ in spans):.2f} points"
    )
    doubtful = sum(curve.status != "ok" for curve in curves)
    print(f"Warning or worse: {doubtful} ({doubtful / len(curves):.1%})")
    codes = Counter(
        code for c in curves for code in {f.code for f in c.findings if f.severity != "note"}
    )
    for code, count in codes.most_common():
        print(f"  {code:<24}{count:>5}")
    if arguments.charts:
        proctorlab.write_report([c for c in curves if not fit_agrees(c)], arguments.charts)


if __name__ == "__main__":
    main()
