import numpy as np
import pytest

from analysis.structure.regional import fit_two_segments
from catalog.errors import QuakebookError
from support.structure import two_segment_picks


@pytest.mark.parametrize("as_published", [False, True])
def test_exact_times_return_both_lines_and_their_crossover(as_published):
    fit = fit_two_segments(*two_segment_picks(np.random.default_rng(0), 0), as_published=as_published)
    found = [value for line in (fit.near.line, fit.far.line) for value in (line.velocity, line.intercept)]
    assert found == pytest.approx([7.81, 4.9, 8.22, 9.5], abs=0.005)
    assert fit.crossover_km == pytest.approx(720, abs=2)
    assert fit.is_break_resolved


def test_noisy_times_cross_near_720_km_and_sharing_the_zone_removes_a_bias():
    random = np.random.default_rng(1)
    samples = [two_segment_picks(random, 0.5, copies=3) for _ in range(8)]
    shared, published = ([fit_two_segments(*x, as_published=flag) for x in samples] for flag in (False, True))
    assert np.mean([fit.crossover_km for fit in shared]) == pytest.approx(720, abs=35)
    assert (
        np.mean([fit.crossover_km for fit in published]) > np.mean([fit.crossover_km for fit in shared]) + 20
    )
    velocities = [(fit.near.line.velocity, fit.far.line.velocity) for fit in shared]
    assert np.mean(velocities, axis=0) == pytest.approx([7.81, 8.22], abs=0.03)
    assert np.mean([fit.far.line.velocity_error for fit in shared]) == pytest.approx(
        np.std(velocities, axis=0)[1], rel=0.6
    )


def test_wrong_minutes_get_no_weight():
    km, time = two_segment_picks(np.random.default_rng(2), 0.1)
    time[[3, 40, 60]] += 60
    fit = fit_two_segments(km, time)
    assert (fit.near.weights + fit.far.weights)[[3, 40, 60]].max() < 1e-9
    assert fit.crossover_km == pytest.approx(720, abs=40)


def test_one_line_shows_no_break():
    random = np.random.default_rng(3)
    km = random.uniform(100, 1450, 80)
    assert not fit_two_segments(km, km / 8 + 5 + random.normal(0, 1, 80)).is_break_resolved


def test_a_side_without_readings_is_refused():
    km = np.linspace(100, 900, 30)
    with pytest.raises(QuakebookError, match="beyond 950 km, and there are 0"):
        fit_two_segments(km, km / 8)
