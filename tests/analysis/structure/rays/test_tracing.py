import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.structure.rays import DAMMANN_EARTHS, LayeredEarth, LayeredModel, first_rays, shoot_rays
from analysis.structure.rays.tracing import first_times, ray_path, rays_to_km
from catalog.errors import QuakebookError

R = 6371.0
earths = st.sampled_from(list(DAMMANN_EARTHS.values()))
depths = st.one_of(st.sampled_from([0, 50, 550, 900, 1500]), st.floats(0, 2000))


@pytest.mark.parametrize("law", ["power", "quadratic"])
@pytest.mark.parametrize("depth", [0, 100, 300, 3000])
def test_rays_are_straight_in_a_uniform_sphere(law, depth):
    earth = LayeredEarth.from_rows(law, [(0, 0, 8.0), (300, 0, None)])
    degrees = np.linspace(0, 180, 181)
    chord = np.sqrt(
        np.maximum(R**2 + (R - depth) ** 2 - 2 * R * (R - depth) * np.cos(np.radians(degrees)), 0)
    )
    assert first_times(earth, degrees, depth) == pytest.approx(chord / 8, abs=1e-3)


@given(earths, depths)
def test_every_distance_has_an_arrival_whose_slope_is_its_parameter(earth, depth):
    degrees = np.linspace(0, 180, 721)
    rays = first_rays(earth, degrees, depth)
    slopes = np.diff(rays.time_s) / np.diff(degrees)
    low, high = np.sort([rays.parameter_s_deg[:-1], rays.parameter_s_deg[1:]], axis=0)
    assert np.all(slopes >= 0)
    assert np.mean((slopes > low - 0.005) & (slopes < high + 0.005)) > 0.99
    assert np.all(rays.deepest_km >= depth)


@given(earths, st.floats(1, 1400), st.floats(0.1, 179))
def test_the_first_ray_shot_again_lands_at_its_distance_and_time(earth, depth, degrees):
    aimed = first_rays(earth, degrees, depth)
    shot = shoot_rays(earth, aimed.takeoff_deg, depth)
    assert shot.distance_deg == pytest.approx(degrees, abs=2e-3)
    assert shot.time_s - aimed.time_s == pytest.approx(
        aimed.parameter_s_deg * (shot.distance_deg - degrees), abs=1e-3
    )


def test_times_agree_with_taup(tmp_path):
    from obspy.taup import TauPyModel
    from obspy.taup.taup_create import build_taup_model

    earth = LayeredEarth.from_rows(
        "quadratic", [(0, 0.6, 5.55), (50, 0.65, 7.75), (900, 0.51, None), (1500, 0, None)]
    )
    rows = [
        f"{depth} {layer.velocity(depth)} {layer.velocity(depth) / 1.8} 3"
        for layer in earth.layers
        for depth in np.linspace(layer.top_km, min(layer.bottom_km, 2890), 18)
    ]
    core = ["outer-core", "2890 8 0 10", "5150 10 0 12", "inner-core", "5150 11 3.5 12", "6371 11.2 3.6 13"]
    (tmp_path / "layers.nd").write_text("\n".join([*rows[:18], "mantle", *rows[18:], *core]))
    build_taup_model(tmp_path / "layers.nd", tmp_path, verbose=False)
    peer = TauPyModel(str(tmp_path / "layers.npz"))
    for depth, degrees in [(0, 1), (0, 30), (25, 5), (100, 1), (100, 60), (600, 10), (600, 85)]:
        expected, ray = (
            peer.get_travel_times(depth, degrees, ["p", "P"])[0],
            first_rays(earth, degrees, depth),
        )
        assert ray.time_s == pytest.approx(expected.time, abs=0.05)
        assert ray.takeoff_deg == pytest.approx(expected.takeoff_angle, abs=0.3)
        assert ray.incidence_deg == pytest.approx(expected.incident_angle, abs=0.3)


def test_a_slow_layer_casts_a_shadow():
    earth = LayeredEarth.from_rows("power", [(0, 0, 8.0), (100, 0, 6.0)])
    assert np.isnan(first_times(earth, [15, 30, 120])).tolist() == [False, True, False]


def test_a_ray_reflected_at_the_moho_has_no_time():
    assert np.isnan(shoot_rays(DAMMANN_EARTHS["dammann-power"], [30, 60]).time_s).tolist() == [False, True]


@pytest.mark.parametrize("degrees", [0.5, 40])
def test_a_path_runs_from_the_source_to_the_station(degrees):
    earth = DAMMANN_EARTHS["dammann-power"]
    ray = first_rays(earth, degrees, 100)
    angles, depths = ray_path(earth, ray.parameter_s_deg[0], ray.deepest_km[0], 100)
    assert (angles[0], depths[0], angles[-1], depths[-1]) == pytest.approx((0, 100, degrees, 0), abs=1e-3)


def test_the_model_broadcasts_and_gives_nan_for_what_it_lacks():
    earth = DAMMANN_EARTHS["dammann-power"]
    model = LayeredModel("layers", earth)
    times = model.time("P", [[30], [60], [200]], [100, 0, np.nan, -1])
    assert times[:2, 0] == pytest.approx(first_times(earth, [30, 60], 100))
    assert times[:2, 1] == pytest.approx(first_times(earth, [30, 60], 0))
    assert np.isnan(times[2]).all() and np.isnan(times[:, 2:]).all() and np.isnan(model.time("S", 30, 0))


@pytest.mark.parametrize(("km", "depth"), [(-1, 0), (25_000, 0), (100, -5), (100, 7000)])
def test_places_outside_the_sphere_are_refused(km, depth):
    with pytest.raises(QuakebookError):
        rays_to_km(DAMMANN_EARTHS["dammann-power"], km, depth)
