import pytest
from hypothesis import given
from hypothesis import strategies as st
from obspy.geodetics import locations2degrees

from catalog.values import sphere

latitudes, longitudes = st.floats(-89, 89), st.floats(-180, 180)


@given(latitudes, longitudes, latitudes, longitudes)
def test_distance_agrees_with_obspy(a, b, c, d):
    assert sphere.distance_deg(a, b, c, d) == pytest.approx(locations2degrees(a, b, c, d), abs=1e-9)


@given(latitudes, longitudes, st.floats(1, 359), st.floats(0.1, 179))
def test_going_along_a_bearing_ends_at_that_bearing_and_distance(latitude, longitude, azimuth, arc):
    end = sphere.destination(latitude, longitude, azimuth, arc)
    assert sphere.distance_deg(latitude, longitude, *end) == pytest.approx(arc)
    assert sphere.azimuth_deg(latitude, longitude, *end) == pytest.approx(azimuth)


def test_geocentric_latitude_lags_by_eleven_and_a_half_minutes_at_45_degrees():
    assert (45 - sphere.geocentric_latitude(45)) * 60 == pytest.approx(11.55, abs=0.01)
    assert sphere.geographic_latitude(sphere.geocentric_latitude(-33.0)) == pytest.approx(-33)
