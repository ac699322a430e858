"""Published field tests, recomputed, and situations that practitioners report."""

import pytest
from support import KN, PCF, curve_of, finding, published, said

from proctorlab import phase
from proctorlab.field import FieldTest, Readings, Reference, Zone, judge
from proctorlab.lab import CompactionTest, Oversize, Soil, Specimen, analyse, method_named

REFERENCE = Reference(
    max_dry_density_Mg_m3=112 * PCF, optimum_water_content_pct=15, soil=Soil(gs=2.7)
)
ZONE = Zone(min_compaction_pct=95, water_from_pct=-3, water_to_pct=3)
DENSITY_ONLY = Zone(min_compaction_pct=95)


def judged(readings, reference=REFERENCE, zone=DENSITY_ONLY, units="Mg/m³", **test):
    tests = [FieldTest(id="1", readings=Readings(**readings), **test)]
    return judge(tests, references=[reference], specification=zone, units=units).results[0]


def in_pcf(dry, water, **more):
    return judged({"dry_density_Mg_m3": dry * PCF, "water_pct": water}, **({"zone": ZONE} | more))


def peak(mdd, omc=None, **more):
    return Reference(max_dry_density_Mg_m3=mdd, optimum_water_content_pct=omc, **more)


def sand_cone(used, cone, sand, soil, water):
    return {
        "sand_used_g": used,
        "cone_sand_g": cone,
        "sand_density_Mg_m3": sand,
        "soil_g": soil,
        "water_pct": water,
    }


def test_sand_cone_with_a_small_hole():
    result = judged(sand_cone(867, 319, 98 * PCF, 747, 13.7), peak(118.5 * PCF))
    dry = result.state.dry_density_Mg_m3 / PCF
    assert (phase.bulk_density(dry, 13.7), dry, result.state.relative_compaction_pct) == published(
        (133.6, 117.5, 99.1)
    )
    assert "349 cm³" in finding(result, "small-hole").message
    assert (result.verdict, result.method) == ("pass", "sand-cone")


CALIBRATION = {
    "calibration_full_g": 7000,
    "calibration_after_cone_g": 6550,
    "calibration_after_can_g": 4400,
    "can_volume_cm3": 1178,
}
CUTTER = {
    "cutter_diameter_m": 0.1,
    "cutter_height_m": 0.125,
    "cutter_g": 1050,
    "cutter_and_soil_g": 2980,
    "water_pct": 14,
}
DAS = {
    "sand_before_g": 7590,
    "sand_after_g": 4780,
    "cone_sand_g": 545,
    "sand_density_Mg_m3": 1.57,
    "soil_g": 3007,
    "water_pct": 10.2,
}


@pytest.mark.parametrize(
    ("readings", "method", "dry"),
    [
        (sand_cone(845, 323, 100 * PCF, 648, 16), "sand-cone", 107.0 * PCF),
        (DAS, "sand-cone", 18.55 * KN),
        (
            CALIBRATION
            | {"sand_before_g": 7000, "sand_after_g": 4750, "soil_g": 2450, "water_pct": 12},
            "sand-replacement",
            1.754,
        ),
        (CUTTER, "core-cutter", 1.724),
        (
            {
                "balloon_first_cm3": 2400,
                "balloon_second_cm3": 1150,
                "soil_g": 2500,
                "water_pct": 10,
            },
            "balloon",
            1.818,
        ),
        ({"bulk_density_Mg_m3": 2.0, "water_density_Mg_m3": 0.25}, "nuclear", 1.75),
        ({"bulk_density_Mg_m3": 2.0, "carbide_pct": 15}, None, 1.70),
        ({"bulk_density_Mg_m3": 2.0, "tin_g": 20, "tin_wet_g": 145, "tin_dry_g": 120}, None, 1.60),
        ({"bulk_density_Mg_m3": 2.016, "water_pct": 14, "gauge_k": -17.5}, "nuclear", 1.80),
        (
            {"dry_density_Mg_m3": 1.75, "water_pct": 14, "water_offset_pct": -2},
            "nuclear",
            1.75 * 1.14 / 1.12,
        ),
    ],
)
def test_reduction(readings, method, dry):
    result = judged(readings)
    assert (result.method, result.state.dry_density_Mg_m3) == (method, pytest.approx(dry, rel=6e-4))


def test_relative_compaction():
    assert in_pcf(
        107.1, 16, reference=peak(112.6 * PCF, 15.5)
    ).state.relative_compaction_pct == published(95.1)
    laboratory = peak(phase.dry_density_at_void_ratio(0.607, 2.7))
    assert judged(
        {"bulk_density_Mg_m3": 1.738, "water_pct": 10.2}, laboratory
    ).state.relative_compaction_pct == published(93.9)


def test_oven_overrides_the_gauge():
    readings = {
        "bulk_density_Mg_m3": 121.6 * PCF,
        "second_bulk_density_Mg_m3": 123.4 * PCF,
        "water_pct": 14.8,
        "oven_water_pct": 15.9,
    }
    assert judged(readings).state.dry_density_Mg_m3 / PCF == pytest.approx(105.7, abs=0.05)
    lenient = Zone(min_compaction_pct=95, gauge_water_tolerance_pct=1.5)
    assert judged(readings, zone=lenient).state.water_content_pct == 14.8


def test_needle_against_its_calibration():
    rows = [(10, 1.7, 9000), (12, 1.8, 7000), (14, 1.85, 4000), (16, 1.8, 2000), (18, 1.7, 900)]
    specimens = tuple(
        Specimen(water_content_pct=w, dry_density_Mg_m3=d, needle_kPa=r) for w, d, r in rows
    )
    curve = analyse(CompactionTest(specimens=specimens))
    # 300 N on 100 mm² is 3000 kPa, half way from 14 to 16 %.
    result = judged({"needle_force_g": 300_000 / 9.80665, "needle_area_m2": 1e-4}, curve)
    assert result.state.water_content_pct == pytest.approx(15)
    assert 1.8 < result.state.dry_density_Mg_m3 < 1.85 and finding(result, "needle-estimate")
    assert "outside the calibration" in said(judged({"needle_kPa": 12000}, curve))


def verdicts(result):
    return result.density_verdict, result.water_verdict, result.verdict


def test_dense_but_dry():
    result = in_pcf(107.2, 7.0)
    assert verdicts(result) == ("pass", "fail", "fail")
    # 1717 kg/m³ × 8 % is 137 litres; 107.2 × 27 × 8 % is 231.6 lb, at 8.345 lb a gallon.
    assert "Add 137 litres per m³" in result.next_step and "rework" in result.next_step
    assert "27.7 US gal per yd³" in in_pcf(107.2, 7.0, units="pcf").next_step


def test_impossible_is_never_a_pass():
    result = in_pcf(112.0, 29.0)
    assert (
        result.verdict == "fail"
        and "by oven, and Gs" in finding(result, "beyond-saturation").message
    )
    assert verdicts(in_pcf(112.0, 29.0, zone=DENSITY_ONLY)) == ("undecided", None, "undecided")


def test_another_soil():
    result = in_pcf(121.0, 12.5)
    assert result.verdict == "pass" and "108 %" in finding(result, "suspect-curve").message


def test_too_wet_to_roll():
    result = in_pcf(104.0, 21.5)
    assert verdicts(result) == ("fail", "fail", "fail")
    assert "94 % saturated" in result.next_step and "will not help" in result.next_step
    assert "3.5 points" in result.next_step


def test_just_short():
    result = in_pcf(104.0, 14.5)
    assert verdicts(result) == ("fail", "pass", "fail") and "Roll again" in result.next_step


def test_exactly_at_the_limit():
    assert judged({"dry_density_Mg_m3": 15.77 * KN}, peak(16.6 * KN)).verdict == "pass"
    assert [in_pcf(108, water).water_verdict for water in (11.9, 12.0, 18.0, 18.1)] == [
        "fail",
        "pass",
        "pass",
        "fail",
    ]


@pytest.mark.parametrize(
    ("compaction", "step", "verdict"),
    [
        (94.96, 0.1, "pass"),
        (94.6, 0.1, "fail"),
        (94.96, 1, "pass"),
        (94.6, 1, "pass"),
        (94.5, 1, "fail"),
        (94.95, 0.1, "pass"),
    ],
)
def test_rounding(compaction, step, verdict):
    zone = Zone(min_compaction_pct=95, rounding=step)
    assert judged({"dry_density_Mg_m3": compaction / 50}, peak(2.0), zone).verdict == verdict


def test_wrong_effort_gives_no_verdict():
    zone = Zone(min_compaction_pct=95, effort=method_named("d1557"))
    for dry in (100, 110):
        result = in_pcf(
            dry, 15, zone=zone, reference=peak(112 * PCF, 15, method=method_named("d698"))
        )
        assert (result.verdict, result.state.relative_compaction_pct) == ("undecided", None)
        assert "D1557" in result.next_step and "D698" in result.next_step


def test_an_invalid_curve_judges_nothing():
    impossible = curve_of([12, 14, 16, 18, 20], [18.5, 19.6, 20.1, 19.8, 19.0], "kN/m³", gs=2.7)
    assert in_pcf(110, 12, reference=impossible).verdict == "undecided"


@pytest.mark.parametrize(
    ("basis", "fraction", "compaction"),
    [("whole", "whole soil", 97.7), ("fine", "fine fraction", 97.1)],
)
def test_oversize(basis, fraction, compaction):
    stones = Oversize(retained_pct=27, gs=2.697, water_content_pct=2.1)
    zone = Zone(min_compaction_pct=95, oversize_basis=basis)
    state = judged(
        {"dry_density_Mg_m3": 2.0, "water_pct": 10}, peak(1.88, 13.2), zone, oversize=stones
    ).state
    assert (state.fraction, round(state.relative_compaction_pct, 1)) == (fraction, compaction)


def test_too_much_oversize_is_undecided():
    assert in_pcf(125, 8, oversize=Oversize(retained_pct=45)).verdict == "undecided"


def test_relative_density_and_air_voids():
    # e 0.50 between 0.75 and 0.35 is Dr 62.5 %; air voids are 1 − 1.8 (1/2.7 + 0.1) = 15.3 %.
    sand = peak(2.7 / 1.35, min_dry_density_Mg_m3=2.7 / 1.75)
    readings = {"dry_density_Mg_m3": 1.8, "water_pct": 10}
    assert [
        judged(readings, sand, Zone(min_relative_density_pct=d)).verdict for d in (62.5, 63)
    ] == ["pass", "fail"]
    assert [judged(readings, sand, Zone(max_air_voids_pct=a)).verdict for a in (15.3, 15)] == [
        "pass",
        "fail",
    ]
    assert judged(readings, peak(2.0), Zone(min_relative_density_pct=60)).verdict == "undecided"


def test_a_missing_water_content_cannot_pass_a_water_limit():
    assert verdicts(judged({"dry_density_Mg_m3": 1.75}, zone=ZONE))[1:] == (
        "undecided",
        "undecided",
    )


@pytest.mark.parametrize(
    ("readings", "plant", "verdict", "advice"),
    [
        ({"passes": 6, "lift_thickness_m": 0.2}, "Sheepsfoot roller", "pass", ""),
        ({"passes": 4, "lift_thickness_m": 0.2}, "sheepsfoot", "fail", "2 more"),
        ({"passes": 6, "lift_thickness_m": 0.3}, "sheepsfoot", "fail", "200 mm"),
        ({"passes": 6, "lift_thickness_m": 0.2}, "plate", "fail", "sheepsfoot"),
        ({"passes": 6}, "sheepsfoot", "undecided", "lift thickness"),
    ],
)
def test_method_specification(readings, plant, verdict, advice):
    result = judged(
        readings, zone=Zone(plant="sheepsfoot", max_lift_m=0.2, min_passes=6), plant=plant
    )
    assert result.verdict == verdict and advice in result.next_step


def test_a_method_that_does_not_suit_the_soil():
    assert finding(judged(CUTTER, peak(1.8, soil=Soil(uscs="GW"))), "unsuited-method")
    assert not finding(judged(CUTTER, peak(1.8, soil=Soil(uscs="CL"))), "unsuited-method")
