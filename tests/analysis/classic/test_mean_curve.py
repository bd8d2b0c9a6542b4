import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.classic import fit_mean_curve
from catalog.errors import QuakebookError

# Dammann's Table VI, P.
DISTANCE_KM = np.arange(1500, 11001, 500)
TIME_S = np.array(
    [
        246.5,
        302,
        352,
        396.5,
        438.5,
        477.5,
        515,
        550,
        582,
        613,
        643,
        673,
        703,
        732,
        760.5,
        788,
        815,
        841,
        866,
        891,
    ]
)


def test_the_curve_can_take_the_shape_that_dammann_drew():
    curve = fit_mean_curve(DISTANCE_KM, TIME_S)
    assert curve.used.all()
    assert curve.time(DISTANCE_KM) == pytest.approx(TIME_S, abs=2)


def test_blunders_are_set_aside_unless_they_are_to_be_kept():
    time = TIME_S + np.random.default_rng(0).normal(0, 2, len(TIME_S))
    time[[4, 9, 15]] += [60, -45, 220]
    curve = fit_mean_curve(DISTANCE_KM, time)
    assert list(np.flatnonzero(~curve.used)) == [4, 9, 15]
    assert curve.time(DISTANCE_KM) == pytest.approx(TIME_S, abs=4)
    assert fit_mean_curve(DISTANCE_KM, time, keep_blunders=True).used.all()


def test_the_table_stops_where_the_readings_do():
    curve = fit_mean_curve(DISTANCE_KM + 30, TIME_S)
    assert curve.tabulate(100)["distance_km"].iloc[[0, -1]].tolist() == [1600, 11000]
    assert np.isnan(curve.time([1000, 12000])).all()


def test_the_stated_error_is_the_scatter_of_repeated_fits():
    random = np.random.default_rng(1)
    curves = [
        fit_mean_curve(DISTANCE_KM, TIME_S + random.normal(0, 5, 20), keep_blunders=True) for _ in range(200)
    ]
    scatter = np.std([curve.time(6000) for curve in curves])
    assert np.mean([curve.error(6000) for curve in curves]) == pytest.approx(scatter, rel=0.15)


@given(st.floats(-2e9, 2e9))
def test_the_zero_of_time_does_not_matter(shift):
    shifted = fit_mean_curve(DISTANCE_KM, TIME_S + shift)
    assert shifted.deviation_s == pytest.approx(fit_mean_curve(DISTANCE_KM, TIME_S).deviation_s, abs=1e-3)


def test_too_few_distances_are_refused():
    with pytest.raises(QuakebookError, match="5 different distances; there are 2"):
        fit_mean_curve([1000, 1000, 1000, 2000, 2000, 2000], np.arange(6))


def test_a_blunder_at_the_nearest_station_does_not_bend_the_curve():
    time = TIME_S[3:] + np.random.default_rng(2).normal(0, 3, 17)
    curve = fit_mean_curve([1500, *DISTANCE_KM[3:]], [TIME_S[0] + 120, *time], degree=4)
    assert list(np.flatnonzero(~curve.used)) == [0]
