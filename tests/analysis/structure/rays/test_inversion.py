import numpy as np
import pytest

from analysis.structure.rays import Cover, Crust, LayeredEarth, fit_layers, herglotz_wiechert
from analysis.structure.rays.profile import ak135_velocity, velocity_profile
from analysis.structure.rays.tracing import rays_to_km
from analysis.traveltimes import earth_model
from catalog.errors import QuakebookError
from catalog.values.sphere import KM_PER_DEGREE
from support.structure import side_by_side

KM = np.arange(500.0, 10_001, 125)
DEPTHS = np.arange(300, 1501, 100)
TRUTHS = {
    "power": LayeredEarth.from_rows(
        "power", [(0, 0, 6.0), (30, 2.6, 8.0), (700, 1.1, None), (1500, 0, None)]
    ),
    "quadratic": LayeredEarth.from_rows(
        "quadratic", [(0, 0, 6.0), (30, 0.62, 8.0), (700, 0.5, None), (1500, 0, None)]
    ),
}
KNOWN = {"crust": Crust(30, 6.0, 6.0), "boundaries_km": (700, 1500)}


def test_table_vi_gives_table_xviii(shared):
    km, times, _ = side_by_side(shared, "TABLEAU VI.", "TABLEAU VII.").T
    depth, printed, _ = side_by_side(shared, "TABLEAU XVIII", "$$2^")[4:].T
    profile = velocity_profile(fit_layers(km, times, origin_s=47.8))
    assert (depth[0], depth[-1]) == (200, 1500)
    assert profile.fit.earth.velocity(depth) == pytest.approx(printed, abs=0.05)
    assert profile.herglotz.velocity(depth[1:]) == pytest.approx(printed[1:], abs=0.1)


@pytest.mark.parametrize("law", TRUTHS)
@pytest.mark.parametrize("depth", [0, 200])
def test_a_law_and_its_origin_are_recovered(law, depth):
    times = rays_to_km(TRUTHS[law], KM, depth).time_s + 3600
    fit = fit_layers(KM, times, law, depth_km=depth, origin_s=None, **KNOWN)
    assert fit.origin_s == pytest.approx(3600, abs=0.05)
    assert fit.earth.velocity(DEPTHS) == pytest.approx(TRUTHS[law].velocity(DEPTHS), abs=0.005)
    assert velocity_profile(fit).herglotz.velocity(DEPTHS) == pytest.approx(
        TRUTHS[law].velocity(DEPTHS), abs=0.08
    )


def test_errors_cover_the_truth_at_their_rate():
    random, exact = np.random.default_rng(1), rays_to_km(TRUTHS["power"], KM).time_s
    scores = []
    for _ in range(25):
        fit = fit_layers(KM, exact + random.normal(0, 1, len(KM)), **KNOWN)
        scores.append(
            (fit.earth.velocity(DEPTHS) - TRUTHS["power"].velocity(DEPTHS)) / fit.velocity_error(DEPTHS)
        )
    assert np.std(scores) == pytest.approx(1, abs=0.25)


def test_wrong_minutes_are_left_out():
    times = rays_to_km(TRUTHS["power"], KM).time_s
    times[[5, 40]] += [60, -60]
    fit = fit_layers(KM, times, **KNOWN)
    assert fit.outlier_distances_km.tolist() == KM[[5, 40]].tolist()
    assert fit.rms_s < 0.01


def test_layers_that_no_ray_reaches_are_dropped():
    fit = fit_layers(KM[:15], rays_to_km(TRUTHS["power"], KM[:15]).time_s, **KNOWN)
    assert fit.layering.boundaries_km == ()
    assert fit.earth.layers[1].coefficient == pytest.approx(2.6, abs=0.01)


def test_herglotz_wiechert_finds_a_uniform_sphere():
    km = np.linspace(0, 9000, 91)
    profile = herglotz_wiechert(km, 2 * 6371 * np.sin(km / 6371 / 2) / 8)
    assert profile.velocity([100, 500, 1400]) == pytest.approx(8, abs=0.01)
    assert np.isnan(profile.velocity(3000))


def test_herglotz_wiechert_finds_the_lower_mantle_of_ak135():
    km, depth = np.arange(300.0, 9800, 50), np.arange(900, 2501, 200)
    crust = LayeredEarth.from_rows("power", [(0, 0, 5.8), (20, 0, 6.5)])
    profile = herglotz_wiechert(km, earth_model("ak135").time("P", km / KM_PER_DEGREE, 0), Cover(crust, 35))
    assert profile.velocity(depth) == pytest.approx(ak135_velocity(depth), abs=0.06)


@pytest.mark.parametrize(
    ("km", "times", "settings", "message"),
    [
        (KM[:4], KM[:4] / 8, {}, "distances or more"),
        (KM, 2000 - KM / 8, {}, "do not grow"),
        (KM, KM / 8, {"boundaries_km": (900, 400)}, "must increase"),
        (KM, KM / 8, {"origin_s": 5000}, "after the arrivals"),
        (KM, KM / 8, {"law": "cubic"}, "no velocity law"),
        (KM / 100, KM / 555, {}, "below the crust"),
    ],
)
def test_a_curve_that_cannot_be_fitted_is_refused(km, times, settings, message):
    with pytest.raises(QuakebookError, match=message):
        fit_layers(km, times, **settings)
