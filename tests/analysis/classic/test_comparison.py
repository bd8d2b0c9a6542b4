import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.classic import compare_curve
from catalog.errors import QuakebookError


def test_a_crowded_band_counts_as_one():
    distance = [2000, 3000] + [7000] * 30
    result = compare_curve(distance, [100, 101] + [110] * 30, np.zeros(32))
    assert result.origin_s == 101
    assert result.balanced_origin_s == pytest.approx(311 / 3)
    assert result.mean_deviation_s == pytest.approx(10 / 3)
    assert result.bands["from_km"].tolist() == [1500, 2500, 6500]


@given(st.lists(st.tuples(st.floats(0, 9000), st.floats(-30, 30)), min_size=1, max_size=30), st.floats(-9, 9))
def test_no_other_origin_time_fits_better(readings, shift):
    distance, arrival = np.array(readings).T
    result = compare_curve(distance, arrival, np.zeros(len(arrival)))
    band = np.floor(distance / 1000 + 0.5)
    shifted = np.mean([np.abs(result.deviation_s[band == each] + shift).mean() for each in set(band)])
    assert result.mean_deviation_s <= shifted + 1e-9


def test_readings_beyond_the_curve_are_not_counted():
    assert compare_curve([2000, 19000], [300, 1200], [250, np.nan]).count == 1
    with pytest.raises(QuakebookError, match="no value"):
        compare_curve([19000], [1200], [np.nan])
