import numpy as np
import pytest
from scipy.special import ndtr

from analysis.seismicity import b_value_stability, estimate_b_value, maximum_curvature
from catalog.errors import QuakebookError
from support.seismicity import magnitudes


def sample(seed, count, b=1.0):
    return magnitudes(np.random.default_rng(seed), count, smallest=0.95, b=b, largest=12)


@pytest.mark.parametrize(("b", "width", "level"), [(1.0, 0.1, 1.0), (0.7, 0.1, 1.5), (0.4, 1.0, 2.0)])
def test_b_and_its_error_match_seeded_truth(b, width, level):
    fits = [estimate_b_value(sample(seed, 1000, b), level, width) for seed in range(200)]
    values = [fit.b for fit in fits]
    assert np.mean(values) == pytest.approx(b, rel=0.015)
    assert np.mean([fit.b_error for fit in fits]) == pytest.approx(np.std(values), rel=0.15)


def test_completeness_is_found_where_detection_fades():
    sizes = sample(3, 60_000)
    detected = sizes[np.random.default_rng(4).random(len(sizes)) < ndtr((sizes - 2.0) / 0.1)]
    assert 2.1 <= maximum_curvature(detected) <= 2.4
    assert 2.0 <= b_value_stability(detected) <= 2.4


def test_seismostats_gives_the_same_b():
    peer = pytest.importorskip("seismostats.analysis")
    sizes = np.round(sample(5, 3000), 1)
    fit = estimate_b_value(sizes, 1.2)
    assert (fit.b, fit.b_error) == pytest.approx(peer.estimate_b(sizes, 1.2, 0.1, return_std=True))


@pytest.mark.parametrize(("sizes", "cause"), [([3, 4, 5], "at least 10"), ([3] * 20, "one size")])
def test_data_without_a_slope_are_refused(sizes, cause):
    with pytest.raises(QuakebookError, match=cause):
        estimate_b_value(sizes, 3)
