import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from analysis.structure.rays.layers import PowerLayer, QuadraticLayer
from catalog.errors import QuakebookError

R = 6371.0


def integrated(velocity, parameter, low_km, high_km):
    """The ray integrals by quadrature; ρ = low + u² removes the singularity at a turning point."""

    def term(u, numerator):
        radius = low_km + u**2
        eta = radius / velocity(radius)
        return 2 * u * numerator(eta) / (radius * np.sqrt(eta**2 - parameter**2))

    limit = np.sqrt(high_km - low_km)
    return [quad(term, 0, limit, args=(top,), epsrel=1e-7)[0] for top in (lambda _: parameter, np.square)]


def check_against_quadrature(layer, velocity, turning_km):
    parameter = np.array([(R - turning_km) / velocity(R - turning_km)])
    assert layer.turning_depth(parameter) == pytest.approx(turning_km)
    for depth in (layer.top_km, (layer.top_km + turning_km) / 2):
        expected = integrated(velocity, parameter[0], R - turning_km, R - depth)
        assert np.ravel(layer.from_turning_point(parameter, depth)) == pytest.approx(expected, rel=1e-6)


@given(st.floats(-0.8, 5), st.floats(150, 5000))
def test_the_power_law_matches_numerical_integration(k, turning_km):
    check_against_quadrature(PowerLayer(50, R, 7.75, k, R), lambda r: 7.75 * ((R - 50) / r) ** k, turning_km)


@given(st.floats(-0.9, 0.9), st.floats(150, 5000))
def test_the_quadratic_law_matches_numerical_integration(alpha, turning_km):
    central = 7.75 / (1 - alpha * (1 - 50 / R) ** 2)
    layer = QuadraticLayer(50, R, 7.75, alpha, R)
    check_against_quadrature(layer, lambda r: central * (1 - alpha * (r / R) ** 2), turning_km)


@pytest.mark.parametrize("law", [PowerLayer, QuadraticLayer])
def test_a_layer_can_be_set_by_its_two_velocities(law):
    assert law.between((50, 900), (7.75, 11.2), R).velocity([50, 900]) == pytest.approx([7.75, 11.2])


@pytest.mark.parametrize(
    ("law", "values"),
    [
        (PowerLayer, (0, 50, 5.5, -1)),
        (PowerLayer, (50, 20, 5.5, 1)),
        (PowerLayer, (0, 50, 0, 1)),
        (PowerLayer, (0, 50, 5.5, float("nan"))),
        (QuadraticLayer, (0, 50, 5.5, 1)),
    ],
)
def test_impossible_layers_are_refused(law, values):
    with pytest.raises(QuakebookError):
        law(*values, R)
