"""What a laboratory report says of the sample and of how it was tested.

ISO/IEC 17025 (7.8), ASTM D698 and BS 1377 form 4A each ask for some of these.
"""

from proctorlab.lab.curve import Curve
from proctorlab.lab.records import CompactionTest
from proctorlab.reading.worksheet.fields import SIEVES
from proctorlab.reports.dialect import Dialect
from proctorlab.reports.messages import sieve_words
from proctorlab.units import Unit

NOT_RECORDED = "not recorded"
_AGS_SIEVES = {37.5: "CMPG_375", 20.0: "CMPG_200"}

Rows = list[tuple[str, str]]


def sample_rows(curve: Curve) -> Rows:
    test, day = curve.test, Dialect(curve.unit.us).day
    rows = [
        *((name.capitalize(), test.detail(name)) for name in ("project", "client", "contact")),
        ("Sample", test.detail("sample") * (test.detail("sample") != test.id)),
        *((name.capitalize(), test.detail(name)) for name in ("location", "depth", "description")),
    ]
    rows.append(("Copied from", test.detail("copied_from")))
    if outside := test.outside:
        rows += [
            ("Tested by", outside.laboratory),
            ("Their report", outside.report_number),
            ("Its date", day(outside.report_date)),
        ]
    else:
        dates = (("Sampled", "sampled"), ("Received", "received"), ("Tested", "date"))
        rows += [(label, day(test.detail(name)) or NOT_RECORDED) for label, name in dates]
        rows += [
            ("Tested at", test.detail("tested_at")),
            ("Technician", test.detail("technician")),
            ("Tested by", test.detail("laboratory") if test.detail("LOCA_ID") else ""),
        ]
    return [(label, text) for label, text in rows if text]


def procedure_rows(curve: Curve) -> Rows:
    """What the method's own standard asks for is shown even where it is missing."""
    test, ours = curve.test, Dialect(curve.unit.us).words
    key = test.method.key if test.method and not test.outside else ""
    for_astm = NOT_RECORDED * key.startswith(("d698", "d1557"))
    for_bs = NOT_RECORDED * key.startswith("bs-")
    water = test.detail("received_water")
    found = "assumed" if not test.soil.gs_measured else for_astm
    rows = [
        ("Preparation", test.detail("preparation") or test.detail("SPEC_PREP") or for_astm),
        ("As received", ours(f"{water} % water") if water else for_astm),
        ("Rammer", test.detail("rammer_type") or for_astm),
        ("Specimens from", test.detail("batches") or for_bs),
        ("Gs found by", test.detail("gs_method") or found * bool(for_astm)),
        ("Retained", _retained(test, curve.unit) or for_astm or for_bs),
        ("Oversize", _oversize(curve)),
    ]
    if not test.outside:
        rows += [
            ("Deviations", test.detail("deviations") or test.detail("CMPG_DEV") or "none recorded"),
            ("By another laboratory", test.detail("outside_results")),
        ]
    return [(label, text) for label, text in rows if text]


def _retained(test: CompactionTest, unit: Unit) -> str:
    shares = {mm: test.detail(heading) for mm, heading in _AGS_SIEVES.items()}
    if (stones := test.soil.oversize) and stones.sieve_mm:
        shares[stones.sieve_mm] = f"{stones.retained_pct:.3g}"
    shares |= {mm: share for name, mm in SIEVES.items() if (share := test.detail(name))}
    return "; ".join(
        f"{shares[mm].rstrip(' %')} % on {sieve_words(mm, unit)}"
        for mm in sorted(shares, reverse=True)
        if shares[mm]
    )


def _oversize(curve: Curve) -> str:
    stones, outside = curve.test.soil.oversize, curve.test.outside
    if stones is None or not stones.retained_pct:
        return ""
    parts = [f"{stones.retained_pct:.3g} %"]
    if outside and outside.corrected:
        # What we would assume played no part in their figures.
        return ", ".join(parts + ([f"Gs {stones.gs:.2f}"] if stones.gs else []))
    parts += [
        f"Gs {stones.used_gs:.2f}" + " (assumed)" * (stones.gs is None),
        f"{stones.used_water_pct:g} % water" + " (assumed)" * (stones.water_content_pct is None),
    ]
    return Dialect(curve.unit.us).words(", ".join(parts))
