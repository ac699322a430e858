"""Curves and their samples as AGS4."""

import warnings
from collections.abc import Mapping, Sequence

from proctorlab.errors import listed
from proctorlab.lab.curve import Curve
from proctorlab.lab.methods import Method
from proctorlab.lab.records import CompactionTest
from proctorlab.reading.ags.compaction import LEFT_OUT, RECORD
from proctorlab.reading.ags.keys import DEPTHS, SAMPLE_KEYS
from proctorlab.reading.ags.lengths import split_depth
from proctorlab.reading.ags.method import method_of
from proctorlab.reading.ags.remarks import OURS, oversize_remark
from proctorlab.sample.records import Sample
from proctorlab.sample.results import SampleResult, reduce
from proctorlab.units import Unit
from proctorlab.writing.ags.lengths import in_unit, shared_unit
from proctorlab.writing.ags.samples import Row, limits_row, rows_of, sample_groups
from proctorlab.writing.ags.writer import Group, Value, ascii_text, write_ags
from proctorlab.writing.curves import outside_remark

_SAMPLE = "LOCA_ID:ID SAMP_TOP:2DP:{0} SAMP_REF:X SAMP_TYPE:PA SAMP_ID:ID"
_SPECIMEN = _SAMPLE + " SPEC_REF:X SPEC_DPTH:2DP:{0}"
# The peak has a place more than the dictionary suggests, so that it reads back as it was.
_CMPG = _SPECIMEN + (
    " CMPG_TESN:X ?SPEC_PREP:X SPEC_DESC:X CMPG_TYPE:PA CMPG_MOLD:PA CMPG_375:0DP:% CMPG_200:0DP:%"
    " CMPG_PDEN:XN:Mg/m3 CMPG_MAXD:3DP:Mg/m3 CMPG_MCOP:1DP:% ?CMPG_STAB:2SF:% ?CMPG_STYP:X"
    " CMPG_REM:X CMPG_METH:X CMPG_LAB:X ?CMPG_CRED:X ?TEST_STAT:X ?SPEC_BASE:2DP:{0} ?CMPG_DEV:X"
    " ?CMPG_ZONE:X"
)
_CMPT = f"{_SPECIMEN} CMPG_TESN:X CMPT_TESN:X CMPT_MC:X:% CMPT_DDEN:3DP:Mg/m3 CMPT_REM:X"
_RAMMERS = {"standard": ("2.5KG", 2500), "modified": ("4.5KG", 4500), "vibratory": ("VIBRO", 0)}


def curves_as_ags(curves: Sequence[Curve], results: Sequence[SampleResult] = ()) -> bytes:
    first = curves[0].test if curves else results[0].sample if results else None
    return write_ags(first.detail("project") if first else "", curve_groups(curves, results))


def curve_groups(curves: Sequence[Curve], results: Sequence[SampleResult] = ()) -> list[Group]:
    """`results` are of further samples, besides those that the curves are of."""
    samples: dict[tuple[Value, ...], Mapping[str, Value]] = {}
    tested: dict[tuple[Value, ...], tuple[Row, Mapping[str, list[Row]]]] = {}
    tests: list[Mapping[str, Value]] = []
    points: list[Mapping[str, Value]] = []
    taken: set[tuple[Value, ...]] = set()
    sample_of_id: dict[Value, tuple[Value, ...]] = {}
    if lost := [own.id for own in results if own.strip or any(own.stones)]:
        message = f"AGS has no place for the strip or oversize weighings of {listed(lost)}."
        warnings.warn(message, stacklevel=2)
    compacted = {curve.test.sample for curve in curves}
    others = [own.sample for own in results if own.sample not in compacted and rows_of(own)]
    records: list[CompactionTest | Sample] = [*(curve.test for curve in curves), *others]
    depths = list(map(_depths, records))
    unit = shared_unit(depth for own in depths for depth in own.values())
    for number, (record, own) in enumerate(zip(records, depths, strict=True), start=1):
        keys = _keys(record) | {key: in_unit(own[key], unit) for key in ("SAMP_TOP", "SPEC_DPTH")}
        sample = tuple(keys[key] for key in SAMPLE_KEYS)
        # Hole names recur between jobs, and the format wants every key to be unique.
        if keys["SAMP_ID"] and sample_of_id.setdefault(keys["SAMP_ID"], sample) != sample:
            keys["SAMP_ID"] = f"{keys['SAMP_ID']} ({number})"
            sample = tuple(keys[key] for key in SAMPLE_KEYS)
        samples[sample] = keys
        if isinstance(record, Sample):
            keys["SPEC_REF"] = f"({number})" if sample in tested else ""
            tested[(*sample, number) if sample in tested else sample] = (
                keys,
                rows_of(reduce(record)),
            )
            continue
        if tuple(keys.values()) in taken:
            keys["CMPG_TESN"] = f"({number})"
        taken.add(tuple(keys.values()))
        curve = curves[number - 1]
        tests.append({**keys, **_result(curve), "SPEC_BASE": in_unit(own["SPEC_BASE"], unit)})
        points += [{**keys, **point} for point in _points(curve)]
        if rows := _of_its_sample(record):
            tested[sample] = keys, rows
    locations = {sample["LOCA_ID"]: sample for sample in samples.values()}
    return [
        Group("LOCA", "LOCA_ID:ID", list(locations.values())),
        Group("SAMP", _SAMPLE.format(unit.symbol), list(samples.values())),
        *sample_groups(_SPECIMEN.format(unit.symbol), list(tested.values())),
        Group("CMPG", _CMPG.format(unit.symbol), tests),
        Group("CMPT", _CMPT.format(unit.symbol), points),
    ]


def _of_its_sample(test: CompactionTest) -> dict[str, list[Row]]:
    """The worksheet's limits serve where its sample has none."""
    rows = rows_of(reduce(test.sample)) if test.sample else {}
    liquid, index = test.soil.liquid_limit, test.soil.plasticity_index
    if liquid is not None and index is not None:
        rows.setdefault("LLPL", [limits_row(liquid, liquid - index, index)])
    return rows


def _depths(test: CompactionTest | Sample) -> dict[str, tuple[float, Unit] | None]:
    depths = {key: split_depth(test.detail(key), bare="m") for key in DEPTHS}
    return (
        depths
        if test.detail("LOCA_ID")
        else depths | {"SAMP_TOP": split_depth(test.detail("depth"))}
    )


def _keys(record: CompactionTest | Sample) -> dict[str, Value]:
    detail = record.detail
    keys: dict[str, Value] = {
        key: ascii_text(detail(key))
        for key in ("LOCA_ID", "SAMP_REF", "SAMP_TYPE", "SAMP_ID", "SPEC_REF", "CMPG_TESN")
    }
    if not keys["LOCA_ID"]:
        name, location = ascii_text(record.id), ascii_text(detail("location"))
        keys["LOCA_ID"] = location if location and name.startswith(location) else name
        keys["SAMP_ID"] = name
    return keys


def _result(curve: Curve) -> dict[str, Value]:
    test, soil = curve.test, curve.test.soil
    ours = curve.peak if curve.status != "invalid" else None
    # Under a laboratory's own keys, its own figures must stand.
    peak = test.reported if test.detail("LOCA_ID") else ours
    theirs = test.detail("CMPG_REM")
    remarks = [theirs, OURS] if theirs else []
    if test.outside:
        remarks += [f"{outside_remark(test.outside)}."]
    else:
        remarks += [f"Fit: {test.fit}.", f"Review: {curve.status}."]
    if ours and not test.outside:
        how = "Set by hand" if test.hand_peak else "From the points"
        remarks += [
            f"{how}: {ours.max_dry_density_Mg_m3:.3f} Mg/m3 at "
            f"{ours.optimum_water_content_pct:.1f} %."
        ]
    remarks += [f"{f.code} ({f.severity})." for f in curve.findings if f.severity != "note"]
    row: dict[str, Value] = {heading: test.detail(heading) for heading in RECORD}
    row |= {
        "SPEC_DESC": test.detail("description"),
        "CMPG_PDEN": soil.gs and f"{'#' if soil.gs_assumed else ''}{_places(soil.gs)}",
        "CMPG_MAXD": peak.max_dry_density_Mg_m3 if peak else None,
        "CMPG_MCOP": peak.optimum_water_content_pct if peak else None,
        "CMPG_LAB": test.outside.laboratory if test.outside else test.detail("laboratory"),
        "CMPG_DEV": test.detail("deviations") or test.detail("CMPG_DEV"),
    }
    # The laboratory's own words stand, unless the user has since named another method.
    if test.method and _identity(test.method) != _identity(method_of(test.detail)[0]):
        row |= _method(test.method)
    if (stones := soil.oversize) and stones.sieve_mm in (19, 20, 37.5):
        heading = "CMPG_375" if stones.sieve_mm == 37.5 else "CMPG_200"
        if not _says(test.detail(heading), stones.retained_pct):
            row[heading] = stones.retained_pct
    if stones:
        remarks.append(f"{oversize_remark(stones)}; the points are not corrected for it.")
    return row | {"CMPG_REM": " ".join(remarks)}


def _places(gs: float) -> str:
    return f"{gs:.2f}" if round(gs, 2) == gs else f"{gs:g}"


def _says(text: str, value: float) -> bool:
    try:
        return abs(float(text) - value) < 0.001
    except ValueError:
        return False


def _identity(method: Method | None) -> tuple[str, str, str] | None:
    return (method.key, method.name, method.effort) if method else None


def _method(method: Method) -> dict[str, Value]:
    """The format's codes are given only to a rammer that they are true of."""
    code, mass = _RAMMERS.get(method.effort, ("", 0))
    if method.rammer_g:
        true = abs(method.rammer_g - mass) <= 0.02 * mass and method.key != "jodhpur"
    else:
        true = method.key in ("standard", "modified") or method.effort == "vibratory"
    moulds = {"1l": "1 LITRE", "cbr": "CBR"}
    return {
        "CMPG_TYPE": code if true else None,
        "CMPG_MOLD": moulds.get(method.key.rpartition("-")[2]),
        "CMPG_METH": method.name,
    }


def _points(curve: Curve) -> list[dict[str, Value]]:
    labels = [ascii_text(point.label) for point in curve.points]
    unique = len(set(labels)) == len(labels)
    return [
        {
            "CMPT_TESN": label if unique else str(number),
            "CMPT_MC": f"{round(point.water_content_pct, 3):g}",
            "CMPT_DDEN": point.dry_density_Mg_m3,
            "CMPT_REM": " ".join(
                (curve.test.detail(f"CMPT_REM {point.label}"), LEFT_OUT * point.specimen.left_out)
            ),
        }
        for number, (label, point) in enumerate(zip(labels, curve.points, strict=True), start=1)
    ]
