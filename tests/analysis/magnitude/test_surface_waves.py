import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from analysis.magnitude import dynamic_magnification, prague_magnitude, surface_wave_magnitude
from analysis.magnitude.ground_motion import Amplitude, Instrument, is_surface_wave_maximum

WIECHERT = Instrument(period_s=10, damping=5, magnification=200)


def maximum(amplitude=20.0, **changes):
    usual = {"station": "A", "distance_deg": 100.0, "label": "M", "period_s": 20.0}
    return Amplitude(amplitude=amplitude, **usual | changes)


def test_the_formula_by_hand():
    assert prague_magnitude(20, 20, 100) == pytest.approx(6.62)


def test_the_magnification_is_that_of_a_simulated_pendulum():
    natural = 2 * np.pi / 10
    pendulum = signal.lti([200, 0, 0], [1, 2 * 0.3 * natural, natural**2])
    swing = np.abs(signal.impulse(signal.lti([1], pendulum.den), T=np.linspace(0, 20, 4000))[1])
    first, second = swing[signal.argrelmax(swing)][:2]
    gain = abs(signal.freqresp(pendulum, [2 * np.pi / 18])[1][0])
    assert dynamic_magnification(18, 10, first / second, 200) == pytest.approx(gain, rel=1e-3)


@pytest.mark.parametrize(
    "label", ["M", "M2", "MN", "M_E", "(M)", "MN,E", "LmV", "LR", "AMS", "IAMs_20", "MLR"]
)
def test_labels_of_maxima(label):
    assert is_surface_wave_maximum(label, None)


@pytest.mark.parametrize(
    "label", ["L", "eL", "LN", "m", "ML", "MSR1", "MS1P", "S", "PP", "AMB", "IAML", "pmax", ""]
)
def test_other_labels(label):
    assert not is_surface_wave_maximum(label, None)


def test_horizontals_add_as_a_vector_and_a_lone_one_stands_for_both():
    both = surface_wave_magnitude(
        [maximum(12, component="N"), maximum(16, component="E"), maximum(3, component="E")]
    )
    assert both.magnitude == pytest.approx(6.62)
    lone = surface_wave_magnitude([maximum(20 / 2**0.5, component="N")])
    assert (lone.magnitude, lone.spread) == (pytest.approx(6.62), None)


def test_bounds_stay_out_of_the_median():
    measured = [maximum(size, station=name) for name, size in zip("ABC", (10, 20, 40), strict=True)]
    clipped = [maximum(200, station=name, bound="lower") for name in "DE"]
    result = surface_wave_magnitude(measured + clipped)
    assert (result.magnitude, result.bound, result.count) == (pytest.approx(6.62), None, 3)
    assert result.with_bounds == pytest.approx(6.92, abs=0.01)
    assert surface_wave_magnitude(clipped).bound == "lower"


def test_a_clipped_maximum_makes_the_station_a_bound():
    assert surface_wave_magnitude([maximum(900), maximum(800, bound="lower")]).bound == "lower"
    assert (
        surface_wave_magnitude([maximum(component="N"), maximum(component="E", bound="lower")]).bound
        == "lower"
    )


def test_a_trace_becomes_ground_motion():
    trace = maximum(20e-3 * dynamic_magnification(20, 10, 5, 200), unit="mm")
    assert surface_wave_magnitude([trace], {"A": [WIECHERT]}).magnitude == pytest.approx(6.62)


@pytest.mark.parametrize(
    ("changes", "instruments", "reason"),
    [
        ({"distance_deg": 19.0}, [], "distance outside 20-160°"),
        ({"distance_deg": None}, [], "station has no position"),
        ({"period_s": 7.0}, [], "period outside 10-60 s"),
        ({"period_s": None}, [], "no period"),
        ({"unit": None}, [], "unit unknown"),
        ({"unit": "mm"}, [], "trace, instrument unknown"),
        ({"unit": "mm"}, [Instrument(period_s=10, magnification=10)], "trace, no damping stated"),
        ({"unit": "mm"}, [Instrument(period_s=10, damping=1, magnification=10)], "trace, undamped"),
        (
            {"unit": "mm"},
            [WIECHERT, Instrument(period_s=5, damping=5, magnification=80)],
            "unlike instruments",
        ),
        ({}, [Instrument(damping=1)], "undamped instrument"),
    ],
)
def test_what_is_left_out_has_its_reason(changes, instruments, reason):
    result = surface_wave_magnitude([maximum(**changes)], {"A": instruments})
    assert result.magnitude is None
    assert reason in result.amplitudes["reason"][0]


def test_undamped_pendulums_serve_on_request_away_from_resonance():
    omori = {"A": [Instrument(period_s=10, magnification=30)]}
    assert surface_wave_magnitude([maximum(0.2, unit="mm")], omori, undamped=True).magnitude == pytest.approx(
        6.62
    )
    assert surface_wave_magnitude([maximum(unit="mm", period_s=11.0)], omori, undamped=True).magnitude is None


@given(st.lists(st.tuples(st.sampled_from("ABC"), st.sampled_from("NEZH"), st.floats(1, 1e3)), min_size=1))
def test_ten_times_the_motion_is_one_unit_more(readings):
    small, large = (
        surface_wave_magnitude(
            [maximum(size * gain, station=name, component=axis) for name, axis, size in readings]
        )
        for gain in (1, 10)
    )
    assert large.magnitude - small.magnitude == pytest.approx(1)
