"""Step 8: does the method suit the soil's gravel?"""

from contextlib import suppress

from proctorlab.errors import listed
from proctorlab.findings import Finding
from proctorlab.lab.methods import Method
from proctorlab.lab.oversize import Oversize
from proctorlab.lab.records import CompactionTest
from proctorlab.lab.review.subject import Outcome, Subject

_ZONE_X_ON_20_MM_PCT = 30.0


def check_method(subject: Subject) -> Outcome:
    method, oversize = subject.test.method, subject.test.soil.oversize
    if too_coarse := _in_zone_x(subject.test):
        return [too_coarse]
    if method is None or oversize is None:
        missing = ["the method"] * (method is None) + ["the oversize"] * (oversize is None)
        return f"needs {listed(missing)}"
    if method.most_retained_pct is None:
        return "needs a method and mould that have a gravel limit"
    sieve = oversize.sieve_mm or method.sieve_mm
    share, basis = _share(subject, method, oversize)
    within = share <= method.most_retained_pct
    # A small share on a coarser sieve proves nothing, nor does a large one on a finer.
    if (oversize.is_coarser_than if within else oversize.was_in_the_mould)(method.sieve_mm):
        return f"needs the share retained on {method.sieve_mm:g} mm"
    if within:
        return []
    sure = "gravel" not in method.unconfirmed
    message = (
        f"{share:.3g} %{basis} is retained{f' on {sieve:g} mm' if sieve else ''}; "
        f"{method.name} is meant for at most {method.most_retained_pct:g} %"
        f"{'' if sure else ' (a limit not confirmed against the standard)'}. Use a method with a "
        "larger mould and sieve, or a test fill."
    )
    serious = sure or not oversize.within_limit
    return [Finding("wrong-method", subject.grade(serious), message)]


def _share(subject: Subject, method: Method, oversize: Oversize) -> tuple[float, str]:
    """AS 1289.5.4.3 counts the stones on 37.5 mm by wet mass, here with the fines at optimum."""
    dry = oversize.retained_pct
    if not (method.key.startswith("as-") and method.sieve_mm == 37.5 and subject.peak):
        return dry, ""
    stones = dry * (100 + oversize.used_water_pct)
    fines = (100 - dry) * (100 + subject.peak.optimum_water_content_pct)
    return 100 * stones / (stones + fines), " of the wet mass"


def _on_20_mm(test: CompactionTest) -> float:
    oversize = test.soil.oversize
    if oversize and oversize.sieve_mm in (19, 20):
        return oversize.retained_pct
    with suppress(ValueError):
        return float((test.detail("retained_20mm") or test.detail("CMPG_200")).strip("> %") or 0)
    return 0


def _in_zone_x(test: CompactionTest) -> Finding | None:
    """BS 1377 has no test for so coarse a soil, whichever the mould."""
    method, zone = test.method, test.detail("CMPG_ZONE")
    if zone.casefold().removeprefix("grading").strip().removeprefix("zone").strip() == "x":
        cause = "The laboratory puts the soil in grading zone X"
    elif (
        method
        and method.key.startswith("bs-")
        and (share := _on_20_mm(test)) > _ZONE_X_ON_20_MM_PCT
        # The user's own limit replaces ours.
        and (method.most_retained_pct or 0) < share <= 100
    ):
        cause = (
            f"{share:.3g} % is retained on 20 mm; over {_ZONE_X_ON_20_MM_PCT:g} % (a limit not "
            "confirmed against the standard) is grading zone X"
        )
    else:
        return None
    message = f"{cause}, which is too coarse for the test to stand for the soil. Use a test fill."
    return Finding("wrong-method", "warning", message)
