"""Published problems, recomputed. Where a printed answer is wrong, the right one is used."""

import math

import pytest
from support import KN, PCF, finding, points, published

from proctorlab import InputError, design

YARD = 0.764555


def assert_values(calculation, **expected):
    for key, value in expected.items():
        assert calculation[key] == (points(value) if key.endswith("_pct") else published(value)), (
            key
        )


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (
            {"dry_density_Mg_m3": 1.76, "water_pct": 14.5, "gs": 2.68},
            {"air_voids_pct": 8.8, "saturation_pct": 74.3, "zero_air_voids_Mg_m3": 1.930},
        ),
        (
            {"bulk_density_Mg_m3": 2.15, "water_pct": 12, "gs": 2.70},
            {
                "void_ratio": 0.407,
                "dry_density_Mg_m3": 1.920,
                "saturation_pct": 79.7,
                "air_content_pct": 20.3,
                "air_voids_pct": 5.9,
            },
        ),
        (
            {"dry_density_Mg_m3": 18.6 * KN, "water_pct": 15, "gs": 2.70},
            {"saturation_pct": 95.6, "zero_air_voids_Mg_m3": 18.85 * KN},
        ),
        (
            {"bulk_density_Mg_m3": 18 * KN, "water_pct": 13, "gs": 2.68},
            {
                "saturation_pct": 53.6,
                "void_ratio": 0.650,
                "saturated_water_pct": 24.2,
                "zero_air_voids_Mg_m3": 19.49 * KN,
            },
        ),
        (
            {"bulk_density_Mg_m3": 18.8 * KN, "water_pct": 12, "gs": 2.67},
            {"dry_density_Mg_m3": 16.79 * KN, "void_ratio": 0.560, "saturation_pct": 57.2},
        ),
        (
            {
                "water_pct": 10,
                "saturation_pct": 94,
                "gs": 2.68,
                "diameter_mm": 150,
                "height_mm": 125,
            },
            {"void_ratio": 0.285, "dry_density_Mg_m3": 2.085, "wet_mass_g": 5067},
        ),
        (
            {"bulk_density_Mg_m3": 16 * KN, "water_pct": 10.5, "gs": 2.68},
            {"dry_density_Mg_m3": 14.48 * KN, "void_ratio": 0.815, "porosity_pct": 44.9},
        ),
        (
            {"wet_mass_g": 2016, "dry_mass_g": 1800, "volume_cm3": 1000, "gs": 2.7},
            {"water_pct": 12, "void_ratio": 0.5},
        ),
    ],
)
def test_phase_relations(given, expected):
    assert_values(design.phase_relations(**given), **expected)


def test_too_few_quantities_say_what_is_missing():
    partial = design.phase_relations(dry_density_Mg_m3=1.57, gs=2.65)
    assert partial["void_ratio"] == published(0.688) and "saturation_pct" not in partial.values
    assert "Add one of these: water content, saturation" in finding(partial, "incomplete").message


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"gs": 2.7}, "Add two"),
        (
            {"dry_density_Mg_m3": 1.8, "gs": 2.7, "void_ratio": 0.7, "water_pct": 9},
            "specific gravity and dry density give a void ratio of 0.5",
        ),
        ({"dry_density_Mg_m3": 1.8, "gs": 2.7, "water_pct": 25}, "saturation 135.0 %"),
        ({"dry_density_Mg_m3": 2.9, "gs": 2.7}, "no room for voids"),
        ({"dry_density_Mg_m3": 1.9, "bulk_density_Mg_m3": 1.8}, "less wet than dry"),
        ({"void_ratio": -0.2, "gs": 2.7}, "more than 0"),
        ({"saturation_pct": 104, "gs": 2.7}, "at most 100"),
        ({"water_pct": 0, "saturation_pct": 50, "gs": 2.7}, "disagree|impossible"),
    ],
)
def test_impossible_or_contradictory_phases(given, cause):
    with pytest.raises(InputError, match=cause):
        design.phase_relations(**given)


@pytest.mark.parametrize(
    ("ratios", "density", "compaction"),
    [((0.59, 0.81, 0.37), 50, 86.2), ((0.50, 0.75, 0.35), 62.5, 90.0)],
)
def test_relative_density(ratios, density, compaction):
    result = design.relative_density(
        void_ratio=ratios[0], max_void_ratio=ratios[1], min_void_ratio=ratios[2]
    )
    assert_values(result, relative_density_pct=density, relative_compaction_pct=compaction)


def test_water_to_add():
    assert_values(
        design.water_to_add(bulk_density_Mg_m3=16 * KN, water_pct=10.5, target_water_pct=15),
        water_L_m3=66.4,
    )


def test_table_of_lines():
    [row] = design.saturation_table(
        gs=2.65, water_pct=[12], saturation_pct=[90], air_voids_pct=[10]
    ).rows
    assert [value / KN for value in row[1:]] == published([19.72, 19.21, 17.75])


@pytest.mark.parametrize(
    ("volumes", "given", "expected"),
    [
        (
            [15000],
            {"fill_density_Mg_m3": [18.90 * KN], "borrow_density_Mg_m3": 17.18 * KN},
            {
                "borrow_volume_m3": 16502,
                "shrinkage_of_bank_pct": 9.1,
                "shrinkage_of_fill_pct": 10.0,
            },
        ),
        (
            [10000],
            {"fill_void_ratio": 0.42, "borrow_void_ratio": 0.72},
            {"borrow_volume_m3": 12113},
        ),
        ([2500], {"fill_void_ratio": 0.45, "borrow_void_ratio": 0.68}, {"borrow_volume_m3": 2897}),
        (
            [153750],
            {"mdd_Mg_m3": 1.78, "compaction_pct": 90, "borrow_void_ratio": 0.63, "gs": 2.70},
            {"borrow_volume_m3": 148697},
        ),
        (
            [3000, 3000],
            {
                "fill_density_Mg_m3": [16.5 * KN, 16.0 * KN],
                "borrow_bulk_density_Mg_m3": 15.5 * KN,
                "borrow_water_pct": 10,
            },
            {"zone_1_borrow_m3": 3512.9, "zone_2_borrow_m3": 3406.5},
        ),
        (
            [45000],
            {
                "fill_density_Mg_m3": [18 * KN],
                "borrow_void_ratio": 0.69,
                "borrow_water_pct": 15,
                "gs": 2.70,
                "truck_volume_m3": 10,
            },
            {
                "borrow_volume_m3": 51700,
                "truck_loads": 5170,
                "water_per_load_kg": 23500 * KN,
                "borrow_saturation_pct": 58.7,
            },
        ),
        (
            [100],
            {
                "fill_density_Mg_m3": [1.78],
                "fill_water_pct": 15,
                "borrow_bulk_density_Mg_m3": 1.83,
                "borrow_water_pct": 9,
            },
            {"borrow_volume_m3": 106.0, "water_to_add_L": 10680},
        ),
        # 1000 m³ bank swells to 1250 loose, 125 loads; but 1980 t in 12 t trucks is 165.
        (
            [1000],
            {
                "fill_density_Mg_m3": [1.8],
                "borrow_density_Mg_m3": 1.8,
                "borrow_water_pct": 10,
                "truck_volume_m3": 10,
                "truck_basis": "loose",
                "swell_pct": 25,
                "truck_payload_t": 12,
            },
            {"loads_by_volume": 125, "truck_loads": 165},
        ),
    ],
)
def test_borrow(volumes, given, expected):
    assert_values(design.borrow_volume(fill_volume_m3=volumes, **given), **expected)


def test_fill_volume_and_tests():
    assert (
        design.fill_volume(top_width_m=10.5, height_m=5, slope=2, length_m=1500)["fill_volume_m3"]
        == 153750
    )
    assert design.tests_required(volume_m3=50000 * YARD, test_every_m3=2400 * YARD)["tests"] == 21


@pytest.mark.parametrize(
    ("lift", "area", "energy", "method", "exact", "passes"),
    [
        (250, 0.05, 50 * 9.80665, "is-heavy-1000", 49.2, 50),
        (400, 0.1, 350, "is-light-1000", 48.4, 49),
    ],
)
def test_rammer_passes(lift, area, energy, method, exact, passes):
    result = design.rammer_passes(
        lift_mm=lift, foot_area_m2=area, drop_energy_J=energy, overlap_pct=40, method=method
    )
    assert (result["exact_passes"], result["passes"]) == (published(exact), passes)


def test_energy_and_tolerance():
    result = design.compaction_energy(method="d698-a", drop_mm=12.5 * 25.4)
    assert (result["difference_pct"], result["tolerance"]) == (
        pytest.approx(4.17, abs=0.005),
        "out of tolerance",
    )


def test_preparing_specimens():
    rows = design.prepare_specimens(soil_mass_g=2600, water_pct=4, omc_pct=15).rows
    assert [row[2] for row in rows] == pytest.approx([175, 225, 275, 325, 375])


def test_hilf():
    result = design.hilf(
        field_density_Mg_m3=1.92,
        added_water_pct=[0, 2, 4],
        wet_densities_Mg_m3=[1.95, 2.04, 2.05],
        water_pct=15,
    )
    keys = (
        "peak_added_pct",
        "peak_Mg_m3",
        "relative_compaction_pct",
        "energy_ratio_pct",
        "omc_pct",
        "mdd_Mg_m3",
    )
    assert [result[key] for key in keys] == pytest.approx(
        [2.268, 2.0007, 95.97, 98.46, 17.61, 1.740], rel=3e-4
    )
    with pytest.raises(InputError, match=r"at \+6 %"):
        design.hilf(
            field_density_Mg_m3=1.92, added_water_pct=[0, 2, 4], wet_densities_Mg_m3=[1.9, 2.0, 2.1]
        )


def test_single_field_test():
    result = design.field_test(
        sand_used_g=867,
        cone_sand_g=319,
        sand_density_Mg_m3=98 * PCF,
        soil_mass_g=747,
        water_pct=13.7,
        mdd_Mg_m3=118.5 * PCF,
    )
    assert_values(result, dry_density_Mg_m3=117.5 * PCF, relative_compaction_pct=99.1)


def test_estimates_are_refused_outside_their_range_unless_forced():
    assert_values(
        design.estimate_from_limits(ll=82, pi=50),
        standard_mdd_Mg_m3=78.1 * PCF,
        modified_omc_pct=18.7,
    )
    with pytest.raises(InputError, match="holds only for"):
        design.estimate_from_limits(ll=25, pi=5)
    assert finding(design.estimate_from_limits(ll=25, pi=5, force=True), "out-of-range")


def test_tables_of_experience():
    assert design.likely_groups(mdd_Mg_m3=104.8 * PCF, omc_pct=20.7).values == {
        "uscs": "ML and CL",
        "aashto": "A-6 and A-7-6",
    }
    assert design.typical_values(aashto="a-7-6")["embankment"] == "poor to fair"
    cases = [("CH", "open"), ("SP", "open"), ("CL", "confined")]
    assert [design.choose_plant(soil=s, place=p)["plant"] for s, p in cases] == [
        "sheepsfoot",
        "vibrating drum",
        "rammer or tamper",
    ]
    assert design.choose_treatment(soil="plastic-clay", purpose="swelling")["treatment"] == "lime"


def test_dynamic_compaction():
    assert design.dynamic_compaction(tamper_t=20, drop_m=10)["depth_m"] == published(7.07)
    assert design.dynamic_compaction(tamper_t=15, drop_m=20, distance_m=30)[
        "vibration_mm_s"
    ] == published(32.4)
    landfill = design.dynamic_compaction(
        tamper_t=18.2,
        depth_m=8.2,
        soil="landfill",
        tamper_diameter_m=1.5,
        passes=2,
        ironing_depth_m=1.5,
    )
    assert_values(
        landfill,
        drop_m=31,
        applied_energy_kJ_m2=6970,
        pass_energy_kJ_m2=3260,
        exact_drops=5.30,
        drops=6,
        crater_m=1.78,
    )


def test_vibroflotation():
    assert design.vibroflotation(d50_mm=1.3, d20_mm=0.19, d10_mm=0.11).values == {
        "suitability_number": pytest.approx(18.0, abs=0.05),
        "backfill_rating": "good",
    }
    sand = {
        "void_ratio": 0.673,
        "min_void_ratio": 0.456,
        "max_void_ratio": 0.950,
        "relative_density_pct": 75,
        "depth_m": 5,
    }
    assert_values(
        design.vibroflotation(**sand, area_m2=900, pattern="square"),
        final_void_ratio=0.580,
        subsidence_m=0.279,
        probes=100,
        backfill_m3=251.5,
    )
    # 0.89 × 0.6 × √(1.673 × 5/(0.0935 × 5 − 1.673 × 0.05))
    assert_values(
        design.vibroflotation(**sand, column_diameter_m=0.6, subsidence_m=0.05, pattern="square"),
        spacing_m=2.493,
    )
    assert design.vibroflotation(fines_pct=20)["suitability"] == "unsuitable"


CLAY = {
    "thickness_m": 6,
    "cv_m2_s": 1.8e-8,
    "ch_m2_s": 4.5e-8,
    "loading_time_days": 105,
    "kh_m_s": 5.31e-10,
    "discharge_m3_s": 1.09e-4,
}


@pytest.mark.parametrize(
    ("days", "vertical", "radial", "both"), [(105, 5.37, 47.35, 50.18), (178, 8.31, 78.43, 80.22)]
)
def test_preloading(days, vertical, radial, both):
    result = design.preloading(
        **CLAY,
        time_days=days,
        spacing_m=1.06 / 1.05,
        cc=0.8,
        void_ratio=1,
        stress_kPa=24.9,
        load_kPa=88.65,
    )
    assert_values(
        result,
        drain_factor=2.265,
        vertical_degree_pct=vertical,
        radial_degree_pct=radial,
        degree_pct=both,
        final_settlement_m=1.58,
    )
    # Tv is 0.848 at 90 %.
    assert result["time_without_drains_days"] == published(52.5 + 0.848 * 36 / 1.8e-8 / 86400)


def test_spacing_that_meets_a_deadline():
    assert design.preloading(**CLAY, time_days=178, target_pct=80.22)["spacing_m"] == pytest.approx(
        1.005, abs=0.01
    )


def test_blend():
    # The fines allow 25/38 to 35/38 of soil A; the 4.75 mm sieve, 28/58 to 53/58.
    grading = {
        "sieves_mm": [4.75, 0.075],
        "soil_a_pct": [40, 2],
        "soil_b_pct": [98, 40],
        "band_low_pct": [45, 5],
    }
    assert_values(
        design.blend_soils(**grading, band_high_pct=[70, 15]),
        least_share_pct=2500 / 38,
        most_share_pct=5300 / 58,
    )
    assert finding(
        design.blend_soils(**grading | {"band_low_pct": [45, 30]}, band_high_pct=[50, 35]),
        "no-blend",
    )


def test_binder():
    assert design.binder_dose(binder="lime", dose_pct=4, dry_density_Mg_m3=1.8, depth_mm=300)[
        "spread_kg_m2"
    ] == published(21.6)
    assert [design.binder_dose(uscs=group)["dose_pct"] for group in ("GW", "SM", "CH")] == [
        5,
        7,
        11,
    ]


def test_slow_loading_agrees_with_olsons_ramp_solution():
    """Radial flow alone: U = 1 - (exp(A tc) - 1) exp(-A t) / (A tc), where A = 8 ch / (F de²)."""

    def olson(spacing, days):
        rate = (
            8 * 2e-7 * 86400 / ((math.log(1.05 * spacing / 0.052) - 0.75) * (1.05 * spacing) ** 2)
        )
        return 100 * (1 - math.expm1(rate * 120) * math.exp(-rate * days) / (rate * 120))

    clay = {"thickness_m": 200, "cv_m2_s": 1e-11, "ch_m2_s": 2e-7, "loading_time_days": 120}
    given = design.preloading(**clay, time_days=120, spacing_m=1)
    assert given["ramp_degree_pct"] == pytest.approx(olson(1, 120), abs=0.1)
    assert olson(1, given["time_with_drains_days"]) == pytest.approx(90, abs=0.1)
    assert finding(given, "slow-loading")
    assert 90 <= olson(design.preloading(**clay, time_days=130)["spacing_m"], 130) < 90.5


def test_calculators_with_no_gs_still_notice_the_impossible():
    stony = design.oversize_correction(dry_density_Mg_m3=2.1, water_pct=20, oversize_pct=20)
    specimens = {"added_water_pct": [0, 2, 4], "wet_densities_Mg_m3": [1.93, 2.03, 2.04]}
    rapid = design.hilf(field_density_Mg_m3=1.6, water_pct=40, **specimens)
    assert finding(stony, "beyond-saturation") and finding(rapid, "beyond-saturation")
