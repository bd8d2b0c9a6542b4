import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.traveltimes import earth, earth_model
from analysis.traveltimes.cache import read_tables, write_tables
from analysis.traveltimes.model import slowness
from analysis.traveltimes.phases import RECIPES
from catalog.errors import QuakebookError


@pytest.fixture(scope="module")
def ak135():
    return earth_model("ak135")


def taup_first(peer, phase, distance, depth):
    recipe = RECIPES[phase]
    arrivals = peer.get_travel_times(depth, distance, recipe.rays) if distance <= recipe.reach_deg else []
    return min((each.time for each in arrivals if each.purist_distance <= 180), default=np.nan)


@pytest.mark.parametrize(("name", "depths"), [("ak135", 8), ("iasp91", 2), ("jb", 2)])
def test_tables_agree_with_taup(name, depths):
    from obspy.taup import TauPyModel

    model, peer, rng = earth_model(name), TauPyModel(name), np.random.default_rng(135)
    phases = [p for p, recipe in RECIPES.items() if not (recipe.layer or recipe.side or "m" in p)]
    pairs = [
        (model.time(phase, distance, depth), taup_first(peer, phase, distance, depth))
        for depth in 700 * rng.random(depths) ** 3
        for phase, distance in zip(phases, rng.uniform(0, 180, len(phases)), strict=True)
    ]
    ours, theirs = np.transpose(pairs)
    assert np.isfinite(theirs).sum() > 10 * depths
    assert np.isclose(ours, theirs, rtol=0, atol=0.05, equal_nan=True).mean() >= 0.99


def test_pkp_branches_are_taups_two_arrivals(ak135):
    from obspy.taup import TauPyModel

    theirs = [each.time for each in TauPyModel("ak135").get_travel_times(550, 150, ["PKIKP", "PKP"])]
    assert [ak135.time(branch, 150, 550) for branch in ("PKPdf", "PKPbc", "PKPab")] == pytest.approx(
        theirs, abs=0.02
    )


def test_crustal_phases_match_flat_layers(ak135):
    km, depth = 150.0, 10.0
    delay = (30 * np.sqrt(5.8**-2 - 8.04**-2)) + 30 * np.sqrt(6.5**-2 - 8.04**-2)
    assert ak135.time("Pg", km / 111.195, depth) == pytest.approx(np.hypot(km, depth) / 5.8, abs=0.05)
    assert ak135.time("Sg", km / 111.195, depth) == pytest.approx(np.hypot(km, depth) / 3.46, abs=0.05)
    assert ak135.time("Pn", km / 111.195, depth) == pytest.approx(km / 8.04 + delay, abs=0.1)
    assert ak135.time("PmP", 0, depth) == pytest.approx(30 / 5.8 + 30 / 6.5, abs=0.01)
    assert np.isnan([ak135.time("Pg", 1, 25), ak135.time("Pb", 1, 40), ak135.time("Pn", 0.2, 10)]).all()
    assert np.isfinite([ak135.time("Pg", 1, 20), ak135.time("Pb", 1, 35)]).all()


def test_p_runs_into_the_shadow_and_then_stops(ak135):
    assert ak135.time("P", 110, 0) == pytest.approx(ak135.time("Pdiff", 110, 0), abs=0.001)
    assert np.isnan(ak135.time("P", 150, 0))


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_what_lies_outside_the_tables_is_nan(ak135):
    assert np.isnan(ak135.time("PKiKP", [-1, 181, np.nan, 30, 30, 30], [0, 0, 0, -1, 751, np.nan])).all()
    assert np.isnan(ak135.time("Q", [[1, 2]], [[0], [1], [2]])).shape == (3, 2)
    assert ak135.time("P", 0, 0) == pytest.approx(0, abs=0.001)


@given(st.floats(0, 95), st.floats(0, 700))
def test_p_comes_before_s_and_never_faster_than_the_mantle_allows(distance, depth):
    model = earth_model()
    assert model.time("P", distance, depth) <= model.time("S", distance, depth)
    assert -0.01 <= slowness(model, "P", np.array(distance), depth) <= 111.2 / 5.8 + 0.05


# From EllipticiPy 1.0.1 (Russell, Rudge, Irving and Cottaar, 2022), for ak135.
@pytest.mark.parametrize(
    ("phase", "distance", "depth", "latitude", "azimuth", "expected"),
    [
        ("P", 65, 124, 45, 39, -0.374),
        ("P", 5, 15, 20, 0, 0.042),
        ("S", 42, 10, -70, 200, -1.362),
        ("SS", 77, 10, 36, 320, -1.172),
        ("pP", 50, 300, 80, 10, -0.861),
        ("SKS", 95, 15, 20, 0, -0.417),
        ("PKPdf", 152, 600, 5, 90, 1.182),
    ],
)
def test_ellipticity_matches_a_peer(ak135, phase, distance, depth, latitude, azimuth, expected):
    index = np.array(ak135.index[phase])
    ours = ak135.ellipticity_correction(index, np.array(distance), depth, latitude, np.array(azimuth))
    assert ours == pytest.approx(expected, abs=0.01)


def test_an_unknown_model_names_the_known_ones():
    with pytest.raises(QuakebookError, match="ak135, iasp91, jb"):
        earth_model("ak136")


def test_the_cache_returns_what_was_written_and_ignores_damage(ak135, tmp_path, monkeypatch):
    monkeypatch.setenv("QUAKEBOOK_CACHE", str(tmp_path / "new"))
    write_tables("key", ak135)
    (stored,) = (tmp_path / "new").iterdir()
    assert read_tables("key", "ak135").time("ScS", 40, 100) == ak135.time("ScS", 40, 100)
    for damaged in (stored.read_bytes()[:100_000], b"", b"not an archive"):
        stored.write_bytes(damaged)
        assert read_tables("key", "ak135") is None


def test_tables_work_without_a_usable_cache(ak135, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("QUAKEBOOK_CACHE", str(tmp_path / "file" / "cache"))
    monkeypatch.setattr(earth, "tabulate", lambda name, model: ak135)
    assert earth.cached_tables("ak135", "ak135", lambda: None) is ak135
