from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import betainc
from support import finding

from proctorlab import InputError
from proctorlab.field import FieldTest, Place, Reference, Specification, Zone, judge
from proctorlab.field.lots import percent_within_limit, percent_within_limits
from proctorlab.reports.field_words import figure_cells

CLAY = Reference(id="clay", max_dry_density_Mg_m3=1.8, optimum_water_content_pct=15)
ZONE = Zone(min_compaction_pct=95)


def at(name, compaction, water=14, readings=None, **more):
    readings = {"dry_density_Mg_m3": 1.8 * compaction / 100, "water_pct": water} | (readings or {})
    return FieldTest(id=name, readings=readings, **more)


def log_of(*tests, zone=ZONE, references=(CLAY,)):
    return judge(tests, references=references, specification=zone)


def still_open(log):
    return [result.test.id for result in log.open_results]


def test_a_passing_retest_closes_the_whole_chain():
    log = log_of(
        at("1", 90), at("2", 91), at("1a", 93, retest_of="1"), at("1b", 96, retest_of="1A")
    )
    assert still_open(log) == ["2"] and log.closed_by == {0: "1b", 2: "1b"}


def test_two_retests_that_name_the_same_failure():
    assert (
        still_open(log_of(at("1", 90), at("2", 93, retest_of="1"), at("3", 96, retest_of="1")))
        == []
    )
    assert still_open(log_of(at("1", 90), at("2", 93, retest_of="1"))) == ["1", "2"]
    assert still_open(
        log_of(at("1", 90), at("2", 96, retest_of="1"), at("3", 90, retest_of="1"))
    ) == ["3"]


@pytest.mark.parametrize(
    "retest",
    [
        {"retest_of": "9"},
        {"retest_of": "2"},
        {"retest_of": "1", "date": date(2026, 1, 1)},
        {"retest_of": "1", "zone": "b"},
    ],
)
def test_a_doubtful_retest_closes_nothing(retest):
    log = log_of(at("1", 90, date=date(2026, 2, 1), zone="a"), at("2", 97, **retest))
    assert still_open(log) == ["1"] and finding(log.results[1], "retest-link")


def test_retests_that_name_each_other():
    assert still_open(log_of(at("1", 90, retest_of="2"), at("2", 90, retest_of="1"))) == ["1", "2"]


def test_zones_and_curves_are_never_guessed():
    zones = Specification(
        zones=(Zone(name="Core", min_compaction_pct=98), Zone(name="shell", min_compaction_pct=92))
    )
    sand = Reference(id="sand", max_dry_density_Mg_m3=2.0)
    tests = [
        at("1", 95, zone="core", curve="Clay"),
        at("2", 95, zone="shell", curve="clay"),
        at("3", 99, curve="clay"),
        at("4", 99, zone="shell"),
        at("5", 99, zone="shell", curve="silt"),
    ]
    log = log_of(*tests, zone=zones, references=(CLAY, sand))
    assert [result.verdict for result in log.results] == ["fail", "pass", *["undecided"] * 3]


def test_another_curve_is_suggested_but_never_used():
    silt = Reference(id="silt", max_dry_density_Mg_m3=1.62, optimum_water_content_pct=20)
    wet, merely_loose = log_of(
        at("1", 88, 20, curve="clay"), at("2", 88, 15, curve="clay"), references=(CLAY, silt)
    ).results
    assert wet.verdict == "fail" and "silt" in finding(wet, "fits-other-curve").message
    assert not finding(merely_loose, "fits-other-curve")


def test_a_bad_standard_count_leaves_that_day_undecided():
    counts = [2800, 2805, 2795, 2800, 2700, 2802]
    tests = [
        at(str(day), 97, readings={"density_count": c}, date=date(2026, 3, day))
        for day, c in enumerate(counts, 1)
    ]
    log = log_of(*tests, at("no count", 97, date=date(2026, 3, 5)))
    assert still_open(log) == ["5", "no count"] and "-3.6 %" in log.results[4].next_step


def test_frequency_does_not_count_retests():
    zone = Zone(min_compaction_pct=95, test_every_m3=1000, placed_m3=2100)
    log = log_of(at("1", 90), at("2", 97), at("3", 97, retest_of="1"), zone=zone)
    assert (log.frequencies[0].made, log.frequencies[0].required) == (2, 3) and finding(
        log, "too-few-tests"
    )


@pytest.mark.parametrize(
    ("values", "limits", "exact", "by_table"),
    [
        ([96, 97, 99, 100], (96.3, None), 81.04, 82),
        ([96.60, 97.55, 99.30, 98.35], (96.3, None), 97.83, 98),
        ([5.00, 3.74, 2.30, 3.25], (2.0, 5.0), 88.98, 90),
    ],
)
def test_faa_examples_of_percent_within_limits(values, limits, exact, by_table):
    assert percent_within_limits(values, *limits) == pytest.approx(exact, abs=0.1)
    assert percent_within_limits(values, *limits, by_table=True) == by_table


@given(st.floats(-4, 4), st.integers(3, 400))
def test_percent_within_limit_agrees_with_scipy(index, count):
    x = min(max(0.5 - index * count**0.5 / (2 * (count - 1)), 0), 1)
    assert percent_within_limit(index, count) == pytest.approx(
        100 * (1 - betainc(count / 2 - 1, count / 2 - 1, x)), abs=1e-7
    )


def test_lot():
    tests = [at(str(i), value, lot="A") for i, value in enumerate([90, 97, 99, 100])]
    [lot] = log_of(
        *tests, at("r", 96, retest_of="0"), zone=Zone(min_compaction_pct=96.3, lot_k=0.92)
    ).lots
    # s of 96, 97, 99, 100 is √(10/3).
    assert (lot.count, lot.lowest_pct, lot.mean_pct, lot.characteristic_pct) == pytest.approx(
        (4, 96, 98, 96.3203), abs=1e-4
    )
    assert (lot.within_limits_by_table_pct, lot.verdict) == (82, "pass")


@given(st.integers(94_000, 96_000), st.sampled_from([1, 0.5, 0.1, 0.01]))
def test_the_figure_shown_agrees_with_the_verdict(thousandths, step):
    log = log_of(at("1", thousandths / 1000), zone=Zone(min_compaction_pct=95, rounding=step))
    [result] = log.results
    assert (float(figure_cells(result, log.unit)["RC %"]) >= 95) == (result.verdict == "pass")


def test_numbers_that_start_again_every_day():
    days = [date.fromordinal(740_000 + n) for n in range(60)]
    tests = [at("1", 90, date=day) for day in days]
    log = log_of(*tests, at("2", 96, date=days[-1], retest_of="1"))
    assert log.closed_by == {59: "2"}


def test_a_retest_means_the_namesake_that_is_still_open():
    days = [date(2026, 1, n) for n in range(1, 5)]
    log = log_of(
        at("1", 90, date=days[0]),
        at("2", 96, date=days[0], retest_of="1"),
        at("1", 90, date=days[1]),
        at("3", 96, date=days[2], retest_of="1"),
        at("1", 90, date=days[3]),
    )
    assert log.closed_by == {0: "2", 2: "3"}


@pytest.mark.parametrize(("station", "far"), [("11+60", False), ("95+00", True)])
def test_a_distant_retest_closes_nothing(station, far):
    log = log_of(
        at("1", 90, place=Place(station="11+50")),
        at("2", 96, place=Place(station=station), retest_of="1"),
    )
    assert log.closed_by == ({} if far else {0: "2"})
    assert bool(finding(log.results[1], "closes-nothing")) == far


def test_slips_of_entry_are_named():
    cone = {"sand_used_g": 3901, "cone_sand_g": 1656, "sand_density_Mg_m3": 1.546, "soil_g": 2912}
    in_pounds = {key: value * 453.6 if key.endswith("_g") else value for key, value in cone.items()}
    as_wet, fraction, pit, volume = log_of(
        at("1", 97 * 1.1, water=10),
        FieldTest(id="2", readings={"bulk_density_Mg_m3": 1.9, "water_pct": 0.14}),
        FieldTest(id="3", readings=in_pounds | {"water_pct": 14}),
        FieldTest(id="4", readings=cone | {"cone_sand_g": 17, "water_pct": 14}),
    ).results
    assert "it is 97 %" in finding(as_wet, "suspect-curve").message
    assert fraction.verdict == "undecided" and "14" in fraction.next_step
    assert finding(pit, "large-hole") and "cone's volume" in volume.next_step


def test_equal_water_limits_are_a_slip_for_plus_or_minus():
    with pytest.raises(InputError, match="-2 and 2"):
        Zone(water_from_pct=2, water_to_pct=2)


def test_a_namesake_listed_after_the_retest_is_not_closed_by_chance():
    def log_with(station):
        days = date(2026, 3, 16), date(2026, 3, 17)
        return log_of(
            at("2", 90, date=days[0], place=Place(station="11+00")),
            at("1", 96, date=days[1], place=Place(station=station), retest_of="2"),
            at("2", 90, date=days[1], place=Place(station="12+00")),
        )

    assert (log_with("11+00").closed_by, log_with("").closed_by) == ({0: "1"}, {})


def test_counts_that_are_out_do_not_move_the_standard_until_the_shift_lasts():
    def held_back(*counts):
        tests = [
            at(str(day), 97, readings={"density_count": c}, date=date(2026, 3, day))
            for day, c in enumerate([2801, 2802, 2803, 2804, *counts], 1)
        ]
        return still_open(log_of(*tests))

    # 2770 is 1.1 % under the four good days, and 2803 is their mean.
    assert held_back(2700, 2650, 2770) == ["5", "6", "7"]
    assert held_back(2700, 2650, 2803) == ["5", "6"]
    assert held_back(2700, 2702, 2699, 2701, 2700, 2802) == ["5", "6", "7", "8", "10"]
