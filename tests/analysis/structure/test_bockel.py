import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.structure import PUBLISHED_MODELS
from analysis.structure.interval_distance import distance_from_interval
from analysis.traveltimes import earth_model
from catalog.errors import QuakebookError
from catalog.values.sphere import KM_PER_DEGREE
from support.structure import BOCKEL

MODEL = PUBLISHED_MODELS["bockel"]()


def time(phase, km):
    return MODEL.time(phase, np.asarray(km) / KM_PER_DEGREE, 10)


def test_the_model_has_the_corrected_lines():
    for phase, (velocity, intercept, _) in BOCKEL.items():
        assert time(phase, 300) == pytest.approx(300 / velocity + intercept)
    assert time("P", [60, 300]) == pytest.approx([time("Pg", 60), time("Pn", 300)])
    assert np.isnan([time("Pn", 20), time("P", 1500), time("PKP", 300)]).all()


@given(st.floats(1, 990), st.sampled_from([("S-P", "S", "P"), ("L-P", "Sg", "P"), ("Sg-Pg", "Sg", "Pg")]))
def test_an_interval_leads_back_to_its_distance(km, pair):
    result = distance_from_interval(MODEL, time(pair[1], km) - time(pair[2], km), pair[0])
    assert result.distance_km == pytest.approx(km, abs=0.2)
    assert result.early_travel_time_s == pytest.approx(time(pair[2], km), abs=0.05)


def test_the_error_holds_the_reading_and_the_velocities():
    slope = 1 / 3.22 - 1 / 5.55
    result = distance_from_interval(MODEL, 100 * slope + 0.2, "Sg-Pg", interval_error_s=0.5)
    assert result.error_km == pytest.approx(np.linalg.norm([0.5, 3 / 3.22**2, 5 / 5.55**2]) / slope)


def test_an_earth_model_serves_too():
    model = earth_model("ak135")
    interval = model.time("S", 50, 100) - model.time("P", 50, 100)
    assert distance_from_interval(model, interval, depth_km=100).distance_km == pytest.approx(
        50 * KM_PER_DEGREE, abs=1
    )


def test_intervals_outside_the_model_have_no_distance():
    assert np.isnan(distance_from_interval(MODEL, [-3, 500, np.nan]).distance_km).all()


@pytest.mark.parametrize("pair", ["P-S", "S", "PKP-P"])
def test_a_pair_that_gives_no_distance_is_refused(pair):
    with pytest.raises(QuakebookError):
        distance_from_interval(MODEL, 10, pair)
