import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.macroseismic import (
    Equation,
    FeltEpicentre,
    FeltPoints,
    barycentre,
    felt_depths,
    fit_magnitude_depth,
    intensity_centre,
    isoseismal_centre,
    read_equations,
)
from analysis.macroseismic.felt_depth import depth_from_radius
from analysis.macroseismic.points import TooFewPointsError
from analysis.macroseismic.station_distance import StationDistance, with_station_distance
from catalog.errors import InputError
from catalog.values.sphere import KM_PER_DEGREE, destination, distance_km

LAW = Equation(3.0, 1.4, -3.0, -0.002)
SOURCE = 36.0, 2.0


def survey(seed, count=300, source=SOURCE, noise=0.3, azimuths=(0, 360), nearest_km=0.0, stretch=0.0):
    """Magnitude 5.5 at 8 km. With `stretch` the shaking reaches farther to the east than to the west."""
    random = np.random.default_rng(seed)
    away, bearing = nearest_km + 130 * random.uniform(size=count) ** 1.3, random.uniform(*azimuths, count)
    reduced = away / (1 + stretch * np.sin(np.radians(bearing)))
    degree = np.round(2 * (LAW.intensity(5.5, np.hypot(reduced, 8)) + random.normal(0, noise, count))) / 2
    return FeltPoints.of(
        *destination(*source, bearing, away / KM_PER_DEGREE), np.floor(degree), np.ceil(degree)
    )


def miss_km(epicentre, source=SOURCE):
    return distance_km(*source, epicentre.latitude, epicentre.longitude)


@pytest.mark.parametrize("source", [SOURCE, (-17.0, 179.99), (89.9, 0.0)])
def test_the_barycentre_finds_the_source_anywhere(source):
    assert miss_km(barycentre(survey(0, source=source)), source) < 5


def test_the_bootstrap_circle_holds_the_source():
    found = [barycentre(survey(seed, count=80)) for seed in range(25)]
    assert np.mean([miss_km(each) <= each.error_km for each in found if each.error_km]) >= 0.75


def test_a_stray_high_degree_is_trimmed():
    points = FeltPoints.of([36, 36.01, 35.99, 36, 38], [2, 2, 2, 2.01, 5], [8] * 5)
    assert miss_km(barycentre(points)) < 2


def test_few_places_give_a_position_without_an_error():
    one = barycentre(FeltPoints.of([36, 37], [2, 2], [9, 4], [10, 4]))
    assert (one.latitude, one.method, one.error_km) == (pytest.approx(36), "one place", None)
    assert one.basis == "1 place of IX-X"
    unrated = barycentre(FeltPoints.of([36, 37, 40], [2, 2, 2], [np.nan] * 3, felt=[True, True, False]))
    assert (unrated.latitude, unrated.basis) == (pytest.approx(36.5), "2 places felt, no degree")
    with pytest.raises(TooFewPointsError):
        barycentre(FeltPoints.of([36], [2], [np.nan], felt=False))


def test_the_centre_of_similitude_sees_through_lopsided_isoseismals():
    points = survey(1, count=1500, noise=0, stretch=0.5)
    assert miss_km(isoseismal_centre(points)) < 1.5


def test_isoseismals_need_places_that_define_them():
    with pytest.raises(TooFewPointsError, match="two isoseismals"):
        isoseismal_centre(FeltPoints.of(np.linspace(36, 37, 12), [2] * 12, [7] * 6 + [6] * 6))


def test_the_grid_search_finds_a_source_offshore_where_the_barycentre_cannot():
    points = survey(2, azimuths=(110, 250), nearest_km=25, noise=0.2)
    centre = intensity_centre(points, [LAW], depth_km=8)
    assert miss_km(centre.epicentre) < 10 < miss_km(barycentre(points))
    assert centre.magnitude == pytest.approx(5.5, abs=0.1)


def test_magnitude_and_depth_are_recovered():
    fit = fit_magnitude_depth(survey(3, count=600, noise=0.1), *SOURCE, [LAW])
    assert fit.magnitude == pytest.approx(5.5, abs=0.1)
    assert fit.depth_km == pytest.approx(8, abs=2)
    assert fit.depth_range_km[0] <= fit.depth_km <= fit.depth_range_km[1]


def test_equations_count_by_their_weights():
    points, weaker = survey(3), Equation(3.0 - 1.4, 1.4, -3.0, -0.002, weight=3)
    alone, mixed = (fit_magnitude_depth(points, *SOURCE, laws).magnitude for laws in ([LAW], [LAW, weaker]))
    assert mixed - alone == pytest.approx(0.75)


def test_depth_is_held_where_the_degrees_are_too_few():
    fit = fit_magnitude_depth(FeltPoints.of([36.1, 36.3, 36.6], [2] * 3, [6, 5, 4]), *SOURCE, [LAW])
    assert (fit.depth_km, fit.depth_range_km) == (10, None)


@given(st.floats(7, 11), st.floats(1, 500))
def test_the_depths_satisfy_bockels_formulas(degree, radius):
    felt, damage = depth_from_radius(degree, 1.5, radius), depth_from_radius(degree, 6.5, radius)
    assert degree / 3 - 1 / 2 == pytest.approx(math.log10((radius**2 + felt**2) / felt**2))
    assert degree - 6.5 == pytest.approx(3 * math.log10((radius**2 + damage**2) / damage**2))


def test_places_that_follow_bockels_law_give_its_depth():
    away = np.arange(0, 140.0)
    degree = 9 - 3 * np.log10(1 + (away / 8) ** 2)
    depths = felt_depths(
        FeltPoints.of(*destination(*SOURCE, away * 50, away / KM_PER_DEGREE), degree), *SOURCE
    )
    assert [each.depth_km for each in depths] == pytest.approx([8, 8], rel=0.08)


@pytest.mark.parametrize(
    ("felt_km", "measured_km", "between", "said"),
    [
        (100, 130, (110, 125), "130 km from"),
        (100, 20, (99, 101), "conflicts"),
        (3, 60, (2, 4), "direction unknown"),
    ],
)
def test_a_stations_distance_moves_the_position_only_when_it_can(felt_km, measured_km, between, said):
    felt = FeltEpicentre(*destination(*SOURCE, 270, felt_km / KM_PER_DEGREE), None, "one place", 1, "1 place")
    moved = with_station_distance(felt, StationDistance("Alger", *SOURCE, measured_km))
    assert between[0] < miss_km(moved) < between[1]
    assert said in moved.basis


def test_equations_are_read_by_their_headings():
    text = " A title\n\nBeta\tC1\tC2\tWeigth\n\n-3.0\t3.0\t1.4\t0.5 # first\n-2.5;2;1.5;0.5\n"
    assert read_equations(text) == (Equation(3, 1.4, -3, weight=0.5), Equation(2, 1.5, -2.5, weight=0.5))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("C1 C2 Beta\n3 1.4", "line 2: 2 values"),
        ("C1 C2 Beta\n3,1 1,4 -3", "line 2: 5 values"),
        ("C1 C2 Beta\n3 x -3", "line 2: 'x' is not a number"),
        ("C1 C2 Beta\n3 nan -3", "line 2: a coefficient"),
        ("C1 C2 Beta\n3 1.4 3", "line 2: intensity must"),
        ("C1 C2 Beta Delta\n3 1.4 -3 1", "line 1: column 'delta'"),
        ("3 1.4 -3", "no equation"),
    ],
)
def test_a_bad_file_of_equations_is_refused_with_its_line(text, message):
    with pytest.raises(InputError, match=message):
        read_equations(text, "laws.txt")
