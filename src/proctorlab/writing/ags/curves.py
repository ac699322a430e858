"""Curves as AGS4."""

from collections.abc import Mapping, Sequence

from proctorlab.lab.curve import Curve
from proctorlab.reading.ags.compaction import LEFT_OUT, SAMPLE_KEYS
from proctorlab.reading.ags.remarks import oversize_remark
from proctorlab.writing.ags.writer import LOCA, Group, Value, ascii_text, depth_in_metres, write_ags

_SAMPLE = "LOCA_ID:ID SAMP_TOP:2DP:m SAMP_REF:X SAMP_TYPE:PA SAMP_ID:ID"
_SPECIMEN = f"{_SAMPLE} SPEC_REF:X SPEC_DPTH:2DP:m"
# The peak has a place more than the dictionary suggests, so that it reads back as it was.
_CMPG = (
    f"{_SPECIMEN} CMPG_TESN:X SPEC_DESC:X CMPG_TYPE:PA CMPG_MOLD:PA CMPG_375:0DP:% CMPG_200:0DP:% "
    "CMPG_PDEN:XN:Mg/m3 CMPG_MAXD:3DP:Mg/m3 CMPG_MCOP:1DP:% CMPG_REM:X CMPG_METH:X CMPG_LAB:X"
)
_CMPT = f"{_SPECIMEN} CMPG_TESN:X CMPT_TESN:X CMPT_MC:X:% CMPT_DDEN:3DP:Mg/m3 CMPT_REM:X"
_LLPL = f"{_SPECIMEN} LLPL_LL:0DP:% LLPL_PL:XN:% LLPL_PI:0DP LLPL_425:0DP:%"
_RAMMERS = {"standard": "2.5KG", "modified": "4.5KG", "vibratory": "VIBRO"}


def curves_as_ags(curves: Sequence[Curve]) -> bytes:
    return write_ags(curves[0].test.detail("project") if curves else "", curve_groups(curves))


def curve_groups(curves: Sequence[Curve]) -> list[Group]:
    samples: dict[tuple[Value, ...], Mapping[str, Value]] = {}
    limits: dict[tuple[Value, ...], Mapping[str, Value]] = {}
    tests: list[Mapping[str, Value]] = []
    points: list[Mapping[str, Value]] = []
    taken: set[tuple[Value, ...]] = set()
    sample_of_id: dict[Value, tuple[Value, ...]] = {}
    for number, curve in enumerate(curves, start=1):
        keys = _keys(curve)
        sample = tuple(keys[key] for key in SAMPLE_KEYS)
        # Hole names recur between jobs, and the format wants every key to be unique.
        if keys["SAMP_ID"] and sample_of_id.setdefault(keys["SAMP_ID"], sample) != sample:
            keys["SAMP_ID"] = f"{keys['SAMP_ID']} ({number})"
            sample = tuple(keys[key] for key in SAMPLE_KEYS)
        if tuple(keys.values()) in taken:
            keys["CMPG_TESN"] = f"({number})"
        taken.add(tuple(keys.values()))
        samples[sample] = keys
        tests.append({**keys, **_result(curve)})
        points += [{**keys, **point} for point in _points(curve)]
        soil = curve.test.soil
        if soil.liquid_limit is not None and soil.plasticity_index is not None:
            limits[sample] = {
                **keys,
                "LLPL_LL": soil.liquid_limit,
                "LLPL_PL": f"{soil.liquid_limit - soil.plasticity_index:.0f}",
                "LLPL_PI": soil.plasticity_index,
                "LLPL_425": soil.fines_pct if curve.test.detail("LOCA_ID") else None,
            }
    locations = {sample["LOCA_ID"]: sample for sample in samples.values()}
    return [
        Group("LOCA", LOCA, list(locations.values())),
        Group("SAMP", _SAMPLE, list(samples.values())),
        Group("LLPL", _LLPL, list(limits.values())),
        Group("CMPG", _CMPG, tests),
        Group("CMPT", _CMPT, points),
    ]


def _keys(curve: Curve) -> dict[str, Value]:
    detail = curve.test.detail
    keys: dict[str, Value] = {
        key: ascii_text(detail(key))
        for key in ("LOCA_ID", "SAMP_REF", "SAMP_TYPE", "SAMP_ID", "SPEC_REF", "CMPG_TESN")
    }
    keys |= {
        "SAMP_TOP": depth_in_metres(detail("SAMP_TOP")),
        "SPEC_DPTH": depth_in_metres(detail("SPEC_DPTH")),
    }
    if not keys["LOCA_ID"]:
        name, location = ascii_text(curve.id), ascii_text(detail("location"))
        keys["LOCA_ID"] = location if location and name.startswith(location) else name
        keys["SAMP_ID"] = name
        keys["SAMP_TOP"] = (
            depth_in_metres(detail("depth")) if detail("depth").endswith(" m") else None
        )
    return keys


def _result(curve: Curve) -> dict[str, Value]:
    test, method, soil = curve.test, curve.test.method, curve.test.soil
    ours = curve.peak if curve.status != "invalid" else None
    # Under a laboratory's own keys, its own figures must stand.
    peak = test.reported if test.detail("LOCA_ID") else ours
    remarks = [f"Fit: {test.fit}.", f"Review: {curve.status}."]
    if ours:
        how = "Set by hand" if test.hand_peak else "From the points"
        remarks += [
            f"{how}: {ours.max_dry_density_Mg_m3:.3f} Mg/m3 at "
            f"{ours.optimum_water_content_pct:.1f} %."
        ]
    remarks += [f"{f.code} ({f.severity})." for f in curve.findings if f.severity != "note"]
    key = method.key if method else ""
    row: dict[str, Value] = {
        "SPEC_DESC": test.detail("description"),
        "CMPG_TYPE": _RAMMERS.get(method.effort)
        if method and key != "own" and key != "jodhpur"
        else None,
        "CMPG_MOLD": "1 LITRE" if key.endswith("-1l") else "CBR" if key.endswith("-cbr") else None,
        "CMPG_PDEN": soil.gs and f"{'#' if soil.gs_assumed else ''}{soil.gs:g}",
        "CMPG_MAXD": peak.max_dry_density_Mg_m3 if peak else None,
        "CMPG_MCOP": peak.optimum_water_content_pct if peak else None,
        "CMPG_METH": method.name if method else None,
        "CMPG_LAB": test.detail("laboratory"),
    }
    if soil.oversize and soil.oversize.sieve_mm in (19, 20, 37.5):
        row["CMPG_375" if soil.oversize.sieve_mm == 37.5 else "CMPG_200"] = (
            soil.oversize.retained_pct
        )
    if soil.oversize:
        remarks.append(f"{oversize_remark(soil.oversize)}; the points are not corrected for it.")
    return row | {"CMPG_REM": " ".join(remarks)}


def _points(curve: Curve) -> list[dict[str, Value]]:
    labels = [ascii_text(point.label) for point in curve.points]
    unique = len(set(labels)) == len(labels)
    return [
        {
            "CMPT_TESN": label if unique else str(number),
            "CMPT_MC": f"{round(point.water_content_pct, 3):g}",
            "CMPT_DDEN": point.dry_density_Mg_m3,
            "CMPT_REM": LEFT_OUT if point.specimen.left_out else "",
        }
        for number, (label, point) in enumerate(zip(labels, curve.points, strict=True), start=1)
    ]
