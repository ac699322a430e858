from itertools import accumulate, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import Akima1DInterpolator, CubicSpline
from support import KN, PCF, curve_of

from proctorlab.lab import fits


@st.composite
def scattered(draw):
    pairs = st.tuples(st.integers(2, 50), st.integers(1500, 1900))
    gaps, densities = zip(*draw(st.lists(pairs, min_size=4, max_size=9)), strict=True)
    return [4 + total / 10 for total in accumulate(gaps)], [d / 1000 for d in densities]


def assert_same(shape, oracle, waters):
    grid = np.linspace(waters[0], waters[-1], 25)
    assert [shape.density_at(w) for w in grid] == pytest.approx(list(oracle(grid)), abs=1e-7)


@given(scattered())
def test_spline_agrees_with_scipy(data):
    assert_same(fits.natural_spline(*data), CubicSpline(*data, bc_type="natural"), data[0])


@given(scattered(), st.sampled_from([("parabola", 2), ("cubic", 3)]))
def test_least_squares_agrees_with_numpy(data, fit):
    oracle = np.polynomial.Polynomial.fit(*data, fit[1])
    assert_same(fits.FITS[fit[0]].draw(*data), oracle, data[0])


@given(scattered())
def test_slopes_agree_with_scipy(data):
    chords = list(np.diff(data[1]) / np.diff(data[0]))
    expected = Akima1DInterpolator(*data, method="makima")(data[0], 1)
    assert fits.akima_slopes(chords) == pytest.approx(list(expected), abs=1e-9)


@given(scattered())
def test_peak_is_in_range_and_under_no_point(data):
    waters, densities = data
    curve = curve_of(waters, densities)
    assert (curve.peak is None) == (max(densities) in (densities[0], densities[-1]))
    assert [curve.shape.density_at(w) for w in waters] == pytest.approx(densities)
    if curve.peak:
        assert waters[0] < curve.optimum_water_content_pct < waters[-1]
        drawn = max(curve.shape.density_at(w) for w in np.linspace(waters[0], waters[-1], 300))
        assert curve.max_dry_density_Mg_m3 >= max(drawn, *densities) - 1e-9


@given(scattered())
def test_rising_points_give_a_rising_curve(data):
    waters, densities = data[0], sorted(set(data[1]))
    if len(densities) > 2:
        _, drawn = fits.smooth(waters[: len(densities)], densities).samples()
        assert all(b >= a - 1e-12 for a, b in pairwise(drawn))


@given(scattered(), st.randoms(use_true_random=False))
def test_neither_order_nor_unit_changes_the_peak(data, random):
    pairs = list(zip(*data, strict=True))
    random.shuffle(pairs)
    waters, densities = zip(*pairs, strict=True)
    peak = curve_of(*data).peak
    for unit, factor in (("pcf", PCF), ("kN/m³", KN)):
        other = curve_of(waters, [d / factor for d in densities], unit).peak
        assert (other is None) == (peak is None)
        if peak:
            assert other.max_dry_density_Mg_m3 == pytest.approx(peak.max_dry_density_Mg_m3)


def test_close_points_cause_no_overshoot():
    data = ([8, 10, 12, 12.2, 16, 18], [1.70, 1.76, 1.80, 1.83, 1.76, 1.70])
    assert curve_of(*data).max_dry_density_Mg_m3 < 1.833
    assert curve_of(*data, fit="spline").max_dry_density_Mg_m3 > 1.88


def test_flat_top_peaks_in_its_middle():
    curve = curve_of([8, 10, 12, 14, 16], [1.7, 1.8, 1.8, 1.8, 1.7])
    assert (curve.max_dry_density_Mg_m3, curve.optimum_water_content_pct) == (1.8, 12)


def test_window_of_a_parabola():
    # 2 − 0.01 (w − 12)² falls to 1.9 at 12 ± √10.
    waters = [7, 9, 12, 14, 17]
    window = curve_of(waters, [2 - 0.01 * (w - 12) ** 2 for w in waters], fit="parabola").window
    assert (window.from_pct, window.to_pct) == pytest.approx((8.8377, 15.1623), abs=1e-3)
