import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.seismicity import decluster
from analysis.seismicity.declustering import WINDOWS
from analysis.seismicity.shocks import Circle
from catalog.errors import QuakebookError
from catalog.values.sphere import distance_km
from catalog.values.times import DAY
from support.seismicity import catalogue


def shocks(days, **columns):
    return pd.DataFrame({"epoch_s": np.multiply(days, DAY), **columns})


@pytest.mark.parametrize(("magnitude", "km", "days"), [(4, 30, 42), (5, 40, 155), (6, 54, 510), (7, 70, 915)])
def test_windows_follow_gardner_and_knopoffs_table(magnitude, km, days):
    assert WINDOWS["gardner-knopoff"](np.array(magnitude)) == pytest.approx((km, days), rel=0.08)


def test_the_largest_claims_those_near_it_in_time_and_space():
    frame = shocks([-5, 0, 10, 10, 200], magnitude=[3, 5, 4, 4, 4], latitude=[0, 0, 0.3, 0.5, 0], longitude=0)
    assert decluster(frame).main_shock.tolist() == [1, 1, 1, 3, 4]
    assert decluster(frame, foreshocks=0).main_shock.tolist() == [0, 1, 1, 3, 4]


def test_degrees_regions_and_station_distances_stand_in():
    frame = shocks(
        [0, 50, 50, 50, 50],
        intensity=[7, np.nan, 3, np.nan, np.nan],
        region=[4, 4, 5, 4, np.nan],
        station_km=[20, 30, 30, 300, 20],
    )
    assert decluster(frame).main_shock.tolist() == [0, 0, 2, 3, 4]


def test_clusters_cross_the_date_line():
    frame = shocks([0, 1], magnitude=[5, 4], latitude=0, longitude=[179.95, -179.95])
    assert decluster(frame).main_shock.tolist() == [0, 0]


@given(st.integers(0, 1000))
def test_no_main_shock_lies_in_a_larger_ones_window_whatever_the_order_of_rows(seed):
    frame = catalogue(seed, "aftershocks", years=5)
    mains = frame[decluster(frame).is_main_shock]
    shuffled = frame.sample(frac=1, random_state=seed)
    assert sorted(shuffled.index[decluster(shuffled).is_main_shock]) == list(mains.index)
    epoch, north, east, size = mains.to_numpy().T
    km, days = WINDOWS["gardner-knopoff"](size[:, None])
    close = distance_km(north[:, None], east[:, None], north, east) <= km
    assert not (close & (abs(epoch[:, None] - epoch) <= days * DAY) & (size[:, None] > size)).any()


@pytest.mark.parametrize(
    ("windows", "theirs"),
    [
        ("gardner-knopoff", "GardnerKnopoffWindow"),
        ("gruenthal", "GruenthalWindow"),
        ("uhrhammer", "UhrhammerWindow"),
    ],
)
def test_seismostats_finds_the_same_main_shocks(windows, theirs):
    peer = pytest.importorskip("seismostats.analysis")
    frame = catalogue(1, "aftershocks", rise_days=60)
    flags = peer.GardnerKnopoffType1(getattr(peer, theirs)())(
        frame.assign(time=pd.to_datetime(frame["epoch_s"], unit="s"))
    )
    assert decluster(frame, windows).is_main_shock.tolist() == flags.tolist()


def test_a_shock_without_a_time_is_refused():
    with pytest.raises(QuakebookError, match="needs a time"):
        decluster(shocks([0, np.nan]))


def test_a_ring_counts_only_where_all_of_it_lies_inside():
    rings = shocks([0, 0, 0], station_km=[10, 40, 200], station_latitude=36.0, station_longitude=3.0)
    assert Circle(36, 3, 25).holds(rings).tolist() == [True, False, False]
    beside = Circle(36.3, 3, 50)  # 33 km from the station
    assert (beside.holds(rings).tolist(), beside.may_hold(rings).tolist()) == (
        [True, False, False],
        [False, True, False],
    )
