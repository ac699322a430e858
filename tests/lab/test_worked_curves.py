"""Published textbook curves, recomputed. Their peaks were read by eye, so each is a range."""

import pytest
from support import KN, PCF, curve_of, finding, points, published, said

from proctorlab import phase
from proctorlab.lab import Specimen

C5 = ([7.1, 10.0, 13.4, 16.7, 20.1], [112.2, 116.7, 118.3, 115.2, 109.0])


def assert_peak(curve, factor, densities, waters):
    assert densities[0] - 1e-3 <= curve.max_dry_density_Mg_m3 / factor <= densities[1]
    assert waters[0] <= curve.optimum_water_content_pct <= waters[1]


def test_water_typed_as_fractions_with_the_is_light_method(read):
    rows = "0.12,1.65\n0.15,1.95\n0.18,1.93\n0.21,1.90\n0.24,1.86\n"
    [curve] = read(
        "Water content (%),Mass of wet soil (kg)\n" + rows, method="is-light-1000", gs=2.68
    )
    assert "read as fractions" in said(curve)
    assert [p.water_content_pct for p in curve.points] == pytest.approx([12, 15, 18, 21, 24])
    assert [p.dry_density_Mg_m3 for p in curve.points] == published(
        [1.473, 1.696, 1.636, 1.570, 1.5]
    )
    assert [p.saturation_pct for p in curve.points] == points([39.3, 69.2, 75.5, 79.6, 81.8])
    zav = [phase.density_at_saturation(p.water_content_pct, 2.68) for p in curve.points]
    assert zav == published([2.028, 1.912, 1.808, 1.715, 1.631])
    assert_peak(curve, 1, (1.695, 1.71), (14.7, 16.5))
    assert "Only one point lies clearly dry" in finding(curve, "not-bracketed").message


def test_bulk_unit_weights_and_the_95_percent_window():
    waters, bulk = [6.2, 8.1, 9.8, 11.5, 12.3, 13.2], [16.9, 18.7, 19.5, 20.5, 20.4, 20.1]
    curve = curve_of(waters, bulk, "kN/m³", bulk=True, gs=2.70)
    assert_peak(curve, KN, (18.38, 18.45), (11.2, 11.8))
    assert 69 <= curve.saturation_at_optimum_pct <= 73
    assert 8.1 < curve.window.from_pct < 9.8
    assert (curve.window.to_pct, curve.window.open_dry, curve.window.open_wet) == (
        13.2,
        False,
        True,
    )


def test_weights_in_newtons(read):
    [curve] = read(
        "Mould (N),19.78\nVolume (cm3),944\nGs,2.77\n"
        "w (%),5.02,8.81,11.25,13.05,14.40,19.25\n"
        "Mould + soil (N),35.80,37.30,39.32,40.00,40.07,39.07\n"
    )
    dry = [p.dry_density_Mg_m3 / KN for p in curve.points]
    assert dry == published([16.16, 17.06, 18.61, 18.95, 18.79, 17.14])
    assert_peak(curve, KN, (18.94, 19.05), (12.8, 13.5))
    assert phase.void_ratio(curve.max_dry_density_Mg_m3, 2.77) == pytest.approx(0.43, abs=0.005)
    assert curve.unit.symbol == "kN/m³"


def test_air_voids_are_not_saturation():
    waters, bulk = [8.3, 10.5, 11.3, 13.4, 13.8], [19.8, 21.3, 21.6, 21.2, 20.8]
    assert_peak(
        curve_of(waters, bulk, "kN/m³", bulk=True, gs=2.65), KN, (19.40, 19.45), (11.0, 11.7)
    )
    assert phase.density_at_saturation(12, 2.65) / KN == published(19.72)
    assert phase.density_at_saturation(12, 2.65, 90) / KN == published(19.21)
    assert phase.density_at_air_voids(12, 2.65, 10) / KN == published(17.75)


def test_dry_unit_weights_in_pcf():
    assert_peak(curve_of(*C5, "pcf"), PCF, (118.3, 118.6), (12.3, 13.4))


def test_window_open_at_both_ends():
    curve = curve_of([9.1, 11.8, 14.0, 16.5, 18.9], [107.0, 109.8, 112.0, 111.6, 107.3], "pcf")
    assert_peak(curve, PCF, (112.0, 112.5), (14.3, 15.5))
    window = curve.window
    assert (window.from_pct, window.to_pct, window.open_dry, window.open_wet) == (
        9.1,
        18.9,
        True,
        True,
    )


@pytest.mark.parametrize(
    ("mass", "mould", "water", "wet", "dry"),
    [(8.63 * 453.592, 4.35 * 453.592, 10, 128.4, 116.7), (3815, 2050, 9.1, 116.7, 107.0)],
)
def test_one_specimen(mass, mould, water, wet, dry):
    specimen = Specimen(
        mass_g=mass, mould_g=mould, volume_cm3=28316.85 / 30, water_content_pct=water
    )
    density = specimen.reduce()[1]
    assert (phase.bulk_density(density, water) / PCF, density / PCF) == published((wet, dry))


@pytest.mark.parametrize("fit", ["smooth", "parabola", "cubic", "spline"])
@pytest.mark.parametrize(
    ("waters", "weights", "following", "word"),
    [
        ([8, 10, 12, 14], [17.0, 17.5, 18.0, 18.48], 16, "wetter"),
        ([14, 16, 18, 20], [18.0, 17.5, 16.99, 16.46], 12, "drier"),
    ],
)
def test_no_fit_invents_a_peak(fit, waters, weights, following, word):
    curve = curve_of(waters, weights, "kN/m³", gs=2.70, fit=fit)
    assert (curve.peak, curve.status, curve.next_water_content_pct) == (None, "invalid", following)
    assert f"{word} specimen, near {following} %" in finding(curve, "no-peak").message


def test_sharp_peak_is_not_cut_off():
    sharp = ([8, 10, 12, 14, 16, 18], [16.2, 16.6, 17.5, 18.6, 17.9, 17.2], "kN/m³")
    curve = curve_of(*sharp, gs=2.70)
    assert_peak(curve, KN, (18.6, 18.7), (13.5, 14.5))
    assert curve.status == "ok"
    assert finding(curve_of(*sharp, fit="parabola"), "peak-below-point").severity == "warning"


@pytest.mark.parametrize("assumed", [False, True])
def test_impossible_curve(assumed):
    weights = [18.5, 19.6, 20.1, 19.8, 19.0]
    curve = curve_of([12, 14, 16, 18, 20], weights, "kN/m³", gs=2.70, gs_assumed=assumed)
    found = finding(curve, "beyond-saturation")
    assert (curve.status, found.severity) == ("invalid", "invalid")
    assert found.message.startswith("Points 2 (w 14.0 %), 3 (w 16.0 %), 4 (w 18.0 %) and 5 (")
    assert "Gs of 3.17, which no ordinary soil has" in found.message


def test_bulking_sand():
    weights = [17.2, 16.9, 16.8, 17.1, 17.6, 17.7, 17.3]
    curve = curve_of([2, 4, 6, 9, 12, 14, 16], weights, "kN/m³", gs=2.70)
    assert 13 <= curve.optimum_water_content_pct <= 14
    assert finding(curve, "shape").severity == "note"
    assert "bulking" in finding(curve, "shape").message


def test_repeated_water_content():
    repeated = curve_of([*C5[0], 13.4], [*C5[1], 118.1], "pcf")
    single = curve_of(*C5, "pcf")
    assert abs(repeated.max_dry_density_Mg_m3 - single.max_dry_density_Mg_m3) < 0.2 * PCF
    assert finding(repeated, "replicates").severity == "note"
