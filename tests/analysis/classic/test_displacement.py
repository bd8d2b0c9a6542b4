import numpy as np
import pytest

from analysis.classic import displace_epicentre
from analysis.classic.displacement import CORNU_RATIO
from catalog.errors import QuakebookError
from catalog.values.sphere import (
    azimuth_deg,
    destination,
    distance_km,
    geocentric_latitude,
    geographic_latitude,
)


def network(epicentre, seed, count=40, noise_s=3.0, azimuths=(0, 360)):
    """Arrivals on a curve that is neither an Earth model's nor one that the method can fit exactly."""
    random = np.random.default_rng(seed)
    arc = random.uniform(15, 90, count)
    source = geocentric_latitude(epicentre[0]), epicentre[1]
    latitude, longitude = destination(*source, random.uniform(*azimuths, count), arc)
    return (
        geographic_latitude(latitude),
        longitude,
        1100 * (1 - np.exp(-arc / 80)) + random.normal(0, noise_s, count),
    )


@pytest.mark.parametrize("epicentre", [(36.3, 105.6), (-20.4, 179.8), (-17.2, -179.9), (84.5, 10.0)])
def test_exact_arrivals_give_the_epicentre_between_the_nodes(epicentre):
    start = epicentre[0] - 4, epicentre[1] + 5
    result = displace_epicentre(*network(epicentre, 0, noise_s=0), start)
    assert distance_km(*epicentre, result.latitude, result.longitude) < 3
    assert np.abs(result.longitudes).max() <= 180


def test_the_tables_are_least_at_their_middle_node():
    result = displace_epicentre(*network((36, 105), 1), (33, 101), nodes_each_side=2)
    assert (result.latitudes[2], result.longitudes[2]) == (36, 105)
    assert result.rms_deviation_table.argmin() == result.mean_deviation_table.argmin() == 12


def test_gaussian_errors_give_cornus_ratio_and_an_ellipse_that_holds_the_truth():
    truth = 36.0, 105.5
    results = [displace_epicentre(*network(truth, seed), truth, nodes_each_side=1) for seed in range(100)]
    ratios = [result.ratio for result in results]
    assert np.mean(ratios) == pytest.approx(CORNU_RATIO, abs=0.03)
    assert np.std(ratios) == pytest.approx(results[0].ratio_error, rel=0.3)
    assert 0.8 <= np.mean([holds(result, truth) for result in results]) <= 0.98


def holds(result, point):
    away = distance_km(result.latitude, result.longitude, *point)
    turn = np.radians(azimuth_deg(result.latitude, result.longitude, *point) - result.major_azimuth_deg)
    return np.hypot(away * np.cos(turn) / result.major_km, away * np.sin(turn) / result.minor_km) <= 1


def test_stations_on_one_side_stretch_the_ellipse_towards_them():
    result = displace_epicentre(*network((0, 0), 2, noise_s=0.5, azimuths=(60, 120)), (0, 0))
    assert result.major_km > 3 * result.minor_km
    assert result.major_azimuth_deg == pytest.approx(90, abs=15)


def test_too_few_stations_are_refused():
    with pytest.raises(QuakebookError, match="7 different distances; there are 5"):
        displace_epicentre(*network((0, 0), 0, count=5), (0, 0))
