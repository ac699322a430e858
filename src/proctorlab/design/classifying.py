"""The calculator that classifies a soil."""

from typing import Annotated

from proctorlab.design import usual
from proctorlab.design.calculator import calculator
from proctorlab.design.inputs import Input
from proctorlab.design.usual import Usual
from proctorlab.design.working import Calculation, Work
from proctorlab.errors import InputError
from proctorlab.findings import Finding
from proctorlab.sample.groups import Known, aashto_of, uscs_of
from proctorlab.sample.plasticity import plasticity_of
from proctorlab.sample.records import Sample


def _share(title: str) -> Input:
    return Input("", title, 0, 100, usual.SHARE)


def _gravel(fines: float, gravel: float | None, sand: float | None) -> float | None:
    total = fines + (gravel or 0) + (sand or 0)
    if total > 100 + 1e-9 + (gravel is not None is not sand) or (
        None not in (gravel, sand) and total < 99
    ):
        raise InputError(f"The fractions add up to {total:g} %. Check them.", field="fines_pct")
    return max(100 - total, 0) if gravel is None and sand is not None else gravel


@calculator(
    "classify",
    "Classify a soil",
    "Estimates",
    source="ASTM D2487, after NAVFAC DM 7.1; AASHTO M 145. Neither standard's own text was checked",
    example="--gravel 8 --fines 55 --ll 40 --pl 15",
    results={"group_index": Usual(0, 120)},
)
def classify_soil(
    *,
    fines_pct: Annotated[float, _share("fines, passing 0.075 mm (No. 200)")],
    gravel_pct: Annotated[float | None, _share("gravel, retained on 4.75 mm (No. 4)")] = None,
    sand_pct: Annotated[float | None, _share("or the sand")] = None,
    ll: Annotated[float | None, Input("LL", "liquid limit", 5, 1500, Usual(15, 150))] = None,
    pl: Annotated[float | None, Input("PL", "plastic limit", 5, 1500, Usual(8, 70))] = None,
    pi: Annotated[
        float | None, Input("PI", "or the plasticity index", 0, 1500, Usual(0, 100))
    ] = None,
    non_plastic: Annotated[bool, Input("", "the fines are not plastic")] = False,
    cu: Annotated[
        float | None, Input("Cu", "coefficient of uniformity", 1, 1e6, Usual(1, 1000))
    ] = None,
    cc: Annotated[
        float | None, Input("Cc", "coefficient of curvature", usual=Usual(0.05, 30))
    ] = None,
    passing_no10_pct: Annotated[float | None, _share("passing 2 mm (No. 10)")] = None,
    passing_no40_pct: Annotated[float | None, _share("passing 0.425 mm (No. 40)")] = None,
    dried_ll: Annotated[
        float | None, Input("", "liquid limit after oven drying", 5, 1500, Usual(10, 150))
    ] = None,
) -> Calculation:
    """The USCS and AASHTO groups of a soil, with the reasons.

    Percentages are of what passes 75 mm. What the figures cannot decide is left blank.
    """
    gravel = _gravel(fines_pct, gravel_pct, sand_pct)
    passing = (fines_pct, passing_no40_pct, passing_no10_pct, 100 - (gravel or 0) + 1e-9)
    if (given := [own for own in passing if own is not None]) != sorted(given):
        raise InputError("More cannot pass a sieve than passes a coarser one.", field="fines_pct")
    if pi is not None and ll is not None and pi >= ll:
        raise InputError("The plasticity index must be under the liquid limit.", field="pi")
    # D30 lies between D10 and D60.
    if cu and cc and not 0.99 / cu <= cc <= 1.01 * cu:
        raise InputError("Cc must lie between 1/Cu and Cu. Were the two swapped?", field="cc")
    work, found = Work(), list[Finding]()
    if dried_ll and ll and dried_ll > 1.1 * ll:
        work.warn(
            "out-of-range", "Oven drying does not raise a liquid limit. Were the two swapped?"
        )
    sample = Sample(liquid_limit=ll, plastic_limit=pl, plasticity_index=pi, non_plastic=non_plastic)
    limits = plasticity_of(sample, found)
    for fault in (
        own for own in found if own.severity == "invalid" or own.code == "differs-from-sheet"
    ):
        raise InputError(fault.message.replace("The sheet gives", "You give"), field="pl")
    known = Known(
        fines_pct,
        gravel,
        cu,
        cc,
        limits.liquid_limit,
        limits.plasticity_index,
        passing_no10_pct,
        passing_no40_pct,
        dried_ll,
    )
    uscs, aashto = uscs_of(known), aashto_of(known)
    for key, title, text in (
        ("uscs", "USCS group", uscs.symbol),
        ("uscs_name", "Its name", uscs.name),
        ("uscs_reasons", "Why, for USCS", " ".join(uscs.reasons) or None),
        ("aashto", "AASHTO group", aashto.symbol),
        ("group_index", "Group index", aashto.group_index),
        ("aashto_reasons", "Why, for AASHTO", " ".join(aashto.reasons) or None),
    ):
        work.say(key, title, text)
    work.report([*found, *uscs.doubts("USCS"), *aashto.doubts("AASHTO")])
    return work.done()
