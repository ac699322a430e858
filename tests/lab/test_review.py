"""The peaks and wet-side points are the review problems of USDA SCS Module 5 Part E."""

import pytest
from support import PCF, curve_of, finding, points, published

from proctorlab import phase, soils
from proctorlab.lab import Oversize, Peak, compare_efforts
from proctorlab.lab.estimates import CORRELATIONS

WATERS = [12, 14, 16, 18, 20]
GOOD = [1.66, 1.73, 1.77, 1.73, 1.67]


def scs_problem(peak, wettest, **soil):
    """A curve that is symmetrical about the given peak and ends at the given point."""
    reach, fall = wettest[1] - peak[1], peak[0] - wettest[0]
    steps = (-1, -0.5, 0, 0.5, 1)
    return curve_of(
        [peak[1] + reach * s for s in steps], [peak[0] - fall * s * s for s in steps], "pcf", **soil
    )


def severity(curve, code):
    return (found := finding(curve, code)) and found.severity


def test_water_content_at_saturation():
    waters = [phase.water_at_saturation(pcf * PCF, 2.72) for pcf in (80, 85, 90, 95)]
    assert waters == points([41.3, 36.7, 32.6, 28.9])


def test_low_optimum_and_wet_side_not_parallel():
    curve = scs_problem((94.5, 22.5), (85.0, 26.0), uscs="MH", gs=2.80)
    assert (curve.saturation_at_optimum_pct, curve.points[-1].saturation_pct) == points(
        (74.2, 69.0)
    )
    assert finding(curve, "optimum-saturation")
    assert "not parallel" in finding(curve, "wet-side").message
    assert curve.status == "warning"


def test_gs_alone_is_not_the_cause():
    curve = scs_problem((105.0, 15.5), (97.0, 22.0), uscs="CL", gs=2.77)
    assert (curve.saturation_at_optimum_pct, curve.points[-1].saturation_pct) == points(
        (66.4, 77.9)
    )
    assert severity(curve, "optimum-saturation") == "warning"
    assert "only 73.8 %, so Gs alone is not" in finding(curve, "optimum-saturation").message
    assert "only 85.0 %, so Gs alone is not" in finding(curve, "wet-side").message


def test_much_denser_than_the_estimate():
    curve = scs_problem(
        (111.0, 17.0), (103.5, 22.0), uscs="CL", gs=2.72, liquid_limit=42, plasticity_index=21
    )
    assert (curve.saturation_at_optimum_pct, curve.points[-1].saturation_pct) == points(
        (87.4, 93.5)
    )
    assert not finding(curve, "optimum-saturation") and not finding(curve, "wet-side")
    message = finding(curve, "differs-from-estimate").message
    assert "102.2 pcf at 20.4 %" in message and "denser" in message


def test_both_lower_than_the_estimate():
    curve = scs_problem(
        (103.0, 15.0), (99.0, 17.6), uscs="CL", gs=2.69, liquid_limit=32, plasticity_index=14
    )
    assert (curve.saturation_at_optimum_pct, curve.points[-1].saturation_pct) == points(
        (64.1, 68.1)
    )
    found = finding(curve, "differs-from-estimate")
    assert "108.3 pcf at 17.6 %" in found.message and "Both are lower" in found.message
    assert found.severity == "warning"


@pytest.mark.parametrize(
    ("effort", "mdd", "omc"), [("standard", 78.1, 31.5), ("modified", 104.1, 18.7)]
)
def test_estimates(effort, mdd, omc):
    assert CORRELATIONS[effort].estimate(82, 50) == published((mdd * PCF, omc))


def test_which_soils_have_this_peak():
    assert soils.groups_holding(soils.USCS, 104.8 * PCF, 20.7) == ["ML", "CL"]
    assert soils.groups_holding(soils.AASHTO, 104.8 * PCF, 20.7) == ["A-6", "A-7-6"]


def test_a_good_test_passes_all_eight_steps():
    curve = curve_of(
        WATERS,
        GOOD,
        gs=2.7,
        uscs="CL",
        method="d698-a",
        oversize=Oversize(retained_pct=0),
        rules="scs",
    )
    assert [step.result for step in curve.steps] == ["passed"] * 8
    assert curve.findings == ()


def test_steps_not_checked_say_what_they_need():
    remarks = {
        s.number: s.remark for s in curve_of(WATERS, GOOD).steps if s.result == "not checked"
    }
    assert list(remarks) == [4, 5, 7, 8]
    assert "Gs" in remarks[4] and "LL and PI" in remarks[7] and "oversize" in remarks[8]


@pytest.mark.parametrize(
    ("waters", "rules", "expected", "advice"),
    [
        ([11.5, 14, 16, 18, 20], "general", "note", "12.8"),
        ([11.5, 14, 16, 18, 20], "scs", "warning", "12.8"),
        ([10, 12, 16, 18, 20], "general", "warning", "14.0"),
    ],
)
def test_gaps_are_graded(waters, rules, expected, advice):
    found = finding(curve_of(waters, GOOD, rules=rules), "wide-spacing")
    assert found.severity == expected and f"near {advice} %" in found.message


@pytest.mark.parametrize(
    ("soil", "expected"),
    [
        ({"gs": 2.48}, "invalid"),
        ({"gs": 2.48, "gs_assumed": True}, "warning"),
        ({"gs": 2.48, "gs_assumed": True, "rules": "scs"}, "invalid"),
    ],
)
def test_beyond_saturation_is_graded_by_how_gs_is_known(soil, expected):
    found = finding(curve_of(WATERS, GOOD, **soil), "beyond-saturation")
    # 1/(1/1.73 − 0.18) = 2.51
    assert found.severity == expected and "2.51" in found.message


def test_low_saturation_in_clean_sand_is_a_note():
    data = ([4, 6, 8, 10, 12], [1.66, 1.70, 1.73, 1.71, 1.68])
    assert severity(curve_of(*data, uscs="SP", gs=2.66), "optimum-saturation") == "note"
    assert severity(curve_of(*data, uscs="CL", gs=2.66), "optimum-saturation") == "warning"


def test_a_mistyped_weighing_is_named(read):
    # The third mass should be 6061.
    rows = "10,5850\n12,5963\n14,5861\n16,6140\n18,6151\n20,6124\n"
    [curve] = read("w (%),Mould + soil (g)\n" + rows, mould_mass="4212 g", mould_volume="944 cm3")
    found = finding(curve, "shape")
    assert found.severity == "warning"
    assert "point 3 " in found.message and "mould and soil (5861 g; about 60" in found.message


def test_a_spike_is_not_taken_calmly_for_the_peak():
    curve = curve_of([8, 10, 12, 14, 16], [1.70, 1.75, 1.93, 1.77, 1.73], gs=2.7)
    assert curve.status == "warning" and "point 3 " in finding(curve, "shape").message


def test_fits_that_disagree_are_reported():
    curve = curve_of([8, 10, 12, 12.2, 16, 18], [1.70, 1.76, 1.80, 1.83, 1.76, 1.70])
    assert "the spline fit gives" in finding(curve, "fits-disagree").message


def test_atypical_for_the_group_only_at_standard_effort():
    assert severity(curve_of(WATERS, GOOD, uscs="CH"), "atypical-for-soil") == "warning"
    assert not finding(curve_of(WATERS, GOOD, uscs="CH", method="d1557"), "atypical-for-soil")


@pytest.mark.parametrize(("method", "expected"), [("d698-a", "warning"), ("t99-a", None)])
def test_method_against_gravel(method, expected):
    curve = curve_of(WATERS, GOOD, method=method, oversize=Oversize(retained_pct=32, sieve_mm=4.75))
    assert severity(curve, "wrong-method") == expected


@pytest.mark.parametrize(
    ("count", "expected"), [(0, "invalid"), (1, "invalid"), (2, "invalid"), (3, "warning")]
)
def test_too_few_points(count, expected):
    assert (
        severity(curve_of(WATERS[1 : 1 + count], GOOD[1 : 1 + count]), "too-few-points") == expected
    )


def test_a_peak_set_by_hand_is_on_record():
    far = Peak(max_dry_density_Mg_m3=1.72, optimum_water_content_pct=16)
    curve = curve_of(WATERS, GOOD, hand_peak=far, hand_peak_reason="stone in point 3")
    assert curve.peak == far and curve.status == "warning"
    assert "stone in point 3" in finding(curve, "peak-by-hand").message


def test_more_effort_must_give_more_density():
    light = curve_of(WATERS, GOOD, method="d698", id="light")
    heavier = curve_of([w - 3 for w in WATERS], [d + 0.1 for d in GOOD], method="d1557")
    lighter = curve_of(WATERS, [d - 0.05 for d in GOOD], method="d1557")
    assert not any(finding(c, "effort-order") for c in compare_efforts([light, heavier]))
    assert "less density" in finding(compare_efforts([light, lighter])[1], "effort-order").message
