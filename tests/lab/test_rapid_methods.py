from dataclasses import replace

import pytest
from support import curve_of, finding

from proctorlab import InputError
from proctorlab.lab import Equipment, analyse, one_point


def member(omc, method="d698"):
    """A parabola whose peak is 82 % saturated at Gs 2.7."""
    mdd = 2.7 / (1 + 2.7 * omc / 82)
    steps = (-5, -3, -1.5, 0, 2, 4)
    return curve_of(
        [omc + s for s in steps], [mdd - 0.006 * s * s for s in steps], gs=2.7, method=method
    )


FAMILY = [member(omc) for omc in (12, 14, 18, 20)]
MDD_AT_16 = 2.7 / (1 + 2.7 * 16 / 82)


@pytest.mark.parametrize("short", [0.5, 1.5, 3])
def test_one_point_finds_a_missing_member_of_a_regular_family(short):
    estimate = one_point(
        family=FAMILY, water_content_pct=16 - short, dry_density_Mg_m3=MDD_AT_16 - 0.006 * short**2
    )
    assert estimate.peak.max_dry_density_Mg_m3 == pytest.approx(MDD_AT_16, abs=0.006)
    assert estimate.peak.optimum_water_content_pct == pytest.approx(16, abs=0.25)
    assert estimate.status == "ok" and estimate.density_error_Mg_m3 > 0


@pytest.mark.parametrize(
    ("water", "density", "word"), [(19, 1.715, "too wet"), (9, 1.5, "too dry")]
)
def test_a_specimen_outside_the_range_gives_no_peak(water, density, word):
    estimate = one_point(family=FAMILY, water_content_pct=water, dry_density_Mg_m3=density)
    assert estimate.peak is None and word in finding(estimate, "one-point-range").message


@pytest.mark.parametrize(
    ("family", "cause"),
    [([], "no valid curve"), ([*FAMILY, member(10, "d1557")], "one effort")],
)
def test_what_is_no_family(family, cause):
    with pytest.raises(InputError, match=cause):
        one_point(family=family, water_content_pct=14, dry_density_Mg_m3=1.74)


def test_one_curve_given_thrice_or_other_blows_make_no_family():
    specimen = {"water_content_pct": 14, "dry_density_Mg_m3": 1.74}
    assert one_point(family=FAMILY[:1] * 3, **specimen).of_one_curve
    heavier = analyse(replace(member(10, "d698-a").test, equipment=Equipment(blows=56)))
    with pytest.raises(InputError, match="one effort"):
        one_point(family=[member(12, "d698-a"), member(14, "d698-a"), heavier], **specimen)
