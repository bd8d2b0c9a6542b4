import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from analysis.structure import Measured, moho_from_intercept, moho_from_pmp
from analysis.structure.moho import pn_crossover_km
from analysis.structure.moho_survey import survey_moho
from catalog.errors import QuakebookError


def test_the_worked_example():
    moho = moho_from_pmp(2.658, 60, 10, 6.5)
    assert (moho.depth_km, moho.reflection_km) == pytest.approx((30, 24), abs=0.005)
    assert moho.error_km is None


@given(st.floats(20, 70), st.floats(0, 19), st.floats(5, 300))
def test_it_inverts_the_path_of_least_time(moho_km, depth, km):
    path = minimize_scalar(lambda x: math.hypot(x, moho_km - depth) + math.hypot(km - x, moho_km), (0, km))
    moho = moho_from_pmp((path.fun - math.hypot(km, depth)) / 6.2, km, depth, 6.2)
    assert (moho.depth_km, moho.reflection_km) == pytest.approx((moho_km, path.x), abs=0.01)


def test_propagated_errors_match_a_simulation():
    values, errors = (2.658, 60, 10, 6.5), (0.1, 3, 1.5, 0.15)
    trials = [moho_from_pmp(*row) for row in np.random.default_rng(0).normal(values, errors, (4000, 4))]
    moho = moho_from_pmp(*map(Measured, values, errors))
    assert moho.error_km == pytest.approx(np.std([trial.depth_km for trial in trials]), rel=0.05)
    assert moho.reflection_error_km == pytest.approx(
        np.std([trial.reflection_km for trial in trials]), rel=0.05
    )


def test_the_intercept_gives_the_depth_and_its_error():
    critical = math.asin(6 / 8)
    intercept = (2 * 35 - 10) * (1 / (6 * math.cos(critical)) - math.tan(critical) / 8)
    values, errors = np.array([intercept, 10, 6, 8]), np.array([0.3, 1, 0.05, 0.15])
    correlation = np.eye(4)
    correlation[0, 3] = correlation[3, 0] = 0.9
    rows = np.random.default_rng(0).multivariate_normal(values, correlation * np.outer(errors, errors), 4000)
    moho = moho_from_intercept(*map(Measured, values, errors), correlation=0.9)
    assert moho.depth_km == pytest.approx(35)
    assert moho.error_km == pytest.approx(
        np.std([moho_from_intercept(*row).depth_km for row in rows]), rel=0.05
    )


def test_pn_and_the_direct_wave_tie_at_the_crossover():
    km = pn_crossover_km(30, 10, 6, 8)
    assert math.hypot(km, 10) / 6 == pytest.approx(km / 8 + 50 * math.sqrt(6**-2 - 8**-2))


@pytest.mark.parametrize(
    "values",
    [
        (0, 60, 10, 6.5),
        (-1, 60, 10, 6.5),
        (2, -60, 10, 6.5),
        (2, 60, -1, 6.5),
        (2, 60, 10, 0),
        (2, 60, 10, 6500),
        (math.nan, 60, 10, 6.5),
        (2, math.inf, 10, 6.5),
        (5000, 60, 10, 6.5),
        (Measured(2, -1), 60, 10, 6.5),
    ],
)
def test_impossible_delays_are_refused(values):
    with pytest.raises(QuakebookError):
        moho_from_pmp(*values)


@pytest.mark.parametrize(
    ("values", "message"), [((5, 8, 8, 6), "faster"), ((1, 40, 6, 8), "above the focus")]
)
def test_impossible_intercepts_are_refused(values, message):
    with pytest.raises(QuakebookError, match=message):
        moho_from_intercept(*values)


def test_a_survey_averages_what_it_can_and_explains_the_rest():
    rows = [
        (2.658, 60, 10, "Pg"),
        (-1, 60, 10, "Pg"),
        (2.658, 60, None, "Pg"),
        (0.7, 250, 10, "P"),
        (40, 60, 10, "P"),
    ]
    survey = survey_moho(
        pd.DataFrame(rows, columns=["delay_s", "distance_km", "depth_km", "phase"]), Measured(6.5)
    )
    assert (survey.count, survey.mean_km) == (1, pytest.approx(30, abs=0.01))
    for sounding, word in zip(survey.soundings[1:4], ("positive", "unknown", "Pn"), strict=True):
        assert word in sounding.reason
