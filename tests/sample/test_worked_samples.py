"""Published examples, and arithmetic done by hand."""

import math
import random

import pytest
from pytest import approx
from support import finding

from proctorlab.sample.grading import Grading
from proctorlab.sample.records import Flask, Sample, Shot, Sieve, Trial
from proctorlab.sample.results import reduce
from proctorlab.sample.sieves import size_typed
from proctorlab.sample.solids import water_density


def reduced(**readings):
    return reduce(Sample(**readings))


def weighed(*pairs):
    return tuple(Sieve(size_mm=size, retained_g=mass) for size, mass in pairs)


def passing(*pairs):
    return tuple(Sieve(size_mm=size, passing_pct=share) for size, share in pairs)


def cups(*pairs):
    return tuple(Trial(blows=blows, water_pct=water) for blows, water in pairs)


def threads(*waters):
    return tuple(Trial(water_pct=water) for water in waters)


MASSES = ((19, 0), (4.75, 100), (2, 150), (0.425, 350), (0.075, 320))


def test_own_and_cumulative_masses_give_one_grading():
    totals = ((19, 0), (4.75, 100), (2, 250), (0.425, 600), (0.075, 920))
    for result in (
        reduced(sieves=weighed(*MASSES), dry_mass_g=1000, pan_g=80),
        reduced(sieves=weighed(*totals), dry_mass_g=1000, pan_g=1000, cumulative=True),
        reduced(sieves=weighed(*MASSES), dry_mass_g=1000, washed_mass_g=925, pan_g=5),
        reduced(sieves=weighed(*MASSES), moist_mass_g=1100, moist_water_pct=10),
    ):
        assert [share for _, share in result.grading.points] == approx([100, 90, 75, 40, 8])
        assert result.fractions == approx((0, 10, 82, 8)) and result.status == "ok"


def test_a_split_stands_for_all_that_passed_above_it():
    coarse = weighed((37.5, 0), (19, 2000), (4.75, 2000))
    fine = (Sieve(size_mm=2, retained_g=100, part_g=500), *weighed((0.075, 300)))
    result = reduced(sieves=(*coarse, *fine), dry_mass_g=10_000)
    # 60 % passes 4.75 mm; of the part, 80 % and 20 % pass.
    assert [share for _, share in result.grading.points] == approx([100, 80, 60, 48, 12])


@pytest.mark.parametrize(
    ("readings", "severity"),
    [
        ({"dry_mass_g": 1000, "washed_mass_g": 950, "pan_g": 5}, "warning"),
        ({"dry_mass_g": 1000, "washed_mass_g": 990, "pan_g": 5}, "invalid"),
        ({"dry_mass_g": 800}, "invalid"),
        ({"pan_g": 5}, "warning"),
        ({"washed_mass_g": 925, "pan_g": 5}, "invalid"),
    ],
)
def test_mass_that_is_lost_or_gained(readings, severity):
    result = reduced(sieves=weighed(*MASSES), **readings)
    assert finding(result, "sieve-mass").severity == severity
    assert (result.grading is None) == (severity == "invalid")


def test_d_values_lie_on_a_log_scale_and_are_never_extrapolated():
    grading = Grading(((10, 100), (1, 50), (0.1, 20)))
    assert grading.size_at(75) == approx(math.sqrt(10))
    assert grading.size_at(30) == approx(0.1 * 10 ** (1 / 3))
    assert grading.size_at(10) is grading.cu is grading.passing(0.075) is None
    even = Grading(((100, 100), (0.001, 0)))
    assert (even.cu, even.cc) == approx((10**2.5, 10**-0.5))


def test_british_fines_pass_63_microns():
    result = reduced(sieves=passing((63, 100), (5, 80), (2, 70), (0.15, 40), (0.063, 30)))
    assert result.fractions == approx((0, 30, 40, 30))
    assert result.known.fines == approx(30 + 10 * math.log(75 / 63) / math.log(150 / 63), abs=0.05)


def test_percentages_retained_are_not_taken_for_passing():
    result = reduced(sieves=passing((19, 0), (4.75, 10), (0.425, 60), (0.075, 92)))
    assert result.status == "invalid" and result.fractions.fines is None


@pytest.mark.parametrize(
    ("name", "mm"),
    [("No. 4", 4.75), ("#200", 0.075), ('3/4"', 19), ("1½ in", 37.5), ("425 µm", 0.425), ("2", 2)],
)
def test_sieves_by_name(name, mm):
    assert size_typed(name) == approx(mm)


def test_the_diggs_example_of_the_cup():
    """Its laboratory reported 25, from a line on a plain scale. On the log scale it is 24.49."""
    trials = cups((16, 35.2), (22, 28.6), (27, 23.1), (32, 17.4))
    limits = reduced(liquid=trials, plastic=threads(11.9, 11.7, 11.4)).plasticity
    assert limits.unrounded_liquid_limit == approx(24.49, abs=0.005)
    assert limits[:3] == (24, 12, 12)


def test_one_cup_trial():
    limits = reduced(liquid=cups((20, 42))).plasticity
    assert limits.unrounded_liquid_limit == approx(42 * 0.973, abs=0.03)  # D4318's table has 0.973.
    assert reduced(liquid=cups((10, 42))).status == "invalid"


def test_limits_are_rounded_before_they_are_subtracted():
    assert reduced(liquid_limit=30.6, plastic_limit=19.4).plasticity.plasticity_index == 12


def test_the_cone_is_read_at_20_mm():
    trials = [Trial(cone_mm=mm, second_cone_mm=mm + 0.4, water_pct=2 * mm) for mm in (15, 18, 24)]
    result = reduced(liquid=tuple(trials))
    assert result.plasticity.unrounded_liquid_limit == approx(39.6) and result.status == "ok"
    apart = Trial(cone_mm=21, second_cone_mm=21.6, water_pct=42.2)
    assert "too far apart" in finding(reduced(liquid=(*trials, apart)), "limit-trials").message


def test_limits_that_cannot_be_are_doubted():
    assert finding(reduced(liquid_limit=30, plastic_limit=8), "above-u-line")
    assert reduced(liquid=cups((15, 30), (25, 33), (35, 36))).status == "invalid"
    assert reduced(liquid_limit=22, plastic_limit=23).plasticity.is_non_plastic


def test_a_courses_example_of_the_flask():
    flask = Flask(soil_g=73.56, flask_g=77.12, volume_cm3=250, with_both_g=373.18)
    assert round(reduced(flasks=(flask,)).gs, 2) == 2.67


def test_gs_is_corrected_to_20_degrees():
    assert [water_density(t) for t in (20, 30)] == approx([0.99821, 0.99565], abs=1e-5)
    flask = Flask(soil_g=54, with_water_g=340, with_both_g=374, temperature_C=30)
    assert reduced(flasks=(flask,)).gs == approx(2.7 * 0.99744, abs=1e-4)


def test_oversize_from_its_weighings():
    stones = reduced(
        oversize_wet_g=2040,
        oversize_water_pct=2,
        undersize_wet_g=8800,
        undersize_water_pct=10,
        stones_dry_g=2000,
        stones_ssd_g=2030,
        stones_submerged_g=1280,
    ).stones
    assert stones == approx((20, 2, 2000 / 750, 1.5))


def test_index_densities():
    result = reduced(loose_g=4200, loose_cm3=2800, dense_cm3=2400)
    assert (result.min_density_Mg_m3, result.max_density_Mg_m3) == approx((1.5, 1.75))
    assert reduced(min_density_Mg_m3=1.8, max_density_Mg_m3=1.5).status == "invalid"


def test_a_strip_gives_a_target_only_once_it_has_levelled():
    def strip(*densities):
        rolled = (Shot(passes=2 * n, dry_density_Mg_m3=d) for n, d in enumerate(densities, 1))
        tests = (Shot(dry_density_Mg_m3=2.2 + step / 100) for step in (-1, 1) * 5)
        return reduced(strip=(*rolled, *tests))

    level = strip(2.0, 2.15, 2.195, 2.2)
    assert (level.strip.passes, level.strip.target_Mg_m3, level.status) == (6, approx(2.2), "ok")
    assert strip(2.0, 2.1, 2.15, 2.2).strip.target_Mg_m3 is None


def test_neither_the_order_of_sieves_nor_the_size_of_a_sample_matters():
    chance = random.Random(14)
    for _ in range(100):
        pairs = [(size, chance.uniform(1, 200)) for size in (19, 9.5, 4.75, 2, 0.425, 0.15, 0.075)]
        total, scale = sum(mass for _, mass in pairs) + 100, chance.uniform(0.1, 50)
        others = [(size, scale * mass) for size, mass in chance.sample(pairs, len(pairs))]
        result = reduced(sieves=weighed(*others), dry_mass_g=scale * total)
        assert result.fractions.fines == approx(100 * 100 / total)
        assert result.fractions.gravel == approx(100 * sum(m for _, m in pairs[:3]) / total)
