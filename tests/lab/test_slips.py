"""Slips planted in a made-up worksheet, and the range of the optimum."""

import random
from dataclasses import replace

import pytest
from pytest import approx
from support import PCF, curve_of, finding, run_json

from proctorlab.lab import (
    CompactionTest,
    Peak,
    Soil,
    Specimen,
    Tin,
    analyse,
    compare_efforts,
    one_point,
)

# In a litre mould of 4200 g. The last two are 92 and 94 % saturated.
WATERS, MASSES = [10, 12, 14, 16, 18], [6091, 6192, 6286, 6295, 6271]
TARES = [21.3, 34.8, 27.5, 22.9, 41.6]


def worksheet(**changes):
    specimens = []
    for number, (water, mass, tare) in enumerate(zip(WATERS, MASSES, TARES, strict=True), start=1):
        readings = {
            "tare_g": tare,
            "wet_g": round(tare + 150 + 1.5 * water, 1),
            "dry_g": tare + 150,
        }
        own = changes.get(f"point{number}", {})
        tin = Tin(**{name: own.get(name, value) for name, value in readings.items()})
        weighed = {"mass_g": own.get("mass_g", mass), "mould_g": own.get("mould_g", 4200)}
        specimens.append(Specimen(label=str(number), tins=(tin,), volume_cm3=1000, **weighed))
    return CompactionTest(specimens=tuple(specimens), soil=Soil(gs=2.65))


def blamed(curve):
    return {label for own in curve.findings for label in own.points}


def said(curve):
    return " ".join(own.message for own in curve.findings if own.points)


def test_the_sound_worksheet_is_left_alone():
    curve = analyse(worksheet())
    assert curve.status == "ok" and not blamed(curve)


@pytest.mark.parametrize(
    ("point", "slip", "words"),
    [
        ("3", {"mass_g": 6826}, "6826 g, may be 6286 g (two digits swapped)"),
        ("3", {"mass_g": 6186}, "6186 g, may be 6286 g (100 g out)"),
        ("2", {"mass_g": 6292}, "6292 g, may be 6192 g"),
        ("3", {"wet_g": 208.5}, "198.5 g"),
        ("3", {"dry_g": 187.5}, "177.5 g"),
        ("3", {"mould_g": 4350}, "mould's mass, 4350 g, may be 4200 g"),
    ],
)
def test_a_slip_is_found_and_nothing_is_altered(point, slip, words):
    test = worksheet(**{f"point{point}": slip})
    curve = analyse(test)
    assert curve.status != "ok" and blamed(curve) == {point} and words in said(curve)
    assert curve.test.specimens == test.specimens


def test_two_tins_swapped():
    first, second, third, fourth, fifth = (test := worksheet()).specimens
    swapped = replace(second, tins=fourth.tins), third, replace(fourth, tins=second.tins)
    curve = analyse(replace(test, specimens=(first, *swapped, fifth)))
    assert "swapped" in said(curve) and blamed(curve) == {"2", "4"}


def test_a_slip_is_told_in_the_unit_that_was_typed():
    rows = zip(WATERS, (13.43, 13.65, 13.68, 13.88, 13.83), strict=True)  # The third is 13.86.
    text = "w (%),Mold + soil (lb)\n" + "\n".join(f"{water},{mass}" for water, mass in rows)
    flags = ("--mould-mass", "9.26 lb", "--mould-volume", "1000 cm3", "--gs", "2.65")
    [curve] = run_json("curve", "-", *flags, stdin=text)["curves"]
    [slip] = [own for own in curve["findings"] if own.get("points")]
    assert slip["points"] == ["3"] and "13.68 lb, may be 13.86 lb" in slip["message"]


def test_the_order_of_points_changes_no_blame():
    test, chance = worksheet(point3={"mass_g": 6186}), random.Random(1)
    for _ in range(4):
        shuffled = tuple(chance.sample(test.specimens, 5))
        assert said(analyse(replace(test, specimens=shuffled))) == said(analyse(test))


def test_made_up_sound_curves_are_not_accused():
    chance = random.Random(2)
    for _ in range(150):
        omc, count = chance.uniform(9, 22), chance.choice((4, 5, 6))
        mdd, bend = 2.7 / (1 + 2.7 * omc / 80), chance.uniform(0.003, 0.007)
        waters = [omc + 2 * at - count + 1 + chance.uniform(-0.5, 0.5) for at in range(count)]
        dry = [mdd - bend * (water - omc) ** 2 + chance.gauss(0, 0.004) for water in waters]
        assert not finding(curve_of(waters, dry, gs=2.7), "slip")


def test_the_range_of_a_parabola():
    # 0.005 = 0.00125 × 2², so it reaches 2 points on each side.
    waters = [9, 12, 15, 18, 21]
    curve = curve_of(waters, [1.75 - 0.00125 * (w - 15) ** 2 for w in waters], fit="parabola")
    assert curve.optimum_range_pct == approx((13, 17), abs=0.002)
    assert curve_of([8, 10, 12, 14], [1.6, 1.65, 1.7, 1.72]).optimum_range_pct is None


def test_the_range_takes_in_both_of_two_equal_humps():
    dry, wet = curve_of([8, 10, 12, 14, 16], [1.7, 1.8, 1.791, 1.799, 1.7]).optimum_range_pct
    assert dry < 10 and wet > 14


@pytest.mark.parametrize(("optimum", "severity"), [(17.0, "note"), (17.2, "warning")])
def test_a_fair_reading_of_a_flat_top_is_spared(optimum, severity):
    waters = [9, 12, 15, 18, 21]
    theirs = Peak(max_dry_density_Mg_m3=1.75, optimum_water_content_pct=optimum)
    dry = [1.75 - 0.00125 * (w - 15) ** 2 for w in waters]
    curve = analyse(replace(curve_of(waters, dry, fit="parabola").test, reported=theirs))
    assert finding(curve, "differs-from-reported").severity == severity


SAND = {"method": "d698-a", "uscs": "SP-SM"}


def test_a_false_dry_peak_and_a_repeat_that_differs():
    dry = curve_of([3, 5, 7, 9, 11], [1.72, 1.75, 1.77, 1.75, 1.72], **SAND)
    wet = curve_of([10, 12, 14, 16, 18], [1.72, 1.76, 1.78, 1.76, 1.72], **SAND)
    alike = curve_of([11, 13, 15, 17, 19], [1.70, 1.74, 1.76, 1.74, 1.70], **SAND)
    assert finding(dry, "false-peak") and not finding(wet, "false-peak")
    for curve in compare_efforts([dry, wet]):
        assert "by 7.0 points" in finding(curve, "curves-disagree").message
    assert not any(finding(own, "curves-disagree") for own in compare_efforts([wet, alike]))


CLAY = ([13, 15, 17, 19, 21], [98, 102, 104, 102, 98], "pcf")


@pytest.mark.parametrize(
    ("water", "pcf", "code"),
    [(15, 100.1, ""), (15, 99.9, "off-the-curve"), (13, 98, "one-point-range")],
)
def test_one_point_against_one_curve(water, pcf, code):
    found = one_point(
        family=[curve_of(*CLAY)], water_content_pct=water, dry_density_Mg_m3=pcf * PCF
    )
    if code:
        assert found.peak is None and finding(found, code)
    else:
        assert found.peak.max_dry_density_Mg_m3 == approx(104 * PCF)
        assert found.above_nearest_Mg_m3 == approx(-1.9 * PCF)


def test_a_family_names_its_nearest_and_is_of_one_method():
    def member(name, shift, method):
        curve = curve_of(
            [w - shift for w in CLAY[0]], [d + 3 * shift for d in CLAY[1]], "pcf", method=method
        )
        return analyse(replace(curve.test, id=name))

    family = [member("A", 0, "t99-a"), member("B", 2, "t99-a"), member("C", 4, "t99-d")]
    found = one_point(family=family, water_content_pct=13, dry_density_Mg_m3=108.5 * PCF)
    assert found.nearest == "B" and finding(found, "mixed-methods").severity == "warning"
