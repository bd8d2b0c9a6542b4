"""The operators and the ray geometry, each against an answer from elsewhere."""

import numpy as np
import pytest
from obspy.taup import TauPyModel

from analysis.core_phases.inversion.appraisal import pick_onset
from analysis.core_phases.inversion.synthetics import AB_RATIO, DF_RATIO, GAIN, SHIFT, T_STAR, Solution
from analysis.core_phases.predictions import OutsideTriplicationError, Triplication
from support.pkp_inversion import problem_of
from support.pkp_synthetics import FINE_HZ, attenuate, damped_sine, make_array, ray_times, ricker


@pytest.fixture(scope="module")
def problem():
    return problem_of(make_array(0, 3, 150, 153))


def phases(problem, **columns):
    values = np.zeros_like(problem.lower)
    values[:, [GAIN, DF_RATIO, AB_RATIO]] = 1
    values[:, [SHIFT, T_STAR]] = columns.get("shift", 0), columns.get("t_star", 0)
    waveform = ricker(np.arange(problem.waveform_length) * problem.interval_s - 2)
    spectra = problem.branch_responses(values) * problem.spectrum(waveform)
    return np.fft.irfft(spectra[:, 0]), Solution(values, waveform)


def expected_pulse(problem, branch, shift=0.0):
    times = np.arange(round(problem.sample_count * problem.interval_s * FINE_HZ)) / FINE_HZ
    return ricker(times - 2 - problem.starts_s[0, 0, branch] - shift)


@pytest.mark.parametrize("shift", [0.0, 0.037, -1.271])
def test_a_shift_need_not_be_a_whole_sample(problem, shift):
    found = phases(problem, shift=shift)[0][1]
    assert found == pytest.approx(expected_pulse(problem, 1, shift)[::20], abs=1e-3)


@pytest.mark.parametrize("t_star", [0.2, 0.8])
def test_attenuation_equals_the_causal_filter_of_that_spectrum(problem, t_star):
    found = phases(problem, t_star=t_star)[0][0]
    assert found == pytest.approx(attenuate(expected_pulse(problem, 0), t_star)[::20], abs=2e-3)


def test_ab_is_advanced_by_a_quarter_cycle(problem):
    from scipy.signal import hilbert

    assert phases(problem)[0][2] == pytest.approx(-hilbert(expected_pulse(problem, 2)).imag[::20], abs=2e-3)


def test_the_misfit_is_the_l1_norm_within_the_window(problem):
    traces, solution = phases(problem)
    expected = np.abs((problem.data[0] - traces.sum(axis=0)) * problem.mask[0]).sum()
    assert problem.misfits(solution)[0] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("distance", [146.0, 152.5])
def test_the_inner_core_path_matches_taups_pierce_points(distance):
    prediction = Triplication("ak135", 500).predict(distance)
    (ray,) = TauPyModel("ak135").get_pierce_points(500, distance, ["PKIKP"])
    inside = ray.pierce[ray.pierce["depth"] >= 5153.49]
    assert prediction.times_s == pytest.approx(ray_times(distance, 500.0), abs=0.005)
    assert prediction.turning_depth_km == pytest.approx(inside["depth"].max() - 5153.5, abs=0.5)
    assert prediction.inner_core_time_s == pytest.approx(np.ptp(inside["time"]), abs=0.3)


@pytest.mark.parametrize("distance", [30.0, 140.0, 158.0, 180.0])
def test_there_is_no_prediction_outside_the_triplication(distance):
    with pytest.raises(OutsideTriplicationError, match=r"triplication \(14\d\.\d-15\d\.\d°\)"):
        Triplication("ak135", 0).predict(distance)


def test_an_emergent_onset_has_a_larger_error_than_a_sharp_one():
    times = np.arange(100) * 0.1
    sharp, sharp_error = pick_onset(damped_sine(times - 2.73), 0.1, 30, 1.0)
    slow = np.maximum(times - 2.0, 0) ** 3 * np.exp(-(times - 2.0))
    assert sharp == pytest.approx(2.73, abs=0.05)
    assert pick_onset(slow, 0.1, 30, 1.0)[1] > 2 * sharp_error
